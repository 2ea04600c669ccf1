"""How a score ranks: its distributions among goods and bads, and the ROC and CAP curves."""

from collections.abc import Mapping
from itertools import cycle

import altair as alt
import numpy as np

from scoreworth.core.discrimination import auc, cap, hull, ks, ks_index, roc
from scoreworth.core.gains import histogram
from scoreworth.core.table import SMALLEST_GROUP, ScoreTable, drawable
from scoreworth.display import theme
from scoreworth.display.parts import (
    BADS_REJECTED,
    GOODS_REJECTED,
    Axis,
    Band,
    Dots,
    Line,
    Mark,
    Part,
    score_axis,
)
from scoreworth.display.plot import plot
from scoreworth.wording import number, percent, series, shortened

DIAGONAL = Line("At random", [0, 1], [0, 1], theme.NO_SCORE, dashed=True)

_HEIGHT = 400


def distributions(
    table: ScoreTable, name: str, *, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The scores of the goods and of the bads, each as shares of its own total."""
    centres, goods, bads = histogram(table, smallest=smallest)
    parts: list[Part] = []
    for label, shares, colour in (("Goods", goods, theme.GOOD), ("Bads", bads, theme.BAD)):
        parts += [
            Band("", centres, 0, shares, colour),
            Line(label, centres, shares, colour, dashed=label == "Bads"),
        ]
    shared = percent(float(np.minimum(goods, bads).sum()))
    return plot(
        *parts,
        x=score_axis(table, name),
        y=Axis("Share of all goods, or of all bads", ".0%"),
        title=f"The scores of goods and of bads have {shared} of their area in common",
        alt_text=f"The distributions of {name} among goods and among bads overlap by {shared}.",
    )


def graded_roc(table: ScoreTable) -> alt.LayerChart:
    """The ROC curve of a few grades, with each corner named."""
    x, y = roc(table)
    names = table.labels or [f"grade {score:g}" for score in table.scores]
    return plot(
        Band("", x, 0, y),
        DIAGONAL,
        Line("", x, y),
        *(Mark(f"Reject {series(names[:i])}", x[i], y[i]) for i in range(1, len(table))),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        title=f"Each cut-off is a point on the ROC curve, which has an area of {auc(table):.3f}",
        alt_text=f"The ROC curve of {len(table)} grades, in straight pieces above the diagonal.",
    )


def roc_with_hull(table: ScoreTable, *, smallest: int = SMALLEST_GROUP) -> alt.LayerChart:
    """A score's ROC curve, its convex hull and the gap that KS measures."""
    drawn = drawable(table, smallest=smallest)
    x, y = (float(shares[ks_index(drawn)]) for shares in roc(drawn))
    corners = roc(hull(drawn))
    return plot(
        DIAGONAL,
        Line("This score", *roc(drawn)),
        Line("Convex hull", *corners, theme.INK, thin=True, dashed=True),
        Dots("", *corners, theme.INK),
        Line(f"KS {number(ks(table), '.3f')}", [x, x], [x, y], theme.PURPLE),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        title=f"The gap is widest near rejecting {percent(y)} of bads and {percent(x)} of goods",
        alt_text=f"The ROC curve, with an area of {auc(table):.3f} below it, and its convex hull.",
        height=_HEIGHT,
    )


def cap_curve(table: ScoreTable, *, smallest: int = SMALLEST_GROUP) -> alt.LayerChart:
    """Bads rejected against loans rejected, between chance and perfect information."""
    drawn = cap(drawable(table, smallest=smallest))
    caught = float(np.interp(0.2, *drawn))
    return plot(
        DIAGONAL,
        Line("Perfect information", [0, table.bad_rate, 1], [0, 1, 1], theme.PERFECT),
        Line("This score", *drawn),
        Mark(percent(caught), 0.2, caught),
        x=Axis("Share of all loans rejected", ".0%", domain=(0, 1)),
        y=BADS_REJECTED,
        title=f"The riskiest fifth of the loans holds {percent(caught)} of the bads",
        alt_text=f"The CAP curve. Rejecting 20% of the loans rejects {percent(caught)} of bads.",
    )


def rival_rocs(
    tables: Mapping[str, ScoreTable], *, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The ROC curves of several scores on the same loans."""
    areas = {name: auc(table) for name, table in tables.items()}
    lines = (
        Line(shortened(name), *roc(drawable(table, smallest=smallest)), colour)
        for (name, table), colour in zip(tables.items(), cycle(theme.SCORES))
    )
    return plot(
        DIAGONAL,
        *lines,
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        title=f"On the same loans, the scores' AUCs run from {min(areas.values()):.3f} to "
        f"{max(areas.values()):.3f}",
        alt_text="ROC curves, with these areas: "
        f"{series(f'{name} {area:.3f}' for name, area in areas.items())}.",
        height=_HEIGHT,
    )
