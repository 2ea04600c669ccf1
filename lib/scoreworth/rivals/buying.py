"""Paying for a second score only where the first leaves the decision in doubt."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import fitted_once, threshold
from scoreworth.core.panel import Panel
from scoreworth.core.table import SMALLEST_GROUP, Floats, Ints, drawable, places, tail_sums
from scoreworth.errors import InputError
from scoreworth.rivals.combining import expected_profit

BANDS = 50


class _Plan:
    """What some loans teach: `bands` of the first score, and the best cut-offs.

    `own` is that on the first score by itself, and `cutoff` that on the combined `scorer`.
    """

    def __init__(self, panel: Panel, economics: Economics, smallest: int) -> None:
        self.panel, self.economics = panel, economics
        self.scorer = fitted_once(expected_profit, panel)
        table, first, combined = panel.tables[0], panel.scores[:, 0], self.scorer(panel.scores)
        self.own, self.cutoff = (panel.best_threshold(s, economics) for s in (first, combined))
        self.bands = drawable(table, [table.index(self.own)], bands=BANDS, smallest=smallest)
        self.place, self.taken = places(self.bands, first), combined >= self.cutoff

    def band(self, fee: float) -> tuple[int, int]:
        """The best run of bands to buy for, as a slice. Among equals, buy for the fewest."""
        runs = np.array(np.triu_indices(len(self.bands) + 1))
        start, stop = runs[:, np.argsort(runs[1] - runs[0], kind="stable")]

        def above(values: Floats) -> Floats:
            return tail_sums(np.bincount(self.place, values).astype(float))

        def accepted(values: Floats) -> Floats:
            informed = above(values * self.taken)
            return informed[start] - informed[stop] + above(values)[stop]

        money = above(self.panel.money)
        best = self.panel.best(accepted, self.economics, fee * (money[start] - money[stop]))
        return int(start[best]), int(stop[best])


@dataclass(frozen=True, kw_only=True)
class Purchase:
    """The best band at one fee.

    Attributes
    ----------
    declined, bought, accepted
        The shares of applicants below the band, in it and above it, with all loans choosing it.
    gain
        Held-out profit per applicant after fees, less that of the first score alone.
    """

    fee: float
    declined: float
    bought: float
    accepted: float
    gain: Estimate


class SecondScore:
    """The choice of a lender that has the first of a panel's two scores and can buy the second.

    Attributes
    ----------
    worth
        The held-out gain per applicant from having the second score for everyone, at no cost.
    """

    def __init__(self, panel: Panel, economics: Economics, smallest: int = SMALLEST_GROUP) -> None:
        self._panel, self._economics, self._smallest = panel, economics, smallest
        self._whole = _Plan(panel.sample(), economics, smallest)
        self._plans = [_Plan(training, economics, smallest) for training, _ in panel.splits]
        self._place: Ints = np.empty(len(panel.bad), np.intp)
        self._informed: Flags = np.empty(len(panel.bad), bool)
        for plan, (_, rows) in zip(self._plans, panel.splits, strict=True):
            self._place[rows] = places(plan.bands, panel.scores[rows, 0])
            self._informed[rows] = plan.scorer(panel.scores[rows]) >= plan.cutoff
        self._alone = panel.scores[:, 0] >= np.array([plan.own for plan in self._plans])[panel.fold]
        self.worth = panel.gain(self._informed, self._alone, economics)

    def at(self, fee: float) -> Purchase:
        """Decline below the best band, accept above it, and buy the second score within it."""
        if not 0 <= fee <= 1:
            raise InputError(f"score_fee is {fee:g}; it is a share of the loan, from 0 to 1.")
        panel, (bought, accepted) = self._panel, self._decisions(fee)
        table = panel.tables[0]
        considered, outright = (
            float(table.approval_rates[table.index(threshold(self._whole.bands, end))])
            for end in self._whole.band(fee)
        )
        return Purchase(
            fee=fee,
            declined=1 - considered,
            bought=considered - outright,
            accepted=outright,
            gain=panel.gain(accepted, self._alone, self._economics, cost=np.where(bought, fee, 0)),
        )

    def spaced(self, fee: float, others: Iterable[float]) -> list[float]:
        """`fee`, and those of the `others` whose gains may be published beside its own, in order.

        Any two policies must accept the same loans, or differ on the smallest group or more.
        """
        fees, policies = {fee}, [self._alone, self._informed, self._decisions(fee)[1]]
        for other in others:
            accepted = self._decisions(other)[1]
            moved = [self._panel.count @ (accepted != policy) for policy in policies]
            if not any(0 < loans < self._smallest for loans in moved):
                fees.add(other)
                policies.append(accepted)
        return sorted(fees)

    def _decisions(self, fee: float) -> tuple[Flags, Flags]:
        """The rows bought for and those accepted, each by the band that the other folds chose."""
        start, stop = np.array([plan.band(fee) for plan in self._plans])[self._panel.fold].T
        bought = (self._place >= start) & (self._place < stop)
        return bought, np.where(bought, self._informed, self._place >= stop)
