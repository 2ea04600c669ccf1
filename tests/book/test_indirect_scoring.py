"""Each verdict of the chapter indirect-scoring."""

from dataclasses import replace

import networkx as nx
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
        (BEHIND, SAME, "nothing tried here clearly earns more"),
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
    assert "No score on these coarse features is shown" in said[0] and " bp" not in said[0]


def test_a_table_of_every_cell_finds_what_points_cannot(studies, said):
    # Accepting only the safe half earns 0.5 × (0.95 × 0.1 − 0.05 × 0.5).
    every = studies[1].scores["every_edge"]
    assert every.profit.value == pytest.approx(0.035, abs=0.005) and every.lead.sign == 1
    page = opened(states=None)
    page.graphs = studies[1]
    page.answer()
    assert "beaten by a Bayesian network" in said[0]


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


def test_the_rule_as_it_stands_gives_no_few_loans_away():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({"s": rng.random(120), "y": 1 * (rng.random(120) < 0.3)})
    frame["aug"] = np.where(frame.index < 4, 3, 0)
    frame["sep"] = np.maximum(frame["aug"], 2 * (rng.random(120) < 0.25))
    named = {"score": "s", "higher_is": "safer", "outcome": "y", "states": ["aug", "sep"]}

    def rejected(smallest):
        study = indirect_scoring.open(frame, smallest_group=smallest, **named).forecasts[0]
        return round(120 * (1 - study.verdicts["lagged"].approval_rate))

    assert (rejected(1), rejected(10)) == (4, 0)


def test_partial_correlations_need_the_smallest_group(said):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.random((120, 4)), columns=list("abcs")).assign(y=np.arange(120) % 2)
    frame.loc[:55, "a"], frame.loc[64:, "b"] = np.nan, np.nan
    named = {"score": "s", "higher_is": "safer", "outcome": "y", "bad": 1, "features": list("abc")}
    for smallest in (8, 9):
        indirect_scoring.open(frame, smallest_group=smallest, **named).partial_correlations()
    assert len(said) == 1 and "Partial correlations need" in said[0]


def test_the_forecast_states_its_assumption_and_what_moving_the_cut_off_does(studies, said):
    page, study = opened(), studies[0]
    blind = {"lagged": replace(study.verdicts["lagged"], approval_rate=1.0)}
    page.forecasts = [replace(study, month=replace(study.month, predictors=()), verdicts=blind)] * 2
    page.li_and_hand()
    assert "bad means 2 months or more behind**" in said[0] and "lagged model does just" in said[0]
    assert "Set `balances`" in said[-2] and "Set `features`" in said[-1]
    page.forecasts = [replace(study, month=replace(study.month, floor=1000.0))] * 2
    page.li_and_hand()
    assert "behind while owing more than 1,000**" in said[-2] and "inputs are a and b" in said[-1]
    for change, verb in ((-0.01, "adds"), (0.01, "takes away")):
        profit = study.routes[study.best].profit.value + change
        rule = {study.best: replace(study.verdicts[study.best], profit=profit)}
        page.forecasts = [replace(study, verdicts=rule)] * 2
        page.routes()
        assert said[-1].endswith(f"{verb} 100 bp.")


def test_the_graphs_say_where_searches_part_and_warn_of_thin_cells(studies, said, monkeypatch):
    titles, warnings, page = [], [], opened()
    monkeypatch.setattr(words, "graph_chart", lambda graph, names, title: titles.append(title))
    monkeypatch.setattr(words, "warn", warnings.append)
    found = {"complete": nx.complete_graph(3), "empty": nx.empty_graph(3)}
    for sparse in (0.1, 0.3):
        page.graphs = replace(studies[1], undirected=found, sparse=sparse)
        page.own_graphs()
    assert said[0].startswith("From the complete") and said[1].endswith("default to nothing.")
    assert said[0].endswith("3 edges, and joins default to a and b.")
    assert len(warnings) == 1 and "up to 30%" in warnings[0]
    page.search(page.borrowers(20_000)), page.search(page.borrowers(100))
    assert titles[-2].endswith("finds the true graph") and titles[-1].endswith("wrong")
