"""Long's (1976) cycle, decay and choice of system, against his figures and brute force."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import curve_fit

from scoreworth import InputError
from scoreworth.ageing.decay import (
    SHAPES,
    TABLE_1,
    Decay,
    adjusted_return,
    fit_decay,
    inferred_prior,
)
from scoreworth.ageing.rebuild import Outlook, best_cycle, cycle_range, cycle_value
from scoreworth.ageing.systems import System, flips, present_value

LINEAR, QUADRATIC = Decay("linear", 0.02), Decay("quadratic", 0.004)


@pytest.mark.parametrize(
    ("decay", "changes", "exact", "printed"),
    [
        (LINEAR, {}, 2.6257, 2.7),
        (QUADRATIC, {}, 2.9658, 3.0),
        (LINEAR, {"growth_rate": 0.04}, 1.8361, 1.9),
        (QUADRATIC, {"growth_rate": 0.04}, 2.3332, 2.4),
        (QUADRATIC, {"cost_of_capital": 0.05}, 2.8522, 2.9),
        (QUADRATIC, {"cost_of_capital": 0.10}, 3.2030, 3.3),
        (Decay("linear", 0.060879), {}, 1.4944, 1.5),
    ],
)
def test_the_printed_cycles_are_the_exact_ones_rounded_up(decay, changes, exact, printed):
    years = best_cycle(decay, Outlook(**changes))
    assert years == pytest.approx(exact, abs=1e-4) and math.ceil(10 * years) / 10 == printed


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("years", [1.5, 8])
def test_the_value_is_the_sum_of_every_cycles_cash(shape, years):
    left = {
        "linear": lambda t: max(1 - 0.2 * t, 0),
        "quadratic": lambda t: max(1 - 0.2 * t * t, 0),
        "exponential": lambda t: math.exp(-0.2 * t),
    }[shape]
    total = sum(
        quad(lambda t, at=at: left(t) * math.exp((0.03 - 0.2) * (at + t)), 0, years)[0]
        - 0.4 * math.exp(-0.2 * (at + years))
        for at in np.arange(0, 120, years)
    )
    outlook = Outlook(cost_of_capital=0.2, growth_rate=0.03, update_cost_ratio=0.4)
    assert cycle_value(years, Decay(shape, 0.2), outlook) == pytest.approx(total, rel=1e-6)


def test_with_no_discounting_the_square_root_rule_is_exact():
    outlook = Outlook(cost_of_capital=1e-5, growth_rate=0, update_cost_ratio=0.2)
    assert best_cycle(Decay("linear", 0.1), outlook) == pytest.approx(2, abs=1e-3)


def test_rebuilding_never_pays_without_decay_or_at_too_high_a_cost():
    assert best_cycle(Decay("linear", 0), Outlook()) is None
    # With no growth, a whole life of exponential decay earns 1 / (0.06 + 0.44) = 2.
    cycles = [
        best_cycle(Decay("exponential", 0.44), Outlook(growth_rate=0, update_cost_ratio=cost))
        for cost in (1.9, 2.1)
    ]
    assert cycles[0] > 5 and cycles[1] is None
    low, high = cycle_range([LINEAR] * 9 + [Decay("linear", 0)], Outlook())
    assert low == pytest.approx(2.6257, abs=1e-4) and high is None


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Outlook(growth_rate=0.06), "must be below cost_of_capital"),
        (lambda: Outlook(cost_of_capital=0, growth_rate=-0.1), "above 0"),
        (lambda: Outlook(update_cost_ratio=-1), "update_cost_ratio"),
        (lambda: Decay("linar", 0.1), "Did you mean 'linear'"),
        (lambda: Decay("linear", -0.1), "decay_rate"),
        (lambda: cycle_value(0, LINEAR, Outlook()), "above 0"),
        (lambda: fit_decay(np.ones(2), np.ones(2), "linear"), "two or more ages"),
        (lambda: inferred_prior(0.9, 0.1, goods_rejected=0.2, bads_accepted=0.1), "rejected"),
        (lambda: inferred_prior(0.6, 0.3, goods_rejected=0.2, bads_accepted=0.1), "No share"),
        (lambda: present_value(System(), 0, Outlook()), "applicants"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_table_1():
    fits = {shape: fit_decay(*TABLE_1, shape) for shape in SHAPES}
    pair = fits["linear"], fits["quadratic"]
    assert [fit.decay.rate for fit in pair] == pytest.approx([0.060879, 0.024176], abs=1e-6)
    assert [fit.variance for fit in pair] == pytest.approx([2.04e-4, 2.96e-4], abs=1e-6)
    rate = curve_fit(lambda t, rate: np.exp(-rate * t), *TABLE_1)[0]
    assert fits["exponential"].decay.rate == pytest.approx(rate.item(), rel=1e-4)
    assert min(fits, key=lambda shape: fits[shape].variance) == "linear"


def test_a_free_start_is_weighted_regression():
    precision = np.arange(1.0, 7)
    slope, start = np.polyfit(*TABLE_1, 1, w=precision**0.5)
    fit = fit_decay(*TABLE_1, "linear", precision=precision, free=True)
    assert (fit.start, fit.decay.rate) == pytest.approx((start, -slope / start), rel=1e-5)


def test_the_shifted_prior_example():
    found = inferred_prior(0.40, 0.06, goods_rejected=0.2, bads_accepted=0.1)
    assert found == pytest.approx((0.542, 0.262, 0.131), abs=5e-4)


def test_more_and_worse_applicants_leave_the_adjusted_return_alone():
    # The score still passes 80% of goods and 10% of bads, of 300 applicants who are 30% good.
    found = adjusted_return(72, 21, applicants=300, good_share=0.3, first_good_share=0.6)
    assert found == pytest.approx((48 - 4) / 100)


def test_systems_that_never_decay_flip_where_their_lines_cross():
    systems = {
        "none": System(),
        "cheap": System(worth=12, running_cost=8, set_up=11_000),
        "brief": System(worth=9, running_cost=1, set_up=24_000),
        "dear": System(worth=13, running_cost=1, set_up=39_000),
        "harmful": System(worth=-1),
    }
    found = flips(systems, Outlook())
    assert [name for _, name in found] == ["cheap", "brief", "dear"]
    assert [volume for volume, _ in found] == pytest.approx([110, 130, 150])


def test_a_system_is_valued_on_its_own_best_cycle():
    card = System(worth=10, running_cost=2, set_up=500, update_cost=100, decay=LINEAR)
    expected = 1000 * cycle_value(2.6257, LINEAR, Outlook()) - 200 / 0.04 - 500
    assert present_value(card, 100, Outlook(update_cost_ratio=9)) == pytest.approx(expected)
