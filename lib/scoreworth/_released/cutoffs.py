"""Names that the released chapters frontier and relative-roe use."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from scoreworth._released import was
from scoreworth.core.curve import SLACK, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs import expected_profit, floors, frontier, frontier_intervals, holistic
from scoreworth.cutoffs import strategy_curve as strategy
from scoreworth.cutoffs.grid import Grid
from scoreworth_pages.frontier import charts, strategy_charts
from scoreworth_pages.relative_roe import charts as return_charts

# For what only counts goods and bads.
_ANY_TERMS = Economics(gain=1, loss=1)


def _on_curve(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of a curve, as one of a table and its economics."""
    return lambda table, terms, *rest, **more: function(UniformCurve(table, terms), *rest, **more)


for _old, _home, _names in (
    ("methods.frontier", floors, "volume_floor"),
    ("methods.frontier", frontier, "volume_floors"),
    ("methods.strategy", strategy, "both_floors least_loss loss_price losses"),
    ("charts.frontier", charts, "tied_floor"),
    ("methods.holistic", holistic, "account"),
):
    for _name in _names.split():
        was(_old, _name)(_on_curve(getattr(_home, _name)))


@was("charts.frontier")
def moving_floor(table: ScoreTable, terms: Economics, start: float) -> Any:
    return charts.moving_floor(Grid(UniformCurve(table, terms)), start)


@was("charts.frontier")
def price_of_volume(table: ScoreTable, terms: Economics, floor: frontier.VolumeFloor) -> Any:
    return charts.price_of_volume(Grid(UniformCurve(table, terms)), floor)


@was("charts.relative_roe")
def every_cutoff(table: ScoreTable, terms: Economics, score: str, **marked: Any) -> Any:
    return return_charts.every_cutoff(Grid(UniformCurve(table, terms)), score, **marked)


@was("charts.strategy")
def loss_against_profit(table: ScoreTable, terms: Economics, floor: float, current: Any) -> Any:
    curve = UniformCurve(table, terms)
    chosen = strategy.least_loss(curve, min_profit=floor)
    return strategy_charts.loss_against_profit(Grid(curve), floor, chosen, current)


@was("methods.frontier")
def tightest_at_volume(table: ScoreTable, min_volume: float) -> int:
    return frontier.tightest_reaching(table.approval_rates, min_volume)


@was("methods.frontier")
def split_tie(table: ScoreTable, economics: Economics, *, min_volume: float) -> Any:
    """Meet a floor exactly by drawing lots within one score. None if a cut-off meets it exactly."""
    index, volume = tightest_at_volume(table, min_volume), table.approval_rates
    if volume[index] - min_volume <= SLACK:
        return None
    share = float((min_volume - volume[index + 1]) / (volume[index] - volume[index + 1]))
    whole, without = UniformCurve(table, economics).profits[index : index + 2].tolist()
    profit = without + share * (whole - without)
    return SimpleNamespace(index=index, share=share, profit_per_applicant=profit)


@was("methods.frontier_uncertainty")
def floor_intervals(table: ScoreTable, terms: Economics, *, min_volume: float, seed: int) -> Any:
    curve = UniformCurve(table, terms)
    floor = floors.volume_floor(curve, min_volume=min_volume)
    ends = frontier_intervals.floor_intervals(curve, floor, seed=seed)
    return ends | {"shadow_price_roe": [end / terms.equity for end in ends["shadow_price_profit"]]}


@was("methods.expected_profit")
def expected_maximum_profit(
    table: ScoreTable, *, lgd: Any = expected_profit.PACKAGE_LGD, **terms: float
) -> Any:
    return expected_profit.expected_maximum_profit(table, **vars(lgd), **terms)


@was("methods.strategy")
def moves(table: ScoreTable, today: strategy.Point) -> Any:
    return strategy.moves(UniformCurve(table, _ANY_TERMS), today)


@was("charts.strategy")
def three_moves(table: ScoreTable, today: strategy.Point) -> Any:
    return strategy_charts.three_moves(UniformCurve(table, _ANY_TERMS), today)


@was("charts.strategy")
def strategy_curves(tables: dict[str, ScoreTable], today: strategy.Point | None) -> Any:
    curves = {name: UniformCurve(table, _ANY_TERMS) for name, table in tables.items()}
    found = moves(list(tables.values())[1], today) if today and len(tables) > 1 else {}
    return strategy_charts.strategy_curves(curves, today, found)
