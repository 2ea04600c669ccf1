"""Finding the table in a grid of cells: its header, its columns and the rows that are not loans."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.reading import limits
from scoreworth.reading.column import Column, as_floats, flags, key
from scoreworth.reading.files.collecting import Collector
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

Rows = Sequence[Sequence[str]]

HEAD_ROWS = 200
_TAIL_ROWS = 1000
NOTE = r"^\s*(```|#\s|#[^N]|\(\d+ rows?|\pL.*:\s|\pL\S*\s+\S+\s+\S)"
_TOTAL = re.compile(
    r"((grand|sub|overall)[ -]?)?(totals?|sum|summe|gesamt\w*|totaal|totale|итого|合计|合計|all)"
    r"( (loans|accounts|général|general|result))?:?"
)
_NUMBER = re.compile(r"[-+($€£]*\d[\d.,/: -]*(e-?\d+)?[%)]?")


@dataclass
class RawTable:
    """The wanted columns, under the names by which they were asked for.

    `tail` holds the last rows of a text file as they were typed. `unusable` says why a column
    cannot be read, and `value_labels` what the codes in a column stand for. `sha256` is the hash
    of the bytes that were read, and is empty for a data frame. `header` names every column, wanted
    or not.
    """

    columns: dict[str, Column]
    excluded: dict[str, int] = field(default_factory=dict)
    separator: str | None = None
    tail: dict[str, pa.ChunkedArray] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)
    value_labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    sha256: str = ""
    header: Sequence[str] = ()


# The same names and cells are compared for every layout that is tried.
_name = lru_cache(maxsize=4096)(key)


def matches(row: Sequence[str], wanted: Sequence[str]) -> int:
    """How many of the wanted names a row holds."""
    return len(set(map(_name, row)) & set(map(_name, wanted)))


def header_row(head: Rows, wanted: Sequence[str]) -> int:
    """The header's place among a grid's first rows: below any titles, above the data."""
    found = [matches(row, wanted) for row in head]
    if max(found, default=0) > 0:
        return found.index(max(found))
    filled = [sum(bool(cell.strip()) for cell in row) for row in head]
    if not any(filled):
        raise InputError("it is empty.")
    usual = Counter(count for count in filled if count).most_common(1)[0][0]
    place = next(i for i, count in enumerate(filled) if count >= usual)
    # pandas and R leave the column of row names without a heading.
    if place and filled[place - 1] == usual - 1 > 1 and not head[place - 1][0].strip():
        place -= 1
    cells = [cell.strip() for cell in head[place] if cell.strip()]
    below = {cell.strip() for row in head[place + 1 :] for cell in row}
    if 2 * sum(bool(_NUMBER.fullmatch(cell)) or cell in below for cell in cells) >= len(cells):
        raise InputError(
            f"it seems to have no header row: the table begins {listed(cells, 5)}. "
            "Add a first row that names the columns."
        )
    return place


def locate(header: Sequence[str], wanted: Sequence[str]) -> dict[str, int]:
    """The place of each wanted column. With none wanted, of every column that has a name."""
    if len(header) > limits.COLUMNS:
        raise InputError(
            f"it has {len(header):,} columns, past the limit of {limits.COLUMNS:,}. "
            "Export only the columns that are needed."
        )
    if not wanted:
        return {name.strip(): place for place, name in enumerate(header) if name.strip()}
    keys = [key(name) for name in header]
    places = {}
    for name in wanted:
        found = [i for i, cell in enumerate(header) if cell.strip() == name]
        found = found or [i for i, cell in enumerate(keys) if cell == key(name)]
        if not found:
            hint = suggestion(name, (cell.strip() for cell in header))
            raise InputError(f"there is no column {quoted(name)}. {hint}")
        if len(found) > 1:
            raise InputError(
                f"columns {found[0] + 1} and {found[1] + 1} are both called {quoted(name)}. "
                "Rename one of them."
            )
        places[name] = found[0]
    return places


def gather(
    batches: Iterable[pa.RecordBatch],
    header: Sequence[str],
    places: dict[str, int],
    first_row: int,
    notes: Notes,
    *,
    merge_limit: float = 0,
    as_numbers: Sequence[str] = (),
) -> RawTable:
    """Keep the wanted columns of text rows, without empty rows, notes or closing totals.

    The columns in `as_numbers` are converted on the way, which raises ArrowInvalid at any cell
    that is neither a plain number nor missing.
    """
    collector, wanted = Collector(list(places), merge_limit=merge_limit), list(places.values())
    leading, empty, remarks, repeats = wanted[:2], 0, 0, 0
    # The last rows wait here, since they may turn out to be totals.
    held = pa.table({str(place): pa.array([], pa.string()) for place in range(len(header))})
    held_rows = np.empty(0, np.int64)

    def keep_first(size: int) -> None:
        table = held.select(wanted).slice(0, size)
        for place, name in enumerate(places):
            if name in as_numbers:
                table = table.set_column(place, name, as_floats(table.column(place)))
        rows = held_rows[:size]
        gapless = size and rows[-1] - rows[0] == size - 1
        collector.add(table, range(rows[0], rows[-1] + 1) if gapless else rows)

    for batch in batches:
        keep_first(settled := max(len(held) - _TAIL_ROWS, 0))
        blank, remark = _not_loans(batch, leading)
        # Joined exports repeat their header.
        repeat = flags(pc.equal(batch.column(leading[0]), header[leading[0]]))
        if repeat.any():
            repeat = repeat & flags(pc.equal(batch.column(leading[-1]), header[leading[-1]]))
        keep, repeats = ~(blank | remark | repeat), repeats + int(repeat.sum())
        kept = pa.table((batch if keep.all() else batch.filter(keep)).columns, schema=held.schema)
        held = pa.concat_tables([held.slice(settled), kept])
        held_rows = np.concatenate([held_rows[settled:], first_row + np.flatnonzero(keep)])
        first_row += len(batch)
        empty, remarks = empty + int(blank.sum()), remarks + int(remark.sum())
    last_rows, totals = held.slice(max(len(held) - 3, 0)).to_pylist(), 0
    while last_rows and is_total(list(last_rows.pop().values())):
        totals += 1
    keep_first(size := len(held) - totals)
    if empty:
        notes.readings.append(f"Passed over {counted(empty, 'empty row')}.")
    excluded = {"totals row": totals, "note among the rows": remarks, "repeated header": repeats}
    return RawTable(
        collector.columns(),
        {reason: count for reason, count in excluded.items() if count},
        tail={name: held.column(place).slice(0, size) for name, place in places.items()},
        header=header,
    )


def is_total(row: Sequence[str]) -> bool:
    """Whether the first thing in a row is a word for "total"."""
    first = next((key(cell) for cell in row if cell.strip()), "")
    return bool(_TOTAL.fullmatch(first))


def note_titles(head: Rows, place: int, notes: Notes) -> None:
    """Say so when the header has anything above it."""
    if titles := sum(any(cell.strip() for cell in row) for row in head[:place]):
        notes.readings.append(
            f"The header is in row {place + 1}; passed over {counted(titles, 'row')} above it."
        )


def warn_if_full(rows: int, notes: Notes) -> None:
    """Warn of a table that fills a sheet: programs drop the rows that do not fit."""
    if sheet := {2**16: "an xls", 2**20: "an xlsx"}.get(rows):
        notes.warnings.append(
            f"The file may be cut off: it has exactly {rows:,} rows, the most that {sheet} sheet "
            "holds. Check the number of rows against the source."
        )


def _not_loans(batch: pa.RecordBatch, leading: Sequence[int]) -> tuple[Flags, Flags]:
    """Rows with nothing in them, and rows with one sentence in them."""
    blank, remark = np.zeros(len(batch), bool), np.zeros(len(batch), bool)
    # Only a row with a gap in a leading column can be either, which spares a look at the rest.
    gaps = np.flatnonzero(~np.logical_and.reduce([_filled(batch.column(i)) for i in leading]))
    if len(gaps):
        sparse = batch.take(gaps)
        filled = np.sum([_filled(column) for column in sparse.columns], axis=0)
        blank[gaps] = filled == 0
        remark[gaps] = (filled == 1) & flags(pc.match_substring_regex(sparse.column(0), NOTE))
    return blank, remark


def _filled(cells: pa.Array) -> Flags:
    filled = flags(pc.greater(pc.binary_length(cells), 0))
    # As signed bytes, every kind of space is 32 or less, and most columns of numbers have none.
    if np.frombuffer(cells.buffers()[2] or b"", np.int8).min(initial=127) > 32:
        return filled
    return filled & ~flags(pc.utf8_is_space(cells))
