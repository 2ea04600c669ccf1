"""An outcome window: bad means default within so many months, and young loans wait."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.dates import month_numbers, stragglers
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
        needed = window + (settings.default_lag or 0)
        issued = month_numbers(loans["issued"].to_numpy())
        as_of = settings.as_of or _latest(outcomes, loans, issued, needed)
        if settings.as_of is None:
            notes.assumed["as_of"] = as_of
        age = month_numbers(np.array([as_of], "datetime64[D]")) - issued
        unjudged["missing issue date"] = np.isnan(age)
        unjudged["too young for the outcome window"] = age < needed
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


def _latest(outcomes: Outcomes, loans: pd.DataFrame, issued: Floats, needed: int) -> str:
    """The file's last month, to serve as the reporting date unless it is in doubt and matters."""
    if np.isnan(issued).all():
        raise InputError("no loan has an issue date, which outcome_months needs. Check --issued.")
    seen = issued + (loans["months"].fillna(0).to_numpy(int) if "months" in loans else 0)
    latest, live = np.datetime64(int(np.nanmax(seen)), "M"), seen[outcomes.open]
    # Open loans are all seen at the reporting date, but they fall due over many months.
    scattered = np.nansum(live > np.nanmax(seen) - 3) < len(live) / 2
    scheduled = ~outcomes.bad & (seen > np.nanmax(issued)) & scattered
    for doubtful, why in (
        (scheduled, "seems to be when open loans are due, and not when they were last seen"),
        (stragglers(seen, loans["count"].to_numpy()), "lies more than a year beyond the rest"),
    ):
        if not doubtful.any():
            continue
        rest = np.nanmax(np.where(doubtful, np.nanmin(issued), seen))
        if ((rest - issued < needed) & (np.nanmax(seen) - issued >= needed)).any():
            raise InputError(
                f"the latest month in the file, {latest}, {why} "
                f"({counted(loans['count'][doubtful].sum(), 'loan')}). As the reporting date, it "
                "would pass young loans as old enough. Mend the dates, or give --as-of.",
                "as_of",
            )
    return f"{latest}-01"
