"""Each verdict of the chapter scorecard, on loans whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import scoreworth as sw
from scoreworth.scorecards.validation import validate
from scoreworth_pages.scorecard.page import _verdict


def study(log_odds, size=4000, **settings):
    rng = np.random.default_rng(0)
    a, b = rng.choice([-1, 1], (2, size))
    day = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(size) // 10, "D")
    loans = pd.DataFrame({"a": a, "b": b, "day": day, "score": rng.random(size)})
    loans["bad"] = 1 * (rng.random(size) < expit(log_odds(a, b, np.arange(size) / size) - 2))
    settings |= {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1}
    portfolio = sw.load_portfolio(
        loans,
        features=["a"] if "issued" in settings else ["a", "b"],
        gain=0.1,
        loss=0.6,
        **settings,
    )
    return loans, validate(portfolio)


def test_the_gain_is_what_the_latest_loans_earned():
    loans, found = study(lambda a, b, time: a, issued="day")
    late = loans[2800:]
    assert (found.held_from, found.validation_loans) == ("2020-10-07", 1200)
    # The safe are all accepted, and the others draw lots for the places left.
    risky = late["a"] == 1
    share = np.where(risky, 1 - 0.2 / risky.mean(), 1)
    assert found.card.gain.value == pytest.approx(
        np.mean((share - 0.8) * (0.1 - 0.7 * late["bad"]))
    )
    assert "not shown to do better" in _verdict(found)
    behind = replace(found, lead=sw.Estimate(-0.02, -0.03, -0.01))
    assert "scorecard earns more" in _verdict(behind)


def test_a_feature_that_turns_round_fails_out_of_time():
    found = study(lambda a, b, time: np.where(time < 0.7, a, -a), issued="day")[1]
    assert found.card.development_auc > 0.65 and found.card.validation_auc < 0.35
    assert "not shown to earn more than random" in _verdict(found)


def test_trees_win_where_two_features_matter_only_together():
    found = study(lambda a, b, time: 1.5 * a * b)[1]
    assert found.held_from is None and "challenger earns more" in _verdict(found)


def test_a_few_loans_are_too_few():
    assert "too few" in study(lambda a, b, time: a, size=120)[1].reason
