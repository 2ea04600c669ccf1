"""What a portfolio shows of the two bad rates that define the paradox zone."""

import numpy as np
import pandas as pd

from scoreworth.ageing.paradox import Intake, cash_by_band, extrapolated_intake, observed_intake
from scoreworth.core.gains import BANDS
from scoreworth.core.table import band_starts, places
from scoreworth.cutoffs.rejected_applicants import applicants
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio


def intake(portfolio: Portfolio) -> Intake | None:
    """The bad rate of all applicants; None where the portfolio shows only that of booked loans."""
    if applied := applicants(portfolio):
        if not applied.rejected.sum() > 0:
            return None
        is_probability = portfolio.scores[0].kind == "probability"
        seed = portfolio.seed
        return extrapolated_intake(applied, seed=seed, is_probability=is_probability)
    if portfolio.table.bad_rate_known or portfolio.settings.get("population") == "applicants":
        return observed_intake(portfolio.table)
    return None


def cash_bands(portfolio: Portfolio, cash: Ledger) -> pd.DataFrame:
    """`cash_by_band` for tenths of the leading score, on the loans that also have an outcome."""
    frame, table = portfolio.loans[cash.rows], portfolio.table
    place = places(table, portfolio.scores[0].values[cash.rows])
    band = np.searchsorted(band_starts(table, BANDS), place, side="right")
    bad, count, weight = (frame[name].to_numpy() for name in ("bad", "count", "weight"))
    kept = ~np.isnan(bad)
    return cash_by_band(
        band[kept],
        bad[kept],
        cash.payoff[kept],
        amount=cash.amount[kept],
        count=count[kept],
        weight=weight[kept],
    )
