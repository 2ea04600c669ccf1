"""What the reader of a report must be told about how its portfolio was read."""

from dataclasses import dataclass, field
from typing import Any

# What the file can neither show nor rule out, and the setting that would settle it. A warning
# that begins with one of these keeps the advice from being firm.
DOUBTS = {
    (RATES_DOUBT := "The rates may not be yearly"): "rate_unit",
    (ZEROS_DOUBT := "Rates of 0 may stand for unknown"): "rate_unit",
    (TERMS_DOUBT := "The terms may not be in months"): "term_unit",
    (MONTHS_DOUBT := "The durations may not be in months"): "term",
    (DATE_DOUBT := "The reporting date may be wrong"): "as_of",
    (PURGE_DOUBT := "Loans that ended long ago may be missing"): "data",
    (WRITE_OFF_DOUBT := "Defaults may be dated by their write-off"): "months",
    (ENDED_DOUBT := "Some loans that count as open may have ended"): "bad",
    (CASH_DOUBT := "The cash may not be what was received"): "repaid",
    (AMOUNT_DOUBT := "Some amounts may be wrong"): "amount",
    (OUTCOMES_DOUBT := "The missing outcomes may not be like the rest"): "outcome",
    (COUNTS_DOUBT := "The counts may be cumulative"): "good_count",
}


@dataclass
class Notes:
    """Plain sentences and defaulted settings, gathered while a portfolio loads."""

    readings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: dict[str, Any] = field(default_factory=dict)
