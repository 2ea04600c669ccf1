"""The optional columns that describe each loan: amounts, rates, dates and groups."""

from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.portfolio.calendar import Dates
from scoreworth.portfolio.settings import Settings
from scoreworth.portfolio.terms import MONTHS_IN
from scoreworth.reading import limits
from scoreworth.reading.checks.repeats import read_ids
from scoreworth.reading.column import Column
from scoreworth.reading.dates import holds_dates, month_numbers, read_dates
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.outcomes import matching

_SIZES = ("amount", "repaid", "term", "months")
_RATES = ("contract_rate", "loan_lgd", "offered_rate")
# Under this many months, a calendar month is too coarse a measure of a loan.
_SHORT = 3


def read_details(settings: Settings, numbers: NumberReader, notes: Notes) -> dict[str, object]:
    """The columns that are named, under the names of their settings.

    Period labels in `issued` come back as "period", and `ended` as "months". Terms are in
    months, and rates are fractions.
    """
    columns = numbers.table.columns
    named = {
        setting: columns[name]
        for setting in (*_SIZES, *_RATES, "id", "issued", "ended", "event", "segment")
        if (name := getattr(settings, setting))
    }
    details: dict[str, Any] = {}
    term_unit = settings.term_unit or "months"
    units = {"amount": "money", "repaid": "money", "term": term_unit, "months": "months"}
    for setting, column in named.items():
        if setting in _SIZES:
            details[setting] = values = numbers.read(column, units[setting])
            if setting != "repaid":
                column.refuse(values < 0, f"but {setting} cannot be negative. Mend it or empty it.")
        elif setting == "loan_lgd":
            # With costs, a typical loss can pass the whole balance.
            details[setting] = numbers.rates(column, most=1.5)
        elif setting in _RATES:
            details[setting] = numbers.rates(column, settings.rate_unit)
    if term_unit != "months":
        details["term"] = details["term"] * MONTHS_IN[term_unit]
    if "id" in named:
        details["id"] = read_ids(named["id"])
    if "segment" in named:
        details["segment"] = named["segment"].labels(limits.SEGMENTS)
    for name in settings.policy_by:
        details[f"by:{name}"] = columns[name].labels(limits.SEGMENTS)
    if "event" in named:
        details["event"] = events = named["event"].labels(most=200)
        details["prepaid"] = _prepaid(events, named["event"], settings)
    if "issued" in named:
        details |= _dates(named["issued"], named.get("ended"), details.get("term"), settings, notes)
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
        share = numbers.share_readable(column, "money")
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
    issued: Column, ended: Column | None, term: Floats | None, settings: Settings, notes: Notes
) -> dict[str, object]:
    ages = (settings.outcome_months, settings.as_of, settings.default_lag, ended)
    if all(given is None for given in ages) and not holds_dates(issued):
        notes.readings.append(f"Column {quoted(issued.name)} holds period labels, not dates.")
        return {"period": issued.labels(limits.SEGMENTS)}
    start = read_dates(issued, settings.date_order, notes, settings.as_of)
    if ended is None:
        return {"issued": start}
    end = read_dates(ended, settings.date_order, notes, settings.as_of)
    months = month_numbers(end) - month_numbers(start)
    if (short := _short(start, end, term)).any():
        days = (end - start) / np.timedelta64(1, "D")
        months = np.where(short, days * MONTHS_IN["days"], months)
        notes.readings.append("Short loans are timed in days, not in calendar months.")
    ended.refuse(months < 0, f"which is before {quoted(issued.name)}. Mend one of the dates.")
    return {"issued": start, "months": months}


def _short(start: Dates, end: Dates, term: Floats | None) -> Flags:
    """The loans to time in days: those with short terms, or all if most end within weeks."""
    step = len(start) // 100_000 + 1
    first, last = start[::step], end[::step]
    known = ~np.isnat(first) & ~np.isnat(last)
    # Dates that name only a month stand as its first day.
    if any((days == days.astype("datetime64[M]"))[known].all() for days in (first, last)):
        return np.zeros(len(start), bool)
    if np.quantile((last - first)[known] / np.timedelta64(1, "D"), 0.9) < 45:
        return np.ones(len(start), bool)
    if term is None:
        return np.zeros(len(start), bool)
    return (term < _SHORT) & (term % 1 != 0)
