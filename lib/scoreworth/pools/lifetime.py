"""What a ledger's loans do over their whole lives: how many default, and what that loses."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Floats, Z
from scoreworth.ledger.model import Ledger
from scoreworth.pools.losses import Pool


def lifetime_default(ledger: Ledger) -> Estimate:
    """The share of the loans that defaults, with open loans at their chance of doing so."""
    chance = ledger.parts["default"].to_numpy()
    return _mean(ledger, chance, chance * (1 - chance), ledger.count * ledger.weight)


def lifetime_loss(ledger: Ledger) -> Estimate:
    """The share of the principal that is lost, before any interest."""
    loss, chance = (ledger.parts[name].to_numpy() for name in ("credit_loss", "default"))
    return _mean(ledger, loss, loss**2 * (1 - chance) / np.maximum(chance, 1e-12), ledger.money)


def _mean(ledger: Ledger, values: Floats, variances: Floats, sizes: Floats) -> Estimate:
    """A mean whose interval allows for sampling, and for the forecast of the open loans.

    The ledger knows its forecast's error only in profit. Putting all of that down to defaults errs
    on the wide side.
    """
    share = sizes / sizes.sum()
    mean = float(share @ values)
    variance = float((share**2 / ledger.count) @ ((values - mean) ** 2 + variances))
    if (to_come := ledger.money @ ledger.parts["projected_loss"] / ledger.money.sum()) > 0:
        relative = np.linalg.norm(ledger.curve().sums.shifts.sum(axis=1)) / to_come
        variance += float(relative * (share @ (values * ledger.open))) ** 2
    error = Z * variance**0.5
    return Estimate(mean, max(mean - error, min(mean, 0)), mean + error)


@dataclass(frozen=True)
class CreditLoss:
    """An expected credit loss in its three factors, with loans weighted by their principal.

    `pd` is the chance of default, `ead` the share of its principal that a defaulter then owes, and
    `lgd` the share of that which is lost.
    """

    pd: float
    ead: float
    lgd: float

    @classmethod
    def of(cls, ledger: Ledger) -> "CreditLoss":
        """Over the time that the ledger covers."""
        default, owed = (ledger.money @ ledger.parts[name] for name in ("default", "exposure"))
        return cls(float(default / ledger.money.sum()), float(owed / default), ledger.lgd)

    @property
    def loss(self) -> float:
        return self.pd * self.ead * self.lgd


def retail_capital(pd: float, lgd: float) -> tuple[float, float]:
    """The Basel correlation of "other retail" loans, and the capital for each unit owed.

    `pd` is for one year.

    Examples
    --------
    >>> [round(figure, 4) for figure in retail_capital(0.01, 0.45)]
    [0.1216, 0.0366]
    """
    weight = float(np.expm1(-35 * pd) / np.expm1(-35))
    pool = Pool(bad_rates=pd, lgd=1, correlation=0.03 * weight + 0.16 * (1 - weight))
    return pool.correlation, lgd * float(pool.quantile(0.999) - pd)
