"""Proportional hazards on monthly data (Thomas, Edelman and Crook 2002, 12.19 to 12.22).

The PHReg of statsmodels takes neither counts nor sampling weights, so the likelihood is written
here, maximised by SciPy and tested against PHReg. It is summed one month's risk set at a time.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.special import ndtr

from scoreworth.core.table import Floats, Ints, Z
from scoreworth.errors import InputError, listed, quoted
from scoreworth.survival.hazards import DEFAULT, EXITS, Durations
from scoreworth.survival.ties import TIES, Month

# From a month on book and the places of the loans then live, the value for each of them.
Varying = Callable[[int, Ints], ArrayLike]


@dataclass(frozen=True, eq=False)
class HazardFit:
    """For each column, its weight in the log hazard and that weight's standard error.

    `drift_p` is the p-value of a score test that the weight stays the same as loans age, against
    a straight-line trend. It is NaN if every exit fell in one month.
    """

    weights: pd.Series
    errors: pd.Series
    drift_p: pd.Series

    @property
    def low(self) -> pd.Series:
        return self.weights - Z * self.errors

    @property
    def high(self) -> pd.Series:
        return self.weights + Z * self.errors

    def risk(self, x: pd.DataFrame) -> Floats:
        """The weighted sum of the columns, in which higher is riskier."""
        return x[self.weights.index].to_numpy(float) @ self.weights.to_numpy()


def fit_cox(
    x: pd.DataFrame,
    loans: Durations,
    cause: int = DEFAULT,
    *,
    ties: Literal["efron", "breslow", "logistic"] = "efron",
    varying: Mapping[str, Varying] | None = None,
    ridge: float = 0.0,
) -> HazardFit:
    """The weights of the columns of `x`, and of any that vary by month, in one cause's hazard.

    "logistic" fits the discrete-time model (12.21), with a free baseline for each month. Unequal
    sampling weights get a sandwich variance. `ridge` penalises the squared weights of standardised
    columns: it is for prediction, where a column that cannot be told apart need not stop the fit.
    """
    if ties not in TIES:
        raise InputError(f"ties is {quoted(ties)}. Choose from {listed(TIES)}.")
    check_columns(x, loans, cause)
    names, size = [*x.columns, *(varying or {})], loans.count * loans.weight
    # With the longest first, each month's risk set is a leading slice.
    order = np.flatnonzero(size)[np.argsort(-loans.months[size > 0], kind="stable")]
    loans, fixed = loans[order], np.ascontiguousarray(x.to_numpy(float)[order].T)
    fixed -= fixed[:, :1].copy()
    mass = size[order] / np.average(loans.weight, weights=loans.count)
    events = float(mass @ (loans.exit == cause))

    def months(weights: Floats) -> Iterator[tuple[int, Floats, Month]]:
        for month in np.unique(loans.months[loans.exit == cause]).tolist():
            live = int(np.count_nonzero(loans.months >= month))
            columns = fixed[:, :live]
            if varying:
                more = [_values(name, f(month, order[:live]), live) for name, f in varying.items()]
                columns = np.vstack([columns, *more])
            left = (loans.months[:live] == month) & (loans.exit[:live] == cause)
            risk, tied = weights @ columns, loans.count[:live] @ left
            yield month, columns, TIES[ties](risk - risk.max(), mass[:live], left, tied)

    @lru_cache(maxsize=2)
    def sums(*weights: float) -> list[Floats]:
        terms = [
            (m.likelihood, c @ m.surprise, m.information(c))
            for _, c, m in months(np.array(weights))
        ]
        return [np.sum(part, axis=0) for part in zip(*terms, strict=True)]

    start = np.zeros(len(names))
    scale = _scales(sums(*start)[2] / events, names, strict=not ridge)
    scales, penalty = np.outer(scale, scale), ridge * np.eye(len(names))
    found = minimize(
        lambda w: (w @ penalty @ w / 2 - sums(*(w / scale))[0]) / events,
        start,
        jac=lambda w: (penalty @ w - sums(*(w / scale))[1] / scale) / events,
        hess=lambda w: (penalty + sums(*(w / scale))[2] / scales) / events,
        method="trust-exact",
        options={"gtol": 1e-7, "maxiter": 40},
    )
    # A likelihood that rises for ever is flat where the search stops.
    curvatures, directions = np.linalg.eigh(found.hess)
    if not ridge and curvatures[0] < 1e-5:
        name = quoted(names[int(np.abs(directions[:, 0]).argmax())])
        raise InputError(
            f"Column {name} foretells exactly which loans end as {EXITS[cause]}, or which never "
            "do, so it has no finite weight. Leave it out, or merge its rare values."
        )
    weights, inverse = found.x / scale, np.linalg.inv(found.hess * events) / scales
    errors = _errors(months(weights), inverse, loans)
    return HazardFit(*(pd.Series(values, names) for values in (weights, *errors)))


def check_columns(x: pd.DataFrame, loans: Durations, cause: int) -> None:
    """Refuse columns that are not one finite number a loan, and loans with no exit by `cause`."""
    if len(x) != len(loans):
        raise InputError(f"There are {len(x):,} rows of columns for {len(loans):,} loans.")
    for name, values in x.items():
        if (
            not pd.api.types.is_numeric_dtype(values)
            or not np.isfinite(values.to_numpy(float)).all()
        ):
            raise InputError(f"Column {quoted(name)} must hold a number for every loan.")
    if not (loans.count * loans.weight) @ (loans.exit == cause):
        raise InputError(f"No loan's exit is {quoted(EXITS[cause])}, so no hazard can be fitted.")


def _values(name: str, values: ArrayLike, loans: int) -> Floats:
    column = np.asarray(values, float)
    if column.shape not in ((), (loans,)) or not np.isfinite(column).all():
        raise InputError(f"Column {quoted(name)} must give a number for every live loan.")
    column = np.broadcast_to(column, loans)
    return column - column[0]


def _scales(covariance: Floats, names: list[str], *, strict: bool) -> Floats:
    """Each column's standard deviation among the loans at risk."""
    if not names:
        raise InputError("A hazard model needs at least one column.")
    scale = np.sqrt(np.maximum(np.diag(covariance), 0))
    for place, name in enumerate(names if strict else ()):
        if not scale[place]:
            raise InputError(
                f"Column {quoted(name)} is the same for all the loans at risk. Leave it out."
            )
        block = covariance[: place + 1, : place + 1] / np.outer(*[scale[: place + 1]] * 2)
        spreads, directions = np.linalg.eigh(block)
        if spreads[0] < 1e-4:
            others = listed(names[i] for i in range(place) if abs(directions[i, 0]) > 0.01)
            raise InputError(f"Column {quoted(name)} is collinear with {others}. Leave one out.")
    return np.where(scale > 0, scale, 1.0)


def _errors(
    months: Iterator[tuple[int, Floats, Month]], inverse: Floats, loans: Durations
) -> tuple[Floats, Floats]:
    """Standard errors, and the p-value of adding each column times the month."""
    weighted, size = np.ptp(loans.weight) > 0, len(inverse)
    trend, cross, own = np.zeros(size), np.zeros((size, size)), np.zeros(size)
    pulls, timed = np.zeros((2, size, len(loans) * weighted))
    for month, columns, term in months:
        information = term.information(columns)
        trend += month * (columns @ term.surprise)
        cross += month * information
        own += month**2 * np.diag(information)
        if weighted and term.spread.any():
            pull = (columns - (columns @ term.spread / term.spread.sum())[:, None]) * term.surprise
            pulls[:, : pull.shape[1]] += pull
            timed[:, : pull.shape[1]] += month * pull
    variance, free = np.diag(inverse), own - np.diag(cross @ inverse @ cross)
    known = free > 1e-8 * own
    if weighted:
        variance = (inverse @ pulls) ** 2 @ (1 / loans.count)
        free = (timed - cross @ inverse @ pulls) ** 2 @ (1 / loans.count)
    return np.sqrt(variance), 2 * ndtr(-np.abs(trend) / np.sqrt(np.where(known, free, np.nan)))
