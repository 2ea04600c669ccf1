"""The scoreworth command. Heavy imports wait until a command needs them."""

import argparse
import csv
import io
import json
import logging
import os
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from scoreworth import __version__
from scoreworth.errors import BuildError, InputError, quoted, suggestion
from scoreworth.portfolio.settings import FIELDS

_PORTFOLIO = "a data file, a portfolio YAML or the name of an example (cards, instalments)"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for a mistake in the input, and 1 for any other failure."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is UTF-8 everywhere; an old terminal shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    progress, shown = logging.getLogger("scoreworth"), logging.StreamHandler()
    progress.setLevel(logging.INFO)
    progress.addHandler(shown)
    try:
        options, unknown = _parser().parse_known_args(
            _with_negatives(sys.argv[1:] if arguments is None else arguments)
        )
        if unknown:
            _refuse(unknown[0])
        options.run(options)
        sys.stdout.flush()
    except (InputError, BuildError) as error:
        _tell(f"scoreworth: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as stop:
        _tell(f"scoreworth: interrupted {stop}".strip() + ". Any previous report is unchanged.")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        progress.removeHandler(shown)
    return 0


def _build(options: argparse.Namespace) -> None:
    from scoreworth.report.build import build

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        settings = _settings(options)
        build(
            options.portfolio, options.output, only=options.only, settings=settings, progress=_tell
        )
    finally:
        signal.signal(signal.SIGTERM, previous)
    print(f"Open {options.output / 'index.html'}")


def _cutoff(options: argparse.Namespace) -> None:
    from scoreworth.cutoffs.decision import decide
    from scoreworth.display.terminal import decision_text
    from scoreworth.reading.load import load_portfolio

    portfolio = load_portfolio(options.portfolio, **_settings(options))
    if options.json:
        print(json.dumps(decide(portfolio), indent=2, allow_nan=False))
    else:
        print(decision_text(portfolio))


def _init(options: argparse.Namespace) -> None:
    from scoreworth.reading.draft import draft

    print(draft(options.file, _settings(options)), end="")


def _simulate(options: argparse.Namespace) -> None:
    from scoreworth.examples.writing import write_simulation

    described = write_simulation(options.output, loans=options.loans, seed=options.seed)
    print(f"Wrote {options.loans:,} simulated applications to {options.output}, and {described}")


def _notebooks(options: argparse.Namespace) -> None:
    from scoreworth.report.copies import copy_notebooks

    chapters = copy_notebooks(options.folder, solutions=not options.no_solutions)
    print(f"Wrote {chapters} notebooks. Start with {options.folder / 'index.ipynb'}")


def _answers(options: argparse.Namespace) -> None:
    from scoreworth.report.answers import answers, seeds_in

    sheet = csv.writer(sys.stdout, lineterminator="\n")
    for place, seed in enumerate(seeds := seeds_in(options.seeds), 1):
        found = answers(seed, options.loans)
        if place == 1:
            sheet.writerow(found)
        sheet.writerow(round(x, 6) if isinstance(x, float) else x for x in found.values())
        _tell(f"[{place}/{len(seeds)}] seed {seed}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="scoreworth",
        description="Turn a scored loan portfolio into lending decisions.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"scoreworth {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, about: str, usage: str = "") -> argparse.ArgumentParser:
        """A command. One with a `usage` takes every setting as a flag."""
        one = commands.add_parser(
            name, help=about, description=about, prog=f"scoreworth {name}", allow_abbrev=False
        )
        one.set_defaults(run=run)
        if not usage:
            return one
        one.usage = f"%(prog)s {usage} [--SETTING VALUE]..."
        group = one.add_argument_group(
            "settings (they override the YAML; repeat a flag for a list)"
        )
        for setting, field in FIELDS.items():
            kind = "COLUMN" if field["column"] else "VALUE"
            group.add_argument(_flag(setting), action="append", metavar=kind, help=field["about"])
        return one

    usage = "[PORTFOLIO] [-o DIR] [--only CHAPTER]..."
    build = command("build", _build, "build the book on a portfolio", usage)
    build.add_argument("portfolio", nargs="?", metavar="PORTFOLIO", help=_PORTFOLIO)
    build.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("scoreworth-report"),
        metavar="DIR",
        help="the report's folder (default: %(default)s)",
    )
    build.add_argument(
        "--only", action="append", default=[], metavar="CHAPTER", help="run only this chapter"
    )
    cutoff = command("cutoff", _cutoff, "print the decision alone", "PORTFOLIO [--json]")
    cutoff.add_argument("portfolio", metavar="PORTFOLIO", help=_PORTFOLIO)
    cutoff.add_argument("--json", action="store_true", help="print JSON")
    init = command("init", _init, "print a portfolio YAML for a data file", "DATA")
    init.add_argument("file", metavar="DATA", help="a file of loans")
    about = "copy editable chapters into a folder"
    notebooks = command("notebooks", _notebooks, about)
    notebooks.add_argument("folder", type=Path, metavar="DIR", help="no file in it is overwritten")
    notebooks.add_argument(
        "--no-solutions", action="store_true", help="leave out the exercises' answers"
    )
    simulate = command("simulate", _simulate, "write a simulated loan book and its YAML")
    simulate.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".csv, .csv.gz or .parquet"
    )
    simulate.add_argument("--seed", type=int, default=0, metavar="S", help="default: %(default)s")
    answers = command("answers", _answers, "print the answers to the teaching assignment, as CSV")
    answers.add_argument("seeds", nargs="+", metavar="SEED", help="a seed, or a range: 101-130")
    for one in (simulate, answers):
        one.add_argument(
            "--loans",
            type=int,
            default=40_000,
            metavar="N",
            help="rows: applications, of which about 60%% become loans (default: %(default)s)",
        )
    return parser


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _with_negatives(arguments: Sequence[str]) -> list[str]:
    """Join a value such as -0.5% to its flag, or argparse would take it for another flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.match(r"-[\d.]", argument) and joined[-1] in map(_flag, FIELDS):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _settings(options: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in FIELDS if getattr(options, name)}
    return {name: values[0] if len(values) == 1 else values for name, values in given.items()}


def _refuse(argument: str) -> NoReturn:
    if not argument.startswith("-"):
        raise InputError(
            f"{quoted(argument)} belongs to no flag. Put quotes around a value that has spaces, "
            "and repeat the flag for each value of a list."
        )
    flag = argument.partition("=")[0]
    flags = [*map(_flag, FIELDS), "--json", "--only", "--output", "--no-solutions", "--loans"]
    hint = "" if flag in flags else suggestion(flag, flags)
    raise InputError(f"This command has no flag {quoted(flag)}. {hint}".strip())


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
