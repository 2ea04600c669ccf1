"""The public life table and Cox model, and their agreement with the ledger."""

import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.survival.hazards import CENSORED, DEFAULT, MATURED, Durations, life_table
from scoreworth.survival.life_tables import at, drawable_months
from scoreworth.survival.study import survival_study
from scoreworth.value.loan_book import loan_book

HUNDRED = pd.DataFrame(
    {
        "months": [1, 1, 1, 2, 2, 3, 3],
        "event": ["default", "prepaid", "open", "default", "prepaid", "default", "matured"],
        "count": [10, 10, 30, 10, 15, 5, 20],
    }
)
COLUMNS = {name: name for name in ("months", "term", "issued", "amount", "contract_rate")}
# The share of two-year loans that default, at 1% a month with 1% prepaid.
TRUTH = 0.5 * (1 - 0.98**24)


def live_book(lag=0, size=8000):
    """Loans made over three years, whose defaults reach the file `lag` months late."""
    rng = np.random.default_rng(0)
    age, wait = rng.integers(0, 36, size), rng.geometric(0.02, size)
    bad, end = (rng.random(size) < 0.5) & (wait <= 24), np.minimum(wait, 24)
    known = end + lag * bad <= age
    return pd.DataFrame(
        {
            "points": rng.integers(500, 700, size),
            "status": np.select([known & bad, known], ["Default", "Repaid"], "Current"),
            "months": np.where(known, end, np.minimum(age, 24)),
            "issued": (np.datetime64("2024-12") - age).astype("datetime64[D]"),
        }
    ).assign(term=24, amount=1000, contract_rate=0.15)


def loaded(frame, **settings):
    named = {"score": "points", "higher_is": "safer", "outcome": "status"} | COLUMNS
    if frame.status.nunique() == 3:
        named |= {"bad": "Default", "good": "Repaid"}
    return sw.load_portfolio(frame, **named | settings)


def test_the_hundred_loans_by_hand():
    table = sw.life_table(HUNDRED)
    assert table.loc[3].tolist() == pytest.approx([25, 0.2, 0.9 * 0.8 * 0.8, 0.34, 0.34])


def test_breslows_ratio_for_one_month_is_the_ratio_of_the_rates():
    loans = pd.DataFrame({"months": 1, "event": ["prepaid", "open"] * 2, "x": [0, 0, 1, 1]})
    loans["count"] = [20, 180, 30, 70]
    fit = sw.fit_hazards(loans, ["x"], event="prepaid", ties="breslow").loc["x"]
    assert [fit.hazard_ratio, fit.error] == pytest.approx([3, np.sqrt(1 / 20 + 1 / 30)])


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: sw.life_table(HUNDRED.assign(event="paid")), "holds 'paid'"),
        (lambda: sw.life_table(HUNDRED.assign(months="soon")), "months must be"),
        (lambda: sw.life_table(HUNDRED.drop(columns="months")), "no column 'months'"),
        (lambda: sw.life_table([1, 2]), "must be a Portfolio"),
        (lambda: sw.fit_hazards(HUNDRED), "columns must list"),
        (lambda: sw.fit_hazards(HUNDRED, ["count"], event="open"), "event is 'open'"),
        (lambda: sw.fit_hazards(HUNDRED, ["count"], ties="exact"), "ties is 'exact'"),
        (lambda: sw.fit_hazards(loaded(live_book(size=600)), ["points"]), "Leave columns out"),
    ],
)
def test_bad_input_is_named(call, said):
    with pytest.raises(sw.InputError, match=said):
        call()


def test_a_portfolio_with_no_durations_names_the_setting():
    cards = sw.load_portfolio("cards")
    assert sw.life_table(cards).missing == sw.fit_hazards(cards).missing == ("months",)


def test_the_measured_lag_is_allowed_for_unless_one_is_set():
    loans = live_book(lag=5)
    measured, ignored = (sw.life_table(loaded(loans, **s)) for s in ({}, {"default_lag": 0}))
    assert measured.defaulted.iloc[-1] == pytest.approx(TRUTH, abs=0.012)
    assert ignored.defaulted.iloc[-1] < TRUTH - 0.025


def test_a_flag_gives_the_open_loans_that_a_status_does():
    loans = live_book().query("months > 0")
    flagged = loaded(loans.assign(status=(loans.status == "Default") * 1))
    censored = survival_study(flagged).histories.loans.exit == CENSORED
    assert (censored == sw.loan_values(flagged).open).all()
    assert censored.mean() == pytest.approx((loans.status == "Current").mean(), abs=0.015)
    assert sw.life_table(flagged).defaulted.iloc[-1] == pytest.approx(TRUTH, abs=0.012)


def test_a_file_without_its_open_loans_keeps_only_those_past_their_term():
    study = survival_study(loaded(live_book().query("status != 'Current'")))
    assert study.final.value == pytest.approx(TRUTH, abs=0.015)
    assert list(study.histories.excluded) == ["too little time to have run their term"]


def test_goods_that_ended_with_no_duration_stay_in_the_count():
    loans = live_book().query("issued < '2023-01-01'")
    loans["months"] = loans.months.where(loans.status == "Default")
    table = sw.life_table(loaded(loans))
    assert table.defaulted.iloc[-1] == pytest.approx((loans.status == "Default").mean())


def test_open_loans_of_a_fortnight_are_not_taken_to_have_survived_it():
    status = np.repeat(["Default", "Repaid", "Current"], [20, 80, 100])
    loans = pd.DataFrame({"points": np.arange(200) % 7, "status": status, "amount": 100})
    loans["months"] = np.where(status == "Current", 0.1, 14 * 12 / 365.25)
    loans["issued"] = np.where(status == "Current", "2024-12-28", "2024-06-15")
    book = loaded(loans.assign(term=14, contract_rate="300%"), term_unit="days", default_lag=0)
    assert sw.life_table(book).defaulted.tolist() == pytest.approx([0.2])


def test_neighbouring_points_of_a_curve_are_a_smallest_group_apart():
    table = life_table(Durations.of(np.arange(1, 101), [DEFAULT] * 100))
    assert drawable_months(table, 20).tolist() == [20, 40, 60]


def test_a_vintage_of_few_loans_joins_its_neighbour():
    loans = live_book(size=600)
    loans.loc[:2, ["issued", "status", "months"]] = pd.Timestamp("2021-06-01"), "Repaid", 24
    assert list(survival_study(loaded(loans)).vintages) == ["2021 to 2022", "2023", "2024"]


@pytest.mark.parametrize(
    ("last_exit", "longest", "known"),
    [
        (MATURED, 10, [12, 24, 36]),
        (MATURED, 9, [12]),
        (CENSORED, 10, [12, 24]),
        (CENSORED, 9, [12]),
    ],
)
def test_no_horizon_rests_on_a_few_long_loans(last_exit, longest, known):
    loans = Durations.of([6, 12, 30], [DEFAULT, MATURED, last_exit], [20, 80, longest])
    table = life_table(loans)
    assert [m for m in (12, 24, 36) if at(table, table.incidence(DEFAULT), m, 10) > 0] == known


def test_the_profit_score_allows_for_the_measured_lag_and_keeps_the_youngest_loans():
    loans = live_book(lag=5, size=4000)
    measured, ignored = (loan_book(loaded(loans, **s)) for s in ({}, {"default_lag": 0}))
    assert measured.means["default"] == pytest.approx(TRUTH, abs=0.02)
    assert ignored.means["default"] < TRUTH - 0.025
    assert measured.rows.all() and measured.loans["live"].equals(ignored.loans["live"])


def test_a_flag_for_one_year_says_nothing_of_the_months_after_it():
    loans = live_book(size=1500).query("months > 0")
    flag = (loans.status == "Default") & (loans.months <= 12)
    lives = survival_study(loaded(loans.assign(status=flag * 1), outcome_months=12)).histories.loans
    assert lives.months[lives.exit == CENSORED].max() == 12
