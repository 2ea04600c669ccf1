"""Whether what had to be assumed could change the advice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoreworth.core.curve import ProfitCurve
from scoreworth.cutoffs.scenarios import Outcome, on_defaults, on_payoffs, on_terms
from scoreworth.ledger.bases import is_uniform, loan_values
from scoreworth.ledger.maturity import defaults_tail_off
from scoreworth.ledger.model import Doubt, Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import HORIZONS
from scoreworth.reading.notes import DOUBTS

# What is tried in place of a value that was assumed.
OTHER_VALUES = {
    "loan_rate": ("the loan rate", (0.08, 0.2)),
    "funding_rate": ("the cost of funds", (0.02, 0.07)),
    "lgd": ("the LGD", (0.4, 0.9)),
}
# And the multiples of the defaults that are tried, where the doubt is about the data.
OTHER_DEFAULTS = (0.5, 1.5)
# An assumption matters if another would make the advice give up this much of the money and this
# share of the best profit, or would move its profit by these.
_REGRET, _MOVE = (0.001, 0.05), (0.005, 0.1)
# More open loans than this cannot be left out without a bias.
_OPEN = 0.05


@dataclass(frozen=True)
class Concern:
    """A doubt that matters, with the best cut-off and the advice's profit in each other case."""

    reason: str
    needs: tuple[str, ...]
    cutoffs: tuple[int, ...]
    profits: tuple[float, ...]


def doubts_about(portfolio: Portfolio, curve: ProfitCurve, chosen: int) -> list[Concern]:
    """The doubts that could materially change the advice to cut off at `chosen`."""
    profit, found = curve.policy(chosen).profit_per_applicant, []
    # What a cut-off from earlier loans gives up with hindsight is no fault of an assumption.
    hindsight = (
        on_defaults(portfolio, chosen, 1).most - profit if portfolio.options.test_from else 0
    )
    for doubt, others in _doubts(portfolio, chosen):
        matter = (_matters(other, profit, hindsight, bool(doubt.needs)) for other in others)
        if doubt.grave or not others or any(matter):
            others = others or [on_defaults(portfolio, chosen, times) for times in OTHER_DEFAULTS]
            cutoffs, profits = tuple(o.best for o in others), tuple(o.advised for o in others)
            found.append(Concern(doubt.reason, doubt.needs, cutoffs, profits))
    return found


def _matters(other: Outcome, profit: float, hindsight: float, settled: bool) -> bool:
    # The best earns less than the advice where the advice would break a cap.
    if abs(other.most - other.advised - hindsight) > max(_REGRET[0], _REGRET[1] * abs(other.most)):
        return True
    # What only time can settle is already in the interval of the profit.
    return settled and abs(other.advised - profit) > max(_MOVE[0], _MOVE[1] * abs(profit))


def _doubts(portfolio: Portfolio, chosen: int) -> Iterator[tuple[Doubt, list[Outcome]]]:
    """Each thing that was assumed, with the other cases that were tried."""
    ledger = None if is_uniform(portfolio) else loan_values(portfolio)
    for doubt in ledger._doubts if ledger else ():
        yield doubt, [on_payoffs(portfolio, payoff, chosen) for payoff in doubt.payoffs]
    for start, setting in DOUBTS.items():
        if any(warning.startswith(start) for warning in portfolio.warnings):
            yield Doubt(start[0].lower() + start[1:], (setting,)), []
    for name, setting in _assumed_economics(portfolio, ledger).items():
        words, values = OTHER_VALUES[name]
        others = [on_terms(portfolio, chosen, **{name: value}) for value in values]
        yield Doubt(f"{words} is assumed", (setting,)), others
    if not (ledger and ledger._whole_life) and portfolio.options.outcome_months is None:
        yield from ((doubt, []) for doubt in _one_period_doubts(portfolio))


def _assumed_economics(portfolio: Portfolio, ledger: Ledger | None) -> dict[str, str]:
    """The assumed figures that the valuation uses, each with the setting that would give it."""
    used = {name: name for name in OTHER_VALUES if name in portfolio.assumed}
    if ledger is None or ledger.basis == "uniform_terms":
        return used
    if ledger._whole_life or "contract_rate" in portfolio.loans:
        used = {name: name for name in used if name == "lgd"}
        if not {"funding_rate", "annual_funding_rate"} & set(portfolio.settings):
            used["funding_rate"] = "annual_funding_rate"
    measured = ledger.measured["lgd"] is not None or ledger.basis == "realised_cash"
    if measured or "loan_lgd" in portfolio.loans:
        used.pop("lgd", None)
    return used


def _one_period_doubts(portfolio: Portfolio) -> Iterator[Doubt]:
    """With no window, one period must stand for the loans' whole lives."""
    frame = portfolio.loans
    lacking = tuple(name for name in ("term", "contract_rate", "months") if name not in frame)
    if any(warning.startswith(HORIZONS) for warning in portfolio.warnings):
        yield Doubt("one year's margin seems to be set against several years of defaults", lacking)
    elif "contract_rate" in frame and "term" not in frame and not is_uniform(portfolio):
        yield Doubt("every loan is assumed to run for one year", lacking)
    dates = () if "issued" in frame else ("issued",)
    if frame["open"].any() and np.average(frame["open"], weights=frame["count"]) > _OPEN:
        yield Doubt("open loans are left out, which overstates the bad rate", (*lacking, *dates))
    elif not dates and not frame["settled"].any() and defaults_tail_off(frame[frame["booked"]]):
        yield Doubt("the newest loans seem too young to have gone bad", lacking or ("as_of",))
