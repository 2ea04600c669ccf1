"""A policy stored in format 1 must open whole, and decide alike, in every release.

saved.yml was made from the simulated loans in format-1 that were issued before 2023. In
applicants.csv, the column named after each policy holds the decisions that it must give.
"""

from pathlib import Path

import pandas as pd
import pytest
import yaml

import scoreworth as sw
from scoreworth.cli import main
from scoreworth.policies.saving import as_yaml
from scoreworth.reading.policy_file import read_policy

STORED = Path(__file__).with_name("policy-1")


@pytest.mark.parametrize("name", ["saved", "groups", "grid"])
def test_a_stored_policy_opens_whole_and_decides_alike(name, tmp_path):
    path, output = STORED / f"{name}.yml", tmp_path / "decisions.csv"
    raw = path.read_bytes()
    assert yaml.safe_load(as_yaml(read_policy(raw, path.name))) == yaml.safe_load(raw)
    assert main(["apply", str(path), str(STORED / "applicants.csv"), "-o", str(output)]) == 0
    decided = pd.read_csv(output)
    assert decided["decision"].tolist() == decided[name].tolist()


def test_a_stored_policy_is_todays_and_can_be_reviewed():
    path, loans = STORED / "saved.yml", STORED.with_name("format-1")
    portfolio = sw.load_portfolio(loans / "portfolio.yml", policy=str(path))
    cutoff, review = (
        yaml.safe_load(path.read_bytes())["rule"]["cutoff"],
        sw.review_policy(portfolio),
    )
    later = pd.read_csv(loans / "loans.csv.gz").query("issued >= '2023' and took_up == 1")
    assert portfolio.current_cutoff == cutoff
    assert review.loans == (later["application_score"] >= cutoff).sum()
    assert review.risk and review.profit and list(review.stability["column"])[1:] == ["income"]
