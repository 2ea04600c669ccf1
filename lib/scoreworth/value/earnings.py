"""What a cut-off earns on the ledger: in parts, by band of the score and by vintage."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.gains import BANDS
from scoreworth.core.weights import ratio
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.ledger.totals import by_vintage, totals
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival.histories import score_bands
from scoreworth.value.varying_payoffs import band_decisions


@dataclass(frozen=True, kw_only=True, eq=False)
class Earnings:
    """Sums are shares of all the money in the ledger, over the loans that the cut-off accepts.

    Attributes
    ----------
    index
        The cut-off. One that accepts too few loans to publish gives way to accepting everyone.
    parts
        ``interest``, less ``funding``, ``credit_loss`` and ``costs``, is the profit.
    earned, projected, loss_to_come
        The profit to date and still to come, and the credit loss within the second.
    years
        The balance-years of a unit lent, on average.
    bands
        For every loan, accepted or not, riskiest first: ``band``, ``loans``, the columns of
        `band_decisions`, and ``low`` and ``high`` for the profit on a unit lent.
    vintages
        `by_vintage`, with ``share``, ``low`` and ``high`` for the profit on a unit lent.
    """

    index: int
    parts: dict[str, float]
    earned: float
    projected: float
    loss_to_come: float
    years: float
    bands: pd.DataFrame
    vintages: pd.DataFrame


def earnings(portfolio: Portfolio, index: int) -> Earnings:
    ledger = loan_values(portfolio)
    if ledger.count @ ledger.accepts(index) < portfolio.smallest_group:
        index = 0
    share = ledger.money * ledger.accepts(index) / ledger.money.sum()
    sums = share @ ledger.parts
    vintages = by_vintage(portfolio, index)
    if len(vintages):
        vintages = vintages.assign(**_for_each_unit(vintages)).drop(columns="error")
    return Earnings(
        index=index,
        parts={"interest": sums["interest"], "funding": ledger.funding_rate * sums["years"]}
        | {"credit_loss": sums["credit_loss"], "costs": sums["costs"]},
        earned=float(share @ ledger.payoff - sums["projected"]),
        projected=sums["projected"],
        loss_to_come=sums["projected_loss"],
        years=sums["years"] / share.sum(),
        bands=_bands(portfolio, index),
        vintages=vintages,
    )


def _bands(portfolio: Portfolio, index: int) -> pd.DataFrame:
    ledger, curve = loan_values(portfolio), profit_curve(portfolio)
    band, names = score_bands(portfolio, ledger.rows, BANDS, curve=curve, keep=[index])
    sums, parts = totals(portfolio, band, len(names), ledger.accepts(0)), ledger.parts
    from_bads = parts["bad_cash"] - ledger.funding_rate * parts["bad_years"]
    bads, lost = (
        np.bincount(band, ledger.money * one).astype(float)
        for one in (parts["default"], -from_bads)
    )
    lent, profit, each = sums["lent"].to_numpy(), sums["profit"].to_numpy(), _for_each_unit(sums)
    bands = band_decisions(
        ratio(bads, lent).clip(0, 1), ratio(profit + lost, lent - bads), ratio(lost, bads)
    )
    return bands.assign(band=names, loans=sums["loans"], low=each["low"], high=each["high"])


def _for_each_unit(sums: pd.DataFrame) -> dict[str, pd.Series]:
    share, error = sums["profit"] / sums["lent"], sums["error"] / sums["lent"]
    return {"share": share, "low": share - error, "high": share + error}
