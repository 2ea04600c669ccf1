"""scoreworth scorecard."""

import argparse
from pathlib import Path
from typing import Any

from scoreworth.commands import PORTFOLIO, command, given_settings
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import parse_number

BINS = 10


def add(commands: Any) -> None:
    about = "build a scorecard on the features, and score the loans out of fold"
    card = command(commands, "scorecard", _scorecard, about, "PORTFOLIO -o FILE")
    card.add_argument("portfolio", metavar="PORTFOLIO", help=PORTFOLIO)
    card.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="a new .csv")
    card.add_argument(
        "--bins",
        type=int,
        default=BINS,
        metavar="N",
        help="the most bins for a number (default: %(default)s)",
    )
    card.add_argument(
        "--special",
        action="append",
        default=[],
        metavar="FEATURE=CODE",
        help="a number that is a code, and gets points of its own",
    )


def _scorecard(options: argparse.Namespace) -> None:
    from scoreworth.display.card_text import card_text
    from scoreworth.scorecards.scoring import write_scored

    scored = write_scored(
        options.portfolio,
        given_settings(options),
        options.output,
        bins=options.bins,
        special=_special(options.special),
    )
    print(card_text(scored))


def _special(pairs: list[str]) -> dict[str, list[float]]:
    codes: dict[str, list[float]] = {}
    for pair in pairs:
        name, _, code = pair.rpartition("=")
        try:
            codes.setdefault(name.strip(), []).append(parse_number(code))
        except ValueError:
            name = ""
        if not name:
            raise InputError(f"--special is {quoted(pair)}. Write a feature and a number: age=999")
    return codes
