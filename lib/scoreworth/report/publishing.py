"""From executed notebooks to HTML, with Jupyter Book in a process of its own."""

import errno
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from scoreworth.display.protocol import CHART_TYPE
from scoreworth.errors import BuildError
from scoreworth.locations import BOOK, ROOT
from scoreworth.report import contents

Notebooks = Mapping[str, Mapping[str, Any]]

# What a build writes beside the pages, and so what they may link to.
_EXPORTS = ("paper.html", "results.xlsx", "results.json")


@contextmanager
def publisher() -> Iterator[Callable[[Notebooks], Path]]:
    """A function to call once, which returns the folder of HTML. Any warning is a failure.

    Its process starts now, and so is ready by the time that the chapters have run.
    """
    with tempfile.TemporaryDirectory(prefix="scoreworth-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch).resolve()
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "scoreworth.report.typesetter"],
            cwd=folder,
            env=os.environ | {"PYTHONUTF8": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        try:
            yield partial(_publish, process, folder)
        finally:
            process.kill()
            with suppress(OSError), process:  # Closes its pipes, and waits.
                pass


def _publish(process: subprocess.Popen[str], folder: Path, notebooks: Notebooks) -> Path:
    for page in BOOK.rglob("*.md"):
        copy = folder / page.relative_to(BOOK)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(page.read_bytes())
    for name, notebook in notebooks.items():
        (folder / f"{name}.ipynb").write_text(_with_charts_as_text(notebook), encoding="utf-8")
    omitted = [name for name in contents.chapters() if name not in notebooks]
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["sphinx"]["config"]["scoreworth_omitted"] = omitted
    config["sphinx"]["config"]["scoreworth_files"] = [
        *_EXPORTS,
        *(f"notebooks/{name}.ipynb" for name in notebooks),
    ]
    for name, content in (("_config.yml", config), ("_toc.yml", contents.without(omitted))):
        (folder / name).write_text(yaml.safe_dump(content), encoding="utf-8")
    said, _ = process.communicate("start\n")
    if process.returncode:
        if os.strerror(errno.ENOSPC) in said:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        lines = re.sub(r"\x1b\[[\d;]*m", "", said).replace(f"{folder}{os.sep}", "").splitlines()
        causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
        raise BuildError("The pages could not be built:\n" + "\n".join(causes[:20] or lines[-20:]))
    return folder / "_build" / "html"


def _with_charts_as_text(notebook: Mapping[str, Any]) -> str:
    """MyST-NB copies and checks a notebook several times, and one string costs it nothing."""
    copy = json.loads(json.dumps(notebook))
    for cell in copy["cells"]:
        for data in (output.get("data", {}) for output in cell.get("outputs", ())):
            if CHART_TYPE in data:
                data[CHART_TYPE] = json.dumps(data[CHART_TYPE])
    return json.dumps(copy)
