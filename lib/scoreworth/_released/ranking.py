"""Names that the released chapters misclassification and other-decisions use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from scoreworth._released import was
from scoreworth.core.curve import UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs import misclassification
from scoreworth.cutoffs.grid import Grid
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
