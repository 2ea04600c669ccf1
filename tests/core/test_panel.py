import numpy as np
import pytest
from scipy import stats

from scoreworth import Economics, InputError, best_cutoff
from scoreworth.core import panel as panels
from scoreworth.core.binormal import Binormal
from scoreworth.core.held_out import alone, forecast_bad_rates, held_out
from scoreworth.core.panel import FOLDS, Panel

TERMS = Economics(gain=0.08, loss=0.64)
MODEL = Binormal(separation=1.2, odds=9)


def sample(loans, seed=0):
    return MODEL.sample(loans, np.random.default_rng(seed))


def test_folds_share_goods_and_bads_evenly():
    panel = Panel.deal([[1, 2, 1, 2]], [0, 0, 1, 1], count=[40, 63, 9, 3])
    for kind, total in ((panel.bad, 12), (~panel.bad, 103)):
        hands = np.bincount(panel.fold, panel.count * kind)
        assert len(hands) == FOLDS and hands.sum() == total and np.ptp(hands) == 1


def test_counts_and_single_loans_in_any_order_give_the_same_panel():
    counted = Panel.deal([[1, 2, 1, 2]], [0, 0, 1, 1], count=[40, 63, 9, 3])
    order = np.random.default_rng(0).permutation(115)
    score, bad = (np.repeat(x, [40, 63, 9, 3])[order] for x in ([1, 2, 1, 2], [0, 0, 1, 1]))
    single = Panel.deal([score], bad)
    for name in ("scores", "bad", "count", "fold"):
        assert np.array_equal(getattr(single, name), getattr(counted, name))


def test_a_mean_has_the_textbook_interval():
    score, bad = sample(2000)
    panel = Panel.deal([score], bad)
    found = panel.mean(panel.scores[:, 0])
    expected = stats.norm.interval(0.95, score.mean(), stats.sem(score, ddof=0))
    assert (found.low, found.high) == pytest.approx(expected, rel=1e-5)


def test_a_few_lucky_loans_prove_nothing():
    panel = Panel.deal([np.arange(1000)], np.arange(1000) < 100)
    gain = panel.gain(panel.scores[:, 0] >= 994, False, TERMS)
    assert gain.value == pytest.approx(6 * 0.08 / 1000) and gain.sign == 0


@pytest.mark.parametrize(
    ("scores", "bad", "extra", "message"),
    [
        ([[1, 2, 3]], [0, 1], {}, "one value a loan"),
        ([[1, np.nan]], [0, 1], {"count": 9}, "missing"),
        ([[1, 2]], [0, 2], {"count": 9}, "0 or 1"),
        ([[1, 2]], [0, 1], {"count": [9, 4]}, "at least 5"),
    ],
)
def test_bad_input_is_refused(scores, bad, extra, message):
    with pytest.raises(InputError, match=message):
        Panel.deal(scores, bad, **extra)


def test_held_out_decisions_match_a_plain_loop():
    score, bad = sample(300)
    panel = Panel.deal([score], bad, weight=np.where(bad, 1, 1.5))
    score, payoff = panel.scores[:, 0], panel.payoffs(TERMS) * panel.weight
    found = held_out(panel, alone(0), TERMS)
    for fold in range(FOLDS):
        other = panel.fold != fold
        cutoff = max(np.sort(score[other]), key=lambda c: payoff[other & (score >= c)].sum())
        assert np.array_equal(found.accepted[~other], score[~other] >= cutoff)


def test_noise_earns_in_sample_but_not_held_out():
    seen, held = [], []
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(size=450)
        panel = Panel.deal([noise], np.arange(450) < 50, seed=seed)
        seen.append(best_cutoff(panel.tables[0], TERMS).profit_per_applicant)
        held.append(panel.gain(held_out(panel, alone(0), TERMS).accepted, False, TERMS).value)
    assert np.mean(seen) > 0.005 and np.mean(held) < 0.001


def test_forecasts_recover_the_true_bad_rates():
    score, bad = sample(40_000)
    panel = Panel.deal([score], bad)
    truth = 1 / (1 + np.exp(panel.scores[:, 0]))
    assert np.abs(held_out(panel, alone(0), TERMS).forecast - truth).mean() < 0.006


def test_forecasts_are_never_certain_even_for_a_perfect_score():
    rates = forecast_bad_rates(Panel.deal([[1, 2]], [1, 0], count=[10, 90]).tables[0])
    assert 1 > rates[0] > 0.5 > rates[1] > 0


def test_fitting_on_a_sample_costs_under_two_basis_points():
    score, bad = sample(250_000)
    panel = Panel.deal([score], bad)
    part = panel.sample()
    assert panel.is_sampled and (~part.bad).sum() == panels.FITTED
    assert part.mass @ part.bad == pytest.approx(bad.mean())
    earned = panel.gain(held_out(panel, alone(0), TERMS).accepted, False, TERMS).value
    assert earned == pytest.approx(
        panel.gain(panel.scores[:, 0] > np.log(8), 0, TERMS).value, abs=2e-4
    )
