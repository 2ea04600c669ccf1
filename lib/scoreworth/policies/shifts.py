"""Tests of later loans against a forecast that has sampling error of its own."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, expit, ndtr, ndtri

from scoreworth.ageing.monitoring import stability
from scoreworth.core.estimate import Estimate
from scoreworth.core.logistic import information, newton_logistic
from scoreworth.core.table import Floats, Z

# Several tests are made at once, so each must be strict for few reviews to raise a false alarm.
ALARM = 0.02
# In a large book every difference is significant. These are the least that are worth a name.
LEAST_PSI, LEAST_RISK, LEAST_RANKING = 0.01, 0.1, 0.15
# With fewer defaults than this, seen and forecast, they are not tested.
FEWEST_DEFAULTS = 10


@dataclass(frozen=True)
class Stability:
    """A population stability index, what chance passes 2% of the time, and the p-value."""

    psi: float
    by_chance: float
    p_value: float

    @property
    def shifted(self) -> bool:
        return self.psi > max(self.by_chance, LEAST_PSI)


@dataclass(frozen=True)
class Multiple:
    """Something as a multiple of its forecast, and whether it has `shifted`."""

    multiple: Estimate
    p_value: float
    shifted: bool


def stability_test(earlier: Floats, later: Floats, alarm: float = ALARM) -> Stability:
    """Between two samples of one population, the PSI is a chi-squared times 1/n + 1/m."""
    used = (earlier > 0) | (later > 0)
    psi, freedom = stability(earlier[used], later[used]), max(int(used.sum()) - 1, 1)
    scale = 1 / earlier.sum() + 1 / later.sum()
    return Stability(
        psi, float(chdtri(freedom, alarm) * scale), float(chdtrc(freedom, psi / scale))
    )


@dataclass(frozen=True, eq=False)
class Defaults:
    """By band, riskiest first: the `loans` watched, and their `actual` and `expected` defaults.

    `variance` is that of `expected`, and `shares` are the bands' shares of the earlier loans.
    """

    loans: Floats
    actual: Floats
    expected: Floats
    variance: Floats
    shares: Floats

    def risk(self) -> Multiple | None:
        """Actual over expected defaults, for the same scores at the same ages."""
        actual, expected = self.actual.sum(), self.expected.sum()
        if max(actual, expected) < FEWEST_DEFAULTS or expected <= 0:
            return None
        seen = max(actual, 0.5)
        chance = float(self.actual @ (1 - self.actual / np.maximum(self.loans, 1e-9)))
        error = np.sqrt(max(chance, 0.5) / seen**2 + self.variance.sum() / expected**2)
        change = np.log(seen / expected)
        p_value = float(2 * ndtr(-abs(change) / error))
        low, high = np.exp([change - Z * error, change + Z * error])
        found = Estimate(float(actual / expected), float(low if actual else 0), float(high))
        return Multiple(found, p_value, p_value < ALARM and abs(found.value - 1) >= LEAST_RISK)

    def ranking(self) -> Multiple | None:
        """The slope of log odds across the bands, over the forecast's. Only a fall is a shift."""
        if min(self.actual.sum(), self.expected.sum()) < FEWEST_DEFAULTS:
            return None
        if np.count_nonzero(self.loans) < 2:
            return None
        # The bands' places as normal scores, which need no units.
        place = ndtri((np.cumsum(self.shares) - self.shares / 2) / self.shares.sum())
        old, influence, _ = _slope(place, self.expected, self.loans)
        new, _, new_variance = _slope(place, self.actual, self.loans)
        old_variance = influence**2 @ self.variance
        if -old < Z * np.sqrt(old_variance):
            return None
        kept = new / old
        error = Z * float(np.sqrt(new_variance + kept**2 * old_variance) / -old)
        p_value = float(ndtr((old - new) / np.sqrt(new_variance + old_variance)))
        found = Estimate(kept, kept - error, kept + error)
        return Multiple(found, p_value, p_value < ALARM and kept <= 1 - LEAST_RANKING)


def _slope(place: Floats, bads: Floats, loans: Floats) -> tuple[float, Floats, float]:
    """A logistic line's slope, how it moves with each band's bads, and its binomial variance."""
    design = np.column_stack([np.ones(len(place)), place])
    # A trace of each outcome in every band keeps the line finite.
    bads, loans = bads + 0.01, loans + 0.02
    line = newton_logistic(design, bads, loans - bads)
    covariance = np.linalg.inv(information(design, loans, expit(design @ line)))
    return float(line[1]), design @ covariance[1], float(covariance[1, 1])


def beyond_chance(part: Estimate) -> bool:
    """Whether a part of a change in profit is clear. Under a basis point, it may be rounding."""
    error = (part.high - part.value) / Z
    return bool(abs(part.value) > max(ndtri(1 - ALARM / 2) * error, 1e-4))


def profit_parts(earlier: dict[str, Floats], later: dict[str, Floats]) -> dict[str, float]:
    """The change in profit for each unit lent, as mix, price and risk, which add up to it.

    Each argument holds, by band, the share ``lent``, a good's ``gain``, the chance of ``default``
    and the ``profit``.

    Examples
    --------
    >>> old = {"lent": [0.5, 0.5], "gain": [0.1, 0.1], "default": [0.1, 0], "profit": [0.04, 0.1]}
    >>> new = old | {"lent": [0.75, 0.25]}
    >>> {name: round(part, 3) for name, part in profit_parts(old, new).items()}
    {'mix': -0.015, 'risk': 0.0, 'price': 0.0}
    """
    old, new = ({k: np.asarray(v, float) for k, v in one.items()} for one in (earlier, later))
    mix = (new["lent"] - old["lent"]) @ old["profit"]
    # A band with no good shows nothing of what a good earns.
    repriced = np.where(new["default"] < 1, (new["gain"] - old["gain"]) * (1 - old["default"]), 0)
    price = new["lent"] @ repriced
    risk = new["lent"] @ (new["profit"] - old["profit"]) - price
    return {"mix": float(mix), "risk": float(risk), "price": float(price)}
