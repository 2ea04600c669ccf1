"""Pools and tranches, against reference values, closed forms and borrowers drawn one by one."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit, ndtr, ndtri
from scipy.stats import multivariate_normal

from scoreworth import InputError, ScoreTable
from scoreworth.pools.losses import Pool, odds_bands, pools_by_odds
from scoreworth.pools.tranches import Deal, sized_deal, tranche_risk

PLAIN = Pool(bad_rates=0.02, lgd=1, correlation=0.15)
MIXED = Pool(bad_rates=[0.2, 0.05, 0.01], sizes=[1, 3, 4], lgd=0.6, correlation=0.2)
DEAL = Deal(points=(0.03, 0.07))


def test_reference_pool():
    assert PLAIN.quantile([0.99, 0.999]) == pytest.approx([0.105587, 0.176329], abs=5e-7)
    expected = [0.506098, 0.094758, 0.001104]
    assert list(tranche_risk(PLAIN, DEAL).expected_loss) == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("correlation", "printed"), [(0.15, [10.69, 56.40, 87.94]), (0.04, [2.71, 17.22, 28.92])]
)
def test_basel_s_risk_weights_for_mortgages_and_revolving_credit(correlation, printed):
    """Annex 5 of the Basel II framework (June 2006), at an LGD of 45%."""
    pools = [Pool(bad_rates=p, lgd=0.45, correlation=correlation) for p in (0.001, 0.01, 0.02)]
    weights = [1250 * (pool.quantile(0.999) - pool.expected_loss) for pool in pools]
    assert weights == pytest.approx(printed, abs=0.005)


def test_the_correlation_of_defaults_matches_the_bivariate_normal():
    both = multivariate_normal(cov=[[1, 0.15], [0.15, 1]], seed=0).cdf([ndtri(0.02)] * 2)
    exact = (both - 0.02**2) / (0.02 * 0.98)
    assert replace(PLAIN, lgd=0.3).outcome_correlation == pytest.approx(exact, abs=1e-7)
    ends = [replace(PLAIN, correlation=value).outcome_correlation for value in (0, 1)]
    assert ends == pytest.approx([0, 1])


@pytest.mark.parametrize("correlation", [0.001, 0.15, 0.6, 0.99])
def test_a_senior_tranche_matches_the_bivariate_normal_formula(correlation):
    point, root = 0.021, np.sqrt(correlation)
    state = (ndtri(0.02) - np.sqrt(1 - correlation) * ndtri(point)) / root
    both = multivariate_normal(cov=[[1, root], [root, 1]], seed=0).cdf([ndtri(0.02), state])
    risk = tranche_risk(replace(PLAIN, correlation=correlation), Deal(points=(point,)))
    assert risk.chance_of_loss[1] == pytest.approx(ndtr(state), abs=1e-9)
    exact = (both - point * ndtr(state)) / (1 - point)
    assert risk.expected_loss[1] == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize("correlation", [0, 0.15, 0.9, 1])
def test_tranches_share_out_the_pool_s_loss(correlation):
    risk = tranche_risk(replace(MIXED, correlation=correlation), DEAL)
    assert risk.expected_loss @ (risk.end - risk.start) == pytest.approx(0.6 * 0.39 / 8)
    assert MIXED.expected_loss == pytest.approx(0.6 * 0.39 / 8)


def test_no_correlation_is_certainty_and_full_correlation_is_one_loan():
    certain = tranche_risk(replace(PLAIN, correlation=0), DEAL)
    assert list(certain.expected_loss) == pytest.approx([2 / 3, 0, 0])
    assert list(certain.chance_of_loss) == [1, 0, 0]
    one = tranche_risk(replace(PLAIN, correlation=1), DEAL)
    assert [*one.expected_loss, *one.chance_of_loss] == pytest.approx([0.02] * 6)
    assert not tranche_risk(replace(PLAIN, lgd=0), DEAL).chance_of_loss.any()


def test_simulation_matches_borrowers_drawn_one_by_one():
    rng = np.random.default_rng(1)
    rates = rng.choice([0.2, 0.05, 0.01], (40_000, 40), p=[1 / 8, 3 / 8, 4 / 8])
    strength = 0.2**0.5 * rng.normal(size=(40_000, 1)) + 0.8**0.5 * rng.normal(size=rates.shape)
    bads, drawn = (strength < ndtri(rates)).sum(axis=1), MIXED.simulate(40, seed=2) * 40 / 0.6
    for count in (0.5, 2.5, 5.5, 10.5):
        share = np.mean(bads > count)
        assert np.mean(drawn > count) == pytest.approx(share, abs=4 * np.sqrt(share / 20_000))


def test_a_large_simulated_pool_matches_the_closed_form():
    drawn = MIXED.simulate(100_000, seed=3, draws=200_000)
    levels = [0.5, 0.9, 0.99]
    assert np.quantile(drawn, levels) == pytest.approx(MIXED.quantile(levels), rel=0.02)


def test_every_enhancement_at_once_matches_counting_the_cash():
    deal = replace(DEAL, overcollateral=0.02, reserve=0.01, guarantee=0.05)
    deal = replace(deal, guarantor_bad_rate=0.1, guarantor_correlation=0.5)
    state, own = np.random.default_rng(4).normal(size=(2, 1_000_000))
    cash = 1.02 * (1 - MIXED.loss(state)) + 0.01 + 0.05 * ((state + own) / 2**0.5 > ndtri(0.1))
    risk = tranche_risk(MIXED, deal)
    for place, face in ((2, 0.93), (1, 0.04), (0, 0.03)):
        paid = np.minimum(cash, face)
        cash -= paid
        assert risk.expected_loss[place] == pytest.approx(1 - paid.mean() / face, rel=0.03)
        assert risk.chance_of_loss[place] == pytest.approx(np.mean(paid < face), rel=0.03)


def test_overcollateral_is_a_junior_tranche_that_the_sponsor_keeps():
    extra = tranche_risk(MIXED, Deal(overcollateral=0.25)).expected_loss[0]
    assert extra == pytest.approx(tranche_risk(MIXED, Deal(points=(0.2,))).expected_loss[1])


def test_halving_the_odds():
    pool = Pool(bad_rates=0.1, lgd=1, correlation=0)
    assert pool.with_odds(0.5).expected_loss == pytest.approx(1 / 5.5)


@pytest.mark.parametrize("rate", [0.0005, 0.05, 0.6])
@pytest.mark.parametrize("correlation", [0, 0.15, 0.5])
def test_a_sized_deal_meets_its_targets(rate, correlation):
    pool = Pool(bad_rates=rate, lgd=0.9, correlation=correlation)
    assert (tranche_risk(pool, sized_deal(pool)).chance_of_loss[1:] <= [0.1, 0.01]).all()


def test_a_deal_can_be_sized_for_no_loss_and_for_total_loss():
    assert sized_deal(replace(PLAIN, lgd=0)).points == (0.001, 0.002)
    assert sized_deal(replace(PLAIN, bad_rates=0.5, correlation=1)).points == (0.98, 0.99)


def test_bands_lose_little_of_the_true_tail_and_ignore_the_score_s_scale():
    score = ndtri((np.arange(2000) + 0.5) / 2000)
    truth = expit(-3 - score)
    tables = [
        odds_bands(ScoreTable.from_counts(scale, 50 * (1 - truth), 50 * truth))
        for scale in (score, np.exp(-score))
    ]
    assert tables[0].bads == pytest.approx(tables[1].bads)
    exact = Pool(bad_rates=truth, lgd=1, correlation=0.15).quantile(0.999)
    banded = Pool.of(tables[0], lgd=1, correlation=0.15).quantile(0.999)
    assert banded == pytest.approx(exact, rel=0.005)


def test_no_band_is_riskless_or_hopeless():
    goods, bads = [0, 80, 90, 100], [100, 20, 10, 0]
    bands = odds_bands(ScoreTable.from_counts([1, 2, 3, 4], goods, bads))
    assert (bands.goods.tolist(), bands.bads.tolist()) == ([80, 190], [120, 10])
    assert len(odds_bands(ScoreTable.from_counts([1, 2], [0, 50], [50, 0]))) == 1


def test_pools_begin_at_their_odds():
    bands = ScoreTable.from_counts(range(5), [20, 40, 50, 90, 500], [10] * 5)
    pools = pools_by_odds(bands, Pool.of(bands, lgd=0.5, correlation=0), bands.goods + bands.bads)
    assert (list(pools.cutoff), list(pools.least_odds)) == ([0, 2, 4], [0, 5, 40])
    assert list(pools.odds) == [3, 7, 50]
    assert list(pools.share) == pytest.approx([80 / 750, 160 / 750, 510 / 750])
    assert list(pools.expected_loss) == pytest.approx([0.5 / 4, 0.5 / 8, 0.5 / 51])
    assert list(pools.loss_99) == pytest.approx(list(pools.expected_loss))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: replace(PLAIN, correlation=15), "correlation"),
        (lambda: replace(PLAIN, bad_rates=[np.nan]), "bad_rates"),
        (lambda: PLAIN.quantile(99), "level"),
        (lambda: Deal(points=(0.07, 0.03)), "points"),
        (lambda: Deal(reserve=-0.1), "reserve"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
