import numpy as np
import pytest

from scoreworth import Economics, InputError
from scoreworth.core.held_out import HeldOut, alone, held_out
from scoreworth.core.panel import Panel
from scoreworth.rivals.competition import by_cutoff, by_price, priced_offers, profits_by_margin

TERMS = Economics(gain=0.08, loss=0.64)
HAND = Panel.deal(
    [[1, 1, 0, 0] * 2, [1, 0, 1, 0] * 2],
    [0] * 4 + [1] * 4,
    count=[665, 95, 80, 60, 35, 5, 20, 40],
)
NEW, OLD = (
    HeldOut(score, score == 1, np.where(score == 1, passed, failed))
    for score, passed, failed in zip(HAND.scores.T, (40 / 800, 55 / 800), (0.3, 0.225), strict=True)
)


def test_the_contest_by_cut_off_by_hand():
    found = by_cutoff(HAND, NEW, OLD, TERMS)
    assert (found.mover.share, found.rival.share) == pytest.approx((0.45, 0.45))
    assert (found.mover.profit.value, found.rival.profit.value) == pytest.approx((0.0198, 0.009))
    assert (found.before, found.gain.value) == pytest.approx((0.0122, 0.0076))
    assert found.lead.value == pytest.approx(0.0108)
    assert found.rival.curse.value == pytest.approx(37.5 / 450 - 55 / 800)
    assert found.mover.curse.value == pytest.approx(0, abs=1e-12)


def test_the_contest_by_price_matches_a_loop_over_borrowers():
    margin, ceiling, earned, lent = 0.02, 0.25, [0, 0], [0, 0]
    for *forecasts, bad, count in zip(
        NEW.forecast, OLD.forecast, HAND.bad, HAND.count, strict=True
    ):
        prices = [(0.64 * p + margin) / (1 - p) for p in forecasts]
        winner = int(np.argmin(prices))
        if prices[winner] <= ceiling:
            earned[winner] += count * (-0.64 if bad else prices[winner]) / 1000
            lent[winner] += count / 1000
    for cap, share in ((ceiling, 1), (0.07, 0.9)):
        found = by_price(HAND, NEW, OLD, loss=0.64, margin=margin, ceiling=cap)
        assert found.mover.share + found.rival.share == pytest.approx(share)
    found = by_price(HAND, NEW, OLD, loss=0.64, margin=margin, ceiling=ceiling)
    assert [found.mover.profit.value, found.rival.profit.value] == pytest.approx(earned)
    assert [found.mover.share, found.rival.share] == pytest.approx(lent)
    (row,) = profits_by_margin(HAND, NEW, OLD, loss=0.64, margins=[margin], ceiling=ceiling)
    assert row == pytest.approx([*earned, margin / 2])


def test_the_break_even_price_is_steins():
    # Table 1's cost of a bad, at a 2% default probability.
    offer = priced_offers(np.array([0.02]), loss=0.350769, margin=0, ceiling=1)
    assert offer == pytest.approx([0.0071586], abs=1e-7)
    with pytest.raises(InputError, match="below 1"):
        priced_offers(np.array([1.0]), loss=0.6, margin=0, ceiling=1)


def test_identical_scores_split_the_market_and_gain_nothing():
    for found in (by_cutoff(HAND, NEW, NEW, TERMS), by_price(HAND, NEW, NEW, loss=0.64, margin=0)):
        assert found.mover == found.rival
        assert (found.lead.low, found.lead.high, found.gain.high) == (0, 0, 0)


def test_a_lender_that_makes_no_loans_has_no_rates():
    found = by_price(HAND, NEW, OLD, loss=0.64, margin=0.02, ceiling=0.01).mover
    assert (found.share, found.bad_rate, found.curse, found.profit.value) == (0, None, None, 0)


def test_a_noisy_copy_is_cursed_and_the_true_score_is_not():
    rng = np.random.default_rng(0)
    score = rng.normal(2, 1, 40_000)
    bad = rng.random(40_000) < 1 / (1 + np.exp(score))
    panel = Panel.deal([score, score + rng.normal(size=40_000)], bad)
    new, old = (held_out(panel, alone(column), TERMS) for column in (0, 1))
    found = by_price(panel, new, old, loss=0.64, margin=0.02)
    assert (found.mover.curse.sign, found.rival.curse.sign) == (0, 1)
    assert found.mover.profit_per_loan == pytest.approx(0.02, abs=0.003)
