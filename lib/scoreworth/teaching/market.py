"""A student's simulated market: a past book, new applicants, and what each of those is worth.

The applicants are those of `simulate`, but what makes them default is drawn from the student's
seed. The package is open to students, and so must not hold the truth.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.schedule import balance, balance_years, instalment
from scoreworth.core.table import Floats, Ints
from scoreworth.examples.simulation import AS_OF, FEWEST, simulate

# The second assignment in book/manual/assignments.md states this yearly rate.
FUNDING_RATE = 0.07
# A typical borrower's chance of default in a month, and anyone's of settling early.
_DEFAULT, _PREPAYMENT = 0.005, 0.01
_ASKED = ("segment", "income", "debt_ratio", "utilisation", "enquiries")
_KNOWN = (*_ASKED, "application_score", "bureau_score", "amount", "term", "rate", "lgd")
SETTINGS = f"""\
data: past.csv
simulated: yes
id: id
score: [application_score, bureau_score]
higher_is: safer
outcome: status
bad: Default
good: Repaid
outcome_months: 12
as_of: {AS_OF}
population: booked
amount: amount
term: term
contract_rate: rate
repaid: repaid
loan_lgd: lgd
issued: issued
period: year
months: months
event: event
prepaid: prepaid
segment: segment
features: [{", ".join(_ASKED)}, bureau_score]
annual_funding_rate: {FUNDING_RATE:.0%}

# One year's rates, for uniform terms.
loan_rate: 14%
funding_rate: {FUNDING_RATE:.0%}
lgd: 60%
"""


@dataclass(frozen=True, eq=False)
class Market:
    """`profits` holds the true expected profit of each of the `applicants`, in money."""

    past: pd.DataFrame
    applicants: pd.DataFrame
    profits: Floats


def market(seed: int, loans: int, applicants: int) -> Market:
    """So many past loans and new applicants, all from one population."""
    rng, size = np.random.default_rng(seed), loans + applicants
    drawn = simulate(max(size, FEWEST), seed=int(rng.integers(2**62)), decay=0)
    people = drawn.loans.assign(rate=drawn.truth["offered_rate"])
    people = people.iloc[rng.permutation(len(people))[:size]].reset_index(drop=True)
    hazard = 1 - np.exp(-_DEFAULT * np.exp(_risk(people, rng)))
    # Ids that start at random show when one student hands in another's file.
    known = people[list(_KNOWN)].copy()
    known.insert(0, "id", rng.integers(10**7, 9 * 10**7) + np.arange(size))
    past = known[:loans].assign(issued=people["issued"][:loans])
    past = past.join(_outcomes(past, hazard[:loans], rng)).sort_values("issued", kind="stable")
    return Market(past, known[loans:], expected_profits(known[loans:], hazard[loans:]))


def expected_profits(loans: pd.DataFrame, hazard: Floats) -> Floats:
    """Cash received less principal and funding, averaged over every way that a loan can end.

    `hazard` is each loan's chance of default in any month that it starts.
    """
    rate, term = loans["rate"].to_numpy(), loans["term"].to_numpy()
    expected, alive = np.zeros(len(loans)), np.ones(len(loans))
    for month in range(1, term.max() + 1):
        cost = 1 + FUNDING_RATE * balance_years(rate, term, month)
        settles = (1 - hazard) * np.where(month < term, _PREPAYMENT, 1)
        expected += alive * hazard * (_cash(loans, month - 1, 1 - loans["lgd"].to_numpy()) - cost)
        expected += alive * settles * (_cash(loans, month, 1.0) - cost)
        alive *= 1 - hazard - settles
    return loans["amount"].to_numpy() * expected


def _risk(people: pd.DataFrame, rng: np.random.Generator) -> Floats:
    """Log hazards with a spread of 1, from effects whose sizes and shapes are drawn."""
    harms = people[["debt_ratio", "utilisation", "enquiries"]].assign(
        income=-np.log(people["income"]), bureau_score=-people["bureau_score"]
    )
    columns = ((harms - harms.mean()) / harms.std()).to_numpy()
    straight = columns @ rng.dirichlet(np.ones(columns.shape[1]))
    bent, first, second = columns.T[rng.permutation(columns.shape[1])[:3]]
    segments = pd.factorize(people["segment"], sort=True)[0]
    risk = straight + 0.6 * np.abs(bent - rng.uniform(-1, 0)) + 0.5 * ((first > 0) & (second < 0))
    risk += rng.permutation(np.linspace(0, 0.8, segments.max() + 1))[segments]
    return (risk - risk.mean()) / risk.std()


def _outcomes(loans: pd.DataFrame, hazard: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """What the lender has on file at the reporting date."""
    term = loans["term"].to_numpy()
    age = (np.datetime64(AS_OF, "M") - loans["issued"].to_numpy().astype("M8[M]")).astype(int)
    defaults, settles = rng.geometric(hazard), rng.geometric(_PREPAYMENT, len(loans))
    months = np.minimum.reduce([defaults, settles, term, age])
    bad, ended = months == defaults, (months == settles) | (months == term)
    recovered = np.select([bad, ended], [1 - loans["lgd"], 1], 0)
    events = ["default", "matured", "prepaid"]
    outcomes = {
        "status": np.select([bad, ended], ["Default", "Repaid"], "Current"),
        "event": np.select([bad, months == term, ended], events, "open"),
        "months": months,
        "repaid": (loans["amount"] * _cash(loans, months - bad, recovered)).round(2),
    }
    return pd.DataFrame(outcomes, index=loans.index)


def _cash(loans: pd.DataFrame, paid: Ints | int, recovered: Floats | float) -> Floats:
    """So many instalments and a share of the balance after them, for each unit lent."""
    rate, term = loans["rate"].to_numpy(), loans["term"].to_numpy()
    return paid * instalment(rate, term) + recovered * balance(rate, term, paid)
