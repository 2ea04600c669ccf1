"""Editable copies of the chapters, for analysts and students."""

import re
from pathlib import Path

import nbformat

from scoreworth.display import protocol
from scoreworth.errors import InputError, listed, quoted
from scoreworth.locations import BOOK
from scoreworth.report import contents
from scoreworth.report.notebook_text import notebook_text

# Its name puts it first in a list of files.
CONTENTS = "00-contents.ipynb"
# The teacher's page, and one that only Sphinx can fill.
_WITHHELD = ("teaching", "api")
_LINK = re.compile(r"\[([^][]*)\]\(([\w./-]+)\.md(#[\w-]*)?\)")


def copy_notebooks(folder: Path, *, solutions: bool) -> int:
    """Copy the chapters and the pages that they link to, and return how many chapters there are.

    The pages become notebooks too, since JupyterLab opens Markdown as raw text. No file is ever
    overwritten, since it may hold someone's work.
    """
    names = contents.chapters()
    notebooks = {name: nbformat.read(BOOK / f"{name}.ipynb", 4) for name in names}
    if not solutions:
        notebooks = {name: _unsolved(notebook) for name, notebook in notebooks.items()}
    for name, notebook in notebooks.items():
        if number := contents.number_of(name):
            notebook.cells[0].source = re.sub("^# ", f"# {number}. ", notebook.cells[0].source)
    for page in BOOK.rglob("*.md"):
        if page.stem not in _WITHHELD:
            name = page.relative_to(BOOK).with_suffix("").as_posix()
            notebooks[name] = _page(page.read_text(encoding="utf-8"), notebooks[contents.OPENING])
    for notebook in notebooks.values():
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = _relinked(cell.source)
    texts = {Path(f"{name}.ipynb"): notebook_text(one) for name, one in notebooks.items()}
    texts[Path(CONTENTS)] = notebook_text(_page(_contents(notebooks), notebooks[contents.OPENING]))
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


def _page(text: str, chapter: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Markdown as a notebook, a cell a section. It names a kernel, so that none is asked for."""
    cells = [nbformat.v4.new_markdown_cell(part) for part in re.split(r"\n+(?=## )", text)]
    return nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": chapter.metadata.kernelspec}
    )


def _relinked(text: str) -> str:
    """Links lead to the notebooks. A table loses any row that leads to the teacher's page."""

    def link(found: re.Match[str]) -> str:
        words, page, anchor = found.groups("")
        return words if Path(page).name in _WITHHELD else f"[{words}]({page}.ipynb{anchor})"

    return _LINK.sub(link, re.sub(r"(?m)^\|.*\bteaching\.md.*\n?", "", text))


def _contents(notebooks: dict[str, nbformat.NotebookNode]) -> str:
    """A list of the notebooks in reading order, under the titles of the book's parts."""

    def entry(name: str) -> str:
        title = notebooks[name].cells[0].source.partition("\n")[0].removeprefix("# ")
        return f"[{title}]({name}.ipynb)"

    lines = ["# Contents", "", f"Begin with {entry(contents.OPENING)}, and read in this order."]
    for part in contents.without(())["parts"]:
        names = [one["file"] for one in part["chapters"] if one["file"] in notebooks]
        lines += ["", f"## {part['caption']}", "", *(f"- {entry(name)}" for name in names)]
    return "\n".join(lines)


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
