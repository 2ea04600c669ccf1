"""The verdicts of the chapter strategy."""

import chapters
import numpy as np
import pytest
import yaml
from policy_books import GAIN, LGD, book, earned


@pytest.fixture(scope="module")
def frame():
    loans = book(size=6000, gap=-2.0).rename(columns={"group": "gender"})
    years = np.arange(len(loans)) % 4
    loans["issued"] = [f"{2018 + year}-03-01" for year in years]
    loans.loc[(years == 1) & (np.arange(len(loans)) % 15 == 0), "bad"] = 1
    return loans


@pytest.fixture(scope="module")
def described(frame, tmp_path_factory):
    folder = tmp_path_factory.mktemp("strategy")
    frame.to_csv(folder / "loans.csv", index=False)
    settings = {name: name for name in ("score", "amount", "issued")}
    settings |= {"data": "loans.csv", "outcome": "bad", "segment": "gender", "current_cutoff": 2}
    settings |= {"loan_rate": GAIN + 0.04, "funding_rate": 0.04, "lgd": LGD}
    (folder / "loans.yml").write_text(yaml.safe_dump(settings))
    return folder / "loans.yml"


def test_a_real_difference_is_credited_and_its_column_warned_of(frame, described):
    shown = chapters.run("strategy", described, policy_by="gender", refer_share=0.2)
    text, advised = chapters.text_of(shown.prose), shown.results["advised"]
    assert "a cut-off for each gender" in shown.answer and "noise" not in shown.answer
    for words in ("protected characteristic", "if underwriters put right", "vintage, 2019"):
        assert words in text
    assert "below" in text.split("The lowest ratio")[1].replace("not below", "")[:60]
    accepted = frame["issued"].str.startswith("2019")
    accepted &= frame["score"] >= advised["recommended"]["cutoff"]
    assert advised["worst_vintage"]["profit"] == pytest.approx(earned(frame, accepted))


def test_limits_that_conflict_change_the_headline(described):
    limits = {"min_volume": 0.9, "max_bad_rate": 0.1, "test_from": "2021-01-01"}
    shown = chapters.run("strategy", described, **limits)
    assert "The limits cannot all be met" in shown.answer
    assert shown.results["advised"]["out_of_time"]["loans"] == 1500
