"""The share of the loans that is repaid only at their end, as the cash shows it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats
from scoreworth.ledger.cash import least_squares, short_of_schedule
from scoreworth.ledger.contracts import money_of
from scoreworth.wording import percent

_FEWEST = 20
# The least share of the open loans that makes a kind of its own.
_PILE = 0.03
# The least balloon that is told from noise, and the gap within which two count as the same.
_LEAST, _CLOSE = 0.05, 0.02
# On a shorter term, the months that a write-off takes hide how much a bad had repaid.
_LONG_TERM = 24
_USED = ["amount", "count", "weight", "rate", "term", "months", "cash", "open", "bad"]


@dataclass(frozen=True)
class Balloon:
    """The `share` by which to value every loan, and any `other` that may be nearer the truth."""

    share: float = 0.0
    other: float | None = None

    @property
    def note(self) -> str:
        if not self.share:
            return "Loans are assumed to be repaid in equal monthly instalments."
        ending = f"end with a balloon of {percent(self.share)}"
        if self.other is not None:
            return f"All the loans are assumed to {ending}, the average that their cash suggests."
        if self.share == 1:
            return "The cash shows that the loans pay only interest until they end."
        return f"The cash shows that the loans {ending}."

    @property
    def doubt(self) -> str:
        """Why there is an `other`."""
        if self.share:
            return "the cash suggests balloons, but no one schedule fits all the loans"
        return (
            "the goods paid interest on the whole amount, which is taken for a flat rate, though "
            "they may have repaid nothing until they ended"
        )


def balloon_of(book: pd.DataFrame) -> Balloon:
    """The loans' average balloon, which is 1 if they pay only interest."""
    known = book["timed"] & book["cash"].notna() & ~book["assumed"] & (book["rate"] > 0)
    known &= (book["term"] >= 6) & book["months"].between(1, book["term"])
    loans = book.loc[known, _USED]
    share, alike = _of_goods(loans[~loans["open"] & ~loans["bad"]])
    live = loans[loans["open"] & (loans["months"] >= 3) & (loans["months"] < loans["term"])]
    level, flat = (_schedule(live, balloon).payment for balloon in (0, 1))
    shares = (level - live["cash"].to_numpy() / live["months"].to_numpy()) / (level - flat)
    if not share:
        some = _of_a_minority(live, shares)
        # If most open loans are short, the terms may be misread, which is a doubt of its own.
        return some if some.share and not short_of_schedule(book) else Balloon()
    if live["count"].sum() >= _FEWEST:
        if np.average(shares.clip(-1, 1), weights=money_of(live)) < share / 4:
            return Balloon()
        alike &= np.average(np.abs(shares - share) < _CLOSE, weights=money_of(live)) > 0.8
    elif share > 0.9 and not _bads_repaid_nothing(loans[loans["bad"]]):
        # Goods on a flat rate pay the same interest as on interest alone, but repay as they go.
        return Balloon(0.0, share)
    return Balloon(share, None if alike else 0.0)


def _of_goods(goods: pd.DataFrame) -> tuple[float, bool]:
    """The balloon that explains the finished goods' interest, and whether they all have it.

    It adds little to the interest of the first months and much to that of the last. That sets it
    apart from fees, taxes and penalties, provided that some loans were settled early.
    """
    ran, count = (goods["months"] / goods["term"]).to_numpy(), goods["count"].to_numpy()
    if count @ ((ran > 0.25) & (ran < 0.75)) < _FEWEST:
        return 0.0, False
    level, money = _schedule(goods, 0), money_of(goods)
    paid = level.periods_in(goods["months"].to_numpy())
    due = level.interest(paid)
    more, beyond = _schedule(goods, 1).interest(paid) - due, goods["cash"].to_numpy() - 1 - due
    # Beside the balloon stand a fee at the start and a penalty for settling early.
    columns = [more, np.ones(len(goods)), 1.0 * (ran < 1)]
    line, _, misfit = least_squares(beyond, columns, money, count)
    if _LEAST < line[0] < 1 + _CLOSE and np.sqrt(misfit) < _CLOSE * line[0] * np.mean(more):
        # Until some loans near their term, a first spell of interest alone would look the same.
        return round(min(float(line[0]), 1.0), 2), bool(count @ (ran >= 0.75) >= _FEWEST)
    # A looser fit must also allow for a tax on the interest, and for a monthly fee.
    line, errors, _ = least_squares(beyond, [*columns, due, paid / 12], money, count)
    if not (line[0] > max(2 * _LEAST, 4 * errors[0]) and line[3] > -0.5):
        return 0.0, False
    return round(min(float(line[0] / (1 + line[3])), 1.0), 2), False


def _of_a_minority(live: pd.DataFrame, shares: Floats) -> Balloon:
    """A balloon that some of the open loans have, whose cash would otherwise pass for arrears.

    Arrears and payment holidays cost a number of instalments, and so imply a balloon that shrinks
    with age. A true one is the same on young loans and old.
    """
    rounded, count = shares.round(2), live["count"]
    piles = count.groupby(rounded).sum().loc[4 * _LEAST : 1]
    if piles.empty or piles.max() <= max(_FEWEST, _PILE * count.sum()):
        return Balloon()
    members = rounded == piles.idxmax()
    young, old = live["months"][members].quantile([0.1, 0.9])
    average = round(float(np.average(members * shares, weights=money_of(live))), 2)
    return Balloon(average, 0.0) if old > 2 * young and average else Balloon()


def _bads_repaid_nothing(bads: pd.DataFrame) -> bool:
    """Whether the bads that lasted longer clearly brought no more principal."""
    bads = bads[bads["term"] >= _LONG_TERM]
    if bads["count"].sum() < _FEWEST:
        return False
    paid = bads["months"].to_numpy() - 1
    principal = bads["cash"].to_numpy() - paid * bads["rate"].to_numpy() / 12
    columns = [np.ones(len(bads)), paid / bads["term"].to_numpy()]
    line, errors, _ = least_squares(principal, columns, money_of(bads), bads["count"].to_numpy())
    # Repaying as it goes, a loan climbs from its recovery to the whole amount.
    slope, climb = line[1], 1 - line[0]
    return bool(slope < climb / 2 and slope + 2.5 * errors[1] < climb)


def _schedule(loans: pd.DataFrame, balloon: float) -> Schedule:
    return Schedule.of(loans["rate"].to_numpy(), loans["term"].to_numpy(), balloon)
