"""Names that the released chapters frontier and relative-roe use."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from scoreworth._released import was
from scoreworth.core.curve import SLACK, UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs import (
    expected_profit,
    floors,
    frontier,
    frontier_intervals,
    holistic,
    strategy_curve,
)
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
    ("methods.strategy", strategy_curve, "both_floors least_loss loss_price losses"),
    ("charts.frontier", charts, "tied_floor moving_floor price_of_volume"),
    ("charts.strategy", strategy_charts, "loss_against_profit"),
    ("methods.holistic", holistic, "account"),
    ("charts.relative_roe", return_charts, "every_cutoff"),
):
    for _name in _names.split():
        was(_old, _name)(_on_curve(getattr(_home, _name)))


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
def moves(table: ScoreTable, today: strategy_curve.Point) -> Any:
    return strategy_curve.moves(UniformCurve(table, _ANY_TERMS), today)


@was("charts.strategy")
def three_moves(table: ScoreTable, today: strategy_curve.Point) -> Any:
    return strategy_charts.three_moves(UniformCurve(table, _ANY_TERMS), today)


@was("charts.strategy")
def strategy_curves(tables: dict[str, ScoreTable], today: strategy_curve.Point | None) -> Any:
    curves = {name: UniformCurve(table, _ANY_TERMS) for name, table in tables.items()}
    return strategy_charts.strategy_curves(curves, today)
