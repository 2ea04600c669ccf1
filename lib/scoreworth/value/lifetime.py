"""What an instalment loan is expected to earn, from its schedule and its two hazards.

The sums run month by month over vectors of loans, so memory does not grow with the term.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.schedule import instalment
from scoreworth.core.table import Floats
from scoreworth.errors import InputError

# For a month on book, each live loan's chance of defaulting in it and of being prepaid in it.
Hazards = Callable[[int], tuple[ArrayLike, ArrayLike]]


@dataclass(frozen=True, kw_only=True)
class Costs:
    """The yearly cost of funds, and the other items as shares of the amount lent.

    `servicing` is a yearly cost while the loan is live. `cross_sell` is the present value of the
    other business that a borrower brings who never defaults.
    """

    funding: float
    acquisition: float = 0.0
    servicing: float = 0.0
    cross_sell: float = 0.0


@dataclass(frozen=True, eq=False)
class _Month:
    """One month on book: the opening balance, the chance of being live, and the default hazard."""

    number: int
    owed: Floats
    live: Floats
    default: Floats


def lifetime_value(
    rate: ArrayLike,
    term: ArrayLike,
    lgd: ArrayLike,
    hazards: Hazards,
    costs: Costs,
    *,
    discounted: bool = True,
) -> pd.DataFrame:
    """Each loan's expected net present value for each unit lent, and its parts.

    A default misses that month's instalment, and all but `lgd` of the balance comes back at once.
    A prepayment brings the instalment and then the balance. Discounting is at the cost of funds.

    Returns
    -------
    DataFrame
        ``npv`` is ``interest`` and ``cross_sell`` less ``funding``, ``credit_loss``, ``servicing``
        and ``acquisition``. ``default`` is the chance of a default at any time; ``gain`` is the
        value if there is none and ``loss`` the cost if there is one (NaN where that cannot
        happen). ``years`` sums the expected balance over time.

    Examples
    --------
    >>> value = lifetime_value(0.12, 36, 0.6, lambda month: (0, 0), Costs(funding=0.0))
    >>> print(f"{10_000 * value.npv[0]:.2f}")  # 36 payments of 332.1431, less 10,000
    1957.15
    """
    rate, term, lgd = _checked(rate, term, lgd)
    years, at_default, live_years, default, so_far, if_default = np.zeros((6, len(rate)))
    for month in _months(rate, term, hazards):
        worth = (1 + costs.funding / 12) ** -month.number if discounted else 1.0
        falls, owed = month.live * month.default, worth * month.owed
        years += month.live * owed / 12
        live_years += month.live * (worth / 12)
        at_default += falls * owed
        default += falls
        # `so_far` is what a loan has earned if it has paid every instalment to date.
        so_far += ((rate - costs.funding) * owed - worth * costs.servicing) / 12
        if_default += falls * (so_far - (rate / 12 + lgd) * owed - costs.acquisition)
    income = {
        "interest": rate * (years - at_default / 12),
        "cross_sell": costs.cross_sell * (1 - default),
    }
    outgo = {
        "funding": costs.funding * years,
        "credit_loss": lgd * at_default,
        "servicing": costs.servicing * live_years,
        "acquisition": np.full(len(rate), costs.acquisition),
    }
    npv = sum(income.values()) - sum(outgo.values())
    gain = (npv - if_default) / np.where(default < 1 - 1e-12, 1 - default, np.nan)
    loss = -if_default / np.where(default > 0, default, np.nan)
    rest = {"npv": npv, "default": default, "gain": gain, "loss": loss, "years": years}
    return pd.DataFrame(income | outgo | rest)


def default_forecast(
    rate: ArrayLike,
    term: ArrayLike,
    lgd: ArrayLike,
    hazards: Hazards,
    *,
    age: ArrayLike,
    amount: Floats,
    weight: Floats,
) -> pd.DataFrame:
    """The defaults to come among loans that are still live after `age` months.

    Returns
    -------
    DataFrame
        For each ``month`` from now: the expected opening ``balance``, the number of ``defaults``
        and the undiscounted ``loss``.
    """
    rate, term, lgd = _checked(rate, term, lgd)
    ages = np.broadcast_to(np.asarray(age, float), rate.shape)
    if not ((ages >= 0) & (ages < term)).all():
        raise InputError("age must be 0 or more, and less than the loan's term.")
    ages, size = ages.astype(np.intp), int((term - ages).max())
    sums = np.zeros((3, size))
    for month in _months(rate, term, hazards, ages):
        live, ahead = month.live * weight, np.clip(month.number - ages - 1, 0, size - 1)
        owed = live * month.owed * amount
        for row, values in enumerate((owed, live * month.default, owed * month.default * lgd)):
            sums[row] += np.bincount(ahead, values, size)
    columns = dict(zip(("balance", "defaults", "loss"), sums, strict=True))
    return pd.DataFrame({"month": np.arange(1, size + 1)} | columns)


def _months(rate: Floats, term: Floats, hazards: Hazards, age: ArrayLike = 0) -> Iterator[_Month]:
    payment, owed, staying = instalment(rate, term), np.ones(len(rate)), np.ones(len(rate))
    for number in range(1, int(term.max()) + 1):
        running = (number > np.asarray(age)) & (number <= term)
        default, prepay = (np.asarray(chance, float) * running for chance in hazards(number))
        stay = 1 - default - prepay
        if not np.min([default.min(), prepay.min(), stay.min() + 1e-9]) >= 0:
            raise InputError(
                f"The hazards of month {number} must be chances that add up to 1 or less."
            )
        yield _Month(number, owed, staying * running, default)
        staying = staying * stay
        owed = (owed * (1 + rate / 12) - payment) * (number < term)


def _checked(rate: ArrayLike, term: ArrayLike, lgd: ArrayLike) -> list[Floats]:
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in (rate, term, lgd)))
    for name, values in zip(("rate", "term", "lgd"), columns, strict=True):
        if not values.size or not np.isfinite(values).all():
            raise InputError(f"{name} must hold a number for each of one or more loans.")
    if (columns[1] < 1).any() or (columns[1] % 1).any():
        raise InputError("term must be a whole number of months, 1 or more.")
    return list(columns)
