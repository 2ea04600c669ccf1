"""The one shape that every chapter's figures take in results.json."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import pandas as pd

from scoreworth.core.estimate import Estimate
from scoreworth.core.plain import plain

SUFFIX = "_interval"


def limits(low: float | None, high: float | None) -> list[float | None] | None:
    """An interval as [low, high], or None if neither end is known."""
    ends: list[float | None] = plain([low, high])
    return None if ends == [None, None] else ends


def interval_column(
    frame: pd.DataFrame, name: str, low: str = "low", high: str = "high"
) -> pd.DataFrame:
    """The frame with its columns `low` and `high` joined as the interval of the column `name`."""
    ends = pd.Series(list(map(limits, frame[low], frame[high])), frame.index, dtype=object)
    return frame.drop(columns=[low, high]).assign(**{name + SUFFIX: ends})


def as_results(figures: Mapping[str, Any]) -> dict[str, Any]:
    """Figures as strict JSON data, with every `Estimate` parted into its value and interval.

    The interval of `x` is ``intervals[x]`` at the top level, and ``x_interval`` below it.
    """
    results: dict[str, Any] = plain(_parted(figures))
    for key in [key for key in results if key.endswith(SUFFIX)]:
        results.setdefault("intervals", {})[key.removesuffix(SUFFIX)] = results.pop(key)
    return results


def _parted(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_parted(item) for item in value]
    found: dict[Any, Any] = {}
    if dataclasses.is_dataclass(value):
        fields = [field for field in dataclasses.fields(value) if field.name != "index"]
        # An estimate that is None still has a key for its interval.
        found = {f.name + SUFFIX: None for f in fields if Estimate.__name__ in str(f.type)}
        value = {field.name: getattr(value, field.name) for field in fields}
    if not isinstance(value, Mapping):
        return value
    for key, item in value.items():
        if pair := _values_and_intervals(item):
            found[key], found[f"{key}{SUFFIX}"] = pair
        else:
            found[key] = _parted(item)
    return found


def _values_and_intervals(item: Any) -> tuple[Any, Any] | None:
    """Two copies of the shape of an estimate, or of a collection of nothing else."""
    if isinstance(item, Estimate):
        return item.value, limits(item.low, item.high)
    if not isinstance(item, Mapping | list | tuple) or not item:
        return None
    members = item.values() if isinstance(item, Mapping) else item
    pairs = [pair for member in members if (pair := _values_and_intervals(member))]
    if len(pairs) < len(item):
        return None
    values, intervals = zip(*pairs, strict=True)
    if isinstance(item, Mapping):
        return dict(zip(item, values, strict=True)), dict(zip(item, intervals, strict=True))
    return values, intervals
