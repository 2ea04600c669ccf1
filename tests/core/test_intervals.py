import numpy as np
import pytest
from interval_coverage import measure

from scoreworth import Economics, ScoreTable, auc, best_cutoff
from scoreworth.core.binormal import Binormal
from scoreworth.core.intervals import cutoff_range, held_out_profit, uncertainty
from scoreworth.core.resampling import BANDS, interval
from scoreworth.core.table import thinned

ECONOMICS = Economics(gain=0.08, loss=0.64)


def simulated(loans, separation=1.5, odds=10.33, seed=0):
    sample = Binormal(separation=separation, odds=odds).sample(loans, np.random.default_rng(seed))
    return ScoreTable.from_arrays(*sample, higher_is="safer")


@pytest.mark.parametrize("case", [{}, {"good_weight": 5}])
def test_intervals_cover_the_simulated_truth(case):
    """The quick form of the manual's study. With 120 draws, 95% can come out as low as 89%."""
    found = measure(2_000, 120, 1.5, **case)
    assert 0.89 <= found["AUC"] < 1 and 0.89 <= found["Profit"] < 1
    assert found["Cut-off"] >= 0.9
    assert abs(found["Held-out error"]) < found["In-sample error"]


def test_an_interval_for_a_share_is_the_binomial_one():
    table = ScoreTable.from_counts([1, 2], [4000, 5000], [700, 300])
    low, high = interval(table, lambda drawn: drawn.bad_rate, seed=0, draws=4000)
    assert (high - low) / 2 == pytest.approx(1.96 * np.sqrt(0.1 * 0.9 / 10_000), rel=0.05)
    assert (high + low) / 2 == pytest.approx(0.1, abs=3e-4)


def test_a_known_bad_rate_has_no_sampling_error():
    table = ScoreTable.from_counts([1, 2], [400, 500], [70, 30]).with_bad_rate(0.04)
    assert interval(table, lambda drawn: drawn.bad_rate, seed=0) == pytest.approx([0.04, 0.04])


def test_the_range_of_cutoffs_worked_by_hand():
    """At break-even a loan's payoff has variance 0.08 × 0.64, so 100 loans vary by ±4.43."""

    def policies(bads):
        table = ScoreTable.from_counts([1, 2, 3], [10, 100 - bads, 900], [90, bads, 10])
        return cutoff_range(table, ECONOMICS)

    # The middle grade earns 8 − 0.72 × bads: 5.12, 4.40, −4.24 and −4.96.
    assert [policies(bads) for bads in (4, 5, 17, 18)] == [(1, 1), (1, 2), (1, 2), (2, 2)]


def test_a_useless_score_shows_a_profit_only_with_hindsight():
    tables = [simulated(2000, separation=1e-3, odds=7, seed=seed) for seed in range(15)]
    assert np.mean([best_cutoff(table, ECONOMICS).profit_per_applicant for table in tables]) > 5e-4
    assert np.mean([held_out_profit(table, ECONOMICS) for table in tables]) < 0


def test_pooling_for_the_resample_loses_almost_nothing():
    table = simulated(200_000)
    pooled = thinned(table, bands=BANDS)
    assert auc(table) - auc(pooled) == pytest.approx(0, abs=5e-5)
    profits = [best_cutoff(one, ECONOMICS).profit_per_applicant for one in (table, pooled)]
    assert 0 <= profits[0] - profits[1] < 5e-5


def test_the_seed_fixes_the_draws():
    table = simulated(500)
    assert uncertainty(table, ECONOMICS, seed=1) == uncertainty(table, ECONOMICS, seed=1)
    assert uncertainty(table, ECONOMICS, seed=1) != uncertainty(table, ECONOMICS, seed=2)


def test_no_bad_seen_is_not_no_bad_possible():
    table = ScoreTable.from_counts([1, 2], [50, 100], [50, 0])
    assert uncertainty(table, ECONOMICS).bad_rate == pytest.approx((0, 0.036), abs=0.004)


@pytest.mark.parametrize("seed", range(5))
def test_the_range_of_cutoffs_is_what_a_look_at_every_policy_gives(seed):
    rng, economics = np.random.default_rng(seed), Economics(gain=0.08, loss=0.64)
    bad = rng.random(3000) < 0.1
    score = rng.standard_normal(3000) - 1.2 * bad
    payoff = np.where(bad, -64, 8)[np.argsort(score)]
    profit = np.array([payoff[i:].sum() for i in range(3001)])
    # At break-even, a loan's payoff has the variance gain * loss.
    errors = np.sqrt(8 * 64 * np.abs(np.arange(3001) - profit.argmax()))
    near = np.flatnonzero(profit.max() - profit <= 1.96 * errors)
    assert cutoff_range(ScoreTable.from_arrays(score, bad), economics) == (near[0], near[-1])


def test_a_very_long_table_is_still_cut_into_equal_bands():
    rng = np.random.default_rng(0)
    bad = rng.random(1_200_000) < 0.1
    pooled = thinned(ScoreTable.from_arrays(rng.random(len(bad)), bad, higher_is="safer"), [7], 100)
    sizes = pooled.goods + pooled.bads
    assert sizes[0] == 7 and sizes.sum() == len(bad)
    assert sizes[1:] == pytest.approx(np.full(100, 12_000), rel=0.002)
