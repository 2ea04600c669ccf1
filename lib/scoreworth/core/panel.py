"""Several scores on the same loans, dealt into folds, so that every comparison is paired."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Flags
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.sampling import dealt, drawn
from scoreworth.core.table import Floats, Ints, ScoreTable, Z
from scoreworth.errors import InputError

FOLDS = 5
# Goods or bads that fill more rows than this are sampled down to this many loans for fitting.
FITTED = 40_000


@dataclass(frozen=True, eq=False)
class Panel:
    """Rows of like loans. Build one with `deal`.

    Attributes
    ----------
    scores
        One column a score. Higher is always safer.
    bad, count, weight, fold
        Each row's outcome, the loans that it stands for, the sampling weight of each, and its fold.
    bad_rate_known
        Whether the overall bad rate was given, and so has no sampling error.
    """

    scores: Floats
    bad: Flags
    count: Floats
    weight: Floats
    fold: Ints
    seed: int = 0
    bad_rate_known: bool = False

    @classmethod
    def deal(
        cls,
        scores: ArrayLike,
        bad: ArrayLike,
        *,
        count: ArrayLike = 1.0,
        weight: ArrayLike = 1.0,
        seed: int = 0,
    ) -> Panel:
        """Deal goods and bads evenly into folds. `scores` holds one list for each score.

        Like loans are merged first, so the folds depend neither on the order of the rows nor on
        whether the loans came singly or as counts.
        """
        try:
            columns = np.array(np.broadcast_arrays(*np.atleast_2d(scores), weight, bad, count))
        except ValueError:
            raise InputError("Every score, outcome and weight needs one value a loan.") from None
        columns = columns.astype(float)
        if not np.isfinite(columns).all():
            raise InputError("A score, outcome or weight is missing. Leave those loans out.")
        if (columns[-3:] < 0).any() or (columns[-2:] % 1).any() or (columns[-2] > 1).any():
            raise InputError("Outcomes must be 0 or 1, counts whole, and weights not negative.")
        columns = columns[:, columns[-1] * columns[-3] > 0]
        if min(columns[-1] @ columns[-2], columns[-1] @ (1 - columns[-2])) < FOLDS:
            raise InputError(f"Holding loans out needs at least {FOLDS} goods and {FOLDS} bads.")
        columns = columns[:, np.lexsort(columns[:-1])]
        starts = np.flatnonzero(np.append(True, np.diff(columns[:-1]).any(axis=0)))
        counts, kinds = np.add.reduceat(columns[-1], starts), columns[:-1, starts]
        rows, fold, counts = dealt(counts, kinds[-1] == 1, FOLDS, np.random.default_rng(seed))
        return cls(kinds[:-2, rows].T, kinds[-1, rows] == 1, counts, kinds[-2, rows], fold, seed)

    @property
    def loans(self) -> int:
        """The number of loans, unweighted."""
        return round(float(self.count.sum()))

    @cached_property
    def mass(self) -> Floats:
        """Each row's share of the population."""
        return self.count * self.weight / (self.count @ self.weight)

    @cached_property
    def squares(self) -> Floats:
        """The squared shares of each row's loans, summed: sampling error follows from them."""
        return self.mass**2 / self.count

    @cached_property
    def tables(self) -> tuple[ScoreTable, ...]:
        return tuple(self.table(values) for values in self.scores.T)

    @cached_property
    def splits(self) -> tuple[tuple[Panel, Ints], ...]:
        """For each fold, the other loans to fit on, and its own rows to judge on."""
        return tuple(
            (self.rows(self.fold != fold).sample(fold), np.flatnonzero(self.fold == fold))
            for fold in range(FOLDS)
        )

    @property
    def is_sampled(self) -> bool:
        """Whether some fit uses only a sample of the loans that it could."""
        return bool(max(self.bad.sum(), (~self.bad).sum()) > FITTED)

    def table(self, values: ArrayLike) -> ScoreTable:
        """The table of any score that is given for each row, with higher safer."""
        goods, bads = self.count * ~self.bad, self.count * self.bad
        table = ScoreTable.from_counts(values, goods, bads, weight=self.weight, higher_is="safer")
        return replace(table, bad_rate_known=self.bad_rate_known)

    def columns(self, places: Sequence[int]) -> Panel:
        """The same loans and folds with some of the scores."""
        if list(places) == list(range(self.scores.shape[1])):
            return self
        return replace(self, scores=self.scores[:, list(places)])

    def rows(self, kept: Flags | Ints) -> Panel:
        names = ("scores", "bad", "count", "weight", "fold")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})

    def sample(self, stream: int = FOLDS) -> Panel:
        """These loans or, if they are too many to fit on, a reweighted sample of them."""
        if not self.is_sampled:
            return self
        rng = np.random.default_rng([self.seed, stream])
        count, weight = self.count.copy(), self.weight.copy()
        for kind in (self.bad, ~self.bad):
            if kind.sum() > FITTED:
                count[kind] = drawn(count[kind], FITTED, rng)
                weight[kind] *= (self.count @ (self.weight * kind)) / (count @ (weight * kind))
        return replace(self, count=count, weight=weight).rows(count > 0)

    def payoffs(self, economics: Economics) -> Floats:
        """What a loan in each row earns if it is made."""
        return np.where(self.bad, -economics.loss, economics.gain)

    def mean(self, values: Floats, *, unseen: float = 0.0) -> Estimate:
        """The population's mean of a value given for each row, with a normal interval.

        When two policies differ on a handful of loans, all of them may be good by luck. Unless
        every value is zero, the variance therefore allows for one more loan of size `unseen`.
        """
        mean = float(self.mass @ values)
        centre: float | Floats = mean
        if self.bad_rate_known:
            kinds = self.bad.astype(np.intp)
            centre = (np.bincount(kinds, self.mass * values) / np.bincount(kinds, self.mass))[kinds]
        extra = unseen * self.mass[self.bad].sum() / self.count[self.bad].sum() * values.any()
        error = Z * float(np.sqrt(self.squares @ (values - centre) ** 2 + extra**2))
        return Estimate(mean, mean - error, mean + error)

    def gain(self, new: Flags | Floats, old: Flags | Floats, economics: Economics) -> Estimate:
        """Profit per applicant from accepting the shares `new` of the rows in place of `old`."""
        change = np.subtract(new, old, dtype=float) * self.payoffs(economics)
        return self.mean(change, unseen=max(economics.gain, economics.loss))
