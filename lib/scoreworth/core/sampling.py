"""Drawing lots among loans: samples without replacement, and folds."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints


def at_most(most: int, total: int, seed: int | np.random.Generator) -> Ints:
    """Every place from 0 to under `total` or, if they are too many, `most` of them, in order."""
    if total <= most:
        return np.arange(total)
    return np.sort(np.random.default_rng(seed).choice(total, most, replace=False))


def stratified_folds(
    count: Floats, bad: Flags, folds: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """Loans dealt at random into equal folds, goods and bads apart: row, fold and count."""
    parts = []
    for kind in (~bad, bad):
        rows, left = np.flatnonzero(kind), count[kind]
        # The order of the folds is drawn too, so that the odd loans favour none of them.
        for turn, fold in enumerate(rng.permutation(folds)):
            taken = sample_counts(left, int(left.sum()) // (folds - turn), rng)
            some = taken > 0
            parts.append((rows[some], np.full(some.sum(), fold), taken[some]))
            rows, left = rows[left > taken], (left - taken)[left > taken]
    row, fold_of, counts = map(np.concatenate, zip(*parts, strict=True))
    return row, fold_of, counts


def sample_counts(count: Floats, size: int, rng: np.random.Generator) -> Floats:
    """How many of each row's loans are among `size` drawn without replacement."""
    whole = count.astype(np.int64)
    if whole.sum() >= 10**9:  # NumPy's limit, at which independent draws are as good.
        return rng.binomial(whole, size / whole.sum()).astype(float)
    return rng.multivariate_hypergeometric(whole, size).astype(float)


def fold_of_each(bad: Flags, segment: Ints, folds: int, rng: np.random.Generator) -> Ints:
    """The fold of each single loan, when goods and bads are dealt evenly in every segment.

    The deal runs on from goods to bads, so a segment with a loan for each fold leaves none empty.
    `stratified_folds` cannot promise that, but needs no row for each loan.
    """
    fold = np.empty(len(bad), np.intp)
    fold[np.lexsort((rng.random(len(bad)), bad, segment))] = np.arange(len(bad)) % folds
    return fold
