"""What a portfolio shows of the two bad rates that define the paradox zone."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.ageing.paradox import Intake, extrapolated_intake, latest_intake, observed_intake
from scoreworth.ageing.payoffs import money_table
from scoreworth.ageing.periods import vintages_of
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.gains import BANDS
from scoreworth.core.table import ScoreTable, Z, places, pooled_starts
from scoreworth.cutoffs.baselines import baselines
from scoreworth.ledger.bases import profit_curve
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.rejects.inference import Applicants
from scoreworth.rejects.study import applicants


@dataclass(frozen=True, kw_only=True)
class Zone:
    """The paradox zone on the ledger. Bad rates are shares of the money, over its horizon.

    `inside` and `latest_inside` say whether accepting every applicant would pay, over the file and
    in its latest year; None if that is unknown or too close to call. `booked_sign` is the sign of
    the booked loans' profit, where it is clear.
    """

    break_even: float
    booked_bad_rate: float
    booked_sign: int
    applicants: Intake | None
    inside: bool | None
    latest_inside: bool | None


def paradox_zone(portfolio: Portfolio) -> Zone:
    curve, table = profit_curve(portfolio), money_table(portfolio)
    gain, loss = max(curve.gain, 0), max(curve.loss, 0)
    even, sign = gain / (gain + loss) if gain else 0.0, curve.lead(0, len(curve.table)).sign
    arriving, inside, lately = intake(portfolio, table), None, None
    if arriving:
        inside = arriving.is_below(even)
        if arriving.basis == "observed" and not sign:
            inside = None
        if vintages := vintages_of(portfolio):
            lately = latest_intake(arriving, vintages).is_below(even)
    return Zone(
        break_even=even,
        booked_bad_rate=table.bad_rate,
        booked_sign=sign,
        applicants=arriving,
        inside=inside,
        latest_inside=lately,
    )


def intake(portfolio: Portfolio, booked: ScoreTable | None = None) -> Intake | None:
    """The bad rate of all applicants; None where the portfolio shows only that of booked loans."""
    booked = booked or portfolio.table
    if applied := beside(portfolio, booked):
        return extrapolated_intake(
            applied, seed=portfolio.seed, is_probability=portfolio.scores[0].is_probability
        )
    stated = portfolio.table.bad_rate_known or portfolio.settings.get("population") == "applicants"
    return observed_intake(booked) if stated and applicants(portfolio) is None else None


def beside(portfolio: Portfolio, booked: ScoreTable) -> Applicants | None:
    """The scored rejects, in their true proportion to `booked`; None if there are none."""
    applied = applicants(portfolio)
    if applied is None or not applied.rejected.sum() > 0:
        return None
    scale = sum(booked.totals) / sum(applied.booked.totals)
    return replace(applied, booked=booked, rejected=scale * applied.rejected)


def curve_bands(curve: ProfitCurve, *, smallest: int) -> pd.DataFrame:
    """The columns of `cash_bands` for tenths of a profit curve, split at a proven cut-off."""
    keep = [0, curve.best()] if baselines(curve).proven else [0]
    starts = curve.drawable(keep, bands=BANDS, smallest=smallest)[:-1]
    sums = curve.sums.merged(starts)
    cash, error = sums.earned / sums.lent, Z * np.sqrt(sums.squares + (sums.shifts**2).sum(axis=0))
    columns = {"bad_rate": sums.lent_to_bads / sums.lent, "cash": cash, "lent": sums.lent}
    return pd.DataFrame(columns).assign(low=cash - error / sums.lent, high=cash + error / sums.lent)


def cash_bands(portfolio: Portfolio, cash: Ledger) -> pd.DataFrame:
    """For tenths of the leading score, riskiest first: the bad rate, and cash for each unit lent.

    Only loans with an outcome count. ``low`` and ``high`` are a 95% interval for ``cash``, and
    ``lent`` is the money in the band.
    """
    table, frame = portfolio.table, portfolio.loans[cash.rows]
    kept = frame["bad"].notna().to_numpy()
    bad, count, weight = (frame[name].to_numpy()[kept] for name in ("bad", "count", "weight"))
    money, payoff = weight * cash.amount[kept], cash.payoff[kept]
    place = places(table, portfolio.scores[0].values[cash.rows][kept])
    counts = table.good_counts + table.bad_counts
    starts = pooled_starts(table, (), BANDS, portfolio.smallest_group, counts)
    band = np.unique(np.searchsorted(starts, place, side="right"), return_inverse=True)[1]
    lent = np.bincount(band, count * money)
    mean = np.bincount(band, count * money * payoff) / lent
    error = Z * np.sqrt(np.bincount(band, count * (money * (payoff - mean[band])) ** 2)) / lent
    rates = np.bincount(band, count * weight * bad) / np.bincount(band, count * weight)
    columns = {"bad_rate": rates, "cash": mean, "lent": lent}
    return pd.DataFrame(columns).assign(low=mean - error, high=mean + error)
