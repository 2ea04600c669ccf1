"""A simulated book of instalment loans whose truth is known.

Both monthly hazards are proportional in columns that the file holds, and take-up is logistic in
them, so a correctly specified fit recovers the constants below.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth.core.schedule import balance, instalment
from scoreworth.core.table import Floats
from scoreworth.errors import InputError

FIRST_MONTH = np.datetime64("2020-01")
VINTAGES = 60
AS_OF = "2025-06-30"
FEWEST = 500

SEGMENTS = {"branch": 0.45, "online": 0.33, "broker": 0.17, "dealer": 0.05}
# Log hazard ratios for one unit of a column. Income enters as its logarithm.
DEFAULT_EFFECTS = {
    "log_income": -0.7,
    "debt_ratio": 3.2,
    "utilisation": 1.5,
    "enquiries": 0.2,
    "bureau_score": -0.008,
    # Adverse selection: of two like applicants, the one who takes the dearer offer is riskier.
    "offered_rate": 5.0,
}
SEGMENT_EFFECTS = {"branch": 0.0, "online": 0.15, "broker": 0.35, "dealer": 0.25}
# Before the economy's effect, the cumulative default hazard is (month / scale) ** shape.
DEFAULT_SHAPE, DEFAULT_SCALE = 1.15, 150.0
UNEMPLOYMENT_EFFECT = 12.0
PREPAYMENT_EFFECTS = {"bureau_score": 0.004, "offered_rate": 6.0}
# Changes in the log odds of taking up an offer.
TAKE_UP_EFFECTS = {"offered_rate": -16.0, "bureau_score": -0.006}

_TYPICAL = {
    "log_income": 10.5,
    "debt_ratio": 0.25,
    "utilisation": 0.45,
    "enquiries": 1.2,
    "bureau_score": 680,
    "offered_rate": 0.14,
}
_FORM = ("log_income", "debt_ratio", "utilisation", "enquiries")
# The standard deviation, among applicants, of the log hazard that the form's columns explain.
_FORM_SPREAD = 0.777
_CUTOFF, _OVERRIDES = 555, 0.08


@dataclass(frozen=True, eq=False)
class Simulation:
    """`loans` is what the lender sees. `truth` has, row for row, what it cannot.

    For every applicant, booked or not, `truth` holds the loan's whole life at the rate that was
    or would have been offered: ``offered_rate``, ``event``, ``months`` and ``repaid``; also
    ``log_hazard`` (of default, against a typical applicant), ``take_up_probability`` and
    ``score_quality`` (the correlation of application_score with the risk that it was built on).
    """

    loans: pd.DataFrame
    truth: pd.DataFrame


def unemployment(month: Floats) -> Floats:
    """The simulated unemployment rate, by months since January 2020. It peaks in mid-2022."""
    return 0.045 + 0.03 * np.exp(-0.5 * ((month - 30) / 6) ** 2)


def simulate(loans: int = 40_000, *, seed: int = 0, decay: float = 0.11) -> Simulation:
    """Five years of applications, one a row, of which about 60% become loans.

    application_score loses `decay` of its correlation with risk for each year of vintage, while
    its distribution stays the same. bureau_score does not decay.

    Examples
    --------
    >>> book = simulate(1000, seed=1)
    >>> len(book.loans), len(book.truth)
    (1000, 1000)
    """
    if loans < FEWEST:
        raise InputError(f"A simulated book needs {FEWEST} applications or more, not {loans}.")
    if not 0 <= decay <= 0.2:
        raise InputError(f"decay is {decay:g}; it must be from 0 to 0.2 a year.")
    rng = np.random.default_rng(seed)
    book = _applicants(loans, rng)
    quality = 1 - decay * book["vintage"] / 12
    merit = -_effect(book, {name: DEFAULT_EFFECTS[name] for name in _FORM}) / _FORM_SPREAD
    seen = quality * merit + np.sqrt(1 - quality**2) * rng.standard_normal(loans)
    book["application_score"] = np.round(600 + 45 * seen).astype(int)
    # The price rises with risk, and a random part lets its effects be measured.
    price = 0.14 - 0.00025 * (book["bureau_score"] - 680) + rng.integers(-6, 7, loans) * 0.005
    book["offered_rate"] = np.round(np.clip(price, 0.05, 0.3), 4)
    chance = expit(1.0 + _effect(book, TAKE_UP_EFFECTS))
    accepted = (book["application_score"] >= _CUTOFF) | (rng.random(loans) < _OVERRIDES)
    booked = accepted & (rng.random(loans) < chance)

    risk = _effect(book, DEFAULT_EFFECTS) + book["segment"].map(SEGMENT_EFFECTS).to_numpy()
    event, months = _lives(book, risk, rng)
    truth = {"offered_rate": book["offered_rate"], "event": event, "months": months}
    truth |= {"repaid": _cash(book, event, months), "log_hazard": risk}
    truth |= {"take_up_probability": chance, "score_quality": quality}
    return Simulation(_as_filed(book, accepted, booked, event, months), pd.DataFrame(truth))


def _effect(book: pd.DataFrame, effects: dict[str, float]) -> Floats:
    return np.sum(
        [size * (book[n].to_numpy() - _TYPICAL[n]) for n, size in effects.items()], axis=0
    )


def _applicants(size: int, rng: np.random.Generator) -> pd.DataFrame:
    strain = rng.standard_normal(size)

    def following(correlation: float) -> Floats:
        return correlation * strain + np.sqrt(1 - correlation**2) * rng.standard_normal(size)

    income = np.round(np.exp(10.5 + 0.45 * following(-0.35)), -2)
    amount = income * np.exp(-1.6 + 0.5 * rng.standard_normal(size))
    growth = 1.1 ** (np.arange(VINTAGES) / 12)
    return pd.DataFrame(
        {
            "vintage": np.sort(rng.choice(VINTAGES, size, p=growth / growth.sum())),
            "segment": rng.choice(list(SEGMENTS), size, p=list(SEGMENTS.values())),
            "income": income.astype(int),
            "log_income": np.log(income),
            "debt_ratio": np.round(expit(-1.18 + 0.55 * following(0.55)), 2),
            "utilisation": np.round(expit(-0.25 + 1.1 * following(0.6)), 2),
            "enquiries": rng.poisson(1.1 * np.exp(0.4 * strain)),
            "bureau_score": np.round(680 + 55 * following(-0.65)).astype(int),
            "amount": np.clip(np.round(amount, -2), 1000, 40_000).astype(int),
            "term": rng.choice([24, 36, 60], size, p=[0.35, 0.45, 0.2]),
            "lgd": np.round(rng.beta(9, 6, size), 2),
        }
    )


def _lives(
    book: pd.DataFrame, risk: Floats, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """How and in which month each loan ends. Both hazards are constant within a month."""
    term, vintage = book["term"].to_numpy(), book["vintage"].to_numpy()
    risky, restless = np.exp(risk), np.exp(_effect(book, PREPAYMENT_EFFECTS))
    event, months = np.full(len(book), "matured"), term.copy()
    live = np.arange(len(book))
    for month in range(1, term.max() + 1):
        live = live[term[live] >= month]
        base = (month**DEFAULT_SHAPE - (month - 1) ** DEFAULT_SHAPE) / DEFAULT_SCALE**DEFAULT_SHAPE
        economy = np.exp(UNEMPLOYMENT_EFFECT * (unemployment(vintage[live] + month) - 0.045))
        default, left = base * economy * risky[live], term[live] - month
        # Borrowers settle more readily as the end draws near.
        prepay = 0.008 * (1 + 2 * np.exp(-left / 6)) * restless[live] * (left > 0)
        draw = rng.random(len(live)) / -np.expm1(-default - prepay)
        event[live[draw < 1]] = "prepaid"
        event[live[draw < default / (default + prepay)]] = "default"
        months[live[draw < 1]] = month
        live = live[draw >= 1]
    return event, months


def _cash(book: pd.DataFrame, event: np.ndarray, months: np.ndarray) -> Floats:
    """Instalments, and then the balance if prepaid or its recovery after a missed instalment."""
    paid = months - (event == "default")
    owed = balance(book["offered_rate"], book["term"], paid)
    settled = np.select([event == "prepaid", event == "default"], [1, 1 - book["lgd"]], 0)
    received = paid * instalment(book["offered_rate"], book["term"]) + settled * owed
    return np.round(book["amount"].to_numpy() * received, 2)


def _as_filed(
    book: pd.DataFrame,
    accepted: pd.Series,
    booked: pd.Series,
    event: np.ndarray,
    months: np.ndarray,
) -> pd.DataFrame:
    """What the lender has on file at the reporting date."""
    issued = FIRST_MONTH + book["vintage"].to_numpy()
    age = (np.datetime64(AS_OF, "M") - issued).astype(int)
    event, months = np.where(months > age, "open", event), np.minimum(months, age)
    status = np.select([event == "default", event == "open"], ["Default", "Current"], "Repaid")
    shown = ["segment", "income", "debt_ratio", "utilisation", "enquiries"]
    shown += ["application_score", "bureau_score", "amount", "term", "lgd"]
    outcome = {"rate": book["offered_rate"], "status": status, "event": event}
    outcome |= {"months": pd.array(months, "Int64"), "repaid": _cash(book, event, months)}
    offer = {"offered_rate": book["offered_rate"], "took_up": booked.astype("Int64")}
    parts = [
        pd.DataFrame({"issued": np.datetime_as_string(issued.astype("datetime64[D]"))}),
        book[shown].assign(accepted=accepted.astype(int)),
        pd.DataFrame(offer).where(accepted, axis=0),
        pd.DataFrame(outcome).where(booked, axis=0),
    ]
    return pd.concat(parts, axis=1)
