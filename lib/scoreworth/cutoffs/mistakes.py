"""What a portfolio's mistakes cost, and what rules of thumb give up, on its profit curve."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.curve import SLACK, ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import same_policy, tail_sums
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.misclassification import (
    best_within,
    loosest_best,
    revenue_floor,
    rules_of_thumb,
)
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


def mistakes(portfolio: Portfolio) -> Mistakes:
    advice, table = advise(portfolio), portfolio.table
    curve, advised = advice.curve, advice.policy.index
    picks = {
        rule: same_policy(i, table, curve.table) for rule, i in rule_indices(portfolio).items()
    }
    if portfolio.options.outcome_months is None:
        counted, bads, loans = curve.table, tail_sums(curve.sums.defaults), curve.approval_rates
    else:
        counted, bads, loans = table, table.bad_rate * table.bads_accepted, table.approval_rates
    target = float(f"{_TARGET * bads[0]:.2g}")
    picks["bad_rate"] = same_policy(
        int(np.argmax(bads <= target * loans + SLACK)), counted, curve.table
    )
    picks = publishable(curve, advised, picks, portfolio.smallest_group)
    today = (
        [] if portfolio.current_cutoff is None else [curve.table.index(portfolio.current_cutoff)]
    )
    found = {index: _shortfall(curve, advised, index) for index in {*picks.values(), *today}}
    by_bads = curve.sums.earned_by_bads
    return Mistakes(
        bads_accepted=float(-by_bads[advised:].sum()),
        goods_rejected=float((curve.sums.earned - by_bads)[:advised].sum()),
        rules={name: found[index] for name, index in picks.items()},
        bad_rate_target=target,
        current=found[today[0]] if today else None,
    )


@once
def rule_indices(portfolio: Portfolio) -> dict[str, int]:
    """The cut-offs that KS, accuracy and a probability of 0.5 choose on the goods and bads."""
    is_probability = portfolio.scores[0].kind == "probability"
    rules = rules_of_thumb(portfolio.table, portfolio.economics, is_probability=is_probability)
    return {name: rules[name].index for name in ("ks", "accuracy", "probability_half")}


def publishable(
    curve: ProfitCurve, exact: int, picks: dict[str, int], smallest: int
) -> dict[str, int]:
    """`picks`, each moved onto any other cut-off that is fewer than `smallest` loans away.

    The difference between the two would show what those few loans earned.
    """
    edges = curve.drawable([exact, *picks.values()], bands=1, smallest=smallest)
    loans = tail_sums(curve.sums.counts)
    return {
        name: index if index in edges else int(edges[np.abs(loans[edges] - loans[index]).argmin()])
        for name, index in picks.items()
    }


def variations(curve: ProfitCurve, smallest: int = 0) -> Variations:
    sums, best = curve.sums, curve.best()
    with_clients = curve.profits + CLIENT_VALUE * tail_sums(sums.lent - 2 * sums.lent_to_bads)
    staffed = best_within(curve, max_volume=APPROVAL_LIMIT).index
    picks = {"staffing": staffed, "relationship": loosest_best(with_clients)}
    picks, floor = publishable(curve, best, picks, smallest), revenue_floor(curve, best)
    to_goods, earned = tail_sums(sums.lent - sums.lent_to_bads), with_clients[picks["relationship"]]
    peak = curve.perfect_profit + CLIENT_VALUE * to_goods[0]
    return Variations(
        relationship=replace(
            curve.policy(picks["relationship"]),
            profit_per_applicant=float(earned),
            relative_roe=float(earned / peak) if peak > 0 else np.nan,
            roe=curve._economics.roe(float(earned)),
        ),
        staffing=curve.policy(picks["staffing"]),
        staffing_cost=float(curve.profits[best] - curve.profits[picks["staffing"]]),
        revenue_floor=floor,
        gain=None if floor is None else float(floor + curve.profits[best] / to_goods[best]),
    )


def _shortfall(curve: ProfitCurve, advised: int, index: int) -> Shortfall:
    lost = Estimate(0.0, 0.0, 0.0) if index == advised else curve.lead(advised, index)
    return Shortfall(policy=curve.policy(index), profit_lost=lost, beyond_chance=lost.sign != 0)
