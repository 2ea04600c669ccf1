"""Floors on volume, against closed forms, brute force and a linear programme."""

import math
from fractions import Fraction

import loan_books
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from scoreworth import Economics, InputError, ScoreTable, loan_values, profit_curve, volume_floor
from scoreworth.core.binormal import Binormal
from scoreworth.core.curve import ProfitCurve
from scoreworth.cutoffs.frontier import (
    efficient_volume,
    odds_at_price,
    volume_floors,
)
from scoreworth.cutoffs.frontier_intervals import floor_intervals
from scoreworth.cutoffs.grid import Grid

TERMS = Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.6, equity=0.08)
MODEL = Binormal(separation=1.5, odds=10.33)
# Worked by hand in the chapter: 3.28, 3.44, 2.08, 1.44 and -1.36 at 50, 70, 80, 90 and 100 loans.
GRADES = ScoreTable.from_counts([1, 2, 3, 4, 5], [5, 8, 7, 18, 49], [5, 2, 3, 2, 1])


@pytest.fixture(scope="module")
def smooth():
    return MODEL.table(step=2e-5)


def intervals(curve, min_volume, seed):
    return floor_intervals(curve, volume_floor(curve, min_volume=min_volume), seed=seed)


def rough(seed):
    """A small table with dents and equal profits, and its (loans, profit in cents) by policy."""
    rng = np.random.default_rng(seed)
    goods, bads = rng.choice([4, 8, 8, 16, 24], 9), rng.integers(0, 4, 9)
    bads[0] += 1
    exact = [
        (int(goods[i:].sum() + bads[i:].sum()), int(8 * goods[i:].sum() - 64 * bads[i:].sum()))
        for i in range(10)
    ]
    direction = "safer" if seed % 2 else "riskier"
    scores = np.arange(9) * (1 if seed % 2 else -1)
    return ScoreTable.from_counts(scores, goods, bads, higher_is=direction), exact


@pytest.mark.parametrize(
    ("volume", "cutoff", "premium", "relative", "price"),
    [
        (0.85, 1.591262, 0.532503, 0.626474, -0.522857),
        (0.95, 0.497236, 0.407711, 0.673181, -2.403713),
    ],
)
def test_olivers_equations(smooth, volume, cutoff, premium, relative, price):
    """The values are Oliver's (17) to (19), solved on the normal distribution function."""
    floor = volume_floor(profit_curve(smooth, TERMS), min_volume=volume)
    assert floor.policy.cutoff == approx(cutoff, abs=3e-5)
    assert floor.policy.roe == approx(premium, abs=1e-5)
    assert floor.relative_roe_at_volume == approx(relative, abs=1e-5)
    assert floor.shadow_price_roe == approx(price, abs=3e-5)
    assert floor.shadow_price_profit == approx(0.08 * price, abs=3e-6)
    assert floor.cost == approx(0.08 * (0.550351 - premium), abs=1e-6)
    assert math.log(odds_at_price(TERMS, price)) == approx(cutoff, abs=2e-6)


@pytest.mark.parametrize("volume", [0.8, 0.85, 0.95])
def test_shadow_price_is_the_slope_of_roe(smooth, volume):
    below, at, above = volume_floors(
        profit_curve(smooth, TERMS), [volume - 1e-3, volume, volume + 1e-3]
    )
    run = above.policy.approval_rate - below.policy.approval_rate
    assert at.shadow_price_roe == approx((above.policy.roe - below.policy.roe) / run, rel=5e-4)


@pytest.mark.parametrize("seed", range(25))
def test_volume_floor_matches_brute_force_in_whole_numbers(seed):
    table, exact = rough(seed)
    total = exact[0][0]
    floors = volume_floors(
        profit_curve(table, TERMS), [needed / total for needed in range(total + 1)]
    )
    peak = max((cents, loans) for loans, cents in exact)
    for needed, floor in enumerate(floors):
        cents, loans = max((cents, loans) for loans, cents in exact if loans >= needed)
        assert floor.policy.index == exact.index((loans, cents))
        assert floor.cost == approx(float(Fraction(peak[0] - cents, 100 * total)))
        assert floor.binds == (needed > peak[1])
        assert floor.shadow_price_roe < 0 if floor.binds else floor.shadow_price_roe == 0
    on_frontier = {floor.policy.index for floor in floors}
    assert set(np.flatnonzero(efficient_volume(profit_curve(table, TERMS).profits))) == on_frontier


@pytest.mark.parametrize("seed", range(15))
def test_hull_and_price_match_a_linear_programme_over_mixed_cutoffs(seed):
    table, exact = rough(seed)
    volume, profit = (np.array(exact) / [exact[0][0], 100 * exact[0][0]]).T
    for floor in volume_floors(profit_curve(table, TERMS), [0.2137, 0.6137, 0.9137]):
        solved = linprog(-profit, [-volume], [-floor.min_volume], [np.ones(10)], [1])
        assert floor.hull_profit == approx(-solved.fun, abs=1e-9)
        assert floor.shadow_price_profit == approx(solved.ineqlin.marginals[0], abs=1e-9)


def test_a_floor_inside_a_tied_score():
    floor = volume_floor(profit_curve(GRADES, TERMS), min_volume=0.75)
    assert (floor.policy.cutoff, floor.policy.approval_rate) == (3, 0.8)
    assert (floor.hull_profit, floor.shadow_price_profit) == approx((0.0294, -0.10))
    assert floor.price_loans == 20
    assert "approve 80.0% and earn 2.08%. It costs 1.36%" in repr(floor)


def test_a_price_that_rests_on_one_loan_is_not_called_sure():
    """The score is useless, so the true price is the average loan's profit, -0.064."""
    bad = np.random.default_rng(0).random(10_000) < 0.2
    bad[:20] = np.arange(20) == 0
    table = ScoreTable.from_arrays(np.arange(10_000), bad, higher_is="safer")
    floor = volume_floor(profit_curve(table, TERMS), min_volume=1)
    assert (floor.price_loans, floor.shadow_price_profit) == approx((1, -0.64))
    low, high = intervals(profit_curve(table, TERMS), 1, 0)["shadow_price_profit"]
    assert low == approx(-0.64)
    assert high > -0.1


def test_a_grade_with_no_goods_still_has_an_interval():
    """Ten bads in ten loans: the exact lower limit of the bad rate is 0.6915."""
    table = ScoreTable.from_counts([1, 2], [0, 900], [10, 20])
    ends = intervals(profit_curve(table, TERMS), 1, 0)["shadow_price_profit"]
    assert ends == approx((-0.64, 0.08 - 0.72 * 0.6915), abs=1e-4)


def test_a_corner_is_priced_by_the_last_loans_admitted():
    prices = [
        floor.shadow_price_profit
        for floor in volume_floors(profit_curve(GRADES, TERMS), [0.7, 0.9, 1])
    ]
    assert prices == approx([0, -0.10, -0.28])


def test_a_floor_met_exactly_survives_rounding():
    table = ScoreTable.from_counts(
        range(10), [1] * 10, [1] * 10, weight=[0.7] * 10, higher_is="safer"
    )
    assert any(table.approval_rates[10 - n] < n / 10 for n in range(11))
    for n in range(11):
        assert volume_floor(profit_curve(table, TERMS), min_volume=n / 10).policy.index == 10 - n


def test_no_ratio_where_perfect_information_earns_nothing():
    """At 90 loans it earns 87 * 0.08 - 3 * 0.64 = 5.04; at 100 it loses money."""
    at_90, at_100 = volume_floors(profit_curve(GRADES, TERMS), [0.9, 1])
    assert at_90.relative_roe_at_volume == approx(1.44 / 5.04)
    assert at_100.relative_roe_at_volume is None
    ruinous = Economics(gain=0.001, loss=1)
    assert volume_floor(profit_curve(GRADES, ruinous), min_volume=0).relative_roe_at_volume is None


def test_intervals_cover_the_models_truth():
    truth = {"profit_per_applicant": 0.042600, "cost": 0.001428, "shadow_price_profit": -0.041829}
    rng, hits = np.random.default_rng(0), []
    for seed in range(8):
        table = ScoreTable.from_arrays(*MODEL.sample(20_000, rng), higher_is="safer")
        ends = intervals(profit_curve(table, TERMS), 0.85, seed)
        hits.append([ends[name][0] <= value <= ends[name][1] for name, value in truth.items()])
        assert ends["cost"][1] < 0.004
        assert -0.104 < ends["shadow_price_profit"][0] < ends["shadow_price_profit"][1] <= 0
    assert np.sum(hits, axis=0).min() >= 7


@pytest.mark.parametrize("floor", [-0.1, 85, math.nan])
def test_a_floor_must_be_a_share(floor):
    with pytest.raises(InputError, match="min_volume"):
        volume_floor(profit_curve(GRADES, TERMS), min_volume=floor)


@pytest.mark.parametrize("price", [0.1, -8.1])
def test_a_price_that_no_cutoff_has_is_refused(price):
    with pytest.raises(InputError, match="from -8"):
        odds_at_price(TERMS, price)


def test_on_a_ledger_a_floor_matches_a_search_over_the_loans_and_a_linear_programme():
    loans = loan_books.book(rate=0.1)
    portfolio = loan_books.load(loans)
    accepted = loans.score.to_numpy() >= np.unique(loans.score)[:, None]
    earned = accepted @ (loans.amount * loan_values(portfolio).payoff) / loans.amount.sum()
    volume, floor = accepted.mean(axis=1), volume_floor(portfolio, min_volume=0.953)
    assert floor.binds and floor.shadow_price_roe is None
    assert floor.cost == approx(earned.max() - earned[volume >= 0.953].max())
    solved = linprog(-earned, [-volume], [-0.953], [np.ones(len(volume))], [1])
    assert floor.shadow_price_profit == approx(solved.ineqlin.marginals[0])


def test_intervals_from_sums_of_money_agree_with_a_bootstrap_of_the_same_counts():
    score, bad = MODEL.sample(20_000, np.random.default_rng(1))
    counted = profit_curve(ScoreTable.from_arrays(score.round(1), bad), TERMS)
    summed = ProfitCurve(counted.table, counted.sums, basis="own_terms", economics=TERMS)
    ours, theirs = (intervals(curve, 0.9, 0) for curve in (summed, counted))
    for name, (low, high) in theirs.items():
        assert ours[name] == approx((low, high), abs=0.2 * (high - low))


def test_published_floors_and_prices_rest_on_enough_loans():
    table = ScoreTable.from_arrays(*MODEL.sample(150, np.random.default_rng(2)))
    curve, shares = profit_curve(table, TERMS), np.arange(101) / 100
    floors = volume_floors(curve, shares, Grid(curve, 10))
    binding = [floor for floor in floors if floor.binds]
    assert all(floor.policy.approval_rate >= floor.min_volume - 1e-9 for floor in floors)
    assert min(floor.price_loans for floor in binding) >= 10
    assert np.diff(sorted({floor.policy.index for floor in binding})).min() >= 10


def test_a_table_is_not_a_curve():
    with pytest.raises(InputError, match="profit_curve"):
        volume_floor(GRADES, min_volume=0.5)
