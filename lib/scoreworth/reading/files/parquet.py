"""Parquet: one file, or a folder of parts as Spark, Dask and DuckDB write it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pandas as pd
import pyarrow as pa

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.files import collecting, grid, typed
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

# These tables keep the files of deleted and outdated rows beside the present ones.
_LOGS = {"_delta_log": "Delta", ".hoodie": "Hudi", "metadata": "Iceberg"}


def parts_of(folder: Path) -> list[Path]:
    """The Parquet files in and under a folder, without its writer's markers and checksums."""
    parts = []
    for entry in sorted(folder.iterdir()):
        if entry.name in _LOGS and entry.is_dir():
            raise InputError(
                f"it is laid out as a table of {_LOGS[entry.name]}, whose files may hold deleted "
                "rows. Export the table as plain Parquet."
            )
        if entry.name == "_temporary":
            raise InputError("it is still being written, or its job failed: it holds '_temporary'.")
        if entry.name.startswith(("_", ".")) or entry.name in ("Thumbs.db", "desktop.ini"):
            continue
        if entry.is_dir():
            parts += parts_of(entry)
            continue
        with entry.open("rb") as stream:
            if stream.read(4) != b"PAR1":
                raise InputError(
                    f"it is a folder, and {quoted(entry.name)} in it is not Parquet. Name the "
                    "file of loans, or a folder that holds only its Parquet parts."
                )
        parts.append(entry)
    return parts


def read_parquet(
    root: Path,
    parts: Sequence[Path],
    settings: Settings,
    notes: Notes,
    sink: collecting.Sink | None = None,
) -> grid.RawTable:
    """Read `parts` end to end. Folders under `root` with names such as year=2020 add a column.

    With a `sink`, the rows go to it and no column is returned.
    """
    from pyarrow import parquet

    schemas, rows = [], 0
    for part in parts:
        with _blaming(root, part), part.open("rb") as stream:
            file = parquet.ParquetFile(stream)
            own, rows = file.schema_arrow, rows + file.metadata.num_rows
        keys = [(name, pa.string()) for name in _partitions(root, part) if name not in own.names]
        schemas.append(pa.schema([*own, *keys]))
    if rows > limits.ROWS:
        raise InputError(
            f"it has {rows:,} rows, past the limit of {limits.ROWS:,}. "
            "Count the goods and bads at each score, and give that table."
        )
    places = grid.locate(schemas[0].names, settings.columns())
    fields, unusable = {}, {}
    for name, place in places.items():
        try:
            field = _common_field(schemas[0].field(place), parts, schemas)
            typed.plain(name, _from_pandas(pa.chunked_array([], field.type), field))
            fields[name] = field
        except InputError as error:
            unusable[name] = str(error)

    merge_limit = collecting.merge_limit(settings, rows)
    collector, start = collecting.Collector(list(fields), merge_limit=merge_limit), 1
    collector.add(_table(pa.schema(fields.values()).empty_table(), fields, {}), range(0))
    if sink is not None:
        sink.start()
    for part in parts if fields and not (sink and unusable) else ():
        with _blaming(root, part), part.open("rb") as stream:
            file, keys_of_part = (
                parquet.ParquetFile(stream, pre_buffer=False),
                _partitions(root, part),
            )
            names = {field.name for field in fields.values()} & set(file.schema_arrow.names)
            for batch in file.iter_batches(collecting.BATCH_ROWS, columns=list(names)):
                table = _table(batch, fields, keys_of_part)
                if sink is None:
                    collector.add(table, range(start, start + len(batch)))
                else:
                    sink.add(table)
                start += len(batch)
    if parts != [root]:
        notes.readings.append(f"Read {counted(len(parts), 'Parquet file')} from the folder.")
    columns = collector.columns().items() if sink is None else ()
    return grid.RawTable(
        {name: replace(c, cells=typed.plain(name, c.cells)) for name, c in columns},
        unusable=unusable,
        header=schemas[0].names,
    )


@contextmanager
def _blaming(root: Path, part: Path) -> Iterator[None]:
    which = "the Parquet file" if part == root else f"its part {quoted(part.name)}"
    try:
        yield
    except pa.ArrowNotImplementedError as error:
        raise InputError(f"{which} cannot be read here ({error}). Export it as CSV.") from None
    except (pa.ArrowException, OSError) as error:
        if isinstance(error, PermissionError):
            raise
        raise InputError(f"{which} is cut off or damaged ({error}). Export it again.") from None


def _partitions(root: Path, part: Path) -> dict[str, str | None]:
    pairs = (folder.split("=", 1) for folder in part.relative_to(root).parts[:-1] if "=" in folder)
    return {
        unquote(name): None if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
        for name, value in pairs
    }


def _common_field(first: pa.Field, parts: Sequence[Path], schemas: Sequence[pa.Schema]) -> pa.Field:
    """A type that holds this column of every part, without dictionaries, which differ by batch."""
    found = []
    for part, schema in zip(parts, schemas, strict=True):
        if schema.names.count(first.name) != 1:
            raise InputError(
                f"its part {quoted(part.name)} has no single column {quoted(first.name)}. "
                "Export one table, with each column once in every part."
            )
        field = schema.field(first.name).with_nullable(True)
        decoded = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        found.append(pa.schema([field.with_type(decoded)]))
    try:
        return pa.unify_schemas(found, promote_options="permissive").field(0)
    except pa.ArrowException:
        types = " and ".join(sorted({str(schema.types[0]) for schema in found}))
        raise InputError(
            f"column {quoted(first.name)} holds {types} in different parts. Export it as one type."
        ) from None


def _table(
    rows: pa.Table | pa.RecordBatch, fields: dict[str, pa.Field], keys: dict[str, str | None]
) -> pa.Table:
    columns = []
    for field in fields.values():
        if field.name in rows.schema.names:
            cells = rows.column(rows.schema.names.index(field.name))
        else:
            cells = pa.repeat(pa.scalar(keys[field.name], pa.string()), len(rows))
        columns.append(_from_pandas(cells.cast(field.type), field))
    return pa.table(columns, list(fields))


def _from_pandas(cells: pa.Array | pa.ChunkedArray, field: pa.Field) -> pa.Array | pa.ChunkedArray:
    """The periods and intervals of pandas as text. Other cells stay as they are."""
    # Arrow knows these types only if pandas has happened to register them.
    if isinstance(field.type, pa.ExtensionType):
        kind, about = field.type.extension_name, field.type.__arrow_ext_serialize__()
        stored = cells.cast(field.type.storage_type)
    else:
        marks, stored = field.metadata or {}, cells
        kind = marks.get(b"ARROW:extension:name", b"").decode()
        about = marks.get(b"ARROW:extension:metadata")
    if kind == "pandas.period":
        ordinals = stored.fill_null(pd.NaT.value).to_numpy(zero_copy_only=False)
        periods = pd.PeriodIndex.from_ordinals(ordinals, freq=json.loads(about)["freq"])
        return typed.as_arrow(pd.Series(periods)).cast(pa.large_string())
    if kind == "pandas.interval":
        closed = json.loads(about)["closed"]
        bands = [e and str(pd.Interval(e["left"], e["right"], closed)) for e in stored.to_pylist()]
        return pa.chunked_array([bands], pa.large_string())
    return cells
