"""Hazard models as scorecards: at different ages, against logistic regression, and on behaviour."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from scoreworth.core.logistic import newton_logistic
from scoreworth.core.paired import AucTest, delong
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError
from scoreworth.survival.cox import fit_cox
from scoreworth.survival.hazards import CENSORED, DEFAULT, MATURED, Durations

# Models are fitted on about this many rows at most.
FITTED = 50_000
# The fewest exits, and the fewest other loans, on which a weight or an AUC is reported.
FEWEST = 10


def thinned_loans(loans: Durations, seed: int, most: int = FITTED) -> tuple[Ints, Durations]:
    """The places and durations of all the rows or, if there are too many, of a reweighted sample.

    Defaults are the scarce information, so they may fill two fifths of the sample.
    """
    if len(loans) <= most:
        return np.arange(len(loans)), loans
    bad = loans.exit == DEFAULT
    bads, rest = loans.count @ bad, loans.count @ ~bad
    taken = min(bads, max(0.4 * most, most - rest))
    chance = np.minimum(np.where(bad, taken / max(bads, 1), (most - taken) / max(rest, 1)), 1)
    count = np.random.default_rng(seed).binomial(loans.count.round().astype(np.int64), chance)
    rows = np.flatnonzero(count)
    return rows, replace(loans, count=count.astype(float), weight=loans.weight / chance)[rows]


def between(loans: Durations, start: int, end: int | None = None) -> Durations:
    """The same rows as seen from the end of month `start`, and censored after month `end`.

    A loan that had left by `start` gets a count of 0.
    """
    last = loans.months if end is None else np.minimum(loans.months, end)
    exit = np.where(last < loans.months, CENSORED, loans.exit)
    return Durations(np.maximum(last - start, 1), exit, loans.count * (last > start), loans.weight)


def weight_by_age(x: pd.DataFrame, loans: Durations) -> pd.DataFrame:
    """The first column's Cox ``weight``, with ``low`` and ``high``, in each run of six months.

    ``month`` is the mean month of the run's defaults. Runs with too few defaults are left out.
    """
    rows = []
    for start in range(0, int(loans.months.max()), 6):
        run = between(loans, start, start + 6)
        defaults = run.count * (run.exit == DEFAULT)
        if defaults.sum() >= FEWEST:
            # A run in which the column is constant, or foretells every default, has no weight.
            with suppress(InputError):
                fit, month = fit_cox(x, run), start + np.average(run.months, weights=defaults)
                rows.append([month, *(s.iloc[0] for s in (fit.weights, fit.low, fit.high))])
    return pd.DataFrame(rows, columns=["month", "weight", "low", "high"], dtype=float)


def against_logistic(
    x: pd.DataFrame, loans: Durations, cause: int, *, age: Floats, seed: int
) -> dict[int, AucTest]:
    """One Cox model against a logistic regression for each of years 1 and 2, on held-out loans.

    Both are fitted on a random half, with the same light ridge penalty. A year counts the loans
    that were live at its start and are old enough to have finished it; where `age` is NaN, those
    not censored within it. Years with too few exits are left out.
    """
    half = np.random.default_rng([seed, 1]).binomial(loans.count.round().astype(np.int64), 0.5)
    columns, weight = x.to_numpy(float), loans.weight / loans.weight.mean()
    columns = (columns - columns.mean(axis=0)) / np.where(np.ptp(columns, 0), columns.std(0), 1)
    design, results, risk = np.insert(columns, 0, 1, axis=1), {}, None
    for year in (1, 2):
        end = 12 * year
        left = (loans.exit == cause) & (loans.months <= end)
        known = ~(age < end) & ((loans.exit != CENSORED) | (loans.months >= end))
        fitted, judged = (n * known * (loans.months > end - 12) for n in (half, loans.count - half))
        if min(n @ kind for n in (fitted, judged) for kind in (left, ~left)) < FEWEST:
            continue
        if risk is None:
            risk = fit_cox(x, replace(loans, count=half.astype(float)), cause, ridge=1).risk(x)
        used, slopes = fitted > 0, np.arange(design.shape[1]) > 0
        yes, no = ((fitted * weight * kind)[used] for kind in (left, ~left))
        line = newton_logistic(design[used], yes, no, penalty=slopes)
        used = judged > 0
        safety = -np.column_stack([risk, design @ line])[used]
        # Rounding keeps like loans tied on every machine.
        safety, folds = safety.round(9), np.zeros(len(safety), np.intp)
        panel = Panel(safety, left[used], judged[used], weight[used], folds)
        results[year] = delong(panel, safety[:, 0], safety[:, 1])
    return results


def behavioural_weights(
    application: pd.DataFrame, behaviour: Mapping[int, pd.DataFrame], loans: Durations
) -> pd.DataFrame:
    """The weights of the recursive behavioural score, with a row for each month of review.

    `application` holds each loan's columns at the start, which is month 0, and `behaviour` those
    seen at the end of each month of review. Each fit uses only the loans still live then, and its
    column ``previous`` is the index from the fit before.
    """
    first = fit_cox(application, loans)
    index, weights = first.risk(application), {0: first.weights}
    for month in sorted(behaviour):
        live = loans.months > month
        x = behaviour[month].assign(previous=index)[live]
        fit = fit_cox(x, between(loans, month)[live])
        index[live], weights[month] = fit.risk(x), fit.weights
    return pd.DataFrame(weights).T


def simulated_behaviour(
    loans: int, seed: int
) -> tuple[pd.DataFrame, dict[int, pd.DataFrame], Durations]:
    """Two-year loans whose hidden log hazard drifts, seen through noise at the start and quarterly.

    The log hazard has variance 1, and a correlation of 0.9 from one quarter to the next. Every
    reading of it has noise of variance 1.
    """
    rng = np.random.default_rng(seed)
    strain, months, seen = rng.standard_normal(loans), np.full(loans, 25), {}
    for start in range(0, 24, 3):
        seen[start] = pd.DataFrame({"reading": strain + rng.standard_normal(loans)})
        wait = np.ceil(rng.exponential(1 / (0.005 * np.exp(strain)))).astype(int)
        months = np.where((months == 25) & (wait <= 3), start + wait, months)
        strain = 0.9 * strain + np.sqrt(1 - 0.9**2) * rng.standard_normal(loans)
    lives = Durations.of(np.minimum(months, 24), np.where(months < 25, DEFAULT, MATURED))
    return seen[0], {u: seen[u] for u in (3, 6, 9, 12)}, lives
