"""Building a report: run the chapters, publish them, export the results."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import joblib
import nbformat
import yaml

from scoreworth import __version__
from scoreworth.ageing.outlook import outlook_of
from scoreworth.cutoffs.decision import make_decision
from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.paper.document import paper_html
from scoreworth.portfolio.describing import row_account
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import stored
from scoreworth.reading.load import load_portfolio
from scoreworth.report import contents, folder
from scoreworth.report.export import write_json, write_workbook
from scoreworth.report.notebook_text import notebook_text
from scoreworth.report.publishing import publisher
from scoreworth.report.running import Notebooks, Progress, runner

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
    with publisher() as publish:
        with runner(_read(BOOK, names), _ENVIRONMENT) as chapters:
            portfolio = load_portfolio("cards" if source is None else source, **settings)
            # The portfolio holds its settings, and all that was read from any file.
            stamp = joblib.hash((__version__, source is None, portfolio), "sha1")
            if "rebuild" in names:
                outlook_of(portfolio)  # Rates that it would refuse stop the build before it starts.
            progress(f"Read {portfolio.name}: {row_account(portfolio)}")
            for warning in portfolio.warnings:
                progress(f"Warning: {warning}")
            folder.check(output)
            given = _given(portfolio, settings, own_examples=source is None)
            notebooks = chapters.run(*given, progress)
        others = [name for name in _chapters_among(folder.made(output)) if name not in names]
        same = folder.stamp_of(output) == stamp
        if others and same:
            notebooks |= _kept(others, output, given, progress)
        notebooks = {name: notebooks[name] for name in contents.chapters() if name in notebooks}
        progress("Writing the pages")
        pages = publish(notebooks)
        keep_old = bool(others) and not same
        with folder.replacing(output, progress, stamp=stamp, keep_old=keep_old) as report:
            _copy(pages, report)
            _export(portfolio, notebooks, report)


def _read(place: Path, names: Iterable[str]) -> Notebooks:
    return {
        name: nbformat.v4.reads((place / f"{name}.ipynb").read_text(encoding="utf-8"))
        for name in names
    }


def _given(
    portfolio: Portfolio, settings: dict[str, Any], *, own_examples: bool
) -> tuple[dict[str, Any], dict[str, Portfolio]]:
    """The chapters' parameters, and the portfolio that they need not read again."""
    if portfolio.example:
        return settings | ({} if own_examples else {"portfolio": portfolio.example}), {}
    # The notebooks name no folder of this machine: only the settings kept beside them.
    return {"portfolio": protocol.PORTFOLIO_FILE}, {protocol.PORTFOLIO_FILE: portfolio}


def _chapters_among(files: set[str]) -> list[str]:
    return [name for name in contents.chapters() if f"notebooks/{name}.ipynb" in files]


def _kept(names: list[str], output: Path, given: tuple[Any, Any], progress: Progress) -> Notebooks:
    """Chapters of the previous report. One whose notebook was edited or deleted is run again."""
    intact = _chapters_among(folder.intact(output))
    kept = _read(output / "notebooks", (name for name in names if name in intact))
    if kept:
        progress(f"Keeping {len(kept)} of the previous report's chapters")
    if spoilt := [name for name in names if name not in kept]:
        with runner(_read(BOOK, spoilt), _ENVIRONMENT) as chapters:
            kept |= chapters.run(*given, progress)
    return kept


def _copy(pages: Path, report: Path) -> None:
    # shutil.copytree would hide the cause of a failure, such as a full disk.
    for page in (path for path in pages.rglob("*") if path.is_file()):
        copy = report / page.relative_to(pages)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(page.read_bytes())


def _export(portfolio: Portfolio, notebooks: Notebooks, report: Path) -> None:
    records = {name: protocol.record_of(book) or {} for name, book in notebooks.items()}
    write_json(report / "results.json", portfolio, records)
    write_workbook(report / "results.xlsx", records)
    paper = paper_html(make_decision(portfolio))
    (report / "paper.html").write_text(paper, encoding="utf-8", newline="\n")
    kept = report / "notebooks"
    kept.mkdir()
    for name, notebook in notebooks.items():
        (kept / f"{name}.ipynb").write_text(notebook_text(notebook), encoding="utf-8")
    if not portfolio.example:
        described = yaml.safe_dump(stored(portfolio._settings), sort_keys=False, allow_unicode=True)
        (kept / protocol.PORTFOLIO_FILE).write_text(described, encoding="utf-8")
