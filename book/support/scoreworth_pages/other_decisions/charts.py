"""Queues under a limit, the choice among several actions, and what a score means in one group."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Dots, Line, Mark, Rule
from scoreworth.display.plot import plot
from scoreworth.wording import number, series, shortened


def queues(
    orders: Mapping[str, pd.DataFrame], limit: float, *, effort: str, money: str, title: str
) -> alt.LayerChart:
    """The ``value`` that each order of work has earned as its ``effort`` mounts to a limit."""
    earned = {name: np.interp(limit, one["effort"], one["value"]) for name, one in orders.items()}
    # The first order is drawn last, so that it shows where the curves meet.
    coloured = list(zip(orders.items(), theme.SCORES, strict=False))[::-1]
    at_limit = (f"{number(value, ',.0f')} {name.lower()}" for name, value in earned.items())
    return plot(
        ZERO,
        Rule("Limit", x=limit),
        *(Line(name, one["effort"], one["value"], colour) for (name, one), colour in coloured),
        *(Mark("", limit, earned[name], colour) for (name, _), colour in coloured),
        x=Axis(effort, ",.0f"),
        y=Axis(money, ",.0f"),
        title=title,
        alt_text=f"{money} against {effort.lower()}. At the limit it is {series(at_limit)}.",
    )


def actions(gains: pd.DataFrame, *, baseline: str, title: str) -> alt.LayerChart:
    """What each action, a column, adds to the `baseline` action in each band, a row."""
    bands, coloured = np.arange(len(gains)), list(zip(gains, theme.SCORES, strict=False))
    names = tuple(map(str, gains.index))
    return plot(
        Rule(baseline, y=0),
        *(Line(str(name), bands, gains[name], colour) for name, colour in coloured),
        *(Dots("", bands, gains[name], colour) for name, colour in coloured),
        x=Axis("Band (safer to the right)", domain=(-0.2, len(gains) - 0.8), labels=names),
        y=Axis("Extra receipts less cost, for each case", ",.0f"),
        title=title,
        alt_text=f"What each action adds in each band of the score, net of its cost. {title}.",
    )


def meaning(name: str, bands: pd.DataFrame, *, differs: int) -> alt.LayerChart:
    """A group's bad rate against that of all loans at the same scores.

    `differs` is 1 if the group is known to go bad more often, −1 if less, and otherwise 0.
    """
    top, name = 1.05 * float(bands["expected"].max()) or 0.01, shortened(name)
    title = (
        f"At the same score, “{name}” goes bad {'more' if differs > 0 else 'less'} often than "
        "the portfolio as a whole"
        if differs
        else f"Even “{name}”, the group with the clearest gap, may differ only by luck"
    )
    return plot(
        Line("No difference", [0, top], [0, top], theme.GREY, dashed=True, thin=True),
        Dots("", bands["expected"], bands["rate"], low=bands["low"], high=bands["high"]),
        x=Axis("Bad rate of all loans at the same scores", ".1~%"),
        y=Axis("Bad rate in the group", ".1~%"),
        title=title,
        alt_text=f"One group's bad rate in bands of the score, with 95% intervals. {title}.",
    )
