"""A teacher's commands."""

import argparse
import csv
import sys
from dataclasses import asdict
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
    about = "print the answers to the first assignment, as CSV"
    answers = command(commands, "answers", _answers, about)
    answers.add_argument("seeds", nargs="+", metavar="SEED", help="a seed, or a range: 101-130")
    add_size(answers)

    about = "make each student's files for the second assignment, and the key"
    files = command(commands, "assignment", _assignment, about)
    files.add_argument("students", nargs="+", metavar="STUDENT", help="a name or a number")
    files.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="a new folder"
    )
    files.add_argument("--seed", metavar="SECRET", help="an earlier key's, to make its files again")
    for flag, size, what in (
        ("--loans", 20_000, "past loans"),
        ("--applicants", 5_000, "to decide"),
    ):
        files.add_argument(
            flag, type=int, default=size, metavar="N", help=f"{what} (default: {size})"
        )

    mark = command(commands, "mark", _mark, "print the marks of the second assignment, as CSV")
    mark.add_argument("answers", type=Path, metavar="ANSWERS", help="a folder of STUDENT.csv files")
    mark.add_argument(
        "--key", type=Path, default="key.json", metavar="FILE", help="default: %(default)s"
    )


def _notebooks(options: argparse.Namespace) -> None:
    from scoreworth.report.copies import CONTENTS, copy_notebooks

    chapters = copy_notebooks(options.folder, solutions=not options.no_solutions)
    print(f"Wrote {chapters} notebooks. Start with {options.folder / CONTENTS}")


def _answers(options: argparse.Namespace) -> None:
    from scoreworth.teaching.answers import answers, seeds_in

    sheet = csv.writer(sys.stdout, lineterminator="\n")
    for place, seed in enumerate(seeds := seeds_in(options.seeds), 1):
        found = answers(seed, options.loans)
        if place == 1:
            sheet.writerow(found)
        sheet.writerow(round(x, 6) if isinstance(x, float) else x for x in found.values())
        tell(f"[{place}/{len(seeds)}] seed {seed}")


def _assignment(options: argparse.Namespace) -> None:
    from scoreworth.teaching.assignment import KEY, write_assignment

    folder, sizes = options.output, {"loans": options.loans, "applicants": options.applicants}
    write_assignment(folder, options.students, seed=options.seed, **sizes)
    print(f"Give each student their own folder from {folder / 'students'}.")
    print(f"Keep {folder / KEY} to yourself: it holds the seed and the truth.")


def _mark(options: argparse.Namespace) -> None:
    from scoreworth.teaching.marking import mark

    marks = mark(options.answers, options.key)
    sheet = csv.writer(sys.stdout, lineterminator="\n")
    sheet.writerow(asdict(marks[0]))
    sheet.writerows(asdict(one).values() for one in marks)
    students = [one for one in marks if one.student]
    tell(f"Marked {sum(not one.problem for one in students)} of {len(students)} students.")
    for one in marks:
        if one.problem:
            tell(f"{one.student}: {one.problem}" if one.student else one.problem)
