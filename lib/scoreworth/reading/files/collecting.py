"""Collecting a file's rows batch by batch. A large file keeps identical rows only once.

A hundred million loans with whole-point scores have only a few thousand different rows.
"""

import logging
import time
from collections.abc import Sequence
from typing import Protocol

import numpy as np
import pyarrow as pa

from scoreworth.portfolio.settings import FIELDS, Settings
from scoreworth.reading.column import Column, RowNumbers

BATCH_ROWS = 2**19
_QUIET_SECONDS = 2

# Other columns hold amounts and dates, which seldom repeat and are summarised row by row.
_COUNTABLE = {"score", "outcome", "weight", "accepted", "segment", "issued"}


def merge_limit(settings: Settings, rows: int) -> float:
    """The share of its first rows that may differ, for a file still to be worth merging.

    It is 0 where the settings read something from a row that a count of rows would lose.
    """
    named = {name for name in settings.given() if FIELDS[name]["column"]}
    if not settings.outcome or not named <= _COUNTABLE:
        return 0
    # Merging many different rows is slower than keeping them, but a huge file needs the room.
    return 0.95 if rows > 20_000_000 else 0.25


class Sink(Protocol):
    """What takes the batches of a Parquet table that is too large to keep as it is."""

    def start(self) -> None: ...
    def add(self, table: pa.Table) -> None: ...


class Collector:
    """Gathers columns. Identical rows are counted if the first ones are within `merge_limit`."""

    def __init__(self, names: Sequence[str], *, merge_limit: float) -> None:
        self._names, self._limit = list(names), merge_limit
        # Columns go by their places, so that no name of the user's can clash with ours.
        self._keys = [str(place) for place in range(len(names))]
        self._tables: list[pa.Table] = []
        self._rows: list[RowNumbers] = []
        self._merged: pa.Table | None = None
        self._waiting, self._told = 0, time.monotonic()

    def add(self, table: pa.Table, rows: RowNumbers) -> None:
        """Take the next rows, whose numbers in the file are `rows`."""
        self._tables.append(table.rename_columns(self._keys))
        self._rows.append(rows)
        self._waiting += len(rows)
        if len(rows) and time.monotonic() > self._told + _QUIET_SECONDS:
            logging.getLogger(__name__).info("Reading row %s", f"{rows[-1]:,}")
            self._told = time.monotonic()
        if self._limit and self._waiting > max(BATCH_ROWS, 2 * len(self._merged or ())):
            self._merge_waiting()

    def columns(self) -> dict[str, Column]:
        if self._merged is None:
            table, rows, repeats = pa.concat_tables(self._tables), _joined(self._rows), None
        else:
            table = self._grouped().sort_by("row")
            rows, repeats = table["row"].to_numpy(), table["repeats"].to_numpy()
        self._tables.clear()
        columns = {}
        for name, key in zip(self._names, self._keys, strict=True):
            cells, table = table[key], table.drop_columns(key)
            if cells.type == pa.float64():
                # In one piece, the numbers pass to NumPy without a copy.
                cells = pa.chunked_array([cells.combine_chunks()])
            columns[name] = Column(name, cells, rows, repeats)
            pa.default_memory_pool().release_unused()
        return columns

    def _merge_waiting(self) -> None:
        merged = self._grouped()
        if self._merged is None and len(merged) > self._limit * self._waiting:
            self._limit = 0
        else:
            self._merged, self._tables, self._rows, self._waiting = merged, [], [], 0

    def _grouped(self) -> pa.Table:
        tables = [] if self._merged is None else [self._merged]
        for table, rows in zip(self._tables, self._rows, strict=True):
            table = table.append_column("row", pa.array(_array(rows)))
            tables.append(table.append_column("repeats", pa.array(np.ones(len(rows), np.int64))))
        groups = pa.concat_tables(tables).group_by(self._keys, use_threads=False)
        grouped = groups.aggregate([("row", "min"), ("repeats", "sum")])
        return grouped.rename_columns({"row_min": "row", "repeats_sum": "repeats"})


def _array(rows: RowNumbers) -> np.ndarray:
    return np.arange(rows.start, rows.stop) if isinstance(rows, range) else rows


def _joined(parts: list[RowNumbers]) -> RowNumbers:
    """Row numbers end to end. With no gaps among them, they take no memory."""
    filled = [part for part in parts if len(part)]
    whole = range(filled[0][0], filled[-1][-1] + 1) if filled else range(0)
    return whole if len(whole) == sum(map(len, filled)) else np.concatenate([*map(_array, filled)])
