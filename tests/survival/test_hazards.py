import numpy as np
import pytest
from scipy.special import logit
from statsmodels.duration.survfunc import SurvfuncRight

from scoreworth.errors import InputError
from scoreworth.survival.hazards import (
    CENSORED,
    DEFAULT,
    MATURED,
    PREPAID,
    Durations,
    life_table,
    life_tables,
)


def drawn(size=300, seed=0):
    rng = np.random.default_rng(seed)
    return rng.integers(1, 9, size), rng.integers(0, 4, size), rng.uniform(0.5, 4, size)


def errors(limits):
    return (logit(limits[1]) - logit(limits[0])) / (2 * 1.959964)


def test_without_censoring_incidence_is_a_plain_share():
    months, exit, weight = drawn()
    exit = exit % 3
    table = life_table(Durations.of(months, exit, weight=weight))
    for cause in (DEFAULT, PREPAID, MATURED):
        shares = [np.average((exit == cause) & (months <= t), weights=weight) for t in range(1, 9)]
        assert table.incidence(cause) == pytest.approx(shares)


def test_kaplan_meier_and_greenwood_match_statsmodels():
    months, exit, _ = drawn()
    table, theirs = life_table(Durations.of(months, exit)), SurvfuncRight(months, exit == DEFAULT)
    curve = table.survival(DEFAULT)
    assert curve == pytest.approx(theirs.surv_prob)
    error = errors(table.survival_interval(DEFAULT)) * curve * (1 - curve)
    assert error == pytest.approx(theirs.surv_prob_se)


def test_weighted_interval_matches_numerical_influence():
    months, exit, weight = drawn(80)

    def curve(weights):
        return life_table(Durations.of(months, exit, weight=weights)).incidence(PREPAID)

    pulls = [(curve(weight * (1 + 1e-6 * row)) - curve(weight)) / 1e-6 for row in np.eye(80)]
    limits = life_table(Durations.of(months, exit, weight=weight)).incidence_interval(PREPAID)
    error = errors(limits) * curve(weight) * (1 - curve(weight))
    assert error == pytest.approx(np.sqrt(np.square(pulls).sum(axis=0)), rel=1e-4)


def test_counts_are_loans_and_bands_are_separate_tables():
    months, exit, _ = drawn()
    count, band = np.arange(300) % 4, np.arange(300) % 3 - 1
    tables = life_tables(Durations.of(months, exit, count), band, 3)
    alone = life_table(Durations.of(*(np.repeat(v, count * (band == 1)) for v in (months, exit))))
    assert tables[1].incidence_interval(DEFAULT) == pytest.approx(alone.incidence_interval(DEFAULT))
    assert not tables[2].followed(1)
    assert np.isfinite(tables[2].incidence_interval(DEFAULT)).all()


def test_month_zero_is_month_one_and_curves_stop_with_follow_up():
    table = life_table(Durations.of([0, 1, 2.5], [DEFAULT, PREPAID, CENSORED]))
    assert table.hazard(DEFAULT) == pytest.approx([1 / 3, 0, 0])
    assert (table.followed(3), table.followed(4)) == (True, False)
    assert life_table(Durations.of([1, 2], [DEFAULT, MATURED])).followed(36)


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (([-1], [0]), "months"),
        (([np.nan], [0]), "months"),
        (([], []), "not empty"),
        (([1], [0], -1), "count"),
    ],
)
def test_bad_input_is_named(arguments, name):
    with pytest.raises(InputError, match=name):
        Durations.of(*arguments)
