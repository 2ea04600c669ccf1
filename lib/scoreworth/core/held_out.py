"""Decisions and forecasts for loans that had no part in making them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from scoreworth.core.arrays import Flags
from scoreworth.core.discrimination import auc, hull_starts
from scoreworth.core.economics import Economics
from scoreworth.core.gains import band_means
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, ScoreTable, merged, places, thinned
from scoreworth.core.weights import middle_ranks

# A fit turns some loans into a scorer, which turns rows of scores into one, with higher safer.
Scorer = Callable[[Floats], Floats]
Fit = Callable[[Panel], Scorer]

BANDS = 200


@dataclass(frozen=True, eq=False)
class HeldOut:
    """For each row of a panel, what the other folds made of it.

    `accepted` is the verdict of their best cut-off. `forecast` is their bad rate at its `score`.
    """

    score: Floats
    accepted: Flags
    forecast: Floats


def alone(column: int) -> Fit:
    """The fit that uses one score as it stands."""
    return lambda _: lambda scores: scores[:, column]


def fitted_once(fit: Fit, panel: Panel) -> Scorer:
    """A fit to some loans, kept with them for the next caller."""
    kept: dict[Fit, Scorer] = vars(panel).setdefault("_scorers", {})
    if fit not in kept:
        kept[fit] = fit(panel)
    return kept[fit]


def held_out(panel: Panel, fit: Fit, economics: Economics) -> HeldOut:
    """Judge each fold by a scorer, a cut-off and a calibration from the other folds."""
    size = len(panel.bad)
    result = HeldOut(np.empty(size), np.empty(size, bool), np.empty(size))
    for training, rows in panel.splits:
        scorer = fitted_once(fit, training)
        fitted, score = scorer(training.scores), scorer(panel.scores[rows])
        bands = thinned(training.table(fitted), bands=BANDS)
        result.score[rows] = score
        result.accepted[rows] = score >= training.best_threshold(fitted, economics)
        result.forecast[rows] = forecast_bad_rates(bands)[places(bands, score)]
    return result


def fold_auc(panel: Panel, score: Floats) -> float:
    """The AUC over pairs of loans in the same fold, for a score that each fold fitted afresh.

    Pairs from different folds would set one fit's scale against another's. A fold with riskier
    loans leaves safer ones to fit on, so pooling the folds biases the AUC downwards.
    """
    return over_folds(panel, [auc(panel.rows(rows).table(score[rows])) for _, rows in panel.splits])


def over_folds(panel: Panel, areas: Sequence[float]) -> float:
    """The mean of an area for each fold, weighted by the fold's goods."""
    return float(np.average(areas, weights=np.bincount(panel.fold, panel.mass * ~panel.bad)))


def threshold(table: ScoreTable, index: int) -> float:
    """The lowest score that a policy accepts. "Everyone" and "no one" cover unseen scores too."""
    if index in (0, len(table)):
        return np.inf if index else -np.inf
    return float(table.scores[index])


def forecast_bad_rates(table: ScoreTable) -> Floats:
    """A bad rate at each score that never rises with safety and is never 0 or 1.

    The steps of the isotonic fit are joined at their middles, so that a price does not jump.
    Only ranks are used, so the score's units make no difference.
    """
    starts = hull_starts(table)
    steps = merged(table, starts)
    # Each step gets half a loan of the rarer outcome, and the population's share of the other.
    rare = min(table.bad_counts.sum(), table.good_counts.sum())
    goods, bads = (sums + sums.sum() / (2 * rare) for sums in (steps.goods, steps.bads))
    rates = isotonic_regression(bads / (goods + bads), weights=goods + bads, increasing=False).x
    ranks = middle_ranks(table.goods + table.bads)
    return np.interp(ranks, band_means(table, ranks, starts), rates)
