"""Loans repaid in equal monthly instalments. Amounts are for each unit lent; rates are annual."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats, Ints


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


@dataclass(frozen=True, eq=False)
class Schedule:
    """Loans of any term, each repaid over a whole number of `periods` of `step` months.

    A period is a month unless the term is not whole: a loan of 14 days has one period, of that
    length. `rate` is the yearly rate times `step`, so that a twelfth of it accrues in a period.
    The share `balloon` pays only interest, and is still owed after the last instalment.

    Examples
    --------
    >>> fortnight = Schedule.of(np.array([4.0]), np.array([14 / 365 * 12]))
    >>> print(f"{fortnight.interest(fortnight.periods)[0]:.4f}")  # 400% a year for 14 days
    0.1534
    """

    rate: Floats
    periods: Floats
    step: Floats
    balloon: float = 0.0

    @classmethod
    def of(cls, rate: Floats, term: Floats, balloon: float = 0.0) -> Schedule:
        periods = np.maximum(np.round(term), 1)
        return cls(rate * term / periods, periods, term / periods, balloon)

    @cached_property
    def payment(self) -> Floats:
        return self._level + self.balloon * self.rate / 12

    def column(self, rows: Ints) -> Schedule:
        """Some of the loans, shaped to meet a matrix that has a row for each."""
        rate, periods, step = (one[rows, None] for one in (self.rate, self.periods, self.step))
        return Schedule(rate, periods, step, self.balloon)

    def periods_in(self, months: Floats) -> Floats:
        """A duration in periods. A loan of under a month always lasts its one period."""
        whole = np.maximum(np.round(months / self.step), self.step < 0.99)
        return np.where(self.step == 1, months, whole)

    def balance(self, paid: Floats) -> Floats:
        return annuity(self.rate, np.maximum(self.periods - paid, 0)) * self._level + self.balloon

    def interest(self, paid: Floats) -> Floats:
        """All the interest in so many instalments."""
        return paid * self.payment + self.balance(paid) - 1

    def years(self, periods: Floats) -> Floats:
        """The opening balances of so many periods, summed over time in years."""
        falling = (1 - self.balloon) * balance_years(self.rate, self.periods, periods)
        return (falling + self.balloon * np.minimum(periods, self.periods) / 12) * self.step

    @cached_property
    def _level(self) -> Floats:
        """The instalment on all but the balloon."""
        return (1 - self.balloon) * instalment(self.rate, self.periods)
