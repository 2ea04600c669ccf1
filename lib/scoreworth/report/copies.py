"""Editable copies of the chapters, for analysts and students."""

from pathlib import Path

import nbformat

from scoreworth.display import protocol
from scoreworth.errors import InputError, listed, quoted
from scoreworth.locations import BOOK
from scoreworth.report import contents
from scoreworth.report.notebook_text import notebook_text


def copy_notebooks(folder: Path, *, solutions: bool) -> int:
    """Copy the chapters and the pages that they link to, and return how many chapters there are.

    No file is ever overwritten, since it may hold someone's work.
    """
    texts = {
        page.relative_to(BOOK): page.read_text(encoding="utf-8") for page in BOOK.rglob("*.md")
    }
    names = contents.chapters()
    for name in names:
        notebook = nbformat.read(BOOK / f"{name}.ipynb", 4)
        texts[Path(f"{name}.ipynb")] = notebook_text(notebook if solutions else _unsolved(notebook))
    if taken := sorted(path.as_posix() for path in texts if (folder / path).exists()):
        raise InputError(
            f"{quoted(folder.name or folder)} already holds {listed(taken, 3)}, which may have "
            "been edited. Name a new or empty folder."
        )
    try:
        for path, text in texts.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{quoted(folder.name)} cannot be written: {error.strerror}.") from None
    return len(names)


def _unsolved(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """The notebook with one empty cell in place of each solution."""
    cells, solving = [], False
    for cell in notebook.cells:
        was_solving, solving = solving, "solution" in cell.metadata.get("tags", ())
        if not solving:
            cells.append(cell)
        elif not was_solving:
            cells.append(nbformat.v4.new_code_cell("# Your answer"))
        for output in cell.get("outputs", ()):
            # The record holds every table of the chapter, those of its solutions included.
            output.get("metadata", {}).pop(protocol.RECORD_KEY, None)
    notebook.cells = cells
    return notebook
