"""A score in bands, and the odds that go with it: the gains table and the calibration."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core import gains
from scoreworth.core.calibration import FittedOdds, as_log_odds, fit_odds, isotonic_bad_rates
from scoreworth.core.table import Direction, ScoreTable
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.ranking.calibration_tests import Backtest, backtest
from scoreworth.wording import band_names, p_text


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Calibration:
    """The probability of default (PD) that goes with a score. Get one from `calibrate`.

    Attributes
    ----------
    line
        The log odds as a straight line in the score, or in the log odds that a probability
        states: ``intercept``, ``slope`` and ``bad_rates(scores)``. None if goods and bads overlap
        at one score at most, since a steeper line then always fits better.
    bands
        For each ``band`` of the gains table, the ``bad_rate`` seen, and the mean PD by the
        ``logistic`` and the ``isotonic`` calibration.
    straightness
        The Hosmer–Lemeshow test of the line: ``statistic``, ``degrees`` and ``p_value``.
    forecasts
        The same test of the PDs that the score itself states, with each band's Jeffreys p-value in
        ``bands.jeffreys``. None unless the score is a probability.
    """

    line: FittedOdds | None
    bands: pd.DataFrame
    straightness: Backtest | None
    forecasts: Backtest | None

    def __repr__(self) -> str:
        scale = "stated log odds" if self.forecasts else "score"
        found = "no line fits"
        if line := self.line:
            sign = "−" if line.slope < 0 else "+"
            found = f"log odds = {line.intercept:.4g} {sign} {abs(line.slope):.4g} × {scale}"
        if self.forecasts and self.forecasts.p_value is not None:
            found += f"; Hosmer–Lemeshow test of the stated PDs, {p_text(self.forecasts.p_value)}"
        return f"<Calibration: {found}>"


def gains_table(
    source: Portfolio | ScoreTable | ArrayLike,
    is_bad: ArrayLike | None = None,
    *,
    weight: ArrayLike | None = None,
    higher_is: Direction | None = None,
    bands: int = gains.BANDS,
) -> pd.DataFrame:
    """The loans in bands of about equal size, riskiest first. Tied scores are never split.

    Parameters
    ----------
    source
        Each loan's score; a score table; or a portfolio for its leading score. In a portfolio, a
        band with fewer loans than the setting ``smallest_group`` joins a neighbour.
    is_bad, weight, higher_is
        With each loan's score, as for `ScoreTable.from_arrays`.
    bands
        The most bands to make.

    Returns
    -------
    DataFrame
        ``band`` names the scores, and ``loans`` and ``bads`` are unweighted counts. The rest are
        weighted: ``mean_score``; ``bad_rate``, with its 95% interval from ``low`` to ``high``;
        ``lift``; ``log_odds`` and the weight of evidence ``woe``, both NaN with no goods or no
        bads; and the shares ``loans_rejected``, ``goods_rejected`` and ``bads_rejected`` in this
        band and the riskier ones.

    Examples
    --------
    >>> grades = ScoreTable.from_counts([1, 2, 3], goods=[90, 450, 360], bads=[40, 50, 10])
    >>> gains_table(grades)[["band", "loans", "woe", "bads_rejected"]].round(2)
      band  loans   woe  bads_rejected
    0    1    130 -1.39            0.4
    1    2    500  0.00            0.9
    2    3    370  1.39            1.0
    """
    table = _table(source, is_bad, weight, higher_is)
    smallest = source.smallest_group if isinstance(source, Portfolio) else 0
    frame = gains.gains_table(table, bands, smallest=smallest)
    frame.insert(0, "band", band_names(table, frame.pop("start"), frame.pop("stop")))
    frame[["loans", "bads"]] = frame[["loans", "bads"]].round().astype(int)
    return frame.rename(columns={"information": "woe"})


def calibrate(
    source: Portfolio | ScoreTable | ArrayLike,
    is_bad: ArrayLike | None = None,
    *,
    weight: ArrayLike | None = None,
    higher_is: Direction | None = None,
    is_probability: bool | None = None,
) -> Calibration:
    """Turn a score into PDs, by logistic and by isotonic regression, and test them.

    Parameters
    ----------
    source, is_bad, weight, higher_is
        As for `gains_table`. Grades count as equal steps.
    is_probability
        Whether the score is itself a forecast: of a bad if higher is riskier, and of a good if
        higher is safer. Left out, a portfolio's score is as it was read, and any other is not.

    Examples
    --------
    >>> calibrate([1, 1, 2, 2, 2], is_bad=[1, 0, 1, 0, 0], higher_is="safer")
    <Calibration: log odds = -0.6931 + 0.6931 × score>
    """
    table = _table(source, is_bad, weight, higher_is)
    if not isinstance(source, Portfolio):
        return _calibrated(table, bool(is_probability), 0)
    if is_probability is None:
        return calibrations(source)[source.score]
    return _calibrated(table, is_probability, source.smallest_group)


@once
def calibrations(portfolio: Portfolio) -> dict[str, Calibration]:
    """The calibration of each score, by name."""
    return {
        score.name: _calibrated(score.table, score.is_probability, portfolio.smallest_group)
        for score in portfolio.scores
    }


def _calibrated(table: ScoreTable, is_probability: bool, smallest: int) -> Calibration:
    linear = as_log_odds(table) if is_probability else table
    line, frame = fit_odds(linear), gains.gains_table(table, smallest=smallest)
    starts = frame["start"].to_numpy()
    bands = {
        "band": band_names(table, starts, frame["stop"]),
        "bad_rate": frame["bad_rate"],
        "logistic": np.nan,
        "isotonic": gains.band_means(table, isotonic_bad_rates(table), starts),
    }
    straightness = None
    if line:
        bands["logistic"] = gains.band_means(table, line.bad_rates(linear.scores), starts)
        straightness = backtest(table, line.log_odds(linear.scores), fitted=2, smallest=smallest)
    return Calibration(
        line=line,
        bands=pd.DataFrame(bands),
        straightness=straightness,
        forecasts=backtest(table, linear.scores, smallest=smallest) if is_probability else None,
    )


def _table(
    source: Portfolio | ScoreTable | ArrayLike,
    is_bad: ArrayLike | None,
    weight: ArrayLike | None,
    higher_is: Direction | None,
) -> ScoreTable:
    if isinstance(source, Portfolio | ScoreTable):
        if is_bad is None and weight is None and higher_is is None:
            return source.table if isinstance(source, Portfolio) else source
    elif is_bad is not None:
        return ScoreTable.from_arrays(source, is_bad, weight, higher_is)
    raise InputError(
        "Give each loan's score with is_bad, or else a Portfolio or a ScoreTable, which has its "
        "own is_bad, weight and higher_is."
    )
