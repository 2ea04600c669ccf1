import numpy as np
import pytest
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

from scoreworth.errors import InputError
from scoreworth.scorecards.points import Loans, accepted, regression_card


def sample(size=300, **more):
    rng = np.random.default_rng(0)
    codes = rng.integers([3, 4], size=(size, 2))
    return Loans.deal(codes, [3, 4], rng.random(size) > expit(codes @ [0.8, 0.2]), **more)


def by_scikit_learn(loans, weight, columns=slice(None)):
    design = np.eye(7)[loans.places].sum(axis=1)[:, columns]
    return LogisticRegression(tol=1e-10).fit(design, ~loans.bad, weight).coef_[0]


def test_a_weighted_card_matches_scikit_learn_whatever_the_scale_of_the_weights():
    weight = np.arange(300) % 3 + 1.0
    loans = sample(weight=1000 * weight)
    assert regression_card(loans) == pytest.approx(by_scikit_learn(loans, weight / 2), abs=2e-4)


def test_each_resample_gets_its_own_card_on_the_chosen_characteristics():
    loans, times = sample(), np.random.default_rng(1).poisson(1.0, (3, 300))
    cards = regression_card(loans, using=np.array([1]), times=times)
    assert not cards[:, :3].any()
    for card, counts in zip(cards, times, strict=True):
        assert card[3:] == pytest.approx(by_scikit_learn(loans, counts, slice(3, 7)), abs=2e-4)


def test_separated_loans_get_finite_points_and_loans_with_no_bads_get_none():
    codes = np.arange(2000)[:, None] % 2
    loans = Loans.deal(codes, [2], codes[:, 0] == 0)
    expected = LogisticRegression(tol=1e-10).fit(np.eye(2)[codes[:, 0]], ~loans.bad).coef_[0]
    assert regression_card(loans) == pytest.approx(expected, abs=1e-3)
    assert regression_card(loans[~loans.bad]) == pytest.approx([0, 0], abs=0.01)


def test_ties_share_the_room_and_a_loan_of_no_weight_follows_the_cutoff():
    scores, weight = np.array([5.0, 3, 3, 1, 4, 3, 2]), np.array([2.0, 1, 3, 4, 0, 0, 0])
    assert accepted(scores, weight, 0.3).tolist() == [1, 0.25, 0.25, 0, 1, 0.25, 0]
    both = accepted(np.array([scores, -scores]), weight, 0.4)
    assert both.tolist() == [[1, 0.5, 0.5, 0, 1, 0.5, 0], [0, 0, 0, 1, 0, 0, 0]]


def test_folds_share_each_segments_bads_evenly():
    loans = sample(segment=np.arange(300) % 3)
    for segment in range(3):
        assert np.ptp(np.bincount(loans.fold[loans.bad & (loans.segment == segment)])) <= 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: Loans.deal([[2]] * 9, [2], [0] * 9),
        lambda: Loans.deal([[0]] * 3, [2], [0, 1, 0]),
        lambda: sample(weight=0),
        lambda: accepted(np.ones(2), np.ones(2), 80),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
