"""Names that the released chapters model-value and combination use."""

from collections.abc import Sequence
from typing import Any

from scoreworth._released import was
from scoreworth.core.cutoff import profits
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable, drawable
from scoreworth.portfolio.model import Portfolio
from scoreworth.rivals.common_loans import Rivals
from scoreworth_pages.model_value import charts


@was("charts.model_value")
def profit_curves(
    names: Sequence[str], tables: Sequence[ScoreTable], economics: Economics, colours: Sequence[str]
) -> Any:
    curves = [(table.approval_rates, profits(table, economics)) for table in map(drawable, tables)]
    return charts.profit_curves(names, curves, colours)


@was("portfolio.rivals")
def coverage(portfolio: Portfolio, found: Rivals) -> str:
    most = max(score.table.loans for score in found.scores)
    if most == found.panel.loans:
        return ""
    return (
        f"Of {most:,} loans, {found.panel.loans:,} have every score. The figures here describe "
        "those alone, and a score is seldom missing at random."
    )
