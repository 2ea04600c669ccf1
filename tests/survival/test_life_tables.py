import numpy as np
import pytest
from scipy.stats import binomtest

from scoreworth.examples.simulation import simulate
from scoreworth.survival import life_tables as ageing
from scoreworth.survival.hazards import CENSORED, DEFAULT, MATURED, PREPAID, Durations, life_table


def test_only_the_incidence_finds_the_simulated_share_of_defaults():
    book = simulate(40_000, seed=2)
    loans = book.loans.dropna()
    truth = book.truth.loc[loans.index]
    true = ((truth.event == "default") & (truth.months <= 36)).mean()
    ways = {"default": DEFAULT, "prepaid": PREPAID, "matured": MATURED, "open": CENSORED}
    table = life_table(Durations.of(loans.months, loans.event.map(ways)))
    found, (low, high) = (
        ageing.default_estimates(table, 36),
        table.incidence_interval(DEFAULT)[:, 35],
    )
    assert found["open_as_good"] < low < true < high
    assert high < min(found["finished_only"], found["kaplan_meier"])


def test_nothing_is_estimated_beyond_the_follow_up():
    table = life_table(Durations.of([3, 12], [DEFAULT, CENSORED]))
    assert np.isnan(list(ageing.default_estimates(table, 13).values())).all()


def test_a_pooled_hazard_has_wilsons_interval_whatever_the_unit_of_weight():
    loans = Durations.of([1, 3, 6], [DEFAULT, DEFAULT, MATURED], [2, 3, 15], weight=7)
    seen = ageing.pooled_hazard(life_table(loans), DEFAULT, 6)
    for row, (defaults, months) in zip(
        seen.itertuples(), [(5, 20 + 18 + 18), (0, 45)], strict=True
    ):
        assert row.hazard == pytest.approx(defaults / months)
        limits = binomtest(defaults, months).proportion_ci(method="wilson")
        assert (row.low, row.high) == pytest.approx(tuple(limits), abs=1e-5)


@pytest.mark.parametrize("by_time_left", [True, False])
def test_the_clock_that_drives_prepayment_is_found(by_time_left):
    rng, tables = np.random.default_rng(0), {}
    for term in (12, 24):
        months = np.arange(1, term + 1)
        clock = term - months if by_time_left else months
        prepaid = rng.random((2000, term)) < np.where(clock < 6, 0.06, 0.02)
        ends = np.where(prepaid.any(axis=1), prepaid.argmax(axis=1) + 1, term)
        tables[term] = life_table(Durations.of(ends, np.where(ends < term, PREPAID, MATURED)))
    assert ageing.time_left_evidence(tables) * (1 if by_time_left else -1) > 10


def test_a_bad_half_year_shows_at_its_own_date_and_known_risk_does_not():
    rng = np.random.default_rng(0)
    issued = 2020 * 12 + rng.integers(0, 48, 30_000)
    dates = np.add.outer(issued, np.arange(1, 13))
    ratio = np.where(issued >= 2023 * 12, 3, 1)
    fell = rng.random(dates.shape) < np.where(dates // 6 == 2022 * 2, 0.02, 0.01) * ratio[:, None]
    bad = fell.any(axis=1)
    loans = Durations.of(
        np.where(bad, fell.argmax(axis=1) + 1, 12), np.where(bad, DEFAULT, MATURED)
    )
    seen = ageing.calendar_ratios(loans, issued, np.log(ratio), 6).set_index("month").ratio
    assert seen.idxmax() / 12 == 2022.25
    assert seen.max() / seen.median() == pytest.approx(2, rel=0.1)
