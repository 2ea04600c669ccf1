"""Profit against volume where some applicants have no outcome."""

from collections.abc import Mapping

import altair as alt
import numpy as np

from scoreworth.core.cutoff import profits
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable, band_starts
from scoreworth.cutoffs.reject_inference import Applicants
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, Axis, Band, Line, Part, Region, Rule
from scoreworth.display.plot import plot
from scoreworth.wording import percent


def unseen(
    applicants: Applicants,
    tables: Mapping[str, ScoreTable],
    economics: Economics,
    truth: ScoreTable | None = None,
) -> alt.LayerChart:
    """The bounds and the extrapolation in `tables`, with the scores that were never booked shaded.

    `truth` holds the real outcomes, where they were only hidden.
    """
    everyone = tables["all_good"]
    edge = everyone.index(applicants.booked.cutoff(0))
    drawn = np.append(band_starts(everyone, 120, [edge]), len(everyone))
    volume = everyone.approval_rates[drawn]
    curves = {name: profits(table, economics)[drawn] for name, table in tables.items()}
    low, high = curves["all_bad"], curves["all_good"]
    # The bounds part at the first reject. Up to there the curve is known.
    known = high - low < 1e-12
    beyond = np.append(True, ~known[:-1])
    parts: list[Part] = [
        Rule("", y=0),
        Band("", volume, low, high),
        Line("All good", volume[beyond], high[beyond], theme.GOOD, thin=True),
        Line("All bad", volume[beyond], low[beyond], theme.BAD, thin=True),
    ]
    # A sliver cannot be seen, and would leave its label adrift.
    if everyone.approval_rates[edge] < 0.99:
        parts.insert(0, Region("No outcomes", float(everyone.approval_rates[edge]), 1))
    parts.append(Line("Observed" if volume[known].max() > 0.1 else "", volume[known], high[known]))
    shown = [high]
    if "extrapolated" in curves:
        shown.append(curves["extrapolated"])
        parts.append(
            Line("Extrapolated", volume[beyond], shown[-1][beyond], theme.PURPLE, dashed=True)
        )
    if truth is not None:
        shown.append(profits(truth, economics)[drawn])
        parts.append(Line("Truth", volume[beyond], shown[-1][beyond], theme.INK))
    # The lower bound can plunge so far that it would flatten everything else.
    bottom, top = float(np.min(shown)), float(np.max(shown))
    spare = (top - bottom) or economics.gain
    domain = (max(bottom - 0.5 * spare, low.min() - 0.05 * spare), top + 0.2 * spare)
    given = "For all that is known" if truth is None else "With those outcomes hidden"
    clipped = " (off the chart)" * bool(low[0] < domain[0])
    return plot(
        *parts,
        x=APPROVAL,
        y=Axis(PROFIT.title, PROFIT.format, domain=domain),
        title=f"{given}, accepting everyone could earn from {percent(low[0], 1)}{clipped} to "
        f"{percent(high[0], 1)}",
        alt_text="Profit against approval rate, with bounds that part as the "
        f"{percent(applicants.rejected_share)} of applicants with no outcome are accepted.",
    )
