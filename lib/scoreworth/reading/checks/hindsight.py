"""Amounts, terms and rates that were written after the loan was made."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.reading.checks.booked import Booked, quantile
from scoreworth.reading.checks.left_out import FOR_VALUE


def check_hindsight(book: Booked) -> None:
    """Refuse values that only the bads have, or only the loans still running."""
    some = book.thinned
    if not book.is_valued or some.share(some.bad, some.marked("booked")) > 0.5:
        return
    for setting, name in (("amount", "amount"), ("term", "term"), ("contract_rate", "rate")):
        values = getattr(some, name)
        middle = quantile(values[some.bad])
        for side in (np.less_equal, np.greater_equal):
            if some.share(some.bad, side(values, middle)) > 0.95:
                book.refuse(
                    setting,
                    book.bad & side(getattr(book, name), middle),
                    "like half of the bads and hardly any other loan, so it was set after the "
                    f"default. {FOR_VALUE[setting]}.",
                )
    # A group's amount is a mean, which is round only if the group is small.
    if "amount" in book and some.count.max() <= 1:
        _balances_as_amounts(book)
    if "term" in book:
        _terms_that_remain(book)


def _running(book: Booked) -> Flags:
    """The older half of the loans that may be live. A new product would be among the younger."""
    live = book.marked("open") if book.marked("open").any() else book.good & ~book.finished
    return live & ~(book.age < quantile(book.age[live]))


def _balances_as_amounts(book: Booked) -> None:
    """Loans are made in round sums, and a balance is seldom one."""
    some = book.thinned
    known, odd = ~np.isnan(some.amount), some.amount % 25 > 0
    bads = known & some.bad
    if some.share(~odd, known & ~some.bad) > 0.9 and some.share(odd, bads) > 0.6:
        rows, why = book.bad, "nearly every other loan is a round sum and few bads are"
    elif some.share(~odd, bads) > 0.98 and some.share(odd, known & _running(some)) > 0.3:
        rows, why = _running(book), "the bads are round sums and many live loans are not"
    else:
        return
    book.refuse(
        "amount",
        rows & (book.amount % 25 > 0),
        f"though {why}, so it was set later. {FOR_VALUE['amount']}.",
    )


def _terms_that_remain(book: Booked) -> None:
    """A few terms are offered, and the months that remain of them take every value."""
    some = book.thinned
    bads = some.bad & ~np.isnan(some.term)
    offered, live = np.unique(some.term[bads]), _running(some) & ~np.isnan(some.term)
    other = live & ~np.isin(some.term, offered)
    few = some.count @ bads > 10 * len(offered) > 0
    if few and len(np.unique(some.term[other])) > 12 and some.share(other, live) > 0.3:
        book.refuse(
            "term",
            _running(book) & (book.term > 0) & ~np.isin(book.term, offered),
            "as no bad has, and the live loans have many such terms: they look like the months "
            f"that remain. {FOR_VALUE['term']}.",
        )
