"""Gains and losses that change with the score (Thomas et al. 2002, section 14.2)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError


def band_decisions(bad_rate: ArrayLike, gain: ArrayLike, loss: ArrayLike) -> pd.DataFrame:
    """Each band's ``profit`` for a unit lent, and whether to ``accept`` it.

    ``break_even`` is the bad rate at which the profit is zero. It is NaN unless a good gains and
    a bad loses, since otherwise no such rate divides acceptance from rejection.
    """
    columns = np.broadcast_arrays(*(np.asarray(v, float) for v in (bad_rate, gain, loss)))
    bands = pd.DataFrame(dict(zip(("bad_rate", "gain", "loss"), columns, strict=True)))
    rate, gains, losses = bands["bad_rate"], bands["gain"], bands["loss"]
    if not rate.between(0, 1).all():
        raise InputError("Every bad_rate must be from 0 to 1.")
    # An outcome that cannot happen needs no payoff.
    profit = ((1 - rate) * gains).where(rate < 1, 0) - (rate * losses).where(rate > 0, 0)
    break_even = (gains / (gains + losses)).where((gains > 0) & (losses > 0))
    return bands.assign(break_even=break_even, profit=profit, accept=profit >= 0)


def pooled_decisions(value: pd.DataFrame, band: Ints, money: Floats) -> pd.DataFrame:
    """`band_decisions` from the loans of `lifetime_value`, weighted by the money lent.

    The index is the band.
    """
    bad, good = money * value["default"], money * (1 - value["default"])
    parts = {"bad": bad, "good": good, "gain": good * value["gain"], "loss": bad * value["loss"]}
    sums = pd.DataFrame(parts).groupby(band).sum()
    rate = sums["bad"] / (sums["bad"] + sums["good"])
    bands = band_decisions(rate, sums["gain"] / sums["good"], sums["loss"] / sums["bad"])
    return bands.set_axis(sums.index)


def accepted_ranges(accept: ArrayLike) -> list[tuple[int, int]]:
    """The first and last place of each unbroken run of accepted bands.

    Examples
    --------
    >>> accepted_ranges([False, True, True, False, True])
    [(1, 2), (4, 4)]
    """
    edges = np.flatnonzero(np.diff(np.asarray(accept, int), prepend=0, append=0))
    return [(int(first), int(after) - 1) for first, after in edges.reshape(-1, 2)]
