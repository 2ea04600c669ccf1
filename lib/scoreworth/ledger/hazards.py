"""The hazards by which open loans are forecast.

The log of a hazard is a sum of effects: the loan's own (scores, rate, size, term), its age, its
vintage and the calendar. Each has a normal prior. Those of vintage and calendar are as wide as
the data show, and a part of the calendar's stands for the months to come. So the fit's covariance
carries the variation between vintages, and the doubt about ages that no loan has reached.

The loans enter singly and the months in cells, so a fit costs little more than a regression.
"""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints, tail_sums
from scoreworth.core.weights import counted_quantile

_AGES = np.array([1, 2, 4, 7, 12, 18, 27, 40, 60, 100, 180, 360])
_SHARES = np.array([0, 0.25, 0.5, 0.7, 0.85, 1])
_TERMS, _RISKS, _PERIODS = 6, 4, 24
# Prior standard deviations: a step in the log hazard between ages, early and later, and the rest.
_EARLY_STEP, _LATE_STEP, _SHARE_STEP, _FADING = 0.7, 0.2, 0.25, 0.1
# Vintages and calendar months this far apart have a correlation of 1/e.
_MEMORY = 48.0
# The months ahead whose mean stands for the future, and the least that the effects may vary.
_AHEAD, _LEAST_SPREAD = 18, 0.05


@dataclass(frozen=True, eq=False)
class Layout:
    """Where each loan stands among the effects.

    `traits` has a row a loan, and `spreads` the prior standard deviation of each column's effect.
    Loans of one `kind` share a term and a band of risk, and so the columns ``ages[kind, period]``.
    `dates` holds the mean month of issue of each `vintage`, and `step` the months in a period.
    """

    traits: Floats
    spreads: Floats
    kind: Ints
    ages: Floats
    age_spreads: Floats
    vintage: Ints
    dates: Floats
    step: float

    @classmethod
    def of(
        cls,
        traits: Floats,
        spreads: Floats,
        periods: Floats,
        issued: Floats,
        step: float,
        count: Floats,
    ) -> "Layout":
        """The first of the `traits` is the score, whose effect may fade with age."""
        terms, risks = _groups(periods, count, _TERMS), _groups(traits[:, 0], count, _RISKS)
        kind = np.unique(terms * _RISKS + risks, return_inverse=True)[1]
        term, risk = (_means(kind, x, count) for x in (periods, traits[:, 0]))
        age = np.arange(1, int(periods.max()) + 1)
        knots = _AGES[: max(int(np.searchsorted(_AGES, age[-1])), 1) + 1]
        by_age = np.broadcast_to(ramps(age, knots), (len(term), len(age), len(knots) - 1))
        fading = risk[:, None] * np.log(np.minimum(age, 36) / 9)
        ages = np.dstack([by_age, ramps(age / term[:, None], _SHARES), fading])
        steps = np.where(knots[:-1] < 12, _EARLY_STEP, _LATE_STEP)
        age_spreads = np.concatenate([steps, np.full(len(_SHARES) - 1, _SHARE_STEP), [_FADING]])
        issued = np.nan_to_num(issued, nan=0 if np.isnan(issued).all() else np.nanmedian(issued))
        width = max(3.0 if periods.max() > 6 else 1.0, np.ceil(np.ptp(issued) / _PERIODS))
        vintage = np.unique((issued.max() - issued) // width, return_inverse=True)[1]
        dates = _means(vintage, issued, count)
        return cls(traits, spreads, kind, ages, age_spreads, vintage, dates, step)


@dataclass(frozen=True, eq=False)
class Hazard:
    """A fitted hazard for the months to come.

    `line` holds the effects of the traits, the ages, the vintages and last the future, and
    `errors` their independent changes, a row each, of one standard error.
    """

    layout: Layout
    line: Floats
    errors: Floats

    def chances(self, loans: Ints, period: Ints) -> Floats:
        """For each of `loans`, the chance of an exit in each period of its row, if it is live."""
        layout = self.layout
        traits, ages, vintages, future = _split(layout, self.line)
        own = np.exp(layout.traits[loans] @ traits + vintages[layout.vintage[loans]] + future)
        by_age = np.exp(layout.ages @ ages)
        place = layout.kind[loans, None] * by_age.shape[1] + np.clip(period, 1, by_age.shape[1]) - 1
        return np.minimum(own[:, None] * by_age.take(place), 0.95)

    def shifts(self, loans: Ints, period: Ints, slopes: Floats, group: Ints, groups: int) -> Floats:
        """How each error moves the sum for each `group`, given its `slopes` in the log hazards."""
        layout, by_loan = self.layout, slopes.sum(axis=1)
        kinds, longest, columns = layout.ages.shape
        cell = (group * kinds + layout.kind[loans])[:, None] * longest + period.clip(1, longest) - 1
        by_age = np.bincount(cell.ravel(), slopes.ravel(), groups * kinds * longest)
        member = np.eye(groups)[group].T * by_loan
        gradient = [
            member @ layout.traits[loans],
            by_age.reshape(groups, -1) @ layout.ages.reshape(-1, columns),
            member @ np.eye(len(layout.dates))[layout.vintage[loans]],
            member.sum(axis=1, keepdims=True),
        ]
        return self.errors @ np.hstack(gradient).T


def fit_hazard(layout: Layout, last: Ints, event: Flags, weight: Floats) -> Hazard:
    """Fit on the loans, each at risk up to its `last` period, in which it may have the `event`.

    This is Poisson regression on loan-months, by Newton's method. Between steps, the widths of the
    priors for vintage and calendar are re-estimated from the effects and their degrees of freedom.
    """
    loans = np.flatnonzero(last > 0)
    last, event, weight = last[loans], event[loans], weight[loans]
    # The fit goes through the traits a column at a time.
    traits = np.asfortranarray(layout.traits[loans])
    longest, vintages = layout.ages.shape[1], len(layout.dates)
    size = layout.traits.shape[1] + layout.ages.shape[2] + vintages + 1
    if not event.any():
        return Hazard(layout, np.append(np.zeros(size - 1), -50.0), np.empty((0, size)))
    strata, stratum = np.unique(
        layout.kind[loans] * vintages + layout.vintage[loans], return_inverse=True
    )
    exit = stratum * longest + last - 1

    def by_cell(values: Floats) -> Floats:
        sums = np.bincount(exit, values, len(strata) * longest)
        return np.asarray(sums, float).reshape(len(strata), longest)

    def at_risk(values: Floats) -> Floats:
        return tail_sums(by_cell(values))[:, :-1]

    row, period = np.nonzero(at_risk(np.ones(len(last))))
    kind, vintage = np.divmod(strata[row], vintages)
    months = layout.dates[vintage] + (period + 1) * layout.step
    calendar, kernel = _calendar(months, dated=vintages > 1)
    cells = np.hstack([layout.ages[kind, period], np.eye(vintages)[vintage], calendar])
    own, fixed = traits.shape[1], np.concatenate([layout.spreads, layout.age_spreads])
    blocks = [slice(len(fixed), len(fixed) + vintages), slice(len(fixed) + vintages, None)]
    inverses = [np.linalg.inv(k) for k in (_kernel(layout.dates), kernel)]
    events = np.append(traits.T @ (weight * event), cells.T @ by_cell(weight * event)[row, period])
    line, spreads = np.zeros(len(events)), [0.15, 0.15]
    line[own - 1] = np.log(weight @ event / (weight @ last))
    for _ in range(40):
        risk, base = weight * np.exp(traits @ line[:own]), np.zeros((len(strata), longest))
        base[row, period] = np.exp(cells @ line[own:])
        by_loan = risk * np.cumsum(base, axis=1).ravel()[exit]
        # The last trait is the constant, so the last of these is each cell's expected events.
        mixed = np.array([(at_risk(risk * x) * base)[row, period] for x in traits.T])
        cross = mixed @ cells
        information = np.block(
            [[(traits.T * by_loan) @ traits, cross], [cross.T, (cells.T * mixed[-1]) @ cells]]
        )
        prior = np.diag(np.append(fixed**-2.0, np.zeros(len(line) - len(fixed))))
        for block, inverse, spread in zip(blocks, inverses, spreads, strict=True):
            prior[block, block] = inverse / spread**2
        covariance = np.linalg.inv(information + prior)
        move = covariance @ (events - np.append(traits.T @ by_loan, cross[-1]) - prior @ line)
        line += move / max(np.abs(move).max(), 1)
        freedom = np.einsum("ij,ji->i", covariance, information)
        for place, (block, inverse) in enumerate(zip(blocks, inverses, strict=True)):
            # As if one more effect had been seen, so that a short history cannot show no variation.
            variance = (line[block] @ inverse @ line[block] + 0.1**2) / (freedom[block].sum() + 1)
            spreads[place] = float(np.clip(np.sqrt(variance), _LEAST_SPREAD, 0.6))
        if np.abs(move).max() < 2e-3:
            break
    kept_effects = np.append(np.arange(size - 1), len(line) - 1)
    errors = np.linalg.cholesky(covariance[np.ix_(kept_effects, kept_effects)]).T
    return Hazard(layout, line[kept_effects], errors)


def _calendar(months: Floats, *, dated: bool) -> tuple[Floats, Floats]:
    """A column for each stretch of the calendar, an empty one for the future, and their kernel."""
    width = max(3.0, np.ceil(np.ptp(months) / _PERIODS))
    back, place = np.unique((months.max() - months) // width * dated, return_inverse=True)
    ahead = np.linspace(3, _AHEAD, 6)
    joint = _kernel(np.append(-(back + 0.5) * width, ahead))
    mean = np.zeros((len(back) + 1, len(joint)))
    mean[:-1, : len(back)], mean[-1, len(back) :] = np.eye(len(back)), 1 / len(ahead)
    return np.eye(len(back) + 1)[place], mean @ joint @ mean.T


def _kernel(months: Floats) -> Floats:
    return np.exp(-np.abs(months[:, None] - months) / _MEMORY) + 1e-6 * np.eye(len(months))


def _split(layout: Layout, line: Floats) -> list[Floats]:
    return np.split(line, np.cumsum([len(layout.spreads), layout.ages.shape[2], len(layout.dates)]))


def _means(group: Ints, values: Floats, count: Floats) -> Floats:
    return np.bincount(group, values * count) / np.bincount(group, count)


def _groups(values: Floats, count: Floats, most: int) -> Ints:
    distinct, place = np.unique(values, return_inverse=True)
    if len(distinct) <= most:
        return place
    return np.searchsorted(counted_quantile(values, count, np.arange(1, most) / most), values)


def ramps(values: np.ndarray, knots: np.ndarray) -> Floats:
    """For each gap between knots, the share of it that lies below each of `values`."""
    return np.clip((values[..., None] - knots[:-1]) / np.diff(knots), 0, 1)
