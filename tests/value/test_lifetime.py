"""Expected NPV against a list of every way in which a loan can end."""

import numpy as np
import pytest

from scoreworth import InputError
from scoreworth.value.lifetime import Costs, default_forecast, lifetime_value

COSTS = Costs(funding=0.05, acquisition=0.02, servicing=0.01, cross_sell=0.03)


def hazards(month):
    return 0.004 + 0.0005 * month, 0.03 / month


def endings(rate, term, lgd, age=0):
    """Each ending's chance, kind, month, opening balance and monthly cash."""
    payment = rate / 12 / (1 - (1 + rate / 12) ** -term) if rate else 1 / term
    owed, live = 1.0, 1.0
    for month in range(1, term + 1):
        default, prepay = hazards(month) if month > age else (0, 0)
        before, after = [payment] * (month - 1), owed * (1 + rate / 12) - payment
        yield live * default, "default", month, owed, [*before, (1 - lgd) * owed]
        yield live * prepay, "repaid", month, owed, [*before, payment + after]
        owed, live = after, live * (1 - default - prepay)
    yield live, "repaid", term, 0, [payment] * term


def discounted_cash(kind, cash):
    flows = sum(
        (paid - COSTS.servicing / 12) / (1 + COSTS.funding / 12) ** month
        for month, paid in enumerate(cash, 1)
    )
    return flows - 1 - COSTS.acquisition + COSTS.cross_sell * (kind != "default")


def test_npv_is_the_expected_discounted_cash_less_the_principal():
    loans = [(0.12, 36, 0.6), (0.25, 7, 1.0), (0.0, 12, 0.3), (0.1, 1, 0.5)]
    found = lifetime_value(*zip(*loans, strict=True), hazards, COSTS)
    for loan, value in zip(loans, found.itertuples(), strict=True):
        ends = [
            (p, kind == "default", discounted_cash(kind, c)) for p, kind, *_, c in endings(*loan)
        ]
        chance, bad, worth = map(np.array, zip(*ends, strict=True))
        assert value.npv == pytest.approx(chance @ worth)
        assert value.default == pytest.approx(chance @ bad)
        assert value.gain == pytest.approx(np.average(worth, weights=chance * ~bad))
        assert value.loss == pytest.approx(-np.average(worth, weights=chance * bad))


def test_the_published_annuity_and_a_loan_priced_at_its_funding():
    def value(funding, **options):
        return lifetime_value(0.12, 36, 0.6, lambda _: (0, 0), Costs(funding=funding), **options)

    assert 10_000 * value(0.04, discounted=False).interest[0] == pytest.approx(
        36 * 332.1431 - 10_000, abs=0.01
    )
    assert value(0.12).npv[0] == pytest.approx(0, abs=1e-12)
    assert np.isnan(value(0.04).loss[0])


def test_the_forecast_starts_each_loan_from_its_own_age():
    loans, ages, amounts, weights = [(0.12, 36, 0.6), (0.2, 12, 0.9)], [30, 0], [500, 80], [2, 3]
    expected = np.zeros((2, 12))
    for loan, age, amount, weight in zip(loans, ages, amounts, weights, strict=True):
        for chance, kind, month, owed, _ in endings(*loan, age):
            if kind == "default" and month > age:
                expected[:, month - age - 1] += (
                    weight * chance * np.array([1, amount * owed * loan[2]])
                )
    found = default_forecast(
        *zip(*loans, strict=True), hazards, age=ages, amount=amounts, weight=weights
    )
    assert pytest.approx(expected) == found[["defaults", "loss"]].to_numpy().T


@pytest.mark.parametrize(
    ("loan", "chances", "message"),
    [
        ((np.nan, 12, 0.5), (0, 0), "rate"),
        ((0.1, 12.5, 0.5), (0, 0), "whole number"),
        ((0.1, 12, 0.5), (0.6, 0.6), "add up to 1"),
        ((0.1, 12, 0.5), (0.1, np.nan), "add up to 1"),
    ],
)
def test_impossible_input_is_refused(loan, chances, message):
    with pytest.raises(InputError, match=message):
        lifetime_value(*loan, lambda _: chances, COSTS)


def test_a_finished_loan_has_no_forecast():
    with pytest.raises(InputError, match="age"):
        default_forecast(0.1, 12, 0.5, hazards, age=12, amount=1, weight=1)


def test_hazards_may_be_numbers_vectors_or_tables():
    # Two months at 1% with funding at 0.5%: each unit of balance nets the same in both.
    net, second = 0.995 * 0.01 - 0.005 - 0.005 * 0.6, 1.01 - 0.01 / (1 - 1.01**-2)
    by_hand = net / 1.005 + 0.895 * second * net / 1.005**2
    for hazards in ((0.005, 0.1), ([0.005, 0.005], 0.1), (0.005, [[0.1, 0.0]])):
        value = lifetime_value(0.12, 2, 0.6, hazards, funding_rate=0.06, acquisition_cost=0.01)
        assert value["npv"].tolist() == pytest.approx([by_hand - 0.01] * np.size(hazards[0]))


@pytest.mark.parametrize(
    ("hazards", "costs", "cause"),
    [
        (0.01, {"funding_rate": 0.04}, "must be a pair"),
        (([0.01] * 36, 0), {"funding_rate": 0.04}, "one for each loan"),
        (([[0.01] * 12], 0), {"funding_rate": 0.04}, "each of the 36 months"),
        ((0.01, 0), {}, "funding_rate=0.04"),
        ((0.01, 0), {"costs": 0.04}, "funding_rate=0.04"),
        ((0.01, 0), {"costs": Costs(funding=0.04), "servicing_cost": 0.01}, "once"),
        ((0.01, 0), {"funding_rate": np.nan}, "must be a number"),
    ],
)
def test_hazards_and_costs_that_cannot_be_read_are_refused(hazards, costs, cause):
    with pytest.raises(InputError, match=cause):
        lifetime_value([0.1, 0.2], 36, 0.6, hazards, **costs)
