"""Settings, as keywords and in a portfolio YAML."""

import pytest
from lender import LOANS, counts, load, read_counts, refused

from scoreworth import InputError, load_portfolio
from scoreworth.portfolio.terms import uniform_lgd

YAML = "data: prêts.csv\nscore: score\noutcome: status\nbad: Charged Off\nlgd: 45%\n"


@pytest.fixture
def described(saved):
    saved(LOANS, "prêts.csv")
    return lambda content: saved(content, "book.yml")


@pytest.mark.parametrize(
    "content",
    [
        *(YAML.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        YAML.replace("\n", "\r\n"),
        YAML.replace("\n", "\r"),
        YAML.replace(": ", ":\t"),
        YAML.replace("lgd: 45%", "LGD : 0,45"),
        YAML.replace("Charged Off", "“Charged Off”"),
        YAML.replace("score: score", "score:\n  - score"),
        YAML.replace("prêts", ".\\prêts"),
        f"---\n# Ours\n{YAML}current_cutoff:\n",
    ],
)
def test_a_yaml_however_it_was_saved(content, described):
    portfolio = load_portfolio(described(content))
    assert read_counts(portfolio) == counts()
    assert portfolio.economics.loss == pytest.approx(0.45 + 0.04)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (YAML + "loan_rat: 12%\n", "Did you mean 'loan_rate'"),
        (YAML + "lgd: 50%\n", "lgd is set twice"),
        (YAML + "segment: [a\n", "not valid YAML near line"),
        (YAML + "segment: {a: b}\n", "plain value"),
        (YAML + "segment: !!python/object/apply:os.getcwd []\n", "plain value"),
        (YAML + "segment: !!python/name:os.getcwd ''\n", "plain value"),
        (YAML + "good: [FILL_IN]\n", "still to be filled in"),
        (YAML.replace("prêts", "prets"), "relative to the YAML.*Did you mean 'prêts.csv'"),
        ("- score\n", "setting: value"),
        ("score: score\n", "names no file"),
    ],
)
def test_faults_in_a_yaml(content, cause, described):
    with pytest.raises(InputError, match=cause):
        load_portfolio(described(content))


def test_yaml_does_not_retype_labels(saved):
    saved(LOANS.assign(status=LOANS.status.map({"Charged Off": "no", "Fully Paid": "yes"})))
    path = saved("data: loans.csv\nscore: score\noutcome: status\nbad: no\n", "a.yml")
    assert read_counts(load_portfolio(path)) == counts()


def test_keywords_override_the_yaml(described):
    path = described(YAML)
    assert load_portfolio(path, lgd=0.7).economics.loss == pytest.approx(0.74)
    assert load_portfolio(path, lgd=None).economics.loss == pytest.approx(0.49)
    assert load_portfolio(path, gain="5%", loss="150%").economics.break_even_odds == 30


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"loan_rate": 12}, "Write 12% or 0.12"),
        ({"loan_rate": "3%"}, "must be above funding_rate.*Assumed so far"),
        ({"loan_rate": "nan"}, "not a finite number"),
        ({"lgd": "120%"}, "from 0% to 100%"),
        ({"equity": 0}, "above 0"),
        ({"gain": 0.1}, "go together"),
        ({"gain": 0.1, "loss": -0.5}, "positive share"),
        ({"gain": 0.1, "loss": 0.5, "lgd": 0.4}, "cannot be used with lgd"),
        ({"min_volume": 85}, "Write 85%"),
        ({"population_bad_rate": 0}, "above 0%"),
        ({"current_cutoff": 0.1}, "far outside the scores"),
        ({"higher_is": "better"}, "safer or riskier"),
        ({"weight_kind": "frequency"}, "no effect without weight"),
        ({"as_of": "01/02/2012"}, "could be swapped"),
        ({"lgd": [0.4, 0.5]}, "one value"),
        ({"scroe": "x"}, "Did you mean 'score'"),
        ({"score": None}, "No score is named"),
    ],
)
def test_impossible_settings(settings, cause):
    refused(LOANS, cause, **settings)


@pytest.mark.parametrize("typed", ["2012-12-31", "31.12.2012", "12/31/2012", "31 Dec 2012"])
def test_a_reporting_date_that_can_be_read_only_one_way(typed):
    assert load(LOANS, as_of=typed).settings["as_of"] == "2012-12-31"


def test_defaults_are_marked_as_assumed():
    portfolio = load(LOANS, lgd="40%")
    assert {"loan_rate", "funding_rate", "equity"} <= set(portfolio.assumed)
    assert "lgd" not in portfolio.assumed
    assert any("assumed economics" in line for line in portfolio.warnings)


@pytest.mark.parametrize(
    ("term", "settings", "warned"),
    [
        (48, {"loan_rate": "15%"}, True),
        (48, {"loan_rate": "15%", "contract_rate": "rate"}, True),
        (48, {"loan_rate": "33%", "contract_rate": "rate"}, False),
        (48, {"loan_rate": "15%", "outcome_months": 12}, False),
        (12, {"loan_rate": "15%"}, False),
    ],
)
def test_one_years_rate_against_several_years_of_defaults(term, settings, warned):
    warnings = load(LOANS.assign(term=term), term="term", **settings).warnings
    assert any("Horizons" in line for line in warnings) == warned


@pytest.mark.parametrize(("seen", "years"), [(8, []), (120, ["10.0"]), (400, ["30.0"])])
def test_defaults_are_not_counted_over_longer_than_the_loans_were_seen(seen, years):
    loans = LOANS.assign(term=360, seen=seen, status=LOANS.status.mask(LOANS.id < 50, "Current"))
    loans["seen"] = loans.seen.mask(loans.status == "Charged Off", 5)
    warnings = load(
        loans, term="term", months="seen", bad="Charged Off", good="Fully Paid"
    ).warnings
    assert [line.split("about ")[1].split()[0] for line in warnings if "Horizons" in line] == years


@pytest.mark.parametrize(
    ("given", "lgd"),
    [
        ({}, 0.6),
        ({"lgd": "30%"}, 0.3),
        ({"lgd": "30%", "funding_rate": "7%"}, 0.3),
        ({"gain": "10%", "loss": "50%"}, 0.5),
    ],
)
def test_the_lgd_leaves_out_funding_whether_that_is_given_or_assumed(given, lgd):
    assert uniform_lgd(load(LOANS, **given)) == pytest.approx(lgd)
