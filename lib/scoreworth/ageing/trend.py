"""Does a figure that is measured with error in each period fall with time, or only wander?"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr

from scoreworth.core.estimate import Interval
from scoreworth.core.table import Floats, Z
from scoreworth.errors import InputError

SIGNIFICANCE = 0.05


@dataclass(frozen=True, kw_only=True)
class Trend:
    """A straight line through the periods.

    Attributes
    ----------
    start, slope
        The line's value at age 0, and its change in a year.
    error
        The slope's standard error, already multiplied by `scatter`.
    scatter
        How many times further the periods lie from the line than sampling explains; at least 1.
    p_value
        One-sided: small when the figure falls.
    """

    start: float
    slope: float
    error: float
    scatter: float
    p_value: float

    @property
    def interval(self) -> Interval:
        return self.slope - Z * self.error, self.slope + Z * self.error

    @property
    def falls(self) -> bool:
        return self.p_value < SIGNIFICANCE


def trend(ages: Floats, values: Floats, variances: Floats) -> Trend:
    """Weighted least squares, with the error widened where periods scatter more than they should.

    Examples
    --------
    >>> line = trend(np.array([0, 1, 2]), np.array([0.74, 0.72, 0.70]), np.full(3, 0.01**2))
    >>> round(line.slope, 3), line.falls
    (-0.02, True)
    """
    if len(np.unique(ages)) < 2:
        raise InputError("A trend needs two or more periods.")
    line, covariance = np.polyfit(ages, values, 1, w=variances**-0.5, cov="unscaled")
    slope, start = map(float, line)
    misfit = float(((values - start - slope * ages) ** 2 / variances).sum())
    scatter = math.sqrt(max(misfit / max(len(ages) - 2, 1), 1))
    error = scatter * math.sqrt(covariance[0, 0])
    p_value = float(ndtr(slope / error))
    return Trend(start=start, slope=slope, error=error, scatter=scatter, p_value=p_value)


def sameness(values: Floats, variances: Floats) -> float:
    """The p-value of a chi-squared test that every period has the same true value."""
    gaps = values - np.average(values, weights=1 / variances)
    return float(chdtrc(len(values) - 1, (gaps**2 / variances).sum()))
