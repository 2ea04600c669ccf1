"""Names that only the released chapters deterioration, rebuild and other-decisions use."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth._released import was
from scoreworth.ageing.monitoring import ranking_by_period
from scoreworth.ageing.plans import plan_rebuild
from scoreworth.ageing.responses import cutoffs_by_period
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.cutoff import best_cutoff
from scoreworth.core.economics import Economics
from scoreworth.core.intervals import cutoff_range
from scoreworth.core.table import ScoreTable
from scoreworth.display import theme
from scoreworth.display.parts import PROFIT, ZERO, Axis, Line
from scoreworth.display.plot import plot
from scoreworth.fairness.measures import equal_opportunity

was("portfolio.rebuild")(plan_rebuild)
was("methods.burdens", "burdens")(equal_opportunity)


@was("methods.paradox")
def rotated_cutoff(*, power: float, bad_rate: float, break_even: float) -> float:
    """The highest stated PD that pays, when true bad rates keep `power` of their slope."""
    if power == 0:
        return float(break_even >= bad_rate)
    return min(max(bad_rate + (break_even - bad_rate) / power, 0.0), 1.0)


@was("methods.monitoring")
def by_period(vintages: Vintages, economics: Economics) -> pd.DataFrame:
    return ranking_by_period(vintages).join(cutoffs_by_period(vintages, economics))


@was("methods.responses")
def is_outdated(table: ScoreTable, index: int, economics: Economics) -> bool:
    """Whether the best policy beats policy `index` by more than chance.

    The best was picked from many, so it must lead by three standard errors and not two. The error
    is the larger of that seen in the loans between the two and that of loans that break even.
    """
    between = slice(*sorted((index, best_cutoff(table, economics).index)))
    goods, bads = table.goods[between].sum(), table.bads[between].sum()
    good, bad, even = economics.gain**2, economics.loss**2, economics.break_even_bad_rate
    seen = good * table.good_squares[between].sum() + bad * table.bad_squares[between].sum()
    each = good * (1 - even) * table.good_squares.sum() / table.goods.sum()
    each += bad * even * table.bad_squares.sum() / table.bads.sum()
    lead = abs(economics.gain * goods - economics.loss * bads)
    return bool(lead > 3 * np.sqrt(max(seen, each * (goods + bads))))


@was("methods.responses")
def one_cutoff_fits(vintages: Vintages, economics: Economics) -> bool:
    """Whether some cut-off lies within every period's range of those that may be the best."""
    whole, lows, highs = vintages.whole, [], []
    for table in vintages.tables:
        loosest, tightest = cutoff_range(table, economics)
        # A period may lack some scores, so a policy stands for every cut-off down to the next.
        lows.append(whole.index(table.cutoff(loosest - 1)) + 1 if loosest else 0)
        highs.append(whole.index(table.cutoff(tightest)))
    return max(lows) <= min(highs)


@was("charts.deterioration")
def promise(periods: pd.DataFrame) -> alt.LayerChart:
    """Predicted and realised profit by period, at the first period's cut-off."""
    predicted, realised = periods["predicted_profit"], periods["realised_profit"]
    places, later = np.arange(len(periods)), len(periods) - 1
    short = int((realised < predicted - 1e-12)[1:].sum())
    return plot(
        ZERO,
        Line("Predicted", places, predicted, theme.GREY, dashed=True),
        Line("Realised", places, realised),
        x=Axis("Period of issue", "d", labels=tuple(periods["period"])),
        y=PROFIT,
        title=f"Profit fell short of the first period's prediction in {short} of {later} later "
        f"period{'s' * (later > 1)}",
        alt_text="Predicted and realised profit per applicant in each period, at the cut-off that "
        "was best in the first.",
    )
