"""Several scores on the same loans, dealt into folds, so that every comparison is paired."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import first_best
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.sampling import sample_counts, stratified_folds
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, tail_sums
from scoreworth.core.weights import ratio
from scoreworth.errors import InputError

FOLDS = 5
# Goods or bads that fill more rows than this are sampled down to this many loans for fitting.
FITTED = 40_000
# Loans with values of their own need no uniform terms.
ANY_TERMS = Economics(gain=1.0, loss=1.0)
# Adds up a value that is given for each row, over the rows that each of some policies accepts.
Sums = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnValues:
    """What a loan in each row of a panel is worth. An open loan stands at its expected values.

    Attributes
    ----------
    amount, payoff, default
        Its principal, what it earns for each unit lent, and its chance of default.
    judged, bads, lost
        What caps count: whether it has a verdict, its part in the bad rate, and its credit loss.
    variance
        That of its payoff, which is zero once the loan has ended.
    shifts, group, share
        Independent errors of the forecast: one standard error of the k-th moves the loan's payoff
        by ``shifts[k, group] * share``.
    """

    amount: Floats
    payoff: Floats
    default: Floats
    judged: Floats
    bads: Floats
    lost: Floats
    variance: Floats
    shifts: Floats
    group: Ints
    share: Floats

    def rows(self, kept: Flags | Ints) -> OwnValues:
        return replace(self, **{k: v[kept] for k, v in vars(self).items() if k != "shifts"})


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
    own
        Each loan's own values; then `bad` marks those that have defaulted so far. With None, every
        loan is one unit on the uniform `economics` that the methods are given.
    """

    scores: Floats
    bad: Flags
    count: Floats
    weight: Floats
    fold: Ints
    seed: int = 0
    bad_rate_known: bool = False
    own: OwnValues | None = None

    @classmethod
    def deal(
        cls,
        scores: ArrayLike,
        bad: ArrayLike,
        *,
        count: ArrayLike = 1.0,
        weight: ArrayLike = 1.0,
        seed: int = 0,
        own: OwnValues | None = None,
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
        used = np.flatnonzero(columns[-1] * columns[-3] > 0)
        if np.bincount(columns[-2, used] == 1, columns[-1, used], 2).min() < FOLDS:
            raise InputError(f"Holding loans out needs at least {FOLDS} goods and {FOLDS} bads.")
        keys = columns[:-1]
        if own:
            # Rounding stops the last digits of a forecast from deciding the order.
            keys = np.vstack([own.judged, own.bads.round(9), own.payoff.round(9), own.amount, keys])
        order = used[np.lexsort(keys[:, used])]
        starts = np.flatnonzero(np.append(True, np.diff(keys[:, order]).any(axis=0)))
        counts, kinds = np.add.reduceat(columns[-1, order], starts), order[starts]
        rng = np.random.default_rng(seed)
        rows, fold, counts = stratified_folds(counts, columns[-2, kinds] == 1, FOLDS, rng)
        kept, own = columns[:, kinds[rows]], own.rows(kinds[rows]) if own else None
        return cls(kept[:-3].T, kept[-2] == 1, counts, kept[-3], fold, seed, own=own)

    @property
    def loans(self) -> int:
        """The number of loans, unweighted."""
        return round(float(self.count.sum()))

    @cached_property
    def mass(self) -> Floats:
        """Each row's share of the population."""
        return self.count * self.weight / (self.count @ self.weight)

    @cached_property
    def money(self) -> Floats:
        """Each row's share of all the money."""
        return (
            self.mass * self.own.amount / (self.mass @ self.own.amount) if self.own else self.mass
        )

    @property
    def default(self) -> Floats:
        """Each row's chance of default, which is 0 or 1 where the outcome is known."""
        return self.own.default if self.own else self.bad.astype(float)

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
        goods, bads = self.count * (1 - self.default), self.count * self.default
        table = ScoreTable.from_counts(values, goods, bads, weight=self.weight, higher_is="safer")
        return replace(table, bad_rate_known=self.bad_rate_known)

    def columns(self, places: Sequence[int]) -> Panel:
        """The same loans and folds with some of the scores."""
        if list(places) == list(range(self.scores.shape[1])):
            return self
        return replace(self, scores=self.scores[:, list(places)])

    def rows(self, kept: Flags | Ints) -> Panel:
        names = ("scores", "bad", "count", "weight", "fold")
        own = self.own.rows(kept) if self.own else None
        return replace(self, own=own, **{name: getattr(self, name)[kept] for name in names})

    def sample(self, stream: int = FOLDS) -> Panel:
        """The loans to fit on: these or, if they are too many, a reweighted sample of them.

        An open loan becomes part of a good and part of a bad, by its chances, so a fit needs to
        know only `bad` and `mass`.
        """
        if not self.is_sampled:
            return self._with_outcomes()
        rng = np.random.default_rng([self.seed, stream])
        count, weight = self.count.copy(), self.weight.copy()
        for kind in (self.bad, ~self.bad):
            if kind.sum() > FITTED:
                count[kind] = sample_counts(count[kind], FITTED, rng)
                weight[kind] *= (self.count @ (self.weight * kind)) / (count @ (weight * kind))
        return replace(self, count=count, weight=weight).rows(count > 0)._with_outcomes()

    def payoffs(self, economics: Economics) -> Floats:
        """What a loan in each row earns if it is made, for each unit lent."""
        return self.own.payoff if self.own else np.where(self.bad, -economics.loss, economics.gain)

    def profit(self, accepted: Flags | Floats, economics: Economics) -> float:
        """What accepting these shares of the rows earns, as a share of all the money."""
        return float(self.money * self.payoffs(economics) @ accepted)

    def best(self, sums: Sums, economics: Economics, cost: Floats | float = 0.0) -> int:
        """The first of the most profitable of some policies, each less its `cost`."""
        return int(first_best(sums(self.money * self.payoffs(economics)) - cost, economics))

    def best_threshold(self, score: Floats, economics: Economics) -> float:
        """The lowest score that the `best` cut-off accepts.

        It is infinite for "everyone" and "no one", which so cover unseen scores too.
        """
        values, place = np.unique(score, return_inverse=True)
        best = self.best(lambda row: tail_sums(np.bincount(place, row).astype(float)), economics)
        return float(np.r_[-np.inf, values[1:], np.inf][best])

    def best_score(self, scores: Iterable[Floats], economics: Economics) -> int:
        """Which of several scores has the `best` cut-off of all."""
        accepted = [score >= self.best_threshold(score, economics) for score in scores]
        return self.best(lambda row: np.array([row @ some for some in accepted]), economics)

    def peak(self, score: Floats, economics: Economics) -> float:
        """What a score's best cut-off earns, with hindsight."""
        return self.profit(score >= self.best_threshold(score, economics), economics)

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

    def gain(
        self,
        new: Flags | Floats,
        old: Flags | Floats | float,
        economics: Economics,
        *,
        cost: Floats | float = 0.0,
    ) -> Estimate:
        """What accepting the shares `new` of the rows earns over `old`.

        It is a share of all the money. `cost` is what the change costs for each unit applied for.
        """
        change = np.subtract(new, old, dtype=float)
        earned = change * self.payoffs(economics) - cost
        return self.total(earned, change, unseen=max(economics.gain, economics.loss))

    def total(self, earned: Floats, exposed: Floats, *, unseen: float = 0.0) -> Estimate:
        """What is `earned` on each unit, as a share of all the money. On uniform terms, `mean`.

        `exposed` is the part of each row's payoff that enters it. The interval is the ledger's:
        it allows for sampling, for how open loans may yet end, and for errors in their forecast.
        It also allows for one more bad loan, of the average size in place of `unseen`.
        """
        if self.own is None:
            return self.mean(earned, unseen=unseen)
        own, money, bad = self.own, self.money, self.bad
        variance = money**2 / self.count @ (earned**2 + exposed**2 * own.variance)
        moved = np.bincount(own.group, money * exposed * own.share, own.shifts.shape[1])
        unseen = money[bad] @ own.payoff[bad] / self.count[bad].sum() * earned.any()
        error = Z * float(np.sqrt(variance + np.sum((own.shifts @ moved) ** 2) + unseen**2))
        value = float(money @ earned)
        return Estimate(value, value - error, value + error)

    def _with_outcomes(self) -> Panel:
        open_rows = np.flatnonzero(self.default % 1)
        if self.own is None or not len(open_rows):
            return self
        rows = np.append(np.arange(len(self.bad)), open_rows)
        both = self.rows(rows)
        bad = np.append(self.bad, np.ones(len(open_rows), bool))
        count = both.count * np.where(bad, both.default, 1 - both.default)
        # The two parts' payoffs keep the mean and the variance of the loan's.
        own = self.own.rows(rows)
        apart = np.sqrt(ratio(own.variance * (both.count - count), count)) * (own.default % 1 > 0)
        own = replace(
            own, default=bad.astype(float), payoff=own.payoff + np.where(bad, -apart, apart)
        )
        return replace(both, bad=bad, count=count, own=own)
