"""Other samples that the same population might have given, drawn from the score table."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats, ScoreTable, thinned
from scoreworth.core.weights import ratio

# A table with more scores than this is pooled into this many bands before it is resampled.
BANDS = 500
TAILS = (0.025, 0.975)


def effective_counts(weights: Floats, squares: Floats) -> Floats:
    """How many unweighted loans would be as informative as these weighted ones."""
    return ratio(weights**2, squares)


def draw_weights(table: ScoreTable, draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The goods and bads at each score in a Poisson bootstrap, one row a draw.

    Each cell varies as its effective count does, so a sampling weight never passes for extra
    loans. The rare draw with no goods or no bads is dropped.
    """
    drawn: list[Floats] = []
    for weights, squares in ((table.goods, table.good_squares), (table.bads, table.bad_squares)):
        counts = effective_counts(weights, squares)
        drawn.append(ratio(weights, counts) * rng.poisson(counts, (draws, len(table))))
    both = drawn[0].any(axis=1) & drawn[1].any(axis=1)
    goods, bads = drawn[0][both], drawn[1][both]
    if table.bad_rate_known:
        goods *= table.goods.sum() / goods.sum(axis=1, keepdims=True)
        bads *= table.bads.sum() / bads.sum(axis=1, keepdims=True)
    return goods, bads


def interval(
    table: ScoreTable,
    statistic: Callable[[ScoreTable], ArrayLike],
    *,
    seed: int,
    keep: Sequence[int] = (),
    draws: int = 500,
) -> Floats:
    """A 95% percentile interval, as rows low and high, for one or several smooth statistics.

    A resampled table lacks the scores that were not drawn, so `statistic` must find a policy by
    its cut-off and not by its index. The policies in `keep` survive pooling. Draws in which a
    statistic is NaN do not count. For the best cut-off and its profit, use `uncertainty`.
    """
    pooled = thinned(table, keep, BANDS)
    values = [
        statistic(_reweighted(pooled, goods, bads))
        for goods, bads in zip(
            *draw_weights(pooled, draws, np.random.default_rng(seed)), strict=True
        )
    ]
    shift = np.asarray(statistic(table), float) - np.asarray(statistic(pooled), float)
    return np.nanquantile(np.array(values, float), TAILS, axis=0) + shift


def _reweighted(table: ScoreTable, goods: Floats, bads: Floats) -> ScoreTable:
    seen = goods + bads > 0
    good, bad = ratio(goods, table.goods), ratio(bads, table.bads)
    return replace(
        table,
        scores=table.scores[seen],
        goods=goods[seen],
        bads=bads[seen],
        good_counts=(table.good_counts * good)[seen],
        bad_counts=(table.bad_counts * bad)[seen],
        good_squares=(table.good_squares * good)[seen],
        bad_squares=(table.bad_squares * bad)[seen],
    )
