"""Each loan's arrears month by month, and what follows from a definition of bad."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints

BAD_ARREARS, DAYS_A_MONTH, UNKNOWN = 90, 30, -1
# How a history ends. The arrears say whether a loan that LEFT was repaid. One that is LOST stops
# with no exit, one that is UNSURE may or may not have ended, and one that is ABSENT has no rows.
RUNNING, LEFT, REPAID, WRITTEN_OFF, LOST, UNSURE, ABSENT = range(7)
# With no window, open loans are good if they have outlasted this share of the bads.
_SEASONED = 0.9


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """The months of every loan, end to end. All but `days` go row for row with `Portfolio.loans`.

    A loan's days past due are ``days[starts[i]:starts[i + 1]]``, from `first` months on book, with
    `UNKNOWN` in a gap. It has its `exit` after `end` months, and is `age` months old at the
    reporting date. `origin` is its month 0, in months since 1970. `stated` is the duration that
    the file of loans gives it. What is not known is NaN.
    """

    days: NDArray[np.int16]
    starts: Ints
    first: Floats
    end: Floats
    exit: NDArray[np.int8]
    age: Floats
    origin: Floats
    stated: Floats

    def at(self, month: Floats | int) -> NDArray[np.int16]:
        """Each loan's days past due at so many months on book."""
        place = month - self.first
        held = (place >= 0) & (place < np.diff(self.starts))
        found = np.full(len(held), UNKNOWN, np.int16)
        found[held] = self.days[self.starts[:-1][held] + place[held].astype(np.intp)]
        return found

    def reached(self, days: int) -> Floats:
        """The month on book in which each loan was first so far behind, or was written off."""
        cells = np.flatnonzero(self.days >= days)
        loans, earliest = np.unique(
            np.searchsorted(self.starts, cells, side="right") - 1, return_index=True
        )
        month = np.full(len(self.end), np.nan)
        month[loans] = self.first[loans] + cells[earliest] - self.starts[loans]
        written_off = np.fmin(self.end, self.stated)
        return np.fmin(month, np.where(self.exit == WRITTEN_OFF, written_off, np.nan))

    def last_spell(self, days: int) -> tuple[Floats, Floats]:
        """The last known days past due and, if they reach `days`, the month since which they do."""
        latest, since = np.full((2, len(self.end)), np.nan)
        loans = np.flatnonzero(np.diff(self.starts))
        cells = self.starts[loans + 1] - 1
        while len(loans):
            seen = self.days[cells]
            latest[loans] = np.where(np.isnan(latest[loans]) & (seen >= 0), seen, latest[loans])
            late = seen >= days
            since[loans[late]] = (self.first[loans] + cells - self.starts[loans])[late]
            going = (late | (seen == UNKNOWN)) & (cells > self.starts[loans])
            loans, cells = loans[going], cells[going] - 1
        return latest, since


def statuses(history: History, booked: Flags, days: int) -> dict[str, np.ndarray]:
    """The columns of `Portfolio.loans` that say how each loan really stands.

    A loan that has cured is open or good here, so that its later life and cash count.
    """
    exit, (latest, since) = history.exit, history.last_spell(days)
    defaulted = booked & ((exit == WRITTEN_OFF) | (~np.isnan(since) & (exit != REPAID)))
    sound = booked & ~defaulted
    settled, is_open = sound & np.isin(exit, (LEFT, REPAID)), sound & (exit == RUNNING)
    months = np.where(defaulted, np.fmin(since, history.end), history.end)
    months = np.where(np.isnan(history.stated), months, history.stated)
    return {
        "open": is_open,
        "defaulted": defaulted,
        "good": settled | (sound & (exit == UNSURE)),
        "settled": settled,
        "months": np.where(booked, months, np.nan),
        "behind": np.where(is_open, np.nan_to_num(latest) // DAYS_A_MONTH, 0.0),
    }


def verdicts(
    history: History, loans: pd.DataFrame, days: int, window: int | None, lag: int
) -> tuple[Flags, dict[str, Flags]]:
    """The loans that are bad for ranking, cured or not, and those that cannot be judged."""
    reached, exit = history.reached(days), history.exit
    bad = ~np.isnan(reached) | (exit == WRITTEN_OFF)
    unjudged, lost = {"no history": exit == ABSENT}, (exit == LOST) & ~bad
    if window is None:
        waiting = loans["open"].to_numpy() & ~bad
        dated = reached[loans["booked"].to_numpy() & ~np.isnan(reached)]
        young = ~(history.end >= (np.quantile(dated, _SEASONED) if len(dated) else 0))
        # Old loans alone would be an arbitrary part of a live book, so it is all or none.
        is_live = (waiting & young).sum() > 0.02 * waiting.sum()
        return bad, unjudged | {
            "history stops with no exit": lost,
            "open loan": waiting & (young | is_live),
        }
    return reached <= window, unjudged | {
        "history stops with no exit": lost & (history.end < window),
        "too young for the outcome window": history.age < window + lag,
        "default with no date": bad & np.isnan(reached),
    }
