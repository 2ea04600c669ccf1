"""Two scores in money: their profit curves, the luck of a switch, swaps and rival lenders."""

from collections.abc import Sequence

import altair as alt
import numpy as np

from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, ZERO, Axis, Band, Line, Mark, Part, Rule
from scoreworth.display.plot import plot
from scoreworth.display.profit_charts import gap_parts
from scoreworth.wording import basis_points, percent


def profit_curves(
    names: Sequence[str],
    curves: Sequence[tuple[Floats, Floats]],
    colours: Sequence[str],
    advised: Policy | None = None,
) -> alt.LayerChart:
    """Profit against the approval rate for two scores, with the advice if these are its loans."""
    parts: list[Part] = [ZERO]
    parts += [Line(n, *curve, c) for n, curve, c in zip(names, curves, colours, strict=True)]
    if advised:
        parts.append(Mark("The advice", advised.approval_rate, advised.profit_per_applicant))
    return plot(
        *parts,
        x=APPROVAL,
        y=PROFIT,
        title="What each score earns on the loans that have both",
        alt_text=f"Profit against the approval rate, for {names[0]} and for {names[1]}. The curves "
        "meet where no one is accepted, and again where everyone is.",
    )


def luck(gains: Floats, analytic: float, applicants: int) -> alt.LayerChart:
    """A histogram of simulated gains, which must not all be equal, beside the analytic one."""
    counts, edges = np.histogram((gains * 1e4).round(6), bins=min(30, len(np.unique(gains))))
    x, y = edges.repeat(2), np.pad(counts.repeat(2) / len(gains), 1)
    ahead = percent(float(np.mean(gains > 1e-12)))
    return plot(
        Band("", x, 0, y),
        Line("", x, y, thin=True),
        Rule("No gain", x=0),
        Rule("Analytic gain", x=analytic * 1e4, colour=theme.BEST),
        x=Axis("Gain from switching (bp)", ",.4~r"),
        y=Axis("Share of simulated sets", ".0%"),
        title=f"The held-out leader wins in {ahead} of simulated sets of {applicants:,} loans",
        alt_text=f"A histogram of the gain in {len(gains):,} simulated sets of applicants. Its "
        f"mean is {basis_points(float(gains.mean()))}, and it is above zero in {ahead} of them.",
    )


def swap_gains(rates: Floats, gains: Sequence[Estimate], name: str, colour: str) -> alt.LayerChart:
    """The gain from moving to the score `name` at each approval rate, with intervals."""
    signs = [gain.sign for gain in gains]
    title = f"{name} clearly leads at {signs.count(1) or 'none'} of {len(rates)} approval rates"
    if -1 in signs:
        title += f", and trails at {signs.count(-1)}"
    top = int(np.argmax([round(gain.value, 12) for gain in gains]))
    return plot(
        ZERO,
        *gap_parts("", rates, gains, colour),
        x=APPROVAL,
        y=Axis("Gain at equal approval (bp)", ",.4~r"),
        title=title,
        alt_text="The gain from the swap against the approval rate, with its band. It is "
        f"highest, at {basis_points(gains[top].value)}, when {percent(rates[top])} are accepted.",
    )


def margins(
    names: Sequence[str], asked: Floats, earned: Floats, assumed: float, colours: Sequence[str]
) -> alt.LayerChart:
    """What two lenders who compete on price earn, against the margin that both ask for."""
    lead = (earned[:, 0] - earned[:, 1]).round(12)
    if (lead > 0).all() or (lead < 0).all():
        title = f"At every margin shown, the lender with {names[int(lead[0] < 0)]} beats the other"
    elif lead.any():
        title = "Neither lender beats the other at every margin"
    else:
        title = "The two lenders earn the same at every margin"
    return plot(
        ZERO,
        Rule("Assumed", x=assumed),
        Line("Before the move", asked, earned[:, 2], theme.GREY, dashed=True, thin=True),
        *(Line(names[side], asked, earned[:, side], colours[side]) for side in (0, 1)),
        x=Axis("Margin that both lenders ask for (% of the loan)", ".1%"),
        y=PROFIT,
        title=title,
        alt_text="Each lender's profit against the margin in its prices. With no margin, that of "
        f"the lender with {names[0]} is {percent(earned[0, 0], 2)} and that of the lender with "
        f"{names[1]} is {percent(earned[0, 1], 2)}.",
    )
