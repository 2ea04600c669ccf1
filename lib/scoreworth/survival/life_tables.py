"""What life tables show with no model: misleading short cuts, and the clocks that exits follow."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import xlogy

from scoreworth.core.table import Floats, Ints, Z
from scoreworth.core.weights import ratio
from scoreworth.survival.hazards import (
    CENSORED,
    DEFAULT,
    PREPAID,
    Durations,
    LifeTable,
    life_tables,
)

HORIZONS = (12, 24, 36)
# A curve is drawn while this many loans are at risk, or a quarter of a smaller group.
ENOUGH = 30


def last_known(table: LifeTable, smallest: int) -> float:
    """The last month for which a share may be published, and infinite if all may.

    That month needs `smallest` loans at risk. With no censoring, only the start of its year does.
    """
    live = table.loans_at_risk
    enough, seen = int((live >= smallest).sum()), int((live > 0).sum())
    if not table.counts[CENSORED].any():
        enough = 12 * math.ceil(enough / 12)
    return math.inf if enough >= seen and table.followed(seen + 1) else enough


def at(table: LifeTable, curve: Floats, month: int, smallest: int = 1) -> float:
    """A cumulative curve's value at the end of a month; NaN beyond `last_known`."""
    known = month <= last_known(table, smallest)
    return float(curve[min(month, len(curve)) - 1]) if known else np.nan


def reliable_months(table: LifeTable, smallest: int = 1) -> int:
    """How many months have enough loans at risk to be worth drawing."""
    live = table.loans_at_risk
    return int(np.count_nonzero(live >= max(min(ENOUGH, live[0] / 4), smallest)))


def drawable_months(table: LifeTable, smallest: int) -> Ints:
    """The reliable months, thinned so that `smallest` loans or more leave between any two."""
    left, months = np.append(0, np.cumsum(table.counts.sum(axis=0))), [0]
    for month in range(1, reliable_months(table, smallest) + 1):
        if left[month] - left[months[-1]] >= smallest:
            months.append(month)
    return np.array(months[1:], np.intp)


def last_horizon(*tables: LifeTable, smallest: int) -> int:
    """The longest of 36, 24 and 12 months, or less, for which every table has enough loans."""
    end = min(
        len(one.months) if last_known(one, smallest) == math.inf else reliable_months(one, smallest)
        for one in tables
    )
    return max((month for month in HORIZONS if month <= end), default=end)


def default_estimates(table: LifeTable, month: int, smallest: int = 1) -> dict[str, float]:
    """The share that defaults by `month`: the incidence, and three short cuts to it.

    Examples
    --------
    >>> loans = Durations.of([1, 1, 2, 2], [PREPAID, CENSORED, DEFAULT, 2])
    >>> list(default_estimates(life_tables(loans, np.zeros(4, int), 1)[0], 2).values())
    [0.375, 0.25, 0.3333333333333333, 0.5]
    """
    seen = np.cumsum(table.exits[DEFAULT])
    curves = {
        "incidence": table.incidence(DEFAULT),
        "open_as_good": seen / table.exits.sum(),
        "finished_only": seen / table.exits[:CENSORED].sum(),
        "kaplan_meier": 1 - table.survival(DEFAULT),
    }
    return {name: at(table, curve, month, smallest) for name, curve in curves.items()}


def pooled_hazard(table: LifeTable, cause: int, last: int) -> pd.DataFrame:
    """The monthly ``hazard`` in runs of three months up to `last`, by each run's mean ``month``.

    ``low`` and ``high`` are Wilson's 95% limits, on the effective number of months at risk.
    """
    starts = np.arange(0, last, 3)
    at_risk, exits, squares, months = (
        np.add.reduceat(values[:last], starts)
        for values in (
            table.at_risk,
            table.exits[cause],
            table.squares[cause],
            table.at_risk * table.months,
        )
    )
    # With no exit to show their weight, take that of the table's exits.
    usual = table.squares[cause].sum() / exits.sum() if exits.any() else 1.0
    slack = Z**2 * ratio(squares, exits, usual) / at_risk
    hazard = exits / at_risk
    half = np.sqrt(np.maximum(slack * hazard * (1 - hazard), 0) + slack**2 / 4)
    low, high = ((hazard + slack / 2 + side * half) / (1 + slack) for side in (-1, 1))
    return pd.DataFrame({"month": months / at_risk, "hazard": hazard, "low": low, "high": high})


def time_left_evidence(by_term: Mapping[int, LifeTable]) -> float:
    """The log likelihood ratio of one prepayment curve in months left, to one in months on book.

    Both are level within each quarter. The last two months of a term are left out, since a loan
    repaid then is seldom called prepaid.
    """
    by_month = [
        np.array([table.months - 1, term - 2 - table.months, table.exits[PREPAID], table.at_risk])
        for term, table in by_term.items()
    ]
    on_book, left, *counts = np.hstack([cells[:, cells[1] >= 0] for cells in by_month])

    def likelihood(clock: Floats) -> float:
        quarter = clock.astype(int) // 3
        exits, at_risk = (np.bincount(quarter, sums).astype(float) for sums in counts)
        stays = np.maximum(at_risk - exits, 0)
        return float(sum(xlogy(part, ratio(part, at_risk)).sum() for part in (exits, stays)))

    exits = sum(table.exits[PREPAID].sum() for table in by_term.values())
    squares = sum(table.squares[PREPAID].sum() for table in by_term.values())
    # A sampling weight must not pass for extra prepayments.
    return (likelihood(left) - likelihood(on_book)) * exits / squares if squares else 0.0


def calendar_ratios(loans: Durations, issued: Ints, risk: Floats, step: int) -> pd.DataFrame:
    """Defaults over those that age and `risk` predict, in runs of `step` calendar months.

    `risk` is each loan's log hazard ratio, and `issued` counts months from any January. ``month``
    is the middle of each run on that count, and ``ratio`` has 95% limits ``low`` and ``high``. Runs
    that expect under five defaults are left out.
    """
    first, cohort = np.unique(issued, return_inverse=True)
    tables = life_tables(loans, cohort, len(first))
    exits = np.array([table.exits[DEFAULT] for table in tables])
    exposed = life_tables(replace(loans, weight=loans.weight * np.exp(risk)), cohort, len(first))
    at_risk, origin = np.array([table.at_risk for table in exposed]), first[0] // step
    by_age = ratio(exits.sum(axis=0), at_risk.sum(axis=0))
    run = (np.add.outer(first, tables[0].months) // step - origin).ravel()
    seen, expected = (np.bincount(run, cells.ravel()) for cells in (exits, at_risk * by_age))
    weight = sum(table.squares[DEFAULT].sum() for table in tables) / exits.sum()
    kept = np.flatnonzero(expected >= 5 * weight)
    seen, expected = seen[kept] / weight, expected[kept] / weight
    # The score interval for a Poisson count.
    low, high = (seen + Z**2 / 2 + side * Z * np.sqrt(seen + Z**2 / 4) for side in (-1, 1))
    ratios = {"ratio": seen / expected, "low": low / expected, "high": high / expected}
    return pd.DataFrame({"month": (kept + origin + 0.5) * step} | ratios)
