"""The charts of the chapter review."""

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.display import theme
from scoreworth.display.bars import bars
from scoreworth.display.parts import Axis, Dots, Line
from scoreworth.display.plot import plot
from scoreworth.wording import number, shortened


def defaults_by_month(months: pd.DataFrame) -> alt.LayerChart:
    month, forecast, actual = (np.append(0, months[k]) for k in ("month", "forecast", "actual"))
    return plot(
        Line("Forecast", month, forecast, theme.GREY, dashed=True),
        Line("Actual", month, actual, theme.BAD),
        Dots("", month[1:], actual[1:], theme.BAD),
        x=Axis("Months since the loan was made", "d"),
        y=Axis("Share of the loans that have defaulted", ".1%"),
        title="Defaults of the later loans against the forecast, at the same age",
        alt_text="Two curves of cumulative defaults by age: the forecast and the actual.",
    )


def defaults_by_band(bands: pd.DataFrame, names: list[str], score: str) -> alt.LayerChart:
    forecast, actual = bands["forecast_defaults"], bands["actual_defaults"]
    place = np.arange(len(bands))
    return plot(
        Line("Forecast", place, forecast, theme.GREY, dashed=True),
        Line("Actual", place, actual, theme.BAD),
        Dots("", place, actual, theme.BAD),
        x=Axis(f"Band of {shortened(score)} (safer to the right)", labels=tuple(names)),
        y=Axis("Share that have defaulted so far", ".1%"),
        title="Defaults by band: a line flatter than forecast is a weaker ranking",
        alt_text="The forecast and the actual share of defaults in each band of score.",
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
