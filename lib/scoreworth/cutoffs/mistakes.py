"""What a portfolio's mistakes cost, and what rules of thumb give up, on its profit curve."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from scoreworth.core.curve import SLACK
from scoreworth.core.cutoff import Policy, loosest_best
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import same_policy, tail_sums
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.holistic import account
from scoreworth.cutoffs.limits import Limits, cutoff_totals
from scoreworth.cutoffs.misclassification import best_within, revenue_floor, rules_of_thumb
from scoreworth.portfolio.model import Portfolio, once

# Assumptions: a client's other business for each unit lent, the share of applicants that staff
# can handle, and a target for the bad rate as a share of the book's own.
CLIENT_VALUE, APPROVAL_LIMIT, _TARGET = 0.005, 0.5, 2 / 3


@dataclass(frozen=True, kw_only=True)
class Shortfall:
    """A policy, what it earns less than the advised one, and whether that interval excludes 0."""

    policy: Policy
    profit_lost: Estimate
    beyond_chance: bool


@dataclass(frozen=True, kw_only=True)
class Mistakes:
    """The advised policy's mistakes in money, and other ways to choose a cut-off.

    Attributes
    ----------
    bads_accepted, goods_rejected
        What the first lose and the second would have earned.
    rules
        By ``ks``, ``accuracy``, ``probability_half`` and ``bad_rate``. The last is the loosest
        cut-off whose bad rate is within `bad_rate_target`.
    current
        Today's policy; None if it was not given.
    """

    bads_accepted: float
    goods_rejected: float
    rules: dict[str, Shortfall]
    bad_rate_target: float
    current: Shortfall | None


@dataclass(frozen=True, kw_only=True)
class Variations:
    """Stein's (2005) three variations on the most profitable cut-off.

    Attributes
    ----------
    relationship
        The best policy if each good brings `CLIENT_VALUE` more, and each bad costs that much more.
    staffing, staffing_cost
        The best policy within `APPROVAL_LIMIT`, and the profit that it forgoes.
    revenue_floor, gain
        What the accepted goods must earn, for each unit lent, to pay for the accepted bads, and
        what they do earn. None if no good is accepted.
    """

    relationship: Policy
    staffing: Policy
    staffing_cost: float
    revenue_floor: float | None
    gain: float | None


def mistakes(portfolio: Portfolio, grid: Grid) -> Mistakes:
    """`grid` is on the portfolio's own profit curve."""
    curve, advised, totals = grid.curve, advise(portfolio).policy.index, cutoff_totals(portfolio)
    picks = {
        rule: grid.nearest(same_policy(index, portfolio.table, curve.table))
        for rule, index in rule_indices(portfolio).items()
    }
    target = float(f"{_TARGET * totals.bads[0]:.2g}")
    within = totals.bads <= target * totals.judged + SLACK
    picks["bad_rate"] = grid.nearest(int(within.argmax()), within)

    @cache
    def shortfall(index: int) -> Shortfall:
        lost = Estimate(0.0, 0.0, 0.0) if index == advised else curve.lead(advised, index)
        return Shortfall(policy=curve.policy(index), profit_lost=lost, beyond_chance=lost.sign != 0)

    money, today = account(curve, advised), portfolio.current_cutoff
    return Mistakes(
        bads_accepted=money.bads_booked,
        goods_rejected=money.goods_refused,
        rules={rule: shortfall(index) for rule, index in picks.items()},
        bad_rate_target=target,
        current=None if today is None else shortfall(curve.table.index(today)),
    )


def limits_broken(portfolio: Portfolio, policy: Policy) -> tuple[str, ...]:
    """The portfolio's limits that a cut-off on its profit curve misses."""
    totals = cutoff_totals(portfolio).each(lambda sums: sums[policy.index])
    return Limits.of(portfolio).broken(totals)


@once
def rule_indices(portfolio: Portfolio) -> dict[str, int]:
    """The cut-offs that KS, accuracy and a probability of 0.5 choose on the goods and bads."""
    rules = rules_of_thumb(
        portfolio.table, portfolio.economics, is_probability=portfolio.scores[0].is_probability
    )
    return {name: rules[name].index for name in ("ks", "accuracy", "probability_half")}


def variations(grid: Grid) -> Variations:
    curve = grid.curve
    sums, best = curve.sums, curve.best()
    with_clients = curve.profits + CLIENT_VALUE * tail_sums(sums.lent - 2 * sums.lent_to_bads)
    clients, floor = grid.nearest(loosest_best(with_clients)), revenue_floor(curve, best)
    staffed = best_within(curve, max_volume=APPROVAL_LIMIT, grid=grid)
    to_goods, earned = tail_sums(sums.lent - sums.lent_to_bads), with_clients[clients]
    peak = curve.perfect_profit + CLIENT_VALUE * to_goods[0]
    return Variations(
        relationship=replace(
            curve.policy(clients),
            profit_per_applicant=float(earned),
            relative_roe=float(earned / peak) if peak > 0 else np.nan,
            roe=curve._economics.roe(float(earned)),
        ),
        staffing=staffed,
        staffing_cost=float(curve.profits[best] - curve.profits[staffed.index]),
        revenue_floor=floor,
        gain=None if floor is None else float(floor + curve.profits[best] / to_goods[best]),
    )
