"""From rows in any order to a few facts about each loan, without sorting them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.history import DAYS_A_MONTH, REPAID, RUNNING, UNKNOWN
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.history.meanings import LONGEST, read_arrears, read_exits, read_months
from scoreworth.reading.history.rows import MonthlyRows
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

_AT_ONCE, _NEVER = 2**21, 2**15 - 1
# So many of the latest months become `Portfolio.states` and `Portfolio.balances`.
RECENT = 12
Rows = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False, kw_only=True)
class Monthly:
    """A history by loan. Months count from 1970 if it is `dated`, or else from a loan's start.

    `days` and `starts` are as in `History`. A loan has rows from `first` to `last`, bar `gaps`.
    Its `exit` is marked from the month `left`, and it owes nothing from the month `cleared`. `owed`
    is its last balance above zero, and `cash` all that it paid. `balances` end at `latest`.
    """

    dated: bool
    latest: int
    days: np.ndarray
    starts: Ints
    first: Floats
    last: Floats
    gaps: Flags
    exit: np.ndarray
    left: Floats
    cleared: Floats
    owed: Floats | None
    cash: Floats | None
    balances: pd.DataFrame


def grouped(source: MonthlyRows, settings: Settings, notes: Notes) -> Monthly:
    """Give every loan a run of cells, one a month, and put each row in its cell."""
    rows, size = source.arrays(), len(source.ids)
    _account_for_strays(source, settings, notes)
    months, dated = read_months(source.codes["month"].column(), settings, notes)
    arrears = read_arrears(source.codes["arrears"].column(), settings, notes)
    exits = None
    if "exit" in rows:
        exits = read_exits(source.codes["exit"].column(), settings, notes)
    rows["month"] = _mapped(rows["month"], months)
    marks = np.empty(len(rows["loan"]), np.int8)
    for part in _parts(marks):
        marks[part] = arrears.exits[rows["arrears"][part]]
        if exits is not None:
            marks[part] = np.maximum(marks[part], exits[rows["exit"][part]])
    rows |= {"exit": marks, "arrears": _mapped(rows["arrears"], arrears.numbers)}
    del marks
    if dated and settings.as_of:
        _stop_at(rows, settings.as_of, notes)

    first, last = _span(rows, size)
    lengths = np.nan_to_num(last - first + 1).astype(np.int64)
    if lengths.max() > LONGEST + 1:
        name = quoted(source.ids[int(lengths.argmax())].as_py())
        raise InputError(f"loan {name} has rows over 60 years apart. Mend its months.")
    starts = np.append(0, np.cumsum(lengths))
    offset = starts[:-1] - np.nan_to_num(first).astype(np.int64)
    _drop_copies(rows, offset, int(starts[-1]), source, dated, notes)
    days = np.full(starts[-1], UNKNOWN, np.int16)
    exit, left = _exits(rows, first, last)
    until, held = np.fmin(left, last), np.zeros(size)
    for part in _parts(rows["loan"]):
        loan, month = rows["loan"][part], rows["month"][part]
        on_book = month <= until[loan]
        days[offset[loan] + month] = np.where(on_book, rows["arrears"][part], UNKNOWN)
        held += np.bincount(loan, on_book, size)
    before, after = days[:-1][:_AT_ONCE], days[1:][:_AT_ONCE]
    worse = (before > 0) & (after > before)
    if arrears.days_in_unit((after - before)[worse] * 1.0, settings, notes) > 1:
        np.multiply(days, DAYS_A_MONTH, out=days, where=days > 0)

    cash = None
    if "paid" in rows:
        cash = np.zeros(size)
        for part in _parts(rows["loan"]):
            cash += np.bincount(rows["loan"][part], np.nan_to_num(rows["paid"][part]), size)
        # Rounding makes the sum the same in whatever order the rows came.
        cash = np.where(lengths > 0, cash.round(6), np.nan)
        del rows["paid"]
    latest, owed, cleared = int(np.nanmax(last)), None, np.full(size, np.nan)
    balances = pd.DataFrame()
    if "balance" in rows:
        owed, cleared = _owed(rows, size)
        balances = _recent(rows, size, latest) if dated else balances
    # A write-off often sets the arrears back to nothing, which is no cure.
    closing = np.where(exit == RUNNING, cleared if settings.term else np.nan, left)
    closed = np.flatnonzero(~np.isnan(closing) & (exit != REPAID))
    cells = offset[closed] + closing[closed].astype(np.int64)
    closed, cells = closed[days[cells] == 0], cells[days[cells] == 0]
    while len(closed):
        days[cells] = UNKNOWN
        going = cells + 1 < starts[closed + 1]
        closed, cells = closed[going], cells[going] + 1
    return Monthly(
        dated=dated,
        latest=latest,
        days=days,
        starts=starts,
        first=first,
        last=last,
        gaps=held < until - first + 1,
        exit=exit,
        left=left,
        cleared=cleared,
        owed=owed,
        cash=cash,
        balances=balances,
    )


def month_name(month: float) -> str:
    return str(np.datetime64(int(month), "M"))


def _parts(rows: np.ndarray) -> Iterator[slice]:
    """A few rows at a time, so that no working array is as long as the history."""
    return (slice(start, start + _AT_ONCE) for start in range(0, len(rows), _AT_ONCE))


def _mapped(codes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values that the codes stand for, in the codes' own memory."""
    found = codes.view(np.int16)
    for part in _parts(codes):
        found[part] = values[codes[part]]
    return found


def _keep(rows: Rows, kept: Flags) -> None:
    for name in rows:
        rows[name] = rows[name][kept]


def _account_for_strays(source: MonthlyRows, settings: Settings, notes: Notes) -> None:
    if not source.read:
        raise InputError("it has a header but no rows.")
    if not source.strays:
        return
    name, strays = quoted(settings.id), [text for text in source.stray_ids if text]
    bare = {text.lstrip("0").casefold(): text for text in source.ids.to_pylist() if text}
    alike = [(text, bare[k]) for text in strays if (k := text.lstrip("0").casefold()) in bare]
    if alike:
        raise InputError(
            f"its {name} has {quoted(alike[0][0])} where the loans have {quoted(alike[0][1])}. "
            "Identifiers are matched as text, with their leading zeros. Write both the same way."
        )
    shown = listed(sorted(set(strays)), 3) if strays else "blank"
    if source.strays == source.read:
        raise InputError(f"no {name} in it ({shown}) is among the loans. Check id and both files.")
    notes.warnings.append(
        f"Left out {counted(source.strays, 'row')} of the history, whose {name} is not among the "
        f"loans: {shown}."
    )


def _stop_at(rows: Rows, as_of: str, notes: Notes) -> None:
    later = rows["month"] > np.datetime64(as_of, "M").astype(int)
    if later.all():
        raise InputError(f"every row is later than as_of, {as_of}. Check that date.")
    if later.any():
        notes.readings.append(f"Left out {counted(later.sum(), 'row')} of history after as_of.")
        _keep(rows, ~later)


def _span(rows: Rows, size: int, among: Flags | None = None) -> tuple[Floats, Floats]:
    """Each loan's first and last month, or those of its rows `among` some; NaN with none."""
    first, last = np.full(size, _NEVER, np.int16), np.full(size, -_NEVER, np.int16)
    for part in _parts(rows["loan"]):
        chosen = slice(None) if among is None else among[part]
        loan, month = rows["loan"][part][chosen], rows["month"][part][chosen]
        np.minimum.at(first, loan, month)
        np.maximum.at(last, loan, month)
    none = first == _NEVER
    return np.where(none, np.nan, first.astype(float)), np.where(none, np.nan, last.astype(float))


def _drop_copies(
    rows: Rows, offset: Ints, cells: int, source: MonthlyRows, dated: bool, notes: Notes
) -> None:
    """Keep one of the rows for a loan and month if they agree, and refuse them if they do not."""
    loan, month, seen = rows["loan"], rows["month"], np.zeros(cells, bool)
    for part in _parts(loan):
        seen[offset[loan[part]] + month[part]] = True
    if np.count_nonzero(seen) == len(loan):
        return
    owner, kept = np.empty(cells, np.int32), np.ones(len(loan), bool)
    for part in _parts(loan):
        owner[offset[loan[part]] + month[part]] = part.start + np.arange(len(loan[part]))
    for part in _parts(loan):
        owners = owner[offset[loan[part]] + month[part]]
        kept[part] = owners == part.start + np.arange(len(owners))
        copies, owners = part.start + np.flatnonzero(~kept[part]), owners[~kept[part]]
        for name, values in rows.items():
            one, other = values[copies], values[owners]
            if (differs := (one != other) & ~(np.isnan(one) & np.isnan(other))).any():
                row = copies[differs.argmax()]
                when = month_name(month[row]) if dated else f"month {month[row]}"
                raise InputError(
                    f"loan {quoted(source.ids[int(loan[row])].as_py())} has two rows for {when}, "
                    f"which differ in {quoted(source.names.get(name, source.names['arrears']))}. "
                    "Keep one row for each loan and month."
                )
    del loan, month, owner, seen
    notes.warnings.append(
        f"Left out {counted((~kept).sum(), 'row')} of the history that repeat another for the same "
        "loan and month. If they are separate payments, add them together."
    )
    _keep(rows, kept)


def _exits(rows: Rows, first: Floats, last: Floats) -> tuple[np.ndarray, Floats]:
    """How each loan left, where a write-off outranks the rest, and its first month with an exit."""
    exit, marked = np.full(len(first), RUNNING, np.int8), rows["exit"] != RUNNING
    for part in _parts(marked):
        np.maximum.at(exit, rows["loan"][part][marked[part]], rows["exit"][part][marked[part]])
    left = _span(rows, len(first), marked)[0]
    longer = ~np.isnan(left) & (last > first)
    # A column that was joined on gives the final exit in every row.
    joined = longer.any() and (left == first)[longer].mean() > 0.9
    return exit, np.where(np.isnan(left), np.nan, last) if joined else left


def _owed(rows: Rows, size: int) -> tuple[Floats, Floats]:
    """Each loan's last balance above zero, and the month from which it has owed nothing."""
    owing, owed = _span(rows, size, rows["balance"] > 0)[1], np.full(size, np.nan)
    after = np.empty(len(rows["loan"]), bool)
    for part in _parts(after):
        loan, month, balance = (rows[name][part] for name in ("loan", "month", "balance"))
        last = owing[loan]
        owed[loan[month == last]] = balance[month == last]
        after[part] = (balance <= 0) & ~(month <= last)
    return owed, _span(rows, size, after)[0]


def _recent(rows: Rows, size: int, latest: int) -> pd.DataFrame:
    balances, start = np.full((RECENT, size), np.nan, np.float32), latest - RECENT + 1
    for part in _parts(rows["loan"]):
        loan, month, balance = (rows[name][part] for name in ("loan", "month", "balance"))
        recent = month >= start
        balances[month[recent] - start, loan[recent]] = balance[recent]
    names = [month_name(start + place) for place in range(RECENT)]
    return pd.DataFrame(balances.T, columns=names, copy=False)
