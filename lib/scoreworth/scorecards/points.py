"""Scorecards that give points to attributes, and what they earn at a given approval rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Flags
from scoreworth.core.economics import Economics
from scoreworth.core.logistic import newton_logistic
from scoreworth.core.panel import FOLDS, OwnValues, Panel
from scoreworth.core.sampling import fold_of_each
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError

# The penalty on the points is that of a standard normal prior. It keeps them finite when an
# attribute has no bads. The constant is all but free.
PENALTY, _CONSTANT_PENALTY = 1.0, 1e-4


@dataclass(frozen=True, eq=False)
class Loans:
    """Single loans, described by attributes and dealt into folds. Build them with `deal`.

    A card for these loans is an array of points: one for each attribute, in the order of `owner`.

    Attributes
    ----------
    places
        A row for each loan and a column for each characteristic: its attribute's place in a card.
    owner
        The characteristic that each attribute belongs to.
    bad, weight, segment, fold
        Each loan's outcome, sampling weight, segment (from 0) and fold.
    own
        Each loan's own amount and payoff; None where terms are uniform.
    """

    places: Ints
    owner: Ints
    bad: Flags
    weight: Floats
    segment: Ints
    fold: Ints
    seed: int = 0
    bad_rate_known: bool = False
    own: OwnValues | None = None

    @classmethod
    def deal(
        cls,
        codes: ArrayLike,
        sizes: Sequence[int],
        bad: ArrayLike,
        *,
        weight: ArrayLike = 1.0,
        segment: ArrayLike = 0,
        seed: int = 0,
    ) -> Loans:
        """Deal each segment's goods and bads evenly into folds.

        `codes` has a column for each characteristic, which counts from 0 to under its size.
        """
        matrix, flags = np.asarray(codes, np.intp), np.asarray(bad, bool)
        if matrix.shape != (len(flags), len(sizes)) or ((matrix < 0) | (matrix >= sizes)).any():
            raise InputError("codes needs a row for each loan, from 0 to under each size.")
        weights = np.broadcast_to(np.asarray(weight, float), flags.shape)
        segments = np.broadcast_to(np.asarray(segment, np.intp), flags.shape)
        if not len(flags) or np.bincount(segments).min() < FOLDS or not (weights > 0).all():
            raise InputError(f"Each segment needs at least {FOLDS} loans, with weights above 0.")
        fold = fold_of_each(flags, segments, FOLDS, np.random.default_rng(seed))
        owner = np.repeat(np.arange(len(sizes)), sizes)
        return cls(matrix + np.cumsum(sizes) - sizes, owner, flags, weights, segments, fold, seed)

    def __len__(self) -> int:
        return len(self.bad)

    def __getitem__(self, kept: Flags | Ints) -> Loans:
        names = ("places", "bad", "weight", "segment", "fold")
        own = self.own.rows(kept) if self.own else None
        return replace(self, own=own, **{name: getattr(self, name)[kept] for name in names})

    @cached_property
    def panel(self) -> Panel:
        """The same loans with no scores, for means and their intervals."""
        scores, ones = np.empty((len(self), 0)), np.ones(len(self))
        panel = Panel(scores, self.bad, ones, self.weight, self.fold, self.seed)
        return replace(panel, bad_rate_known=self.bad_rate_known, own=self.own)

    def earnings(self, economics: Economics) -> Floats:
        """What each loan earns if it is made, as a share of all these loans' money."""
        return self.panel.money * self.panel.payoffs(economics)

    def drawn(self, size: int, rng: np.random.Generator) -> Ints:
        """The places of `size` of these loans, drawn without replacement."""
        if not 0 < size <= len(self):
            raise InputError(f"A sample of {size:,} cannot be drawn from {len(self):,} loans.")
        return rng.choice(len(self), size, replace=False)

    def totals(self, values: Floats) -> Floats:
        """For each attribute, the sum of a value over the loans that have it."""
        each = values.repeat(self.places.shape[1])
        return np.bincount(self.places.ravel(), each, len(self.owner)).astype(float)

    def scores(self, cards: Floats) -> Floats:
        """Each loan's points on one card, or a row of them for each of several."""
        # Rounding keeps a tie from being broken by the last digit of a sum.
        return np.round(sum(cards[..., column] for column in self.places.T), 9)


def regression_card(
    loans: Loans, *, using: Ints | None = None, times: Floats | None = None
) -> Floats:
    """Points by logistic regression of being good on the attributes, without the constant.

    `using` lists the characteristics that may score. Each row of `times` says how often every loan
    counts in one resample, and gives a card of its own.
    """
    used = np.isin(loans.owner, loans.owner if using is None else using)
    design = np.zeros((len(loans), len(used) + 1))
    design[:, -1] = 1
    np.put_along_axis(design, loans.places, 1, axis=1)
    design = design[:, np.append(used, True)]
    goods, bads = loans.weight / loans.weight.mean() * np.array([~loans.bad, loans.bad])
    penalty = np.append(np.full(used.sum(), PENALTY), _CONSTANT_PENALTY)
    fit = partial(newton_logistic, design, penalty=penalty, tolerance=1e-3)
    flat = np.append(np.zeros(used.sum()), np.log((goods.sum() + 0.5) / (bads.sum() + 0.5)))
    fitted = fit(goods[None], bads[None], start=flat)
    if times is not None:
        fitted = fit(goods * times, bads * times, start=fitted)
    cards = np.zeros((len(fitted), len(used)))
    cards[:, used] = fitted[:, :-1]
    return cards[0] if times is None else cards


def accepted(scores: Floats, weight: Floats, approval_rate: float) -> Floats:
    """The share of each loan that is accepted when the best `approval_rate` of the weight is.

    Loans tied at the cut-off draw lots. One of weight 0 has no say in the cut-off, but is judged
    by it. Scores or weights with several rows give a row for each.

    Examples
    --------
    >>> accepted(np.array([1.0, 2, 2, 3]), np.ones(4), 0.5)
    array([0. , 0.5, 0.5, 1. ])
    """
    if not 0 < approval_rate <= 1:
        raise InputError(f"approval_rate is {approval_rate:g}; it must be above 0 and at most 1.")
    scores, weight = np.broadcast_arrays(scores, weight)
    order = np.argsort(-scores, axis=-1)
    reached = np.cumsum(np.take_along_axis(weight, order, -1), axis=-1)
    wanted = approval_rate * reached[..., -1:]
    last = np.argmax(reached >= wanted * (1 - 1e-9), axis=-1, keepdims=True)
    cutoff = np.take_along_axis(scores, np.take_along_axis(order, last, -1), -1)
    above, tied = scores > cutoff, scores == cutoff
    room = wanted - (weight * above).sum(axis=-1, keepdims=True)
    share = room / (weight * tied).sum(axis=-1, keepdims=True)
    return above + tied * np.round(share, 9)
