"""Cash, against what the loans' schedules ask."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import instalment
from scoreworth.core.table import Floats
from scoreworth.reading.checks.booked import (
    FEWEST,
    Booked,
    interest,
    quantile,
)
from scoreworth.reading.checks.cash import ALL_CASH, MATERIAL, against_amount, due_so_far
from scoreworth.reading.notes import CASH_DOUBT


def check_instalments(book: Booked) -> None:
    """Refuse or doubt cash that holds more than was received, or only a part of it."""
    _beyond_the_schedule(book)
    _made_whole(book)
    _recoveries_alone(book)
    _other_cash(book)
    _ahead_of_schedule(book)
    _part_of_the_cash(book)
    _filled_in(book)


def _beyond_the_schedule(book: Booked) -> None:
    """Where most goods paid just what was due, few loans pay far more than their term asks."""
    if not ("contract_rate" in book and "term" in book):
        return
    high = book.cash > 1.5
    high[high] = book.cash[high] > 1.5 * _whole(book, high)
    if not high.any():
        return
    money, some = book.amount * book.count, book.thinned
    ran = np.where(np.isnan(some.months), some.term, some.months)
    fits = np.abs(some.cash - 1 - interest(some.rate, some.term, ran)) < 0.02
    excess = (book.cash[high] - _whole(book, high)) @ money[high] / np.nansum(money)
    if excess > 2 * MATERIAL and some.share(fits, some.finished) > 0.5:
        book.warn(
            "repaid",
            high,
            f"{against_amount(book, high)}, far more than its rate and term ask, while most goods "
            f"paid just what was due. {book.name('amount')} must hold all that was lent, and no "
            "payment may count twice.",
            CASH_DOUBT,
        )


def _whole(book: Booked, rows: Flags) -> Floats:
    """The cash due on each unit lent, over its term or any longer time that it ran."""
    life = np.fmax(book.term[rows], book.months[rows])
    return 1 + interest(book.rate[rows], life, life)


def _made_whole(book: Booked) -> None:
    """A ledger credits a write-off to the account, so that the bad seems to have settled."""

    def settled(loans: Booked) -> Flags:
        due = (interest(loans.rate, loans.term, loans.months - back) for back in (0, 1))
        misses = [np.abs(loans.cash - 1 - one) for one in due]
        return loans.bad & (np.fmin(*misses) < 0.001)

    some, lgd = book.thinned, book.settings.lgd
    if "contract_rate" not in book or "term" not in book:
        return
    share = some.share(settled(some), some.bad & ~np.isnan(some.cash))
    if share > 0.25 and (lgd is None or lgd > 1.05 - share):
        book.warn(
            "repaid",
            settled(book),
            "just what settling that loan would have brought, though it is bad. A write-off is no "
            "cash. If security did repay such loans, confirm that with a low lgd.",
            CASH_DOUBT,
        )


def _recoveries_alone(book: Booked) -> None:
    """A bad that lasted a year has paid its instalments, but for the few before its write-off."""

    def short(loans: Booked) -> tuple[Flags, Flags]:
        old = loans.bad & (loans.months >= 12) & (loans.months < loans.term) & (loans.cash >= 0)
        due = (loans.months - unpaid) * instalment(loans.rate, loans.term)
        return old & (loans.cash < due), old

    # Where write-offs come later than that, no bad has a shorter life than they take.
    unpaid = np.fmax(quantile(book.thinned.months[book.thinned.bad], 0.01), 6)
    if "contract_rate" in book and book.thinned.share(*short(book.thinned)) > 0.6:
        book.warn(
            "repaid",
            short(book)[0],
            "far less than the instalments before that loan's default, as for most bads. It must "
            f"hold {ALL_CASH}, and durations must end at the default or last payment.",
            CASH_DOUBT,
        )


def _other_cash(book: Booked) -> None:
    """Cash that fits the whole schedule too well is the interest alone, or the cash due."""
    some = book.thinned
    whole = 1 + interest(some.rate, some.term, some.term)
    goods = some.good & (whole > 1.02) & ~np.isnan(some.cash)
    only_interest = np.abs(some.cash - (whole - 1)) < 0.002 * (whole - 1)
    if some.share(only_interest, goods) > 0.25:
        book.refuse(
            "repaid",
            book.good & (book.cash > 0),
            f"but for many goods it is just the interest over their terms. Give {ALL_CASH}.",
        )
    # Recoveries may make a lender whole, but seldom pay interest for months that never ran.
    bads = some.bad & (whole > 1.02) & ~np.isnan(some.cash)
    if some.share(np.abs(some.cash / whole - 1) < 0.002, bads) > 0.95:
        book.refuse(
            "repaid",
            book.bad & (book.cash > 1),
            "though that loan is bad. Nearly every bad shows its whole schedule as paid, so the "
            f"column holds the cash due. It must hold {ALL_CASH}.",
        )


def _ahead_of_schedule(book: Booked) -> None:
    """Some borrowers overpay, but if most live loans seem to, terms or durations are misread."""

    def ahead(loans: Booked) -> tuple[Flags, Flags]:
        live = ~loans.bad & ~loans.finished & (loans.cash < 1) & (loans.term >= 6)
        # An age that is counted to the last issue lacks what the newest loans have run since.
        since = 0 if "months" in loans else quantile(loans.cash[live & (loans.age <= 0)])
        live &= loans.elapsed > 0
        # One instalment may be paid in advance.
        due = (loans.elapsed + 1) * instalment(loans.rate, loans.term)
        return live & (loans.cash - np.nan_to_num(since) > 1.6 * due), live & ~np.isnan(due)

    if book.thinned.share(*ahead(book.thinned)) > 0.5:
        timed = book.name("months" if "months" in book else "issued")
        book.refuse(
            "term",
            ahead(book)[0],
            f"but by {book.name('repaid')} most live loans have paid far more than such a term "
            f"asks in the time that {timed} gives. Durations must be in months. If the terms are "
            f"not, set term_unit to days, weeks or years. {book.name('repaid')} must hold "
            f"{ALL_CASH}.",
        )


def _part_of_the_cash(book: Booked) -> None:
    """Where no loan has been repaid, only the schedule can show what the cash leaves out."""
    some = book.thinned
    live = ~some.bad & ~np.isnan(some.cash)
    if live.sum() < FEWEST or np.mean(some.cash[live] >= 0.999) > 0.002:
        return
    live &= ~(some.elapsed < 3)
    months = np.where(some.elapsed > some.term, some.term, some.elapsed)
    due, charged = due_so_far(some, slice(None)), interest(some.rate, some.term, months)
    # Loans that pay only interest until they end owe it on the whole amount.
    flat = some.rate * months / 12
    for name, part, whole in (("interest", charged, flat), ("principal", due - charged, due)):
        distinct = live & (whole > 1.03 * part) & (part > 0)
        if some.share(np.abs(some.cash - part) < 0.01 * part, distinct) > 0.5:
            book.refuse(
                "repaid",
                ~book.bad & (book.cash > 0),
                f"but for most live loans it is just the {name} so far. Give {ALL_CASH}.",
            )
    paid = quantile(some.cash[live] / np.where(np.isnan(due), flat, due)[live].clip(1e-9))
    as_flat = some.share(np.abs(some.cash - flat) <= 0.01 * flat, live) > 0.5
    if not as_flat and not paid >= (0.8 if "term" in book else 1.2):
        book.warn(
            "repaid",
            ~book.bad & (book.cash > 0),
            "but no loan has been repaid in full, and no schedule bears the cash out. It must "
            f"hold {ALL_CASH}.",
            CASH_DOUBT,
        )


def _filled_in(book: Booked) -> None:
    """The same cash for every bad or every open loan is what an export puts for none known."""
    paying = (book.term >= 6) & (book.months >= 3) & ~np.isnan(book.cash)
    for name, loans in (("bad", book.bad & paying), ("open loan", book.marked("open") & paying)):
        for what, cash in (("nothing", 0), ("just its amount", 1)):
            if book.share(book.cash == cash, loans) > 0.95:
                book.warn(
                    "repaid",
                    loans & (book.cash == cash),
                    f"so nearly every {name} has paid {what}, however long it ran. The column "
                    f"must hold {ALL_CASH}.",
                    CASH_DOUBT,
                )
