"""The share of its balance that each loan would lose on default."""

import numpy as np
import pandas as pd

from scoreworth.core.schedule import balance, instalment
from scoreworth.core.table import Floats
from scoreworth.errors import quoted
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.survival.hazards import DEFAULT, Durations
from scoreworth.wording import counted, percent


def loan_lgds(
    portfolio: Portfolio, frame: pd.DataFrame, lives: Durations, notes: list[str]
) -> Floats:
    """Each loan's own LGD, or else one measured on the defaults, or else the setting's.

    `frame` holds rows of `Portfolio.loans` with a term and a rate, and `lives` their histories.
    Whatever is not a loan's own is explained in `notes`.
    """

    def column(name: str) -> Floats:
        return frame[name].to_numpy(float) if name in frame else np.full(len(frame), np.nan)

    own, mass, defaulted = column("loan_lgd"), lives.count * lives.weight, lives.exit == DEFAULT
    known = ~np.isnan(own)
    if known[~defaulted].any():
        mean = float(np.average(own[known], weights=mass[known]))
        if number := lives.count[~known].sum():
            notes.append(f"The mean LGD, {percent(mean)}, stands in for {counted(number, 'loan')}.")
        return np.where(known, own, mean)

    # A loss that is on file only after a default was not known when the loan was made.
    rate, term, amount = column("contract_rate"), np.ceil(column("term")), column("amount")
    paid, money = np.minimum(lives.months, term) - 1, mass * np.nan_to_num(amount, nan=1)
    owed = balance(rate, term, paid)
    recovered = column("repaid") / amount - paid * instalment(rate, term)
    for lost, source in ((own * owed, "loan_lgd"), (owed - recovered, "repaid")):
        seen = money * (defaulted & ~np.isnan(lost))
        if seen.any():
            mean = max(seen @ np.nan_to_num(lost) / (seen @ owed), 0)
            notes.append(
                f"Every loan's LGD is {percent(mean)} of the scheduled balance at default, as "
                f"measured from {quoted(portfolio.settings[source])} on the loans that defaulted."
            )
            return np.full(len(frame), mean)
    mean = uniform_lgd(portfolio)
    notes.append(
        f"The LGD of {percent(mean)} is assumed to apply to the balance at default. Uniform "
        "terms apply it to the whole principal, and so are stricter."
    )
    return np.full(len(frame), mean)
