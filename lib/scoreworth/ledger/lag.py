"""Defaults that have happened but are not yet on file: the reporting lag, and arrears."""

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, tail_sums
from scoreworth.core.weights import counted_quantile
from scoreworth.ledger.contracts import schedule_of

_LONGEST_LAG = 12
# The fall in deviance that shows a lag, where chance would give about 3.
_EVIDENCE = 9.0
# Assumptions: the least chance that a loan one, two, or three or more months behind defaults.
ROLL_RATES = (0.25, 0.5, 0.75)
_SUREST = 0.98
# The least share of the open loans, and number of them, that makes a pile.
_PILE, _FEWEST_IN_PILE = 0.03, 20


def reporting_lag(book: pd.DataFrame, stated: int | None) -> tuple[int, float]:
    """The months for which defaults stay hidden, and the share of them that does.

    Defaults are counted by how long before the reporting date they fell, against what loans of
    the same ages would give. The lag is the stretch over which they are clearly missing.
    """
    dated = book[book["age"].notna()]
    if not dated["bad"].any():
        return stated or 0, 1.0
    schedule, bad, count = schedule_of(dated), dated["bad"].to_numpy(), dated["count"].to_numpy()
    age, step = dated["age"].to_numpy(), schedule.step
    last = np.where(dated["open"], np.floor(age / step + 1e-9), np.ceil(dated["months"] / step))
    last = np.clip(np.maximum(last, bad), 0, schedule.periods).astype(np.intp)
    at_risk = tail_sums(np.bincount(last, count).astype(float))[:-1]
    hazard = np.bincount(last, count * bad, len(at_risk)) / at_risk
    size = 2 * _LONGEST_LAG + 1
    before = np.clip(np.floor(age - last * step + 1e-9), 0, size).astype(np.intp)
    seen, due = np.bincount(before, count * bad, size + 1)[:size], np.zeros(size + 1)
    for back in range(min(size, len(hazard))):
        period = np.maximum(last - back, 0)
        place = np.minimum(before + np.round(back * step).astype(np.intp), size)
        due += np.bincount(place, count * hazard[period] * (period > 0), size + 1)
    seen, due = np.cumsum(seen), np.cumsum(due[:size])
    found = {0: (_EVIDENCE, 1.0)}
    for lag in [stated] if stated else range(1, _LONGEST_LAG + 1):
        ends = [min(lag, size - 1) - 1, min(lag + _LONGEST_LAG, size) - 1]
        events, expected = np.diff(seen[ends], prepend=0), np.diff(due[ends], prepend=0)
        if expected.min() > 0 and events[1] > 0:
            rates = events / expected
            ratios = np.where(events > 0, rates / (events.sum() / expected.sum()), 1)
            hidden = max(1 - rates[0] / rates[1], 0)
            if stated or hidden > 0.6:
                found[lag] = (float(2 * events @ np.log(ratios)), float(hidden))
    lag = max(found, key=lambda lag: found[lag][0]) if stated is None else stated
    return lag, found.get(lag, found[0])[1]


def rough_lag(book: pd.DataFrame, otherwise: int) -> int:
    """With no durations, the lag still shows in the age of the youngest loan that has defaulted."""
    ages, youngest = book["age"], book["age"][book["bad"]].min()
    if book["issued"].isna().all() or not ages.min() < youngest:
        return otherwise
    return int(np.clip(round(youngest - min(book["term"].median(), 1)), 0, _LONGEST_LAG))


def with_unreported(book: pd.DataFrame, stated: int | None) -> pd.DataFrame:
    """The loans, with those open that ran their term so lately that a flag may yet turn bad."""
    ran = book["unproven"] & (book["months"] >= book["term"]) & book["age"].notna()
    if not ran.any() or book["months"][~book["open"]].isna().any():
        return book
    lag = reporting_lag(book, stated)[0]
    return book.assign(open=book["open"] | (ran & (book["age"] < book["term"] + lag)))


def arrears(book: pd.DataFrame) -> Floats:
    """Months behind for each open loan, from its stated arrears, its cash or its last payment."""
    short, excused = shortfalls(book)
    overdue = np.where(book["unproven"], 0, book["age"] - book["term"])
    return np.fmax(np.maximum(short * ~excused, overdue), book["behind"].to_numpy()).clip(0)


def shortfalls(book: pd.DataFrame) -> tuple[Floats, Flags]:
    """The months that each open loan is short of its schedule, and whether that looks agreed.

    Arrears thin out month by month. A pile of loans that are short alike is something else.
    """
    schedule, age = schedule_of(book), book["age"].to_numpy()
    due = np.minimum(np.floor(age / schedule.step + 1e-9), schedule.periods)
    scheduled = (book["rate"] > 0) & ~book["assumed"]
    made = np.where(scheduled, book["cash"].to_numpy() / schedule.payment, np.nan)
    short = due - np.fmin(made, book["months"].to_numpy() / schedule.step)
    # Where the first instalment falls due late, every loan looks behind by the same amount.
    within = (due > 0) & (due < schedule.periods)
    count = book["count"].to_numpy()[within]
    usual = np.clip(counted_quantile(short[within], count, 0.5), -1, 2) if within.any() else 0
    short = np.floor(short - usual + 0.25)

    def sizes() -> Floats:
        late = np.nan_to_num(short[within]).clip(0).astype(np.intp)
        return np.append(0.0, np.bincount(late, count, 4)[1:])

    least = max(_PILE * count.sum(), _FEWEST_IN_PILE)
    # In a file that is drawn in mid-month, the month's instalment is not yet due on many loans.
    if sizes()[1] > max(least, 4 * sizes()[2]):
        short -= 1
    # A payment holiday leaves its loans short by its length for the rest of their lives.
    piles = np.flatnonzero(sizes() > max(least, 4 * np.sort(sizes())[-3]))
    return short * schedule.step, np.isin(short, piles)


def with_arrears(chance: Floats, behind: Floats, mass: Floats, total: float) -> Floats:
    """The chances of an unreported default, moved from the current loans to those in arrears.

    They add up to the `total` that the hazards expect, unless the arrears are too many for that.
    """
    late = behind > 0
    if not late.any():
        return chance
    least = np.array(ROLL_RATES)[np.clip(np.ceil(behind[late]).astype(np.intp), 1, 3) - 1]
    factors = np.geomspace(1, _SUREST / ROLL_RATES[0], 30)
    sums = [mass[late] @ np.minimum(least * factor, _SUREST) for factor in factors]
    rolls = np.minimum(least * np.interp(total, sums, factors), _SUREST)
    left = max(float(total - mass[late] @ rolls), 0) / max(
        float(mass[~late] @ chance[~late]), 1e-30
    )
    moved = chance * min(left, 1)
    moved[late] = np.maximum(rolls, chance[late])
    return moved
