"""A pool's run-off, against closed forms and the cash of simulated loans counted one by one."""

import numpy as np
import pytest

from scoreworth import InputError
from scoreworth.examples.simulation import simulate
from scoreworth.pools.runoff import Runoff
from scoreworth.survival.hazards import CENSORED, DEFAULT, EXITS, MATURED, PREPAID, Durations


def runoff(months, exits, term, rate=0.0, lgd=0.5, **sizes):
    columns = {"rate": rate, "term": term, "lgd": lgd}
    columns = {name: np.broadcast_to(value, len(months)) * 1.0 for name, value in columns.items()}
    return Runoff.of(Durations.of(months, exits, **sizes), **columns)


def test_with_no_prepayment_the_pool_is_an_annuity():
    pool = Runoff.steady(rate=0.12, term=36, yearly_prepayment=0)
    assert pool.value(0) == pytest.approx(36 * 0.03321431)
    assert pool.value(0.06) == pytest.approx(0.03321431 * (1 - 1.005**-36) / 0.005)
    assert pool.average_life == pytest.approx((36 * 0.03321431 - 1) / 0.12, rel=1e-6)


def test_average_life_is_the_mean_date_at_which_principal_comes_back():
    months = np.arange(301)
    owed = (1.005**300 - 1.005**months) / (1.005**300 - 1) * 0.9 ** (months / 12)
    pool = Runoff.steady(rate=0.06, term=300, yearly_prepayment=0.1)
    assert pool.average_life == pytest.approx(-np.diff(owed) @ months[1:] / 12)


def test_prepayment_pulls_value_towards_the_principal_from_either_side():
    pool = Runoff.steady(rate=0.06, term=120, yearly_prepayment=0.1)
    slow, fast = pool.with_speed(0), pool.with_speed(2)
    assert slow.value(0.04) > pool.value(0.04) > fast.value(0.04) > 1
    assert slow.value(0.08) < pool.value(0.08) < fast.value(0.08) < 1
    assert pool.with_speed(1000).average_life == pytest.approx(1 / 12)


def test_three_loans_by_hand():
    """Of 4 lent for two months, 1 is prepaid, 1 defaults on its last half and 2 run their term."""
    pool = runoff([1, 5, 2], [PREPAID, DEFAULT, MATURED], term=2, weight=[1, 1, 2])
    assert pool.credit_loss == pytest.approx(0.25 / 4)
    assert pool.value(0) == pytest.approx(1 - 0.25 / 4)
    assert (12 * pool.average_life, pool.extended) == pytest.approx((5.5 / 4, 0))


def test_months_that_no_loan_has_reached_repeat_the_hazard_seen():
    pool = runoff([1, 2, 2], [PREPAID, PREPAID, CENSORED], term=6, count=[10, 9, 81])
    assert pool.prepay[0] == pytest.approx([0.1] * 6)
    assert pool.extended == 1


@pytest.mark.parametrize(("censored", "within"), [(False, 0.001), (True, 0.003)])
def test_the_pool_pays_the_simulated_loans_cash(censored, within):
    book = simulate(30_000, seed=1)
    truth, loans = book.truth, book.loans
    exits, months = truth.event.map(EXITS.index).to_numpy(), truth.months.to_numpy()
    if censored:
        age = np.random.default_rng(2).integers(6, 70, len(truth))
        exits, months = np.where(months > age, CENSORED, exits), np.minimum(months, age)
    pool = runoff(months, exits, loans.term, truth.offered_rate, loans.lgd, weight=loans.amount)
    assert pool.value(0) == pytest.approx(truth.repaid.sum() / loans.amount.sum(), abs=within)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Runoff.steady(rate=0.1, term=12, yearly_prepayment=10), "yearly_prepayment"),
        (lambda: Runoff.steady(rate=0.1, term=0, yearly_prepayment=0), "term"),
        (lambda: runoff([1], [DEFAULT], term=np.nan), "term"),
        (lambda: runoff([1], [DEFAULT], term=12, weight=0), "weight"),
        (lambda: runoff([1], [DEFAULT], term=12).with_speed(-1), "factor"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
