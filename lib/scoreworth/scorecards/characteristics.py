"""A portfolio's `features` as characteristics, each with a few attributes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio
from scoreworth.scorecards.binning import LEAK_LOANS, SMALLEST, bin_edges, leak

MISSING = "(missing)"
OTHER = "(other)"
LEVELS = 8
# A leak can hide in the tail of a coarse bin, so the guard cuts more finely.
_GUARD_BINS = 20
# Settings whose columns are filled in only after the lending decision.
_LATER = ("outcome", "good_count", "bad_count", "repaid", "months", "ended", "event")


@dataclass(frozen=True, eq=False)
class Characteristics:
    """The rows that have an outcome, with each feature reduced to an attribute.

    Attributes
    ----------
    names, attributes
        The characteristics, and the labels of each one's attributes. Both hold the user's text.
    codes
        A row for each loan and a column for each characteristic: places in `attributes`.
    bad, count, weight
        For each row, 1 or 0; the loans that it stands for; the sampling weight of each.
    rows
        Which rows of `Portfolio.loans` these are. They exclude rejected, open and young loans.
    left_out
        Features that no model may use, each with a reason that can follow "because".
    """

    names: tuple[str, ...]
    attributes: tuple[tuple[str, ...], ...]
    codes: Ints
    bad: Floats
    count: Floats
    weight: Floats
    rows: Flags
    left_out: dict[str, str]

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of attributes of each characteristic."""
        return tuple(len(labels) for labels in self.attributes)


def characteristics(portfolio: Portfolio, bins: int = 4, levels: int = LEVELS) -> Characteristics:
    """Bin every feature. `names` is empty when none is set, or none can be used.

    A number gets up to `bins` attributes and a label up to `levels`, besides one for missing.
    """
    frame = portfolio.loans
    rows = (frame["bad"].notna() & (frame["count"] * frame["weight"] > 0)).to_numpy()
    bad, count, weight = (frame[name].to_numpy(float)[rows] for name in ("bad", "count", "weight"))
    later = {getattr(portfolio.options, name): name for name in _LATER}
    # Fine bins of a few loans each would separate goods from bads by chance.
    fine = int(np.clip(count.sum() // LEAK_LOANS, 2, _GUARD_BINS))
    kept, left_out = {}, {}
    for name, whole in portfolio.features.items():
        column = whole[rows]
        codes, labels = binned(column, count * weight, bins, levels)
        if name in later:
            reason = f"it is also the {later[name]} column, which is known only afterwards"
        elif why := leak(binned(column, count, fine, fine, 0.001)[0], bad, count, weight):
            reason = f"it seems to record the outcome: {why}"
        elif len(labels) < 2:
            reason = "it does not divide the loans into groups large enough to use"
        else:
            kept[str(name)] = codes, labels
            continue
        left_out[str(name)] = reason
    matrix = np.array([codes for codes, _ in kept.values()], np.intp).reshape(-1, len(bad)).T
    attributes = tuple(labels for _, labels in kept.values())
    return Characteristics(tuple(kept), attributes, matrix, bad, count, weight, rows, left_out)


def binned(
    column: pd.Series,
    weight: Floats,
    bins: int = 4,
    levels: int = LEVELS,
    smallest: float = SMALLEST,
) -> tuple[Ints, tuple[str, ...]]:
    """Each row's attribute, and the attributes' labels. Every attribute has at least one row.

    Numbers rise; labels keep their order, with the rare ones pooled; missing comes last.
    """
    if min(bins, levels) < 2:
        raise InputError(f"bins is {bins} and levels is {levels}, but each must be 2 or more.")
    known = column.notna().to_numpy()
    found: Ints = np.zeros(0, np.intp)
    labels: list[str] = []
    if known.any() and isinstance(column.dtype, pd.CategoricalDtype):
        found, labels = _levels(column[known], weight[known], levels, smallest)
    elif known.any():
        found, labels = _bins(column.to_numpy(float)[known], weight[known], bins, smallest)
    codes = np.full(len(column), len(labels), np.intp)
    codes[known] = found
    return codes, (*labels, *([] if known.all() else [MISSING]))


def _bins(values: Floats, weight: Floats, bins: int, smallest: float) -> tuple[Ints, list[str]]:
    edges = bin_edges(values, weight, bins, smallest)
    codes = np.searchsorted(edges, values, side="right")
    if not len(edges):
        return codes, ["any value"]
    digits = next((d for d in range(4, 17) if len({_shown(e, d) for e in edges}) == len(edges)), 17)
    words = [_shown(edge, digits) for edge in edges]
    between = [f"{low} to under {high}" for low, high in pairwise(words)]
    return codes, [f"under {words[0]}", *between, f"{words[-1]} or more"]


def _shown(value: float, digits: int) -> str:
    whole = 10 ** (digits - 1) <= abs(value) < 1e15
    return (f"{value:,.0f}" if whole else f"{value:,.{digits}g}").replace("-", "−")


def _levels(
    column: pd.Series, weight: Floats, most: int, smallest: float
) -> tuple[Ints, list[str]]:
    places, names = column.cat.codes.to_numpy(), column.cat.categories
    totals = np.bincount(places, weight, len(names))
    common = totals > smallest * totals.sum()
    ranked = [place for place in np.argsort(-totals, kind="stable") if common[place]]
    present = int(np.count_nonzero(np.bincount(places)))
    own = sorted(ranked if len(ranked) == present <= most else ranked[: most - 1])
    lookup = np.full(len(names), len(own), np.intp)
    lookup[own] = np.arange(len(own))
    return lookup[places], [str(names[place]) for place in own] + [OTHER] * (len(own) < present)
