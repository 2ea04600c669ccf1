"""The grid, the unscored, the swap set and the stresses, against sums over the loans."""

from itertools import product

import numpy as np
import pytest
from policy_books import GAIN, LGD, book, earned, loaded, within

from scoreworth import advise, best_strategy, loan_values
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules import grid
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.by_group import whole_sample
from scoreworth.strategies import stress, study


@pytest.mark.parametrize("limits", [{}, {"max_bad_rate": 0.08}])
def test_the_grid_equals_brute_force(limits):
    frame = book(gap=1.2, grades=4)
    frame["second"] = frame["group"].map("abc".index)
    portfolio = loaded(frame, score=["score", "second"], **limits)
    stairs = [s for s in product(range(4), repeat=4) if list(s) == sorted(s, reverse=True)]
    policies = [frame["second"].to_numpy() >= np.array(s)[frame["score"]] for s in stairs]
    most = max(earned(frame, one) for one in policies if within(frame, one, **limits))
    found = grid.best_grid(whole_sample(portfolio), Limits(**limits))
    assert earned(frame, found.rule.accepts(loan_values(portfolio))) == pytest.approx(most)


def test_a_few_lucky_loans_do_not_open_a_corner_of_the_grid():
    frame = book(size=6000).assign(second=lambda f: f["score"] + f.index % 3)
    frame.loc[frame.index[frame["score"] == 0][:3], ["second", "bad", "amount"]] = 9, 0, 800
    for smallest, opened in ((1, True), (10, False)):
        portfolio = loaded(frame, score=["score", "second"], smallest_group=smallest)
        corners = grid.best_grid(whole_sample(portfolio), Limits()).rule.grid
        assert (corners[0][0] == 0) == opened


@pytest.mark.parametrize(
    ("bads", "cap", "decision"),
    [(10, None, "accept"), (38, None, "refer"), (90, None, "decline"), (10, 0.02, "decline")],
)
def test_applicants_with_no_score_are_judged_on_their_own_outcomes(bads, cap, decision):
    frame = book().astype({"score": float}).assign(amount=100.0)
    frame.loc[:299, "score"], frame.loc[:299, "bad"] = np.nan, (np.arange(300) < bads) * 1
    assert advised_rule(loaded(frame, max_bad_rate=cap)).no_score == decision


def test_the_swap_set_segments_and_overrides_add_up():
    frame = book(gap=1.0)
    frame["yes"] = ((frame["score"] >= 4) ^ (np.arange(len(frame)) % 5 == 0)) * 1
    given = {"policy_by": "group", "segment": "group", "accepted": "yes", "current_cutoff": 4}
    portfolio = loaded(frame.assign(bad=frame["bad"].where(frame["yes"] == 1)), **given)
    cuts = best_strategy(portfolio).cutoffs.set_index("group")["cutoff"].fillna(99)
    passes = frame["score"] >= frame["group"].map(cuts)
    booked, today = frame["yes"] == 1, frame["score"] >= 4
    sets = [booked & passes & ~today, booked & today & ~passes]
    swapped = study.swap_set(portfolio)
    assert swapped["loans"].tolist() == [one.sum() for one in sets]
    assert swapped["profit"][1] == pytest.approx(earned(frame, sets[1]))
    rates = passes.groupby(frame["group"]).mean()
    ratios = study.by_segment(portfolio).set_index("segment")["adverse_impact_ratio"]
    assert ratios.to_dict() == pytest.approx((rates / rates.max()).to_dict())
    found = study.overrides(portfolio)
    assert (found.low_side, found.high_side) == ((booked & ~today).sum(), (today & ~booked).sum())
    assert found.bad_rate == pytest.approx(frame["bad"][booked & ~today].mean())


def test_each_stress_equals_the_advice_on_those_terms():
    frame = book()
    portfolio = loaded(frame)
    cases = stress.stress_cases(portfolio)
    for case in cases[cases["input"] != "default_multiple"].itertuples():
        anew = advise(loaded(frame, **{case.input: case.value}))
        assert case.best_cutoff == anew.policy.cutoff
        assert case.best_profit == pytest.approx(anew.profit.value)
    accepted = frame[frame["score"] >= advise(portfolio).policy.cutoff]
    goods, bads = accepted.groupby("bad")["amount"].sum()
    assert stress.break_even_lgd(portfolio) == pytest.approx(GAIN * goods / bads - 0.04)
    assert stress.break_even_lgd(portfolio) > LGD
