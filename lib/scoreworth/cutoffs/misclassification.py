"""Lending as classification: four outcomes, what each costs, and rules that ignore those costs."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from scoreworth.core.curve import SLACK, ProfitCurve
from scoreworth.core.cutoff import Policy, best_cutoff, perfect_profit, policy, policy_at, profits
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.resampling import interval
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.cutoffs.grid import Grid, best_among
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Payoffs:
    """The costs of two mistakes and the benefits of two right decisions, for each unit lent.

    Attributes
    ----------
    bad_accepted, good_rejected
        Costs: Oliver's c1 and c2, Stein's c(FN) and c(FP).
    good_accepted, bad_rejected
        Benefits: Stein's b(TN) and b(TP). Oliver's model has none.
    """

    bad_accepted: float
    good_rejected: float = 0.0
    good_accepted: float = 0.0
    bad_rejected: float = 0.0

    def __post_init__(self) -> None:
        for name, amount in asdict(self).items():
            if not 0 <= amount < math.inf:
                raise InputError(f"{name} is {amount:g}; give costs and benefits as 0 or more.")

    @property
    def economics(self) -> Economics:
        """The gain and loss that rank every cut-off as these payoffs do (Stein 2005, eq. 3)."""
        return Economics(
            gain=self.good_accepted + self.good_rejected, loss=self.bad_accepted + self.bad_rejected
        )


def confusion(table: ScoreTable) -> pd.DataFrame:
    """The four outcomes as shares of all applicants, with a row for each policy.

    Examples
    --------
    >>> confusion(ScoreTable.from_counts([1, 2], [10, 75], [10, 5])).round(2).loc[1].to_dict()
    {'bad_accepted': 0.05, 'good_rejected': 0.1, 'good_accepted': 0.75, 'bad_rejected': 0.1}
    """
    good, bad = 1 - table.bad_rate, table.bad_rate
    return pd.DataFrame(
        {
            "bad_accepted": bad * table.bads_accepted,
            "good_rejected": good * (1 - table.goods_accepted),
            "good_accepted": good * table.goods_accepted,
            "bad_rejected": bad * (1 - table.bads_accepted),
        }
    )


def strategy_costs(table: ScoreTable, payoffs: Payoffs) -> Floats:
    """Expected costs less benefits of every policy (Stein 2005, eq. 1; Oliver 2013, eq. 12)."""
    amounts = confusion(table) * pd.Series(asdict(payoffs))
    costs = amounts.bad_accepted + amounts.good_rejected
    return np.asarray(costs - amounts.good_accepted - amounts.bad_rejected)


def relative_costs(table: ScoreTable, economics: Economics) -> Floats:
    """The cost of every policy's mistakes over that of rejecting everyone (Oliver 2013, eq. 13)."""
    return 1 - profits(table, economics) / perfect_profit(table, economics)


def mistake_cost(table: ScoreTable, economics: Economics, chosen: Policy, *, seed: int) -> Estimate:
    """What a policy earns less than perfect information. The interval holds its cut-off fixed."""

    def cost(sample: ScoreTable) -> float:
        earned = policy_at(sample, economics, chosen.cutoff).profit_per_applicant
        return perfect_profit(sample, economics) - earned

    return Estimate(cost(table), *interval(table, cost, seed=seed, keep=[chosen.index]))


def revenue_floor(curve: ProfitCurve, index: int) -> float | None:
    """The gain on each good at which policy `index` earns nothing; None if it accepts no good.

    This is Stein's (2005) eq. 4 with no cost for a rejected good, as in his Appendix A. It
    breaks even on average, and does not make the policy the best one.
    """
    to_goods = (curve.sums.lent - curve.sums.lent_to_bads)[index:].sum()
    return float(-curve.sums.earned_by_bads[index:].sum() / to_goods) if to_goods > 0 else None


def best_within(curve: ProfitCurve, *, max_volume: float, grid: Grid | None = None) -> Policy:
    """The most profitable whole-score cut-off that approves at most `max_volume`."""
    if not 0 <= max_volume <= 1:
        raise InputError(f"max_volume is {max_volume:g}; it is a share, from 0 to 1 (100%).")
    return curve.policy(best_among(curve, curve.approval_rates <= max_volume + SLACK, grid))


def rules_of_thumb(
    table: ScoreTable, economics: Economics, *, is_probability: bool = False
) -> dict[str, Policy]:
    """The policies that "accuracy", "ks" and "probability_half" choose, valued at `economics`.

    With `is_probability` the score is taken at face value. Otherwise it is calibrated by isotonic
    regression, and a probability of 0.5 is then the most accurate cut-off.
    """
    if is_probability and (table.labels or table.scores.min() < 0 or table.scores.max() > 1):
        raise InputError("is_probability needs a score that runs from 0 to 1.")
    # Accuracy prices both mistakes alike. KS prices all the goods and all the bads alike.
    accuracy = best_cutoff(table, Economics(gain=1, loss=1)).index
    widest = best_cutoff(table, Economics(gain=1, loss=table.odds)).index
    half = table.index(0.5) if is_probability else accuracy
    chosen = {"accuracy": accuracy, "ks": widest, "probability_half": half}
    return {name: policy(table, economics, index) for name, index in chosen.items()}


def shortfalls(
    table: ScoreTable, economics: Economics, rivals: dict[str, Policy], *, seed: int
) -> pd.DataFrame:
    """What each rival earns less than the best cut-off, as columns ``lost``, ``low``, ``high``.

    The 95% interval holds both cut-offs fixed, so it ignores the luck in finding the best one.
    """
    policies = [best_cutoff(table, economics), *rivals.values()]

    def lost(sample: ScoreTable) -> Floats:
        earned = [policy_at(sample, economics, one.cutoff).profit_per_applicant for one in policies]
        return earned[0] - np.array(earned[1:])

    low, high = interval(table, lost, seed=seed, keep=[one.index for one in policies])
    return pd.DataFrame({"lost": lost(table), "low": low, "high": high}, index=list(rivals))
