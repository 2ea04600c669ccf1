"""scoreworth init."""

import numpy as np
import pandas as pd
import pytest
import yaml
from awkward import HOSTILE
from lender import IS_BAD, LOANS, counts, read_counts

from scoreworth import InputError, load_portfolio
from scoreworth.reading.draft import draft


@pytest.fixture
def drafted(saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(frame, **said):
        text = draft(saved(frame).name, said)
        return saved(text, "book.yml"), yaml.safe_load(text)

    return make


def unfilled(settings):
    return {name for name, value in settings.items() if value == "FILL_IN"}


def test_a_marketplace_lenders_export_works_as_it_is(drafted):
    names = {"score": "fico", "status": "loan_status", "amount": "funded_amnt", "rate": "int_rate"}
    frame = LOANS.rename(columns=names | {"issued": "issue_d"}).assign(
        sub_grade=pd.qcut(-LOANS.score, 4, labels=["A1", "A2", "B1", "B2"]),
        grade=lambda f: f.sub_grade.str[0],
        term=" 36 months",
    )
    frame.loc[:9, "loan_status"] = "Current"
    path, settings = drafted(frame)
    assert settings == {
        "data": "loans.csv",
        "score": ["sub_grade", "fico"],
        "outcome": "loan_status",
        "bad": "Charged Off",
        "good": "Fully Paid",
        "amount": "funded_amnt",
        "term": "term",
        "contract_rate": "int_rate",
        "issued": "issue_d",
    }
    portfolio = load_portfolio(path)
    assert portfolio.excluded == {"open loan": 10} and "lgd" in portfolio.assumed


def test_a_banded_table(drafted):
    table = pd.DataFrame({"Band": ["<600", "600+"], "Goods": [50, 500], "Bads": [30, 20]})
    assert read_counts(load_portfolio(drafted(table)[0])) == {"<600": (50, 30), "600+": (500, 20)}


@pytest.mark.parametrize(
    ("frame", "marks"),
    [
        (LOANS.rename(columns={"score": "x"}), {"score": "x"}),
        (LOANS.drop(columns="status").assign(z=IS_BAD), {"outcome": "z"}),
        (LOANS.assign(status=IS_BAD + 1), {"bad": "2"}),
        (pd.concat([LOANS, LOANS[:5].assign(score=9999)]), {"missing_score": "9999"}),
    ],
)
def test_exactly_what_is_unknown_is_marked(frame, marks, drafted):
    path, settings = drafted(frame)
    assert unfilled(settings) == set(marks)
    ((name, value),) = marks.items()
    with pytest.raises(InputError, match=f"{name} is still to be filled in"):
        load_portfolio(path)
    assert read_counts(load_portfolio(path, **marks)) == counts()
    path.write_text(path.read_text().replace(f"{name}: FILL_IN", f"{name}: {value}"))
    assert read_counts(load_portfolio(path)) == counts()


def test_a_column_that_would_not_work_is_explained_and_left_out(drafted):
    path, settings = drafted(LOANS.assign(issued="01/02/2011"))
    assert "issued" not in settings and "could be swapped" in " ".join(path.read_text().split())


def test_flags_are_kept_and_text_stays_text(drafted):
    name = HOSTILE + ": #x\ny"
    frame = LOANS.rename(columns={"score": name}).assign(status=np.where(IS_BAD, "no", "null!"))
    path, settings = drafted(frame, score=name, bad="no", lgd="45%")
    assert settings["lgd"] == 0.45
    assert read_counts(load_portfolio(path)) == counts()


def test_default_economics_stay_assumed(drafted):
    path, settings = drafted(LOANS)
    economics = {"loan_rate", "funding_rate", "lgd"}
    assert not economics & set(settings) and economics <= set(load_portfolio(path).assumed)


@pytest.mark.parametrize("rival", ["bad", "ever_90dpd", "default_12m"])
def test_a_doubtful_outcome_is_marked_where_it_is_set(rival, drafted):
    lines = drafted(LOANS.assign(**{rival: IS_BAD & (LOANS.id > 99)}))[0].read_text().splitlines()
    place = next(i for i, line in enumerate(lines) if line.startswith("outcome: status"))
    assert "CHECK" in lines[place] and f"could also be '{rival}'" in lines[place - 1]
    assert "CHECK" not in drafted(LOANS)[0].read_text()


def test_a_column_of_lists_is_passed_over(tmp_path):
    LOANS.assign(reasons=[["a", "b"]] * len(LOANS)).to_parquet(path := tmp_path / "a.parquet")
    text = draft(str(path), {})
    assert yaml.safe_load(text)["score"] == "score" and "'reasons' holds list" in text
    with pytest.raises(InputError, match="'reasons' holds list"):
        draft(str(path), {"segment": "reasons"})


def test_a_table_of_bins(drafted):
    path, _ = drafted(
        ',Bin,Count,Non-event,Event\n0,"(-inf, 620.00)",80,50,30\n1,"[620.00, inf)",520,500,20\n'
        "2,Special,0,0,0\n3,Missing,0,0,0\nTotals,,600,550,50\n"
    )
    expected = {"(-inf, 620.00)": (50, 30), "[620.00, inf)": (500, 20)}
    assert read_counts(load_portfolio(path)) == expected
