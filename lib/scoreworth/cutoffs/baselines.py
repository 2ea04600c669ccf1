"""A score between two baselines: no score at all, and perfect information (Oliver 2013)."""

from dataclasses import dataclass

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate


@dataclass(frozen=True, kw_only=True)
class Baselines:
    """The corners of the triangle, and the score's best point inside it.

    Attributes
    ----------
    gain, loss, break_even_bad_rate
        What a unit lent to a good earns and one lent to a bad costs, and where they balance.
    no_score
        The better of accepting everyone and accepting no one.
    score_worth
        What the best cut-off earns over that.
    proven
        Whether the data can tell the best cut-off from using no score.
    """

    gain: float
    loss: float
    break_even_bad_rate: float | None
    eta: float | None
    accept_all_profit: float
    perfect_information_profit: float
    no_score: Policy
    best: Policy
    score_worth: Estimate
    proven: bool


def trade_off(curve: ProfitCurve) -> float | None:
    """η: what all the goods earn over what all the bads cost; None unless both are above zero."""
    peak = curve.perfect_profit
    return peak / (peak - float(curve.profits[0])) if min(curve.gain, curve.loss) > 0 else None


def baselines(curve: ProfitCurve) -> Baselines:
    everyone, best = curve.policy(0).profit_per_applicant, curve.best()
    blind, peak = 0 if everyone >= 0 else len(curve.table), curve.perfect_profit
    usual = min(curve.gain, curve.loss) > 0
    worth = curve.lead(best, blind)
    loosest, tightest = curve.cutoff_range
    return Baselines(
        gain=curve.gain,
        loss=curve.loss,
        break_even_bad_rate=curve.gain / (curve.gain + curve.loss) if usual else None,
        eta=trade_off(curve),
        accept_all_profit=everyone,
        perfect_information_profit=peak,
        no_score=curve.policy(blind),
        best=curve.policy(best),
        score_worth=worth,
        proven=not loosest <= blind <= tightest,
    )
