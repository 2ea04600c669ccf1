"""Where a forecast goes beyond what any loan has yet shown."""

import numpy as np
import pandas as pd

from scoreworth.ledger.contracts import money_of
from scoreworth.ledger.model import Doubt, Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import cutoff_text, number, percent, series

# A loan is seasoned once it is this share of its term old, or this many months.
_SEASONED, _SEASONED_MONTHS = 1 / 3, 48
# The fewest seasoned loans in the book, and in one part of it.
_FEWEST_SEASONED, _FEW = 20, 5
# A part with less of the money than this is like its neighbours.
_MATERIAL = 0.01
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
    money, kinds = money_of(book), []
    at_risk = money * ledger.open / money.sum()
    # Terms within a few months of each other are alike.
    terms, length = np.unique(
        np.round(term / 6) * 6 if term.max() > 12 else term, return_inverse=True
    )
    new = (np.bincount(length, seasoned) < _FEW) & (np.bincount(length, at_risk) > _MATERIAL)
    beyond = new[length]
    if new.any():
        kinds.append(f"a term of {series([number(t, 'g') for t in terms[new]], 'or')} months")
    table, place = ledger._leading
    older = np.cumsum(np.bincount(place, seasoned, len(table)))
    first, last = np.searchsorted(older, [_FEW, older[-1] - _FEW + 1])
    for outside, word, edge in ((place < first, "riskier", first), (place > last, "safer", last)):
        if at_risk @ outside > _MATERIAL:
            beyond |= outside
            kinds.append(f"{portfolio.score} {word} than {cutoff_text(table, int(edge))}")
    if not kinds:
        return []
    notes.append(
        f"Hardly any loan with {series(kinds, 'or')} is a third of the way through its term. Such "
        f"loans make up {percent(money @ beyond / money.sum())} of the money, and are forecast "
        "from how the others have aged."
    )
    at_stake = beyond * ledger.parts["projected_loss"].to_numpy()
    others = tuple(ledger.payoff - (factor - 1) * at_stake for factor in (_OUT_BY, 1 / _OUT_BY))
    return [Doubt(f"loans with {series(kinds, 'or')} are not yet seasoned", (), others)]
