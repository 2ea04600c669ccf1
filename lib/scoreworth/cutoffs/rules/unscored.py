"""Applicants with no score, judged on their own outcomes."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.estimate import Estimate
from scoreworth.cutoffs.advice import known_loans
from scoreworth.cutoffs.limits import Limits, loan_totals
from scoreworth.errors import InputError
from scoreworth.ledger.bases import is_uniform, loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.ledger.rewind import part_of
from scoreworth.portfolio.model import Portfolio, once


@dataclass(frozen=True)
class Unscored:
    """The decision for the `share` of rows with no leading score, and the evidence for it.

    They are accepted if they clearly pay, and declined if they lose, miss a cap on their own or
    cannot be valued. Otherwise they are referred. `profit` is a share of their own money, `lent`.
    """

    decision: str
    share: float
    loans: int = 0
    bad_rate: float | None = None
    profit: Estimate | None = None
    limits_missed: tuple[str, ...] = ()
    lent: float | None = None


@once
def unscored(portfolio: Portfolio) -> Unscored:
    if not np.isnan(portfolio.scores[0].values).any():
        return Unscored("decline", 0.0)
    mass = (portfolio.loans["count"] * portfolio.loans["weight"]).to_numpy()
    share = float(mass @ np.isnan(portfolio.scores[0].values) / mass.sum())
    if (ledger := unscored_ledger(known_loans(portfolio))) is None:
        return Unscored("decline", share)
    totals = loan_totals(ledger, np.ones(len(ledger.amount))).each(np.sum)
    missed, profit = Limits.of(portfolio).broken(totals), ledger.gain(1.0)
    decision = "accept" if profit.sign > 0 else "refer"
    decision = "decline" if missed or profit.value <= 0 else decision
    bad_rate = totals.rates()["max_bad_rate"]
    return Unscored(decision, share, ledger.loans, bad_rate, profit, missed, ledger.lent)


@once
def unscored_ledger(portfolio: Portfolio) -> Ledger | None:
    """The loans with no leading score, if there are enough that can be valued as the rest are."""
    lacking = np.isnan(portfolio.scores[0].values)
    if not lacking.any():
        return None
    alike = replace(portfolio.scores[0], values=np.zeros(len(lacking)))
    try:
        ledger = loan_values(part_of(portfolio, portfolio.loans, lacking, scores=(alike,)))
    except InputError:
        return None
    comparable = is_uniform(portfolio) or ledger._whole_life == loan_values(portfolio)._whole_life
    return ledger if comparable and ledger.loans >= portfolio.smallest_group else None
