"""The ledger by period, against sums taken straight from the loans."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import scoreworth as sw
from scoreworth.ageing.earnings import earnings
from scoreworth.ageing.paradox_evidence import paradox_zone
from scoreworth.ageing.periods import periods
from scoreworth.examples.simulation import AS_OF, simulate

CASH = {"score": "grade", "higher_is": "safer", "outcome": "bad", "bad": 1, "issued": "issued"}
CASH |= {"amount": "amount", "repaid": "repaid", "funding_rate": 0, "period": "year"}


def finished(slopes, margins, size=6000):
    """A year of loans for each slope. A good pays its grade's margin, and a bad loses 60%."""
    rng, years = np.random.default_rng(0), []
    for n, slope in enumerate(slopes):
        grade, amount = rng.integers(0, 8, size), rng.choice([1000, 3000], size)
        bad = rng.random(size) < expit(-2 - slope * (grade - 3.5))
        profit = amount * np.where(bad, -0.6, np.broadcast_to(margins, 8)[grade])
        columns = {"grade": grade, "bad": bad * 1, "amount": amount, "profit": profit}
        years.append(pd.DataFrame(columns).assign(issued=f"{2018 + n}-06-01"))
    return pd.concat(years, ignore_index=True).eval("repaid = amount + profit")


def test_each_period_and_strategy_earns_what_its_loans_did():
    loans = finished([0.6, 0.5, 0.2, 0.05], 0.12)
    portfolio = sw.load_portfolio(loans, **CASH)
    study, advised = earnings(portfolio), sw.advise(portfolio).policy.cutoff
    lent = loans.groupby("issued").amount.sum().to_numpy()
    by_grade = loans.pivot_table("profit", "issued", "grade", "sum").to_numpy()
    profits = by_grade[:, ::-1].cumsum(axis=1)[:, ::-1]
    best = profits.argmax(axis=1)
    assert study.periods.policy.tolist() == best.tolist() and best[0] > best[-1]
    assert study.periods.profit_per_applicant.tolist() == pytest.approx(profits[:, advised] / lent)
    lead = (profits[1:].max(axis=1) - profits[1:, best[0]]).sum() / lent[1:].sum()
    assert study.hindsight.responses["reoptimise"].lead.value == pytest.approx(lead)
    # The cut-offs of 2020 and 2021 rest on 2018 and 2019.
    forward = (profits[2, best[0]] + profits[3, best[1]]) / lent[2:].sum()
    assert study.walking_forward.responses["reoptimise"].profit == pytest.approx(forward)
    assert study.leans == 1


def test_each_period_and_strategy_keeps_a_cap():
    loans = finished([0.6, 0.5, 0.4, 0.3], 0.25)
    portfolio = sw.load_portfolio(loans, **CASH, max_bad_rate=0.08)
    study, advised, best = earnings(portfolio), sw.advise(portfolio).policy.cutoff, []
    for (_, year), missed in zip(loans.groupby("issued"), study.periods.limits_missed, strict=True):
        taken = [year[year.grade >= grade] for grade in range(8)]
        best.append(np.argmax([one.profit.sum() * (one.bad.mean() <= 0.08) for one in taken]))
        assert bool(missed) == (taken[advised].bad.mean() > 0.08)
    assert study.periods.policy.tolist() == best and len(set(best)) > 1
    assert study.hindsight.responses["reoptimise"].limits_missed == ()


def test_under_a_cap_the_score_is_worth_all_that_the_advice_earns():
    loans = finished([0.5, 0.5], 0.25, 20_000)
    portfolio = sw.load_portfolio(loans, **CASH, max_bad_rate=0.08, decay_rate=0.1)
    taken = [loans[loans.grade >= grade] for grade in range(8)]
    most = max(one.profit.sum() for one in taken if one.bad.mean() <= 0.08) / loans.amount.sum()
    cycle = sw.rebuild_cycle(portfolio)
    assert cycle.worth == pytest.approx(most)
    assert cycle._plan.measured.points.worth.tolist() == pytest.approx([most] * 2, rel=0.03)


def test_the_zone_follows_the_cash_and_not_the_uniform_terms():
    loans = finished([0.5, 0.5], 0.25)
    portfolio = sw.load_portfolio(loans, **CASH, population="applicants", loan_rate=0.02)
    zone = paradox_zone(portfolio)
    assert portfolio.table.bad_rate > portfolio.economics.break_even_bad_rate
    assert zone.inside is True and zone.break_even == pytest.approx(0.25 / 0.85)
    assert zone.booked_bad_rate == pytest.approx(np.average(loans.bad, weights=loans.amount))


def test_the_worth_is_that_of_the_true_chances_at_each_grades_own_margin():
    slopes, margins = np.array([0.7, 0.6, 0.5, 0.4]), np.linspace(0.16, 0.09, 8)
    loans = finished(slopes, margins, 30_000)
    cycle, truth = sw.rebuild_cycle(sw.load_portfolio(loans, **CASH), decay_shape="linear"), []
    for slope in slopes:
        chances = expit(np.linspace(-4, 0, 4001)[:, None] - slope * (np.arange(8) - 3.5))
        chance = chances[np.abs(chances.mean(axis=1) - loans.bad.mean()).argmin()]
        profits = np.cumsum((margins * (1 - chance) - 0.6 * chance)[::-1]) / 8
        truth.append(profits.max() - max(profits[-1], 0))
    fall, start = np.polyfit(np.arange(4), truth, 1)
    assert cycle.worth == pytest.approx(start, rel=0.08)
    assert cycle.decay_rate == pytest.approx(-fall / start, abs=0.02)
    assert cycle.yearly_worth == pytest.approx(cycle.worth * loans.amount[-30_000:].sum())


def test_no_date_follows_from_a_score_that_only_sets_the_price():
    margins = np.array([0.9, 0.7, 0.5, 0.35, 0.25, 0.15, 0.1, 0.08])
    loans = finished([0.6, 0.5, 0.4], margins).assign(rate=lambda f: margins[f.grade])
    portfolio = sw.load_portfolio(loans, **CASH, contract_rate="rate", decay_rate=0.1)
    cycle = sw.rebuild_cycle(portfolio)
    assert sw.monitor(portfolio).decays and (cycle.status, cycle.years) == ("no_worth", None)
    with pytest.raises(sw.InputError, match="no decay to value"):
        cycle.present_value(2)


@pytest.mark.parametrize("window", [{}, {"outcome_months": 12}])
def test_loans_whose_defaults_may_not_be_on_file_yet_are_left_out(window):
    loans = simulate(20_000, seed=0).loans.query("status in ['Default', 'Repaid', 'Current']")
    issued, today = pd.to_datetime(loans.issued).dt, pd.Timestamp(AS_OF)
    age = 12 * (today.year - issued.year) + today.month - issued.month
    hidden = (loans.status == "Default") & (age - loans.months < 5)
    loans = loans.assign(status=loans.status.mask(hidden, "Current"))
    settings = {"score": "application_score", "outcome": "status", "bad": "Default"}
    settings |= {"good": "Repaid", "issued": "issued", "months": "months", "as_of": AS_OF}
    settings |= {"amount": "amount", "term": "term", "contract_rate": "rate"} | window
    portfolio = sw.load_portfolio(loans, **settings)
    lag = sw.loan_values(portfolio).measured["default_lag"]
    assert 4 <= lag <= 6 and periods(portfolio).vintages.whole.loans == (age >= 12 + lag).sum()


def test_the_public_functions_refuse_what_they_cannot_use():
    table = sw.ScoreTable.from_counts([1, 2], [70, 90], [30, 10])
    turned = sw.ScoreTable.from_counts([2, 1], [70, 90], [30, 10])
    for source, why in [
        (table, "a list"),
        ([table], "two or more"),
        ([table, turned], "one score"),
    ]:
        with pytest.raises(sw.InputError, match=why):
            sw.monitor(source)
    with pytest.raises(sw.InputError, match="rate of decay"):
        sw.rebuild_cycle("5%")
    assert sw.monitor(sw.load_portfolio("cards")).missing == ("issued",)
