"""With test_from, no later outcome has a say in any part of the rule."""

import numpy as np
import pandas as pd
import pytest
from live_books import SETTINGS, Case, as_seen, lives
from policy_books import book, loaded

from scoreworth import InputError, advise, load_portfolio
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.grid import tested_grid as grid_and_its_test

CASE = Case(months=36, growth=0, terms=(12,), rate=0.35)
RULES = [
    {"policy_by": "channel", "refer_share": 0.1, "max_bad_rate": 0.12},
    {"score": ["score", "bureau"], "policy_grid": True, "min_volume": 0.5},
]


def seen(loans):
    rng, frame = np.random.default_rng(0), as_seen(CASE, loans, later=40)
    frame["bureau"] = (frame["score"] + rng.normal(0, 30, len(frame))).round()
    frame["channel"] = rng.choice(["web", "shop"], len(frame))
    return frame.assign(score=frame["score"].mask(frame.index % 9 == 0))


@pytest.mark.parametrize("rule", RULES, ids=["groups", "grid"])
def test_other_later_outcomes_leave_the_whole_rule_as_it_was(rule):
    loans = lives(CASE, 5000, seed=1)
    later, other = loans["start"] >= 24, loans.copy()
    # The later loans exchange their whole lives, so that the score no longer ranks them.
    lived = other.columns.difference(["score", "start"])
    other.loc[later, lived] = loans.loc[later, lived].iloc[::-1].set_axis(loans.index[later])
    frames = seen(loans), seen(other)
    date = str(pd.to_datetime(frames[0]["issued"][later.to_numpy()]).min().date())
    settings = SETTINGS | rule | {"higher_is": None}
    one, two = (load_portfolio(frame, **settings, test_from=date) for frame in frames)
    assert advised_rule(one) == advised_rule(two)
    assert advise(one).out_of_time.bad_rate < advise(two).out_of_time.bad_rate
    with_hindsight = [advised_rule(load_portfolio(frame, **settings)) for frame in frames]
    assert with_hindsight[0] != with_hindsight[1]


def test_a_direction_that_only_the_later_loans_show_must_be_stated():
    frame = book().assign(issued=lambda f: np.where(f.index < 600, "2018-01-01", "2022-01-01"))
    frame["turned"] = frame["score"].mask(frame.index < 600, frame.index.to_series() % 8)
    dated = {"issued": "issued", "test_from": "2021-01-01", "outcome_months": 12}
    dated |= {"as_of": "2025-01-01"}
    with pytest.raises(InputError, match="do not show that a higher 'turned' is safer"):
        advise(loaded(frame, score="turned", higher_is=None, **dated))
    assert advise(loaded(frame, score="turned", **dated)).out_of_time.earlier_loans == 600
    second = loaded(frame, score=["score", "turned"], higher_is=None, **dated)
    assert grid_and_its_test(second).missing == ("higher_is",)
