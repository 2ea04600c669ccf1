"""Names that the released chapters on cut-offs use, and the queue of other-decisions."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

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
    misclassification,
)
from scoreworth.cutoffs import strategy_curve as strategy
from scoreworth.cutoffs.grid import Grid
from scoreworth.display.bars import bars
from scoreworth.display.parts import Axis
from scoreworth.rejects.inference import Applicants
from scoreworth.rejects.profits import reject_profits
from scoreworth_pages.frontier import charts, strategy_charts
from scoreworth_pages.misclassification import reject_charts
from scoreworth_pages.relative_roe import charts as return_charts

# For what only counts goods and bads.
_ANY_TERMS = Economics(gain=1, loss=1)


def _on_curve(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of a curve, as one of a table and its economics."""
    return lambda table, terms, *rest, **more: function(UniformCurve(table, terms), *rest, **more)


def _on_grid(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of a grid, as one of a table and its economics."""
    return _on_curve(lambda curve, *rest, **more: function(Grid(curve), *rest, **more))


def _on_counts(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of a curve, as one of a table alone."""
    return lambda table, *rest: function(UniformCurve(table, _ANY_TERMS), *rest)


for _old, _adapted, _home, _names in (
    ("methods.frontier", _on_curve, floors, "volume_floor"),
    ("methods.frontier", _on_curve, frontier, "volume_floors"),
    ("methods.holistic", _on_curve, holistic, "account"),
    ("methods.misclassification", _on_curve, misclassification, "best_within"),
    ("methods.strategy", _on_curve, strategy, "both_floors least_loss loss_price losses"),
    ("methods.strategy", _on_counts, strategy, "moves"),
    ("charts.frontier", _on_curve, charts, "tied_floor"),
    ("charts.frontier", _on_grid, charts, "moving_floor price_of_volume"),
    ("charts.relative_roe", _on_grid, return_charts, "every_cutoff"),
    ("charts.strategy", _on_counts, strategy_charts, "three_moves"),
):
    for _name in _names.split():
        was(_old, _name)(_adapted(getattr(_home, _name)))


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


@was("charts.strategy")
def strategy_curves(tables: dict[str, ScoreTable], today: strategy.Point | None) -> Any:
    curves = {name: UniformCurve(table, _ANY_TERMS) for name, table in tables.items()}
    found = strategy.moves(list(curves.values())[1], today) if today and len(tables) > 1 else {}
    return strategy_charts.strategy_curves(curves, today, found)


@was("methods.misclassification")
def revenue_floor(table: ScoreTable, *, loss: float, index: int) -> float | None:
    return misclassification.revenue_floor(UniformCurve(table, Economics(gain=1, loss=loss)), index)


@was("charts.rejects")
def unseen(
    applicants: Applicants,
    tables: Mapping[str, ScoreTable],
    economics: Economics,
    truth: ScoreTable | None = None,
) -> Any:
    curve = UniformCurve(truth or applicants.booked, economics)
    return reject_charts.unseen(reject_profits(curve, applicants, tables, Grid(curve)))


@was("charts.misclassification")
def profit_lost(lost: pd.Series) -> Any:
    title, axis = "What each rule gives up", Axis("Profit given up per applicant (bp)", ",.1f")
    return bars(list(lost.index), 1e4 * lost.to_numpy(), axis=axis, title=title, alt_text=title)


@was("methods.queues")
def queue(cases: Any, *, value: Any, effort: Any, by: Any) -> pd.DataFrame:
    """The effort used and the value earned so far, taking the highest `by` first."""
    step = np.unique(-np.asarray(by), return_inverse=True)[1] + 1
    used, earned = (np.bincount(step, cases * each).cumsum() for each in (effort, value))
    return _Queue({"effort": used, "value": earned})


class _Queue(pd.DataFrame):
    def earns(self, limit: float) -> float:
        return float(np.interp(limit, self["effort"], self["value"]))
