"""Coarse classing of a feature into attributes, and spotting one that gives the outcome away."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from scoreworth.core.discrimination import auc
from scoreworth.core.table import Floats, Ints, ScoreTable
from scoreworth.errors import InputError

MISSING, OTHER = "(missing)", "(other)"
LEVELS = 8
# No attribute of a number or a label is made for less than this share of the loans.
SMALLEST = 0.02
# Thresholds of `leak`. They are judgements, set well beyond what one honest predictor reaches.
LEAK_AUC = 0.95
LEAK_BAD_RATE = 0.98
LEAK_LOANS = 30
# A leak can hide in the tail of a coarse bin, so the guard cuts more finely.
_GUARD_BINS = 20


@dataclass(frozen=True, eq=False)
class Classing:
    """The rule that gives each value of a feature its attribute, as a place in `labels`.

    A number has `edges`, the lowest value of every bin but the first. A label has `places`, and
    `other` for any that is not among them. `special` holds the place of each number that is a
    code and no quantity. A place of −1 means that there is no such attribute.
    """

    labels: tuple[str, ...]
    edges: Floats | None = None
    places: dict[str, int] = field(default_factory=dict)
    other: int = -1
    missing: int = -1
    special: dict[float, int] = field(default_factory=dict)

    def codes(self, column: pd.Series) -> Ints:
        """The attribute of each value in a column of numbers, or of categories."""
        if self.edges is None:
            named = column.astype("category").cat
            lookup = [self.places.get(str(name), self.other) for name in named.categories]
            return np.array([*lookup, self.missing], np.intp)[named.codes]
        values = column.to_numpy(float)
        codes = np.where(np.isnan(values), self.missing, self.edges.searchsorted(values, "right"))
        for value, place in self.special.items():
            codes[values == value] = place
        return codes


def coarse_classing(
    column: pd.Series,
    weight: Floats,
    bins: int = 4,
    levels: int = LEVELS,
    smallest: float = SMALLEST,
) -> Classing:
    """Up to `bins` attributes for a number or `levels` for a label, and one more for missing.

    Numbers rise, and labels keep their order with the rare ones pooled. No attribute is empty.
    """
    if min(bins, levels) < 2:
        raise InputError(f"bins is {bins} and levels is {levels}, but each must be 2 or more.")
    known, found = column.notna().to_numpy(), Classing(())
    if known.any() and isinstance(column.dtype, pd.CategoricalDtype):
        found = _levels(column[known], weight[known], levels, smallest)
    elif known.any():
        found = _bins(bin_edges(column.to_numpy(float)[known], weight[known], bins, smallest))
    if known.all():
        return found
    return replace(found, labels=(*found.labels, MISSING), missing=len(found.labels))


def binned(
    column: pd.Series,
    weight: Floats,
    bins: int = 4,
    levels: int = LEVELS,
    smallest: float = SMALLEST,
) -> tuple[Ints, tuple[str, ...]]:
    """Each row's attribute by `coarse_classing`, and the attributes' labels."""
    classing = coarse_classing(column, weight, bins, levels, smallest)
    return classing.codes(column), classing.labels


def objection(
    column: pd.Series, attributes: int, bad: Floats, count: Floats, weight: Floats
) -> str | None:
    """Why no model may use a feature with so many `attributes`, to follow "because"; or None."""
    # Fine bins of a few loans each would separate goods from bads by chance.
    fine = int(np.clip(count.sum() // LEAK_LOANS, 2, _GUARD_BINS))
    if why := leak(binned(column, count, fine, fine, 0.001)[0], bad, count, weight):
        return f"it seems to record the outcome: {why}"
    if attributes < 2:
        return "it does not divide the loans into groups large enough to use"
    return None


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
    if auc(ScoreTable.from_counts(rates, goods, bads, higher_is="riskier")) >= LEAK_AUC:
        return "by itself it tells goods from bads almost perfectly"
    doomed = rates >= LEAK_BAD_RATE
    if loans[doomed].sum() >= LEAK_LOANS and bads.sum() < goods.sum():
        return "some of its values occur almost only on bad loans"
    return None


def _bins(edges: Floats) -> Classing:
    if not len(edges):
        return Classing(("any value",), edges)
    digits = next((d for d in range(4, 17) if len({_shown(e, d) for e in edges}) == len(edges)), 17)
    words = [_shown(edge, digits) for edge in edges]
    between = [f"{low} to under {high}" for low, high in pairwise(words)]
    return Classing((f"under {words[0]}", *between, f"{words[-1]} or more"), edges)


def _shown(value: float, digits: int) -> str:
    whole = 10 ** (digits - 1) <= abs(value) < 1e15
    return (f"{value:,.0f}" if whole else f"{value:,.{digits}g}").replace("-", "−")


def _levels(column: pd.Series, weight: Floats, most: int, smallest: float) -> Classing:
    places, names = column.cat.codes.to_numpy(), column.cat.categories
    totals = np.bincount(places, weight, len(names))
    common = totals > smallest * totals.sum()
    ranked = [place for place in np.argsort(-totals, kind="stable") if common[place]]
    present = int(np.count_nonzero(np.bincount(places)))
    own = sorted(ranked if len(ranked) == present <= most else ranked[: most - 1])
    labels = tuple(str(names[place]) for place in own)
    lookup = {label: place for place, label in enumerate(labels)}
    if len(own) == present:
        return Classing(labels, places=lookup)
    return Classing((*labels, OTHER), places=lookup, other=len(own))
