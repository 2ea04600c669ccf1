"""The share of each loan that is repaid only at its end, as the cash shows it."""

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import Schedule
from scoreworth.core.table import Floats
from scoreworth.core.weights import counted_quantile
from scoreworth.ledger.cash import least_squares
from scoreworth.ledger.contracts import money_of

_FEWEST = 20
# Shares this close are the same. A smaller balloon than `_LEAST` could be a fee or a late start.
_CLOSE, _LEAST = 0.02, 0.1


def balloon_share(book: pd.DataFrame) -> float | None:
    """The one balloon that the loans' cash bears out: 1 if they pay only interest, and 0 for none.

    A fee, a tax or a misread term can mimic a balloon among the open loans, those settled early or
    those that ran their term, but not by the same share in each. So two of these must show it, and
    none may differ. It is None where interest alone cannot be told from a flat rate.
    """
    loans = book[(book["rate"] > 0) & ~book["assumed"] & (book["term"] >= 6)]
    loans = loans[loans["cash"].notna() & loans["months"].between(3, loans["term"])]
    ran, is_open = (loans["months"] / loans["term"]).to_numpy(), loans["open"].to_numpy()
    good, count = ~is_open & ~loans["bad"].to_numpy(), loans["count"].to_numpy()
    kinds = is_open & (ran < 1), good & (ran > 0.25) & (ran < 0.75), good & (ran >= 0.75)
    shares = _implied(loans)
    found = [_usual(shares[kind], count[kind]) for kind in kinds if count @ kind >= _FEWEST]
    if len(found) < 2 or not np.ptp(found) < _CLOSE or not _LEAST < found[0] < 1 + _CLOSE:
        return 0.0
    if found[0] < 1 - _CLOSE:
        return round(found[0], 2)
    return 1.0 if count @ kinds[0] >= _FEWEST else _by_the_bads(loans[loans["bad"]])


def _implied(loans: pd.DataFrame) -> Floats:
    """Where each loan's cash lies, from 0 on equal instalments to 1 on interest alone."""
    rate, term, cash = (loans[name].to_numpy() for name in ("rate", "term", "cash"))
    is_open: Flags = loans["open"].to_numpy()

    def due(schedule: Schedule) -> Floats:
        paid = np.floor(schedule.periods_in(loans["months"].to_numpy()))
        return np.where(is_open, paid * schedule.payment, 1 + schedule.interest(paid))

    level, flat = due(Schedule.of(rate, term)), due(Schedule.of(rate, term, balloon=1))
    return (cash - level) / (flat - level)


def _usual(shares: Floats, count: Floats) -> float:
    """The share that most loans have; NaN if they have none in common."""
    middle = float(counted_quantile(shares, count, 0.5))
    return middle if np.average(np.abs(shares - middle) < _CLOSE, weights=count) > 0.5 else np.nan


def _by_the_bads(bads: pd.DataFrame) -> float | None:
    """1 if a bad that lasted longer brought no more principal, 0 if it did, or None if unclear.

    Goods on a flat rate pay the same interest as on interest alone, but repay as they go.
    """
    if bads["count"].sum() < _FEWEST:
        return None
    paid = bads["months"].to_numpy() - 1
    principal = bads["cash"].to_numpy() - paid * bads["rate"].to_numpy() / 12
    columns = [np.ones(len(bads)), paid / bads["term"].to_numpy()]
    line, errors, _ = least_squares(principal, columns, money_of(bads), bads["count"].to_numpy())
    # Repaying as it goes, a loan climbs from its recovery to the whole amount.
    slope, climb, margin = line[1], 1 - line[0], 2.5 * errors[1]
    if slope < climb / 2:
        return 1.0 if slope + margin < climb else None
    return 0.0 if slope > margin else None
