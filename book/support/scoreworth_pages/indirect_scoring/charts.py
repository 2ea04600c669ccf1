"""The race between the indirect and the direct route."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np

from scoreworth.core.estimate import Estimate
from scoreworth.display import theme
from scoreworth.display.parts import ZERO, Axis, Band, Line, Part
from scoreworth.display.plot import plot

LEADS = (
    "Even costs, rule as it stands",
    "Costly bads, rule as it stands",
    "Costly bads, cut-off moved",
)


def leads_chart(
    accuracies: Sequence[float], leads: Mapping[str, Sequence[Estimate]], title: str
) -> alt.LayerChart:
    """Each case's lead over the direct route, with its interval, as the forecasts improve."""
    parts: list[Part] = [ZERO]
    for (label, estimates), colour in zip(leads.items(), theme.SCORES, strict=False):
        value, low, high = 1e4 * np.array([(e.value, e.low, e.high) for e in estimates]).T
        parts += [Band("", accuracies, low, high, colour), Line(label, accuracies, value, colour)]
    return plot(
        *parts,
        x=Axis("Share of variance explained", ".0%"),
        y=Axis("Indirect less direct profit (bp)", ",.0f"),
        title=title,
        alt_text=f"Simulated profit of the indirect route less that of the direct one. {title}.",
    )
