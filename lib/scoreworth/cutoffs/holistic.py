"""Profit as a share of what perfect information earns, over all terms of business at once.

Thomas, Edelman and Crook (2002) call this holistic profit, and Oliver (2013) relative ROE. The
terms enter only as the break-even odds: the goods needed to pay for one bad.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.cutoff import Policy, best_cutoff, perfect_profit, policy
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable, merged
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


def account(table: ScoreTable, economics: Economics, index: int) -> Account:
    """Where the money goes under the policy that accepts ``table.scores[index:]``."""
    peak, all_bads = perfect_profit(table, economics), economics.loss * table.bad_rate
    booked = all_bads * float(table.bads_accepted[index])
    return Account(
        accept_all=peak - all_bads,
        perfect=peak,
        bads_avoided=all_bads - booked,
        bads_booked=booked,
        goods_refused=peak * float(1 - table.goods_accepted[index]),
    )


def _odds(values: ArrayLike, name: str) -> Floats:
    odds = np.asarray(values, float)
    if not (np.isfinite(odds) & (odds > 0)).all():
        raise InputError(f"{name} must be above 0 and finite: goods for each bad, not log odds.")
    return odds
