"""Profit against volume where some applicants have no outcome."""

import altair as alt
import numpy as np

from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, ZERO, Axis, Band, Line, Part, Region
from scoreworth.display.plot import plot
from scoreworth.rejects.profits import RejectInference
from scoreworth.wording import percent


def unseen(found: RejectInference) -> alt.LayerChart:
    """The bounds and the extrapolation, with the scores that were never booked shaded."""
    curves = {name: values.to_numpy() for name, values in found.curves.items()}
    volume, low, high = curves["approval_rate"], curves["all_bad"], curves["all_good"]
    edge = float(found._table.approval_rates[found._edge])
    # The bounds part at the first reject. Up to there the curve is known.
    known = np.abs(high - low) < 1e-12
    beyond = np.append(True, ~known[:-1])
    parts: list[Part] = [
        ZERO,
        Band("", volume, low, high),
        Line("All good", volume[beyond], high[beyond], theme.GOOD, thin=True),
        Line("All bad", volume[beyond], low[beyond], theme.BAD, thin=True),
    ]
    # A sliver cannot be seen, and would leave its label adrift.
    if edge < 0.99:
        parts.insert(0, Region("No outcomes", edge, 1))
    parts.append(Line("Observed" if volume[known].max() > 0.1 else "", volume[known], high[known]))
    shown = [high]
    if "extrapolated" in curves:
        shown.append(curves["extrapolated"])
        parts.append(
            Line("Extrapolated", volume[beyond], shown[-1][beyond], theme.PURPLE, dashed=True)
        )
    if "truth" in curves:
        shown.append(curves["truth"])
        parts.append(Line("Truth", volume[beyond], shown[-1][beyond], theme.INK))
    # The lower bound can plunge so far that it would flatten everything else.
    bottom, top = float(np.min(shown)), float(np.max(shown))
    spare = (top - bottom) or 0.01
    domain = (max(bottom - 0.5 * spare, low.min() - 0.05 * spare), top + 0.2 * spare)
    given = "With those outcomes hidden" if "truth" in curves else "For all that is known"
    clipped = " (off the chart)" if low[0] < domain[0] else ""
    profit = PROFIT.title if "truth" in curves else "Profit, as a share of the money booked"
    return plot(
        *parts,
        x=APPROVAL,
        y=Axis(profit, PROFIT.format, domain=domain),
        title=f"{given}, accepting every applicant could earn from {percent(low[0], 1)}{clipped} "
        f"to {percent(high[0], 1)}",
        alt_text="Profit against approval rate, with bounds that part as the "
        f"{percent(found.rejected_share)} of applicants with no outcome are accepted.",
    )
