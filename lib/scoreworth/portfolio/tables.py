"""A portfolio's scores on some of its loans."""

from collections.abc import Sequence

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints, ScoreTable
from scoreworth.portfolio.model import Portfolio, Score


def safety(score: Score, rows: Flags | Ints) -> Floats:
    """A score on some rows. Higher is safer, a probability is its log odds, grades are steps."""
    # This needs SciPy, which takes longer to import than the cutoff command takes to run.
    from scoreworth.core.calibration import as_log_odds

    table, values = score.table, score.values[rows]
    sign = 1 if table.higher_is == "safer" else -1
    if score.kind != "probability" or not ((table.scores > 0) & (table.scores < 1)).any():
        return sign * values
    return np.interp(sign * values, sign * table.scores, as_log_odds(table).scores)


def table_of(portfolio: Portfolio, score: Score, rows: Flags) -> ScoreTable:
    """A score's table on some of the rows, with the portfolio's weights and direction."""
    frame = portfolio.loans
    used = rows & frame["bad"].notna().to_numpy() & ~np.isnan(score.values)
    count, bad = frame["count"].to_numpy()[used], frame["bad"].to_numpy()[used]
    return ScoreTable.from_counts(
        score.values[used],
        count * (1 - bad),
        count * bad,
        weight=frame["weight"].to_numpy()[used],
        higher_is=score.table.higher_is,
        labels=score.table.labels,
    )


def common_tables(portfolio: Portfolio) -> dict[str, ScoreTable]:
    """Every score's table on the loans that have all the scores, for a fair comparison.

    Empty when those loans do not include both goods and bads.
    """
    every: Sequence[Score] = portfolio.scores
    shared = np.logical_and.reduce([~np.isnan(score.values) for score in every])
    if portfolio.loans["bad"][shared].nunique() < 2:
        return {}
    return {score.name: table_of(portfolio, score, shared) for score in every}
