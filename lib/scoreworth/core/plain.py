"""Results as plain data."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def plain(value: Any) -> Any:
    """A value as strict JSON data, unrounded, with None for whatever is not finite."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        # A policy's index is a place in a table that the reader of the results does not have.
        value = {f.name: getattr(value, f.name) for f in dataclasses.fields(value)}
        value.pop("index", None)
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | pd.Series):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"A result cannot be a {type(value).__name__}.")
