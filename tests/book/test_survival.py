"""Each verdict of the chapters survival and securitisation."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from chapters import text_of
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import scoreworth as sw
from scoreworth.display.protocol import CHART_TYPE, NO_PICTURES
from scoreworth_pages import securitisation, survival

TIMED = {"months": "months", "term": "term"}
PRICED = TIMED | {"contract_rate": "rate", "amount": "amount", "issued": "issued"}


@pytest.fixture(autouse=True)
def shell(monkeypatch):
    monkeypatch.setenv(NO_PICTURES, "1")
    InteractiveShell.instance()


def book(default=lambda month, loans: 0.01, prepay=lambda month, loans: 0.01, *, live=False):
    """Loans of 24 and 36 months, drawn from the two monthly hazards."""
    rng, size = np.random.default_rng(1), 3000
    loans = pd.DataFrame({"points": rng.normal(size=size), "term": rng.choice([24, 36], size)})
    loans = loans.assign(age=rng.integers(1, 48, size), status="Repaid", months=loans.term)
    for month in range(36, 0, -1):
        luck, due = rng.random(size), loans.term >= month
        bad = due & (luck < default(month, loans))
        gone = bad | (due & (1 - luck < prepay(month, loans)))
        loans.loc[gone, "months"] = month
        loans.loc[gone, "status"] = np.where(bad[gone], "Default", "Repaid")
    if live:
        loans.loc[loans.months > loans.age, "status"] = "Current"
        loans["months"] = np.minimum(loans.months, loans.age)
    issued = (np.datetime64("2024-12") - loans.age.to_numpy()).astype("datetime64[D]")
    return loans.assign(issued=issued, rate=0.15, amount=1000)


def opened(chapter, loans, **settings):
    settings |= {"bad": "Default", "good": "Repaid"}
    return chapter.open(loans, score="points", higher_is="safer", outcome="status", **settings)


def said(*sections):
    with capture_output() as output:
        for section in sections:
            section()
    parts = [
        " ".join(one.data[CHART_TYPE]["title"]["text"])
        if CHART_TYPE in one.data
        else text_of(one.data.get("text/markdown") or one.data["text/html"])
        for one in output.outputs
    ]
    return " ".join(parts)


def cells(section):
    """The rows of a section's table, by their first cell."""
    rows = (line.strip(" |").split(" | ") for line in said(section).splitlines())
    return {first: rest for first, *rest in rows}


def test_the_answer_gives_the_whole_life_where_the_file_shows_it():
    loans, live = book(), book(live=True)
    share = f"{(loans.status == 'Default').mean():.1%} of loans"
    assert f"lives, **{share} default**" in said(opened(survival, loans, **TIMED).answer)
    assert f"{share} went bad, but **not when**" in said(opened(survival, loans).answer)
    young = opened(survival, live.query("age < 20"), months="months")
    assert said(young.answer).startswith("Within 12 months")
    assert "does not say which loans were repaid early" in said(young.answer)
    assert "Half of those defaults" in said(young.answer)
    half = int(np.quantile(loans.months[loans.status == "Default"], 0.5, method="inverted_cdf"))
    assert f"Half of all defaults come by month {half}" in said(
        opened(survival, loans, **TIMED).answer
    )
    untimed = opened(survival, loans, term="term", contract_rate="rate")
    assert "shows which loans defaulted, but **not when**" in said(untimed.answer)


def test_on_a_live_book_both_chapters_give_the_ledgers_forecast():
    page, pool = (opened(c, book(live=True), **PRICED) for c in (survival, securitisation))
    parts = page.ledger.parts
    assert f"{parts['default'].mean():.1%} of loans are forecast to default" in said(page.answer)
    assert "3,000 loans, scored by" in said(page.answer)
    exits = said(lambda: page.exits(sw.life_table(page.portfolio)))
    assert all(words in exits for words in ("are prepaid", "are censored", "ledger's forecast"))
    assert f"{parts['credit_loss'].mean():.1%} of its principal** over its life" in said(
        pool.answer
    )
    shown = said(pool.credit_loss, pool.capital, pool.prepayment)
    assert all(words in shown for words in ("Twelve months", "a risk weight of", "**lowers the"))


def test_where_nothing_matters_no_pattern_is_claimed():
    page = opened(survival, book(), **TIMED, issued="issued")
    fit = sw.fit_hazards(page.portfolio)
    shown = said(page.by_band, page.vintages, page.hazard, page.fading, page.clocks, page.calendar)
    shown += said(lambda: page.hazard_ratios(fit, fit), lambda: page.ties(fit, fit, fit))
    for words in ("may be luck", "no steady change", "no clear change"):
        assert words in shown
    for words in ("Neither clock", "No date had", "no clear effect", "drift in no weight"):
        assert words in shown


@pytest.mark.parametrize(
    ("default", "prepay", "verdicts"),
    [
        (
            lambda month, loans: 0.03 / month**0.5 * np.exp(-loans.points * (month < 8)),
            lambda month, loans: 0.1 * (loans.term - month < 9),
            ["hazard falls", "counts for less", "Time left"],
        ),
        (
            lambda month, loans: 0.0005 * month * np.exp(-loans.points * month / 24),
            lambda month, loans: 0.05 * (month < 7),
            ["hazard rises", "counts for more", "Time on book"],
        ),
    ],
)
def test_patterns_that_are_there_are_found(default, prepay, verdicts):
    page = opened(survival, book(default, prepay), **TIMED)
    fit = sw.fit_hazards(page.portfolio)
    shown = said(page.by_band, page.hazard, page.fading, page.clocks)
    shown += said(lambda: page.hazard_ratios(fit, fit), lambda: page.ties(fit, fit, fit))
    assert all(words in shown for words in [*verdicts, "drift in points", "p < 0.001"])
    assert "no clear effect" not in shown


def test_the_clocks_are_not_compared_until_two_terms_share_a_time_left():
    page = opened(survival, book(live=True).query("age < 12"), **TIMED)
    assert "there is no test" in said(page.clocks)


def test_a_bad_year_is_named():
    loans = book(lambda month, loans: np.where((loans.age - month) // 12 == 1, 0.03, 0.005))
    page = opened(survival, loans, **TIMED, issued="issued")
    assert "In 2023, defaults were" in said(page.calendar)


def test_a_pool_with_no_lives_names_its_horizon_and_what_to_set():
    page = opened(securitisation, book(), default_correlation=0.1)
    shown = said(page.answer, page.pools, page.credit_loss, page.capital)
    for words in ("the outcome's horizon", "At a correlation of 10%", "Set `months`"):
        assert words in shown
    assert "needs a twelve-month PD" in shown


def test_prepayment_raises_the_value_of_loans_that_lose_money_and_may_be_absent():
    priced = TIMED | {"contract_rate": "rate"}
    assert "**raises" in said(opened(securitisation, book().assign(rate=0.05), **priced).prepayment)
    steady = opened(securitisation, book(prepay=lambda month, loans: 0), **priced)
    assert "three rows are the same" in said(steady.prepayment)


def test_what_the_loans_cannot_support_is_said():
    loans = book(lambda month, loans: 0.1 * (month == 3)).head(300)
    loans.loc[loans.status == "Default", "points"] = -10
    page = opened(survival, loans, months="months", smallest_group=200, missing_score="none")
    fit = sw.fit_hazards(page.portfolio)
    for section, words in (
        (page.by_band, "all fall in one band"),
        (page.vintages, "Set `issued`"),
        (page.clocks, "Set `term`"),
        (page.calendar, "Set `issued`"),
        (page.own_economy, "Set `economy`"),
        (page.own_reviews, "Set `id` and `history`"),
        (opened(survival, book().head(60), **TIMED).against_logistic, "In no year"),
        (page.hazard, "three different months"),
        (page.fading, "a score that varies"),
        (lambda: page.hazard_ratios(fit, fit), "Not fitted"),
        (lambda: page.ties(fit, fit, fit), "Not fitted"),
    ):
        assert words in said(section)
    dated = opened(survival, book().assign(issued="2020-01-01"), **TIMED, issued="issued")
    assert "make one vintage" in said(dated.vintages)


def test_a_pool_names_its_window_and_a_years_money():
    page = opened(securitisation, book(), outcome_months=12, annual_volume=1e6)
    assert "on a year's loans)** in its first 12 months" in said(page.answer)
    assert "Set `months`, `term` and `contract_rate`" in said(page.prepayment)


def test_a_finished_book_with_one_bad_vintage():
    loans = book(lambda month, loans: np.where(loans.age < 12, 0.04, 0.005), lambda *_: 0)
    loans.loc[:19, "points"] = np.nan
    page = opened(survival, loans, **TIMED, issued="issued")
    assert "for 2024." in said(page.vintages)
    exits = said(lambda: page.exits(sw.life_table(page.portfolio)))
    assert "first three rows agree" in exits and "are prepaid" not in exits
    assert "The life tables follow 3,000 loans" in said(page.answer)
    assert "Too few loans end as prepaid" in sw.fit_hazards(page.portfolio, event="prepaid")
    assert "leave out 20 loans with no leading score" in page.study.model.notes[0]


def test_the_model_that_is_clearly_ahead_is_named():
    loans = book(lambda month, loans: 0.01 * np.exp(loans.points * (0.6 if month > 12 else -1.5)))
    page = opened(survival, loans, months="months")
    # The score turns round in the second year, which one Cox model cannot follow.
    rows = cells(page.against_logistic)
    assert (rows["Default in year 1"][-1], rows["Default in year 2"][-1]) == ("Neither", "Logistic")
    lead = SimpleNamespace(first=0.8, second=0.7, difference=sw.Estimate(0.1, 0.05, 0.15))
    page.study.contests["default", 1] = lead
    assert cells(page.against_logistic)["Default in year 1"][-1] == "Cox"


def test_dates_that_are_too_few_are_not_asked_for_again():
    loans = book().head(300)
    few = loans.assign(issued=loans.issued.where((loans.index < 9) & (loans.status == "Repaid")))
    page = opened(survival, few, **TIMED, issued="issued")
    assert "Too few loans have both" in said(page.vintages)
    assert "No loan that defaulted has an issue date" in said(page.calendar)
    one_day = opened(survival, loans.assign(issued="2020-01-01"), **TIMED, issued="issued")
    assert "span too little time" in said(one_day.calendar)
    hidden = loans.assign(months=loans.months.where(loans.index < 40))
    assert "than smallest_group" in said(
        opened(survival, hidden, **TIMED, smallest_group=50).hazard
    )


def test_an_economy_with_no_effect_or_too_little_to_go_on():
    months = np.datetime64("2020-01") + np.arange(120)
    economy = pd.DataFrame({"month": months.astype(str), "jobless": 5 + np.sin(np.arange(120) / 4)})
    loans = book().head(600)
    for some, words in (
        (loans, "On these loans, one more unit of jobless"),
        (loans, "So no effect is clear"),
        (loans.head(25), "needs 10 dated defaults"),
        (loans.assign(issued="2021-01-01"), "cannot be told from that of age"),
    ):
        page = opened(survival, some, **TIMED, issued="issued", economy=economy)
        assert words in said(page.own_economy)


def test_a_history_in_which_few_fall_behind_gives_no_review():
    loans = pd.DataFrame({"id": range(60), "points": np.arange(60) % 7})
    history = loans[["id"]].merge(pd.DataFrame({"age": range(1, 13)}), how="cross")
    history["behind"] = (history.id < 8) * (history.age - 5).clip(0, 3)
    named = {"id": "id", "history_month": "age", "history_arrears": "behind"}
    page = survival.open(loans, score="points", higher_is="safer", history=history, **named)
    assert "Too few loans fall behind" in said(page.own_reviews)


def test_the_horizons_of_credit_loss_follow_what_the_file_shows():
    loans, priced = book().head(600), {"term": "term", "contract_rate": "rate"}
    untimed = said(opened(securitisation, loans, **priced).credit_loss)
    assert "Lifetime" in untimed and "Twelve" not in untimed and "Set `months`" in untimed
    short = loans.assign(term=12, months=loans.months.clip(upper=12))
    rows = cells(opened(securitisation, short, **priced, months="months").credit_loss)
    year, life = rows["Twelve months"], rows["Lifetime"]
    assert year == life and year[0] == f"{(loans.status == 'Default').mean():.1%}"
    uniform = opened(securitisation, loans, **priced, months="months", basis="uniform_terms")
    assert "The ledger gives one horizon" in said(uniform.credit_loss)


@pytest.mark.parametrize(("lgd", "verdict"), [(0.6, "passes losses"), (0, "At no correlation")])
def test_the_senior_tranche_pays_for_correlation_only_if_defaults_lose(lgd, verdict):
    page = opened(securitisation, book().head(100), lgd=lgd)
    assert verdict in said(lambda: page.by_correlation().display())
