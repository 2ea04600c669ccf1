"""What one cut-off does to each of a portfolio's segments."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate, Interval
from scoreworth.core.table import Floats, Ints
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.ledger.totals import totals
from scoreworth.portfolio.model import Portfolio

POOLED = "(smaller groups)"
_OF_THE_ACCEPTED = "bad_rate", "goods_rejected", "profit_per_applicant", "profit_interval", "profit"
# A value of each column that makes the groups; None for an empty cell.
GroupName = tuple[str | None, ...]


@dataclass(frozen=True, kw_only=True)
class Group:
    """One segment, whose name is None for the rows that have none. A rate with no base is None.

    Attributes
    ----------
    loans, approval_rate, bad_rate
        Of the loans with a score and an outcome; `bad_rate` is of those accepted.
    overall_bad_rate, goods_rejected
        The bad rate before the cut-off, and the share of goods that it turns away.
    approval_rate_of_all
        Of every row with a score, rejected applicants and open loans included.
    profit_per_applicant, profit_interval, profit
        What the accepted loans earn on the ledger: as a share of all the group's money, with its
        interval, and as a sum where amounts are known.
    """

    segment: str | None
    loans: int
    approval_rate: float | None
    bad_rate: float | None
    overall_bad_rate: float | None
    goods_rejected: float | None
    approval_rate_of_all: float | None
    profit_per_applicant: float | None
    profit_interval: Interval | None
    profit: float | None


def groups_at(portfolio: Portfolio, index: int) -> list[Group]:
    """Each segment under policy `index` of the leading score, largest first; [] with no segment.

    Segments with too few loans to publish are pooled.
    """
    frame, table = portfolio.loans, profit_curve(portfolio).table
    if "segment" not in frame:
        return []
    values, bad = portfolio.scores[0].values, frame["bad"].to_numpy()
    passes = np.zeros(len(frame), bool)
    if index < len(table):
        edge = table.scores[index]
        passes = values >= edge if table.higher_is == "safer" else values <= edge
    names, codes = pooled_segments(portfolio)
    count = frame["count"].to_numpy()
    weights, scored = count * frame["weight"].to_numpy(), ~np.isnan(values)
    ledger = loan_values(portfolio)
    if ledger.projected_share and portfolio.options.outcome_months is None:
        # With no window, bad means default at any time, and an open loan counts by its chances.
        bad = np.full(len(frame), np.nan)
        bad[ledger.rows] = ledger.parts["default"]
    judged, bad = scored & ~np.isnan(bad), np.nan_to_num(bad)

    def shares(part: Flags | Floats, whole: Flags | Floats) -> list[float | None]:
        tops, bases = (np.bincount(codes, weights * r, len(names)) for r in (part * whole, whole))
        return [float(top / base) if base else None for top, base in zip(tops, bases, strict=True)]

    columns: dict[str, list[Any]] = {
        "segment": names,
        "loans": np.bincount(codes, count * judged, len(names)).round().astype(int).tolist(),
        "approval_rate": shares(passes, judged),
        "bad_rate": shares(bad, judged & passes),
        "overall_bad_rate": shares(bad, judged),
        "goods_rejected": shares(~passes, judged * (1 - bad)),
        "approval_rate_of_all": shares(passes, scored),
    }
    sums = totals(portfolio, codes[ledger.rows], len(names), ledger.accepts(index))
    sums["all"] = np.bincount(codes[ledger.rows], ledger.money, len(names))
    # The last bits of a sum depend on the order of the rows, and the results must not.
    sums = sums.map(lambda value: float(f"{value:.12g}"))
    earned = [
        Estimate(profit, profit - error, profit + error).times(1 / whole) if whole else None
        for profit, error, whole in zip(sums["profit"], sums["error"], sums["all"], strict=True)
    ]
    columns["profit_per_applicant"] = [one and one.value for one in earned]
    columns["profit_interval"] = [one and one.interval for one in earned]
    columns["profit"] = sums["profit"].tolist() if ledger.lent else [None] * len(names)
    # What a handful of accepted loans did is not published.
    accepted = np.bincount(codes, count * judged * passes, len(names))
    for place in np.flatnonzero((accepted > 0) & (accepted < portfolio.smallest_group)):
        for name in _OF_THE_ACCEPTED:
            columns[name][place] = None
    found = (Group(**{key: cells[i] for key, cells in columns.items()}) for i in range(len(names)))
    return sorted((g for g in found if g.approval_rate_of_all is not None), key=lambda g: -g.loans)


def crossed(columns: Sequence[pd.Categorical]) -> tuple[list[GroupName], Ints]:
    """The combinations of values that occur, and each row's place among them."""
    names: list[GroupName] = [()]
    place = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        values = [None, *map(str, column.categories)]
        place, found = pd.factorize(place * len(values) + column.codes + 1, sort=True)
        names = [(*names[code // len(values)], values[code % len(values)]) for code in found]
    return names, place


def pooled_segments(portfolio: Portfolio) -> tuple[list[str | None], Ints]:
    """The segments' names, and each row's place among them.

    Those with under `smallest_group` judged loans are one group, which the next smallest join
    until it has enough.
    """
    frame = portfolio.loans
    names: list[str | None] = [None, *map(str, frame["segment"].cat.categories)]
    codes, scored = (
        frame["segment"].cat.codes.to_numpy(np.intp) + 1,
        ~np.isnan(portfolio.scores[0].values),
    )
    judged = np.bincount(codes, frame["count"] * scored * frame["bad"].notna(), len(names))
    present = np.flatnonzero(np.bincount(codes, scored, len(names)))
    order = present[np.argsort(judged[present], kind="stable")]
    small = int((judged[order] < portfolio.smallest_group).sum())
    if not small:
        return names, codes
    enough = int(np.searchsorted(np.cumsum(judged[order]), portfolio.smallest_group)) + 1
    return [*names, POOLED], np.where(
        np.isin(codes, order[: max(small, enough)]), len(names), codes
    )
