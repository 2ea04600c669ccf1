"""How well a score separates goods from bads, with no regard to money."""

import numpy as np

from scoreworth.core.resampling import interval
from scoreworth.core.table import Floats, Ints, ScoreTable, merged, outline


def auc(table: ScoreTable) -> float:
    """The chance that a good has a safer score than a bad, with ties counted as half.

    Examples
    --------
    >>> auc(ScoreTable.from_arrays([1, 2, 3, 4], [1, 0, 1, 0], higher_is="safer"))
    0.75
    """
    curve = outline(table)
    return float(area_under(curve.goods_accepted, curve.bads_accepted))


def ks(table: ScoreTable) -> float:
    """The widest gap between the score distributions of goods and bads (Kolmogorov–Smirnov).

    Examples
    --------
    >>> ks(ScoreTable.from_arrays([1, 2, 3, 4], [1, 0, 1, 0], higher_is="safer"))
    0.5
    """
    curve = outline(table)
    return float(np.abs(curve.goods_accepted - curve.bads_accepted).max())


def gini(table: ScoreTable) -> float:
    """Twice the area between the ROC curve and the diagonal; also the accuracy ratio."""
    return 2 * auc(table) - 1


def ks_index(table: ScoreTable) -> int:
    """The loosest policy at which the gap of `ks` is reached."""
    return int(np.abs(table.goods_accepted - table.bads_accepted).round(12).argmax())


def separation(table: ScoreTable) -> float:
    """Standard deviations by which the mean good is safer than the mean bad.

    The variance is the plain average of that of the goods and that of the bads. NaN if neither
    has any.
    """
    if np.count_nonzero(table.goods) == np.count_nonzero(table.bads) == 1:
        return np.nan
    scores = table.scores if table.higher_is == "safer" else -table.scores
    shares = np.array([table.goods / table.goods.sum(), table.bads / table.bads.sum()])
    means = shares @ scores
    variances = (shares * (scores - means[:, None]) ** 2).sum(axis=1)
    return float((means[0] - means[1]) / np.sqrt(variances.mean()))


def divergence(table: ScoreTable) -> float:
    """The square of `separation`. Unlike the AUC, it depends on the scale of the score.

    Examples
    --------
    >>> divergence(ScoreTable.from_arrays([1, 2, 3, 4], [1, 0, 1, 0], higher_is="safer"))
    1.0
    """
    return separation(table) ** 2


def divergence_interval(table: ScoreTable, *, seed: int) -> tuple[float, float]:
    """A 95% interval. It is found for `separation` and then squared, so that it can reach zero."""
    if np.isnan(separation(table)):
        return np.nan, np.nan
    low, high = map(float, interval(table, separation, seed=seed))
    return max(low, -high, 0.0) ** 2, max(-low, high) ** 2


def area_under(goods_accepted: Floats, bads_accepted: Floats) -> Floats:
    """The AUC of one or many pairs of acceptance curves, along the last axis."""
    return np.asarray(-np.trapezoid(goods_accepted, bads_accepted, axis=-1))


def roc(table: ScoreTable) -> tuple[Floats, Floats]:
    """The shares of goods and of bads that each policy rejects: the ROC curve's x and y."""
    return 1 - table.goods_accepted, 1 - table.bads_accepted


def cap(table: ScoreTable) -> tuple[Floats, Floats]:
    """The shares of all loans and of bads that each policy rejects: the CAP curve's x and y."""
    return 1 - table.approval_rates, 1 - table.bads_accepted


def hull_starts(table: ScoreTable) -> Ints:
    """The policies at the corners of the ROC curve's convex hull, all but "accept no one".

    Only these can be best, whatever the economics. Pooling neighbouring scores until the bad
    rate never rises with safety finds them, so this is also the isotonic calibration.
    """
    # SciPy takes longer to import than the cutoff command takes to run.
    from scipy.optimize import isotonic_regression

    weights = table.goods + table.bads
    fit = isotonic_regression(table.bads / weights, weights=weights, increasing=False)
    return np.asarray(fit.blocks[:-1], dtype=np.intp)


def hull(table: ScoreTable) -> ScoreTable:
    """The table with scores pooled so that its ROC curve is the convex hull."""
    curve = outline(table)
    return merged(curve, hull_starts(curve))
