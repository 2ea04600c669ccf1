"""Profit against approval rate: the parts that several chapters draw."""

from collections.abc import Sequence

import numpy as np

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.table import SMALLEST_GROUP
from scoreworth.display import theme
from scoreworth.display.parts import Band, Line, Part, Rule


def triangle_parts(curve: ProfitCurve) -> list[Part]:
    """The edges through no one, all the goods and everyone, and the area between them."""
    everyone = curve.policy(0).profit_per_applicant
    volume = np.array([0, 1 - curve.default_rate, 1])
    perfect = np.array([0, curve.perfect_profit, everyone])
    return [
        Rule("", y=0),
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
