"""Each verdict of the chapters model-value and combination."""

import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.core import panel
from scoreworth.display import chapter as display_chapter
from scoreworth_pages import combination, model_value
from scoreworth_pages.combination import page as combination_page
from scoreworth_pages.model_value import page as model_value_page


@pytest.fixture(scope="module")
def loans():
    """Risk follows `one` and `two`. The rate follows `price`, which knows nothing of risk."""
    rng = np.random.default_rng(0)
    one, two, noise, price = rng.standard_normal((4, 8000))
    frame = pd.DataFrame({"one": one, "two": two, "noise": noise, "price": price, "amount": 1000})
    frame["bad"] = 1 * (rng.random(8000) < 1 / (1 + np.exp(2.5 + one + two)))
    frame["both"], frame["twin"], frame["weak"] = one + two, 2 * one, one + 3 * noise
    frame["wild"] = frame.both - 1e6 * (frame.both < -4)
    frame["hump"] = frame.both.where(frame.both < 0, 10 - frame.both)
    frame["by_risk"] = 0.3 + 0.2 * np.exp(-frame.one).clip(upper=4)
    frame["rate"] = (0.14 + 0.06 * price).clip(0.01)
    frame["issued"] = np.repeat(pd.date_range("2015-01-01", periods=40, freq="MS"), 200)
    return frame.assign(early=frame.both.where(frame.index < 3000))


@pytest.fixture
def said(monkeypatch):
    shown = []
    for module in (display_chapter, model_value_page, combination_page):
        monkeypatch.setattr(module, "say", lambda *text, box=None: shown.append(" ".join(text)))
    monkeypatch.setattr(combination_page, "display", lambda chart: shown.extend(titles(chart)))
    return shown


@pytest.fixture
def answer(loans, said):
    def run(module, score, frame=loans, **settings):
        terms = {"loan_rate": 0.12, "funding_rate": 0.04, "lgd": 0.6, "higher_is": "safer"}
        page = module.open(frame, score=score, outcome="bad", bad=1, **terms | settings)
        page.answer()
        return page, chapters.text_of(said[0])

    return run


@pytest.mark.parametrize(
    ("score", "words"),
    [
        (["both", "one"], "**Keep both.**"),
        (["one", "both"], "**Move to both.**"),
        (["one", "noise", "both"], "**Move to both.**"),
        (["one", "twin"], "changes no decision"),
        (["one"], "**simulated** noise"),
    ],
)
def test_the_verdict_on_switching(answer, score, words):
    assert words in answer(model_value, score)[1]


PRICED = {"amount": "amount", "contract_rate": "rate"}
PAYOFFS = dict.fromkeys(("loan_rate", "funding_rate", "lgd")) | {"gain": 0.08, "loss": 0.64}


def titles(*charts):
    return [" ".join(chart.to_dict()["title"]["text"]) for chart in charts if chart]


@pytest.mark.parametrize(
    ("score", "settings", "words"),
    [
        (
            ["both", "one", "noise"],
            {"rate_cap": 0.3},
            ["no new money", "flatters it", "points of accuracy ratio", "Neither lends above"],
        ),
        (
            ["both", "weak"],
            {},
            ["So both ranks better", "the lender with both beats", "No rate cap is set"],
        ),
        (["one", "two"], PAYOFFS | {"rate_cap": 0.3}, ["is not applied"]),
        (
            ["one", "twin"],
            {},
            ["both scores, is 0 bp", "cannot say which ranks", "earn the same at every"],
        ),
        (["one", "two"], {"rate_cap": 0.1}, ["Neither lender beats the other"]),
        (["one", "both"], {"rate_cap": 0.041}, ["Neither lender makes a loan"]),
        (["one", "early"], PRICED | {"annual_volume": 1e6}, ["On a year's", "no policy for the"]),
        (["one"], {}, ["The rival here is simulated", "This is the advised approval rate"]),
        (["one", "both"], {"min_volume": 1}, ["only an illustration", "No limit on volume"]),
        (["one", "both"], {"smallest_group": 3000}, ["no group's results are shown"]),
        (["one", "price"], PRICED, ["meets clearly more bads"]),
        (["hump", "one"], {}, ["and trails at"]),
        (
            ["one", "twin"],
            PRICED | {"contract_rate": "by_risk", "lgd": 0.05},
            ["already sets the price"],
        ),
        (["one", "two"], PRICED | {"annual_funding_rate": 0.2}, ["gives no price"]),
        (["one", "both"], {"issued": "issued", "test_from": "2017-01-01"}, ["not by test_from"]),
    ],
)
def test_each_verdict_below_the_answer_on_switching(answer, said, score, settings, words):
    page, _ = answer(model_value, score, **settings)
    page.explain(sw.compare_scores(page.portfolio)), page.delong(), page.contests()
    said += titles(page.swap_set(), page.margins())
    assert [one for one in words if one not in chapters.text_of(" ".join(said))] == []


@pytest.mark.parametrize(
    ("score", "words"),
    [
        (
            ["one", "two", "noise"],
            ["lies above", "the best band declines", "adds most", "is not sufficient", "at 9 of 9"],
        ),
        (["one", "twin"], ["no higher than", "even with no fee", "at none of", "be told apart"]),
        (["one", "hump"], ["each clearly ahead", "the most to pay", "breaks even at a fee"]),
        (["wild", "weak"], ["By the integral, wild is clearly ahead"]),
        (
            ["weak", "early"],
            ["no policy for the book", "may be sufficient", "early is clearly ahead"],
        ),
    ],
)
def test_each_verdict_below_the_answer_on_combining(answer, said, score, words):
    page, _ = answer(combination, score)
    page.sufficiency()
    said += titles(page.explain(sw.combine_scores(page.portfolio)), page.buying(), page.policies())
    assert [one for one in words if one not in chapters.text_of(" ".join(said))] == []


@pytest.mark.parametrize(
    ("score", "settings", "words"),
    [
        ("both", {}, "and costs **"),
        ("both", {"min_volume": 1}, "changes no decision"),
        ("price", {"min_volume": 0.5}, "costs nothing"),
    ],
)
def test_the_verdict_on_blurring(answer, score, settings, words):
    assert words in answer(model_value, [score], **settings)[1]


def test_a_lender_whose_rival_seeks_out_risk_meets_fewer_bads(answer, loans, said):
    frame = loans.assign(rate=(0.14 - 0.12 * loans.two).clip(0.01))
    settings = PRICED | {"higher_is": ["safer", "riskier"]}
    page, _ = answer(model_value, ["one", "margin"], frame.assign(margin=frame.rate), **settings)
    page.contests()
    assert "meets clearly fewer bads" in " ".join(said)


def test_on_a_live_book_the_swap_set_gives_its_horizon_and_its_forecast():
    columns = loan_books.COLUMNS | {"score": "score", "outcome": "bad", "bad": 1}
    page = model_value.open(loan_books.book(oldest=48), **columns | loan_books.ECONOMICS)
    page.swap_set()
    caption = page._record["tables"]["swap_set"]["caption"]
    assert caption.endswith("over a loan's life. Open loans count by their chances")


def test_the_partner_on_the_loans_own_terms_is_the_one_that_earns_most(answer, loans):
    frame = loans.assign(faint=loans.two + 3 * loans.noise)
    text = answer(combination, ["one", "faint", "price"], frame, score_fee=0, **PRICED)[1]
    assert "at a fee of 0 bp of the loan, buying price only" in text


def test_twins_on_part_of_the_book_name_the_loans_compared(answer, loans):
    text = answer(combination, ["both", "early"])[1]
    assert "adds nothing** on the 3,000 loans that have every score. Those loans" in text


def test_fits_on_a_sample_are_declared(answer, said, monkeypatch):
    monkeypatch.setattr(panel, "FITTED", 2000)
    answer(model_value, ["one", "two"])
    assert "Each fit samples at most" in said[1]


def test_a_lead_within_chance_is_no_case_for_moving(answer, said):
    answer(model_value, ["one", "two"]), answer(model_value, ["two", "one"])
    answers = " ".join(said)
    assert answers.count("could be luck") == 2
    assert "no clear case for moving" in answers and "**Keep" in answers


def test_a_score_of_profit_is_a_fair_rival_though_its_auc_is_a_half(answer, said):
    page, text = answer(model_value, ["weak", "price"], amount="amount", contract_rate="rate")
    page.delong()
    assert "**Move to price.**" in text and "Yet it earns less" in chapters.text_of(said[-1])
    assert page.figures["auc"]["price"] == pytest.approx(0.5, abs=0.03)


def test_a_score_that_pays_from_its_riskier_end_is_cut_there(answer, loans, said):
    frame = loans.assign(rate=(0.14 + 0.06 * (loans.price - loans.two / 5)).clip(0.01))
    frame["margin"] = frame.rate
    settings = {"amount": "amount", "contract_rate": "rate", "higher_is": ["safer", "riskier"]}
    assert "**Move to margin.**" in answer(model_value, ["noise", "margin"], frame, **settings)[1]
    assert "riskier, better-paid end" in said[1]


@pytest.mark.parametrize("module", [model_value, combination])
def test_other_vintages_are_named_and_their_sums_are_their_own(answer, module):
    page, text = answer(module, ["one", "early"], amount="amount", issued="issued")
    assert "date from January 2015 to March 2016, unlike the rest" in text
    assert f"still to accept {chapters.text_of(page.accepts(page.advice.policy))}" in text
    assert page._record["finding"].endswith("have every score, from other vintages.")
    assert "Move to" not in text and page.part.base == pytest.approx(3_000_000)


def test_scores_missing_at_random_are_not_from_other_vintages(answer, loans):
    frame = loans.assign(some=loans.both.where(loans.index % 2 == 0))
    text = answer(model_value, ["one", "some"], frame, issued="issued")[1]
    assert "Test some on the rest" in text and "4,000 loans" in text and "vintages" not in text


@pytest.mark.parametrize(
    ("module", "score", "cap", "words"),
    [
        (model_value, ["one", "both"], 0.08, "Move to both, since one cannot meet the limits"),
        (model_value, ["one", "both"], 0.02, "For both and one, no cut-off meets them all"),
        (model_value, ["both"], 0.069, "leaves **no cut-off that meets the limits**"),
        (combination, ["one", "two"], 0.08, "Only together can the scores meet the limits"),
        (combination, ["wild", "weak"], 0.08, "The combined score cannot meet the limits"),
    ],
)
def test_meeting_the_limits_comes_before_profit(answer, said, module, score, cap, words):
    answer(module, score, min_volume=0.8, max_bad_rate=cap)
    assert words in chapters.text_of(" ".join(said))
    assert "within the volume floor and the cap on the bad rate" in said[1]


def test_a_small_swap_group_is_withheld(answer):
    page, _ = answer(model_value, ["both", "one"], smallest_group=1000)
    assert page.figures["swap_set"].both.profit is None


@pytest.mark.parametrize(
    ("score", "words"),
    [
        (["one", "two"], ["**Combining the scores pays**", "buying two only for"]),
        (["both", "one"], ["cannot be shown to pay"]),
        (["one", "twin"], ["in the same order"]),
        (["one"], ["only one score"]),
    ],
)
def test_the_verdict_on_combining(answer, score, words):
    text = answer(combination, score)[1]
    assert all(phrase in text for phrase in words)


def test_a_dear_score_is_not_worth_buying(answer):
    assert "two is not worth buying" in answer(combination, ["one", "two"], score_fee=0.2)[1]


def test_a_straight_line_does_worse_than_a_score_with_a_wild_tail(answer):
    assert "does worse" in answer(combination, ["wild", "weak"])[1]


@pytest.mark.parametrize("module", [model_value, combination])
def test_four_bads_are_too_few(answer, loans, module):
    frame = loans.assign(bad=1 * (loans.both.rank() <= 4))
    assert "5 goods" in answer(module, ["one", "two"], frame)[1]


def test_too_few_bads_leave_the_theory_and_null_results(loans, tmp_path):
    loans.head(200).assign(bad=[1] * 4 + [0] * 196).to_csv(tmp_path / "few.csv", index=False)
    settings = {"score": "one", "outcome": "bad", "bad": 1, "higher_is": "safer"}
    shown = chapters.run("model-value", tmp_path / "few.csv", **settings)
    assert "Set `data` to a file that has more" in shown.prose and not shown.charts
    assert shown.results["loans"] == 200 and shown.results["annual_gain"] is None
