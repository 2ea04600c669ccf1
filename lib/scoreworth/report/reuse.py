"""The pages of an earlier report that need not be typeset again.

A page depends on its own source, on the other pages' headings, and on the programs that typeset
it. The search index records a digest of all that with each page. Where the digest still holds,
Sphinx is given the page's headings alone, so that links to it are made and checked as usual.
Only HTML and JSON are taken from the report: Sphinx's own state is a pickle, and is never kept.
"""

import hashlib
import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

from scoreworth.report import folder

INDEX, BUNDLE = "sections.js", "_static/vega-bundle.js"
_INDEX_START = "const PAGES = "
_LIBRARY = Path(__file__).resolve().parents[1]
_PROGRAMS = (
    *("jupyter-book", "sphinx", "docutils", "pygments", "myst-nb", "myst-parser"),
    *("sphinx-book-theme", "pydata-sphinx-theme", "sphinx-copybutton", "vl-convert-python"),
)
_FENCED = re.compile(r"^(`{3,}).*?^\1", re.MULTILINE | re.DOTALL)
_HEADING = re.compile(r"^#{1,6} .*", re.MULTILINE)


@dataclass(frozen=True)
class Plan:
    """Each page's digest; the headings and search entries of those that stay; and their files."""

    digests: dict[str, str]
    kept: dict[str, dict[str, Any]]
    files: dict[str, bytes]


def plan(sources: Mapping[str, str], settings: str, report: Path, anew: Collection[str]) -> Plan:
    """What can be taken from `report`. `sources` are by file name; the pages `anew` never stay."""
    names = {PurePosixPath(file).with_suffix("").as_posix(): file for file in sorted(sources)}
    outlines = {name: _outline(file, sources[file]) for name, file in names.items()}
    shared = _digest(settings, json.dumps(outlines), *map(version, _PROGRAMS), *_library())
    digests = {name: _digest(shared, sources[file]) for name, file in names.items()}
    earlier = folder.read_intact(report, [INDEX, BUNDLE, *(f"{name}.html" for name in names)])
    entries, kept, files = _entries(earlier.get(INDEX, b"")), {}, {}
    for name, digest in digests.items():
        entry, page = entries.get(f"{name}.html", {}), earlier.get(f"{name}.html")
        if name in anew or page is None or entry.get("digest") != digest:
            continue
        # Sphinx copies a page's pictures and downloads only when it reads the page.
        if b"_images/" not in page and b"_downloads/" not in page:
            kept[name] = {"outline": outlines[name], "sections": entry.get("sections", [])}
            files[f"{name}.html"] = page
    if kept and BUNDLE in earlier:
        files[BUNDLE] = earlier[BUNDLE]
    return Plan(digests, kept, files)


def index_text(pages: list[dict[str, Any]]) -> str:
    return f"{_INDEX_START}{json.dumps(pages, separators=(',', ':'))};"


def _entries(index: bytes) -> dict[str, dict[str, Any]]:
    try:
        pages = json.loads(index.decode().removeprefix(_INDEX_START).removesuffix(";"))
        return {page["address"]: page for page in pages}
    except (ValueError, TypeError, KeyError):
        return {}


def _outline(file: str, source: str) -> str:
    """A page's headings, as Markdown."""
    texts = _markdown_in(json.loads(source)) if file.endswith(".ipynb") else [source]
    return "\n\n".join(line for text in texts for line in _HEADING.findall(_FENCED.sub("", text)))


def _markdown_in(notebook: Mapping[str, Any]) -> Iterator[str]:
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            yield "".join(cell["source"])
        for output in cell.get("outputs", ()):
            yield "".join(output.get("data", {}).get("text/markdown", ""))


def _library() -> Iterator[bytes]:
    """Our own code, which shapes every page and documents itself on one."""
    files = [*_LIBRARY.rglob("*.py"), *(_LIBRARY / "report" / "static").iterdir()]
    return (file.read_bytes() for file in sorted(files))


def _digest(*parts: str | bytes) -> str:
    whole = hashlib.sha256()
    for part in parts:
        whole.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return whole.hexdigest()
