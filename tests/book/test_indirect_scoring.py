"""Each verdict of the chapter indirect-scoring."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from scoreworth.core.estimate import Estimate
from scoreworth.display import chapter
from scoreworth_pages import indirect_scoring
from scoreworth_pages.indirect_scoring import page as words

AHEAD, BEHIND = Estimate(0.02, 0.015, 0.025), Estimate(-0.02, -0.03, -0.01)
NARROW, SAME = Estimate(0.011, 0.001, 0.021), Estimate(0, 0, 0)


def opened(**settings):
    """Two features that say nothing apart: a loan is risky when they differ."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(2, size=(2000, 2)), columns=["a", "b"])
    frame["y"] = 1 * (rng.random(2000) < np.where(frame.a == frame.b, 0.05, 0.4))
    frame["aug"] = rng.integers(3, size=2000)
    frame["sep"] = frame.aug + rng.integers(2, size=2000)
    frame["s"] = rng.standard_normal(2000) - frame.y
    named = {"score": "s", "outcome": "y", "bad": 1, "features": ["a", "b"]}
    terms = {"gain": 0.1, "loss": 0.5, "states": ["aug", "sep"]}
    return indirect_scoring.open(frame, **named | terms | settings)


@pytest.fixture(scope="module")
def studies():
    page = opened()
    return page.forecasts[1], page.graphs


@pytest.fixture
def said(monkeypatch):
    heard = []
    for module in (chapter, words):
        monkeypatch.setattr(module, "say", lambda *text, box=None: heard.append(" ".join(text)))
    return heard


@pytest.mark.parametrize(
    ("forecast", "network", "verdict"),
    [
        (BEHIND, SAME, "no indirect route clearly earns more"),
        (BEHIND, NARROW, "picking the best route could explain its lead"),
        (AHEAD, BEHIND, "beaten by forecasting first."),
        (AHEAD, AHEAD, "beaten by forecasting first and a Bayesian network."),
    ],
)
def test_the_verdict_follows_the_leads(studies, said, forecast, network, verdict):
    page, (forecasts, graphs) = opened(), studies
    routes = {name: replace(one, lead=forecast) for name, one in forecasts.routes.items()}
    scores = {name: replace(one, lead=network) for name, one in graphs.scores.items()}
    page.forecasts, page.graphs = (
        [replace(forecasts, routes=routes)] * 2,
        replace(graphs, scores=scores, pays=True),
    )
    page.answer()
    assert verdict in said[0] and ("the same as" in said[0]) == (network is SAME)


def test_a_network_that_only_beats_a_losing_scorecard_is_no_winner(studies, said):
    page, graphs = opened(states=None), studies[1]
    scores = {name: replace(one, lead=AHEAD) for name, one in graphs.scores.items()}
    page.graphs = replace(graphs, scores=scores, pays=False)
    page.answer()
    assert "no network or scorecard clearly beats using no score" in said[0]


def test_a_table_of_every_cell_finds_what_points_cannot(studies):
    # Accepting only the safe half earns 0.5 × (0.95 × 0.1 − 0.05 × 0.5).
    every = studies[1].scores["every_edge"]
    assert every.profit.value == pytest.approx(0.035, abs=0.005) and every.lead.sign == 1


@pytest.mark.parametrize(
    ("lead", "lesson"),
    [(AHEAD, "were worth money"), (SAME, "do not show"), (BEHIND, "Dropping edges paid")],
)
def test_the_lesson_on_dropping_edges(studies, said, lead, lesson):
    page = opened()
    page.graphs = replace(studies[1], every_edge=lead)
    page.graph_earnings()
    assert lesson in said[0]


def test_what_is_lacking_is_named(said):
    page = opened(features=None, states=None)
    page.answer(), page.li_and_hand(), page.own_network()
    assert "Neither route" in said[0]
    assert "Set `states`" in said[-2] and "Set `features`" in said[-1]
