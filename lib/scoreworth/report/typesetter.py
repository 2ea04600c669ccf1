"""The process that runs Jupyter Book on its working folder, when a line of input says so."""

import gc
import os
import shutil
import sys
from importlib import import_module
from pathlib import Path

import scoreworth

_IMPORTED_AHEAD = (
    "jupyter_book.sphinx",
    "myst_nb.sphinx_ext",
    "sphinx.builders.html",
    "sphinx.ext.autodoc",
    "sphinx_book_theme",
    "scoreworth.report.sphinx_ext",
)


def main(whole: bool) -> None:
    gc.disable()  # Nearly all that Sphinx makes, it keeps.
    from jupyter_book.cli.main import main as jupyter_book

    for name in _IMPORTED_AHEAD:
        import_module(name)
    if whole:
        # For the page that documents the library.
        for name in scoreworth.__all__:
            getattr(scoreworth, name)
    if sys.stdin.readline():
        flags = ["--warningiserror", "--keep-going", "--quiet"]
        jupyter_book(["build", ".", *flags], standalone_mode=False)
        shutil.rmtree(Path("_build", "html", "_sources"), ignore_errors=True)


if __name__ == "__main__":
    main(sys.argv[1] == "1")
    # Freeing all that Sphinx made would only keep the build waiting.
    sys.stdout.flush()
    os._exit(0)
