"""The chain of arrears against counts by hand, a closed form and simulated accounts."""

import numpy as np
import pytest

from scoreworth import InputError
from scoreworth.value.markov import Chain, account_values, chain_check, fit_chain

LABELS = ("clear", "late", "default")
MATRIX = np.array([[0.9, 0.1, 0], [0.5, 0.3, 0.2], [0, 0, 1]])


def accounts(size=40_000, months=12):
    rng = np.random.default_rng(0)
    codes = [rng.integers(0, 2, size)]
    for _ in range(months):
        codes.append((rng.random((size, 1)) > MATRIX.cumsum(axis=1)[codes[-1]]).sum(axis=1))
    return np.column_stack(codes)


def test_gaps_and_moves_after_a_default_are_not_counted():
    codes = np.array([[0, 1, 2, 0, 1], [0, -1, 1, 0, 0]])
    found = fit_chain(codes, np.array([1.0, 5]), LABELS)
    assert found.moves.tolist() == [[5, 1, 0], [5, 0, 1], [0, 0, 0]]


def test_a_true_chain_is_recovered_and_passes_its_check():
    codes, weight = accounts(), np.ones(40_000)
    chain = fit_chain(codes, weight, LABELS)
    check = chain_check(chain, codes, weight, weight)
    assert chain.matrix == pytest.approx(MATRIX, abs=0.005)
    assert list(check["predicted"]) == pytest.approx(list(check["observed"]), abs=0.008)


def test_the_check_tells_a_wrong_chain_from_chance():
    codes, ones = accounts(), np.ones(40_000)
    true, wrong = (Chain(LABELS, MATRIX * [1, 1, times]) for times in (1, 1.15))
    passed = [
        chain_check(true, part, ones[:200], ones[:200])["by_chance"]
        for part in np.split(codes, 200)
    ]
    assert np.mean(passed) == pytest.approx(0.95, abs=0.03)
    assert not chain_check(wrong, codes, ones, ones)["by_chance"].any()
    # A large weight is not a large sample.
    assert chain_check(wrong, codes[:200], 1e3 * ones[:200], ones[:200])["by_chance"].any()


def test_value_is_the_mean_over_simulated_accounts():
    codes = accounts()
    live, falls = codes[:, :-1] < 2, codes[:, 1:] == 2
    cash = live * (np.where(falls, -0.5, 0.24 / 12) - 0.06 / 12) @ 1.005 ** -np.arange(1.0, 13)
    found = account_values(Chain(LABELS, MATRIX), rate=0.24, funding=0.06, lgd=0.5, months=12)
    for state, row in enumerate(found.itertuples()):
        start = codes[:, 0] == state
        assert row.value == pytest.approx(cash[start].mean(), abs=0.005)
        assert row.expected_loss == pytest.approx(0.5 * falls[start, -1].mean(), abs=0.005)


def test_one_live_state_is_a_perpetuity():
    chain = Chain(("live", "default"), np.array([[99.0, 1], [0, 0]]))
    found = account_values(chain, rate=0.24, funding=0.06, lgd=0.5, months=2000)
    assert found["value"].item() == pytest.approx((0.99 * 0.02 - 0.005 - 0.005) / (1.005 - 0.99))


def test_a_state_that_leads_nowhere_or_one_month_is_refused():
    with pytest.raises(InputError, match="'late'"):
        fit_chain(np.array([[0, 0, 1]]), np.ones(1), LABELS)
    with pytest.raises(InputError, match="two or more months"):
        fit_chain(np.array([[0]]), np.ones(1), LABELS)
