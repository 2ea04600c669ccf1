"""The first assignment, worked from the student's brief and set beside the teacher's key."""

import contextlib
import csv
import io
import re

import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from scoreworth.cli import main
from scoreworth.locations import BOOK

BRIEF = (BOOK / "manual" / "assignments.md").read_text(encoding="utf-8")


def screen(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as shown:
        assert main(arguments) == 0
    return shown.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("student")
    screen("simulate", "-o", str(folder / "mine.csv"), "--seed", "1", "--loans", "5000")
    return folder


@pytest.fixture(scope="module")
def key():
    (row,) = csv.DictReader(screen("answers", "1", "--loans", "5000").splitlines())
    return {name: float(value) for name, value in row.items()}


def judged(folder):
    loans = pd.read_csv(folder / "mine.csv").query("accepted == 1 and took_up == 1")
    return loans[loans["issued"] <= "2024-06-30"]


def test_questions_1_and_2_need_only_the_rules_in_the_brief(folder, key):
    loans = judged(folder)
    bad, score = (loans["status"] == "Default") & (loans["months"] <= 12), loans.application_score
    profits = {c: (0.10 - 0.74 * bad)[score >= c].sum() / len(loans) for c in score.unique()}
    best = max(profits, key=profits.get)
    found = {
        "loans": len(loans),
        "bads": bad.sum(),
        "auc": roc_auc_score(~bad, score),
        "cutoff": best,
        "approval_rate": (score >= best).mean(),
        "profit_per_applicant": profits[best],
        "relative_roe": profits[best] / (0.10 * (~bad).mean()),
    }
    assert found == pytest.approx({name: key[name] for name in found}, abs=1e-6)


def test_the_key_agrees_with_the_screen_for_each_command_in_the_brief(folder, key, monkeypatch):
    monkeypatch.chdir(folder)
    shown = {
        int(question) + turn / 2: " ".join(screen(*line.split()).split())
        for question, cell in re.findall(r"(?m)^\| (\d) \| \d+ \|([^|]+)", BRIEF)
        for turn, line in enumerate(re.findall(r"`scoreworth ([^`]+)`", cell))
    }

    def recommends(question, cutoff, profit=None):
        row = re.search(r"Recommended (\d+) \S+% \S+% (\S+%)", shown[question])
        assert float(row[1]) == cutoff
        assert profit is None or row[2] == f"{profit:.2%}"

    recommends(1, key["cutoff"], key["profit_per_applicant"])
    assert f"{key['loans']:,.0f} used" in shown[1] and f"AUC {key['auc']:.3f}" in shown[1]
    assert key["cutoff_from"] == judged(folder)["application_score"].min()
    assert f"between accepting everyone and {key['cutoff_to']:.0f} " in shown[1]
    assert f"held-out loans {key['held_out_profit']:.2%}" in shown[1]
    recommends(4, key["cutoff_at_higher_lgd"])
    assert f"AUC {key['bureau_auc']:.3f}" in shown[5]
    assert f"Profit {key['bureau_profit']:.2%}" in shown[5]
    recommends(6, key["recommended_cutoff"], key["recommended_profit"])
    floored = key["profit_per_applicant"] - key["uniform_floor_cost"]
    recommends(7, key["uniform_floor_cutoff"], floored)
    assert f"costs {1e4 * key['uniform_floor_cost']:.0f} bp" in shown[7]
    recommends(7.5, key["floor_cutoff"], key["recommended_profit"] - key["floor_cost"])


def test_the_teachers_page_names_every_column_and_a_range_must_rise(key):
    page = (BOOK / "manual" / "teaching.md").read_text(encoding="utf-8")
    assert all(f"`{column}`" in page for column in key)
    assert main(["answers", "9-3"]) == 2
