"""Profit as a share of what perfect information earns, over all terms of business at once.

Thomas, Edelman and Crook (2002) call this holistic profit, and Oliver (2013) relative ROE. The
terms enter only as the break-even odds: the goods needed to pay for one bad.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy, best_cutoff, policy
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable, merged, tail_sums
from scoreworth.cutoffs.grid import Grid
from scoreworth.errors import InputError


def holistic_profit(
    goods_accepted: ArrayLike,
    bads_accepted: ArrayLike,
    *,
    break_even_odds: ArrayLike,
    population_odds: float,
) -> Floats:
    """The share of the peak that a policy earns (Thomas et al. 2002, eqs. 14.11 and 14.12).

    Examples
    --------
    >>> float(holistic_profit(0.75, 0.25, break_even_odds=8, population_odds=8))
    0.5
    """
    ratio = _odds(break_even_odds, "break_even_odds") / _odds(population_odds, "population_odds")
    return np.asarray(np.asarray(goods_accepted, float) - ratio * np.asarray(bads_accepted, float))


def profit_scan(table: ScoreTable, break_even_odds: ArrayLike) -> Floats:
    """The share of the peak that the best cut-off earns at each odds (Oliver 2013, eq. 11).

    The cut-off is found from the goods and bads, so the score need not be calibrated.
    """
    corners = hull(table)
    return holistic_profit(
        corners.goods_accepted,
        corners.bads_accepted,
        break_even_odds=np.asarray(break_even_odds, float)[..., None],
        population_odds=table.odds,
    ).max(axis=-1)


def money_table(grid: Grid) -> ScoreTable | None:
    """A table in which each good weighs what it earns, and each bad what it costs.

    On uniform terms of the curve's `gain` and `loss`, each of its cut-offs earns what it does on
    the curve, so the scan applies to loans of any size and price. The bands are those of the grid,
    pooled where their goods lose money or their bads earn some. None if that is so of them all.
    """
    curve, points = grid.curve, grid.points
    if not min(curve.gain, curve.loss) > 0:
        return None
    lost = -tail_sums(curve.sums.earned_by_bads)[points]
    accepted = np.round([(curve.profits[points] + lost) / curve.gain, lost / curve.loss], 13)
    steady = (accepted == np.minimum.accumulate(accepted.clip(0), axis=1)).all(axis=0)
    goods, bads = -np.diff(accepted[:, steady])
    some = goods + bads > 0
    return replace(
        merged(curve.table, points[steady][:-1][some]), goods=goods[some], bads=bads[some]
    )


def without_score(table: ScoreTable) -> ScoreTable:
    """The same loans in one band, so that a lender must accept everyone or no one."""
    return merged(table, np.zeros(1, dtype=np.intp))


def best_at_odds(table: ScoreTable, economics: Economics, odds: Sequence[float]) -> list[Policy]:
    """The policies that would be best at other break-even odds, with their results on these terms.

    This is what a lender earns who misjudges the odds when it sets the cut-off.
    """
    believed = (replace(economics, loss=each * economics.gain) for each in _odds(odds, "odds"))
    return [policy(table, economics, best_cutoff(table, terms).index) for terms in believed]


@dataclass(frozen=True, kw_only=True)
class Account:
    """A policy's profit per applicant, reached from either side (Thomas et al., 14.4 and 14.5).

    Both ``accept_all + bads_avoided - goods_refused`` and
    ``perfect - bads_booked - goods_refused`` equal the profit.
    """

    accept_all: float
    perfect: float
    bads_avoided: float
    bads_booked: float
    goods_refused: float


def account(curve: ProfitCurve, index: int) -> Account:
    """Where the money goes under a cut-off."""
    sums, everyone = curve.sums, float(curve.profits[0])
    avoided = -float(sums.earned_by_bads[:index].sum())
    return Account(
        accept_all=everyone,
        perfect=curve.perfect_profit,
        bads_avoided=avoided,
        bads_booked=-float(sums.earned_by_bads[index:].sum()),
        goods_refused=float(sums.earned[:index].sum()) + avoided,
    )


def _odds(values: ArrayLike, name: str) -> Floats:
    odds = np.asarray(values, float)
    if not (np.isfinite(odds) & (odds > 0)).all():
        raise InputError(f"{name} must be above 0 and finite: goods for each bad, not log odds.")
    return odds
