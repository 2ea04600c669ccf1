"""How fast a pool's principal comes back, and what its cash is worth, when borrowers prepay.

Thomas, Edelman and Crook (2002, section 14.7) suggest survival models for this.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from scoreworth.core.schedule import balance
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError
from scoreworth.survival.hazards import DEFAULT, LONGEST, PREPAID, Durations, LifeTable, life_tables

_MOST_PRICES, _LOANS_A_PRICE = 5, 2000
_MOST_SCALED = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class Runoff:
    """New instalment loans in groups, each with a yearly rate, a term, an LGD and a share.

    `default` and `prepay` are hazards, with a row for each group and a column for each month.
    `extended` is the share of the pool that needs hazards for months that no loan has reached.
    Where loans are not monthly, a "month" is one instalment, and `step` is its length in months.

    Examples
    --------
    >>> print(f"{Runoff.steady(rate=0.06, term=300, yearly_prepayment=0.1).value(0.06):.4f}")
    1.0000
    """

    rate: Floats
    term: Floats
    lgd: Floats
    share: Floats
    default: Floats
    prepay: Floats
    extended: float = 0.0
    step: Floats | float = 1.0

    @classmethod
    def steady(cls, *, rate: float, term: int, yearly_prepayment: float) -> Runoff:
        """Like loans that never default, of which the same share is prepaid every year."""
        if not 0 <= yearly_prepayment <= 1:
            raise InputError("yearly_prepayment must be from 0 to 1 (100%).")
        _check_terms(np.array([term], float))
        one, never = np.ones(1), np.zeros((1, int(term)))
        prepay = never + 1 - (1 - yearly_prepayment) ** (1 / 12)
        return cls(
            rate=rate * one, term=term * one, lgd=0 * one, share=one, default=never, prepay=prepay
        )

    @classmethod
    def of(
        cls,
        loans: Durations,
        *,
        rate: Floats,
        term: Floats,
        lgd: Floats,
        step: Floats | float = 1.0,
        price: Floats | None = None,
    ) -> Runoff:
        """A pool like these loans, with the hazards that they show. Weigh them by principal.

        Hazards are counted by years of term and by price, since dear loans leave sooner and an
        average hazard would credit them with interest that they never pay. The `price` that sorts
        them is their rate, unless it is given.
        """
        _check_terms(term)
        money = loans.count * loans.weight
        if not (money > 0).all():
            raise InputError("Every loan in a pool needs a count and a weight above 0.")
        kind = _kinds(rate if price is None else price, term, loans.count)
        # A default that is recorded after the last instalment was due still happened.
        ended = replace(loans, months=np.minimum(loans.months, term.astype(np.intp)))
        tables = life_tables(ended, kind, int(kind.max()) + 1)
        _, first, group = np.unique(kind * (LONGEST + 1) + term, True, True)
        size, months = np.bincount(group, money), int(term.max())
        default, prepay = (
            np.array([_hazard(table, cause, months) for table in tables])[kind[first]]
            for cause in (DEFAULT, PREPAID)
        )
        unseen = [not tables[kind[row]].followed(int(term[row])) for row in first]
        return cls(
            rate=np.bincount(group, money * rate) / size,
            term=term[first],
            lgd=np.bincount(group, money * lgd) / size,
            share=size / size.sum(),
            default=default,
            prepay=prepay,
            step=np.bincount(group, money * step) / size,
            extended=float(size[unseen].sum() / size.sum()),
        )

    def with_speed(self, factor: float) -> Runoff:
        """The same pool with every prepayment hazard multiplied by `factor`, up to certainty."""
        if not 0 <= factor < math.inf:
            raise InputError(f"factor is {factor:g}, but it must be 0 or more.")
        return replace(self, prepay=np.minimum(factor * self.prepay, 1 - self.default))

    def with_loss(self, loss: float, lgd: float) -> Runoff:
        """The same pool at one `lgd`, with its default hazards scaled to give a lifetime `loss`."""

        def scaled(factor: float) -> Runoff:
            default = np.minimum(factor * self.default, 1 - self.prepay)
            return replace(self, default=default, lgd=np.full(len(self.share), lgd))

        if not 0 < loss < scaled(_MOST_SCALED).credit_loss:
            return scaled(1)
        return scaled(brentq(lambda factor: scaled(factor).credit_loss - loss, 0, _MOST_SCALED))

    @property
    def average_life(self) -> float:
        """The years for which a unit of principal is owed, until it is repaid or written off."""
        live, owed, _ = self._months()
        return float(self.share * self.step @ (live * owed).sum(axis=1) / 12)

    @property
    def credit_loss(self) -> float:
        """The share of the principal that is lost over the pool's whole life."""
        live, owed, _ = self._months()
        return float(self.share * self.lgd @ (live * self.default * owed).sum(axis=1))

    def defaults_within(self, months: float) -> tuple[float, float]:
        """The share of the principal whose borrowers default by then, and what they then owe."""
        live, owed, step = self._months()
        falls = live * self.default * (step * np.arange(1, live.shape[1] + 1) < months + 0.5)
        return float(self.share @ falls.sum(axis=1)), float(self.share @ (falls * owed).sum(axis=1))

    def value(self, discount_rate: float) -> float:
        """The present value of all the cash for each unit lent, at a yearly rate."""
        live, owed, step = self._months()
        interest, wanted = self.rate[:, None] * step / 12, discount_rate * step / 12
        margin = interest - wanted - self.default * (interest + self.lgd[:, None])
        worth = (1 + wanted) ** -np.arange(1, live.shape[1] + 1)
        return 1 + float(self.share @ (live * owed * margin * worth).sum(axis=1))

    def _months(self) -> tuple[Floats, Floats, Floats]:
        """By group and month, the share live and the balance at its start; and the steps."""
        paid, term = np.arange(self.default.shape[1]), self.term[:, None]
        step = np.broadcast_to(self.step, self.term.shape)[:, None]
        stays = np.cumprod(np.maximum(1 - self.default - self.prepay, 0), axis=1)
        live = np.hstack([np.ones_like(term), stays[:, :-1]]) * (paid < term)
        return live, balance(self.rate[:, None] * step, term, paid), step


def _check_terms(term: Floats) -> None:
    if not ((term >= 1) & (term <= LONGEST) & (term == np.round(term))).all():
        raise InputError(f"term must be a whole number of months from 1 to {LONGEST}.")


def _kinds(rate: Floats, term: Floats, count: Floats) -> Ints:
    """A number for each loan's years of term and, where there are loans enough, band of price."""
    years, price = np.ceil(term / 12), np.zeros(len(term))
    for inside in (years == length for length in np.unique(years)):
        bands = int(np.clip(count[inside].sum() / _LOANS_A_PRICE, 1, _MOST_PRICES))
        shares = np.arange(1, bands + 1) / bands
        tops = np.quantile(rate[inside], shares, weights=count[inside], method="inverted_cdf")
        price[inside] = np.searchsorted(tops, rate[inside])
    return np.unique(years * _MOST_PRICES + price, return_inverse=True)[1]


def _hazard(table: LifeTable, cause: int, months: int) -> Floats:
    """A hazard for so many months. Those that no loan reached repeat the last year's average."""
    seen = np.count_nonzero(table.at_risk)
    last = slice(max(seen - 12, 0), seen)
    later = table.exits[cause, last].sum() / table.at_risk[last].sum()
    return np.append(table.hazard(cause)[:seen], np.full(months - seen, later))
