"""Paying for a second score only where the first leaves the decision in doubt."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import best_cutoff
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import Scorer, threshold
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, Ints, ScoreTable, places, tail_sums, thinned
from scoreworth.errors import InputError
from scoreworth.rivals.combining import logistic

BANDS = 50


@dataclass(frozen=True, eq=False)
class _Plan:
    """What some loans teach about bands of the first score.

    `outright` and `informed` are each band's profit if all are accepted, and if the combined
    score decides. `own` is the first band that the first score accepts by itself.
    """

    bands: ScoreTable
    outright: Floats
    informed: Floats
    own: int
    scorer: Scorer
    cutoff: float

    def band(self, fee: float) -> tuple[int, int]:
        """The best run of bands to buy for, as a slice. Among equals, buy for the fewest."""
        net = tail_sums(self.informed) - fee * self.bands.approval_rates
        start, stop = np.triu_indices(len(net))
        profit = net[start] - net[stop] + tail_sums(self.outright)[stop]
        best = np.flatnonzero(profit >= profit.max() - 1e-12)
        choice = best[(stop - start)[best].argmin()]
        return int(start[choice]), int(stop[choice])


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

    def __init__(self, panel: Panel, economics: Economics) -> None:
        self._panel, self._economics = panel, economics
        self._whole = _plan(panel.sample(), economics)
        self._plans = [_plan(training, economics) for training, _ in panel.splits]
        self._place: Ints = np.empty(len(panel.bad), np.intp)
        self._informed: Flags = np.empty(len(panel.bad), bool)
        for plan, (_, rows) in zip(self._plans, panel.splits, strict=True):
            self._place[rows] = places(plan.bands, panel.scores[rows, 0])
            self._informed[rows] = plan.scorer(panel.scores[rows]) >= plan.cutoff
        self._alone = self._place >= np.array([plan.own for plan in self._plans])[panel.fold]
        self.worth = panel.gain(self._informed, self._alone, economics)

    def at(self, fee: float) -> Purchase:
        """Decline below the best band, accept above it, and buy the second score within it."""
        if not 0 <= fee <= 1:
            raise InputError(f"score_fee is {fee:g}; it is a share of the loan, from 0 to 1.")
        panel, economics = self._panel, self._economics
        start, stop = (
            ends[panel.fold] for ends in np.transpose([p.band(fee) for p in self._plans])
        )
        bought = (self._place >= start) & (self._place < stop)
        accepted = np.where(bought, self._informed, self._place >= stop)
        change = np.subtract(accepted, self._alone, dtype=float) * panel.payoffs(economics)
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
            gain=panel.mean(change - fee * bought, unseen=max(economics.gain, economics.loss)),
        )


def _plan(panel: Panel, economics: Economics) -> _Plan:
    best = best_cutoff(panel.tables[0], economics)
    bands, scorer = thinned(panel.tables[0], [best.index], BANDS), logistic(panel)
    combined = scorer(panel.scores)
    table = panel.table(combined)
    cutoff = threshold(table, best_cutoff(table, economics).index)
    place, earned = places(bands, panel.scores[:, 0]), panel.mass * panel.payoffs(economics)
    outright, informed = (
        np.bincount(place, earned * taken).astype(float) for taken in (1, combined >= cutoff)
    )
    return _Plan(bands, outright, informed, bands.index(best.cutoff), scorer, cutoff)
