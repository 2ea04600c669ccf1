"""Changes that turn a notebook, as JupyterLab shows it, into a page of the book."""

import functools
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from scoreworth.display.protocol import SIMULATED, record_of
from scoreworth.report import contents
from scoreworth.wording import series

Cell = dict[str, Any]

_DECISION_FILES = {
    "paper.html": "The committee paper",
    "results.xlsx": "The workbook",
    "results.json": "The results as JSON",
}


@functools.cache
def plan_of(app: Sphinx) -> dict[str, Any]:
    """What `reuse` found. Jupyter Book, run by itself, keeps nothing."""
    if not app.config.scoreworth_plan:
        return {"digests": {}, "kept": {}, "bundled": False}
    return json.loads(Path(app.srcdir, app.config.scoreworth_plan).read_bytes())


def prepare_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Sphinx's source-read hook."""
    path = Path(app.env.doc2path(page))
    if kept := plan_of(app)["kept"].get(page):
        cells = [_markdown("outline", kept["outline"])]
        is_notebook = path.suffix == ".ipynb"
        source[0] = (
            json.dumps(json.loads(source[0]) | {"cells": cells}) if is_notebook else kept["outline"]
        )
    if path.suffix == ".ipynb":
        notebook = json.loads(source[0])
        for cell in notebook["cells"]:
            # In one string, since a link may span lines.
            cell["source"] = "".join(cell["source"])
            for output in cell.get("outputs", ()):
                if "text/markdown" in output.get("data", {}):
                    output["data"]["text/markdown"] = "".join(output["data"]["text/markdown"])
            if "injected-parameters" in _tags(cell):
                _tags(cell).append("remove-cell")
            if "findings" in _tags(cell):
                cell["source"] = _findings(app, path)
        if number := contents.number_of(path.stem):
            first = _opening(notebook)
            first["source"] = re.sub("^# ", f"# {number}. ", first["source"])
        notebook["cells"] = list(_with_dropdowns(notebook["cells"]))
        source[0] = json.dumps(notebook)
    for name in app.config.scoreworth_omitted:
        link = rf"\[([^\[\]]*)\]\((\.\./)?{re.escape(name)}\.ipynb(#[\w-]+)?\)"
        source[0] = re.sub(link, r"\1", source[0])


def finish_page(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx's doctree-read hook: numbers figures and tables, and links to the page's files."""
    name = contents.name_of(app.env.docname)
    if chapter := contents.number_of(name):
        _number_captions(doctree, chapter)
    files = {f"notebooks/{name}.ipynb": "This page as a notebook"}
    if name == contents.DECISION:
        files = _DECISION_FILES | files
    links = [
        f'<a href="{file}">{words}</a>'
        for file, words in files.items()
        if file in app.config.scoreworth_files
    ]
    if links:
        line = nodes.raw("", f'<p class="sw-files">{" ".join(links)}</p>', format="html")
        next(doctree.findall(nodes.section)).insert(1, line)


def _number_captions(doctree: nodes.document, chapter: int) -> None:
    counts = Counter[str]()

    def numbered(tag: re.Match[str]) -> str:
        kind = "Figure" if tag[1] else "Table"
        counts[kind] += 1
        return f'{tag[0]}<span class="sw-caption-number">{kind} {chapter}.{counts[kind]}</span> '

    for raw in doctree.findall(nodes.raw):
        raw[:] = [nodes.Text(re.sub("<(fig)?caption>", numbered, raw.astext()))]


def _opening(notebook: dict[str, Any]) -> Cell:
    return next(cell for cell in notebook["cells"] if cell["cell_type"] == "markdown")


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def _with_dropdowns(cells: list[Cell]) -> Iterator[Cell]:
    """Each run of cells tagged "solution", inside a dropdown."""
    for place, (hidden, run) in enumerate(groupby(cells, lambda cell: "solution" in _tags(cell))):
        if not hidden:
            yield from run
            continue
        yield _markdown(f"open-{place}", '<details class="sw-solution"><summary>Solution</summary>')
        for cell in run:
            yield cell | {"source": cell["source"].removeprefix("**Solution.** ")}
        yield _markdown(f"close-{place}", "</details>")


def _markdown(name: str, text: str) -> Cell:
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": text}


def _findings(app: Sphinx, page: Path) -> str:
    """A line from each chapter that ran, linked to it."""
    lines, files = [], set()
    for name in contents.chapters():
        path = page.with_name(f"{name}.ipynb")
        if path == page or not path.is_file():
            continue
        app.env.note_dependency(str(path))
        notebook = json.loads(path.read_text(encoding="utf-8"))
        record = record_of(notebook) or {}
        files.add(record.get("data_sha256"))
        if finding := record.get("finding") or _needs(record.get("missing", ())):
            title = "".join(_opening(notebook)["source"]).splitlines()[0].lstrip("# ")
            lines.append(f"- [{title}]({path.name}): {finding}")
    if len(files) > 1:
        lines.append("\nThe lines on simulated loans are about another example than this decision.")
    elif any(line.endswith(SIMULATED) for line in lines):
        lines = [*(line.removesuffix(SIMULATED) for line in lines), "\nThe loans are simulated."]
    return "\n".join(lines) or "No other chapter was run."


def _needs(settings: Sequence[str]) -> str:
    names = series(f"`{name}`" for name in settings)
    return f"Theory only. To run it on these loans, set {names}." if settings else ""
