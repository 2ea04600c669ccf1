"""A row that stands for many loans counts as that many in every part of the forecast."""

import live_books
import numpy as np
import pytest

from scoreworth import advise, banded_counts, load_portfolio, simulate
from scoreworth.core.weights import counted_quantile
from scoreworth.pools.study import advised_life

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_counted_quantile_is_that_of_the_repeated_values():
    rng = np.random.default_rng(0)
    values, count, levels = rng.random(9), rng.integers(1, 6, 9), np.linspace(0, 1, 11)
    expected = np.quantile(np.repeat(values, count), levels)
    np.testing.assert_allclose(counted_quantile(values, count * 1.0, levels), expected)


def grouped(case, file, size, seed):
    """A live book, its groups, and the settings of both."""
    case, named = live_books.CASES[case], live_books.SETTINGS | live_books.FILES[file]
    loans = live_books.as_seen(case, live_books.lives(case, size, seed))
    loans["score"] = (loans["score"] / 20).round() * 20
    groups = banded_counts(loans, **named | {"annual_funding_rate": None, "lgd": None})
    return loans, groups, named


def test_groups_are_forecast_as_their_loans_are():
    loans, groups, named = grouped("Late defaults", "with cash", 40_000, 0)
    found = advise(load_portfolio(groups, **named, weight="loans", weight_kind="frequency")).profit
    expected = advise(load_portfolio(loans, **named)).profit
    assert found.value == pytest.approx(expected.value, abs=0.5e-4)
    assert np.ptp(found.interval) == pytest.approx(np.ptp(expected.interval), rel=0.01)


@pytest.mark.parametrize(
    ("case", "file", "seed"),
    [
        ("Fast growth", "with cash", 0),
        ("A past recession", "without cash", 1),
        ("Steady growth", "0/1 flag", 2),
        ("Loans of 14 days", "with cash", 3),
    ],
)
def test_groups_are_within_2_bp_of_the_rows_and_cover_their_interval(case, file, seed):
    loans, groups, named = grouped(case, file, 20_000, seed)
    found = advise(load_portfolio(groups, **named, weight="loans", weight_kind="groups"))
    expected = advise(load_portfolio(loans, **named))
    assert found.policy.cutoff == expected.policy.cutoff
    assert found.profit.value == pytest.approx(expected.profit.value, abs=2e-4)
    # The best cut-off's interval is drawn, and a fixed one's is found by formula.
    for index in (found.policy.index, 0):
        wider, rows = found.curve.profit(index), expected.curve.profit(index)
        assert wider.low < rows.low < rows.high < wider.high
        assert np.ptp(wider.interval) < 1.1 * np.ptp(rows.interval)


@pytest.mark.parametrize("column", ["issued", "term"])
def test_a_few_blanks_move_neither_the_rows_nor_the_groups_far(column):
    whole, _, named = grouped("Steady growth", "with cash", 20_000, 0)
    loans = whole.assign(**{column: whole[column].mask(whole.index % 50 == 0)})
    groups = banded_counts(loans, **named | {"annual_funding_rate": None, "lgd": None})
    found = advise(load_portfolio(groups, **named, weight="loans", weight_kind="groups")).profit
    rows, clean = (advise(load_portfolio(one, **named)).profit for one in (loans, whole))
    assert found.value == pytest.approx(rows.value, abs=2e-4)
    assert found.low < rows.low < rows.high < found.high
    assert rows.interval == pytest.approx(clean.interval, abs=np.ptp(clean.interval) / 10)


def test_groups_run_off_as_their_loans_do():
    loans = simulate(40_000, seed=3).loans.dropna(subset="status")
    loans["band"] = loans["application_score"] // 40 * 40
    named = {name: name for name in ("amount", "term", "repaid", "issued", "months", "event")}
    named |= {"score": "band", "outcome": "status", "bad": "Default", "good": "Repaid"}
    named |= {"contract_rate": "rate", "prepaid": "prepaid"}
    groups = banded_counts(loans, **named)
    rows, found = (
        advised_life(load_portfolio(one, **named, **more)).by_speed(0.04)["value"].diff().iloc[1]
        for one, more in ((loans, {}), (groups, {"weight": "loans", "weight_kind": "groups"}))
    )
    assert found == pytest.approx(rows, abs=3e-4)
