"""Calendar arithmetic on a portfolio's dates."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
