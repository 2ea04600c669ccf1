"""The economy as a time-varying covariate, on a portfolio's own loans and series."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.dates import month_numbers
from scoreworth.survival.cox import fit_cox
from scoreworth.survival.hazard_scores import FEWEST, thinned_loans
from scoreworth.survival.hazards import DEFAULT, Durations
from scoreworth.survival.histories import Valued, histories


@dataclass(frozen=True, eq=False)
class EconomicEffect:
    """The `weight` of one unit of a series in the log hazard of default, beside what was known.

    `rows` marks the `loans` in `Portfolio.loans`. `risk` is the hazard ratio of each application,
    and `start` the place of its month 0 in `excess`, the series less its `average`.
    """

    weight: Estimate
    average: float
    excess: Floats
    rows: Flags
    loans: Durations
    risk: Floats
    start: Ints

    def likelihood_ratios(self, weight: float) -> Floats:
        """How much likelier each loan's life so far would be with the series at its average."""
        loans, logs = self.loans, np.zeros(len(self.loans))
        mass, bad = loans.count * loans.weight, loans.exit == DEFAULT
        for month in np.unique(loans.months[bad]):
            live = np.flatnonzero(loans.months >= month)
            ratio = np.exp(weight * self.excess.take(self.start[live] + month, mode="clip"))
            fell = bad[live] & (loans.months[live] == month)
            # Breslow's estimate of the baseline, times each loan's own ratio.
            usual = self.risk[live] * (mass[live] @ fell) / (mass[live] @ (self.risk[live] * ratio))
            logs[live] += usual * (ratio - 1) - fell * np.log(ratio)
        return np.exp(logs)


def application_ranks(portfolio: Portfolio, rows: Flags) -> pd.DataFrame:
    """The scores and numeric features as standard normal ranks, with 0 for none, less any copy."""
    features = portfolio.features.select_dtypes("number")
    columns = {one.name: one.values[rows] for one in portfolio.scores}
    ranks = pd.DataFrame(columns | {n: one.to_numpy()[rows] for n, one in features.items()}).rank()
    ranks = ranks.loc[:, ranks.nunique() > 1]
    normal = ndtri((ranks - 0.5) / ranks.count()).fillna(0)
    alike = np.triu(~(normal.corr().abs().to_numpy() < 0.99), 1).any(axis=0)
    return normal.loc[:, ~alike]


def economic_effect(ledger: Valued) -> EconomicEffect | Unavailable:
    """A Cox model of default on the application, and on each month's value of the series."""
    portfolio = ledger._portfolio
    if (series := portfolio.economy) is None:
        return Unavailable("", "economy")
    if isinstance(past := histories(portfolio, ledger), Unavailable):
        return past
    issued = month_numbers(portfolio.loans["issued"].to_numpy())
    past = past.having(~np.isnan(issued), "issue date")
    rows, loans, start = past.rows, past.loans, issued[past.rows] - series.index[0]
    if loans.count @ (loans.exit == DEFAULT) < FEWEST:
        return Unavailable(f"The economy's effect needs {FEWEST} dated defaults or more.")
    every = series.reindex(pd.RangeIndex(series.index[0], series.index[-1] + 1)).ffill()
    excess, start = (every - series.mean()).to_numpy(), start.astype(np.intp)
    x, (some, fitted) = application_ranks(portfolio, rows), thinned_loans(loans, portfolio.seed)
    # The series goes last, under a name that no score can share.
    varying = {"": lambda month, live: excess.take(start[some[live]] + month, mode="clip")}
    try:
        fit = fit_cox(x.iloc[some], fitted, varying=varying)
    except InputError:
        return Unavailable(
            "The economy's effect cannot be told from that of age. That needs loans made at "
            "different dates, and defaults in good times and bad."
        )
    weight = Estimate(*(float(values.iloc[-1]) for values in (fit.weights, fit.low, fit.high)))
    risk = np.exp(x.to_numpy() @ fit.weights.to_numpy()[:-1])
    return EconomicEffect(weight, float(series.mean()), excess, rows, loans, risk, start)
