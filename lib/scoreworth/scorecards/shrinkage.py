"""A scorecard from very few loans: shrunken good rates and an expert's prior (Thomas 12.2)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from scoreworth.core.resampling import effective_counts
from scoreworth.core.table import Floats, Ints
from scoreworth.core.weights import ratio
from scoreworth.errors import InputError
from scoreworth.scorecards.points import Loans


@dataclass(frozen=True, eq=False)
class GoodRates:
    """The good rate of each attribute, the loans behind it, and the good rate of all the loans.

    `owner` is each attribute's characteristic. An attribute with no loans has the overall rate.
    """

    rates: Floats
    loans: Floats
    overall: float
    owner: Ints

    @classmethod
    def from_counts(cls, goods: ArrayLike, bads: ArrayLike) -> "GoodRates":
        """The rates of one characteristic."""
        good, bad = np.asarray(goods, float), np.asarray(bads, float)
        if good.shape != bad.shape or (good < 0).any() or (bad < 0).any() or not (good + bad).any():
            raise InputError("goods and bads need a count, 0 or more, for each attribute.")
        overall = float(good.sum() / (good + bad).sum())
        return cls(ratio(good, good + bad, overall), good + bad, overall, np.zeros(len(good), int))


def good_rates(loans: Loans) -> GoodRates:
    """The rates of every attribute. Weighted loans count as their effective number."""
    total, goods = loans.totals(loans.weight), loans.totals(loans.weight * ~loans.bad)
    overall = float(np.average(~loans.bad, weights=loans.weight))
    effective = effective_counts(total, loans.totals(loans.weight**2))
    return GoodRates(ratio(goods, total, overall), effective, overall, loans.owner)


def credibility(seen: GoodRates) -> Floats:
    """For each characteristic, the positive-part James–Stein weight on the sample's own rates.

    With three attributes or fewer it is 1, as the rule promises no gain there.

    Examples
    --------
    >>> credibility(GoodRates.from_counts([20, 23, 25, 28], [10, 7, 5, 2])).round(3)
    array([0.859])
    """
    spread = np.bincount(seen.owner, seen.loans * (seen.rates - seen.overall) ** 2).astype(float)
    spare = np.maximum(np.bincount(seen.owner, seen.loans > 0) - 3, 0)
    noise = spare * seen.overall * (1 - seen.overall)
    return np.maximum(1 - ratio(noise, spread), 0)


def shrunk(seen: GoodRates) -> GoodRates:
    """Each rate moved towards the overall one (Thomas 12.1)."""
    kept = credibility(seen)[seen.owner]
    return replace(seen, rates=seen.overall + kept * (seen.rates - seen.overall))


def with_prior(seen: GoodRates, opinion: ArrayLike, worth: float) -> GoodRates:
    """The posterior means, for a beta prior with means `opinion` that is worth so many loans."""
    means = np.asarray(opinion, float)
    if means.shape != seen.rates.shape or not ((means >= 0) & (means <= 1)).all():
        raise InputError(f"opinion needs {len(seen.rates)} good rates, each from 0 to 1.")
    if not 0 < worth < np.inf:
        raise InputError(f"worth is {worth:g}, but an opinion must be worth more than 0 loans.")
    rates = (worth * means + seen.loans * seen.rates) / (worth + seen.loans)
    return replace(seen, rates=rates, loans=seen.loans + worth)


def borrowed_opinion(elsewhere: GoodRates, overall: float) -> Floats:
    """The good rates that other lenders' weights of evidence imply at this overall good rate."""
    return expit(logit(overall) + evidence_card(elsewhere))


def evidence_card(seen: GoodRates) -> Floats:
    """Weights of evidence: the log of each attribute's odds over the overall odds."""
    return _points(seen, logit)


def ratio_card(seen: GoodRates) -> Floats:
    """The log of each good rate over the overall one, which is Thomas's (12.2) as printed."""
    return _points(seen, np.log)


def information_values(loans: Loans) -> Floats:
    """How well each characteristic tells goods from bads by itself."""
    seen = good_rates(loans)
    goods, bads = (ratio(w, w.sum()) for w in loans.weight * [~loans.bad, loans.bad])
    return np.bincount(loans.owner, loans.totals(goods - bads) * evidence_card(seen)).astype(float)


def _points(seen: GoodRates, scale: np.ufunc) -> Floats:
    if not 1e-12 < seen.overall < 1 - 1e-12:
        return np.zeros_like(seen.rates)
    # An attribute that is all good or all bad is given one average loan, to keep its points finite.
    pure = (seen.rates < 1e-12) | ((seen.rates > 1 - 1e-12) & (scale is logit))
    softened = (seen.loans * seen.rates + seen.overall) / (seen.loans + 1)
    return scale(np.where(pure, softened, seen.rates)) - scale(seen.overall)
