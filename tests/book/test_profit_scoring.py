"""Each verdict of the chapter profit-scoring."""

import awkward
import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from scoreworth import advise, load_portfolio
from scoreworth.core.estimate import Estimate
from scoreworth.display.protocol import NO_PICTURES
from scoreworth.examples.writing import write_simulation
from scoreworth.value import buckley_james
from scoreworth.value.profit_score import Ranking
from scoreworth_pages import profit_scoring
from scoreworth_pages.profit_scoring import charts
from scoreworth_pages.profit_scoring.further import _chain_verdict, _ranking_verdict
from scoreworth_pages.profit_scoring.page import _band_verdict, _price_verdict

STATUS = {"outcome": "status", "bad": "Default", "good": "Repaid"}


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setenv(NO_PICTURES, "1")


def said(loans, *sections, without=(), **settings):
    """What some sections of the page say of these loans."""
    columns = {key: name for key, name in loan_books.COLUMNS.items() if key not in without}
    named = {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1}
    page = profit_scoring.open(loans, **(named | columns | loan_books.ECONOMICS | settings))
    return printed(page, *sections)


def printed(page, *sections):
    InteractiveShell.instance()
    with capture_output() as output:
        for section in sections:
            getattr(page, section)()
    return chapters.text_of("\n".join(o.data.get("text/markdown", "") for o in output.outputs))


def test_a_live_book_has_one_profit_and_never_borrows_cards(tmp_path):
    described = write_simulation(tmp_path / "mine.csv", loans=1500, seed=1)
    shown, advice = chapters.run("profit-scoring", described), advise(load_portfolio(described))
    results, loans = shown.results, pd.read_csv(tmp_path / "mine.csv")
    advised, profit = results["advised"], advice.profit
    assert f"{profit.value:.2%} of" in shown.answer and f"{profit.high:.2%}" in shown.answer
    assert "The profit to date is" in shown.answer and "credit losses to come" in shown.prose
    assert f"{results['npv']:.2%}" not in shown.answer
    assert advised["earned"] + advised["projected"] == pytest.approx(profit.value)
    assert advised["bridge"][-1]["profit"] == pytest.approx(profit.value)
    assert advised["bridge"][-1]["approval_rate"] == pytest.approx(advice.policy.approval_rate)
    assert results["realised_cash"] == pytest.approx((loans.repaid - loans.amount).sum())
    assert shown.record["missing"] == ["states"] and "cards" not in shown.prose


def test_scores_and_outcomes_alone_say_what_to_set(tmp_path):
    shown = chapters.run("profit-scoring", awkward.write("small", tmp_path))
    assert "no gap to bridge" in shown.prose and shown.results["npv"] is None
    assert {"amount", "term", "contract_rate", "months", "issued"} <= set(shown.record["missing"])
    assert min(band["loans"] for band in shown.results["advised"]["bands"]) >= 10


def test_cash_without_terms_is_indicative_and_names_the_rest():
    without = ("term", "contract_rate", "months", "issued")
    text = said(loan_books.book(), "answer", "parts", without=without)
    assert "Indicative" in text
    assert "Set `term`, `contract_rate`, `months` and `issued`" in text


def test_a_ledger_of_one_period_has_a_short_bridge_and_claims_no_95_per_cent():
    named = {"score": "score", "outcome": "bad", "amount": "amount", "issued": "issued"}
    page = profit_scoring.open(loan_books.book(size=400), **named, contract_rate="rate")
    printed(page, "bridge", "vintages")
    tables = page._record["tables"]
    assert [row[0] for row in tables["bridge"]["rows"]][2:] == ["Each loan's own terms"]
    assert tables["vintages"]["columns"][-1] == "If the assumptions hold"


def test_where_nothing_pays_it_says_so():
    text = said(loan_books.book(), "answer", "vintages", acquisition_cost="90%", issued="issued")
    assert "Lend to no one" in text
    forced = said(loan_books.book(), "answer", acquisition_cost="90%", min_volume=0.5)
    assert "to meet the volume floor" in forced


def test_the_bridge_points_out_a_years_margin_against_a_lifes_defaults():
    loans = loan_books.book(size=3000, rate=0.2)
    text = said(loans, "bridge", loan_rate="10%")
    assert "whole life**, a rise of" in text
    assert "Horizons may not match" in text and "gives up" in text and "luck" not in text
    text = said(loans, "bridge", loan_rate="40%")
    assert "Horizons" not in text and "a fall of" in text


def test_the_bridge_can_agree_or_differ_by_luck():
    loans = loan_books.book()
    assert "the same cut-off" in said(loans, "bridge", loan_rate="30%")
    # The two answers differ by the few loans of the top grade.
    graded = loans.assign(score=loans.score // 100)
    dear = {"loan_rate": "6.01%", "acquisition_cost": 0.9}
    assert "could be luck" in said(graded, "bridge", smallest_group=1, **dear)
    assert "within a few loans" in said(graded, "bridge", **dear)


def test_censoring_is_shown_only_on_a_live_book():
    assert "nothing is censored" in said(loan_books.book(), "censored")
    # No loan's margin covers such a cost in any month, so an open one can add no profit.
    live = loan_books.book(oldest=48)
    assert "A dash marks" in said(live, "censored", servicing_cost="30%")


@pytest.mark.parametrize(
    ("safest", "verdict"),
    [(0.06, "The safest band earns most"), (0.04, "could be luck"), (0.0, "not the most")],
)
def test_the_safest_band_against_the_rest(safest, verdict):
    profit = np.array([0.01, 0.05, safest])
    bands = {"band": list("CBA"), "profit": profit, "low": profit - 0.01, "high": profit + 0.01}
    assert verdict in _band_verdict(pd.DataFrame(bands))


def test_a_safe_band_that_loses_is_put_down_to_price():
    bands = pd.DataFrame({"band": list("CBA"), "low": [-3, 1, -3], "high": [-1, 2, -1]})
    assert "Loans scored A lose money" in _price_verdict(bands)
    assert _price_verdict(bands.head(2)) == ""


@pytest.mark.parametrize(
    ("lead", "defaults", "verdict"),
    [
        ((71, 46, 96), 500, "the profit score is clearly"),
        ((-71, -96, -46), 500, "the risk score is clearly"),
        ((10, -20, 40), 500, "neither"),
        ((71, 46, 96), 30, "too few"),
    ],
)
def test_the_ranking_verdict_follows_the_interval(lead, defaults, verdict):
    assert verdict in _ranking_verdict(Ranking([], [], [], Estimate(*lead), defaults))


@pytest.mark.parametrize(
    ("months", "by_chance", "verdict"),
    [(1, True, "too short"), (5, True, "Chance could"), (5, False, "too wide for chance")],
)
def test_the_chains_check(months, by_chance, verdict):
    check = pd.DataFrame({"predicted": 0.02, "observed": 0.03, "by_chance": by_chance}, ["Fine"])
    assert verdict in _chain_verdict(check, months)


def test_no_cut_off_within_a_cap_may_pay():
    # Only the dear, risky loans cover this cost.
    text = said(loan_books.book(rate=0.5), "answer", acquisition_cost="62%", max_bad_rate=0.02)
    assert "**Lend to no one**: no cut-off" in text


def test_what_too_few_loans_cannot_show_is_said():
    sections = ("vintages", "bands", "rankings", "against_cash", "matrix", "censored")
    text = said(loan_books.book(oldest=36), *sections, issued="issued", smallest_group=1000)
    for words in ("only one band", "too few loans to show", "25 cells", "Too few loans have fin"):
        assert words in text
    assert "run their term" in text
    undated = loan_books.book(size=400).assign(issued=lambda f: f.issued.where(f.index < 5))
    assert "Too few loans have an issue date" in said(undated, "vintages", issued="issued")


def test_rounds_that_do_not_settle_are_owned_up_to(monkeypatch):
    monkeypatch.setattr(buckley_james, "_ROUNDS", 1)
    assert "did not settle" in said(loan_books.book(oldest=48), "censored")


def test_the_example_borrows_the_chain_of_cards_and_says_so():
    page = profit_scoring.open("instalments")
    assert "accounts of the example `cards`" in printed(page, "markov")


@pytest.mark.parametrize(
    ("accept", "verdict"), [([True] * 3, "Every band pays"), ([False, True, False], "2 of the 3")]
)
def test_the_bands_that_do_not_break_even_are_counted(accept, verdict):
    bands = pd.DataFrame({"accept": accept, "break_even": 0.1, "bad_rate": 0.1})
    assert verdict in " ".join(charts.break_even(bands, "CBA", "score").title["text"])


def test_a_profit_score_with_no_cash_or_no_variety_says_what_it_cannot_check():
    live = loan_books.book(size=400, oldest=48)
    assert "Set `repaid`" in said(live, "against_cash", without=["repaid"], **STATUS)
    # Only open loans have the longer term, so those that finished cannot show its effect.
    longer = live.assign(term=np.where(live.status == "Current", 60, 36))
    assert "too much alike" in said(longer, "censored", without=["repaid"], **STATUS)
