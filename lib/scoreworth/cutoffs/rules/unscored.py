"""Applicants with no score, judged on their own outcomes."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.estimate import Estimate
from scoreworth.cutoffs.advice import known_loans
from scoreworth.cutoffs.limits import Limits, loan_totals
from scoreworth.errors import InputError
from scoreworth.ledger.bases import is_uniform, loan_values
from scoreworth.ledger.rewind import part_of
from scoreworth.portfolio.model import Portfolio, once


@dataclass(frozen=True)
class Unscored:
    """The decision for the `share` of rows with no leading score, and the evidence for it.

    They are accepted if they clearly pay, and declined if they lose, miss a cap on their own or
    cannot be valued. Otherwise they are referred. `profit` is a share of their own money.
    """

    decision: str
    share: float
    loans: int = 0
    bad_rate: float | None = None
    profit: Estimate | None = None
    limits_missed: tuple[str, ...] = ()


@once
def unscored(portfolio: Portfolio) -> Unscored:
    if not np.isnan(portfolio.scores[0].values).any():
        return Unscored("decline", 0.0)
    mass = (portfolio.loans["count"] * portfolio.loans["weight"]).to_numpy()
    share = float(mass @ np.isnan(portfolio.scores[0].values) / mass.sum())
    unknown, known = Unscored("decline", share), known_loans(portfolio)
    lacking = np.isnan(known.scores[0].values)
    if not lacking.any():
        return unknown
    alike = replace(known.scores[0], values=np.zeros(len(lacking)))
    try:
        ledger = loan_values(part_of(known, known.loans, lacking, scores=(alike,)))
    except InputError:
        return unknown
    comparable = is_uniform(known) or ledger._whole_life == loan_values(known)._whole_life
    if ledger.loans < portfolio.smallest_group or not comparable:
        return unknown
    totals = loan_totals(ledger, np.ones(len(ledger.amount))).each(np.sum)
    missed, profit = Limits.of(portfolio).broken(totals), ledger.gain(1.0)
    decision = "accept" if profit.sign > 0 else "refer"
    decision = "decline" if missed or profit.value <= 0 else decision
    return Unscored(decision, share, ledger.loans, totals.rates()["max_bad_rate"], profit, missed)
