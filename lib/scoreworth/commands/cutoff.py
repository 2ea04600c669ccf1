"""scoreworth cutoff."""

import argparse
import json
from typing import Any

from scoreworth.commands import PORTFOLIO, command, given_settings


def add(commands: Any) -> None:
    cutoff = command(commands, "cutoff", _cutoff, "print the decision alone", "PORTFOLIO [--json]")
    cutoff.add_argument("portfolio", metavar="PORTFOLIO", help=PORTFOLIO)
    cutoff.add_argument("--json", action="store_true", help="print JSON")


def _cutoff(options: argparse.Namespace) -> None:
    from scoreworth.cutoffs.decision import decide
    from scoreworth.display.terminal import decision_text
    from scoreworth.reading.load import load_portfolio

    portfolio = load_portfolio(options.portfolio, **given_settings(options))
    if options.json:
        print(json.dumps(decide(portfolio), indent=2, allow_nan=False))
    else:
        print(decision_text(portfolio))
