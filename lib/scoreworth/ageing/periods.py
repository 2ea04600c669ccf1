"""A portfolio's leading score by period of issue, with every period judged over one window."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.ageing.vintages import Vintages, bad_rate_interval
from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import Floats, Ints, ScoreTable
from scoreworth.errors import listed, quoted
from scoreworth.ledger.bases import is_uniform, loan_values
from scoreworth.portfolio.calendar import loan_ages, months_between, period_numbers
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.reading.notes import Notes
from scoreworth.wording import band_name, counted, percent

WINDOW = 12
# A period with fewer goods or bads than this is joined to its neighbour.
FEWEST = 5
# How the warning begins that bears only on uniform terms applied to the window.
WINDOW_TERMS = "The gain and loss are taken to cover that window."
_MONTHS = {"year": 12, "quarter": 3, "month": 1}


@dataclass(frozen=True, eq=False)
class Periods:
    """`window` is the months within which a default counts; None if the file does not show it.

    `notes` say what was assumed or left out, and `warnings` what may bias the results. `doubt` is
    set when the bad rate has moved and there is no window to show that the move is real. All are
    plain text, which may hold the user's words. For each of the portfolio's rows, `place` is its
    period (-1 for none) and `bad` its outcome within the window (NaN for none).
    """

    vintages: Vintages
    window: int | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    doubt: str
    place: Ints
    bad: Floats


@dataclass(frozen=True, eq=False)
class _Calendar:
    """Each row's period (-1 for none) and month; each period's name and first month."""

    place: Ints
    month: Floats
    labels: list[str]
    starts: Floats
    length: float


@once
def periods(portfolio: Portfolio) -> Periods | Unavailable:
    """Score tables by period, or the reason why there can be none."""
    frame, score, notes = portfolio.loans, portfolio.scores[0], Notes()
    if portfolio.options.issued is None:
        return Unavailable("", "issued")
    column, unit = quoted(portfolio.settings["issued"]), portfolio.settings.get("period")
    if frame["issued" if "issued" in frame else "period"].isna().all():
        return Unavailable(f"Column {column} is empty.")
    calendar = _dated(frame, unit, notes) if "issued" in frame else _labelled(frame, unit, notes)
    if calendar is None:
        return Unavailable(
            f"The labels in {column} ({listed(frame['period'].cat.categories, 4)}) cannot be put "
            "in order of time. Number them, or give dates."
        )
    count, weight = frame["count"].to_numpy(), frame["weight"].to_numpy()
    scored = ~np.isnan(score.values) & (count * weight > 0)
    lag = _lag(portfolio, notes)
    bad, window = _outcomes(portfolio, calendar, scored, lag, notes)
    judged = scored & ~np.isnan(bad)
    if number := count[judged & (calendar.place < 0)].sum():
        notes.readings.append(f"Left out {counted(number, 'loan')} with no period.")
    rows = np.flatnonzero(judged & (calendar.place >= 0))
    rows = rows[np.argsort(calendar.place[rows], kind="stable")]
    groups = _groups(calendar.place[rows], count[rows], bad[rows], portfolio.smallest_group)
    if len(groups) < 2:
        return Unavailable(
            f"Column {column} gives fewer than two periods with {FEWEST} goods and {FEWEST} bads "
            "whose outcomes are known. Give more loans, or set a shorter period or outcome_months."
        )
    if any(first < last for first, last in groups):
        notes.readings.append("A period with too few goods or bads is joined to its neighbour.")
    parts = np.split(rows, np.searchsorted(calendar.place[rows], [g[0] for g in groups[1:]]))
    tables = tuple(
        ScoreTable.from_counts(
            score.values[part],
            count[part] * (1 - bad[part]),
            count[part] * bad[part],
            weight=weight[part],
            higher_is=score.table.higher_is,
            labels=score.table.labels,
        )
        for part in parts
    )
    means = [np.average(calendar.month[part], weights=count[part] * weight[part]) for part in parts]
    firsts, lasts = np.array(groups).T
    vintages = Vintages(
        labels=tuple(band_name(calendar.labels[i] for i in g) for g in groups),
        tables=tables,
        ages=(np.array(means) - calendar.month[rows].min()) / 12,
        starts=calendar.starts[firsts] / 12,
        ends=(calendar.starts[lasts] + calendar.length) / 12,
        wait=((window or WINDOW) + lag) / 12,
        is_probability=score.is_probability,
        smallest=portfolio.smallest_group,
    )
    doubt = "" if window else _doubt(vintages)
    place = np.searchsorted(firsts, calendar.place, side="right") - 1
    place[calendar.place > lasts[-1]] = -1
    said = tuple(notes.readings), tuple(notes.warnings)
    return Periods(vintages, window, *said, doubt, place, np.where(judged, bad, np.nan))


def vintages_of(portfolio: Portfolio) -> Vintages | None:
    dated = periods(portfolio)
    return dated.vintages if isinstance(dated, Periods) else None


def _lag(portfolio: Portfolio, notes: Notes) -> int:
    """The months for which a default stays off the file: as stated, or else as measured."""
    if portfolio.options.default_lag is not None or is_uniform(portfolio):
        return portfolio.options.default_lag or 0
    if lag := round(loan_values(portfolio).measured["default_lag"] or 0):
        notes.readings.append(
            f"Defaults are found to reach the file {counted(lag, 'month')} late, so a loan must "
            "be that much older than the window."
        )
    return lag


def _doubt(vintages: Vintages) -> str:
    first, latest = vintages.tables[0], vintages.latest(len(vintages))
    lows, highs = zip(*map(bad_rate_interval, (first, latest)), strict=True)
    if max(lows) <= min(highs):
        return ""
    cause = "Counting young loans as good makes recent periods look better than they are."
    if latest.bad_rate > first.bad_rate:
        cause = "Counting only finished loans makes recent periods look worse than they are."
    return (
        f"The bad rate is {percent(latest.bad_rate, 1)} on the latest loans, against "
        f"{percent(first.bad_rate, 1)} at first. Before acting, check that every period is judged "
        f"over the same number of months. {cause}"
    )


def _dated(frame: pd.DataFrame, unit: str | None, notes: Notes) -> _Calendar:
    month = months_between(np.array(["0000-01"], "datetime64[M]"), frame["issued"].to_numpy())
    dated = ~np.isnan(month)
    if unit is None:
        seen = np.unique(month[dated])
        enough = min(4, len(seen))
        unit = next(name for name, n in _MONTHS.items() if len(np.unique(seen // n)) >= enough)
        notes.readings.append(f"Loans are grouped by {unit}; set period to change that.")
    length, place = _MONTHS[unit], np.full(len(frame), -1)
    starts, place[dated] = np.unique(month[dated] // length * length, return_inverse=True)
    labels = [
        {"year": f"{y}", "quarter": f"{y} Q{m // 3 + 1}", "month": f"{y}-{m + 1:02}"}[unit]
        for y, m in (divmod(int(start), 12) for start in starts)
    ]
    return _Calendar(place, month, labels, starts, length)


def _labelled(frame: pd.DataFrame, unit: str | None, notes: Notes) -> _Calendar | None:
    """Labels in the order of their numbers, a year before any other; None if that settles none."""
    names = [str(name) for name in frame["period"].cat.categories]
    numbers = [period_numbers(name) for name in names]
    keys = [tuple(map(int, found)) for found in numbers]
    wordings = {re.sub(r"[\d\W_]", "", name).casefold() for name in names}
    if len(set(keys)) < len(keys) or len(wordings) > 1 or len(set(map(len, keys))) > 1:
        return None
    order = sorted(range(len(names)), key=keys.__getitem__)
    labels = [names[i] for i in order]
    # Labels such as 2021 H2 show how many periods make a year.
    parts = {key[-1] for key in keys}
    of_year = all(len(n) == 2 and len(n[0]) == 4 > len(n[1]) for n in numbers) and max(parts) <= 53
    length = _MONTHS[unit] if unit else 12 / len(parts) if of_year else 12
    notes.readings.append(
        f"The periods are assumed to run from {quoted(labels[0])} to {quoted(labels[-1])} with no "
        f"gap, and to last {counted(length, 'month')} each. Set period, or give dates, if not."
    )
    place = np.append(np.argsort(order), -1)[frame["period"].cat.codes.to_numpy()]
    starts = np.arange(len(names), dtype=float) * length
    return _Calendar(place, starts[place], labels, starts, length)


def _outcomes(
    portfolio: Portfolio, calendar: _Calendar, scored: Flags, lag: int, notes: Notes
) -> tuple[Floats, int | None]:
    """1 for a bad, 0 for a good and NaN for neither, over a common window if there can be one."""
    frame, window = portfolio.loans, portfolio.options.outcome_months
    bad, live = frame["bad"].to_numpy(), frame["open"].to_numpy()
    if window:
        notes.readings.append(f"Bad means default within {counted(window, 'month')}.")
        if lag and portfolio.options.default_lag is None:
            bad = np.where(loan_ages(portfolio) < window + lag, np.nan, bad)
        return bad, window
    if "months" not in frame or frame["months"][bad == 1].isna().all():
        notes.readings.append("Every period's outcomes are assumed to cover the same window.")
        if live.any():
            notes.warnings.append(
                "Later periods have had less time to go bad, and their open loans are left out, "
                "so a trend may be false. Set months or ended to compare them over one window."
            )
        return bad, None
    months, defaulted = frame["months"].to_numpy(), frame["defaulted"].to_numpy()
    # Loans that all end sooner need not wait a year.
    window = int(np.clip(math.ceil(np.nanmax(months)), 1, WINDOW))
    if "issued" in frame:
        young = loan_ages(portfolio) < window + lag
    else:
        # Labels give no age, so a period waits until none of its open loans is too young.
        young = np.isin(calendar.place, calendar.place[live & ~(months >= window)])
    usable = scored & (live | ~np.isnan(bad))
    undated = usable & ~young & defaulted & np.isnan(months)
    if number := frame["count"][usable & young].sum():
        notes.readings.append(f"Left out {counted(number, 'loan')} too young for the window.")
    if number := frame["count"][undated].sum():
        notes.warnings.append(
            f"Left out {counted(number, 'bad loan')} with no date of default, which understates "
            "the bad rate. Give each a duration; 0 will do for one that never paid."
        )
    notes.readings.append(f"Bad means default within {counted(window, 'month')}.")
    if (defaulted & (months > window)).any():
        notes.warnings.append(
            f"{WINDOW_TERMS} If they cover the loans' whole life, the profits by period are too "
            "high and the cut-offs too loose. Set outcome_months to choose the window."
        )
    return np.where(usable & ~young & ~undated, defaulted & (months <= window), np.nan), window


def _groups(place: Ints, count: Floats, bad: Floats, smallest: int) -> list[tuple[int, int]]:
    """The first and last period of each run that has enough goods and bads."""
    sums = np.column_stack([np.bincount(place, count * kind) for kind in (bad, 1 - bad)])
    groups: list[tuple[int, int]] = []
    first = None
    for last in np.unique(place).tolist():
        first = last if first is None else first
        run = sums[first : last + 1].sum(axis=0)
        if run.min() >= FEWEST and run.sum() >= smallest:
            groups.append((first, last))
            first = None
    if groups and first is not None:
        groups[-1] = groups[-1][0], int(place.max())
    return groups
