"""One month's share of a proportional hazards likelihood, for each way of treating tied exits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from scoreworth.core.table import Floats

# Efron's sum has a term for each tied loan. Beyond this many, evenly spaced terms stand for all.
_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Month:
    """The log likelihood, and for each row at risk its exits less those expected (`surprise`).

    The curvature is a sum of squares with weights `spread`, less the part that the free baseline
    absorbs, which `basis` and `kernel` describe.
    """

    likelihood: float
    surprise: Floats
    spread: Floats
    basis: Floats
    kernel: Floats

    def information(self, columns: Floats) -> Floats:
        """Minus the second derivative in the weights of `columns`, given one column a row."""
        sums = columns @ self.basis.T
        return (columns * self.spread) @ columns.T - sums @ self.kernel @ sums.T


def _partial(risk: Floats, mass: Floats, left: np.ndarray, tied: float, *, efron: bool) -> Month:
    """Breslow keeps every tied loan in the risk set. Efron takes them out by equal shares."""
    steps = min(int(np.ceil(tied)), _STEPS) if efron else 1
    gone = np.maximum((np.arange(steps) + 0.5) / steps - 0.5 / tied, 0) * efron
    hazard, exits = mass * np.exp(risk), mass * left
    basis, each = np.array([hazard, hazard * left]), exits.sum() / steps
    totals = np.maximum(basis[0].sum() - gone * basis[1].sum(), 1e-100)
    shares = np.array([np.ones(steps), -gone]) / totals
    expected = each * shares.sum(axis=1) @ basis
    likelihood = exits @ risk - each * np.log(totals).sum()
    return Month(likelihood, exits - expected, expected, basis, each * shares @ shares.T)


def _logistic(risk: Floats, mass: Floats, left: np.ndarray, tied: float) -> Month:
    """The month's baseline odds are those at which expected exits equal the exits seen."""
    ratio, exits = np.exp(np.maximum(risk, -200)), mass * left
    if left.all():
        return Month(0.0, 0 * mass, 0 * mass, mass[None], np.zeros((1, 1)))
    baseline = exits.sum() / (mass @ ratio)
    # Expected exits are concave in the baseline, so Newton's steps rise to it without overshooting.
    for _ in range(200):
        chance = baseline * ratio / (1 + baseline * ratio)
        spread, short = mass * chance / (1 + baseline * ratio), exits.sum() - mass @ chance
        if short < 1e-12 * exits.sum():
            break
        baseline *= 1 + short / spread.sum()
    likelihood = exits @ (risk + np.log(baseline)) - mass @ np.log1p(baseline * ratio)
    kernel = np.array([[1 / spread.sum()]])
    return Month(likelihood, exits - mass * chance, spread, spread[None], kernel)


# Each takes the rows' log hazard ratios, their weights, which of them left, and how many loans did.
TIES: dict[str, Callable[[Floats, Floats, np.ndarray, float], Month]] = {
    "efron": partial(_partial, efron=True),
    "breslow": partial(_partial, efron=False),
    "logistic": _logistic,
}
