"""Whether one score is as good as another for every lender, allowing for sampling noise."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.special import ndtri

from scoreworth.core.estimate import Estimate
from scoreworth.core.panel import Panel
from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats, Z

Verdict = Literal["first", "second", "neither", "unclear"]


def good_rate_grid(forecasts: Sequence[Floats]) -> Floats:
    """Good rates that span the forecast bad rates. Outside them, no two scores can differ."""
    low, high = 1 - max(map(np.max, forecasts)), 1 - min(map(np.min, forecasts))
    return np.linspace(max(low - 1e-3, 0), min(high + 1e-3, 1), 30)


def integral_gaps(panel: Panel, first: Floats, second: Floats, grid: Floats) -> list[Estimate]:
    """The De Groot–Eriksson integral of one forecast bad rate less that of another.

    For a calibrated score, the integral up to a good rate t is the mean of t − P(good) over the
    loans with P(good) below t. Here each loan's outcome stands in for its P(good), so that with
    held-out forecasts, a score gets no credit for a confidence that it has not earned.
    """
    good, ours, theirs = 1.0 * ~panel.bad, 1 - first, 1 - second
    return [
        panel.mean(
            (t - good) * np.subtract(ours < t, theirs < t, dtype=float), unseen=max(t, 1 - t)
        )
        for t in grid
    ]


def simultaneous(estimates: Sequence[Estimate]) -> list[Estimate]:
    """Normal intervals widened so that all hold at once with 95% confidence (Bonferroni)."""
    stretch = float(-ndtri(TAILS[0] / len(estimates))) / Z
    halves = (stretch * (one.high - one.value) for one in estimates)
    return [
        Estimate(one.value, one.value - half, one.value + half)
        for one, half in zip(estimates, halves, strict=True)
    ]


def verdict(gaps: Sequence[Estimate]) -> Verdict:
    """Which score is surely ahead somewhere and nowhere surely behind.

    It is "neither" if each is surely ahead somewhere, and "unclear" if neither ever is.
    """
    signs = {gap.sign for gap in gaps}
    if 1 in signs:
        return "neither" if -1 in signs else "first"
    return "second" if -1 in signs else "unclear"
