"""A file of months and one economic series."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.calendar import latest_month
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.dates import holds_dates, month_numbers
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.typed import read_frame
from scoreworth.reading.history.grouping import month_name
from scoreworth.reading.history.meanings import read_months
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader

# A value stands for this many months at most, so a yearly series will do.
_HELD = 12


def read_economy(source: Any, loans: pd.DataFrame, settings: Settings, notes: Notes) -> pd.Series:
    """The series for every month from its first to its last, or to the loans' last."""
    if not isinstance(source, Path | pd.DataFrame):
        raise InputError("it must be a file or a pandas frame.")
    raw = (
        read_file(source, Settings(), notes) if isinstance(source, Path) else read_frame(source, ())
    )
    columns = list(raw.columns.values())
    dated = [column for column in columns if holds_dates(column)]
    if len(columns) != 2 or not dated:
        raise InputError(
            f"it must have two columns, the dates and one series, but has {listed(raw.columns)}."
        )
    (series,) = (column for column in columns if column is not dated[0])
    months = read_months(dated[0], settings, notes)[0].astype(int)
    dated[0].refuse(
        pd.Series(months).duplicated().to_numpy(), "a month that it has twice. Keep one."
    )
    values = NumberReader(raw, settings.decimal, notes).read(series)
    known = pd.Series(values, months, name=series.name).dropna().sort_index()
    if known.nunique() < 2:
        raise InputError(f"column {quoted(series.name)} never changes, so it can explain nothing.")
    if "issued" not in loans or "months" not in loans:
        raise InputError("it needs each loan's dates. Set issued to dates, and months or history.")
    booked = loans[loans["booked"]]
    first = int(np.nanmin(month_numbers(booked["issued"].to_numpy()))) + 1
    last = int(month_numbers(np.array([latest_month(booked)]))[0])
    every = np.arange(min(first, known.index[0]), max(last, known.index[-1]) + 1)
    filled = known.reindex(every).ffill(limit=_HELD - 1)
    if len(lacking := filled.loc[first:last].index[filled.loc[first:last].isna()]):
        raise InputError(
            f"it has no value for {month_name(lacking[0])}. It must cover the loans' months, "
            f"{month_name(first)} to {month_name(last)}, with a value at least once a year."
        )
    filled = filled.dropna()
    held = " A month with no value keeps the one before." if len(filled) > len(known) else ""
    notes.readings.append(
        f"The economy is {quoted(series.name)}, from {month_name(known.index[0])} to "
        f"{month_name(known.index[-1])}.{held}"
    )
    return filled
