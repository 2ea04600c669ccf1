import json
import re
import subprocess
import sys

import awkward
import pandas as pd
import pytest
from lender import LOANS
from sklearn.metrics import roc_auc_score

from scoreworth import cli, load_portfolio
from scoreworth.cli import main
from scoreworth.locations import DATA
from scoreworth.portfolio.terms import ASSUMED


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


def test_cutoff_on_cards_agrees_with_pandas_and_scikit_learn(run):
    cards = pd.read_csv(DATA / "cards" / "cards.csv.gz")
    payoff = cards.DEFAULT.map({0: 0.18 - 0.04, 1: -(0.45 + 0.04)})
    earned = payoff.groupby(cards.arrears_score).sum()[::-1].cumsum() / len(cards)
    found = json.loads(run("cutoff", "cards", "--json")[1])
    assert (found["loans"], found["bads"], found["excluded"]) == (30_000, 6_636, {})
    assert found["auc"] == pytest.approx(roc_auc_score(1 - cards.DEFAULT, cards.arrears_score))
    assert found["cutoff"] == earned.idxmax()
    assert found["profit_per_applicant"] == pytest.approx(earned.max())
    assert found["roe"] == pytest.approx(0.02 + earned.max() / 0.2)
    for name in ("auc", "profit_per_applicant", "relative_roe", "cutoff"):
        assert found["intervals"][name][0] < found[name] < found["intervals"][name][1]
    enough = [c for c in earned.index if (cards.arrears_score >= c).mean() >= 0.8]
    assert found["recommended"]["cutoff"] == earned[enough].idxmax()


@pytest.mark.parametrize("name", awkward.MAKERS)
def test_the_terminal_and_the_json_tell_the_same_story(name, run, tmp_path):
    path = awkward.write(name, tmp_path)
    found = json.loads(run("cutoff", path, "--json")[1], parse_constant=pytest.fail)
    text = " ".join(run("cutoff", path)[1].split())
    assert f"{found['rows_read']:,} rows read = {found['rows_used']:,} used" in text
    advice = found["recommended"]
    assert f"{advice['profit_per_applicant']:.2%}".replace("-", "−") in text and "nan" not in text
    assert text.startswith("Indicative") != advice["firm"]
    assert all(setting in text for setting in advice["needs"])
    # The headline itself says whether the assumed economics matter.
    assert all(warning in text for warning in found["warnings"] if not warning.startswith(ASSUMED))
    assert str(tmp_path) not in text + json.dumps(found)


def test_rejecting_all_is_null(run, tmp_path):
    path = awkward.write("reject-all", tmp_path)
    found = json.loads(run("cutoff", path, "--json", "--min-volume", "0")[1])
    assert (found["cutoff"], found["bad_rate"], found["approval_rate"]) == (None, None, 0)
    assert run("cutoff", path, "--min-volume", "0")[1].startswith("Lend to no one.")


def test_flags_name_a_file_and_a_list_is_a_repeated_flag(run, saved):
    path = saved(LOANS.assign(status=LOANS.status.mask(LOANS.id <= 5, "Default")))
    flags = ["--score", "score", "--outcome", "status", "--bad", "Charged Off", "--bad", "Default"]
    found = json.loads(run("cutoff", path, *flags, "--risk-free-rate", "-0.5%", "--json")[1])
    assert found["bads"] == ((LOANS.status == "Charged Off") | (LOANS.id <= 5)).sum()
    assert found["roe"] == pytest.approx(found["profit_per_applicant"] / 0.08 - 0.005)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cutoff", "card"], "Did you mean 'cards'"),
        (["cutoff", "cards", "--loan-rat", "1%"], "Did you mean '--loan-rate'"),
        (["cutoff", "cards", "--lgd", "60"], "Write 60%"),
        (["cutoff", "cards", "--bad", "Charged", "Off"], "Put quotes"),
        (["cutoff", "cards", "--only", "triangle"], "no flag '--only'"),
        (["build", "--only", "triangel"], "Did you mean 'triangle'"),
        (["build", "--growth-rate", "7%"], "must be below cost_of_capital"),
        (["init", "cards", "--score", "arrears"], "Did you mean 'arrears_score'"),
    ],
)
def test_a_mistake_ends_with_status_2_and_its_remedy(arguments, cause, run):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and cause in err


def test_help_and_import_load_nothing_heavy():
    code = "import sys, scoreworth.cli; print({'numpy', 'pandas', 'altair'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_cutoff_loads_nothing_that_only_the_book_needs():
    code = """import sys, scoreworth.cli
scoreworth.cli.main(["cutoff", "instalments"])
print({"scipy", "sklearn", "statsmodels", "altair", "IPython"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("set()\n")


def test_help_shows_every_setting_once_and_the_usual_ones_first(monkeypatch, capsys):
    monkeypatch.setitem(cli.FIELDS, "brand_new", {"column": False, "about": "up to 5%"})
    with pytest.raises(SystemExit):
        main(["build", "--help"])
    text = capsys.readouterr().out
    shown = [flag.replace("-", "_") for flag in re.findall(r"(?m)^  --(\S+) (?:VALUE|COL)", text)]
    assert sorted(shown) == sorted(cli.FIELDS)
    assert shown[:3] == ["score", "outcome", "bad"]
    assert "--brand-new" in text.partition("other settings:")[2]


@pytest.mark.parametrize("output", ["loans.yml", "settings/loans.yml"])
def test_init_writes_a_yaml_that_finds_its_loans(output, run, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "settings").mkdir()
    saved(LOANS, "prêts.csv")
    command = ["init", "prêts.csv", "--score", "score", "--outcome", "status", "-o", output]
    assert run(*command)[0] == 0
    assert "prêts.csv" in (tmp_path / output).read_text(encoding="utf-8")
    assert load_portfolio(output).rows_read == len(LOANS)
    (tmp_path / output).write_text("edited")
    status, _, err = run(*command)
    assert (status, (tmp_path / output).read_text()) == (2, "edited") and "already exists" in err
