"""How a yes or a no responds to the rate offered: taking the offer up, or going bad after it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from scoreworth.core.estimate import Interval
from scoreworth.core.logistic import information, newton_logistic
from scoreworth.core.table import Floats, Z
from scoreworth.errors import InputError

# Of each answer, a fit needs this many. A control's rarer categories are pooled beyond this many.
FEWEST, LEVELS = 10, 40
# Keeps a control finite when, say, a small category holds one answer only. The rate is exempt.
_RIDGE = 1e-4


@dataclass(frozen=True, eq=False, kw_only=True)
class Response:
    """The change in the log odds of a yes for one unit of rate, with the controls held fixed.

    Attributes
    ----------
    slope, error
        The change, and its standard error.
    free_spread
        The standard deviation of the part of the rate that the controls do not explain. The
        slope is measured from that part alone.
    fitted
        The chance of a yes in each row.
    """

    slope: float
    error: float
    free_spread: float
    fitted: Floats

    @property
    def interval(self) -> Interval:
        return self.slope - Z * self.error, self.slope + Z * self.error


def fit_response(
    rate: ArrayLike,
    yes: ArrayLike,
    controls: pd.DataFrame | None = None,
    *,
    count: ArrayLike = 1.0,
    weight: ArrayLike = 1.0,
) -> Response:
    """Logistic regression of `yes` on the rate and the controls, with a sandwich variance.

    A numeric control enters as a straight line, and any other as categories. A missing control
    gets a level of its own. Each row stands for `count` offers, each of sampling weight `weight`.

    Examples
    --------
    >>> fit = fit_response([0.1, 0.1, 0.2, 0.2], [1, 0, 1, 0], count=[80, 20, 50, 50])
    >>> round(fit.slope, 2)  # The odds fall from 4 to 1 over 0.1 of rate.
    -13.86
    """
    rates, answers = np.asarray(rate, float), np.asarray(yes, float)
    if rates.shape != answers.shape or (controls is not None and len(controls) != len(rates)):
        raise InputError("The rates, the answers and the controls must have the same rows.")
    if not np.isfinite(rates).all() or not np.isin(answers, (0, 1)).all():
        raise InputError("Every row needs a rate, and an answer of 1 or 0.")
    counts = np.broadcast_to(np.asarray(count, float), rates.shape)
    weights = np.broadcast_to(np.asarray(weight, float), rates.shape)
    if min(counts @ (answers * (weights > 0)), counts @ ((1 - answers) * (weights > 0))) < FEWEST:
        raise InputError(f"One of the two outcomes occurs fewer than {FEWEST} times.")
    weights = weights / np.average(weights, weights=counts)
    mass = counts * weights

    others = np.column_stack([np.ones(len(rates)), *_columns(controls)])
    # With what the controls explain taken out, the rate's slope is the same and better scaled.
    gram = others.T * mass @ others
    free = rates - others @ np.linalg.lstsq(gram, others.T @ (mass * rates), rcond=1e-11)[0]
    spread = float(np.sqrt(np.average(free**2, weights=mass)))
    if spread < 1e-3 * np.abs(rates).mean() or not spread:
        raise InputError("The rate hardly varies among applicants who are otherwise alike.")
    design = np.column_stack([free / spread, others])
    ridge = np.where(np.arange(design.shape[1]) < 2, 0, _RIDGE)
    line = newton_logistic(design, mass * answers, mass * (1 - answers), penalty=ridge)
    fitted = expit(design @ line)
    if abs(line[0]) > 15 or mass @ np.abs(answers - fitted) < 1e-3 * mass.sum() * answers.mean():
        raise InputError("The rate or a control foretells the outcome exactly, so no slope fits.")
    curvature = information(design, mass, fitted) + np.diag(ridge)
    pulls = design @ np.linalg.solve(curvature, np.eye(len(line))[0]) * (answers - fitted)
    error = float(np.sqrt(counts @ (weights * pulls) ** 2))
    return Response(
        slope=float(line[0]) / spread, error=error / spread, free_spread=spread, fitted=fitted
    )


def _columns(controls: pd.DataFrame | None) -> Sequence[Floats]:
    columns: list[Floats] = []
    for _, control in () if controls is None else controls.items():
        if pd.api.types.is_numeric_dtype(control):
            values = control.to_numpy(float, na_value=np.nan)
            known = np.isfinite(values)
            if known.any() and np.ptp(values[known]) > 0:
                centred = np.where(known, values - values[known].mean(), 0)
                columns.append(centred / centred.std())
            if known.any() and not known.all():
                columns.append(known * 1.0)
        else:
            codes = pd.factorize(control, use_na_sentinel=False)[0]
            commonest = np.argsort(-np.bincount(codes), kind="stable")
            columns += [(codes == code) * 1.0 for code in commonest[:-1][:LEVELS]]
    return columns
