"""Which input, if it were wrong, would most change the answer."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from scoreworth.core.cutoff import Policy, best_cutoff
from scoreworth.core.discrimination import peaks
from scoreworth.core.economics import Economics
from scoreworth.core.table import ScoreTable

STEP = 0.25


@dataclass(frozen=True)
class Swing:
    """The best policies when one input is a quarter lower and a quarter higher."""

    name: str
    lower: Policy
    higher: Policy

    @property
    def size(self) -> float:
        return abs(self.higher.profit_per_applicant - self.lower.profit_per_applicant)


def swings(table: ScoreTable, economics: Economics) -> list[Swing]:
    """Swings in the gain, the loss and the bad rate, the largest in profit first."""
    curve = peaks(table)

    def with_bad_rate(factor: float) -> ScoreTable:
        # Where most loans are bad already, at most half of the remaining goods turn bad.
        return curve.with_bad_rate(min(factor * table.bad_rate, (1 + table.bad_rate) / 2))

    def best(on: ScoreTable, **terms: float) -> Policy:
        found = best_cutoff(on, replace(economics, **terms))
        return replace(found, index=table.index(found.cutoff))

    cases: dict[str, Callable[[float], Policy]] = {
        "gain": lambda factor: best(curve, gain=factor * economics.gain),
        "loss": lambda factor: best(curve, loss=factor * economics.loss),
        "bad_rate": lambda factor: best(with_bad_rate(factor)),
    }
    found = [Swing(name, case(1 - STEP), case(1 + STEP)) for name, case in cases.items()]
    return sorted(found, key=lambda swing: -round(swing.size, 12))
