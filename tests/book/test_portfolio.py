"""Each verdict of the chapter on discrimination and calibration."""

import re

import awkward
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import scoreworth as sw
from scoreworth.display import protocol
from scoreworth.ranking.study import LiveBook, live_book, ranking
from scoreworth_pages import portfolio
from scoreworth_pages.portfolio import answer, bad_definition, calibration, calibration_charts

COUNTS = {"score": "score", "good_count": "goods", "bad_count": "bads"}
LIVE = {"score": "score", "outcome": "status", "bad": "Default", "good": "Repaid"}
TERMS = {name: name for name in ("amount", "term", "contract_rate", "months", "issued")}


def bands(scores, bads):
    """A thousand loans at each score."""
    return pd.DataFrame({"score": scores, "goods": 1000 - np.array(bads), "bads": bads})


def headline(frame, **settings):
    book = sw.load_portfolio(frame, **settings)
    return answer.headline(book, ranking(book, book.scores[0]), live_book(book))


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    monkeypatch.setenv(protocol.NO_PICTURES, "1")


@pytest.fixture
def said(monkeypatch):
    texts = []
    monkeypatch.setattr("scoreworth_pages.portfolio.page.say", lambda *text: texts.extend(text))
    return texts


@pytest.fixture(scope="module")
def running():
    """Two-year loans, made over three years. A default takes four months to reach the file."""
    rng, size = np.random.default_rng(0), 12_000
    score, age = rng.normal(size=size).round(1), rng.integers(0, 37, size)
    fails = rng.geometric(expit(-4.6 - 0.8 * score))
    known = (fails <= 24) & (fails + 4 <= age)
    repaid = (fails > 24) & (age >= 24)
    frame = pd.DataFrame(
        {
            "score": score,
            "status": np.select([known, repaid], ["Default", "Repaid"], "Current"),
            "months": np.where(known, fails, np.minimum(age, 24)),
            "issued": (np.datetime64("2020-12") - age).astype("datetime64[D]"),
            "amount": rng.integers(1000, 5000, size),
            "term": 24,
            "contract_rate": 0.25,
        }
    )
    return frame, (fails <= 24).mean(), (fails <= 12).mean()


def test_a_live_book_gives_its_whole_life_bad_rate_and_an_instruction_that_works(running):
    frame, whole_life, first_year = running
    text = headline(frame, **LIVE, **TERMS)
    stated = float(re.match(r"Over their whole lives, \*\*([\d.]+)%", text)[1]) / 100
    assert stated == pytest.approx(whole_life, abs=0.02)
    assert "finished loans is too high" in text
    told = {name: int(value) for name, value in re.findall(r"`(\w+)` to (\d+)", text)}
    assert told == {"outcome_months": 12, "default_lag": 4}
    book = sw.load_portfolio(frame, **LIVE, **TERMS, **told)
    assert live_book(book) is None
    assert book.table.bad_rate == pytest.approx(first_year, abs=0.01)
    assert "went bad within 12 months" in headline(frame, **LIVE, **TERMS, **told)


def test_with_no_ledger_the_bad_rate_is_unknown_and_every_missing_setting_is_named(running):
    text = headline(running[0], **LIVE)
    assert "**bad rate is not yet known**" in text
    assert re.findall(r"`(\w+)`", text) == ["outcome_months", "issued", "months", "default_lag"]


def test_running_loans_that_are_labelled_good_do_not_pass_for_good(running):
    frame = running[0].assign(bad=lambda f: (f.status == "Default").astype(int))
    text = headline(frame.drop(columns="status"), score="score", outcome="bad", bad=1, **TERMS)
    assert "have so far, since many are still running" in text


def test_a_file_of_finished_loans_alone_is_told_to_add_the_open_ones(running):
    finished = running[0].query("status != 'Current'")
    assert "add the open loans" in headline(finished, **LIVE, **TERMS, as_of="2020-12-31")


def test_a_score_that_does_not_rank_is_said_not_to():
    text = headline(bands([1, 2, 3], [101, 99, 100]), **COUNTS, higher_is="safer")
    assert "cannot be shown to rank better than a coin" in text and "Gini" not in text


def test_the_finding_doubts_an_auc_that_may_be_a_half():
    def finding(bads):
        book = sw.load_portfolio(bands([1, 2, 3], bads), **COUNTS, higher_is="safer")
        return answer.finding(ranking(book, book.scores[0]), None)

    assert "chance" in finding([101, 99, 100]) and "chance" not in finding([300, 99, 50])


def test_finished_loans_that_look_better_than_the_book_are_no_fair_sample(running):
    book = sw.load_portfolio(running[0], **LIVE)
    live = LiveBook(finished_only=True, bad_rate=0.9, loans=12_000, window=12, lag=0)
    assert "no fair sample" in answer.headline(book, ranking(book, book.scores[0]), live)


def test_a_band_with_no_bads_is_not_taken_for_the_clearest_miss():
    # The line expects 59.1 bads at 540 and 3.2 at 600: misses of 3.5 and 1.8 standard errors.
    book = sw.load_portfolio(bands(range(500, 601, 20), [310, 130, 85, 18, 7, 0]), **COUNTS)
    text = calibration.bend(sw.calibrate(book))
    assert "miss is at 540, where the line gives a bad rate of 5.9% against 8.5% seen" in text


@pytest.mark.parametrize(
    ("bads", "verdict"), [([500, 200, 59], "finds no departure"), ([500, 200], "too few bands")]
)
def test_odds_that_lie_on_a_line(bads, verdict):
    found = sw.calibrate(sw.load_portfolio(bands(range(5, 5 + len(bads)), bads), **COUNTS))
    assert verdict in calibration.bend(found)


@pytest.mark.parametrize(
    ("bads", "verdicts"),
    [
        ([200, 100, 50], ["finds that too high", "(p above 0.95) in 3.", "**rejects"]),
        ([500, 300, 150], ["finds that too low", "in 3 of the 3 bands", "**rejects"]),
        ([402, 199, 101], ["does not find", "in none of the 3 bands", "**does not reject"]),
    ],
)
def test_stated_probabilities_are_tested(bads, verdicts, said):
    portfolio.open(bands([0.4, 0.2, 0.1], bads), **COUNTS).backtests()
    assert all(verdict in said[-1] for verdict in verdicts), said


def test_stated_probabilities_are_not_tested_on_finished_loans_alone(running, said):
    frame = running[0].assign(score=lambda f: expit(-1 - f.score))
    portfolio.open(frame, **LIVE).backtests()
    assert said == ["Stated PDs cannot be tested fairly until the book has an outcome window."]


@pytest.mark.parametrize(
    ("bads", "verdict"),
    [([300, 99, 50], "never rises"), ([300, 99, 104], "chance"), ([400, 50, 150], "looks wrong")],
)
def test_the_order_of_the_bands(bads, verdict, said):
    page = portfolio.open(bands([500, 600, 700], bads), **COUNTS)
    page.gains(sw.gains_table(page.portfolio))
    assert verdict in said[-1]


@pytest.mark.parametrize(
    ("scores", "bads", "settings", "words"),
    [
        ([500, 520, 540], [500, 200, 59], {}, "the odds double every **10.0 points**"),
        ([500, 520, 540], [101, 99, 100], {"higher_is": "safer"}, "cannot be told from zero"),
        ([0.5, 0.2, 0.059], [500, 200, 59], {}, "a slope of 1.00"),
        (list("BA"), [500, 200], {}, "the odds double every **0.500 grades**"),
        ([0.01, -1.39, -2.77], [500, 200, 59], {}, "True log odds would give −1 and 0"),
        ([500, 520, 540], [900, 0, 0], {}, "no line can be fitted"),
    ],
)
def test_what_the_line_says(scores, bads, settings, words, said):
    page = portfolio.open(bands(scores, bads), **COUNTS, **settings)
    page.calibration(sw.calibrate(page.portfolio), sw.gains_table(page.portfolio))
    assert words in " ".join(said)


@pytest.mark.parametrize(
    ("bads", "title"), [([500, 200, 59], "from 1 to 16 goods"), ([101, 99, 100], "a flat one")]
)
def test_the_title_of_the_fitted_odds(bads, title):
    table = sw.load_portfolio(bands([500, 520, 540], bads), **COUNTS, higher_is="safer").table
    chart = calibration_charts.fitted_odds(table, sw.calibrate(table).line, "score")
    assert title in chart.description


def test_a_live_books_pds_are_no_forecasts(running, said):
    page = portfolio.open(running[0], **LIVE)
    page.calibration(sw.calibrate(page.portfolio), sw.gains_table(page.portfolio))
    assert "Do not use these PDs" in said[-1]
    assert page._record["tables"]["calibration"]["caption"].endswith("(finished loans only)")


def test_a_given_bad_rate_and_a_stated_zero_are_owned_up_to(said):
    page = portfolio.open(bands([0.4, 0.1, 0], [400, 90, 2]), **COUNTS, population_bad_rate=0.1)
    page.account(), page.backtests()
    text = " ".join(said)
    assert "stand for 3,000 loans" in text and "The sample is weighted" in text
    assert "exact 0 or 1 for rounding" in text and "set by `population_bad_rate`" in text
    assert "**10.0%** once weighted" in answer.headline(
        page.portfolio, page.rankings["score"], None
    )


def test_a_band_that_expects_few_bads_makes_the_test_rough():
    for safest, is_rough in ((0.004, True), (0.006, False)):
        book = sw.load_portfolio(bands([0.4, 0.1, safest], [400, 100, 5]), **COUNTS)
        assert ("rough" in calibration.verdict(sw.calibrate(book).forecasts, 0.168)) == is_rough


def test_rows_that_are_left_out_are_counted_in_the_headline():
    loans = awkward.loans(1000)
    loans["points"] = loans.points.where(loans.index >= 7)
    assert "**7 cannot be judged**" in headline(loans, score="points", outcome="bad")


@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        ({}, {"score": "points"}, "name both columns"),
        ({}, {}, "On the 1,000 loans with every score"),
        ({}, {"smallest_group": 2000}, "cannot be compared fairly"),
        (
            {"taken": lambda f: f.points > 560, "bad": lambda f: f.bad.where(f.taken)},
            {"accepted": "taken"},
            "handicaps",
        ),
    ],
)
def test_what_is_said_of_rivals(change, settings, words, said):
    named = {"score": ["points", "bureau"], "outcome": "bad", "higher_is": "safer"}
    portfolio.open(awkward.loans(1000).assign(**change), **named | settings).rivals()
    assert words in said[-1]


def test_with_no_history_the_settings_for_one_are_named():
    page = portfolio.open(bands([500, 600], [300, 99]), **COUNTS)
    page.roll_rates(), page.seasoning(), page.definitions()
    assert page._record["missing"] == ["id", "history"] and not page._record["tables"]


def test_with_no_probability_there_is_no_backtest(said):
    portfolio.open(bands([500, 600], [300, 99]), **COUNTS).backtests()
    assert said == ["No score here is a probability. To test a column of PDs, add it to `score`."]


@pytest.mark.parametrize(
    ("behind", "settings", "words"),
    [
        (3, {}, ["that first reached 90 days", "first 12 months hold 50%", "are held fixed here"]),
        (
            2,
            {"bad_arrears": 60, "max_bad_rate": 0.5},
            ["Too few loans reach 90 days", "on uniform terms, with no cap on risk"],
        ),
    ],
)
def test_what_a_history_says_of_the_definition_of_bad(behind, settings, words, monkeypatch):
    """Every fifth loan falls behind and stays there, half of them at month 12 and half at 28."""
    texts, ids = [], np.arange(400)
    monkeypatch.setattr(f"{bad_definition.__name__}.say", lambda text: texts.append(text))
    months = pd.DataFrame({"id": ids.repeat(42), "age": np.tile(np.arange(1, 43), 400)})
    falls = np.where(months.id % 10, 28, 12)
    months["behind"] = (months.age - falls + behind).clip(0, behind) * (months.id % 5 == 0)
    loans = pd.DataFrame({"id": ids, "score": 500 + ids % 7 + 3 * (ids % 5 > 0)})
    named = {"id": "id", "score": "score", "history_month": "age", "history_arrears": "behind"}
    page = portfolio.open(loans, history=months, **named, **settings)
    page.roll_rates(), page.seasoning(), page.definitions()
    texts.append(page._record["tables"]["definitions of bad"]["caption"])
    assert [one for one in words if one not in " ".join(texts)] == []
