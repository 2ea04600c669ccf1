"""A teacher's commands."""

import argparse
import csv
import sys
from pathlib import Path
from typing import Any

from scoreworth.commands import command, tell
from scoreworth.commands.simulate import add_size


def add(commands: Any) -> None:
    notebooks = command(commands, "notebooks", _notebooks, "copy editable chapters into a folder")
    notebooks.add_argument("folder", type=Path, metavar="DIR", help="no file in it is overwritten")
    notebooks.add_argument(
        "--no-solutions", action="store_true", help="leave out the exercises' answers"
    )
    about = "print the answers to the teaching assignment, as CSV"
    answers = command(commands, "answers", _answers, about)
    answers.add_argument("seeds", nargs="+", metavar="SEED", help="a seed, or a range: 101-130")
    add_size(answers)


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
        tell(f"[{place}/{len(seeds)}] seed {seed}")
