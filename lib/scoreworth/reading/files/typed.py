"""Columns that have types, from a data frame or a typed file, as plain Arrow cells."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.errors import InputError, quoted
from scoreworth.reading.column import Column
from scoreworth.reading.files import grid


def read_frame(frame: pd.DataFrame, wanted: Sequence[str]) -> grid.RawTable:
    places = grid.locate([str(name) for name in frame.columns], wanted)
    last = [] if frame.empty else [frame.index[-1], *frame.iloc[-1].dropna()]
    total = any(grid.is_total([str(cell)]) for cell in last[:2])
    body = frame.iloc[:-1] if total else frame
    table = read_arrays({name: as_arrow(body.iloc[:, place]) for name, place in places.items()})
    header = [str(name) for name in frame.columns]
    return replace(table, excluded={"totals row": 1} if total else {}, header=header)


def as_arrow(series: pd.Series) -> pa.ChunkedArray:
    if isinstance(series.dtype, pd.CategoricalDtype):
        held = series.dtype.categories.dtype
        series = series.astype(held if isinstance(held, pd.PeriodDtype) else object)
        if isinstance(held, pd.IntervalDtype):
            series = series.astype("string")
    if isinstance(series.dtype, pd.PeriodDtype):
        # The name of a week, or of a quarter in a financial year, does not say when it began.
        named = series.dt.freq.freqstr in ("D", "M", "Q-DEC", "Y-DEC")
        series = series.astype("string") if named else series.dt.start_time
    elif isinstance(series.dtype, pd.IntervalDtype):
        series = series.astype("string")
    try:
        array = pa.array(series, from_pandas=True)
    except pa.ArrowException:
        array = pa.array(series.astype("string"), from_pandas=True)
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def read_arrays(arrays: dict[str, pa.ChunkedArray]) -> grid.RawTable:
    rows = range(1, max(map(len, arrays.values()), default=0) + 1)
    return grid.RawTable(
        {name: Column(name, plain(name, cells), rows) for name, cells in arrays.items()}
    )


def plain(name: str, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Cells of any type as doubles, integers, truth values or text."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_integer(cells.type) or cells.type in (pa.float64(), pa.bool_()):
        return cells
    if pa.types.is_temporal(cells.type):
        # Writing a date out is slow, and dates repeat.
        encoded = pc.dictionary_encode(cells.combine_chunks())
        return pa.chunked_array([encoded.dictionary.cast(pa.large_string()).take(encoded.indices)])
    try:
        text = cells.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(
            f"column {quoted(name)} holds {cells.type}, not a number, date or text in each row."
        ) from None
    # By way of text, a single-precision 0.1 stays 0.1.
    is_number = pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type)
    return text.cast(pa.float64()) if is_number else text
