"""Cut-offs when every loan has its own payoff, in place of one gain and one loss."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.estimate import Interval
from scoreworth.core.intervals import CUTOFF_FOLDS, DRAWS, REPEATS, best_of
from scoreworth.core.resampling import BANDS
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, band_starts, tail_sums


@dataclass(frozen=True, eq=False)
class PayoffTable:
    """What the loans at each score of `table` earned, as a share of all the money lent.

    `squares` sums the squared payoffs in the same units, and `counts` the loans behind them.
    """

    table: ScoreTable
    earned: Floats
    squares: Floats
    counts: Floats

    @property
    def profits(self) -> Floats:
        """Profit per applicant of every policy, from accepting everyone to accepting no one."""
        return tail_sums(self.earned)

    def best(self, min_volume: float = 0.0) -> int:
        """The loosest of the most profitable policies that approve `min_volume` or more."""
        allowed = self.profits[self.table.approval_rates >= min_volume - 1e-12]
        return int(np.argmax(allowed >= allowed.max() - 1e-13))

    def lead(self, first: int, second: int) -> Interval:
        """A 95% interval for what one fixed policy earns over another."""
        gap = self.profits[first] - self.profits[second]
        error = Z * np.sqrt(self.squares[min(first, second) : max(first, second)].sum())
        return float(gap - error), float(gap + error)

    def cutoff_range(self) -> tuple[int, int]:
        """The loosest and the tightest policy whose profit cannot be told from the best."""
        profits, best, sums = self.profits, self.best(), tail_sums(self.squares)
        close = np.flatnonzero(profits[best] - profits <= Z * np.sqrt(np.abs(sums - sums[best])))
        return int(min(close[0], best)), int(close[-1])


def tabulate(
    table: ScoreTable, place: Ints, payoff: Floats, *, amount: Floats, count: Floats, weight: Floats
) -> PayoffTable:
    """Add up `payoff`, given for each unit of `amount`, over the loans at each of the `places`."""
    share = payoff * amount * weight / (amount * weight * count).sum()
    sums = (np.bincount(place, count * share**power, len(table)) for power in (1, 2, 0))
    return PayoffTable(table, *(np.asarray(one, float) for one in sums))


def best_profit_interval(payoffs: PayoffTable, *, seed: int) -> Interval:
    """A 95% interval for what the truly best cut-off earns, with each band's sum as normal."""
    best = payoffs.best()
    starts = band_starts(payoffs.table, BANDS, [best])
    earned, squares = (np.add.reduceat(sums, starts) for sums in (payoffs.earned, payoffs.squares))
    noise = np.random.default_rng(seed).standard_normal((DRAWS, len(starts)))
    draws = tail_sums(earned + np.sqrt(squares) * noise)
    return best_of(draws, tail_sums(earned), int(np.searchsorted(starts, best)))


def held_out_payoff(payoffs: PayoffTable, *, seed: int) -> float:
    """Profit when each tenth of the loans gets the cut-off that is best for the other nine.

    Each band's sum is split as random tenths of its loans would split it, in a normal
    approximation, so the answer does not depend on the order of the rows.
    """
    starts = band_starts(
        payoffs.table, int(np.clip(payoffs.counts.sum() // CUTOFF_FOLDS, 2, BANDS))
    )
    earned, squares = (np.add.reduceat(sums, starts) for sums in (payoffs.earned, payoffs.squares))
    noise = np.random.default_rng(seed).standard_normal((REPEATS, CUTOFF_FOLDS, len(starts)))
    spread = np.sqrt(squares / CUTOFF_FOLDS)
    held = tail_sums(earned / CUTOFF_FOLDS + spread * (noise - noise.mean(axis=1, keepdims=True)))
    choices = (held.sum(axis=1, keepdims=True) - held).argmax(axis=2)
    return float(np.take_along_axis(held, choices[..., None], axis=2).sum() / REPEATS)
