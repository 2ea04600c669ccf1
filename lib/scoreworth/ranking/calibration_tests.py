"""Do forecast bad rates agree with the outcomes? The Jeffreys and Hosmer–Lemeshow tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betainc, chdtrc, expit

from scoreworth.core.gains import band_means, effective_loans, gains_table, jeffreys_shapes
from scoreworth.core.table import ScoreTable, merged
from scoreworth.errors import InputError

# Below this many expected goods or bads in a band, the chi-squared approximation is rough.
FEW_EXPECTED = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Backtest:
    """Forecasts against outcomes.

    Attributes
    ----------
    bands
        The gains table, with each band's ``effective_loans``, mean ``forecast`` of the bad rate
        and ``jeffreys`` p-value, which is small when the forecast is too low.
    forecast, jeffreys
        The same for all the loans together. There is no p-value if their bad rate was given.
    statistic, degrees, p_value
        The Hosmer–Lemeshow test. There is no p-value without a degree of freedom.
    thin_bands
        How many bands expect too few goods or bads for that p-value to be accurate.
    """

    bands: pd.DataFrame
    forecast: float
    jeffreys: float | None
    statistic: float
    degrees: int
    p_value: float | None
    thin_bands: int

    @property
    def clearest_miss(self) -> int:
        """The band that adds most to the statistic. It need not be the largest miss."""
        bands = self.bands
        variance = (bands["forecast"] * (1 - bands["forecast"])).clip(1e-100)
        misses = (bands["bad_rate"] - bands["forecast"]) ** 2 * bands["effective_loans"] / variance
        return int(misses.argmax())


def backtest(
    table: ScoreTable, log_odds: ArrayLike, *, fitted: int = 0, smallest: int = 0
) -> Backtest:
    """Test the `log_odds` of a good that were forecast at each score, on effective counts.

    `fitted` is the number of degrees of freedom lost by fitting the forecasts to these same
    loans: 2 for a logistic regression, and 0 for forecasts that were made beforehand. A band
    of under `smallest` loans joins a neighbour.

    Examples
    --------
    >>> table = ScoreTable.from_counts([1, 2], [70, 90], [30, 10], higher_is="safer")
    >>> result = backtest(table, np.log([4, 9]))
    >>> round(result.statistic, 2), result.degrees
    (6.25, 2)
    """
    stated = np.asarray(log_odds, dtype=float)
    if stated.shape != (len(table),) or not np.isfinite(stated).all():
        raise InputError(f"log_odds must hold a finite number for each of {len(table):,} scores.")
    frame = gains_table(table, smallest=smallest)
    starts, everyone = frame["start"].to_numpy(), np.array([0])
    banded = merged(table, starts)
    loans = effective_loans(banded)
    # Each is found directly, since 1 − p rounds to zero for a forecast very near certainty.
    bad, good = (band_means(table, expit(sign * stated), starts) for sign in (-1, 1))
    variance = np.maximum(bad * good, 1e-100) / loans
    statistic = float(((frame["bad_rate"] - bad) ** 2 / variance).sum())
    degrees = max(len(frame) - fitted, 0)
    forecast = band_means(table, expit(-stated), everyone).item()
    overall = betainc(*jeffreys_shapes(merged(table, everyone)), forecast).item()
    return Backtest(
        bands=frame.assign(
            effective_loans=loans, forecast=bad, jeffreys=betainc(*jeffreys_shapes(banded), bad)
        ),
        forecast=forecast,
        jeffreys=None if table.bad_rate_known else overall,
        statistic=statistic,
        degrees=degrees,
        p_value=float(chdtrc(degrees, statistic)) if degrees else None,
        thin_bands=int((loans * np.minimum(bad, good) < FEW_EXPECTED).sum()),
    )
