"""What scorecards built on few of a portfolio's loans earn, against borrowed ones."""

import math
from dataclasses import dataclass

import numpy as np

from scoreworth.core.estimate import Unavailable
from scoreworth.portfolio.model import Portfolio
from scoreworth.scorecards.generic import Judged, compare_cards
from scoreworth.scorecards.learning_curves import (
    FlatMaximum,
    LearningCurve,
    flat_maximum,
    learning_curve,
)
from scoreworth.scorecards.lenders import Lenders, common_approval_rate, lenders
from scoreworth.scorecards.optimism import Trial, trial
from scoreworth.scorecards.valued_loans import ValuedLoans


@dataclass(frozen=True, eq=False, kw_only=True)
class SampleStudy:
    """Cards that all accept the same share of the loans, judged on loans held out.

    Attributes
    ----------
    market, loans, largest
        The segments, the loans in them, and the one that `learning_curve` and `estimates` describe.
    approval_rate, is_todays
        The share accepted, and whether it is today's or assumed.
    cards, variables
        Generic cards against each segment's own, with so many characteristics. None if there is
        only one segment.
    """

    market: Lenders
    loans: int
    largest: int
    approval_rate: float
    is_todays: bool
    learning_curve: LearningCurve
    estimates: Trial
    flat_maximum: FlatMaximum
    cards: dict[str, Judged] | None
    variables: int


def sample_study(
    portfolio: Portfolio, valued: ValuedLoans | Unavailable | None = None
) -> SampleStudy | Unavailable:
    """The study of the `valued` loans, or else of the goods and bads on uniform terms."""
    if isinstance(valued, Unavailable):
        return valued
    market, economics = lenders(portfolio, valued), portfolio.economics
    if (loans := market.loans) is None:
        reason = " ".join((*market.notes, *market.warnings))
        return Unavailable(reason) if reason else Unavailable("", "features")
    approval, is_todays = common_approval_rate(portfolio)
    largest = int(np.bincount(loans.segment).argmax())
    curve = learning_curve(loans, economics, approval, lender=largest)
    variables, cards = math.ceil(2 * len(market.names) / 3), None
    if market.segments:
        cards = compare_cards(loans, economics, approval, variables=variables)
    return SampleStudy(
        market=market,
        loans=len(loans),
        largest=largest,
        approval_rate=approval,
        is_todays=is_todays,
        learning_curve=curve,
        estimates=trial(loans[loans.segment == largest], economics, approval, size=curve.sizes[0]),
        flat_maximum=flat_maximum(loans, economics, approval),
        cards=cards,
        variables=variables,
    )


def crossings(portfolio: Portfolio, study: SampleStudy) -> list[int | None] | None:
    """The loans that each segment needs to overtake the generic card; None with no segments."""
    loans, approval = study.market.loans, study.approval_rate
    if loans is None or not study.market.segments:
        return None
    curves = (
        study.learning_curve
        if lender == study.largest
        else learning_curve(loans, portfolio.economics, approval, lender=lender, rates=False)
        for lender in range(len(study.market.segments))
    )
    return [curve.overtakes() for curve in curves]
