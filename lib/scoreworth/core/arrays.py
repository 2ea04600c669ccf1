"""Checking the arrays that a score table is made from, and counting loans by score."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scoreworth.errors import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# Work on this many loans at a time stays in the processor's cache.
_CHUNK = 2**16


def vector(values: ArrayLike, name: str, size: int | None = None) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers; load_portfolio reads text.") from error
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} must be a flat list of one or more values.")
    if size is not None and len(array) != size:
        raise InputError(f"{name} has {len(array):,} values but score has {size:,}.")
    if not np.isfinite(array).all():
        count = np.count_nonzero(~np.isfinite(array))
        raise InputError(f"{name} has {count:,} missing or infinite values. Leave those rows out.")
    return array


def amounts(values: ArrayLike, name: str, size: int) -> Floats:
    array = vector(values, name, size)
    if (array < 0).any():
        raise InputError(f"{name} cannot be negative, but holds {array.min():g}.")
    return array


def bad_flags(is_bad: ArrayLike, size: int) -> Flags:
    flags = np.asarray(is_bad)
    if flags.dtype.kind not in "biu" or flags.shape != (size,):
        flags = vector(is_bad, "is_bad", size)
    if flags.dtype == bool:
        return flags
    bad = flags == 1
    if np.count_nonzero(bad) != np.count_nonzero(flags):
        raise InputError("is_bad must be 1 or True for a bad loan, and 0 or False for a good one.")
    return bad


def counts_by_score(values: Floats, bad: Flags) -> tuple[Floats, Floats, Floats]:
    """The distinct scores in rising order, and the goods and bads at each."""
    return _by_points(values, bad) or _by_sorting(values, bad)


def _by_points(values: Floats, bad: Flags) -> tuple[Floats, Floats, Floats] | None:
    """Whole points from 0 to 9,999 need no sorting. None for any other scores."""
    points = 10_000
    counts = np.zeros(2 * points, np.int64)
    for start in range(0, len(values), _CHUNK):
        part = values[start : start + _CHUNK]
        if (
            part.min() < 0
            or part.max() >= points
            or ((cells := part.astype(np.intp)) != part).any()
        ):
            return None
        cells <<= 1
        cells += bad[start : start + _CHUNK]
        counts += np.bincount(cells, minlength=2 * points)
    goods, bads = counts.reshape(points, 2).T.astype(float)
    scores = np.flatnonzero(goods + bads)
    return scores.astype(float), goods[scores], bads[scores]


def _by_sorting(values: Floats, bad: Flags) -> tuple[Floats, Floats, Floats]:
    # Two plain sorts are several times faster than one argsort.
    scores, goods = _runs(np.sort(values))
    bad_scores, bad_counts = _runs(np.sort(np.compress(bad, values)))
    places, bads = np.searchsorted(scores, bad_scores), np.zeros(len(scores))
    bads[places] = bad_counts
    goods[places] -= bad_counts
    return scores, goods, bads


def _runs(ordered: Floats) -> tuple[Floats, Floats]:
    """The distinct values of a sorted array, and how often each comes."""
    edges = np.ones(len(ordered) + 1, bool)
    np.not_equal(ordered[1:], ordered[:-1], out=edges[1:-1])
    if edges.all():
        return ordered, np.ones(len(ordered))
    starts = np.flatnonzero(edges)
    return ordered[starts[:-1]], np.subtract(starts[1:], starts[:-1], dtype=float)
