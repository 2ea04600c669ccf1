"""Where a forecast goes beyond what any loan has yet shown."""

import numpy as np
import pandas as pd

from scoreworth.core.table import band_starts, places
from scoreworth.ledger.contracts import money_of
from scoreworth.ledger.model import Doubt, Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import band_names, number, percent, series

# A loan is seasoned once it is this share of its term old, or this many months.
_SEASONED, _SEASONED_MONTHS = 1 / 3, 48
_FEWEST_SEASONED = 20
# Where nothing is seasoned, the losses to come are tried this many times higher and lower.
_OUT_BY = 1.5


def unseasoned(
    portfolio: Portfolio, ledger: Ledger, book: pd.DataFrame, notes: list[str]
) -> list[Doubt]:
    """Say in `notes` which terms and scores have no seasoned loans, and try other losses there."""
    age, term = book["age"].fillna(book["months"]).to_numpy(), book["term"].to_numpy()
    seasoned = book["count"].to_numpy() * (age >= np.minimum(_SEASONED * term, _SEASONED_MONTHS))
    if seasoned.sum() < _FEWEST_SEASONED:
        return [Doubt("the loans are too young to show how they will end")]
    table, money = portfolio.table, money_of(book)
    starts = band_starts(table, 20)
    place = places(table, portfolio.scores[0].values[ledger.rows])
    band = np.searchsorted(starts, place, side="right") - 1
    terms, length = np.unique(
        np.round(term / 6) * 6 if term.max() > 12 else term, return_inverse=True
    )
    beyond, named = np.zeros(len(book), bool), []
    for group, size in ((length, len(terms)), (band, len(starts))):
        # A rare term or score is like its neighbours. It is a new kind of lending that counts.
        new = np.bincount(group, seasoned, size) < _FEWEST_SEASONED / 4
        new &= np.bincount(group, money * ledger.open, size) > 0.01 * money.sum()
        beyond |= new[group]
        named.append(np.flatnonzero(new))
    if not beyond.any():
        return []
    kinds = []
    if len(named[0]):
        kinds.append(f"a term of {series([number(t, 'g') for t in terms[named[0]]], 'or')} months")
    if len(named[1]):
        runs = np.split(named[1], np.flatnonzero(np.diff(named[1]) > 1) + 1)
        stops = np.append(starts, len(table))
        ranges = band_names(table, [starts[r[0]] for r in runs], [stops[r[-1] + 1] for r in runs])
        kinds.append(f"{portfolio.score} of {series(ranges, 'or')}")
    notes.append(
        f"Hardly any loan with {series(kinds, 'or')} is a third of the way through its term. Such "
        f"loans make up {percent(money @ beyond / money.sum())} of the money, and are forecast "
        "from how the others have aged."
    )
    at_stake = beyond * ledger.parts["projected_loss"].to_numpy()
    others = tuple(ledger.payoff - (factor - 1) * at_stake for factor in (_OUT_BY, 1 / _OUT_BY))
    return [Doubt(f"loans with {series(kinds, 'or')} are not yet seasoned", (), others)]
