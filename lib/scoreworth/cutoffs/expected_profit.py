"""Expected maximum profit: what a score adds to accepting everyone, averaged over the LGD.

The measure is that of Verbraken et al. (2014), as reported by the documentation of the R
package EMP.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.discrimination import hull
from scoreworth.core.estimate import Interval
from scoreworth.core.resampling import interval
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.cutoffs.frontier import concave_starts
from scoreworth.cutoffs.holistic import without_score
from scoreworth.errors import InputError
from scoreworth.ledger.bases import is_uniform, loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio

# The return on a good loan that the R package assumes unless it is given another.
PACKAGE_GAIN = 0.2644


@dataclass(frozen=True, kw_only=True)
class LgdDistribution:
    """The chances that the LGD is 0 and that it is 1. Otherwise it is uniform between them."""

    no_loss: float
    total_loss: float

    def __post_init__(self) -> None:
        if not (self.no_loss >= 0 and self.total_loss >= 0 and self.partial_loss > -1e-12):
            raise InputError(
                f"no_loss ({self.no_loss:g}) and total_loss ({self.total_loss:g}) are "
                "probabilities: neither can be negative, and together they cannot exceed 1."
            )

    @property
    def partial_loss(self) -> float:
        return 1 - self.no_loss - self.total_loss

    @property
    def mean(self) -> float:
        return self.total_loss + self.partial_loss / 2

    def with_mean(self, lgd: float) -> LgdDistribution:
        """Move weight between the two ends to reach this mean, and from the middle if need be."""
        if not 0 <= lgd <= 1:
            raise InputError(f"The mean LGD is {lgd:g}; it must be from 0 to 1 (100%).")
        half = min(self.partial_loss / 2, lgd, 1 - lgd)
        return LgdDistribution(no_loss=1 - lgd - half, total_loss=lgd - half)


PACKAGE_LGD = LgdDistribution(no_loss=0.55, total_loss=0.1)


@dataclass(frozen=True, kw_only=True)
class ExpectedProfit:
    """Averages over the LGD, with the best cut-off chosen anew at each.

    Attributes
    ----------
    profit
        Profit per applicant above that of accepting everyone.
    rejection_rate
        The share of applicants turned away.
    """

    profit: float
    rejection_rate: float


def maximum_profit(table: ScoreTable, *, gain: float, loss: ArrayLike) -> Floats:
    """What the best cut-off adds to accepting everyone, for each loss on a bad."""
    goods, bads = _bands(table, gain)
    return np.maximum(np.asarray(loss, float)[..., None] * bads - gain * goods, 0).sum(axis=-1)


def expected_maximum_profit(
    source: ScoreTable | Portfolio,
    *,
    gain: float | None = None,
    funding_rate: float | None = None,
    no_loss: float = PACKAGE_LGD.no_loss,
    total_loss: float = PACKAGE_LGD.total_loss,
) -> ExpectedProfit:
    """What the best cut-off adds to accepting everyone, averaged over an uncertain LGD.

    Parameters
    ----------
    source
        A table, for the published measure (Verbraken et al. 2014). Or a portfolio, whose loans
        keep the values of its ledger but for the LGD, which applies to the balance at default.
    gain, funding_rate
        For a table only: what a good earns, and what a bad costs on top of its LGD. The published
        measure charges a bad no funding, which is the default.
    no_loss, total_loss
        The chances that the LGD is 0 and that it is 1. Otherwise it is uniform between them.

    Returns
    -------
    ExpectedProfit
        With ``profit`` and ``rejection_rate``. Both are exact, with no simulation.

    Examples
    --------
    >>> table = ScoreTable.from_counts([1, 2], goods=[0, 90], bads=[10, 0])
    >>> round(expected_maximum_profit(table, gain=0.1).profit, 6)
    0.0275
    """
    lgd = LgdDistribution(no_loss=no_loss, total_loss=total_loss)
    if isinstance(source, ScoreTable) and gain is not None:
        loans, exposure, threshold = _table_bands(source, gain, funding_rate or 0.0)
    elif isinstance(source, Portfolio) and gain is None and funding_rate is None:
        loans, exposure, threshold = _ledger_bands(source)
    else:
        raise InputError(
            "Give a ScoreTable with its gain, or a Portfolio with no gain or funding_rate: it has "
            "its own."
        )
    # A band is rejected once the LGD passes its threshold, and saves exposure * (LGD - threshold).
    start = np.clip(threshold, 0, 1)
    chance = lgd.partial_loss * (1 - start)
    excess = chance * ((1 + start) / 2 - threshold)
    for value, mass in ((0, lgd.no_loss), (1, lgd.total_loss)):
        chance += mass * (value > threshold)
        excess += mass * np.maximum(value - threshold, 0)
    return ExpectedProfit(profit=float(exposure @ excess), rejection_rate=float(loans @ chance))


def expected_profit_interval(table: ScoreTable, *, gain: float, seed: int) -> Interval:
    """A 95% interval for the published measure. It covers sampling error and nothing else."""

    def profit(sample: ScoreTable) -> float:
        return expected_maximum_profit(sample, gain=gain).profit

    seen, (low, high) = profit(table), interval(table, profit, seed=seed)
    # A maximum flatters the sample that chose it. Reflecting the bootstrap allows for that at the
    # lower end; the upper end stays, since a small sample's spread is skewed upwards.
    return float(np.clip(min(low, 2 * seen - high), 0, seen)), float(max(high, seen))


def expected_profit_variants(portfolio: Portfolio) -> list[dict[str, Any]]:
    """The published measure on uniform terms, first as it stands and then on other assumptions."""
    table, gain, options = portfolio.table, portfolio.economics.gain, portfolio.options
    variants = {"At this portfolio's gain": (gain, 0.0, PACKAGE_LGD)}
    if (funding := options.funding_rate) is not None:
        shifted = PACKAGE_LGD.with_mean(options.lgd or 0.0)
        variants["With funding charged on bads too"] = gain, funding, PACKAGE_LGD
        variants["And with this portfolio's mean LGD"] = gain, funding, shifted
    variants["With all the package's defaults"] = PACKAGE_GAIN, 0.0, PACKAGE_LGD
    rows = []
    for basis, (earns, pays, lgd) in variants.items():
        scored, blind = (
            expected_maximum_profit(one, gain=earns, funding_rate=pays, **vars(lgd))
            for one in (table, without_score(table))
        )
        terms = {"basis": basis, "gain": earns, "mean_loss": lgd.mean + pays}
        rows.append(terms | vars(scored) | {"no_score_profit": blind.profit})
    return rows


def _table_bands(table: ScoreTable, gain: float, funding_rate: float) -> tuple[Floats, ...]:
    """Each band's share of the loans, its balances at default, and its threshold LGD."""
    if not math.isfinite(funding_rate):
        raise InputError(f"funding_rate is {funding_rate:g}; it must be a finite number.")
    goods, bads = _bands(table, gain)
    return goods + bads, bads, gain * goods / bads - funding_rate


def _ledger_bands(portfolio: Portfolio) -> tuple[Floats, ...]:
    if is_uniform(portfolio):
        funding = portfolio.options.funding_rate or 0.0
        return _table_bands(portfolio.table, portfolio.economics.gain, funding)
    ledger = loan_values(portfolio)
    earned = -np.diff(ledger.profits(ledger.payoff + ledger.parts["credit_loss"].to_numpy()))
    exposure = -np.diff(ledger.profits(ledger.parts["exposure"].to_numpy()))
    sums = np.array([profit_curve(portfolio).sums.loans, exposure, earned])
    loans, exposure, earned = np.add.reduceat(sums, concave_starts(exposure, earned), axis=1)
    # A band with no default is rejected at every LGD if it loses money, and otherwise at none.
    exposure = np.maximum(exposure, 1e-30)
    return loans, exposure, earned / exposure


def _bands(table: ScoreTable, gain: float) -> tuple[Floats, Floats]:
    """Goods and bads, as shares of all loans, in each band of the hull that holds any bads."""
    if not 0 < gain < math.inf:
        raise InputError(f"gain is {gain:g}, but a good loan must earn more than 0.")
    bands = hull(table)
    total, some = bands.goods.sum() + bands.bads.sum(), bands.bads > 0
    return bands.goods[some] / total, bands.bads[some] / total
