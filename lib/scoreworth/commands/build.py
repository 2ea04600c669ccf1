"""scoreworth build."""

import argparse
import sys
from pathlib import Path
from typing import Any

from scoreworth.commands import PORTFOLIO, command, given_settings, interrupted_by, tell


def add(commands: Any) -> None:
    usage = "[PORTFOLIO] [-o DIR] [--only CHAPTER]..."
    build = command(commands, "build", _build, "build the book on a portfolio", usage)
    build.add_argument("portfolio", nargs="?", metavar="PORTFOLIO", help=PORTFOLIO)
    build.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("scoreworth-report"),
        metavar="DIR",
        help="the report's folder (default: %(default)s)",
    )
    build.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="run only this chapter; a report on the same data and settings keeps its others",
    )


def _build(options: argparse.Namespace) -> None:
    from scoreworth.report.build import build

    with interrupted_by("SIGTERM", "SIGHUP"):
        settings = given_settings(options)
        build(
            options.portfolio, options.output, only=options.only, settings=settings, progress=tell
        )
    tell(f"Open {options.output / 'index.html'}", sys.stdout)
