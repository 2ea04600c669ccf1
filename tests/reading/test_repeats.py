"""Repeated rows, subtotals and heavy weights never narrow an interval unremarked."""

import numpy as np
import pandas as pd
import pytest
from loan_books import COLUMNS, book, load

from scoreworth import InputError, ScoreTable, load_portfolio

BOOK = book()
COUNTED = {"score": "band", "good_count": "goods", "bad_count": "bads"}


def repeat_warnings(portfolio):
    return [text for text in portfolio.warnings if text.startswith("The rows repeat")]


def test_an_id_is_text_and_stands_once(saved):
    ids = BOOK.id.replace({"00002": "1", "00003": "", "00004": ""})
    read = load(saved(BOOK.assign(id=ids)), id="id").loans["id"]
    assert read[:3].tolist() == ["00000", "00001", "1"]
    assert read.isna().sum() == 2
    with pytest.raises(InputError, match=r"'id' has '00005' in row 6 \(and 1 more\)"):
        load(BOOK.assign(id=BOOK.id.replace({"00900": "00005 "})), id="id")


@pytest.mark.parametrize("without", [(), COLUMNS])
def test_a_file_joined_to_itself_is_remarked(without):
    assert not repeat_warnings(load(BOOK, *without))
    (warning,) = repeat_warnings(load(pd.concat([BOOK] * 4), *without))
    assert "4 times" in warning
    assert "50% too narrow" in warning


def test_some_repeated_rows_are_remarked_unless_ids_tell_them_apart():
    loans = pd.concat([BOOK, BOOK[:300]], ignore_index=True)
    assert "20% of them" in repeat_warnings(load(loans))[0]
    assert not repeat_warnings(load(loans.assign(id=loans.index), id="id"))


def test_loans_that_are_alike_by_chance_are_not():
    loans = BOOK.assign(score=BOOK.score // 50, amount=BOOK.amount.round(-4) + 1000)
    assert not repeat_warnings(load(loans, "repaid", "months", "contract_rate"))


def test_an_engine_is_told_of_repeats_and_heavy_weights():
    with pytest.warns(UserWarning, match="3 times"):
        ScoreTable.from_frame(pd.concat([BOOK] * 3), score="score", outcome="bad")
    heavy = BOOK.assign(w=np.where(BOOK.index == 6, 150.0, 1))
    with pytest.warns(UserWarning, match="as much as 77 equal ones"):
        ScoreTable.from_frame(heavy, score="score", outcome="bad", weight="w")


def test_heavy_weights_are_remarked():
    heavy = BOOK.assign(w=np.where(BOOK.index == 6, 1199, 1))
    assert any("row 7 holds 50%" in text for text in load(heavy, weight="w").warnings)
    counted = load(heavy, weight="w", weight_kind="frequency")
    assert any("'1199' in row 7," in text for text in counted.warnings)
    assert not load(BOOK.assign(w=20 - 19 * BOOK.bad), weight="w").warnings


def parts(size=6000):
    loans = book(size=size)
    keys = {
        "band": loans.score.clip(560, 720) // 40 * 40,
        "year": 2020 + loans.index % 2,
        "channel": np.array(["web", "branch", "broker"])[loans.index % 3],
    }
    counts = pd.DataFrame(keys | {"goods": 1 - loans.bad, "bads": loans.bad})
    return counts.groupby(list(keys), as_index=False).sum()


def with_totals(table, *levels, label="Total"):
    totals = (table.groupby(keys, as_index=False)[["goods", "bads"]].sum() for keys in levels)
    return pd.concat([table, *totals], ignore_index=True).fillna({"channel": label})


PARTS = parts()
BY_YEAR = with_totals(PARTS, ["band", "year"])
LAYOUTS = {
    "at the end": (with_totals(PARTS, ["band"]), {}),
    "below each part": (BY_YEAR.sort_values(["band", "year"], kind="stable"), {}),
    "above each part": (BY_YEAR[::-1].sort_values(["band", "year"], kind="stable"), {}),
    "nested": (with_totals(PARTS, ["band", "year"], ["band"]).sort_values(["band", "year"]), {}),
    "labelled": (BY_YEAR, {"segment": "channel"}),
    "in another language": (with_totals(PARTS, ["band"], label="Razem"), {"segment": "channel"}),
    "across bands": (
        with_totals(PARTS, ["channel"])
        .fillna({"band": 0})
        .astype({"band": str})
        .replace({"band": {"0.0": "Subtotal"}}),
        {},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_subtotals_are_left_out(name):
    table, settings = LAYOUTS[name]
    portfolio = load_portfolio(table.reset_index(drop=True), **COUNTED, **settings)
    assert list(portfolio.table.bads) == PARTS.groupby("band").bads.sum().tolist()
    assert portfolio.table.loans == 6000
    assert (portfolio.rows_read, portfolio.rows_used) == (len(table), len(PARTS))
    assert any("subtotal row" in text for text in portfolio.warnings)


def test_subtotals_among_frequencies_are_left_out():
    table = LAYOUTS["at the end"][0].melt("band", ["goods", "bads"], "outcome", "n")
    settings = {"outcome": "outcome", "bad": "bads", "weight": "n", "weight_kind": "frequency"}
    assert load_portfolio(table, score="band", **settings).table.loans == 6000


@pytest.mark.parametrize("size", [100, 300, 1000, 6000])
def test_counts_that_add_up_by_chance_stay(size):
    assert load_portfolio(parts(size), **COUNTED, higher_is="safer").table.loans == size


def test_an_identifier_that_was_not_named_shows_repeats():
    loans = book()[["id", "score", "bad"]]
    named = {"score": "score", "outcome": "bad"}
    warnings = load_portfolio(pd.concat([loans, loans[:400]]), **named).warnings
    assert any("25% of them have the 'id' and the score" in line for line in warnings)
    branches = load_portfolio(loans.assign(id=loans.index % 7), **named)
    assert not any("repeat" in line for line in branches.warnings)


def test_money_as_a_frequency():
    named = {"score": "score", "outcome": "bad", "weight": "amount", "weight_kind": "frequency"}
    assert any("seems to be money" in line for line in load_portfolio(book(), **named).warnings)


def test_a_grand_total_with_no_label_and_running_totals():
    goods, bads = np.array([10, 40, 90, 120, 60, 20]), np.array([12, 20, 15, 8, 2, 0])
    named = {"score": "score", "good_count": "goods", "bad_count": "bads"}
    table = pd.DataFrame({"score": range(1, 8), "goods": [*goods, 340], "bads": [*bads, 57]})
    assert load_portfolio(table, **named).table.loans == 397
    running = table[:6].assign(goods=goods.cumsum(), bads=bads.cumsum())
    assert any("cumulative" in line for line in load_portfolio(running, **named).warnings)
