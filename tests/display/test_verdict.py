"""The decision's rarer verdicts, with each sum taken from the loans themselves."""

import html

import numpy as np
import pytest
from policy_books import book, earned, loaded

from scoreworth import advise
from scoreworth.cutoffs.decision import make_decision
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.display.terminal import decision_text
from scoreworth.paper.document import paper_html
from scoreworth.wording import money

LATER = {"issued": "issued", "test_from": "2021-01-01", "outcome_months": 12, "as_of": "2025-01-01"}


def said(portfolio):
    return " ".join(decision_text(portfolio).split())


def dated(frame):
    return frame.assign(issued=np.where(frame.index < 2000, "2018-01-01", "2022-01-01"))


def test_the_group_that_loses_most_is_named_and_a_long_table_is_cut():
    frame = book(groups="abcdefghijkl")
    profits = {name: earned(frame, frame["group"] == name) for name in "abcdefghijkl"}
    worst, text = min(profits, key=profits.get), said(loaded(frame, segment="group", min_volume=1))
    assert f"the group {worst} loses {money(-profits[worst])}, or" in text
    assert "10 of 12 groups" in text


@pytest.mark.parametrize(
    ("limits", "subject"),
    [({}, "No policy earns"), ({"min_volume": 0.9}, "No policy that meets the volume floor earns")],
)
def test_a_floor_on_profit_that_is_out_of_reach_is_a_warning(limits, subject):
    # A good earns 10%, so no policy can earn 20%.
    assert f"{subject} the min_profit of 20.00%" in said(loaded(book(), min_profit=0.2, **limits))


def test_later_loans_that_break_the_cap_are_valued_and_warned_of():
    frame = dated(book())
    later = frame.index >= 2000
    frame["bad"] |= later & (frame.index % 10 == 0)
    portfolio = loaded(frame, **LATER, max_bad_rate=0.07, max_loss_rate=0.5, min_profit=0.2)
    accepted, text = frame["score"] >= advise(portfolio).policy.cutoff, said(portfolio)
    assert frame["bad"][accepted & later].mean() > 0.07
    assert f"1,000 later loans and earns {money(earned(frame, accepted & later))}, or" in text
    assert f"on all the loans, {money(earned(frame, accepted))} (" in text
    assert "The cap on the bad rate of 7% decides this. " in text
    assert "it misses the cap on the bad rate" in text
    assert "The advice does not earn the min_profit" in text
    assert "Profit from 2021-01-01" in text and "Best with hindsight" in text
    paper = html.unescape(paper_html(make_decision(portfolio)))
    assert "Credit losses are kept within 50.0%" in paper and "chosen with hindsight" in paper


def test_cut_offs_by_group_are_valued_on_the_later_loans_alone():
    frame = dated(book(gap=2))
    portfolio = loaded(frame, **LATER, policy_by="group")
    assert advise(portfolio).policy.cutoff is None
    cutoffs = {name: cut.cutoff for (name,), cut in advised_rule(portfolio).groups.items()}
    accepted = frame["score"] >= frame["group"].map(cutoffs).astype(float)
    assert f"adds {money(earned(frame, accepted & (frame.index >= 2000)))}, or" in said(portfolio)


def test_only_cut_offs_by_group_may_meet_the_limits():
    frame = book(gap=3)
    assert all(frame["bad"][frame["score"] >= cutoff].mean() > 0.12 for cutoff in range(8))
    text = said(loaded(frame, policy_by="group", max_bad_rate=0.12, min_volume=0.35))
    assert text.startswith("Only the rule to run meets all the limits; with one cut-off,")


def test_a_group_too_small_for_its_own_cut_off_takes_the_common_one():
    frame = book(gap=1)
    frame.loc[:14, "group"] = "d"
    portfolio = loaded(frame, policy_by="group")
    assert f"; others: {advise(portfolio).policy.cutoff})" in said(portfolio)


def test_the_paper_names_the_worst_period_of_a_policy_that_loses():
    frame = dated(book())
    shares = {
        year: earned(part, part.index >= 0) / part["amount"].sum()
        for year, part in frame.groupby(frame["issued"].str[:4])
    }
    worst = min(shares, key=shares.get)
    paper = paper_html(make_decision(loaded(frame, **LATER | {"test_from": None}, min_volume=1)))
    assert f"its worst period, {worst}, it lost {-shares[worst]:.1%} of what it lent" in paper
