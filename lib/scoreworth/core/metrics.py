"""Profit as a scikit-learn metric: 1 is the bad, a higher score is riskier, and more is better."""

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Floats, amounts, vector
from scoreworth.core.economics import Economics
from scoreworth.errors import InputError


def max_profit_score(
    y_true: ArrayLike,
    y_score: ArrayLike,
    *,
    economics: Economics | None = None,
    payoff: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
) -> float:
    """The profit per applicant at the best cut-off, which may be to accept no one.

    The cut-off is chosen on these same loans, so the figure is a little optimistic. Use it to rank
    models, and `compare_scores` to say what the better one is worth.

    Parameters
    ----------
    y_true
        1 for a bad loan, and 0 for a good one.
    y_score
        Higher is riskier, as with a probability of default. Equal scores get the same decision.
    economics, payoff
        One of them: what every good earns and every bad costs, or what each loan earns if it is
        accepted. The result is in the units of `payoff`.
    sample_weight
        How much each applicant counts.

    Examples
    --------
    >>> max_profit_score([0, 0, 1, 0], [0.1, 0.2, 0.3, 0.4], payoff=[80, 120, -600, 100])
    50.0
    """
    earned = _contributions(y_true, economics, payoff, sample_weight)
    place = np.unique(_like(y_score, "y_score", len(earned)), return_inverse=True)[1]
    return float(np.cumsum(np.bincount(place, earned)).max(initial=0.0))


def profit_score(
    y_true: ArrayLike,
    y_pred: ArrayLike,
    *,
    economics: Economics | None = None,
    payoff: ArrayLike | None = None,
    sample_weight: ArrayLike | None = None,
) -> float:
    """The profit per applicant of given decisions.

    In `y_pred`, 1 is a predicted bad, who is declined, and 0 is accepted. The other parameters are
    those of `max_profit_score`.

    Examples
    --------
    >>> profit_score([0, 0, 1, 0], [0, 0, 0, 1], payoff=[80, 120, -600, 100])
    -100.0
    """
    earned = _contributions(y_true, economics, payoff, sample_weight)
    declined = _like(y_pred, "y_pred", len(earned))
    if not np.isin(declined, (0, 1)).all():
        raise InputError(
            "y_pred must be 1 to decline and 0 to accept. For a score, use max_profit_score."
        )
    return float(earned[declined == 0].sum())


def _contributions(
    y_true: ArrayLike,
    economics: Economics | None,
    payoff: ArrayLike | None,
    sample_weight: ArrayLike | None,
) -> Floats:
    """What accepting each loan adds to the profit per applicant."""
    bad = vector(y_true, "y_true")
    if not np.isin(bad, (0, 1)).all():
        raise InputError("y_true must be 1 or True for a bad loan, and 0 or False for a good one.")
    if payoff is not None and economics is None:
        earned = _like(payoff, "payoff", len(bad))
    elif payoff is None and isinstance(economics, Economics):
        earned = np.where(bad == 1, -economics.loss, economics.gain)
    else:
        raise InputError(
            "Give either economics, as Economics(gain=..., loss=...), or each loan's payoff. To "
            "pass payoffs through scikit-learn, enable its metadata routing and call "
            "set_score_request(payoff=True) on the scorer."
        )
    if sample_weight is None:
        return earned / len(bad)
    weight = amounts(_like(sample_weight, "sample_weight", len(bad)), "sample_weight", len(bad))
    if not weight.any():
        raise InputError("Every sample_weight is 0. Give some applicant a weight.")
    return earned * weight / weight.sum()


def _like(values: ArrayLike, name: str, size: int) -> Floats:
    array = vector(values, name)
    if len(array) != size:
        raise InputError(
            f"{name} has {len(array):,} values but y_true has {size:,}. Give one for each loan; "
            "in cross-validation, metadata routing takes each fold's own."
        )
    return array
