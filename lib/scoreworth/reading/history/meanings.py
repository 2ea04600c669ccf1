"""What the values in a history's columns of months, arrears and exits mean."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from scoreworth.core.table import Floats
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.arrears import arrears_meaning
from scoreworth.portfolio.history import (
    BAD_ARREARS,
    DAYS_A_MONTH,
    LEFT,
    REPAID,
    RUNNING,
    UNKNOWN,
    WRITTEN_OFF,
)
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import NOT_A_VALUE, Column, key, spaced
from scoreworth.reading.dates import month_numbers, read_dates
from scoreworth.reading.notes import Notes
from scoreworth.reading.outcomes import (
    BAD_WORDS,
    LIVE_WORDS,
    REPAID_WORDS,
    matching,
    months_late,
    status,
)
from scoreworth.wording import counted

LONGEST = 720
_NOT_KNOWN = {*NOT_A_VALUE, "x", "xx", "u", "unknown", "missing"}
_WHOLE = re.compile(r"-?\d+([.,]0*)?")
_RANGE = re.compile(r"(\d+) ?(?:-|–|to) ?(\d+)")
_STILL_THERE = {*NOT_A_VALUE, *LIVE_WORDS, "0", "no", "n", "false"}


def _cells(column: Column) -> list[str]:
    return [key(cell or "") for cell in column.cells.to_pylist()]


def _whole(cell: str) -> float | None:
    return float(re.split("[.,]", cell)[0]) if _WHOLE.fullmatch(cell) else None


def read_months(column: Column, settings: Settings, notes: Notes) -> tuple[np.ndarray, bool]:
    """Each value as a number, and whether that counts months since 1970 or else months on book."""
    cells, name = _cells(column), quoted(column.name)
    why = "but every row needs its month. Fill it in, or take the row out."
    column.refuse(np.isin(cells, NOT_A_VALUE), why)
    counts = np.array([_whole(cell) for cell in cells], float)
    if (np.abs(counts) <= LONGEST).all():
        column.refuse(counts < 0, "but months on book cannot be negative. Give dates instead.")
        notes.readings.append(f"Column {name} counts months on book.")
        return counts.astype(np.int16), False
    order = settings.date_order or _monthly_order(column)
    months = month_numbers(read_dates(column, order, notes))
    column.refuse(np.isnan(months), why)
    if order and not settings.date_order:
        notes.readings.append(f"Only in the order {order} does {name} have one date a month.")
    return months.astype(np.int16), True


def _monthly_order(column: Column) -> str | None:
    """Read the wrong way round, the firsts of the months are the first twelve days of January."""
    months = {}
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            months[order] = len(np.unique(month_numbers(read_dates(column, order, Notes()))))
    if len(months) < 2 or max(months.values()) < max(len(column.cells), 2 * min(months.values())):
        return None
    return max(months, key=months.__getitem__)


@dataclass(frozen=True, eq=False)
class Arrears:
    """For each value of the column: its number, in a unit still to be found, and its exit."""

    column: Column
    numbers: np.ndarray
    exits: np.ndarray

    def days_in_unit(self, steps: Floats, settings: Settings, notes: Notes) -> int:
        """The days in the column's unit. `steps` are the rises from one late month to the next."""
        name, late = quoted(self.column.name), self.numbers[self.numbers > 0]
        words = " ".join([spaced(self.column.name).lower(), *_cells(self.column)])
        named = [u for u, w in (("days", "day|dpd"), ("months", "month")) if re.search(w, words)]
        shown = None
        if len(steps) >= 5:
            shown = "days" if np.median(steps) > 12 else "months"
        elif len(late) and (late.min() >= 15 or late.max() <= 12):
            shown = "days" if late.min() >= 15 else "months"
        # A name such as "monthly_dpd" has both words, and so says nothing.
        hints = {shown, named[0] if len(named) == 1 else None} - {None}
        if not settings.arrears_unit and len(hints) != 1 and len(late):
            raise InputError(
                f"column {name} could count days or months: it holds "
                f"{listed(map(str, np.unique(late)))}. Set arrears_unit to days or months.",
                "arrears_unit",
            )
        unit = settings.arrears_unit or next(iter(hints), None) or "days"
        if not settings.arrears_unit:
            notes.assumed["arrears_unit"] = unit
        notes.readings.append(f"Column {name} gives arrears in {unit}.")
        days = 1 if unit == "days" else DAYS_A_MONTH
        self._check(days, settings)
        return days

    def _check(self, days: int, settings: Settings) -> None:
        numbers, bad = self.numbers.astype(int), settings.bad_arrears or BAD_ARREARS
        code = np.isin(numbers, [999, 9999] if days == 1 else [99, 999, 9999])
        code &= (numbers > 2 * numbers[~code].max(initial=0)) & (not settings.unknown_arrears)
        self.column.refuse(
            code | (numbers * days > LONGEST * DAYS_A_MONTH),
            "which looks like a code. Name it as unknown_arrears, or set that to none if real.",
        )
        ranges = [_RANGE.search(cell) for cell in _cells(self.column)]
        across = [bool(one and int(one[1]) * days < bad < int(one[2]) * days) for one in ranges]
        self.column.refuse(
            np.array(across) & (numbers >= 0),
            f"which may or may not be {bad} days. Set bad_arrears to where a range starts.",
        )


def read_arrears(column: Column, settings: Settings, notes: Notes) -> Arrears:
    """Numbers, ranges and labels. Blanks, negative numbers and named codes are unknown."""
    cells = _cells(column)
    named = set(matching(settings.unknown_arrears, cells))
    values = [UNKNOWN if c in named or c in _NOT_KNOWN else _arrears(c) for c in cells]
    column.refuse(
        np.array([value is None for value in values]),
        "which cannot be read as arrears. Give whole days or months, or labels such as Current, "
        "30-59, 90+, Written off and Closed. Name a code for unknown as unknown_arrears.",
    )
    read = np.array(values, float)
    exits = np.select([np.isinf(read), np.isnan(read)], [WRITTEN_OFF, LEFT], RUNNING)
    exits[[status(cell) in REPAID_WORDS - {"closed", "settled"} for cell in cells]] = REPAID
    if (unknown := read < 0).any():
        shown = listed(sorted({cell or "blank" for cell in np.array(cells)[unknown].tolist()}))
        notes.readings.append(
            f"In column {quoted(column.name)}, {shown} is read as unknown "
            f"({counted(column.tally(unknown), 'row')})."
        )
    numbers = np.where(np.isfinite(read) & ~unknown, read.clip(max=2**15 - 1), UNKNOWN)
    return Arrears(column, numbers.astype(np.int16), exits.astype(np.int8))


def _arrears(cell: str) -> float | None:
    if (number := _whole(cell)) is not None:
        return number
    if status(cell) in BAD_WORDS | REPAID_WORDS:
        return np.inf if status(cell) in BAD_WORDS else np.nan
    return arrears_meaning(cell)


def read_exits(column: Column, settings: Settings, notes: Notes) -> np.ndarray:
    """How each value ends a loan. `bad` and `good` name the codes for write-off and repayment."""
    cells, name = _cells(column), quoted(column.name)
    for setting in () if settings.outcome else ("bad", "good"):
        for value in getattr(settings, setting):
            if not matching([value], cells):
                hint = suggestion(value, filter(None, cells))
                raise InputError(f"{setting} is {quoted(value)}, which is not in {name}. {hint}")
    if both := matching(settings.bad, settings.good):
        raise InputError(f"{listed(both)} is named as both bad and good. Name it once.")
    own = not settings.outcome
    bad, good = (matching(said if own else (), cells) for said in (settings.bad, settings.good))
    exits = np.full(len(cells), LEFT, np.int8)
    for place, cell in enumerate(cells):
        word = status(cell)
        if cell in bad or cell in good:
            exits[place] = WRITTEN_OFF if cell in bad else REPAID
        elif cell in _STILL_THERE or _whole(cell) == 0 or months_late(cell):
            exits[place] = RUNNING
        elif word in BAD_WORDS | REPAID_WORDS - {"closed", "settled"}:
            exits[place] = WRITTEN_OFF if word in BAD_WORDS else REPAID
    for kind, meaning in ((WRITTEN_OFF, "a write-off"), (REPAID, "repayment")):
        if labels := sorted(set(np.array(cells)[exits == kind].tolist())):
            notes.readings.append(f"In column {name}, {listed(labels)} means {meaning}.")
    if labels := sorted(set(np.array(cells)[exits == LEFT].tolist())):
        remedy = " Name the codes for a write-off as bad, and for repayment as good." if own else ""
        notes.warnings.append(
            f"In column {name}, nothing says what {listed(labels)} means. A loan that leaves so is "
            f"taken to be written off if it was then in default, and otherwise repaid.{remedy}"
        )
    return exits
