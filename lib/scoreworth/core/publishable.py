"""Cut-offs that may be published side by side."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats, Ints, ScoreTable, pooled_starts


def publishable(
    table: ScoreTable,
    cutoffs: ArrayLike,
    smallest: int,
    *,
    keep: Sequence[int] = (),
    counts: Floats | None = None,
) -> Ints:
    """Each cut-off, or else the nearest published one if they enclose under `smallest` loans.

    Published already are the points of `drawable`, those in `keep` and the earlier `cutoffs`.
    `counts` are the loans at each score, and the table's own if left out.

    Examples
    --------
    >>> table = ScoreTable.from_arrays(range(100), [1, 0] * 50, higher_is="safer")
    >>> publishable(table, [12, 23, 98], 10, keep=[23]).tolist()
    [10, 23, 100]
    """
    counts = table.good_counts + table.bad_counts if counts is None else counts
    before, found = np.append(0, np.cumsum(counts)), list[int]()
    grid = [*keep, *pooled_starts(table, keep, 120, smallest, counts), len(table)]
    for cutoff in np.asarray(cutoffs):
        published = [*grid, *found]
        between = np.abs(before[published] - before[cutoff])
        found.append(published[between.argmin()] if 0 < between.min() < smallest else cutoff)
    return np.array(found, np.intp)


def publishable_starts(
    table: ScoreTable,
    starts: Ints,
    smallest: int,
    *,
    keep: Sequence[int] = (),
    counts: Floats | None = None,
) -> Ints:
    """The same for the `starts` of bands, less any band that this leaves empty."""
    moved = publishable(table, starts, smallest, keep=keep, counts=counts)
    return np.setdiff1d(moved, [len(table)])
