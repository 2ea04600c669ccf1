"""A column of dates: which form it is in, and which of its dates cannot be meant."""

import re
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.calendar import Dates
from scoreworth.reading import date_forms as forms
from scoreworth.reading.column import NOT_A_VALUE, Column
from scoreworth.reading.notes import Notes
from scoreworth.reading.time_zones import in_local_time
from scoreworth.wording import counted

# A spreadsheet's apostrophe, a day's name, a time, the "th" of 4th and a whole number's ".0".
_EXTRAS = (
    r"^'|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +|(?:(\d)t|[ :]+t?)\d{1,2}:\d\d.*$"
    r"|(\d)(?:st|nd|rd|th)\b|(\d{3})\.0+$"
)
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
    doubtful = set()
    for cell in _bare(column)[0]:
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
    return len(_counted_from(doubtful, None)) == 1


def read_dates(column: Column, order: str | None, notes: Notes, as_of: str | None = None) -> Dates:
    """The column as days, NaT where missing. A month or quarter stands as its first day."""
    (stamps, places), (cells, of_stamp) = column.distinct, _bare(column)
    name = quoted(column.name)
    parsed = _parsed(set(filter(_is_filled, cells)), order, as_of, name, notes)
    wrong = np.array([cell in parsed and parsed[cell] is None for cell in cells])
    stated = f" in the order {order}" if order else ""
    column.refuse_distinct(
        wrong[of_stamp], f"which is not a date{stated}. Write it as 2011-12-31, or empty it."
    )
    days = np.array([parsed.get(cell) for cell in cells], dtype="datetime64[D]")[of_stamp]
    no_date = np.array([cell not in parsed and cell not in NOT_A_VALUE for cell in cells])
    rows = np.bincount(places, column.repeats, len(days)).astype(float)
    if (stand_ins := _stand_ins(days, rows) | no_date[of_stamp]).any():
        days[stand_ins] = np.datetime64("NaT")
        notes.readings.append(
            f"In column {name}, {quoted(stamps[stand_ins.argmax()].as_py())} stands for no date "
            f"({counted(rows[stand_ins].sum(), 'row')})."
        )
    _check_strays(column, days, rows, notes)
    return in_local_time(stamps.to_pylist(), days, name, notes)[places]


def stragglers(months: Floats, loans: Floats) -> Flags:
    """The few latest loans, if a year or more of silence parts them from a busy book."""
    known = ~np.isnan(months)
    if not known.any():
        return known
    first = np.nanmin(months)
    sizes = np.bincount((months[known] - first).astype(int), loans[known])
    values, sizes = first + np.flatnonzero(sizes), sizes[sizes > 0]
    for last in np.flatnonzero(np.diff(values) > 12):
        beyond = sizes[last + 1 :].sum()
        final_year = sizes[(values > values[last] - 12) & (values <= values[last])].sum()
        few = beyond <= max(3, sizes.sum() / 200) and final_year >= 10 * beyond
        far = values[last + 1] - values[last] > 36 and beyond <= min(
            sizes.sum() / 10, final_year / 2
        )
        if few or far:
            return np.asarray(months > values[last])
    return np.zeros(len(months), bool)


def month_numbers(days: Dates) -> Floats:
    """Months since 1970, NaN where there is no date."""
    if days.size > 50_000 and days.dtype == "datetime64[D]" and not np.isnat(days).all():
        # NumPy is slow to find a day's month, and a long column holds few different days.
        first, last = np.fmin.reduce(days), np.fmax.reduce(days)
        if last - first < np.timedelta64(50_000, "D"):
            # NaT is the least of integers, so it is clipped to the entry before the first day.
            months = np.r_[np.nan, month_numbers(np.arange(first, last + 1))]
            return months.take((days - (first - 1)).view(np.int64), mode="clip")
    since = days.astype("datetime64[M]") - np.datetime64("1970-01")
    return np.asarray(since / np.timedelta64(1, "M"))


def _bare(column: Column) -> tuple[list[str], np.ndarray]:
    """The different dates in lower case, and the place among them of each distinct cell."""
    text = pc.replace_substring_regex(pc.utf8_lower(column.distinct[0]), _EXTRAS, r"\1\2\3")
    encoded = pc.dictionary_encode(text)
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def _is_filled(cell: str) -> bool:
    return cell not in NOT_A_VALUE and not _NO_DATE.fullmatch(cell)


def _is_date(cell: str) -> bool:
    return any(forms.parse(cell, order) for order in forms.ORDERS)


def _parsed(
    cells: set[str], order: str | None, as_of: str | None, name: str, notes: Notes
) -> dict[str, date | None]:
    part = _parting(cells)
    if not _mostly_dates(cells, part) and (readings := _counted_from(cells, as_of)):
        example = min(next(iter(readings.values())))
        meanings = [f"{dates[example]} as {who} count" for who, dates in readings.items()]
        if len(readings) > 1:
            raise InputError(
                f"column {name} counts time from an epoch that it does not show: "
                f"{quoted(example)} is {', or '.join(meanings)}. Give the day on which the file "
                "was drawn as as_of, if that rules one out, or export dates such as 2011-12-31."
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
    if "ymd" in readings and "ymd" in fitting:
        # A stray cell must be named, and not swing the column to a year-first reading.
        other = min((order for order in readings if order != "ymd"), key=misfits.__getitem__)
        year_first, usual = ([*filter(None, readings[order])] for order in ("ymd", other))
        if len(usual) >= 0.8 * len(doubtful):
            fitting = [o for o in readings if o == "ymd" or misfits[o] == misfits[other]]
            # Three parts with marks between them end with the year, unless the dates belie it.
            customary = len(fitting) == 2 and all(
                cell == text and not forms.TWO_NUMBERS.fullmatch(cell)
                for cell, text in doubtful.items()
            )
            if _swapped(year_first, usual):
                fitting.remove("ymd")
            elif customary and not _swapped(usual, year_first):
                fitting.remove("ymd")
                cell, text = next(iter(doubtful.items()))
                (notes.warnings if numeric else notes.readings).append(
                    f"Dates in column {name} were read with the year last: {quoted(cell)} is "
                    f"{forms.parse(text, other)}. If the year comes first, set date_order to ymd."
                )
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


def _swapped(dates: list[date], others: list[date]) -> bool:
    """Whether these dates, unlike the same cells read as `others`, have days and years swapped."""

    def odd(some: list[date], rest: list[date]) -> bool:
        days = {day.day for day in some}
        like_years = 1 < len(days) == max(days) - min(days) + 1 <= 16 and min(days) < 26
        month_ends = len(rest) > 2 and all(map(_ends_month, rest))
        return like_years or month_ends or _like_days(some)

    return not dates or (odd(dates, others) and not odd(others, dates))


def _ends_month(day: date) -> bool:
    return (day + timedelta(1)).day == 1


def _day_of_month(dates: set[date]) -> int | None:
    """The day on which all the dates fall, if there is one. 31 stands for any month's last."""
    days = {31} if all(map(_ends_month, dates)) else {day.day for day in dates}
    return days.pop() if len(days) == 1 else None


def _counted_from(cells: set[str], as_of: str | None) -> dict[str, dict[str, date]]:
    """The column as days, seconds or parts of seconds from each epoch that could be its own."""
    numbers = {c: float(c) for c in cells if re.fullmatch(r"\d+(\.\d+)?(e\+\d+)?", c)}
    for per_day in (1, *(86_400 * 1000**power for power in range(4))):
        days = {c: int(n // per_day) for c, n in numbers.items() if 3653 <= n / per_day < 36_525}
        if days and len(days) >= 0.8 * len(cells) and max(days.values()) >= 10_000:
            break
    else:
        return {}
    readings = {
        who: {cell: origin + timedelta(count) for cell, count in days.items()}
        for who, origin in _ORIGINS.items()
        if per_day <= 86_400_000 or origin.year == 1970  # Only Unix counts more finely.
    }
    # The epochs lie ten years and a day apart, which the calendar can sometimes show.
    signs: list[Callable[[set[date]], bool]] = [
        lambda dates: len(dates) >= 6 and _day_of_month(dates) in (1, 31),
        lambda dates: len(dates) >= 6 and _day_of_month(dates) is not None,
        lambda dates: len(dates) >= 40 and all(day.weekday() < 5 for day in dates),
        lambda dates: len(dates) >= 100 and all(day.weekday() < 6 for day in dates),
    ]
    if as_of:
        drawn = np.datetime64(as_of, "D").item()
        signs.append(lambda dates: sum(day > drawn for day in dates) <= len(dates) / 20)
        signs.append(lambda dates: max(dates).year >= drawn.year - 2)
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
    if values[-1] - values[-2] > 60 and values[-1] >= 12 * (2030 - 1970):
        last = months == values[-1]
        # Any one far date that many rows share is a convention, and not a slip.
        shared = len(np.unique(days[last])) == 1 and rows[last].sum() >= max(5, rows.sum() / 100)
        marked |= last & (shared | np.isin(days, _STOCK_DATES))
    return np.asarray(marked)


def _check_strays(column: Column, days: Dates, rows: Floats, notes: Notes) -> None:
    """Refuse a date that cannot be true, and warn of one that is merely far from the rest."""
    months = month_numbers(days)
    late = stragglers(months, rows)
    early = stragglers(-months, rows)
    if early.any():
        early &= months < np.nanmin(months[~early]) - 12 * 30
    remedy = "Mend it or empty it."
    future = (late & (months > _this_month())) | (months > _this_month() + 12 * 60)
    column.refuse_distinct(future, f"which is in the future, far beyond the other dates. {remedy}")
    column.refuse_distinct(early, f"which is decades before the other dates. {remedy}")
    if late.any():
        notes.warnings.append(
            f"Column {quoted(column.name)} runs to {np.nanmax(days[~late])}, apart from "
            f"{counted(rows[late].sum(), 'row')} as late as {days[late].max()}. Check for a slip: "
            "unless as_of is set, the latest date is taken for the reporting date."
        )


def _this_month() -> float:
    return float(month_numbers(np.array([date.today()], "datetime64[D]"))[0])
