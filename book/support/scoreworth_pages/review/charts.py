"""The charts of the chapter review."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import Axis, Dots, Line
from scoreworth.display.plot import plot
from scoreworth.wording import number


def defaults_by_month(months: pd.DataFrame) -> alt.LayerChart:
    month, forecast, actual = (np.append(0, months[k]) for k in ("month", "forecast", "actual"))
    return plot(
        Line("Forecast", month, forecast, theme.GREY, dashed=True),
        Line("Actual", month, actual, theme.BAD),
        Dots("", month[1:], actual[1:], theme.BAD),
        x=Axis("Months on book", "d"),
        y=Axis("Share of the loans that have defaulted", ".1%"),
        title="Defaults of the later loans against the forecast, at the same age",
        alt_text="Two curves of cumulative defaults by month on book: the forecast and the actual.",
    )


def profit_parts(profit: dict[str, float]) -> alt.LayerChart:
    steps = 1e4 * np.array([profit[name] for name in ("mix", "risk", "price", "change")])
    reached = np.cumsum(steps[:3])
    return bars(
        ["Mix", "Risk", "Price", "The whole change"],
        [*reached, steps[3]],
        starts=[0, *reached[:2], 0],
        notes=[f"{number(step, '+,.0f')} bp" for step in steps],
        colours=[*(theme.GOOD if step >= 0 else theme.BAD for step in steps[:3]), theme.SCORE],
        axis=Axis("Profit against the forecast (bp of the money lent)", ",.0f"),
        title="How mix, risk and price add up to the change in profit",
        alt_text="A waterfall of three bars, for mix, risk and price, and a bar for their sum.",
    )
