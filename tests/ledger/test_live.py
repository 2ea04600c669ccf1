"""Live books, against what their simulated loans finally earn."""

import backtest
import numpy as np
import pandas as pd
import pytest
from live_books import CASES, FILES, LGD, SETTINGS, Case, as_seen, earnings, lives

import scoreworth as sw
from scoreworth.core.schedule import Schedule
from scoreworth.cutoffs.decision import make_decision
from scoreworth.display import verdict
from scoreworth.ledger.projection import Terms, _expected

CASE = Case(growth=0.5)
LOANS = lives(CASE, 12_000, seed=5)
SEEN = as_seen(CASE, LOANS)
FINAL = earnings(LOANS)


def load(frame=SEEN, **settings):
    return sw.load_portfolio(frame, **(SETTINGS | settings))


def regret(advice):
    cutoff = advice.policy.cutoff
    return FINAL.max() - (0 if cutoff is None else FINAL[FINAL.index >= cutoff].iloc[0])


@pytest.mark.parametrize("name", CASES)
def test_the_back_test_in_small(name):
    files = ["with cash", "without cash", "0/1 flag"]
    files = files[:1] if name == "Loans of 30 years" else files
    found = backtest.trials(name, files, loans=20_000, draws=2, population=300_000)
    assert found.groupby("file").regret.mean().max() < 0.001
    assert (found.bias.abs() < 1.5 * found.width).all() and found.width.max() < 0.012


@pytest.mark.parametrize("lag", [0, 2, 5])
def test_the_lag_and_the_final_lgd_are_found(lag):
    case = Case(growth=1.0, lag=lag)
    measured = sw.advise(load(as_seen(case, lives(case, 20_000, seed=1)))).measured
    assert measured["default_lag"] == lag
    # Recoveries to date would give about 0.77.
    assert measured["lgd"] == pytest.approx(LGD, abs=0.025)


def test_a_stated_lag_needs_no_window_and_is_used():
    hasty, right = (sw.advise(load(**FILES["without cash"], default_lag=lag)) for lag in (0, 3))
    assert hasty.measured["default_lag"] is None
    assert hasty.profit.value > right.profit.value + 0.005


@pytest.mark.parametrize(
    "settings",
    [
        {"outcome": "flag", "bad": 1, "good": 0},
        {"outcome": "flag", "bad": 1, "good": 0, "repaid": None, "lgd": LGD},
        {"outcome_months": 12},
    ],
)
def test_a_flag_or_a_window_gives_the_advice_of_the_full_file(settings):
    full, found = sw.advise(load()), sw.advise(load(**settings))
    assert found.basis == "projected_cash"
    assert found.projected_share == pytest.approx(full.projected_share, abs=0.02)
    assert found.profit.value == pytest.approx(full.profit.value, abs=0.002)


def test_an_extract_is_valued_on_seasoned_loans_and_is_not_firm():
    finished = SEEN[SEEN.status != "Current"]
    advice = sw.advise(load(finished))
    old = (CASE.months - 1 - LOANS.start >= LOANS.term) & (SEEN.status != "Current")
    assert (advice.curve.loans, advice.firm, advice.needs) == (old.sum(), False, ("data",))
    undated = sw.advise(load(finished, issued=None))
    assert not undated.firm and "issued" in undated.needs


def test_long_loans_that_all_ended_early_are_no_extract():
    case = Case(months=24, terms=(360,), rate=0.06, peak=0.1, prepay=0.015)
    advice = sw.advise(load(as_seen(case, lives(case, 4000, seed=0), later=400)))
    assert (advice.basis, advice.firm, advice.curve.loans) == ("realised_cash", True, 4000)


@pytest.mark.parametrize("later", [0, 100], ids=["live", "finished"])
def test_with_no_durations_the_advice_is_near_but_indicative(later):
    portfolio = load(as_seen(CASE, LOANS, later), **FILES["no durations"])
    advice, decision = sw.advise(portfolio), make_decision(portfolio)
    assert regret(advice) < 0.004 and advice.needs == ("months",)
    assert advice.other_profits[0] < advice.profit.value < advice.other_profits[1]
    said = " ".join([verdict.headline(decision), *verdict.reasons(decision)])
    assert said.startswith("Indicative: accept") and "set months" in said and "95%" not in said


@pytest.mark.parametrize(
    ("settings", "needs"),
    [
        ({"repaid": None}, "lgd"),
        ({"annual_funding_rate": None}, "annual_funding_rate"),
        ({"term": None, "contract_rate": None, "rate_unit": None, "months": None}, "term"),
        ({"contract_rate": None, "rate_unit": None}, "contract_rate"),
        ({"issued": None}, "issued"),
    ],
)
def test_an_assumption_that_matters_names_the_setting_that_settles_it(settings, needs):
    assert sw.advise(load()).firm
    advice = sw.advise(load(**settings))
    assert not advice.firm and needs in advice.needs


def test_a_flag_on_young_loans_is_doubted_even_on_uniform_terms():
    named = {"score": "score", "outcome": "flag", "gain": 0.1, "loss": 0.5, "issued": "issued"}
    assert not sw.advise(sw.load_portfolio(SEEN, **named)).firm
    assert sw.advise(sw.load_portfolio(as_seen(CASE, LOANS, later=100), **named)).firm


def test_a_loan_in_arrears_is_worth_less_than_a_current_one():
    hidden = (SEEN.status == "Current") & LOANS.bad & (LOANS["last"] <= SEEN.months)
    labelled = SEEN.assign(status=SEEN.status.mask(hidden, "Late (31-120 days)"))
    for portfolio in (load(), load(labelled, **FILES["without cash"])):
        chance = sw.loan_values(portfolio).parts["default"]
        assert (
            chance[hidden].min() > 0.5 > 0.2 > chance[(SEEN.status == "Current") & ~hidden].mean()
        )


def test_new_scores_and_terms_are_named_and_forecast():
    case = Case(loosened=True)
    loans = lives(case, 12_000, seed=2)
    loans = loans[(loans.term == 36) | (loans.start >= 40)].reset_index(drop=True)
    ledger = sw.loan_values(load(as_seen(case, loans)))
    note = next(note for note in ledger.notes if note.startswith("Hardly any"))
    assert "a term of 60 months" in note and "score riskier than 57" in note
    new = (loans.score < 570).to_numpy()
    true = loans.profit[new].sum() / loans.amount[new].sum()
    found = ledger.gain(1.0, among=new)
    assert true < -0.05 and found.low < true < found.high < 0


def test_a_cut_off_can_fall_among_scores_that_are_too_young_for_the_window():
    case = Case(loosened=True, rate=0.135)
    seen = as_seen(case, lives(case, 20_000, seed=2))
    windowed, whole = load(seen, outcome_months=12), load(seen)
    found = sw.decide(windowed)["recommended"]
    assert found["cutoff"] < windowed.table.scores[0]
    assert found["profit_per_applicant"] == pytest.approx(sw.advise(whole).profit.value, abs=1e-4)
    assert found["approval_rate"] == pytest.approx((seen.score >= found["cutoff"]).mean())


def test_the_advice_has_no_cliff_as_the_book_ages():
    case = Case(months=34, terms=(36,))
    loans = lives(case, 12_000, seed=3)
    found = [sw.advise(load(as_seen(case, loans, later))) for later in range(1, 10, 2)]
    assert {advice.basis for advice in found} == {"projected_cash"}
    assert np.ptp([advice.profit.value for advice in found]) < 0.003


def test_each_vintage_is_split_into_earned_and_projected():
    found = sw.decide(load())["recommended"]
    vintages = pd.DataFrame(found["vintages"]).set_index("vintage")
    assert vintages.profit.sum() == pytest.approx(found["money"]["profit"])
    assert (vintages.earned + vintages.projected).tolist() == pytest.approx(
        vintages.profit.tolist()
    )
    ahead = vintages.projected / vintages.lent
    assert abs(ahead["2018"]) < 0.01 < ahead["2021"]


def test_the_slopes_behind_the_interval_are_those_of_the_value():
    schedule = Schedule.of(np.array([0.12]), np.array([6.0]), balloon=0.3).column(np.array([0]))
    terms = Terms(
        funding=0.04,
        costs=lambda months, bad: 0.01 * months / 12,
        lgd=np.array([0.7]),
        lgd_error=0,
        surplus=(0.01, -0.005),
        lag=0,
        hidden=1,
    )
    period, hazards = np.arange(1, 7)[None], np.random.default_rng(0).uniform(0, 0.2, (2, 1, 6))

    def valued(chances):
        return _expected(schedule, period, *chances, terms.lgd, terms)

    for place in np.ndindex(hazards.shape):
        moved = hazards.copy()
        moved[place] *= np.exp(1e-6)
        change = (valued(moved)[0]["projected"] - valued(hazards)[0]["projected"]) / 1e-6
        assert np.array(valued(hazards)[1])[place] == pytest.approx(change[0], abs=1e-6)
