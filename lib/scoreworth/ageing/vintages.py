"""One score's tables by period of issue."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from scoreworth.core.calibration import FittedOdds, as_log_odds, fit_odds
from scoreworth.core.gains import bad_rate_intervals
from scoreworth.core.table import SUMMED, Floats, Ints, ScoreTable, merged, tail_sums
from scoreworth.errors import InputError

_SLACK = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class Vintages:
    """Two or more periods, oldest first, with every outcome judged over the same window.

    Attributes
    ----------
    ages
        The mean date of issue in each period, in years since the first loan.
    starts, ends
        When each period begins and ends, in years from any fixed date.
    wait
        The years from a loan's issue until its outcome is known.
    is_probability
        Whether the score is a probability, so that lines are fitted to the log odds it states.
    smallest
        The fewest loans that two published cut-offs of one period may enclose.
    """

    labels: tuple[str, ...]
    tables: tuple[ScoreTable, ...]
    ages: Floats
    starts: Floats
    ends: Floats
    wait: float = 1.0
    is_probability: bool = False
    smallest: int = 0

    def __post_init__(self) -> None:
        if len(self.tables) < 2:
            raise InputError("Comparing vintages needs two or more periods.")

    @classmethod
    def yearly(cls, tables: Sequence[ScoreTable]) -> "Vintages":
        """Successive years, named from 1."""
        years = np.arange(len(tables), dtype=float)
        labels = tuple(str(year + 1) for year in range(len(tables)))
        return cls(labels=labels, tables=tuple(tables), ages=years, starts=years, ends=years + 1)

    def __len__(self) -> int:
        return len(self.tables)

    @cached_property
    def whole(self) -> ScoreTable:
        return pooled(self.tables)

    @cached_property
    def lines(self) -> tuple[FittedOdds | None, ...]:
        """Each period's log odds against its `straightened` scores, where a line can be fitted."""
        return tuple(
            fit_odds(self.straightened(table)) if len(table) > 1 else None for table in self.tables
        )

    def straightened(self, table: ScoreTable) -> ScoreTable:
        return straightened(table, self.is_probability)

    def last_year(self, count: int) -> Ints:
        """The periods that make the last year of the first `count`; the last alone if longer."""
        recent = self.starts[:count] >= self.ends[count - 1] - 1 - _SLACK
        recent[-1] = True
        return np.flatnonzero(recent)

    def latest(self, count: int) -> ScoreTable:
        return pooled([self.tables[place] for place in self.last_year(count)])

    def known(self, place: int) -> int:
        """How many periods had all their outcomes in when period `place` began."""
        return int((self.ends + self.wait <= self.starts[place] + _SLACK).sum())


def straightened(table: ScoreTable, is_probability: bool) -> ScoreTable:
    """The table on a scale that rises with safety and should be straight in log odds."""
    if is_probability and ((table.scores > 0) & (table.scores < 1)).any():
        return as_log_odds(table)
    sign = 1 if table.higher_is == "safer" else -1
    return replace(table, scores=sign * table.scores, higher_is="safer", labels=None)


def pooled(tables: Sequence[ScoreTable]) -> ScoreTable:
    """The loans of several tables of one score, together."""
    first = tables[0]
    if len(tables) == 1:
        return first
    sign = 1 if first.higher_is == "safer" else -1
    every = sign * np.concatenate([table.scores for table in tables])
    scores, places = np.unique(every, return_inverse=True)
    sums: dict[str, Any] = {
        name: np.bincount(places, np.concatenate([getattr(table, name) for table in tables]))
        for name in SUMMED
    }
    return replace(first, scores=sign * scores, **sums)


def bad_rate_interval(table: ScoreTable) -> tuple[float, float]:
    """A 95% interval for the bad rate of all the table's loans together."""
    low, high = bad_rate_intervals(merged(table, np.array([0])))
    return low.item(), high.item()


def carried(source: ScoreTable, index: int, target: ScoreTable) -> int:
    """The policy of `target` with the cut-off of policy `index`. "Accept everyone" stays so."""
    return target.index(source.cutoff(index)) if index else 0


def spaced(table: ScoreTable, policies: Iterable[int], smallest: int) -> list[int]:
    """The policies, with each moved onto an earlier one that is under `smallest` loans away.

    Everyone and no one count as the earliest. The difference would give those few loans away.
    """
    loans, kept = tail_sums(table.good_counts + table.bad_counts), [0, len(table)]
    for index in policies:
        gaps = np.abs(loans[kept] - loans[index])
        kept.append(kept[gaps.argmin()] if gaps.min() < smallest else index)
    return kept[2:]
