"""The paper's chart: profit against approval. Places are in per cent of the plot, from top left.

So the SVG stretches to any size while its text keeps its own. what-if.js redraws it likewise.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from scoreworth.core.curve import SLACK
from scoreworth.cutoffs.decision import Decision
from scoreworth.display.money import Money
from scoreworth.display.richer import policy_name
from scoreworth.paper.sums import Sums
from scoreworth.paper.tables import worth
from scoreworth.wording import shortened


@dataclass(frozen=True)
class Mark:
    kind: str
    label: str
    x: float
    y: float

    @property
    def anchor(self) -> str:
        if self.x < 25:
            return "start"
        return "end" if self.x > 75 else "middle"


@dataclass(frozen=True)
class Chart:
    """`curve` is the path of every cut-off, and `allowed` that of those within the limits.

    Of the `marks`, the `upper` has its label above it.
    """

    upper: Mark
    ticks: list[Mark]
    marks: list[Mark]
    curve: str
    allowed: str


def profit_chart(decision: Decision, sums: Sums) -> Chart:
    advice, money, totals = decision.advice, Money(decision.portfolio), sums.totals
    scale = money.base or 1.0
    # Today's rule may be more than a cut-off, and then lies off the curve.
    today = [decision.current.profit_per_applicant] if decision.current else []
    profits = np.append(totals.profit, today)
    ticks = round_ticks(scale * profits.min(), scale * profits.max())
    low, high = ticks[0] / scale, ticks[-1] / scale

    def height(profit: float) -> float:
        return round(100 * (high - profit) / (high - low), 2)

    points = [
        f"{100 * share:.2f},{height(profit):.2f}"
        for share, profit in zip(totals.approved, totals.profit, strict=True)
    ]
    within = np.ones(len(points), bool)
    for room in advice.limits.room(totals).values():
        within &= room >= -SLACK
    marks = [
        Mark(
            kind,
            f"{name}: {shortened(policy_name(decision.portfolio, policy))}",
            round(100 * policy.approval_rate, 2),
            height(policy.profit_per_applicant),
        )
        for kind, name, policy in (
            ("other", "Today", decision.current),
            ("best", "One cut-off" if decision.richer else "Advice", advice.policy),
        )
        if policy is not None
    ]
    return Chart(
        upper=min(reversed(marks), key=lambda mark: mark.y),
        ticks=[
            Mark("grid" if tick else "zero", _label(money, tick / scale), 0, height(tick / scale))
            for tick in ticks
        ],
        marks=marks,
        curve=_path(points, [True] * len(points)),
        allowed=_path(points, within.tolist()),
    )


def round_ticks(low: float, high: float) -> list[float]:
    """A few round numbers that span a range.

    Examples
    --------
    >>> round_ticks(-3, 21.6)
    [-10.0, 0.0, 10.0, 20.0, 30.0]
    """
    rough = (high - low) / 4 or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    first = math.floor(low / step)
    return [step * i for i in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _label(money: Money, share: float) -> str:
    return re.sub(r"\.0+(?!\d)", "", worth(money, share))


def _path(points: list[str], drawn: list[bool]) -> str:
    joined = [False, *drawn]
    return "".join(
        ("L" if joined[i] else "M") + point for i, point in enumerate(points) if drawn[i]
    )
