"""Voloshyn's (2022) paradox and case study."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import Economics, InputError, ScoreTable, best_cutoff, load_portfolio, loan_values
from scoreworth._released.ageing import rotated_cutoff
from scoreworth.ageing import voloshyn
from scoreworth.ageing.paradox import (
    best_approval,
    cash_break_even,
    extrapolated_intake,
    latest_intake,
    observed_intake,
)
from scoreworth.ageing.paradox_evidence import cash_bands
from scoreworth.ageing.vintages import Vintages
from scoreworth.core.binormal import Binormal
from scoreworth.core.discrimination import gini
from scoreworth.rejects.inference import hidden

TERMS = Economics(gain=0.08, loss=0.64)


@pytest.mark.parametrize(
    ("power", "even", "cutoff"),
    [(1, 0.6, 0.6), (0.5, 0.6, 0.7), (0, 0.6, 1), (0.5, 0.3, 0.1), (0.2, 0.3, 0), (0, 0.3, 0)],
)
def test_figures_6_and_7(power, even, cutoff):
    assert rotated_cutoff(power=power, bad_rate=0.5, break_even=even) == pytest.approx(cutoff)


def test_an_impossible_gini_is_refused():
    with pytest.raises(InputError, match="gini"):
        best_approval(60, 0.1, TERMS)


def test_tables_2_and_3_follow_from_table_1():
    cash = voloshyn.table_1().cumsum()
    assert cash.idxmax().tolist() == [45, 50, 50] == list(voloshyn.CUTOFFS["reoptimise"])
    for name, cutoffs in voloshyn.CUTOFFS.items():
        earned = tuple(cash.loc[cutoff, n] for n, cutoff in enumerate(cutoffs, 1))
        assert earned == voloshyn.CASH[name]
    best, strict = cash.max()[[2, 3]].to_numpy(), np.array([cash.loc[20, 2], cash.loc[5, 3]])
    assert (1 - strict / best).round(2).tolist() == [0.09, 0.42]
    assert best / strict - 1 == pytest.approx([0.096, 0.72], abs=0.002)


def test_the_simulated_study_has_the_printed_ginis_and_order_of_strategies():
    tables = voloshyn.populations()
    assert [gini(table) for table in tables] == pytest.approx([0.77, 0.58, 0.45])
    assert [table.bad_rate for table in tables] == pytest.approx([(213 + 223 + 198) / 3000] * 3)
    last = voloshyn.replicate(60, seed=0).query("period == 3").groupby("strategy").mean()
    for cash in (last.cash, last.fresh_cash):
        assert cash["reoptimise"] > cash["hold_cutoff"] > 1.5 * cash["hold_bad_rate"]


@pytest.mark.parametrize("odds", [4, 12])
def test_approval_is_that_of_a_search_over_every_cutoff(odds):
    score = Binormal(separation=1.1, odds=odds)
    searched = best_cutoff(score.table(), TERMS).approval_rate
    found = best_approval(2 * score.auc - 1, score.bad_rate, TERMS)
    assert found == pytest.approx(searched, abs=1e-3)
    ends = [best_approval(one, score.bad_rate, TERMS) for one in (0, 1)]
    assert ends == [odds > 8, 1 - score.bad_rate]


@pytest.mark.parametrize(("loss", "dips"), [(0.64, True), (0.12, True), (0.05, False)])
def test_inside_the_zone_approval_first_falls_only_if_the_loss_exceeds_the_gain(loss, dips):
    terms = Economics(gain=0.08, loss=loss)
    assert (best_approval(0.9999, 0.09, terms) < best_approval(1, 0.09, terms)) == dips


def test_the_latest_year_can_leave_the_zone_that_the_whole_file_is_in():
    years = [ScoreTable.from_counts([1], [5000 - n], [n], higher_is="safer") for n in (200, 700)]
    book = Vintages.yearly(years)
    whole = observed_intake(book.whole)
    latest = latest_intake(whole, book)
    assert latest.bad_rate == pytest.approx(0.14)
    assert (whole.in_paradox_zone(TERMS), latest.in_paradox_zone(TERMS)) == (True, False)


def test_booked_loans_look_safe_but_their_rejects_give_the_true_zone():
    truth = Binormal(separation=1.5, odds=5)
    table = ScoreTable.from_arrays(*truth.sample(30_000, np.random.default_rng(0)))
    table = ScoreTable.from_counts(table.scores.round(1), table.goods, table.bads)
    applied = hidden(table, table.index(1.5))
    assert applied.booked.bad_rate < TERMS.break_even_bad_rate < truth.bad_rate
    found = extrapolated_intake(applied, seed=0)
    assert found.interval[0] < truth.bad_rate < found.interval[1]
    assert found.in_paradox_zone(TERMS) is False


@pytest.mark.parametrize(("bads", "zone"), [(60, True), (105, None), (160, False)])
def test_no_verdict_when_the_interval_spans_the_break_even(bads, zone):
    table = ScoreTable.from_counts([1], [1000 - bads], [bads], higher_is="safer")
    assert observed_intake(table).in_paradox_zone(TERMS) is zone


@pytest.mark.parametrize(("gain", "even"), [(0.1, 1 / 6), (0.5, None), (0.01, None)])
def test_uniform_payoffs_break_even_where_the_formula_says(gain, even):
    counts = [30, 35, 12, 44, 4, 48]
    bad, score = np.repeat([1, 0] * 3, counts), np.repeat([0, 0, 2, 2, 5, 5], counts)
    loans = pd.DataFrame({"score": score, "bad": bad, "weight": 2 - bad, "amount": 900})
    loans["repaid"] = 900 * (1 + np.where(bad, -0.5, gain))
    named = {name: name for name in ("score", "weight", "amount", "repaid")}
    portfolio = load_portfolio(loans, **named, outcome="bad", bad=1, funding_rate=0)
    bands = cash_bands(portfolio, loan_values(portfolio))
    assert bands.bad_rate.tolist() == pytest.approx([0.3, 0.12, 0.04])
    assert cash_break_even(bands) == pytest.approx(even)
