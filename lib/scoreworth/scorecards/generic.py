"""One scorecard for several segments, against a card for each (Thomas 12.2 and 13.5)."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.panel import FOLDS
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError
from scoreworth.scorecards.points import Loans, accepted, regression_card
from scoreworth.scorecards.shrinkage import information_values

KINDS = ("own_variables", "own_weights", "averaged", "pooled")


@dataclass(frozen=True, kw_only=True)
class Judged:
    """One kind of card, on loans that it was not built on.

    Attributes
    ----------
    bad_rate, bad_debt_saved
        The share of accepted loans that go bad, and how much less their bads lose than the pooled
        card's, as a share of the latter (None if those lose nothing).
    bads_rejected, bads_rejected_by_segment
        The share of all bads that are turned away, overall and in each segment.
    profit_per_applicant, gain
        Profit, and its excess over the pooled card's.
    """

    bad_rate: float
    bad_debt_saved: float | None
    bads_rejected: float
    bads_rejected_by_segment: tuple[float, ...]
    profit_per_applicant: float
    gain: Estimate


def strongest(loans: Loans, variables: int) -> Ints:
    """The characteristics with the highest information values, best first."""
    return np.argsort(-information_values(loans).round(12), kind="stable")[:variables]


def segment_cards(loans: Loans, variables: int) -> dict[str, Floats]:
    """For each of `KINDS`, the card that each segment would use, as a row."""
    parts = [loans[loans.segment == segment] for segment in range(loans.segment.max() + 1)]
    shared = strongest(loans, variables)
    own = np.array([regression_card(part, using=shared) for part in parts])
    chosen = [regression_card(part, using=strongest(part, variables)) for part in parts]
    cards = np.array(chosen), own, own.mean(axis=0), regression_card(loans, using=shared)
    return {kind: np.broadcast_to(card, own.shape) for kind, card in zip(KINDS, cards, strict=True)}


def compare_cards(
    loans: Loans, economics: Economics, approval_rate: float, *, variables: int
) -> dict[str, Judged]:
    """Cross-validate each of `KINDS`, accepting the same share of every segment.

    Each card has `variables` characteristics, chosen afresh in every fold.
    """
    if not 1 <= variables <= loans.places.shape[1]:
        raise InputError(f"variables is {variables}; choose from 1 to {loans.places.shape[1]}.")
    bads = loans.weight * loans.bad
    by_segment = np.bincount(loans.segment, bads)
    if len(by_segment) < 2 or not by_segment.all():
        raise InputError("A generic card needs two or more segments, each with some bads.")
    shares = {kind: np.empty(len(loans)) for kind in KINDS}
    for fold in range(FOLDS):
        cards = segment_cards(loans[loans.fold != fold], variables)
        for segment in range(len(by_segment)):
            rows = (loans.fold == fold) & (loans.segment == segment)
            test = loans[rows]
            for kind in KINDS:
                scores = test.scores(cards[kind][segment])
                shares[kind][rows] = accepted(scores, test.weight, approval_rate)
    panel, debts = loans.panel, -loans.earnings(economics) * loans.bad
    pooled = float(debts @ shares["pooled"])
    return {
        kind: Judged(
            bad_rate=float(bads @ share / (loans.weight @ share)),
            bad_debt_saved=1 - float(debts @ share) / pooled if pooled > 0 else None,
            bads_rejected=float(bads @ (1 - share) / bads.sum()),
            bads_rejected_by_segment=tuple(
                (np.bincount(loans.segment, bads * (1 - share)) / by_segment).tolist()
            ),
            profit_per_applicant=panel.profit(share, economics),
            gain=panel.gain(share, shares["pooled"], economics),
        )
        for kind, share in shares.items()
    }
