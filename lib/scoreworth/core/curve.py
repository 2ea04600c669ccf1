"""The profit curve: what every cut-off earns, with one interface for every way of valuing loans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scoreworth.core.cutoff import (
    Policy,
    best_cutoff,
    loosest_best,
    perfect_profit,
    policy,
    policy_at,
    profits,
)
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.intervals import (
    CUTOFF_FOLDS,
    DRAWS,
    REPEATS,
    Uncertainty,
    best_of,
    held_out_profit,
    uncertainty,
)
from scoreworth.core.resampling import BANDS, TAILS, draw_weights
from scoreworth.core.table import (
    SMALLEST_GROUP,
    Floats,
    Ints,
    ScoreTable,
    Z,
    band_starts,
    pooled_starts,
    tail_sums,
    thinned,
)
from scoreworth.core.weights import ratio
from scoreworth.errors import InputError

# Shares this close are equal: more than sums are rounded by, and far less than one loan.
SLACK = 1e-11
_LEAD_DRAWS = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class ScoreSums:
    """What the loans at each score add up to. A loan that is still open counts by its chances.

    Attributes
    ----------
    counts
        The loans, unweighted.
    loans, defaults
        The loans, and those that default, as shares of all loans.
    lent, lent_to_bads, earned, earned_by_bads, credit_loss
        As shares of all the money lent.
    squares
        The sampling variance of `earned`.
    shifts
        Independent errors of a forecast, a row each: how one standard error moves `earned`.
    """

    counts: Floats
    loans: Floats
    defaults: Floats
    lent: Floats
    lent_to_bads: Floats
    earned: Floats
    earned_by_bads: Floats
    credit_loss: Floats
    squares: Floats
    shifts: Floats

    def merged(self, starts: Ints) -> ScoreSums:
        """The sums for bands that begin at `starts`."""
        return ScoreSums(**{k: np.add.reduceat(v, starts, axis=-1) for k, v in vars(self).items()})


class ProfitCurve:
    """What every cut-off on a score earns, as a share of the money that all the loans ask for.

    Get one from `profit_curve`. A cut-off is given by its index, as in `ScoreTable`: 0 accepts
    everyone, and ``len(table)`` no one.

    Attributes
    ----------
    table
        Names each cut-off. It is the score's table, with any riskier scores of open loans added.
    basis
        How the loans were valued: ``realised_cash``, ``projected_cash``, ``own_terms`` or
        ``uniform_terms``.
    lent
        All the money, in the file's currency; None where amounts are not known.
    """

    def __init__(
        self,
        table: ScoreTable,
        sums: ScoreSums,
        *,
        basis: str,
        economics: Economics,
        lent: float | None = None,
        seed: int = 0,
        windowed: ScoreTable | None = None,
        years: float = 1.0,
        hidden: Floats | None = None,
    ) -> None:
        self.table, self.basis, self.lent, self._sums = table, basis, lent, sums
        self._economics, self._seed, self._windowed = economics, seed, windowed
        # For how long a unit lent is owed, which makes a whole-life return a yearly one.
        self._years = years
        # At each score, how far `earned` may be out because the loans were grouped.
        self._hidden = np.zeros(len(table)) if hidden is None else hidden

    def __repr__(self) -> str:
        best = self.policy(self.best())
        return (
            f"<ProfitCurve on {self.basis}: the best cut-off is {best.cutoff}, which approves "
            f"{best.approval_rate:.1%} and earns {best.profit_per_applicant:.2%}>"
        )

    @property
    def sums(self) -> ScoreSums:
        """The loans, money, defaults and profit at each score."""
        return self._sums

    @property
    def loans(self) -> int:
        """The number of loans valued, unweighted."""
        return round(float(self.sums.counts.sum()))

    @cached_property
    def profits(self) -> Floats:
        """The profit of every cut-off."""
        return tail_sums(self.sums.earned)

    @cached_property
    def approval_rates(self) -> Floats:
        """The share of loans that every cut-off accepts."""
        accepted = tail_sums(self.sums.loans)
        return accepted / accepted[0]

    @cached_property
    def perfect_profit(self) -> float:
        """What a lender would earn who accepted every good and no bad."""
        return float(self.sums.earned.sum() - self.sums.earned_by_bads.sum())

    @property
    def default_rate(self) -> float:
        """The share of all loans that default within the horizon of the valuation."""
        return float(self.sums.defaults.sum())

    @property
    def gain(self) -> float:
        """What a unit lent to a good earns, on average."""
        return self.perfect_profit / float(1 - self.sums.lent_to_bads.sum())

    @property
    def loss(self) -> float:
        """What a unit lent to a bad costs, on average."""
        return float(-self.sums.earned_by_bads.sum() / self.sums.lent_to_bads.sum())

    def best(self, min_volume: float = 0.0) -> int:
        """The loosest of the most profitable cut-offs that approve `min_volume` or more."""
        if not 0 <= min_volume <= 1:
            raise InputError(f"min_volume is {min_volume:g}; it is a share, from 0 to 1 (100%).")
        allowed = self.profits[self.approval_rates >= min_volume - SLACK]
        return loosest_best(allowed)

    def policy(self, index: int) -> Policy:
        """A cut-off's results. Its bad rate is over the outcome window, or else the whole life."""
        profit, approved = float(self.profits[index]), float(self.approval_rates[index])
        bad_rate = float(self.sums.defaults[index:].sum() / approved) if approved else None
        if self._windowed is not None:
            bad_rate = policy_at(self._windowed, self._economics, self.table.cutoff(index)).bad_rate
        return Policy(
            cutoff=self.table.cutoff(index),
            index=index,
            approval_rate=approved,
            bad_rate=bad_rate,
            profit_per_applicant=profit,
            relative_roe=profit / self.perfect_profit if self.perfect_profit > 0 else np.nan,
            roe=self._economics.roe(profit / self._years),
        )

    def profit(self, index: int) -> Estimate:
        """A cut-off's profit. The best one's interval allows for its having been chosen."""
        return self._best_profit if index == self.best() else self.lead(index, len(self.table))

    def lead(self, first: int, second: int) -> Estimate:
        """What one fixed cut-off earns over another."""
        between = slice(min(first, second), max(first, second))
        shifts = self.sums.shifts[:, between].sum(axis=1)
        gap = float(self.profits[first] - self.profits[second])
        error = Z * float(np.sqrt(self.sums.squares[between].sum() + shifts @ shifts))
        error += float(self._hidden[between].sum())
        return Estimate(gap, gap - error, gap + error)

    @cached_property
    def cutoff_range(self) -> tuple[int, int]:
        """The loosest and the tightest cut-off whose profit cannot be told from the best."""
        best, squares = self.best(), tail_sums(self.sums.squares)
        variance = np.abs(squares - squares[best])
        for shift in map(tail_sums, self.sums.shifts):
            variance += (shift - shift[best]) ** 2
        close = np.flatnonzero(self.profits[best] - self.profits <= Z * np.sqrt(variance))
        return int(min(close[0], best)), int(close[-1])

    @cached_property
    def held_out_profit(self) -> float:
        """Profit when each tenth of the loans gets the cut-off that is best for the other nine.

        Each band's sum is split as random tenths of its loans would split it, in a normal
        approximation, so the answer does not depend on the order of the rows.
        """
        starts = band_starts(self.table, int(np.clip(self.loans // CUTOFF_FOLDS, 2, BANDS)))
        sums, rng = self.sums.merged(starts), np.random.default_rng(self._seed)
        noise = rng.standard_normal((REPEATS, CUTOFF_FOLDS, len(starts)))
        noise = np.sqrt(sums.squares / CUTOFF_FOLDS) * (noise - noise.mean(axis=1, keepdims=True))
        held = tail_sums(sums.earned / CUTOFF_FOLDS + noise)
        choices = (held.sum(axis=1, keepdims=True) - held).argmax(axis=2)
        return float(np.take_along_axis(held, choices[..., None], axis=2).sum() / REPEATS)

    def stressed(self, default_multiple: float) -> ProfitCurve:
        """The curve if so many times as much were lent to bads, in place of goods of like score."""
        if not default_multiple >= 0:
            raise InputError(f"default_multiple is {default_multiple:g}; it cannot be negative.")
        sums = self.sums
        goods = sums.lent - sums.lent_to_bads
        gain = np.where(goods > 0, ratio(sums.earned - sums.earned_by_bads, goods), self.gain)
        more = default_multiple - 1
        changed = replace(
            sums,
            defaults=sums.defaults * default_multiple,
            lent_to_bads=sums.lent_to_bads * default_multiple,
            earned=sums.earned + more * (sums.earned_by_bads - gain * sums.lent_to_bads),
            earned_by_bads=sums.earned_by_bads * default_multiple,
            credit_loss=sums.credit_loss * default_multiple,
        )
        return ProfitCurve(
            self.table, changed, basis=self.basis, economics=self._economics, lent=self.lent
        )

    def drawable(
        self, keep: Sequence[int] = (), *, bands: int = 120, smallest: int = SMALLEST_GROUP
    ) -> Ints:
        """A few cut-offs to publish, from everyone to no one, with `smallest` loans between them.

        The cut-offs in `keep` are among them, the first always and the others if there is room.
        """
        starts = pooled_starts(self.table, keep, bands, smallest, self.sums.counts)
        return np.append(starts, len(self.table))

    @cached_property
    def _best_profit(self) -> Estimate:
        """Each band's sum is taken as normal, and the best cut-off is chosen anew in each draw."""
        best, rng = self.best(), np.random.default_rng(self._seed)
        starts = band_starts(self.table, BANDS, [best])
        sums, profit = self.sums.merged(starts), float(self.profits[best])
        draws = sums.earned + np.sqrt(sums.squares) * rng.standard_normal((DRAWS, len(starts)))
        draws += rng.standard_normal((DRAWS, len(sums.shifts))) @ sums.shifts
        chosen = int(np.searchsorted(starts, best))
        low, high = best_of(tail_sums(draws), tail_sums(sums.earned), chosen)
        if hidden := float(self._hidden[best:].sum()):
            low, high = max(low - hidden, 0.0), high + hidden
        if len(sums.shifts):
            # Open loans can still lose money, even though the best of all cut-offs never does.
            low = min(low, self.lead(best, len(self.table)).low)
        return Estimate(profit, min(low, profit), max(high, profit))


class UniformCurve(ProfitCurve):
    """The curve when every good earns the same and every bad costs the same: counts suffice."""

    def __init__(self, table: ScoreTable, economics: Economics, *, seed: int = 0) -> None:
        self.table, self.basis, self.lent = table, "uniform_terms", None
        self._economics, self._seed = economics, seed

    @cached_property
    def sums(self) -> ScoreSums:
        table, gain, loss = self.table, self._economics.gain, self._economics.loss
        total = sum(table.totals)
        goods, bads = table.goods / total, table.bads / total
        return ScoreSums(
            counts=table.good_counts + table.bad_counts,
            loans=goods + bads,
            defaults=bads,
            lent=goods + bads,
            lent_to_bads=bads,
            earned=gain * goods - loss * bads,
            earned_by_bads=-loss * bads,
            credit_loss=loss * bads,
            squares=(gain**2 * table.good_squares + loss**2 * table.bad_squares) / total**2,
            shifts=np.empty((0, len(table))),
        )

    @property
    def loans(self) -> int:
        return self.table.loans

    @cached_property
    def profits(self) -> Floats:
        return profits(self.table, self._economics)

    @cached_property
    def approval_rates(self) -> Floats:
        return self.table.approval_rates

    @cached_property
    def perfect_profit(self) -> float:
        return perfect_profit(self.table, self._economics)

    @property
    def default_rate(self) -> float:
        return self.table.bad_rate

    def best(self, min_volume: float = 0.0) -> int:
        return super().best(min_volume) if min_volume else self._best.index

    def policy(self, index: int) -> Policy:
        return policy(self.table, self._economics, index)

    def lead(self, first: int, second: int) -> Estimate:
        pooled, terms = thinned(self.table, (first, second), BANDS), self._economics
        goods, bads = draw_weights(pooled, _LEAD_DRAWS, np.random.default_rng(self._seed))
        earned = tail_sums(terms.gain * goods - terms.loss * bads)
        one, other = (earned[:, pooled.index(self.table.cutoff(i))] for i in (first, second))
        low, high = np.quantile((one - other) / (goods + bads).sum(axis=1), TAILS)
        gap = self.policy(first).profit_per_applicant - self.policy(second).profit_per_applicant
        return Estimate(gap, float(low), float(high))

    @cached_property
    def cutoff_range(self) -> tuple[int, int]:
        return self.intervals.policies

    @cached_property
    def held_out_profit(self) -> float:
        return held_out_profit(self.table, self._economics, seed=self._seed)

    @cached_property
    def intervals(self) -> Uncertainty:
        """Those of the score, and of its best cut-off."""
        return uncertainty(self.table, self._economics, seed=self._seed)

    @cached_property
    def _best(self) -> Policy:
        return best_cutoff(self.table, self._economics)

    @cached_property
    def _best_profit(self) -> Estimate:
        return Estimate(self._best.profit_per_applicant, *self.intervals.profit_per_applicant)
