"""Dates as people and programs write them: 2011-12-31, Dec-2011, 31.12.2011, 201112, 40908."""

import re
from datetime import date, datetime, timedelta

import numpy as np

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.calendar import Dates
from scoreworth.reading.column import NOT_A_VALUE, Column
from scoreworth.reading.notes import Notes

_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_TIME = re.compile(r"[t :]+\d{1,2}:\d\d.*$")
_EITHER_WAY = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)")
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<y>\d{4})[-/.m](?P<m>\d{1,2})([-/.](?P<d>\d{1,2}))?",
        r"(?P<y>(19|20)\d\d)((?P<m>\d\d)(?P<d>\d\d)?)?",
        r"(?P<m>\d{1,2})[-/.](?P<y>\d{4})",
        r"((?P<d>\d{1,2})[-/. ]*)?(?P<name>[a-z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)",
        r"(?P<name>[a-z]{3,9})\.? (?P<d>\d{1,2}),? (?P<y>\d{4})",
        r"(?P<y>\d{4})[-/ ](?P<name>[a-z]{3,9})([-/ ](?P<d>\d{1,2}))?",
        r"(?P<y>\d{4})[-/ ]?q(?P<q>[1-4])",
        r"q(?P<q>[1-4])[-/ ]?(?P<y>\d{4})",
    )
]


def holds_dates(column: Column) -> bool:
    """Whether any cell is a date, which tells dates from period labels."""
    cells = (_bare(cell) for cell in column.distinct[0].to_pylist())
    return any(_date(cell, "dmy") or _date(cell, "mdy") for cell in cells)


def read_dates(column: Column, order: str | None, notes: Notes) -> Dates:
    """The column as days, NaT where missing. A month or quarter stands as its first day."""
    text, places = column.distinct
    cells = [_bare(cell) for cell in text.to_pylist()]
    name = quoted(column.name)
    if order is None:
        order = _order(cells, name, notes)
    parsed = {cell: _date(cell, order) for cell in set(cells)}
    wrong = np.array([parsed[cell] is None and cell not in NOT_A_VALUE for cell in cells])
    column.refuse(wrong[places], "which is not a date. Write it as 2011-12-31, or empty it.")
    for pattern, reading in (
        (r"\d{5}(\.\d+|\d+e-\d+)?", "Excel day numbers"),
        (r"[a-z]+[-/. ]*\d\d", "months with two-digit years"),
    ):
        if example := next((c for c in cells if re.fullmatch(pattern, c) and parsed[c]), None):
            notes.readings.append(
                f"Column {name} holds {reading}: {quoted(example)} is {parsed[example]}."
            )
    return np.array([parsed[cell] for cell in cells], dtype="datetime64[D]")[places]


def _bare(cell: str) -> str:
    return _TIME.sub("", cell.lower().removeprefix("'"))


def _order(cells: list[str], name: str, notes: Notes) -> str:
    """Whether the day or the month comes first, where the column can show it."""
    doubtful = [cell for cell in cells if _EITHER_WAY.fullmatch(cell)]
    differing = [cell for cell in doubtful if _date(cell, "dmy") != _date(cell, "mdy")]
    if not differing:
        return "dmy"
    misfits = {
        order: sum(_date(cell, order) is None for cell in doubtful) for order in ("dmy", "mdy")
    }
    if not any(misfits.values()):
        raise InputError(
            f"column {name} has dates such as {quoted(differing[0])}, whose day and month could "
            "be swapped. Say which comes first: --date-order dmy or --date-order mdy."
        )
    order = min(misfits, key=lambda order: misfits[order])
    first = "day" if order == "dmy" else "month"
    notes.readings.append(f"Dates in column {name} have the {first} first.")
    return order


def _date(cell: str, order: str) -> date | None:
    try:
        if match := _EITHER_WAY.fullmatch(cell):
            day, month = (match[1], match[2]) if order == "dmy" else (match[2], match[1])
            return date(_year(match[3]), int(month), int(day))
        if re.fullmatch(r"\d{5}(\.\d+|\d+e-\d+)?", cell):
            days = int(float(cell))
            # Below 1970, a count of days is more likely to be SAS's or Stata's than Excel's.
            return date(1899, 12, 30) + timedelta(days) if 25569 <= days < 73051 else None
        for form in _FORMS:
            if match := form.fullmatch(cell):
                parts = match.groupdict()
                return date(_year(parts["y"]), _month(parts), int(parts.get("d") or 1))
    except ValueError:
        pass
    return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else datetime.strptime(digits, "%y").year


def _month(parts: dict[str, str]) -> int:
    if name := parts.get("name"):
        return next((n for n, month in enumerate(_MONTHS, 1) if month.startswith(name)), 0)
    return 3 * int(parts["q"]) - 2 if parts.get("q") else int(parts.get("m") or 1)
