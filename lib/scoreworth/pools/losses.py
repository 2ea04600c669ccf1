"""Pools of loans formed by their odds, and their losses when one factor moves all borrowers.

Thomas, Edelman and Crook (2002, section 14.6) describe pooling by odds but give no model of
losses. This is the one-factor Gaussian model, which is named after Vasicek (1987).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from scoreworth.core.discrimination import hull_starts
from scoreworth.core.gains import bad_rates
from scoreworth.core.publishable import publishable, publishable_starts
from scoreworth.core.table import Floats, Ints, ScoreTable, band_starts, merged, places
from scoreworth.errors import InputError

# Goods to each bad at which the second and later pools begin.
ODDS = (5, 10, 20, 40)
# Less than 1e-15 of the economy's distribution lies beyond this many standard deviations.
FAR = 8.0
_MOST_BANDS, _LOANS_A_BAND = 20, 15
_PANELS = np.linspace(-FAR, FAR, 65)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True, eq=False, kw_only=True)
class Pool:
    """Very many small loans, in bands that each have a bad rate and a size.

    Losses are shares of the pool. `correlation` is that between two borrowers' hidden strengths,
    which is higher than that between their defaults. A state of the economy is in standard
    deviations, and low is bad.

    Examples
    --------
    >>> print(f"{Pool(bad_rates=0.02, lgd=1, correlation=0.15).quantile(0.999):.6f}")
    0.176329
    """

    bad_rates: ArrayLike
    lgd: float
    correlation: float
    sizes: ArrayLike = 1.0

    def __post_init__(self) -> None:
        for name in ("bad_rates", "lgd", "correlation"):
            values = np.asarray(getattr(self, name), float)
            if not (values.size and ((values >= 0) & (values <= 1)).all()):
                raise InputError(f"{name} must be from 0 to 1 (100%).")
        sizes = np.asarray(self.sizes, float)
        if sizes.ndim and sizes.shape != self.rates.shape:
            raise InputError("sizes must hold one number for each of the bad_rates.")
        if not ((sizes >= 0).all() and 0 < sizes.sum() < math.inf):
            raise InputError("sizes must be 0 or more, and not all 0.")

    @classmethod
    def of(cls, bands: ScoreTable, *, lgd: float, correlation: float) -> Pool:
        """The loans of a banded table, all of one size, at the bad rates that it shows."""
        sizes = bands.goods + bands.bads
        return cls(bad_rates=bad_rates(bands), sizes=sizes, lgd=lgd, correlation=correlation)

    @property
    def rates(self) -> Floats:
        return np.ravel(np.asarray(self.bad_rates, float))

    @property
    def shares(self) -> Floats:
        sizes = np.broadcast_to(np.asarray(self.sizes, float), self.rates.shape)
        return sizes / sizes.sum()

    @property
    def expected_loss(self) -> float:
        return float(self.lgd * self.shares @ self.rates)

    @property
    def outcome_correlation(self) -> float:
        """The correlation between the defaults themselves, for two loans picked at random."""
        states, weights = economies(self.breaks())
        mean, rate = self.shares @ self.rates, replace(self, lgd=1.0).loss(states)
        return float(weights @ (rate - mean) ** 2 / (mean * (1 - mean))) if 0 < mean < 1 else 0.0

    def loss(self, state: ArrayLike) -> Floats:
        """The loss in each state of the economy."""
        return self.lgd * (_bad_rates_in(state, self.rates, self.correlation) @ self.shares)

    def quantile(self, level: ArrayLike) -> Floats:
        """The loss that is not exceeded with probability `level`."""
        levels = np.asarray(level, float)
        if not ((levels > 0) & (levels < 1)).all():
            raise InputError("level must be between 0 and 1, such as 0.99.")
        return self.loss(-ndtri(levels))

    def state_at(self, loss: ArrayLike) -> Floats:
        """The state below which the loss exceeds `loss`, from −`FAR` to `FAR`."""
        # Bisection, since the loss is flat at a correlation of 0 and falls in steps at 1.
        state, step = np.zeros(np.shape(loss)), FAR
        for _ in range(36):
            step /= 2
            state += np.where(self.loss(state) > np.add(loss, 1e-14), step, -step)
        return state

    def breaks(self) -> Floats:
        """The states around which each band's bad rate changes fastest."""
        return ndtri(self.rates) / math.sqrt(self.correlation) if self.correlation else np.empty(0)

    def with_odds(self, factor: float) -> Pool:
        """The same pool with every band's odds multiplied by `factor`."""
        if not 0 < factor < math.inf:
            raise InputError(f"factor is {factor:g}, but it must be above 0.")
        return replace(self, bad_rates=self.rates / (self.rates + factor * (1 - self.rates)))

    def simulate(self, loans: int, *, seed: int, draws: int = 50_000) -> Floats:
        """The losses of `draws` pools, each of so many equal loans picked at random from this one.

        Once the economy is drawn the loans default independently, so their count is binomial.
        """
        if min(loans, draws) < 1:
            raise InputError("loans and draws must each be 1 or more.")
        rng = np.random.default_rng(seed)
        chance = replace(self, lgd=1.0).loss(rng.standard_normal(draws))
        return self.lgd * rng.binomial(loans, np.minimum(chance, 1)) / loans


def _bad_rates_in(state: ArrayLike, rates: ArrayLike, correlation: float) -> Floats:
    """Each long-run bad rate in each state of the economy, with the rates on the last axis."""
    gap = ndtri(rates) - math.sqrt(correlation) * np.asarray(state, float)[..., None]
    return ndtr(gap / math.sqrt(1 - correlation)) if correlation < 1 else (gap > 0) * 1.0


def economies(*breaks: Floats) -> tuple[Floats, Floats]:
    """States and weights for an average over the economy: Gauss–Legendre, split at `breaks`."""
    edges = np.unique(np.clip(np.concatenate([_PANELS, *breaks]), -FAR, FAR))
    half = np.diff(edges)[:, None] / 2
    states = edges[:-1, None] + half * (1 + _NODES)
    weights = half * _WEIGHTS * np.exp(-(states**2) / 2) / math.sqrt(2 * math.pi)
    return states.ravel(), weights.ravel()


def odds_bands(table: ScoreTable, smallest: int = 1, *, drawn: bool = True) -> ScoreTable:
    """Up to twenty bands with rising odds, each with goods, bads and `smallest` loans.

    A sample with few bads gets few bands, so that luck does not pass for safety. Their edges are
    `publishable`: all of them if the bands are `drawn`, and otherwise those between pools.
    """
    fewer = min(table.good_counts.sum(), table.bad_counts.sum())
    starts = band_starts(table, int(np.clip(fewer / _LOANS_A_BAND, 2, _MOST_BANDS)))
    bands = _rising(merged(table, starts))
    between_pools = np.diff(_steps(bands), prepend=-1) > 0
    shown = places(table, bands.scores[between_pools | drawn])
    if (publishable(table, shown, smallest) == shown).all():
        return bands
    return _rising(merged(table, publishable_starts(table, starts, smallest)))


def _rising(bands: ScoreTable) -> ScoreTable:
    rising = merged(bands, hull_starts(bands))
    # Only the riskiest band can lack goods, and only the safest can lack bads.
    joins = np.append(False, (rising.goods[:-1] == 0) | (rising.bads[1:] == 0))
    return merged(rising, np.flatnonzero(~joins))


def _steps(bands: ScoreTable) -> Ints:
    """How many of `ODDS` each band reaches."""
    return np.searchsorted(ODDS, bands.goods / bands.bads * (1 + 1e-12), side="right")


def pools_by_odds(bands: ScoreTable, whole: Pool, lent: Floats) -> pd.DataFrame:
    """The `odds_bands` of a pool gathered at the steps of `ODDS`, riskiest first. None is empty.

    `lent` is the principal in each band.

    Returns
    -------
    DataFrame
        Each pool's riskiest score (``cutoff``), the step that its odds reach (``least_odds``), its
        ``share`` of the principal and its own ``odds``, its ``expected_loss`` and its ``loss_99``.
    """
    if not (bands.bads > 0).all():
        raise InputError("Every band needs a bad loan, or it has no odds. Use odds_bands first.")
    reached, first, pool = np.unique(_steps(bands), return_index=True, return_inverse=True)
    share, at_stake = np.bincount(pool, lent) / lent.sum(), whole.lgd * whole.shares
    worst = _bad_rates_in(-ndtri(0.99), whole.rates, whole.correlation)
    columns = {
        "cutoff": [bands.cutoff(place) for place in first],
        "least_odds": np.take((0, *ODDS), reached),
        "share": share,
        "odds": np.bincount(pool, bands.goods) / np.bincount(pool, bands.bads),
        "expected_loss": np.bincount(pool, at_stake * whole.rates) / share,
        "loss_99": np.bincount(pool, at_stake * worst) / share,
    }
    return pd.DataFrame(columns)
