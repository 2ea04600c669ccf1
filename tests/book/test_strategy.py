"""The verdicts of the chapter strategy."""

import html

import chapters
import numpy as np
import pytest
import yaml
from policy_books import GAIN, LGD, SETTINGS, book, earned

from scoreworth import best_strategy
from scoreworth_pages.strategy import page as pages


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
    single = accepted & (frame["score"] >= advised["recommended"]["cutoff"])
    assert advised["worst_vintage"]["profit"] == pytest.approx(earned(frame, single))
    cuts = {row["group"]: row["cutoff"] for row in advised["by_group"]["cutoffs"]}
    accepted &= frame["score"] >= frame["gender"].map(cuts)
    worst = advised["rule_to_run"]["worst_vintage"]
    assert worst["profit"] == pytest.approx(earned(frame, accepted))


def test_limits_that_conflict_change_the_headline(described):
    limits = {"min_volume": 0.9, "max_bad_rate": 0.1, "test_from": "2021-01-01"}
    shown = chapters.run("strategy", described, **limits)
    assert "The limits cannot all be met" in shown.answer
    assert shown.results["advised"]["out_of_time"]["loans"] == 1500


PLAIN = book(size=6000, gap=1.5)
PLAIN["real"], PLAIN["noise"] = PLAIN["group"].map("abc".index), PLAIN.index % 7
BOOKED = (PLAIN["score"] >= 4) ^ (PLAIN.index % 5 == 0)
OVERRIDDEN = PLAIN.assign(yes=BOOKED * 1, bad=PLAIN["bad"].where(BOOKED))
UNSCORED = PLAIN.assign(score=PLAIN["score"].mask(PLAIN.index < 600))
COARSE = book(size=30000, grades=3).assign(coin=lambda loans: loans.index % 2)
GRID = {"score": ["score", "real"]}
ROOM = {"max_bad_rate": 0.125, "loan_rate": 0.4}
CONFLICT = {"policy_by": "group", "max_bad_rate": 0.13, "min_volume": 0.4}


@pytest.mark.parametrize(
    ("loans", "settings", "section", "said"),
    [
        (PLAIN, GRID, "answer", "set `policy_grid` to `yes` to run it"),
        (PLAIN, GRID | {"policy_grid": True}, "answer", "The rule to run has a grid"),
        (PLAIN, GRID | {"policy_grid": True}, "grid", "the rule that `scoreworth policy` saves"),
        (PLAIN, GRID | {"policy_by": "group"}, "grid", "and leave out `policy_by`, to save"),
        (PLAIN, {"score": ["score", "noise"]}, "grid", "no ground for running it"),
        (PLAIN, {"refer_share": 0.3}, "answer", "Referring score of"),
        (PLAIN, CONFLICT, "answer", "; it meets all the limits"),
        (PLAIN, CONFLICT, "limits", "The rule to run meets them all"),
        (PLAIN, {"max_bad_rate": 0.9}, "limits", "The cap on the bad rate of 90% does not bind."),
        (PLAIN, {"policy_by": "group"}, "stress", "The rule to run breaks even with"),
        (PLAIN, GRID | {"policy_grid": True}, "stress", "which flatter it, the rule to run earns"),
        (PLAIN, {"max_bad_rate": 0.14, "loan_rate": 0.4}, "stress", "has by then broken a limit"),
        (PLAIN, {"max_bad_rate": 0.1, "policy_by": "group"}, "groups", "cap on the bad rate costs"),
        (COARSE, {"policy_by": "coin"} | ROOM, "groups", "as a random split could"),
        (PLAIN, {"policy_by": "group"} | ROOM, "groups", "bp) on held-out loans. On the"),
        (PLAIN, {"policy_by": "noise"}, "groups", "only noise"),
        (PLAIN[:200], {"policy_by": "noise"}, "groups", "No group of noise has enough"),
        (PLAIN, {"loan_rate": 0.045}, "stress", "no profit that more defaults could take away"),
        (PLAIN, {"lgd": 0.05}, "stress", "or with an LGD of"),
        (PLAIN[PLAIN["score"] > 5], {"loan_rate": 0.4}, "stress", "survives an LGD of 100%"),
        (PLAIN, {"current_cutoff": 1}, "swap_set", "Today's cut-off: 1. The advice earns more"),
        (PLAIN, {"segment": "noise"}, "segments", "not below four fifths"),
        (UNSCORED, {"max_bad_rate": 0.1}, "no_score", "and miss the cap on the bad rate"),
        (UNSCORED[595:], {}, "no_score", "too few of their goods or bads"),
        (OVERRIDDEN, {"accepted": "yes", "current_cutoff": 4}, "overrides", "with a bad rate of"),
        (OVERRIDDEN, {"accepted": "yes", "current_cutoff": 0}, "overrides", "too few to judge"),
    ],
)
def test_each_finding_has_its_words(loans, settings, section, said, monkeypatch):
    written = []
    monkeypatch.setattr(pages, "say", lambda *text, **_: written.extend(text))
    monkeypatch.setattr(pages.Page, "headline", lambda _, text, **more: written.append(text))
    page = pages.Page(loans, **SETTINGS | settings)
    getattr(page, section)(*[best_strategy(page.portfolio)] if section == "groups" else [])
    assert said in html.unescape(" ".join(written))
