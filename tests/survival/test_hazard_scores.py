import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from scoreworth.survival import hazard_scores as scores
from scoreworth.survival.cox import fit_cox
from scoreworth.survival.hazards import DEFAULT, MATURED, Durations


def drawn(size, first=0.8, later=0.8):
    """Two-year loans in which x has one weight in the first year and another in the second."""
    rng = np.random.default_rng(0)
    x = pd.DataFrame({"x": rng.standard_normal(size), "noise": rng.standard_normal(size)})
    one, two = (np.ceil(rng.exponential(100 * np.exp(-w * x.x))) for w in (first, later))
    months = np.where(one <= 12, one, 12 + two)
    return x, Durations.of(np.minimum(months, 24), np.where(months <= 24, DEFAULT, MATURED))


def test_a_sample_gives_the_weights_of_all_the_loans_within_its_own_interval():
    x, loans = drawn(60_000)
    rows, sample = scores.thinned_loans(loans, seed=0, most=6000)
    whole, part = fit_cox(x, loans), fit_cox(x.iloc[rows], sample)
    assert len(rows) == pytest.approx(6000, rel=0.05)
    assert sample.count @ sample.weight == pytest.approx(60_000, rel=0.05)
    assert ((part.low < whole.weights) & (whole.weights < part.high)).all()
    assert (part.errors < 0.03).all()


def test_a_weight_that_changes_is_seen_and_tested():
    x, loans = drawn(10_000, later=0.2)
    seen = scores.weight_by_age(x, loans)
    assert list(seen.weight) == pytest.approx([0.8, 0.8, 0.2, 0.2], abs=0.14)  # 3 errors
    assert fit_cox(x, loans).drift_p["x"] < 1e-6


def test_each_year_is_judged_on_the_loans_live_at_its_start_and_old_enough():
    x, loans = drawn(20_000, first=1.2, later=-0.5)
    found = scores.against_logistic(x, loans, DEFAULT, age=np.full(len(x), np.nan), seed=0)
    late = loans.months > 12
    best = roc_auc_score(loans.exit[late] == DEFAULT, -x.x[late])
    assert found[1].first == pytest.approx(roc_auc_score(~late, x.x), abs=0.015)
    assert (found[2].first, found[2].second) == pytest.approx((1 - best, best), abs=0.02)
    assert list(scores.against_logistic(x, loans, DEFAULT, age=np.full(len(x), 23), seed=0)) == [1]


def test_noise_earns_nothing_on_held_out_loans():
    _, loans = drawn(1500)
    noise = pd.DataFrame(np.random.default_rng(1).standard_normal((1500, 40))).add_prefix("n")
    found = scores.against_logistic(noise, loans, DEFAULT, age=np.full(1500, 24), seed=0)
    assert max(found[1].first, found[1].second) < 0.57


def test_the_recursion_weighs_old_and_new_readings_like_a_kalman_filter():
    application, behaviour, loans = scores.simulated_behaviour(40_000, seed=0)
    weights = scores.behavioural_weights(application, behaviour, loans)
    # The first reading halves the variance; a quarter then passes before the second.
    doubt = 0.81 * 0.5 + 0.19
    gain = doubt / (1 + doubt)
    first = weights.loc[3]
    carried = first.previous * weights.reading[0]
    assert carried / first.reading == pytest.approx(0.45 * (1 - gain) / gain, rel=0.15)
    assert weights.previous.loc[3:].between(0.45, 0.75).all()
