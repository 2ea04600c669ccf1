"""Each verdict of the triangle and the opening page."""

import awkward
import chapters
import pytest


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
