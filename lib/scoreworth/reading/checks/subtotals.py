"""Subtotal rows among counts, found by their labels or because they add up other rows."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.checks.booked import rows_of
from scoreworth.reading.column import Column, key
from scoreworth.reading.files.grid import RawTable, is_total
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.wording import counted

# Smaller counts add up by chance.
_FEWEST_LOANS = 30
# A longer table is a program's output, not a pivot table.
_MOST_ROWS = 200_000


def without_subtotals(raw: RawTable, settings: Settings, notes: Notes) -> tuple[RawTable, int]:
    """A table of counts without the rows that count others again, and how many those were."""
    named = [settings.good_count, settings.bad_count]
    if settings.outcome:
        named = [settings.weight if settings.weight_kind in ("frequency", "groups") else None]
    lead = raw.columns[settings.score[0]]
    if not all(named) or len(lead.cells) > _MOST_ROWS:
        return raw, 0
    numbers = NumberReader(raw, settings.decimal, Notes())
    counts = np.column_stack([numbers.read(raw.columns[str(name)]) for name in named])
    counts = np.nan_to_num(counts)
    times = np.ones(len(counts)) if lead.repeats is None else lead.repeats.astype(float)
    fixed = [raw.columns[name] for name in (settings.score[0], settings.outcome) if name]
    free = [raw.columns[name] for name in (settings.issued, settings.segment) if name]
    band = _groups(fixed)

    total = np.logical_or.reduce([_labelled(column) for column in (*fixed, *free)])
    groupings = [
        _groups([*fixed, *columns])
        for size in range(len(free), -1, -1)
        for columns in combinations(free, size)
    ]
    while True:
        left = np.flatnonzero(~total)
        found = [_sums_of_groups(groups[left], counts[left], times[left]) for groups in groupings]
        found.append(_sum_of_all(counts[left], times[left]))
        if lead.rows is not None:
            found.append(_sums_of_runs(band[left], counts[left]))
            found.append(_sums_of_runs(band[left][::-1], counts[left][::-1])[::-1])
        if (more := next((rows for rows in found if rows.any()), None)) is None:
            break
        total[left[more]] = True
    if not total.any():
        return raw, 0
    where = "" if lead.rows is None else f", the first in row {lead.rows[int(total.argmax())]:,}"
    notes.warnings.append(
        f"Left out {counted(lead.tally(total), 'subtotal row')}{where}, which would have counted "
        f"{counted(times[total] @ counts[total].sum(axis=1), 'loan')} again."
    )
    columns = {
        name: rows_of(column, np.flatnonzero(~total)) for name, column in raw.columns.items()
    }
    return replace(raw, columns=columns), lead.tally(total)


def _labelled(column: Column) -> Flags:
    """Rows that say "Total". "All" may be a real group, so that is left to the arithmetic."""
    if column.is_numeric:
        return np.zeros(len(column.cells), bool)
    text, places = column.distinct
    says = np.array([_says_total(key(cell)) for cell in text.to_pylist()])
    return np.asarray(says[places] & ~says.all())


def _says_total(cell: str) -> bool:
    # A pivot table writes "640 Total".
    return (is_total([cell]) and not cell.startswith("all")) or cell.endswith(
        (" total", " subtotal")
    )


def _groups(columns: list[Column]) -> np.ndarray:
    places = pd.DataFrame({place: column.distinct[1] for place, column in enumerate(columns)})
    return places.groupby(list(places)).ngroup().to_numpy()


def _sums_of_groups(groups: np.ndarray, counts: Floats, times: Floats) -> Flags:
    """Rows that equal the rest of their group, if that holds for most of the table."""
    sums = np.column_stack([np.bincount(groups, times * column) for column in counts.T])[groups]
    loans = counts.sum(axis=1)
    half = (2 * counts == sums).all(axis=1) & (loans > 0) & (times == 1)
    # Two equal rows may be two equal parts, so only a sum of several is evidence.
    proven = half & (np.bincount(groups, times * (loans > 0))[groups] > 2)
    if not _usual(proven, loans, times @ loans):
        return np.zeros(len(groups), bool)
    half[half] = ~pd.Series(groups[half]).duplicated(keep="last").to_numpy()
    return np.asarray(half)


def _sum_of_all(counts: Floats, times: Floats) -> Flags:
    """A row that holds as many goods and as many bads as several others, which are all the rest."""
    half = (2 * counts == times @ counts).all(axis=1) & (counts > 0).all(axis=1) & (times == 1)
    telling = counts.shape[1] == 2 and np.count_nonzero(counts.sum(axis=1)) > 4
    return np.asarray(half & (counts.sum(axis=1) >= _FEWEST_LOANS) & telling)


def _sums_of_runs(band: np.ndarray, counts: Floats) -> Flags:
    """Rows that equal several rows just above them in their band, if most of the table is so."""
    loans, row = counts.sum(axis=1), np.arange(len(counts))
    before = np.cumsum(counts, axis=0) - counts
    start = np.searchsorted(before.sum(axis=1), before.sum(axis=1) - loans, side="right") - 1
    start = start.clip(0, row)
    run = np.cumsum(np.diff(band, prepend=-1) != 0)
    adds_up = (before - before[start] == counts).all(axis=1) & (run[start] == run)
    found = adds_up & (row - start > 1) & (loans > 0)
    return np.asarray(found & _usual(found, loans, loans.sum()))


def _usual(found: Flags, loans: Floats, everything: float) -> bool:
    """Whether these rows and their parts are over half of the loans."""
    large = found & (loans >= _FEWEST_LOANS)
    return bool(large.sum() > 1 and 2 * loans[large].sum() > everything / 2)
