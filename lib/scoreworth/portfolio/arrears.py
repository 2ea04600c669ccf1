"""The columns of `states` as months in arrears, whether they hold months, days or labels."""

import re

import numpy as np
import pandas as pd

from scoreworth.core.table import Floats
from scoreworth.errors import listed, quoted
from scoreworth.portfolio.model import Portfolio

DEFAULT_MONTHS = 3
_WORDS = {
    r"current|up to date|on time|performing|ok|in grace period": 0.0,
    r"default(ed)?|(charged?|written|write) ?off": np.inf,
    r"closed|settled|(fully |pre|re)paid|paid (off|in full)": np.nan,
}
_UNIT = r"(?:late|dpd|days?|months?|past|due|behind| )*"
_BUCKET = re.compile(rf"{_UNIT}(-?\d+)(?: ?(?:-|–|to) ?\d+| ?\+)?{_UNIT}")


def months_behind(portfolio: Portfolio) -> tuple[Floats, str] | str:
    """Whole months in arrears, a row a loan and a column a month, and a note on the reading.

    A gap, or a closed account, is NaN. Where the columns cannot be read, the reason; it is empty
    if `states` is not set.
    """
    states = portfolio.states
    if states.columns.empty:
        return ""
    behind, met = np.empty(states.shape, np.float32, order="F"), dict[str, float]()
    for place, (name, column) in enumerate(states.items()):
        if not isinstance(column.dtype, pd.CategoricalDtype):
            behind[:, place] = column
            continue
        read = {label: arrears_meaning(label) for label in map(str, column.cat.categories)}
        known = {label: value for label, value in read.items() if value is not None}
        if unknown := [label for label in read if label not in known]:
            return (
                f"Column {quoted(name)} holds {listed(unknown)}, which cannot be read as arrears. "
                "Give months or days behind, or labels such as Current, 30, 60-89, 90+, Default "
                "and Closed."
            )
        behind[:, place] = np.append(list(known.values()), np.nan)[column.cat.codes]
        met |= known
    lost = np.isinf(behind)
    behind[lost] = np.nan
    if (behind % 1 > 0).any():
        return f"The states in {listed(states.columns)} must be whole numbers of months or days."
    np.maximum(behind, 0, out=behind)
    if days := _in_days(behind):
        behind //= 30
    behind[lost] = np.nanmax(behind, initial=DEFAULT_MONTHS)
    said = [f"The states are read as arrears in {'days, at 30 to a month' if days else 'months'}."]
    for is_kind, meaning in ((np.isinf, "the worst arrears"), (np.isnan, "an empty month")):
        if labels := [label for label, value in met.items() if is_kind(value)]:
            said.append(f"An account marked {listed(labels)} counts as {meaning}.")
    return behind, " ".join(said)


def arrears_meaning(label: str) -> float | None:
    """The arrears at which a bucket starts; infinite for a default, and None if it is unknown."""
    text = " ".join(re.sub(r"[()_]|(?<=[a-z])-", " ", label.casefold()).split())
    if bucket := _BUCKET.fullmatch(text):
        return float(bucket[1])
    return next((value for words, value in _WORDS.items() if re.fullmatch(words, text)), None)


def _in_days(behind: Floats) -> bool:
    """An account that stays behind gains about 1 a month in months, and about 30 in days."""
    before, after = behind[:, :-1], behind[:, 1:]
    worse = (before > 0) & (after > before)
    steps = after[worse] - before[worse] if worse.any() else behind[behind > 0]
    return bool(steps.size and np.median(steps) > 12)
