"""A row that stands for many loans counts as that many in every part of the forecast."""

import live_books
import numpy as np
import pytest

from scoreworth import advise, banded_counts, load_portfolio
from scoreworth.core.weights import counted_quantile


def test_a_counted_quantile_is_that_of_the_repeated_values():
    rng = np.random.default_rng(0)
    values, count, levels = rng.random(9), rng.integers(1, 6, 9), np.linspace(0, 1, 11)
    expected = np.quantile(np.repeat(values, count), levels)
    np.testing.assert_allclose(counted_quantile(values, count * 1.0, levels), expected)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_groups_are_forecast_as_their_loans_are():
    case, named = live_books.CASES["Late defaults"], live_books.SETTINGS
    loans = live_books.as_seen(case, live_books.lives(case, 40_000, 0))
    loans["score"] = (loans["score"] / 20).round() * 20
    groups = banded_counts(loans, **named | {"annual_funding_rate": None})
    found = advise(load_portfolio(groups, **named, weight="loans", weight_kind="frequency")).profit
    expected = advise(load_portfolio(loans, **named)).profit
    assert found.value == pytest.approx(expected.value, abs=0.5e-4)
    assert np.ptp(found.interval) == pytest.approx(np.ptp(expected.interval), rel=0.01)
