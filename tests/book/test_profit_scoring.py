"""The chapter on lifetime profit, on portfolios that have the columns that it needs."""

import re

import pandas as pd
import pytest

from scoreworth.examples.writing import write_simulation


@pytest.mark.parametrize("extra", ["", "acquisition_cost: 90%\n", "weight: term\n"])
def test_a_users_loans_give_their_own_cash_and_never_borrow_cards(extra, tmp_path, run_chapter):
    described = write_simulation(tmp_path / "mine.csv", loans=1000, seed=1)
    described.write_text(described.read_text(encoding="utf-8") + extra, encoding="utf-8")
    prose, record = run_chapter("profit-scoring", described)

    results, loans = record["results"], pd.read_csv(tmp_path / "mine.csv")
    assert f"the {loans.repaid.count():,} booked loans" in prose
    if "weight" in extra:
        assert "that the weighted sample stands for" in prose
        return
    assert results["realised_cash"] == pytest.approx((loans.repaid - loans.amount).sum())
    assert (results["loss_making_share"] == 1) == bool(extra)
    assert record["missing"] == ["states"] and results["markov"] is None
    assert not re.search(r"\b(nan|inf|None|cards)\b", prose)


def test_servicing_lowers_the_ceiling_on_profit_but_not_on_margin(tmp_path, run_chapter):
    described = write_simulation(tmp_path / "mine.csv", loans=4000, seed=1)
    with described.open("a", encoding="utf-8") as settings:
        settings.write("servicing_cost: 30%\n")
    prose, record = run_chapter("profit-scoring", described)

    # No loan's margin covers such a cost in any month, so an open one can add no profit.
    assert pd.read_csv(tmp_path / "mine.csv").rate.max() - 0.04 < 0.30
    means = record["results"]["censored_means"]
    assert means["margin"]["buckley_james"] > means["margin"]["face_value"]
    assert means["profit"]["buckley_james"] is None
    assert "at most 0 bp of profit" in prose
