"""What a portfolio's limits on volume, bad rate and profit cost: the study of the frontier."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK, ProfitCurve, UniformCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Interval
from scoreworth.cutoffs import strategy_curve as strategy
from scoreworth.cutoffs.frontier import VolumeFloor, volume_floors
from scoreworth.cutoffs.frontier_intervals import floor_intervals
from scoreworth.cutoffs.grid import Grid, best_among, grid_of
from scoreworth.cutoffs.limits import cutoff_totals
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, profit_curve
from scoreworth.portfolio.describing import is_public
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.tables import common_tables

FLOORS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
CAPS = (0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4)
# With no floor on profit, this share of the best profit illustrates one.
PROFIT_SHARE = 0.9


def volume_floor(curve: ProfitCurve | Portfolio, *, min_volume: float) -> VolumeFloor:
    """The best cut-off that approves `min_volume` or more, with its cost and shadow price.

    Parameters
    ----------
    curve
        A curve from `profit_curve`, or a portfolio, which stands for its own.
    min_volume
        The least approval rate, from 0 to 1. Loans that share a score are never parted, so the
        policy may approve more. Among equal profits, the larger volume wins.

    Returns
    -------
    VolumeFloor
        With ``policy``, ``binds``, ``cost`` and ``shadow_price_profit`` (Oliver 2013, eq. 19).

    Examples
    --------
    >>> import scoreworth as sw
    >>> table = sw.ScoreTable.from_counts([500, 600, 700], [10, 25, 49], [10, 5, 1])
    >>> curve = sw.profit_curve(table, sw.Economics(gain=0.08, loss=0.64))
    >>> floor = sw.volume_floor(curve, min_volume=0.6)
    >>> floor.policy.cutoff, round(floor.cost, 4), round(floor.shadow_price_profit, 4)
    (600, 0.012, -0.04)
    """
    if isinstance(curve, Portfolio):
        curve = profit_curve(curve)
    if not isinstance(curve, ProfitCurve):
        raise InputError("Give a Portfolio, or a curve such as profit_curve(table, economics).")
    return volume_floors(curve, [min_volume])[0]


def common_curves(portfolio: Portfolio, curve: ProfitCurve) -> dict[str, ProfitCurve]:
    """Every score's curve on the basis of `curve`, on the loans that have all the scores.

    If those are too few to compare, the leading score stands alone on its own loans.
    """
    scored = [~np.isnan(score.values) for score in portfolio.scores]
    shared = np.logical_and.reduce(scored)
    whole = all((one == shared).all() for one in scored)
    tables, lead = portfolio.tables if whole else common_tables(portfolio), portfolio.score
    if len(tables) < 2 or tables[lead].loans < portfolio.smallest_group:
        return {lead: curve}
    if isinstance(curve, UniformCurve):
        terms, seed = portfolio.economics, portfolio.seed
        found = {name: UniformCurve(table, terms, seed=seed) for name, table in tables.items()}
        return {**found, lead: curve} if whole else dict(found)
    ledger = loan_values(portfolio)
    return {name: ledger.curve(name, among=shared[ledger.rows]) for name in tables}


class FrontierStudy:
    """The limits that a portfolio sets, and illustrations of others, on one of its curves.

    Attributes
    ----------
    floor, floors
        The portfolio's floor on volume, or else a round one that binds if any does; that floor and
        the other round ones, in order.
    least_loss, loss_price, both
        The answers under the floor `min_profit`, alone and with any floor on volume.
    rivals, today, moves
        Each score's curve on the loans that have them all; today's policy on those loans, or None
        if it accepts none of them; and the moves from there onto each curve.
    """

    def __init__(self, portfolio: Portfolio, curve: ProfitCurve) -> None:
        self.portfolio, self.curve, self.grid = portfolio, curve, grid_of(portfolio, curve)
        options, today = portfolio.options, portfolio.current_cutoff
        self.best = curve.policy(curve.best())
        self.current = None if today is None else curve.policy(curve.table.index(today))

        target = options.min_volume
        if target is None:
            target = next((one for one in FLOORS if one > self.best.approval_rate + 0.03), 1.0)
        self.floors = volume_floors(curve, sorted({target, *FLOORS}), self.grid)
        self.floor = next(one for one in self.floors if one.min_volume == target)

        profit, volume = options.min_profit, options.min_volume or 0.0
        if profit is None:
            profit = PROFIT_SHARE * self.best.profit_per_applicant
        earning, reaching = curve.profits >= profit - SLACK, curve.approval_rates >= volume - SLACK
        self.min_profit = profit
        self.least_loss = self._published(strategy.least_loss(curve, min_profit=profit), earning)
        self.loss_price = strategy.loss_price(curve, min_profit=profit, smallest=self.grid.smallest)
        both = strategy.both_floors(curve, min_profit=profit, min_volume=volume)
        self.both = replace(
            both,
            policy=self._published(both.policy, earning & reaching),
            most_volume=self._published(both.most_volume, earning),
        )

        self.rivals = common_curves(portfolio, curve)
        self.today = strategy.point_at(self.rivals[portfolio.score], today)
        self.moves = {
            name: strategy.moves(rival, self.today, self._grid_for(name))
            for name, rival in self.rivals.items()
            if self.today
        }

    @cached_property
    def cost(self) -> Estimate:
        """What the floor's cut-off gives up, with the interval that it has in every chapter."""
        return self.curve.lead(self.best.index, self.floor.policy.index)

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        return floor_intervals(self.curve, self.floor, seed=self.portfolio.seed)

    @cached_property
    def caps(self) -> dict[float, Policy]:
        """On the advised basis, the best under any cap on the bad rate and three round ones."""
        caps = [cap for cap in CAPS if cap < (self.best.bad_rate or 0)][-3:]
        if (given := self.portfolio.options.max_bad_rate) is not None:
            caps.append(given)
        totals, found = cutoff_totals(self.portfolio), {}
        for cap in sorted(caps, reverse=True):
            allowed = totals.bads <= cap * totals.judged + SLACK
            found[cap] = self.curve.policy(best_among(self.curve, allowed, self.grid))
        return found

    def loss(self, policy: Policy) -> float:
        return float(self.curve.sums.credit_loss[policy.index :].sum())

    def _published(self, policy: Policy | None, allowed: Flags) -> Policy | None:
        return policy and self.curve.policy(self.grid.nearest(policy.index, allowed))

    def _grid_for(self, score: str) -> Grid:
        curve = self.rivals[score]
        if score != self.portfolio.score:
            return Grid(curve, self.grid.smallest, public=is_public(self.portfolio))
        return self.grid if curve.loans == self.curve.loans else grid_of(self.portfolio, curve)
