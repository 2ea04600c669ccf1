"""The score table in bands: bad rates with their intervals, the gains table and a histogram."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats, Ints, ScoreTable, band_starts, merged
from scoreworth.errors import InputError

BANDS = 10
# A band of fewer loans would all but show one loan's cash or rate.
FEWEST_SHOWN = 5


def joined_starts(starts: Ints, loans: ArrayLike, *, smallest: int = FEWEST_SHOWN) -> Ints:
    """The `starts` left when each band with under `smallest` of the `loans` joins the next.

    A small last band joins the one before it.
    """
    before, kept = np.append(0, np.cumsum(loans)), [0]
    for band in range(1, len(starts)):
        if min(before[band] - before[kept[-1]], before[-1] - before[band]) >= smallest:
            kept.append(band)
    return starts[kept]


def bad_rates(table: ScoreTable) -> Floats:
    """The bad rate at each score."""
    return table.bads / (table.goods + table.bads)


def log_odds(table: ScoreTable) -> Floats:
    """The log of goods to bads at each score; NaN where there are no goods or no bads."""
    mixed = (table.goods > 0) & (table.bads > 0)
    return np.log(np.divide(table.goods, table.bads, out=np.full(len(table), np.nan), where=mixed))


def band_means(table: ScoreTable, values: Floats, starts: Ints) -> Floats:
    """The weighted mean in each band of something known at each score."""
    weights = table.goods + table.bads
    return np.add.reduceat(weights * values, starts) / np.add.reduceat(weights, starts)


def quantiles(table: ScoreTable, shares: list[float]) -> Floats:
    """The scores at which these shares of the loans are reached, counting from the riskiest."""
    return table.scores[np.searchsorted(1 - table.approval_rates[1:], shares)]


def effective_loans(table: ScoreTable) -> Floats:
    """How many unweighted loans would measure each score's bad rate as precisely.

    A weighted bad rate p has variance p(1 − p)[(1 − p)b + p·g]/W, where W is the total weight and
    b and g are the typical weights of a bad and of a good. One effective count for goods and bads
    together would be far too small when all the bads were kept and the goods were thinned.

    Examples
    --------
    >>> effective_loans(ScoreTable.from_counts([1, 2], [5, 9], [5, 1], higher_is="safer"))
    array([10., 10.])
    """
    good = table.good_squares / np.where(table.goods > 0, table.goods, np.nan)
    bad = table.bad_squares / np.where(table.bads > 0, table.bads, np.nan)
    # Where one outcome was not seen, its weight is taken to be in the usual ratio to the other's.
    ratio = table.odds * table.bad_squares.sum() / table.good_squares.sum()
    good, bad = np.where(good > 0, good, bad / ratio), np.where(bad > 0, bad, good * ratio)
    return (table.goods + table.bads) / (bad + bad_rates(table) * (good - bad))


def jeffreys_shapes(table: ScoreTable) -> tuple[Floats, Floats]:
    """The beta distribution of each score's true bad rate: bads and goods, each plus a half."""
    loans, rates = effective_loans(table), bad_rates(table)
    return loans * rates + 0.5, loans * (1 - rates) + 0.5


def bad_rate_intervals(table: ScoreTable) -> tuple[Floats, Floats]:
    """Jeffreys' 95% interval at each score, stretched to 0 or 1 where that is the rate seen."""
    low, high = (betaincinv(*jeffreys_shapes(table), tail) for tail in TAILS)
    return np.where(table.bads > 0, low, 0.0), np.where(table.goods > 0, high, 1.0)


def gains_table(table: ScoreTable, bands: int = BANDS, *, smallest: int = 0) -> pd.DataFrame:
    """Up to `bands` bands of about equal weight, riskiest first. Tied scores are never split.

    A band of under `smallest` loans joins a neighbour.

    Returns
    -------
    DataFrame
        ``start`` and ``stop`` slice the table's scores. ``loans`` and ``bads`` are unweighted,
        and the rest weighted: ``mean_score``; ``bad_rate``, with ``low`` and ``high`` for its
        interval; ``lift``, the bad rate over the whole table's; ``log_odds`` and its part
        ``information``; and the shares ``loans_rejected``, ``goods_rejected`` and
        ``bads_rejected`` in this band and the riskier ones.
    """
    if bands < 1:
        raise InputError(f"bands must be 1 or more, not {bands}.")
    # A score that fills two bands starts its own, or it would swallow the riskier scores before it.
    starts = band_starts(
        table, bands, np.flatnonzero(-np.diff(table.approval_rates) > 2 / bands).tolist()
    )
    counts = np.add.reduceat(table.good_counts + table.bad_counts, starts)
    starts = joined_starts(starts, counts, smallest=smallest)
    banded = merged(table, starts)
    low, high = bad_rate_intervals(banded)
    return pd.DataFrame(
        {
            "start": starts,
            "stop": np.append(starts[1:], len(table)),
            "loans": banded.good_counts + banded.bad_counts,
            "bads": banded.bad_counts,
            "mean_score": band_means(table, table.scores, starts),
            "bad_rate": bad_rates(banded),
            "low": low,
            "high": high,
            "lift": bad_rates(banded) / table.bad_rate,
            "log_odds": log_odds(banded),
            "information": log_odds(banded) - math.log(table.odds),
            "loans_rejected": 1 - banded.approval_rates[1:],
            "goods_rejected": 1 - banded.goods_accepted[1:],
            "bads_rejected": 1 - banded.bads_accepted[1:],
        }
    )


def histogram(table: ScoreTable, *, smallest: int = 0) -> tuple[Floats, Floats, Floats]:
    """The centres of bins of equal width, and the shares of all goods and of all bads in each.

    The outermost bins also hold the tails, so that one wild score cannot flatten the rest.
    Neighbouring bins are pooled until they hold `smallest` loans, and share those equally.
    """
    ends = quantiles(table, [0.001, 0.999])
    if table.labels is not None or ends[0] == ends[1]:
        ends = table.scores[[0, -1]]
    low, high = np.sort(ends)
    step = width = 1.0
    if table.labels is None and high > low:
        fewer = min(table.good_counts.sum(), table.bad_counts.sum())
        # Bins a whole number of steps wide hold equally many possible scores, so show no comb.
        step = float(np.median(np.abs(np.diff(table.scores))))
        width = step * math.ceil((high - low) / step / np.clip(2 * math.sqrt(fewer), 8, 40))
    places = ((np.clip(table.scores, low, high) - low + step / 2) / width).astype(np.intp)
    counts = np.bincount(places, table.good_counts + table.bad_counts)
    starts = joined_starts(np.arange(len(counts)), counts, smallest=smallest)
    spans = np.diff(starts, append=len(counts))
    goods, bads = (
        np.repeat(np.add.reduceat(np.bincount(places, weights), starts) / spans, spans)
        for weights in (table.goods, table.bads)
    )
    centres = low + (width - step) / 2 + width * np.arange(len(goods))
    return centres, goods / goods.sum(), bads / bads.sum()
