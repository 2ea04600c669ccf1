"""The loans on which scorecards are judged, each at its value in the ledger."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Unavailable
from scoreworth.core.panel import FOLDS, OwnValues
from scoreworth.core.sampling import at_most
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.rivals.common_loans import ledger_panel
from scoreworth.wording import counted, percent

MOST_LOANS = 50_000
# An open loan's forecast knows nothing of the features, so they get credit only for what has
# happened. Most of a loan's risk has run off by the time that this share of its term has passed.
SEASONED = 0.5
_FEWEST_SEASONED, _FEWEST_BADS = 500, 20


@dataclass(frozen=True, eq=False)
class ValuedLoans:
    """Some `rows` of `Portfolio.loans`, and their values. ``own.default`` marks defaults on file.

    They stand for the `part` of the book's money. `note` says how they were chosen, as plain text.
    """

    rows: Flags
    own: OwnValues
    part: float
    note: str


def valued_loans(portfolio: Portfolio) -> ValuedLoans | Unavailable | None:
    """The ledger's loans or, on a live book, the older ones; None if terms are uniform.

    They are chosen by age alone. Taking the loans that have ended would favour early defaults.
    """
    if portfolio.features.empty:
        return Unavailable("", "features")
    if profit_curve(portfolio).basis == "uniform_terms":
        return None
    ledger = loan_values(portfolio)
    used, notes = np.ones(len(ledger.amount), bool), []
    if ledger.open.any():
        old = _seasoned(portfolio)[ledger.rows]
        bads = ledger.count @ (old & (ledger.parts["default"].to_numpy() == 1))
        if (loans := ledger.count[old].sum()) >= _FEWEST_SEASONED and bads >= _FEWEST_BADS:
            used = old
            notes.append(
                f"Cards are built and judged on the {counted(loans, 'loan')} issued "
                "at least half a term ago, and figures are of their money."
            )
        ahead, lost = (
            (ledger.money * used) @ ledger.parts[name] for name in ("projected_loss", "credit_loss")
        )
        if ahead > 0 and lost > 0:
            notes.append(
                f"Of the credit loss on which cards are judged, {percent(ahead / lost)} is "
                "forecast without the features, so gaps between cards are understated."
            )
    places = np.flatnonzero(ledger.rows)[used]
    if len(places) > MOST_LOANS:
        notes.append(
            f"For speed, cards use {MOST_LOANS:,} of {len(places):,} rows, drawn at random."
        )
        places = places[at_most(MOST_LOANS, len(places), portfolio.seed)]
    # With its own place as its score, a row can be found again in the panel.
    marks = np.full(len(ledger.rows), np.nan)
    marks[places] = places
    panel = ledger_panel(ledger, [marks], seed=portfolio.seed)
    if panel is None or panel.own is None:
        return Unavailable(f"Testing a card needs {FOLDS} goods and {FOLDS} bads with values.")
    if portfolio.options.outcome_months and ledger.basis.endswith("cash"):
        notes.append("Cards predict default at any time.")
    kept, first = np.unique(panel.scores[:, 0], return_index=True)
    return ValuedLoans(
        rows=np.isin(marks, kept),
        own=replace(panel.own, default=panel.bad.astype(float)).rows(first),
        part=float(ledger.money @ used / ledger.money.sum()),
        note=" ".join(notes),
    )


def _seasoned(portfolio: Portfolio) -> Flags:
    """Ages run to ``as_of``, or else to the latest month in which any loan was seen."""
    frame = portfolio.loans
    if not {"issued", "term"} <= set(frame):
        return np.zeros(len(frame), bool)
    end = pd.Timestamp(portfolio.options.as_of or frame["issued"].max())
    age = (end - frame["issued"]).dt.days * 12 / 365.25
    if not portfolio.options.as_of and "months" in frame:
        age += np.fmax((frame["months"] - age).max(), 0)
    return (age >= SEASONED * frame["term"]).to_numpy()
