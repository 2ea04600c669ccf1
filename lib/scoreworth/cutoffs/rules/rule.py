"""A lending rule as plain data, in the user's own units, and the decisions that it makes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Cutoff, Direction, Floats
from scoreworth.cutoffs.groups import GroupName, crossed
from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, Score
from scoreworth.reading.column import key
from scoreworth.wording import series

DECISIONS = ("accept", "refer", "decline")
ACCEPT, REFER, DECLINE = range(3)


@dataclass(frozen=True)
class Scale:
    """A score column, what a higher value or a later grade means, and any grades in order."""

    column: str
    higher_is: Direction
    grades: tuple[str, ...] | None = None

    @classmethod
    def of(cls, score: Score) -> Scale:
        return cls(score.name, score.table.higher_is, score.table.labels)

    def safety(self, values: Floats) -> Floats:
        """Scores, or places in `grades`, turned so that higher is safer."""
        return values if self.higher_is == "safer" else -values

    def edge(self, cutoff: Cutoff) -> float:
        """The least `safety` that passes a cut-off; infinite for None, which passes no one."""
        if cutoff is None:
            return np.inf
        if self.grades is not None:
            if cutoff not in self.grades:
                hint = suggestion(str(cutoff), self.grades)
                raise InputError(f"{quoted(cutoff)} is no grade of {quoted(self.column)}. {hint}")
            cutoff = self.grades.index(cutoff)
        if isinstance(cutoff, str) or np.isnan(cutoff):
            raise InputError(f"A cut-off on {quoted(self.column)} is a number: {quoted(cutoff)}.")
        return float(cutoff if self.higher_is == "safer" else -cutoff)

    def values_in(self, portfolio: Portfolio) -> Floats:
        """This score on a portfolio's rows: NaN for none, or for a grade that is not listed."""
        score = next((one for one in portfolio.scores if one.name == self.column), None)
        if score is None:
            raise InputError(f"The rule uses {quoted(self.column)}. Name that column in score.")
        if (score.table.labels is None) != (self.grades is None):
            raise InputError(f"{quoted(self.column)} must be grades, or numbers, as in the rule.")
        if score.table.labels is None or self.grades is None:
            return score.values
        known = {key(grade): place for place, grade in enumerate(self.grades)}
        places = np.array([*(known.get(key(one), np.nan) for one in score.table.labels), np.nan])
        return places[np.nan_to_num(score.values, nan=-1).astype(np.intp)]


@dataclass(frozen=True)
class Cut:
    """The riskiest score accepted (None for no one), and any band to refer to an underwriter.

    `refer` holds the riskiest and the safest score referred. It overrides `cutoff`.
    """

    cutoff: Cutoff
    refer: tuple[Cutoff, Cutoff] | None = None


@dataclass(frozen=True, kw_only=True)
class Rule:
    """Whom to accept, refer and decline.

    Attributes
    ----------
    score, common
        The leading score, and the cut on it where no group has its own.
    by, groups
        The columns by which cuts differ, and the cut of each group. Case and spacing do not count.
    second, grid
        A second score, and pairs of cut-offs on the two. An applicant with both scores is accepted
        on passing both cut-offs of any pair; `common` decides for one with the first alone.
    no_score, unknown_score, unseen_group
        The decisions where the leading score is missing, where a score is not on its scale, and
        for a group not in `groups`.
    """

    score: Scale
    common: Cut
    by: tuple[str, ...] = ()
    groups: Mapping[GroupName, Cut] = field(default_factory=dict)
    second: Scale | None = None
    grid: tuple[tuple[Cutoff, Cutoff], ...] = ()
    no_score: str = "decline"
    unknown_score: str = "refer"
    unseen_group: str = "refer"

    @property
    def name(self) -> str:
        """What it has in place of one cut-off, such as "by term" or "grid"; otherwise empty."""
        if self.by:
            return f"by {series(self.by)}"
        return "grid" if self.grid else ""

    @property
    def refer_bands(self) -> dict[GroupName | None, tuple[Cutoff, Cutoff]]:
        cuts = {None: self.common} | {_keys(name): cut for name, cut in self.groups.items()}
        return {name: cut.refer for name, cut in cuts.items() if cut.refer}

    def decide(
        self,
        score: Floats,
        *,
        groups: Sequence[pd.Categorical] = (),
        second: Floats | None = None,
        refer: bool = True,
    ) -> NDArray[np.int8]:
        """Each applicant's place in `DECISIONS`.

        Scores are numbers, or places in `Scale.grades`, with NaN for none. `groups` has the `by`
        columns. Without `refer`, the cut-offs decide within a refer band, and `common` for an
        unseen group that would be referred.
        """
        if len(groups) != len(self.by) or (second is None) != (self.second is None):
            raise InputError("Give each column that the rule uses, and no other.")
        safety, edge = self.score.safety(score), self.score.edge
        cuts = [*self.groups.values(), self.common]
        place = self.group_of(groups) if self.by else np.full(len(score), -1)
        passes = safety >= np.array([edge(cut.cutoff) for cut in cuts])[place]
        if self.second is not None and second is not None:
            passes &= np.isnan(second)
            for one, other in self.grid:
                on_second = self.second.safety(second) >= self.second.edge(other)
                passes |= (safety >= edge(one)) & on_second
        found = np.where(passes, ACCEPT, DECLINE).astype(np.int8)
        if refer:
            bands = np.array([[edge(end) for end in cut.refer or (None, None)] for cut in cuts])
            found[(safety >= bands[place, 0]) & (safety <= bands[place, 1])] = REFER
        if self.by and (refer or self.unseen_group != "refer"):
            found[place < 0] = DECISIONS.index(self.unseen_group)
        found[np.isnan(score)] = DECISIONS.index(self.no_score)
        return found

    def group_of(self, columns: Sequence[pd.Categorical]) -> NDArray[np.intp]:
        """Each applicant's place in `groups`; −1 for a group that is not there."""
        names, place = crossed(columns)
        known = {_keys(name): index for index, name in enumerate(self.groups)}
        return np.array([known.get(_keys(name), -1) for name in names], np.intp)[place]

    def decisions(self, portfolio: Portfolio, *, refer: bool = True) -> NDArray[np.int8]:
        """`decide`, for each row of `Portfolio.loans`."""
        score = self.score.values_in(portfolio)
        second = self.second.values_in(portfolio) if self.second else None
        groups = by_columns(portfolio, self.by)
        found = self.decide(score, groups=groups, second=second, refer=refer)
        given = {one.name: ~np.isnan(one.values) for one in portfolio.scores}
        unlisted = np.isnan(score)
        if self.second is not None and second is not None:
            unlisted |= np.isnan(second) & given[self.second.column]
        found[unlisted & given[self.score.column]] = DECISIONS.index(self.unknown_score)
        return found

    def accepts(self, ledger: Ledger) -> Flags:
        """The ledger's loans that it accepts, with the cut-offs deciding for any referred."""
        return self.decisions(ledger._portfolio, refer=False)[ledger.rows] == ACCEPT


def by_columns(portfolio: Portfolio, names: Sequence[str]) -> list[pd.Categorical]:
    for name in names:
        if f"by:{name}" not in portfolio.loans:
            raise InputError(f"The rule differs by {quoted(name)}. Name that column in policy_by.")
    return [pd.Categorical(portfolio.loans[f"by:{name}"]) for name in names]


def _keys(name: GroupName) -> GroupName:
    return tuple(None if value is None else key(value) for value in name)
