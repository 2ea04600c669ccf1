"""From executed notebooks to HTML, with Jupyter Book in a process of its own."""

import errno
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from scoreworth.display.protocol import CHART_TYPE
from scoreworth.errors import BuildError
from scoreworth.locations import BOOK, ROOT
from scoreworth.report import contents, reuse

# What a build writes beside the pages, and so what they may link to.
_EXPORTS = ("paper.html", "results.xlsx", "results.json")


@contextmanager
def publisher(*, whole: bool) -> Iterator["Publisher"]:
    """A publisher to use once. Its process starts now, and is ready when the chapters have run.

    `whole` says that every page is likely to be typeset.
    """
    with tempfile.TemporaryDirectory(prefix="scoreworth-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch).resolve()
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "scoreworth.report.typesetter", str(int(whole))],
            cwd=folder,
            env=os.environ | {"PYTHONUTF8": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        try:
            yield Publisher(process, folder)
        finally:
            process.kill()
            with suppress(OSError), process:  # Closes its pipes, and waits.
                pass


class Publisher:
    """The build's end of the pipes to `typesetter`."""

    def __init__(self, process: Any, folder: Path) -> None:
        self._process, self._folder = process, folder
        self._kept: dict[str, bytes] = {}

    def start(self, notebooks: Mapping[str, str], earlier: Path, ran: Collection[str]) -> None:
        """Set Sphinx going on the notebooks' texts.

        Pages of the `earlier` report stay where they can, but not those of the chapters that `ran`.
        """
        sources = {
            page.relative_to(BOOK).as_posix(): page.read_text(encoding="utf-8")
            for page in BOOK.rglob("*.md")
        }
        sources |= {f"{name}.ipynb": _with_charts_as_text(text) for name, text in notebooks.items()}
        omitted = [name for name in contents.chapters() if name not in notebooks]
        config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
        ours, toc = config["sphinx"]["config"], contents.without(omitted)
        ours["scoreworth_omitted"] = omitted
        ours["scoreworth_files"] = [*_EXPORTS, *(f"notebooks/{name}.ipynb" for name in notebooks)]
        # The decision page quotes every chapter.
        plan = reuse.plan(sources, json.dumps([config, toc]), earlier, {*ran, contents.DECISION})
        self._kept = plan.files
        ours["scoreworth_plan"] = "plan.json"
        told = {"digests": plan.digests, "kept": plan.kept, "bundled": reuse.BUNDLE in plan.files}
        sources |= {"_config.yml": yaml.safe_dump(config), "_toc.yml": yaml.safe_dump(toc)}
        for name, text in (sources | {"plan.json": json.dumps(told)}).items():
            _write(self._folder / name, text.encode())
        with suppress(OSError):  # If the process has ended, `finish` says why.
            print("start", file=self._process.stdin, flush=True)

    def finish(self, report: Path) -> None:
        """Wait for the pages, and put them in `report`. Any warning is a failure."""
        said, _ = self._process.communicate()
        if self._process.returncode:
            raise _failure(said.replace(f"{self._folder}{os.sep}", ""))
        pages = self._folder / "_build" / "html"
        # shutil.copytree would hide the cause of a failure, such as a full disk.
        for page in (path for path in pages.rglob("*") if path.is_file()):
            _write(report / page.relative_to(pages), page.read_bytes())
        for name, content in self._kept.items():
            _write(report / name, content)


def _write(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)


def _failure(said: str) -> Exception:
    if os.strerror(errno.ENOSPC) in said:
        return OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    lines = re.sub(r"\x1b\[[\d;]*m", "", said).splitlines()
    causes = [line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)]
    return BuildError("The pages could not be built:\n" + "\n".join(causes[:20] or lines[-20:]))


def _with_charts_as_text(text: str) -> str:
    """MyST-NB copies and checks a notebook several times, and one string costs it nothing."""
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        for data in (output.get("data", {}) for output in cell.get("outputs", ())):
            if CHART_TYPE in data:
                data[CHART_TYPE] = json.dumps(data[CHART_TYPE])
    return json.dumps(notebook)
