"""From a portfolio to a measured decay, against the simulator's hidden truth."""

import numpy as np
import pytest

from scoreworth import InputError, ScoreTable, best_cutoff, load_portfolio
from scoreworth.ageing.measured_decay import measure
from scoreworth.ageing.outlook import outlook_of
from scoreworth.ageing.periods import periods
from scoreworth.ageing.plans import with_rejects
from scoreworth.core.cutoff import no_score_profit
from scoreworth.examples.simulation import AS_OF, simulate

FILED = {"score": "application_score", "outcome": "status", "bad": "Default", "good": "Repaid"}
FILED |= {"issued": "issued", "months": "months", "outcome_months": 12, "as_of": AS_OF}
FILED |= {"accepted": "accepted", "took_up": "took_up", "gain": 0.1, "loss": 0.64}


def test_the_worth_is_what_every_applicants_hidden_outcome_shows():
    book = simulate(200_000, seed=0)
    portfolio = load_portfolio(book.loans, **FILED)
    vintages, terms = periods(portfolio).vintages, portfolio.economics
    found = measure(vintages, with_rejects(portfolio, vintages.whole), terms)
    seen = book.loans.issued < "2024-07"
    bad = ((book.truth.event == "default") & (book.truth.months <= 12))[seen]
    truth = []
    for _, rows in book.loans[seen].groupby(book.loans.issued.str[:4]):
        table = ScoreTable.from_arrays(rows.application_score, bad[rows.index])
        table = table.with_bad_rate(bad.mean())
        truth.append(best_cutoff(table, terms).profit_per_applicant - no_score_profit(table, terms))
    assert found.points.worth.tolist() == pytest.approx(truth, abs=0.003)
    slope, start = np.polyfit(vintages.ages, truth, 1)
    assert found.fits["linear"].decay.rate == pytest.approx(-slope / start, abs=0.02)


def test_what_is_not_set_is_assumed_and_named():
    portfolio = load_portfolio("cards", growth_rate=0)
    outlook, assumed = outlook_of(portfolio)
    assert (outlook.growth_rate, outlook.cost_of_capital) == (0, 0.06)
    assert assumed == ["cost_of_capital", "update_cost_ratio"]
    assert with_rejects(portfolio, portfolio.table) is None


def test_growth_above_an_assumed_cost_of_capital_says_that_it_was_assumed():
    with pytest.raises(InputError, match=r"infinite.*Assumed so far: cost_of_capital 6%"):
        outlook_of(load_portfolio("cards", growth_rate="8%"))
