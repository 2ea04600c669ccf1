"""Counting loans inside pandas, Polars, DuckDB, Dask or Spark, so that only the counts travel."""

from dataclasses import replace
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import groups
from scoreworth.reading.checks.codes import PLACEHOLDERS
from scoreworth.reading.files import grid, typed
from scoreworth.reading.notes import Notes
from scoreworth.reading.scores import missing_numbers
from scoreworth.reading.time_zones import MOST_CLOCKS


def count_rows(
    frame: Any, settings: Settings, decimals: int | None, notes: Notes
) -> tuple[grid.RawTable, pa.Table]:
    """The named columns, with like rows merged by the engine that holds the frame; and its sums.

    Money and rates come back as means. Rounding spares any value that may stand for no score, so
    that it can still be told.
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
    summed = None if settings.weight_kind in ("frequency", "groups") else summed

    # These engines keep instants, and show them in the session's time zone.
    instants = rows.implementation.is_duckdb() or rows.implementation.is_spark_like()

    spans = [name for name in (settings.issued, settings.ended) if name]
    dated = [aliases[name] for name in spans if types[name] in (nw.Date, nw.Datetime)]
    # Loans that last weeks are timed in days. For others, the months are enough.
    by_day = len(dated) == 1 < len(spans) or (len(dated) == 2 and _mostly_short(rows, *dated))

    changes, sums, months, keys = [], [nw.len().alias("rows")], [], []
    meant = {setting: name for setting in groups.SUMMED if (name := getattr(settings, setting))}
    if meant or settings.term:
        numbers = _numbers(settings, aliases, types)
        plan = groups.plan(rows.with_columns(**numbers), numbers, settings)
        rows, keys, sums, by_day = plan.rows, plan.keys, sums + plan.sums, by_day or plan.by_day
        aliases = {name: alias for name, alias in aliases.items() if name not in meant.values()}
    for name, alias in aliases.items():
        cells = nw.col(alias)
        if name == score and decimals is not None:
            cells = _doubles(cells, types[name])
            codes = [*map(float, PLACEHOLDERS), *missing_numbers(settings)]
            real = cells.is_finite() & ~cells.is_in(codes)
            rounded = nw.when(real).then(_rounded(cells, decimals)).otherwise(cells)
            changes += [rounded.alias(alias), cells.alias("unrounded")]
            sums += [nw.col("unrounded").min().alias("least"), nw.col("unrounded").max()]
        elif name == summed:
            cells = _doubles(cells, types[name])
            usable = cells.is_finite() & (cells > 0)
            changes += [cells.alias("weights"), (cells * cells).alias("squares")]
            changes.append(nw.when(usable).then(1.0).otherwise(cells).alias(alias))
            sums += [nw.col("weights").sum(), nw.col("squares").sum()]
        elif types[name] in (nw.Date, nw.Datetime):
            clocks = _times_of_day(rows, alias) if types[name] == nw.Datetime else {0}
            if clocks != {0} and len(clocks) <= MOST_CLOCKS:
                continue  # These may be the midnights of another zone, so the days must travel.
            if clocks != {0} and instants and (zone := getattr(types[name], "time_zone", None)):
                notes.warnings.append(
                    f"The times in column {quoted(name)} were put into months in the session's "
                    f"time zone, {zone}. If the loans were made in another, set it on the session."
                )
            months.append(alias)
            year, month = cells.dt.year().cast(nw.Float64), cells.dt.month().cast(nw.Float64)
            day = cells.dt.day().cast(nw.Float64) if by_day else 1
            changes.append((year * 10_000 + month * 100 + day).alias(alias))
        elif types[name] in (nw.Categorical, nw.Enum):
            changes.append(cells.cast(nw.String).alias(alias))
    keys = [*aliases.values(), *keys]
    grouped = (rows.with_columns(changes) if changes else rows).group_by(keys)
    counts = grouped.agg(sums).collect().to_arrow().sort_by([(key, "ascending") for key in keys])
    for alias in aliases.values():
        if alias in months:
            counts = _with(counts, alias, _iso_dates(counts[alias]))
        elif instants and getattr(counts[alias].type, "tz", None):
            in_utc = pa.timestamp(counts[alias].type.unit, "UTC")
            counts = _with(counts, alias, counts[alias].cast(in_utc))
    if decimals is not None:
        # A value that is alone in its band may be a code, which must be named as it was written.
        # That is judged over all the band's groups, since a small group often has one score.
        ends = counts.select([aliases[score], "least", "unrounded"]).to_pandas()
        bands = ends.groupby(aliases[score], dropna=False)
        alone = pa.array(bands["least"].transform("min") == bands["unrounded"].transform("max"))
        scores = pc.if_else(alone, counts["least"], counts[aliases[score]])
        counts = _with(counts, aliases[score], scores)
    if summed:
        counts = _with_two_weights(counts, aliases[summed])
    arrays = {name: counts[alias] for name, alias in aliases.items()}
    for setting, values in groups.means(counts).items():
        arrays[meant[setting]] = pa.chunked_array([pa.array(values, from_pandas=True)])
    table = typed.read_arrays(arrays)
    repeats = counts["rows"].to_numpy().astype(np.int64)
    columns = table.columns.items()
    # An engine's rows have no order, and so no numbers.
    merged = {name: replace(c, rows=None, repeats=repeats) for name, c in columns}
    return grid.RawTable(merged, excluded), counts


def all_rounded(raw: grid.RawTable, settings: Settings, decimals: int) -> grid.RawTable:
    """The counts with the spared values rounded too, or emptied if they do stand for no score."""
    score = raw.columns[settings.score[0]]
    cells = nw.col("score")
    rounded = nw.when(~cells.is_in(missing_numbers(settings))).then(_rounded(cells, decimals))
    scores = nw.from_native(pa.table({"score": score.cells})).select(rounded.alias("score"))
    column = replace(score, cells=scores.to_arrow()["score"])
    return replace(raw, columns=raw.columns | {score.name: column})


def _numbers(
    settings: Settings, aliases: dict[str, str], types: dict[str, Any]
) -> dict[str, nw.Expr]:
    """Doubles for each setting that the engine does sums with."""
    numbers: dict[str, nw.Expr] = {}
    for setting in (*groups.SUMMED, *(("term", "months") if settings.repaid else ("term",))):
        if name := getattr(settings, setting):
            if not types[name].is_numeric():
                raise InputError(
                    f"column {quoted(name)} holds {types[name]}, but {setting} must be numbers to "
                    "be grouped in the engine. Convert it there first."
                )
            cells = _doubles(nw.col(aliases[name]), types[name])
            numbers[setting] = nw.when(~cells.is_nan()).then(cells)
    spans = [name for name in (settings.issued, settings.ended) if name]
    if len(spans) == 2 and all(types[name] in (nw.Date, nw.Datetime) for name in spans):
        numbers["months"] = _month(aliases[spans[1]]) - _month(aliases[spans[0]])
    return numbers


def _month(alias: str) -> nw.Expr:
    time = nw.col(alias).dt
    return time.year().cast(nw.Float64) * 12 + time.month().cast(nw.Float64)


def _doubles(cells: nw.Expr, kind: Any) -> nw.Expr:
    # By way of text, a single-precision 0.285 stays 0.285, as it does in a file.
    return (cells.cast(nw.String) if kind == nw.Float32 else cells).cast(nw.Float64)


def _rounded(cells: nw.Expr, decimals: int) -> nw.Expr:
    # Engines differ on which way a half is rounded, but not on a floor.
    up, down = 10.0 ** max(decimals, 0), 10.0 ** max(-decimals, 0)
    scaled = cells * up / down
    # In binary, 0.285 times 100 falls short of 28.5 in its last digit.
    shortfall = (scaled.abs() * 2.0**-51).clip(0.0, 0.01)
    return (scaled + shortfall + 0.5).floor().cast(nw.Float64) * down / up


def _times_of_day(rows: nw.LazyFrame[Any], alias: str) -> set[float]:
    """The minutes past midnight that a column holds, or enough of them to show that it has many."""
    time = nw.col(alias).dt
    minutes = time.hour().cast(nw.Float64) * 60 + time.minute().cast(nw.Float64)
    seconds = time.second().cast(nw.Float64) / 60
    found = rows.select((minutes + seconds).alias(alias)).drop_nulls().unique().collect()
    return set(found[alias].head(MOST_CLOCKS + 1).to_list())


def _mostly_short(rows: nw.LazyFrame[Any], issued: str, ended: str) -> bool:
    gaps = rows.select((_month(ended) - _month(issued)).alias("gap"))
    gaps = gaps.filter(nw.col("gap").is_between(0, 1200))
    share = gaps.select((nw.col("gap") <= 2).cast(nw.Float64).mean()).collect().item()
    return share is not None and bool(share > 0.8)


def _iso_dates(numbers: pa.ChunkedArray) -> pa.ChunkedArray:
    """20111201 as 2011-12-01, which is read one way whatever the year."""
    whole = pc.if_else(pc.is_nan(numbers), None, numbers).cast(pa.int64())
    digits = pc.utf8_lpad(whole.cast(pa.string()), 8, "0")
    return pc.replace_substring_regex(digits, r"(\d\d)(\d\d)$", r"-\1-\2")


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


def _with(table: pa.Table, name: str, values: np.ndarray | pa.ChunkedArray) -> pa.Table:
    cells = pa.array(values) if isinstance(values, np.ndarray) else values
    return table.set_column(table.schema.get_field_index(name), name, cells)
