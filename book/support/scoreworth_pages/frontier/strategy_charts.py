"""The strategy curve, and loss against profit."""

from collections.abc import Mapping

import altair as alt
import numpy as np

from scoreworth.core.curve import SLACK, ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.table import SMALLEST_GROUP
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.strategy_curve import Point, bad_acceptance, efficient_loss, losses, moves
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, Axis, Dots, Line, Mark, Part, Rule
from scoreworth.display.plot import plot
from scoreworth.wording import percent, shortened
from scoreworth_pages.frontier.charts import EFFICIENT, FLOOR

BADS = Axis("Bads accepted (% of all applicants)", ".1%")


def three_moves(curve: ProfitCurve, today: Point) -> alt.LayerChart:
    """The moves from today's policy onto a curve that is known only between its inner cut-offs."""
    volume, bads = curve.approval_rates[1:-1], bad_acceptance(curve)[1:-1]
    reached = {name: point for name, point in moves(curve, today).items() if point}
    here = today.approval_rate, today.bad_acceptance
    return plot(
        *(
            Line(
                "", [here[0], to.approval_rate], [here[1], to.bad_acceptance], theme.GREY, thin=True
            )
            for to in reached.values()
        ),
        Line("New scorecard", volume, bads),
        Dots("", volume, bads),
        Mark("O: today", *here, theme.CURRENT),
        *(Mark(name, to.approval_rate, to.bad_acceptance) for name, to in reached.items()),
        x=Axis(APPROVAL.title, APPROVAL.format, domain=(volume[-1] - 0.01, volume[0] + 0.02)),
        y=BADS,
        title="A better scorecard can be spent on more volume, on fewer bads, or on both",
        alt_text="A strategy curve passes below today's policy, O. Point A lies to the right of "
        "O, B below it, and C on the line from the origin through it.",
    )


def strategy_curves(
    curves: Mapping[str, ProfitCurve],
    today: Point | None,
    found: Mapping[str, Point | None],
    smallest: int = SMALLEST_GROUP,
) -> alt.LayerChart:
    """Each score's strategy curve on the same loans, with the moves `found` from `today`."""
    bad_rate = next(iter(curves.values())).default_rate
    parts: list[Part] = [
        Line("At random", [0, 1], [0, bad_rate], theme.NO_SCORE, dashed=True),
        Line("Perfect information", [0, 1 - bad_rate, 1], [0, 0, bad_rate], theme.PERFECT),
    ]
    for place, (name, curve) in enumerate(curves.items()):
        drawn, colour = curve.drawable(smallest=smallest), theme.SCORES[place % len(theme.SCORES)]
        volume, bads = curve.approval_rates[drawn], bad_acceptance(curve)[drawn]
        parts.append(Line(shortened(name), volume, bads, colour))
    if today is not None:
        here = today.approval_rate, today.bad_acceptance
        ends = {name: (to.approval_rate, to.bad_acceptance) for name, to in found.items() if to}
        # Points that all but coincide share one label.
        if ends and (np.abs(np.subtract([*ends.values()], here)) < (0.03, 0.04 * bad_rate)).all():
            parts.append(Mark(f"O: today, beside {', '.join(ends)}", *here, theme.CURRENT))
        else:
            parts.append(Mark("O: today", *here, theme.CURRENT))
            parts += [Mark(name, *end, theme.SCORES[1]) for name, end in ends.items()]
    return plot(
        *parts,
        x=APPROVAL,
        y=BADS,
        title="The lower a score's curve, the fewer bads it accepts for the same volume",
        alt_text="Bads accepted against the approval rate. Every curve runs from the origin to "
        f"{percent(bad_rate, 1)} when everyone is accepted.",
    )


def loss_against_profit(
    grid: Grid, min_profit: float, chosen: Policy | None, current: Policy | None
) -> alt.LayerChart:
    """Loss against profit, its efficient part, and the least loss `chosen` for a profit floor."""
    curve, drawn = grid.curve, grid.points
    best = curve.policy(curve.best())
    named = [("Most profit", best, theme.BEST), ("Today", current, theme.CURRENT)]
    if chosen is not None and chosen.index != best.index:
        named.append(("Least loss", chosen, FLOOR))
    marked = [(label, one, colour) for label, one, colour in named if one]
    every_loss = losses(curve)
    profit, loss = curve.profits[drawn], every_loss[drawn]
    kept = efficient_loss(profit, loss)
    # Where most cut-offs lose heavily, drawing them all would shrink the efficient ones to a dot.
    worst = min(-profit.max(), *(one.profit_per_applicant for _, one, _ in marked))
    is_cut = profit.max() > 0 and profit[0] < 4 * worst
    first = int(np.argmax(profit >= worst - SLACK)) - 1 if is_cut else 0
    profit, loss, kept = profit[first:], loss[first:], kept[first:]
    edge = Dots if len(drawn) <= 40 or np.count_nonzero(kept) == 1 else Line
    left, right = min(profit.min(), min_profit), max(profit.max(), min_profit)
    # The marks crowd at the turning point, and their labels need room beyond it.
    reach = (left - 0.02 * (right - left), right + 0.22 * (right - left)) if right > left else None
    # On a shortened curve they also lie along the axis, and need room below.
    depth = (-0.12 * loss.max(), 1.08 * loss.max()) if first else None
    if best.index == 0:
        title = "Profit and loss are both highest when everyone is accepted"
    elif best.index == len(curve.table):
        title = "Every cut-off adds loss and earns less than lending to no one"
    else:
        title = "Past the turning point, a looser cut-off brings more loss and less profit"
    if first:
        title += f" (shown up to {percent(curve.approval_rates[drawn[first]])} approval)"
    return plot(
        Rule("Profit floor", x=min_profit, colour=FLOOR),
        Line("This score", profit, loss),
        edge("Efficient", profit[kept], loss[kept], EFFICIENT),
        *(
            Mark(label, one.profit_per_applicant, every_loss[one.index], colour)
            for label, one, colour in marked
        ),
        x=Axis(PROFIT.title, ".2~%", domain=reach),
        y=Axis("Loss (% of the money asked for)", ".2~%", domain=depth),
        title=title,
        alt_text="Loss against profit at every cut-off. Profit is highest, at "
        f"{percent(best.profit_per_applicant, 2)}, where the loss is "
        f"{percent(every_loss[best.index], 2)}.",
    )
