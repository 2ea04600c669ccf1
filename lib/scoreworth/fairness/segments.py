"""The segments of a portfolio that are large enough to compare, and the cut-off to compare at."""

import numpy as np

from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.groups import POOLED, groups_at
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.tables import table_of

FEWEST_LOANS, MOST_GROUPS = 100, 8
ILLUSTRATIVE_APPROVAL = 0.8


def group_tables(portfolio: Portfolio) -> dict[str, ScoreTable]:
    """The leading score's table in the largest named segments that have both goods and bads."""
    names = [
        str(group.segment)
        for group in groups_at(portfolio, 0)
        if group.segment not in (None, POOLED)
        and group.loans >= FEWEST_LOANS
        and 0 < (group.overall_bad_rate or 0) < 1
    ][:MOST_GROUPS]
    if not names:
        return {}
    segment = portfolio.loans["segment"].cat.rename_categories(str)
    score = portfolio.scores[0]
    return {name: table_of(portfolio, score, (segment == name).to_numpy()) for name in names}


def dividing_policy(table: ScoreTable, index: int) -> int:
    """Policy `index` or, if that treats everyone alike, the nearest to the illustrative one."""
    if 0 < index < len(table) or len(table) < 2:
        return index
    return 1 + int(np.abs(table.approval_rates[1:-1] - ILLUSTRATIVE_APPROVAL).argmin())
