"""What the loans would earn with the economic series held at its average.

Each loan's life is reweighted by how much likelier it would then have been, so no cash is
modelled. The losses still to come on open loans are scaled from the last year's economy.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.errors import quoted
from scoreworth.ledger.model import Ledger
from scoreworth.survival.economy import EconomicEffect, economic_effect
from scoreworth.wording import number, percent, span

_RECENT = 12


@dataclass(frozen=True, eq=False)
class AverageEconomy:
    """A ledger, and the effect on its loans of the series `name`."""

    ledger: Ledger
    effect: EconomicEffect
    name: str

    def earned(self, made: ArrayLike = 1.0) -> Estimate:
        """What the loans that are `made` would earn, as a share of all the money.

        The interval is that of the series' weight alone.
        """
        weight = self.effect.weight
        value, *ends = (self._earned(made, one) for one in (weight.value, *weight.interval))
        return Estimate(value, min(value, *ends), max(value, *ends))

    def _earned(self, made: ArrayLike, weight: float) -> float:
        ledger, effect = self.ledger, self.effect
        ratios = np.ones(len(effect.rows))
        ratios[effect.rows] = effect.likelihood_ratios(weight)
        today = int((effect.start + effect.loans.months).max())
        lately = effect.excess[max(today - _RECENT + 1, 0) : today + 1].mean()
        extra = np.expm1(-weight * lately) * ledger.parts["projected_loss"].to_numpy()
        money = ledger.money * ratios[ledger.rows]
        return float(money @ (np.asarray(made, float) * (ledger.payoff - extra)) / money.sum())


def average_economy(ledger: Ledger) -> AverageEconomy | Unavailable:
    """The ledger under an average economy. The effect is fitted once for a portfolio."""
    kept = vars(ledger._portfolio)
    if __name__ not in kept:
        kept[__name__] = economic_effect(ledger)
    if isinstance(effect := kept[__name__], Unavailable):
        return effect
    series: pd.Series = ledger._portfolio.economy
    return AverageEconomy(ledger, effect, str(series.name))


def economy_note(ledger: Ledger) -> str:
    """One plain sentence on all the loans together."""
    if isinstance(found := average_economy(ledger), Unavailable):
        return found.reason
    earned = found.earned()
    return (
        f"With {quoted(found.name)} at its average of {number(found.effect.average, ',.3g')} "
        f"throughout, all the loans together would earn {percent(earned.value, 2)} "
        f"({span(earned.interval, 2)}, from the doubt about its effect), in place of "
        f"{percent(ledger.gain(1.0).value, 2)}."
    )
