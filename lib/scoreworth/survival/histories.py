"""A portfolio's booked loans as histories: how long each was on the book, and how it left."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.gains import joined_starts
from scoreworth.core.table import Floats, Ints, band_starts
from scoreworth.errors import quoted
from scoreworth.portfolio.calendar import latest_month, months_between
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.outcomes import LIVE_WORDS, REPAID_WORDS, status
from scoreworth.survival.hazards import CENSORED, DEFAULT, LONGEST, MATURED, PREPAID, Durations
from scoreworth.wording import band_name, counted, cutoff_text, percent


@dataclass(frozen=True, eq=False)
class Histories:
    """The durations of the loans that `rows` marks in `Portfolio.loans`, in that order.

    `term` is NaN where it is not known. `excluded` counts the booked loans left out, by reason.
    `notes` say what was assumed or left out, and `warnings` what may bias the results. Both are
    plain text, which may hold the user's column names.
    """

    rows: Flags
    loans: Durations
    term: Floats
    excluded: dict[str, int]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def missing_settings(portfolio: Portfolio) -> list[str]:
    """The settings without which there are no histories. `ended` with `issued` serves as well."""
    return [] if "months" in portfolio.loans else ["months"]


def can_tell_prepayment(portfolio: Portfolio) -> bool:
    """Whether an early repayment would look any different from a loan that ran its term."""
    return "term" in portfolio.settings or "prepaid" in portfolio.settings


def histories(portfolio: Portfolio) -> Histories | str:
    """Every booked loan with a duration, open or finished, whatever the outcome window.

    Where the portfolio cannot give that, the reason; it is empty if a setting is missing.
    """
    if missing_settings(portfolio):
        return ""
    frame, notes, warnings = portfolio.loans, list[str](), list[str]()
    column = quoted(portfolio.settings.get("months") or portfolio.settings["ended"])
    count, weight = frame["count"].to_numpy(), frame["weight"].to_numpy()
    booked = frame["booked"].to_numpy() & (count * weight > 0)
    months, age = frame["months"].to_numpy(float), ages(portfolio)
    term = frame["term"].to_numpy(float) if "term" in frame else np.full(len(frame), np.nan)
    term = np.where(term > 0, term, np.nan)
    exit, unknown = _exits(portfolio, months, term, age, booked, notes)

    undated = booked & (exit == CENSORED) & ~unknown & np.isnan(months) & (age >= 0)
    if undated.any():
        months = np.where(undated, age, months)
        number = counted(count[undated].sum(), "live loan")
        notes.append(f"For {number} with no duration, time on book runs to the reporting date.")
    reasons = {"no outcome": unknown, "no duration": np.isnan(months)}
    if lag := portfolio.options.default_lag:
        # The latest defaults are not yet known, so no loan's latest months may count.
        late = months > age - lag
        months, exit = np.where(late, age - lag, months), np.where(late, CENSORED, exit)
        reasons["no month in which a default could yet be known"] = late & (months < 1)
        notes.append(f"Follow-up stops {counted(lag, 'month')} before the reporting date.")
    rows, excluded = booked, {}
    for reason, gone in reasons.items():
        if number_gone := round(count[rows & gone].sum()):
            excluded[reason] = number_gone
            notes.append(f"Left out {counted(number_gone, 'booked loan')} with {reason}.")
        rows = rows & ~gone

    bad, lost = frame["defaulted"].to_numpy(), booked & ~unknown & np.isnan(months)
    if count[lost & bad].sum() > count[lost].sum() / 2:
        share = percent(count[lost & bad].sum() / count[booked & bad].sum())
        warnings.append(
            f"Of the {counted(count[lost].sum(), 'loan')} left out for an empty {column}, "
            f"{count[lost & bad].sum():,.0f} defaulted: {share} of all defaults. Default is "
            "therefore understated. Give each a duration; 0 will do for one that never paid."
        )
    if not (exit[rows] == DEFAULT).any():
        return f"No loan that defaulted has a usable duration in {column}. Give each one."
    if (exit[rows] == DEFAULT).all():
        return f"Only loans that defaulted have a duration in {column}. Give every loan one."
    if months[rows].max() > LONGEST:
        return f"Column {column} gives up to {months[rows].max():,.0f} months. Is it in days?"
    if count[lost & ~bad].sum() > 0.05 * count[booked & ~bad].sum() and not warnings:
        warnings.append(
            f"Column {column} is empty for {counted(count[lost & ~bad].sum(), 'loan')} that did "
            "not default. Leaving them out may overstate default. Give each a duration."
        )
    if number_zero := count[rows & (months == 0)].sum():
        notes.append(f"Month 0 counts as month 1, for {counted(number_zero, 'loan')}.")
    loans = Durations.of(months[rows], exit[rows], count[rows], weight[rows])
    return Histories(rows, loans, term[rows], excluded, tuple(notes), tuple(warnings))


def score_bands(
    portfolio: Portfolio, rows: Flags, bands: int, *, count: Floats | None = None
) -> tuple[Ints, list[str]]:
    """The band of the leading score for each of `rows`, riskiest first, and the bands' names.

    Bands hold about equal shares of the score table and never split a tie. No score is band -1.
    Given the `count` of loans in each of `rows`, a band with too few to show joins a neighbour.
    """
    table, values = portfolio.table, portfolio.scores[0].values[rows]
    starts, sign = band_starts(table, bands), 1 if table.higher_is == "safer" else -1
    band = np.searchsorted(sign * table.scores[starts[1:]], sign * values, side="right")
    if count is not None:
        kept = joined_starts(starts, np.bincount(band, count * ~np.isnan(values), len(starts)))
        starts, band = kept, np.searchsorted(kept, starts[band], side="right") - 1
    names = []
    for first, after in zip(starts, [*starts[1:], len(table)], strict=True):
        ends = [cutoff_text(table, int(place)) for place in (first, after - 1)][::sign]
        names.append(band_name(ends))
    return np.where(np.isnan(values), -1, band), names


def ages(portfolio: Portfolio) -> Floats:
    """Months from issue to the reporting date; NaN without issue dates."""
    frame, as_of = portfolio.loans, portfolio.options.as_of
    if "issued" not in frame or frame["issued"].isna().all():
        return np.full(len(frame), np.nan)
    today = np.datetime64(as_of) if as_of else latest_month(frame)
    return months_between(frame["issued"].to_numpy(), today)


def _exits(
    portfolio: Portfolio, months: Floats, term: Floats, age: Floats, booked: Flags, notes: list[str]
) -> tuple[Ints, Flags]:
    """How each loan left, and the loans whose outcome is missing."""
    frame = portfolio.loans
    bad, live = frame["defaulted"].to_numpy(), frame["open"].to_numpy()
    prepaid, finished, running = (np.zeros(len(frame), bool) for _ in range(3))
    if "event" in frame:
        prepaid = frame["prepaid"].to_numpy()
        finished, running = (_says(frame["event"], words) for words in (REPAID_WORDS, LIVE_WORDS))
    unknown = np.zeros(len(frame), bool)
    if "missing outcome" in portfolio.excluded:
        # A young loan that was repaid has no verdict either, and must stay.
        wait = sum(getattr(portfolio.options, n) or 0 for n in ("outcome_months", "default_lag"))
        unknown = frame["bad"].isna().to_numpy() & ~(bad | live | prepaid | finished | (age < wait))

    # "Good" may mean repaid or only no default so far. The first ends a loan; the second censors.
    good = _good_labels(portfolio)
    all_repaid = bool(good) and all(status(label) in REPAID_WORDS for label in good)
    all_repaid |= bool(live.any()) and not any(status(label) in LIVE_WORDS for label in good)
    finished = finished | (months >= term) | (months < age - 1)
    finished = finished | (all_repaid & ~(np.isnan(months) & ("ended" in portfolio.settings)))
    rest = booked & ~(bad | live | prepaid | running | unknown)
    if number := frame["count"][rest & ~finished & ~np.isnan(months)].sum():
        notes.append(
            f"Nothing shows that {counted(number, 'good loan')} had ended, so each is assumed "
            "to be still live. Set term, or event and prepaid, to mark those that were repaid."
        )
    early = rest & finished & (months < term - 1) & ("prepaid" not in portfolio.settings)
    if early.any():
        notes.append(
            "A loan repaid more than a month before its term is assumed to have been prepaid. "
            "Set event and prepaid to say which were."
        )
    if (rest & finished).any() and not can_tell_prepayment(portfolio):
        notes.append(
            "Nothing shows which loans were repaid early, so every repaid loan counts as matured. "
            "Set term, or event and prepaid, to tell them apart."
        )
    ways = [bad, prepaid | early, rest & finished]
    return np.select(ways, [DEFAULT, PREPAID, MATURED], CENSORED), unknown


def _good_labels(portfolio: Portfolio) -> list[str]:
    """The outcome values that count as good. Only the readings hold those found from the data."""
    said = (reading.partition(" and good is ")[2] for reading in portfolio.readings)
    return portfolio.settings.get("good") or re.findall("'(.*?)'", "".join(said))


def _says(events: pd.Series, words: set[str]) -> Flags:
    return events.isin([e for e in events.cat.categories if status(str(e)) in words]).to_numpy()
