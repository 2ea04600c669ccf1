"""Each verdict of the chapter relative-roe, and a return that is truly yearly."""

import math

import awkward
import loan_books
import pandas as pd
import pytest
from page_text import shown_by as said

from scoreworth import ScoreTable, expected_maximum_profit
from scoreworth.cutoffs.dominance import Lead
from scoreworth_pages import relative_roe

# The chapter's two invented scores, on one population of 900 goods and 100 bads.
PAIR = pd.DataFrame(
    {"worst": [5, 6, 6], "best": [5, 5, 6], "goods": [90, 270, 540], "bads": [60, 30, 10]}
)
COUNTS = {"score": "worst", "good_count": "goods", "bad_count": "bads", "gain": 0.12, "loss": 0.54}
LOANS = {"score": "score", "outcome": "bad", "bad": 1} | loan_books.COLUMNS | loan_books.ECONOMICS


def opened(loans=PAIR, **settings):
    usual = COUNTS if loans is PAIR else {}
    return relative_roe.open(loans, higher_is="safer", **usual | settings)


@pytest.mark.parametrize(
    ("section", "settings", "words"),
    [
        ("answer", {}, "**70% of what perfect information would**"),
        ("answer", {}, "Accepting everyone earns 50% of it."),
        ("answer", {}, "8% (assumed), the return on equity is **96.5% over one period"),
        ("answer", {"min_volume": 0.9}, "Without the volume floor"),
        ("answer", {"gain": 0.05}, "A lender with no score would lend to no one"),
        ("answer", {"gain": 0.01}, "**lend to no one**"),
        ("answer", {"gain": 0.9}, "No cut-off on worst adds anything"),
        ("wrong_cutoffs", {}, "70.0% | 0.0 bp"),
        ("wrong_cutoffs", {"gain": 0.3}, "| 54.0 bp"),
        ("dominance", {}, "No second score"),
        (
            "dominance",
            {"score": ["worst", "best"]},
            "worst earns more at break-even odds from 1.50 to 9.00, and best earns more at "
            "break-even odds from 9.00 to 54.00",
        ),
    ],
)
def test_the_verdict_follows_the_portfolio(section, settings, words):
    assert words in said(getattr(opened(**settings), section))


def test_the_shortfall_from_the_peak_is_as_by_hand():
    page = opened()
    text = said(page.explain, page.advice.policy)
    assert "2.16% lost on the bads that it accepts, and 1.08% forgone" in text


def test_a_return_on_uniform_terms_is_over_the_outcome_window():
    assert " over 12 months**" in said(opened(loan_books.turning(), **loan_books.TURNING).answer)


def test_loans_with_amounts_but_no_lengths_are_valued_over_one_period():
    page = opened(PAIR.assign(amount=100), **COUNTS, amount="amount")
    assert page.curve.basis == "own_terms"
    assert "$Y$ is 1." in said(page.explain, page.advice.policy)


@pytest.mark.parametrize(("gain", "words"), [(0.12, "**120 bp**"), (0.6666, "**next to nothing**")])
def test_expected_maximum_profit_is_worded_by_its_size(gain, words):
    """The risky grade has 90 goods and 60 bads, so it always pays once a good earns 2/3."""
    page = opened(gain=gain)
    assert words in said(page.expected_profit, expected_maximum_profit(page.portfolio))


def test_dominance_names_the_loans_that_have_every_score():
    loans = pd.concat([PAIR, PAIR.assign(best=None)])
    page = opened(loans, **COUNTS | {"score": ["worst", "best"]})
    assert "On the 1,000 loans with every score" in said(page.dominance)


@pytest.mark.parametrize(
    ("gain", "title"),
    [(0.01, "Every cut-off loses"), (0.12, "A loose cut-off"), (0.9, "than accepting everyone")],
)
def test_the_chart_of_every_cutoff_is_titled_by_the_best(gain, title):
    assert title in " ".join(opened(gain=gain).every_cutoff().to_dict()["title"]["text"])


def test_the_scans_are_said_to_cross_only_where_they_do():
    def title(**settings):
        return " ".join(opened(**settings).scans().to_dict()["title"]["text"])

    assert "cross" in title(score=["worst", "best"]) and "cross" not in title()


@pytest.mark.parametrize(
    ("leads", "words"),
    [
        ([], "never earns more"),
        ([(0, 2), (9, math.inf)], "odds below 2.00 and above 9.00"),
        ([(0, math.inf)], "of any size"),
        ([(1, 2)] * 4, "in 4 separate ranges"),
    ],
)
def test_the_odds_at_which_a_score_leads(leads, words):
    assert words in relative_roe.page._earns_more("fico", [Lead(*ends) for ends in leads])


def test_a_lead_within_chance_is_called_luck():
    page = opened(awkward.loans(5000, 0, odds=8, seed=3), score="points", outcome="bad", bad=1)
    assert "could be luck" in said(page.answer)


def test_a_whole_life_profit_becomes_a_yearly_return():
    """Goods at 14% a year, funded at 6%, earn 8% a year on what they owe, whatever their term."""
    for term in (12, 60):
        loans = loan_books.book(term=term, size=600).assign(rate=0.14)
        page = opened(loans, **LOANS | {"repaid": None}, equity=0.1, risk_free_rate=0.02)
        ledger, good = page.ledger, loans.bad.to_numpy() == 0
        owed_by_goods = (ledger.money * ledger.years)[good].sum() / (ledger.money @ ledger.years)
        peak = page.study.return_on(page.curve.perfect_profit)
        assert peak == pytest.approx(0.02 + 0.08 * owed_by_goods / 0.1, rel=1e-3)
    assert " a year**" in said(page.answer)
    assert "balance-years, so the profit" in said(page.explain, page.advice.policy)


def test_where_the_score_sets_the_price_the_answer_says_so():
    loans = loan_books.book()
    loans = loans.assign(score=loans.score.clip(600, 720) // 40)
    page = opened(loans.assign(rate=0.5 - 0.1 * (loans.score - 15)), **LOANS | {"repaid": None})
    assert "already sets the price" in said(page.answer)
    assert "forgone" not in said(page.explain, page.advice.policy)
    assert "EMP is **nothing" in said(page.expected_profit, expected_maximum_profit(page.portfolio))


def test_where_even_the_goods_lose_there_is_no_ratio():
    page = opened(loan_books.book(size=600), **LOANS, acquisition_cost="50%")
    assert "no peak to measure against" in said(page.answer)
    assert "no odds break even" in said(page.scans)
    assert "no odds break even" in said(page.wrong_cutoffs)
    assert page.every_cutoff() is None


def test_the_reading_beside_the_tangents_has_no_tooltip():
    table = ScoreTable.from_counts(PAIR.worst, PAIR.goods, PAIR.bads)
    spec = relative_roe.Page.tangents({"worst": table}, eta=2).to_dict()
    tipped = [one["data"]["name"] for one in spec["layer"] if "tooltip" in one["encoding"]]
    columns = {column for name in tipped for column in spec["datasets"][name][0]}
    assert "gx" in columns and not columns & {"name", "end"}
