"""A monotone grid of decisions on two scores: a better score on either never hurts."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import Floats, Ints, ScoreTable, tail_sums
from scoreworth.cutoffs.advice import direction_known, known_loans
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules.by_group import HeldOut, Sample, held_out, whole_sample
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.wording import series

# Bands end at these shares of the loans. They are narrow at the risky end, where cut-offs fall.
_SHARES = (0.02, 0.05, 0.1, 0.2, 0.35, 0.55, 0.8)


@dataclass(frozen=True, eq=False)
class Grid:
    """Bands of two scores, by where they start in their tables, from riskiest to safest.

    For each band of the first, `needs` is the riskiest band of the second that is accepted.
    """

    tables: tuple[ScoreTable, ScoreTable]
    starts: tuple[Ints, Ints]
    needs: Ints
    rule: Rule


def best_grid(sample: Sample, limits: Limits) -> Grid:
    """The best of all monotone grids. The single cut-off is among them, and wins a tie.

    A cell of fewer than ``smallest_group`` loans is never a reason to depart from that cut-off.
    """
    ledger, (table, place) = sample.ledger, sample.ledger._leading
    (lead, second), smallest = ledger._portfolio.scores[:2], ledger._portfolio.smallest_group
    other, at = ledger._placed(second)
    both, count = ~np.isnan(second.values[ledger.rows]), ledger.count * sample.share
    across = _starts(np.bincount(place, count * both, len(table)), smallest, sample.common)
    down = _starts(np.bincount(at, count * both, len(other)), smallest, 0)
    cell = (np.searchsorted(across, place, "right") - 1) * len(down)
    cell += np.searchsorted(down, at, "right") - 1
    single = np.where(across >= sample.common, 0, len(down))
    options = np.vstack([single, _staircases(len(across), len(down))])
    by_first_alone, columns = ~both & (place >= sample.common), np.arange(len(across))

    def sums(values: Floats) -> Floats:
        cells = np.bincount(cell, values * both, len(across) * len(down)).reshape(-1, len(down))
        return (
            tail_sums(cells.astype(float))[columns, options].sum(axis=1) + values @ by_first_alone
        )

    each, sizes = sample.totals, np.bincount(cell, count * both)
    thin, side = both & (sizes[cell] < smallest), np.where(place >= sample.common, 1, -1)
    each = replace(each, profit=np.where(thin, side * np.abs(each.profit), each.profit))
    needs = options[limits.best(each.each(sums))]
    steps = np.flatnonzero(np.diff(needs, prepend=len(down)))
    corners = tuple(
        (table.cutoff(int(across[i])), other.cutoff(int(down[needs[i]]))) for i in steps
    )
    rule = Rule(
        score=Scale.of(lead),
        common=Cut(sample.cutoff(sample.common)),
        second=Scale.of(second),
        grid=corners or ((None, None),),
    )
    return Grid((table, other), (across, down), needs, rule)


@once
def tested_grid(portfolio: Portfolio) -> tuple[Grid, HeldOut] | Unavailable:
    """The best grid on the first two scores, and its test against one cut-off."""
    if len(portfolio.scores) < 2:
        return Unavailable("A grid needs a second score.", "score")
    ledger, limits = loan_values(portfolio), Limits.of(portfolio)
    known = known_loans(portfolio)
    chooser, second = loan_values(known), known.scores[1:2]
    if [score.name for score in second] != [portfolio.scores[1].name] or (
        chooser.count @ ~np.isnan(second[0].values[chooser.rows]) < 10 * portfolio.smallest_group
    ):
        return Unavailable("Too few loans have both scores for a grid.")
    if not direction_known(known, second[0]):
        return Unavailable(
            "The earlier loans do not show the second score's direction.", "higher_is"
        )
    test = held_out(portfolio, lambda sample: best_grid(sample, limits).rule.accepts(ledger))
    return best_grid(whole_sample(portfolio), limits), test


def advised_grid(portfolio: Portfolio) -> tuple[Grid, HeldOut] | None:
    """`tested_grid`, if ``policy_grid`` asks for it."""
    if not portfolio.options.policy_grid:
        return None
    if isinstance(found := tested_grid(portfolio), Unavailable):
        remedy = f"Set {series(found.missing)}, or leave" if found.missing else "Leave"
        raise InputError(f"{found.reason} {remedy} policy_grid out.")
    return found


def _starts(counts: np.ndarray, smallest: int, keep: int) -> Ints:
    """Bands of `smallest` loans or more, apart from any that the cut-off `keep` makes."""
    before = np.append(0, np.cumsum(counts))
    starts = {0, keep, len(counts)}
    for start in np.searchsorted(before, np.array(_SHARES) * before[-1]).tolist():
        if min(abs(before[start] - before[other]) for other in starts) >= smallest:
            starts.add(start)
    return np.array(sorted(starts)[:-1])


@cache
def _staircases(columns: int, rows: int) -> Ints:
    """Every way to give each column a row, from 0 to `rows`, that never rises."""
    return np.array(list(combinations_with_replacement(range(rows, -1, -1), columns)))
