"""Loans repaid in equal monthly instalments. Amounts are for each unit lent; rates are annual."""

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats


def annuity(rate: ArrayLike, months: ArrayLike) -> Floats:
    """The present value of 1 at the end of each of so many months."""
    monthly, count = np.broadcast_arrays(np.asarray(rate, float) / 12, np.asarray(months, float))
    discounted = -np.expm1(-count * np.log1p(monthly))
    return np.divide(discounted, monthly, out=count.copy(), where=monthly != 0)


def instalment(rate: ArrayLike, term: ArrayLike) -> Floats:
    """The monthly payment.

    Examples
    --------
    >>> print(f"{10_000 * instalment(0.12, 36):.4f}")
    332.1431
    """
    return 1 / annuity(rate, term)


def balance(rate: ArrayLike, term: ArrayLike, paid: ArrayLike) -> Floats:
    """The principal still owed after `paid` instalments."""
    return annuity(rate, np.maximum(np.subtract(term, paid), 0)) / annuity(rate, term)


def balance_years(rate: ArrayLike, term: ArrayLike, months: ArrayLike) -> Floats:
    """The opening balances of the first `months` months, summed and divided by twelve.

    Multiplied by an annual rate, this is the interest on the scheduled balance.
    """
    rate, term = np.asarray(rate, float), np.asarray(term, float)
    months = np.minimum(months, term)
    interest = months * instalment(rate, term) - 1 + balance(rate, term, months)
    interest_free = np.array(months * (1 - (months - 1) / (2 * term)) / 12 + 0 * rate)
    return np.divide(interest, rate, out=interest_free, where=np.abs(rate) > 1e-7)
