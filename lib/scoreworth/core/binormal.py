"""A textbook score with known truth: log odds, normal among goods and among bads."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtr

from scoreworth.core.economics import Economics
from scoreworth.core.table import Floats, ScoreTable
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Binormal:
    """A log-odds score whose goods and bads are `separation` standard deviations apart.

    For the score to be its own log odds, the standard deviation must equal the separation, and
    the two means must lie half a variance either side of the log of the population `odds`.
    """

    separation: float
    odds: float

    @property
    def bad_rate(self) -> float:
        return 1 / (1 + self.odds)

    @property
    def auc(self) -> float:
        return float(ndtr(self.separation / math.sqrt(2)))

    def accepted(self, cutoff: float | Floats) -> tuple[Floats, Floats]:
        """The shares of goods and of bads that score `cutoff` or more."""
        centred = (math.log(self.odds) - cutoff) / self.separation
        return ndtr(centred + self.separation / 2), ndtr(centred - self.separation / 2)

    def profit(self, cutoff: float, economics: Economics) -> float:
        """The true profit per applicant at a cut-off."""
        goods, bads = self.accepted(cutoff)
        earned = economics.gain * (1 - self.bad_rate) * goods
        return float(earned - economics.loss * self.bad_rate * bads)

    def table(self, step: float = 0.001) -> ScoreTable:
        """The expected counts for a million applicants, in bands `step` wide."""
        centre, reach = math.log(self.odds), self.separation * (6 + self.separation / 2)
        low, high = round((centre - reach) / step), round((centre + reach) / step)
        edges = np.arange(low, high, dtype=float) * step
        goods, bads = (-1e6 * np.diff(share, append=0) for share in self.accepted(edges))
        return ScoreTable.from_counts(
            edges, goods * (1 - self.bad_rate), bads * self.bad_rate, higher_is="safer"
        )

    def sample(self, loans: int, rng: np.random.Generator) -> tuple[Floats, np.ndarray]:
        """Simulated scores, and whether each loan went bad."""
        bad = rng.random(loans) < self.bad_rate
        shift = np.where(bad, -0.5, 0.5) * self.separation
        return math.log(self.odds) + self.separation * (shift + rng.standard_normal(loans)), bad

    @staticmethod
    def bad_probability(score: float) -> float:
        """The chance that a loan with this score goes bad."""
        return float(expit(-score))


def binormal_table(*, separation: float, odds: float, step: float = 0.001) -> ScoreTable:
    """The textbook score: true log odds, normal among goods and among bads with equal variance.

    Parameters
    ----------
    separation
        Standard deviations between the goods' mean and the bads'. The AUC is Φ(separation / √2).
    odds
        The population odds: goods for each bad.
    step
        The width of each band, in log odds.

    Returns
    -------
    ScoreTable
        The expected counts of a million applicants, with no sampling error.

    Examples
    --------
    >>> from scoreworth import auc
    >>> round(auc(binormal_table(separation=1.5, odds=10.33)), 4)
    0.8556
    """
    for name, value in {"separation": separation, "odds": odds, "step": step}.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value:g}; it must be above 0 and finite.")
    width = separation * (12 + separation)
    if not 2 <= width / step <= 1e7:
        raise InputError(
            f"step is {step:g}, and the scores span {width:g} in log odds. Choose a step that "
            "cuts that into between two and ten million bands."
        )
    return Binormal(separation=separation, odds=odds).table(step)
