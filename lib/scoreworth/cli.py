"""The scoreworth command. It reads the arguments, and turns a failure into a message."""

import argparse
import atexit
import errno
import gc
import io
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules
from typing import NoReturn

from scoreworth import __version__, commands
from scoreworth.commands import flag, silence, tell
from scoreworth.errors import BuildError, InputError, quoted, suggestion
from scoreworth.portfolio.settings import FIELDS


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 2 for a mistake in the input, and 1 for any other failure."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is UTF-8 everywhere; an old terminal shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    words = _with_negatives(sys.argv[1:] if arguments is None else arguments)
    try:
        options, unknown = _parser(words).parse_known_args(words)
        if unknown:
            _refuse(unknown[0])
        _run(options)
        sys.stdout.flush()
    except (InputError, BuildError) as error:
        tell(f"scoreworth: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as stop:
        tell(f"scoreworth: interrupted {stop}".strip() + ". Any previous report is unchanged.")
        return 130
    except BrokenPipeError:
        silence(sys.stdout)
    except (OSError, MemoryError) as error:
        tell(f"scoreworth: {_shortage(error)} Any previous report is unchanged.")
        try:
            sys.stdout.flush()
        except OSError:
            silence(sys.stdout)
        return 1
    return 0


def _run(options: argparse.Namespace) -> None:
    # Imported late, so that --help need not wait for them.
    import logging

    from scoreworth.report.scratch import swept

    # Python's last search for garbage takes a tenth of a short command, and frees only memory.
    atexit.register(gc.freeze)
    progress, shown = logging.getLogger("scoreworth"), logging.StreamHandler()
    progress.setLevel(logging.INFO)
    progress.addHandler(shown)
    try:
        with swept():
            options.run(options)
    finally:
        progress.removeHandler(shown)


def _parser(words: Sequence[str] | None = None) -> argparse.ArgumentParser:
    """Given the `words` to parse, only a command among them gets the settings' many flags."""
    parser = argparse.ArgumentParser(
        prog="scoreworth",
        description="Turn a scored loan portfolio into lending decisions.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"scoreworth {__version__}")
    chosen = parser.add_subparsers(required=True, metavar="COMMAND")
    vars(chosen)["words"] = words
    for module in iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").add(chosen)
    return parser


def _commands_of(parser: argparse.ArgumentParser) -> list[argparse.ArgumentParser]:
    chosen = next(a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return list(chosen.choices.values())


def _with_negatives(arguments: Sequence[str]) -> list[str]:
    """Join a value such as -0.5% to its flag, or argparse would take it for another flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.match(r"-[\d.]", argument) and joined[-1] in map(flag, FIELDS):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _refuse(argument: str) -> NoReturn:
    if not argument.startswith("-"):
        raise InputError(
            f"{quoted(argument)} belongs to no flag. Put quotes around a value that has spaces, "
            "and repeat the flag for each value of a list."
        )
    typed = argument.partition("=")[0]
    flags = [name for one in _commands_of(_parser()) for name in one._option_string_actions]
    hint = "" if typed in flags else suggestion(typed, flags)
    raise InputError(f"This command has no flag {quoted(typed)}. {hint}".strip())


def _shortage(error: OSError | MemoryError) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory. Close other programs, or raise the limit."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return (
            "The disk is full. Free some space where the output goes and in the temporary folder."
        )
    return f"A file could not be read or written: {error}."
