"""The ledger in an average economy, against the same borrowers living through one."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError, load_portfolio, loan_values
from scoreworth.ledger.economy import average_economy

MONTHS = np.datetime64("2015-01") + np.arange(120)
SLUMP = 4.0 + 4 * (np.abs(np.arange(120) - 20) < 9)
ECONOMY = pd.DataFrame({"month": MONTHS.astype(str), "jobless": SLUMP})
COLUMNS = {name: name for name in ("score", "amount", "term", "contract_rate", "issued", "months")}


def book(series, today=60, size=20_000, **more):
    """Each point of the series adds 0.25 to the log hazard. The draws are the same for any."""
    rng = np.random.default_rng(0)
    score, start = rng.normal(size=size).round(2), rng.integers(0, 30, size)
    hazard = 0.004 * np.exp(
        -0.7 * score[:, None] + 0.25 * (series[start[:, None] + np.arange(1, 25)] - 4)
    )
    falls = rng.random(hazard.shape) < hazard
    end = np.where(falls.any(axis=1), falls.argmax(axis=1) + 1, 24)
    status = np.where(
        start + end > today, "Current", np.where(falls.any(axis=1), "Default", "Repaid")
    )
    loans = pd.DataFrame({"score": score, "status": status, "issued": MONTHS[start].astype(str)})
    loans = loans.assign(
        months=np.minimum(end, today - start), amount=1, term=24, contract_rate=0.2
    )
    return load_portfolio(loans, outcome="status", bad="Default", good="Repaid", **COLUMNS, **more)


@pytest.mark.parametrize("today", [60, 34])
def test_it_earns_what_the_same_loans_earn_with_the_series_held_at_its_mean(today):
    ledger = loan_values(book(SLUMP, today, economy=ECONOMY))
    found, truth = average_economy(ledger), loan_values(book(SLUMP * 0 + SLUMP.mean())).gain(1.0)
    assert found.effect.weight.low < 0.25 < found.effect.weight.high
    assert truth.value - ledger.gain(1.0).value > 0.02
    assert found.earned().value == pytest.approx(truth.value, abs=0.007)
    assert "'jobless' at its average of 4.57" in ledger.notes[-1]


def test_the_series_changes_no_loans_value():
    plain, informed = (book(SLUMP, 34, 2000, economy=one) for one in (None, ECONOMY[::3]))
    np.testing.assert_array_equal(loan_values(plain).payoff, loan_values(informed).payoff)
    assert informed.economy.iloc[12:15].tolist() == [8, 8, 8]


@pytest.mark.parametrize(
    ("economy", "words"),
    [
        (ECONOMY[:30], "no value for 2018-06"),
        (ECONOMY.assign(more=1), "two columns"),
        (ECONOMY.assign(jobless=5), "never changes"),
        (pd.concat([ECONOMY, ECONOMY[:1]]), "twice"),
    ],
)
def test_a_series_that_cannot_serve_is_refused(economy, words):
    with pytest.raises(InputError, match=words):
        book(SLUMP, size=300, economy=economy)
