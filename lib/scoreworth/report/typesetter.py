"""The process that runs Jupyter Book on its working folder, when a line of input says so."""

import gc
import shutil
import sys
from importlib import import_module
from pathlib import Path

_IMPORTED_AHEAD = (
    "jupyter_book.sphinx",
    "myst_nb.sphinx_ext",
    "sphinx.builders.html",
    "sphinx.ext.autodoc",
    "sphinx_book_theme",
    "scoreworth.report.sphinx_ext",
    "scoreworth.reading.load",
)


def main() -> None:
    gc.disable()  # Nearly all that Sphinx makes, it keeps.
    from jupyter_book.cli.main import main as jupyter_book

    for name in _IMPORTED_AHEAD:
        import_module(name)
    if sys.stdin.readline():
        flags = ["--warningiserror", "--keep-going", "--quiet"]
        jupyter_book(["build", ".", *flags], standalone_mode=False)
        shutil.rmtree(Path("_build", "html", "_sources"), ignore_errors=True)


if __name__ == "__main__":
    main()
