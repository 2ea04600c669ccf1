"""The monitoring report: has a score lost power, on outcomes observed over one window?"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from scoreworth.ageing.monitoring import Diagnosis, diagnose, ranking_by_period
from scoreworth.ageing.periods import periods
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio, once


@dataclass(frozen=True, eq=False, repr=False)
class Monitoring:
    """A score period by period, and whether it decays.

    Attributes
    ----------
    periods
        Oldest first: ``period``, ``age`` in years, ``loans``, and ``auc`` from ``auc_low`` to
        ``auc_high``. ``slope`` is a multiple of the first period's, and NaN unless that one is
        clearly positive. ``level`` is the shift in log odds from ``predicted_bad_rate`` to
        ``bad_rate``. Sampling alone takes ``psi`` past ``psi_by_chance`` one time in twenty.
    decays, p_value
        Whether the AUC and the slope both fall, and the largest p-value of those one-sided tests.
    auc_trend
        The change in the AUC in a year.
    """

    periods: pd.DataFrame
    decays: bool
    p_value: float
    auc_trend: Estimate
    _diagnosis: Diagnosis

    def __repr__(self) -> str:
        return (
            f"<Monitoring of {len(self.periods)} periods: {'' if self.decays else 'no clear '}"
            f"decay; the AUC changes by {self.auc_trend.value:+.3f} a year>"
        )


def monitor(source: Portfolio | Sequence[ScoreTable]) -> Monitoring | Unavailable:
    """Track a score's AUC, calibration and population stability index (PSI), and test for decay.

    Parameters
    ----------
    source
        A portfolio with ``issued`` set, or one score's tables for successive years, oldest first.

    Examples
    --------
    >>> new = ScoreTable.from_counts([1, 2, 3], [700, 880, 970], [300, 120, 30])
    >>> aged = ScoreTable.from_counts([1, 2, 3], [820, 856, 874], [180, 144, 126])
    >>> monitor([new, aged])
    <Monitoring of 2 periods: decay; the AUC changes by -0.188 a year>
    """
    if isinstance(source, Portfolio):
        return _of_portfolio(source)
    if not isinstance(source, Sequence) or not all(isinstance(one, ScoreTable) for one in source):
        raise InputError("Give a Portfolio, or a list with a ScoreTable for each year.")
    if len({(table.higher_is, table.labels) for table in source}) > 1:
        raise InputError(
            "The tables must be of one score: give each the same higher_is and labels."
        )
    return _monitored(Vintages.yearly(source))


@once
def _of_portfolio(portfolio: Portfolio) -> Monitoring | Unavailable:
    dated = periods(portfolio)
    return dated if isinstance(dated, Unavailable) else _monitored(dated.vintages)


def _monitored(vintages: Vintages) -> Monitoring:
    found = diagnose(vintages)
    change = Estimate(found.auc.slope, *found.auc.interval)
    return Monitoring(ranking_by_period(vintages), found.decays, found.p_value, change, found)
