"""When loans are assumed to have ended, where the file gives no durations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.ledger.contracts import schedule_of

# A loan with no duration stands as this many equal parts, at evenly spaced quantiles.
_PARTS = 6


@dataclass(frozen=True)
class Timing:
    """The share of defaults that come by a share u of the term is 1 − (1 − u^a)^b.

    `prepaid` is the share of goods that settle early, evenly over the term. `lag` is the months
    from last payment to known default.
    """

    a: float
    b: float
    prepaid: float
    lag: int


# Assumptions: the median default comes at 39%, 25% or 55% of the term.
TYPICAL = Timing(1.4, 2.2, 0.5, 3)
EARLY = Timing(1.1, 2.8, 0.7, 0)
LATE = Timing(2.0, 1.9, 0.3, 6)


def lacks_duration(book: pd.DataFrame) -> pd.Series:
    return book["months"].isna() & ~(book["open"] & book["age"].notna())


def with_durations(book: pd.DataFrame, timing: Timing, lag: float) -> pd.DataFrame:
    """The loans, with each that lacks a duration split into parts. ``loan`` is the row of origin.

    No part ends later than the reporting date.
    """
    lacking = lacks_duration(book).to_numpy()
    book = book.assign(loan=np.arange(len(book)))
    book["months"] = book["months"].fillna(book["age"].where(book["open"]))
    if not lacking.any():
        return book
    parts = book.iloc[np.repeat(np.flatnonzero(lacking), _PARTS)].copy()
    parts["count"] /= _PARTS
    offset: float | Floats = 0.5
    if (book["open"] | book["unsure"]).any():
        # Hazards are fitted to these times, so they must not fall in a few months alone.
        traits = parts[["amount", "rate", "issued"]]
        offset = pd.util.hash_pandas_object(traits, index=False).to_numpy() / 2**64
    quantile = (np.tile(np.arange(_PARTS), lacking.sum()) + offset) / _PARTS
    schedule, term = schedule_of(parts), parts["term"].to_numpy()
    age, unsure = parts["age"].fillna(np.inf).to_numpy(), parts["unsure"].to_numpy()
    latest = np.clip((age - lag) / term, 1e-6, 1)
    share = _default_times(timing, quantile, latest)
    # A good that is known to have ended, and is too young to have matured, was prepaid.
    early = parts["prepaid"].to_numpy() | ((age < term) & ~unsure)
    ends = np.where(early, quantile * np.minimum(age / term, 1), quantile / timing.prepaid)
    ends = np.where(book["prepaid"].any() & ~early, 1, np.minimum(ends, 1))
    share = np.where(parts["bad"], share, np.where(parts["open"], quantile, ends))
    months = np.ceil(share * schedule.periods).clip(1) * schedule.step
    parts["open"] |= unsure & (months > age)
    parts["months"] = np.where(unsure, np.minimum(months, age), months)
    parts["age"] = parts["age"].fillna(parts["months"].where(parts["open"]))
    # Parts that are all still open are one again.
    first = ~parts.duplicated(["loan", "months", "open"]).to_numpy()
    parts = parts[first].assign(
        count=np.add.reduceat(parts["count"].to_numpy(), np.flatnonzero(first))
    )
    return pd.concat([book[~lacking], parts], ignore_index=True)


def _default_times(timing: Timing, quantile: Floats, latest: Floats) -> Floats:
    by_then = 1 - (1 - latest**timing.a) ** timing.b
    return (1 - (1 - quantile * by_then) ** (1 / timing.b)) ** (1 / timing.a)
