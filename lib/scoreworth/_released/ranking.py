"""Names that the released chapter misclassification uses."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from scoreworth._released import was
from scoreworth.core.curve import UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import SMALLEST_GROUP, ScoreTable
from scoreworth.cutoffs import misclassification
from scoreworth.display.bars import bars
from scoreworth.display.parts import Axis
from scoreworth.rejects.inference import Applicants
from scoreworth.rejects.profits import reject_profits
from scoreworth_pages.misclassification import reject_charts


@was("methods.misclassification")
def best_within(table: ScoreTable, economics: Economics, *, max_volume: float) -> Any:
    return misclassification.best_within(UniformCurve(table, economics), max_volume=max_volume)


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
    return reject_charts.unseen(reject_profits(curve, applicants, tables, smallest=SMALLEST_GROUP))


@was("charts.misclassification")
def profit_lost(lost: pd.Series) -> Any:
    title, axis = "What each rule gives up", Axis("Profit given up per applicant (bp)", ",.1f")
    return bars(list(lost.index), 1e4 * lost.to_numpy(), axis=axis, title=title, alt_text=title)
