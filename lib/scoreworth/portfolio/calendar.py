"""Calendar arithmetic on a portfolio's dates."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scoreworth.portfolio.model import Portfolio

Dates = NDArray[np.datetime64]


def months_between(start: Dates, end: Dates | np.datetime64) -> NDArray[np.float64]:
    """Calendar months from one date to another, NaN where either is missing."""
    gap = np.asarray(end).astype("datetime64[M]") - start.astype("datetime64[M]")
    return np.asarray(gap / np.timedelta64(1, "M"), dtype=float)


def latest_month(loans: pd.DataFrame) -> np.datetime64:
    """The last month in which the file shows a loan being made or on the book."""
    issued = loans["issued"].to_numpy().astype("datetime64[M]")
    on_book = loans["months"].fillna(0).to_numpy(int) if "months" in loans else 0
    return np.datetime64(np.nanmax(issued + on_book).astype("datetime64[D]"))


def loan_ages(portfolio: Portfolio) -> NDArray[np.float64]:
    """Months from each loan's issue to the reporting date; NaN without a date of issue."""
    loans, as_of = portfolio.loans, portfolio.options.as_of
    if "issued" not in loans or loans["issued"].isna().all():
        return np.full(len(loans), np.nan)
    today = np.datetime64(as_of) if as_of else latest_month(loans)
    return months_between(loans["issued"].to_numpy(), today)


def period_numbers(label: str) -> list[str]:
    """The numbers in a period's label, with its year first."""
    return sorted(re.findall(r"\d+", label), key=lambda number: len(number) != 4)
