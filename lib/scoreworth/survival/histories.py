"""A portfolio's booked loans as histories: how long each was on the book, and how it left."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.estimate import Unavailable
from scoreworth.core.gains import joined_starts
from scoreworth.core.publishable import publishable_starts
from scoreworth.core.table import Floats, Ints, band_starts, places
from scoreworth.errors import quoted
from scoreworth.portfolio.calendar import loan_ages
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.outcomes import LIVE_WORDS, REPAID_WORDS, status
from scoreworth.survival.hazards import CENSORED, DEFAULT, LONGEST, MATURED, PREPAID, Durations
from scoreworth.wording import band_name, counted, cutoff_text, percent


class Valued(Protocol):
    """The parts of a `Ledger` that say which loans are open, and how late a default is known."""

    @property
    def rows(self) -> Flags: ...
    @property
    def open(self) -> Flags: ...
    @property
    def measured(self) -> dict[str, float | None]: ...
    @property
    def _portfolio(self) -> Portfolio: ...
    @property
    def _whole_life(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class Histories:
    """The durations of the loans that `rows` marks in `Portfolio.loans`, in that order.

    `term` is NaN where it is not known. `excluded` counts the booked loans left out, by reason.
    `lag` is the months of follow-up that are given up. `notes` say what was assumed or left out,
    and `warnings` what may bias the results. Both are plain text, with the user's column names.
    """

    rows: Flags
    loans: Durations
    term: Floats
    excluded: dict[str, int]
    lag: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def having(self, known: Flags, what: str) -> "Histories":
        """Those that `known` marks in `Portfolio.loans`, and a note that the rest lack `what`."""
        kept, notes = known[self.rows], self.notes
        if number := self.loans.count[~kept].sum():
            notes += (f"Left out {counted(number, 'loan')} with no {what}.",)
        rows, loans, term = self.rows & known, self.loans[kept], self.term[kept]
        return replace(self, rows=rows, loans=loans, term=term, notes=notes)


def can_tell_prepayment(portfolio: Portfolio) -> bool:
    """Whether an early repayment would look any different from a loan that ran its term."""
    return "term" in portfolio.settings or "prepaid" in portfolio.settings


def histories(
    portfolio: Portfolio, ledger: Valued | None = None, *, lag: int | None = None
) -> Histories | Unavailable:
    """Every booked loan with a duration, open or finished, whatever the outcome window.

    A `ledger` of whole lives settles which loans are open. Left out, the `lag` is the setting
    ``default_lag``, or else the one that the ledger measures.
    """
    if "months" not in portfolio.loans:
        return Unavailable("", "months")
    ledger = ledger if ledger is not None and ledger._whole_life else None
    frame, lag = portfolio.loans, portfolio.options.default_lag if lag is None else lag
    column = quoted(portfolio.settings.get("months") or portfolio.settings["ended"])
    count, weight = frame["count"].to_numpy(), frame["weight"].to_numpy()
    booked = frame["booked"].to_numpy() & (count * weight > 0)
    months, age = frame["months"].to_numpy(float), loan_ages(portfolio)
    term = frame["term"].to_numpy(float) if "term" in frame else np.full(len(frame), np.nan)
    term = np.where(term > 0, term, np.nan)
    exit, unknown, assumed = _exits(portfolio, months, term, age, ledger)
    notes = _exit_notes(portfolio, exit[booked], count @ (booked & assumed & ~np.isnan(months)))
    reasons = {"no outcome": unknown}
    if ledger is not None:
        lag = round(ledger.measured["default_lag"] or 0) if lag is None else lag
        months = _as_valued(portfolio, ledger, months, term, exit, notes)
        # Of a file that lacks its open loans, the ledger keeps only those past their term.
        young = ~ledger.rows & (age < term) & ~(age < term)[ledger.rows].any()
        # An open loan of under a month has survived no row of a monthly table.
        reasons["too little time to have run their term"] = young | (
            (exit == CENSORED) & (term < 1)
        )

    undated = booked & (exit == CENSORED) & ~unknown & np.isnan(months) & (age >= 0)
    if undated.any():
        months = np.where(undated, age, months)
        number = counted(count[undated].sum(), "live loan")
        notes.append(f"For {number} with no duration, time on book runs to the reporting date.")
    reasons["no duration"] = np.isnan(months)
    if lag:
        # The latest defaults are not yet known, so no loan's latest months may count.
        late = months > age - lag
        months, exit = np.where(late, age - lag, months), np.where(late, CENSORED, exit)
        reasons["no month in which a default could yet be known"] = late & (months < 1)
        notes.append(
            f"Follow-up stops {counted(lag, 'month')} before the reporting date, since a default "
            "takes that long to reach the file (default_lag)."
        )
    rows, excluded = booked, {}
    for reason, gone in reasons.items():
        if number_gone := round(count[rows & gone].sum()):
            excluded[reason] = number_gone
            notes.append(f"Left out {counted(number_gone, 'booked loan')} with {reason}.")
        rows = rows & ~gone

    if not (exit[rows] == DEFAULT).any():
        return Unavailable(
            f"No loan that defaulted has a usable duration in {column}. Give each one."
        )
    if (exit[rows] == DEFAULT).all():
        return Unavailable(
            f"Only loans that defaulted have a duration in {column}. Give every loan one."
        )
    if (longest := months[rows].max()) > LONGEST:
        return Unavailable(f"Column {column} gives up to {longest:,.0f} months. Is it in days?")
    if number_zero := count[rows & (months == 0)].sum():
        notes.append(f"Month 0 counts as month 1, for {counted(number_zero, 'loan')}.")
    bad = frame["defaulted"].to_numpy()
    warnings = _bias(count * booked, bad, ~unknown & np.isnan(months), column)
    loans = Durations.of(months[rows], exit[rows], count[rows], weight[rows])
    return Histories(rows, loans, term[rows], excluded, lag or 0, tuple(notes), warnings)


def score_bands(
    portfolio: Portfolio,
    rows: Flags,
    bands: int,
    *,
    curve: ProfitCurve | None = None,
    keep: Sequence[int] = (),
) -> tuple[Ints, list[str]]:
    """The band of the leading score for each of `rows`, riskiest first, and the bands' names.

    Bands hold about equal shares of the score table, or of a `curve`'s, and may be published
    beside the cut-offs in `keep`. No score is band -1.
    """
    table, counts = (curve.table, curve.sums.counts) if curve else (portfolio.table, None)
    values, smallest = portfolio.scores[0].values[rows], portfolio.smallest_group
    starts = publishable_starts(
        table, band_starts(table, bands), smallest, keep=keep, counts=counts
    )
    place, count = places(table, values), portfolio.loans["count"][rows] * ~np.isnan(values)
    loans = np.add.reduceat(np.bincount(place, count, len(table)), starts)
    starts = joined_starts(starts, loans, smallest=smallest)
    rising = 1 if table.higher_is == "safer" else -1
    names = [
        band_name([cutoff_text(table, int(end)) for end in (first, after - 1)][::rising])
        for first, after in zip(starts, [*starts[1:], len(table)], strict=True)
    ]
    return np.where(np.isnan(values), -1, np.searchsorted(starts, place, side="right") - 1), names


def _exits(
    portfolio: Portfolio, months: Floats, term: Floats, age: Floats, ledger: Valued | None
) -> tuple[Ints, Flags, Flags]:
    """How each loan left, the loans with no outcome, and the goods that are only assumed live."""
    frame = portfolio.loans
    bad, live, good = (frame[name].to_numpy() for name in ("defaulted", "open", "good"))
    settled, prepaid, running = frame["settled"].to_numpy(), *np.zeros((2, len(frame)), bool)
    # "Good" may mean repaid or only no default so far. Beside a status for open loans, it ends one.
    ended = (settled | live.any()) & ~(np.isnan(months) & ("ended" in portfolio.settings))
    if "event" in frame:
        prepaid, running = frame["prepaid"].to_numpy(), _says(frame["event"], LIVE_WORDS)
        ended |= _says(frame["event"], REPAID_WORDS)
    ended |= (months >= term) | (months < age - 1)
    assumed = good & ~(ended | prepaid | running)
    ended &= good & ~running
    if ledger is not None:
        ended[ledger.rows], assumed = ~ledger.open, assumed & ~ledger.rows
    early = prepaid | (ended & (months < term - 1) & ("prepaid" not in portfolio.settings))
    exit = np.select([bad, early, ended], [DEFAULT, PREPAID, MATURED], CENSORED)
    return exit, ~(bad | live | good | prepaid), assumed


def _as_valued(
    portfolio: Portfolio, ledger: Valued, months: Floats, term: Floats, exit: Ints, notes: list[str]
) -> Floats:
    """Durations on the ledger's reading of the file."""
    frame, window = portfolio.loans, portfolio.options.outcome_months
    untimed = ledger.rows & (exit == MATURED) & np.isnan(months) & ~np.isnan(term)
    if number := frame["count"][untimed].sum():
        notes.append(
            f"With no duration, the full term is assumed for {counted(number, 'good loan')}."
        )
    # A flag that marks only the defaults within a window says nothing of the months after it.
    if window and not frame["open"].any() and not (months[exit == DEFAULT] > window).any():
        months = np.where(
            exit == CENSORED, np.fmin(months, np.fmin(loan_ages(portfolio), window)), months
        )
    return np.where(untimed, term, months)


def _exit_notes(portfolio: Portfolio, exit: Ints, assumed: float) -> list[str]:
    notes = []
    if assumed:
        notes.append(
            f"Nothing shows that {counted(assumed, 'good loan')} had ended, so each is assumed "
            "to be still live. Set term, or event and prepaid, to mark those that were repaid."
        )
    if PREPAID in exit and "prepaid" not in portfolio.settings:
        notes.append(
            "A loan repaid more than a month before its term is assumed to have been prepaid. "
            "Set event and prepaid to say which were."
        )
    if MATURED in exit and not can_tell_prepayment(portfolio):
        notes.append(
            "Nothing shows which loans were repaid early, so every repaid loan counts as matured. "
            "Set term, or event and prepaid, to tell them apart."
        )
    return notes


def _bias(count: Floats, bad: Flags, lost: Flags, column: str) -> tuple[str, ...]:
    """A warning, if the loans that are `lost` for want of a duration are unlike the rest."""
    bads, goods = count[lost & bad].sum(), count[lost & ~bad].sum()
    if bads > goods:
        return (
            f"Of the {counted(bads + goods, 'loan')} left out for an empty {column}, {bads:,.0f} "
            f"defaulted: {percent(bads / count[bad].sum())} of all defaults. Default is therefore "
            "understated. Give each a duration; 0 will do for one that never paid.",
        )
    if goods > 0.05 * count[~bad].sum():
        return (
            f"Column {column} is empty for {counted(goods, 'loan')} that did not default. Leaving "
            "them out may overstate default. Give each a duration.",
        )
    return ()


def _says(events: pd.Series, words: set[str]) -> Flags:
    return events.isin([e for e in events.cat.categories if status(str(e)) in words]).to_numpy()
