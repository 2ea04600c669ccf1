import numpy as np
import pytest
from scipy.special import expit

from scoreworth import Economics, ScoreTable
from scoreworth.core.binormal import Binormal
from scoreworth.errors import InputError
from scoreworth.pricing.break_even import (
    break_even_gain,
    gain_from_roc,
    margins,
    price_bands,
    redrawn_bad_rates,
    risk_neutral,
    smooth_bad_rates,
)


def test_steins_table_1_and_footnote_16():
    bank = Economics.from_fees(
        spread=0.0125, underwriting_fee=0.005, workout_fee=0.02, lgd=0.35, risk_free_rate=0.04
    )
    assert break_even_gain(0.02, bank.loss) == pytest.approx(0.0071586, abs=5e-8)
    assert risk_neutral(0.02, 0.3) == pytest.approx(0.03974, abs=5e-6)


@pytest.mark.parametrize("function", [break_even_gain, risk_neutral])
def test_a_percentage_is_not_taken_for_a_share(function):
    with pytest.raises(InputError, match="from 0 to 1"):
        function(2, 0.3)


def test_the_price_from_the_roc_gives_every_score_an_npv_of_zero():
    goods, bads = np.array([16, 120, 272, 492]), np.array([24, 40, 28, 8])
    gain = gain_from_roc(ScoreTable.from_counts(range(4), goods, bads), 0.64)
    assert gain * goods == pytest.approx(0.64 * bads)
    assert gain == pytest.approx(break_even_gain(bads / (goods + bads), 0.64))


def test_a_log_odds_score_is_priced_at_the_loss_over_its_odds():
    table = Binormal(separation=1.2, odds=49).table(step=0.01)
    middle = (table.scores > 1) & (table.scores < 6)
    expected = 0.35 * np.exp(-table.scores[middle] - 0.005)
    assert gain_from_roc(table, 0.35)[middle] == pytest.approx(expected, rel=1e-4)


def test_no_price_pays_where_all_are_bad():
    table = ScoreTable.from_counts([1, 2], [0, 50], [50, 0])
    assert gain_from_roc(table, 0.6).tolist() == [np.inf, 0]
    assert break_even_gain(smooth_bad_rates(table), 0.6) == pytest.approx([60.6, 0.6 / 101])


def test_bands_out_of_order_are_pooled():
    table = ScoreTable.from_counts([1, 2, 3], [79, 97, 91], [20, 2, 8], higher_is="safer")
    extra = 30 / 297
    assert smooth_bad_rates(table) * 100 == pytest.approx([20 + extra, 5 + extra, 5 + extra])


def test_the_scale_of_sampling_weights_does_not_matter():
    def rates(weight):
        table = ScoreTable.from_counts([1, 2], [30, 90], [20, 1], weight=[weight] * 2)
        return smooth_bad_rates(table)

    assert rates(0.001) == pytest.approx(rates(1000))


def test_redrawn_rates_vary_as_binomial_ones_do():
    table = ScoreTable.from_counts([1, 2], [700, 950], [300, 50])
    spread = redrawn_bad_rates(table, 1000, seed=0).std(axis=0)
    assert spread == pytest.approx(np.sqrt([0.21e-3, 0.0475e-3]), rel=0.08)


@pytest.mark.parametrize(("bads", "bands"), [(20, 4), (400, 10), (4000, 40)])
def test_more_bads_allow_more_bands(bads, bands):
    score = np.arange(20_000)
    table = ScoreTable.from_arrays(score, score % (20_000 // bads) == 0, higher_is="safer")
    assert len(price_bands(table)) == bands


def test_margins_by_hand():
    # Band 0 holds 100 for two years and 3 × 100 for one; band 1 has no balance.
    found = margins(
        np.array([0, 0, 1]),
        rate=np.array([0.2, 0.1, 0.1]),
        payoff=np.array([0.3, -0.05, -1]),
        years=np.array([2.0, 1, 0]),
        money=np.full(3, 100.0),
        count=np.array([1.0, 3, 1]),
    )
    assert found.index.tolist() == [0]
    assert found.loc[0, ["loans", "charged", "margin", "break_even"]].tolist() == pytest.approx(
        [4, 70 / 500, 15 / 500, 55 / 500]
    )


def verdicts(priced_for_risk, seed):
    rng, band = np.random.default_rng(seed), np.arange(6000) % 3
    chance, ones = expit(-1.5 - band), np.ones(6000)
    rate = (0.03 + 0.6 * chance) / (1 - chance) if priced_for_risk else 0.1 * ones
    payoff = np.where(rng.random(6000) < chance, -0.6, rate)
    return margins(band, rate=rate, payoff=payoff, years=ones, money=ones, count=ones)


def test_one_rate_underprices_the_risky_and_overprices_the_safe():
    assert verdicts(False, 0)["verdict"][[0, 2]].tolist() == ["underpriced", "overpriced"]


def test_fair_prices_are_called_unfair_one_time_in_twenty():
    found = [verdicts(True, seed) for seed in range(200)]
    assert np.mean([one["verdict"] != "in line" for one in found]) == pytest.approx(0.05, abs=0.025)
    covered = [(one["low"] < 0.03) & (one["high"] > 0.03) for one in found]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.025)


def test_a_small_band_with_no_default_is_not_taken_for_certain():
    # Ten like bands of 20 loans, of which about a third have no default.
    band, ones, rng = np.arange(200) % 10, np.ones(200), np.random.default_rng(0)
    payoffs = np.where(rng.random((100, 200)) < 0.06, -0.6, 0.1)
    found = [
        margins(band, rate=0.1 * ones, payoff=payoff, years=ones, money=ones, count=ones)
        for payoff in payoffs
    ]
    assert np.mean([one["verdict"] != "in line" for one in found]) < 0.05
    assert np.mean([one["low"] < 0.94 * 0.1 - 0.06 * 0.6 for one in found]) > 0.95
