"""The verdicts of the chapter strategy."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

import chapters
import loan_books
import numpy as np
import pandas as pd
import pytest
import yaml
from policy_books import GAIN, LGD, LOSS, SETTINGS, book, earned

from scoreworth import best_strategy
from scoreworth.display import chapter
from scoreworth_pages.strategy import charts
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
    assert "The rule to run would earn nothing with" in shown.answer
    for words in ("The rule to run by gender", "LGD of 66%", "Funding at 5.0% a period"):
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
    for words in ("There it misses the volume floor", "The best cut-off is chosen with hindsight"):
        assert words in shown.prose
    assert "Prices are" not in shown.prose and "Price of the limit" not in shown.prose
    assert shown.results["advised"]["out_of_time"]["loans"] == 1500


PLAIN = book(size=6000, gap=1.5)
PLAIN["real"], PLAIN["noise"] = PLAIN["group"].map("abc".index), PLAIN.index % 7
BOOKED = (PLAIN["score"] >= 4) ^ (PLAIN.index % 5 == 0)
OVERRIDDEN = PLAIN.assign(yes=BOOKED * 1, bad=PLAIN["bad"].where(BOOKED))
UNSCORED = PLAIN.assign(score=PLAIN["score"].mask(PLAIN.index < 600))
COARSE = book(size=30000, grades=3).assign(coin=lambda loans: loans.index % 2)
DATED = PLAIN.assign(issued=np.where(PLAIN.index % 3, "2020-03-01", "2024-03-01"))
LATER = {"issued": "issued", "test_from": "2024-01-01", "max_bad_rate": 0.1}
GRID = {"score": ["score", "real"]}
ROOM = {"max_bad_rate": 0.125, "loan_rate": 0.4}
CONFLICT = {"policy_by": "group", "max_bad_rate": 0.13, "min_volume": 0.4}


@pytest.mark.parametrize(
    ("loans", "settings", "section", "said"),
    [
        (PLAIN, {"loan_rate": 0.045}, "answer", "With one cut-off, **lend to no one**."),
        (PLAIN, ROOM, "answer", "With one cut-off under the cap on the bad rate, accept"),
        (DATED, LATER, "answer", "chosen on what was known before 2024-01-01, "),
        (DATED, LATER | ROOM, "limits", "Prices are those on the earlier loans."),
        (PLAIN, {}, "limits", "No limit is set."),
        (PLAIN, {}, "groups", "Set `policy_by` to"),
        (PLAIN, {}, "grid", "Set `score` to two columns."),
        (PLAIN[:90], GRID, "grid", "Too few loans have both scores"),
        (PLAIN, GRID, "grid", "Set `policy_grid` to `yes` to save and run it."),
        (PLAIN, {}, "refer", "Set `refer_share` to"),
        (PLAIN, {}, "no_score", "Every row here has a score."),
        (PLAIN, {}, "out_of_time", "Set `issued` and `test_from` to"),
        (DATED, {"issued": "issued"}, "out_of_time", "Set `test_from` to"),
        (PLAIN, {}, "swap_set", "Set `current_cutoff` to"),
        (PLAIN, {}, "segments", "Set `segment` to"),
        (PLAIN, {}, "overrides", "Set `accepted` and `current_cutoff` to"),
        (OVERRIDDEN, {"accepted": "yes", "segment": "group"}, "segments", "those rejected at the"),
        (PLAIN.assign(n=PLAIN.index % 25), {"segment": "n"}, "segments", "the largest 20 of 25"),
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
def test_each_finding_has_its_words(loans, settings, section, said, shown):
    assert said in shown(pages.Page(loans, **SETTINGS | settings), section)


@pytest.fixture
def shown(monkeypatch):
    """Run a section of a page, and return its sentences and captions."""
    written = []
    for module in (chapter, pages):
        monkeypatch.setattr(module, "say", lambda *text, **_: written.extend(text))
    monkeypatch.setattr(pages.Page, "headline", lambda _, text, **more: written.append(text))
    monkeypatch.setattr(pages.Page, "table", lambda *_, caption: written.append(caption))

    def run(page, section):
        written.clear()
        getattr(page, section)(*[best_strategy(page.portfolio)] if section == "groups" else [])
        return html.unescape(" ".join(written))

    return run


def best_of(loans, most_bads=1.0):
    """The most profitable cut-off within a cap on the bad rate, and what it earns."""
    tails = {cutoff: loans["score"] >= cutoff for cutoff in range(8)}
    allowed = [c for c, tail in tails.items() if loans["bad"][tail].mean() <= most_bads]
    cutoff = max(allowed, key=lambda c: earned(loans, tails[c]))
    return cutoff, earned(loans, tails[cutoff])


def test_the_answer_gives_the_best_cut_off_and_the_defaults_that_it_can_bear(shown):
    cutoff, profit = best_of(PLAIN)
    lost = PLAIN["amount"][(PLAIN["score"] >= cutoff) & (PLAIN["bad"] == 1)].sum()
    said = shown(pages.Page(PLAIN, **SETTINGS), "answer")
    assert said.startswith(f"With one cut-off, accept **score of {cutoff} and above**, which earns")
    times = 1 + profit / ((GAIN + LOSS) * lost)
    assert f"The cut-off would earn nothing with {times:.2f} times" in said


def test_the_example_illustrates_the_settings_that_it_leaves_out(shown, monkeypatch):
    monkeypatch.setattr(pages.Page, "_illustrates", True)
    loans = book(size=6000, gap=-1.5).assign(issued=DATED["issued"])
    page = pages.Page(loans, **SETTINGS, segment="group", issued="issued")
    (_, free), (cutoff, capped) = best_of(loans), best_of(loans, 0.06)
    money, kept = loans["amount"].sum(), (loans["score"] >= cutoff).mean()
    said = shown(page, "limits")
    assert f"move the cut-off to {cutoff}, keep {kept:.0%}" in said
    assert f"or {1e4 * (free - capped) / money:.0f} bp" in said

    said = shown(page, "groups")
    unshrunk = sum(best_of(group)[1] for _, group in loans.groupby("group")) / money
    assert "suppose that `policy_by`" in said and f"({unshrunk:.2%}) with no shrinkage" in said
    assert "suppose that `refer_share` were 5%" in shown(page, "refer")

    earlier = best_of(loans[loans["issued"] < "2023-08-01"])[0]
    said = shown(page, "out_of_time")
    assert "suppose that `test_from`" in said and f"accepts score of {earlier} and above" in said


def test_earlier_loans_give_a_share_and_no_sum_of_money(shown):
    page = pages.Page(DATED, **SETTINGS | LATER | {"policy_by": "group"})
    assert re.search(r"cut-offs earn [\d.]+%, against [\d.]+% with no", shown(page, "groups"))


def test_going_further_past_a_limit_is_charged(shown):
    page = pages.Page(PLAIN, **SETTINGS | ROOM | {"policy_by": "group"})
    fitted = page.decision.by_group
    for charge in (0.0, 0.0012):
        charged = replace(fitted, held_out=replace(fitted.held_out, charge=charge))
        page.decision = SimpleNamespace(by_group=charged)
        assert ("The gain is charged 0.12%" in shown(page, "groups")) == bool(charge)


def test_a_live_book_s_profit_is_expected_and_its_funding_yearly(shown):
    loans = loan_books.book(oldest=48, rate=0.25)
    named = {"score": "score", "higher_is": "safer", "outcome": "status", "bad": "Default"}
    dates = {"good": "Repaid", "issued": "issued", "as_of": "2024-12-31", "outcome_months": 12}
    page = pages.Page(loans, **named | dates | loan_books.COLUMNS | loan_books.ECONOMICS)
    assert "which is expected to earn" in shown(page, "answer")
    assert "Bads count within 12 months, and losses over a whole life" in shown(page, "limits")
    assert re.search(r"with funding at [\d.]+% a year", shown(page, "stress"))
    assert page._case("funding_rate", 0.07) == "Funding at 7.0% a year"


@pytest.mark.parametrize(
    ("multiple", "marked"), [(None, False), (0.5, False), (1.5, True), (3, True), (9, False)]
)
def test_the_chart_marks_a_break_even_that_is_within_reach(multiple, marked):
    profits = {"profit_per_applicant": [0.02, 0.01], "best_profit": [0.02, 0.015]}
    cases = pd.DataFrame({"input": "default_multiple", "value": [1, 2]} | profits)
    chart = charts.stress_chart(cases, multiple, "cut-off")
    assert ("Breaks even" in chart.to_json(validate=False)) == marked
