import math

import numpy as np
import pytest
from scipy.stats import norm

from scoreworth import Economics, InputError, ScoreTable, best_cutoff
from scoreworth.core.binormal import Binormal
from scoreworth.core.discrimination import gini
from scoreworth.cutoffs.dominance import Lead, profit_leads, roc_lead


def graded(goods, bads):
    return ScoreTable.from_counts(range(len(goods)), goods, bads, higher_is="safer")


# ROC corners at (0.1, 0.6) and (0.4, 0.9). Every expected value for this pair is by hand.
WORST, BEST = graded([90, 810], [60, 40]), graded([360, 540], [90, 10])


def test_equal_ginis_can_earn_different_profits():
    assert (gini(WORST), gini(BEST)) == pytest.approx((0.5, 0.5))
    for gain, expected in ((0.12, [0.7, 0.55]), (0.03, [0.1, 0.4])):
        terms = Economics(gain=gain, loss=0.54)
        assert [best_cutoff(t, terms).relative_roe for t in (WORST, BEST)] == pytest.approx(
            expected
        )


def test_crossing_curves_each_lead_somewhere():
    # Rejecting 150 loans, one finds 60 bads and the other 30. Rejecting 450, they find 74.1 and 90.
    assert roc_lead(WORST, BEST) == pytest.approx(0.3)
    assert roc_lead(BEST, WORST) == pytest.approx(0.3 - 0.4 * 300 / 850)
    (first,), (second,) = profit_leads(WORST, BEST), profit_leads(BEST, WORST)
    assert (first.low, first.high, second.low, second.high) == pytest.approx((1.5, 9, 9, 54))


def test_the_better_separated_normal_score_dominates():
    strong, weak = (Binormal(separation=d, odds=1).table(0.01) for d in (1.5, 1.0))
    assert roc_lead(weak, strong) < 1e-8
    # With equal odds the curves are furthest apart at an approval rate of a half.
    assert roc_lead(strong, weak) == pytest.approx(norm.cdf(0.75) - norm.cdf(0.5))


def test_a_perfect_score_leads_at_all_odds():
    perfect = graded([0, 900], [100, 0])
    assert profit_leads(perfect, WORST) == [Lead(0, math.inf)]
    assert profit_leads(WORST, perfect) == []
    assert roc_lead(WORST, perfect) == 0


def test_splitting_a_grade_at_random_gives_no_lead():
    split = graded([30, 60, 810], [20, 40, 40])
    assert roc_lead(split, WORST) == roc_lead(WORST, split) == 0
    assert profit_leads(split, WORST) == profit_leads(WORST, split) == []


def test_a_dent_in_the_curve_loses_dominance_but_no_profit():
    dented = graded([90, 710, 100], [60, 10, 30])
    assert roc_lead(WORST, dented) > 0.2
    assert profit_leads(WORST, dented) == []


@pytest.mark.parametrize("seed", range(8))
def test_leads_agree_with_a_search_at_each_odds(seed):
    rng = np.random.default_rng(seed)
    score, bad = Binormal(separation=1, odds=3).sample(150, rng)
    scores = [score + rng.normal(0, 0.7, 150) for _ in range(2)]
    leads = profit_leads(*(ScoreTable.from_arrays(s, bad, higher_is="safer") for s in scores))
    for odds in np.exp(rng.uniform(-4, 6, 200)):
        payoffs = np.where(bad, -odds, 1)
        first, second = (max(payoffs[np.argsort(-s)].cumsum().max(), 0) for s in scores)
        assert any(lead.low < odds < lead.high for lead in leads) == (first > second + 1e-9)


@pytest.mark.parametrize("compare", [roc_lead, profit_leads])
def test_different_populations_are_refused(compare):
    with pytest.raises(InputError, match="same loans"):
        compare(WORST, BEST.with_bad_rate(0.2))
