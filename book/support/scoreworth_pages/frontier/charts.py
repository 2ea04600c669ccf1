"""Return against volume: the efficient frontier, a floor that moves, and the price of volume."""

from collections.abc import Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.curve import UniformCurve
from scoreworth.core.cutoff import best_cutoff, profits
from scoreworth.core.discrimination import hull
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable, thinned
from scoreworth.cutoffs.frontier import (
    VolumeFloor,
    efficient_volume,
    marginal_profits,
    volume_floors,
)
from scoreworth.display import theme
from scoreworth.display.parts import (
    APPROVAL,
    PROFIT,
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


def tied_floor(table: ScoreTable, economics: Economics, floor: VolumeFloor) -> alt.LayerChart:
    """A few grades around a floor: the whole-score answer, and the hull above a dent."""
    corners, chosen = hull(table), floor.policy
    volume, profit = table.approval_rates[:-1], profits(table, economics)[:-1]
    return plot(
        Rule("Floor", x=floor.min_volume, colour=FLOOR),
        Line("", volume, profit),
        Dots("Cut-offs", volume, profit),
        Line(
            "Concave hull",
            corners.approval_rates[:-1],
            profits(corners, economics)[:-1],
            EFFICIENT,
            dashed=True,
        ),
        Mark("Chosen", chosen.approval_rate, chosen.profit_per_applicant),
        x=Axis(APPROVAL.title, APPROVAL.format),
        y=PROFIT,
        title="Whole grades overshoot the floor, and the hull bridges the dent in the curve",
        alt_text=f"Profit against approval rate. To meet a floor of {percent(floor.min_volume)}, "
        f"whole grades approve {percent(chosen.approval_rate)}.",
        height=280,
    )


def frontier(
    table: ScoreTable, economics: Economics, floors: Sequence[VolumeFloor]
) -> alt.LayerChart:
    """ROE against volume under the perfect-information line (Oliver 2013, Figure 5)."""
    best, terms = best_cutoff(table, economics), _on_equity(economics)
    drawn = thinned(table, [best.index, *(floor.policy.index for floor in floors)])
    marks = [
        Mark(
            f"Floor {percent(floor.min_volume)}",
            floor.policy.approval_rate,
            floor.policy.profit_per_applicant / economics.equity,
            FLOOR,
        )
        for floor in floors
    ]
    return plot(
        *triangle_parts(UniformCurve(table, terms)),
        *_curve(drawn, terms, "Efficient frontier"),
        Mark("Best", best.approval_rate, best.profit_per_applicant / economics.equity),
        *marks,
        x=APPROVAL,
        y=_premium(),
        title=_frontier_title(best.approval_rate),
        alt_text="ROE against approval rate, under the perfect-information line. The efficient "
        f"frontier runs from an approval rate of {percent(best.approval_rate)} to 100%.",
    )


def moving_floor(table: ScoreTable, economics: Economics, start: float) -> alt.LayerChart:
    """The frontier with a slider for the floor, and the line whose slope is its shadow price."""
    floors = volume_floors(table, economics, (np.arange(101) / 100).tolist())
    best, terms = floors[0].policy, _on_equity(economics)
    drawn = thinned(table, [floor.policy.index for floor in floors], bands=80)
    peak = terms.gain * (1 - table.bad_rate)
    bottom = min(float(profits(drawn, terms).min()), 0)
    low, high = bottom - 0.06 * (peak - bottom), peak + 0.22 * (peak - bottom)
    data: dict[str, ArrayLike] = {
        "volume": [floor.policy.approval_rate for floor in floors],
        "premium": [floor.policy.profit_per_applicant / economics.equity for floor in floors],
        "words": list(map(_floor_words, floors)),
    }
    touches = {
        "target": np.arange(101).repeat(2),
        "reach": np.tile([-0.05, 0.05], 101),
        "at": np.repeat([max(floor.min_volume, best.approval_rate) for floor in floors], 2),
        "height": np.repeat([floor.hull_profit / economics.equity for floor in floors], 2),
        "slope": np.repeat([floor.shadow_price_roe for floor in floors], 2),
    }
    chosen, readout = "datum.i == target", peak + 0.1 * (peak - bottom)
    return plot(
        *triangle_parts(UniformCurve(table, terms)),
        # A label would lie in the path of the moving lines, so the title names the frontier.
        *_curve(drawn, terms, ""),
        Live("line", {"end": [low, readout]}, "target / 100", "datum.end", FLOOR, dashed=True),
        Live(
            "line",
            touches,
            "datum.at + datum.reach",
            "datum.height + datum.slope * datum.reach",
            FLOOR,
            where="datum.target == target",
        ),
        Live("point", data, "datum.volume", "datum.premium", theme.BEST, where=chosen),
        Live(
            "point", data, "target / 100", f"{readout:.6g}", FLOOR, where=chosen, text="datum.words"
        ),
        x=APPROVAL,
        y=_premium((low, high)),
        sliders=[Slider("target", "Floor on approval (%)", round(100 * start), 0, 100, 1)],
        title=_frontier_title(best.approval_rate),
        alt_text="ROE against approval rate, with a slider for the floor on approval. The "
        f"efficient frontier starts at an approval rate of {percent(best.approval_rate)}.",
        height=380,
    )


def price_of_volume(table: ScoreTable, economics: Economics, floor: VolumeFloor) -> alt.LayerChart:
    """What the next loans earn: in narrow bands of the score, and pooled along the hull."""
    best, corners, bands = best_cutoff(table, economics), hull(table), thinned(table, bands=50)
    middles = (bands.approval_rates[:-1] + bands.approval_rates[1:]) / 2
    slopes, earned = marginal_profits(corners, economics), marginal_profits(bands, economics)
    low, high = min(earned.min(), floor.shadow_price_profit), max(slopes.max(), 0)
    name, reach = "Hull", None
    # The last few loans can take the hull so far down that the rest would look flat.
    if high - slopes.min() > 2 * (high - low) > 0:
        name = f"Hull, which ends at {percent(slopes[0])}"
        reach = (low - 0.3 * (high - low), high + 0.1 * (high - low))
    parts: list[Part] = [Rule("", y=0)]
    if best.index:
        parts.append(Region("A floor binds", best.approval_rate, 1))
        start = (
            f"beyond {percent(best.approval_rate)} approval"
            if best.approval_rate
            else "from the start"
        )
        title = f"Along the hull, the next loans lose money {start}"
    else:
        title = "No stretch of the hull loses money, so volume has no price"
    parts += [
        Dots("Bands of the score", middles, earned),
        Line(name, corners.approval_rates, np.append(slopes, slopes[-1]), EFFICIENT, steps=True),
    ]
    if floor.binds:
        parts.append(Mark("Shadow price", floor.min_volume, floor.shadow_price_profit, FLOOR))
    return plot(
        *parts,
        x=APPROVAL,
        y=Axis("Profit on the next loans (% of the loan)", ".1~%", domain=reach),
        title=title,
        alt_text="The profit on the next loans accepted, against the approval rate. Along the "
        f"hull it goes from {percent(slopes[-1])} to {percent(slopes[0])}.",
    )


def _on_equity(economics: Economics) -> Economics:
    """Payoffs for each unit of equity, whose profit is the ROE premium."""
    return Economics(gain=economics.gain / economics.equity, loss=economics.loss / economics.equity)


def _premium(domain: tuple[float, float] | None = None) -> Axis:
    return Axis("ROE above the risk-free rate", ".1~%", domain=domain)


def _curve(drawn: ScoreTable, terms: Economics, name: str) -> list[Part]:
    volume, premium = drawn.approval_rates, profits(drawn, terms)
    kept = efficient_volume(drawn, terms)
    edge = Dots if len(drawn) <= 40 or kept.sum() == 1 else Line
    return [Line("This score", volume, premium), edge(name, volume[kept], premium[kept], EFFICIENT)]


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
    return f"Profit: {basis_points(floor.cost, 1)} less; {price} a point"
