import numpy as np
import pytest
from scipy import stats

from scoreworth.errors import InputError
from scoreworth.scorecards import shrinkage
from scoreworth.scorecards.points import Loans
from scoreworth.scorecards.shrinkage import GoodRates

GOODS, BADS = np.array([30, 12, 50, 8, 21]), np.array([10, 9, 6, 1, 7])
SEEN = GoodRates.from_counts(GOODS, BADS)


def single_loans(**more):
    codes = np.tile(np.arange(5), 2).repeat([*GOODS, *BADS])
    return Loans.deal(codes[:, None], [5], np.arange(len(codes)) >= GOODS.sum(), **more)


def test_the_weight_follows_from_pearsons_statistic():
    statistic = stats.chi2_contingency([GOODS, BADS]).statistic
    assert shrinkage.credibility(SEEN) == pytest.approx([1 - 2 / statistic])


def test_rates_within_chance_collapse_and_three_attributes_are_left_alone():
    alike = GoodRates.from_counts([16, 16, 17, 15, 16], [4, 4, 3, 5, 4])
    assert shrinkage.shrunk(alike).rates == pytest.approx([0.8] * 5)
    three = GoodRates.from_counts([16, 17, 15, 0], [4, 3, 5, 0])
    assert shrinkage.shrunk(three).rates == pytest.approx([0.8, 0.85, 0.75, 0.8])


def test_shrunken_rates_are_nearer_the_simulated_truth():
    truth = np.linspace(0.72, 0.88, 8)
    drawn = np.random.default_rng(0).binomial(15, truth, (400, 8))
    samples = [GoodRates.from_counts(goods, 15 - goods) for goods in drawn]
    raw = np.mean([(seen.rates - truth) ** 2 for seen in samples])
    assert np.mean([(shrinkage.shrunk(seen).rates - truth) ** 2 for seen in samples]) < 0.65 * raw


def test_the_prior_gives_the_mean_of_the_beta_posterior():
    posterior = stats.beta(14 + GOODS, 6 + BADS)
    assert shrinkage.with_prior(SEEN, [0.7] * 5, 20).rates == pytest.approx(posterior.mean())


def test_points_are_weights_of_evidence_and_the_printed_formula_is_not():
    evidence = np.log(GOODS / GOODS.sum() / (BADS / BADS.sum()))
    printed = np.log(GOODS / (GOODS + BADS) * (GOODS + BADS).sum() / GOODS.sum())
    assert shrinkage.evidence_card(SEEN) == pytest.approx(evidence)
    assert shrinkage.ratio_card(SEEN) == pytest.approx(printed)
    value = (GOODS / GOODS.sum() - BADS / BADS.sum()) @ evidence
    assert shrinkage.information_values(single_loans()) == pytest.approx([value])


def test_a_borrowed_opinion_keeps_the_odds_ratios_at_a_new_level():
    opinion = shrinkage.borrowed_opinion(SEEN, 0.5)
    assert opinion / (1 - opinion) == pytest.approx(GOODS / BADS * BADS.sum() / GOODS.sum())


def test_pure_and_empty_attributes_get_finite_points():
    seen = GoodRates.from_counts([4, 0, 0], [0, 4, 0])
    assert shrinkage.evidence_card(seen) == pytest.approx([np.log(9), -np.log(9), 0])
    assert shrinkage.ratio_card(seen) == pytest.approx([np.log(2), np.log(0.2), 0])
    assert not shrinkage.evidence_card(GoodRates.from_counts([4, 3], [0, 0])).any()


def test_weights_move_the_rates_but_add_no_loans():
    seen = shrinkage.good_rates(single_loans(weight=np.where(single_loans().bad, 1, 5)))
    assert seen.rates == pytest.approx(5 * GOODS / (5 * GOODS + BADS))
    assert seen.loans == pytest.approx((5 * GOODS + BADS) ** 2 / (25 * GOODS + BADS))


@pytest.mark.parametrize(("opinion", "worth"), [([0.8], 5), ([80] * 5, 5), ([0.8] * 5, 0)])
def test_an_impossible_opinion_is_refused(opinion, worth):
    with pytest.raises(InputError, match="opinion"):
        shrinkage.with_prior(SEEN, opinion, worth)
