"""Each verdict of the chapter on pricing."""

import re

import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest
import vl_convert
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from scoreworth import load_portfolio, rate_sheet
from scoreworth.display.money import Money
from scoreworth.display.protocol import NO_PICTURES
from scoreworth.examples.simulation import simulate
from scoreworth.examples.writing import write_simulation
from scoreworth.pricing.study import prices
from scoreworth_pages import pricing
from scoreworth_pages.pricing import words

TERMS = {"loan_rate": 0.12, "funding_rate": 0.04, "lgd": 0.6, "higher_is": "safer"}
COUNTS = {"score": "grade", "good_count": "goods", "bad_count": "bads"}


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setenv(NO_PICTURES, "1")


def grades(goods, bads):
    return pd.DataFrame({"grade": range(1, len(goods) + 1), "goods": goods, "bads": bads})


def answer(frame, **settings):
    portfolio = load_portfolio(frame, **COUNTS | TERMS | settings)
    study = prices(portfolio)
    return f"{words.answer(study, Money(portfolio))} {words.horizon(study)}"


def printed(section):
    InteractiveShell.instance()
    with capture_output() as output:
        section()
    return " ".join(str(one.data) for one in output.outputs)


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    path = tmp_path_factory.mktemp("pricing") / "mine.csv"
    return chapters.run("pricing", write_simulation(path, loans=8000, seed=1))


@pytest.mark.parametrize(
    ("goods", "bads", "settings", "expected"),
    [
        ([50, 9200, 9900], [50, 800, 100], {}, "**loss-making at 1**, **underpriced at 2** and "),
        ([50, 9200, 9900], [50, 800, 100], {}, "**overpriced at 3**"),
        ([50, 9200, 9900], [50, 800, 100], {}, "the outcome's horizon**, and declining 1, adds"),
        ([95, 96], [5, 4], {}, "no band of grade clearly loses money"),
        ([95, 96], [5, 4], {}, "On **assumed** take-up"),
        ([95, 96], [5, 4], {}, "yearly only if that horizon is one year"),
        ([95, 96], [5, 4], {"annual_volume": 1e9}, " a year, or "),
        ([95, 96], [5, 4], {"rate_cap": 0.08}, "changes the profit by **−"),
        ([95, 96], [5, 4], {"rate_cap": 0.08}, "Today's rates for 1 to 2 are above the cap"),
        ([40, 900] * 4, [60, 10] * 4, {"min_volume": 1}, "loss-making at 1, 3, 5 and others"),
        ([40, 50], [60, 50], {}, "**no rate that may be charged pays**"),
    ],
)
def test_the_answer_follows_the_grades(goods, bads, settings, expected):
    assert expected in answer(grades(goods, bads), **settings)


def test_a_cap_over_half_a_year_is_said_to_be_doubled():
    frame = pd.DataFrame({"s": [1] * 100 + [2] * 100, "y": [1] * 5 + [0] * 194 + [1], "t": 6})
    portfolio = load_portfolio(frame, score="s", outcome="y", term="t", rate_cap=0.3, **TERMS)
    said = words.horizon(prices(portfolio))
    assert "That horizon is 0.5 years of interest" in said
    assert "so it is 60.0% a year. For a cap of 30.0% a year, set it to 15.0%." in said


def test_assumed_and_capped_rates_are_marked():
    page = pricing.open(grades([920, 990], [80, 10]), rate_cap=0.13, **COUNTS | TERMS)
    said = printed(lambda: page.show(rate_sheet(page.portfolio)))
    assert said.count(">*‡<") == 1 and said.count(">*<") == 1 and "‡ is at the cap" in said
    said = printed(page.response)
    assert "`offered_rate` and `took_up`" in said and "and `accepted`" in said


@pytest.mark.parametrize(
    ("rate", "expected"), [("0.3 - offered_rate", "may be zero or less"), ("0.1", "be fitted")]
)
def test_a_take_up_that_cannot_be_measured_is_assumed(rate, expected):
    loans = simulate(3000, seed=1).loans.query("accepted == 1").eval(f"offered_rate = {rate}")
    columns = {"score": "bureau_score", "outcome": "status", "bad": "Default", "good": "Repaid"}
    page = pricing.open(loans, offered_rate="offered_rate", took_up="took_up", **columns | TERMS)
    said = printed(page.response)
    assert expected in said and "Take-up is assumed" in said and "assumed absent" in said


@pytest.mark.parametrize(
    ("dear_bads", "expected"),
    [(40, "Adverse selection β is **"), (5, "is not above zero"), (None, "β cannot be fitted")],
)
def test_adverse_selection_follows_the_bads_at_the_dearer_rate(dear_bads, expected, monkeypatch):
    monkeypatch.setattr(pricing.page, "MOST_ROWS", 5)
    # Of 100 who took the cheap offer 10 went bad, unless there are to be too few bads to fit.
    cheap, dear = (10, dear_bads) if dear_bads else (3, 3)
    rows = [(0.1, 1, 1, cheap), (0.1, 1, 0, 100 - cheap), (0.1, 0, None, 20)]
    rows += [(0.2, 1, 1, dear), (0.2, 1, 0, 100 - dear), (0.2, 0, None, 200), (None, 0, None, 7)]
    frame = pd.DataFrame(rows, columns=["rate", "took", "bad", "n"])
    frame = frame.loc[frame.index.repeat(frame.n)].assign(s=lambda f: 1 + np.arange(len(f)) % 2)
    columns = {"score": "s", "outcome": "bad", "bad": 1, "offered_rate": "rate", "took_up": "took"}
    said = printed(pricing.open(frame.reset_index(drop=True), **columns | TERMS).response)
    assert expected in said and "7 without, which are left out" in said and "a random 5" in said


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, "That cut-off declines 1,"), ({"min_volume": 1}, "The sheet ignores the volume floor")],
)
def test_the_sheet_says_where_it_parts_from_the_advice(settings, expected):
    page = pricing.open(grades([800, 990], [200, 10]), **COUNTS | TERMS | settings)
    assert expected in printed(lambda: page.show(rate_sheet(page.portfolio)))
    assert "on the accepted loans" in printed(page.break_even)


def test_fitted_rates_beyond_those_on_file_are_to_be_tested_first(shown):
    advised = shown.results["advised"]
    assert "On fitted take-up" in shown.answer and "run only from" in shown.answer
    marked = [row["outside_range"] for row in advised["rate_sheet"]]
    assert "The sheet, held to the rates on file" in shown.prose
    top = advised["rates_on_file"][1]
    assert any(marked) and "partly untried rates" in shown.record["finding"]
    assert marked == [(row["best_rate"] or 0) > top for row in advised["rate_sheet"]]
    # Every rate is to rise, so no band is singled out as overpriced or underpriced.
    assert all(f"{word} margin" in shown.prose for word in ("thin", "wide"))
    assert "raising every rate" in shown.answer and "priced" not in shown.answer


@pytest.mark.parametrize(("alpha", "beta"), [("min", "min"), ("min", "max"), ("max", "max")])
def test_the_sliders_keep_their_curves_and_labels(shown, alpha, beta):
    drawn = []
    for chart in (chart for chart in shown.charts if chart.get("params")):
        ends = zip(chart["params"], (alpha, beta), strict=True)
        moved = chart | {"params": [one | {"value": one["bind"][end]} for one, end in ends]}
        drawn.append(vl_convert.vegalite_to_svg(moved))
    assert all(f">Grade {grade}: " in drawn[0] for grade in (2, 3, 4))
    curve = re.search(r'<path [^>]*d="([^"]*)"[^>]* stroke-width="2.4"', drawn[1])[1]
    assert curve.count("L") == len(shown.results["advised"]["rate_sheet"]) - 1


def test_a_rise_for_every_band_is_called_one():
    assert "raising every rate to" in answer(grades([850, 860], [100, 100]))
    assert "raising" not in answer(grades([920, 990], [80, 10]))


def test_where_no_rate_pays_there_is_no_card_and_the_finding_says_so():
    page = pricing.open(grades([40, 50], [60, 50]), **COUNTS | TERMS)
    assert "no card to draw" in printed(page.cards)
    assert words.finding(page.study, page.money).endswith("No rate pays.")
    said = printed(page.break_even)
    assert "own rates are not used" in said and "on all the loans" in said
    assert "above today's margin" in words.assumed_take_up(page.study)


def test_with_cash_and_no_rates_todays_rate_is_the_yield():
    portfolio = loan_books.load(loan_books.book(size=400), "contract_rate")
    assert "the yield that the goods paid" in words.horizon(prices(portfolio))
