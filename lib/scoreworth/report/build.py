"""Building a report: run the chapters, publish them, export the results."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import yaml

from scoreworth.ageing.outlook import outlook_of
from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.portfolio.describing import row_account
from scoreworth.portfolio.settings import stored
from scoreworth.reading.load import load_portfolio
from scoreworth.report import contents
from scoreworth.report.export import write_json, write_workbook
from scoreworth.report.folder import replacing
from scoreworth.report.publishing import publish
from scoreworth.report.running import Progress, runner


def build(
    source: str | os.PathLike[str] | None,
    output: Path,
    *,
    only: Sequence[str] = (),
    settings: dict[str, Any],
    progress: Progress,
) -> None:
    """Build the book on a portfolio or, with no `source`, each chapter on its own example."""
    names = contents.chosen(only)
    sources = {name: nbformat.read(BOOK / f"{name}.ipynb", 4) for name in names}
    with runner(sources, {protocol.NO_PICTURES: "1"}) as chapters:
        portfolio = load_portfolio("cards" if source is None else source, **settings)
        if "rebuild" in names:
            outlook_of(portfolio)  # Rates that it would refuse stop the build now, not at its end.
        progress(f"Read {portfolio.name}: {row_account(portfolio)}")
        for warning in portfolio.warnings:
            progress(f"Warning: {warning}")
        with (
            replacing(output) as report,
            tempfile.TemporaryDirectory(prefix="scoreworth-", ignore_cleanup_errors=True) as folder,
        ):
            scratch, kept = Path(folder).resolve(), report / "notebooks"
            kept.mkdir()
            loaded = {}
            if example := portfolio.example:
                parameters = settings | ({} if source is None else {"portfolio": example})
            else:
                # The notebooks name no folder of this machine: only the settings kept beside them.
                parameters = {"portfolio": protocol.PORTFOLIO_FILE}
                described = yaml.safe_dump(
                    stored(portfolio._settings), sort_keys=False, allow_unicode=True
                )
                (kept / protocol.PORTFOLIO_FILE).write_text(described, encoding="utf-8")
                loaded[protocol.PORTFOLIO_FILE] = portfolio
            notebooks = chapters.run(parameters, loaded, progress)
            progress("Writing the pages")
            shutil.copytree(publish(notebooks, scratch / "book"), report, dirs_exist_ok=True)
            records = {name: protocol.record_of(book) or {} for name, book in notebooks.items()}
            write_json(report / "results.json", portfolio, records)
            write_workbook(report / "results.xlsx", records)
            for name, notebook in notebooks.items():
                nbformat.write(notebook, kept / f"{name}.ipynb")
