"""Each verdict of the chapter scorecard, on loans whose truth is known."""

from dataclasses import replace

import loan_books
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import scoreworth as sw
from scoreworth.display import chapter
from scoreworth_pages import scorecard
from scoreworth_pages.scorecard import page as words
from scoreworth_pages.scorecard.page import _verdict


def opened(log_odds, size=4000, **settings):
    rng = np.random.default_rng(0)
    a, b = rng.choice([-1, 1], (2, size))
    day = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(size) // 10, "D")
    loans = pd.DataFrame({"a": a, "b": b, "day": day, "score": rng.random(size)})
    loans["bad"] = 1 * (rng.random(size) < expit(log_odds(a, b, np.arange(size) / size) - 2))
    settings |= {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1}
    settings.setdefault("features", ["a"] if "issued" in settings else ["a", "b"])
    return loans, scorecard.open(loans, gain=0.1, loss=0.6, **settings)


def study(*arguments, **settings):
    loans, page = opened(*arguments, **settings)
    return loans, page.study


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


def test_a_feature_that_records_the_outcome_gives_no_card_to_test():
    assert "No card uses 'bad'" in study(lambda a, b, time: a, features=["bad"])[1].reason


@pytest.fixture
def said(monkeypatch):
    heard = []
    for module in (chapter, words):
        monkeypatch.setattr(module, "say", lambda *text, box=None: heard.append(" ".join(text)))
    return heard


def test_the_page_says_which_loans_it_tested_and_what_became_of_the_auc(said):
    page = opened(lambda a, b, time: np.where(time < 0.7, a, -a), issued="day")[1]
    page.validation()
    assert said[0].startswith("We build") and "out of time" in said[0]
    assert "beyond chance" in said[0]
    changes = {"seasoned": True, "sampled": True, "held_from": None, "open_share": 0.5}
    page.study = replace(page.study, auc_interval=(0, 1), **changes)
    page.validation(), page.challenger(), page.answer()
    for part in (
        "half a term ago",
        "random sample",
        "count as good",
        "at random",
        "not clearly lost",
    ):
        assert part in said[1]
    assert "gaps between models" in said[3]


def test_with_no_window_a_live_book_s_older_open_loans_count_as_good(said):
    loans = loan_books.book(oldest=48, size=1500).assign(points=lambda frame: frame["score"])
    named = {"score": "score", "higher_is": "safer", "outcome": "status", "bad": "Default"}
    named |= {"good": "Repaid", "issued": "issued", "features": ["points"]}
    page = scorecard.open(loans, **named | loan_books.COLUMNS | loan_books.ECONOMICS)
    old = loans[loans["issued"] <= "2023-06-01"]
    assert page.study.development_loans + page.study.validation_loans == len(old)
    held = old[old["issued"] >= page.study.held_from]
    assert (held["status"] == "Current").any()
    page.validation(), page.answer()
    assert "half a term ago" in said[0] and "open loans count as good" in said[0]
    assert (
        f"{len(held)} loans held out, which come to {held['amount'].sum() / 1e6:.2f} m" in said[2]
    )


def test_the_card_says_what_a_bad_is_and_warns_of_a_protected_trait(said, monkeypatch):
    monkeypatch.setattr(words, "warn", said.append)
    loans = opened(lambda a, b, time: a, size=400)[0].rename(columns={"b": "sex"})
    named = {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1}
    page = scorecard.open(loans, features=["a", "sex"], **named)
    page.explain(sw.fit_scorecard(page.portfolio))
    assert "bad if it defaults in the time on file. That gives 400 loans" in said[0]
    assert "may be a protected trait" in said[1]


def test_what_is_lacking_is_named(said):
    page = opened(lambda a, b, time: a, size=120, features=None)[1]
    page.answer(), page.explain(sw.fit_scorecard(page.portfolio))
    page.validation(), page.challenger(), page.close()
    assert "names no `features`" in said[0] and all("Set `features`" in one for one in said[2:])


def test_with_a_history_a_bad_is_defined_by_its_arrears(said):
    loans = pd.DataFrame({"id": range(200), "a": np.arange(200) % 2, "s": np.arange(200.0)})
    months = loans[["id"]].merge(pd.DataFrame({"month": [1, 2, 3]}), "cross")
    months["dpd"] = 30 * months["month"] * (months["id"] % 5 == 0)
    named = {"id": "id", "history_month": "month", "history_arrears": "dpd", "bad_arrears": 60}
    named |= {"score": "s", "higher_is": "safer", "features": ["a"], "outcome_months": 3}
    page = scorecard.open(loans, history=months, **named)
    page.explain(sw.fit_scorecard(page.portfolio))
    assert "reaches 60 days past due or is written off within 3 months" in said[0]
    assert "200 loans" in said[0]


def test_no_two_points_of_the_curve_enclose_a_few_loans():
    found = opened(lambda a, b, time: a, size=500, current_cutoff=0.22)[1].study
    assert 0.75 < found.approval_rate < 0.85 and found.approval_rate in found.rates
    assert np.diff([0, *found.rates]).min() * found.validation_loans >= 10
