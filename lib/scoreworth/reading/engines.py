"""Counting loans inside pandas, Polars, DuckDB, Dask or Spark, so that only the counts travel."""

from dataclasses import replace
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.files import grid, typed
from scoreworth.reading.scores import PLACEHOLDERS, missing_numbers


def count_rows(frame: Any, settings: Settings, decimals: int | None) -> grid.RawTable:
    """The named columns, with identical rows merged by the engine that holds the frame.

    Rounding spares any value that may stand for no score, so that it can still be told.
    """
    excluded: dict[str, int] = {}
    if isinstance(frame, pd.DataFrame):
        # This copes with mixed cells and repeated names, as load_portfolio does.
        raw = typed.read_frame(frame, settings.columns())
        frame, excluded = pa.table({n: c.cells for n, c in raw.columns.items()}), raw.excluded
    try:
        rows = nw.from_native(frame).lazy()
    except TypeError:
        raise InputError(
            f"a {type(frame).__name__} is not a pandas, Polars, DuckDB, Dask or PySpark frame."
        ) from None
    schema = rows.collect_schema()
    header = schema.names()
    places = grid.locate([str(name) for name in header], settings.columns())
    # The user's names go no further than this, so no engine can read one as an expression.
    aliases = {name: f"column{place}" for name, place in places.items()}
    types = {name: schema[header[place]] for name, place in places.items()}
    if rows.implementation.is_spark_like():
        # Spark takes a dot in a name for a path, even to select a column by its place.
        rows = nw.from_native(frame.toDF(*(f"column{place}" for place in range(len(header)))))
    rows = rows.select(nw.nth(place).alias(aliases[name]) for name, place in places.items())
    score, weight = settings.score[0], settings.weight
    if decimals is not None and not types[score].is_numeric():
        raise InputError(f"decimals rounds numbers, but {quoted(score)} holds {types[score]}.")
    summed = weight if weight and types[weight].is_numeric() else None
    summed = None if settings.weight_kind == "frequency" else summed

    changes, sums = [], [nw.len().alias("rows")]
    for name, alias in aliases.items():
        cells = nw.col(alias)
        if name == score and decimals is not None:
            cells = cells.cast(nw.Float64)
            codes = [*map(float, PLACEHOLDERS), *missing_numbers(settings)]
            real = cells.is_finite() & ~cells.is_in(codes)
            rounded = nw.when(real).then(_rounded(cells, decimals)).otherwise(cells)
            changes.append(rounded.alias(alias))
        elif name == summed:
            cells = cells.cast(nw.Float64)
            usable = cells.is_finite() & (cells > 0)
            changes += [cells.alias("weights"), (cells * cells).alias("squares")]
            changes.append(nw.when(usable).then(1.0).otherwise(cells).alias(alias))
            sums += [nw.col("weights").sum(), nw.col("squares").sum()]
        elif types[name] in (nw.Date, nw.Datetime):
            month = cells.dt.year().cast(nw.Float64) * 100 + cells.dt.month().cast(nw.Float64)
            changes.append(month.alias(alias))
        elif types[name] in (nw.Categorical, nw.Enum):
            changes.append(cells.cast(nw.String).alias(alias))
    groups = (rows.with_columns(changes) if changes else rows).group_by(list(aliases.values()))
    counts = groups.agg(sums).collect().to_arrow()
    counts = counts.sort_by([(alias, "ascending") for alias in aliases.values()])
    if summed:
        counts = _with_two_weights(counts, aliases[summed])
    table = typed.read_arrays({name: counts[alias] for name, alias in aliases.items()})
    repeats = counts["rows"].to_numpy().astype(np.int64)
    columns = table.columns.items()
    # An engine's rows have no order, and so no numbers.
    return grid.RawTable(
        {name: replace(c, rows=None, repeats=repeats) for name, c in columns}, excluded
    )


def all_rounded(raw: grid.RawTable, settings: Settings, decimals: int) -> grid.RawTable:
    """The counts with the spared values rounded too, or emptied if they do stand for no score."""
    score = raw.columns[settings.score[0]]
    cells = nw.col("score")
    rounded = nw.when(~cells.is_in(missing_numbers(settings))).then(_rounded(cells, decimals))
    scores = nw.from_native(pa.table({"score": score.cells})).select(rounded.alias("score"))
    column = replace(score, cells=scores.to_arrow()["score"])
    return replace(raw, columns=raw.columns | {score.name: column})


def _rounded(cells: nw.Expr, decimals: int) -> nw.Expr:
    # Engines differ on which way a half is rounded, but not on a floor.
    up, down = 10.0 ** max(decimals, 0), 10.0 ** max(-decimals, 0)
    return (cells * up / down + 0.5).floor().cast(nw.Float64) * down / up


def _with_two_weights(counts: pa.Table, alias: str) -> pa.Table:
    """Each group as one heavy loan and the rest lighter, with the group's own sums.

    The sum of weights and the sum of their squares are all that estimates and intervals use.
    """
    size, marks = counts["rows"].to_numpy(), counts[alias].to_numpy()
    mean = counts["weights"].to_numpy().astype(float) / size
    with np.errstate(invalid="ignore"):
        variance = counts["squares"].to_numpy().astype(float) / size - mean**2
        spread = np.sqrt(np.where(variance > 1e-14 * mean**2, variance, 0))
    others = np.sqrt(np.maximum(size - 1, 1))
    parts = (
        _with(_with(counts, alias, np.where(marks == 1, weights, marks)), "rows", loans)
        for weights, loans in (
            (mean + spread * others, np.ones_like(size)),
            (np.maximum(mean - spread / others, mean * 1e-300), size - 1),
        )
    )
    both = pa.concat_tables(parts)
    return both.filter(both["rows"].to_numpy() > 0)


def _with(table: pa.Table, name: str, values: np.ndarray) -> pa.Table:
    return table.set_column(table.schema.get_field_index(name), name, pa.array(values))
