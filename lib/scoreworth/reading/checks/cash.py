"""Amounts, cash and losses, against each other and against the loans' schedules."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import instalment
from scoreworth.core.table import Floats
from scoreworth.reading.checks.booked import (
    FEWEST,
    Booked,
    interest,
    negative_code,
    quantile,
    second_unit,
)
from scoreworth.reading.notes import AMOUNT_DOUBT, CASH_DOUBT
from scoreworth.wording import percent

# Impossible cash is refused once it comes to this share of the money lent.
_MATERIAL = 0.001
_NINES = 10.0 ** np.arange(5, 16) - 1
_BEAR_OUT = "If the amounts are right, give repaid, which bears them out."
_ALL_CASH = "all the cash received: principal, interest, fees and recoveries"


def check_cash(book: Booked) -> None:
    """Refuse money with the wrong sign, in the wrong unit, or far from anything possible."""
    if "loan_lgd" in book:
        _losses(book)
    if "repaid" in book:
        _sign(book)
    if "amount" in book:
        if "repaid" in book:
            _scale(book)
        _lone_amounts(book)
        if "repaid" in book:
            _lone_cash(book)
            _beyond_the_schedule(book)
            _made_whole(book)
            _recoveries_alone(book)
            _other_cash(book)
            _ahead_of_schedule(book)
            _part_of_the_cash(book)
            _filled_in(book)


def _losses(book: Booked) -> None:
    lgd, bads = book.lgd, book.bad & ~np.isnan(book.lgd)
    remedy = "Give the share of the balance that was lost, such as 60%"
    book.refuse("loan_lgd", bads & ((lgd > 3) | (lgd < -1)), f"which cannot be an LGD. {remedy}.")
    negative_code(book, "loan_lgd", lgd, bads, "Empty it.")
    # Fractions among percentages are read as under 1%, and stop there as if at a wall.
    under, over = bads & (lgd > 0.002) & (lgd <= 0.01), bads & (lgd > 0.01) & (lgd <= 0.03)
    many = book.share(under, bads) > max(0.05, 5 * book.share(over, bads))
    if many and len(np.unique(lgd[under])) > 5:
        book.refuse(
            "loan_lgd",
            under,
            "which is read as under 1%, while the others are far higher. Write them all as "
            "fractions, or all in percent.",
        )
    if book.share(lgd <= 0, bads) > 0.95:
        book.refuse(
            "loan_lgd",
            bads & (lgd <= 0),
            f"so hardly any bad would have lost money. {remedy}, or leave loan_lgd out.",
        )


def _sign(book: Booked) -> None:
    negative, paid = book.repaid < 0, np.abs(book.repaid) > 0
    if max(book.share(negative, paid), book.share(negative, paid & book.bad)) > 0.5:
        book.refuse(
            "repaid",
            negative,
            "so its sign is reversed, or it is net of the principal. As a positive sum, it must "
            f"hold {_ALL_CASH}.",
        )


def _scale(book: Booked) -> None:
    some = book.thinned
    goods = some.cash[~some.bad & (some.cash > 0)]
    owed = quantile(1 + np.maximum(some.rate, 0) * np.fmax(some.term, some.months) / 12)
    most = 8 if np.isnan(owed) else max(3 * owed, 4)
    due = _due(some, slice(None))
    if quantile(goods) > most:
        wrong = book.cash > most
    elif quantile(goods, 0.99) < 0.025 and not quantile(some.cash / due) > 0.05:
        wrong = ~book.bad & (book.cash > 0) & (book.cash < 0.025)
    elif some.share(some.cash < 0.9, some.finished & ~np.isnan(some.cash)) > 0.5:
        wrong = book.finished & (book.cash < 0.9)
    elif some.share(some.cash < 0.9, _past_term(some) & ~np.isnan(some.cash)) > 0.8:
        wrong = _past_term(book) & (book.cash < 0.9)
    elif some.share(some.cash == 0, some.good & ~np.isnan(some.cash)) == 1:
        wrong = book.good & (book.cash == 0)
    else:
        return
    book.refuse(
        "repaid",
        wrong,
        f"{_against_amount(book, wrong)}. Most good loans are as far out, so the two columns are "
        f"in different units or {book.name('repaid')} holds something else. In the unit of "
        f"{book.name('amount')}, it must hold {_ALL_CASH}.",
    )


def _past_term(book: Booked) -> Flags:
    return book.good & (book.age > book.term + 2)


def _due(book: Booked, rows: Flags | slice) -> Floats:
    """The instalments so far for each unit lent; NaN before the third."""
    term, months = book.term[rows], book.elapsed[rows]
    paid = np.where(months >= 3, np.minimum(months, term), np.nan)
    return np.asarray(paid * instalment(np.nan_to_num(book.rate[rows]), term))


def _against_amount(book: Booked, rows: Flags) -> str:
    row = int(rows.argmax())
    return f"which is {book.cash[row]:,.4g} times {book.name('amount')} ({book.amount[row]:,.10g})"


def _lone_amounts(book: Booked) -> None:
    amount, some = book.amount, book.thinned.amount
    usual, high = quantile(some), quantile(some, 0.99)
    typical = f"while the typical loan is {usual:,.10g}"
    code = amount >= _NINES[0]
    code[code] = np.isin(np.floor(amount[code]), _NINES)
    if code.any():
        # A real limit has other loans just under it.
        rest = np.fmax.reduce(amount[~code], initial=0)
        code &= (amount > 100 * usual) | ((amount > 2 * (rest or np.inf)) & ~(book.cash > 0.5))
    book.refuse("amount", code, f"{typical}: it looks like a code for no value. Mend or empty it.")
    if "repaid" not in book:
        book.warn(
            "amount",
            amount >= second_unit(some, 100, 1000),
            "and those amounts stand apart from the rest by a round factor. If they are in cents "
            f"or the rest in thousands, write them all one way. {_BEAR_OUT}",
            AMOUNT_DOUBT,
        )
    if not (large := amount > 20 * usual).any():
        return
    money = amount * book.count
    share = money / np.nansum(money)
    # A large loan is real if its cash is in proportion.
    belied = large & (share > 0.01) & (book.cash > 0)
    belied[belied] = book.cash[belied] < 0.05 * _due(book, belied)
    alone = (amount > 200 * high) & (share > 0.05) & ~(book.cash > 0.02)
    book.refuse(
        "amount",
        (belied & ~book.bad) | alone,
        f"{typical}, and no cash received bears it out. Mend it or, if it is real, take that row "
        "out and judge the loan on its own.",
    )
    heavy = large & (share > 0.05) & (book.count == 1)
    # Several large loans are a line of business. One far above all others may be a slip.
    lone = heavy & (amount > 50 * high) & ~(book.cash > 0.02)
    if not (book.cash[large] > 0.02).any():
        lone |= belied  # A bad may truly have paid next to nothing.
    book.warn(
        "amount",
        heavy | lone,
        f"{typical}. The largest loan is {percent(np.nanmax(share))} of the money lent, so results "
        "in money lean on it. Check that it is right."
        + (f" {_BEAR_OUT}" if lone.any() and "repaid" not in book else ""),
        AMOUNT_DOUBT if lone.any() else "",
    )


def _lone_cash(book: Booked) -> None:
    cash, money = book.cash, book.amount * book.count
    some = book.thinned.cash
    usual = np.fmax(np.fmin(quantile(some, 0.9), 3 * quantile(some)), 1)
    # Room is left for rollovers, penalties and costs of collection.
    high = cash > 5 * usual
    years = np.fmax(book.term[high], book.months[high]) / 12
    high[high] = ~(cash[high] <= 3 * (1 + book.rate[high] * years))

    def is_material(wrong: Flags) -> bool:
        return bool(np.abs(cash[wrong] - 1) @ money[wrong] > _MATERIAL * np.nansum(money))

    for wrong, why in (
        (high, "more than any loan repays"),
        ((cash < -0.25) | (book.good & (cash < 0)), "but cash received cannot be negative"),
    ):
        if wrong.any():
            tell = book.refuse if is_material(wrong) else book.warn
            tell(
                "repaid",
                wrong,
                f"{_against_amount(book, wrong)}, {why}. Mend one of the two. "
                f"{book.name('repaid')} must hold {_ALL_CASH}.",
            )
    if (short := book.finished & (cash >= 0) & (cash < 0.5)).any():
        book.warn(
            "repaid",
            short,
            f"{_against_amount(book, short)}, though that loan is good and has ended, so it counts "
            f"as a loss. {book.name('repaid')} must hold {_ALL_CASH}, and any balance that a "
            "refund or a new loan cleared. If the loan is overdue, give it a status that is "
            "neither bad nor good.",
            CASH_DOUBT if is_material(short) else "",
        )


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
    if excess > 2 * _MATERIAL and some.share(fits, some.finished) > 0.5:
        book.warn(
            "repaid",
            high,
            f"{_against_amount(book, high)}, far more than its rate and term ask, while most goods "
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
            f"hold {_ALL_CASH}, and durations must end at the default or last payment.",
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
            f"but for many goods it is just the interest over their terms. Give {_ALL_CASH}.",
        )
    # Recoveries may make a lender whole, but seldom pay interest for months that never ran.
    bads = some.bad & (whole > 1.02) & ~np.isnan(some.cash)
    if some.share(np.abs(some.cash / whole - 1) < 0.002, bads) > 0.95:
        book.refuse(
            "repaid",
            book.bad & (book.cash > 1),
            "though that loan is bad. Nearly every bad shows its whole schedule as paid, so the "
            f"column holds the cash due. It must hold {_ALL_CASH}.",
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
            f"{_ALL_CASH}.",
        )


def _part_of_the_cash(book: Booked) -> None:
    """Where no loan has been repaid, only the schedule can show what the cash leaves out."""
    some = book.thinned
    live = ~some.bad & ~np.isnan(some.cash)
    if live.sum() < FEWEST or np.mean(some.cash[live] >= 0.999) > 0.002:
        return
    live &= ~(some.elapsed < 3)
    months = np.where(some.elapsed > some.term, some.term, some.elapsed)
    due, charged = _due(some, slice(None)), interest(some.rate, some.term, months)
    # Loans that pay only interest until they end owe it on the whole amount.
    flat = some.rate * months / 12
    for name, part, whole in (("interest", charged, flat), ("principal", due - charged, due)):
        distinct = live & (whole > 1.03 * part) & (part > 0)
        if some.share(np.abs(some.cash - part) < 0.01 * part, distinct) > 0.5:
            book.refuse(
                "repaid",
                ~book.bad & (book.cash > 0),
                f"but for most live loans it is just the {name} so far. Give {_ALL_CASH}.",
            )
    paid = quantile(some.cash[live] / np.where(np.isnan(due), flat, due)[live].clip(1e-9))
    as_flat = some.share(np.abs(some.cash - flat) <= 0.01 * flat, live) > 0.5
    if not as_flat and not paid >= (0.8 if "term" in book else 1.2):
        book.warn(
            "repaid",
            ~book.bad & (book.cash > 0),
            "but no loan has been repaid in full, and no schedule bears the cash out. It must "
            f"hold {_ALL_CASH}.",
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
                    f"must hold {_ALL_CASH}.",
                    CASH_DOUBT,
                )
