"""Execute chapters' scripts on their examples and write the paired notebooks.

With no names, only the chapters whose script has changed are run.
"""

import argparse
import sys
from pathlib import Path

import jupytext
import nbformat

from scoreworth.errors import BuildError, InputError
from scoreworth.locations import BOOK
from scoreworth.report.running import runner


def cells(notebook: nbformat.NotebookNode) -> list[tuple[str, str, list[str]]]:
    """What a script and its notebook must agree on."""
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]


def is_stale(script: Path) -> bool:
    paired = script.with_suffix(".ipynb")
    return not paired.is_file() or cells(jupytext.read(script)) != cells(nbformat.read(paired, 4))


def refresh(scripts: list[Path]) -> None:
    with runner({script.stem: jupytext.read(script) for script in scripts}, {}) as chapters:
        for name, notebook in chapters.run({}, {}, print).items():
            nbformat.write(notebook, BOOK / f"{name}.ipynb")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CHAPTER")
    parser.add_argument("--all", action="store_true", help="run every chapter")
    options = parser.parse_args()
    changed = (s for s in sorted(BOOK.glob("*.py")) if options.all or is_stale(s))
    try:
        refresh([BOOK / f"{name}.py" for name in options.names] or list(changed))
    except (BuildError, InputError) as error:
        sys.exit(str(error))
