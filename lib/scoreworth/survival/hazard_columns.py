"""A portfolio's scores, features and dates as the columns and groups of a hazard model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.gains import joined_starts
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import quoted
from scoreworth.portfolio.calendar import loan_ages, months_between, period_numbers
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.tables import safety
from scoreworth.survival.hazard_scores import FEWEST, thinned_loans
from scoreworth.survival.hazards import DEFAULT, Durations, LifeTable, life_tables
from scoreworth.survival.histories import Histories
from scoreworth.wording import band_name, counted, percent, series

MOST_COLUMNS, MOST_LEVELS, MOST_VINTAGES = 16, 4, 6


@dataclass(frozen=True, eq=False)
class HazardColumns:
    """The loans that models are fitted on, and their columns, with the leading score first.

    Numbers are in standard deviations, and higher scores are safer. A category is 1 or 0. `age`
    is how long each loan could have been followed, and `issued` its month counted from January of
    year 0; both are NaN where there is no date. `notes` are plain text.
    """

    x: pd.DataFrame
    loans: Durations
    age: Floats
    issued: Floats
    notes: tuple[str, ...]


def hazard_columns(portfolio: Portfolio, found: Histories) -> HazardColumns:
    """The scores, term, features and segment of the loans that have the leading score.

    A column that cannot be used is left out, and a note names it and says why.
    """
    frame, scores, notes = portfolio.loans, portfolio.scores, list[str]()
    scored = ~np.isnan(scores[0].values[found.rows])
    # If no default has a score, the features must do without it.
    scored |= not (found.loans.exit[scored] == DEFAULT).any()
    if unscored := found.loans.count[~scored].sum():
        notes.append(f"The models leave out {counted(unscored, 'loan')} with no leading score.")
    kept, loans = thinned_loans(found.loans[scored], portfolio.seed)
    rows = np.flatnonzero(found.rows)[scored][kept]
    if len(kept) < scored.sum():
        notes.append(
            f"The models are fitted on a seeded, reweighted sample of {loans.count.sum():,.0f} "
            "loans, and their intervals allow for that. The curves above use every loan."
        )
    given = {score.name: pd.Series(safety(score, rows)) for score in scores}
    others = {portfolio.settings[n]: frame[n] for n in ("term", "segment") if n in frame}
    for name, values in [*portfolio.features.items(), *others.items()]:
        given.setdefault(str(name), values.iloc[rows])

    columns: dict[str, Floats] = {}
    for name, values in given.items():
        if isinstance(values.dtype, pd.CategoricalDtype):
            columns |= _levels(name, values, loans, notes, portfolio.smallest_group)
        else:
            columns |= _number(name, values.to_numpy(float), loans, notes, portfolio)
    x = _usable(columns, loans, notes)
    age, issued = loan_ages(portfolio)[rows] - found.lag, _issue_months(frame)[rows]
    return HazardColumns(x, loans, age, issued, tuple(notes))


def vintage_tables(portfolio: Portfolio, found: Histories) -> dict[str, LifeTable]:
    """A life table for each `period` of issue, with neighbours joined if too many or too small."""
    frame = portfolio.loans
    if "period" in frame:
        labels = sorted(
            frame["period"].cat.categories, key=lambda label: [*map(int, period_numbers(label))]
        )
        codes = frame["period"].cat.reorder_categories(labels).cat.codes.to_numpy()[found.rows]
        values = np.where(codes < 0, np.nan, codes)

        def name(value: int) -> str:
            return labels[value]
    else:
        months = _issue_months(frame)[found.rows]
        step = {"month": 1, "quarter": 3}.get(portfolio.options.period or "year", 12)
        # Whole years read better than odd runs of months.
        step = step if len(np.unique(months // step)) <= MOST_VINTAGES else 12
        values = months // step

        def name(value: int) -> str:
            year, part = divmod(value, 12 // step)
            return {1: f"{year}-{part + 1:02}", 3: f"{year} Q{part + 1}", 12: str(year)}[step]

    dated = ~np.isnan(values)
    if found.loans.count @ dated < portfolio.smallest_group:
        return {}
    distinct, place = np.unique(values[dated].astype(int), return_inverse=True)
    even = np.array_split(np.arange(len(distinct)), min(len(distinct), MOST_VINTAGES))
    starts = np.array([run[0] for run in even])
    loans = np.add.reduceat(np.bincount(place, found.loans.count[dated]), starts)
    runs = np.split(distinct, joined_starts(starts, loans, smallest=portfolio.smallest_group)[1:])
    band = np.searchsorted([run[0] for run in runs], values, side="right") - 1
    tables = life_tables(found.loans, np.where(dated, band, -1), len(runs))
    names = (band_name(name(int(v)) for v in run[[0, -1]]) for run in runs)
    return dict(zip(names, tables, strict=True))


def term_tables(found: Histories) -> dict[int, LifeTable]:
    """A life table for each of the four commonest terms of six months or more, shortest first."""
    term = np.nan_to_num(found.term).round()
    terms, place = np.unique(term, return_inverse=True)
    loans = np.bincount(place, found.loans.count) * (terms >= 6)
    commonest = np.sort([i for i in np.argsort(-loans, kind="stable")[:4] if loans[i] >= 50])
    band: Ints = np.where(np.isin(place, commonest), np.searchsorted(commonest, place), -1)
    tables = life_tables(found.loans, band, len(commonest))
    return {int(terms[i]): table for i, table in zip(commonest, tables, strict=True)}


def _issue_months(frame: pd.DataFrame) -> Floats:
    if "issued" not in frame:
        return np.full(len(frame), np.nan)
    return months_between(np.array(["0000-01"], "datetime64[M]"), frame["issued"].to_numpy())


def _number(
    name: str, values: Floats, loans: Durations, notes: list[str], portfolio: Portfolio
) -> dict[str, Floats]:
    known, mass = np.isfinite(values), loans.count * loans.weight
    missing = float(mass @ ~known / mass.sum())
    if missing > 0.25:
        notes.append(f"Left out {quoted(name)}, which is missing for {percent(missing)} of loans.")
        return {}
    if not known.any() or not np.ptp(values[known]):
        return {name: np.zeros(len(values))}
    shares = [0.001, 0.05, 0.5, 0.95, 0.999]
    least, low, middle, high, most = np.quantile(
        values[known], shares, weights=mass[known], method="inverted_cdf"
    )
    if missing:
        number = counted(loans.count[~known].sum(), "loan")
        notes.append(f"The median stands in for a missing {quoted(name)} in {number}.")
    values = np.where(known, values, middle)
    values = values.clip(least, most) if least < most else values
    skewed = least >= 1 and high > 3 * low and high - middle > 1.5 * (middle - low)
    if skewed and name not in (*portfolio.tables, portfolio.settings.get("term")):
        name, values = f"log {name}", np.log(values.clip(least))
    values = values - np.average(values, weights=mass)
    return {name: values / np.sqrt(np.average(values**2, weights=mass))}


def _levels(
    name: str, values: pd.Series, loans: Durations, notes: list[str], smallest: int
) -> dict[str, Floats]:
    """Flags for the commonest levels after the first, which is the base and takes in the rest."""
    codes, labels = values.cat.codes.to_numpy() + 1, ["(missing)", *values.cat.categories]
    sizes, bads = (np.bincount(codes, loans.count * k) for k in (1, loans.exit == DEFAULT))
    base, *rest = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    if not rest:
        return {name: np.zeros(len(codes))}
    enough = (np.minimum(bads, sizes - bads) >= FEWEST) & (sizes >= smallest)
    own = [code for code in rest if enough[code]][:MOST_LEVELS]
    if own:
        joined = "" if own == rest else f", with {counted(len(rest) - len(own), 'rarer value')}"
        notes.append(f"The base for {quoted(name)} is {quoted(labels[base])}{joined}.")
    else:
        notes.append(f"Left out {quoted(name)}, whose values have too few defaults each.")
    return {f"{name}: {labels[code]}": (codes == code) * 1.0 for code in own}


def _usable(columns: dict[str, Floats], loans: Durations, notes: list[str]) -> pd.DataFrame:
    """The columns that add something to those before them, at one for every ten defaults."""
    room = int(np.clip(loans.count @ (loans.exit == DEFAULT) // FEWEST, 1, MOST_COLUMNS))
    kept: dict[str, Floats] = {}
    axes, surplus = np.empty((0, len(loans))), []
    for name, values in columns.items():
        centred = values - values.mean()
        fresh = centred - axes @ centred @ axes
        if not np.ptp(values):
            notes.append(f"Left out {quoted(name)}, which is the same for every loan.")
        elif fresh @ fresh < 0.005 * (centred @ centred):
            notes.append(f"Left out {quoted(name)}, which is collinear with earlier columns.")
        elif len(kept) == room:
            surplus.append(quoted(name))
        else:
            kept[name], axes = values, np.vstack([axes, fresh / np.linalg.norm(fresh)])
    if surplus:
        notes.append(
            f"Left out {series(surplus)}: a model gets one column for every {FEWEST} defaults, and "
            f"{MOST_COLUMNS} at most. List first the features that matter most."
        )
    return pd.DataFrame(kept, index=range(len(loans)))
