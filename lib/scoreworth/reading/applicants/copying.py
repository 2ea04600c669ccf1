"""Copying a file of applicants, row by row, with a decision and a reason added to each."""

import csv
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from scoreworth.errors import InputError, listed
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import key, readable_cell
from scoreworth.reading.files import delimited, formats
from scoreworth.reading.files.encodings import find_encoding
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.load import blaming
from scoreworth.reading.notes import Notes
from scoreworth.reading.sources import existing_file
from scoreworth.wording import counted

_BATCH = 50_000
# Text that a spreadsheet would run, apart from a plain number with a sign.
_FORMULA = re.compile(r"[=@]|[-+](?![\d.,]*(e[-+]?\d+)?$|inf$)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Added:
    """Pairs of a decision and a reason, and the one `chosen` for each row of a table."""

    table: RawTable
    pairs: Sequence[tuple[str, str]]
    chosen: NDArray[np.int8]


@contextmanager
def unchanged(path: Path) -> Iterator[None]:
    """Refuse a file that is absent, or that changes between one reading and the next."""
    state = formats.file_state(existing_file(path))
    with blaming(path.name):
        yield
        if formats.file_state(path) != state:
            raise InputError("it changed while it was read. Wait until it is written.")


def copy_rows(decided: Added, path: Path, draft: Path, settings: Settings, notes: Notes) -> None:
    """Write the file at `path`, which `settings` describe, to `draft` with the cells added."""
    with tempfile.TemporaryDirectory(prefix="scoreworth-") as scratch:
        _copy(decided, path, draft, Path(scratch), settings, notes)


def _copy(
    decided: Added, path: Path, draft: Path, scratch: Path, settings: Settings, notes: Notes
) -> None:
    if decided.table.separator is None:
        with draft.open("w", encoding="utf-8", newline="") as copy:
            _copy_cells(decided, path, copy, settings, notes)
        return
    if (kind := formats.file_kind(path)) != "text":
        path = formats.unpacked_file(path, kind, scratch / "unpacked")
    wanted = settings.columns()
    encoding = find_encoding(lambda: path.open("rb"), settings.encoding, wanted, Notes())
    text = (
        path if encoding == "utf-8" else delimited.transcoded_file(path, encoding, scratch / "text")
    )
    layout = delimited.layout_of(text, wanted, Notes())
    with (
        text.open(encoding="utf-8", newline="") as lines,
        draft.open("w", encoding=encoding, newline="") as copy,
    ):
        copy.writelines(_with_decisions(decided, lines, layout, notes))


def _with_decisions(
    decided: Added, lines: TextIO, layout: delimited._Layout, notes: Notes
) -> Iterator[str]:
    """Each record as it was typed, with two cells more. Titles, notes and totals get none."""
    mark, width = layout.separator, max(len(layout.header), layout.usual_width)
    added = [f"{mark}{decision}{mark}{reason}" for decision, reason in decided.pairs]

    def extended(record: str, cells: int, more: str) -> str:
        body = record.rstrip("\r\n")
        return body + mark * (width - cells) + more + record[len(body) :]

    *titles, header = islice(lines, layout.first_row - 1)
    yield from titles
    yield extended(header, len(layout.header), mark + mark.join(_new_names(layout.header, notes)))
    rows = np.asarray(_row_numbers(decided)) - layout.first_row
    outcomes = np.full(rows[-1] + 1, -1, np.int8)
    outcomes[rows] = decided.chosen
    coming = iter(memoryview(outcomes))  # type: ignore[arg-type]
    for record, cells in _records(lines, mark):
        outcome = next(coming, -1)
        yield record if outcome < 0 else extended(record, cells, added[outcome])
    if next(coming, None) is not None:
        raise InputError("its quotation marks leave its rows in doubt. Export it again.")


def _records(lines: Iterable[str], separator: str) -> Iterator[tuple[str, int]]:
    """Each record's text, which may run over several lines, and its number of cells."""
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    for row in delimited.row_reader(feed(), separator, strict=False):
        yield "".join(taken), len(row)
        taken.clear()


def _copy_cells(decided: Added, path: Path, copy: TextIO, settings: Settings, notes: Notes) -> None:
    """A workbook or a typed file has no text to copy, so its named columns are written as CSV."""
    whole = formats.read_file(
        path, Settings(sheet=settings.sheet, encoding=settings.encoding), Notes()
    )
    if whole.unusable:
        raise InputError(next(iter(whole.unusable.values())))
    columns, outcomes = list(whole.columns.values()), decided.chosen
    if not np.array_equal(np.asarray(columns[0].rows), _row_numbers(decided)):
        raise InputError("its table cannot be copied for certain. Save it as CSV.")
    writer = csv.writer(copy, lineterminator="\n")
    marked = 0

    def as_text(cells: list[str]) -> list[str]:
        nonlocal marked
        formulas = [place for place, cell in enumerate(cells) if _FORMULA.match(cell)]
        for place in formulas:
            cells[place] = f"'{cells[place]}"
        marked += len(formulas)
        return cells

    writer.writerow(as_text([*whole.columns, *_new_names(list(whole.columns), notes)]))
    for start in range(0, len(outcomes), _BATCH):
        cells = [_text(column.cells.slice(start, _BATCH), path) for column in columns]
        cells = [
            text if column.is_numeric else as_text(text)
            for column, text in zip(columns, cells, strict=True)
        ]
        added = zip(*(decided.pairs[one] for one in outcomes[start : start + _BATCH]), strict=True)
        writer.writerows(zip(*cells, *added, strict=True))
    if marked:
        notes.readings.append(
            f"An apostrophe was put before {counted(marked, 'cell')} of text that a spreadsheet "
            "would otherwise run as a formula."
        )


def _text(cells: pa.ChunkedArray, path: Path) -> list[str]:
    text = cells.cast(pa.large_string()).fill_null("").to_pylist()
    if path.is_file() and formats.file_kind(path) == "workbook":
        return [readable_cell(cell) for cell in text]
    return list(text)


def _row_numbers(decided: Added) -> np.ndarray:
    rows = next(iter(decided.table.columns.values())).rows
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else np.asarray(rows)


def _new_names(header: list[str], notes: Notes) -> tuple[str, str]:
    taken, names = set(map(key, header)), ("decision", "reason")
    while taken & set(names):
        names = f"policy_{names[0]}", f"policy_{names[1]}"
    if names[0] != "decision":
        notes.readings.append(f"The usual names are taken, so the new columns are {listed(names)}.")
    return names
