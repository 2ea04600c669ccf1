"""Who bears a pool's losses, under the four credit enhancements of Thomas et al. (2002, 14.6)."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.pools.losses import Pool, economies


@dataclass(frozen=True, kw_only=True)
class Deal:
    """Notes with a face value of 1, and what protects them. All amounts are shares of that.

    Attributes
    ----------
    points
        Where one tranche ends and the next begins, junior first. Empty for a single class.
    overcollateral, reserve
        Loans in the pool beyond the notes' face value, and cash set aside.
    guarantee
        The most that a third party promises to make good.
    guarantor_bad_rate, guarantor_correlation
        The chance that it pays nothing, and the share of its fortunes that the pool's economy
        explains.

    Examples
    --------
    >>> Deal(points=(0.03, 0.07)).losses(0.04).round(2)
    array([1.  , 0.25, 0.  ])
    """

    points: tuple[float, ...] = ()
    overcollateral: float = 0.0
    reserve: float = 0.0
    guarantee: float = 0.0
    guarantor_bad_rate: float = 0.0
    guarantor_correlation: float = 0.0

    def __post_init__(self) -> None:
        if not (np.diff(self.edges) > 0).all():
            raise InputError("points must rise, and lie between 0 and 1 (100%).")
        for name in ("overcollateral", "reserve", "guarantee"):
            if not 0 <= getattr(self, name) < math.inf:
                raise InputError(f"{name} must be 0 or more.")
        for name in ("guarantor_bad_rate", "guarantor_correlation"):
            if not 0 <= getattr(self, name) <= 1:
                raise InputError(f"{name} must be from 0 to 1 (100%).")

    @property
    def edges(self) -> Floats:
        return np.array([0, *self.points, 1], float)

    def losses(self, pool_loss: ArrayLike) -> Floats:
        """The share of each tranche that is lost if the guarantor pays, on the last axis."""
        cover = self.overcollateral + self.reserve + self.guarantee
        shortfall = (1 + self.overcollateral) * np.asarray(pool_loss, float)[..., None] - cover
        return np.clip((shortfall - self.edges[:-1]) / np.diff(self.edges), 0, 1)

    def _pool_losses_at_edges(self) -> Floats:
        cover = self.overcollateral + self.reserve + self.guarantee
        return (self.edges + cover) / (1 + self.overcollateral)


def tranche_risk(pool: Pool, deal: Deal) -> pd.DataFrame:
    """Each tranche's ``start``, ``end``, ``expected_loss`` and ``chance_of_loss``, junior first.

    The integral over the economy is split wherever a tranche begins or ends to lose, so each
    piece is smooth.

    Examples
    --------
    >>> pool = Pool(bad_rates=0.02, lgd=1, correlation=0.15)
    >>> tranche_risk(pool, Deal(points=(0.03, 0.07))).expected_loss.round(6).tolist()
    [0.506098, 0.094758, 0.001104]
    """
    cases = (deal, replace(deal, guarantee=0.0))
    kinks = pool.state_at([case._pool_losses_at_edges() for case in cases])
    guarantor = Pool(
        bad_rates=deal.guarantor_bad_rate, lgd=1.0, correlation=deal.guarantor_correlation
    )
    states, weights = economies(kinks.ravel(), pool.breaks(), guarantor.breaks())
    fails, loss = guarantor.loss(states), pool.loss(states)
    expected, chance = np.zeros((2, len(deal.edges) - 1))
    for case, ends, weight in zip(
        cases, kinks, (weights * (1 - fails), weights * fails), strict=True
    ):
        expected += weight @ case.losses(loss)
        chance += weight @ (states[:, None] < ends[:-1])
    columns = {"expected_loss": expected, "chance_of_loss": chance}
    # Rounding drops the dust from beyond the last state, so that none and all are exact.
    rounded = {name: values.round(12) for name, values in columns.items()}
    return pd.DataFrame({"start": deal.edges[:-1], "end": deal.edges[1:]} | rounded)


def sized_deal(pool: Pool) -> Deal:
    """Three tranches: the junior takes a one-in-ten loss, and the mezzanine a one-in-a-hundred.

    Each point is rounded up to a whole per cent, or to a tenth of one where losses are small.
    """
    losses = pool.quantile([0.9, 0.99])
    steps = 100 if losses[1] > 0.05 else 1000
    low, high = np.ceil(losses * steps - 1e-9)
    low = np.clip(low, 1, steps - 2)
    return Deal(points=(float(low / steps), float(np.clip(high, low + 1, steps - 1) / steps)))
