"""Taking in a history batch by batch, at about twenty bytes a row."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import Column, RowNumbers, flags
from scoreworth.reading.files import typed
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader

# Each look-up of identifiers first builds a table of all the loans, so batches wait to be this big.
_LOOKED_UP = 2**21
_TYPES = {
    "loan": np.int32,
    "month": np.uint16,
    "arrears": np.uint16,
    "exit": np.uint8,
    "balance": np.float32,
    "paid": np.float64,
}


class Codes:
    """A column with few different values: each gets a number as it is first met."""

    def __init__(self, name: str, most: int) -> None:
        self.name, self._most = name, most
        self._numbers: dict[str | None, int] = {}
        self._counts = np.zeros(most, np.int64)

    def of(self, cells: pa.ChunkedArray) -> np.ndarray:
        if pa.types.is_timestamp(cells.type) and not cells.type.tz:
            cells = cells.cast(pa.date32(), safe=False)
        encoded = pc.dictionary_encode(cells.combine_chunks(), null_encoding="encode")
        text = typed.plain(self.name, pa.chunked_array([encoded.dictionary])).cast(pa.string())
        met = self._numbers
        numbers = np.array([met.setdefault(cell, len(met)) for cell in text.to_pylist()], np.int32)
        if len(met) > self._most:
            raise InputError(
                f"column {quoted(self.name)} has over {self._most:,} different values. "
                "Is this the right column? If so, round or group them."
            )
        codes = numbers[encoded.indices.to_numpy()]
        self._counts += np.bincount(codes, minlength=self._most)
        return np.asarray(codes)

    def column(self) -> Column:
        """The values in the order of their numbers, each with the rows that hold it."""
        cells = pa.chunked_array([list(self._numbers)], pa.string())
        return Column(self.name, cells, None, self._counts[: len(cells)])


class MonthlyRows:
    """The rows that belong to a loan in `ids`, in any order. The others are counted as strays."""

    def __init__(self, ids: pa.Array, settings: Settings, notes: Notes) -> None:
        self.ids, self._settings, self._notes = ids, settings, notes
        self.names: dict[str, str] = {
            part: name
            for part in list(_TYPES)[1:]
            if (name := getattr(settings, f"history_{part}"))
        }
        self.start()

    def start(self) -> None:
        """Forget every row, as when the file has changed while it was read."""
        self.codes = {
            part: Codes(name, 255 if part == "exit" else 65_535)
            for part, name in self.names.items()
            if part in ("month", "arrears", "exit")
        }
        self.read, self.strays = 0, 0
        self.stray_ids: list[str | None] = []
        # Unlike a list of arrays, these grow in place and are never copied to be joined.
        self._kept = {part: bytearray() for part in ("loan", *self.names)}
        self._waiting: list[pa.Table] = []

    def add(self, table: pa.Table, rows: RowNumbers | None = None) -> None:
        """Take the next rows. `rows` are their numbers in the file, by which to name a fault."""
        self._waiting.append(table)
        if rows is not None or sum(map(len, self._waiting)) >= _LOOKED_UP:
            self._take_waiting(rows)

    def arrays(self) -> dict[str, np.ndarray]:
        """Each part for every row, once. ``loan`` is a place in `ids`."""
        self._take_waiting(None)
        kept, self._kept = self._kept, {}
        return {part: np.frombuffer(held, _TYPES[part]) for part, held in kept.items()}

    def _take_waiting(self, rows: RowNumbers | None) -> None:
        waiting, self._waiting = self._waiting, []
        if not sum(map(len, waiting)):
            return
        table, name = pa.concat_tables(waiting), str(self._settings.id)
        rows = range(self.read + 1, self.read + len(table) + 1) if rows is None else rows
        self.read += len(table)
        text = as_ids(name, table[name])
        loan = pc.index_in(text, value_set=self.ids, skip_nulls=True)
        if loan.null_count:
            self.strays += loan.null_count
            met = text.filter(loan.is_null()).unique()
            self.stray_ids += met.slice(0, max(10_000 - len(self.stray_ids), 0)).to_pylist()
            owned = flags(loan.is_valid())
            table, rows, loan = table.filter(owned), np.asarray(rows)[owned], loan.drop_null()
        found: dict[str, Any] = {"loan": loan.to_numpy()}
        for part, name in self.names.items() if len(table) else ():
            cells = table[name]
            if pa.types.is_dictionary(cells.type):
                cells = cells.cast(cells.type.value_type)
            if part in self.codes:
                found[part] = self.codes[part].of(cells)
            else:
                found[part] = self._money(Column(name, cells, rows))
        for part, values in found.items():
            self._kept[part] += values.astype(_TYPES[part]).tobytes()
        del table, waiting, text, loan, found
        pa.default_memory_pool().release_unused()

    def _money(self, column: Column) -> np.ndarray:
        if column.is_numeric or pa.types.is_decimal(column.cells.type):
            column = replace(column, cells=column.cells.cast(pa.float64(), safe=False))
        else:
            column = replace(column, cells=typed.plain(column.name, column.cells))
        table = RawTable({column.name: column})
        return NumberReader(table, self._settings.decimal, self._notes).read(column, "money")


def as_ids(name: str, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Identifiers as trimmed text, whatever type holds them."""
    cells = typed.plain(name, cells)
    if cells.type == pa.float64():
        # As text, a long double would have an exponent.
        whole = pc.all(pc.and_(pc.equal(pc.floor(cells), cells), pc.less(pc.abs(cells), 2.0**53)))
        cells = cells.cast(pa.int64()) if whole.as_py() else cells
    return pc.utf8_trim_whitespace(cells.cast(pa.large_string()))
