"""Names that the released chapters model-value and combination use."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

from scoreworth._released import was
from scoreworth.core.cutoff import profits
from scoreworth.core.economics import Economics
from scoreworth.core.panel import Panel
from scoreworth.core.table import ScoreTable, drawable
from scoreworth.portfolio.model import Portfolio
from scoreworth.rivals.common_loans import uniform_loans
from scoreworth.rivals.switching import best_switch
from scoreworth.rivals.two_cutoffs import policy_loss_rates
from scoreworth_pages.model_value import charts


@was("charts.model_value")
def profit_curves(
    names: Sequence[str], tables: Sequence[ScoreTable], economics: Economics, colours: Sequence[str]
) -> Any:
    curves = [(table.approval_rates, profits(table, economics)) for table in map(drawable, tables)]
    return charts.profit_curves(names, curves, colours)


was("methods.hurdles", "policy_bad_rates")(policy_loss_rates)


@was("portfolio.rivals")
def rivals(portfolio: Portfolio) -> SimpleNamespace | None:
    loans = uniform_loans(portfolio)
    if loans is None or len(loans.names) < len(portfolio.scores):
        return None
    return SimpleNamespace(scores=portfolio.scores, names=loans.names, panel=loans.judged)


@was("portfolio.rivals")
def contenders(portfolio: Portfolio) -> tuple[SimpleNamespace, list[str], Panel] | None:
    if (loans := uniform_loans(portfolio)) is None:
        return None
    lead = SimpleNamespace(scores=portfolio.scores[:1], names=loans.names, panel=loans.judged)
    switch = best_switch(loans, by_auc=True)
    return rivals(portfolio) or lead, switch.names, switch.panel


@was("portfolio.rivals")
def coverage(portfolio: Portfolio, found: SimpleNamespace) -> str:
    most = max(score.table.loans for score in found.scores)
    if most == found.panel.loans:
        return ""
    return (
        f"Of {most:,} loans, {found.panel.loans:,} have every score. The figures here describe "
        "those alone, and a score is seldom missing at random."
    )
