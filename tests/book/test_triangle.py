"""Each verdict of the triangle and the opening page."""

import awkward
import chapters
import pandas as pd
import pytest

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


@pytest.fixture
def read(monkeypatch):
    """What the page says of ten times the chapter's two grades."""

    def run(loans=None, **settings):
        texts = []
        monkeypatch.setattr(
            "scoreworth.display.output.display", lambda d, **_: texts.extend(d.values())
        )
        rows = [(1, 0)] * 220 + [(1, 1)] * 80 + [(2, 0)] * 680 + [(2, 1)] * 20
        frame = pd.DataFrame(rows, columns=["grade", "bad"]).assign(**loans or {})
        named = {"score": "grade", "outcome": "bad", "bad": 1, "gain": 0.08, "loss": 0.64}
        opened = page.open(frame, **named | settings)
        opened.answer(), opened.explain()
        return chapters.text_of(" ".join(texts))

    return run


def test_the_steps_between_the_three_lenders_are_as_by_hand(read):
    text = read(population="applicants")
    assert "the score is worth **336 bp" in text and "could add at most 304 bp" in text
    assert "η. It is near 1" in text and "near 1" not in read(loss=0.3)


def test_a_score_that_sets_the_price_is_said_to(read):
    terms = {"contract_rate": "rate", "annual_funding_rate": 0.04}
    assert "sets the price, and the" in read({"rate": lambda x: 0.6 - 0.25 * x.grade}, **terms)
    assert "a cut-off on it adds" in read({"rate": lambda x: 0.14 - 0.01 * x.grade}, **terms)


def test_goods_that_lose_leave_no_trade_off(read):
    rates = {"rate": 0.03}
    assert "no trade-off" in read(rates, contract_rate="rate", annual_funding_rate=0.1)
