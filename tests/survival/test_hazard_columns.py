from functools import partial

import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.survival import hazard_columns as columns
from scoreworth.survival.hazard_columns import hazard_columns, term_tables, vintage_tables
from scoreworth.survival.hazard_scores import thinned_loans
from scoreworth.survival.histories import histories

RNG = np.random.default_rng(0)
LOANS = pd.DataFrame(
    {
        "pd": RNG.uniform(0.01, 0.4, 1000),
        "y": (RNG.random(1000) < 0.2) * 1,
        "months": RNG.integers(1, 13, 1000),
        "income": np.exp(RNG.normal(10, 0.6, 1000)),
        "flat": 3,
        "thin": np.where(np.arange(1000) % 2, np.nan, np.arange(1000)),
        "kind": ["car"] * 600 + ["home"] * 395 + ["boat"] * 5,
    }
).assign(double=lambda f: 2 * f.income)


def loaded(frame, **settings):
    portfolio = load_portfolio(
        frame, score="pd", higher_is="riskier", outcome="y", months="months", **settings
    )
    return portfolio, histories(portfolio)


def test_columns_are_standard_and_every_one_left_out_is_named():
    found = hazard_columns(*loaded(LOANS, features=["income", "flat", "double", "thin", "kind"]))
    assert list(found.x) == ["pd", "log income", "kind: home"]
    odds = np.log(1 / LOANS.pd - 1)
    assert list(found.x.pd) == pytest.approx(list((odds - odds.mean()) / odds.std()), abs=0.1)
    notes = " ".join(found.notes)
    for words in ("'flat', which is the same", "double', which is collinear", "'thin', which is m"):
        assert words in notes
    assert "'car', with 1 rarer value" in notes


def test_gaps_rare_values_and_a_sample_are_owned_up_to(monkeypatch):
    frame = LOANS.assign(income=LOANS.income.where(LOANS.index >= 30), one="car")
    frame["rare"] = ["car"] * 995 + ["boat"] * 5
    notes = " ".join(hazard_columns(*loaded(frame, features=["income", "one", "rare"])).notes)
    for words in ("'income' in 30 loans", "'one', which is the same", "'rare', whose values"):
        assert words in notes
    monkeypatch.setattr(columns, "thinned_loans", partial(thinned_loans, most=500))
    found = hazard_columns(*loaded(LOANS))
    assert len(found.x) < 600 and f"sample of {len(found.x)} loans" in found.notes[0]


def test_few_defaults_allow_few_columns():
    frame = LOANS.assign(y=(LOANS.index < 15) * 1)
    found = hazard_columns(*loaded(frame, features=["income"]))
    assert list(found.x) == ["pd"] and "Left out 'log income'" in found.notes[0]


@pytest.mark.parametrize(
    ("issued", "period", "names"),
    [
        (["2020-03-01", "2020-04-01"], {"period": "quarter"}, ["2020 Q1", "2020 Q2"]),
        ([f"2020-0{month}-01" for month in range(1, 9)], {"period": "month"}, ["2020"]),
        ([f"{year}-05-01" for year in range(2010, 2018)], {}, ["2010 to 2011", "2012 to 2013"]),
        (["wave 10", "wave 9"], {}, ["wave 9", "wave 10"]),
    ],
)
def test_vintages_are_named_and_hold_every_loan(issued, period, names):
    frame = LOANS.assign(issued=np.resize(issued, 1000))
    tables = vintage_tables(*loaded(frame, issued="issued", **period))
    assert list(tables)[:2] == names
    assert sum(table.at_risk[0] for table in tables.values()) == 1000


def test_only_common_terms_get_a_table_and_none_without_the_columns():
    frame = LOANS.assign(term=[36] * 700 + [12] * 290 + [18] * 10)
    tables = term_tables(loaded(frame, term="term")[1])
    assert {term: table.at_risk[0] for term, table in tables.items()} == {12: 290, 36: 700}
    assert term_tables(loaded(LOANS)[1]) == vintage_tables(*loaded(LOANS)) == {}
