"""scoreworth init."""

import argparse
import contextlib
import os
from pathlib import Path
from typing import Any

from scoreworth.commands import command, given_settings
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import FILES


def add(commands: Any) -> None:
    about = "print a portfolio YAML for a data file"
    init = command(commands, "init", _init, about, "DATA [-o FILE]")
    init.add_argument("file", metavar="DATA", help="a file of loans")
    init.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it to a new file")


def _init(options: argparse.Namespace) -> None:
    from scoreworth.reading.draft import draft

    settings, output = given_settings(options), options.output
    if output is None:
        print(draft(options.file, settings), end="")
        return
    if output.exists():
        raise InputError(f"{quoted(output.name)} already exists. Name a new file with -o.")
    if not output.parent.is_dir():
        raise InputError(f"There is no folder {quoted(output.parent)}. Name another file with -o.")
    data = _seen_from(output.parent, options.file)
    for name in FILES:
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
