"""Decay that is put into a book is got back out."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit

from scoreworth import Economics, ScoreTable
from scoreworth.ageing.decay import SHAPES, Decay
from scoreworth.ageing.measured_decay import counted_worth, earns, measure
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_range
from scoreworth.ageing.vintages import Vintages

TERMS = Economics(gain=0.1, loss=0.6)
SCORES = np.linspace(-3, 3, 25)
SHARES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


def chances(slope, bad_rate=0.1):
    level = brentq(lambda a: SHARES @ expit(-a - slope * SCORES) - bad_rate, -20, 20)
    return expit(-level - slope * SCORES)


def true_worth(slope):
    """The best of every cut-off, less accepting everyone."""
    profits = np.cumsum((SHARES * (0.1 - 0.7 * chances(slope)))[::-1])
    return profits.max() - profits[-1]


def slopes_for(decay):
    wanted = true_worth(1.3) * decay.left(np.arange(5))
    return [brentq(lambda b, w=worth: true_worth(b) - w, 0.01, 2) for worth in wanted]


def table(slope, bad_rate=0.1, loans=20_000, rng=None):
    bad = chances(slope, bad_rate)
    cells = loans * SHARES * np.array([1 - bad, bad])
    cells = cells if rng is None else rng.poisson(cells)
    return ScoreTable.from_counts(SCORES, *cells, higher_is="safer")


@pytest.mark.parametrize("decay", [*map(Decay, SHAPES, (0.12, 0.03, 0.2))], ids=list(SHAPES))
def test_shape_and_rate_are_recovered_whatever_the_volume_and_the_economy(decay):
    years = zip(slopes_for(decay), (0.1, 0.13, 0.07, 0.1, 0.1), (1, 2, 2, 5, 3), strict=True)
    book = Vintages.yearly([table(slope, rate, 1e4 * size) for slope, rate, size in years])
    found = measure(book, book.whole, TERMS).best
    assert found.decay.shape == decay.shape
    assert (found.decay.rate, found.start) == pytest.approx((decay.rate, true_worth(1.3)), rel=1e-4)


def test_the_range_covers_the_true_cycle():
    decay, rng, covered, rates = Decay("linear", 0.12), np.random.default_rng(0), 0, []
    truth, slopes = best_cycle(decay, Outlook()), slopes_for(decay)
    for seed in range(20):
        book = Vintages.yearly([table(slope, rng=rng) for slope in slopes])
        found = measure(book, book.whole, TERMS, seed=seed)
        low, high = cycle_range(found.draws, Outlook())
        covered += low <= truth <= high < 2.5 * truth
        rates.append(found.fits["linear"].decay.rate)
    assert covered >= 18 and np.mean(rates) == pytest.approx(0.12, abs=0.008)


def test_a_shape_can_be_imposed_and_two_periods_impose_the_straight_one():
    book = Vintages.yearly([table(slope) for slope in slopes_for(Decay("linear", 0.12))])
    found = measure(book, book.whole, TERMS, shape="quadratic")
    assert {decay.shape for decay in (found.best.decay, *found.draws)} == {"quadratic"}
    short = Vintages.yearly(book.tables[:2])
    assert measure(short, short.whole, TERMS).best.decay.shape == "linear"


def test_many_periods_are_pooled_without_bending_the_answer():
    book = Vintages.yearly([table(1.3 - 0.02 * n) for n in range(24)])
    points = measure(book, book.whole, TERMS).points
    assert points.period.tolist()[:2] == ["1 to 3", "4 to 6"]
    truth = [true_worth(1.3 - 0.02 * age) for age in points.age]
    assert points.worth.tolist() == pytest.approx(truth, rel=1e-3)


def test_counting_agrees_with_the_truth_when_only_volume_and_priors_change():
    first = table(1.3)
    worse = ScoreTable.from_counts(SCORES, 2 * first.goods, 5 * first.bads, higher_is="safer")
    assert counted_worth([first, worse], first, TERMS) == pytest.approx([true_worth(1.3)] * 2)


def test_a_score_earns_nothing_if_it_changes_no_decision_or_ranks_by_luck():
    assert earns(table(1.3), TERMS)
    assert not earns(table(0.3, bad_rate=0.02), TERMS)
    assert not earns(table(0, bad_rate=1 / 7, rng=np.random.default_rng(0)), TERMS)


def test_there_is_no_measurement_without_two_lines():
    book = Vintages.yearly([table(1), ScoreTable.from_counts([1], [90], [9], higher_is="safer")])
    assert measure(book, book.whole, TERMS) is None
