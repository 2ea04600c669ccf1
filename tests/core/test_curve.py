"""The profit curve, against sums over single loans."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import scoreworth as sw
from scoreworth.core.table import drawable

RNG = np.random.default_rng(0)
LOANS = pd.DataFrame({"score": RNG.integers(0, 40, 900), "amount": RNG.uniform(1, 9, 900)})
LOANS["bad"] = (RNG.random(900) < 0.4 - LOANS.score / 110).astype(int)
NAMED = {"score": "score", "outcome": "bad", "gain": 0.1, "loss": 0.5}


@pytest.mark.parametrize("sized", [False, True])
def test_every_basis_gives_the_sums_of_its_loans(sized):
    portfolio = sw.load_portfolio(LOANS, **NAMED, amount="amount" if sized else None)
    curve, money = sw.profit_curve(portfolio), LOANS.amount if sized else LOANS.amount * 0 + 1
    earned = money * np.where(LOANS.bad, -0.5, 0.1) / money.sum()
    profits = [earned[LOANS.score >= cutoff].sum() for cutoff in range(41)]
    assert curve.profits == pytest.approx(profits)
    assert (curve.best(), curve.gain, curve.loss) == pytest.approx((np.argmax(profits), 0.1, 0.5))
    allowed = [cutoff for cutoff in range(41) if (LOANS.score >= cutoff).mean() >= 0.7]
    assert curve.best(min_volume=0.7) == max(allowed, key=profits.__getitem__)
    between, lead = earned[(LOANS.score >= 10) & (LOANS.score < 20)], curve.lead(10, 20)
    assert lead.value == pytest.approx(between.sum())
    assert lead.high - lead.low == pytest.approx(3.92 * np.linalg.norm(between), rel=0.12)
    # Half as many bads again take the places of goods.
    harsher = money * (0.1 - 1.5 * 0.6 * LOANS.bad) / money.sum()
    assert curve.stressed(1.5).profits[25] == pytest.approx(harsher[LOANS.score >= 25].sum())
    stress = sw.decide(portfolio)["recommended"]["stress"][1]
    assert stress["profit_per_applicant"] == pytest.approx(
        harsher[LOANS.score >= curve.best()].sum()
    )


@given(
    st.lists(st.integers(1, 30), min_size=4, max_size=60), st.integers(0, 60), st.integers(1, 25)
)
def test_no_drawn_band_is_small_but_for_the_cut_off_itself(counts, place, smallest):
    size = len(counts)
    table = sw.ScoreTable.from_counts(
        range(size), counts, [1] + [0] * (size - 1), higher_is="safer"
    )
    cutoff = place % size
    drawn = drawable(table, [cutoff, 1], smallest=smallest)
    assert drawn.loans == table.loans and cutoff in drawn.scores
    for side in (drawn.scores < cutoff, drawn.scores >= cutoff):
        sizes = (drawn.good_counts + drawn.bad_counts)[side]
        assert len(sizes) < 2 or sizes.min() >= smallest
