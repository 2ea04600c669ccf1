"""The price at which a loan just pays for its risk (Stein 2005, section 4 and Appendix B)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression
from scipy.special import ndtr, ndtri

from scoreworth.core.gains import effective_loans, gains_table
from scoreworth.core.publishable import publishable_starts
from scoreworth.core.resampling import draw_weights
from scoreworth.core.table import Floats, Ints, ScoreTable, Z
from scoreworth.errors import InputError

# Prices are set for bands that hold about this many bads on average, within these limits.
_BADS, _FEWEST, _MOST = 40, 4, 40


def break_even_gain(bad_rate: ArrayLike, loss: ArrayLike) -> Floats:
    """What each good must earn for loans with this bad rate to have an NPV of zero.

    Examples
    --------
    >>> print(f"{break_even_gain(0.2, loss=0.64):.2f}")
    0.16
    """
    bad = _chances(bad_rate)
    with np.errstate(divide="ignore"):
        return np.multiply(loss, bad / (1 - bad))


def gain_from_roc(table: ScoreTable, loss: float) -> Floats:
    """The same at each score, from the ROC curve's slope (eq. 5); infinite with no goods."""
    with np.errstate(divide="ignore"):
        slope = np.abs(np.diff(table.bads_accepted) / np.diff(table.goods_accepted))
    return loss * slope / table.odds


def risk_neutral(bad_rate: ArrayLike, premium: float) -> Floats:
    """The probability of default that a market with this risk premium prices on (footnote 16).

    Stein subtracts the premium. Here it is added, so that a positive one raises the price.
    """
    return ndtr(ndtri(_chances(bad_rate)) + premium)


def price_bands(table: ScoreTable, smallest: int = 0) -> Ints:
    """Where each band starts: as many bands as the rarer outcome can support."""
    rarer = min(table.bad_counts.sum(), table.good_counts.sum())
    bands = int(np.clip(rarer // _BADS, _FEWEST, _MOST))
    return publishable_starts(table, gains_table(table, bands)["start"].to_numpy(), smallest)


def smooth_bad_rates(bands: ScoreTable) -> Floats:
    """Each band's bad rate, made fit to price on: above 0, below 1, and never rising with safety.

    Every band gets one more loan at the overall bad rate, and neighbours that are out of order
    are then pooled.
    """
    return _smoothed(bands, bands.goods, bands.bads)


def redrawn_bad_rates(bands: ScoreTable, draws: int, *, seed: int) -> Floats:
    """`smooth_bad_rates` for other samples of the same population, one row a draw."""
    drawn = draw_weights(bands, draws, np.random.default_rng(seed))
    return np.array([_smoothed(bands, goods, bads) for goods, bads in zip(*drawn, strict=True)])


def margins(
    band: Ints, *, rate: Floats, payoff: Floats, years: Floats, money: Floats, count: Floats
) -> pd.DataFrame:
    """What each band's loans were charged and what they earned, both as yearly rates.

    A row stands for `count` loans, each of weighted principal `money`. For each unit lent,
    `payoff` is its profit and `years` its balance-years. A band with no balance has
    no row.

    Returns
    -------
    DataFrame
        Indexed by band: ``loans``; ``balance``, the band's share of it; ``charged``; ``margin``,
        with ``low`` and ``high`` for its 95% interval; ``break_even``, the first less the second;
        and ``verdict``, which is "underpriced" or "overpriced" where the margin differs from
        that of all the loans by more than chance, and otherwise "in line".
    """
    balance, profit = money * years, money * payoff
    if not count @ balance > 0:
        raise InputError("No loan has a balance, so no yearly margin can be found.")

    def sums(values: Floats | float) -> Floats:
        return np.bincount(band, count * values).astype(float)

    held = sums(balance)
    share, owed = held / held.sum(), np.where(held > 0, held, np.nan)
    margin = sums(profit) / owed
    variance = sums((profit - np.nan_to_num(margin)[band] * balance) ** 2) / owed**2
    # A small band that happened to have no default would look certain. As in the "plus four"
    # interval for a share, its downside allows for two more losses of the usual size.
    losers = count * (profit < 0)
    downside = variance + 2 * (losers @ profit**2 / (losers.sum() or 1)) / owed**2
    # A band is part of the whole that it is compared with.
    others = np.maximum(np.nansum(share**2 * variance) - share**2 * variance, 0)
    below, above = (
        Z * np.sqrt((1 - share) ** 2 * v + others) + 1e-12 for v in (variance, downside)
    )
    gap, charged = margin - np.nansum(share * margin), sums(balance * rate) / owed
    return pd.DataFrame(
        {
            "loans": sums(1.0),
            "balance": share,
            "charged": charged,
            "break_even": charged - margin,
            "margin": margin,
            "low": margin - Z * np.sqrt(downside),
            "high": margin + Z * np.sqrt(variance),
            "verdict": np.select(
                [gap < -below, gap > above], ["underpriced", "overpriced"], "in line"
            ),
        }
    ).loc[held > 0]


def _smoothed(bands: ScoreTable, goods: Floats, bads: Floats) -> Floats:
    one_loan = (bands.goods + bands.bads) / effective_loans(bands)
    weights = goods + bads + one_loan
    rates = (bads + one_loan * bands.bad_rate) / weights
    return isotonic_regression(rates, weights=weights, increasing=False).x


def _chances(bad_rate: ArrayLike) -> Floats:
    bad = np.asarray(bad_rate, float)
    if not ((bad >= 0) & (bad <= 1)).all():
        raise InputError("A bad rate is a share, from 0 to 1: write 2% as 0.02.")
    return bad
