"""The advice under other economics, worked by hand."""

import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.cutoffs.scenarios import break_even, swings

BANDS = pd.DataFrame({"band": [1, 2], "goods": [10, 80], "bads": [8, 2]})
NAMED = {"score": "band", "good_count": "goods", "bad_count": "bads", "gain": 0.08, "loss": 0.64}


def test_swings_and_the_break_even_of_accepting_the_safer_band():
    portfolio = sw.load_portfolio(BANDS, **NAMED)
    found = {swing.name: swing for swing in swings(portfolio, 1)}
    assert list(found) == ["gain", "defaults", "loss"]
    assert found["gain"].higher.advised == pytest.approx(0.1 * 0.8 - 0.64 * 0.02)
    assert found["loss"].lower.advised == pytest.approx(0.08 * 0.8 - 0.48 * 0.02)
    assert found["defaults"].higher.advised == pytest.approx(0.08 * 0.795 - 0.64 * 0.025)
    # The band's 82 loans break even when one in nine is bad.
    assert break_even(portfolio, 1)["default_multiple"] == pytest.approx(82 / 9 / 2)
