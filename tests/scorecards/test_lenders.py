import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.scorecards.learning_curves import flat_maximum
from scoreworth.scorecards.lenders import common_approval_rate, lenders


def loaded(size=3000, columns=(), **settings):
    rng = np.random.default_rng(0)
    bad = rng.random(size) < 0.2
    frame = pd.DataFrame({name: rng.standard_normal(size) - bad / 2 for name in ("s", "a", "b")})
    frame = frame.assign(y=bad.astype(int), **dict(columns))
    named = {"score": "s", "higher_is": "safer", "outcome": "y", "bad": 1, "features": ["a", "b"]}
    return load_portfolio(frame, **named | settings)


def test_the_segment_splits_the_loans_and_a_tiny_one_is_reported():
    shop = np.repeat(["north", "south", "web"], [1900, 1000, 100])
    found = lenders(loaded(columns={"shop": shop}, segment="shop", features=["a", "shop"]))
    assert found.segments == ("north", "south") and found.names == ("a",)
    assert np.bincount(found.loans.segment).tolist() == [1900, 1000]
    assert "100 loans" in found.notes[0]


def test_with_no_segment_the_first_feature_splits_the_loans_and_leaves_the_cards():
    found = lenders(loaded())
    assert (found.split_by, found.names) == ("a", ("b",))
    assert np.bincount(found.loans.segment).tolist() == [1000] * 3


@pytest.mark.parametrize("name", ["SEX", "age_band", "MaritalStatus", "MARRIAGE"])
def test_no_card_is_built_for_the_groups_of_a_personal_trait(name):
    found = lenders(loaded(columns={name: np.arange(3000) % 2}, segment=name))
    assert found.split_by == "a" and "personal trait" in found.notes[0]


def test_a_name_that_merely_contains_such_a_word_is_used():
    portfolio = loaded(columns={"mortgage": np.arange(3000) % 2}, segment="mortgage")
    assert lenders(portfolio).split_by == "mortgage"


def test_few_loans_stay_together_and_very_few_give_no_card():
    found = lenders(loaded(200))
    assert (len(found.loans), found.segments, found.names) == (200, (), ("a", "b"))
    assert lenders(loaded(40)).loans is None and lenders(loaded(features=None)).loans is None


def test_a_leak_reaches_no_card():
    found = lenders(loaded(columns={"lost": lambda f: 100 * f.y}, features=["lost", "a", "b"]))
    assert found.names == ("b",) and "'lost'" in found.warnings[0]


def test_cards_take_thirteen_features_and_need_one():
    many = {f"x{n}": np.arange(3000) % (n + 2) for n in range(15)}
    found = lenders(loaded(columns=many, features=list(many)))
    assert found.names == tuple(many)[1:14] and "first 13 of 14" in found.notes[-1]
    assert "None of the" in lenders(loaded(columns={"flat": 1}, features=["flat"])).notes[0]


def test_counts_become_single_loans():
    frame = pd.DataFrame({"s": [1, 2], "g": [80, 190], "b": [20, 10], "home": ["rent", "own"]})
    portfolio = load_portfolio(frame, score="s", good_count="g", bad_count="b", features=["home"])
    loans = lenders(portfolio).loans
    assert loans.totals(1.0 * loans.bad).tolist() == [10, 20] and len(loans) == 300


def test_a_sample_of_a_large_file_finds_the_same_worth_within_its_interval(monkeypatch):
    portfolio = loaded(40_000)
    whole = lenders(portfolio)
    monkeypatch.setattr("scoreworth.scorecards.lenders.MOST_LOANS", 8000)
    part = lenders(portfolio)
    assert len(part.loans) == 8000 and "8,000 loans drawn" in part.notes[0]
    every, some = (
        flat_maximum(found.loans, portfolio.economics, 0.8).worth for found in (whole, part)
    )
    assert some.low < every.value < some.high


def test_cards_are_compared_at_todays_approval_rate_unless_it_is_extreme():
    scores = {"s": np.arange(3000)}
    assert common_approval_rate(loaded(columns=scores, current_cutoff=1200)) == (0.6, True)
    assert common_approval_rate(loaded(columns=scores, current_cutoff=3)) == (0.8, False)
    assert common_approval_rate(loaded()) == (0.8, False)
