"""Choosing among ways of screening applicants, by present value (Long 1976, section I)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_value
from scoreworth.errors import InputError

_AGELESS = Decay("linear", 0.0)


@dataclass(frozen=True, kw_only=True)
class System:
    """A way of screening, in money. The defaults are those of no screening.

    Attributes
    ----------
    worth, running_cost
        For each applicant: what the new system earns over no screening, and what it costs to use.
    set_up, update_cost
        Paid once at the start, and at every rebuild.
    """

    worth: float = 0.0
    running_cost: float = 0.0
    set_up: float = 0.0
    update_cost: float = 0.0
    decay: Decay = _AGELESS


def present_value(system: System, applicants: float, outlook: Outlook) -> float:
    """Long's (6) on the best cycle, less that of no screening, for `applicants` a year at first.

    The system's own update cost takes the place of the outlook's ratio.
    """
    if not applicants > 0:
        raise InputError(f"There must be some applicants, not {applicants:g}.")
    yearly, costs = applicants * system.worth, applicants * system.running_cost / outlook.discount
    ratio = system.update_cost / yearly if yearly > 0 else 0.0
    own = replace(outlook, update_cost_ratio=ratio)
    cycle = best_cycle(system.decay, own) if yearly > 0 else None
    return yearly * float(cycle_value(cycle, system.decay, own)) - costs - system.set_up


def flips(systems: Mapping[str, System], outlook: Outlook) -> list[tuple[float, str]]:
    """Each yearly volume, up to a billion, from which another system is best, and its name."""

    def value(name: str, volume: float) -> float:
        return present_value(systems[name], volume, outlook)

    def leader(volume: float) -> str:
        return max(systems, key=lambda name: value(name, volume))

    def between(low: float, high: float) -> list[tuple[float, str]]:
        old, new = leader(low), leader(high)
        if old == new:
            return []
        level = brentq(lambda volume: value(new, volume) - value(old, volume), low, high)
        if value(leader(level), level) <= value(new, level) + 1e-6 * (1 + abs(value(new, level))):
            return [(level, new)]
        return between(low, level) + between(level, high)

    return [flip for pair in pairwise(np.geomspace(1, 1e9, 19)) for flip in between(*pair)]
