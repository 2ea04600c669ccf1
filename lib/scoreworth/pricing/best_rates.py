"""The rates that earn most when borrowers respond (Thomas, Edelman and Crook 2002, 14.5)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from scoreworth.core.estimate import Interval
from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats, tail_sums
from scoreworth.errors import InputError

# A card's rates are chosen among this many even steps, up to the highest rate allowed.
_STEPS = 1000
# An offer that earns under a hundredth of a basis point is one that next to no one would take.
_LEAST = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Market:
    """Bands of applicants, riskiest first, and how they respond to a rate.

    The methods take rates with one band on each place of the last axis.

    Attributes
    ----------
    offers
        Each band's share of the offers.
    take_up, offered_at
        The share of a band's offers that is taken up, and the rate at which that holds.
    bad_rate, lent_at
        The share of its loans that goes bad, and the rate at which that holds.
    sensitivity
        The fall in the log odds of take-up for one unit of rate.
    selection
        The rise in the log odds of a bad for one unit of rate: adverse selection.
    funding_rate, loss
        A good earns the rate less the first, and a bad costs the second.
    highest
        The highest rate that may be charged.
    """

    offers: Floats
    take_up: Floats | float
    offered_at: Floats | float
    bad_rate: Floats
    lent_at: Floats | float
    sensitivity: float
    selection: float
    funding_rate: Floats | float
    loss: Floats | float
    highest: float = 1.0

    @property
    def lowest(self) -> float:
        """The lowest rate worth trying."""
        return min(float(np.min(self.funding_rate)), self.highest)

    @property
    def grid(self) -> Floats:
        """The rates that a card may use."""
        return np.linspace(self.lowest, self.highest, _STEPS + 1)

    def taken(self, rates: ArrayLike) -> Floats:
        """The share of offers that is taken up."""
        return expit(logit(self.take_up) - self.sensitivity * np.subtract(rates, self.offered_at))

    def bad(self, rates: ArrayLike) -> Floats:
        """The bad rate of those who take the offer."""
        return expit(logit(self.bad_rate) + self.selection * np.subtract(rates, self.lent_at))

    def profit(self, rates: ArrayLike) -> Floats:
        """Expected profit for each offer (eq. 14.15). A rate of NaN declines, and earns 0."""
        bad, gain = self.bad(rates), np.subtract(rates, self.funding_rate)
        return np.nan_to_num(self.taken(rates) * (gain * (1 - bad) - self.loss * bad))

    def total(self, rates: ArrayLike) -> float:
        """Profit per offer over all the bands."""
        return float(self.offers @ self.profit(rates))

    def lent(self, rates: ArrayLike) -> float:
        """The share of all offers, declined ones included, that become loans."""
        return float(np.nansum(self.offers * self.taken(rates)))


def best_rate(profit: Callable[[Floats], Floats], low: float, high: float) -> Floats:
    """The rate from `low` to `high` that earns most in each band; NaN where none pays.

    `profit` takes trial rates down the first axis, and gives the bands along the second. A grid
    is searched and then narrowed, since adverse selection leaves no closed form.

    Examples
    --------
    >>> best_rate(lambda rate: (rate - [0.1, 2]) * np.exp(-10 * rate), 0, 1).round(6)
    array([0.2, nan])
    """
    if not low <= high:
        raise InputError(f"The lowest rate ({low:g}) is above the highest ({high:g}).")
    trials = np.linspace(low, high, _STEPS + 1)[:, None]
    step = (high - low) / _STEPS
    for _ in range(6):
        earned = profit(trials)
        best = np.take_along_axis(trials + 0 * earned, earned.argmax(axis=0)[None], axis=0)[0]
        trials = np.clip(best + step * np.linspace(-1, 1, 21)[:, None], low, high)
        step /= 10
    return np.where(earned.max(axis=0) > _LEAST, best, np.nan)


def best_rates(market: Market) -> Floats:
    """The best rate for each band; NaN where it is best to decline (eq. 14.15)."""
    return best_rate(market.profit, market.lowest, market.highest)


def one_rate(market: Market, rate: float | None = None) -> Floats:
    """One rate for every band down to its best cut-off, and NaN for the rest.

    Left out, `rate` is the one that earns most. A rate above the highest allowed is cut to that.
    """
    trials = market.grid if rate is None else np.array([min(rate, market.highest)])
    earned = tail_sums(market.offers * _worthwhile(market, trials))
    best, cutoff = np.unravel_index(earned.argmax(), earned.shape)
    return np.where(np.arange(len(market.offers)) >= cutoff, trials[best], np.nan)


def held_within(market: Market, rates: Floats, low: float, high: float) -> Floats:
    """Each rate moved into a range, and NaN where it then does not pay or may not be charged."""
    held = np.clip(rates, low, high)
    return np.where((market.profit(held) > _LEAST) & (held <= market.highest), held, np.nan)


def rate_cards(market: Market, tiers: int, *, serve_from: int | None = None) -> list[Floats]:
    """The best cards of at most 1, 2, ... `tiers` rates, each as the rate of every band.

    A tier is a run of neighbouring bands, and the riskiest bands may be declined (NaN), up to the
    band `serve_from`. Dynamic programming finds the edges exactly, for rates on the market's grid.
    """
    if tiers < 1:
        raise InputError(f"A rate card needs 1 tier or more, not {tiers}.")
    size, grid = len(market.offers), market.grid
    sums = np.pad(np.cumsum(market.offers * _worthwhile(market, grid), axis=1), ((0, 0), (1, 0)))
    # For a tier from one edge up to another: its best rate, and what that earns.
    rate, worth = np.zeros((size + 1, size + 1)), np.full((size + 1, size + 1), -np.inf)
    for start in range(size + 1):
        earned = sums[:, start:] - sums[:, [start]]
        rate[start, start:], worth[start, start:] = grid[earned.argmax(axis=0)], earned.max(axis=0)

    reached, cards = np.zeros(size + 1), []
    if serve_from is not None:
        reached[serve_from + 1 :] = -np.inf
    choices: list[np.ndarray] = []
    for _ in range(tiers):
        # The slack keeps rounding from choosing between cards that earn the same.
        options = (reached[:, None] + worth).round(14)
        choices.append(options.argmax(axis=0))
        reached = options.max(axis=0)
        card, stop = np.full(size, np.nan), size
        for starts in reversed(choices):
            card[starts[stop] : stop], stop = rate[starts[stop], stop], starts[stop]
        cards.append(card)
    return cards


def redrawn(
    market: Market, bad_rates: Floats, errors: tuple[float, float], *, seed: int
) -> list[Market]:
    """A market for each row of `bad_rates`, with the two slopes drawn from their standard errors.

    `errors` are those of the sensitivity and of the selection, and 0 for one that is assumed.
    """
    noise = np.random.default_rng([seed, 1]).standard_normal((len(bad_rates), 2)) * errors
    return [
        replace(
            market,
            bad_rate=bad_rate,
            sensitivity=market.sensitivity + first,
            selection=max(market.selection + second, 0.0),
        )
        for bad_rate, (first, second) in zip(bad_rates, noise, strict=True)
    ]


def gain_interval(market: Market, others: Sequence[Market]) -> Interval:
    """A 95% interval for what the best rates earn over the best single rate and its cut-off.

    `others` are `redrawn` markets, in each of which the rates are chosen anew. Fitting noise
    flatters the gain, so the lower end is reduced by what the draws gain over `market` on average.
    """

    def gain(where: Market) -> float:
        return max(where.total(best_rates(where)) - where.total(one_rate(where)), 0.0)

    seen, gains = gain(market), np.array([gain(other) for other in others])
    low, high = np.quantile(gains, TAILS)
    return float(np.clip(low - max(gains.mean() - seen, 0), 0, seen)), max(float(high), seen)


def change_interval(others: Sequence[Market], old: Floats, new: Floats) -> Interval:
    """A 95% interval for what `new` rates earn over `old`, both held fixed in `redrawn` markets."""
    low, high = np.quantile([other.total(new) - other.total(old) for other in others], TAILS)
    return float(low), float(high)


def _worthwhile(market: Market, trials: Floats) -> Floats:
    """Profit with the trial rates down the first axis. As in `best_rate`, a trifle does not pay."""
    earned = market.profit(trials[:, None])
    return np.where(earned > _LEAST, earned, np.minimum(earned, -_LEAST * 1e-3))
