"""Joining a history to its loans: how each ended, when, and what it paid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio import history as kinds
from scoreworth.portfolio.history import BAD_ARREARS, DAYS_A_MONTH, History, statuses, verdicts
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import Column
from scoreworth.reading.dates import month_numbers
from scoreworth.reading.history.grouping import RECENT, Monthly, month_name
from scoreworth.reading.notes import Notes
from scoreworth.reading.outcomes import Outcomes
from scoreworth.reading.window import Verdicts
from scoreworth.wording import counted

# The first instalment may fall due as late as this month on book.
_FIRST_DUE = 2


def join(
    monthly: Monthly, loans: pd.DataFrame, stated: Outcomes | None, settings: Settings, notes: Notes
) -> tuple[History, Verdicts]:
    """Add to `loans` what the history shows. Their own outcomes, months and cash come first."""
    booked, days = loans["booked"].to_numpy(), settings.bad_arrears or BAD_ARREARS
    if not settings.bad_arrears:
        notes.assumed["bad_arrears"] = days
    history = _history(monthly, loans, stated, settings, notes)
    for name, values in statuses(history, booked, days).items():
        loans[name] = values
    if "prepaid" not in loans and "term" in loans:
        loans["prepaid"] = loans["settled"] & (loans["months"] < loans["term"].round())
    late = history.first > _FIRST_DUE
    if monthly.cash is not None:
        cash = pd.Series(np.where(monthly.gaps | late | ~booked, np.nan, monthly.cash))
        loans["repaid"] = loans["repaid"].fillna(cash) if settings.repaid else cash
    if monthly.owed is not None:
        loans["owed"] = np.where(loans["defaulted"], monthly.owed, np.nan)

    window, lag = settings.outcome_months, settings.default_lag or 0
    bad, unjudged = verdicts(history, loans, days, window, lag)
    ever = booked & ~np.isnan(history.reached(days))
    judged = booked & ~np.logical_or.reduce(list(unjudged.values()))
    _check_both(bad[judged], ever, days, settings)
    notes.readings.append(
        f"Bad means reaching {days} days past due, or a write-off: {counted(ever.sum(), 'loan')}."
    )
    if cured := (ever & ~loans["defaulted"]).sum():
        notes.readings.append(
            f"Of the bads, {cured:,} later cured or repaid. They stay bad for ranking, but are no "
            "defaults in the survival curves, or where loans are valued over their whole lives."
        )
    if window is None and (old := (judged & ~bad & loans["open"]).sum()):
        notes.readings.append(
            f"{counted(old, 'open loan')} count as good for ranking, having outlasted the month on "
            "book by which nine in ten of the bads had shown."
        )
    no_cash = " Their cash is taken to follow the schedule." if monthly.cash is not None else ""
    for marked, fault, effect in (
        (history.exit == kinds.ABSENT, "no history", "They are left out."),
        (
            (history.exit == kinds.LOST) & ~loans["defaulted"].to_numpy(),
            "a history that stops with no exit",
            "They are not valued. Give each its exit, or its later months.",
        ),
        (monthly.gaps, "gaps in the history", f"Arrears in a gap go unseen.{no_cash}"),
        (
            late,
            f"a history that starts after month {_FIRST_DUE} on book",
            f"Earlier arrears go unseen.{no_cash}",
        ),
    ):
        if (marked := marked & booked).any():
            shown = counted(marked.sum(), "loan")
            notes.warnings.append(f"Found {shown} with {fault}. {effect}")
            ids = listed(loans["id"][marked].fillna("blank").head(3))
            notes.readings.append(f"The loans with {fault} begin with {ids}.")
    if unbooked := (~booked & ~np.isnan(monthly.first)).sum():
        notes.warnings.append(
            f"Left out the history of {counted(unbooked, 'application')} marked as not booked."
        )
    return history, Verdicts(bad, unjudged)


def _history(
    monthly: Monthly, loans: pd.DataFrame, stated: Outcomes | None, settings: Settings, notes: Notes
) -> History:
    blank = np.full(len(loans), np.nan)
    issued = month_numbers(loans["issued"].to_numpy()) if "issued" in loans else blank
    term, months = (loans[n].to_numpy(float) if n in loans else blank for n in ("term", "months"))
    origin, zero = issued, np.zeros(len(loans))
    if monthly.dated:
        origin = zero = np.where(np.isnan(issued), monthly.first - 1, issued)
        if undated := (np.isnan(issued) & ~np.isnan(monthly.first)).sum():
            notes.readings.append(
                f"With no issue date, the first row is month 1 for {counted(undated, 'loan')}."
            )
    if (early := monthly.first < zero).any():
        row = int(early.argmax())
        raise InputError(
            f"loan {quoted(loans['id'][row])} has history for {month_name(monthly.first[row])}, "
            f"before {quoted(settings.issued)} says that it was made ({month_name(zero[row])}). "
            f"Mend the dates of {counted(early.sum(), 'loan')}."
        )
    last = monthly.last - zero
    seen = origin + last
    today = np.nan if np.isnan(seen).all() else float(np.nanmax(seen))
    if (
        settings.as_of
        and not monthly.dated
        and today > np.datetime64(settings.as_of, "M").astype(int)
    ):
        raise InputError(f"the history runs to {month_name(today)}, past as_of. Mend one of them.")
    if not settings.as_of and not np.isnan(today):
        notes.assumed["as_of"] = f"{month_name(today)}-01"

    # With no term this may be a credit line, which stays open with nothing owed.
    cleared = monthly.cleared if settings.term else blank
    marked = monthly.exit != kinds.RUNNING
    left = np.where(marked, monthly.left, cleared) - zero
    stopped = seen < today
    # Where other loans are marked as repaid, one that merely stops was not.
    telling = np.isin(monthly.exit, (kinds.LEFT, kinds.REPAID)).any()
    ran = (last >= term.round()) & (stopped | (_last_days(monthly) <= 0))
    unsure = np.isnan(seen) & ~(telling or (~np.isnan(cleared)).any())
    exit = np.select(
        [np.isnan(last), marked, ~np.isnan(left) | ran, stopped, unsure],
        [
            kinds.ABSENT,
            monthly.exit,
            kinds.LEFT,
            kinds.LOST if telling else kinds.LEFT,
            kinds.UNSURE,
        ],
        kinds.RUNNING,
    ).astype(np.int8)
    guessed: Flags = stopped & ~marked & np.isnan(left) & ~ran & (not telling)
    if stated is not None:
        guessed &= ~(stated.settled | stated.bad)
        exit = _with_outcomes(exit, marked, stated, settings, notes)
    if guessed.any():
        notes.readings.append(
            f"The history of {counted(guessed.sum(), 'loan')} stops early. Each is taken to be "
            "written off if it was then in default, and otherwise repaid. Set history_exit to say."
        )
    end = np.where(np.isnan(last), months, np.fmin(left, last))
    # With no calendar, a loan that has left was watched for as long as it could go bad.
    age = np.where(np.isnan(today - origin) & (exit == kinds.RUNNING), end, today - origin)
    return History(
        days=monthly.days,
        starts=monthly.starts,
        first=monthly.first - zero,
        end=end,
        exit=exit,
        age=age,
        origin=origin,
        stated=months,
    )


def _last_days(monthly: Monthly) -> Floats:
    return np.asarray(monthly.days[np.maximum(monthly.starts[1:] - 1, 0)], float)


def _with_outcomes(
    exit: np.ndarray, marked: Flags, stated: Outcomes, settings: Settings, notes: Notes
) -> np.ndarray:
    """The exits, where the outcome column marks write-offs and fills in for the history."""
    written_off, absent = exit == kinds.WRITTEN_OFF, exit == kinds.ABSENT
    if clashes := ((written_off & stated.good) | ((exit == kinds.REPAID) & stated.bad)).sum():
        notes.warnings.append(
            f"Column {quoted(settings.outcome)} and the history disagree on how "
            f"{counted(clashes, 'loan')} ended. A loan is bad if either says so."
        )
    return np.select(
        [
            stated.bad | written_off,
            stated.settled,
            stated.open & ~marked,
            stated.good & (absent | (exit == kinds.LOST)),
        ],
        [kinds.WRITTEN_OFF, kinds.REPAID, kinds.RUNNING, kinds.UNSURE],
        exit,
    ).astype(np.int8)


def _check_both(bad: Flags, ever: Flags, days: int, settings: Settings) -> None:
    if not ever.any() and not bad.any():
        raise InputError(
            f"no loan reaches {days} days past due in {quoted(settings.history_arrears)}, or is "
            "written off. Check arrears_unit, or lower bad_arrears."
        )
    if bad.all() and not settings.outcome_months:
        raise InputError(
            "every loan that has not gone bad is still open, and some are young. Set "
            "outcome_months, such as 12, to judge all the loans at one age.",
            "outcome_months",
        )


def as_columns(
    loans: pd.DataFrame, columns: dict[str, Column], settings: Settings
) -> tuple[dict[str, Column], Settings]:
    """The file as if it held the derived months and cash, so that a check can name them."""
    names = {}
    if not (settings.months or settings.ended):
        names["months"] = f"months on book, by {settings.history_month}"
    if settings.history_paid and not settings.repaid:
        names["repaid"] = f"sum of {settings.history_paid}"
    rows = columns[settings.score[0]].rows
    derived = {
        name: Column(name, pa.chunked_array([pa.array(loans[setting], from_pandas=True)]), rows)
        for setting, name in names.items()
    }
    return columns | derived, replace(settings, **names)  # type: ignore[arg-type]


def recent_states(history: History, monthly: Monthly) -> pd.DataFrame:
    """Whole months in arrears in each of the latest months, as `Portfolio.states` holds them."""
    states = {}
    for month in range(monthly.latest - RECENT + 1, monthly.latest + 1) if monthly.dated else ():
        days = history.at(month - history.origin)
        states[month_name(month)] = np.where(days < 0, np.float32("nan"), days // DAYS_A_MONTH)
    return pd.DataFrame(states)
