"""What one cell can mean as a date: 2011-12-31, Dec-2011, 31.12.11, 201112, 40908."""

import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, timedelta
from functools import lru_cache

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
]
_YEAR = r"(?P<y>19[5-9]\d|20\d\d)"
_NAME = r"(?P<name>[a-z]{3,9})"

# These depend on the order of day, month and year.
THREE_NUMBERS = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)")
TWO_NUMBERS = re.compile(r"(\d\d)[-/](\d\d)")
NAMED_MONTH = re.compile(r"(\d{1,2})[-/. ]*([a-z]{3,9})[-/., ]*(\d\d)")

SHORT_MONTH = re.compile(r"[a-z]{3,9}[-/., ']*\d\d|\d{1,2}[-/. ]*[a-z]{3,9}")
EXCEL_DAY = re.compile(r"\d{5}(\.\d+|\d+e-\d+)?")
# These sort well as labels, and no month does them justice.
WEEK_OR_HALF = re.compile(r"(?P<y>\d{4})[-/ ]?(w(?P<w>\d\d?)|h(?P<h>[12]))")

_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<y>\d{4})[-/.m_ 年](?P<m>\d{1,2})月?([-/._ 月](?P<d>\d{1,2})日?)?",
        rf"{_YEAR}(?P<m>\d\d)",
        r"(?P<y>(19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)(t?\d{4}(\d\d)?z?)?",
        r"(?P<y>[2-9]\d{3})(?P<m>12)(?P<d>31)",
        rf"{_YEAR}(?P<day_of_year>\d{{3}})?",
        r"(?P<m>\d{1,2})[-/. ](?P<y>\d{4})",
        rf"((?P<d>\d{{1,2}})[-/. ]*)?{_NAME}[-/., ']*(?P<y>\d{{4}}|\d\d)",
        rf"{_NAME}[-/. ]+(?P<d>\d{{1,2}})[-/, ]+(?P<y>\d{{4}})",
        rf"(?P<y>\d{{4}})[-/. ]*{_NAME}([-/. ]*(?P<d>\d{{1,2}}))?",
        rf"(?P<y>\d{{1,2}})[-/. ]*{_NAME}",
        r"(?P<y>\d{4}|\d\d)[-/ ]?q(?P<q>[1-4])",
        r"q(?P<q>[1-4])[-/ ']*(?P<y>\d{4}|\d\d)",
        r"(?P<q>[1-4])q[-/ ']*(?P<y>\d{4}|\d\d)",
        WEEK_OR_HALF.pattern,
    )
]
# Runs of digits, and how to part them. A spreadsheet drops the zero at the start of some.
_COMPACT = (
    (6, r"(\d\d)(19[5-9]\d|20[0-6]\d)", r"\1-\2"),
    (5, r"(19[5-9]\d|20\d\d)([1-4])", r"\1q\2"),
    (8, r"(\d\d)(\d\d)((?:19|20)\d\d)", r"\1-\2-\3"),
    (6, r"(\d\d)(\d\d)(\d\d)", r"\1-\2-\3"),
    (4, r"(\d\d)(\d\d)", r"\1-\2"),
)


@lru_cache(maxsize=2**15)
def parse(cell: str, order: str) -> date | None:
    """A cell in lower case as a date. A month or quarter stands as its first day."""
    try:
        if match := THREE_NUMBERS.fullmatch(cell):
            if order == "ymd" and len(match[3]) == 4:
                return None
            return _built(dict(zip(order, match.groups(), strict=True)))
        if match := TWO_NUMBERS.fullmatch(cell):
            return _built(dict(zip(order.replace("d", ""), match.groups(), strict=True)))
        if order == "ymd" and (match := NAMED_MONTH.fullmatch(cell)):
            return _built({"y": match[1], "name": match[2], "d": match[3]})
        if EXCEL_DAY.fullmatch(cell):
            days = int(float(cell))
            # Below 1970, a count of days is more likely to be SAS's or Stata's than Excel's.
            return date(1899, 12, 30) + timedelta(days) if 25569 <= days <= 73051 else None
        for form in _FORMS:
            if match := form.fullmatch(cell):
                return _built(match.groupdict())
    except (ValueError, OverflowError):
        pass
    return None


def partings(cells: set[str]) -> Iterator[Callable[[str], str]]:
    """Each way in which a column's runs of digits could be parted, the likeliest first."""
    widths = {len(cell) for cell in cells if cell.isdecimal()}
    for width, form, parted in _COMPACT:
        # With no four-digit year, only a run of full width shows that zeros were dropped.
        if width in widths or (width - 1 in widths and "19" in form):

            def part(cell: str, width: int = width, form: str = form, parted: str = parted) -> str:
                match = re.fullmatch(form, cell.zfill(width)) if len(cell) >= width - 1 else None
                return match.expand(parted) if match else cell

            yield part


def _built(parts: dict[str, str]) -> date:
    digits = parts["y"]
    # Two digits mean 1969 to 2068, as in POSIX.
    year = int(digits) if len(digits) == 4 else 1969 + (int(digits) - 69) % 100
    if parts.get("w"):
        return date.fromisocalendar(year, int(parts["w"]), 1)
    if parts.get("day_of_year"):
        return datetime.strptime(digits + parts["day_of_year"], "%Y%j").date()
    if name := parts.get("name"):
        month = next((n for n, month in enumerate(_MONTHS, 1) if month.startswith(name)), 0)
    elif parts.get("q"):
        month = 3 * int(parts["q"]) - 2
    elif parts.get("h"):
        month = 6 * int(parts["h"]) - 5
    else:
        month = int(parts.get("m") or 1)
    return date(year, month, int(parts.get("d") or 1))
