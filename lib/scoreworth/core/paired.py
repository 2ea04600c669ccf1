"""Two scores on the same loans: DeLong's test, the gain from switching, and a degraded copy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from scoreworth.core.arrays import Flags
from scoreworth.core.discrimination import gini
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.panel import FOLDS, Panel
from scoreworth.core.sampling import stratified_folds
from scoreworth.core.table import Floats, ScoreTable, Z, thinned
from scoreworth.core.weights import middle_ranks
from scoreworth.errors import InputError

# A degraded copy's noise takes this many equally likely values, so that counts can be split.
_LEVELS = 15
_NOISE = ndtri((np.arange(_LEVELS) + 0.5) / _LEVELS)


@dataclass(frozen=True, kw_only=True)
class AucTest:
    """Two AUCs, the first less the second, and the two-sided p-value of no difference."""

    first: float
    second: float
    difference: Estimate
    p_value: float

    def per_point(self, gain: float) -> float | None:
        """A gain for each point of accuracy ratio; None unless the first AUC is surely higher."""
        return gain / (200 * self.difference.value) if self.difference.sign > 0 else None


def delong(panel: Panel, first: Floats, second: Floats, *, by_fold: bool = False) -> AucTest:
    """DeLong's paired test for two scores given for each row, with counts and weights.

    An AUC is the mean share of bads that a good outranks, and also the mean share of goods that
    outrank a bad. The variance of a difference comes from each loan's difference in that share.
    With `by_fold`, a loan meets only those of its own fold, as in `fold_auc`.
    """
    ours, theirs = np.empty((2, len(panel.bad)))
    for group in (panel.fold == k for k in range(FOLDS)) if by_fold else [panel.fold >= 0]:
        loans = panel.rows(group)
        ours[group], theirs[group] = (_placements(loans, x[group]) for x in (first, second))
    variance = 0.0
    for kind in (panel.bad, ~panel.bad):
        total = panel.mass[kind].sum()
        aucs = [float(panel.mass[kind] @ shares[kind] / total) for shares in (ours, theirs)]
        squares, gap = panel.squares[kind] / total**2, aucs[0] - aucs[1]
        # With equal weights, the divisor is the usual n / (n − 1).
        variance += squares @ ((ours - theirs)[kind] - gap) ** 2 / (1 - squares.sum())
    error = float(np.sqrt(variance))
    return AucTest(
        first=aucs[0],
        second=aucs[1],
        difference=Estimate(gap, gap - Z * error, gap + Z * error),
        p_value=float(2 * ndtr(-abs(gap) / error)) if error else float(gap == 0),
    )


def simulated_gains(
    panel: Panel, new: Flags, old: Flags, economics: Economics, *, applicants: int
) -> Floats:
    """The gain from switching in 4,000 random sets of applicants (Stein 2005, section 6).

    The sets are drawn with replacement. Only the loans on which the policies differ matter, so a
    set is a draw of five counts on uniform terms, and of a few hundred on the loans' own values.
    """
    if applicants < 1:
        raise InputError(f"applicants is {applicants}; a set needs at least one.")
    change, rng = np.subtract(new, old, dtype=float), np.random.default_rng(panel.seed)
    earned = change * panel.payoffs(economics)
    if panel.own is None:
        values = np.array([economics.gain, -economics.gain, economics.loss, -economics.loss])
        values = np.append(np.unique(values), 0)
        chances = np.array([panel.mass[earned == value].sum() for value in values])
        return rng.multinomial(applicants, chances / sum(chances), 4000) @ values / applicants
    size = panel.money / panel.mass
    earned *= size
    kind = np.unique((200 * earned / (np.ptp(earned) or 1)).round(), return_inverse=True)[1]
    chances = np.bincount(kind, panel.mass)
    values = np.bincount(kind, panel.mass * earned) / chances
    drawn = rng.multinomial(applicants, chances / chances.sum(), 4000) @ values / applicants
    # Open loans have luck still to come.
    to_come = panel.mass @ ((change * size) ** 2 * panel.own.variance) / applicants
    return drawn + np.sqrt(to_come) * rng.standard_normal(len(drawn))


def with_degraded_copy(panel: Panel) -> Panel:
    """The first score, and a copy blurred by noise that should cost 0.05 of accuracy ratio.

    A score with less than twice that to lose is blurred until it has lost half.
    """
    table = panel.tables[0]
    bands = thinned(table)
    target = max(gini(bands) - 0.05, gini(bands) / 2)
    centres = ndtri(middle_ranks(bands.goods + bands.bads))

    def surplus(spread: float) -> float:
        blurred = np.add.outer(centres, spread * _NOISE).ravel()
        goods, bads = bands.goods.repeat(_LEVELS), bands.bads.repeat(_LEVELS)
        return gini(ScoreTable.from_counts(blurred, goods, bads, higher_is="safer")) - target

    spread = brentq(surplus, 0, 50, xtol=1e-4) if surplus(0) > 0 > surplus(50) else 1.0
    rng = np.random.default_rng([panel.seed, _LEVELS])
    rows, level, count = stratified_folds(panel.count, panel.bad, _LEVELS, rng)
    place = np.unique(panel.scores[:, 0], return_inverse=True)[1][rows]
    copy = ndtri(middle_ranks(table.goods + table.bads))[place] + spread * _NOISE[level]
    scores = np.column_stack([table.scores[place], copy])
    return replace(panel.rows(rows), scores=scores, count=count)


def _placements(panel: Panel, score: Floats) -> Floats:
    """For each row, the share of the other outcome that it is ranked rightly against."""
    place = np.unique(score, return_inverse=True)[1]
    goods, bads = (
        np.bincount(place, panel.mass * x).astype(float) for x in (~panel.bad, panel.bad)
    )
    return np.where(panel.bad, 1 - middle_ranks(goods)[place], middle_ranks(bads)[place])
