"""Generic cards, learning curves and resampling, on simulated lenders whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from scoreworth import Economics
from scoreworth.errors import InputError
from scoreworth.scorecards import optimism
from scoreworth.scorecards.generic import compare_cards, segment_cards
from scoreworth.scorecards.learning_curves import flat_maximum, learning_curve, sample_sizes
from scoreworth.scorecards.points import Loans, accepted, regression_card

TERMS = Economics(gain=0.1, loss=0.5)


def lenders(*weights, size=6000, seed=0):
    """A segment for each list of true log odds, which a yes adds and a no takes away."""
    rng, count = np.random.default_rng(seed), len(weights[0])
    segment = np.arange(size * len(weights)) % len(weights)
    codes = rng.integers(2, size=(len(segment), count))
    log_odds = np.log(5) + ((2 * codes - 1) * np.array(weights)[segment]).sum(axis=1)
    bad = rng.random(len(segment)) > expit(log_odds)
    return Loans.deal(codes, [2] * count, bad, segment=segment, seed=seed)


def test_the_averaged_card_has_the_mean_of_the_true_points():
    cards = segment_cards(lenders([1.0, 0.2], [0.2, 0.6], size=20_000), 2)
    assert cards["own_weights"][:, 1] == pytest.approx([1.0, 0.2], abs=0.05)
    assert cards["averaged"][0] == pytest.approx([-0.6, 0.6, -0.4, 0.4], abs=0.05)


def test_own_variables_win_when_segments_depend_on_different_ones():
    cards = compare_cards(lenders([1.0, 0], [0, 0.8]), TERMS, 0.5, variables=1)
    best = (expit(-np.log(5) - 1.0) + expit(-np.log(5) - 0.8)) / 2
    assert cards["own_variables"].bad_rate == pytest.approx(best, abs=0.01)
    assert cards["own_variables"].gain.sign == 1 and cards["own_weights"].gain.sign == 0
    assert cards["pooled"].bads_rejected_by_segment[1] == pytest.approx(0.5, abs=0.04)


def test_gains_are_the_bads_swapped_for_goods_with_weights_too():
    loans = lenders([1.0, 0.1], [-0.5, 0.8])
    loans = replace(loans, weight=np.where(loans.bad, 1.0, 3.0))
    cards = compare_cards(loans, TERMS, 0.7, variables=2)
    own, pooled = cards["own_weights"], cards["pooled"]
    swapped = (own.bads_rejected - pooled.bads_rejected) * np.average(loans.bad, None, loans.weight)
    assert own.gain.sign == 1 and own.gain.value == pytest.approx(0.6 * swapped)
    assert own.profit_per_applicant == pytest.approx(0.7 * (0.1 - 0.6 * own.bad_rate))
    assert own.bad_debt_saved == pytest.approx(1 - own.bad_rate / pooled.bad_rate)


def test_no_card_learns_from_the_loans_that_judge_it():
    # Forty columns of noise would fit these few loans well enough to earn several per cent.
    loans = lenders([0] * 40, [0] * 40, size=300)
    random = 0.5 * loans.panel.payoffs(TERMS).mean()
    for card in compare_cards(loans, TERMS, 0.5, variables=20).values():
        assert card.profit_per_applicant == pytest.approx(random, abs=0.01)
    curve = learning_curve(loans, TERMS, 0.5)
    assert max(max(profits) for profits in curve.profits.values()) < curve.at_random + 0.02
    assert flat_maximum(loans, TERMS, 0.5).worth.sign == 0


def test_the_curve_climbs_to_the_true_cards_profit_and_passes_a_wrong_generic_card():
    loans = lenders([0.5, 0.3, -0.4], [0.5, 0.3, 0.4])
    curve, own = learning_curve(loans, TERMS, 0.5), loans[loans.segment == 0]
    true = own.scores(np.array([-0.5, 0.5, -0.3, 0.3, 0.4, -0.4]))
    best = np.mean(accepted(true, own.weight, 0.5) * own.panel.payoffs(TERMS))
    assert curve.profits["regression"][-1] == pytest.approx(best, abs=0.001)
    assert curve.profits["regression"][0] < best - 0.001
    assert curve.overtakes(surely=True) == 120
    assert curve.profits["both"][0] < curve.profits["shrunk"][0]


def test_a_right_generic_card_is_not_surely_beaten_and_its_prior_helps():
    curve = learning_curve(lenders(*[[0.3, 0.2, 0.4, 0.1, 0.3]] * 2), TERMS, 0.7)
    assert curve.gains["regression"][0].sign == -1 and curve.overtakes(surely=True) is None
    assert curve.profits["prior"][0] > curve.profits["raw"][0]


@pytest.mark.parametrize(
    ("size", "expected"), [(60, (48,)), (170, (120, 136)), (700, (120, 240, 560))]
)
def test_sample_sizes_leave_a_fold_to_test_on(size, expected):
    assert sample_sizes(lenders([0.5], size=size)) == expected


def test_independent_characteristics_follow_the_rule_of_the_flat_maximum():
    found = flat_maximum(lenders([0.2] * 12, size=10_000), TERMS, 0.6)
    kept = (np.array(found.profits) - found.at_random) / found.worth.value
    assert kept == pytest.approx(1 / np.hypot(1, found.errors), abs=0.05)


def test_the_jackknife_equals_a_loop_over_the_loans():
    sample = lenders([0.5, 0.3, 0.2], size=40)
    payoffs, ones, optimisms = sample.panel.payoffs(TERMS), np.ones(40), []
    for left in range(40):
        kept = np.arange(40) != left
        earned = payoffs * accepted(sample.scores(regression_card(sample[kept])), 1.0 * kept, 0.7)
        optimisms.append(earned.mean() - earned[left])
    apparent = np.mean(payoffs * accepted(sample.scores(regression_card(sample)), ones, 0.7))
    found = optimism.estimates(sample, TERMS, 0.7, np.random.default_rng(0))
    assert found["apparent"] == pytest.approx(apparent)
    assert found["jackknife"] == pytest.approx(apparent - np.mean(optimisms))


def test_the_jackknife_of_a_large_sample_leaves_out_groups():
    sample, ones = lenders([0.5, 0.3, 0.2], size=200), np.ones(200)
    rng, payoffs = np.random.default_rng(0), sample.panel.payoffs(TERMS)
    _, group = rng.permutation(200), rng.permutation(200) % optimism.GROUPS
    optimisms = []
    for left in (group == k for k in range(optimism.GROUPS)):
        scores = sample.scores(regression_card(sample[~left]))
        earned = payoffs * accepted(scores, ones * ~left, 0.7)
        optimisms.append(earned.mean() - earned[left].mean())
    found = optimism.estimates(sample, TERMS, 0.7, np.random.default_rng(0))
    assert found["jackknife"] == pytest.approx(found["apparent"] - np.mean(optimisms))


def test_the_estimates_follow_the_held_out_curve_as_optimism_fades():
    found = optimism.trial(lenders([0.4] * 6 + [0] * 6), TERMS, 0.7, size=120)
    assert (found.sizes, found.samples) == ((120, 240, 480, 960, 1920), (32, 16, 8, 4, 2))
    assert found.marks["apparent"][0].bias > 4 * found.marks["apparent"][-1].bias > 0
    assert found.at_random < found.marks["held_out"][0].mean < found.marks["held_out"][-1].mean
    for name in ("cross_validation", "jackknife", "bootstrap"):
        assert [mark.bias for mark in found.marks[name][1:]] == pytest.approx([0] * 4, abs=0.006)


def test_a_few_loans_are_dealt_many_times():
    found = optimism.trial(lenders([0.5], size=100), TERMS, 0.7, size=80, pooled=800)
    assert (found.loans, found.sizes, found.samples) == (100, (80,), (10,))


def test_resampling_removes_the_optimism_of_a_card_built_on_noise():
    found = optimism.trial(lenders([0] * 12), TERMS, 0.7, size=60)
    marks = {name: by_size[0] for name, by_size in found.marks.items()}
    assert marks["held_out"].mean == pytest.approx(0, abs=0.004)
    assert marks["apparent"].bias > 0.03
    assert marks["cross_validation"].bias == pytest.approx(0, abs=0.007)
    assert marks["jackknife"].bias == pytest.approx(0, abs=0.007)
    assert 0 < marks["bootstrap"].bias < marks["apparent"].bias / 2


@pytest.mark.parametrize(
    "call",
    [
        lambda loans: compare_cards(loans, TERMS, 0.7, variables=1),
        lambda loans: compare_cards(loans, TERMS, 0.7, variables=3),
        lambda loans: learning_curve(loans, TERMS, 0.7, lender=1),
        lambda loans: optimism.trial(loans, TERMS, 0.7, size=100),
    ],
)
def test_impossible_requests_are_refused(call):
    with pytest.raises(InputError):
        call(lenders([0.5, 0.5], size=100))
