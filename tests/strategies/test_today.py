"""A saved rule as today's policy, and the grid as the rule to run, against sums over the loans."""

import sqlite3

import numpy as np
import pandas as pd
import pytest
import yaml
from policy_books import GAIN, LGD, LOSS, book, earned, loaded

from scoreworth import InputError, decide
from scoreworth.cli import main
from scoreworth.cutoffs.decision import make_decision
from scoreworth.display.money import Money
from scoreworth.display.terminal import decision_text
from scoreworth.paper import tables
from scoreworth.paper.document import paper_html
from scoreworth.paper.words import Words
from scoreworth.strategies import study

LOANS = book(size=6000, gap=1.5).assign(second=lambda frame: frame["group"].map("abc".index))
SCORE, GROUP = LOANS["score"], LOANS["group"]
POINTS = {"column": "score", "higher_is": "safer"}
BY_GROUP = {
    "by": ["group"],
    "groups": [{"values": ["a"], "cutoff": 2}, {"values": ["b"], "cutoff": 7}],
}
GRID = {"second": POINTS | {"column": "second"}, "grid": [[1, 2], [7, 0]]}
# Each rule, the settings that it needs, and whom it accepts. Group c is unseen.
RULES = {
    "by group": (BY_GROUP, {"policy_by": "group"}, GROUP.map({"a": 2, "b": 7, "c": 4}) <= SCORE),
    "grid": (GRID, {"score": ["score", "second"]}, (SCORE >= 7) | ((SCORE >= 1) & (GROUP == "c"))),
}


@pytest.fixture
def today(tmp_path):
    def saved(**rule):
        text = yaml.safe_dump({"format": 1, "rule": {"score": POINTS, "cutoff": 4} | rule})
        (tmp_path / "today.yml").write_text(text)
        return str(tmp_path / "today.yml")

    return saved


def advised(found):
    """Whom the rule to run accepts, from the JSON alone."""
    if (strategy := found["recommended"]["strategy"]) is None:
        return SCORE.ge(found["recommended"]["cutoff"])
    cutoffs = {one["group"][0]: one["cutoff"] for one in strategy["groups"]}
    return SCORE.ge(GROUP.map(cutoffs).astype(float))


@pytest.mark.parametrize("name", RULES)
def test_every_view_compares_with_a_richer_saved_rule(name, today):
    rule, settings, accepts = RULES[name]
    portfolio = loaded(LOANS, policy=today(**rule), **settings)
    found, decision = decide(portfolio), make_decision(portfolio)
    current, change = found["current"], found["recommended"]["against_current"]
    assert (current["rule"], current["approval_rate"]) == (name, pytest.approx(accepts.mean()))
    uniform = np.where(LOANS["bad"], -LOSS, GAIN)[accepts].sum() / len(LOANS)
    assert current["profit_per_applicant"] == pytest.approx(uniform)
    new, lent = advised(found), LOANS["amount"].sum()
    assert change["gain"] * lent == pytest.approx(earned(LOANS, new) - earned(LOANS, accepts))
    sizes = [(new & ~accepts).sum(), (accepts & ~new).sum()]
    assert [change[way]["loans"] for way in ("swap_in", "swap_out")] == sizes and min(sizes) > 0
    assert study.swap_set(portfolio)["loans"].tolist() == sizes
    row = next(row.cells for row in tables.options(decision).rows if row.cells[0] == "Today")
    assert row[1:3] == [name, f"{accepts.mean():.1%}"]
    assert decision.current.profit_per_applicant * lent == pytest.approx(earned(LOANS, accepts))
    assert all(f"({size:,} in this file)" in Words(decision).comparison[0] for size in sizes)
    assert f"Today: {name}" in paper_html(decision)
    assert "earns more than today's policy" in " ".join(decision_text(portfolio).split())


def test_a_decision_within_the_refer_band_is_no_override(today):
    booked = (SCORE >= 4) ^ (LOANS.index % 5 == 0)
    loans = LOANS.assign(yes=booked * 1, bad=LOANS["bad"].where(booked))
    portfolio = loaded(loans, accepted="yes", policy=today(refer=[3, 4]))
    found = study.overrides(portfolio)
    assert found.low_side == (booked & (SCORE < 3)).sum()
    assert found.high_side == (~booked & (SCORE > 4)).sum()
    assert "refer different scores" in Words(make_decision(portfolio)).comparison[0]


def test_a_rule_that_differs_only_for_no_score_is_not_called_todays(today):
    loans = LOANS.assign(score=SCORE.mask((LOANS.index < 3000) & (SCORE == 7) & (GROUP != "a")))
    cutoff = decide(loaded(loans))["recommended"]["cutoff"]
    words = Words(make_decision(loaded(loans, policy=today(cutoff=cutoff))))
    assert words.comparison[0].startswith("The advice has the cut-offs of today's policy")
    assert "declines those with no score, and the advice accepts them" in words.comparison[0]
    worth = Money(loaded(loans)).amount(earned(loans, loans["score"].isna()))
    assert f"which adds a further {worth}." in words.comparison[0]
    assert "The rule accepts the" in words.richer_rule


def test_a_rule_that_accepts_no_one_is_compared_too(today):
    found = decide(loaded(LOANS, policy=today(cutoff="no one")))
    change, profit = (found["recommended"][k] for k in ("against_current", "profit_per_applicant"))
    assert found["current"]["approval_rate"] == 0 and change["gain"] == pytest.approx(profit)


def test_a_grade_that_the_rule_does_not_list_is_not_accepted_as_no_score(today):
    loans = LOANS.assign(score=SCORE.map(dict(enumerate("ABCDEFGH"))))
    score = POINTS | {"grades": list("BCDEFGH")}
    groups = {"by": ["group"], "groups": [{"values": ["a"], "cutoff": "B"}]}
    policy = today(score=score, cutoff="B", no_score="accept", **groups)
    found = decide(loaded(loans, policy=policy, policy_by="group"))
    assert found["current"]["approval_rate"] == pytest.approx((SCORE > 0).mean())


def test_the_grid_that_is_asked_for_is_what_is_signed_saved_and_run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    loans = LOANS.assign(second=LOANS["second"].mask(LOANS.index % 10 == 0))
    loans.to_csv("loans.csv", index=False)
    settings = {"data": "loans.csv", "score": ["score", "second"], "outcome": "bad"}
    settings |= {"amount": "amount", "loan_rate": GAIN + 0.04, "funding_rate": 0.04, "lgd": LGD}
    (tmp_path / "loans.yml").write_text(yaml.safe_dump(settings | {"policy_grid": True}))
    assert main(["policy", "loans.yml", "-o", "grid.yml"]) == 0
    assert "The rule to run has a grid" in " ".join(capsys.readouterr().err.split())
    assert main(["apply", "grid.yml", "loans.csv", "-o", "out.csv"]) == 0
    decisions = pd.read_csv("out.csv")["decision"]
    capsys.readouterr()
    assert main(["apply", "grid.yml", "--sql"]) == 0
    database = sqlite3.connect(":memory:")
    loans.to_sql("t", database)
    by_sql = database.execute(f"SELECT {capsys.readouterr().out} FROM t ORDER BY rowid").fetchall()
    database.close()
    assert [one for (one,) in by_sql] == decisions.tolist()
    portfolio = loaded(loans, score=["score", "second"], policy_grid=True, policy="grid.yml")
    found = decide(portfolio)["recommended"]
    profit = earned(loans, decisions == "accept") / loans["amount"].sum()
    assert found["strategy"]["profit_per_applicant"] == pytest.approx(profit)
    assert profit > found["profit_per_applicant"]
    words = Words(make_decision(portfolio))
    assert words.headline.startswith("With one cut-off") and "has a grid" in words.answer
    assert words.comparison[0].startswith("The rule to run is today's policy")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"score": "score"}, "needs two columns"),
        ({"policy_by": "group"}, "cannot go with"),
        ({"refer_share": 0.1}, "cannot go with"),
        ({"smallest_group": 700}, "Too few loans have both scores"),
    ],
)
def test_a_grid_that_cannot_be_made_is_refused(settings, said):
    with pytest.raises(InputError, match=said):
        decide(loaded(LOANS, **{"score": ["score", "second"], "policy_grid": True} | settings))
