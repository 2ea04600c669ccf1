"""One simulated lender's loans, and an independent tabulation to compare each reading with."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import InputError, load_portfolio

NAMED = {"score": "score", "outcome": "status"}


def clean(size=300, seed=1):
    rng = np.random.default_rng(seed)
    bad = rng.random(size) < 0.25
    return pd.DataFrame(
        {
            "id": np.arange(1, size + 1),
            "score": np.round(650 - 60 * bad + rng.normal(0, 45, size), 1),
            "status": np.where(bad, "Charged Off", "Fully Paid"),
            "amount": np.round(rng.uniform(500, 25_000, size), 2),
            "rate": rng.integers(500, 2500, size) / 10_000,
            "issued": pd.Timestamp("2010-01-01") + pd.to_timedelta(rng.integers(0, 700, size), "D"),
            "branch": rng.choice(["Zürich", "Genève", "Besançon"], size),
        }
    )


LOANS = clean()
IS_BAD = (LOANS.status == "Charged Off").to_numpy()


def counts(scores=LOANS.score, bad=IS_BAD):
    """{score: (goods, bads)}, counted one loan at a time."""
    tally = {}
    for score, is_bad in zip(scores, bad, strict=True):
        goods, bads = tally.get(score, (0, 0))
        tally[score] = (goods + (not is_bad), bads + bool(is_bad))
    return tally


def read_counts(portfolio):
    table = portfolio.table
    return {table.cutoff(i): (table.goods[i], table.bads[i]) for i in range(len(table))}


def load(source, **settings):
    """Load, and check on the way that every row is accounted for."""
    portfolio = load_portfolio(source, **(NAMED | settings))
    assert portfolio.rows_read == portfolio.rows_used + sum(portfolio.excluded.values())
    return portfolio


def assert_clean(source, **settings):
    portfolio = load(source, **settings)
    assert read_counts(portfolio) == counts()
    assert portfolio.table.higher_is == "safer"
    return portfolio


def column(portfolio, name):
    return portfolio.loans[name].tolist()


def refused(source, match, **settings):
    with pytest.raises(InputError, match=match):
        load(source, **settings)


def cycled(values, size=None):
    return [values[i % len(values)] for i in range(size or len(LOANS))]
