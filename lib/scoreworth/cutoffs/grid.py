"""The cut-offs that may be published, since any two give away the loans between them."""

from collections.abc import Iterable

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import loosest_best
from scoreworth.core.discrimination import hull_starts
from scoreworth.core.table import SMALLEST_GROUP, Cutoff, Ints, same_policy
from scoreworth.cutoffs.advice import advise
from scoreworth.ledger.bases import profit_curve, uniform_curve
from scoreworth.portfolio.describing import is_public
from scoreworth.portfolio.model import Portfolio


class Grid:
    """Cut-offs on one curve, each `smallest` loans or more from the next.

    Only the best cut-off and those in `exact` may lie closer. Every grid starts with the points
    that charts draw and the corners of the ROC hull, so that chapters agree on them. It then takes
    in the cut-offs that it is asked for, each moved no further than there is need. Loans that are
    `public` have nothing to give away, so theirs never move.
    """

    def __init__(
        self,
        curve: ProfitCurve,
        smallest: int = SMALLEST_GROUP,
        exact: Iterable[int] = (),
        *,
        public: bool = False,
    ) -> None:
        self.curve, self.smallest, self._gap = curve, smallest, smallest
        # A profit rests on the loans that are valued, and a bad rate on those with an outcome.
        counts = np.minimum(curve.sums.counts, curve.table.good_counts + curve.table.bad_counts)
        self._before = np.append(0, np.cumsum(counts))
        self._held, self._room = np.zeros(len(self._before), bool), np.ones(len(self._before), bool)
        for index in (0, len(curve.table), curve.best(), *exact):
            self._hold(index)
        for index in (*curve.drawable(smallest=smallest), *hull_starts(curve.table)):
            self.admit(index)
        if public:
            self._room[:], self._gap = True, 0

    @property
    def points(self) -> Ints:
        """The cut-offs so far, from everyone to no one."""
        return np.flatnonzero(self._held)

    @property
    def possible(self) -> Flags:
        """The cut-offs that the grid holds or has room for."""
        return self._held | self._room

    def admit(self, index: int) -> bool:
        """Add a cut-off if there is room, and say whether the grid holds it."""
        if self._room[index]:
            self._hold(index)
        return bool(self._held[index])

    def nearest(self, index: int, allowed: Flags | bool = True) -> int:
        """Admit the cut-off itself if possible, or else the nearest of those `allowed`."""
        if not self.admit(index):
            others = np.flatnonzero(self.possible & allowed)
            index = int(others[np.abs(self._before[others] - self._before[index]).argmin()])
            self._hold(index)
        return index

    def nearest_score(self, cutoff: Cutoff) -> Cutoff:
        """`nearest`, in the score's own units."""
        table = self.curve.table
        index = table.index(cutoff)
        return cutoff if self.admit(index) else table.cutoff(self.nearest(index))

    def _hold(self, index: int) -> None:
        first = np.searchsorted(self._before, self._before[index] - self._gap, "right")
        last = np.searchsorted(self._before, self._before[index] + self._gap)
        self._held[index], self._room[first:last] = True, False


def grid_of(portfolio: Portfolio, curve: ProfitCurve) -> Grid:
    """A new grid on the leading score. The best cut-offs, the advice and today's stay exact."""
    advice, floor = advise(portfolio), portfolio.options.min_volume or 0.0
    exact = [same_policy(advice.policy.index, advice.curve.table, curve.table)]
    for one in (profit_curve(portfolio), uniform_curve(portfolio)):
        exact += [same_policy(one.best(volume), one.table, curve.table) for volume in (0, floor)]
    if portfolio.current_cutoff is not None:
        exact.append(curve.table.index(portfolio.current_cutoff))
    return Grid(curve, portfolio.smallest_group, exact, public=is_public(portfolio))


def best_among(curve: ProfitCurve, allowed: Flags, grid: Grid | None = None) -> int:
    """The most profitable cut-off of those `allowed`, and that any `grid` has room for."""
    possible = allowed & grid.possible if grid else allowed
    index = loosest_best(np.where(possible, curve.profits, -np.inf))
    return grid.nearest(index) if grid else index
