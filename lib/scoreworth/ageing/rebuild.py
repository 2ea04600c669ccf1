"""The present value of rebuilding a score every so many years (Long 1976, sections II and III)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.ageing.decay import Decay, lowest_between
from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats
from scoreworth.errors import InputError

# A cycle longer than this many years counts as never.
HORIZON = 50
_CYCLES = np.geomspace(1 / 365, HORIZON, 300)


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Yearly rates, compounded continuously, and a rebuild's cost over a new score's yearly worth.

    The defaults are Long's reference values.
    """

    cost_of_capital: float = 0.06
    growth_rate: float = 0.02
    update_cost_ratio: float = 0.1

    def __post_init__(self) -> None:
        if not 0 < self.cost_of_capital < math.inf:
            raise InputError(f"cost_of_capital is {self.cost_of_capital:.2%}; it must be above 0.")
        if not -math.inf < self.growth_rate < self.cost_of_capital:
            raise InputError(
                f"growth_rate ({self.growth_rate:.2%}) must be below cost_of_capital "
                f"({self.cost_of_capital:.2%}), or the present value is infinite. Give the growth "
                "that could last for ever, or a higher cost_of_capital."
            )
        if not 0 <= self.update_cost_ratio < math.inf:
            raise InputError(f"update_cost_ratio is {self.update_cost_ratio:g}; give 0 or more.")

    @property
    def discount(self) -> float:
        """The rate that discounts whatever grows with the business."""
        return self.cost_of_capital - self.growth_rate


def cycle_value(years: ArrayLike | None, decay: Decay, outlook: Outlook) -> Floats:
    """The terms of Long's (6) that depend on the cycle, in years of a new score's worth.

    `years` of None means that the score is never rebuilt.
    """
    cycle = np.asarray(math.inf if years is None else years, float)
    if not (cycle > 0).all():
        raise InputError("The years between rebuilds must be above 0.")
    earned = decay.earned(cycle, outlook.discount) / -np.expm1(-outlook.discount * cycle)
    wait = -outlook.cost_of_capital * cycle
    return earned + outlook.update_cost_ratio * np.exp(wait) / np.expm1(wait)


def best_cycle(decay: Decay, outlook: Outlook) -> float | None:
    """The years between rebuilds that are worth most; None if rebuilding never pays.

    Examples
    --------
    >>> round(best_cycle(Decay("linear", 0.02), Outlook()), 4)
    2.6257
    """
    values = cycle_value(_CYCLES, decay, outlook)
    place = int(values.argmax())
    if place == len(_CYCLES) - 1 or values[place] <= cycle_value(None, decay, outlook) + 1e-9:
        return None
    low, high = _CYCLES[[max(place - 1, 0), place + 1]]
    return lowest_between(lambda years: -float(cycle_value(years, decay, outlook)), low, high)


def cycle_range(draws: Sequence[Decay], outlook: Outlook) -> tuple[float | None, float | None]:
    """The middle 95% of the best cycles for these decays. None at an end stands for never."""
    cycles = {decay: best_cycle(decay, outlook) or math.inf for decay in set(draws)}
    low, high = np.quantile([cycles[decay] for decay in draws], TAILS, method="nearest").tolist()
    return low if low < math.inf else None, high if high < math.inf else None
