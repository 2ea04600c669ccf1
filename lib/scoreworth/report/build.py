"""Building a report: run the chapters, publish them, export the results.

The library is imported late, once the other processes have started on their own imports.
"""

from __future__ import annotations

import ctypes
import json
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import joblib
import nbformat
import yaml

from scoreworth import __version__
from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.portfolio.settings import stored
from scoreworth.report import contents, folder
from scoreworth.report.notebook_text import notebook_text
from scoreworth.report.publishing import publisher
from scoreworth.report.running import Notebooks, Progress, runner

if TYPE_CHECKING:
    from scoreworth.portfolio.model import Portfolio

Given = tuple[dict[str, Any], dict[str, "Portfolio"]]

_ENVIRONMENT = {protocol.NO_PICTURES: "1"}


def build(
    source: str | os.PathLike[str] | None,
    output: Path,
    *,
    only: Sequence[str] = (),
    settings: dict[str, Any],
    progress: Progress,
) -> None:
    """Build the book on a portfolio or, with no `source`, each chapter on its own example.

    With `only`, a report made from the same data and settings keeps its other chapters.
    """
    names, output = contents.chosen(only), output.expanduser().resolve()
    with publisher(whole=not (only and folder.made(output))) as pages:
        with runner(_read(names), _ENVIRONMENT) as chapters:
            portfolio, stamp = _loaded(source, settings, names, progress)
            folder.check(output)
            given = _given(portfolio, settings, own_examples=source is None, whole=not only)
            texts = _texts(chapters.run(*given, progress))
        others = [name for name in _chapters_among(folder.made(output)) if name not in names]
        same = folder.stamp_of(output) == stamp
        if others and same:
            texts |= _kept(others, output, given, progress)
        texts = {name: texts[name] for name in contents.chapters() if name in texts}
        progress("Writing the pages")
        pages.start(texts, output, names)
        keep_old = bool(others) and not same
        with folder.replacing(output, progress, stamp=stamp, keep_old=keep_old) as report:
            _export(portfolio, texts, report)
            pages.finish(report)


def _read(names: Iterable[str]) -> Notebooks:
    return {
        name: nbformat.v4.reads((BOOK / f"{name}.ipynb").read_text(encoding="utf-8"))
        for name in names
    }


def _texts(notebooks: Notebooks) -> dict[str, str]:
    return {name: notebook_text(notebook) for name, notebook in notebooks.items()}


def _loaded(
    source: str | os.PathLike[str] | None,
    settings: dict[str, Any],
    names: Sequence[str],
    progress: Progress,
) -> tuple[Portfolio, str]:
    """The portfolio, and a stamp for its settings and all that was read from any file."""
    from scoreworth.portfolio.describing import row_account
    from scoreworth.reading.load import load_portfolio

    portfolio = load_portfolio("cards" if source is None else source, **settings)
    stamp = joblib.hash((__version__, source is None, portfolio), "sha1")
    if "rebuild" in names:
        from scoreworth.ageing.outlook import outlook_of

        outlook_of(portfolio)  # Rates that it would refuse stop the build before it starts.
    progress(f"Read {portfolio.name}: {row_account(portfolio)}")
    for warning in portfolio.warnings:
        progress(f"Warning: {warning}")
    return portfolio, stamp


def _given(
    portfolio: Portfolio, settings: dict[str, Any], *, own_examples: bool, whole: bool
) -> Given:
    """The chapters' parameters, and the portfolios that they need not read or value again."""
    from scoreworth.cutoffs.advice import advise
    from scoreworth.reading.load import load_portfolio

    parameters: dict[str, Any]
    if portfolio.example:
        parameters = settings | ({} if own_examples else {"portfolio": portfolio.example})
        loaded = {} if settings else {portfolio.example: portfolio}
        if loaded and own_examples and whole:
            loaded["instalments"] = load_portfolio("instalments")
    else:
        # The notebooks name no folder of this machine: only the settings kept beside them.
        parameters = {"portfolio": protocol.PORTFOLIO_FILE}
        loaded = {protocol.PORTFOLIO_FILE: portfolio}
    for one in loaded.values():
        advise(one)  # The portfolio keeps its ledger, curve and advice, which every chapter uses.
    _give_back_memory()
    return parameters, loaded


def _give_back_memory() -> None:
    """What was freed after reading and valuing would otherwise be held while the chapters run."""
    import pyarrow as pa

    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and hasattr(system := ctypes.CDLL(None), "malloc_trim"):
        system.malloc_trim(0)


def _chapters_among(files: set[str]) -> list[str]:
    return [name for name in contents.chapters() if f"notebooks/{name}.ipynb" in files]


def _kept(names: list[str], output: Path, given: Given, progress: Progress) -> dict[str, str]:
    """Chapters of the previous report. One whose notebook was edited or deleted is run again."""
    intact = folder.read_intact(output, [f"notebooks/{name}.ipynb" for name in names])
    kept = {Path(file).stem: content.decode() for file, content in intact.items()}
    if kept:
        progress(f"Keeping {len(kept)} of the previous report's chapters")
    if spoilt := [name for name in names if name not in kept]:
        with runner(_read(spoilt), _ENVIRONMENT) as chapters:
            kept |= _texts(chapters.run(*given, progress))
    return kept


def _export(portfolio: Portfolio, notebooks: Mapping[str, str], report: Path) -> None:
    from scoreworth.cutoffs.decision import make_decision
    from scoreworth.paper.document import paper_html
    from scoreworth.report.export import write_json, write_workbook

    records = {name: protocol.record_of(json.loads(text)) or {} for name, text in notebooks.items()}
    write_json(report / "results.json", portfolio, records)
    write_workbook(report / "results.xlsx", records)
    paper = paper_html(make_decision(portfolio))
    (report / "paper.html").write_text(paper, encoding="utf-8", newline="\n")
    kept = report / "notebooks"
    kept.mkdir()
    for name, text in notebooks.items():
        (kept / f"{name}.ipynb").write_text(text, encoding="utf-8", newline="\n")
    if not portfolio.example:
        described = yaml.safe_dump(stored(portfolio._settings), sort_keys=False, allow_unicode=True)
        (kept / protocol.PORTFOLIO_FILE).write_text(described, encoding="utf-8")
