"""Amounts, cash and losses, against each other."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import instalment
from scoreworth.core.table import Floats
from scoreworth.reading.checks.booked import (
    Booked,
    negative_code,
    quantile,
    second_unit,
)
from scoreworth.reading.notes import AMOUNT_DOUBT, CASH_DOUBT
from scoreworth.wording import percent

# Impossible cash is refused once it comes to this share of the money lent.
MATERIAL = 0.001
_NINES = 10.0 ** np.arange(5, 16) - 1
_BEAR_OUT = "If the amounts are right, give repaid, which bears them out."
ALL_CASH = "all the cash received: principal, interest, fees and recoveries"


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
            f"hold {ALL_CASH}.",
        )


def _scale(book: Booked) -> None:
    some = book.thinned
    goods = some.cash[~some.bad & (some.cash > 0)]
    owed = quantile(1 + np.maximum(some.rate, 0) * np.fmax(some.term, some.months) / 12)
    most = 8 if np.isnan(owed) else max(3 * owed, 4)
    due = due_so_far(some, slice(None))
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
        f"{against_amount(book, wrong)}. Most good loans are as far out, so the two columns are "
        f"in different units or {book.name('repaid')} holds something else. In the unit of "
        f"{book.name('amount')}, it must hold {ALL_CASH}.",
    )


def _past_term(book: Booked) -> Flags:
    return book.good & (book.age > book.term + 2)


def due_so_far(book: Booked, rows: Flags | slice) -> Floats:
    """The instalments so far for each unit lent; NaN before the third."""
    term, months = book.term[rows], book.elapsed[rows]
    paid = np.where(months >= 3, np.minimum(months, term), np.nan)
    return np.asarray(paid * instalment(np.nan_to_num(book.rate[rows]), term))


def against_amount(book: Booked, rows: Flags) -> str:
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
    belied[belied] = book.cash[belied] < 0.05 * due_so_far(book, belied)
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
        return bool(np.abs(cash[wrong] - 1) @ money[wrong] > MATERIAL * np.nansum(money))

    for wrong, why in (
        (high, "more than any loan repays"),
        ((cash < -0.25) | (book.good & (cash < 0)), "but cash received cannot be negative"),
    ):
        if wrong.any():
            tell = book.refuse if is_material(wrong) else book.warn
            tell(
                "repaid",
                wrong,
                f"{against_amount(book, wrong)}, {why}. Mend one of the two. "
                f"{book.name('repaid')} must hold {ALL_CASH}.",
            )
    if (short := book.finished & (cash >= 0) & (cash < 0.5)).any():
        book.warn(
            "repaid",
            short,
            f"{against_amount(book, short)}, though that loan is good and has ended, so it counts "
            f"as a loss. {book.name('repaid')} must hold {ALL_CASH}, and any balance that a "
            "refund or a new loan cleared. If the loan is overdue, give it a status that is "
            "neither bad nor good.",
            CASH_DOUBT if is_material(short) else "",
        )
