"""Oliver's (2013) model on a normal log-odds score.

His own data are private. The expected values were computed from the normal distribution
function, apart from this library.
"""

import math

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from scoreworth import Economics, InputError, auc, best_cutoff, binormal_table
from scoreworth.core.binormal import Binormal

MODEL = Binormal(separation=1.5, odds=10.33)
TERMS = Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.6, equity=0.08)


def test_closed_forms_give_the_reference_values():
    cutoff = math.log(TERMS.break_even_odds)
    goods, bads = MODEL.accepted(cutoff)
    profit, bad_rate = MODEL.profit(cutoff, TERMS), MODEL.bad_rate
    assert MODEL.auc == pytest.approx(0.855578, abs=5e-7)
    assert TERMS.trade_off(bad_rate) == pytest.approx(1.29125, abs=5e-7)
    assert cutoff == pytest.approx(2.079442, abs=5e-7)
    assert (1 - bad_rate) * goods + bad_rate * bads == pytest.approx(0.773639, abs=5e-7)
    assert TERMS.roe(profit) == pytest.approx(0.550351, abs=5e-7)
    assert profit / (TERMS.gain * (1 - bad_rate)) == pytest.approx(0.603628, abs=5e-7)


def test_a_search_of_the_table_finds_the_same_optimum():
    table = MODEL.table(step=0.0001)
    best = best_cutoff(table, TERMS)
    assert auc(table) == pytest.approx(0.855578, abs=5e-7)
    assert table.odds == pytest.approx(10.33)
    assert best.cutoff == pytest.approx(2.079442, abs=1e-4)
    assert best.approval_rate == pytest.approx(0.773639, abs=2e-5)
    assert best.roe == pytest.approx(0.550351, abs=5e-7)
    assert best.relative_roe == pytest.approx(0.603628, abs=5e-7)


def test_the_score_is_its_own_log_odds():
    table = MODEL.table(step=0.01)
    middle = (table.scores > -2) & (table.scores < 7)
    log_odds = np.log(table.goods[middle] / table.bads[middle])
    assert log_odds == pytest.approx(table.scores[middle] + 0.005, abs=1e-4)


def test_the_default_probability_at_two_is_not_the_printed_one():
    # Oliver prints 0.11 and 0.018.
    assert Binormal.bad_probability(2) == pytest.approx(0.119, abs=5e-4)
    assert Binormal.bad_probability(4) == pytest.approx(0.018, abs=5e-4)


def test_samples_follow_the_model():
    score, bad = MODEL.sample(200_000, np.random.default_rng(0))
    fit = LogisticRegression(C=1e9).fit(score[:, None], ~bad)
    assert bad.mean() == pytest.approx(1 / 11.33, abs=0.002)
    assert roc_auc_score(~bad, score) == pytest.approx(0.855578, abs=0.004)
    assert (fit.intercept_[0], fit.coef_[0, 0]) == pytest.approx((0, 1), abs=0.03)


def test_the_public_table_has_the_closed_form_auc_and_odds():
    table = binormal_table(separation=1.5, odds=10.33)
    assert (auc(table), table.odds) == pytest.approx((0.855578, 10.33), abs=1e-5)


@pytest.mark.parametrize(
    "wrong", [{"separation": 0}, {"odds": float("nan")}, {"step": 1e-9}, {"step": 50}]
)
def test_the_public_table_names_a_bad_argument(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        binormal_table(**{"separation": 1.5, "odds": 10} | wrong)
