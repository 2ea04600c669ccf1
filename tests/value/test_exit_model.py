"""The two hazards against simulated truth."""

import numpy as np
import pytest
from scipy.special import expit

from scoreworth import InputError
from scoreworth.survival.hazards import CENSORED, DEFAULT, MATURED, PREPAID, Durations
from scoreworth.value.exit_model import fit_exits

PROBE = np.array([[-1.0], [1.0]]), np.array([24, 24])


def truth(trait, month):
    default = expit(-4.5 - 0.8 * trait + 0.3 * min(month, 3))
    return default, (1 - default) * expit(-3.5 + 0.4 * trait)


def book(size, seed):
    rng = np.random.default_rng(seed)
    trait, term = rng.standard_normal(size), rng.choice([12.0, 24.0], size)
    months = np.minimum(term, rng.integers(1, 40, size))
    exit = np.where(months == term, MATURED, CENSORED)
    for month in range(24, 0, -1):
        (default, prepay), draw = truth(trait, month), rng.random(size)
        ends = (draw < default + prepay) & (month <= months)
        exit[ends], months[ends] = np.where(draw < default, DEFAULT, PREPAID)[ends], month
    return Durations.of(months, exit), trait[:, None], term


def fitted(loans, traits, term):
    return fit_exits(loans, traits, term, by=traits)


def figure(model):
    return sum(model.hazards(*PROBE)(month)[0][0] for month in range(1, 13))


def test_both_hazards_are_recovered_from_censored_loans():
    hazards = fitted(*book(60_000, 0)).hazards(*PROBE)
    for month in (1, 4, 15):
        assert np.array(hazards(month)) == pytest.approx(
            np.array(truth(PROBE[0][:, 0], month)), rel=0.1
        )


def test_the_standard_error_is_the_spread_over_weighted_samples():
    figures, errors = [], []
    for seed in range(50):
        loans, traits, term = book(1500, seed)
        weight = np.random.default_rng(seed + 100).choice([1, 9], 1500)
        model = fitted(Durations.of(loans.months, loans.exit, weight=weight), traits, term)
        figures.append(figure(model))
        errors.append(model.standard_error(figure))
    assert np.mean(errors) == pytest.approx(np.std(figures), rel=0.2)
    assert np.mean(figures) == pytest.approx(sum(truth(-1, m)[0] for m in range(1, 13)), rel=0.04)


def test_counts_are_repeated_rows_and_the_scale_of_weights_is_nothing():
    loans, traits, term = book(500, 1)
    twice = np.tile(np.arange(500), 2)
    one = fitted(loans[twice], traits[twice], term[twice])
    other = fitted(Durations.of(loans.months, loans.exit, 2, 0.001), traits, term)
    assert other.lines == pytest.approx(one.lines, abs=1e-6)
    assert other.standard_error(figure) == pytest.approx(one.standard_error(figure))


def test_no_prepayment_gives_no_hazard_and_a_constant_trait_no_effect():
    loans, traits, term = book(500, 2)
    loans = Durations.of(loans.months, np.where(loans.exit == PREPAID, CENSORED, loans.exit))
    model = fitted(loans, 0 * traits + 0.1, term)
    default, prepay = model.hazards(*PROBE)(5)
    assert default[0] == default[1] > 0 and not prepay.any()
    assert model.standard_error(figure) > 0


def test_no_defaults_or_a_missing_trait_is_refused():
    loans, traits, term = book(50, 3)
    with pytest.raises(InputError, match="No loan defaulted"):
        fitted(Durations.of(loans.months, np.full(50, CENSORED)), traits, term)
    with pytest.raises(InputError, match="traits"):
        fitted(loans, traits * np.nan, term)
