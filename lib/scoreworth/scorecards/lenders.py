"""A portfolio as single loans in a few segments, each of which can play a lender of its own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.panel import FOLDS
from scoreworth.core.sampling import at_most
from scoreworth.core.table import Ints
from scoreworth.errors import quoted
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.protected import is_protected
from scoreworth.scorecards.binning import binned
from scoreworth.scorecards.characteristics import characteristics
from scoreworth.scorecards.points import Loans
from scoreworth.scorecards.valued_loans import MOST_LOANS, ValuedLoans
from scoreworth.wording import counted

BINS = 5
MOST_CHARACTERISTICS, MOST_SEGMENTS = 13, 5
FEWEST_LOANS, SEGMENT_LOANS, SEGMENT_BADS = 50, 200, 10
APPROVAL_RATE = 0.8


@dataclass(frozen=True, eq=False)
class Lenders:
    """Loans to build scorecards on. All text is plain, and may hold the user's.

    Attributes
    ----------
    loans
        None when no card can be built, and `notes` then says why.
    names
        The characteristics, in the order of a card.
    segments, split_by
        The segments' labels and their column. Empty when there is only one.
    notes, warnings
        What was done to the data, and the features that were left out.
    parts
        The share of the whole book's money that each segment stands for.
    """

    loans: Loans | None
    names: tuple[str, ...] = ()
    segments: tuple[str, ...] = ()
    split_by: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    parts: tuple[float, ...] = ()


def common_approval_rate(portfolio: Portfolio) -> tuple[float, bool]:
    """The approval rate at which cards are compared, and whether it is today's or assumed.

    Near none or all, every card makes the same decisions, so today's rate would show nothing.
    """
    cutoff, table = portfolio.current_cutoff, portfolio.table
    today = float(table.approval_rates[table.index(cutoff)])
    return (today, True) if 0.1 <= today <= 0.95 else (APPROVAL_RATE, False)


def lenders(portfolio: Portfolio, valued: ValuedLoans | None = None) -> Lenders:
    """Split the loans by `segment` or, failing that, into thirds by the first usable feature."""
    if portfolio.features.empty:
        return Lenders(None)
    found, seed = characteristics(portfolio, BINS, valued=valued), portfolio.seed
    warnings = tuple(f"No card uses {quoted(n)}, because {w}." for n, w in found.left_out.items())
    rows, notes = _single_loans(found.count, seed)
    bad = found.bad[rows] == 1
    if not found.names:
        return Lenders(None, notes=("None of the features can be used.",), warnings=warnings)
    fewest, large = (max(n, portfolio.smallest_group) for n in (FEWEST_LOANS, SEGMENT_LOANS))
    if len(rows) < fewest or min(bad.sum(), (~bad).sum()) < FOLDS:
        few = f"Testing a card needs {fewest:,} loans, with {FOLDS} goods and {FOLDS} bads."
        return Lenders(None, notes=(few,), warnings=warnings)

    split_by, segment = "", np.zeros(len(rows), np.intp)
    labels: tuple[str, ...] = ()
    for name, column, is_segment in _candidates(portfolio, found.names, notes):
        codes, titles = _segments(column.iloc[np.flatnonzero(found.rows)[rows]], bad, large)
        if len(titles) < 2:
            notes.append(
                f"{quoted(name)} does not give two segments of {large:,} loans, each with "
                f"{SEGMENT_BADS} goods and {SEGMENT_BADS} bads."
            )
            continue
        split_by, labels, segment = name, titles, codes
        if not is_segment:
            notes.append(
                f"For want of a usable segment setting, the loans are split by the feature "
                f"{quoted(name)}, which the cards then do without."
            )
        if small := (codes < 0).sum():
            notes.append(f"Segments too small to test are left out: {counted(small, 'loan')}.")
        break

    used = [place for place, name in enumerate(found.names) if name != split_by]
    if len(used) > MOST_CHARACTERISTICS:
        notes.append(f"The cards use the first {MOST_CHARACTERISTICS} of {len(used)} features.")
        used = used[:MOST_CHARACTERISTICS]
    money = found.weight[rows] * (valued.own.amount[rows] if valued else 1)
    parts = np.bincount(segment + 1, money)[1:] / money.sum() * (valued.part if valued else 1)
    rows, segment = rows[segment >= 0], segment[segment >= 0]
    loans = Loans.deal(
        found.codes[rows][:, used],
        [found.sizes[place] for place in used],
        found.bad[rows],
        weight=found.weight[rows],
        segment=segment,
        seed=seed,
    )
    own = valued.own.rows(rows) if valued else None
    return Lenders(
        replace(loans, bad_rate_known=portfolio.table.bad_rate_known, own=own),
        tuple(found.names[place] for place in used),
        labels,
        split_by,
        tuple(notes),
        warnings,
        tuple(parts.tolist()),
    )


def _single_loans(count: np.ndarray, seed: int) -> tuple[Ints, list[str]]:
    """The row of each loan, or of `MOST_LOANS` drawn at random."""
    ends = np.cumsum(np.rint(count).astype(np.int64))
    rows = np.searchsorted(ends, at_most(MOST_LOANS, ends[-1], seed), side="right")
    note = f"For speed, the chapter uses {MOST_LOANS:,} loans drawn at random from {ends[-1]:,}."
    return rows, [note] if ends[-1] > MOST_LOANS else []


def _candidates(
    portfolio: Portfolio, features: tuple[str, ...], notes: list[str]
) -> list[tuple[str, pd.Series, bool]]:
    """Columns to split by, in order of preference, and whether each is the `segment`."""
    candidates = []
    if name := portfolio.options.segment:
        # `segment` also serves to check a policy's effect on groups, whom cards must treat alike.
        if is_protected(name):
            notes.append(
                f"By its name, {quoted(name)} is a personal trait that a lending decision may not "
                "depend on, so no card is built for its groups."
            )
        else:
            candidates.append((name, portfolio.loans["segment"], True))
    others = [feature for feature in features if feature != name and not is_protected(feature)]
    candidates += [(first, portfolio.features[first], False) for first in others[:1]]
    # A card needs a characteristic besides the one that splits the loans.
    return [candidate for candidate in candidates if features != candidate[:1]]


def _segments(column: pd.Series, bad: np.ndarray, large: int) -> tuple[Ints, tuple[str, ...]]:
    """Each loan's segment, or −1 if it is too small, and the segments' labels."""
    codes, labels = binned(column, np.ones(len(column)), 3, MOST_SEGMENTS)
    loans, bads = np.bincount(codes), np.bincount(codes, bad)
    enough = (loans >= large) & (np.minimum(bads, loans - bads) >= SEGMENT_BADS)
    kept = np.flatnonzero(enough)
    lookup = np.full(len(labels), -1, np.intp)
    lookup[kept] = np.arange(len(kept))
    return lookup[codes], tuple(labels[place] for place in kept)
