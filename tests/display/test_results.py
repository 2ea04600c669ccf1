"""The shape of a chapter's figures in results.json."""

from dataclasses import dataclass
from math import nan

import pandas as pd

import scoreworth as sw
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


def test_public_results_show_their_main_figures():
    # Grades of 20, 30 and 50 earn −5.6, −1.2 and 3.28 on 100 applicants.
    counts = {"score": [500, 600, 700], "goods": [100, 250, 490], "bads": [100, 50, 10]}
    settings = {"good_count": "goods", "bad_count": "bads", "gain": 0.08, "loss": 0.64}
    portfolio = sw.load_portfolio(pd.DataFrame(counts), score="score", **settings)
    advice = sw.advise(portfolio)
    assert repr(portfolio.table) == "<ScoreTable: 3 scores, 1,000 loans, 16.0% bad>"
    assert "cut off at 700, to approve 50.0% and earn 3.28%" in repr(advice)
    assert repr(advice.profit).startswith("<Estimate 0.0328, from ")
    floor = sw.volume_floor(portfolio, min_volume=0.6)
    assert "cut off at 600, to approve 80.0% and earn 2.08%. It costs 1.20%" in repr(floor)
