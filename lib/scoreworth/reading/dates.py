"""A column of dates: which form it is in, and which of its dates cannot be meant."""

import re
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.calendar import Dates
from scoreworth.reading import date_forms as forms
from scoreworth.reading.column import NOT_A_VALUE, Column
from scoreworth.reading.notes import Notes
from scoreworth.reading.time_zones import in_local_time
from scoreworth.wording import counted

_TIME = re.compile(r"[t :]+\d{1,2}:\d\d.*$|(?<=\d{3})\.0+$")
# Only zeros, only nines, Excel's day 0, and the year 9999 as programs write or count it.
_NO_DATE = re.compile(
    r"[-/.: 0]*|9{4}[-/. 9]*|999912(31)?|(1231|3112)9999|2958465|2936549|2932896|1/0/1900"
)
# What databases, Excel, SAS, Unix and pandas hold in place of an empty date.
_STOCK_DATES = np.array(["1960-01-01", "1970-01-01", "2079-06-06", "2262-04-11"], "datetime64[D]")
_ORIGINS = {"SAS and Stata": date(1960, 1, 1), "Unix and R": date(1970, 1, 1)}
_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}


def holds_dates(column: Column) -> bool:
    """Whether a column is meant as dates, and not as period labels."""
    cells = (_bare(cell) for cell in column.distinct[0].to_pylist())
    doubtful = set()
    for cell in cells:
        if cell.isdecimal() or forms.TWO_NUMBERS.fullmatch(cell) or not _is_date(cell):
            doubtful.add(cell)
        elif not forms.WEEK_OR_HALF.fullmatch(cell):
            return True
    doubtful = set(filter(_is_filled, doubtful))
    if any(cell.isdecimal() and _is_date(cell) for cell in doubtful):
        return True
    # A few codes such as 1001 and 1002 could be anything.
    enough = len(doubtful) >= 6 or any(len(cell) >= 5 and cell.isdecimal() for cell in doubtful)
    if enough and _mostly_dates(doubtful, _parting(doubtful)):
        return True
    return len(_counted_from(doubtful)) == 1


def read_dates(column: Column, order: str | None, notes: Notes) -> Dates:
    """The column as days, NaT where missing. A month or quarter stands as its first day."""
    text, places = column.distinct
    stamps = text.to_pylist()
    cells = [_bare(stamp) for stamp in stamps]
    parsed = _parsed(set(filter(_is_filled, cells)), order, quoted(column.name), notes)
    wrong = np.array([cell in parsed and parsed[cell] is None for cell in cells])
    stated = f" in the order {order}" if order else ""
    column.refuse(
        wrong[places], f"which is not a date{stated}. Write it as 2011-12-31, or empty it."
    )
    days = np.array([parsed.get(cell) for cell in cells], dtype="datetime64[D]")
    rows = np.bincount(places, column.repeats, len(cells)).astype(float)
    stand_ins = _stand_ins(days, rows) | [c not in parsed and c not in NOT_A_VALUE for c in cells]
    if stand_ins.any():
        days[stand_ins] = np.datetime64("NaT")
        notes.readings.append(
            f"In column {quoted(column.name)}, {quoted(stamps[stand_ins.argmax()])} stands for no "
            f"date ({counted(rows[stand_ins].sum(), 'row')})."
        )
    _check_strays(column, days, rows, notes)
    return in_local_time(stamps, days, quoted(column.name), notes)[places]


def stragglers(months: Floats, loans: Floats) -> Flags:
    """The few latest loans, if a year or more of silence parts them from a busy book."""
    known = ~np.isnan(months)
    values, places = np.unique(months[known], return_inverse=True)
    sizes = np.bincount(places, loans[known])
    for last in np.flatnonzero(np.diff(values) > 12):
        beyond = sizes[last + 1 :].sum()
        final_year = sizes[(values > values[last] - 12) & (values <= values[last])].sum()
        if beyond <= max(3, sizes.sum() / 200) and final_year >= 10 * beyond:
            return np.asarray(months > values[last])
    return np.zeros(len(months), bool)


def month_numbers(days: Dates) -> Floats:
    """Months since 1970, NaN where there is no date."""
    since = days.astype("datetime64[M]") - np.datetime64("1970-01")
    return np.asarray(since / np.timedelta64(1, "M"))


def _bare(cell: str) -> str:
    return _TIME.sub("", cell.lower().removeprefix("'"))


def _is_filled(cell: str) -> bool:
    return cell not in NOT_A_VALUE and not _NO_DATE.fullmatch(cell)


def _is_date(cell: str) -> bool:
    return any(forms.parse(cell, order) for order in forms.ORDERS)


def _parsed(cells: set[str], order: str | None, name: str, notes: Notes) -> dict[str, date | None]:
    part = _parting(cells)
    if not _mostly_dates(cells, part) and (readings := _counted_from(cells)):
        example = min(next(iter(readings.values())))
        meanings = [f"{dates[example]} as {who} count" for who, dates in readings.items()]
        if len(readings) > 1:
            raise InputError(
                f"column {name} counts time from an epoch that it does not show: "
                f"{quoted(example)} is {', or '.join(meanings)}. Export it with a date format, "
                "such as 2011-12-31."
            )
        notes.readings.append(f"Column {name} counts time: {quoted(example)} is {meanings[0]}.")
        return dict.fromkeys(cells) | readings.popitem()[1]
    parted = {cell: part(cell) for cell in sorted(cells)}
    order = order or _order(parted, name, notes)
    parsed = {cell: forms.parse(parted[cell], order) for cell in parted}
    dated = {cell: day for cell, day in parsed.items() if day}
    short = [day for cell, day in dated.items() if forms.SHORT_MONTH.fullmatch(cell)]
    if short and _like_days(short):
        raise InputError(
            f"column {name} has dates such as {quoted(min(dated))}, which seem to give the day "
            "and the month but no year. Export them in full, as 2011-12-31."
        )
    kinds: list[tuple[str, Callable[[str], object]]] = [
        ("dates with no separators", lambda cell: parted[cell] != cell),
        ("Excel day numbers", lambda cell: forms.EXCEL_DAY.fullmatch(parted[cell])),
        ("months with two-digit years", forms.SHORT_MONTH.fullmatch),
    ]
    for kind, fits in kinds:
        if shown := next(filter(fits, dated), None):
            notes.readings.append(f"Column {name} holds {kind}: {quoted(shown)} is {dated[shown]}.")
    return parsed


def _parting(cells: set[str]) -> Callable[[str], str]:
    """How to part the column's runs of digits. `str` leaves them whole."""
    as_written = _mostly_dates(cells, str)
    # 32017 is a day to Excel, but among 42017 and 52018 it is March 2017.
    if as_written and not all(len(cell) == 5 for cell in cells):
        return str
    for part in forms.partings(cells):
        if any(len(cell) == 5 for cell in cells) and not _beats_day_numbers(cells, part):
            continue
        if _mostly_dates(cells, part):
            return part
    return str


def _beats_day_numbers(cells: set[str], part: Callable[[str], str]) -> bool:
    """Whether five digits are better parted than taken for a count of days."""
    if 10 * sum(len(cell) == 6 for cell in cells) >= len(cells):
        return True
    dates = [forms.parse(part(cell), "dmy") for cell in cells if part(cell) != cell]
    return len(dates) == len(cells) and all(dates) and len({d.month for d in dates if d}) > 1


def _mostly_dates(cells: set[str], part: Callable[[str], str]) -> bool:
    """Whether all but a few stray cells are dates in some one order."""
    for order in forms.ORDERS:
        fitting = sum(forms.parse(part(cell), order) is not None for cell in cells)
        if fitting >= 0.8 * len(cells):
            return True
    return False


def _order(parted: dict[str, str], name: str, notes: Notes) -> str:
    """Whether the day, the month or the year comes first, where the column can show it."""
    numeric = {
        cell: text
        for cell, text in parted.items()
        if forms.THREE_NUMBERS.fullmatch(text) or forms.TWO_NUMBERS.fullmatch(text)
    }
    doubtful = numeric or {c: t for c, t in parted.items() if forms.NAMED_MONTH.fullmatch(t)}
    readings: dict[str, list[date | None]] = {}
    for order in forms.ORDERS:
        dates = [forms.parse(text, order) for text in doubtful.values()]
        if dates not in readings.values():
            readings[order] = dates
    if len(readings) == 1:
        return "dmy"
    misfits = {order: dates.count(None) for order, dates in readings.items()}
    fitting = [order for order in readings if misfits[order] == min(misfits.values())]
    if "ymd" in readings:
        # A stray cell must be named, and not swing the column to a year-first reading.
        other = min((order for order in readings if order != "ymd"), key=misfits.__getitem__)
        year_first, usual = ([*filter(None, readings[order])] for order in ("ymd", other))
        if len(usual) >= 0.8 * len(doubtful) and "ymd" in fitting:
            fitting = [o for o in readings if o == "ymd" or misfits[o] == misfits[other]]
            if _unlikely(year_first, usual) or not (numeric or _like_days(usual)):
                fitting.remove("ymd")
    if len(fitting) > 1 and not misfits[fitting[-1]]:
        example = next(
            cell
            for place, cell in enumerate(doubtful)
            if len({readings[order][place] for order in fitting}) > 1
        )
        parts = "day and month" if "ymd" not in fitting else "day, month and year"
        raise InputError(
            f"column {name} has dates such as {quoted(example)}, whose {parts} could be swapped. "
            f"Say which comes first: {' or '.join(f'--date-order {o}' for o in fitting)}."
        )
    order = fitting[0]
    if numeric or order == "ymd":
        has_day = not all(map(forms.TWO_NUMBERS.fullmatch, doubtful.values()))
        first = _FIRST[order] if has_day or order == "ymd" else "month"
        notes.readings.append(f"Dates in column {name} have the {first} first.")
    return order


def _span(dates: list[date]) -> int:
    return max(dates).year - min(dates).year


def _like_days(dates: list[date]) -> bool:
    """Whether the years run from about 01 to about 31, as days of the month do."""
    return _span(dates) >= 27 and all(2001 <= day.year <= 2031 for day in dates)


def _unlikely(year_first: list[date], usual: list[date]) -> bool:
    """Whether reading the year first scatters the dates over decades, or into the future."""
    if not year_first:
        return True
    future = [day.year > date.today().year + 1 for day in year_first]
    wider = _span(year_first) > _span(usual)
    return all(future) or (wider and (any(future) or _like_days(year_first)))


def _counted_from(cells: set[str]) -> dict[str, dict[str, date]]:
    """The column as days, seconds or milliseconds from each epoch that could be its own."""
    numbers = {c: float(c) for c in cells if re.fullmatch(r"\d+(\.\d+)?(e\+\d+)?", c)}
    for per_day in (1, 86_400, 86_400_000):
        days = {c: int(n // per_day) for c, n in numbers.items() if 3653 <= n / per_day < 36_525}
        if days and len(days) >= 0.8 * len(cells) and max(days.values()) >= 10_000:
            break
    else:
        return {}
    readings = {
        who: {cell: origin + timedelta(count) for cell, count in days.items()}
        for who, origin in _ORIGINS.items()
    }
    # The epochs lie ten years and a day apart, which the calendar can sometimes show.
    signs: list[Callable[[set[date]], bool]] = [
        lambda dates: len(dates) >= 6 and all(day.day == 1 for day in dates),
        lambda dates: len(dates) >= 6 and all((day + timedelta(1)).day == 1 for day in dates),
        lambda dates: len(dates) >= 40 and all(day.weekday() < 5 for day in dates),
        lambda dates: sum(day > date.today() + timedelta(31) for day in dates) <= len(dates) / 20,
    ]
    for sign in signs:
        fitting = {who: dates for who, dates in readings.items() if sign(set(dates.values()))}
        if len(fitting) == 1:
            return fitting
    return readings


def _stand_ins(days: Dates, rows: Floats) -> Flags:
    """Dates such as 9999-12-31 and 1900-01-01, which stand apart and mean that there is none."""
    years = days.astype("datetime64[Y]")
    turn_of_year = (days == years) | (days + 1 == years + 1)
    distant = years >= np.datetime64("2099")
    marked = (days <= np.datetime64("1901-01-01")) & (
        turn_of_year | (years == np.datetime64("1899"))
    )
    marked |= (years >= np.datetime64("9000")) | (distant & turn_of_year)
    months = np.where(marked, np.nan, month_numbers(days))
    values = np.unique(months[~np.isnan(months)])
    if len(values) < 3:
        return np.asarray(marked)
    if values[1] - values[0] > 60:
        marked |= (months == values[0]) & np.isin(days, _STOCK_DATES)
    if values[-1] - values[-2] > 60 and values[-1] > this_month():
        last = months == values[-1]
        # Any one far date that many rows share is a convention, and not a slip.
        shared = len(np.unique(days[last])) == 1 and rows[last].sum() >= max(5, rows.sum() / 100)
        marked |= last & (shared | np.isin(days, _STOCK_DATES))
    return np.asarray(marked)


def _check_strays(column: Column, days: Dates, rows: Floats, notes: Notes) -> None:
    """Refuse a date that cannot be true, and warn of one that is merely far from the rest."""
    months, places = month_numbers(days), column.distinct[1]
    late = stragglers(months, rows)
    early = stragglers(-months, rows)
    if early.any():
        early &= months < np.nanmin(months[~early]) - 12 * 30
    remedy = "Mend it or empty it."
    future = (late & (months > this_month())) | (months > this_month() + 12 * 60)
    column.refuse(future[places], f"which is in the future, far beyond the other dates. {remedy}")
    column.refuse(early[places], f"which is decades before the other dates. {remedy}")
    if late.any():
        notes.warnings.append(
            f"Column {quoted(column.name)} runs to {np.nanmax(days[~late])}, apart from "
            f"{counted(rows[late].sum(), 'row')} as late as {days[late].max()}. Check for a slip: "
            "unless as_of is set, the latest date is taken for the reporting date."
        )


def this_month() -> float:
    return float(month_numbers(np.array([date.today()], "datetime64[D]"))[0])
