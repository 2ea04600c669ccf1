"""The four outcomes on the ROC curve, its tangent, and what other cut-offs cost."""

from collections.abc import Mapping
from dataclasses import replace

import altair as alt
import numpy as np

from scoreworth.core.cutoff import Policy, best_cutoff, policy, profits
from scoreworth.core.discrimination import roc
from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable, thinned
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.misclassification import Payoffs, strategy_costs
from scoreworth.display import theme
from scoreworth.display.parts import (
    APPROVAL,
    BADS_REJECTED,
    GOODS_REJECTED,
    PROFIT,
    ZERO,
    Axis,
    Line,
    Live,
    Mark,
    Part,
    Slider,
)
from scoreworth.display.plot import plot
from scoreworth.wording import number, percent, span


def outcomes_on_roc(table: ScoreTable, index: int) -> alt.LayerChart:
    """The four outcomes of one policy, as distances from its point to the edges of the square."""
    x, y = (float(shares[index]) for shares in roc(table))
    return plot(
        Line("", *roc(thinned(table, [index]))),
        Line(f"FP {percent(x)}", [0, x], [y, y], theme.GOOD, dashed=True),
        Line(f"TN {percent(1 - x)}", [x, 1], [y, y], theme.GOOD),
        Line(f"TP {percent(y)}", [x, x], [0, y], theme.BAD),
        Line(f"FN {percent(1 - y)}", [x, x], [y, 1], theme.BAD, dashed=True),
        Mark("", x, y),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        title="One point on the ROC curve holds all four outcomes; the mistakes are dashed",
        alt_text=f"A simulated ROC curve, marked where {percent(x)} of goods and {percent(y)} of "
        "bads are rejected. The distances to the four edges are the four outcomes.",
    )


def moving_tangent(table: ScoreTable, economics: Economics) -> alt.LayerChart:
    """A concave ROC curve and its tangent, with sliders for the bad rate, gain and loss."""
    x, y = roc(thinned(table, bands=200))
    # A corner is best for any slope between those of the stretches on its two sides.
    slopes = np.concatenate(([1e9], np.diff(y) / np.diff(x), [0]))
    corners = {"fp": x, "tp": y, "before": slopes[:-1], "after": slopes[1:]}
    ends = {name: values.repeat(2) for name, values in corners.items()}
    ends["side"] = np.tile([-1, 1], len(x))
    slope = "((100 - bad) * gain / (bad * loss))"
    touches = f"datum.after < {slope} && {slope} <= datum.before"
    gain, loss = round(100 * economics.gain, 2), round(100 * economics.loss, 2)
    return plot(
        Line("", x, y),
        Live(
            "line",
            ends,
            "datum.fp + datum.side",
            f"datum.tp + datum.side * {slope}",
            theme.BEST,
            dashed=True,
            guide=True,
            where=touches,
        ),
        Live(
            "point",
            corners,
            "datum.fp",
            "datum.tp",
            theme.BEST,
            where=touches,
            text=f"'Slope ' + format({slope}, '.2f')",
            text_side="below",
        ),
        x=GOODS_REJECTED,
        y=BADS_REJECTED,
        sliders=[
            Slider("bad", "Bad rate (%)", round(100 * table.bad_rate, 2), 0.5, 10, 0.25),
            Slider("gain", "Gain (%)", gain, 0.5, 5, 0.25),
            Slider("loss", "Loss (%)", loss, round(10 + loss % 1, 2), 100, 1),
        ],
        title="The flatter the line of equal cost, the more goods it pays to turn away",
        alt_text="A simulated ROC curve and its tangent, with sliders for bad rate, gain and loss.",
    )


def strong_and_weak(strong: ScoreTable, weak: ScoreTable, payoffs: Payoffs) -> alt.LayerChart:
    """The cost of every cut-off for two models, of which the first has the higher ROC curve."""
    lines: list[Part] = []
    marks: list[Part] = []
    for name, table, colour in zip(("Strong", "Weak"), (strong, weak), theme.SCORES, strict=False):
        best = best_cutoff(table, payoffs.economics)
        drawn = thinned(table, [best.index])
        x, costs, place = roc(drawn)[0], strategy_costs(drawn, payoffs), drawn.index(best.cutoff)
        lines.append(Line(f"{name} model", x, 1e4 * costs, colour))
        marks.append(Mark("", x[place], 1e4 * costs[place], colour))
    return plot(
        ZERO,
        *lines,
        *marks,
        x=GOODS_REJECTED,
        y=Axis("Cost per applicant (bp; a profit is negative)", ",.0f"),
        title="Between accepting all and rejecting all, the strong model always costs less",
        alt_text="Cost against the share of goods rejected, for two simulated models. The curves "
        "meet at both ends, and the strong model's lies lower in between.",
    )


def at_the_floor(table: ScoreTable, floor: Economics, index: int) -> alt.LayerChart:
    """Profit against volume when the gain is the revenue floor of policy `index`."""
    chosen, best = policy(table, floor, index), best_cutoff(table, floor)
    drawn = thinned(table, [index, best.index])
    return plot(
        ZERO,
        Line("", drawn.approval_rates, profits(drawn, floor)),
        Mark("Best at this price", best.approval_rate, best.profit_per_applicant),
        Mark("Chosen cut-off", chosen.approval_rate, chosen.profit_per_applicant, theme.CURRENT),
        x=APPROVAL,
        y=Axis(PROFIT.title, ".2%"),
        title="At the revenue floor the chosen cut-off earns nothing, and a tighter one earns more",
        alt_text=f"Profit peaks at an approval rate of {percent(best.approval_rate)}, and is back "
        f"at zero at the chosen {percent(chosen.approval_rate)}.",
    )


def tangent(
    table: ScoreTable, economics: Economics, rivals: Mapping[str, Policy]
) -> alt.LayerChart:
    """The ROC curve, the line of equal cost through its best point, and rival cut-offs."""
    best, slope = best_cutoff(table, economics), economics.trade_off(table.bad_rate)
    xs, ys = roc(table)
    x, y = xs[best.index], ys[best.index]
    across = np.clip([x - y / slope, x + (1 - y) / slope], 0, 1)
    marks = _marks({"Best": best, **rivals}, xs, ys)
    return plot(
        Line("This score", *roc(thinned(table, list(marks)))),
        Line(f"Slope {number(slope)}", across, y + slope * (across - x), theme.GREY, dashed=True),
        *marks.values(),
        x=GOODS_REJECTED,
        # Rules that accept everyone sit at the origin, and their label needs room below it.
        y=replace(BADS_REJECTED, domain=(-0.09, 1.08)),
        title=f"The best policy turns away {percent(x)} of the goods and {percent(y)} of the bads",
        alt_text=f"The score's ROC curve, touched at the best policy by a line of slope "
        f"{number(slope)}. The choices of other rules are marked on it.",
    )


def rules_on_curve(grid: Grid, advised: Policy, rivals: Mapping[str, Policy]) -> alt.LayerChart:
    """The profit curve, with the advised cut-off and those that other rules choose."""
    volume, profit = grid.curve.approval_rates, grid.curve.profits
    marks = _marks({"Advised": advised, **rivals}, volume, profit)
    earned = [policy.profit_per_applicant for policy in (advised, *rivals.values())]
    ends = span((min(earned), max(earned)), 2)
    return plot(
        ZERO,
        Line("", volume[grid.points], profit[grid.points]),
        *marks.values(),
        x=APPROVAL,
        y=PROFIT,
        title=f"On the same score, the choice of rule moves the profit from {ends}"
        if len(marks) > 1
        else "Every rule chooses the advised cut-off",
        alt_text=f"Profit against approval rate, with each rule's choice marked. They earn {ends}.",
    )


def _marks(policies: Mapping[str, Policy], x: Floats, y: Floats) -> dict[int, Mark]:
    """A mark for each cut-off, named for all the policies that have it. The first stands out."""
    first, marks = next(iter(policies.values())).index, {}
    # The loosest policy lies at an edge with least room, so its label is placed first.
    for index in sorted({one.index for one in policies.values()}, key=lambda i: (i == first, i)):
        label = ", ".join(name for name, one in policies.items() if one.index == index)
        marks[index] = Mark(
            label, x[index], y[index], theme.BEST if index == first else theme.PURPLE
        )
    return marks
