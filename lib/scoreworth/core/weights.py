"""Ratios and ranks of summed weights."""

import numpy as np

from scoreworth.core.table import Floats


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """`top` over `bottom`, and `otherwise` wherever `bottom` is not above 0."""
    return np.divide(top, bottom, out=np.full_like(top, otherwise), where=bottom > 0)


def counted_quantile(values: Floats, count: Floats, levels: Floats | float) -> Floats:
    """The quantiles of `values`, with each repeated `count` times, rounded up."""
    if count.max() <= 1:
        return np.asarray(np.quantile(values, levels))
    order = np.argsort(values)
    ends = np.cumsum(np.ceil(count[order]))
    place = np.asarray(levels) * (ends[-1] - 1)
    low, high = (
        values[order[np.searchsorted(ends, f(place), "right")]] for f in (np.floor, np.ceil)
    )
    return np.asarray(low + (high - low) * (place % 1))


def middle_ranks(amounts: Floats) -> Floats:
    """The share of the total that lies below the middle of each entry."""
    return (np.cumsum(amounts) - amounts / 2) / amounts.sum()


def weighted_ranks(values: Floats, weight: Floats) -> Floats:
    """The share of the weight below each value, with half of the weight at it."""
    _, place = np.unique(values, return_inverse=True)
    return middle_ranks(np.bincount(place, weight).astype(float))[place]
