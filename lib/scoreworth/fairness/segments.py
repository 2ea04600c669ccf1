"""What a cut-off does to each group, and which groups are large enough to compare."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.curve import UniformCurve
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.groups import POOLED, groups_at
from scoreworth.errors import InputError, quoted
from scoreworth.fairness.measures import goods_rejected
from scoreworth.ledger.bases import profit_curve
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.portfolio.tables import table_of

FEWEST_LOANS, MOST_GROUPS = 100, 8
ILLUSTRATIVE_APPROVAL = 0.8
_RATES = ("approval_rate", "bad_rate", "overall_bad_rate", "goods_rejected")
_PROFITS = ("profit_per_applicant", "profit_low", "profit_high", "profit")


def group_outcomes(
    source: Portfolio | Mapping[str, ScoreTable],
    economics: Economics | None = None,
    *,
    cutoff: float | str | None = None,
) -> pd.DataFrame | Unavailable:
    """Whom one cut-off approves in each group, whose goods it turns away, and what it earns.

    Parameters
    ----------
    source
        A portfolio, whose groups are those of its ``segment`` and whose profit is the ledger's.
        Groups under its ``smallest_group`` are pooled, and a figure that would rest on fewer
        accepted loans is NaN. Or else a `ScoreTable` for each group, by name.
    economics
        The gain and loss, for tables.
    cutoff
        The riskiest score that is accepted. For a portfolio it is the advised one if left out.

    Returns
    -------
    DataFrame
        A row for each ``segment``: its ``loans``, ``approval_rate``, ``bad_rate`` among the
        approved, ``overall_bad_rate`` and share of ``goods_rejected``; ``profit_per_applicant`` as
        a share of the group's money, with the 95% limits ``profit_low`` and ``profit_high``; and
        ``profit`` as a sum, where amounts are known. `Unavailable` for a portfolio with no segment.

    Examples
    --------
    >>> north = ScoreTable.from_counts([1, 2], goods=[30, 50], bads=[15, 5])
    >>> south = ScoreTable.from_counts([1, 2], goods=[10, 80], bads=[5, 5])
    >>> groups = {"North": north, "South": south}
    >>> group_outcomes(groups, Economics(gain=0.1, loss=0.6), cutoff=2).approval_rate.tolist()
    [0.55, 0.85]
    """
    if isinstance(source, Portfolio) and economics is None:
        if "segment" not in source.loans:
            return Unavailable("", "segment")
        table = profit_curve(source).table
        rows = _advised(source) if cutoff is None else _rows(source, table.index(cutoff))
    elif isinstance(source, Mapping) and economics is not None and cutoff is not None:
        rows = [_row(name, table, economics, cutoff) for name, table in source.items()]
    else:
        raise InputError(
            "Give a Portfolio without economics, or a ScoreTable for each group with Economics and "
            "a cutoff."
        )
    frame = pd.DataFrame(rows, columns=["segment", "loans", *_RATES, *_PROFITS])
    return frame.astype(dict.fromkeys((*_RATES, *_PROFITS), float))


def group_tables(portfolio: Portfolio) -> dict[str, ScoreTable]:
    """The leading score's table in the largest named segments that have both goods and bads."""
    names = [
        str(group["segment"])
        for group in _advised(portfolio)
        if group["segment"] not in (None, POOLED)
        and group["loans"] >= FEWEST_LOANS
        and 0 < (group["overall_bad_rate"] or 0) < 1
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


@once
def _advised(portfolio: Portfolio) -> list[dict[str, Any]]:
    return _rows(portfolio, advise(portfolio).policy.index)


def _rows(portfolio: Portfolio, index: int) -> list[dict[str, Any]]:
    rows = []
    for group in groups_at(portfolio, index):
        low, high = group.profit_interval or (None, None)
        rows.append(asdict(group) | {"profit_low": low, "profit_high": high})
    return rows


def _row(name: str, table: ScoreTable, economics: Economics, cutoff: float | str) -> dict[str, Any]:
    if not isinstance(table, ScoreTable):
        raise InputError(f"The group {quoted(name)} must be a ScoreTable.")
    curve, index = UniformCurve(table, economics), table.index(cutoff)
    profit = curve.lead(index, len(table))
    row = {"segment": name, "loans": table.loans, "overall_bad_rate": table.bad_rate}
    row |= {"goods_rejected": goods_rejected(table, cutoff)} | asdict(curve.policy(index))
    return row | {"profit_low": profit.low, "profit_high": profit.high}
