"""Marking the second assignment by the true expected profit of each student's decisions."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import key
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.outcomes import read_flags
from scoreworth.teaching.assignment import FORMAT, KEY
from scoreworth.wording import counted

_YES, _NO = ("accept", "accepted", "approve"), ("decline", "declined", "reject", "rejected")
# A student's report and code may be handed in beside the decisions, under the same name.
_WRITTEN = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".md", ".html", ".ipynb", ".py", ".r")
# These are read as decisions only if the student handed in no other file.
_EITHER = (".txt", ".zip", ".json")


@dataclass(frozen=True, kw_only=True)
class Mark:
    """A row of the mark sheet. Where there is a `problem`, the student's own figures are None."""

    student: str
    approval_rate: float | None = None
    profit: float | None = None
    accept_all_profit: float | None = None
    best_profit: float | None = None
    share_of_best_gain: float | None = None
    problem: str = ""


@dataclass(frozen=True, eq=False)
class _Truth:
    first_id: int
    profits: Floats


def mark(answers: Path, key_file: Path) -> list[Mark]:
    """A mark for each student in the key, and then a row for each file that is no student's."""
    truths = _read_key(key_file)
    if not answers.is_dir():
        raise InputError(
            f"{quoted(answers)} is not a folder. Put the submissions in one, each as STUDENT.csv."
        )
    files = sorted(p for p in answers.iterdir() if not p.name.startswith((".", "~$")))
    files, marks = [file for file in files if file.suffix.lower() not in _WRITTEN], []
    for student, truth in truths.items():
        own = [file for file in files if key(file.stem) == key(student)]
        files = [file for file in files if file not in own]
        plain = [file for file in own if file.is_file() and file.suffix.lower() not in _EITHER]
        marks.append(_marked(student, truth, plain or own))
    for file in files:
        hint = suggestion(file.stem, truths)
        marks.append(Mark(student="", problem=f"No student is called {quoted(file.stem)}. {hint}"))
    return marks


def _marked(student: str, truth: _Truth, files: list[Path]) -> Mark:
    everyone, best = (round(float(p.sum()), 2) for p in (truth.profits, truth.profits.clip(0)))
    if len(files) > 1:
        problem = f"There are several files: {listed(file.name for file in files)}. Keep one."
    elif not files:
        problem = "No file of decisions was handed in."
    elif files[0].is_dir():
        problem = f"{quoted(files[0].name)} is a folder. Move its file of decisions up a level."
    else:
        try:
            accepted = _decisions(files[0], truth)
        except InputError as error:
            problem = f"In {quoted(files[0].name)}, {error}"
        else:
            profit = round(float(truth.profits[accepted].sum()), 2)
            share = (profit - everyone) / (best - everyone) if best > everyone else None
            return Mark(
                student=student,
                approval_rate=round(float(accepted.mean()), 4),
                profit=profit,
                accept_all_profit=everyone,
                best_profit=best,
                share_of_best_gain=share and round(share, 4),
            )
    return Mark(student=student, accept_all_profit=everyone, best_profit=best, problem=problem)


def _decisions(file: Path, truth: _Truth) -> Flags:
    """Whether each applicant is accepted. Every one must be decided, once."""
    notes, size = Notes(), len(truth.profits)
    table = read_file(file, Settings(id="id", outcome="decision"), notes)
    ids = table.columns["id"]
    if not ids.tally():
        raise InputError("there is a header but no decision.")
    offsets = NumberReader(table, None, notes).read(ids) - truth.first_id
    ids.refuse(~np.isin(offsets, np.arange(size)), "which is none of this student's applicants.")
    places = offsets.astype(int)
    times = np.bincount(places, ids.repeats, size)
    ids.refuse(times[places] > 1, "but an applicant may be decided only once.")
    if lacking := np.flatnonzero(times == 0).tolist():
        raise InputError(
            f"there is no decision on {counted(len(lacking), 'applicant')}, such as "
            f"{truth.first_id + lacking[0]}."
        )
    accepted = np.empty(size, bool)
    accepted[places] = read_flags(table.columns["decision"], _YES, _NO, np.ones(len(places), bool))
    return accepted


def _read_key(path: Path) -> dict[str, _Truth]:
    remedy = f"Name the {KEY} that 'scoreworth assignment' wrote, with --key."
    if not path.is_file():
        raise InputError(f"There is no file {quoted(path)}. {remedy}")
    try:
        kept = json.loads(path.read_bytes())
        if kept["format"] == FORMAT:
            return {
                student: _Truth(int(truth["first_id"]), np.array(truth["profits"], float))
                for student, truth in kept["students"].items()
            }
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise InputError(f"{quoted(path.name)} is not a key that this version can read. {remedy}")
