"""Each verdict of the triangle and the opening page."""

import awkward
import chapters
import pandas as pd
import pytest
from page_text import shown_by

from scoreworth_pages import triangle as page


@pytest.mark.parametrize(
    ("portfolio", "triangle", "opening"),
    [
        ("banded", "So the score is worth", "that meets the volume floor is to accept"),
        ("accept-all", "No cut-off on grade adds anything", "is to accept **everyone**"),
        ("small", "**Indicative.**", "**Indicative.**"),
    ],
)
def test_the_verdict_follows_the_portfolio(portfolio, triangle, opening, tmp_path):
    described = awkward.write(portfolio, tmp_path)
    assert triangle in chapters.run("triangle", described).answer
    assert opening in chapters.run("index", described).answer


def test_where_no_cut_off_pays_both_say_so(tmp_path):
    described = awkward.write("reject-all", tmp_path)
    assert "would lend to no one" in chapters.run("triangle", described, min_volume=0).answer
    assert "**lend to no one**" in chapters.run("index", described, min_volume=0).answer


def test_a_lead_within_chance_is_called_luck(tmp_path):
    assert "could be luck" in chapters.run("triangle", awkward.write("useless", tmp_path)).answer


def opened(loans=None, **settings):
    """The page on ten times the chapter's two grades."""
    rows = [(1, 0)] * 220 + [(1, 1)] * 80 + [(2, 0)] * 680 + [(2, 1)] * 20
    frame = pd.DataFrame(rows, columns=["grade", "bad"]).assign(**loans or {})
    named = {"score": "grade", "outcome": "bad", "bad": 1, "gain": 0.08, "loss": 0.64}
    return page.open(frame, **named | settings)


def read(loans=None, **settings):
    found = opened(loans, **settings)
    return shown_by(found.answer) + shown_by(found.triangle)


def test_the_steps_between_the_three_lenders_are_as_by_hand():
    text = read(population="applicants")
    assert "the score is worth **336 bp" in text and "could add at most 304 bp" in text
    assert "A good earns 8.0%" in text and "earn 1.12 times" in text
    assert "Without the volume floor, accepting **grade of 2" in read(min_volume=0.9)


@pytest.mark.parametrize(
    ("loss", "finding"),
    [
        (0.64, "The best cut-off adds 336 bp. Perfect information would earn 7.20%."),
        (0.24, "The best cut-off adds 16 bp, which could be luck."),
        (0.1, "No cut-off adds anything. Perfect"),
    ],
)
def test_the_finding_is_what_the_riskier_grade_loses(loss, finding):
    found = opened(loss=loss, population="applicants")
    shown_by(found.answer)
    assert finding in chapters.text_of(found._record["finding"])


def test_a_score_that_sets_the_price_is_said_to():
    terms = {"contract_rate": "rate", "annual_funding_rate": 0.04}
    assert "sets the price, and the" in read({"rate": lambda x: 0.6 - 0.25 * x.grade}, **terms)
    text = read({"rate": lambda x: 0.14 - 0.01 * x.grade}, **terms)
    assert "a cut-off on it adds" in text and "On average, a good" in text


def test_goods_that_lose_leave_no_trade_off():
    rates = {"rate": 0.03}
    assert "no trade-off" in read(rates, contract_rate="rate", annual_funding_rate=0.1)
