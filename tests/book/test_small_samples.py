"""Each verdict of the chapter small-samples."""

import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from scoreworth.core.estimate import Estimate
from scoreworth.display import chapter
from scoreworth_pages import small_samples
from scoreworth_pages.small_samples import charts
from scoreworth_pages.small_samples import page as words

AHEAD, BEHIND = Estimate(0.02, 0.01, 0.03), Estimate(-0.02, -0.03, -0.01)
LEVEL = Estimate(0.001, -0.01, 0.012)


def opened(**settings):
    rng = np.random.default_rng(0)
    bad = rng.random(900) < 0.2
    frame = pd.DataFrame({"a": rng.standard_normal(900) - bad, "y": 1 * bad})
    frame["shop"] = np.where(frame.index % 3, "north", "south")
    named = {"score": "a", "outcome": "y", "bad": 1, "features": ["a"], "segment": "shop"}
    terms = {"gain": 0.1, "loss": 0.5, "annual_volume": 3e6, "currency": "EUR"}
    return small_samples.open(frame, **named | terms | settings)


@pytest.fixture(scope="module")
def study():
    return opened().study


@pytest.fixture
def said(monkeypatch):
    heard = []
    for module in (chapter, words):
        monkeypatch.setattr(module, "say", lambda *text, box=None: heard.append(" ".join(text)))
    return heard


@pytest.mark.parametrize(
    ("gains", "generic", "worth", "verdict"),
    [
        ((BEHIND, AHEAD), 0.0, AHEAD, "generic scorecard until it has between 120 and 480 loans."),
        ((BEHIND, LEVEL), 0.0, AHEAD, "480 loans, and its own is not shown to do better"),
        ((AHEAD, BEHIND), 0.0, AHEAD, "generic scorecard, even with 480 loans"),
        ((LEVEL, AHEAD), 0.0, AHEAD, "can build its own scorecard"),
        ((LEVEL, AHEAD), None, AHEAD, "With 480 loans, a scorecard beats random selection"),
        ((LEVEL, LEVEL), 0.0, LEVEL, "No scorecard on these features clearly earns more"),
    ],
)
def test_the_verdict_follows_the_learning_curve(study, said, gains, generic, worth, verdict):
    page = opened()
    curve = replace(study.learning_curve, sizes=(120, 480), gains={"regression": gains})
    page.study = replace(
        study,
        learning_curve=replace(curve, generic=generic),
        flat_maximum=replace(study.flat_maximum, worth=worth),
    )
    page.answer()
    assert verdict in said[0]


def test_a_card_of_no_worth_is_judged_on_every_segment_s_money(study, said):
    page = opened()
    curve = replace(study.learning_curve, sizes=(120,), gains={"regression": (LEVEL,)})
    spoilt = replace(study.flat_maximum, worth=BEHIND)
    page.study = replace(study, learning_curve=curve, flat_maximum=spoilt)
    page.answer()
    assert "all the loans earns less than that by EUR 60,000 a year" in said[0]
    assert "(an assumption)" in said[1] and "The lender's sums" in html.unescape(said[1])


def test_one_size_of_sample_gives_one_figure_at_today_s_approval_rate(study, said):
    page = opened()
    curve = replace(study.learning_curve, sizes=(120,), gains={"regression": (AHEAD,)})
    page.study = replace(study, learning_curve=curve, is_todays=True)
    page.answer()
    assert said[0].count("Built on") == 1 and "(as today)" in said[1]


@pytest.mark.parametrize(("bias", "off"), [(0.02, "200 bp too high"), (-0.01, "100 bp too low")])
def test_the_apparent_profit_s_title(study, bias, off):
    marks = study.estimates.marks
    apparent = tuple(replace(mark, bias=bias) for mark in marks["apparent"])
    chart = charts.estimated(replace(study.estimates, marks=marks | {"apparent": apparent}))
    assert off in " ".join(chart.to_dict(validate=False)["title"]["text"])


def test_a_sum_is_of_the_segment_s_money_alone(study):
    lead = opened().lead(BEHIND, "it", study.market.parts[study.largest])
    assert lead.startswith("less than it by EUR 40,000 a year, or 200 bp")


def test_each_section_words_its_result(study, said):
    page = opened()
    signs = {"own_variables": AHEAD, "own_weights": LEVEL, "averaged": BEHIND, "pooled": LEVEL}
    cards = {kind: replace(card, gain=signs[kind]) for kind, card in study.cards.items()}
    page.study = replace(study, cards=cards, flat_maximum=replace(study.flat_maximum, worth=LEVEL))
    page.generic_cards(), page.estimates(), page.flat_maximum()
    assert said[1] == (
        "Ahead of pooling: own variables. Within chance of pooling: own weights. "
        "Behind pooling: averaged."
    )
    assert "only an illustration" in said[2] and "no hill here" in said[3]


def test_what_is_lacking_is_named(said):
    opened(features=None).answer()
    assert "names no `features`" in said[0]
    page = opened(segment=None)
    page.generic_cards(), page.small_cards()
    assert "Set `segment`" in said[-2] and "no prior" in said[-1]


def test_no_segment_is_smaller_than_the_smallest_group(said):
    page = opened(smallest_group=301)
    page.answer(), page.generic_cards()
    assert not page.study.market.segments and "south" not in " ".join(said)
    assert "needs 901 loans" in opened(smallest_group=901).study.reason


@pytest.mark.parametrize(
    ("gains", "generic", "title"),
    [
        ((BEHIND, AHEAD), 0.0, "By 480 loans, the lender's own regression is ahead of the generic"),
        ((BEHIND, LEVEL), 0.0, "catches up with the generic card"),
        ((LEVEL, BEHIND), None, "At 480 loans, the lender's own regression is not ahead of random"),
    ],
)
def test_the_learning_curve_s_title(study, gains, generic, title):
    profits = dict.fromkeys(study.learning_curve.profits, (0.01, 0.02))
    changes = {"sizes": (120, 480), "profits": profits, "gains": {"regression": gains}}
    chart = charts.learning(replace(study.learning_curve, generic=generic, **changes))
    assert title in " ".join(chart.to_dict(validate=False)["title"]["text"])


def test_what_shrinkage_a_prior_and_errors_are_worth(study, said):
    page = opened()
    profits = {"raw": (0.01,), "shrunk": (0.009,), "prior": (0.013,)}
    spoilt = {"errors": (0, 0.5), "profits": (0.03, 0.025), "signs_only": 0.02, "at_random": 0.01}
    page.study = replace(
        study,
        learning_curve=replace(study.learning_curve, profits=profits),
        flat_maximum=replace(study.flat_maximum, worth=AHEAD, **spoilt),
    )
    page.small_cards(), page.flat_maximum()
    assert "shrinkage adds −10 bp and the prior 30 bp" in said[0]
    assert "it keeps 75% of that" in said[1] and said[1].endswith("it keeps 50%.")
