"""On a risk-priced book whose uniform cut-off is wrong, every chapter speaks of one policy."""

import re

import chapters
import numpy as np
import pytest
import yaml
from live_books import SETTINGS, Case, as_seen, earnings, lives

import scoreworth as sw
from scoreworth.report import contents

# Its riskiest scores are too young for the outcome window, so no score table has them.
CASE = Case(rate=0.12, loosened=True)
LOANS = lives(CASE, 6000, seed=4)
POLICY = re.compile(r"score of (\d+) and above")
PROFIT = re.compile(r"([\d.]+%) of the \S+ booked \(95% interval (\S+%) to (\S+%)\)")


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("priced"), np.random.default_rng(0)
    seen = as_seen(CASE, LOANS).assign(channel=rng.choice(["web", "shop"], len(LOANS)))
    for name in ("bureau", "income", "age"):
        seen[name] = np.round(seen.score + rng.normal(0, 60, len(seen)))
    seen.to_csv(folder / "loans.csv", index=False)
    more = {"data": "loans.csv", "score": ["score", "bureau"], "features": ["income", "age"]}
    more |= {"segment": "channel", "currency": "£", "loan_rate": 0.06, "funding_rate": 0.04}
    more |= {"outcome_months": 12, "current_cutoff": 580}
    (folder / "loans.yml").write_text(yaml.safe_dump(SETTINGS | more | {"lgd": 0.7}))
    return folder / "loans.yml"


@pytest.fixture(scope="module")
def decision(described):
    return sw.decide(sw.load_portfolio(described))


def test_the_advice_is_right_and_uniform_terms_are_not(decision):
    final = earnings(LOANS)
    advised, uniform = decision["recommended"]["cutoff"], decision["cutoff"]
    assert final[advised] > final.max() - 0.002 and final[uniform] < final.max() - 0.02


@pytest.mark.parametrize("name", contents.chapters())
def test_a_chapter_gives_the_advised_policy_profit_and_interval_or_none(name, described, decision):
    shown, advice = chapters.run(name, described), decision["recommended"]
    figures = (advice["profit_per_applicant"], *advice["intervals"]["profit_per_applicant"])
    policies, profits = POLICY.findall(shown.answer), PROFIT.findall(shown.answer)
    assert set(policies) <= {str(advice["cutoff"]), "580"}  # The other is today's.
    assert set(profits) <= {tuple(f"{figure:.2%}" for figure in figures)}
    if name in ("index", "decision", "triangle", "profit-scoring"):
        assert policies and profits
    if name != "profit-scoring":  # Its bridge starts from the uniform cut-off.
        assert str(decision["cutoff"]) not in POLICY.findall(chapters.text_of(shown.prose))
    assert len(re.findall(r"[.?]\**(?: |$)", shown.answer)) <= 3 + (name == "decision")
    if name not in ("portfolio", "survival"):
        advised = shown.results["advised"]
        assert shown.results["basis"] == advice["basis"]
        assert advised["best"]["cutoff"] == advice["cutoff"]
        assert advised["best"]["profit_per_applicant"] == advice["profit_per_applicant"]
