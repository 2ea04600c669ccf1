"""A Markov chain of arrears whose last state, default, is never left."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.table import Floats, Ints, Z
from scoreworth.errors import InputError, quoted


@dataclass(frozen=True, eq=False)
class Chain:
    """`moves[i, j]` is the weight of the monthly moves from state i to state j."""

    labels: tuple[str, ...]
    moves: Floats

    def __post_init__(self) -> None:
        for label, row in zip(self.labels[:-1], self.moves, strict=False):
            if not row.sum() > 0:
                raise InputError(
                    f"No account is seen in the month after the state {quoted(label)}, so the "
                    "chain cannot say where it leads. Merge it with another state."
                )

    @property
    def matrix(self) -> Floats:
        """The chance of each move."""
        live = self.moves[:-1]
        return np.vstack([live / live.sum(axis=1, keepdims=True), np.eye(len(self.labels))[-1]])

    def default_chances(self, months: int) -> Floats:
        """The chance of default within so many months, from each state."""
        return np.linalg.matrix_power(self.matrix, months)[:, -1]


def absorbed(codes: Ints, default: int) -> Ints:
    """Histories in which every month after a default is a default too. A gap is −1."""
    return np.where(np.maximum.accumulate(codes == default, axis=1), default, codes)


def fit_chain(codes: Ints, weight: Floats, labels: tuple[str, ...]) -> Chain:
    """Count the moves in `codes`: a row an account, a column a month, places in `labels`.

    A move into or out of a gap (−1) is not counted, and nor is any after the first default.
    """
    if codes.shape[1] < 2:
        raise InputError("A chain needs two or more months of states.")
    size = len(labels)
    moves, live = np.zeros(size**2), np.ones(len(codes), bool)
    for now, then in zip(codes.T, codes.T[1:], strict=False):
        live &= now != size - 1
        seen = live & (now >= 0) & (then >= 0)
        moves += np.bincount(size * now[seen].astype(np.intp) + then[seen], weight[seen], size**2)
    return Chain(labels, moves.reshape(size, size))


def account_values(
    chain: Chain, *, rate: float, funding: float, lgd: float, months: int
) -> pd.DataFrame:
    """What a steady balance of 1 is worth over `months`, from each state short of default.

    Each month costs its funding, and earns interest unless it ends in default. Rates are yearly.

    Returns
    -------
    DataFrame
        The chance of ``default``, the undiscounted ``expected_loss`` and the ``value``.
    """
    stay, falls = chain.matrix[:-1, :-1], chain.matrix[:-1, -1]
    reward = ((1 - falls) * rate - funding) / 12 - falls * lgd
    value = np.zeros(len(falls))
    for _ in range(months):
        value = (reward + stay @ value) / (1 + funding / 12)
    default = chain.default_chances(months)[:-1]
    columns = {"default": default, "expected_loss": lgd * default, "value": value}
    return pd.DataFrame(columns, index=list(chain.labels[:-1]))


def chain_check(chain: Chain, codes: Ints, weight: Floats, count: Floats) -> pd.DataFrame:
    """The chance of default from the first month to the last, ``predicted`` and ``observed``.

    A row for each starting state, with its number of ``accounts``, among the histories that
    have no gap before a default. ``by_chance`` says whether sampling error in the observed share
    could explain its gap from the predicted one, at the 5% level.
    """
    default = len(chain.labels) - 1
    whole = absorbed(codes, default)
    used = (whole >= 0).all(axis=1) & (whole[:, 0] != default) & (weight > 0)
    start, weights = whole[used, 0], weight[used]
    accounts = np.bincount(start, weights, default)
    fallen = np.bincount(start, weights * (whole[used, -1] == default), default)
    predicted = chain.default_chances(codes.shape[1] - 1)[:-1]
    spread = np.sqrt(
        predicted * (1 - predicted) * np.bincount(start, weights**2 / count[used], default)
    )
    columns = {
        "accounts": accounts,
        "predicted": predicted,
        "observed": fallen / np.where(accounts > 0, accounts, np.nan),
        "by_chance": np.abs(fallen - predicted * accounts) <= Z * spread,
    }
    return pd.DataFrame(columns, index=list(chain.labels[:-1]))
