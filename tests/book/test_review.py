"""Each verdict of the review."""

from dataclasses import replace

import chapters
import pandas as pd
import pytest
import yaml
from live_books import SETTINGS, Case, as_seen, lives
from planted_shifts import blurred

from scoreworth.cli import main

CASE = Case(months=12, growth=0, terms=(12,), rate=0.45)
OLD, NEW = lives(CASE, 3000, seed=2), lives(CASE, 3000, seed=3)


def described(folder, name, *years):
    loans = pd.concat([one.assign(start=one.start + 12 * year) for year, one in enumerate(years)])
    as_seen(CASE, loans, later=40).to_csv(folder / f"{name}.csv", index=False)
    (folder / f"{name}.yml").write_text(yaml.safe_dump(SETTINGS | {"data": f"{name}.csv"}))
    return folder / f"{name}.yml"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    assert main(["policy", str(described(folder, "old", OLD)), "-o", str(folder / "p.yml")]) == 0
    return folder / "p.yml"


@pytest.mark.parametrize(
    ("later", "verdict", "said"),
    [
        (NEW, "keep", "no clear shift in mix, risk or ranking"),
        (lives(replace(CASE, risk=-0.3), 3000, seed=3), "move", "a tighter cut-off adds"),
        (blurred(NEW, 0), "rebuild", "**Rebuild the score**"),
    ],
    ids=["keep", "move", "rebuild"],
)
def test_the_verdict_follows_the_later_loans(later, verdict, said, saved):
    shown = chapters.run("review", described(saved.parent, verdict, OLD, later), policy=str(saved))
    assert said in shown.answer and shown.results["verdict"] == verdict


def test_a_policy_is_not_reviewed_on_the_loans_that_chose_it(saved):
    shown = chapters.run("review", saved.with_name("old.yml"), policy=str(saved))
    assert "made from these very loans" in shown.prose and shown.results["verdict"] is None
