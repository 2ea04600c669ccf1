"""Which loans the file shows as ended, and when. The hazards believe both."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.reading.checks.booked import FEWEST, Booked, quantile
from scoreworth.reading.notes import ENDED_DOUBT, PURGE_DOUBT, WRITE_OFF_DOUBT


def check_endings(book: Booked) -> None:
    """Doubt endings that an export has left out, moved or given a status of its own."""
    if not (book.has_flows and all(name in book for name in ("issued", "term", "months"))):
        return
    _early_endings(book)
    _one_month_of_the_year(book)
    if book.settings.outcome:
        _open_but_ended(book)


def _early_endings(book: Booked) -> None:
    """Where closed accounts are archived, the oldest vintages seem to have had none for years."""
    some, booked = book.thinned, book.thinned.marked("booked")
    for kind, ended in (("defaulted", some.bad), ("was repaid", some.finished)):
        first = quantile(some.seen[ended], 0.002)
        # A quarter of such loans end within this time, and these loans had that long.
        soon = quantile(some.months[ended], 0.25) + 3
        old = booked & (some.issued + soon < first)
        expected = some.count @ old * some.share(ended, booked) / 4
        if expected > FEWEST / 2 and some.share(old, booked) > 0.02:
            book.warn(
                "issued",
                book.issued + soon < first,
                f"but hardly a loan {kind} before {np.datetime64(int(first), 'M')}. If closed "
                "accounts were archived, add them, or keep only the loans made since then.",
                PURGE_DOUBT,
            )
            return


def _one_month_of_the_year(book: Booked) -> None:
    some = book.thinned
    bads = some.bad & (some.term >= 6) & ~np.isnan(some.seen)
    if len(np.unique(some.issued[bads] % 12)) < 6:
        return
    month = np.bincount((some.seen[bads] % 12).astype(np.intp), some.count[bads]).argmax()
    if some.share(some.seen % 12 == month, bads) > 0.7:
        book.warn(
            "months",
            book.bad & (book.seen % 12 == month),
            "and most bads end in that same month of the year, as in a yearly write-off. Give each "
            "the time of its default or last payment.",
            WRITE_OFF_DOUBT,
        )


def _open_but_ended(book: Booked) -> None:
    """A status such as Bankrupt is neither `bad` nor `good`, so its defaults would go uncounted."""
    live = book.marked("open")
    stopped = live & ~np.isnan(book.seen)
    # With `ended`, most open loans have no date, and one that has is taken at its word.
    if not book.settings.ended or _loans(book, stopped) > _loans(book, live) / 2:
        latest = quantile(book.seen[stopped], 0.95)
        stopped &= (book.seen < latest - 12) & (book.months < book.term)
    if _loans(book, stopped) > max(FEWEST, _loans(book, book.bad) / 10):
        book.warn(
            "outcome",
            stopped,
            f"which is neither bad nor good, but by {book.name('months')} those loans stopped long "
            "ago. If they defaulted or were repaid, add their status to bad or good.",
            ENDED_DOUBT,
        )


def _loans(book: Booked, rows: Flags) -> float:
    return float(book.count @ rows)
