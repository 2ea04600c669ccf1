"""What one cut-off does to each of a portfolio's segments."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.portfolio.model import Portfolio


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
    """

    segment: str | None
    loans: int
    approval_rate: float | None
    bad_rate: float | None
    overall_bad_rate: float | None
    goods_rejected: float | None
    approval_rate_of_all: float | None


def groups_at(portfolio: Portfolio, index: int) -> list[Group]:
    """Each segment under policy `index` of the leading score, largest first; [] with no segment."""
    frame, table = portfolio.loans, portfolio.table
    if "segment" not in frame:
        return []
    values, bad = portfolio.scores[0].values, frame["bad"].to_numpy()
    passes = np.zeros(len(frame), bool)
    if index < len(table):
        edge = table.scores[index]
        passes = values >= edge if table.higher_is == "safer" else values <= edge
    names = [None, *map(str, frame["segment"].cat.categories)]
    codes, count = frame["segment"].cat.codes.to_numpy(int) + 1, frame["count"].to_numpy()
    weights, scored = count * frame["weight"].to_numpy(), ~np.isnan(values)
    judged = scored & ~np.isnan(bad)

    def shares(part: Flags, whole: Flags) -> list[float | None]:
        tops, bases = (np.bincount(codes, weights * r, len(names)) for r in (part & whole, whole))
        return [float(top / base) if base else None for top, base in zip(tops, bases, strict=True)]

    columns = {
        "segment": names,
        "loans": np.bincount(codes, count * judged, len(names)).round().astype(int).tolist(),
        "approval_rate": shares(passes, judged),
        "bad_rate": shares(bad == 1, judged & passes),
        "overall_bad_rate": shares(bad == 1, judged),
        "goods_rejected": shares(~passes, scored & (bad == 0)),
        "approval_rate_of_all": shares(passes, scored),
    }
    found = (Group(**{key: cells[i] for key, cells in columns.items()}) for i in range(len(names)))
    return sorted((g for g in found if g.approval_rate_of_all is not None), key=lambda g: -g.loans)
