"""Logistic regression: scikit-learn's where it serves, and Newton's method where it cannot."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit

from scoreworth.core.table import Floats

if TYPE_CHECKING:
    from sklearn.linear_model import LogisticRegression


def fit_logistic(columns: Floats, outcome: ArrayLike, weight: Floats) -> LogisticRegression:
    """A weighted fit with a standard normal prior on each slope, which keeps it finite."""
    # Importing scikit-learn is slow, and many callers of these methods never fit.
    from sklearn.linear_model import LogisticRegression

    return LogisticRegression(solver="newton-cholesky", tol=1e-8).fit(columns, outcome, weight)


def newton_logistic(
    design: Floats,
    yes: Floats,
    no: Floats,
    *,
    penalty: ArrayLike = 0.0,
    start: ArrayLike = 0.0,
    tolerance: float = 1e-6,
) -> Floats:
    """The coefficients of the log odds of a yes, given each row's weight of `yes` and of `no`.

    Unlike scikit-learn, this takes a `penalty` for each column, and fits thousands of resamples at
    once: weights with a row for each give coefficients with a row for each. The error left is
    about the square of `tolerance`. Where the outcomes are separated, the coefficients are huge.
    """
    single, (yes, no) = yes.ndim == 1, np.atleast_2d(yes, no)
    lines = np.zeros((len(yes), design.shape[1])) + np.asarray(start, float)
    ridge, moving = np.zeros(design.shape[1]) + np.asarray(penalty, float), np.arange(len(yes))

    def fit(at: Floats, rows: np.ndarray) -> Floats:
        odds = at @ design.T
        likelihood = (yes[rows] + no[rows]) * log_expit(odds) - no[rows] * odds
        return likelihood.sum(axis=1) - at**2 @ ridge / 2

    for _ in range(100):
        line, total = lines[moving], yes[moving] + no[moving]
        chance = expit(line @ design.T)
        slope = (yes[moving] - total * chance) @ design - ridge * line
        curvature = information(design, total, chance) + np.diag(ridge + 1e-12)
        step = np.linalg.solve(curvature, slope[..., None])[..., 0]
        # A long step can overshoot, so it is halved until it improves the fit.
        long = np.flatnonzero(np.abs(step @ design.T).max(axis=1) > 1)
        reached = fit(line[long], moving[long])
        while long.size:
            worse = fit(line[long] + step[long], moving[long]) < reached - 1e-9 * np.abs(reached)
            long, reached = long[worse], reached[worse]
            step[long] /= 2
        lines[moving] += step
        moving = moving[np.abs(step).max(axis=1) >= tolerance]
        if not moving.size:
            break
    return lines[0] if single else lines


def information(design: Floats, weight: Floats, chance: Floats) -> Floats:
    """The curvature of the log likelihood, where each row has this `chance` of a yes."""
    # A matrix times its own transpose takes half the work of any other product.
    root = design * np.sqrt(weight * chance * (1 - chance))[..., None]
    return root.swapaxes(-1, -2) @ root
