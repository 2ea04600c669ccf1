"""Terms and durations, against each other and against the dates."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.portfolio.calendar import months_between
from scoreworth.portfolio.terms import MONTHS_IN
from scoreworth.reading.checks.booked import Booked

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


def _in_months(book: Booked) -> str:
    if book.settings.ended:
        return f"{book.name('months')} must hold the date on which each loan ended."
    return f"{book.name('months')} must hold the months until each loan ended, or until today."


def _past_the_term(book: Booked) -> None:
    months, term = book.months, book.term
    known = ~np.isnan(months + term)
    # Collection goes on long after the term of a loan that is late, however short that was.
    paying = known & (book.good | (book.marked("open") & (term >= 1)))
    for among, late, most in (
        (paying, months > 1.5 * term + 3, 0.1),
        (known & book.bad, months > 2 * term + 48, 0.25),
    ):
        if book.share(late, among) > most:
            row = int((late & among).argmax())
            book.refuse(
                "term",
                late & among,
                f"but {book.name('months')} gives that loan {months[row]:.3g} months on book: the "
                f"durations far exceed the terms. If the terms are not in months, {_TERM_UNIT}. "
                + _in_months(book),
            )
    dated = book.settings.outcome_months or book.marked("open").any()
    late = months > 1.5 * term + 12
    if "issued" in book and dated and not book.settings.as_of and late.any():
        ends = months - months_between(book.loans["issued"].to_numpy(), np.datetime64("1970-01"))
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
    if "issued" not in book or not live.any() or book.loans["issued"].isna().all():
        return
    issued = book.loans["issued"].to_numpy()
    late = live & (months_between(issued, np.nanmax(issued)) > 1.5 * book.term + 3)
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
    ended = some.good & (term > 0) & (months > 0)
    if not book.settings.ended:
        # Time so far on live loans also falls short of the term, so these need another sign:
        # terms that are quarters in weeks or years in days, or durations in parts of a year.
        doubtful = (term % 13 == 0) | ((term > 90) & (term % 6 != 0))
        if some.share(months % 1 != 0, ended) > 0.05:
            doubtful |= months <= term / 12
        ended &= some.finished | (some.cash >= 1) | (doubtful & (not book.settings.term_unit))
    run = months / term
    for part in (MONTHS_IN["days"], MONTHS_IN["weeks"], 1 / 12):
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


def _defaults_at_one_end(book: Booked) -> None:
    """The month of default decides how long a bad is funded and, without cash, what it repaid."""
    bads = book.bad & (book.term >= 6) & ~np.isnan(book.months)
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
    if not none.any():
        return
    # With no term, these may be loans of a few days.
    signs: list[tuple[Flags, float]] = [(none, 0.5 if "term" in book else 0.9)]
    if "issued" in book and book.loans["issued"].notna().any():
        issued = book.loans["issued"].to_numpy()
        earlier = months_between(issued, np.nanmax(issued)) > 1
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
