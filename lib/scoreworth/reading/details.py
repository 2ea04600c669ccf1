"""The optional columns that describe each loan: amounts, rates, dates and groups."""

import numpy as np
import pandas as pd

from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.portfolio.calendar import months_between
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.column import Column
from scoreworth.reading.dates import holds_dates, read_dates
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.outcomes import matching

_UNITS = {"amount": "money", "repaid": "money", "term": "months", "months": "months"}
_RATES = ("contract_rate", "loan_lgd", "offered_rate")


def read_details(settings: Settings, numbers: NumberReader, notes: Notes) -> dict[str, object]:
    """The columns that are named, under the names of their settings.

    Period labels in `issued` come back as "period", and `ended` as "months".
    """
    columns = numbers.table.columns
    named = {
        setting: columns[name]
        for setting in (*_UNITS, *_RATES, "issued", "ended", "event", "segment")
        if (name := getattr(settings, setting))
    }
    details: dict[str, object] = {}
    for setting, column in named.items():
        if setting in _UNITS:
            details[setting] = values = numbers.read(column, _UNITS[setting])
            if setting != "repaid":
                column.refuse(values < 0, f"but {setting} cannot be negative. Mend it or empty it.")
        elif setting in _RATES:
            details[setting] = numbers.rates(column)
    if "segment" in named:
        details["segment"] = named["segment"].labels(limits.SEGMENTS)
    if "event" in named:
        details["event"] = events = named["event"].labels(most=200)
        details["prepaid"] = _prepaid(events, named["event"], settings)
    if "issued" in named:
        details |= _dates(named["issued"], named.get("ended"), settings, notes)
    return details


def read_predictors(
    names: tuple[str, ...], numbers: NumberReader, *, mixed: bool = False
) -> pd.DataFrame:
    """Columns of the user's own naming, each as numbers or else as categories.

    A stray word among many numbers is a fault to report, unless the columns may be `mixed`.
    """
    predictors = {}
    for name in names:
        column = numbers.table.columns[name]
        share = numbers.share_readable(column)
        numeric = share == 1 if mixed else share > 0.9
        predictors[name] = numbers.read(column, "money") if numeric else column.labels()
    return pd.DataFrame(predictors)


def _prepaid(events: pd.Categorical, column: Column, settings: Settings) -> np.ndarray:
    labels = [str(label) for label in events.categories]
    for value in settings.prepaid:
        if not matching([value], labels):
            raise InputError(
                f"prepaid is {quoted(value)}, which is not in {quoted(column.name)}. "
                + suggestion(value, labels)
            )
    return np.asarray(events.isin(matching(settings.prepaid, labels)))


def _dates(
    issued: Column, ended: Column | None, settings: Settings, notes: Notes
) -> dict[str, object]:
    ages = (settings.outcome_months, settings.as_of, settings.default_lag, ended)
    if all(given is None for given in ages) and not holds_dates(issued):
        notes.readings.append(f"Column {quoted(issued.name)} holds period labels, not dates.")
        return {"period": issued.labels(limits.SEGMENTS)}
    start = read_dates(issued, settings.date_order, notes)
    if ended is None:
        return {"issued": start}
    months = months_between(start, read_dates(ended, settings.date_order, notes))
    ended.refuse(months < 0, f"which is before {quoted(issued.name)}. Mend one of the dates.")
    return {"issued": start, "months": months}
