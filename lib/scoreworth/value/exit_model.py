"""Each loan's monthly chances of default and of prepayment, as known on the day that it was made.

Two logistic hazards: default, and prepayment given no default. Both are fitted to counts of like
loans by month, so the cost of a fit does not grow with the number of loans. The ledger's hazards
cannot serve, since they know each loan's vintage.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from scoreworth.core.logistic import information, newton_logistic
from scoreworth.core.table import Floats, tail_sums
from scoreworth.errors import InputError
from scoreworth.ledger.hazards import ramps
from scoreworth.survival.hazards import DEFAULT, LONGEST, PREPAID, Durations, life_tables
from scoreworth.value.acceptance import quantile_groups
from scoreworth.value.lifetime import Hazards

# The log odds are straight between these months on book, and between these months left to run.
_AGES = np.array([1, 3, 6, 12, 24, 48])
_LEFT = np.array([0, 1, 6, 12])
_TERMS, _GROUPS = 12, 7


@dataclass(frozen=True, eq=False)
class ExitModel:
    """`lines` has a row of coefficients for default and one for prepayment, intercept first.

    `errors` holds independent changes to `lines`, each of one standard error. Beyond `followed`
    months on book, age has no further effect.
    """

    lines: Floats
    errors: Floats
    followed: int

    def hazards(self, traits: Floats, term: Floats) -> Hazards:
        """The hazards of loans with these `traits`, a row a loan, and these terms."""
        first, by_age, by_left, by_trait = np.split(
            self.lines, np.cumsum([1, len(_AGES) - 1, len(_LEFT) - 1]), axis=1
        )
        own, terms = first + by_trait @ traits.T, np.asarray(term).astype(np.intp)
        ages = by_age @ ramps(np.minimum(np.arange(LONGEST + 1), self.followed), _AGES).T
        ends = by_left @ ramps(np.arange(_LEFT[-1] + 1), _LEFT).T

        def chances(month: int) -> tuple[Floats, Floats]:
            near_end = ends.take(terms - month, axis=1, mode="clip")
            default, prepay = expit(own + ages[:, [month]] + near_end)
            return default, (1 - default) * prepay

        return chances

    def standard_error(self, figure: Callable[["ExitModel"], float]) -> float:
        """The sampling error that the fit passes on to any figure, by the delta method."""
        centre, step = figure(self), 0.01
        moved = [figure(replace(self, lines=self.lines + step * error)) for error in self.errors]
        return float(np.linalg.norm(np.subtract(moved, centre)) / step)


def fit_exits(loans: Durations, traits: Floats, term: Floats, *, by: Floats) -> ExitModel:
    """Fit both hazards on age, months left and `traits`.

    Loans count as alike when they share a term (or one of twelve groups of terms) and one of seven
    groups of each column of `by`. Each such cell enters at its mean traits. An exit after the term
    counts in the term's last month.
    """
    if not (np.isfinite(traits).all() and np.isfinite(by).all() and (term >= 1).all()):
        raise InputError("Every loan needs a term and all its traits. Leave the others out.")
    if not (loans.exit == DEFAULT).any():
        raise InputError("No loan defaulted, so there is no hazard of default to fit.")
    mass, cell = loans.count * loans.weight, np.zeros(len(loans), np.intp)
    for column, most in ((term, _TERMS), *((column, _GROUPS) for column in by.T)):
        values, place = np.unique(column, return_inverse=True)
        cell = most * cell + (place if len(values) <= most else quantile_groups(column, mass, most))
    cell = np.unique(cell, return_inverse=True)[1]
    sizes = np.bincount(cell, mass)
    means = np.column_stack([np.bincount(cell, mass * x) / sizes for x in (term, *traits.T)])
    # Weights that average 1 keep the penalty as weak as it is for an unweighted sample.
    scaled = loans.weight * loans.count.sum() / mass.sum()
    ended = Durations.of(np.minimum(loans.months, term), loans.exit, loans.count, scaled)
    tables = life_tables(ended, cell, len(sizes))
    # Axes: weights or their squares, cell, exit, month.
    exits = np.array([[table.exits for table in tables], [table.squares for table in tables]])
    at_risk = tail_sums(exits.sum(axis=2))[..., :-1]
    row, month = np.nonzero(at_risk[0])
    design = np.column_stack(
        [ramps(month + 1, _AGES), ramps(means[row, 0] - month - 1, _LEFT), means[row, 1:]]
    )
    live, falls, leaves = (
        sums[:, row, month] for sums in (at_risk, exits[:, :, DEFAULT], exits[:, :, PREPAID])
    )
    fits = [
        _logistic(design, falls, live - falls),
        _logistic(design, leaves, live - falls - leaves),
    ]
    errors = [np.outer(np.eye(2)[i], error) for i, fit in enumerate(fits) for error in fit[1]]
    return ExitModel(np.array([fit[0] for fit in fits]), np.array(errors), int(month.max()) + 1)


def _logistic(design: Floats, events: Floats, others: Floats) -> tuple[Floats, Floats]:
    """Coefficients and their errors. `events` and `others` hold weights, then squared weights.

    A standard normal prior on each standardised slope keeps a small book's fit finite, and gives
    a constant column no effect.
    """
    size, others = design.shape[1] + 1, np.maximum(others, 0)
    if not (events[0].any() and others[0].any()):
        certain = np.inf if events[0].any() else -np.inf
        return np.append(certain, np.zeros(size - 1)), np.empty((0, size))
    total = events[0] + others[0]
    centre = np.average(design, axis=0, weights=total)
    scale = np.sqrt(np.average((design - centre) ** 2, axis=0, weights=total))
    scale = np.where(scale > 1e-9, scale, np.inf)
    full, prior = np.insert((design - centre) / scale, 0, 1, axis=1), np.diag(np.arange(size) > 0)
    flat = np.append(np.log(events[0].sum() / others[0].sum()), np.zeros(size - 1))
    line = newton_logistic(full, events[0], others[0], penalty=prior.diagonal(), start=flat)
    chance = expit(full @ line)
    bread = np.linalg.inv(information(full, total, chance) + prior)
    meat = (full.T * (events[1] * (1 - chance) ** 2 + others[1] * chance**2)) @ full + prior
    to_units = np.diag(np.append(1, 1 / scale))
    to_units[0, 1:] = -centre / scale
    return to_units @ line, (to_units @ bread @ np.linalg.cholesky(meat)).T
