"""From a portfolio to its score tables by period, and to the paradox zone."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth.ageing.earnings import earnings
from scoreworth.ageing.monitoring import diagnose, ranking_by_period
from scoreworth.ageing.paradox_evidence import cash_bands, intake
from scoreworth.ageing.periods import periods
from scoreworth.examples.simulation import AS_OF, simulate
from scoreworth.ledger.bases import on_basis

BANDED = {"score": "s", "higher_is": "safer", "good_count": "g", "bad_count": "b", "issued": "p"}
FILED = {"score": "application_score", "higher_is": "safer", "outcome": "status", "bad": "Default"}
FILED |= {"good": "Repaid", "issued": "issued", "accepted": "accepted", "took_up": "took_up"}
WINDOWED = FILED | {"months": "months", "outcome_months": 12, "as_of": AS_OF}


@pytest.fixture(scope="module")
def book():
    return simulate(20_000, seed=1)


def banded(labels, bads=10, **settings):
    rows = pd.DataFrame({"p": np.repeat(labels, 2), "s": [1, 2] * len(labels), "g": 90})
    rows["b"] = np.repeat(np.broadcast_to(bads, len(labels)), 2)
    return periods(load_portfolio(rows, **BANDED | settings))


@pytest.mark.parametrize("stated", [True, False])
def test_every_year_is_judged_on_twelve_months(book, stated):
    settings = WINDOWED if stated else FILED | {"months": "months"}
    found = periods(load_portfolio(book.loans, **settings))
    rows = (book.loans.took_up == 1).fillna(False) & (book.loans.issued < "2024-07")
    early = (book.truth.event == "default") & (book.truth.months <= 12)
    counts = early[rows].groupby(book.loans.issued[rows].str[:4]).agg(["size", "sum"])
    assert list(found.vintages.labels) == list(counts.index) and found.window == 12
    assert [[t.loans, t.bads.sum()] for t in found.vintages.tables] == counts.to_numpy().tolist()
    assert bool(found.warnings) != stated
    assert found.vintages.ages == pytest.approx([0.46, 1.46, 2.46, 3.46, 4.21], abs=0.03)


def test_a_banded_table_gives_what_its_loans_give(book):
    frame = book.loans[(book.loans.took_up == 1).fillna(False) & (book.loans.issued < "2024")]
    frame = pd.DataFrame({"p": frame.issued.str[:4], "s": frame.application_score // 30}).assign(
        b=((frame.status == "Default") & (frame.months <= 12)).astype(int), g=lambda f: 1 - f.b
    )
    pair = (
        load_portfolio(frame, score="s", outcome="b", bad=1, issued="p"),
        load_portfolio(frame.groupby(["p", "s"], as_index=False).sum(), **BANDED),
    )
    pd.testing.assert_frame_equal(*(ranking_by_period(periods(p).vintages) for p in pair))


def test_only_the_score_that_was_made_to_decay_does():
    found = {
        score: diagnose(periods(load_portfolio("instalments", score=score)).vintages).decays
        for score in ("application_score", "bureau_score")
    }
    assert found == {"application_score": True, "bureau_score": False}


def test_few_simulated_books_without_decay_claim_any():
    books = (simulate(4000, seed=seed, decay=0).loans for seed in range(40))
    found = [periods(load_portfolio(loans, **WINDOWED)).vintages for loans in books]
    assert sum(diagnose(one).decays for one in found) <= 4


@pytest.mark.parametrize(
    ("labels", "ordered", "ages"),
    [
        (["P10", "P9", "P11"], ("P9", "P10", "P11"), [0, 1, 2]),
        (["H1 2021", "H2 2020", "H1 2020"], ("H1 2020", "H2 2020", "H1 2021"), [0, 0.5, 1]),
        (["2021Q1", "2020Q3", "2020Q4"], ("2020 Q3", "2020 Q4", "2021 Q1"), [0, 0.25, 0.5]),
        (["2022", "2019"], ("2019", "2022"), [0, 3]),
        (["2020-02", "2020-01"], ("2020-01", "2020-02"), [0, 1 / 12]),
    ],
)
def test_periods_are_put_in_order_of_time(labels, ordered, ages):
    vintages = banded(labels).vintages
    assert vintages.labels == ordered and vintages.ages == pytest.approx(ages)


def test_labels_last_as_long_as_period_says():
    assert banded(["P1", "P2"], period="quarter").vintages.ages == pytest.approx([0, 0.25])


def test_a_reason_is_given_when_there_are_no_periods():
    assert "order of time" in banded(["early", "middle", "late"])
    assert "fewer than two" in banded(["2020"])
    assert periods(load_portfolio("cards")) == ""


def test_thin_periods_are_joined_and_no_loan_is_lost():
    found = banded(["2018", "2019", "2020", "2021"], [0, 4, 9, 1])
    assert found.vintages.labels == ("2018 to 2019", "2020 to 2021")
    assert found.vintages.whole.loans == 8 * 90 + 28 and "joined" in found.notes[-1]


def test_outcomes_are_known_only_after_the_window_and_the_lag(book):
    vintages = periods(load_portfolio(book.loans, **WINDOWED, period="quarter", default_lag=3))
    assert [vintages.vintages.known(place) for place in range(4, 9)] == [0, 0, 1, 2, 3]
    year = vintages.vintages.tables[2:6]
    assert vintages.vintages.latest(6).loans == sum(table.loans for table in year)


def test_a_labelled_period_waits_for_its_youngest_loan(book):
    loans = book.loans.assign(issued="FY" + book.loans.issued.str[2:4])
    found = periods(load_portfolio(loans, **FILED, months="months"))
    assert found.vintages.labels == ("FY20", "FY21", "FY22", "FY23")


def test_open_loans_with_no_durations_draw_a_warning(book):
    portfolio = load_portfolio(book.loans, **FILED)
    assert "trend may be false" in periods(portfolio).warnings[0]
    assert earnings(portfolio).missing == ("amount", "term", "contract_rate")


def test_loans_with_no_period_or_no_date_of_default_are_counted(book):
    loans = book.loans.copy()
    old = loans.index[(loans.status == "Default") & (loans.issued < "2022")]
    loans.loc[old[:3], "issued"], loans.loc[old[3:5], "months"] = None, None
    found = periods(load_portfolio(loans, **FILED, months="months"))
    assert "Left out 3 loans with no period." in found.notes
    assert found.warnings[0].startswith("Left out 2 bad loans with no date of default")


def test_a_moved_bad_rate_is_doubted_unless_the_window_is_known(book):
    finished = book.loans[book.loans.status.isin(["Default", "Repaid"])]
    assert "only finished loans" in periods(load_portfolio(finished, **FILED)).doubt
    assert "young loans as good" in banded(["2020", "2021"], [40, 5]).doubt
    assert not banded(["2020", "2021"], [10, 12]).doubt
    assert not periods(load_portfolio(finished, **WINDOWED)).doubt


def test_the_intake_counts_the_rejects(book):
    truth = ((book.truth.event == "default") & (book.truth.months <= 12)).mean()
    portfolio = load_portfolio(book.loans, **WINDOWED)
    low, high = intake(portfolio).interval
    assert portfolio.table.bad_rate < low < truth < high


def test_booked_loans_alone_give_no_intake():
    assert intake(load_portfolio("cards")) is None
    assert intake(load_portfolio("cards", population_bad_rate=0.3)).bad_rate == pytest.approx(0.3)
    assert intake(load_portfolio("cards", population="applicants")).basis == "observed"


def test_the_cash_bands_add_up_to_the_portfolio():
    portfolio = load_portfolio("instalments")
    cash = on_basis(portfolio, "realised_cash")
    bands = cash_bands(portfolio, cash)
    assert bands.cash @ bands.lent == pytest.approx(cash.payoff @ cash.amount)
    assert bands.bad_rate.idxmax() == 0
