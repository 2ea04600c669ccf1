"""Whom to accept once each loan has an expected profit (Thomas et al. 2002, section 11.3).

`weight` is the number of loans that each row stands for.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.core.weights import weighted_ranks
from scoreworth.errors import InputError


def acceptance_rules(
    income: ArrayLike,
    cost: ArrayLike,
    amount: ArrayLike,
    *,
    least_profit: float,
    markup: float,
    least_return: float,
) -> dict[str, Flags]:
    """The loans that each of four rules accepts. Income, cost and `least_profit` are in money.

    Examples
    --------
    >>> rules = acceptance_rules(
    ...     [900], [850], [10_000], least_profit=100, markup=0.05, least_return=0.01
    ... )
    >>> [name for name, accepts in rules.items() if accepts[0]]
    ['contribution', 'markup']
    """
    profit = np.subtract(income, cost)
    return {
        "contribution": profit > 0,
        "least_profit": profit >= least_profit,
        "markup": profit >= markup * np.asarray(cost),
        "least_return": profit >= least_return * np.asarray(amount),
    }


def raroc(npv: ArrayLike, years: ArrayLike, *, equity: float, risk_free_rate: float) -> Floats:
    """The yearly return on capital that is held as a share `equity` of the balance.

    `years` are the discounted balance-years, in the same money as `npv`.
    """
    if not equity > 0:
        raise InputError(f"equity is {equity:g}, but a return on capital needs some capital.")
    return risk_free_rate + np.asarray(npv, float) / (equity * np.asarray(years, float))


def raroc_curve(
    npv: Floats, years: Floats, weight: Floats, *, equity: float, risk_free_rate: float
) -> pd.DataFrame:
    """Accept loans from the highest return down, and equal returns together.

    Returns
    -------
    DataFrame
        At each step, the ``approval_rate``, the total ``npv``, the ``marginal`` return of the
        last loan and the ``aggregate`` return of all so far.
    """
    terms = {"equity": equity, "risk_free_rate": risk_free_rate}
    own = raroc(npv, years, **terms).round(12)
    levels, (loans, earned, held) = _running(own, weight, weight * npv, weight * years)
    return pd.DataFrame(
        {
            "approval_rate": loans / loans[-1],
            "npv": earned,
            "marginal": levels,
            "aggregate": raroc(earned, held, **terms),
        }
    )


def hurdle_policies(curve: pd.DataFrame, hurdle: float) -> pd.DataFrame:
    """The most profitable row of `raroc_curve` with no hurdle, and under each form of it.

    The rows are ``none``, ``aggregate`` and ``marginal``. A policy that accepts no one has no
    return.
    """
    nobody = pd.Series({"approval_rate": 0.0, "npv": 0.0, "marginal": np.nan, "aggregate": np.nan})
    paying = curve[curve["npv"] > 0]
    allowed = {"none": paying} | {n: paying[paying[n] >= hurdle] for n in ("aggregate", "marginal")}
    best = {
        name: rows.iloc[int(rows["npv"].argmax())] if len(rows) else nobody
        for name, rows in allowed.items()
    }
    return pd.DataFrame(best).T


def overhead_rounds(
    npv: Floats, weight: Floats, *, overhead: float, first_charge: float
) -> pd.DataFrame:
    """Accept the loans that cover a charge, share the overhead among them, and repeat.

    The accepted set only grows or only shrinks, so the rounds end: when it stops changing.

    Returns
    -------
    DataFrame
        For each round, the ``charge`` on a loan, the ``approval_rate`` and the ``profit`` after
        the whole overhead.
    """
    if overhead < 0:
        raise InputError(f"overhead is {overhead:g}, but it cannot be negative.")
    levels, sums = _running(npv, weight, weight * npv)
    loans, earned = (np.append(0, one) for one in sums)
    rounds, charge, last = [], first_charge, -1
    while (step := int(np.searchsorted(-levels, -charge, side="right"))) != last:
        rounds.append((charge, loans[step] / loans[-1], earned[step] - overhead))
        charge, last = overhead / loans[step] if step else np.inf, step
    return pd.DataFrame(rounds, columns=["charge", "approval_rate", "profit"])


def ranked_profit(merit: Floats, payoff: Floats, money: Floats, shares: ArrayLike) -> Floats:
    """Profit, as a share of all the money, from lending `shares` of it in falling order of merit.

    `payoff` is for each unit lent. Loans of equal merit are all accepted in the same part.
    """
    _, (lent, earned) = _running(merit, money, money * payoff)
    wanted = np.asarray(shares, float) * lent[-1]
    return np.interp(wanted, np.append(0, lent), np.append(0, earned)) / lent[-1]


def quantile_groups(values: Floats, weight: Floats, groups: int) -> NDArray[np.intp]:
    """Each row's group of about equal weight, from 0 for the lowest values. Ties stay together."""
    return np.minimum((groups * weighted_ranks(values, weight)).astype(np.intp), groups - 1)


def risk_profit_matrix(
    safety: Floats, profit: Floats, weight: Floats, groups: int = 5, *, of: Floats | None = None
) -> Floats:
    """Shares of the `weight`: rows from the riskiest group, columns from the least profitable.

    Given `of`, each cell holds its sum instead.
    """
    row, column = (quantile_groups(values, weight, groups) for values in (safety, profit))
    summed = weight / weight.sum() if of is None else of
    return np.bincount(groups * row + column, summed, groups**2).astype(float).reshape(groups, -1)


def _running(merit: Floats, *columns: Floats) -> tuple[Floats, list[Floats]]:
    """The distinct merits from the highest, and each column's running sum down to each."""
    levels, place = np.unique(-merit, return_inverse=True)
    return -levels, [np.cumsum(np.bincount(place, column), dtype=float) for column in columns]
