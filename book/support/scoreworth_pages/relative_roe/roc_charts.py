"""ROC curves with the lines along which return, or volume, stays the same."""

from collections.abc import Mapping

import altair as alt
import numpy as np

from scoreworth.core.cutoff import best_cutoff, perfect_profit
from scoreworth.core.discrimination import hull, roc
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable, thinned
from scoreworth.cutoffs.relative_roe import iso_roe, iso_volume
from scoreworth.display import theme
from scoreworth.display.parts import BADS_REJECTED, GOODS_REJECTED, Line, Live, Mark, Part, Slider
from scoreworth.display.plot import plot
from scoreworth.wording import number, percent

_ACROSS = np.linspace(0, 1, 2)


def roc_with_contours(table: ScoreTable, economics: Economics) -> alt.LayerChart:
    """The ROC curve, its best line of equal ROE and a lower one, and a line of equal volume."""
    best, eta = best_cutoff(table, economics), economics.trade_off(table.bad_rate)
    peak = perfect_profit(table, economics)
    # The lines stand the same distance apart on the page, however steep they are.
    lower = best.relative_roe - 0.26 * float(np.hypot(1, 1 / eta))
    returns = []
    for level in (best.relative_roe, lower):
        label = f"ROE {percent(economics.roe(level * peak), 1)}"
        heights = iso_roe(_ACROSS, level, eta)
        returns.append(Line(label, _ACROSS, heights, theme.PURPLE, thin=level == lower))
    # Through a corner of the square, the line would be too short to show its slope.
    volume = best.approval_rate if 0.1 < best.approval_rate < 0.95 else 0.5
    approvals = iso_volume(_ACROSS, volume, table.bad_rate)
    goods, bads = (share[best.index] for share in roc(table))
    return plot(
        Line(f"V = {percent(volume)}", _ACROSS, approvals, theme.GREY, dashed=True, thin=True),
        *returns,
        Line("This score", *roc(thinned(table, [best.index]))),
        Mark("Best", goods, bads),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        height=420,
        title="The best cut-off is where the ROC curve reaches its highest line of ROE",
        alt_text=f"The ROC curve with parallel lines of equal ROE, of slope {number(eta)}, and "
        f"a line of equal approval rate. The best cut-off rejects {percent(goods)} of goods and "
        f"{percent(bads)} of bads.",
    )


def rolling_tangents(tables: Mapping[str, ScoreTable], eta: float) -> alt.LayerChart:
    """Two ROC curves, each with the best line of equal return that it reaches, as η moves."""
    parts: list[Part] = []
    for place, (name, table) in enumerate(tables.items()):
        colour = theme.SCORES[place]
        x, y = roc(hull(table))
        slopes = np.diff(y) / np.diff(x)
        # A corner is best while η lies between the slopes on its two sides.
        corners = {"gx": x, "by": y, "low": np.append(slopes, -1), "high": np.append(1e9, slopes)}
        ends = {key: np.repeat(column, 2) for key, column in corners.items()}
        touching = "datum.low <= eta && eta < datum.high"
        parts += [
            Line("", *roc(table), colour),
            Live(
                "line",
                ends | {"end": np.tile(_ACROSS, len(x))},
                "datum.end",
                "datum.by + eta * (datum.end - datum.gx)",
                colour,
                where=touching,
                guide=True,
                dashed=True,
            ),
            Live("point", corners, "datum.gx", "datum.by", colour, where=touching),
            # The reading stands in the empty corner, where no moving line can cross it. A line of
            # one row draws its text alone, where a dot would pass for a cut-off.
            Live(
                "line",
                corners | {"name": name},
                "0.97",
                f"{0.14 - 0.1 * place:g}",
                colour,
                where=touching,
                guide=True,
                text="datum.name + ': R = ' + format(1 - datum.gx - (1 - datum.by) / eta, '.0%')",
                prepare=({"calculate": "0", "as": "i"},),
            ),
        ]
    return plot(
        *parts,
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        sliders=[Slider("eta", "Trade-off η", eta, 0.25, 3, 0.05)],
        title="The higher dashed line earns more, and η decides whose that is",
        alt_text="Two ROC curves that cross. A slider for η tilts a line of equal return that "
        "rests on each curve.",
    )
