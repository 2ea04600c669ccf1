"""Each loan's value comes back on the labels of the frame that was loaded."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError, load_portfolio, loan_values

rng = np.random.default_rng(0)
SIZE = 300
BAD = rng.random(SIZE) < 0.3
LOANS = pd.DataFrame({"points": np.round(rng.normal(600 - 30 * BAD, 30)), "bad": BAD * 1})
LOANS["amount"] = rng.integers(1000, 9000, SIZE)
LOANS.loc[5, "points"] = np.nan
NAMED = {"score": "points", "outcome": "bad", "amount": "amount", "gain": 0.1, "loss": 0.5}


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(SIZE),
        pd.Index([f"L{n}" for n in rng.permutation(SIZE)], name="loan: no"),
        pd.Index(np.arange(SIZE) // 2),
        pd.MultiIndex.from_product([["b", "a"], range(SIZE // 2)], names=["branch", None]),
    ],
)
def test_values_keep_the_index(index):
    loans = LOANS.set_axis(index)
    expected = (loans.amount * np.where(BAD, -0.5, 0.1)).where(loans.points.notna())
    found = loan_values(load_portfolio(loans, **NAMED)).by_loan()
    pd.testing.assert_series_equal(found, expected.rename("profit"))


def test_a_totals_row_has_no_value():
    loans = LOANS.set_axis([f"L{n}" for n in range(SIZE)])
    whole = pd.concat([loans, loans.sum().to_frame("Total").T])
    assert loan_values(load_portfolio(whole, **NAMED)).by_loan().index.equals(loans.index)


def test_a_banded_table_is_refused():
    bands = pd.DataFrame({"points": [500, 600], "goods": [50, 90], "bads": [40, 35]})
    portfolio = load_portfolio(bands, score="points", good_count="goods", bad_count="bads")
    with pytest.raises(InputError, match="no single loans"):
        loan_values(portfolio).by_loan()
