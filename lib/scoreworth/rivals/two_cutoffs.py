"""The four policies of the screening model, on real loans and with no normal model."""

import numpy as np

from scoreworth.core.held_out import fitted_once
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import middle_ranks
from scoreworth.rivals.combining import expected_profit

# How much larger a share of applicants the first cut-off passes than the second.
_SHIFTS = np.linspace(-1, 1, 21)


def policy_loss_rates(panel: Panel, approval_rates: Floats) -> Floats:
    """The bads accepted or, on the loans' own values, the money lost, over each approval rate.

    A row is a rate. The columns are the first of the panel's two scores, the second, a cut-off on
    each, and their combination. Passing two cut-offs is passing one on the lower of the two ranks,
    once the first is shifted. The other folds choose the shift, and ties draw lots.
    """
    losses = np.zeros((len(approval_rates), 4))
    for training, rows in panel.splits:
        fold = panel.rows(rows)
        seen, unseen = _ranks(training, training.scores), _ranks(training, fold.scores)
        trials = [
            _lost(training, np.minimum(seen[0] + s, seen[1]), approval_rates) for s in _SHIFTS
        ]
        chosen = _SHIFTS[np.round(trials, 12).argmin(axis=0)]
        both = {
            shift: _lost(fold, np.minimum(unseen[0] + shift, unseen[1]), approval_rates)
            for shift in set(chosen)
        }
        losses += panel.money[rows].sum() * np.column_stack(
            [
                *(_lost(fold, score, approval_rates) for score in fold.scores.T),
                [both[shift][place] for place, shift in enumerate(chosen)],
                _lost(fold, fitted_once(expected_profit, training)(fold.scores), approval_rates),
            ]
        )
    return losses / approval_rates[:, None]


def _ranks(training: Panel, scores: Floats) -> list[Floats]:
    return [
        np.interp(score, table.scores, middle_ranks(table.goods + table.bads))
        for score, table in zip(scores.T, training.tables, strict=True)
    ]


def _lost(panel: Panel, score: Floats, approval_rates: Floats) -> Floats:
    place = np.unique(-score, return_inverse=True)[1]
    harm = -panel.own.payoff if panel.own else panel.bad
    loans, lost = (
        np.append(0, np.bincount(place, sums).cumsum()) for sums in (panel.mass, panel.money * harm)
    )
    return np.interp(approval_rates, loans, lost)
