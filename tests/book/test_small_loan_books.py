"""What the chapters on time, pools and price publish on a book of 120 loans with cash."""

import loan_books
import numpy as np
import pytest

from scoreworth_pages import pricing, profit_scoring, securitisation, survival

LOANS = loan_books.book(size=120, seed=2).assign(
    score=lambda f: f.score + f.index / 1000, term=lambda f: np.where(f.index < 4, 60, 36)
)
SETTINGS = {"score": "score", "outcome": "bad", "acquisition_cost": "6%"}
SETTINGS |= loan_books.COLUMNS | loan_books.ECONOMICS


@pytest.fixture(scope="module")
def results():
    pages = [
        chapter.open(LOANS, **SETTINGS) for chapter in (profit_scoring, securitisation, pricing)
    ]
    for page in pages:
        page.record_results()
    return [page._record["results"] for page in pages]


def below(band):
    """The loans that are riskier than a band."""
    return (LOANS.score < float(band.split(" to ")[0]) - 1e-4).sum()


def test_the_bands_and_cut_offs_of_all_four_leave_ten_loans_between_them(results):
    profit, pool, prices = results
    banded = [profit["bands"], profit["predicted_and_realised"], profit["advised"]["bands"]]
    banded += [prices["mispricing"], prices["advised"]["rate_sheet"]]
    names = [row["band"] for rows in banded for row in rows]
    names += survival.open(LOANS, **SETTINGS).study.bands
    cut = [*prices["bands"], *pool["pools"], *pool["advised"]["pools"]]
    names += [str(row["cutoff"]) for row in cut]
    steps = [round(120 * (1 - row["approval_rate"])) for row in profit["advised"]["bridge"]]
    # The two ends of the bridge are best cut-offs, which stay exact.
    edges = {*map(below, names), *steps, 120} - {steps[0], steps[-1]}
    assert len(edges) > 8 and np.diff(sorted(edges)).min() >= 10


def test_no_two_tests_on_the_profit_score_differ_by_a_few_loans(results):
    profit = results[0]
    rows = [*profit["rules"].values(), *profit["raroc"].values(), *profit["overhead_rounds"]]
    shown = [row for row in rows if row.get("total_npv", row.get("profit")) is not None]
    assert 2 < len(shown) < len(rows)
    rounds = {round(120 * row["approval_rate"]) for row in shown if "charge" in row}
    assert (np.diff(sorted(rounds)) >= 10).all()


def test_the_forecast_and_the_matrix_rest_on_ten_loans(results):
    profit = results[0]
    # Only four loans could reach month 37, and each cell would hold about five.
    assert len(profit["default_forecast"]) == 36 and profit["risk_profit_matrix"] is None
