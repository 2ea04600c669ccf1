"""Monthly hazards, survival and cumulative incidence, from counts of loans by month and exit.

A loan that leaves in month t, by any exit, was at risk throughout month t. Exits in one month
share its risk set, so ties are exact (Thomas, Edelman and Crook 2002, section 12.7).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, ndtri

from scoreworth.core.resampling import TAILS
from scoreworth.core.table import Floats, Ints, tail_sums
from scoreworth.core.weights import ratio
from scoreworth.errors import InputError

EXITS = ("default", "prepaid", "matured", "censored")
DEFAULT, PREPAID, MATURED, CENSORED = range(4)
LONGEST = 600


@dataclass(frozen=True, eq=False)
class Durations:
    """For each row: its last month on book, its place in `EXITS`, its loans and their weight."""

    months: Ints
    exit: Ints
    count: Floats
    weight: Floats

    @classmethod
    def of(
        cls, months: ArrayLike, exit: ArrayLike, count: ArrayLike = 1, weight: ArrayLike = 1
    ) -> Durations:
        """Check the arrays. A part of a month counts as a month, and month 0 as month 1."""
        time, way = np.asarray(months, float), np.asarray(exit)
        if time.ndim != 1 or not time.size or way.shape != time.shape:
            raise InputError("months and exit must be flat lists of one length, and not empty.")
        if not ((time >= 0) & (time <= LONGEST)).all():
            raise InputError(f"months must be from 0 to {LONGEST}, with none missing.")
        if not np.isin(way, range(len(EXITS))).all():
            raise InputError("exit must be DEFAULT, PREPAID, MATURED or CENSORED (0 to 3).")
        sizes = []
        for name, values in (("count", count), ("weight", weight)):
            size = np.asarray(values, float)
            if size.shape not in ((), time.shape) or not (np.isfinite(size) & (size >= 0)).all():
                raise InputError(f"{name} must be one number or one for each loan, 0 or more.")
            sizes.append(np.broadcast_to(size, time.shape))
        return cls(np.maximum(np.ceil(time), 1).astype(np.intp), way.astype(np.intp), *sizes)

    def __len__(self) -> int:
        return len(self.months)

    def __getitem__(self, rows: np.ndarray) -> Durations:
        return Durations(self.months[rows], self.exit[rows], self.count[rows], self.weight[rows])


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Exits by kind (rows, as in `EXITS`) and month (columns, from month 1).

    `exits` holds summed weights, `counts` the loans and `squares` their summed squared weights.
    Every curve has one value for each month. Once no loan is left at risk, hazards are 0 and
    curves stay level: `followed` says how far they can be trusted.
    """

    exits: Floats
    counts: Floats
    squares: Floats

    @property
    def months(self) -> Ints:
        return np.arange(1, self.exits.shape[1] + 1)

    @cached_property
    def at_risk(self) -> Floats:
        """The weight of loans on the book at the start of each month."""
        return tail_sums(self.exits.sum(axis=0))[:-1]

    @property
    def loans_at_risk(self) -> Floats:
        return tail_sums(self.counts.sum(axis=0))[:-1]

    def followed(self, month: int) -> bool:
        """Whether incidence is known at `month`: a loan was seen then, or none was left live."""
        seen = np.count_nonzero(self.at_risk)
        return bool(seen and (month <= seen or self.exits[CENSORED, seen - 1] == 0))

    def hazard(self, *causes: int) -> Floats:
        """The chance of leaving by one of `causes` in each month, for a loan live at its start."""
        return ratio(self.exits[list(causes)].sum(axis=0), self.at_risk)

    def survival(self, *causes: int) -> Floats:
        """The Kaplan–Meier curve for `causes`, with every other exit treated as censoring."""
        return np.cumprod(np.maximum(1 - self.hazard(*causes), 0), dtype=float)

    def incidence(self, cause: int) -> Floats:
        """The share of loans that have left by `cause` by the end of each month (Aalen–Johansen).

        Examples
        --------
        >>> loans = Durations.of([1, 1, 2, 2], [PREPAID, CENSORED, DEFAULT, MATURED])
        >>> life_table(loans).incidence(DEFAULT)
        array([0.   , 0.375])
        """
        return cumulative_incidence(self.hazard(cause), self.hazard(DEFAULT, PREPAID, MATURED))

    def incidence_interval(self, cause: int) -> Floats:
        """Pointwise 95% limits for `incidence`, as rows low and high."""
        return self._interval([cause], [DEFAULT, PREPAID, MATURED])

    def survival_interval(self, *causes: int) -> Floats:
        """Pointwise 95% limits for `survival`. Unweighted, the variance is Greenwood's."""
        return 1 - self._interval(list(causes), list(causes))[::-1]

    def _interval(self, counted: list[int], ending: list[int]) -> Floats:
        """Limits on the log-odds scale, from the sum of each loan's squared pull on the curve."""
        own, total = self.hazard(*counted), self.hazard(*ending)
        curve, kinds = cumulative_incidence(own, total), np.arange(len(EXITS))[:, None, None]
        # Rows are the month of the estimate, and columns the month whose hazards move it.
        reach = np.tril(np.ones((len(own), len(own)))) * ratio(np.ones_like(own), self.at_risk)
        direct = reach * _opening(total)
        later = reach * ratio(curve[:, None] - curve, 1 - total)
        pull = np.isin(kinds, counted) * direct - np.isin(kinds, ending) * later
        pull -= np.cumsum(direct * own - later * total, axis=1)
        error = np.sqrt(np.einsum("ktm,km->t", pull**2, self.squares))
        inside = (curve > 0) & (curve < 1 - 1e-12)
        centre = np.where(inside, curve, 0.5)
        limits = expit(logit(centre) + ndtri(TAILS)[:, None] * error / (centre * (1 - centre)))
        # With no exit yet, or nothing else, use the exact binomial limit for the loans seen.
        dropped = np.cumsum(self.counts[CENSORED]) - self.counts[CENSORED]
        edge = 1 - TAILS[0] ** (1 / np.maximum(self.counts.sum() - dropped, 1))
        return np.where(inside, limits, np.clip([curve - edge, curve + edge], 0, 1))


def cumulative_incidence(hazard: Floats, total: Floats) -> Floats:
    """Incidence from one cause's monthly hazard and that of all exits, along the last axis."""
    return np.cumsum(_opening(total) * hazard, axis=-1)


def life_table(loans: Durations) -> LifeTable:
    """Count the loans by exit and month."""
    return life_tables(loans, np.zeros(len(loans), np.intp), 1)[0]


def life_tables(loans: Durations, band: Ints, bands: int) -> list[LifeTable]:
    """A table for each band from 0 to `bands` - 1, over the same months. Band -1 is in none."""
    if np.shape(band) != (len(loans),) or not ((band >= -1) & (band < bands)).all():
        raise InputError(f"band must give each loan a number from 0 to {bands - 1}, or -1.")
    shape = (bands + 1, len(EXITS), int(loans.months.max(initial=1)))
    cell = np.ravel_multi_index((band + 1, loans.exit, loans.months - 1), shape)
    count = loans.count * (loans.weight > 0)
    sums = [
        np.bincount(cell, count * loans.weight**power, np.prod(shape)).reshape(shape).astype(float)
        for power in (1, 0, 2)
    ]
    return [LifeTable(*(values[place + 1] for values in sums)) for place in range(bands)]


def _opening(total: Floats) -> Floats:
    """The share still live at the start of each month."""
    live = np.cumprod(np.maximum(1 - total, 0), axis=-1)
    return np.concatenate([np.ones_like(live[..., :1]), live[..., :-1]], axis=-1)
