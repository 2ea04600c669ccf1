"""The decision tree, and profit against volume inside the perfect-information triangle."""

import altair as alt
import numpy as np

from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import perfect_profit_at
from scoreworth.core.economics import Economics
from scoreworth.core.table import SMALLEST_GROUP, tail_sums
from scoreworth.display import theme
from scoreworth.display.parts import APPROVAL, PROFIT, ZERO, Axis, Line, Live, Mark, Slider
from scoreworth.display.plot import finished, plot, rows
from scoreworth.wording import number, percent

_SCALES = (50, 150)


def decision_tree(good: float, bad: float) -> alt.LayerChart:
    """The three branches of a lending decision, with what a good earns and a bad costs."""
    gain, loss = number(good, "+.1%"), number(-bad, "+.1%")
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


def two_triangles(bad_rate: float, mild: Economics, harsh: Economics) -> alt.LayerChart:
    """One population under economics at which accepting everyone pays, and at which it loses."""
    volume = np.array([0, 1 - bad_rate, 1])
    upper, lower = (perfect_profit_at(volume, bad_rate, terms) for terms in (mild, harsh))
    pays, loses = (f"At random, η = {terms.trade_off(bad_rate):.2f}" for terms in (mild, harsh))
    return plot(
        ZERO,
        Line("Perfect information", volume, lower, theme.PERFECT),
        Line("", volume[1:], upper[1:], theme.PERFECT, dashed=True),
        Line(pays, [0, 1], [0, upper[-1]], theme.NO_SCORE, dashed=True),
        Line(loses, [0, 1], [0, lower[-1]], theme.NO_SCORE),
        Mark("Every good, no bad", volume[1], upper[1], theme.PERFECT),
        x=APPROVAL,
        y=PROFIT,
        title="A larger loss leaves the peak where it is, and drags the far corner below zero",
        alt_text="Two triangles of profit against approval rate share a peak. Accepting everyone "
        f"earns {percent(upper[-1], 1)} in one and {percent(lower[-1], 1)} in the other.",
    )


def moving_triangle(curve: ProfitCurve, *, smallest: int = SMALLEST_GROUP) -> alt.LayerChart:
    """The same picture, with sliders that scale what the goods earn and what the bads cost."""
    sliders = [
        Slider("earn", "What the goods earn (% of today)", 100, *_SCALES, 5),
        Slider("cost", "What the bads cost (% of today)", 100, *_SCALES, 5),
    ]
    drawn = curve.drawable([curve.best()], smallest=smallest)
    bads = tail_sums(curve.sums.earned_by_bads)[drawn]
    goods, volume = curve.profits[drawn] - bads, curve.approval_rates[drawn]
    points = {"volume": volume, "goods": goods, "bads": bads}
    corners = {
        "volume": [0, 1 - curve.default_rate, 1],
        "goods": [0, goods[0], goods[0]],
        "bads": [0, 0, bads[0]],
    }
    at_random = {name: np.array([0, 0.6, 1]) * ends[-1] for name, ends in corners.items()}
    x, y = "datum.volume", "(earn * datum.goods + cost * datum.bads) / 100"
    reach = [(a * goods + b * bads * c) / 100 for a in _SCALES for b in _SCALES for c in (0, 1)]
    low, high = float(np.min(reach)), float(np.max(reach))
    return plot(
        ZERO,
        Live("line", corners, x, y, theme.PERFECT, text="'Perfect information'", text_row=1),
        Live(
            "line",
            at_random,
            x,
            y,
            theme.NO_SCORE,
            dashed=True,
            text="'At random'",
            text_row=1,
            text_side="below",
        ),
        Live("line", points, x, y),
        Live("point", points, x, y, theme.BEST, text="'Best: approve ' + format(datum.x, '.0%')"),
        x=APPROVAL,
        y=Axis(PROFIT.title, PROFIT.format, domain=(low, high + 0.1 * (high - low))),
        sliders=sliders,
        title="The ranking stays the same, yet the best cut-off moves with the economics",
        alt_text="The triangle and the score's curve, with sliders for what the goods earn and "
        "what the bads cost.",
    )
