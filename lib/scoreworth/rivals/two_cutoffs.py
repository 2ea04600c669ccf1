"""The four policies of the screening model, on real loans and with no normal model."""

import numpy as np

from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import middle_ranks
from scoreworth.rivals.combining import logistic

# How much larger a share of applicants the first cut-off passes than the second.
_SHIFTS = np.linspace(-1, 1, 21)


def policy_bad_rates(panel: Panel, approval_rates: Floats) -> Floats:
    """Held-out bad rates with a row for each approval rate, which must be above zero.

    The columns are the first of the panel's two scores, the second, a cut-off on each, and their
    logistic combination. Passing two cut-offs is passing one on the lower of the two ranks, once
    the first is shifted. The other folds choose the shift, and ties draw lots.
    """
    bads = np.zeros((len(approval_rates), 4))
    for training, rows in panel.splits:
        fold = panel.rows(rows)
        seen, unseen = _ranks(training, training.scores), _ranks(training, fold.scores)
        trials = [
            _bads(training, np.minimum(seen[0] + s, seen[1]), approval_rates) for s in _SHIFTS
        ]
        chosen = _SHIFTS[np.round(trials, 12).argmin(axis=0)]
        both = {
            shift: _bads(fold, np.minimum(unseen[0] + shift, unseen[1]), approval_rates)
            for shift in set(chosen)
        }
        bads += panel.mass[rows].sum() * np.column_stack(
            [
                *(_bads(fold, score, approval_rates) for score in fold.scores.T),
                [both[shift][place] for place, shift in enumerate(chosen)],
                _bads(fold, logistic(training)(fold.scores), approval_rates),
            ]
        )
    return bads / approval_rates[:, None]


def _ranks(training: Panel, scores: Floats) -> list[Floats]:
    return [
        np.interp(score, table.scores, middle_ranks(table.goods + table.bads))
        for score, table in zip(scores.T, training.tables, strict=True)
    ]


def _bads(panel: Panel, score: Floats, approval_rates: Floats) -> Floats:
    """The bads accepted for each applicant. This is a `ScoreTable`'s curve, at half the cost."""
    place = np.unique(-score, return_inverse=True)[1]
    loans, bads = (
        np.append(0, np.bincount(place, mass).cumsum())
        for mass in (panel.mass, panel.mass * panel.bad)
    )
    return np.interp(approval_rates, loans, bads)
