"""Terms and durations, against each other and against the dates."""

from itertools import product

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.portfolio.terms import MONTHS_IN
from scoreworth.reading.checks.booked import Booked, interest, quantile
from scoreworth.reading.notes import MONTHS_DOUBT, TERMS_DOUBT

_LONGEST = 720
_TERM_UNIT = "set term_unit to days, weeks or years"


def check_durations(book: Booked) -> None:
    """Refuse terms and durations that cannot be the months that they are taken for."""
    book.refuse(
        "term",
        book.term > _LONGEST,
        f"a term of over 60 years. Mend it or, if the terms are not in months, {_TERM_UNIT}.",
    )
    if "months" not in book:
        _open_past_the_term(book)
        _odd_terms(book)
        return
    book.refuse(
        "months",
        book.months > _LONGEST,
        f"which gives over 60 years on book. Mend it or empty it. {_in_months(book)}",
    )
    if "term" in book:
        _past_the_term(book)
        _short_of_the_term(book)
    _defaults_at_one_end(book)
    _no_time(book)
    if not book.settings.ended:
        _against_the_calendar(book)
        _in_twelfths(book)
    if book.has_flows or book.settings.outcome_months:
        _after_the_live_loans(book)
    if "term" in book and book.has_flows:
        _open_until_due(book)
        _terms_as_run(book)
    if "term" in book:
        _odd_terms(book)
    elif book.has_flows and not book.settings.ended:
        _odd_durations(book)


def _in_months(book: Booked) -> str:
    if book.settings.ended:
        return f"{book.name('months')} must hold the date on which each loan ended."
    return f"{book.name('months')} must hold the months until each loan ended, or until today."


def _past_the_term(book: Booked) -> None:
    months, term = book.months, book.term
    known = ~np.isnan(months + term)
    # Collection goes on long after the term of a loan that is late, however short that was.
    paying = known & (book.good | (book.marked("open") & (term >= 1)))
    overdue = months > 1.5 * term + 3
    # Many loans may be extended, if more end just when they are due or the unit is stated.
    on_time = book.share(np.abs(months - term) < 0.5, paying)
    for among, late, most in (
        (paying, overdue, max(on_time, 0.5 if book.settings.term_unit else 0.1)),
        # One product's terms may be in another unit.
        (paying & (term == quantile(term[paying & overdue])), overdue, 0.7),
        (known & book.bad, months > 2 * term + 48, 0.25),
    ):
        if book.share(late, among) > most:
            row = int((late & among).argmax())
            book.refuse(
                "term",
                late & among,
                f"but {book.name('months')} gives that loan {months[row]:.3g} months on book: the "
                f"durations far exceed the terms. If the terms are not in months, {_TERM_UNIT}. "
                f"{_in_months(book)} If the loans were extended, confirm the unit with term_unit "
                "or, if most were, give their terms as extended.",
            )
    dated = book.settings.outcome_months or book.marked("open").any()
    late = months > 1.5 * term + 12
    if "issued" in book and dated and not book.settings.as_of and late.any():
        ends = months - book.age
        last = np.max(ends, where=~late & ~np.isnan(ends), initial=-np.inf)
        book.refuse(
            "months",
            late & (ends > last + 6),
            "which is far past that loan's term and later than any other loan is seen, so it "
            "would move the reporting date. Mend it, or give that date as as_of.",
        )


def _open_past_the_term(book: Booked) -> None:
    """With no durations, the age of an open loan is its time on book."""
    live = book.marked("open") & (book.term >= 1)
    late = live & (book.age > 1.5 * book.term + 3)
    if not book.settings.term_unit and book.share(late, live) > 0.4:
        book.refuse(
            "term",
            late,
            f"but by {book.name('issued')} those loans are still open long after such a term. "
            "Say what the terms are in with term_unit: days, weeks, months or years.",
        )


def _short_of_the_term(book: Booked) -> None:
    """Loans that end together at the same fraction of their terms betray another unit."""
    some = book.thinned
    months, term = some.months, some.term
    goods = some.good & (term > 0) & (months > 0)
    groups = [goods]
    if not book.settings.ended:
        # Time so far on live loans also falls short of the term, so these need another sign:
        # terms that are quarters in weeks or years in days, or durations in parts of a year.
        doubtful = _in_weeks_or_days(term)
        if some.share(months % 1 != 0, goods) > 0.05:
            doubtful |= months <= term / 12
        ended = some.finished | (some.cash >= 1) | (doubtful & (not book.settings.term_unit))
        groups = [goods & ended, goods & (months < some.age - 2)]
    run = months / term
    for part, ended in product((MONTHS_IN["days"], MONTHS_IN["weeks"], 1 / 12), groups):
        together = some.share(np.abs(run / part - 1) < 0.05, ended) > 0.2
        if together and some.share(run > 1.5 * part, ended) < 0.01:
            there = book.good & (np.abs(book.months / book.term / part - 1) < 0.05)
            book.refuse(
                "term",
                there,
                f"but {book.name('months')} ends that loan after {book.months[there][0]:.3g} "
                "months, and hardly any loan lasts a larger part of its term. If the terms are "
                f"not in months, {_TERM_UNIT}. {_in_months(book)}",
            )


def _in_weeks_or_days(term: Floats) -> Flags:
    """Lengths that are round in weeks or days, and odd in months."""
    weeks = (np.round(term) % 13 == 0) & (term > 13)
    return np.asarray(weeks | ((term > 90) & (np.round(term) % 6 != 0)))


def _against_the_calendar(book: Booked) -> None:
    """In a live book, each earlier month's loans have run one month longer than the next's."""
    some = book.thinned
    running = ~some.bad & ~np.isnan(some.months + some.age)
    longest = pd.Series(some.months[running]).groupby(some.age[running]).max().head(13)
    paces = np.diff(longest.to_numpy()) / np.diff(longest.index.to_numpy())
    for unit in ("days", "weeks", "years") if len(paces) >= 4 else ():
        if np.mean(np.abs(paces * MONTHS_IN[unit] - 1) < 0.25) > 0.7:
            book.refuse(
                "months",
                ~book.bad & (book.months == longest.max()),
                f"but by {book.name('issued')} the durations grow by {np.median(paces):.2g} with "
                f"each month, so they are in {unit}. {_in_months(book)}",
            )


def _after_the_live_loans(book: Booked) -> None:
    """The live loans of every vintage are seen on one date, and no default can come after it."""
    some = book.thinned
    seen = np.round(some.months - some.age)
    # With `ended`, a good that has a date has ended, perhaps in a sale of many at once.
    running = ~some.bad & ~np.isnan(seen) & ~(some.good & bool(book.settings.ended))
    today = quantile(seen[running], 0.95)
    live = running & (seen == today)
    if some.share(live, running) < 0.2 or len(np.unique(some.age[live])) < 4:
        return
    if some.share(seen > today + 3, some.bad & ~np.isnan(seen)) > 0.05:
        book.refuse(
            "issued",
            book.bad & (book.months - book.age > today + 3),
            f"but with {book.name('months')} that puts its default after the date on which the "
            "live loans are seen. Give every loan the date on which it was made, and count its "
            "duration from there.",
        )


def _open_until_due(book: Booked) -> None:
    """Open loans are seen on one date, and not on many that lie beyond every other loan's."""
    seen, live = book.months - book.age, book.marked("open")
    if book.settings.as_of or not live.any():
        return
    last = np.fmax.reduce(seen[~live], initial=0)
    ahead, together = seen > last + 3, np.abs(seen - quantile(seen[live])) <= 3
    if book.share(ahead, live) > 0.25 and book.share(together, live & ~np.isnan(seen)) < 0.5:
        book.refuse(
            "months",
            live & ahead,
            f"though that loan is open: with {book.name('issued')}, this is not the time that open "
            "loans have run. Give that time, or the reporting date as as_of.",
        )


def _terms_as_run(book: Booked) -> None:
    """Real terms take a few values. Those that are the time on book take every one."""
    some = book.thinned
    same = (some.months == some.term) & (some.term >= 1)
    ran = some.share(same, ~np.isnan(some.months + some.term))
    if ran > 0.95 and len(np.unique(some.term[same & some.marked("open")])) > 12:
        book.refuse(
            "term",
            book.marked("open") & (book.months == book.term),
            f"though that loan is open and {book.name('months')} gives it just as long on book, as "
            f"it does nearly every loan. Give each its original term. {_in_months(book)}",
        )


def _in_twelfths(book: Booked) -> None:
    """Whole months that were written in years."""
    months = book.thinned.months
    twelfths = np.unique(12 * months[months % 1 > 0])
    whole = np.abs(twelfths - np.round(twelfths)) < 0.05
    # Halves and quarters of a month are twelfths too.
    if whole.all() and (np.round(twelfths) % 3 != 0).sum() >= 4:
        book.refuse(
            "months",
            book.months % 1 > 0,
            f"and every duration is in twelfths, so they are in years. {_in_months(book)}",
        )


def _other_unit(book: Booked, lengths: Floats, among: Flags) -> str | None:
    """The unit that most of these lengths look like, where months would be unusual."""
    rate = quantile(book.rate)
    signs = {
        # Loans of a few months are dear, and so are hardly any that run for 20 or 25 years.
        "years": ((lengths <= 7) & (not rate > 0.4))
        | ((lengths <= 40) & (lengths % 5 == 0) & (rate < 0.1)),
        "weeks or days": _in_weeks_or_days(lengths)
        | (np.isin(lengths, (7, 14, 21, 28, 30, 31, 45, 60, 90)) & (rate > 1)),
    }
    # Were they years, the loans made in the last few would still be open.
    live, due = book.marked("open"), (book.age > lengths + 3) & (book.age < 12 * lengths)
    if live.any() and book.share(~live, due) > 0.9:
        del signs["years"]
    return next((unit for unit, fits in signs.items() if book.share(fits, among) > 0.8), None)


def _odd_terms(book: Booked) -> None:
    some, said = book.thinned, book.settings
    term, known = some.term, ~np.isnan(some.term)
    if said.term_unit or not book.has_flows or not (unit := _other_unit(some, term, known)):
        return
    if pc.any(pc.match_substring(book.column("term").distinct[0], "m", ignore_case=True)).as_py():
        return  # The cells say "months".
    whole = interest(some.rate, term, term)
    ran = (np.abs(some.months - term) <= 1) | (np.abs(some.cash - 1 - whole) < 0.2 * whole)
    priced = 0.8 < quantile(whole) / (said.loan_rate or np.nan) < 1.25
    if some.share(ran, known & some.good) < 0.05 and not priced:
        book.warn(
            "term",
            book.term == quantile(term),
            f"which looks like {unit}, and no other column shows that it is months. Say which "
            "with term_unit.",
            TERMS_DOUBT,
        )


def _odd_durations(book: Booked) -> None:
    """With no term, the longest durations of goods stand for it."""
    some = book.thinned
    longest = quantile(some.months[some.good], 0.99)
    at_term = some.good & (some.months == longest)
    due = interest(some.rate, longest, longest)
    if some.share(np.abs(some.cash - 1 - due) < 0.2 * due, at_term) > 0.5:
        return
    if some.share(at_term, some.good) > 0.2 and (unit := _other_unit(some, some.months, at_term)):
        book.warn(
            "months",
            book.good & (book.months == longest),
            f"as do many goods, which looks like {unit}. {_in_months(book)} Give term, so that "
            "they can be checked.",
            MONTHS_DOUBT,
        )


def _defaults_at_one_end(book: Booked) -> None:
    """The month of default decides how long a bad is funded and, without cash, what it repaid."""
    term = book.term if "term" in book else quantile(book.thinned.months, 0.75)
    bads = book.bad & (term >= 6) & ~np.isnan(book.months)
    ends = {"at once": book.months == 0}
    if "repaid" not in book:
        ends["with nothing left to pay"] = book.months >= book.term
    for when, rows in ends.items():
        if book.share(rows, bads) > 0.9:
            book.refuse(
                "months",
                rows & bads,
                f"so nearly every bad would have defaulted {when}. Give each the time of its "
                "default or last payment, or leave this column out.",
            )


def _no_time(book: Booked) -> None:
    goods = book.good & ~np.isnan(book.months) & ~(book.term < 2)
    none = goods & (book.months == 0)
    # Loans that are settled early end in their first month about as often as in their second.
    if book.count @ none <= 2 * book.count @ (goods & (book.months == 1)):
        return
    # With no term, these may be loans of a few days.
    signs: list[tuple[Flags, float]] = [(none, 0.5 if "term" in book else 0.9)]
    if not np.isnan(book.age).all():
        earlier = book.age > np.nanmin(book.age) + 1
        signs = [(none & earlier, 0.2 if "term" in book else 0.9)]
    if "term" in book:
        signs.append((none & (book.cash > 1.1), 0.02))
    for rows, most in signs:
        if book.share(rows, goods) > most:
            book.refuse(
                "months",
                rows,
                "so those good loans lasted no time and could earn nothing. Give goods a duration "
                f"as well as bads, or leave this column out. If the loans last days, {_TERM_UNIT}.",
            )
