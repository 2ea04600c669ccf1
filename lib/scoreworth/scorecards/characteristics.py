"""A portfolio's `features` as characteristics, each with a few attributes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import HISTORY, Settings
from scoreworth.scorecards.binning import LEVELS, binned, objection
from scoreworth.scorecards.valued_loans import ValuedLoans

# Settings whose columns are filled in only after the lending decision.
_LATER = ("outcome", "good_count", "bad_count", "repaid", "months", "ended", "event")


@dataclass(frozen=True, eq=False)
class Characteristics:
    """Loans to build cards on, with each feature reduced to an attribute.

    Attributes
    ----------
    names, sizes
        The characteristics, in the user's text, and the number of attributes of each.
    codes
        A row for each loan and a column for each characteristic: its attribute, from 0.
    bad, count, weight
        For each row, 1 or 0; the loans that it stands for; the sampling weight of each.
    rows
        Which rows of `Portfolio.loans` these are.
    left_out
        Features that no model may use, each with a reason that can follow "because".
    valued
        Where loans have values of their own: those values, and how the rows were chosen.
    """

    names: tuple[str, ...]
    sizes: tuple[int, ...]
    codes: Ints
    bad: Floats
    count: Floats
    weight: Floats
    rows: Flags
    left_out: dict[str, str]
    valued: ValuedLoans | None = None


def characteristics(
    portfolio: Portfolio, bins: int = 4, levels: int = LEVELS, valued: ValuedLoans | None = None
) -> Characteristics:
    """Bin every feature of the `valued` loans, or else of those that are judged good or bad.

    `names` is empty when no feature is set, or none can be used.
    """
    frame, later = portfolio.loans, known_later(portfolio.options)
    rows = valued.rows if valued else judged(frame)
    bad = valued.own.default if valued else frame["bad"].to_numpy(float)[rows]
    count, weight = (frame[name].to_numpy(float)[rows] for name in ("count", "weight"))
    kept, left_out = {}, {}
    for name, whole in portfolio.features.items():
        column = whole[rows]
        codes, labels = binned(column, count * weight, bins, levels)
        if why := later.get(str(name)) or objection(column, len(labels), bad, count, weight):
            left_out[str(name)] = why
        else:
            kept[str(name)] = codes, len(labels)
    matrix = np.array([codes for codes, _ in kept.values()], np.intp).reshape(-1, len(bad)).T
    sizes = tuple(size for _, size in kept.values())
    return Characteristics(tuple(kept), sizes, matrix, bad, count, weight, rows, left_out, valued)


def judged(loans: pd.DataFrame) -> Flags:
    """The rows that are good or bad, which excludes rejected, open and young loans."""
    return (loans["bad"].notna() & (loans["count"] * loans["weight"] > 0)).to_numpy()


def known_later(settings: Settings) -> dict[str, str]:
    """The columns that are filled in after the decision, each with words to follow "because"."""
    # A history's columns are the loans' own only where the two share one table.
    names = _LATER if settings.history else (*_LATER, *HISTORY)
    return {
        column: f"it is also the {name} column, which is known only afterwards"
        for name in names
        if (column := getattr(settings, name))
    }
