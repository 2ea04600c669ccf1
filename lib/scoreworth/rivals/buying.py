"""Paying for a second score only where the first leaves the decision in doubt."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import Scorer, fitted_once, threshold
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, Ints, ScoreTable, places, tail_sums, thinned
from scoreworth.errors import InputError
from scoreworth.rivals.combining import expected_profit

BANDS = 50


@dataclass(frozen=True, eq=False)
class _Plan:
    """What some loans teach about bands of the first score.

    For each band and all safer ones, `money` is what they ask for, and `outright` their profit if
    all are accepted. If the combined score decides, `informed` is their profit and `approved` the
    share accepted. `own` is the first band that the first score accepts by itself.
    """

    bands: ScoreTable
    money: Floats
    outright: Floats
    informed: Floats
    approved: Floats
    min_volume: float
    own: int
    scorer: Scorer
    cutoff: float

    def band(self, fee: float) -> tuple[int, int]:
        """The best run of bands to buy for, as a slice. Among equals, buy for the fewest."""
        net = self.informed - fee * self.money
        start, stop = np.triu_indices(len(net))
        profit = net[start] - net[stop] + self.outright[stop]
        volume = self.approved[start] - self.approved[stop] + self.bands.approval_rates[stop]
        profit[volume < self.min_volume - SLACK] = -np.inf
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

    def __init__(self, panel: Panel, economics: Economics, min_volume: float = 0.0) -> None:
        self._panel, self._economics = panel, economics
        self._whole = _plan(panel.sample(), economics, min_volume)
        self._plans = [_plan(training, economics, min_volume) for training, _ in panel.splits]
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
            gain=panel.gain(accepted, self._alone, economics, cost=fee * bought),
        )


def _plan(panel: Panel, economics: Economics, min_volume: float) -> _Plan:
    first, scorer = panel.scores[:, 0], fitted_once(expected_profit, panel)
    combined = scorer(panel.scores)
    own, cutoff = (panel.best_threshold(s, economics, min_volume) for s in (first, combined))
    bands = thinned(panel.tables[0], [panel.tables[0].index(own)], BANDS)
    place, taken = places(bands, first), combined >= cutoff
    earned = panel.money * panel.payoffs(economics)
    money, outright, informed, approved = (
        tail_sums(np.bincount(place, sums).astype(float))
        for sums in (panel.money, earned, earned * taken, panel.mass * taken)
    )
    return _Plan(
        bands, money, outright, informed, approved, min_volume, bands.index(own), scorer, cutoff
    )
