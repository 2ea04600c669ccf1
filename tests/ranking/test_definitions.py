"""The evidence for a definition of bad, against loops over the monthly rows."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import advise, load_portfolio
from scoreworth.ranking import definitions
from scoreworth.ranking.study import live_book
from scoreworth.survival.behaviour import behavioural_score

# Months behind: a chain in which every state can cure.
CHAIN = np.array([[0.93, 0.07, 0, 0], [0.5, 0.2, 0.3, 0], [0.2, 0.1, 0.2, 0.5], [0.05, 0, 0, 0.95]])
rng, SIZE = np.random.default_rng(0), 1500
STATES = np.zeros((SIZE, 31), int)
for month in range(1, 31):
    STATES[:, month] = (rng.random((SIZE, 1)) > CHAIN.cumsum(axis=1)[STATES[:, month - 1]]).sum(1)
LOANS = pd.DataFrame({"id": range(SIZE), "score": rng.normal(-STATES.max(axis=1), 2).round(1)})
MONTHS = pd.DataFrame(STATES[:, 1:], columns=range(1, 31)).stack().rename_axis(["id", "age"])
MONTHS = MONTHS.reset_index(name="behind")


def book(loans=LOANS, **more):
    named = {"history_month": "age", "history_arrears": "behind", "id": "id", "score": "score"}
    return load_portfolio(loans, history=MONTHS, **named, **more)


BOOK = book(outcome_months=12)


def test_roll_rates_are_the_shares_of_each_move():
    counted = pd.crosstab(STATES[:, 1:-1].ravel(), STATES[:, 2:].ravel(), normalize="index")
    found = definitions.roll_rates(BOOK, BOOK.history)
    np.testing.assert_allclose(found[list(definitions.STATES)], counted)


def test_cure_rates_follow_each_loan_for_a_year():
    found = definitions.cure_rates(BOOK, BOOK.history)
    for behind in (1, 2, 3):
        firsts = [(path, np.argmax(path >= behind)) for path in STATES]
        cured = [path[first + 12] == 0 for path, first in firsts if 0 < first <= 18]
        assert found.loc[30 * behind].tolist() == pytest.approx([len(cured), np.mean(cured)])


def test_the_bad_rate_by_age_is_cumulative_and_hides_small_steps():
    curve = definitions.seasoning(BOOK, BOOK.history, 60)
    ever = np.maximum.accumulate(STATES >= 2, axis=1).mean(axis=0)
    np.testing.assert_allclose(curve, ever[curve.index])
    assert len(curve) > 10 and np.diff(curve).min() * SIZE > 9.99


def test_each_definition_gives_the_advice_that_setting_it_would():
    rows = definitions.definitions(BOOK, BOOK.history)
    assert len(rows) == 4 and rows.cutoff.nunique() > 1
    for row in rows.itertuples():
        other = book(bad_arrears=row.days, outcome_months=row.window)
        assert row.bad_rate == pytest.approx(
            (STATES[:, : row.window + 1] >= row.days / 30).any(1).mean()
        )
        assert (row.cutoff, row.profit) == pytest.approx(
            (advise(other).policy.cutoff, advise(other).profit.value)
        )


def test_arrears_raise_the_behavioural_score():
    found = behavioural_score(book(LOANS.assign(score=LOANS.id % 7), higher_is="safer"))
    live = STATES[:, :7].max(axis=1) < 3
    assert found.late[6] == (STATES[live, 4:7] > 0).any(axis=1).sum()
    assert found.arrears.mean() > 0.2


def test_the_whole_life_bad_rate_counts_the_loans_that_cured():
    terms = {name: name for name in ("amount", "term", "contract_rate", "issued")}
    loans = LOANS.assign(amount=1, term=36, contract_rate=0.2, issued="2020-01-01")
    assert live_book(book(loans, **terms)) is None
    young = loans.assign(issued=np.where(LOANS.id % 2, "2020-01-01", "2021-09-01"))
    seen = MONTHS[MONTHS.age <= np.array([10, 30, 10, 20])[MONTHS.id % 4]]
    named = {"history_month": "age", "history_arrears": "behind", "id": "id", "score": "score"}
    live = live_book(load_portfolio(young, history=seen, **named, **terms))
    assert live.bad_rate > (seen.groupby("id").behind.max() == 3).mean()
