"""What a portfolio's limits on volume, bad rate and profit cost: the study of the frontier."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate, Interval
from scoreworth.cutoffs import strategy_curve as strategy
from scoreworth.cutoffs.frontier import VolumeFloor, volume_floors
from scoreworth.cutoffs.frontier_intervals import floor_intervals
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, profit_curve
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


@dataclass(frozen=True, eq=False)
class FrontierStudy:
    """The limits that a portfolio sets, and illustrations of others, on one of its curves."""

    portfolio: Portfolio
    curve: ProfitCurve

    @cached_property
    def best(self) -> Policy:
        return self.curve.policy(self.curve.best())

    @cached_property
    def current(self) -> Policy | None:
        today = self.portfolio.current_cutoff
        return None if today is None else self.curve.policy(self.curve.table.index(today))

    @cached_property
    def floor(self) -> VolumeFloor:
        """The portfolio's floor on volume, or else a round one that binds if any does."""
        return self._priced[0]

    @cached_property
    def floors(self) -> list[VolumeFloor]:
        """That floor and the round ones, in order."""
        return sorted(self._priced, key=lambda floor: floor.min_volume)

    @cached_property
    def cost(self) -> Estimate:
        """What the floor's cut-off gives up, with the interval that it has in every chapter."""
        return self.curve.lead(self.best.index, self.floor.policy.index)

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        return floor_intervals(self.curve, self.floor, seed=self.portfolio.seed)

    @cached_property
    def caps(self) -> dict[float, Policy]:
        """The best policy under the portfolio's cap on the bad rate, and three round ones."""
        binding = [cap for cap in CAPS if cap < (self.best.bad_rate or 0)][::-1][:3]
        if (given := self.portfolio.options.max_bad_rate) is not None:
            binding = sorted({given, *binding}, reverse=True)
        found = {cap: strategy.best_under_cap(self.curve, max_bad_rate=cap) for cap in binding}
        keep = [one.index for one in (self.best, *found.values())]
        points = self.curve.drawable(keep, bands=1, smallest=self.portfolio.smallest_group)
        return {cap: policy for cap, policy in found.items() if policy.index in points}

    @cached_property
    def rivals(self) -> dict[str, ProfitCurve]:
        return common_curves(self.portfolio, self.curve)

    @cached_property
    def today(self) -> strategy.Point | None:
        """Today's policy on the loans of `rivals`; None if it accepts none of them."""
        curve = self.rivals[self.portfolio.score]
        index = curve.table.index(self.portfolio.current_cutoff)
        volume, bads = curve.approval_rates[index], strategy.bad_acceptance(curve)[index]
        if not volume:
            return None
        return strategy.Point(approval_rate=float(volume), bad_rate=min(float(bads / volume), 1))

    @cached_property
    def moves(self) -> dict[str, dict[str, strategy.Point | None]]:
        if self.today is None:
            return {}
        return {name: strategy.moves(curve, self.today) for name, curve in self.rivals.items()}

    @property
    def min_profit(self) -> float:
        given = self.portfolio.options.min_profit
        return PROFIT_SHARE * self.best.profit_per_applicant if given is None else given

    @cached_property
    def least_loss(self) -> Policy | None:
        return strategy.least_loss(self.curve, min_profit=self.min_profit)

    @cached_property
    def loss_price(self) -> float | None:
        smallest = self.portfolio.smallest_group
        return strategy.loss_price(self.curve, min_profit=self.min_profit, smallest=smallest)

    @cached_property
    def both(self) -> strategy.BothFloors:
        volume = self.portfolio.options.min_volume or 0
        return strategy.both_floors(self.curve, min_profit=self.min_profit, min_volume=volume)

    def loss(self, policy: Policy) -> float:
        return float(self.curve.sums.credit_loss[policy.index :].sum())

    @cached_property
    def _priced(self) -> list[VolumeFloor]:
        target = self.portfolio.options.min_volume
        if target is None:
            target = next((one for one in FLOORS if one > self.best.approval_rate + 0.03), 1.0)
        floors = list(dict.fromkeys([target, *FLOORS]))
        return volume_floors(self.curve, floors, smallest=self.portfolio.smallest_group)
