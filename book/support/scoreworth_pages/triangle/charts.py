"""The decision tree, and profit against volume inside the perfect-information triangle."""

import altair as alt
import numpy as np

from scoreworth.core.cutoff import (
    best_cutoff,
    no_score_profit,
    perfect_profit,
    perfect_profit_at,
    profits,
)
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable, thinned
from scoreworth.display import theme
from scoreworth.display.parts import (
    APPROVAL,
    PROFIT,
    Axis,
    Band,
    Line,
    Live,
    Mark,
    Part,
    Rule,
    Slider,
)
from scoreworth.display.plot import finished, plot, rows
from scoreworth.wording import number, percent


def decision_tree(economics: Economics) -> alt.LayerChart:
    """The three branches of a lending decision, with their payoffs."""
    gain, loss = number(economics.gain, "+.1%"), number(-economics.loss, "+.1%")
    branches = [
        ("Reject", (0, 6), (2, 9), "0", theme.GREY),
        ("Accept", (0, 6), (2, 3), "", theme.INK),
        ("Good", (4.5, 3), (5.6, 5.5), gain, theme.GOOD),
        ("Bad", (4.5, 3), (5.6, 0.5), loss, theme.BAD),
    ]
    axes = {
        name: {"field": name, "type": "quantitative", "axis": None, "scale": {"domain": [-0.3, 10]}}
        for name in "xy"
    }

    def layer(mark: dict[str, object], **columns: object) -> dict[str, object]:
        text = {"text": {"field": "text", "type": "nominal"}} if "text" in columns else {}
        return {"data": rows(columns), "mark": mark, "encoding": axes | text}

    layers = []
    for name, start, bend, payoff, colour in branches:
        end, paint = 8.2 if payoff else 4.5, {"color": colour}
        path = {"x": [start[0], bend[0], end], "y": [start[1], bend[1], bend[1]]}
        words = paint | {"type": "text", "align": "left", "fontSize": 14, "fontWeight": 600}
        layers.append(layer(paint | {"type": "line", "strokeWidth": 2}, **path))
        layers.append(layer(words | {"dx": 6, "dy": -11}, x=bend[0], y=bend[1], text=name))
        layers.append(layer(words | {"dx": 6}, x=end, y=bend[1], text=payoff))
    node = {"size": 260, "color": theme.INK, "opacity": 1}
    layers += [
        layer(node | {"type": "square"}, x=0, y=6),
        layer(node | {"type": "circle"}, x=4.5, y=3),
    ]
    return finished(
        layers,
        title="The lender chooses at the square, and chance chooses at the circle",
        alt_text=f"A decision tree. Rejecting pays 0. Accepting pays {gain} of the loan if it is "
        f"good and {loss} if it is bad.",
        height=210,
    )


def triangle_parts(bad_rate: float, economics: Economics) -> list[Part]:
    """The perfect-information edges, the line of random selection and the area between."""
    volume = np.array([0, 1 - bad_rate, 1])
    perfect = perfect_profit_at(volume, bad_rate, economics)
    return [
        Rule("", y=0),
        Band("", volume, volume * perfect[-1], perfect, theme.GREY),
        Line("Perfect information", volume, perfect, theme.PERFECT),
        Line("At random", [0, 1], [0, perfect[-1]], theme.NO_SCORE, dashed=True),
    ]


def two_triangles(bad_rate: float, mild: Economics, harsh: Economics) -> alt.LayerChart:
    """One population under economics at which accepting everyone pays, and at which it loses."""
    volume = np.array([0, 1 - bad_rate, 1])
    upper, lower = (perfect_profit_at(volume, bad_rate, terms) for terms in (mild, harsh))
    return plot(
        Rule("", y=0),
        Line("Perfect information", volume, lower, theme.PERFECT),
        Line("", volume[1:], upper[1:], theme.PERFECT, dashed=True),
        Line(
            f"At random, η = {mild.trade_off(bad_rate):.2f}",
            [0, 1],
            [0, upper[-1]],
            theme.NO_SCORE,
            dashed=True,
        ),
        Line(
            f"At random, η = {harsh.trade_off(bad_rate):.2f}",
            [0, 1],
            [0, lower[-1]],
            theme.NO_SCORE,
        ),
        Mark("Every good, no bad", volume[1], upper[1], theme.PERFECT),
        x=APPROVAL,
        y=PROFIT,
        title="A larger loss leaves the peak where it is, and drags the far corner below zero",
        alt_text="Two triangles of profit against approval rate share a peak. Accepting everyone "
        f"earns {percent(upper[-1], 1)} in one and {percent(lower[-1], 1)} in the other.",
    )


def score_in_triangle(table: ScoreTable, economics: Economics) -> alt.LayerChart:
    """The score's profit at every cut-off, between random selection and perfect information."""
    best = best_cutoff(table, economics)
    drawn = thinned(table, [best.index])
    blind = no_score_profit(table, economics) / perfect_profit(table, economics)
    return plot(
        *triangle_parts(table.bad_rate, economics),
        Line("This score", drawn.approval_rates, profits(drawn, economics)),
        Mark("Best cut-off", best.approval_rate, best.profit_per_applicant),
        x=APPROVAL,
        y=PROFIT,
        title=f"The score reaches {percent(best.relative_roe)} of the peak's height, against "
        f"{percent(blind)} with no score",
        alt_text="Profit against approval rate for the score, inside the triangle. It is highest "
        f"at an approval rate of {percent(best.approval_rate)}.",
    )


def moving_triangle(
    table: ScoreTable, economics: Economics, funding_rate: float | None
) -> alt.LayerChart:
    """The same picture with sliders: loan rate and LGD or, with no funding rate, gain and loss."""
    gain, loss, funding = 100 * economics.gain, 100 * economics.loss, 100 * (funding_rate or 0)
    names = ("Gain (%)", "Loss (%)") if funding_rate is None else ("Loan rate (%)", "LGD (%)")
    step = 0.5 if gain > 4 else 0.1
    rate, lgd = round(gain + funding, 6), round(loss - funding, 6)
    # The lowest setting is a whole number of steps below the present one.
    low = rate - step * (int(gain / step) - 1)
    sliders = [
        Slider("rate", names[0], rate, low, rate + max(0.6 * gain, step), step),
        Slider("lgd", names[1], lgd, lgd % 1, max(100, lgd), 1),
    ]
    volume = "datum.goods + datum.bads"
    profit = f"((rate - {funding:g}) * datum.goods - (lgd + {funding:g}) * datum.bads) / 100"
    good, bad = 1 - table.bad_rate, table.bad_rate
    drawn = thinned(table, [best_cutoff(table, economics).index])
    curve = {"goods": good * drawn.goods_accepted, "bads": bad * drawn.bads_accepted}
    peak = perfect_profit(table, economics)
    corner = peak - economics.loss * bad
    floor = min(corner, 0) - 0.5 * peak
    return plot(
        Rule("", y=0),
        Live(
            "line",
            {"goods": [0, good, good], "bads": [0, 0, bad]},
            volume,
            profit,
            theme.PERFECT,
            text="'Perfect information'",
            text_row=1,
        ),
        Live(
            "line",
            {"goods": [0, 0.6 * good, good], "bads": [0, 0.6 * bad, bad]},
            volume,
            profit,
            theme.NO_SCORE,
            dashed=True,
            text="'At random'",
            text_row=1,
            # Below a line that barely rises, the words would seem to name the rule at zero.
            text_side="above" if 0 <= corner < 0.3 * peak else "below",
        ),
        Live("line", curve, volume, profit),
        Live(
            "point",
            curve,
            volume,
            profit,
            theme.BEST,
            text="'Best: approve ' + format(datum.x, '.0%')",
        ),
        x=APPROVAL,
        y=Axis(PROFIT.title, PROFIT.format, domain=(floor, 1.8 * peak)),
        sliders=sliders,
        title="The ranking stays the same, yet the best cut-off moves with the economics",
        alt_text=f"The triangle and the score's curve, with sliders for {names[0]} and {names[1]}.",
    )
