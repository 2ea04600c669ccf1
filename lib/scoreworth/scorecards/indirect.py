"""Scoring by forecasting the quantities that define a bad (Thomas, Edelman and Crook 2002, 12.5).

A panel's first columns hold those quantities in the month to be forecast, one for each limit. A
loan is bad when all of them exceed their limits. The other columns are what was known before.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import Fit, HeldOut, Scorer, fold_auc
from scoreworth.core.logistic import fit_logistic
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Verdicts:
    """What comes of accepting every loan that is forecast to be good: a score of 0 or more."""

    error_rate: Estimate
    bad_rate: float | None
    approval_rate: float
    profit: float


@dataclass(frozen=True, kw_only=True)
class Earnings:
    """A score on held-out loans, at cut-offs chosen for profit, and its lead over a rival."""

    auc: float
    approval_rate: float
    profit: Estimate
    lead: Estimate


def indirect_fit(inputs: Sequence[int], limits: Sequence[float]) -> Fit:
    """Regress each quantity on `inputs`, and score the room that the forecasts leave.

    The score is the most by which any forecast stays within its limit, in standard deviations of
    that forecast's errors. It is negative exactly when the forecasts meet the definition of bad.
    """
    columns = _known_before(inputs, len(limits))

    def design(rows: Floats) -> Floats:
        return np.column_stack([np.ones(len(rows)), rows[:, columns]])

    def fit(training: Panel) -> Scorer:
        known, later = design(training.scores), training.scores[:, : len(limits)]
        slopes = _slopes(known, later, training.mass)
        spread = np.sqrt(training.mass @ (later - known @ slopes) ** 2).clip(1e-6)
        return lambda rows: ((limits - design(rows) @ slopes) / spread).max(axis=1).round(8)

    return fit


def direct_fit(inputs: Sequence[int], quantities: int) -> Fit:
    """A logistic regression of good and bad on `inputs`. Its score is the log odds."""
    columns = _known_before(inputs, quantities)

    def fit(training: Panel) -> Scorer:
        # The light ridge only keeps an attribute with no bads from scoring infinity.
        weight = training.mass * training.loans
        model = fit_logistic(training.scores[:, columns], ~training.bad, weight)
        return lambda rows: (rows[:, columns] @ model.coef_[0] + model.intercept_).round(8)

    return fit


def indicators(codes: Floats, sizes: Sequence[int]) -> Floats:
    """A column of 0 and 1 for each attribute but the first of its characteristic."""
    columns = [codes[:, [place]] == np.arange(1, size) for place, size in enumerate(sizes)]
    return np.hstack([np.empty((len(codes), 0)), *columns])


def explained_shares(later: Floats, known: Floats, extra: Floats, weight: Floats) -> Floats:
    """For each column of `later`, the share of what `known` leaves unexplained that `extra` adds.

    This is the partial R² of weighted least squares. It is 0 where nothing was left to explain.
    """
    design = np.column_stack([np.ones(len(later)), known, extra])
    before, after = (
        weight @ (later - part @ _slopes(part, later, weight)) ** 2 / weight.sum()
        for part in (design[:, : 1 + known.shape[1]], design)
    )
    return (before - after) / np.maximum(before, 1e-9)


def verdicts(panel: Panel, score: Floats, economics: Economics) -> Verdicts:
    """The error rate and the bad rate among those accepted, as in Table 12.2."""
    accepted = score >= 0
    share = float(panel.mass @ accepted)
    return Verdicts(
        error_rate=panel.mean(1.0 * (accepted == panel.bad)),
        bad_rate=float(panel.mass @ (accepted & panel.bad) / share) if share else None,
        approval_rate=share,
        profit=panel.profit(accepted, economics),
    )


def earnings(panel: Panel, result: HeldOut, rival: HeldOut, economics: Economics) -> Earnings:
    """Judge held-out decisions. The AUC is taken within folds, as each has a model of its own."""
    accepted = result.accepted.astype(float)
    return Earnings(
        auc=fold_auc(panel, result.score),
        approval_rate=float(panel.mass @ result.accepted),
        profit=panel.total(accepted * panel.payoffs(economics), accepted),
        lead=panel.gain(result.accepted, rival.accepted, economics),
    )


def _slopes(design: Floats, responses: Floats, weight: Floats) -> Floats:
    weighted = design.T * weight
    return np.linalg.lstsq(weighted @ design, weighted @ responses, rcond=1e-12)[0].astype(float)


def _known_before(inputs: Sequence[int], quantities: int) -> list[int]:
    if min(inputs, default=-1) < quantities:
        raise InputError(
            f"inputs must name some columns from {quantities} on. Those before are the month "
            "that is being forecast."
        )
    return list(inputs)
