"""The lightly penalised logistic regression that several methods share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from scoreworth.core.table import Floats

if TYPE_CHECKING:
    from sklearn.linear_model import LogisticRegression


def fit_logistic(
    columns: Floats, outcome: ArrayLike, weight: Floats, tolerance: float = 1e-8
) -> LogisticRegression:
    """A weighted fit with a standard normal prior on each slope, which keeps it finite."""
    # Importing scikit-learn is slow, and many callers of these methods never fit.
    from sklearn.linear_model import LogisticRegression

    model = LogisticRegression(solver="newton-cholesky", tol=tolerance)
    return model.fit(columns, outcome, weight)
