"""The best that can be done by choosing between scores, without ever mixing them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scoreworth.core.discrimination import hull_starts, roc
from scoreworth.core.economics import Economics
from scoreworth.core.held_out import Fit, alone, over_folds, threshold
from scoreworth.core.panel import Panel
from scoreworth.core.table import ScoreTable


class Corner(NamedTuple):
    """The shares of goods and of bads rejected by one cut-off on one score."""

    goods: float
    bads: float
    column: int
    cutoff: float


def joint_hull(tables: Sequence[ScoreTable]) -> list[Corner]:
    """The corners of the convex hull over several ROC curves, from accepting all to none."""
    points = []
    for column, table in enumerate(tables):
        goods, bads = roc(table)
        points += [
            Corner(float(goods[i]), float(bads[i]), column, threshold(table, i))
            for i in [*hull_starts(table), len(table)]
        ]
    corners: list[Corner] = []
    for point in sorted(points):
        while len(corners) > 1 and _is_covered(corners[-2], corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners


def best_single(economics: Economics) -> Fit:
    """The fit that picks the joint hull's best corner, and so uses only that corner's score."""
    return lambda panel: alone(panel.best_score(panel.scores.T, economics))(panel)


def held_out_hull_auc(panel: Panel) -> float:
    """The mean area, on each fold, under the corners that the other folds chose."""
    areas = []
    for training, rows in panel.splits:
        fold = panel.rows(rows)
        curves = [roc(table) for table in fold.tables]
        points = [
            [shares[fold.tables[one.column].index(one.cutoff)] for shares in curves[one.column]]
            for one in joint_hull(training.tables)
        ]
        goods, bads = np.transpose(points)
        areas.append(float(np.trapezoid(bads, goods)))
    return over_folds(panel, areas)


def _is_covered(left: Corner, middle: Corner, right: Corner) -> bool:
    rise, run = right.bads - left.bads, right.goods - left.goods
    return (middle.bads - left.bads) * run <= (middle.goods - left.goods) * rise + 1e-15
