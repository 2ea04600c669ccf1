"""What a score says about odds: the fitted-odds line, and forecasts against outcomes."""

import math

import altair as alt
import numpy as np
from scipy.special import logit

from scoreworth.core.calibration import FittedOdds
from scoreworth.core.discrimination import hull
from scoreworth.core.gains import gains_table, log_odds, quantiles
from scoreworth.core.table import SMALLEST_GROUP, ScoreTable, drawable
from scoreworth.display import theme
from scoreworth.display.parts import Axis, Dots, Line, Rule, score_axis
from scoreworth.display.plot import plot
from scoreworth.ranking.calibration_tests import Backtest
from scoreworth.wording import number


def fitted_odds(
    table: ScoreTable, line: FittedOdds, name: str, *, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The log odds seen in bands of the score, with the logistic line and the isotonic steps."""
    bands = gains_table(table, smallest=smallest)
    # A few extreme scores would squeeze the bands into the middle of the chart.
    shown = [*quantiles(table, [0.005, 0.995]), *bands["mean_score"]]
    ends = np.array([min(shown), max(shown)])
    seen, steps = bands.dropna(), hull(drawable(table, smallest=smallest))
    edges = np.append(steps.scores, table.scores[-1])
    if table.labels is not None:
        # A step runs from half a grade before its first to half a grade after its last.
        half = 0.5 if table.higher_is == "safer" else -0.5
        edges, ends = np.append(edges[:-1] - half, edges[-1] + half), ends + np.array([-0.5, 0.5])
    edges = edges.clip(*ends)
    levels = np.where(np.diff(edges) != 0, log_odds(steps), np.nan)
    riskiest, safest = map(_odds, line.log_odds(quantiles(table, [0.05, 0.95])))
    title = (
        f"Across the middle 90% of loans, the fitted odds go from {riskiest} to {safest} "
        "goods for each bad"
        if line.doubling
        else "The fitted line cannot be told from a flat one"
    )
    return plot(
        Rule("Population odds", y=math.log(table.odds)),
        Line("Isotonic", edges.repeat(2)[1:-1], levels.repeat(2), theme.PURPLE, thin=True),
        Line("Logistic", ends, line.log_odds(ends)),
        Dots(
            "Seen",
            seen["mean_score"],
            seen["log_odds"],
            theme.INK,
            low=-logit(seen["high"]),
            high=-logit(seen["low"]),
        ),
        x=score_axis(table, name),
        y=Axis("Log odds of a good", ".1f"),
        title=title,
        alt_text=f"Log odds against {name} in {len(bands)} bands, with a fitted straight line "
        f"and isotonic steps. {title}.",
        height=380,
    )


def forecasts(result: Backtest, name: str) -> alt.LayerChart:
    """Each band's bad rate, with its interval, against the rate that was forecast."""
    bands = result.bands
    low, high = bands["low"], bands["high"]
    inside = int(bands["forecast"].between(low, high).sum())
    top = bands["forecast"].max() * 1.05
    title = (
        f"The forecast lies within the 95% interval of the bad rate in {inside} of {len(bands)} "
        "bands"
    )
    return plot(
        Line("As forecast", [0, top], [0, top], theme.GREY, dashed=True),
        Dots("Seen", bands["forecast"], bands["bad_rate"], theme.INK, low=low, high=high),
        x=Axis(f"Bad rate forecast by {name}", ".3~%"),
        y=Axis("Bad rate seen", ".3~%"),
        title=title,
        alt_text=f"Bad rates seen against those forecast. {title}.",
    )


def _odds(log_odds: float) -> str:
    odds = math.exp(min(log_odds, 700))
    return number(odds, ",.0f" if 10 <= odds < 1e9 else ".2g")
