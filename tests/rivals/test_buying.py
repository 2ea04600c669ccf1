import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from scoreworth import Economics, InputError
from scoreworth.core.panel import Panel
from scoreworth.rivals.buying import SecondScore

TERMS = Economics(gain=0.08, loss=0.64)


def test_the_chapters_example_by_hand():
    counts = 100 * np.array([648, 162, 72, 18, 16, 24, 24, 36])
    panel = Panel.deal([[1, 1, 0, 0] * 2, [1, 0, 1, 0] * 2], [0] * 4 + [1] * 4, count=counts)
    offer = SecondScore(panel, TERMS)
    cheap, dear = offer.at(0.001), offer.at(0.004)
    assert offer.worth.value == pytest.approx(0.0024)
    assert (cheap.declined, cheap.bought, cheap.accepted) == pytest.approx((0.15, 0.85, 0))
    assert cheap.gain.value == pytest.approx(0.0024 - 0.85 * 0.001)
    assert (dear.bought, dear.accepted, dear.gain.value) == pytest.approx((0, 0.85, 0))
    with pytest.raises(InputError, match="score_fee"):
        offer.at(-0.01)


def test_the_band_is_where_theory_says_that_information_covers_its_fee():
    rng, fee = np.random.default_rng(0), 0.005
    bad = rng.random(200_000) < 0.1
    scores = rng.normal(size=(2, 200_000)) + np.where(bad, -0.5, 0.5)

    def surplus(score):
        """With a separation of 1, each score is its own log information odds."""
        good, needed = 1 / (1 + np.exp(-score) / 9), np.log(8 / 9) - score
        informed = good * 0.08 * norm.sf(needed - 0.5) - (1 - good) * 0.64 * norm.sf(needed + 0.5)
        return informed - max(good * 0.08 - (1 - good) * 0.64, 0) - fee

    low, high = brentq(surplus, -4, -0.1), brentq(surplus, -0.1, 4)
    inside = (scores[0] > low) & (scores[0] < high)
    found = SecondScore(Panel.deal(scores, bad), TERMS).at(fee)
    assert (found.declined, found.bought) == pytest.approx(
        (np.mean(scores[0] < low), inside.mean()), abs=0.05
    )
    truth = np.mean([max(surplus(score), 0) for score in scores[0, :4000]])
    assert found.gain.value == pytest.approx(truth, abs=5e-4)


def test_a_copy_of_the_first_score_is_never_bought():
    rng = np.random.default_rng(1)
    bad = rng.random(2000) < 0.1
    score = (rng.normal(size=2000) - bad).round(1)
    offer = SecondScore(Panel.deal([score, score], bad), TERMS)
    assert (offer.worth.high, offer.at(0).bought, offer.at(0).gain.high) == (0, 0, 0)
