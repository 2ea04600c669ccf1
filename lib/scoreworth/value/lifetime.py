"""What an instalment loan is expected to earn, from its schedule and its two hazards.

The sums run month by month over vectors of loans, so memory does not grow with the term.
"""

from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass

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
    hazards: Hazards | tuple[ArrayLike, ArrayLike],
    costs: Costs | None = None,
    *,
    funding_rate: float | None = None,
    acquisition_cost: float = 0.0,
    servicing_cost: float = 0.0,
    cross_sell_value: float = 0.0,
    discounted: bool = True,
) -> pd.DataFrame:
    """Each loan's expected net present value for each unit lent, and its parts.

    A default misses that month's instalment, and all but `lgd` of the balance comes back at once.
    A prepayment brings the instalment and then the balance. Discounting is at the cost of funds.
    For the loans of a portfolio, see `loan_values`.

    Parameters
    ----------
    rate, term, lgd
        The yearly rate, the months to run, and the share of the balance that a default loses.
        Each is one number, or one for each loan.
    hazards
        The monthly chances of default and of prepayment, as a pair. Each is one number, one for
        each loan, or a table with a row for each loan and a column for each month. A function
        that takes the month, from 1, and returns such a pair of numbers or vectors serves too.
    costs
        The next four as one object, for the package's own use.
    funding_rate
        The yearly cost of funds. It must be given.
    acquisition_cost, servicing_cost, cross_sell_value
        As shares of the amount lent: once, each year, and from a borrower who never defaults.

    Returns
    -------
    DataFrame
        ``npv`` is ``interest`` and ``cross_sell`` less ``funding``, ``credit_loss``, ``servicing``
        and ``acquisition``. ``default`` is the chance of a default at any time; ``gain`` is the
        value if there is none and ``loss`` the cost if there is one (NaN where that cannot
        happen). ``years`` are the expected balance-years.

    Examples
    --------
    >>> value = lifetime_value(0.12, 36, 0.6, hazards=(0, 0), funding_rate=0)
    >>> print(f"{10_000 * value.npv[0]:.2f}")  # 36 payments of 332.1431, less 10,000
    1957.15
    """
    others = {
        "acquisition": acquisition_cost,
        "servicing": servicing_cost,
        "cross_sell": cross_sell_value,
    }
    if costs is None and funding_rate is not None:
        costs = Costs(funding=funding_rate, **others)
    elif not isinstance(costs, Costs) or funding_rate is not None or any(others.values()):
        raise InputError("Give the yearly cost of funds once, by name: funding_rate=0.04.")
    if not np.isfinite(astuple(costs)).all():
        raise InputError("funding_rate and each of the other costs must be a number.")
    rate, term, lgd = _checked(rate, term, lgd)
    hazards = hazards if callable(hazards) else _by_month(hazards, int(term.max()))
    rate, term, lgd = _one_each(rate, term, lgd, *hazards(1))[:3]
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


def _by_month(pair: tuple[ArrayLike, ArrayLike], months: int) -> Hazards:
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError("hazards must be a pair: the monthly chances of default and prepayment.")
    tables = [np.asarray(chances, float) for chances in pair]
    if any(one.ndim > 1 and one.shape[1] < months for one in tables):
        raise InputError(f"A table of hazards needs a column for each of the {months} months.")

    def hazards(month: int) -> tuple[Floats, Floats]:
        default, prepay = (one[:, month - 1] if one.ndim > 1 else one for one in tables)
        return default, prepay

    return hazards


def _one_each(*values: ArrayLike) -> list[Floats]:
    columns = [np.atleast_1d(np.asarray(one, float)) for one in values]
    if len({one.shape for one in columns} - {(1,)}) > 1 or max(one.ndim for one in columns) > 1:
        raise InputError(
            "rate, term, lgd and each hazard must be one number, or one for each loan. Hazards "
            "that change by month go in a table, with a row for each loan."
        )
    return list(np.broadcast_arrays(*columns))


def _checked(rate: ArrayLike, term: ArrayLike, lgd: ArrayLike) -> list[Floats]:
    columns = _one_each(rate, term, lgd)
    for name, values in zip(("rate", "term", "lgd"), columns, strict=True):
        if not values.size or not np.isfinite(values).all():
            raise InputError(f"{name} must hold a number for each of one or more loans.")
    if (columns[1] < 1).any() or (columns[1] % 1).any():
        raise InputError("term must be a whole number of months, 1 or more.")
    return columns
