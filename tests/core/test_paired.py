"""DeLong's test, the swap set, the simulated gain and the degraded copy."""

import numpy as np
import pytest
from scipy.stats import norm
from sklearn.metrics import roc_auc_score

from scoreworth import Economics, InputError
from scoreworth.core.discrimination import gini
from scoreworth.core.paired import delong, simulated_gains, with_degraded_copy
from scoreworth.core.panel import Panel
from scoreworth.rivals.swap_sets import bads_avoided, swap_set

TERMS = Economics(gain=0.08, loss=0.64)
# The chapter's example: accepted by both, by the new score, by the old, and by neither.
HAND = Panel.deal(
    [[1, 1, 0, 0] * 2, [1, 0, 1, 0] * 2],
    [0] * 4 + [1] * 4,
    count=[665, 95, 80, 60, 35, 5, 20, 40],
)


def two_scores(loans, seed, separations=(1.2, 0.8), bad_rate=0.2):
    rng = np.random.default_rng(seed)
    bad = rng.random(loans) < bad_rate
    noise = rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], loans).T
    return noise - np.outer(separations, bad), bad


def test_delong_matches_the_definition_over_all_pairs():
    scores, bad = two_scores(300, 0)
    scores = scores.round(1)
    wins = [(np.sign(np.subtract.outer(s[~bad], s[bad])) + 1) / 2 for s in scores]
    gap = wins[0] - wins[1]
    error = np.sqrt(sum(gap.mean(axis).var(ddof=1) / gap.shape[1 - axis] for axis in (0, 1)))
    panel = Panel.deal(scores, bad)
    test = delong(panel, *panel.scores.T)
    assert [test.first, test.second] == pytest.approx([roc_auc_score(~bad, s) for s in scores])
    assert test.difference.high == pytest.approx(gap.mean() + 1.96 * error)
    assert test.p_value == pytest.approx(2 * norm.sf(gap.mean() / error))
    assert test.per_point(0.01) == pytest.approx(0.01 / (200 * gap.mean()))


def test_intervals_cover_the_truth_in_a_weighted_sample():
    rate, shift = 0.7, np.array([1.2, 0.8])
    grid = np.linspace(-4, 4, 8001)[:, None]
    bads, goods = 0.2 * norm.sf(grid + shift), 0.8 * norm.sf(grid)
    taken = [np.interp(-rate, -(bads + goods)[:, k], bads[:, k]) for k in (0, 1)]
    truths = -np.diff(norm.cdf(shift / 2**0.5))[0], taken[1] - taken[0]
    covered = []
    for seed in range(300):
        scores, bad = two_scores(2000, seed)
        kept = bad | (np.arange(2000) % 3 == 0)
        panel = Panel.deal(scores[:, kept], bad[kept], weight=np.where(bad, 1, 3)[kept])
        found = delong(panel, *panel.scores.T).difference, bads_avoided(panel, [rate])[0]
        covered.append([e.low < truth < e.high for e, truth in zip(found, truths, strict=True)])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.03)


def test_scores_that_rank_alike_differ_in_nothing():
    scores, bad = two_scores(500, 1)
    panel = Panel.deal([scores[0].round(), np.exp(scores[0].round())], bad)
    test, swap = delong(panel, *panel.scores.T), swap_set(panel, TERMS, 0.63)
    assert (test.difference.high, test.p_value, test.per_point(0)) == (0, 1, None)
    assert (swap.swapped_in.share, swap.swapped_in.bad_rate, swap.gain.high) == (0, None, 0)
    assert swap.both.share == pytest.approx(0.63)


def test_the_swap_set_by_hand():
    swap = swap_set(HAND, TERMS, 0.8)
    groups = (swap.both, swap.swapped_in, swap.swapped_out, swap.neither)
    assert [g.bad_rate for g in groups] == pytest.approx([0.05, 0.05, 0.2, 0.4])
    assert [g.profit for g in groups] == pytest.approx([0.0308, 0.0044, -0.0064, -0.0208])
    assert swap.gain.value == pytest.approx(0.0108)


def test_ties_draw_lots_to_hold_the_approval_rate():
    swap = swap_set(HAND, TERMS, 0.4)
    assert swap.both.share + swap.swapped_in.share == pytest.approx(0.4)
    assert swap.gain.value == pytest.approx(0.0054)
    assert [swap_set(HAND, TERMS, rate).gain.value for rate in (0, 1)] == [0, 0]
    with pytest.raises(InputError, match="from 0 to 1"):
        swap_set(HAND, TERMS, 80)


def test_simulated_gains_have_the_mean_and_spread_of_the_closed_form():
    new, old = HAND.scores.T == 1
    gains = simulated_gains(HAND, new, old, TERMS, applicants=500)
    variance = 0.175 * 0.08**2 + 0.025 * 0.64**2 - 0.0108**2
    assert (gains.mean(), gains.std()) == pytest.approx((0.0108, (variance / 500) ** 0.5), rel=0.03)
    assert not simulated_gains(HAND, new, new, TERMS, applicants=500).any()
    with pytest.raises(InputError, match="at least one"):
        simulated_gains(HAND, new, old, TERMS, applicants=0)


@pytest.mark.parametrize("places", [0, 6])
def test_a_degraded_copy_loses_five_points(places):
    scores, bad = two_scores(40_000, 2)
    panel = Panel.deal([scores[0].round(places)], bad)
    both = with_degraded_copy(panel)
    assert both.loans == 40_000 and gini(both.tables[0]) == pytest.approx(gini(panel.tables[0]))
    assert gini(both.tables[0]) - gini(both.tables[1]) == pytest.approx(0.05, abs=0.006)
