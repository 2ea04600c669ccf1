"""Whether one score beats another whatever the terms, and if not, on which terms it does."""

import math
from typing import NamedTuple

import numpy as np

from scoreworth.core.discrimination import hull
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.cutoffs.holistic import profit_scan
from scoreworth.errors import InputError

# Differences smaller than this are rounding.
_SLACK = 1e-10


class Lead(NamedTuple):
    """Break-even odds between which one score earns more than another. `high` may be infinite."""

    low: float
    high: float


def roc_lead(first: ScoreTable, second: ScoreTable) -> float:
    """The most by which `first` rejects a larger share of the bads, at an equal approval rate.

    It is zero just when the ROC curve of `first` is nowhere above that of `second`. Between two
    cut-offs, lots are drawn among the loans that share a score, as the straight segments of a
    ROC curve imply.
    """
    _check_same_population(first, second)
    volumes = np.concatenate([first.approval_rates, second.approval_rates])
    ours, theirs = (
        np.interp(volumes, table.approval_rates[::-1], table.bads_accepted[::-1])
        for table in (first, second)
    )
    lead = float((theirs - ours).max())
    return lead if lead > _SLACK else 0.0


def profit_leads(first: ScoreTable, second: ScoreTable) -> list[Lead]:
    """Every stretch of break-even odds at which the best cut-off of `first` earns more.

    The ends are exact: a profit scan is straight except at the odds of its hull's bands.
    """
    _check_same_population(first, second)
    ours, theirs = hull(first), hull(second)
    bends = np.concatenate([_band_odds(ours), _band_odds(theirs), [first.odds]])
    # Beyond the last bend both scans are level, and before the first they fan out from 1.
    odds = np.unique([bends.min() / 2, *bends, bends.max() * 2])
    gaps = profit_scan(ours, odds) - profit_scan(theirs, odds)
    gaps[np.abs(gaps) < _SLACK] = 0
    ahead = gaps > 0
    turns = np.flatnonzero(ahead[1:] != ahead[:-1])
    crossings = odds[turns] - gaps[turns] * np.diff(odds)[turns] / np.diff(gaps)[turns]
    ends = [0.0] * int(ahead[0]) + crossings.tolist() + [math.inf] * int(ahead[-1])
    return [Lead(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True)]


def _band_odds(table: ScoreTable) -> Floats:
    mixed = (table.goods > 0) & (table.bads > 0)
    return table.goods[mixed] / table.bads[mixed]


def _check_same_population(first: ScoreTable, second: ScoreTable) -> None:
    if not math.isclose(first.odds, second.odds, rel_tol=1e-6):
        raise InputError(
            f"The two scores describe different populations, with bad rates of "
            f"{first.bad_rate:.4%} and {second.bad_rate:.4%}. Compare them on the same loans."
        )
