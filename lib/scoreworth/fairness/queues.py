"""Working through cases in some order, when hours or money run out before the cases do."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Floats, amounts, vector
from scoreworth.errors import InputError


@dataclass(frozen=True, eq=False)
class Queue:
    """The effort `used` and the money `earned` before the first step and after each one."""

    used: Floats
    earned: Floats

    def earns(self, limit: float) -> float:
        """What working until `limit` is used up earns. The last step may be taken in part."""
        if not limit >= 0:
            raise InputError(f"limit is {limit:g}, but it must be 0 or more.")
        return float(np.interp(limit, self.used, self.earned))


def queue(cases: ArrayLike, *, value: ArrayLike, effort: ArrayLike, by: ArrayLike) -> Queue:
    """Kinds of case, highest `by` first. `value` and `effort` are for one case of each kind.

    Kinds that tie cannot be told apart, and so are worked side by side. Ordering by value over
    effort, and stopping where that turns negative, earns the most under any limit.

    Examples
    --------
    >>> queue([10, 10], value=[3, 8], effort=[1, 4], by=[3, 2]).earns(30)
    70.0
    """
    priority = vector(by, "by")
    count = amounts(cases, "cases", len(priority))
    worth, needs = np.asarray(value, float), np.asarray(effort, float)
    if not {worth.shape, needs.shape} <= {(), count.shape}:
        raise InputError("value and effort must each be one number, or one for each kind of case.")
    if not (np.isfinite(worth + needs).all() and (needs > 0).all()):
        raise InputError("Every value must be a number, and every effort a number above 0.")
    step = np.unique(-priority, return_inverse=True)[1] + 1
    used, earned = (np.bincount(step, count * each).cumsum(dtype=float) for each in (needs, worth))
    return Queue(used, earned)
