"""The share of its balance that each loan would lose on default."""

import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.errors import quoted
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.contracts import column
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.survival.hazards import DEFAULT, Durations
from scoreworth.wording import counted, percent


def loan_lgds(
    portfolio: Portfolio, frame: pd.DataFrame, lives: Durations, notes: list[str]
) -> Floats:
    """Each loan's own LGD, or else the one that the ledger measures, or else the setting's.

    `frame` holds rows of `Portfolio.loans` with a term and a rate, and `lives` their histories.
    Whatever is not a loan's own is explained in `notes`.
    """
    own, mass = column(frame, "loan_lgd", np.nan), lives.count * lives.weight
    known = ~np.isnan(own)
    mean = np.average(own[known], weights=mass[known]) if known.any() else uniform_lgd(portfolio)
    if known[lives.exit != DEFAULT].any():
        if number := lives.count[~known].sum():
            notes.append(f"The mean LGD, {percent(mean)}, stands in for {counted(number, 'loan')}.")
        return np.where(known, own, mean)

    # A loss that is on file only after a default was not known when the loan was made.
    ledger = loan_values(portfolio)
    from_cash = ledger.measured["lgd"] is not None or ledger.basis == "realised_cash"
    if ledger._whole_life and (from_cash or known.any()):
        source = quoted(portfolio.settings["repaid" if from_cash else "loan_lgd"])
        notes.append(
            f"Every loan's LGD is {percent(ledger.lgd)} of the scheduled balance at default, as "
            f"measured from {source} on the loans that defaulted."
        )
        return np.full(len(frame), max(ledger.lgd, 0))
    notes.append(f"The LGD of {percent(mean)} is assumed to apply to the balance at default.")
    return np.full(len(frame), mean)
