"""The share of a new score's worth that is left at each age (Long 1976, section IV)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammainc

from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted, suggestion

# The power of age in each shape.
SHAPES = {"linear": 1, "quadratic": 2, "exponential": 1}
# Long's Table 1: years, and the share of its first worth that a scorecard kept.
TABLE_1 = np.arange(1, 7) / 2, np.array([0.97, 0.95, 0.92, 0.90, 0.84, 0.80])


@dataclass(frozen=True)
class Decay:
    """1 − rate × t, 1 − rate × t² or exp(−rate × t), with t in years.

    The share stops at zero, since a lender can always ignore a score.
    """

    shape: str
    rate: float

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            hint = suggestion(self.shape, SHAPES)
            raise InputError(f"There is no decay_shape {quoted(self.shape)}. {hint}")
        if not 0 <= self.rate < math.inf:
            raise InputError(f"decay_rate is {self.rate:g}; it must be 0 or more.")

    def left(self, years: ArrayLike) -> Floats:
        return _left(self.shape, self.rate, np.asarray(years, float))

    def earned(self, years: ArrayLike, discount: float) -> Floats:
        """The integral of `left` from 0 to `years`, discounted continuously: Long's E(T)."""
        ends, power = np.asarray(years, float), SHAPES[self.shape]
        if self.shape == "exponential" or self.rate == 0:
            return -np.expm1(-(discount + self.rate) * ends) / (discount + self.rate)
        reach = discount * np.minimum(ends, self.rate ** (-1 / power))
        lost = math.factorial(power) * gammainc(power + 1, reach) / discount**power
        return (-np.expm1(-reach) - self.rate * lost) / discount


@dataclass(frozen=True)
class Fit:
    """A decay, the worth at age 0, and the variance of the errors about their own mean."""

    decay: Decay
    start: float
    variance: float


def fit_decay(
    ages: Floats, worth: Floats, shape: str, *, precision: Floats | None = None, free: bool = False
) -> Fit:
    """Least squares, through 1 at age 0 (Long's 10 and 11) unless the start is `free`.

    Examples
    --------
    >>> round(fit_decay(*TABLE_1, "linear").decay.rate, 5)
    0.06088
    """
    weights = np.ones(len(ages)) if precision is None else precision
    rates = trial_rates(ages, Decay(shape, 0).shape)

    def tried(rate: ArrayLike) -> tuple[Floats, Floats]:
        return misfits(ages, worth, weights, shape, np.atleast_1d(rate), free=free)

    place = int(tried(rates)[1].argmin())
    rate = rates[place]
    if 0 < place < len(rates) - 1:
        rate = lowest_between(lambda r: tried(r)[1].item(), rates[place - 1], rates[place + 1])
    decay, start = Decay(shape, float(rate)), tried(rate)[0].item()
    errors = worth - start * decay.left(ages)
    variance = np.cov(errors, aweights=weights, ddof=0) * len(ages) / (len(ages) - 1)
    return Fit(decay, start, float(variance))


def lowest_between(curve: Callable[[float], float], low: float, high: float) -> float:
    """Where a smooth curve is lowest.

    The bottom is so flat that its heights fix it to only half the digits, and the rest differ from
    machine to machine. The place where the slope changes sign is the same everywhere.
    """
    step = (high - low) / 1000

    def slope(x: float) -> float:
        return curve(x + step) - curve(x - step)

    if slope(low + step) < 0 < slope(high - step):
        return float(brentq(slope, low + step, high - step, xtol=1e-15))
    return float(min((low + high) / 2, low, high, key=curve))


def trial_rates(ages: Floats, shape: str) -> Floats:
    """Rates from none to the fastest that these ages could reveal, about 2% apart."""
    if len(np.unique(ages)) < 2:
        raise InputError("Fitting a decay needs the score's worth at two or more ages.")
    fastest = (3 / np.unique(ages)[1]) ** SHAPES[shape]
    return np.append(0, np.geomspace(1e-5, fastest, 700))


def misfits(
    ages: Floats, worth: Floats, weights: Floats, shape: str, rates: Floats, *, free: bool
) -> tuple[Floats, Floats]:
    """The best start and the weighted squared error at each rate, for one row of worth or many."""
    curves = _left(shape, rates[:, None], ages)
    cross, size = (worth * weights) @ curves.T, np.maximum(curves**2 @ weights, 1e-300)
    starts = cross / size if free else np.ones_like(cross)
    return starts, (worth**2 @ weights)[..., None] - 2 * starts * cross + starts**2 * size


def adjusted_return(
    earned: float, lost: float, *, applicants: float, good_share: float, first_good_share: float
) -> float:
    """Return per applicant, had the applicants been as sound as at first (Long's 9).

    `earned` is what the accepted goods brought, and `lost` what the accepted bads cost.
    """
    goods, bads = first_good_share / good_share, (1 - first_good_share) / (1 - good_share)
    return (goods * earned - bads * lost) / applicants


def inferred_prior(
    goods: float, bads: float, *, goods_rejected: float, bads_accepted: float
) -> tuple[float, float, float]:
    """The share of applicants who are good, and the shares of goods rejected and bads accepted.

    `goods` and `bads` are the booked ones, as shares of all applicants. The two error rates of
    the new score are assumed to have grown by the same factor.

    Examples
    --------
    >>> round(inferred_prior(0.48, 0.04, goods_rejected=0.2, bads_accepted=0.1)[0], 6)
    0.6
    """
    if min(goods, bads, goods_rejected, bads_accepted) <= 0 or goods + bads >= 1:
        raise InputError("Every share must be above 0, and some applicants must be rejected.")

    def gap(prior: float) -> float:
        return (1 - goods / prior) / goods_rejected - bads / (1 - prior) / bads_accepted

    # The gap is negative at both ends. The lower root is the one that holds when nothing decays.
    peak = minimize_scalar(lambda prior: -gap(prior), bounds=(goods, 1 - bads)).x
    if gap(peak) < 0:
        raise InputError("No share of goods lets both error rates grow by the same factor.")
    prior = brentq(gap, goods, peak)
    return prior, 1 - goods / prior, bads / (1 - prior)


def _left(shape: str, rate: float | Floats, years: Floats) -> Floats:
    spent = rate * years ** SHAPES[shape]
    return np.exp(-spent) if shape == "exponential" else np.maximum(1 - spent, 0)
