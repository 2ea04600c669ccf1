"""The most that can be earned under a floor on volume, and what the floor costs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import Policy, first_best, perfect_profit_at, policy, profits
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.errors import InputError

# Shares this close are equal: more than sums are rounded by, and far less than one loan.
SLACK = 1e-11


@dataclass(frozen=True, kw_only=True)
class VolumeFloor:
    """A floor on the approval rate, the best cut-off that meets it, and its price.

    Attributes
    ----------
    binds
        Whether the floor rules out the most profitable cut-off.
    cost
        The profit per applicant that is given up to meet it.
    shadow_price_profit, shadow_price_roe
        The change in profit per applicant, and in ROE, for one more unit of approval rate: the
        slope of the concave hull at the floor (Oliver 2013, eq. 19). Zero when the floor does
        not bind, negative otherwise. At a corner, the slope is that of the last loans admitted.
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
    shadow_price_roe: float
    price_loans: int
    hull_profit: float
    relative_roe_at_volume: float | None


@dataclass(frozen=True, kw_only=True)
class Tie:
    """The score that a floor falls inside, and the result of accepting part of it at random.

    Attributes
    ----------
    index
        The score's place in the table.
    share
        The share of its loans that would meet the floor exactly.
    """

    index: int
    share: float
    profit_per_applicant: float


def best_at_volume(table: ScoreTable, economics: Economics, *, min_volume: float) -> Policy:
    """The most profitable cut-off that approves at least `min_volume` (Oliver 2013, eq. 16).

    A tied score is never split, so the policy may approve more than the floor asks. Among equal
    profits, the larger volume wins.

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 25, 49], [10, 5, 1])
    >>> best_at_volume(table, Economics(gain=0.08, loss=0.64), min_volume=0.6).approval_rate
    0.8
    """
    return _best_allowed(table, economics, profits(table, economics), min_volume)


def volume_floor(table: ScoreTable, economics: Economics, *, min_volume: float) -> VolumeFloor:
    """The best cut-off under a floor on the approval rate, with its cost and shadow price."""
    return volume_floors(table, economics, [min_volume])[0]


def volume_floors(
    table: ScoreTable, economics: Economics, floors: Iterable[float]
) -> list[VolumeFloor]:
    """`volume_floor` for several floors, with the hull found only once."""
    profit, corners = profits(table, economics), hull(table)
    best = _best_allowed(table, economics, profit, 0)
    slopes, heights = marginal_profits(corners, economics), profits(corners, economics)

    def priced(floor: float) -> VolumeFloor:
        chosen = _best_allowed(table, economics, profit, floor)
        binds = chosen.index != best.index
        slope, loans, mixed = 0.0, 0, best.profit_per_applicant
        if binds:
            edge = tightest_at_volume(corners, floor)
            slope = float(slopes[edge])
            loans = round(corners.good_counts[edge] + corners.bad_counts[edge])
            mixed = float(heights[edge] - slope * (corners.approval_rates[edge] - floor))
        return VolumeFloor(
            min_volume=floor,
            policy=chosen,
            binds=binds,
            cost=best.profit_per_applicant - chosen.profit_per_applicant,
            shadow_price_profit=slope,
            shadow_price_roe=slope / economics.equity,
            price_loans=loans,
            hull_profit=mixed,
            relative_roe_at_volume=_against_perfect(chosen, table.bad_rate, economics),
        )

    return [priced(floor) for floor in floors]


def split_tie(table: ScoreTable, economics: Economics, *, min_volume: float) -> Tie | None:
    """Meet a floor exactly by drawing lots within one score. None if a cut-off meets it exactly."""
    index = tightest_at_volume(table, min_volume)
    spare = table.approval_rates[index] - min_volume
    if spare <= SLACK:
        return None
    share = float(1 - spare / (table.approval_rates[index] - table.approval_rates[index + 1]))
    whole, without = profits(table, economics)[index : index + 2].tolist()
    return Tie(index=index, share=share, profit_per_applicant=without + share * (whole - without))


def efficient_volume(table: ScoreTable, economics: Economics) -> Flags:
    """Which policies earn more than every looser one: the frontier of profit and volume."""
    profit = profits(table, economics)
    looser = np.concatenate(([-np.inf], np.maximum.accumulate(profit)[:-1]))
    return profit > looser + 1e-13 * (economics.gain + economics.loss)


def marginal_profits(table: ScoreTable, economics: Economics) -> Floats:
    """What a unit lent earns at each score, which is the slope of profit against volume."""
    earned = economics.gain * table.goods - economics.loss * table.bads
    return earned / (table.goods + table.bads)


def odds_at_price(economics: Economics, shadow_price_roe: float) -> float:
    """The odds at the cut-off that has this shadow price (Oliver 2013, eq. 17)."""
    price = economics.equity * shadow_price_roe
    if not -economics.loss - SLACK <= price <= 0:
        raise InputError(
            f"shadow_price_roe is {shadow_price_roe:g}; on these terms it must be from "
            f"{-economics.loss / economics.equity:g}, where every loan is bad, to 0."
        )
    return max(economics.loss + price, 0) / (economics.gain - price)


def tightest_at_volume(table: ScoreTable, min_volume: float) -> int:
    """The tightest policy that reaches the floor. One that equals it is not lost to rounding."""
    if not 0 <= min_volume <= 1:
        raise InputError(f"min_volume is {min_volume:g}; it is a share, from 0 to 1 (100%).")
    return int(np.count_nonzero(table.approval_rates >= min_volume - SLACK)) - 1


def _best_allowed(table: ScoreTable, economics: Economics, profit: Floats, floor: float) -> Policy:
    allowed = profit[: tightest_at_volume(table, floor) + 1]
    return policy(table, economics, int(first_best(allowed, economics)))


def _against_perfect(chosen: Policy, bad_rate: float, economics: Economics) -> float | None:
    perfect = float(perfect_profit_at(np.asarray(chosen.approval_rate), bad_rate, economics))
    return chosen.profit_per_applicant / perfect if perfect > SLACK else None
