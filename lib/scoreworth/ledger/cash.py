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
    """The mean loss on the balance at default, and its standard error.

    `to_come` is what each loan has yet to recover, for each unit lent.
    """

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
        line, errors, misfit = least_squares(recovered, [owed, waiting], money, count)
        if line[1] < -2.5 * errors[1]:
            fits.append((misfit, -line[1] * waiting))
    if fits:
        to_come[rows] = min(fits, key=lambda fit: fit[0])[1]
    recovered = recovered + to_come[rows]
    share = float(money @ recovered / (money @ owed))
    error = np.sqrt((money * (recovered - share * owed)) ** 2 @ (1 / count)) / (money @ owed)
    return Recoveries(to_come, 1 - share, float(error))


def surplus(book: pd.DataFrame) -> tuple[float, float]:
    """What a good brings beyond its schedule: for each unit lent, and each unit settled early.

    Fees raise the first. Interest that is waived in the last month lowers the second.
    """
    goods = book[~book["bad"] & ~book["open"] & book["cash"].notna()]
    if goods["count"].sum() < _FEWEST:
        return 0.0, 0.0
    schedule, paid = schedule_of(goods), instalments_paid(goods)
    beyond, owed = goods["cash"].to_numpy() - 1 - schedule.interest(paid), schedule.balance(paid)
    line = least_squares(
        beyond, [np.ones(len(goods)), owed], money_of(goods), goods["count"].to_numpy()
    )
    return float(line[0][0]), float(line[0][1])


def short_of_schedule(book: pd.DataFrame) -> bool:
    """Whether most open loans of six months or more are well behind on their schedules."""
    ran = book["months"].fillna(book["age"])
    rows = book["open"] & book["cash"].notna() & (ran >= 6) & (ran < book["term"])
    if (count := book["count"][rows]).sum() < 2 * _FEWEST:
        return False
    made = book["cash"][rows] / schedule_of(book[rows]).payment
    return bool(np.average(made < ran[rows] - 1.5, weights=count) > 0.6)


def least_squares(
    values: Floats, columns: list[Floats], money: Floats, count: Floats
) -> tuple[Floats, Floats, float]:
    """Weighted least squares: the coefficients, their robust errors, and the misfit."""
    design, weight = np.column_stack(columns), money / money.sum()
    bread = np.linalg.pinv((design.T * weight) @ design, rcond=1e-9)
    line = bread @ (design.T @ (weight * values))
    misses = values - design @ line
    pulls = bread @ design.T * (weight * misses / np.sqrt(count))
    return line, np.linalg.norm(pulls, axis=1) + 1e-6, float(weight @ misses**2)
