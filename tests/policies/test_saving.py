"""scoreworth policy, the file that it saves, and the setting that names one."""

import numpy as np
import pandas as pd
import pytest
import yaml
from live_books import SETTINGS, Case, as_seen, lives

import scoreworth as sw
from scoreworth.cli import main
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale
from scoreworth.cutoffs.rules.today import rule_of
from scoreworth.policies.saving import as_yaml, saved_policy
from scoreworth.reading.policy_file import read_policy

CASE = Case(months=24, terms=(12,), rate=0.3)
LOANS = lives(CASE, 3000, seed=1)
BOOK = as_seen(CASE, LOANS, later=30).assign(
    channel=["Lone Farmer", *np.resize(["no", "010"], 2999)], bureau=lambda f: f.score + f.index % 7
)
RULE = "format: 1\nrule:\n  score: {column: score, higher_is: safer}\n  cutoff: 580\n"


def loaded(text, folder, book=BOOK, **settings):
    (folder / "today.yml").write_text(text)
    return sw.load_portfolio(book, **SETTINGS | settings, policy=str(folder / "today.yml"))


def test_the_saved_policy_is_the_advice_and_is_never_overwritten(tmp_path, capsys):
    arguments = ["policy", "cards", "-o", str(tmp_path / "policy.yml")]
    assert main(arguments) == 0
    saved = yaml.safe_load((tmp_path / "policy.yml").read_bytes())
    decision = sw.decide(sw.load_portfolio("cards"))
    assert saved["rule"]["cutoff"] == decision["recommended"]["cutoff"]
    assert saved["source"]["sha256"] == decision["data_sha256"] and saved["limits"]["min_volume"]
    for name in ("approval_rate", "profit_per_applicant"):
        assert saved["forecast"][name] == pytest.approx(decision["recommended"][name], rel=1e-4)
    assert main(arguments) == 2 and "already exists" in capsys.readouterr().err


def test_the_forecast_is_what_the_accepted_loans_did_and_holds_no_small_group():
    portfolio = sw.load_portfolio(BOOK, **SETTINGS, features=["channel"], smallest_group=200)
    policy = saved_policy(portfolio, Rule(score=Scale("score", "safer"), common=Cut(580)))
    forecast, accepted = policy.forecast, LOANS[LOANS.score >= 580]
    counted = [(accepted.bad & (accepted["last"] <= month)).mean() for month in forecast.months]
    assert forecast.defaults_by_month == pytest.approx(counted)
    bands = pd.cut(accepted.score, [*(b.riskiest for b in forecast.bands), np.inf], right=False)
    sums = accepted.groupby(bands, observed=False)[["profit", "amount"]].agg("sum")
    assert [b.profit for b in forecast.bands] == pytest.approx(sums.profit / sums.amount, abs=1e-3)
    assert [b.loans for b in forecast.bands] == bands.value_counts(sort=False).tolist()
    assert min(b.loans for b in forecast.bands) >= 200 and "Lone" not in as_yaml(policy)


def test_the_edges_of_a_feature_are_no_ones_own_value():
    book = BOOK.assign(income=np.random.default_rng(0).integers(2000, 9000, len(BOOK)) * 10 + 3)
    saved = saved_policy(sw.load_portfolio(book, **SETTINGS, features="income"))
    (feature,), income = saved.forecast.features, book.income[book.score >= saved.rule.cutoff]
    assert len(feature.edges) > 3 and not book.income.isin(feature.edges).any()
    counted = np.histogram(income, [0, *feature.edges, np.inf])[0] / len(income)
    assert feature.shares == pytest.approx(counted)


def test_a_group_of_one_is_not_named():
    policy = saved_policy(sw.load_portfolio(BOOK, **SETTINGS, policy_by="channel"))
    assert "Lone" not in as_yaml(policy)
    assert {group.values for group in policy.rule.groups} == {("no",), ("010",)}


@pytest.mark.parametrize(
    "more",
    [
        {"by": ("channel",), "groups": {("no",): Cut(590, (580, 595)), ("010",): Cut(None)}},
        {"second": Scale("bureau", "safer"), "grid": ((560, 620.5), (600, 500))},
    ],
)
def test_a_richer_rule_comes_back_whole_and_needs_its_columns(more, tmp_path):
    settings = {"score": ["score", "bureau"], "policy_by": "channel"}
    rule = Rule(score=Scale("score", "safer"), common=Cut(580), **more)
    text = as_yaml(saved_policy(sw.load_portfolio(BOOK, **SETTINGS | settings), rule))
    assert rule_of(read_policy(text.encode(), "p.yml").rule) == rule
    with pytest.raises(sw.InputError, match=r"today\.yml: .*(policy_by|Add it to score)"):
        loaded(text, tmp_path)


def test_a_single_cut_off_serves_as_todays(tmp_path):
    found = sw.decide(loaded(RULE, tmp_path, current_cutoff=600))
    stated = sw.decide(sw.load_portfolio(BOOK, **SETTINGS, current_cutoff=580))
    assert found["current"] == stated["current"]
    assert "current_cutoff ('600') is not used" in " ".join(found["warnings"])


def test_a_grade_that_the_loans_lack_gives_way_to_the_next_safer(tmp_path):
    graded = BOOK.assign(score=pd.cut(BOOK.score, [0, 570, 620, 999], labels=["D", "b", "A"]))
    text = RULE.replace("safer", "riskier, grades: [A, B, C, D]").replace("580", "C")
    assert loaded(text, tmp_path, graded, higher_is="riskier").current_cutoff == "b"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("column: score", "column: fico", "a policy on 'fico', not 'score'"),
        ("safer", "riskier", "another scale of 'score': higher is riskier"),
        ("580", "0.05", "another scale of 'score': its cut-off is 0.05"),
        ("safer}", "safer, grades: [580, 590]}", "one has grades"),
        ("format: 1", "format: 2", "format '2'"),
        ("format: 1", "data: loans.csv", "not a saved policy"),
        ("cutoff", "cutof", "Did you mean 'cutoff'"),
        ("580", "", r"cutoff \(line 4\) is empty"),
        ("580", "high", "not a number"),
        ("580", "580\n  cutoff: 590", "set twice"),
        ("580", "580\n  refer: [590, 570]", "riskiest score to refer"),
        ("580", "580\n  no_score: maybe", "Choose from 'accept'"),
        ("580", "580\n  by: [channel]", "each of groups"),
        ("580", "!!python/object/apply:int [5]", "plain value"),
        ("580", "[580", "not valid YAML"),
    ],
)
def test_a_bad_policy_is_refused_by_name_on_loading(old, new, said, tmp_path):
    with pytest.raises(sw.InputError, match=f"^today.yml: .*{said}"):
        loaded(RULE.replace(old, new), tmp_path)


@pytest.mark.parametrize("command", ["cutoff", "policy", "paper"])
def test_every_command_says_when_the_limits_conflict(command, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    BOOK.to_csv("loans.csv", index=False)
    limits = {"data": "loans.csv", "min_volume": 0.99, "max_bad_rate": 0.05}
    (tmp_path / "loans.yml").write_text(yaml.safe_dump(SETTINGS | limits))
    assert main([command, "loans.yml"]) == 0
    assert "One of the limits must give way" in " ".join(" ".join(capsys.readouterr()).split())
