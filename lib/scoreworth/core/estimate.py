"""A figure with its interval, and the reason why there is none."""

from __future__ import annotations

from dataclasses import dataclass

Interval = tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    """A figure and its 95% interval.

    Examples
    --------
    >>> Estimate(0.047, 0.044, 0.051).sign
    1
    """

    value: float
    low: float
    high: float

    def __repr__(self) -> str:
        return f"<Estimate {self.value:.4g}, from {self.low:.4g} to {self.high:.4g}>"

    @property
    def interval(self) -> Interval:
        return self.low, self.high

    @property
    def sign(self) -> int:
        """1 or −1 if the whole interval lies on that side of zero, and otherwise 0."""
        return int(self.low > 0) - int(self.high < 0)

    def times(self, factor: float) -> Estimate:
        """The same figure in other units. `factor` must be positive."""
        return Estimate(self.value * factor, self.low * factor, self.high * factor)


class Unavailable(str):
    """Why a result cannot be had from a portfolio, and the settings that it lacks.

    It is also the text of the reason, which is empty where the missing settings say it all. So
    test for it with `isinstance`, and not by its truth.

    Examples
    --------
    >>> Unavailable("The file has no durations.", "months").missing
    ('months',)
    """

    missing: tuple[str, ...]

    def __new__(cls, reason: str = "", *missing: str) -> Unavailable:
        self = super().__new__(cls, reason)
        self.missing = missing
        return self

    @property
    def reason(self) -> str:
        return str(self)
