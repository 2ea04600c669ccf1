"""The strategy curve and floors on profit, against Example 14.1, brute force and closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from scoreworth import Economics, InputError, ScoreTable, profit_curve
from scoreworth.core.binormal import Binormal
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.strategy_curve import (
    Point,
    both_floors,
    efficient_loss,
    least_loss,
    loss_price,
    losses,
    moves,
)
from scoreworth.examples.published import thomas_example_14_1, thomas_table_14_1

TERMS = Economics(gain=0.08, loss=0.64)
GRADES = ScoreTable.from_counts([1, 2, 3, 4, 5], [5, 8, 7, 18, 49], [5, 2, 3, 2, 1])


def rough(seed):
    """A small table with dents and ties, and its (bads, profit in cents, loans) by policy."""
    rng = np.random.default_rng(seed)
    goods, bads = rng.choice([4, 8, 16, 24], 8), rng.integers(0, 3, 8)
    bads[0] += 1
    tails = [(int(goods[i:].sum()), int(bads[i:].sum())) for i in range(9)]
    exact = [(b, 8 * g - 64 * b, g + b) for g, b in tails]
    return ScoreTable.from_counts(range(8), goods, bads, higher_is="safer"), exact


def test_table_14_1_agrees_with_its_population_odds():
    printed = thomas_table_14_1()
    implied = (10.3 * printed.goods_accepted + printed.bads_accepted) / 11.3
    assert implied.to_numpy() == approx(printed.approval_rate.to_numpy(), abs=0.001)


def test_example_14_1():
    """Printed by Thomas, Edelman and Crook (2002). Their table has 79.3% where C has 79.4%."""
    a, b, c = moves(
        profit_curve(thomas_example_14_1(), TERMS), Point(approval_rate=0.72, bad_rate=0.026)
    ).values()
    assert (a.approval_rate, a.bad_rate) == approx((0.778, 0.024), abs=5e-4)
    assert (b.approval_rate, b.bad_rate) == approx((0.72, 0.0176), abs=5e-5)
    assert c.approval_rate == approx(0.794, abs=1e-3)
    assert (a.bad_acceptance, c.bad_rate) == approx((0.72 * 0.026, 0.026))


@pytest.mark.parametrize("seed", range(10))
def test_moves_match_a_search_along_the_curve(seed):
    table, exact = rough(seed)
    bads, _, loans = np.array(exact[::-1]).T / exact[0][2]
    volume = np.linspace(0, 1, 100_001)[1:]
    curve = np.interp(volume, loans, bads)
    found = moves(profit_curve(table, TERMS), Point(approval_rate=0.5, bad_rate=0.0613))
    assert found["B"].bad_acceptance == approx(np.interp(0.5, loans, bads))
    for name, within in (("A", curve <= 0.5 * 0.0613), ("C", curve <= 0.0613 * volume)):
        if within.any():
            assert found[name].approval_rate == approx(volume[within].max(), abs=2e-5)
        else:
            assert found[name] is None


def test_a_point_on_the_curve_has_nowhere_to_move():
    today = Point(approval_rate=0.7, bad_rate=3 / 70)
    for point in moves(profit_curve(GRADES, TERMS), today).values():
        assert (point.approval_rate, point.profit(TERMS)) == approx((0.7, 0.0344))


def test_a_score_that_always_books_bads_cannot_match_a_clean_book():
    found = moves(profit_curve(GRADES, TERMS), Point(approval_rate=0.3, bad_rate=0))
    assert (found["A"], found["C"]) == (None, None)


@pytest.mark.parametrize("seed", range(20))
def test_floors_match_brute_force_in_whole_numbers(seed):
    table, exact = rough(seed)
    total = exact[0][2]

    def search(cents, loans):
        allowed = [row for row in exact if row[1] >= cents and row[2] >= loans]
        return min(allowed, key=lambda row: (row[0], -row[1]), default=None)

    for cents in {row[1] + extra for row in exact for extra in (0, 1)}:
        for loans in [row[2] for row in exact] + [total // 2]:
            both = both_floors(
                profit_curve(table, TERMS), min_profit=cents / 100 / total, min_volume=loans / total
            )
            answer = search(cents, loans)
            assert (both.policy and exact[both.policy.index]) == answer
            widest = max((row[2] for row in exact if row[1] >= cents), default=None)
            assert (both.most_volume and exact[both.most_volume.index][2]) == widest
            if answer is None:
                assert both.binding is None
                continue
            assert (both.binding in ("profit", "both")) == (search(-math.inf, loans)[0] < answer[0])
            assert (both.binding in ("volume", "both")) == (search(cents, 0)[0] < answer[0])
    unbeaten = [
        not any(other != row and other[0] <= row[0] and other[1] >= row[1] for other in exact)
        for row in exact
    ]
    assert (
        efficient_loss(
            profit_curve(table, TERMS).profits, losses(profit_curve(table, TERMS))
        ).tolist()
        == unbeaten
    )


@pytest.mark.parametrize("seed", range(10))
def test_loss_price_is_the_dual_of_a_linear_programme(seed):
    table, exact = rough(seed)
    bads, cents, _ = np.array(exact).T / exact[0][2]
    assert losses(profit_curve(table, TERMS)) == approx(0.64 * bads)
    for floor in (-0.01, 0.0013, 0.0113, 0.0213, 0.09):
        solved = linprog(0.64 * bads, [-cents / 100], [-floor], [np.ones(9)], [1])
        expected = approx(-solved.ineqlin.marginals[0]) if solved.success else None
        assert loss_price(profit_curve(table, TERMS), min_profit=floor) == expected


def test_loss_price_follows_14_9_on_a_log_odds_score():
    table = Binormal(separation=1.5, odds=10.33).table()
    odds = math.exp(least_loss(profit_curve(table, TERMS), min_profit=0.04).cutoff)
    assert odds > 8
    assert loss_price(profit_curve(table, TERMS), min_profit=0.04) == approx(
        1 / (odds / 8 - 1), rel=2e-3
    )


def test_the_last_of_the_profit_has_a_finite_price():
    """The grade that reaches the peak adds 1.28 of loss for 0.16 of profit."""
    assert loss_price(profit_curve(GRADES, TERMS), min_profit=0.0344) == approx(8)


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="min_profit"):
        least_loss(profit_curve(GRADES, TERMS), min_profit=math.nan)
    with pytest.raises(InputError, match="min_volume"):
        least_loss(profit_curve(GRADES, TERMS), min_profit=0, min_volume=2)
    with pytest.raises(InputError, match="approval_rate"):
        Point(approval_rate=72, bad_rate=0.026)
    with pytest.raises(InputError, match="bad_rate"):
        Point(approval_rate=0.72, bad_rate=2.6)


def test_a_move_to_within_a_few_loans_of_a_published_cutoff_is_read_off_the_band():
    """The safest 70 loans hold 3 bads. The next 3 hold 1, and the last 27 hold 14."""
    table = ScoreTable.from_counts([2, 3, 4, 5], [13, 2, 18, 49], [14, 1, 2, 1])
    curve, today = profit_curve(table, TERMS), Point(approval_rate=0.5, bad_rate=0.08)
    assert moves(curve, today)["A"].approval_rate == approx(0.73)
    assert moves(curve, today, Grid(curve, 10))["A"].approval_rate == approx(0.7 + 0.3 / 15)
