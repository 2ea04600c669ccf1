"""What each cut-off earns, and which earns most."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.table import (
    LONG,
    Cutoff,
    Floats,
    Ints,
    ScoreTable,
    accepted_by,
    blocks,
    outline,
    tail_sums,
)

_BLOCK = 1024


@dataclass(frozen=True, kw_only=True)
class Policy:
    """A cut-off and its results.

    Attributes
    ----------
    cutoff
        The riskiest score accepted, in its own units; None when no one is.
    index
        The cut-off's place in the table: the policy accepts ``table.scores[index:]``.
    approval_rate, bad_rate
        The share accepted, and the share of those that go bad (None when no one is accepted).
    profit_per_applicant
        For each unit applied for, accepted or not.
    relative_roe
        That profit as a share of what perfect information earns (Oliver 2013, eq. 10).
    roe
        Return on equity, risk-free rate included (Oliver 2013, eq. 9).
    """

    cutoff: Cutoff
    index: int
    approval_rate: float
    bad_rate: float | None
    profit_per_applicant: float
    relative_roe: float
    roe: float


def best_cutoff(table: ScoreTable, economics: Economics) -> Policy:
    """The most profitable cut-off. Among equal profits, the larger volume wins.

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 40, 50], [10, 4, 1])
    >>> best_cutoff(table, Economics(gain=0.08, loss=0.64)).cutoff
    600
    """
    if len(table) > LONG:
        return policy(table, economics, _best_of_many(table, economics))
    curve = outline(table)
    best = policy(curve, economics, int(first_best(profits(curve, economics), economics)))
    return replace(best, index=table.index(best.cutoff))


def _best_of_many(table: ScoreTable, economics: Economics) -> int:
    """Look closely only at the blocks of scores in which the best cut-off could lie."""
    coarse, total = blocks(table, _BLOCK), sum(table.totals)
    at_edges = profits(coarse, economics)
    # No cut-off in a block earns more than accepting the block without its bads.
    most = at_edges[:-1] + economics.loss * coarse.bads / total
    could = np.flatnonzero(most >= at_edges.max() - 1e-9 * (economics.gain + economics.loss))
    part = slice(int(could[0]) * _BLOCK, (int(could[-1]) + 1) * _BLOCK)
    goods, bads = tail_sums(table.goods[part]), tail_sums(table.bads[part])
    earned = (economics.gain * goods - economics.loss * bads) / total
    return part.start + int(first_best(earned, economics))


def policy_at(table: ScoreTable, economics: Economics, cutoff: Cutoff) -> Policy:
    """The results of accepting `cutoff` and every safer score.

    The policy's own `cutoff` is the riskiest score in the table that passes.

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 30, 45], [10, 0, 5])
    >>> policy_at(table, Economics(gain=0.08, loss=0.64), 650).approval_rate
    0.5
    """
    return policy(table, economics, table.index(cutoff))


def policy(table: ScoreTable, economics: Economics, index: int) -> Policy:
    """The results of the policy that accepts ``table.scores[index:]``."""
    total = sum(table.totals)
    goods, bads = accepted_by(table, index)
    profit = float((economics.gain * goods - economics.loss * bads) / total)
    return Policy(
        cutoff=table.cutoff(index),
        index=index,
        approval_rate=float((goods + bads) / total),
        bad_rate=float(bads / (goods + bads)) if index < len(table) else None,
        profit_per_applicant=profit,
        relative_roe=profit / perfect_profit(table, economics),
        roe=economics.roe(profit),
    )


def profits(table: ScoreTable, economics: Economics) -> Floats:
    """Profit per applicant of every policy, from accepting everyone to accepting no one."""
    earned, lost, total = tail_sums(table.goods), tail_sums(table.bads), sum(table.totals)
    earned *= economics.gain / total
    lost *= economics.loss / total
    earned -= lost
    return earned


def perfect_profit(table: ScoreTable, economics: Economics) -> float:
    """Profit per applicant of a lender who accepts every good and no bad."""
    return economics.gain * (1 - table.bad_rate)


def perfect_profit_at(volume: Floats, bad_rate: float, economics: Economics) -> Floats:
    """Profit with perfect information when `volume` must be accepted (Oliver 2013, eq. 14)."""
    goods = np.minimum(volume, 1 - bad_rate)
    return economics.gain * goods - economics.loss * (volume - goods)


def no_score_profit(table: ScoreTable, economics: Economics) -> float:
    """The better of accepting everyone and accepting no one (Oliver 2013, eq. 2)."""
    return max(policy(table, economics, 0).profit_per_applicant, 0.0)


def first_best(profit: Floats, economics: Economics) -> Ints:
    """The loosest policy with the highest profit per applicant, along the last axis."""
    # Rounding must not break a tie. The slack is far below the worth of one loan in a billion.
    slack = 1e-13 * (economics.gain + economics.loss)
    return np.argmax(profit >= profit.max(axis=-1, keepdims=True) - slack, axis=-1)


def loosest_best(profits: Floats) -> int:
    """The first of the highest `profits`, with ties that rounding cannot break."""
    return int(np.argmax(profits >= profits.max() - 1e-13))
