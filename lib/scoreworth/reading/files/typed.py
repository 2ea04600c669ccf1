"""Sources whose columns have types: Parquet, SAS, Stata and data frames."""

import re
import struct
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow as pa

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.column import Column
from scoreworth.reading.files import collecting, grid
from scoreworth.reading.notes import Notes

# pandas leaves the dates in a transport file as counts of days or seconds.
_SAS_DATE = re.compile(r"(?P<time>DATETIME|[BE]8601DT)|DATE|YYMM|DDMMYY|MMDDYY|MONYY|[BE]8601DA")


def read_parquet(path: Path, settings: Settings) -> grid.RawTable:
    from pyarrow import parquet

    try:
        with path.open("rb") as stream:
            file = parquet.ParquetFile(stream, pre_buffer=False)
            header = file.schema_arrow.names
            places = grid.locate(header, settings.columns())
            if (rows := file.metadata.num_rows) > limits.ROWS:
                raise InputError(
                    f"it has {rows:,} rows, past the limit of {limits.ROWS:,}. "
                    "Count the goods and bads at each score, and give that table."
                )
            names = [header[place] for place in places.values()]
            collector = collecting.Collector(
                list(places), merge_limit=collecting.merge_limit(settings, rows)
            )
            empty, start = _decoded(file.schema_arrow.empty_table().select(names)), 1
            for name, cells in zip(places, empty.columns, strict=True):
                _plain(name, cells)
            collector.add(empty, range(0))
            for batch in file.iter_batches(collecting.BATCH_ROWS, columns=list(set(names))):
                collector.add(_decoded(batch.select(names)), range(start, start + len(batch)))
                start += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"the Parquet file is cut off or damaged ({error}). Export it again."
        ) from None
    columns = collector.columns().items()
    return grid.RawTable({name: replace(c, cells=_plain(name, c.cells)) for name, c in columns})


def _decoded(rows: pa.Table | pa.RecordBatch) -> pa.Table:
    """Without dictionaries, which differ from batch to batch."""
    types = (
        getattr(t, "value_type", t) if pa.types.is_dictionary(t) else t for t in rows.schema.types
    )
    return pa.table(
        [c.cast(t) for c, t in zip(rows.columns, types, strict=True)], rows.schema.names
    )


def read_statistical(path: Path, kind: str, settings: Settings, notes: Notes) -> grid.RawTable:
    """Read a file of `kind` stata, sas7bdat or xport."""
    try:
        with warnings.catch_warnings():
            # pandas only warns of a transport file that is cut short.
            warnings.filterwarnings("error", "xport file may be corrupted")
            frame = _stata(path, settings) if kind == "stata" else _sas(path, kind, settings, notes)
    except InputError:
        raise
    except (ValueError, LookupError, OSError, EOFError, struct.error, UserWarning) as error:
        raise InputError(
            f"the {'Stata' if kind == 'stata' else 'SAS'} file is cut off or damaged ({error}). "
            "Export it again, or as CSV."
        ) from None
    return read_frame(frame, settings.columns())


def read_frame(frame: pd.DataFrame, wanted: Sequence[str]) -> grid.RawTable:
    places = grid.locate([str(name) for name in frame.columns], wanted)
    last = [] if frame.empty else [frame.index[-1], *frame.iloc[-1].dropna()]
    total = any(grid.is_total([str(cell)]) for cell in last[:2])
    body = frame.iloc[:-1] if total else frame
    table = read_arrays({name: _arrow(body.iloc[:, place]) for name, place in places.items()})
    return replace(table, excluded={"totals row": 1} if total else {})


def _stata(path: Path, settings: Settings) -> pd.DataFrame:
    """A Stata file, with value labels in place of codes unless the codes are what is meant."""
    codes, labelled = pd.read_stata(path, convert_categoricals=False), pd.read_stata(path)
    outcomes = [*settings.bad, *settings.good]
    by_code = bool(outcomes) and all(value.isdecimal() for value in outcomes)
    for name in codes.columns:
        # A score with a label for every value is in grades. One with only a few is in points.
        in_points = any(not isinstance(value, str) for value in labelled[name].dropna().unique())
        if (in_points and grid.matches([name], settings.score)) or (
            by_code and grid.matches([name], [str(settings.outcome)])
        ):
            labelled[name] = codes[name]
    return labelled


def _sas(path: Path, kind: str, settings: Settings, notes: Notes) -> pd.DataFrame:
    with pd.read_sas(path, format=kind, iterator=True, encoding=None) as reader:
        frame, expected = reader.read(), getattr(reader, "row_count", None)
        declared = str(getattr(reader, "inferred_encoding", ""))
        shown_as = {f["name"].decode(): f["nform"].decode() for f in getattr(reader, "fields", ())}
    if expected is not None and len(frame) != expected:
        raise EOFError(f"{len(frame):,} rows of {expected:,}")
    encoding = settings.encoding or (declared if declared and "unknown" not in declared else None)
    for name in frame.columns:
        if frame[name].dtype.kind == "f":
            # pandas reads a zero in a transport file as 16 ** -65.
            frame[name] = frame[name].mask(frame[name].abs() == 16.0**-65, 0.0)
            if dated := _SAS_DATE.match(shown_as.get(name, "").upper()):
                unit = "s" if dated["time"] else "D"
                frame[name] = pd.to_datetime(frame[name], unit=unit, origin="1960-01-01")
        elif frame[name].dtype == object:
            try:
                frame[name] = frame[name].str.decode(encoding or "utf-8")
            except UnicodeDecodeError:
                frame[name] = frame[name].str.decode("latin-1")
                notes.readings.append(
                    f"Column {quoted(name)} was read as Latin-1. If letters look wrong, "
                    "set encoding."
                )
    return frame


def _arrow(series: pd.Series) -> pa.ChunkedArray:
    if isinstance(series.dtype, pd.PeriodDtype | pd.IntervalDtype):
        series = series.astype("str")
    elif isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    try:
        array = pa.array(series, from_pandas=True)
    except pa.ArrowException:
        array = pa.array(series.astype("str"), from_pandas=True)
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def read_arrays(arrays: dict[str, pa.ChunkedArray]) -> grid.RawTable:
    rows = range(1, max(map(len, arrays.values()), default=0) + 1)
    return grid.RawTable(
        {name: Column(name, _plain(name, cells), rows) for name, cells in arrays.items()}
    )


def _plain(name: str, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Cells of any type as doubles, integers, truth values or text."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_integer(cells.type) or cells.type in (pa.float64(), pa.bool_()):
        return cells
    try:
        text = cells.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(
            f"column {quoted(name)} holds {cells.type}, not a number, date or text in each row."
        ) from None
    # By way of text, a single-precision 0.1 stays 0.1.
    is_number = pa.types.is_floating(cells.type) or pa.types.is_decimal(cells.type)
    return text.cast(pa.float64()) if is_number else text
