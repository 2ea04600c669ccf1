"""Whether what had to be assumed could change the advice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoreworth.core.curve import ProfitCurve
from scoreworth.cutoffs.scenarios import Outcome, on_payoffs, on_terms
from scoreworth.ledger.bases import is_uniform, loan_values
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import HORIZONS

# What is tried in place of a value that was assumed.
OTHER_VALUES = {"loan_rate": (0.08, 0.2), "funding_rate": (0.02, 0.07), "lgd": (0.4, 0.9)}
# An assumption matters if another would make the advice give up this much of the money and this
# share of the best profit, or would move its profit by these.
_REGRET, _MOVE = (0.001, 0.05), (0.005, 0.5)
# More open loans than this cannot be left out without a bias.
_OPEN = 0.05


@dataclass(frozen=True)
class Concern:
    """A doubt that matters, with the best cut-off and the advice's profit in each other case."""

    reason: str
    needs: tuple[str, ...]
    cutoffs: tuple[int, ...] = ()
    profits: tuple[float, ...] = ()


def doubts_about(portfolio: Portfolio, curve: ProfitCurve, chosen: int) -> list[Concern]:
    """The doubts that could materially change the advice to cut off at `chosen`."""
    profit, found = curve.policy(chosen).profit_per_applicant, []
    for reason, needs, others in _doubts(portfolio, chosen):
        if not others or any(_matters(other, profit, bool(needs)) for other in others):
            cutoffs, profits = (tuple(getattr(o, n) for o in others) for n in ("best", "advised"))
            found.append(Concern(reason, needs, cutoffs, profits))
    return found


def _matters(other: Outcome, profit: float, settled: bool) -> bool:
    if other.most - other.advised > max(_REGRET[0], _REGRET[1] * abs(other.most)):
        return True
    # What only time can settle is already in the interval of the profit.
    return settled and abs(other.advised - profit) > max(_MOVE[0], _MOVE[1] * abs(profit))


def _doubts(
    portfolio: Portfolio, chosen: int
) -> Iterator[tuple[str, tuple[str, ...], list[Outcome]]]:
    """Each thing that was assumed, the settings that would settle it, and the other cases."""
    frame, options = portfolio.loans, portfolio.options
    ledger = None if is_uniform(portfolio) else loan_values(portfolio)
    for doubt in ledger._doubts if ledger else ():
        yield doubt.reason, doubt.needs, [on_payoffs(portfolio, p, chosen) for p in doubt.payoffs]
    uniform = ledger is None or ledger.basis == "uniform_terms"
    whole_life = ledger is not None and ledger._whole_life
    priced = not uniform and (whole_life or "contract_rate" in frame)
    cash = ledger is not None and (
        ledger.measured["lgd"] is not None or ledger.basis == "realised_cash"
    )
    assumed = {name for name in OTHER_VALUES if name not in portfolio.settings}
    if "loan_rate" in portfolio.assumed and not priced:
        yield "the loan rate is assumed", ("loan_rate",), _tried(portfolio, "loan_rate", chosen)
    if priced and "funding_rate" in assumed and options.annual_funding_rate is None:
        others = _tried(portfolio, "funding_rate", chosen)
        yield "the cost of funds is assumed", ("annual_funding_rate",), others
    elif not priced and "funding_rate" in portfolio.assumed:
        others = _tried(portfolio, "funding_rate", chosen)
        yield "the cost of funds is assumed", ("funding_rate",), others
    if "lgd" in portfolio.assumed and not cash and (uniform or "loan_lgd" not in frame):
        yield "the LGD is assumed", ("lgd",), _tried(portfolio, "lgd", chosen)
    if whole_life or options.outcome_months is not None:
        return
    lacking = tuple(name for name in ("term", "contract_rate", "months") if name not in frame)
    if any(warning.startswith(HORIZONS) for warning in portfolio.warnings):
        yield "one year's margin seems to be set against several years of defaults", lacking, []
    elif priced and "term" not in frame:
        yield "every loan is assumed to run for one year", lacking, []
    if np.average(frame["open"], weights=frame["count"]) > _OPEN:
        dates = () if "issued" in frame else ("issued",)
        yield "open loans are left out, which overstates the bad rate", (*lacking, *dates), []


def _tried(portfolio: Portfolio, name: str, chosen: int) -> list[Outcome]:
    cases = (on_terms(portfolio, chosen, **{name: value}) for value in OTHER_VALUES[name])
    return list(cases)
