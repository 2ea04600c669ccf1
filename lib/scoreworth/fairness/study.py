"""Who bears the advised cut-off's mistakes on a portfolio, and what each group earns."""

from dataclasses import dataclass

import pandas as pd

from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.resampling import interval
from scoreworth.core.table import ScoreTable, same_policy
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.grid import Grid, grid_of
from scoreworth.fairness.measures import (
    GroupGaps,
    equal_opportunity,
    goods_rejected,
    meanings,
    sparing,
)
from scoreworth.fairness.segments import FEWEST_LOANS, dividing_policy, group_tables
from scoreworth.portfolio.model import Portfolio


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """The two tests on the larger groups. `policy` is the advice, if that divides the loans."""

    tables: dict[str, ScoreTable]
    policy: Policy
    equal_opportunity: GroupGaps
    meaning: GroupGaps


@dataclass(frozen=True, kw_only=True, eq=False)
class Fairness:
    """The share of goods that the advice turns away, and how that falls on groups.

    `looser` has a row for each cut-off that spares some of them: its ``index``, ``goods_rejected``
    and ``bads_rejected``, and the profit ``forgone`` as an `Estimate`.
    """

    goods_rejected: Estimate
    looser: pd.DataFrame
    comparison: Comparison | Unavailable


def fairness(portfolio: Portfolio) -> Fairness:
    table, advice = portfolio.table, advise(portfolio)
    chosen, grid = advice.policy, grid_of(portfolio, advice.curve)

    def refused(drawn: ScoreTable) -> float:
        return goods_rejected(drawn, chosen.cutoff)

    low, high = interval(table, refused, seed=portfolio.seed, keep=[table.index(chosen.cutoff)])
    return Fairness(
        goods_rejected=Estimate(refused(table), float(low), float(high)),
        looser=_looser(table, chosen, grid),
        comparison=_comparison(portfolio, grid),
    )


def _looser(table: ScoreTable, advised: Policy, grid: Grid) -> pd.DataFrame:
    curve, chosen = grid.curve, table.index(advised.cutoff)
    spared = (sparing(table, chosen, share) for share in (0.25, 0.5))
    wanted = (same_policy(index, table, curve.table) for index in (*spared, 0))
    places = {same_policy(index, curve.table, table): index for index in map(grid.nearest, wanted)}
    kept = [place for place in places if table.goods_accepted[place] > table.goods_accepted[chosen]]
    return pd.DataFrame(
        {
            "index": kept,
            "goods_rejected": 1 - table.goods_accepted[kept],
            "bads_rejected": 1 - table.bads_accepted[kept],
            "forgone": [curve.lead(advised.index, places[place]) for place in kept],
        }
    )


def _comparison(portfolio: Portfolio, grid: Grid) -> Comparison | Unavailable:
    if "segment" not in portfolio.loans:
        return Unavailable("", "segment")
    tables, advice = group_tables(portfolio), advise(portfolio)
    if len(tables) < 2:
        fewest = max(FEWEST_LOANS, portfolio.smallest_group)
        return Unavailable(
            f"The tests need two groups of {fewest} loans or more, each with goods and bads."
        )
    table = portfolio.table
    dividing = dividing_policy(table, table.index(advice.policy.cutoff))
    policy = grid.curve.policy(grid.nearest(same_policy(dividing, table, grid.curve.table)))
    return Comparison(
        tables=tables,
        policy=policy,
        equal_opportunity=equal_opportunity(tables, policy.cutoff),
        meaning=meanings(tables, portfolio.table),
    )
