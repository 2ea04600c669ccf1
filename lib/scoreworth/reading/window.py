"""An outcome window: bad means default within so many months, and young loans wait."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.errors import InputError
from scoreworth.portfolio.calendar import latest_month, months_between
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.notes import Notes
from scoreworth.reading.outcomes import Outcomes
from scoreworth.wording import counted


@dataclass(frozen=True)
class Verdicts:
    """Which rows count as bad, and the rows that cannot be judged, by reason."""

    bad: Flags
    unjudged: dict[str, Flags]


def judge(outcomes: Outcomes, loans: pd.DataFrame, settings: Settings, notes: Notes) -> Verdicts:
    """Leave out open loans or, when there is a window, the loans too young for it."""
    missing = {"missing outcome": ~(outcomes.bad | outcomes.good | outcomes.open)}
    window = settings.outcome_months
    if window is None:
        return Verdicts(outcomes.bad, missing | {"open loan": outcomes.open})

    unjudged, bad = dict(missing), outcomes.bad
    if "issued" in loans:
        age = months_between(loans["issued"].to_numpy(), _as_of(loans, settings, notes))
        unjudged["missing issue date"] = np.isnan(age)
        unjudged["too young for the outcome window"] = age < window + (settings.default_lag or 0)
    elif outcomes.open.any() or settings.as_of or settings.default_lag:
        raise InputError(
            "outcome_months leaves loans out by age, which needs their dates. "
            "Name the column of origination dates with --issued."
        )
    else:
        notes.warnings.append(
            f"With no issue dates, every loan is taken to be at least {counted(window, 'month')} "
            "old. Set issued to leave out younger ones."
        )
    if "months" in loans:
        months = loans["months"].to_numpy()
        unjudged["default with no date"] = bad & np.isnan(months)
        bad = bad & (months <= window)
    else:
        notes.warnings.append(
            f"The file does not say when loans defaulted, so every bad is taken to have done so "
            f"within {counted(window, 'month')}. Set months or ended to count later defaults "
            "as good."
        )
    return Verdicts(bad, unjudged)


def _as_of(loans: pd.DataFrame, settings: Settings, notes: Notes) -> np.datetime64:
    if settings.as_of is not None:
        return np.datetime64(settings.as_of)
    notes.assumed["as_of"] = str(latest := latest_month(loans))
    return latest
