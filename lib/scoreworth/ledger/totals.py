"""What a policy earns in each vintage or segment."""

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Ints, Z
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import band_name

_MOST_VINTAGES = 12


def totals(portfolio: Portfolio, group: Ints, size: int, accepted: Flags) -> pd.DataFrame:
    """Sums over the `accepted` loans of the ledger in each of `size` groups.

    The columns are ``loans``, ``lent``, ``profit`` in money, its parts ``earned`` and
    ``projected``, and ``error``, half the width of its 95% interval.
    """
    ledger = loan_values(portfolio)
    money, projected = ledger.money, ledger.money * ledger.parts["projected"].to_numpy()
    columns = {"loans": ledger.count, "lent": money, "profit": money * ledger.payoff}
    columns |= {"projected": projected, "error": ledger._squares, "hidden": ledger._hidden}
    sums = pd.DataFrame({k: np.bincount(group, v * accepted, size) for k, v in columns.items()})
    if ledger._error is not None:
        sums["error"] += (ledger._error.by(group, size, accepted) ** 2).sum(axis=0)
    hidden = sums.pop("hidden")
    return sums.assign(
        loans=sums["loans"].round().astype(int),
        earned=sums["profit"] - sums["projected"],
        error=Z * np.sqrt(sums["error"]) + hidden,
    )


def by_vintage(portfolio: Portfolio, index: int | Ints) -> pd.DataFrame:
    """`totals` under a cut-off for each ``vintage``; empty with no dates or no loan accepted.

    A vintage is a year, or a quarter or month on a short book. Small ones join the next.
    """
    ledger = loan_values(portfolio)
    if "issued" not in portfolio.loans:
        return pd.DataFrame()
    issued = pd.DatetimeIndex(portfolio.loans["issued"].to_numpy()[ledger.rows])
    accepted = ledger.accepts(index) & ~issued.isna()
    if ledger.count @ accepted < portfolio.smallest_group:
        return pd.DataFrame()
    span = (issued.max() - issued.min()).days / 365.25
    periods = issued.to_period("Y" if span > 2 else "Q" if span > 0.75 else "M")
    place, names = pd.factorize(periods, sort=True)
    loans = np.bincount(place.clip(0), ledger.count * accepted, len(names))
    step, starts = -(-len(names) // _MOST_VINTAGES), [0]
    for start in range(step, len(names), step):
        if min(loans[starts[-1] : start].sum(), loans[start:].sum()) >= portfolio.smallest_group:
            starts.append(start)
    ends = [*starts[1:], len(names)]
    labels = [
        band_name([str(names[a]), str(names[b - 1])]) for a, b in zip(starts, ends, strict=True)
    ]
    group = np.searchsorted(starts, place.clip(0), side="right") - 1
    sums = totals(portfolio, group, len(starts), accepted)
    return pd.concat([pd.DataFrame({"vintage": labels}), sums], axis=1)
