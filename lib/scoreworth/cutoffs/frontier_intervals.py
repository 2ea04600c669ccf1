"""How sure the cost and the shadow price of a floor on volume are."""

import math

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Interval
from scoreworth.core.resampling import BANDS, TAILS, interval
from scoreworth.core.table import ScoreTable, thinned
from scoreworth.cutoffs.frontier import best_at_volume, volume_floor


def floor_intervals(
    table: ScoreTable, economics: Economics, *, min_volume: float, seed: int
) -> dict[str, Interval]:
    """95% intervals for a floor's profit, cost and shadow prices. Each draw chooses anew."""

    def figures(drawn: ScoreTable) -> list[float]:
        floor = volume_floor(drawn, economics, min_volume=min_volume)
        return [floor.policy.profit_per_applicant, floor.cost, floor.shadow_price_profit]

    keep = [best_at_volume(table, economics, min_volume=v).index for v in (0, min_volume)]
    seen, (low, high) = figures(table), interval(table, figures, seed=seed, keep=keep)
    # The cost is measured from a peak chosen with hindsight, so it errs high, and each draw errs
    # higher still. Reflecting the upper end about the estimate allows for that.
    low[1] = min(low[1], 2 * seen[1] - high[1])
    # `interval` pools the scores, then shifts its ends back to the unpooled estimate. Near the end
    # of the hull that estimate can rest on one loan, so the price keeps the unshifted ends too.
    shift = seen[2] - figures(thinned(table, keep, BANDS))[2]
    low[2], high[2] = low[2] - max(shift, 0), high[2] - min(shift, 0)
    if math.isclose(seen[2], -economics.loss):
        loans = volume_floor(table, economics, min_volume=min_volume).price_loans
        high[2] = max(high[2], _best_case(table, economics, loans))
    low = np.clip(low, [-np.inf, 0, -economics.loss], seen)
    high = np.clip(high, seen, [np.inf, np.inf, 0])
    profit, cost, price = zip(low.tolist(), high.tolist(), strict=True)
    return {
        "profit_per_applicant": profit,
        "cost": cost,
        "shadow_price_profit": price,
        "shadow_price_roe": (price[0] / economics.equity, price[1] / economics.equity),
    }


def _best_case(table: ScoreTable, economics: Economics, loans: int) -> float:
    """The most that a unit lent could earn where all of `loans` went bad.

    Resampling cannot find a good where none was seen, so this is the exact binomial limit.
    """
    share = TAILS[0] ** (1 / max(loans, 1))
    goods = (1 - share) * table.goods.sum() / table.good_counts.sum()
    bads = share * table.bads.sum() / table.bad_counts.sum()
    return float((economics.gain * goods - economics.loss * bads) / (goods + bads))
