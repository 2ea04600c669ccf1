"""scoreworth apply: its decisions, its copy of the rows, and the same rule in SQL."""

import csv
import gzip
import re
import sqlite3

import pandas as pd
import pytest

from scoreworth.cli import main

POINTS = """
format: 1
rule:
  score: {column: points, higher_is: safer, missing: [-1, thin file], safest: 900}
  cutoff: 600.5
  refer: [590, 595]
"""
GRADES = """
format: 1
rule:
  score: {column: 'the "grade"', higher_is: riskier, grades: [A, B, C, D], missing: [NR]}
  cutoff: b
  by: [région, term]
  groups:
  - {values: [Île, 36], cutoff: C, refer: [D, D]}
  - {values: ["o'brien'); DROP TABLE t; --", 36], cutoff: A}
  - {values: [null, 60], cutoff: no one}
  no_score: refer
  unseen_group: decline
"""
GRID = """
format: 1
rule:
  score: {column: pd, higher_is: riskier, safest: 0}
  cutoff: 5%
  second: {column: bureau, higher_is: safer, safest: 999}
  grid: [[0.1, 700], [0.03, 500]]
"""
# Each row's cells, then the decision and the reason worked out by hand.
CASES = {
    POINTS: (
        ["points"],
        ["600.5", "accept", "meets_cutoff"],
        ["600.49", "decline", "misses_cutoff"],
        ["590", "refer", "refer_band"],
        ["595", "refer", "refer_band"],
        ["589", "decline", "misses_cutoff"],
        ["900", "accept", "meets_cutoff"],
        ["9999", "refer", "score_off_scale"],
        ["", "decline", "no_score"],
        ["N/A", "decline", "no_score"],
        ["-1.0", "decline", "no_score"],
        ["Thin File", "decline", "no_score"],
        ["#N/A", "decline", "no_score"],
        ["#REF!", "refer", "unreadable_score"],
        ["pending", "refer", "unreadable_score"],
        ["700-719", "refer", "unreadable_score"],
        ["7e+2", "accept", "meets_cutoff"],
        ["inf", "refer", "unreadable_score"],
    ),
    GRADES: (
        ['the "grade"', "région", "term"],
        ["c", "ÎLE", "36", "accept", "meets_cutoff"],
        [" D ", "île", "36.0", "refer", "refer_band"],
        ["A", "O'Brien'); drop table t; --", "36", "accept", "meets_cutoff"],
        ["B", "o'brien'); DROP TABLE t; --", "36", "decline", "misses_cutoff"],
        ["A", "", "60", "decline", "misses_cutoff"],
        ["A", "Île", "60", "decline", "unseen_group"],
        ["A", "Nord", "36", "decline", "unseen_group"],
        ["AA", "Île", "36", "refer", "unknown_grade"],
        ["#DIV/0!", "Île", "36", "refer", "unknown_grade"],
        ["nr", "Nord", "36", "refer", "no_score"],
    ),
    GRID: (
        ["pd", "bureau"],
        ["0.1", "700", "accept", "meets_grid"],
        ["0.1", "699", "decline", "misses_grid"],
        ["0.03", "500", "accept", "meets_grid"],
        ["0.01", "499", "decline", "misses_grid"],
        ["0.05", "", "accept", "meets_cutoff"],
        ["0.06", "", "decline", "misses_cutoff"],
        ["0.01", "9999", "refer", "score_off_scale"],
        ["-9", "800", "refer", "score_off_scale"],
        ["", "9999", "decline", "no_score"],
    ),
}
EACH = pytest.mark.parametrize("policy", CASES, ids=["points", "grades", "grid"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "policy.yml").write_text(POINTS)
    return tmp_path


def applied(folder, content, *flags, name="in.csv"):
    (folder / name).write_bytes(content)
    assert main(["apply", "policy.yml", name, "-o", "out.csv", *flags]) == 0
    return (folder / "out.csv").read_bytes()


@EACH
def test_each_applicant_gets_the_decision_and_reason_worked_out_by_hand(policy, folder):
    (folder / "policy.yml").write_text(policy, encoding="utf-8")
    header, *rows = CASES[policy]
    rows = [[str(number), *row] for number, row in enumerate(rows)]
    with (folder / "in.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["id", *header], *(row[:-2] for row in rows)])
    assert main(["apply", "policy.yml", "in.csv", "-o", "out.csv"]) == 0
    with (folder / "out.csv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [["id", *header, "decision", "reason"], *rows]


@EACH
@pytest.mark.parametrize("engine", ["sqlite", "duckdb"])
@pytest.mark.parametrize("typed", [False, True])
def test_the_sql_gives_the_same_decisions(policy, engine, typed, folder, capsys):
    (folder / "policy.yml").write_text(policy, encoding="utf-8")
    assert main(["apply", "policy.yml", "--sql"]) == 0
    header, *rows = CASES[policy]
    numeric = [typed and name in ("points", "term", "pd", "bureau") for name in header]
    rows = [row for row in rows if not (numeric[0] and re.search("^[a-zA-Z#]|0-", row[0]))]
    database = (sqlite3 if engine == "sqlite" else pytest.importorskip("duckdb")).connect(
        ":memory:"
    )
    names = ['"' + name.replace('"', '""') + '"' for name in header]
    kinds = ["DOUBLE" if number else "TEXT" for number in numeric]
    database.execute(f"CREATE TABLE t ({', '.join(map(' '.join, zip(names, kinds, strict=True)))})")
    cells = [
        [(float(c) if c else None) if n else c for c, n in zip(row[:-2], numeric, strict=True)]
        for row in rows
    ]
    database.executemany(f"INSERT INTO t VALUES ({', '.join('?' * len(header))})", cells)
    found = database.execute(f"SELECT {capsys.readouterr().out} FROM t ORDER BY rowid").fetchall()
    database.close()
    assert [decision for (decision,) in found] == [row[-2] for row in rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_rows_keep_their_text_dialect_and_encoding(encoding, folder):
    lines = [
        ("Demandes de mars", ""),
        ("id;nom;Points", ";decision;reason"),
        ('007;"Zoé ""Z""\r\nLefèvre";600,5', ";accept;meets_cutoff"),
        ("", ""),
        ("1e5;=SUM(A1) ;600,25", ";decline;misses_cutoff"),
        ("Total;;1200,75", ""),
    ]
    found = applied(folder, "".join(f"{line}\r\n" for line, _ in lines).encode(encoding))
    assert found == "".join(f"{line}{added}\r\n" for line, added in lines).encode(encoding)


def test_packed_and_typed_files_are_read_too(folder):
    expected = b"id,points,decision,reason\n007,700,accept,meets_cutoff\n8,,decline,no_score\n"
    assert applied(folder, gzip.compress(b"id,points\n007,700\n8,\n"), name="in.gz") == expected
    frame = pd.DataFrame({"id": ["007", "8"], "points": [700.0, None]})
    assert applied(folder, frame.to_parquet(), name="in.parquet") == expected
    frame.to_excel(folder / "book.xlsx", index=False)
    assert applied(folder, (folder / "book.xlsx").read_bytes(), name="in.xlsx") == expected


def test_a_score_that_cannot_be_used_is_pointed_out(folder, capsys):
    applied(folder, b"id,points\n1,700\n2,about 650\n")
    assert "such as 'about 650' in row 3" in capsys.readouterr().err


def test_a_column_that_has_one_of_the_new_names_keeps_it(folder):
    found = applied(folder, b"Reason,points\ncar,700\n")
    assert found.startswith(b"Reason,points,policy_decision,policy_reason\ncar,700,accept")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["in.csv", "-o", "./in.csv"], "holds the applicants"),
        (["in.csv", "-o", "policy.yml"], "holds the policy"),
        (["in.csv", "-o", "out.xlsx"], "name a .csv"),
        (["in.csv", "-o", "none/out.csv"], "no folder"),
        (["in.csv"], "Give a file of applicants and -o"),
        (["in.csv", "--sql"], "prints the rule alone"),
        (["other.csv", "-o", "out.csv"], "other.csv: there is no column 'points'"),
        (["cut.csv", "-o", "out.csv"], "line 3 has 1 cell"),
    ],
)
def test_a_refusal_leaves_every_file_as_it_was(arguments, said, folder, capsys):
    files = {"in": "id,points\n1,700\n", "other": "id,fico\n1,700\n", "out": "last week's"}
    for name, text in (files | {"cut": "id,points,age\n1,700,30\n2"}).items():
        (folder / f"{name}.csv").write_text(text)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["apply", "policy.yml", *arguments]) == 2
    assert said in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_failure_while_writing_leaves_the_last_decisions(folder, monkeypatch):
    before = applied(folder, b"id,points\n1,700\n")

    def full(*_):
        yield "1,500\n", 2
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("scoreworth.reading.applicants.copying._records", full)
    assert main(["apply", "policy.yml", "in.csv", "-o", "out.csv"]) == 1
    assert (folder / "out.csv").read_bytes() == before and len(list(folder.iterdir())) == 3


def test_text_from_a_typed_file_does_not_become_a_formula(folder, capsys):
    frame = pd.DataFrame({"=name": ["=1+1", "@x", "-5", "a=b"], "points": [700, 700, -1, 1]})
    lines = applied(folder, frame.to_parquet(), name="in.parquet").decode().splitlines()
    assert [line.split(",")[0] for line in lines] == ["'=name", "'=1+1", "'@x", "-5", "a=b"]
    assert lines[3].startswith("-5,-1,") and "before 3 cells" in capsys.readouterr().err
