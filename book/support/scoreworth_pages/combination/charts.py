"""Two scores together: sufficiency, the joint hull, four policies, and the price of a score."""

from collections.abc import Sequence

import altair as alt
import numpy as np

from scoreworth.core.discrimination import auc, roc
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import SMALLEST_GROUP, Floats, ScoreTable, drawable
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, BADS_REJECTED, GOODS_REJECTED, ZERO, Axis, Line, Rule
from scoreworth.display.plot import plot
from scoreworth.display.profit_charts import gap_parts
from scoreworth.rivals.buying import Purchase
from scoreworth.rivals.joint_hull import joint_hull
from scoreworth.wording import basis_points, series, shortened

COMBINED = theme.GREEN


def integrals(
    grid: Floats,
    curves: Sequence[tuple[str, Sequence[Estimate], str]],
    against: str,
    break_even: float,
    title: str,
) -> alt.LayerChart:
    """De Groot–Eriksson integrals less that of `against`, as labels, estimates and colours."""
    peaks = (
        f"{name} peaks at {basis_points(max(g.value for g in gaps))}" for name, gaps, _ in curves
    )
    rules = [ZERO, Rule("These terms", x=break_even)] if grid[0] < break_even < grid[-1] else [ZERO]
    return plot(
        *rules,
        *(part for name, gaps, colour in curves for part in gap_parts(name, grid, gaps, colour)),
        x=Axis("Good rate needed to break even, v*", ".0%" if np.ptp(grid) > 0.1 else ".1%"),
        y=Axis(f"Lead over {shortened(against)}, D (bp)", ",.4~r"),
        title=title,
        alt_text=f"Differences between integrals, with 95% bands: {series(peaks)}.",
    )


def roc_curves(
    names: Sequence[str],
    tables: Sequence[ScoreTable],
    combined: ScoreTable,
    smallest: int = SMALLEST_GROUP,
) -> alt.LayerChart:
    """Each score's ROC curve, the hull over them all, and the combined score's curve."""
    *tables, combined = (drawable(table, smallest=smallest) for table in (*tables, combined))
    goods, bads = np.array([corner[:2] for corner in joint_hull(tables)]).T
    higher = auc(combined) - np.trapezoid(bads, goods) > 0
    return plot(
        *(
            Line(name, *roc(table), theme.SCORES[place % 4], thin=True)
            for place, (name, table) in enumerate(zip(names, tables, strict=True))
        ),
        Line("Joint hull", goods, bads, theme.GREY, dashed=True),
        Line("Combined", *roc(combined), COMBINED),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        height=420,
        title=f"On average the combined curve lies {'above' if higher else 'no higher than'} the "
        "hull over the single scores",
        alt_text=f"The ROC curves of {series(names)}, their joint convex hull, and the held-out "
        "curve of their logistic combination.",
    )


def policies(
    rates: Floats, gains: Floats, names: Sequence[str], colours: Sequence[str]
) -> alt.LayerChart:
    """What three policies earn over the first score alone. `gains` has a column for all four."""
    wins = int((gains[:, 3] > gains[:, :3].max(axis=1) + 1e-12).sum())
    return plot(
        Line(names[0], rates, 1e4 * gains[:, 0], colours[0], thin=True),
        Line(names[1], rates, 1e4 * gains[:, 1], colours[1], thin=True),
        Line("Two cut-offs", rates, 1e4 * gains[:, 2], theme.GREY, dashed=True),
        Line("Combined", rates, 1e4 * gains[:, 3], COMBINED),
        x=APPROVAL,
        y=Axis(f"Profit over {shortened(names[0])} (bp)", ",.4~r"),
        title=f"The combined score earns most at {wins or 'none'} of {len(rates)} approval rates",
        alt_text=f"Held-out profit of four policies, less that of {names[0]}, against the "
        f"approval rate. The combined score gains at most {basis_points(gains[:, 3].max())}.",
    )


def fees(purchases: Sequence[Purchase], worth: float, fee: float) -> alt.LayerChart:
    """The net gain from buying a score for the best band and for everyone, as its fee rises."""
    asked = np.array([purchase.fee for purchase in purchases])
    gains = [purchase.gain for purchase in purchases]
    # Buying for everyone soon loses so much that the rest would be squashed flat.
    shown = np.array([0, min(asked[-1], 2 * abs(worth) or asked[1])])
    return plot(
        ZERO,
        Rule("This fee", x=1e4 * fee),
        *gap_parts("For the best band", 1e4 * asked, gains, COMBINED),
        Line("For everyone", 1e4 * shown, 1e4 * (worth - shown), theme.GREY, dashed=True),
        x=Axis("Fee for each score bought (bp of the loan)", ",.4~r"),
        y=Axis("Gain after fees (bp of all the money)", ",.4~r"),
        title=f"Bought for everyone, the score breaks even at a fee of about {basis_points(worth)}"
        if worth > 1e-12
        else "Buying the score for everyone does not pay, even with no fee",
        alt_text="The held-out gain after fees against the fee. For the best band it goes from "
        f"{basis_points(gains[0].value)} at a fee of {basis_points(asked[0])} to "
        f"{basis_points(gains[-1].value)} at {basis_points(asked[-1])}.",
    )
