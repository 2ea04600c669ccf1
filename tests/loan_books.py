"""Simulated loan books whose cash is worked out month by month, for the checks of columns."""

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth import load_portfolio

COLUMNS = {
    "amount": "amount",
    "term": "term",
    "contract_rate": "rate",
    "months": "months",
    "repaid": "repaid",
}
ECONOMICS = {"loan_rate": "22%", "funding_rate": "6%", "lgd": "60%"}
TURNING = {"score": "score", "outcome": "bad", "bad": 1, "gain": 0.08, "loss": 0.64}
TURNING |= {"issued": "issued", "as_of": "2025-01-01", "outcome_months": 12}
TURNING |= {"test_from": "2021-01-01"}


def book(seed=0, size=1200, rate=0.14, term=36, oldest=None, prepaid=0.3):
    """Finished loans or, with `oldest`, a live book whose loans are up to so many months old."""
    rng = np.random.default_rng(seed)
    score = np.round(rng.normal(660, 50, size))
    bad = rng.random(size) < expit(-2.2 - (score - 660) / 40)
    yearly = np.round(rate * (1 - (score - 660) / 400), 5)
    early = rng.integers(1, term, size)
    months = np.where(bad | (rng.random(size) < prepaid), early, term)
    age = rng.integers(0, oldest + 1, size) if oldest else term + rng.integers(1, 24, size)
    live = age < months
    bad, months = bad & ~live, np.minimum(months, age)
    payment = yearly / 12 / (1 - (1 + yearly / 12) ** -term)
    owed, cash = np.ones(size), np.zeros(size)
    for month in range(1, term + 1):
        pays = month <= months - bad
        owed, cash = np.where(pays, owed * (1 + yearly / 12) - payment, owed), cash + pays * payment
    principal = 1 - owed * np.select([live, bad], [1, 0.6], 0)
    cash += owed * np.select([live, bad], [0, 0.4], 1)
    amount = np.round(rng.lognormal(9, 0.4, size), -1)
    return pd.DataFrame(
        {
            "id": [f"{n:05}" for n in range(size)],
            "score": score,
            "bad": bad.astype(int),
            "status": np.select([live, bad], ["Current", "Default"], "Repaid"),
            "amount": amount,
            "term": float(term),
            "rate": yearly,
            "months": months.astype(float),
            "repaid": np.round(amount * cash, 2),
            "principal": np.round(amount * principal, 2),
            "lgd": 0.6,
            "issued": (np.datetime64("2024-12") - age).astype("datetime64[s]"),
        }
    )


def payday(size=600):
    """Loans of fourteen days at 400% a year, repaid in one sum."""
    loans = book(size=size).assign(term=14, rate=4.0).drop(columns="months")
    issued = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(size) % 300, "D")
    repaid = loans.amount * np.where(loans.bad, 0.4, 1 + 4 * 14 / 365)
    return loans.assign(issued=issued, ended=issued + pd.Timedelta(days=14), repaid=repaid)


def turning():
    """Loans for the settings `TURNING`. Score 2 pays before test_from, and loses more after it."""
    counts = {
        "2018-01-01": {1: (40, 60), 2: (190, 10), 3: (295, 5)},
        "2022-01-01": {1: (40, 60), 2: (100, 100), 3: (295, 5)},
    }
    rows = [
        (issued, score, bad)
        for issued, scores in counts.items()
        for score, outcomes in scores.items()
        for bad in (0, 1)
        for _ in range(outcomes[bad])
    ]
    return pd.DataFrame(rows, columns=["issued", "score", "bad"])


def load(loans, *without, **settings):
    """Load with every column but those named in `without`."""
    named = {"score": "score", "higher_is": "safer", "outcome": "bad", "bad": 1}
    columns = {setting: name for setting, name in COLUMNS.items() if setting not in without}
    return load_portfolio(loans, **(named | columns | ECONOMICS | settings))
