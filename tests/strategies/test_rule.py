"""A rule's decisions, against ones worked by hand."""

import numpy as np
import pandas as pd

from scoreworth import advise, load_portfolio, loan_values
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.rule import DECISIONS, Cut, Rule, Scale

POINTS, GRADES = Scale("points", "safer"), Scale("grade", "riskier", ("A", "B", "C"))


def said(rule, score, **others):
    return " ".join(DECISIONS[code] for code in rule.decide(np.array(score, float), **others))


def test_a_refer_band_overrides_the_cutoff_and_no_score_has_its_own_decision():
    rule, scores = Rule(score=POINTS, common=Cut(600, (590, 600))), [589, 590, 600, 601, np.nan]
    assert said(rule, scores) == "decline refer refer accept decline"
    assert said(rule, scores, refer=False) == "decline decline accept accept decline"


def test_each_group_has_its_cutoff_whatever_its_case():
    groups = {("Car",): Cut("A"), ("home",): Cut("B"), (None,): Cut(None)}
    rule = Rule(score=GRADES, common=Cut("C"), by=("use",), groups=groups)
    use = pd.Categorical(["car", "car", "HOME", None, "boat"])
    assert said(rule, [0, 1, 1, 0, 0], groups=[use]) == "accept decline accept decline refer"


def test_a_grid_accepts_on_any_corner():
    rule = Rule(score=POINTS, common=Cut(650), second=GRADES, grid=((600, "A"), (700, "B")))
    found = said(rule, [600, 690, 700, 700, 650], second=np.array([0, 1, 1, 2, np.nan]))
    assert found == "accept decline accept decline accept"


def test_the_advised_rule_accepts_what_the_advice_does():
    portfolio = load_portfolio("cards")
    ledger = loan_values(portfolio)
    expected = ledger.accepts(advise(portfolio).policy.index)
    assert (advised_rule(portfolio).accepts(ledger) == expected).all()
