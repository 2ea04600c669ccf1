import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import beta, chi2_contingency, norm

from scoreworth import InputError, ScoreTable
from scoreworth.fairness.measures import equal_opportunity, meaning_by_band, meanings, sparing


def banded(goods, bads, scores=(1, 2), higher_is="safer"):
    return ScoreTable.from_counts(scores, goods, bads, higher_is=higher_is)


def simulated(rng, extra_risk=0.0, keep_goods=1.0, size=2000):
    """Three groups with different scores. The last has `extra_risk` in log odds at any score."""
    group = rng.choice(3, size, p=[0.6, 0.3, 0.1])
    score = rng.normal(2 - 0.4 * group)
    bad = rng.random(size) < expit(extra_risk * (group == 2) - score)
    kept, weight = bad | (rng.random(size) < keep_goods), np.where(bad, 1, 1 / keep_goods)

    def table(rows):
        return ScoreTable.from_arrays(score[rows], bad[rows], weight[rows], "safer")

    return {str(k): table(kept & (group == k)) for k in range(3)}, table(kept)


def test_equal_opportunity_agrees_with_scipy():
    goods = np.array([[30, 170], [12, 188], [9, 41]])
    found = equal_opportunity({str(k): banded(row, [5, 5]) for k, row in enumerate(goods)}, 2)
    assert found.p_value == pytest.approx(chi2_contingency(goods).pvalue)
    assert found.groups.rate.tolist() == pytest.approx([0.15, 0.06, 0.18])
    assert tuple(found.groups.loc["0", ["low", "high"]]) == pytest.approx(
        beta(30.5, 170.5).interval(0.95)
    )


def test_a_cutoff_that_rejects_no_good_shows_no_gap():
    found = equal_opportunity({"a": banded([0, 50], [5, 5]), "b": banded([0, 70], [1, 5])}, 2)
    assert found.p_value == 1 and not found.groups.low.any()


@pytest.mark.parametrize(("scores", "higher_is"), [((1, 2), "safer"), ((2, 1), "riskier")])
def test_expected_bad_rates_by_hand(scores, higher_is):
    # All the loans go bad at 30% in the risky band and at 10% in the safe one.
    groups = {
        "a": banded([200, 85], [100, 15], scores, higher_is),
        "b": banded([80, 275], [20, 25], scores, higher_is),
    }
    whole = banded([280, 360], [120, 40], scores, higher_is)
    found = meanings(groups, whole).groups
    assert found.expected.tolist() == pytest.approx([0.25, 0.15])
    assert found.rate.tolist() == pytest.approx([115 / 400, 45 / 400])
    by_band = meaning_by_band(groups["a"], whole)
    assert by_band[["expected", "rate"]].to_numpy().ravel() == pytest.approx(
        [0.3, 1 / 3, 0.1, 0.15]
    )


@pytest.mark.parametrize("keep_goods", [1, 0.3])
def test_different_scores_do_not_pass_for_a_different_meaning(keep_goods):
    rng = np.random.default_rng(1)
    p = np.array([meanings(*simulated(rng, 0, keep_goods)).p_value for _ in range(300)])
    assert 0.015 < (p < 0.05).mean() < 0.08


@pytest.mark.parametrize(("keep_rejected", "keep_accepted"), [(0.15, 1), (1, 0.15)])
def test_weights_that_follow_the_score_leave_both_tests_honest(keep_rejected, keep_accepted):
    rng, p, ends = np.random.default_rng(3), [], []
    for _ in range(300):
        score = rng.normal(2, 1, 6000)
        keep = np.where(score < 1, keep_rejected, keep_accepted)
        loans = np.array([score, rng.random(6000) < expit(-score), 1 / keep])
        loans = loans[:, rng.random(6000) < keep]
        groups = {str(k): ScoreTable.from_arrays(*loans[:, k::3], "safer") for k in range(3)}
        gaps, whole = equal_opportunity(groups, 1), ScoreTable.from_arrays(*loans, "safer")
        p.append([gaps.p_value, meanings(groups, whole).p_value])
        ends += gaps.groups[["low", "high"]].to_numpy().tolist()
    below, every = (norm(2).expect(expit, lb=-10, ub=top) for top in (1, 14))
    covered = np.mean([low < below / every < high for low, high in ends])
    assert covered == pytest.approx(0.95, abs=0.025)
    assert (np.array(p) < 0.05).mean(axis=0) == pytest.approx(0.05, abs=0.035)


def test_the_clearest_gap_is_from_all_the_loans_and_not_from_the_groups_compared():
    # A third, riskier group is left out, so that "b" is exactly as expected.
    groups = {"a": banded([900, 950], [100, 50]), "b": banded([400, 450], [100, 50])}
    found = meanings(groups, banded([2000, 2250], [500, 250])).groups
    assert found.z.tolist() == pytest.approx([-150 / np.sqrt(160 + 90), 0])


def test_a_group_that_is_riskier_than_its_scores_is_found():
    found = meanings(*simulated(np.random.default_rng(2), 0.5, size=20_000))
    assert found.p_value < 1e-6 and found.groups.z.idxmax() == "2"


def test_sparing_takes_the_tightest_policy_that_is_loose_enough():
    table = banded([10, 10, 20, 60], [9, 5, 2, 1], scores=(1, 2, 3, 4))
    assert [sparing(table, 3, share) for share in (0, 0.5, 0.51, 0.75, 1)] == [3, 2, 1, 1, 0]


def test_one_group_is_refused():
    with pytest.raises(InputError, match="two or more"):
        equal_opportunity({"a": banded([5, 5], [5, 5])}, 2)
