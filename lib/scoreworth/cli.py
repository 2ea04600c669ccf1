"""The scoreworth command. Heavy imports wait until a command needs them."""

import argparse
import contextlib
import csv
import errno
import io
import json
import logging
import os
import re
import signal
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn, TextIO

from scoreworth import __version__
from scoreworth.errors import BuildError, InputError, quoted, suggestion
from scoreworth.portfolio.settings import FIELDS
from scoreworth.report.scratch import swept

_PORTFOLIO = "a data file, a portfolio YAML or the name of an example (cards, instalments)"
# The settings by purpose, for --help. One that is not listed is shown last.
_GROUPS = {
    "what everyone needs": "score outcome bad loan_rate funding_rate lgd",
    "the file": "data sheet encoding decimal date_order rate_unit term_unit id",
    "scores and outcomes": "higher_is score_order missing_score good outcome_months as_of "
    "default_lag",
    "what the rows stand for": "population accepted good_count bad_count weight weight_kind "
    "population_bad_rate",
    "each loan's terms and dates": "amount term contract_rate repaid loan_lgd issued period months "
    "ended event prepaid",
    "economics": "annual_funding_rate acquisition_cost servicing_cost cross_sell_value equity "
    "risk_free_rate gain loss basis annual_volume",
    "policy": "current_cutoff policy min_volume min_profit max_bad_rate max_loss_rate policy_by "
    "refer_share test_from",
    "monthly records": "history history_month history_arrears history_balance history_paid "
    "history_exit bad_arrears economy states balances",
    "pricing, pools and scorecards": "offered_rate took_up rate_cap score_fee default_correlation "
    "features",
    "when to rebuild": "cost_of_capital growth_rate update_cost_ratio decay_rate decay_shape",
    "the report": "currency segment smallest_group simulated seed",
}
# Settings that name a file, which a YAML does from its own folder.
_FILES = ("data", "history", "economy", "policy")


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
        with swept():
            options.run(options)
        sys.stdout.flush()
    except (InputError, BuildError) as error:
        _tell(f"scoreworth: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as stop:
        _tell(f"scoreworth: interrupted {stop}".strip() + ". Any previous report is unchanged.")
        return 130
    except BrokenPipeError:
        _silence(sys.stdout)
    except (OSError, MemoryError) as error:
        _tell(f"scoreworth: {_shortage(error)} Any previous report is unchanged.")
        try:
            sys.stdout.flush()
        except OSError:
            _silence(sys.stdout)
        return 1
    finally:
        progress.removeHandler(shown)
    return 0


def _build(options: argparse.Namespace) -> None:
    from scoreworth.report.build import build

    with _interrupted_by("SIGTERM", "SIGHUP"):
        settings = _settings(options)
        build(
            options.portfolio, options.output, only=options.only, settings=settings, progress=_tell
        )
    _tell(f"Open {options.output / 'index.html'}", sys.stdout)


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

    settings, output = _settings(options), options.output
    if output is None:
        print(draft(options.file, settings), end="")
        return
    if output.exists():
        raise InputError(f"{quoted(output.name)} already exists. Name a new file with -o.")
    if not output.parent.is_dir():
        raise InputError(f"There is no folder {quoted(output.parent)}. Name another file with -o.")
    data = _seen_from(output.parent, options.file)
    for name in _FILES:
        if isinstance(settings.get(name), str):
            settings[name] = _seen_from(output.parent, settings[name])
    with contextlib.chdir(output.parent):
        text = draft(data, settings)
    try:
        output.write_text(text, encoding="utf-8")
    except OSError:
        output.unlink(missing_ok=True)
        raise
    print(f"Wrote {output}. Read it before you use it.")


def _seen_from(folder: Path, file: str) -> str:
    path = Path(file)
    if path.is_absolute() or not path.exists():
        return file
    whole = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return str(whole)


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
        one.description = f"{about}. A flag overrides the YAML; repeat a flag for a list."
        _add_settings(one)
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
        "--only",
        action="append",
        default=[],
        metavar="CHAPTER",
        help="run only this chapter; a report on the same data and settings keeps its others",
    )
    cutoff = command("cutoff", _cutoff, "print the decision alone", "PORTFOLIO [--json]")
    cutoff.add_argument("portfolio", metavar="PORTFOLIO", help=_PORTFOLIO)
    cutoff.add_argument("--json", action="store_true", help="print JSON")
    init = command("init", _init, "print a portfolio YAML for a data file", "DATA [-o FILE]")
    init.add_argument("file", metavar="DATA", help="a file of loans")
    init.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it to a new file")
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


def _add_settings(parser: argparse.ArgumentParser) -> None:
    unplaced = dict(FIELDS)
    for title, names in (_GROUPS | {"other settings": " ".join(FIELDS)}).items():
        group = parser.add_argument_group(title)
        for name in names.split():
            if field := unplaced.pop(name, None):
                kind = "COLUMN" if field["column"] else "VALUE"
                about = field["about"].replace("%", "%%")
                group.add_argument(_flag(name), action="append", metavar=kind, help=about)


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


@contextlib.contextmanager
def _interrupted_by(*names: str) -> Iterator[None]:
    """Treat these signals as Ctrl-C, unless they are ignored, as under nohup."""
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    previous = {n: signal.getsignal(n) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}
    for number in previous:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _shortage(error: OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, or raise the limit."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return (
            "The disk is full. Free some space where the output goes and in the temporary folder."
        )
    return f"A file could not be read or written: {error}."


def _tell(line: str, stream: TextIO | None = None) -> None:
    """Say how the work is going. It goes on even if no one is listening."""
    stream = stream or sys.stderr
    try:
        print(line, file=stream, flush=True)
    except OSError:
        _silence(stream)


def _silence(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
