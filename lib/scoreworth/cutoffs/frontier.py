"""The most that can be earned under a floor on volume, and what the floor costs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK, ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, Ints
from scoreworth.cutoffs.grid import Grid, best_among
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True, repr=False)
class VolumeFloor:
    """A floor on the approval rate, the best cut-off that meets it, and its price.

    Attributes
    ----------
    binds
        Whether the floor rules out the most profitable cut-off.
    cost
        The profit that is given up to meet it, as a share of all the money asked for.
    shadow_price_profit
        The change in profit for one more unit of approval rate: the slope of the concave hull at
        the floor. Zero when the floor does not bind, negative otherwise. At a corner, the slope
        is that of the last loans admitted.
    shadow_price_roe
        The same over equity (Oliver 2013, eq. 19). None unless the terms are uniform, since a
        profit over several years is no rate of return.
    price_loans
        The loans on that edge of the hull, from which the price comes; 0 if there is no price.
    hull_profit
        The most that a random mix of two cut-offs earns while meeting the floor.
    relative_roe_at_volume
        The policy's profit over that of perfect information at the same volume (Oliver 2013,
        eq. 18). None where perfect information earns nothing.
    """

    min_volume: float
    policy: Policy
    binds: bool
    cost: float
    shadow_price_profit: float
    shadow_price_roe: float | None
    price_loans: int
    hull_profit: float
    relative_roe_at_volume: float | None

    def __repr__(self) -> str:
        return (
            f"<VolumeFloor of {self.min_volume:.1%}: cut off at {self.policy.cutoff}, to approve "
            f"{self.policy.approval_rate:.1%} and earn {self.policy.profit_per_applicant:.2%}. It "
            f"costs {self.cost:.2%}, and the shadow price is {self.shadow_price_profit:.3f}>"
        )


def volume_floors(
    curve: ProfitCurve, floors: Sequence[float], grid: Grid | None = None
) -> list[VolumeFloor]:
    """The best cut-off under each floor (Oliver 2013, eq. 16), with the hull found only once.

    With a `grid`, the cut-offs keep to it, and a price on too few loans comes from the grid's hull.
    """
    volume, profit, best = curve.approval_rates, curve.profits, curve.best()
    if grid:
        chosen = [best_among(curve, volume >= floor - SLACK, grid) for floor in floors]
    else:
        chosen = [curve.best(floor) for floor in floors]
    sums, binding = curve.sums, set(chosen) != {best}
    hulls = [hull_corners(curve, sums.loans)] if binding else []
    if grid and binding:
        hulls.append(hull_corners(curve, sums.loans, grid))
    triangle = [0, 1 - curve.default_rate, 1], [0, curve.perfect_profit, profit[0]]

    def priced(floor: float, policy: Policy) -> VolumeFloor:
        slope, loans, mixed = 0.0, 0, float(profit[best])
        if policy.index != best:
            for corners in hulls:
                edge = slice(*corners[tightest_reaching(volume[corners], floor) :][:2])
                loans = round(sums.counts[edge].sum())
                if not grid or loans >= grid.smallest:
                    break
            slope = float(sums.earned[edge].sum() / sums.loans[edge].sum())
            mixed = float(profit[edge.start] - slope * (volume[edge.start] - floor))
        perfect = float(np.interp(policy.approval_rate, *triangle))
        uniform = curve.basis == "uniform_terms"
        return VolumeFloor(
            min_volume=floor,
            policy=policy,
            binds=policy.index != best,
            cost=float(profit[best] - profit[policy.index]),
            shadow_price_profit=slope,
            shadow_price_roe=slope / curve._economics.equity if uniform else None,
            price_loans=loans,
            hull_profit=mixed,
            relative_roe_at_volume=(
                policy.profit_per_applicant / perfect if perfect > SLACK else None
            ),
        )

    return [priced(*pair) for pair in zip(floors, map(curve.policy, chosen), strict=True)]


def concave_starts(run: Floats, rise: Floats) -> Ints:
    """Where each edge of a concave hull starts, from each score's step across and step up.

    Neighbouring scores are pooled until rise over run never falls with safety.
    """
    # A step with no run is all but upright.
    weights = np.maximum(run, 1e-30)
    return np.asarray(isotonic_regression(rise / weights, weights=weights).blocks[:-1], np.intp)


def hull_corners(curve: ProfitCurve, run: Floats, grid: Grid | None = None) -> Ints:
    """The cut-offs on the hull of profit against `run`: of them all, or of those on a `grid`."""
    corners = concave_starts(run, curve.sums.earned)
    if grid:
        for index in corners:
            grid.admit(int(index))
        starts = grid.points[:-1]
        steps = (np.add.reduceat(values, starts) for values in (run, curve.sums.earned))
        corners = starts[concave_starts(*steps)]
    marked = np.zeros(len(run) + 1, bool)
    marked[corners] = marked[[curve.best(), -1]] = True
    return np.flatnonzero(marked)


def efficient_volume(profits: Floats) -> Flags:
    """Which cut-offs earn more than every looser one: the frontier of profit and volume."""
    return profits > np.append(-np.inf, np.maximum.accumulate(profits)[:-1]) + 1e-13


def odds_at_price(economics: Economics, shadow_price_roe: float) -> float:
    """The odds at the cut-off that has this shadow price (Oliver 2013, eq. 17)."""
    price = economics.equity * shadow_price_roe
    if not -economics.loss - SLACK <= price <= 0:
        raise InputError(
            f"shadow_price_roe is {shadow_price_roe:g}; on these terms it must be from "
            f"{-economics.loss / economics.equity:g}, where every loan is bad, to 0."
        )
    return max(economics.loss + price, 0) / (economics.gain - price)


def tightest_reaching(approval_rates: Floats, min_volume: float) -> int:
    """The place of the last rate to reach the floor. One that equals it is not lost to rounding."""
    if not 0 <= min_volume <= 1:
        raise InputError(f"min_volume is {min_volume:g}; it is a share, from 0 to 1 (100%).")
    return int(np.count_nonzero(approval_rates >= min_volume - SLACK)) - 1
