"""The shape of a chapter's figures in results.json."""

from dataclasses import dataclass
from math import nan

import pandas as pd

from scoreworth.core.estimate import Estimate
from scoreworth.display.results import as_results, interval_column


@dataclass
class Lender:
    profit: Estimate
    curse: Estimate | None


def test_an_interval_is_under_intervals_at_the_top_and_beside_its_figure_below():
    one = Estimate(2, 1, 3)
    figures = {
        "gain": one,
        "mover": Lender(one, None),
        "curve": {"sizes": [50], "gains": {"raw": [one]}},
    }
    assert as_results(figures | {"groups": [], "intervals": {"auc": (0.6, 0.7)}}) == {
        "gain": 2,
        "mover": {"profit": 2, "profit_interval": [1, 3], "curse": None, "curse_interval": None},
        "curve": {"sizes": [50], "gains": {"raw": [2]}, "gains_interval": {"raw": [[1, 3]]}},
        "groups": [],
        "intervals": {"auc": [0.6, 0.7], "gain": [1, 3]},
    }


def test_a_row_has_its_interval_or_null():
    rows = pd.DataFrame({"x": [2, 5], "low": [1, nan], "high": [3, nan]})
    assert as_results({"rows": interval_column(rows, "x")}) == {
        "rows": [{"x": 2, "x_interval": [1, 3]}, {"x": 5, "x_interval": None}]
    }
