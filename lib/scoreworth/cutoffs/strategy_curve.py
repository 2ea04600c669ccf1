"""The strategy curve, and the least loss under floors on profit and volume.

The equation numbers are those of Thomas, Edelman and Crook (2002), section 14.2.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import Policy, policy, profits
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, Ints, ScoreTable
from scoreworth.cutoffs.frontier import SLACK, best_at_volume, tightest_at_volume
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


def bad_acceptance(table: ScoreTable) -> Floats:
    """The strategy curve: the bads that each policy accepts, as a share of all applicants."""
    return table.bad_rate * table.bads_accepted


def losses(table: ScoreTable, economics: Economics) -> Floats:
    """What the accepted bads cost under each policy, per applicant."""
    return economics.loss * bad_acceptance(table)


def moves(table: ScoreTable, today: Point) -> dict[str, Point | None]:
    """Three ways onto a score's strategy curve, each keeping one thing as it is `today`.

    "A" keeps the bads accepted, "B" the approval rate and "C" the bad rate. A and C take the
    largest volume that does not exceed today's figure, and are None if that is no one. A point
    between two cut-offs accepts part of one score at random.
    """
    volume, bads = table.approval_rates, bad_acceptance(table)

    def furthest(excess: Floats) -> Point | None:
        index = int(np.argmax(excess <= SLACK))
        point = np.array([volume[index], bads[index]])
        if index and excess[index] < -SLACK:
            share = excess[index] / (excess[index] - excess[index - 1])
            point += share * (np.array([volume[index - 1], bads[index - 1]]) - point)
        accepted, bad = point.tolist()
        return Point(approval_rate=accepted, bad_rate=min(bad / accepted, 1)) if accepted else None

    return {
        "A": furthest(bads - today.bad_acceptance),
        "B": furthest(volume - today.approval_rate),
        "C": furthest(bads - today.bad_rate * volume),
    }


def efficient_loss(table: ScoreTable, economics: Economics) -> Flags:
    """Which policies no other beats on both profit and loss."""
    profit = profits(table, economics)
    tighter = np.append(np.maximum.accumulate(profit[::-1])[-2::-1], -np.inf)
    # If the next score down holds no bads, taking it adds profit and no loss.
    return (profit > tighter + SLACK) & np.append(True, table.bads > 0)


def least_loss(
    table: ScoreTable, economics: Economics, *, min_profit: float, min_volume: float = 0.0
) -> Policy | None:
    """The cut-off with the least loss that meets the floors (14.7, 14.10); None if none does.

    `min_profit` is per applicant. Among equal losses, the larger profit wins.

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 27, 49], [10, 3, 1])
    >>> least_loss(table, Economics(gain=0.08, loss=0.64), min_profit=0.03).cutoff
    700
    """
    allowed = _earning(table, economics, min_profit)
    allowed = allowed[allowed <= tightest_at_volume(table, min_volume)]
    if not allowed.size:
        return None
    return policy(table, economics, int(allowed[np.argmin(table.bads_accepted[allowed])]))


def loss_price(table: ScoreTable, economics: Economics, *, min_profit: float) -> float | None:
    """The loss added by one more unit of required profit, on the concave hull (14.9).

    Zero when the floor is met with no loss, and None when it cannot be met. The source prints
    p_G in the numerator, where p_B belongs.
    """
    corners = hull(table)
    allowed = _earning(corners, economics, min_profit)
    if not allowed.size:
        return None
    edge = allowed[-1]
    if edge == len(corners):
        return 0.0
    lost = economics.loss * corners.bads[edge]
    return float(lost / (economics.gain * corners.goods[edge] - lost))


def both_floors(
    table: ScoreTable, economics: Economics, *, min_profit: float, min_volume: float
) -> BothFloors:
    """The least loss under floors on profit and on volume, and which of them decides it."""
    chosen = least_loss(table, economics, min_profit=min_profit, min_volume=min_volume)
    earning = _earning(table, economics, min_profit)
    binding: Literal["profit", "volume", "both", "neither"] | None = None
    if chosen is not None:
        bads = table.bads_accepted
        by_profit = bads[chosen.index] > bads[tightest_at_volume(table, min_volume)]
        if bads[chosen.index] > bads[earning[-1]]:
            binding = "both" if by_profit else "volume"
        else:
            binding = "profit" if by_profit else "neither"
    return BothFloors(
        policy=chosen,
        binding=binding,
        most_profit=best_at_volume(table, economics, min_volume=min_volume),
        most_volume=policy(table, economics, int(earning[0])) if earning.size else None,
    )


def _earning(table: ScoreTable, economics: Economics, min_profit: float) -> Ints:
    """The policies that meet a floor on profit, loosest first."""
    if not math.isfinite(min_profit):
        raise InputError(f"min_profit is {min_profit:g}; give a profit per applicant, such as 2%.")
    return np.flatnonzero(profits(table, economics) >= min_profit - SLACK)
