"""Charts of profit, and parts of them, that several chapters draw."""

from collections.abc import Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import SMALLEST_GROUP
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, ZERO, Band, Line, Mark, Part
from scoreworth.display.plot import plot
from scoreworth.wording import percent


def triangle_parts(curve: ProfitCurve) -> list[Part]:
    """The edges through no one, all the goods and everyone, and the area between them."""
    everyone = curve.policy(0).profit_per_applicant
    volume = np.array([0, 1 - curve.default_rate, 1])
    perfect = np.array([0, curve.perfect_profit, everyone])
    return [
        ZERO,
        Band("", volume, volume * everyone, perfect, theme.GREY),
        Line("Perfect information", volume, perfect, theme.PERFECT),
        Line("At random", [0, 1], [0, everyone], theme.NO_SCORE, dashed=True),
    ]


def profit_line(
    curve: ProfitCurve,
    label: str,
    colour: str = theme.SCORE,
    *,
    keep: Sequence[int] = (),
    smallest: int = SMALLEST_GROUP,
) -> Line:
    """A score's curve, with `smallest` loans or more between its points. Its best one is exact."""
    drawn = curve.drawable([*keep, curve.best()], smallest=smallest)
    return Line(label, curve.approval_rates[drawn], curve.profits[drawn], colour)


def score_in_triangle(
    curve: ProfitCurve, advised: int | None = None, *, smallest: int = SMALLEST_GROUP
) -> alt.LayerChart:
    """The score's profit at every cut-off, between random selection and perfect information."""
    best = curve.policy(curve.best())
    marked = best if advised is None else curve.policy(advised)
    blind, peak = max(curve.policy(0).profit_per_applicant, 0), curve.perfect_profit
    title = "Even the goods earn nothing"
    if peak > 0:
        title = (
            f"The best cut-off reaches {percent(best.relative_roe)} of the peak's height, against "
            f"{percent(blind / peak)} with no score"
        )
    label = "Best cut-off" if marked.index == best.index else "The advice"
    return plot(
        *triangle_parts(curve),
        profit_line(curve, "This score", keep=[marked.index], smallest=smallest),
        Mark(label, marked.approval_rate, marked.profit_per_applicant),
        x=APPROVAL,
        y=PROFIT,
        title=title,
        alt_text="Profit against approval rate for the score, inside the triangle. It is highest "
        f"at an approval rate of {percent(best.approval_rate)}.",
    )


def gap_parts(label: str, x: ArrayLike, gaps: Sequence[Estimate], colour: str) -> list[Part]:
    """A curve of estimates in basis points, inside its band."""
    value, low, high = 1e4 * np.array([(gap.value, gap.low, gap.high) for gap in gaps]).T
    return [Band("", x, low, high, colour), Line(label, x, value, colour)]
