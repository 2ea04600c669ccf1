"""Names that several released chapters use."""

from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from scoreworth._released import was
from scoreworth.core.curve import UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs import advice
from scoreworth.display import profit_charts
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.protocol import SIMULATED
from scoreworth.display.provenance import BASIS_POINT, economics_line, portfolio_line
from scoreworth.ledger.bases import on_basis
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import ASSUMED, HORIZONS, uniform_lgd
from scoreworth_pages.triangle import charts as triangle_charts

_ATTRIBUTES = "loans features states balances scores seed current_cutoff example is_applicants"

for _name in _ATTRIBUTES.split():
    was("portfolio.views", _name)(attrgetter(_name))
was("portfolio.views", "lgd")(uniform_lgd)


@was("portfolio.views")
def setting(portfolio: Portfolio, name: str) -> object:
    return portfolio.settings.get(name, portfolio.assumed.get(name))


@was("report.chapter", "Chapter")
class OpenChapter(Chapter):
    """A chapter that words its own answer, on uniform terms."""

    def answer(self, *paragraphs: str, finding: str = "", economics: bool = True) -> None:
        """Open with the answer, what it rests on, and any warnings.

        `finding` is the chapter's one line on the decision page. `economics` says whether the
        chapter uses them.
        """
        simulated = finding and self.portfolio.options.simulated
        self._record["finding"] = finding + SIMULATED if simulated else finding
        say(*paragraphs, box="answer")
        basis = [portfolio_line(self.portfolio), economics_line(self.portfolio)]
        basis.append(BASIS_POINT if economics else "These economics play no part in this chapter.")
        say(escaped(" ".join(basis)), box="basis")
        idle = () if economics else (ASSUMED, HORIZONS)
        warn(*(escaped(line) for line in self.portfolio.warnings if not line.startswith(idle)))


@was("report.advice")
def advise(portfolio: Portfolio) -> SimpleNamespace:
    """The advice with cut-offs as indices, and with plain numbers and pairs."""
    found = advice.advise(portfolio)

    def on_curve(index: int) -> int:
        return index and index + len(found.curve.table) - len(portfolio.table)

    return SimpleNamespace(
        basis=found.basis,
        policy=portfolio.table.index(found.policy.cutoff),
        profit=found.profit.value,
        floor_binds=found.floor_binds,
        earns=lambda index: found.curve.policy(on_curve(index)).profit_per_applicant,
        lead=lambda *pair: found.curve.lead(*map(on_curve, pair)).interval,
    )


@was("portfolio.payoffs")
def net_cash(portfolio: Portfolio) -> Ledger | str:
    return on_basis(portfolio, "realised_cash")


@was("charts.triangle")
def score_in_triangle(table: ScoreTable, economics: Economics) -> Any:
    return profit_charts.score_in_triangle(UniformCurve(table, economics))


@was("charts.triangle")
def decision_tree(economics: Economics) -> Any:
    return triangle_charts.decision_tree(economics.gain, economics.loss)


@was("charts.triangle")
def moving_triangle(table: ScoreTable, economics: Economics, funding_rate: float | None) -> Any:
    """These sliders scale the gain and the loss, so the funding rate plays no part."""
    return triangle_charts.moving_triangle(UniformCurve(table, economics))
