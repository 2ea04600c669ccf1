"""Profit against volume: the efficient frontier, a floor that moves, and the price of volume."""

from collections.abc import Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import Ints, ScoreTable
from scoreworth.core.weights import ratio
from scoreworth.cutoffs.frontier import VolumeFloor, efficient_volume, hull_corners, volume_floors
from scoreworth.cutoffs.grid import Grid
from scoreworth.display import theme
from scoreworth.display.parts import (
    APPROVAL,
    PROFIT,
    ZERO,
    Axis,
    Dots,
    Line,
    Live,
    Mark,
    Part,
    Region,
    Rule,
    Slider,
)
from scoreworth.display.plot import plot
from scoreworth.display.profit_charts import triangle_parts
from scoreworth.wording import basis_points, percent

EFFICIENT = theme.PURPLE
FLOOR = theme.VERMILION


def tied_floor(curve: ProfitCurve, floor: VolumeFloor) -> alt.LayerChart:
    """A few grades around a floor: the whole-score answer, and the hull above a dent."""
    corners, chosen = hull_corners(curve, curve.sums.loans)[:-1], floor.policy
    volume, profit = curve.approval_rates[:-1], curve.profits[:-1]
    return plot(
        Rule("Floor", x=floor.min_volume, colour=FLOOR),
        Line("", volume, profit),
        Dots("Cut-offs", volume, profit),
        Line("Concave hull", volume[corners], profit[corners], EFFICIENT, dashed=True),
        Mark("Chosen", chosen.approval_rate, chosen.profit_per_applicant),
        x=Axis(APPROVAL.title, APPROVAL.format),
        y=PROFIT,
        title="Whole grades overshoot the floor, and the hull bridges the dent in the curve",
        alt_text=f"Profit against approval rate. To meet a floor of {percent(floor.min_volume)}, "
        f"whole grades approve {percent(chosen.approval_rate)}.",
        height=280,
    )


def frontier(table: ScoreTable, terms: Economics, floors: Sequence[VolumeFloor]) -> alt.LayerChart:
    """ROE against volume under the perfect-information line (Oliver 2013, Figure 5)."""
    on_equity = Economics(gain=terms.gain / terms.equity, loss=terms.loss / terms.equity)
    curve = UniformCurve(table, on_equity)
    volume, premium, best = curve.approval_rates, curve.profits, curve.best()
    marked = {f"Floor {percent(one.min_volume)}": one.policy.index for one in floors if one.binds}
    return plot(
        *triangle_parts(curve),
        *_curve(curve, curve.drawable([best, *marked.values()]), "Efficient frontier"),
        Mark("Best", volume[best], premium[best]),
        *(Mark(label, volume[index], premium[index], FLOOR) for label, index in marked.items()),
        x=APPROVAL,
        y=Axis("ROE above the risk-free rate, a year", ".1~%"),
        title=_frontier_title(volume[best]),
        alt_text="ROE against approval rate, under the perfect-information line. The efficient "
        f"frontier runs from an approval rate of {percent(volume[best])} to 100%.",
    )


def moving_floor(grid: Grid, start: float) -> alt.LayerChart:
    """The frontier with a slider for the floor, and the line whose slope is its shadow price."""
    curve = grid.curve
    floors = volume_floors(curve, (np.arange(101) / 100).tolist(), grid)
    best, drawn = floors[0].policy, grid.points
    peak = max(curve.perfect_profit, best.profit_per_applicant)
    bottom = float(curve.profits[drawn].min())
    low, readout, high = (bottom + (peak - bottom) * share for share in (-0.06, 1.1, 1.22))
    points: dict[str, ArrayLike] = {
        "volume": [floor.policy.approval_rate for floor in floors],
        "profit": [floor.policy.profit_per_applicant for floor in floors],
    }
    touches: dict[str, ArrayLike] = {
        "target": np.arange(101).repeat(2),
        "reach": np.tile([-0.05, 0.05], 101),
        "at": np.repeat([max(floor.min_volume, best.approval_rate) for floor in floors], 2),
        "height": np.repeat([floor.hull_profit for floor in floors], 2),
        "slope": np.repeat([floor.shadow_price_profit for floor in floors], 2),
    }
    words: dict[str, ArrayLike] = {"words": list(map(_floor_words, floors)), "at": np.arange(101)}
    here, chosen, tangent = "target / 100", "datum.i == target", "datum.slope * datum.reach"
    return plot(
        *triangle_parts(curve),
        # A label would lie in the path of the moving lines, so the title names the frontier.
        *_curve(curve, drawn, ""),
        Live("line", {"end": [low, readout]}, here, "datum.end", FLOOR, dashed=True, guide=True),
        Live(
            "line",
            touches,
            "datum.at + datum.reach",
            f"datum.height + {tangent}",
            FLOOR,
            where="datum.target == target",
            guide=True,
        ),
        Live("point", points, "datum.volume", "datum.profit", theme.BEST, where=chosen),
        # A line of one row draws its text alone, where a dot would pass for a profit.
        Live(
            "line",
            words,
            here,
            f"{readout:.6g}",
            FLOOR,
            where="datum.at == target",
            guide=True,
            text="datum.words",
            prepare=({"calculate": "0", "as": "i"},),
        ),
        x=APPROVAL,
        y=Axis(PROFIT.title, PROFIT.format, domain=(low, high)),
        sliders=[Slider("target", "Floor on approval (%)", round(100 * start), 0, 100, 1)],
        title=_frontier_title(best.approval_rate),
        alt_text="Profit against approval rate, with a slider for the floor on approval. The "
        f"efficient frontier starts at an approval rate of {percent(best.approval_rate)}.",
        height=380,
    )


def price_of_volume(grid: Grid, floor: VolumeFloor) -> alt.LayerChart:
    """What the next loans earn: in narrow bands of the score, and pooled along the hull."""
    curve = grid.curve
    volume, best = curve.approval_rates, curve.best()
    corners = hull_corners(curve, curve.sums.loans, grid)
    drawn = curve.drawable(smallest=grid.smallest)
    bands = np.union1d(drawn[:: len(drawn) // 50 + 1], drawn[-1:])
    pooled = (curve.sums.merged(starts[:-1]) for starts in (corners, bands))
    slopes, earned = (ratio(sums.earned, sums.loans) for sums in pooled)
    low, high = min(earned.min(), floor.shadow_price_profit), max(slopes.max(), 0)
    name, reach = "Hull", None
    # The last few loans can take the hull so far down that the rest would look flat.
    if high - slopes.min() > 2 * (high - low) > 0:
        name = f"Hull, which ends at {percent(slopes[0])}"
        reach = (low - 0.3 * (high - low), high + 0.1 * (high - low))
    parts: list[Part] = [ZERO]
    title = "No stretch of the hull loses money, so volume has no price"
    if best:
        parts.append(Region("A floor binds", volume[best], 1))
        start = f"beyond {percent(volume[best])} approval" if volume[best] else "from the start"
        title = f"Along the hull, the next loans lose money {start}"
    parts += [
        Dots("Bands of the score", (volume[bands[:-1]] + volume[bands[1:]]) / 2, earned),
        Line(name, volume[corners], np.append(slopes, slopes[-1]), EFFICIENT, steps=True),
    ]
    if floor.binds:
        parts.append(Mark("Shadow price", floor.min_volume, floor.shadow_price_profit, FLOOR))
    return plot(
        *parts,
        x=APPROVAL,
        y=Axis("Profit on the next loan (% of an average loan)", ".1~%", domain=reach),
        title=title,
        alt_text="The profit on the next loans accepted, against the approval rate. Along the "
        f"hull it goes from {percent(slopes[-1])} to {percent(slopes[0])}.",
    )


def _curve(curve: ProfitCurve, drawn: Ints, name: str) -> list[Part]:
    volume, profit = curve.approval_rates[drawn], curve.profits[drawn]
    kept = efficient_volume(profit)
    edge = Dots if len(drawn) <= 40 or kept.sum() == 1 else Line
    return [Line("This score", volume, profit), edge(name, volume[kept], profit[kept], EFFICIENT)]


def _frontier_title(best_volume: float) -> str:
    if best_volume == 1:
        return "Accepting everyone earns most, so the frontier is a single point"
    if best_volume == 0:
        return "Lending to no one earns most, so the efficient frontier falls from the origin"
    return f"The efficient frontier starts at {percent(best_volume)} approval, and falls from there"


def _floor_words(floor: VolumeFloor) -> str:
    if not floor.binds:
        return "This floor costs nothing"
    price = basis_points(-floor.shadow_price_profit / 100, 1)
    return f"Profit: {basis_points(floor.cost)} less; {price} a point"
