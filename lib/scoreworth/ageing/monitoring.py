"""A score period by period: its ranking, its calibration and its mix of loans."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import chdtri, expit, logit

from scoreworth.ageing.slopes import condensed, log_hazard, probit, rescaled_slopes, slopes
from scoreworth.ageing.trend import SIGNIFICANCE, Trend, sameness, trend
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.discrimination import auc
from scoreworth.core.gains import BANDS, effective_loans
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, band_starts, merged
from scoreworth.core.weights import middle_ranks

# A period's variance is drawn towards that of all the periods, with the weight of this many loans.
_BORROWED = 5


@dataclass(frozen=True, kw_only=True)
class Diagnosis:
    """What has changed over the periods.

    Attributes
    ----------
    auc, slope
        The trends of the AUC and of the slope of log odds against score. There is none for the
        slope unless two periods have a line.
    rescaled_p_value
        Small when the slope also falls as a probit and as a log hazard, so the bad rate is not why.
    auc_p_value, bad_rate_p_value
        Small when the periods differ in any way, with a trend or without.
    """

    auc: Trend
    slope: Trend | None
    rescaled_p_value: float
    auc_p_value: float
    bad_rate_p_value: float

    @property
    def p_value(self) -> float:
        """All must fall. A narrower mix of scores lowers the AUC, but leaves the slope alone."""
        slope = self.slope.p_value if self.slope else 0.0
        return max(self.auc.p_value, slope, self.rescaled_p_value)

    @property
    def decays(self) -> bool:
        return self.p_value < SIGNIFICANCE


def diagnose(vintages: Vintages) -> Diagnosis:
    """Test for decay, one-sidedly, and for any change in the AUC or in the bad rate."""
    areas, variances = aucs(vintages)
    fitted = np.array([line is not None for line in vintages.lines])
    scales = slopes(vintages), *(rescaled_slopes(vintages, one) for one in (probit, log_hazard))
    trends = [
        trend(vintages.ages[fitted], values[fitted], errors[fitted] ** 2)
        for values, errors in scales
        if fitted.sum() > 1
    ]
    rates = np.array([table.bad_rate for table in vintages.tables])
    sizes = np.array([effective_loans(merged(one, np.array([0])))[0] for one in vintages.tables])
    overall = np.average(rates, weights=sizes)
    return Diagnosis(
        auc=trend(vintages.ages, areas, variances),
        slope=trends[0] if trends else None,
        rescaled_p_value=max((one.p_value for one in trends[1:]), default=0.0),
        auc_p_value=sameness(areas, variances),
        bad_rate_p_value=sameness(rates, overall * (1 - overall) / sizes),
    )


def aucs(vintages: Vintages) -> tuple[Floats, Floats]:
    """Each period's AUC and its variance, from the share of the other kind that a loan outranks.

    A few bads that all rank low would seem to measure the AUC exactly, so each period borrows a
    little of the spread seen in all of them.
    """
    areas = np.array([auc(table) for table in vintages.tables])
    spreads, sizes = np.empty((2, len(vintages), 2))
    for place, (table, area) in enumerate(zip(vintages.tables, areas, strict=True)):
        beaten, beating = middle_ranks(table.bads), 1 - middle_ranks(table.goods)
        kinds = (table.goods, table.good_squares, beaten), (table.bads, table.bad_squares, beating)
        for kind, (weights, squares, shares) in enumerate(kinds):
            spreads[place, kind] = np.average((shares - area) ** 2, weights=squares)
            sizes[place, kind] = weights.sum() ** 2 / squares.sum()
    usual = np.maximum(np.average(spreads, axis=0, weights=sizes), 1e-4)
    spreads = (sizes * spreads + _BORROWED * usual) / (sizes + _BORROWED)
    return areas, (spreads / np.maximum(sizes - 1, 1)).sum(axis=1)


def level(log_odds: Floats, weights: Floats, bad_rate: float) -> float:
    """What must be added to every one of `log_odds` for the loans to have this bad rate."""
    centre = -logit(bad_rate)
    ends = centre - log_odds.max() - 1, centre - log_odds.min() + 1
    shares = weights / weights.sum()
    return float(brentq(lambda shift: shares @ expit(-log_odds - shift) - bad_rate, *ends))


def stability(first: Floats, later: Floats) -> float:
    """The population stability index of two lists of counts by band.

    Half a loan is added to each count, so that an empty band leaves the index finite.

    Examples
    --------
    >>> round(stability(np.array([500, 500]), np.array([1000, 0])), 2)
    3.8
    """
    old, new = ((counts + 0.5) / (counts + 0.5).sum() for counts in (first, later))
    return float((new - old) @ np.log(new / old))


def ranking_by_period(vintages: Vintages) -> pd.DataFrame:
    """One row a period, as in `Monitoring`. The yardstick is the first period's line and mix."""
    line, edges = vintages.lines[0], band_starts(vintages.whole, BANDS)
    unit = line.slope if line and line.slope_interval[0] > 0 else np.nan
    base, rows = _banded(vintages.tables[0], vintages.whole, edges), []
    for label, age, table in zip(vintages.labels, vintages.ages, vintages.tables, strict=True):
        shares, log_odds = predicted(vintages, table, band_starts(table, 2000))
        counts = _banded(table, vintages.whole, edges)
        noise = chdtri(max(len(edges) - 1, 1), SIGNIFICANCE) * (1 / base.sum() + 1 / counts.sum())
        rows.append(
            {
                "period": label,
                "age": age,
                "loans": table.loans,
                "bad_rate": table.bad_rate,
                "predicted_bad_rate": shares @ expit(-log_odds),
                "level": level(log_odds, shares, table.bad_rate),
                "psi": stability(base, counts),
                "psi_by_chance": noise,
            }
        )
    areas, variances = aucs(vintages)
    return pd.DataFrame(rows).assign(
        slope=slopes(vintages)[0] / unit,
        auc=areas,
        auc_low=np.maximum(areas - Z * np.sqrt(variances), 0),
        auc_high=np.minimum(areas + Z * np.sqrt(variances), 1),
    )


def predicted(vintages: Vintages, table: ScoreTable, starts: Ints) -> tuple[Floats, Floats]:
    """Each band's share of the loans, and its log odds on the first period's line."""
    shares, scores = condensed(vintages.straightened(table), starts)
    line, flat = vintages.lines[0], np.full(len(starts), math.log(vintages.tables[0].odds))
    return shares, line.log_odds(scores) if line else flat


def _banded(table: ScoreTable, whole: ScoreTable, edges: Ints) -> Floats:
    """The table's loans in the bands of `whole`, scaled to its effective number of loans."""
    places = [table.index(whole.cutoff(int(edge))) for edge in edges]
    squares = (table.good_squares + table.bad_squares).sum()
    size = (table.goods + table.bads).sum() ** 2 / squares
    return -size * np.diff(table.approval_rates[[*places, len(table)]])
