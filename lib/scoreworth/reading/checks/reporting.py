"""The reporting date, against when the loans are last seen.

A date that is three months too late puts every open loan in arrears, and one cell can set it.
"""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.reading.checks.booked import FEWEST, Booked
from scoreworth.reading.dates import month_numbers
from scoreworth.reading.notes import DATE_DOUBT

# Lenders count months differently, and a first instalment may fall due late.
_SLACK = 2
# A default may take this many months to reach the file.
_LONGEST_LAG = 12
_DUE = "Give the time that each loan ran or has run, and not when it was due to end."


def check_reporting_date(book: Booked) -> None:
    """Refuse an `as_of`, an end or a duration that the live loans contradict."""
    if not (book.has_flows and "issued" in book and "term" in book):
        return
    _defaults_together(book)
    if (today := _seen_together(book)) is not None:
        why = f"the live loans are last seen in {_name(today)}"
        _nothing_after(book, today, why, certain=True)
        return
    _ends_after_the_defaults(book)
    if "months" in book and book.marked("open").any():
        _open_beyond_the_date(book)
        if (last := _last_busy_month(book)) is not None:
            why = f"loans were made or ended every month until {_name(last)}, and then stop"
            _nothing_after(book, last, why, certain=False)


def _name(month: float) -> str:
    return str(np.datetime64(int(month), "M"))


def _by_month(book: Booked, months: Floats, among: Flags) -> tuple[float, Floats]:
    """The first of the months, and the loans in each from there on."""
    first = float(months[among].min())
    places = (months[among] - first).astype(np.intp)
    return first, np.bincount(places, book.count[among]).astype(float)


def _seen_together(book: Booked) -> float | None:
    """The month to which the live loans of many vintages have all run, if there is one."""
    flagged = not book.marked("open").any()
    if flagged and book.settings.ended:
        return None
    running = book.good & ~book.finished & ~(book.cash >= 1) if flagged else book.marked("open")
    running = running & (book.months < book.term) & ~np.isnan(book.seen)
    if book.count @ running < FEWEST:
        return None
    first, loans = _by_month(book, book.seen, running)
    today = first + int(loans.argmax())
    if len(np.unique(book.issued[running & (book.seen == today)])) < 4:
        return None
    # Under a 0/1 flag, the loans that were prepaid look the same but for their dates.
    if flagged:
        # A sale ends many loans at once too, but then lending and defaults go on.
        later = book.share(np.fmax(book.issued, book.seen) > today + _SLACK, book.marked("booked"))
        return today if book.share(book.seen == today, running) > 0.2 and later < 0.05 else None
    return today if book.share(np.abs(book.seen - today) <= 1, running) > 0.6 else None


def _last_busy_month(book: Booked) -> float | None:
    """The month at which a steady run of loans made and ended stops, but for a stray few."""
    latest = np.fmax(book.issued, book.seen)
    if np.isnan(latest).all():
        return None
    first, loans = _by_month(book, latest, ~np.isnan(latest))
    strays = np.cumsum(loans[::-1])[::-1] <= 3
    last = int((~strays).sum()) - 1
    if last < 5 or loans[last - 5 : last + 1].min() < FEWEST / 2:
        return None
    return first + last


def _nothing_after(book: Booked, last: float, why: str, *, certain: bool) -> None:
    late = book.seen > last + _SLACK
    if book.share(late & book.good, book.good) > 0.05:
        book.refuse("months", late & book.good, f"which ends that loan later, though {why}. {_DUE}")
    if as_of := book.settings.as_of:
        ahead = _month(as_of) - last
        said = f"as_of is {as_of}, but {why}. Set it to the date on which the file was drawn."
        if ahead > _SLACK and certain:
            raise InputError(said, "as_of")
        if abs(ahead) > _SLACK:
            book.notes.warnings.append(f"{DATE_DOUBT}: {said}")
        return
    remedy = "Mend it, or give the date on which the file was drawn as as_of."
    book.refuse("issued", book.issued > last + _SLACK, f"but {why}. {remedy}")
    moved = _name(np.fmax.reduce(book.seen, initial=last))
    book.refuse(
        "months", late, f"which would move the reporting date to {moved}, though {why}. {remedy}"
    )


def _ends_after_the_defaults(book: Booked) -> None:
    """While loans are open, some default. Goods that end years after the last of them are due."""
    bads = book.bad & ~np.isnan(book.seen)
    if not bads.any():
        return
    last = max(book.seen[bads].max(), np.fmax.reduce(book.issued))
    if not book.marked("open").any() and last > np.fmax.reduce(book.issued) + _SLACK:
        return  # Lending has stopped, and the file may show only each loan's early defaults.
    late = book.good & (book.seen > last + _LONGEST_LAG)
    if min(book.count @ (bads & (book.seen > last - 12)), book.count @ late) >= FEWEST:
        book.refuse(
            "months",
            late,
            f"which ends that loan over a year after {_name(last)}, when new loans and defaults "
            f"both stop. {_DUE}",
        )


def _open_beyond_the_date(book: Booked) -> None:
    if as_of := book.settings.as_of:
        live = book.marked("open") & ~np.isnan(book.seen)
        ahead = live & (book.seen > _month(as_of) + _SLACK)
        if book.share(ahead, live) > 0.25:
            book.refuse(
                "months",
                ahead,
                f"which would have that open loan run beyond as_of ({as_of}). Give the time that "
                "it has run, and not the time that remains.",
            )


def _month(date: str) -> float:
    return float(month_numbers(np.array([date], "datetime64[D]"))[0])


def _defaults_together(book: Booked) -> None:
    bads = book.bad & (book.months < book.term) & ~np.isnan(book.seen)
    if not bads.any():
        return
    together = bads & (book.seen == book.seen[bads].max())
    if book.share(together, bads) > 0.9 and len(np.unique(book.issued[together])) >= 6:
        book.refuse(
            "months",
            together,
            f"so nearly every bad would have defaulted in {_name(book.seen[bads].max())}. Give "
            "each the time of its default or last payment, not its age, or leave this column out.",
        )
