"""The what-if panel's controls, and the data that what-if.js works on."""

import math
from dataclasses import dataclass
from typing import Any

from scoreworth.cutoffs.decision import Decision
from scoreworth.display.money import Money
from scoreworth.ledger.bases import loan_values
from scoreworth.paper.sums import Sums
from scoreworth.portfolio import describing
from scoreworth.wording import percent, policy_cell, shortened


@dataclass(frozen=True)
class Control:
    """A number to type or slide. A `start` of None is a limit that is not set."""

    name: str
    label: str
    start: float | None
    most: float
    step: float
    unit: str = "%"

    @property
    def text(self) -> str:
        return "" if self.start is None else f"{self.start:.4g}"


def controls(decision: Decision, sums: Sums) -> list[Control]:
    portfolio, advice, limits = decision.portfolio, decision.advice, decision.advice.limits
    funding, lgd = "Funding rate, for the period", "Share of a defaulted balance that is lost (LGD)"
    if advice.basis == "uniform_terms":
        if portfolio.options.funding_rate is None:
            funding = "Extra funding cost, for the period"
    else:
        if loan_values(portfolio)._whole_life or "contract_rate" in portfolio.loans:
            funding = "Funding rate, a year"
        measured = advice.measured["lgd"] is not None or advice.basis == "realised_cash"
        if measured or "loan_lgd" in portfolio.loans:
            lgd = "Loss on a default (LGD): each loan's own; if changed, one for all"
    worst = max(sums.totals.rates(0)["max_bad_rate"] or 0, limits.max_bad_rate or 0)
    floor, cap = (None if x is None else 100 * x for x in (limits.min_volume, limits.max_bad_rate))
    return [
        Control("funding", funding, 100 * sums.funding_rate, _above(300 * sums.funding_rate), 0.1),
        Control("lgd", lgd, 100 * sums.lgd, max(100, _above(100 * sums.lgd)), 1),
        Control("defaults", "Multiply the defaults by", 1, 3, 0.05, "×"),
        Control(
            "floor", f"Approve at least this share of {describing.who(portfolio)}", floor, 100, 1
        ),
        Control("cap", "Keep the bad rate at or under", cap, min(_above(200 * worst), 100), 0.1),
    ]


def _above(value: float) -> int:
    return max(10 * math.ceil(round(value / 10, 6)), 10)


def panel_note(decision: Decision, sums: Sums) -> str:
    advice = decision.advice
    said = ["The controls act together, on bands of scores; the advice above does not change."]
    if sums.cutoffs[0]:
        said.append("The advice declines too few loans to show, so no cut-off here is looser.")
    if (cap := advice.limits.max_loss_rate) is not None:
        said.append(f"Credit losses are kept within {percent(cap, 1)} of the money lent.")
    if advice.out_of_time:
        said.append("The best cut-off here is chosen with hindsight, on all the loans.")
    if not advice.firm:
        said.append("These figures are indicative too.")
    return " ".join(said)


def panel_data(decision: Decision, sums: Sums) -> dict[str, Any]:
    portfolio, advice = decision.portfolio, decision.advice
    arrays = vars(sums.totals) | {"years": sums.years, "exposure": sums.exposure}
    arrays |= {"stress": sums.stress, "stressYears": sums.stress_years}
    return {
        "names": [shortened(policy_cell(advice.curve.table, int(i))) for i in sums.cutoffs],
        "advised": sums.place(advice.policy.index),
        "base": _short(Money(portfolio).base or 0),
        "currency": portfolio.options.currency or "",
        "start": {
            "funding": _short(sums.funding_rate),
            "lgd": None,
            "defaults": 1,
            "floor": advice.limits.min_volume,
            "cap": advice.limits.max_bad_rate,
        },
        "lossCap": advice.limits.max_loss_rate,
        "sums": {name: list(map(_short, values)) for name, values in arrays.items()},
    }


def _short(value: float) -> float:
    """Nine places, in two steps so that a half does not round by the last bit of a sum."""
    return round(round(float(value), 12), 9) + 0.0
