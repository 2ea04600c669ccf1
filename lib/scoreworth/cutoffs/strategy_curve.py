"""The strategy curve, and the least loss under floors.

The equation numbers are those of Thomas, Edelman and Crook (2002), section 14.2.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK, ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.economics import Economics
from scoreworth.core.table import Cutoff, Floats, Ints, tail_sums
from scoreworth.cutoffs.frontier import hull_corners, tightest_reaching
from scoreworth.cutoffs.grid import Grid
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Point:
    """A policy as the strategy curve sees it: who is accepted, and how many of them go bad."""

    approval_rate: float
    bad_rate: float

    def __post_init__(self) -> None:
        if not 0 < self.approval_rate <= 1:
            raise InputError(
                f"approval_rate is {self.approval_rate:g}; it must be above 0 and at most 1 (100%)."
            )
        if not 0 <= self.bad_rate <= 1:
            raise InputError(f"bad_rate is {self.bad_rate:g}; it is a share, from 0 to 1 (100%).")

    @property
    def bad_acceptance(self) -> float:
        """Accepted bads as a share of all applicants."""
        return self.approval_rate * self.bad_rate

    def profit(self, economics: Economics) -> float:
        """Profit per applicant (14.4)."""
        goods = self.approval_rate - self.bad_acceptance
        return economics.gain * goods - economics.loss * self.bad_acceptance


@dataclass(frozen=True, kw_only=True)
class BothFloors:
    """The answer to (14.10), and how far each floor could go while the other stands.

    Attributes
    ----------
    policy
        The least loss that meets both floors; None when no cut-off does.
    binding
        The floors whose removal would lower the loss; None when no cut-off meets both.
    most_profit, most_volume
        The most profitable cut-off that meets the volume floor, and the loosest that meets the
        profit floor (None if none does).
    """

    policy: Policy | None
    binding: Literal["profit", "volume", "both", "neither"] | None
    most_profit: Policy
    most_volume: Policy | None


def bad_acceptance(curve: ProfitCurve) -> Floats:
    """The strategy curve: the bads that each policy accepts, as a share of all applicants."""
    return tail_sums(curve.sums.defaults)


def losses(curve: ProfitCurve) -> Floats:
    """The credit loss of each policy, as a share of all the money."""
    return tail_sums(curve.sums.credit_loss)


def point_at(curve: ProfitCurve, cutoff: Cutoff) -> Point | None:
    """A cut-off's place on the strategy curve; None if it accepts no one."""
    index = curve.table.index(cutoff)
    volume, bads = float(curve.approval_rates[index]), float(bad_acceptance(curve)[index])
    return Point(approval_rate=volume, bad_rate=min(bads / volume, 1)) if volume else None


def moves(curve: ProfitCurve, today: Point, grid: Grid | None = None) -> dict[str, Point | None]:
    """Three ways onto a score's strategy curve, each keeping one thing as it is `today`.

    "A" keeps the bads accepted, "B" the approval rate and "C" the bad rate. A and C take the
    largest volume that does not exceed today's figure, and are None if that is no one. A point
    between two cut-offs accepts part of one score at random or, with a `grid`, part of one band.
    """
    volume, bads = curve.approval_rates, bad_acceptance(curve)

    def furthest(excess: Floats) -> Point | None:
        index = int(np.argmax(excess <= SLACK))
        looser = index - 1
        if grid and index:
            if grid.admit(index) and excess[index] < -SLACK:
                grid.admit(looser)
            place = int(np.argmax(excess[grid.points] <= SLACK))
            looser, index = grid.points[place - 1 : place + 1]
        point = np.array([volume[index], bads[index]])
        if index and excess[index] < -SLACK:
            share = excess[index] / (excess[index] - excess[looser])
            point += share * (np.array([volume[looser], bads[looser]]) - point)
        accepted, bad = point.tolist()
        return Point(approval_rate=accepted, bad_rate=min(bad / accepted, 1)) if accepted else None

    return {
        "A": furthest(bads - today.bad_acceptance),
        "B": furthest(volume - today.approval_rate),
        "C": furthest(bads - today.bad_rate * volume),
    }


def efficient_loss(profit: Floats, loss: Floats) -> Flags:
    """Which cut-offs, from the loosest to the tightest, no other beats on both profit and loss."""
    tighter = np.append(np.maximum.accumulate(profit[::-1])[-2::-1], -np.inf)
    free_profit = (np.diff(loss) == 0) & (np.diff(profit) < 0)
    return (profit > tighter + SLACK) & np.append(True, ~free_profit)


def least_loss(curve: ProfitCurve, *, min_profit: float, min_volume: float = 0.0) -> Policy | None:
    """The cut-off with the least loss that meets the floors (14.7, 14.10); None if none does.

    Among equal losses, the larger profit wins.
    """
    allowed = _earning(curve.profits, min_profit)
    allowed = allowed[allowed <= tightest_reaching(curve.approval_rates, min_volume)]
    if not allowed.size:
        return None
    loss = losses(curve)[allowed]
    least = allowed[loss == loss.min()]
    return curve.policy(int(least[curve.profits[least].argmax()]))


def loss_price(curve: ProfitCurve, *, min_profit: float, smallest: int = 1) -> float | None:
    """The loss added by one more unit of required profit, on the concave hull (14.9).

    Zero when the floor is met with no loss, and None when it cannot be met or the price rests on
    under `smallest` loans. Thomas, Edelman and Crook print p_G in the numerator, where p_B belongs.
    """
    corners = hull_corners(curve, curve.sums.credit_loss)
    allowed = _earning(curve.profits[corners], min_profit)
    if not allowed.size:
        return None
    if allowed[-1] == len(corners) - 1:
        return 0.0
    edge = slice(*corners[allowed[-1] :][:2])
    if curve.sums.counts[edge].sum() < smallest:
        return None
    return float(curve.sums.credit_loss[edge].sum() / curve.sums.earned[edge].sum())


def both_floors(curve: ProfitCurve, *, min_profit: float, min_volume: float) -> BothFloors:
    """The least loss under floors on profit and on volume, and which of them decides it."""
    chosen = least_loss(curve, min_profit=min_profit, min_volume=min_volume)
    earning = _earning(curve.profits, min_profit)
    binding: Literal["profit", "volume", "both", "neither"] | None = None
    if chosen is not None:
        loss, tightest = losses(curve), tightest_reaching(curve.approval_rates, min_volume)
        by_profit = loss[chosen.index] > loss[: tightest + 1].min()
        if loss[chosen.index] > loss[earning].min():
            binding = "both" if by_profit else "volume"
        else:
            binding = "profit" if by_profit else "neither"
    return BothFloors(
        policy=chosen,
        binding=binding,
        most_profit=curve.policy(curve.best(min_volume)),
        most_volume=curve.policy(int(earning[0])) if earning.size else None,
    )


def _earning(profits: Floats, min_profit: float) -> Ints:
    """The places that meet a floor on profit, loosest first."""
    if not math.isfinite(min_profit):
        raise InputError(f"min_profit is {min_profit:g}; give a profit per applicant, such as 2%.")
    return np.flatnonzero(profits >= min_profit - SLACK)
