"""Simulated books with no fault in them, of the many kinds that lenders have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

TODAY = pd.Timestamp("2024-12-31")


@dataclass(frozen=True)
class Lender:
    """Terms are in instalments of `step` months. `amounts` and `rates` may list fixed ones."""

    terms: tuple = (36, 60)
    step: float = 1
    unit: str | None = None
    rate: float = 0.14
    rates: tuple = ()
    amount: float = 8000
    amounts: tuple = ()
    business: float = 0  # the share of loans that are 100 times as large
    promotions: float = 0  # the share at 0%
    balloon: float = 0
    fees: float = 0
    risk: float = -2
    at_once: float = 0  # the share of defaults that pay nothing
    prepay: float = 0.01
    extended: float = 0  # the share that are restructured over up to twice the term
    recovery: float = 0.2
    funding: float = 0.04
    prime: float = 0  # the share at 0%, where only the best are offered it
    dearest: float = 0  # the rate of the riskiest tenth, where they have their own
    refunds: float = 0  # the share of goods whose purchase was returned after one instalment
    write_off: int = 0  # the months from a default until it is recorded
    same_month: float = 0  # the share of early settlements that come in the month of issue
    power: float = 1  # how strongly the score tells
    holiday: float = 0  # the share that took a year's holiday from payments


LENDERS = {
    "ordinary": Lender(),
    "pay later": Lender(terms=(3, 4), rates=(0,), amount=150, risk=-3, at_once=0.4),
    "pay in three": Lender(terms=(3,), rates=(0,), amount=150, fees=0.04, recovery=0),
    "six months": Lender(terms=(6,), rate=0.4, amount=900),
    "one month": Lender(terms=(1,), rate=0.9, amount=300),
    "one month, nothing recovered": Lender(terms=(1,), rates=(1.8,), amount=300, recovery=0),
    "short terms": Lender(terms=(1, 2, 3, 4, 5, 6), rate=0.6, amount=500),
    "weekly": Lender(terms=(16, 25, 50), step=12 / 52, unit="weeks", rate=0.35, amount=200),
    "payday": Lender(terms=(1,), step=14 * 12 / 365, unit="days", rate=3.9, amount=350),
    "one amount": Lender(amounts=(5000,)),
    "one rate": Lender(rates=(0.099,)),
    "identical": Lender(terms=(12,), amounts=(1000,), rates=(0.24,), prepay=0, recovery=0),
    "price points": Lender(terms=(12, 24), amounts=(499, 799, 999, 1299), rates=(0.1999, 0.2999)),
    "rate cap": Lender(terms=(12, 24), rates=(0.399, 0.499, 0.699, 0.999), amount=900),
    "some promotions": Lender(terms=(12, 24, 36), promotions=0.25),
    "mostly promotions": Lender(terms=(6, 12, 24), promotions=0.7, rate=0.25),
    "subvented cars": Lender(rates=(0.009, 0.019, 0.069, 0.089, 0.119, 0.149), amount=25_000),
    "a few firms": Lender(amount=3000, business=0.01),
    "many firms": Lender(amount=3000, business=0.15),
    "yen": Lender(terms=(420,), rate=0.01, amount=3e7, risk=-3, recovery=0.8, funding=0.002),
    "inflation": Lender(terms=(12, 24, 36), rate=0.8, amount=6e6, funding=0.5),
    "balloon": Lender(terms=(36, 48), balloon=0.45, rate=0.08, recovery=0.6),
    "interest only": Lender(terms=(60, 120), balloon=1, rate=0.06, amount=2e5, recovery=0.7),
    "bridging": Lender(terms=(6, 9, 12), balloon=1, fees=0.03, extended=0.3, recovery=0.9),
    "fees": Lender(terms=(6, 12), rate=0.3, amount=600, fees=0.2),
    "fees on a low rate": Lender(terms=(12, 24), rate=0.06, fees=0.08),
    "first payment defaults": Lender(at_once=0.7, recovery=0.03),
    "settled early": Lender(prepay=0.12),
    "refinanced mortgages": Lender(terms=(360,), rate=0.05, amount=2e5, prepay=0.025, risk=0),
    "restructured": Lender(terms=(12, 24), extended=0.25),
    "secured": Lender(rate=0.07, recovery=0.97),
    "pawn": Lender(terms=(4,), balloon=1, rate=0.9, amount=150, prepay=0.2, recovery=0.99),
    "pawn, with fees": Lender(
        terms=(4,), balloon=1, rate=0.9, fees=0.1, prepay=0.7, same_month=0.4
    ),
    "subprime": Lender(terms=(24, 36), rate=0.9, risk=0, amount=2500),
    "promotions for the best": Lender(prime=0.7, risk=-4, power=2),
    "a tier at 99.9%": Lender(terms=(12, 24), rates=(0.199, 0.299, 0.499), dearest=0.999),
    "refunds": Lender(terms=(4, 12), rate=0.2, amount=300, refunds=0.04),
    "slow write-offs": Lender(terms=(12, 24), write_off=6, at_once=0.3),
    "firms written off": Lender(business=0.03, write_off=18, at_once=0.5, recovery=0.02, risk=-1),
    "payday arrears": Lender(terms=(1,), rate=0.9, amount=300, write_off=4, recovery=0.05),
    "moratorium": Lender(terms=(6, 12), rate=0.25, holiday=0.3),
    "free, with heavy fees": Lender(terms=(6, 12), rates=(0,), fees=0.15),
    "nearly all promotions": Lender(terms=(6, 12, 24), promotions=0.93, rate=0.25),
}


def true_book(lender, size, seed, live=0):
    """Loans that have all ended, or the last `live` months of lending as they stand today."""
    rng = np.random.default_rng(seed)
    merit, count = rng.standard_normal(size), rng.choice(lender.terms, size)
    rate = np.round(lender.rate * np.exp(-0.2 * merit + 0.1 * rng.standard_normal(size)), 4)
    rate = rng.choice(lender.rates, size) if lender.rates else rate
    rate = np.where(rng.random(size) < lender.promotions, 0, rate)
    rate = np.where(ndtr(merit) > 1 - lender.prime, 0, rate)
    rate = np.where((ndtr(merit) < 0.1) & (lender.dearest > 0), lender.dearest, rate)
    amount = np.round(lender.amount * rng.lognormal(0, 0.6, size), -1) + 10
    amount = rng.choice(lender.amounts, size) if lender.amounts else amount
    amount = amount * np.where(rng.random(size) < lender.business, 100, 1)
    longer = np.where(rng.random(size) < lender.extended, rng.uniform(1, 2, size), 1)
    due = np.ceil(count * longer)
    falls = np.where(rng.random(size) < lender.at_once, 1, np.ceil(rng.beta(1.5, 2.5, size) * due))
    falls = np.where(rng.random(size) < expit(lender.risk - lender.power * merit), falls, np.inf)
    settles = np.ceil(rng.exponential(1 / max(lender.prepay * lender.step, 1e-9), size))
    last = np.minimum(np.minimum(falls, settles), due)
    doomed, paused = falls <= last, 12 * (rng.random(size) < lender.holiday)
    returned = ~doomed & (rng.random(size) < lender.refunds)
    last = np.where(returned, 1, last)
    life = last * lender.step + paused + doomed * lender.write_off
    span = live or int(life.max()) + 30
    age = rng.integers(0 if live else span - 24, span, size)
    over = life <= age
    bad = over & doomed
    paid = np.minimum(last - doomed, np.floor(np.maximum(age - paused, 0) / lender.step))
    interest = np.maximum(rate * lender.step / 12, 1e-9)
    left = ((1 + interest) ** due - (1 + interest) ** paid) / ((1 + interest) ** due - 1)
    owed = lender.balloon + (1 - lender.balloon) * left
    payment = lender.balloon * interest
    payment += (1 - lender.balloon) * interest / (1 - (1 + interest) ** -due)
    recovered = lender.recovery + min(lender.recovery, 1 - lender.recovery) * rng.uniform(
        -1, 1, size
    )
    cash = paid * payment + (over & ~returned) * owed * np.where(bad, recovered, 1)
    cash += lender.fees * rng.uniform(0.5, 1.5, size) * (paid > 0)
    issued = (np.datetime64(TODAY, "M") - age).astype("datetime64[D]")
    months = np.where(over, life, age)
    months = np.where(over & ~bad & (last == 1) & (rng.random(size) < lender.same_month), 0, months)
    days = np.round(months * 365.25 / 12 + (lender.step == 1) * 3).astype("timedelta64[D]")
    units = {None: 1, "weeks": 1, "days": 14}
    return pd.DataFrame(
        {
            "score": np.round(620 + 45 * merit),
            "status": np.select([bad, over], ["Default", "Repaid"], "Current"),
            "bad": bad.astype(int),
            "amount": amount,
            "term": count * units[lender.unit],
            "contract_rate": rate,
            "repaid": np.round(amount * cash, 2),
            "months": np.round(months, 2),
            "issued": issued,
            "ended": pd.Series(issued + days).where(over),
            "loan_lgd": np.where(bad, np.round(1 - recovered, 3), np.nan),
        }
    )


def settings_for(lender, *columns):
    """What the lender would write: its columns and cost of funds, and a unit other than months."""
    settings = {"score": "score", "higher_is": "safer", "outcome": "status"}
    settings |= {"bad": "Default", "good": "Repaid"} | {name: name for name in columns}
    if {"repaid", "contract_rate"} & set(columns):
        settings["annual_funding_rate"] = lender.funding
    if lender.unit and "term" in columns:
        settings["term_unit"] = lender.unit
    return settings
