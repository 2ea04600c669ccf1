"""A portfolio's features as one table of counts, and as correlations, for graphical models."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.core.independence import cell_counts, normal_scores, partial_correlations
from scoreworth.core.panel import FOLDS, Panel
from scoreworth.core.sampling import at_most
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.model import Portfolio
from scoreworth.scorecards.characteristics import Characteristics

# Each further variable multiplies the cells by three or four.
MOST = 7
# Correlations on this many rows have a standard error of about 0.003.
MOST_ROWS = 100_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Default and the features, with a name for each axis of `counts`. Words are plain text.

    `sizes` and the panel's columns describe the features alone.
    """

    names: tuple[str, ...]
    sizes: tuple[int, ...]
    panel: Panel
    counts: Floats
    notes: tuple[str, ...]


def cells(portfolio: Portfolio, found: Characteristics) -> Cells | Unavailable:
    """The loans by their first few features."""
    notes = [f"Left out {quoted(name)}, because {why}." for name, why in found.left_out.items()]
    if not found.names:
        return Unavailable(" ".join(notes), "features")
    if min(found.count @ found.bad, found.count @ (1 - found.bad)) < FOLDS:
        return Unavailable(f"Holding loans out needs at least {FOLDS} goods and {FOLDS} bads.")
    if rest := found.names[MOST:]:
        notes.append(f"A graph takes the first {MOST} features listed, and so not {listed(rest)}.")
    sizes, panel = found.sizes[:MOST], _panel(found, portfolio.seed)
    if np.ptp(panel.weight):
        notes.append(
            "Weighted counts are scaled to the effective sample size, so tests are approximate."
        )
    names = ("Default", *found.names[:MOST])
    return Cells(names, sizes, panel, cell_counts(panel, sizes), tuple(notes))


def _panel(found: Characteristics, seed: int) -> Panel:
    codes, shape = found.codes.T[:MOST], (2, *found.sizes[:MOST])
    if found.valued:
        own = found.valued.own
        return Panel.deal(
            codes, found.bad, count=found.count, weight=found.weight, seed=seed, own=own
        )
    # Merging like loans first keeps a large portfolio from being copied and sorted whole.
    cell = np.ravel_multi_index((found.bad.astype(np.intp), *codes), shape)
    merged = pd.Series(found.count).groupby([cell, found.weight]).sum()
    places, weight = (merged.index.get_level_values(level).to_numpy() for level in (0, 1))
    bad, *kinds = np.unravel_index(places, shape)
    return Panel.deal(kinds, bad, count=merged.to_numpy(), weight=weight, seed=seed)


def correlations(
    portfolio: Portfolio, found: Characteristics
) -> tuple[pd.DataFrame, int] | Unavailable:
    """Plain and partial correlations of the numeric features' normal scores, strongest first.

    Also the loans behind them, which have every such feature, and are a seeded sample if there are
    more than `MOST_ROWS` rows.
    """
    if not found.names:
        return Unavailable("", "features")
    frame = portfolio.features[list(found.names[:MOST])].select_dtypes("number")
    whole = np.flatnonzero(frame.notna().all(axis=1).to_numpy()[found.rows])
    if frame.shape[1] < 3 or len(whole) < max(2 * frame.shape[1] + 1, portfolio.smallest_group):
        return Unavailable("Partial correlations need three numeric features on the same loans.")
    whole = whole[at_most(MOST_ROWS, len(whole), portfolio.seed)]
    values = frame.iloc[np.flatnonzero(found.rows)[whole]].to_numpy(float)
    mass = found.count[whole] * found.weight[whole]
    scores = np.array([normal_scores(column, mass) for column in values.T])
    covariances = np.cov(scores, aweights=mass, ddof=0)
    spread = np.sqrt(np.diag(covariances)).clip(1e-6)
    plain = covariances / np.outer(spread, spread)
    try:
        partial = partial_correlations(plain)
    except InputError as error:
        return Unavailable(f"{listed(frame.columns)} have no partial correlations. {error}")
    pairs = [
        (frame.columns[a], frame.columns[b], plain[a, b], partial[a, b])
        for a, b in combinations(range(len(plain)), 2)
    ]
    pairs.sort(key=lambda pair: -round(abs(pair[2]), 9))
    table = pd.DataFrame(pairs, columns=["first", "second", "correlation", "partial"])
    return table, round(found.count[whole].sum())
