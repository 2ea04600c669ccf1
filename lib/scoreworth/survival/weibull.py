"""Exponential and Weibull lifetimes, for defaults that are known only to the month."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import approx_fprime, minimize

from scoreworth.core.estimate import Interval
from scoreworth.core.table import Floats, Z
from scoreworth.errors import InputError, listed, quoted
from scoreworth.survival.cox import check_columns
from scoreworth.survival.hazards import DEFAULT, Durations


@dataclass(frozen=True, eq=False)
class Weibull:
    """The cumulative hazard is exp(weights · x) (month / scale) ** shape, with x less its mean."""

    shape: float
    shape_interval: Interval
    scale: float
    weights: pd.Series

    @property
    def speeds(self) -> pd.Series:
        """How much faster a loan ages for one more unit of each column: the same model as 12.18."""
        return np.exp(self.weights / self.shape)

    def hazard(self, months: ArrayLike) -> Floats:
        """The chance of default in each of `months` for a live loan with average columns."""
        ends = np.asarray(months, float)
        return -np.expm1(
            ((ends - 1) / self.scale) ** self.shape - (ends / self.scale) ** self.shape
        )


def constant_hazard(loans: Durations) -> float:
    """The exponential model's monthly chance of default: defaults over months at risk.

    Examples
    --------
    >>> constant_hazard(Durations.of([2, 8], [DEFAULT, 3]))
    0.1
    """
    mass = loans.count * loans.weight
    return float(mass @ (loans.exit == DEFAULT) / (mass @ loans.months))


def fit_weibull(loans: Durations, x: pd.DataFrame | None = None) -> Weibull:
    """Maximum likelihood, where a default in month t fell at some time between t − 1 and t.

    Any other exit in month t shows only that the loan lasted t months. The interval comes from a
    sandwich variance, so it allows for sampling weights.
    """
    x = pd.DataFrame(index=range(len(loans))) if x is None else x
    check_columns(x, loans, DEFAULT)
    used = loans.count * loans.weight > 0
    loans, columns = loans[used], x.to_numpy(float)[used]
    bad, mass = loans.exit == DEFAULT, loans.count * loans.weight
    if len(np.unique(loans.months[bad])) < 3:
        raise InputError("A Weibull curve needs defaults in at least three different months.")
    for name in x.columns[np.ptp(columns, axis=0) == 0]:
        raise InputError(f"Column {quoted(name)} is the same for every loan. Leave it out.")
    spread, unit = columns.std(axis=0), np.average(loans.months, weights=mass)
    columns = (columns - np.average(columns, axis=0, weights=mass)) / spread
    design, events = np.vstack([np.ones(len(loans)), columns.T]), mass @ bad
    # The last month that each loan is known to have survived, and the month of each default.
    lasted, fell = (loans.months - bad) / unit, loans.months[bad] / unit
    log_lasted = np.log(np.where(lasted > 0, lasted, 1))

    def terms(point: Floats) -> tuple[Floats, Floats]:
        """Each loan's log likelihood, and its slopes in the log shape and the weights."""
        shape, ratio = np.exp(point[0]), np.exp(point[1:] @ design)
        before, after = ratio * lasted**shape, ratio[bad] * fell**shape
        value, by_level, by_shape = -before, -before, -before * log_lasted
        step = after - before[bad]
        odds = np.exp(-step) / -np.expm1(-step)
        value[bad] += np.log(-np.expm1(-step))
        by_level[bad] += odds * step
        by_shape[bad] += odds * (after * np.log(fell) + by_shape[bad])
        return value, np.vstack([shape * by_shape, by_level * design])

    def loss(point: Floats) -> tuple[float, Floats]:
        value, slopes = terms(point)
        return -(value @ mass) / events, -(slopes @ mass) / events

    start = np.zeros(len(design) + 1)
    start[1] = np.log(events / mass.sum())
    with np.errstate(all="ignore"):
        point = minimize(loss, start, jac=True, method="BFGS", options={"gtol": 1e-7}).x
        curvature = approx_fprime(point, lambda near: loss(near)[1], 1e-6)
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] < 1e-4:
        cause = f" One of {listed(x.columns)} may repeat another, or foretell default."
        raise InputError(f"No one Weibull curve fits these loans best.{cause if x.size else ''}")
    # Where BFGS stops depends on rounding. One Newton step ends at the same point everywhere.
    point = point - np.linalg.solve(curvature, loss(point)[1])
    pulls = np.linalg.solve(curvature * events, terms(point)[1])[0] * loans.weight
    shape, margin = float(np.exp(point[0])), float(np.exp(Z * np.sqrt(pulls**2 @ loans.count)))
    scale = float(unit * np.exp(-point[1] / shape))
    weights = pd.Series(point[2:] / spread, x.columns)
    return Weibull(shape, (shape / margin, shape * margin), scale, weights)
