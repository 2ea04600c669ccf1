import loan_books
import numpy as np
import pytest

from scoreworth import Economics, InputError, ScoreTable, loan_values, profit_curve
from scoreworth.core.binormal import Binormal
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.holistic import (
    account,
    best_at_odds,
    holistic_profit,
    money_table,
    profit_scan,
    without_score,
)
from scoreworth.examples.published import thomas_table_14_1

GRADES = ScoreTable.from_counts([1, 2, 3], goods=[18, 22, 50], bads=[7, 2, 1], higher_is="safer")
TERMS = Economics(gain=0.08, loss=0.64)


@pytest.mark.parametrize(("odds", "expected"), [(7.2, 0.6851), (12.5, 0.6012), (30.2, 0.4287)])
def test_the_scan_of_thomas_table_14_1(odds, expected):
    # Equation 14.12 by hand on the printed rows.
    row = thomas_table_14_1().set_index("marginal_odds").loc[odds]
    found = holistic_profit(
        row.goods_accepted, row.bads_accepted, break_even_odds=odds, population_odds=10.3
    )
    assert found == pytest.approx(expected, abs=5e-5)


def test_the_likeness_to_olivers_figure_4a():
    # From the normal distribution function. Oliver reads 68% and 33% from private data.
    table = Binormal(separation=1.8, odds=10.33).table(step=0.01)
    assert profit_scan(table, np.exp([2, 4])) == pytest.approx([0.69, 0.31], abs=0.005)


def test_the_scan_gives_the_closed_form_relative_roe():
    table = Binormal(separation=1.5, odds=10.33).table()
    assert profit_scan(table, 8) == pytest.approx(0.603628, abs=5e-7)


@pytest.mark.parametrize("seed", range(5))
def test_the_scan_equals_brute_force_on_weighted_loans(seed):
    rng = np.random.default_rng(seed)
    score, bad = Binormal(separation=0.8, odds=4).sample(200, rng)
    score, weight = score.round(1), rng.uniform(0.5, 3, 200)
    odds = np.geomspace(0.1, 200, 25)
    expected = [
        max(weight @ (np.where(bad, -each, 1) * (score >= c)) for c in [*score, np.inf])
        for each in odds
    ]
    table = ScoreTable.from_arrays(score, bad, weight, "safer")
    assert profit_scan(table, odds) == pytest.approx(np.array(expected) / weight[~bad].sum())


def test_no_score_follows_olivers_equation_2():
    assert profit_scan(without_score(GRADES), [3, 8, 9, 20]) == pytest.approx([2 / 3, 1 / 9, 0, 0])


def test_a_misjudged_cutoff_is_paid_at_the_true_terms():
    # The grades' odds are 2.6, 11 and 50. Profits by hand.
    found = best_at_odds(GRADES, TERMS, [2, 8, 20, 60])
    assert [one.cutoff for one in found] == [1, 2, 3, None]
    assert [one.profit_per_applicant for one in found] == pytest.approx([0.008, 0.0384, 0.0336, 0])


def test_the_account_by_hand():
    assert vars(account(profit_curve(GRADES, TERMS), 1)) == pytest.approx(
        {
            "accept_all": 0.008,
            "perfect": 0.072,
            "bads_avoided": 0.0448,
            "bads_booked": 0.0192,
            "goods_refused": 0.0144,
        }
    )


@pytest.mark.parametrize("odds", [0, -1.5, np.nan, np.inf])
def test_impossible_odds_are_refused(odds):
    with pytest.raises(InputError, match="break_even_odds must be above 0"):
        profit_scan(GRADES, [4, odds])
    with pytest.raises(InputError, match="odds must be above 0"):
        best_at_odds(GRADES, TERMS, [odds])


def test_a_money_table_earns_what_the_loans_do_on_any_cost_of_a_bad():
    loans = loan_books.book()
    portfolio = loan_books.load(loans)
    curve = profit_curve(portfolio)
    table = money_table(Grid(curve, 10))
    cash = loans.amount * loan_values(portfolio).payoff
    accepted = loans.score.to_numpy() >= np.append(table.scores, np.inf)[:, None]
    goods, bads = (accepted @ cash.where(loans.bad == bad, 0) for bad in (0, 1))
    for dearer in (0.5, 1, 3):
        found = profit_scan(table, dearer * curve.loss / curve.gain)
        assert found == pytest.approx((goods + dearer * bads).max() / goods[0])
    assert profit_scan(table, curve.loss / curve.gain) == pytest.approx(
        curve.profits.max() / curve.perfect_profit
    )
    assert min(table.goods.min(), table.bads.min()) >= 0
    assert (table.good_counts + table.bad_counts).min() >= 10
