"""Cutting a predictor into attributes, and spotting one that gives the outcome away."""

import numpy as np

from scoreworth.core.table import Floats, Ints
from scoreworth.core.weights import middle_ranks

# No attribute of a number or a label is made for less than this share of the loans.
SMALLEST = 0.02
# Thresholds of `leak`. They are judgements, set well beyond what one honest predictor reaches.
LEAK_AUC = 0.95
LEAK_BAD_RATE = 0.98
LEAK_LOANS = 30


def bin_edges(values: Floats, weight: Floats, bins: int, smallest: float = SMALLEST) -> Floats:
    """The lowest value of every bin but the first, for up to `bins` bins of about equal weight.

    Ties are never split: after a heavy value, the bins that remain share what is left.
    Outcomes play no part, so the bins can be drawn before loans are held out.

    Examples
    --------
    >>> bin_edges(np.array([0, 0, 0, 0, 0, 0, 1, 2, 3, 4.0]), np.ones(10), 3)
    array([1., 3.])
    """
    distinct, places = np.unique(values, return_inverse=True)
    below = np.concatenate(([0.0], np.cumsum(np.bincount(places, weight, len(distinct)))))
    total, start, starts = below[-1], 0, []
    for remaining in range(bins, 1, -1):
        floor = smallest * total
        allowed = np.flatnonzero((below > below[start] + floor) & (below < total - floor))
        if not len(allowed):
            break
        target = below[start] + (total - below[start]) / remaining
        start = int(allowed[np.abs(below[allowed] - target).argmin()])
        starts.append(start)
    return distinct[starts]


def leak(codes: Ints, bad: Floats, count: Floats, weight: Floats) -> str | None:
    """Why these attributes look like a record of the outcome; None if they do not.

    `count` is the loans in each row, and `weight` the sampling weight of each of them.
    """
    loans = np.bincount(codes, count)
    goods, bads = (np.bincount(codes, count * weight * share) for share in (1 - bad, bad))
    used = goods + bads > 0
    loans, goods, bads = loans[used], goods[used], bads[used]
    if min(count @ bad, count @ (1 - bad)) < LEAK_LOANS / 3:
        return None
    rates = bads / (goods + bads)
    order = np.argsort(-rates, kind="stable")
    auc = goods[order] @ middle_ranks(bads[order].astype(float)) / goods.sum()
    if auc >= LEAK_AUC:
        return "by itself it tells goods from bads almost perfectly"
    doomed = rates >= LEAK_BAD_RATE
    if loans[doomed].sum() >= LEAK_LOANS and bads.sum() < goods.sum():
        return "some of its values occur almost only on bad loans"
    return None
