"""Where a history is: in a file or frame of its own, or in the same rows as the loans."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import recognition
from scoreworth.reading.checks.booked import rows_of
from scoreworth.reading.checks.repeats import read_ids
from scoreworth.reading.column import Column, blanks
from scoreworth.reading.files import grid, typed
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.history.grouping import Monthly, grouped
from scoreworth.reading.history.meanings import read_months
from scoreworth.reading.history.rows import Codes, MonthlyRows, as_ids
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

# What these columns say is final only in a loan's last row.
_FINAL = ("outcome", "event", "months", "ended", "repaid", "loan_lgd")


def loan_ids(raw: RawTable, settings: Settings) -> pa.Array:
    column = raw.columns[str(settings.id)]
    ids = read_ids(replace(column, cells=as_ids(column.name, column.cells)))
    return typed.as_arrow(ids).cast(pa.large_string()).combine_chunks()


def read_history(source: Any, ids: pa.Array, settings: Settings, notes: Notes) -> Monthly:
    """The history of the loans `ids`, from a path or from a frame of any engine."""
    names, rows = settings.history_columns(), MonthlyRows(ids, settings, notes)
    if isinstance(source, Path):
        raw = read_file(source, Settings(features=tuple(names)), notes, rows)
        if raw.columns:
            _add(rows, raw, names)
        for reason, number in raw.excluded.items():
            notes.readings.append(f"In the history, passed over {number:,} ({reason}).")
        whence = f"{quoted(source.name)}, whose SHA-256 is {raw.sha256}"
    else:
        for batch in _collected(source, names).to_batches(2**19):
            rows.add(pa.table(batch))
        whence = "a data frame"
    monthly = grouped(rows, settings, notes)
    notes.readings.append(f"Read {counted(rows.read, 'monthly row')} from {whence}.")
    return monthly


class _Nowhere:
    def start(self) -> None: ...
    def add(self, table: pa.Table) -> None: ...


def header_of(file: Path) -> Sequence[str]:
    """The names of a file's columns."""
    raw = read_file(file, Settings(), Notes(), _Nowhere())
    return [name.strip() for name in raw.header or raw.columns]


def _add(rows: MonthlyRows, raw: RawTable, names: Sequence[str]) -> None:
    rows.add(pa.table({n: raw.columns[n].cells for n in names}), raw.columns[names[0]].rows)


def _collected(frame: Any, names: Sequence[str]) -> pa.Table:
    """Only the named columns leave the engine."""
    if isinstance(frame, pd.DataFrame):
        places = grid.locate([str(name) for name in frame.columns], names)
        return pa.table({name: typed.as_arrow(frame.iloc[:, at]) for name, at in places.items()})
    # Imported late, so that reading a file need not wait for it.
    import narwhals as nw

    try:
        rows = nw.from_native(frame).lazy()
    except TypeError:
        raise InputError(
            f"a {type(frame).__name__} is not a file, or a pandas, Polars, DuckDB, Dask or PySpark "
            "frame."
        ) from None
    header = rows.collect_schema().names()
    places = grid.locate([str(name) for name in header], names)
    if rows.implementation.is_spark_like():
        # Spark takes a dot in a name for a path, even to select a column by its place.
        rows = nw.from_native(frame.toDF(*(f"column{place}" for place in range(len(header)))))
    chosen = (nw.nth(place).alias(f"part{at}") for at, place in enumerate(places.values()))
    table = rows.select(chosen).collect().to_arrow()
    return pa.table({name: table[f"part{at}"] for at, name in enumerate(places)})


def split(raw: RawTable, settings: Settings, notes: Notes) -> tuple[RawTable, Monthly]:
    """One table with a row for each loan and month, as its loans and their history."""
    loans = one_row_each(raw, settings, notes)
    rows = MonthlyRows(loan_ids(loans, settings), settings, notes)
    names, dated = settings.history_columns(), np.flatnonzero(~_undated(raw, settings))
    _add(rows, RawTable({name: rows_of(raw.columns[name], dated) for name in names}), names)
    return loans, grouped(rows, settings, notes)


def _undated(raw: RawTable, settings: Settings) -> Flags:
    """The lone rows with no month, which a join leaves for applications that have no history."""
    text, places = raw.columns[str(settings.history_month)].distinct
    loan = raw.columns[str(settings.id)].distinct[1]
    return np.asarray(blanks(text)[places] & (np.bincount(loan) == 1)[loan])


def _months(column: Column, rows: Flags, settings: Settings) -> np.ndarray:
    """The month of each of `rows`, and 0 for the others."""
    codes, months = Codes(column.name, 65_535), np.zeros(len(rows), np.int64)
    places = codes.of(column.cells.filter(rows))
    months[rows] = read_months(codes.column(), settings, Notes())[0][places]
    return months


def one_row_each(raw: RawTable, settings: Settings, notes: Notes) -> RawTable:
    """Each loan's earliest row, but its latest for the columns that say how it turned out."""
    column, name = raw.columns[str(settings.id)], str(settings.history_month)
    if not column.tally():
        raise InputError("it has a header but no loans.")
    ids = as_ids(column.name, column.cells).fill_null("")
    column.refuse(
        blanks(ids), "but every monthly row needs its loan. Fill it in, or take the row out."
    )
    loan = pc.dictionary_encode(ids.combine_chunks()).indices.to_numpy()
    order = np.lexsort((_months(raw.columns[name], ~_undated(raw, settings), settings), loan))
    ends = np.flatnonzero(np.diff(loan[order], append=-1))
    first, last = order[np.append(0, ends[:-1] + 1)], order[ends]
    final = {getattr(settings, setting) for setting in _FINAL}
    columns = {n: rows_of(c, last if n in final else first) for n, c in raw.columns.items()}
    fixed = [n for n in (*settings.score, settings.amount, settings.term) if n]
    if moving := [n for n in fixed if not columns[n].cells.equals(raw.columns[n].cells.take(last))]:
        notes.warnings.append(
            f"Within a loan, {listed(moving)} changes from month to month. The earliest is used."
        )
    further = {"further month of a loan": len(loan) - len(first)}
    return replace(raw, columns=columns, excluded=raw.excluded | further, tail={})


def recognised(
    header: Sequence[str], settings: Settings, read: Callable[[list[str]], dict[str, Column]]
) -> dict[str, str]:
    """The settings under which a table is a history; none if its rows are loans.

    It is one if identifiers repeat in months that follow each other, as a customer's loans seldom
    do. `read` gives columns by name.
    """
    ids = [settings.id] if settings.id else recognition.candidates("id", header)
    months = [n for n in recognition.candidates("history_month", header) if n != settings.issued]
    if not (ids and months):
        return {}
    columns = read(list(dict.fromkeys([ids[0], *months])))
    text, loan = columns[ids[0]].distinct
    repeated = ((np.bincount(loan) > 1) & ~blanks(text))[loan]
    for name in months if repeated.sum() > len(loan) / 2 else ():
        with suppress(InputError):
            labels, places = columns[name].distinct
            rows = repeated & ~blanks(labels)[places]
            steps = np.diff(
                np.sort(loan[rows] * np.int64(2**17) + _months(columns[name], rows, settings)[rows])
            )
            if (steps == 1).sum() > 0.6 * (steps < 2**16).sum():
                found = recognition.history_columns(header)
                return {"id": ids[0]} | found | {"history_month": name}
    return {}
