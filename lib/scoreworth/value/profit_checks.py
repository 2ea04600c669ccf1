"""Expected profit against what loans really earned.

Payoffs are for each unit lent, `money` is what each row borrowed, and `count` its loans.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats, Ints, Z
from scoreworth.value.buckley_james import buckley_james, least_squares


def profit_by_band(
    predicted: Floats, realised: Floats, band: Ints, money: Floats, count: Floats
) -> pd.DataFrame:
    """Each band's ``loans``, and its ``predicted`` and ``realised`` profit. The index is the band.

    ``low`` and ``high`` are 95% limits for the realised profit, and NaN for a single loan.
    """
    bands, place = np.unique(band, return_inverse=True)
    share, loans = money / np.bincount(place, money)[place], np.bincount(place, count)
    expected, mean = (np.bincount(place, share * values) for values in (predicted, realised))
    squares = np.bincount(place, (share * (realised - mean[place])) ** 2 / count)
    error = Z * np.sqrt(squares * loans / np.where(loans > 1, loans - 1, np.nan))
    columns = {"loans": loans, "predicted": expected, "realised": mean}
    return pd.DataFrame(columns | {"low": mean - error, "high": mean + error}, index=bands)


def ranking_lead(
    first: Floats, second: Floats, payoff: Floats, money: Floats, count: Floats, *, share: float
) -> tuple[float, float, float]:
    """What lending `share` of the money by the `first` merit earns over the `second`.

    The lead, as a share of all the money, and its 95% limits.
    """
    change = swaps(first, second, money, share) * money / money.sum()
    # Both lend the same sum, so what the swapped loans have in common cancels.
    common = np.abs(change) @ payoff / (np.abs(change).sum() or 1)
    lead, error = change @ payoff, Z * np.sqrt(((change * (payoff - common)) ** 2 / count).sum())
    return float(lead), float(lead - error), float(lead + error)


def swaps(first: Floats, second: Floats, money: Floats, share: float) -> Floats:
    """The part of each row that the `first` merit accepts, less the part that the `second` does."""
    return _accepted(first, money, share) - _accepted(second, money, share)


def censored_fits(
    predictors: pd.DataFrame, so_far: ArrayLike, live: ArrayLike, weight: ArrayLike, room: float
) -> pd.DataFrame:
    """Three regressions of what loans have earned so far.

    The rows are ``face_value``, ``finished`` and ``buckley_james``. The columns are the ``mean``
    of the fit over all the loans, each slope, and ``settled``. `room` is the most that the live
    loans could still add to the mean. A Buckley–James fit that needs more is impossible, and NaN.
    """
    seen, weights, done = np.asarray(so_far), np.asarray(weight), ~np.asarray(live, bool)
    fits = {
        "face_value": least_squares(predictors, seen, weights),
        "finished": least_squares(predictors[done], seen[done], weights[done]),
        "buckley_james": buckley_james(predictors, seen, ~done, weights),
    }
    rows = {n: {"mean": f.mean, **f.slopes, "settled": f.settled} for n, f in fits.items()}
    centres = [np.average(predictors, axis=0, weights=w) for w in (weights, weights * done)]
    rows["finished"]["mean"] += fits["finished"].slopes @ (centres[0] - centres[1])
    if fits["buckley_james"].mean > fits["face_value"].mean + room + 1e-9:
        rows["buckley_james"] = {"settled": True}
    return pd.DataFrame(list(rows.values()), list(rows))


def _accepted(merit: Floats, money: Floats, share: float) -> Floats:
    """The part of each row that is accepted when `share` of the money goes to the best."""
    place = np.unique(-merit, return_inverse=True)[1]
    sums = np.bincount(place, money)
    return np.clip((share * sums.sum() - np.cumsum(sums)) / sums + 1, 0, 1)[place]
