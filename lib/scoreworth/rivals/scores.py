"""Comparing and combining scores by what they earn on held-out loans."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.arrays import amounts, bad_flags, vector
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.panel import ANY_TERMS, FOLDS, OwnValues, Panel
from scoreworth.errors import InputError
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.rivals.common_loans import CommonLoans, common_loans
from scoreworth.rivals.swap_sets import swap_set
from scoreworth.rivals.switching import Switch, best_switch
from scoreworth.rivals.together import Together

Scores: TypeAlias = Portfolio | pd.DataFrame | Mapping[str, ArrayLike]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ScoreComparison:
    """What one score earns over another. Get one from `compare_scores`.

    Attributes
    ----------
    stronger, weaker
        The first score and the most profitable of the others, with the one that earns more first.
        A score that can meet a portfolio's limits comes before one that cannot.
    gain
        What `stronger` earns over `weaker`, as a share of the money that the `loans` ask for.
    auc, auc_difference
        Each one's AUC, and that of `stronger` less that of `weaker`, with DeLong's interval.
    degraded_copy
        Whether `weaker` is simulated: the only score, blurred by noise.
    """

    stronger: str
    weaker: str
    gain: Estimate
    auc: dict[str, float]
    auc_difference: Estimate
    loans: int
    degraded_copy: bool
    _switch: Switch

    def __repr__(self) -> str:
        one, other = (f"{name} (AUC {area:.2f})" for name, area in self.auc.items())
        return f"<Held out, {one} earns {_share(self.gain)} more than {other}>"

    def swap_set(self, approval_rate: float) -> pd.DataFrame:
        """Who is accepted if `stronger` replaces `weaker`, and both approve this share.

        The rows are ``both``, ``swapped_in``, ``swapped_out`` and ``neither``. The columns are
        each group's ``share`` of the loans, its ``bad_rate``, and its ``profit`` if lent to.
        """
        found = swap_set(self._switch.panel, self._switch.economics, approval_rate)
        groups = ("both", "swapped_in", "swapped_out", "neither")
        return pd.DataFrame([vars(getattr(found, name)) for name in groups], groups, dtype=float)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ScoreCombination:
    """What several scores earn together. Get one from `combine_scores`.

    Attributes
    ----------
    benchmark
        The score that earns most alone.
    gain
        What the combined score earns over it, as a share of the money that the `loans` ask for.
    scores, methods
        A row for each score alone, and for each way to combine them, of which the first is the
        combined score: ``auc``, ``approval_rate``, ``gain`` over the benchmark, ``low``, ``high``.
    """

    benchmark: str
    gain: Estimate
    scores: pd.DataFrame
    methods: pd.DataFrame
    loans: int
    _valued: Together
    _judged: Together

    def __repr__(self) -> str:
        return f"<Together the scores earn {_share(self.gain)} more than {self.benchmark} alone>"


def compare_scores(
    scores: Scores,
    *,
    bad: ArrayLike | None = None,
    payoff: ArrayLike | None = None,
    amount: ArrayLike | None = None,
) -> ScoreComparison | Unavailable:
    """What the better of two scores earns over the other, on loans that chose neither cut-off.

    Each fifth of the loans gets the cut-off that earns most on the rest. Money decides which score
    is better, so a score of expected profit can win with an AUC of 0.5.

    Parameters
    ----------
    scores
        A `Portfolio`, whose ledger values the loans that have every score, and whose floor and
        caps bind every cut-off. Or columns by name, in which higher is better and the first is the
        score in use.
    bad, payoff, amount
        With columns only: whether each loan went bad, what it earned for each unit lent, and its
        principal (the same for all if left out).

    Examples
    --------
    >>> scores = {"old": [1, 2, 1, 2] * 50, "new": [1, 2, 2, 1] * 50}
    >>> found = compare_scores(scores, bad=[1, 0, 0, 1] * 50, payoff=[-0.5, 0.1, 0.1, -0.5] * 50)
    >>> found.stronger, round(found.gain.value, 2)
    ('new', 0.05)
    """
    loans = _loans(scores, bad, payoff, amount)
    return _portfolio_comparison(loans) if isinstance(loans, Portfolio) else _comparison(loans)


def combine_scores(
    scores: Scores,
    *,
    bad: ArrayLike | None = None,
    payoff: ArrayLike | None = None,
    amount: ArrayLike | None = None,
) -> ScoreCombination | Unavailable:
    """What two or more scores earn together over the best one alone, on held-out loans.

    The combined score is each loan's expected profit: a logistic regression for its outcome, and
    a straight line for the payoff of each outcome. The parameters are those of `compare_scores`.

    Examples
    --------
    >>> scores = {"first": [0, 0, 1, 1] * 50, "second": [0, 1, 0, 1] * 50}
    >>> found = combine_scores(scores, bad=[1, 1, 1, 0] * 50, payoff=[-0.5, -0.5, -0.5, 0.2] * 50)
    >>> round(found.gain.value, 2)
    0.05
    """
    loans = _loans(scores, bad, payoff, amount)
    return _portfolio_combination(loans) if isinstance(loans, Portfolio) else _combination(loans)


def _loans(
    scores: Scores, bad: ArrayLike | None, payoff: ArrayLike | None, amount: ArrayLike | None
) -> Portfolio | CommonLoans:
    if isinstance(scores, Portfolio):
        if any(given is not None for given in (bad, payoff, amount)):
            raise InputError("A Portfolio has its own bad, payoff and amount. Leave them out.")
        return scores
    if bad is None or payoff is None or not hasattr(scores, "keys") or len(scores.keys()) < 2:
        raise InputError("Give a Portfolio, or two or more scores by name with bad and payoff.")
    earned, columns = vector(payoff, "payoff"), [vector(scores[k], str(k)) for k in scores]
    size = len(earned)
    if any(len(column) != size for column in columns):
        raise InputError(f"Every score needs one value for each of the {size:,} payoffs.")
    flags, zeros = bad_flags(bad, size), np.zeros(size)
    lent = zeros + 1 if amount is None else amounts(amount, "amount", size)
    if not lent.all():
        raise InputError("An amount is 0. Leave those loans out.")
    # Every outcome is known, and no cap applies.
    unused = dict.fromkeys(("variance", "share", "judged", "bads", "lost"), zeros)
    unused["shifts"] = np.empty((0, 1))
    own = OwnValues(
        amount=lent, payoff=earned, default=flags + zeros, group=zeros.astype(np.intp), **unused
    )
    panel, names = Panel.deal(columns, flags, own=own), [str(name) for name in scores]
    return CommonLoans(names=names, judged=panel, valued=panel, economics=ANY_TERMS)


def _comparison(loans: CommonLoans) -> ScoreComparison:
    switch = best_switch(loans)
    return ScoreComparison(
        stronger=switch.names[0],
        weaker=switch.names[1],
        gain=switch.gain,
        auc=dict(zip(switch.names, (switch.test.first, switch.test.second), strict=True)),
        auc_difference=switch.test.difference,
        loans=switch.panel.loans,
        degraded_copy=switch.is_copy,
        _switch=switch,
    )


def _combination(loans: CommonLoans, smallest: int = 1) -> ScoreCombination:
    judged = valued = Together(loans.names, loans.judged, loans.economics, smallest)
    if loans.valued is not loans.judged:
        valued = Together(loans.names, loans.valued, loans.economics, smallest)
    found, ranked = valued.comparison, judged.comparison
    # An AUC counts only loans with a verdict, and never one that is forecast.
    areas = [one.auc for one in ranked.singles]
    areas += [ranked.methods[k].auc if k in ranked.methods else np.nan for k in found.methods]
    rows = pd.DataFrame(
        [
            (area, one.approval_rate, one.gain.value, *one.gain.interval)
            for area, one in zip(areas, [*found.singles, *found.methods.values()], strict=True)
        ],
        [*loans.names, *found.methods],
        ["auc", "approval_rate", "gain", "low", "high"],
    )
    return ScoreCombination(
        benchmark=loans.names[found.benchmark],
        gain=found.methods[valued.method].gain,
        scores=rows.iloc[: len(loans.names)],
        methods=rows.iloc[len(loans.names) :],
        loans=loans.valued.loans,
        _valued=valued,
        _judged=judged,
    )


@once
def _portfolio_comparison(portfolio: Portfolio) -> ScoreComparison | Unavailable:
    loans = common_loans(portfolio)
    return loans if isinstance(loans, Unavailable) else _comparison(loans)


@once
def _portfolio_combination(portfolio: Portfolio) -> ScoreCombination | Unavailable:
    if len(portfolio.scores) == 1:
        return Unavailable("There is only one score, so there is nothing to combine.", "score")
    loans = common_loans(portfolio)
    if isinstance(loans, Unavailable) or len(loans.names) == 1:
        return Unavailable(
            f"Fewer than {FOLDS} goods or {FOLDS} bads have every score: too few to combine them.",
            "score",
        )
    return _combination(loans, portfolio.smallest_group)


def _share(gain: Estimate) -> str:
    return f"{gain.value:.2%} ({gain.low:.2%} to {gain.high:.2%})"
