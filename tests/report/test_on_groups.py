"""The commands, on loans that were grouped by `banded_counts`."""

import json

import live_books
import pytest
import yaml

from scoreworth import banded_counts
from scoreworth.cli import main


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_commands_run_on_groups(tmp_path, capsys):
    case, named = live_books.CASES["Steady growth"], live_books.SETTINGS
    loans = live_books.as_seen(case, live_books.lives(case, 8000, 0))
    groups = banded_counts(loans, decimals=-1, **named | {"annual_funding_rate": None})
    groups.to_parquet(tmp_path / "groups.parquet")
    described = tmp_path / "portfolio.yml"
    described.write_text(yaml.safe_dump(named | {"data": "loans.csv"}))
    flags = [str(described), "--data", str(tmp_path / "groups.parquet")]
    flags += ["--weight", "loans", "--weight-kind", "groups"]
    assert main(["cutoff", *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["recommended"]
    assert (found["basis"], found["loans"]) == ("projected_cash", len(loans))
    assert found["money"]["lent"] == pytest.approx(loans["amount"].sum())
    assert main(["paper", *flags, "-o", str(tmp_path / "paper.html")]) == 0
    assert "8,000" in (tmp_path / "paper.html").read_text(encoding="utf-8")
    assert main(["build", *flags, "--only", "decision", "-o", str(tmp_path / "report")]) == 0
    results = json.loads((tmp_path / "report" / "results.json").read_text(encoding="utf-8"))
    built = results["chapters"]["decision"]["results"]["recommended"]
    assert built["profit_per_applicant"] == found["profit_per_applicant"]
