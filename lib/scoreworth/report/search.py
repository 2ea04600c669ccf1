"""The book's search index: the words of each section, which static/search.js ranks.

Sphinx's own search finds pages and not sections, and cannot quote them from a folder.
"""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.tex2unichar import mathalpha
from sphinx import addnodes
from sphinx.application import Sphinx

from scoreworth.report import contents, reuse
from scoreworth.report.pages import plan_of

_KEY = "scoreworth_sections"
_LISTS_OF_KEYS = ("manual/results", "manual/chapter-results")
_CAPTION = re.compile(r"<(?:fig)?caption>(.*?)</(?:fig)?caption>")
_PAGE = """<h1>Search</h1>
<form class="sw-search" action="search.html" role="search">
<input type="search" name="q" aria-label="Words to search for"> <button>Search</button></form>
<noscript><p>Search needs JavaScript.</p></noscript>
<p id="search-status" role="status"></p><ol id="search-results"></ol>
<script src="sections.js"></script><script src="_static/search.js"></script>"""


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _drop_sphinx_search)
    app.connect("doctree-read", _read_sections)
    app.connect("html-collect-pages", _write_index)
    app.connect("build-finished", _blank_sphinx_scripts)


def _drop_sphinx_search(app: Sphinx) -> None:
    if app.builder.format == "html":
        app.builder.search = False  # type: ignore[attr-defined]


def _blank_sphinx_scripts(app: Sphinx, error: Exception | None) -> None:
    """The theme loads them on every page, whether or not Sphinx has filled them in."""
    if app.builder.format == "html" and error is None:
        for script in ("searchindex.js", "_static/searchtools.js", "_static/language_data.js"):
            Path(app.outdir, script).write_bytes(b"")


def _read_sections(app: Sphinx, doctree: nodes.document) -> None:
    sections = []
    for node in [*doctree.findall(nodes.section), *doctree.findall(addnodes.desc)]:
        head, *body = node.children
        if isinstance(node, nodes.section):
            anchor, heading = node["ids"][0], _words(head)
        elif isinstance(head, nodes.Element) and head["ids"]:
            anchor, heading = head["ids"][0], head["fullname"]
        else:
            continue
        text = " ".join(" ".join(map(_words, body)).split())
        sections.append({"anchor": anchor, "heading": heading, "text": text, "depth": _depth(node)})
    app.env.metadata[app.env.docname][_KEY] = sections


def _depth(node: nodes.Element) -> int:
    """How many sections a node lies in."""
    return 1 + _depth(node.parent) if isinstance(node.parent, nodes.section) else 0


def _words(node: nodes.Node) -> str:
    """What a reader sees of a node, less its subsections, displayed maths and chapters' code."""
    if isinstance(node, nodes.math):
        return _symbol(node.astext())
    if isinstance(node, nodes.raw):
        captions = " ".join(_CAPTION.findall(node.astext()))
        return html.unescape(re.sub("<[^>]*>", "", captions))
    if not isinstance(node, nodes.Element):
        return node.astext()
    if isinstance(node, nodes.section | addnodes.desc | nodes.math_block | nodes.comment):
        return ""
    if node.get("nb_element") == "cell_code_source" or node.get("mime_type") == "text/plain":
        return ""
    return ("" if isinstance(node, nodes.TextElement) else " ").join(map(_words, node.children))


def _symbol(latex: str) -> str:
    """Inline maths as text if it is that simple, and otherwise as an ellipsis."""
    text = re.sub(r"\\([a-zA-Z]+)", lambda name: mathalpha.get(name[1], name[0]), latex)
    return "…" if re.search(r"[\\_^{}]", text) else text


def _write_index(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    pages, plan = [], plan_of(app)
    for page in app.env.collect_relations():
        name, read = contents.name_of(page), app.env.metadata[page].get(_KEY, [])
        kind = "chapter" if contents.number_of(name) else "other"
        pages.append(
            {
                "address": app.builder.get_target_uri(page),
                "kind": "keys" if name in _LISTS_OF_KEYS else kind,
                "sections": plan["kept"][page]["sections"] if page in plan["kept"] else read,
                "digest": plan["digests"].get(page),
            }
        )
    Path(app.outdir, reuse.INDEX).write_text(reuse.index_text(pages), encoding="utf-8")
    yield "search", {"title": "Search", "body": _PAGE}, "page.html"
