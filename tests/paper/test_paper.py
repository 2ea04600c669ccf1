"""The paper as a file: its command, its words and what it gives away."""

import ast
import html
import json
import re
from dataclasses import replace
from pathlib import Path

import awkward
import live_books
import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.cli import main
from scoreworth.cutoffs.decision import make_decision
from scoreworth.display.terminal import decision_text
from scoreworth.paper import plain_words, tables
from scoreworth.paper.document import paper_html
from scoreworth.paper.plain_words import in_plain_words
from scoreworth.paper.sums import banded_sums
from scoreworth.paper.words import Words

# A good earns 8% and a bad costs 64%, so the grades earn −1,280, −160, 440 and 728 per cent.
GRADES = pd.DataFrame({"grade": [1, 2, 3, 4], "goods": [80, 140, 95, 99], "bads": [30, 20, 5, 1]})
COUNTS = {"score": "grade", "good_count": "goods", "bad_count": "bads"}
LIVE = live_books.Case(months=24, terms=(12,), rate=0.3)


def decided(**settings):
    settings = COUNTS | awkward.ECONOMICS | {"annual_volume": 470_000, "currency": "£"} | settings
    return make_decision(sw.load_portfolio(GRADES, **settings))


def bands_in(paper):
    return json.loads(html.unescape(re.search("data-bands='(.*?)'", paper)[1]))


def test_the_strategy_table_agrees_with_a_sum_by_hand():
    decision = decided()
    rows = tables.strategy(decision, banded_sums(decision)).rows
    assert [(*row.cells, row.kind) for row in rows] == [
        ("4", "21.3%", "1.0%", "£7,280", "£7,280", ""),
        ("3", "21.3%", "5.0%", "£4,400", "£11,700", ""),
        ("2", "34.0%", "12.5%", "−£1,600", "£10,100", "declined"),
        ("1", "23.4%", "27.3%", "−£12,800", "−£2,720", "declined"),
    ]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "Today's cut-off was not given"),
        ({"current_cutoff": 3}, "The advice is today's policy"),
        ({"current_cutoff": 1}, "more than today's policy, by £14,400 a year"),
        ({"current_cutoff": 2}, "a gap that could be chance"),
        ({"current_cutoff": 2}, "out (newly declines) 34.0% of booked loans (160 in this file)"),
        ({"current_cutoff": 4}, "in (newly accepts) 21.3% of booked loans (100 in this file)"),
        ({"current_cutoff": 4, "smallest_group": 101}, "(newly accepts) fewer than 101 loans,"),
        ({"current_cutoff": 3, "min_volume": 0.7}, "but misses the floor on approvals."),
        ({"min_volume": 0.7}, "of 70% decides this, and costs £1,600 a year, or 0.34% of the"),
    ],
)
def test_the_comparison_with_today(settings, expected):
    assert expected in " ".join(Words(decided(**settings)).comparison)


@pytest.mark.parametrize(
    ("settings", "title", "expected"),
    [
        # Each further bad costs 72%: 1 + 1,168 / (6 × 72).
        ({}, "What would make it lose money", "More than 3.70 times as many defaults"),
        ({}, "What would make it lose money", "it would still earn £9,520 a year."),
        ({"min_volume": 1}, "This policy loses money", "break even with 7% fewer defaults"),
        ({"loan_rate": "4.6%"}, "What would make lending pay", "a cut-off would earn £277 a year"),
        ({"loan_rate": "4.1%"}, "What would make lending pay", "even with half the defaults"),
    ],
)
def test_what_would_make_it_lose_money(settings, title, expected):
    words = Words(decided(**settings))
    assert words.risk_title == title and expected in " ".join(words.risks)


def test_indicative_advice_claims_no_95_per_cent_and_leaves_its_remedy_to_the_analyst():
    decision = make_decision(sw.load_portfolio(GRADES, **COUNTS, current_cutoff=1))
    words, paper = Words(decision), paper_html(decision)
    assert words.headline.startswith("Indicative") and "95% " not in paper
    assert "the cost of funds and the loss on a default are assumed. " in words.answer
    assert "set loan_rate, funding_rate and lgd" in words.to_do[0]
    assert "funding rate 4% (assumed), LGD 60% (assumed). So a repaid loan" in words.basis[0]
    assert tables.rates(decision) is None and tables.rates(decided())


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("Some are young. Set issued to leave them out.", "Some are young."),
        ("Some are open. If they have finished, add it to one of those.", "Some are open."),
        ("Column 'loan_rate' is odd. Check it.", "Column 'loan_rate' is odd. Check it."),
        ("It adds 4 bp (−0.8 to 1,208.5 bp).", "It adds 0.04% of the money (−0.008% to 12.085%)."),
    ],
)
def test_plain_words(written, plain):
    assert in_plain_words(written) == plain


@pytest.fixture(scope="module")
def written():
    """The library's own text, and the sentences that it composes for some small books."""
    paths = set(Path(sw.__file__).parent.rglob("*.py")) - {Path(plain_words.__file__)}
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    said = [node.value for node in nodes if isinstance(node, ast.Constant)]
    for settings in ({"loan_rate": 0.12, "funding_rate": 0.04}, {"min_volume": 1}):
        said.append(decision_text(sw.load_portfolio(GRADES, **COUNTS, **settings)))
    for case in ({}, {"later": 60}):
        loans = live_books.as_seen(LIVE, live_books.lives(LIVE, 1500, seed=1), **case)
        said.append(decision_text(sw.load_portfolio(loans, **live_books.SETTINGS)))
    return " ".join(" ".join(map(str, said)).split())


def test_every_phrase_that_is_put_more_plainly_is_one_that_the_library_writes(written):
    assert [phrase for phrase in plain_words._PLAINER if phrase not in written] == []
    for pattern in (plain_words._REMEDY, plain_words._EQUITY, plain_words._BASIS_POINTS):
        assert pattern.search(written)


def test_warnings_that_would_crowd_the_first_sheet_are_all_on_the_second():
    portfolio = decided().portfolio
    warnings = [f"Warning {n} {'goes on ' * 20}and ends. Set something." for n in range(5)]
    words = Words(make_decision(replace(portfolio, warnings=tuple(warnings))))
    *first, pointer = words.warnings
    assert [*first, *words.more_warnings] == [w.removesuffix(" Set something.") for w in warnings]
    assert pointer.startswith("See 3 more warnings")
    assert all(f"Warning: {warning}" in words.for_analyst for warning in warnings)


@pytest.mark.parametrize("min_volume", [0, 0.98])
def test_no_band_is_smaller_than_the_smallest_group(min_volume):
    loans = awkward.loans(300, odds=3, separation=1.5, seed=1)
    settings = {"score": "log_odds", "outcome": "bad", "smallest_group": 12}
    decision = make_decision(sw.load_portfolio(loans, **settings, min_volume=min_volume))
    paper = paper_html(decision)
    bands = bands_in(paper)
    sizes = np.round(-300 * np.diff(bands["sums"]["approved"]))
    assert len(sizes) > 12 and sizes.min() >= 12
    approved = bands["sums"]["approved"][bands["advised"]]
    assert approved == pytest.approx(decision.advice.policy.approval_rate)
    assert ("too few to show" in paper) == bool(min_volume)


def test_the_command_replaces_a_paper_and_nothing_else(saved, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--score", "grade", "--good-count", "goods", "--bad-count", "bads"]
    command = ["paper", str(saved(GRADES)), *flags]
    assert main(command) == 0
    said = capsys.readouterr()
    assert said.out == "Wrote paper.html\n" and "Set current_cutoff" in said.err
    assert main([*command, "--current-cutoff", "2"]) == 0
    assert "Today: 2" in (tmp_path / "paper.html").read_text(encoding="utf-8")
    mine = saved("<p>Mine</p>", "mine.html")
    refused = {"mine.html": "left alone", "paper.pdf": "print it", "no/paper.html": "no folder"}
    for name, reason in refused.items():
        assert main([*command, "-o", name]) == 2
        assert reason in capsys.readouterr().err
    assert mine.read_text() == "<p>Mine</p>"
    assert {path.name for path in tmp_path.iterdir()} == {"loans.csv", "mine.html", "paper.html"}
