"""Turning a score into odds: a fitted straight line, or the best monotone steps."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, ndtri

from scoreworth.core.discrimination import hull_starts
from scoreworth.core.estimate import Interval
from scoreworth.core.gains import bad_rates, band_means
from scoreworth.core.logistic import information, newton_logistic
from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats, ScoreTable, band_starts, merged
from scoreworth.errors import InputError

# More scores than this are pooled, each band at its mean score, before the line is fitted.
_BANDS = 20_000


@dataclass(frozen=True, kw_only=True)
class FittedOdds:
    """The line ln(goods / bads) = intercept + slope × score, with 95% intervals.

    The score is in its own units, so the slope is negative where higher is riskier.
    """

    intercept: float
    slope: float
    intercept_interval: Interval
    slope_interval: Interval

    def log_odds(self, scores: ArrayLike) -> Floats:
        return self.intercept + self.slope * np.asarray(scores, dtype=float)

    def bad_rates(self, scores: ArrayLike) -> Floats:
        return expit(-self.log_odds(scores))

    @property
    def doubling(self) -> tuple[float, float, float] | None:
        """The change of score that doubles the odds, and its interval; None if it may be flat."""
        low, high = self.slope_interval
        if low <= 0 <= high:
            return None
        slopes = np.abs([self.slope, low, high])
        return math.log(2) / slopes[0], math.log(2) / slopes.max(), math.log(2) / slopes.min()


def as_log_odds(table: ScoreTable) -> ScoreTable:
    """A probability score's table, with each score replaced by the log odds that it states.

    The probability is that of a bad if higher is riskier, and of a good if higher is safer. An
    exact 0 or 1 is taken for rounding, and put two doublings of the odds beyond the nearest score:
    about the middle of the values that would round to it.

    Examples
    --------
    >>> table = ScoreTable.from_counts([0, 0.2, 0.5], [9, 8, 5], [0, 2, 5], higher_is="riskier")
    >>> np.exp(as_log_odds(table).scores).round(6)
    array([ 1.,  4., 16.])
    """
    stated = logit(table.scores) * (1 if table.higher_is == "safer" else -1)
    finite = stated[np.isfinite(stated)]
    if table.labels is not None or np.isnan(stated).any() or not finite.size:
        raise InputError("A probability score must lie from 0 to 1, and not only at those ends.")
    scores = np.clip(stated, finite[0] - math.log(4), finite[-1] + math.log(4))
    return replace(table, scores=scores, higher_is="safer")


def isotonic_bad_rates(table: ScoreTable) -> Floats:
    """The bad rate at each score that fits best without ever rising as the score gets safer.

    Examples
    --------
    >>> isotonic_bad_rates(ScoreTable.from_arrays([1, 2, 3, 4], [1, 0, 1, 0], higher_is="safer"))
    array([1. , 0.5, 0.5, 0. ])
    """
    starts = hull_starts(table)
    return np.repeat(bad_rates(merged(table, starts)), np.diff(starts, append=len(table)))


def fit_odds(table: ScoreTable) -> FittedOdds | None:
    """Logistic regression of the outcome on the score. Grades count as equal steps.

    None when goods and bads overlap at no more than one score: a steeper line then always fits
    better. The intervals use the sandwich variance, which allows for weights and for a true
    curve that is not straight.
    """
    starts = band_starts(table, _BANDS)
    pooled, scores = merged(table, starts), band_means(table, table.scores, starts)
    good, bad = np.flatnonzero(pooled.goods), np.flatnonzero(pooled.bads)
    if bad[-1] <= good[0] or good[-1] <= bad[0]:
        return None
    # On this scale the curvature is near 1, whatever the units, the weights and the bad rate.
    total = pooled.bads.sum() * (1 - table.bad_rate)
    goods, bads = pooled.goods / total, pooled.bads / total
    centre = np.average(scores, weights=goods + bads)
    spread = math.sqrt(np.average((scores - centre) ** 2, weights=goods + bads))
    design = np.column_stack([np.ones_like(scores), (scores - centre) / spread])
    line = newton_logistic(design, goods, bads, start=[math.log(table.odds), 0])
    in_units = np.array([[1, -centre / spread], [0, 1 / spread]])
    bread = in_units @ np.linalg.inv(
        information(design, goods + bads, expit(design @ line)) * total
    )
    errors = np.sqrt(_variance(pooled, design @ bread.T, design @ line))
    estimates = in_units @ line
    ends = (estimates[:, None] + errors[:, None] * ndtri(TAILS)).tolist()
    return FittedOdds(
        intercept=float(estimates[0]),
        slope=float(estimates[1]),
        intercept_interval=tuple(ends[0]),
        slope_interval=tuple(ends[1]),
    )


def _variance(table: ScoreTable, leverage: Floats, fitted: Floats) -> Floats:
    """The variance of each coefficient: the sum of every loan's squared pull on it."""
    variance = np.zeros(2)
    for weights, squares, residuals in (
        (table.goods, table.good_squares, expit(-fitted)),
        (table.bads, table.bad_squares, -expit(fitted)),
    ):
        pulls = leverage * residuals[:, None]
        if table.bad_rate_known:
            # The totals of goods and of bads are fixed, so only their spread over scores varies.
            pulls = pulls - np.average(pulls, axis=0, weights=weights)
        variance += squares @ pulls**2
    return variance
