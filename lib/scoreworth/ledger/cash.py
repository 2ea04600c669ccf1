"""What the cash of finished loans shows: the LGD, and how goods depart from their schedules."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.ledger.contracts import money_of, schedule_of

_FEWEST = 10
# Recoveries may go on for any of these numbers of months after a default is known.
_WORKOUTS = (6, 12, 24)


@dataclass(frozen=True, eq=False)
class Recoveries:
    """A default brings back `instalments` more payments, and the `share` of the balance.

    Some files date a default at the last payment and some at the first missed one, which is the
    one instalment at most that `instalments` takes up. `to_come` is what each loan has yet to
    recover, for each unit lent. `lgd` is the mean loss on the balance, and `error` its standard
    error.
    """

    instalments: float
    share: float
    to_come: Floats
    lgd: float
    error: float


def instalments_paid(book: pd.DataFrame) -> Floats:
    """Before each finished loan's exit. A default misses the instalment of its last month."""
    schedule = schedule_of(book)
    periods = np.minimum(schedule.periods_in(book["months"].to_numpy()), schedule.periods)
    return np.maximum(periods - book["bad"].to_numpy(), 0)


def recoveries(book: pd.DataFrame, lag: float | None) -> Recoveries | None:
    """Measured on the defaulters' cash; None if too few have any.

    On a live book, which has a `lag`, recent defaulters may have recovered less than older ones.
    If that is clear, the older ones set the LGD and the recent ones are expected to catch up.
    """
    rows = (book["bad"] & book["cash"].notna()).to_numpy()
    bads = book[rows]
    if bads["count"].sum() < _FEWEST:
        return None
    schedule, paid, money = schedule_of(bads), instalments_paid(bads), money_of(bads)
    owed, payment = schedule.balance(paid), schedule.payment
    recovered, count = bads["cash"].to_numpy() - paid * payment, bads["count"].to_numpy()
    to_come = np.zeros(len(book))
    since = (bads["age"] - bads["months"]).fillna(np.inf).to_numpy() - (lag or 0)
    fits = []
    for workout in _WORKOUTS if lag is not None else ():
        waiting = owed * (1 - np.clip(since / min(workout, max(since.max(), 1)), 0, 1))
        line, errors, misfit = _fitted(recovered, [payment, owed, waiting], money, count)
        if line[2] < -2.5 * errors[2]:
            fits.append((misfit, -line[2] * waiting))
    if fits:
        to_come[rows] = min(fits, key=lambda fit: fit[0])[1]
    recovered = recovered + to_come[rows]
    line, errors, _ = _fitted(recovered, [payment, owed], money, count)
    # On loans of one instalment, the two cannot be told apart.
    extra = float(np.clip(line[0], 0, 1)) if errors[0] < 0.5 and schedule.periods.max() > 2 else 0.0
    exposure = money @ owed
    share = float(money @ (recovered - extra * payment) / exposure)
    misses = money * (recovered - extra * payment - share * owed)
    error = float(np.sqrt(misses**2 @ (1 / count)) / exposure)
    return Recoveries(extra, share, to_come, float(1 - money @ recovered / exposure), error)


def surplus(book: pd.DataFrame) -> tuple[float, float]:
    """What a good brings beyond its schedule: for each unit lent, and each unit settled early.

    Fees raise the first. Interest that is waived in the last month lowers the second.
    """
    goods = book[~book["bad"] & ~book["open"] & book["cash"].notna()]
    if goods["count"].sum() < _FEWEST:
        return 0.0, 0.0
    schedule, paid = schedule_of(goods), instalments_paid(goods)
    beyond, owed = goods["cash"].to_numpy() - 1 - schedule.interest(paid), schedule.balance(paid)
    line = _fitted(beyond, [np.ones(len(goods)), owed], money_of(goods), goods["count"].to_numpy())
    return float(line[0][0]), float(line[0][1])


def _fitted(
    values: Floats, columns: list[Floats], money: Floats, count: Floats
) -> tuple[Floats, Floats, float]:
    """Weighted least squares: the coefficients, their robust errors, and the misfit."""
    design, weight = np.column_stack(columns), money / money.sum()
    bread = np.linalg.pinv((design.T * weight) @ design, rcond=1e-9)
    line = bread @ (design.T @ (weight * values))
    misses = values - design @ line
    pulls = bread @ design.T * (weight * misses / np.sqrt(count))
    return line, np.linalg.norm(pulls, axis=1) + 1e-6, float(weight @ misses**2)
