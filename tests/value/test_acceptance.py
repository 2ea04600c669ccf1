"""Acceptance rules against Thomas et al. (2002, 11.3 and 14.2) and sums done by hand."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError
from scoreworth.value import acceptance
from scoreworth.value.lifetime import Costs, lifetime_value
from scoreworth.value.varying_payoffs import accepted_ranges, band_decisions, pooled_decisions

ONES = np.ones(4)


def test_the_published_loans_under_each_rule():
    rules = acceptance.acceptance_rules(
        income=[3000, 65_000, 150, 90],
        cost=[1000, 60_000, 100, 100],
        amount=[10_000, 30_000, 200, 200],
        least_profit=100,
        markup=0.1,
        least_return=0.2,
    )
    assert {name: list(np.flatnonzero(flags)) for name, flags in rules.items()} == {
        "contribution": [0, 1, 2],
        "least_profit": [0, 1],
        "markup": [0, 2],
        "least_return": [0, 2],
    }


@pytest.mark.parametrize("discounted", [True, False])
def test_a_safe_loan_returns_its_margin_over_its_equity(discounted):
    value = lifetime_value(
        0.07, 48, 0.5, lambda _: (0, 0.02), Costs(funding=0.04), discounted=discounted
    )
    found = acceptance.raroc(value.npv, value.years, equity=0.1, risk_free_rate=0.02)
    assert found == pytest.approx(0.02 + 0.03 / 0.1)


@pytest.mark.parametrize(
    ("hurdle", "approved"),
    [(0.15, [0.75, 0.75, 0.5]), (0.3, [0.75, 0.5, 0.25]), (0.5, [0.75, 0, 0])],
)
def test_a_hurdle_in_aggregate_lets_strong_loans_carry_weak_ones(hurdle, approved):
    curve = acceptance.raroc_curve(
        np.array([1, -2, 4, 2.5]), 100 * ONES, ONES, equity=0.1, risk_free_rate=0
    )
    assert list(curve["aggregate"]) == pytest.approx([0.4, 0.325, 0.25, 0.1375])
    assert list(acceptance.hurdle_policies(curve, hurdle)["approval_rate"]) == approved


def test_sharing_out_an_overhead_can_drive_every_loan_away():
    npv = np.array([100.0, 60, 40, 20])
    rounds = acceptance.overhead_rounds(npv, ONES, overhead=100, first_charge=0)
    assert rounds.to_numpy() == pytest.approx(np.array([[0, 1, 120], [25, 0.75, 100]]))
    rounds = acceptance.overhead_rounds(npv, ONES, overhead=130, first_charge=0)
    assert list(rounds["approval_rate"]) == [1, 0.75, 0.5, 0.25, 0]
    with pytest.raises(InputError, match="overhead"):
        acceptance.overhead_rounds(npv, ONES, overhead=-1, first_charge=0)


def test_tied_loans_are_ranked_together():
    merit, payoff = np.array([1.0, 2, 2, 0]), np.array([0.1, 0.3, -0.1, -0.2])
    found = acceptance.ranked_profit(merit, payoff, ONES, [0, 0.25, 0.75, 1])
    assert found == pytest.approx(np.array([0, 0.1, 0.3, 0.1]) / 4)


def test_the_matrix_holds_weighted_shares():
    safety, profit = np.array([0.0, 1, 2, 3]), np.array([5.0, 0, 1, 9])
    found = acceptance.risk_profit_matrix(safety, profit, np.array([1.0, 4, 1, 4]), 2)
    assert found == pytest.approx(np.array([[0.4, 0.1], [0.1, 0.4]]))


def test_varying_payoffs_can_accept_several_ranges():
    bands = band_decisions([0.3, 0.2, 0.1, 0.05, 0], [0.2, 0.2, 0.05, 0.05, -0.01], 0.6)
    assert list(bands["profit"]) == pytest.approx([-0.04, 0.04, -0.015, 0.0175, -0.01])
    assert list(bands["break_even"]) == pytest.approx(
        [1 / 4, 1 / 4, 1 / 13, 1 / 13, np.nan], nan_ok=True
    )
    assert accepted_ranges(bands["accept"]) == [(1, 1), (3, 3)]


def test_a_pooled_band_earns_what_its_loans_earn():
    chances = np.array([0.02, 0.001, 0, 0.01])
    value = lifetime_value(
        [0.2, 0.1, 0.08, 0.1], 24, 0.7, lambda _: (chances, 0.01), Costs(funding=0.04)
    )
    band, money = np.array([0, 3, 3, 0]), np.array([1.0, 2, 3, 4])
    expected = (value.npv * money).groupby(band).sum() / pd.Series(money).groupby(band).sum()
    assert pooled_decisions(value, band, money)["profit"].to_dict() == pytest.approx(
        expected.to_dict()
    )
