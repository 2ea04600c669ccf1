"""An axis once its range is known: positions, encodings and tooltips."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats
from scoreworth.display.parts import Axis


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float

    @classmethod
    def fitted(cls, axis: Axis, values: Floats, margin: float = 0.0) -> "Scale":
        """The axis's own domain, or else the range of `values` and a margin."""
        if axis.domain is not None:
            return cls(axis, *map(float, axis.domain))
        seen = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if not seen.size:
            raise ValueError(f"There is nothing to draw on the axis {axis.title!r}.")
        low, high = float(seen.min()), float(seen.max())
        if axis.log:
            spare = (high / low) ** margin if high > low else 2
            return cls(axis, low / spare, high * spare)
        spare = margin * (high - low) if high > low else abs(high) / 10 or 1
        return cls(axis, low if low == 0 < high else low - spare, high + spare)

    def unit(self, values: ArrayLike) -> Floats:
        """Values as shares of the way along the axis."""
        numbers, ends = np.asarray(values, dtype=float), np.array([self.low, self.high])
        if self.axis.log:
            numbers, ends = np.log(np.where(numbers > 0, numbers, np.nan)), np.log(ends)
        shares = (numbers - ends[0]) / (ends[1] - ends[0])
        return 1 - shares if self.axis.reverse else shares

    def value(self, share: float) -> float:
        """The inverse of `unit`."""
        share = 1 - share if self.axis.reverse else share
        if self.axis.log:
            return self.low * math.pow(self.high / self.low, share)
        return self.low + share * (self.high - self.low)

    def encoding(self, field: str) -> dict[str, Any]:
        axis: dict[str, Any] = {"title": self.axis.title, "format": self.axis.format}
        if self.axis.labels is not None:
            axis |= {"labelExpr": self.shown("datum.value"), "tickMinStep": 1, "tickCount": 12}
        if self.axis.log and (ticks := self._log_ticks()):
            axis["values"] = ticks
        scale = {
            "domain": [self.low, self.high],
            "type": "log" if self.axis.log else "linear",
            "reverse": self.axis.reverse,
            "nice": False,
        }
        return {"field": field, "type": "quantitative", "scale": scale, "axis": axis}

    def _log_ticks(self) -> list[float]:
        """Evenly spread ticks, or none if the range is too short. Vega's crowd in each decade."""
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        steps = (1, 2, 5) if self.high < 1000 * self.low else (1,)
        ticks = [float(f"{step}e{power}") for power in powers for step in steps]
        ticks = [tick for tick in ticks if self.low <= tick <= self.high]
        return ticks if len(ticks) > 2 else []

    def shown(self, value: str) -> str:
        """A Vega expression that words a value. Users' text enters only as JSON strings."""
        if self.axis.labels is not None:
            return f"({json.dumps(self.axis.labels)}[{value}] || '')"
        finer = {".0%": ".1%", ".1%": ".2%", ".0f": ".1f"}.get(self.axis.format, self.axis.format)
        return f"format({value}, {json.dumps(finer)})"

    def tip(self, value: str) -> str:
        return f"{json.dumps(self.axis.title + ': ')} + {self.shown(value)}"
