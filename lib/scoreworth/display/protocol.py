"""What a build, its chapters and the Sphinx extension agree on."""

from collections.abc import Mapping
from typing import Any

# The newest type that JupyterLab draws by itself.
CHART_TYPE = "application/vnd.vegalite.v5+json"

# A build reads the user's file once. Its chapters find it here by that name, or an example by its.
PORTFOLIO_FILE = "portfolio.yml"
LOADED: dict[str, Any] = {}

NO_PICTURES = "_SCOREWORTH_NO_PICTURES"

# What follows a finding on simulated loans.
SIMULATED = " (Simulated loans.)"
RECORD_KEY = "scoreworth"


def record_of(notebook: Mapping[str, Any]) -> dict[str, Any] | None:
    """What a chapter recorded when it closed: its results, tables, finding and missing settings."""
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", ()))
    records = (output.get("metadata", {}).get(RECORD_KEY) for output in outputs)
    return next(filter(None, records), None)
