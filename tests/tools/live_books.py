"""Simulated loan books, as their lender sees them on a date and as they finally end.

Nothing here uses the library. No hazard has the form that the ledger fits: borrowers differ in
ways that no column shows, risky ones default sooner, and recoveries take a year to come in.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

FUNDING, LGD = 0.04, 0.7
FIRST = np.datetime64("2018-01")


@dataclass(frozen=True)
class Case:
    """`months` of lending that grows by `growth` a year. A default is known `lag` months late.

    `risk` is the log odds that a typical borrower is bound to default, unless the loan ends first,
    and `peak` the share of the term at which half of such borrowers have.
    """

    months: int = 48
    growth: float = 0.05
    terms: tuple = (36, 60)
    rate: float = 0.1
    risk: float = -1.5
    peak: float = 0.35
    spread: float = 0.75
    prepay: float = 0.012
    lag: int = 3
    recession: bool = False
    loosened: bool = False


CASES = {
    "Steady growth": Case(),
    "Fast growth": Case(growth=1.0),
    "A past recession": Case(recession=True),
    "A loosened cut-off": Case(loosened=True),
    "Late defaults": Case(peak=0.6, spread=0.4, risk=-0.7, months=60),
    "Loans of 14 days": Case(months=18, terms=(14 / 365 * 12,), rate=4.0, risk=-2.0, lag=2),
    "Loans of 30 years": Case(
        months=180, terms=(360,), rate=0.05, risk=-1.5, peak=0.2, spread=0.9, prepay=0.004
    ),
}
SETTINGS = {
    **{name: name for name in ("score", "amount", "term", "issued", "months", "repaid")},
    **{"higher_is": "safer", "outcome": "status", "bad": "Default", "good": "Repaid"},
    **{"contract_rate": "rate", "rate_unit": "fraction", "annual_funding_rate": FUNDING},
}
# How each file differs from the one with a status, durations and cash.
FILES = {
    "with cash": {},
    "without cash": {"repaid": None, "lgd": LGD},
    "0/1 flag": {"repaid": None, "lgd": LGD, "outcome": "flag", "bad": 1, "good": 0},
    "no durations": {"repaid": None, "lgd": LGD, "months": None},
    "finished": {},
}


def lives(case, size, seed):
    """Each loan's whole life. ``last`` is the instalment at which it ends, and ``profit`` a sum."""
    rng = np.random.default_rng(seed)
    volume = (1 + case.growth) ** (np.arange(case.months) / 12)
    start = rng.choice(case.months, size, p=volume / volume.sum())
    merit = rng.standard_normal(size)
    if case.loosened:
        # Until the last year, the riskiest quarter were turned away.
        while (refused := (merit < -0.67) & (start < case.months - 12)).any():
            merit[refused] = rng.standard_normal(refused.sum())
    term = rng.choice(case.terms, size)
    payments = np.maximum(np.round(term), 1)
    rate = np.round(case.rate * (1 - 0.08 * merit.clip(-3, 3) + 0.03 * rng.normal(size=size)), 4)
    doomed = rng.random(size) < expit(case.risk - 0.9 * merit + 0.5 * rng.standard_normal(size))
    share = case.peak * np.exp(0.08 * merit + case.spread * rng.standard_normal(size))
    falls = np.where(doomed, np.ceil(share * payments), np.inf)
    falls = np.where(payments == 1, np.where(doomed, 1, np.inf), falls)
    if case.recession:
        # For a year, from month 14, it strikes some who would otherwise have paid.
        struck = rng.random(size) < 0.8 * expit(case.risk - 0.6 * merit) * 12 / 36
        when = rng.integers(14, 26, size) - start
        falls = np.where(struck & (when > 0), np.minimum(falls, when), falls)
    settles = np.ceil(rng.weibull(1.4, size) / (case.prepay * np.exp(0.15 * merit)))
    last = np.minimum(np.minimum(falls, settles), payments)
    loans = pd.DataFrame({"score": np.round(600 + 40 * merit), "term": term, "rate": rate})
    loans = loans.assign(amount=np.round(rng.lognormal(9, 0.5, size), -1), start=start, last=last)
    loans = loans.assign(bad=falls <= last, recovery=rng.beta(3, 7, size))
    loans["day"] = rng.integers(0, 28, size) * (payments == 1)
    interest = rate * term / payments / 12
    loans["payment"] = interest / (1 - (1 + interest) ** -payments)
    paid = last - loans["bad"]
    loans["owed"] = loans["payment"] * (1 - (1 + interest) ** (paid - payments)) / interest
    cash = paid * loans["payment"] + loans["owed"] * np.where(loans["bad"], loans["recovery"], 1)
    # The balances of the periods on book, summed, are their interest over the rate.
    left = loans["payment"] * (1 - (1 + interest) ** (last - payments)) / interest
    years = (last * loans["payment"] + left - 1) / rate
    return loans.assign(profit=loans["amount"] * (cash - 1 - FUNDING * years))


def as_seen(case, loans, later=0):
    """The file at the end of the last month of lending, or so many months `later`."""
    short = case.terms[0] < 1
    step, day = (case.terms[0], 27) if short else (1, 0)
    issued = (FIRST + loans["start"].to_numpy()).astype("datetime64[D]") + loans["day"].to_numpy()
    today = (FIRST + case.months - 1 + later).astype("datetime64[D]") + day
    age = case.months - 1 + later - loans["start"]
    age = (today - issued).astype(int) * 12 / 365.25 if short else age
    since = age - loans["last"] * step - case.lag * loans["bad"]
    ended = since >= 0
    paid = np.minimum(np.floor(age / step), loans["last"] - loans["bad"])
    # Half of a recovery comes at once, and the rest over a year.
    recovered = loans["recovery"] * (0.5 + 0.5 * np.clip(since / 12, 0, 1))
    cash = paid * loans["payment"] + ended * loans["owed"] * np.where(loans["bad"], recovered, 1)
    status = np.select([~ended, loans["bad"]], ["Current", "Default"], "Repaid")
    return loans[["score", "amount", "term", "rate"]].assign(
        issued=issued,
        months=np.where(ended, loans["last"] * step, np.minimum(age, loans["term"])),
        status=status,
        flag=(status == "Default").astype(int),
        repaid=(loans["amount"] * cash).round(2),
    )


def earnings(loans):
    """What each cut-off earns on these loans, as a share of all the money, by lowest score."""
    return (loans.groupby("score")["profit"].sum()[::-1].cumsum() / loans["amount"].sum())[::-1]
