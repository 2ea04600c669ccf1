"""Whether two variables are independent once others are known.

A table of counts has one axis for each variable, and a variable is the number of its axis.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, ndtri, xlogy

from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import weighted_ranks
from scoreworth.errors import InputError

# The chi-squared approximation is usually trusted where cells expect at least this many loans.
SPARSE = 5


@dataclass(frozen=True, kw_only=True)
class Independence:
    """The evidence against independence.

    `freedom` leaves out the rows and columns that are empty. `sparse` is the share of the
    remaining cells that expect fewer than `SPARSE` loans.
    """

    deviance: float
    freedom: int
    sparse: float

    def critical(self, level: float = 0.05) -> float:
        """The deviance that independent variables exceed with probability `level`."""
        if not 0 < level < 1:
            raise InputError(f"level is {level:g}; it must be between 0 and 1, such as 0.05.")
        return float(chdtri(self.freedom, level)) if self.freedom else 0.0


def margin(counts: Floats, kept: Collection[int]) -> Floats:
    """The counts summed over every other variable, whose axes stay with a length of one."""
    return counts.sum(tuple(set(range(counts.ndim)) - set(kept)), keepdims=True)


def independence(
    counts: ArrayLike, first: int, second: int, given: Collection[int] = ()
) -> Independence:
    """The deviance test that `first` and `second` are independent, given some other variables.

    Equation 12.13 of Thomas, Edelman and Crook (2002), for which the fit has a closed form.

    Examples
    --------
    >>> round(independence([[30, 10], [10, 30]], 0, 1).deviance, 2)
    20.93
    """
    table, named = np.asarray(counts, dtype=float), [first, second, *given]
    if len(set(named)) < len(named) or not set(named) <= set(range(table.ndim)):
        raise InputError(f"Name each variable once, by its axis, from 0 to {table.ndim - 1}.")
    if not (np.isfinite(table).all() and table.min() >= 0 and table.any()):
        raise InputError("counts must hold some loans, and nothing negative or missing.")
    seen = np.moveaxis(margin(table, named), (first, second), (-2, -1))
    seen = seen.reshape(-1, *seen.shape[-2:])
    seen = seen[seen.any(axis=(1, 2))]
    rows, columns = seen.sum(2, keepdims=True), seen.sum(1, keepdims=True)
    expected = rows * columns / rows.sum(1, keepdims=True)
    live = expected > 0
    freedom = int((((rows > 0).sum(1) - 1) * ((columns > 0).sum(2) - 1)).sum())
    deviance = 2 * float(xlogy(seen[live], seen[live] / expected[live]).sum())
    return Independence(
        deviance=max(deviance, 0.0) if freedom else 0.0,
        freedom=freedom,
        sparse=float((expected[live] < SPARSE).mean()),
    )


def cell_counts(panel: Panel, sizes: Sequence[int]) -> Floats:
    """The table of a panel whose columns hold attribute numbers. Axis 0 is good, then bad.

    Weighted loans are scaled to Kish's effective sample size, so that a large weight does not
    pass for a large sample. Unweighted ones keep their counts.
    """
    shape = (2, *sizes)
    cells = np.ravel_multi_index((panel.bad * 1, *panel.scores.T.astype(np.intp)), shape)
    scale = (panel.count @ panel.weight) / (panel.count @ panel.weight**2)
    counts = np.bincount(cells, panel.count * panel.weight * scale, int(np.prod(shape)))
    return counts.astype(float).reshape(shape)


def normal_scores(values: Floats, weight: Floats) -> Floats:
    """Each value replaced by the normal quantile of its weighted rank. Ties stay tied."""
    return ndtri(weighted_ranks(values, weight))


def partial_correlations(correlations: ArrayLike) -> Floats:
    """The correlation of each pair with all the other variables held fixed.

    Examples
    --------
    >>> chain = [[1, 0.8, 0.4], [0.8, 1, 0.5], [0.4, 0.5, 1]]
    >>> bool(abs(partial_correlations(chain)[0, 2]) < 1e-12)
    True
    """
    matrix = np.asarray(correlations, dtype=float)
    if not np.isfinite(matrix).all() or np.linalg.eigvalsh(matrix).min() < 1e-9:
        raise InputError("One variable is constant, or follows from the others. Leave it out.")
    precision = np.linalg.inv(matrix)
    spread = np.sqrt(np.diag(precision))
    return 2 * np.eye(len(matrix)) - precision / np.outer(spread, spread)
