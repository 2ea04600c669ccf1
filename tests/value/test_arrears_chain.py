"""Reading monthly arrears as a chain."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from lender import LOANS, load

from scoreworth import load_portfolio
from scoreworth.value.arrears_chain import arrears

BEHIND = np.random.default_rng(0).choice([-1, 0, 0, 1, 2, 4], (3, len(LOANS)))


def read(behind=BEHIND, **settings):
    columns = {f"m{month}": values for month, values in enumerate(behind)}
    return arrears(load(LOANS.assign(**columns), states=list(columns), **settings))


def test_the_cards_moves_are_those_counted_one_by_one():
    portfolio, moves = load_portfolio("cards"), Counter()
    for history in portfolio.states.to_numpy().tolist():
        states = [(months > 0) + (months > 2) for months in history]
        states = states[: states.index(2) + 1] if 2 in states else states
        moves.update(pairwise(states))
    found = arrears(portfolio)
    assert found.chain.moves.tolist() == [[moves[i, j] for j in range(3)] for i in range(3)]
    assert "merged" in found.notes[1]
    assert found.terms == pytest.approx({"rate": 0.18, "funding": 0.04, "lgd": 0.45})


def test_days_past_due_give_the_same_chain_and_say_so():
    months, days = read(), read(30 * BEHIND.clip(0) + 5 * (BEHIND > 0))
    assert len(months.chain.labels) == 4 and (days.chain.moves == months.chain.moves).all()
    assert "in days" in days.notes[0]


@pytest.mark.parametrize(
    "labels",
    [
        ["Current", "30", "60", "90", "120+"],
        ["up-to-date", "30-59 DPD", "60–89 DPD", "Charged Off", "Charged Off"],
        ["1-30", "Late (31-60 days)", "Late (61-90 days)", "Default", "Default"],
        ["0", "1 month behind", "2 months behind", "3+", "write-off"],
    ],
)
def test_labels_give_the_chain_of_the_months_that_they_name(labels):
    assert (read(np.array(labels)[BEHIND.clip(0)]).chain.moves == read().chain.moves).all()


def test_a_closed_account_makes_no_move():
    found = read(np.where(BEHIND < 0, "Closed", BEHIND.astype(str)))
    assert (found.chain.moves == read(np.where(BEHIND < 0, np.nan, BEHIND)).chain.moves).all()
    assert "'Closed' counts as an empty month" in found.notes[0]


def test_the_unit_is_told_by_how_fast_arrears_grow():
    # Most late accounts are a few days late in the first file, and years behind in the second.
    kind = LOANS.index.to_numpy() % 10
    days = [np.select([kind < 6, kind < 8], [3, start]) for start in (35, 65, 95)]
    months = [np.select([kind < 6, kind < 8], [20 + start, start]) for start in (1, 2, 3)]
    assert "in days" in read(days).notes[0] and "in months" in read(months).notes[0]


def test_weights_and_own_rates_reach_the_chain():
    found = read(weight="amount", contract_rate="rate")
    from_clear = BEHIND[0] <= 0
    again = (BEHIND[0] < 3) & (BEHIND[1] <= 0)
    total = LOANS.amount[from_clear].sum() + LOANS.amount[again].sum()
    assert found.chain.moves[0].sum() / found.weight.sum() == pytest.approx(
        total / LOANS.amount.sum()
    )
    assert found.terms["rate"] == pytest.approx(np.average(LOANS.rate, weights=LOANS.amount))


@pytest.mark.parametrize(
    ("behind", "words"),
    [
        (np.where(BEHIND > 0, "late", "fine"), "'m0' holds 'fine', 'late', which cannot be read"),
        (BEHIND / 3, "whole numbers"),
        (BEHIND.clip(0, 1), "from 0 to 3"),
        (BEHIND[:1], "two or more months"),
    ],
)
def test_states_that_cannot_serve_give_a_reason(behind, words):
    assert words in read(behind)


def test_a_state_that_few_accounts_reach_is_not_published():
    behind = np.zeros_like(BEHIND)
    behind[1, :9], behind[2, :5] = 1, 3
    assert "Too few accounts" in read(behind)
    assert read(behind, smallest_group=9).check["observed"].notna().tolist() == [True, False]
