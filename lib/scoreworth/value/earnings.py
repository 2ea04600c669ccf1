"""What a cut-off earns on the ledger: in parts, by band of the score and by vintage."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.gains import joined_starts
from scoreworth.core.table import Floats, Ints, band_starts, places
from scoreworth.core.weights import ratio
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.totals import by_vintage, totals
from scoreworth.portfolio.model import Portfolio
from scoreworth.value.varying_payoffs import band_decisions
from scoreworth.wording import band_name, cutoff_text

_BANDS = 10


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
        How long a unit lent is out, on average.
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
        bands=_bands(portfolio),
        vintages=vintages,
    )


def pooled_bands(portfolio: Portfolio, rows: Flags, count: Floats) -> tuple[Ints, list[str]]:
    """The band of each of `rows`, riskiest first, and the bands' names. Small bands are joined."""
    table = loan_values(portfolio)._leading[0]
    place, starts = places(table, portfolio.scores[0].values[rows]), band_starts(table, _BANDS)
    loans = np.add.reduceat(np.bincount(place, count, len(table)), starts)
    starts = joined_starts(starts, loans, smallest=portfolio.smallest_group)
    rising = 1 if table.higher_is == "safer" else -1
    names = [
        band_name([cutoff_text(table, int(end)) for end in (first, after - 1)][::rising])
        for first, after in zip(starts, [*starts[1:], len(table)], strict=True)
    ]
    return np.searchsorted(starts, place, side="right") - 1, names


def _bands(portfolio: Portfolio) -> pd.DataFrame:
    ledger = loan_values(portfolio)
    band, names = pooled_bands(portfolio, ledger.rows, ledger.count)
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
