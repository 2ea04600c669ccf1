from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

from scoreworth import Economics, ScoreTable, best_cutoff
from scoreworth.errors import InputError
from scoreworth.pricing.best_rates import (
    Market,
    best_rate,
    best_rates,
    change_interval,
    gain_interval,
    held_within,
    one_rate,
    rate_cards,
    redrawn,
)
from scoreworth.pricing.break_even import redrawn_bad_rates, smooth_bad_rates

BAD = np.array([0.6, 0.25, 0.14, 0.09, 0.04, 0.016])
MARKET = Market(
    offers=np.array([0.05, 0.1, 0.15, 0.2, 0.2, 0.3]),
    take_up=0.5,
    offered_at=0.12,
    bad_rate=BAD,
    lent_at=0.12,
    sensitivity=20,
    selection=0,
    funding_rate=0.04,
    loss=0.64,
)


def test_exponential_take_up_has_the_closed_form():
    def profit(rate):
        return ((rate - 0.04) * 0.95 - 0.64 * 0.05) * np.exp(-15 * (rate - 0.04))

    assert best_rate(profit, 0.04, 1)[0] == pytest.approx(0.140351, abs=5e-7)


def test_logistic_take_up_has_lamberts_solution():
    even = 0.04 + 0.64 * BAD / (1 - BAD)
    expected = even + (1 + lambertw(np.exp(-20 * (even - 0.12) - 1)).real) / 20
    assert best_rates(MARKET) == pytest.approx([np.nan, *expected[1:]], abs=1e-7, nan_ok=True)


def test_adverse_selection_lowers_a_safe_rate_and_declines_a_risky_band():
    def lost(rate):
        odds = 0.04 / 0.96 * np.exp(5 * (rate - 0.12))
        return (0.64 * odds - rate + 0.04) / (1 + odds) / (1 + np.exp(20 * (rate - 0.12)))

    rates = best_rates(replace(MARKET, selection=5))
    expected = minimize_scalar(lost, bounds=(0.04, 0.4), options={"xatol": 1e-9}).x
    assert rates[4] == pytest.approx(expected, abs=1e-6) and rates[4] < best_rates(MARKET)[4]
    assert np.isnan(rates).tolist() == [True, True, False, False, False, False]


def test_a_cap_binds_or_shuts_out():
    capped = replace(MARKET, highest=0.15)
    expected = [np.nan, np.nan, 0.15, 0.15, *best_rates(MARKET)[4:]]
    assert best_rates(capped) == pytest.approx(expected, nan_ok=True)
    assert np.nanmax(one_rate(capped, 0.2)) == 0.15


def test_a_cap_below_the_cost_of_funds_declines_everyone():
    capped = replace(MARKET, highest=0.02)
    for rates in (best_rates(capped), one_rate(capped), *rate_cards(capped, 2)):
        assert np.isnan(rates).all() and capped.total(rates) == capped.lent(rates) == 0


def test_one_rate_is_the_usual_cut_off():
    table = ScoreTable.from_counts(
        range(6), MARKET.offers * (1 - BAD), MARKET.offers * BAD, higher_is="safer"
    )
    best, rates = best_cutoff(table, Economics(gain=0.08, loss=0.64)), one_rate(MARKET, 0.12)
    assert MARKET.total(rates) == pytest.approx(best.profit_per_applicant / 2)
    assert MARKET.lent(rates) == pytest.approx(best.approval_rate / 2)


@pytest.mark.parametrize("selection", [0, 4])
def test_cards_match_a_search_of_every_split(selection):
    market = replace(MARKET, selection=selection)
    earned = market.offers * market.profit(market.grid[:, None])
    cards = rate_cards(market, 3)
    for tiers, card in enumerate(cards, 1):
        most = max(
            sum(earned[:, a:b].sum(axis=1).max() for a, b in zip(at, (*at[1:], 6), strict=True))
            for at in combinations(range(6), tiers)
        )
        assert market.total(card) == pytest.approx(most, abs=1e-9)
        assert len(set(card[~np.isnan(card)])) == tiers
    assert market.total(one_rate(market)) == pytest.approx(market.total(cards[0]))


def test_impossible_requests_are_refused():
    with pytest.raises(InputError, match="1 tier or more"):
        rate_cards(MARKET, 0)
    with pytest.raises(InputError, match="above the highest"):
        best_rate(MARKET.profit, 0.2, 0.1)


@pytest.mark.parametrize("chances", [BAD[1:], np.full(5, 0.1)], ids=["useful", "useless"])
def test_the_interval_covers_the_true_gain(chances):
    truth = replace(MARKET, offers=np.full(5, 0.2), bad_rate=chances)
    gain = max(truth.total(best_rates(truth)) - truth.total(one_rate(truth)), 0)
    rng, ends = np.random.default_rng(0), []
    for seed in range(20):
        bads = rng.binomial(1000, chances)
        bands = ScoreTable.from_counts(range(5), 1000 - bads, bads, higher_is="safer")
        seen = replace(truth, bad_rate=smooth_bad_rates(bands))
        others = redrawn(seen, redrawn_bad_rates(bands, 50, seed=seed), (0, 0), seed=seed)
        ends.append(gain_interval(seen, others))
    low, high = np.transpose(ends)
    assert np.sum((low <= gain + 1e-6) & (gain <= high)) >= 17
    assert np.median(high - low) < max(gain, 2e-4)


def test_redrawn_slopes_have_their_standard_errors():
    others = redrawn(replace(MARKET, selection=9), np.tile(BAD, (2000, 1)), (2, 1), seed=0)
    slopes = [(one.sensitivity, one.selection) for one in others]
    assert np.std(slopes, axis=0) == pytest.approx([2, 1], rel=0.05)


def test_rates_held_within_a_range_decline_where_they_no_longer_pay():
    # The two riskiest bands break even at 100% and 25.3%, and the third at 14.4%.
    rates = np.array([np.nan, 0.3, 0.22, 0.17, 0.15, 0.13])
    held = held_within(MARKET, rates, 0.14, 0.2)
    assert held == pytest.approx([np.nan, np.nan, 0.2, 0.17, 0.15, 0.14], nan_ok=True)
    assert np.isnan(held_within(replace(MARKET, highest=0.13), rates, 0.14, 0.2)).all()


def test_a_change_of_rate_is_as_unsure_as_the_sensitivity():
    others = redrawn(MARKET, np.tile(BAD, (2000, 1)), (2, 0), seed=0)
    old, new = one_rate(MARKET, 0.12), one_rate(MARKET, 0.18)
    # What a rise earns falls steadily with the sensitivity, so the two intervals share their ends.
    ends = [replace(MARKET, sensitivity=20 + z * 2) for z in (1.96, -1.96)]
    expected = [end.total(new) - end.total(old) for end in ends]
    assert change_interval(others, old, new) == pytest.approx(expected, abs=1.5e-4)
