"""How steeply the bad rate falls with the score in each period, on three scales."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize
from scipy.special import exprel, log_ndtr

from scoreworth.ageing.vintages import Vintages
from scoreworth.core.gains import bad_rates, band_means
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, band_starts, merged

# At each point of a scale: the logs of the bad rate, of the good rate and of the bad rate's slope.
Scale = Callable[[Floats], tuple[Floats, Floats, Floats]]


def probit(x: Floats) -> tuple[Floats, Floats, Floats]:
    return log_ndtr(x), log_ndtr(-x), -(x**2 + math.log(2 * math.pi)) / 2


def log_hazard(x: Floats) -> tuple[Floats, Floats, Floats]:
    x = np.minimum(x, 20)
    hazard = np.exp(x)
    return x + np.log(exprel(-hazard)), -hazard, x - hazard


def slopes(vintages: Vintages) -> tuple[Floats, Floats]:
    """Each period's slope of log odds against score, and its standard error; NaN with no line."""
    pairs = [
        (line.slope, (line.slope_interval[1] - line.slope) / Z) if line else (np.nan, np.nan)
        for line in vintages.lines
    ]
    values, errors = np.array(pairs).T
    return values, errors


def rescaled_slopes(vintages: Vintages, scale: Scale) -> tuple[Floats, Floats]:
    """`slopes`, refitted on another scale by maximum likelihood.

    A change of economy that is a parallel shift on such a scale tilts the line of log odds. The
    errors are those of that line, which allow for weights, times the ratio of the models' errors.
    """
    values, errors = slopes(vintages)
    for place, (table, line) in enumerate(zip(vintages.tables, vintages.lines, strict=True)):
        if not line:
            continue
        starts = band_starts(table, 400)
        shares, scores = condensed(vintages.straightened(table), starts)
        bads, chances = shares * bad_rates(merged(table, starts)), line.bad_rates(scores)
        before = _precision(scores, shares * chances * (1 - chances))
        values[place], after = _refit(scores, bads, shares - bads, scale)
        errors[place] *= math.sqrt(before / after)
    return values, errors


def condensed(table: ScoreTable, starts: Ints) -> tuple[Floats, Floats]:
    """Each band's share of the loans, and its mean score."""
    shares = np.add.reduceat(-np.diff(table.approval_rates), starts)
    return shares, band_means(table, table.scores, starts)


def _refit(scores: Floats, bads: Floats, goods: Floats, scale: Scale) -> tuple[float, float]:
    """How fast the bad rate falls with the score on this scale, and that slope's `_precision`."""
    shares = goods + bads
    spread = math.sqrt(_precision(scores, shares))
    design = np.column_stack([np.ones_like(scores), (shares @ scores - scores) / spread])

    def misfit(line: Floats) -> tuple[float, Floats]:
        bad, good, rate = scale(design @ line)
        pulls = goods * np.exp(rate - good) - bads * np.exp(rate - bad)
        return -(bads @ bad + goods @ good) / bads.sum(), pulls @ design / bads.sum()

    line = minimize(misfit, [-1, 0], jac=True, options={"gtol": 1e-7}).x
    bad, good, rate = scale(design @ line)
    return line[1] / spread, _precision(scores, shares * np.exp(2 * rate - bad - good))


def _precision(scores: Floats, weights: Floats) -> float:
    """One over the variance of a slope that is fitted with these weights."""
    return max(float(weights @ (scores - np.average(scores, weights=weights)) ** 2), 1e-300)
