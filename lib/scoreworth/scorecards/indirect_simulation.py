"""Simulated accounts on which the indirect and the direct route can be raced."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from scoreworth.core.cutoff import best_cutoff
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import threshold
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.scorecards.indirect import direct_fit, indirect_fit


def simulated_accounts(
    loans: int, accuracy: float, rng: np.random.Generator, *, erratic: bool = False
) -> Panel:
    """Two quantities with limits of 0, and ten predictors that explain `accuracy` of each.

    With `erratic`, the errors keep their overall variance, but their size grows with the last
    predictor, which has no part in the means.
    """
    if not 0 <= accuracy <= 1:
        raise InputError(f"accuracy is {accuracy:g}; it is a share of variance, from 0 to 1.")
    known = rng.standard_normal((loans, 10))
    # Each quantity follows three predictors, one of which they share.
    means = np.column_stack([known[:, :3].sum(1), known[:, 2:5].sum(1)]) / np.sqrt(3)
    shocks = rng.standard_normal((loans, 3))
    errors = (shocks[:, :2] + shocks[:, 2:]) / np.sqrt(2)
    if erratic:
        errors *= np.exp(known[:, -1:] - 1)
    later = np.sqrt(accuracy) * means + np.sqrt(1 - accuracy) * errors - 0.4
    ones = np.ones(loans)
    rows = np.hstack([later, known])
    return Panel(rows, (later > 0).all(axis=1), ones, ones, np.zeros(loans, np.intp))


def simulated_leads(
    accuracy: float, terms: Sequence[Economics], *, erratic: bool = False
) -> list[tuple[Estimate, Estimate]]:
    """The indirect route's profit less the direct one's on new accounts, for each of `terms`.

    The first of each pair applies the definition as it stands. The second moves the cut-off to
    the best on the loans fitted. The direct score always cuts at the break-even odds.
    """
    rng, inputs, repeats = np.random.default_rng(0), range(2, 12), 10
    leads = np.empty((len(terms), 2, repeats))
    for repeat in range(repeats):
        past, new = (simulated_accounts(n, accuracy, rng, erratic=erratic) for n in (500, 4000))
        scorer = indirect_fit(inputs, (0.0, 0.0))(past)
        table, room = past.table(scorer(past.scores)), scorer(new.scores)
        log_odds = direct_fit(inputs, 2)(past)(new.scores)
        for place, economics in enumerate(terms):
            cutoffs = np.array([[0], [threshold(table, best_cutoff(table, economics).index)]])
            change = 1.0 * (room >= cutoffs) - (log_odds >= np.log(economics.break_even_odds))
            leads[place, :, repeat] = change @ new.payoffs(economics) / len(room)
    return [(_mean(plain), _mean(moved)) for plain, moved in leads]


def races(accuracies: Sequence[float], *, erratic: bool = False) -> dict[str, list[Estimate]]:
    """`simulated_leads` at each accuracy, where a bad costs one or eight times the gain."""
    terms = [Economics(gain=0.1, loss=0.1), Economics(gain=0.1, loss=0.8)]
    found = [simulated_leads(accuracy, terms, erratic=erratic) for accuracy in accuracies]
    return {
        "even": [even[0] for even, _ in found],
        "costly": [costly[0] for _, costly in found],
        "costly_cutoff_moved": [costly[1] for _, costly in found],
    }


def _mean(values: Floats) -> Estimate:
    error = stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values))
    return Estimate(*(float(values.mean() + side * error) for side in (0, -1, 1)))
