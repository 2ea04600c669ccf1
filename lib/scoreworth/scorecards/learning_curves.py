"""How a scorecard's profit depends on the loans it is built on, and on errors in its points."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.panel import FOLDS
from scoreworth.core.table import Floats, Z
from scoreworth.errors import InputError
from scoreworth.scorecards import shrinkage
from scoreworth.scorecards.points import Loans, accepted, regression_card

# The size of Lucas and Powell's sample.
FIRST_SIZE = 120
LAST_SIZE = FIRST_SIZE * 2**7
# Samples drawn for each fold at the first size. Larger samples vary less and get fewer.
DRAWS, FEWEST_DRAWS = 16, 2
# The loans that an expert's opinion of each attribute is assumed to be worth.
OPINION_WORTH = 50
# The sizes of the errors that spoil a card, and the draws of them in each fold.
ERRORS, ERROR_DRAWS = (0, 0.25, 0.5, 0.75, 1, 1.5, 2), 10


@dataclass(frozen=True, kw_only=True)
class LearningCurve:
    """Held-out profit per applicant, averaged over samples of each size.

    Attributes
    ----------
    profits, gains
        For each method, its profit at each size, and the excess over `generic` or, when there is
        no generic card, over `at_random`. Intervals allow for the luck of both test and sample.
    at_random, generic
        The profit from accepting at random, and from the other segments' pooled card.
    """

    sizes: tuple[int, ...]
    profits: dict[str, tuple[float, ...]]
    gains: dict[str, tuple[Estimate, ...]]
    at_random: float
    generic: float | None

    def over_random(self, method: str) -> Floats:
        """What a method's card earns over accepting at random, at each size."""
        return np.subtract(self.profits[method], self.at_random)

    def over_raw(self, method: str) -> float:
        """What a method's card earns over raw weights of evidence, at the smallest size."""
        return self.profits[method][0] - self.profits["raw"][0]

    def overtakes(self, *, surely: bool = False) -> int | None:
        """The size from which the regression's gain, or its whole interval, stays above zero."""
        first = None
        for size, gain in zip(self.sizes, self.gains["regression"], strict=True):
            first = (first or size) if (gain.low if surely else gain.value) > 1e-12 else None
        return first


@dataclass(frozen=True, kw_only=True)
class FlatMaximum:
    """Held-out profit per applicant when the points are spoilt by each size of error.

    `worth` is the unspoilt card's gain over `at_random`, which accepts as many at random.
    """

    errors: tuple[float, ...]
    profits: tuple[float, ...]
    signs_only: float
    at_random: float
    worth: Estimate

    def kept(self, profit: float) -> float:
        """The share of the unspoilt card's worth that a card with this profit keeps."""
        return (profit - self.at_random) / self.worth.value


def sample_sizes(loans: Loans) -> tuple[int, ...]:
    """Sizes that double from 120 for as long as the loans outside a fold can supply them."""
    most = min(len(loans) - int(np.bincount(loans.fold).max()), LAST_SIZE)
    doubled = [size for size in (FIRST_SIZE * 2**k for k in range(8)) if size * 1.25 <= most]
    return (*(doubled or [FIRST_SIZE] * (most > FIRST_SIZE)), most)


def rate_cards(sample: Loans, elsewhere: shrinkage.GoodRates | None) -> dict[str, Floats]:
    """A card by each method that uses good rates. Those seen `elsewhere` stand in for an expert."""
    seen = shrinkage.good_rates(sample)
    shrunk = shrinkage.shrunk(seen)
    cards = {"raw": shrinkage.evidence_card(seen), "shrunk": shrinkage.evidence_card(shrunk)}
    if elsewhere is not None:
        opinion = shrinkage.borrowed_opinion(elsewhere, seen.overall)
        both = shrinkage.with_prior(shrunk, opinion, OPINION_WORTH)
        cards["prior"] = shrinkage.evidence_card(shrinkage.with_prior(seen, opinion, OPINION_WORTH))
        cards["both"] = shrinkage.evidence_card(both)
        cards["both_as_printed"] = shrinkage.ratio_card(both)
    return cards


def learning_curve(
    loans: Loans,
    economics: Economics,
    approval_rate: float,
    *,
    lender: int = 0,
    rates: bool = True,
) -> LearningCurve:
    """Build cards on samples of the segment `lender`, and judge them on its other loans.

    The generic card and the expert know all the other segments' loans, and none of the lender's.
    With `rates` false, only the regression is tried, and not the cards of `rate_cards`.
    """
    if lender not in loans.segment:
        raise InputError(f"lender is {lender}, but the segments are 0 to {loans.segment.max()}.")
    own, others = loans[loans.segment == lender], loans[loans.segment != lender]
    panel, sizes = own.panel, sample_sizes(own)
    earnings = own.earnings(economics)
    folds = [(own[own.fold != k], own[own.fold == k], own.fold == k) for k in range(FOLDS)]
    elsewhere = shrinkage.good_rates(others) if len(others) else None
    generic = regression_card(others) if len(others) else np.zeros(len(own.owner))
    rival = np.empty(len(own))
    for _, test, rows in folds:
        rival[rows] = accepted(test.scores(generic), test.weight, approval_rate)

    rng = np.random.default_rng([loans.seed, lender])
    gains: dict[str, list[Estimate]] = {}
    for size in sizes:
        draws = max(DRAWS * sizes[0] // size, FEWEST_DRAWS)
        shares: dict[str, Floats] = {}
        luck: dict[str, float] = {}
        for pool, test, rows in folds:
            samples = [pool]
            if size < len(pool):
                samples = [pool[pool.drawn(size, rng)] for _ in range(draws)]
            built = [
                {"regression": regression_card(one)} | (rate_cards(one, elsewhere) if rates else {})
                for one in samples
            ]
            for method in built[0]:
                scores = test.scores(np.array([cards[method] for cards in built]))
                taken = accepted(scores, test.weight, approval_rate)
                shares.setdefault(method, np.empty(len(own)))[rows] = taken.mean(axis=0)
                luck[method] = luck.get(method, 0) + np.var(taken @ earnings[rows]) / (draws - 1)
        for method, share in shares.items():
            gain = panel.gain(share, rival, economics)
            error = float(np.sqrt((gain.high - gain.value) ** 2 + Z**2 * luck[method]))
            estimate = Estimate(gain.value, gain.value - error, gain.value + error)
            gains.setdefault(method, []).append(estimate)
    base = float(earnings @ rival)
    return LearningCurve(
        sizes=sizes,
        profits={method: tuple(base + g.value for g in found) for method, found in gains.items()},
        gains={method: tuple(found) for method, found in gains.items()},
        at_random=float(approval_rate * earnings.sum()),
        generic=base if len(others) else None,
    )


def flat_maximum(loans: Loans, economics: Economics, approval_rate: float) -> FlatMaximum:
    """Cross-validate a regression card after adding normal noise to the points of every attribute.

    An error of 1 makes the noise as large as the points themselves, in root mean square over
    the loans. Both are first measured from their characteristic's average.
    """
    rng = np.random.default_rng([loans.seed, FOLDS])
    earnings = loans.earnings(economics)
    profits, signs_only, unspoilt = np.zeros(len(ERRORS)), 0.0, np.empty(len(loans))
    for fold in range(FOLDS):
        rows = loans.fold == fold
        training, test = loans[~rows], loans[rows]
        shares = training.totals(training.panel.mass)
        drawn = np.vstack([regression_card(training), rng.normal(size=(ERROR_DRAWS, len(shares)))])
        drawn -= (drawn * shares) @ (loans.owner[:, None] == loans.owner)
        typical = np.sqrt(drawn**2 @ shares)
        card, noise = drawn[0], drawn[1:] * typical[0] / typical[1:, None]
        # Each draw is used with both signs, so that lucky errors cancel unlucky ones.
        noise = np.concatenate([noise, -noise])
        true, blur = test.scores(card), test.scores(noise)
        unspoilt[rows] = accepted(true, test.weight, approval_rate)
        for place, error in enumerate(ERRORS):
            taken = accepted(true + error * blur, test.weight, approval_rate)
            profits[place] += taken.mean(axis=0) @ earnings[rows]
        signs = test.scores(np.sign(card.round(9)))
        signs_only += accepted(signs, test.weight, approval_rate) @ earnings[rows]
    return FlatMaximum(
        errors=ERRORS,
        profits=tuple(profits.tolist()),
        signs_only=float(signs_only),
        at_random=float(approval_rate * earnings.sum()),
        worth=loans.panel.gain(unspoilt, np.full(len(loans), approval_rate), economics),
    )
