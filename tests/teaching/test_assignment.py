"""The second assignment: its truth, the students' files and their marks."""

import csv
import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.cli import main
from scoreworth.ledger.bases import loan_values
from scoreworth.locations import BOOK
from scoreworth.teaching.market import FUNDING_RATE, expected_profits, market

SEED = "a-secret-of-many-letters"


def make(folder, *more):
    return main(["assignment", *more, "-o", str(folder), "--loans", "900", "--applicants", "500"])


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "class"
    assert make(folder, "ada", "Zoë B", "--seed", SEED) == 0
    return folder


def truth(course, student):
    return np.array(json.loads((course / "key.json").read_text())["students"][student]["profits"])


def decisions(course, student, accepted):
    ids = pd.read_csv(course / "students" / student / "applicants.csv")["id"]
    return pd.DataFrame({"id": ids, "decision": "decline"}).mask(
        np.outer(accepted, [False, True]), "accept"
    )


def marks(course, folder, capsys):
    capsys.readouterr()
    assert main(["mark", str(folder), "--key", str(course / "key.json")]) == 0
    return {row["student"]: row for row in csv.DictReader(capsys.readouterr().out.splitlines())}


def test_expected_profit_follows_the_brief_month_by_month():
    assert f"Funding costs {FUNDING_RATE:.0%} a year" in (BOOK / "manual/assignments.md").read_text(
        "utf-8"
    )
    owed, alive, earned, payment = 10_000, 1, 0, 332.1431
    for _ in range(36):
        earned += alive * owed * (0.98 * 0.01 - 0.02 * 0.6 - 0.07 / 12)
        owed, alive = owed * 1.01 - payment, alive * 0.98 * 0.99
    loans = pd.DataFrame({"amount": 10_000, "term": [36, 60], "rate": 0.12, "lgd": 0.6})
    assert expected_profits(loans, np.full(2, 0.02))[0] == pytest.approx(earned, abs=0.01)


def test_the_past_book_earns_what_the_new_applicants_are_worth(course):
    made = market(3, 15_000, 15_000)
    made.past.to_parquet(file := course.parent / "past.parquet")
    ledger = loan_values(load_portfolio(course / "students/ada/past.yml", data=str(file)))
    earned = ledger.gain(1.0)
    assert earned.low < made.profits.sum() / made.applicants["amount"].sum() < earned.high
    assert 0.1 < np.mean(made.profits < 0) < 0.5


def test_files_follow_the_seed_and_the_name_and_reveal_neither(course, tmp_path):
    assert make(tmp_path / "again", "ada", "--seed", SEED) == make(tmp_path / "drawn", "ada") == 0
    files = sorted((course / "students" / "ada").iterdir())
    assert [file.name for file in files] == ["applicants.csv", "past.csv", "past.yml"]
    for file in files:
        assert file.read_text() == (tmp_path / "again/students/ada" / file.name).read_text()
        assert SEED not in file.read_text()
    others = (tmp_path / "drawn/students/ada", course / "students/Zoë B")
    assert all(files[1].read_text() != (other / "past.csv").read_text() for other in others)
    assert not {"status", "months", "repaid"} & set(pd.read_csv(files[0]))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["a/b"], "cannot name"), (["Ada", "ada"], "twice"), (["ada", "--seed", "7"], "guessed")],
)
def test_bad_arguments_write_nothing(arguments, said, tmp_path, capsys):
    assert make(tmp_path / "class", *arguments) == 2 and said in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_key_is_never_overwritten_and_must_be_one(course, capsys):
    assert make(course, "ben") == 2 and "already exists" in capsys.readouterr().err
    for wrong in ("none.json", "students/ada/past.csv"):
        assert main(["mark", str(course), "--key", str(course / wrong)]) == 2


def test_the_best_scores_1_and_accepting_everyone_0(course, tmp_path, capsys):
    best = decisions(course, "ada", truth(course, "ada") > 0)
    best[::-1].to_csv(tmp_path / "ADA.csv", index=False, sep=";")
    decisions(course, "Zoë B", np.ones(500, bool)).to_excel(tmp_path / "Zoë B.xlsx", index=False)
    found = marks(course, tmp_path, capsys)
    assert [float(row["share_of_best_gain"]) for row in found.values()] == [1, 0]
    assert float(found["ada"]["profit"]) == pytest.approx(
        sum(p for p in truth(course, "ada") if p > 0)
    )


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda sheet: sheet[:-2], "no decision on 2 applicants"),
        (lambda sheet: pd.concat([sheet, sheet[:1]]), "only once"),
        (lambda sheet: sheet.assign(id=sheet["id"] + 500), "none of this student's"),
        (lambda sheet: sheet.assign(decision="refer"), "neither yes nor no"),
        (lambda sheet: sheet[["id"]], "no column 'decision'"),
        (lambda sheet: sheet[:0], "no decision"),
    ],
)
def test_a_bad_submission_is_reported_and_the_rest_marked(spoil, said, course, tmp_path, capsys):
    everyone = np.ones(500, bool)
    spoil(decisions(course, "ada", everyone)).to_csv(tmp_path / "ada.csv", index=False)
    decisions(course, "Zoë B", everyone).to_csv(tmp_path / "Zoë B.csv", index=False)
    found = marks(course, tmp_path, capsys)
    assert said in found["ada"]["problem"] and not found["ada"]["profit"]
    assert found["Zoë B"]["approval_rate"] == "1.0"


def test_missing_doubled_and_stray_files_are_named(course, tmp_path, capsys):
    for name in ("ada.csv", "ada.xlsx", "zoe b.csv", "Zoë B.pdf"):
        (tmp_path / name).touch()
    problems = [row["problem"] for row in marks(course, tmp_path, capsys).values()]
    expected = ("several", "No file of decisions", "Did you mean 'Zoë B'")
    for said, problem in zip(expected, problems, strict=True):
        assert said in problem


def test_the_brief_s_starting_code_is_marked_beside_its_report(
    course, tmp_path, capsys, monkeypatch
):
    brief = (BOOK / "manual/assignments.md").read_text("utf-8")
    monkeypatch.chdir(shutil.copytree(course / "students/ada", tmp_path / "ada"))
    exec(re.search(r"(?s)```python\n(.*?)```", brief)[1], {})
    (folder := tmp_path / "handed-in").mkdir()
    shutil.copy("ada.csv", folder)
    for name in ("ada.PDF", "ada.txt", "ada.zip"):
        (folder / name).touch()
    (folder / "Zoë B").mkdir()
    found = marks(course, folder, capsys)
    assert "up a level" in found["Zoë B"]["problem"]
    assert list(found) == ["ada", "Zoë B"] and float(found["ada"]["share_of_best_gain"]) == 0
