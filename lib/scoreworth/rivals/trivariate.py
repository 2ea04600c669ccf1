"""Four ways to use two scores, in a normal model (Thomas, Edelman and Crook 2002, section 12.3)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr, ndtri

from scoreworth.core.table import Floats
from scoreworth.errors import InputError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
# A standard normal variable is never further than this from zero, to sixteen places.
_REACH = 8.3


@dataclass(frozen=True, kw_only=True)
class Screening:
    """Two scores and a hidden propensity to repay, all standard normal (their equation 12.4).

    Attributes
    ----------
    first, second
        Each score's correlation with the propensity.
    between
        The correlation of the two scores.
    bad_rate
        The share of applicants, those with the lowest propensity, who are bad.

    Examples
    --------
    >>> model = Screening(first=0.6, second=0.4, between=0.1, bad_rate=0.2)
    >>> model.bad_rates(0.5).round(3)
    array([0.064, 0.11 , 0.057, 0.044])
    """

    first: float
    second: float
    between: float
    bad_rate: float

    def __post_init__(self) -> None:
        if not 0 < self.bad_rate < 1:
            raise InputError(f"bad_rate must be between 0 and 1, not {self.bad_rate}.")
        if not (abs(self.between) < 1 and self.residual_variance > 0):
            raise InputError(
                f"No three variables with noise of their own have the correlations {self.first}, "
                f"{self.second} and {self.between}. Choose milder ones."
            )

    @property
    def weights(self) -> tuple[float, float]:
        """The regression of the propensity on the two scores (their 12.5)."""
        free = 1 - self.between**2
        return (
            (self.first - self.second * self.between) / free,
            (self.second - self.first * self.between) / free,
        )

    @property
    def residual_variance(self) -> float:
        """The share of the propensity's variance that the two scores leave unexplained."""
        return 1 - self.weights[0] * self.first - self.weights[1] * self.second

    def bad_rates(self, approval_rate: float) -> Floats:
        """With the first score, the second, the best pair of cut-offs, and the weighted sum."""
        if not 0 < approval_rate < 1:
            raise InputError(f"approval_rate must be between 0 and 1, not {approval_rate}.")
        cutoff = -ndtri(approval_rate)
        first, second, summed = (
            float(_both_above(cutoff, -ndtri(self.bad_rate), -correlation))
            for correlation in (self.first, self.second, math.sqrt(1 - self.residual_variance))
        )
        # The search is over the share that passes the first cut-off. Its ends are single scores.
        pair = minimize_scalar(self._bads, bounds=(approval_rate, 1), args=(approval_rate,)).fun
        return np.array([first, second, min(pair, first, second), summed]) / approval_rate

    def _bads(self, passing: float, approval_rate: float) -> float:
        """The share of applicants who are bad and pass both cut-offs."""
        one = -ndtri(passing)
        two = brentq(lambda c: _both_above(one, c, self.between) - approval_rate, -_REACH, _REACH)
        half = (ndtri(self.bad_rate) + _REACH) / 2
        propensity = half * (_NODES + 1) - _REACH
        spreads = math.sqrt(1 - self.first**2), math.sqrt(1 - self.second**2)
        passed = _both_above(
            (one - self.first * propensity) / spreads[0],
            (two - self.second * propensity) / spreads[1],
            (self.between - self.first * self.second) / math.prod(spreads),
        )
        density = np.exp(-(propensity**2) / 2) / math.sqrt(2 * math.pi)
        return float(half * _WEIGHTS @ (density * passed))


def _both_above(first: ArrayLike, second: ArrayLike, correlation: float) -> Floats:
    """The chance that two standard normal variables exceed these values.

    It is the chance for independent ones, plus the integral of its slope in the correlation.
    """
    x, y = np.asarray(first), np.asarray(second)
    half = math.asin(correlation) / 2
    sines = np.sin(half * (_NODES + 1))
    exponents = (np.multiply.outer(x * y, sines) - (x**2 + y**2)[..., None] / 2) / (1 - sines**2)
    return ndtr(-x) * ndtr(-y) + half * np.exp(exponents) @ _WEIGHTS / (2 * math.pi)
