"""What the reader of a report must be told about how its portfolio was read."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Notes:
    """Plain sentences and defaulted settings, gathered while a portfolio loads."""

    readings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: dict[str, Any] = field(default_factory=dict)
