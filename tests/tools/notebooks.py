"""Execute chapters' scripts on their examples and write the paired notebooks.

With no names, it runs each chapter whose script, library, pages or data have changed since it
was last run here. A notebook whose cells and outputs are the same is left as it is.
"""

import argparse
import base64
import hashlib
import json
import re
import sys
from pathlib import Path

import jupytext
import nbformat
import vl_convert

from scoreworth.display.protocol import CHART_TYPE, NO_PICTURES
from scoreworth.errors import BuildError, InputError
from scoreworth.locations import BOOK, ROOT
from scoreworth.report.notebook_text import notebook_text
from scoreworth.report.running import runner

# What each chapter last ran on. In a notebook, this would change it at each edit of the library.
LAST_RUN = ROOT / "_build" / "notebooks.json"
SHARED = ("lib/**/*.py", "book/support/**/*.py", "data/*/*.*", "requirements.txt")


def cells(notebook: nbformat.NotebookNode) -> list[tuple[str, str, list[str]]]:
    """What a script and its notebook must agree on."""
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]


def is_stale(script: Path) -> bool:
    paired = script.with_suffix(".ipynb")
    return not paired.is_file() or cells(jupytext.read(script)) != cells(nbformat.read(paired, 4))


def due(scripts: list[Path]) -> list[Path]:
    """The scripts whose notebooks may be out of date."""
    shared, last = _shared(), _last_run()
    return [script for script in scripts if last.get(script.stem) != _stamp(script, shared)]


def refresh(scripts: list[Path]) -> None:
    if not scripts:
        return
    shared = _shared()
    sources = {script.stem: jupytext.read(script) for script in scripts}
    with runner(sources, {NO_PICTURES: "1"}) as chapters:
        executed = chapters.run({}, {}, print)
    for script, notebook in zip(scripts, executed.values(), strict=True):
        paired = script.with_suffix(".ipynb")
        old = paired.read_text(encoding="utf-8") if paired.is_file() else ""
        _add_pictures(notebook, old)
        new = notebook_text(notebook)
        if _rounded(new) != _rounded(old):
            paired.write_text(new, encoding="utf-8", newline="\n")
            print(f"Wrote {paired.name}")
    stamps = _last_run() | {s.stem: _stamp(s, shared) for s in scripts if not is_stale(s)}
    LAST_RUN.parent.mkdir(exist_ok=True)
    LAST_RUN.write_text(json.dumps(stamps), encoding="utf-8")


def _charts(notebook: dict) -> list[dict]:
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", ()))
    return [output["data"] for output in outputs if CHART_TYPE in output.get("data", {})]


def _add_pictures(notebook: nbformat.NotebookNode, old: str) -> None:
    """Give each chart its picture. One that has not changed keeps the picture that it had."""
    try:
        drawn = [chart for chart in _charts(json.loads(old)) if "image/png" in chart]
    except ValueError:  # There was no notebook, or a merge has spoilt it.
        drawn = []
    for chart in _charts(notebook):
        same = (one["image/png"] for one in drawn if one[CHART_TYPE] == chart[CHART_TYPE])
        chart["image/png"] = next(same, None) or _picture(chart[CHART_TYPE])


def _picture(spec: dict) -> str:
    return base64.b64encode(vl_convert.vegalite_to_png(json.dumps(spec))).decode()


def _rounded(text: str) -> str:
    """Without the last digits of long numbers, which differ between machines."""
    return re.sub(r"\d+\.\d{10,}(e-?\d+)?", lambda match: f"{float(match[0]):.8g}", text)


def _shared() -> str:
    return _digest(sorted(path for pattern in SHARED for path in ROOT.glob(pattern)))


def _stamp(script: Path, shared: str) -> str:
    return shared + _digest([script, script.with_suffix(".ipynb")])


def _digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(p.read_bytes() for p in paths if p.is_file())).hexdigest()


def _last_run() -> dict[str, str]:
    return json.loads(LAST_RUN.read_text(encoding="utf-8")) if LAST_RUN.is_file() else {}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CHAPTER")
    parser.add_argument("--all", action="store_true", help="run every chapter")
    options = parser.parse_args()
    every = sorted(BOOK.glob("*.py"))
    named = [BOOK / f"{name}.py" for name in options.names]
    try:
        refresh(named or (every if options.all else due(every)))
    except (BuildError, InputError) as error:
        sys.exit(str(error))
