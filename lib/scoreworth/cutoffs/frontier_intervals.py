"""How sure the cost and the shadow price of a floor on volume are."""

import math

import numpy as np

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Interval
from scoreworth.core.intervals import DRAWS
from scoreworth.core.resampling import BANDS, TAILS, interval
from scoreworth.core.table import Floats, ScoreTable, band_starts, tail_sums, thinned
from scoreworth.cutoffs.frontier import (
    VolumeFloor,
    concave_starts,
    tightest_reaching,
    volume_floors,
)


def floor_intervals(curve: ProfitCurve, floor: VolumeFloor, *, seed: int) -> dict[str, Interval]:
    """95% intervals for a floor's profit, cost and shadow price. Each draw chooses anew."""
    draw = _from_counts if isinstance(curve, UniformCurve) else _from_sums
    seen, (low, high) = _figures(floor), draw(curve, floor, seed)
    # The cost is measured from a peak chosen with hindsight, so it errs high, and each draw errs
    # higher still. Reflecting the upper end about the estimate allows for that.
    low[1] = max(min(low[1], 2 * seen[1] - high[1]), 0)
    high[2] = min(high[2], 0)
    ends = zip(np.minimum(low, seen).tolist(), np.maximum(high, seen).tolist(), strict=True)
    return dict(zip(("profit_per_applicant", "cost", "shadow_price_profit"), ends, strict=True))


def _figures(floor: VolumeFloor) -> list[float]:
    return [floor.policy.profit_per_applicant, floor.cost, floor.shadow_price_profit]


def _from_sums(curve: ProfitCurve, floor: VolumeFloor, seed: int) -> Floats:
    """Each band's profit is taken as normal, with the errors of any forecast on top."""
    tightest = tightest_reaching(curve.approval_rates, floor.min_volume)
    starts = band_starts(curve.table, BANDS, [curve.best(), floor.policy.index, tightest])
    sums, rng = curve.sums.merged(starts), np.random.default_rng(seed)
    draws = sums.earned + np.sqrt(sums.squares) * rng.standard_normal((DRAWS, len(starts)))
    draws += rng.standard_normal((DRAWS, len(sums.shifts))) @ sums.shifts
    last, profits = int(np.searchsorted(starts, tightest)), tail_sums(draws)

    def price(earned: Floats) -> float:
        corners = np.append(concave_starts(sums.loans, earned), len(starts))
        edge = slice(corners[corners <= last][-1], corners[corners > last][0])
        return min(float(earned[edge].sum() / sums.loans[edge].sum()), 0)

    most = profits[:, : last + 1].max(axis=1)
    prices = list(map(price, draws)) if last < len(starts) else np.zeros(DRAWS)
    return np.quantile([most, profits.max(axis=1) - most, prices], TAILS, axis=1)


def _from_counts(curve: ProfitCurve, floor: VolumeFloor, seed: int) -> Floats:
    """The goods and bads at each score are resampled."""
    table, economics, price = curve.table, curve._economics, floor.shadow_price_profit

    def figures(drawn: ScoreTable) -> list[float]:
        return _figures(volume_floors(UniformCurve(drawn, economics), [floor.min_volume])[0])

    keep = [curve.best(), floor.policy.index]
    low, high = ends = interval(table, figures, seed=seed, keep=keep)
    # `interval` pools the scores, then shifts its ends back to the unpooled estimate. Near the end
    # of the hull that estimate can rest on one loan, so the price keeps the unshifted ends too.
    shift = figures(table)[2] - figures(thinned(table, keep, BANDS))[2]
    low[2], high[2] = max(low[2] - max(shift, 0), -economics.loss), high[2] - min(shift, 0)
    if math.isclose(price, -economics.loss):
        high[2] = max(high[2], _best_case(table, economics, floor.price_loans))
    return ends


def _best_case(table: ScoreTable, economics: Economics, loans: int) -> float:
    """The most that a unit lent could earn where all of `loans` went bad.

    Resampling cannot find a good where none was seen, so this is the exact binomial limit.
    """
    share = TAILS[0] ** (1 / max(loans, 1))
    goods = (1 - share) * table.goods.sum() / table.good_counts.sum()
    bads = share * table.bads.sum() / table.bad_counts.sum()
    return float((economics.gain * goods - economics.loss * bads) / (goods + bads))
