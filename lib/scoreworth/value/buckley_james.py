"""Least squares when some responses are known only to exceed the value on file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted

_ROUNDS = 200
# The fitted values have settled once they move by less than this share of the response's spread.
_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class LinearFit:
    """The fitted response at the predictors' means, and a slope for each predictor."""

    mean: float
    slopes: pd.Series
    settled: bool = True


def least_squares(predictors: pd.DataFrame, response: ArrayLike, weight: ArrayLike) -> LinearFit:
    """Weighted least squares, which takes every response at face value."""
    _, solver = _design(predictors, np.asarray(weight, float))
    return _fit(solver @ np.asarray(response, float), predictors)


def buckley_james(
    predictors: pd.DataFrame, response: ArrayLike, censored: ArrayLike, weight: ArrayLike
) -> LinearFit:
    """Fill in each censored response with its expected value, refit, and repeat.

    The expectation comes from the Kaplan–Meier distribution of the residuals. The rounds can end
    in a cycle, and the answer is then its average. `settled` is false if they do neither.
    Some response must be uncensored, and every weight above 0.
    """
    seen, weights = np.asarray(response, float), np.asarray(weight, float)
    hidden = np.asarray(censored, bool)
    if not np.isfinite(seen).all():
        raise InputError("The response has missing values. Leave those rows out.")
    if hidden.all():
        raise InputError("Every response is censored, so there is nothing to fill them in from.")
    design, solver = _design(predictors, weights)
    scales, slack = np.sqrt(np.mean(design**2, axis=0)), _TOLERANCE * seen.std()
    path = [solver @ seen]
    for _ in range(_ROUNDS):
        fitted = design @ path[-1]
        line = solver @ (fitted + _filled(seen - fitted, hidden, weights))
        repeats = np.flatnonzero(np.abs(np.array(path) - line) @ scales <= slack)
        path.append(line)
        if repeats.size:
            return _fit(np.mean(path[repeats[-1] + 1 :], axis=0), predictors)
    return _fit(path[-1], predictors, settled=False)


def _filled(residuals: Floats, censored: NDArray[np.bool_], weight: Floats) -> Floats:
    """The residuals, with each censored one replaced by the mean of the distribution above it."""
    order = np.lexsort((censored, residuals))
    values, hidden, weights = residuals[order], censored[order], weight[order]
    # The largest residual counts as seen, or the distribution would not add up to one.
    hidden[-1] = False
    at_risk = np.cumsum(weights[::-1])[::-1]
    beyond = np.cumprod(1 - ~hidden * weights / at_risk)
    masses = -np.diff(beyond, prepend=1)
    tails = np.cumsum((masses * values)[::-1])[::-1]
    filled = np.empty_like(values)
    filled[order] = np.divide(tails, beyond, out=values, where=hidden)
    return filled


def _design(predictors: pd.DataFrame, weight: Floats) -> tuple[Floats, Floats]:
    """The centred design, and the matrix that turns a response into coefficients."""
    if not (weight > 0).all():
        raise InputError("Every weight must be above 0. Leave the other rows out.")
    design = np.ones((len(predictors), 1))
    for name, column in predictors.items():
        values = column.to_numpy(float)
        if not np.isfinite(values).all():
            raise InputError(f"Column {quoted(name)} has missing values. Leave those rows out.")
        design = np.column_stack([design, values - np.average(values, weights=weight)])
        if np.linalg.matrix_rank(design / np.abs(design).max(axis=0).clip(1e-300)) < len(design.T):
            raise InputError(
                f"Column {quoted(name)} is constant, or follows from the columns before it. "
                "Leave it out."
            )
    root = np.sqrt(weight)
    return design, np.linalg.pinv(design * root[:, None]) * root


def _fit(line: Floats, predictors: pd.DataFrame, *, settled: bool = True) -> LinearFit:
    return LinearFit(float(line[0]), pd.Series(line[1:], predictors.columns), settled)
