"""Drawing lots among loans: samples without replacement, and folds."""

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints


def at_most(most: int, total: int, seed: int | np.random.Generator) -> Ints:
    """Every place from 0 to under `total` or, if they are too many, `most` of them, in order."""
    if total <= most:
        return np.arange(total)
    return np.sort(np.random.default_rng(seed).choice(total, most, replace=False))


def dealt(
    count: Floats, bad: Flags, hands: int, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """Loans dealt at random into equal hands, goods and bads apart: row, hand and count."""
    parts = []
    for kind in (~bad, bad):
        rows, left = np.flatnonzero(kind), count[kind]
        # The order of the hands is drawn too, so that the odd loans favour none of them.
        for turn, hand in enumerate(rng.permutation(hands)):
            taken = drawn(left, int(left.sum()) // (hands - turn), rng)
            some = taken > 0
            parts.append((rows[some], np.full(some.sum(), hand), taken[some]))
            rows, left = rows[left > taken], (left - taken)[left > taken]
    row, hand_of, counts = map(np.concatenate, zip(*parts, strict=True))
    return row, hand_of, counts


def drawn(count: Floats, size: int, rng: np.random.Generator) -> Floats:
    """How many of each row's loans are among `size` drawn without replacement."""
    whole = count.astype(np.int64)
    if whole.sum() >= 10**9:  # NumPy's limit, at which independent draws are as good.
        return rng.binomial(whole, size / whole.sum()).astype(float)
    return rng.multivariate_hypergeometric(whole, size).astype(float)


def dealt_singly(bad: Flags, segment: Ints, hands: int, rng: np.random.Generator) -> Ints:
    """The hand of each single loan, when goods and bads are dealt evenly in every segment.

    The deal runs on from goods to bads, so a segment with a loan for each hand leaves none empty.
    `dealt` cannot promise that, but needs no row for each loan.
    """
    hand = np.empty(len(bad), np.intp)
    hand[np.lexsort((rng.random(len(bad)), bad, segment))] = np.arange(len(bad)) % hands
    return hand
