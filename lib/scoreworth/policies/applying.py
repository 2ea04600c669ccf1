"""A saved rule's decision and reason for each applicant in a file."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.policies.rules import rule_of
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import MISSING, NOT_A_VALUE, Column, _readable, flags, key
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader, _bare
from scoreworth.reading.policy_file import RuleEntry, ScoreEntry
from scoreworth.reading.scores import _without, missing_numbers
from scoreworth.strategies.rule import ACCEPT, DECISIONS, REFER
from scoreworth.wording import counted

REASONS = (
    *("meets_cutoff", "misses_cutoff", "meets_grid", "misses_grid", "refer_band"),
    *("unseen_group", "no_score", "unknown_grade", "unreadable_score", "score_off_scale"),
)


@dataclass(frozen=True, eq=False)
class Decided:
    """For each row of `table`, its place in `DECISIONS` and in `REASONS`."""

    table: RawTable
    decisions: NDArray[np.int8]
    reasons: NDArray[np.int8]

    @property
    def outcomes(self) -> NDArray[np.int8]:
        """Each row's place in `OUTCOMES`."""
        return (self.decisions * len(REASONS) + self.reasons).astype(np.int8)


OUTCOMES = [(decision, reason) for decision in DECISIONS for reason in REASONS]


def columns_of(entry: RuleEntry, settings: Settings) -> Settings:
    """Settings that name the rule's columns. `settings` say how the file is written."""
    scores = [one for one in (entry.score, entry.second) if one]
    return replace(settings, score=tuple(one.column for one in scores), policy_by=entry.by)


def decide_file(entry: RuleEntry, path: Path, settings: Settings, notes: Notes) -> Decided:
    """Read only the columns that the rule uses, as the loader would, and decide."""
    table = read_file(path, columns_of(entry, settings), notes)
    if not table.columns[entry.score.column].tally():
        raise InputError("it has a header but no applicants.")
    rule, numbers = rule_of(entry), NumberReader(table, settings.decimal, notes)
    score, faults = _read_score(entry.score, numbers)
    second, more_faults = _read_score(entry.second, numbers) if entry.second else (None, {})
    groups = [
        _read_group(table.columns[name], [group.values[place] for group in entry.groups])
        for place, name in enumerate(entry.by)
    ]
    decisions = rule.decide(score, groups=groups, second=second)
    reasons = np.zeros(len(score), np.int8)
    on_grid = np.zeros(len(score), bool) if second is None else ~np.isnan(second)
    unscored = np.isnan(score)
    # A later reason overrides an earlier one.
    for reason, rows in {
        "misses_cutoff": decisions != ACCEPT,
        "meets_grid": on_grid & (decisions == ACCEPT),
        "misses_grid": on_grid & (decisions != ACCEPT),
        "refer_band": decisions == REFER,
        "unseen_group": rule.group_of(groups) < 0 if groups else unscored,
        "no_score": unscored,
    }.items():
        reasons[rows] = REASONS.index(reason)
    for scored, found, among in (
        (entry.second, more_faults, ~unscored),
        (entry.score, faults, True),
    ):
        for reason, rows in found.items():
            if scored and rows.any():
                notes.warnings.append(_first_fault(table.columns[scored.column], rows, reason))
            decisions[rows & among] = DECISIONS.index(entry.unknown_score)
            reasons[rows & among] = REASONS.index(reason)
    return Decided(table, decisions, reasons)


def spellings(label: str) -> list[str]:
    """A label and, for a whole number, the other way in which programs write it: 36 and 36.0."""
    whole = label.removesuffix(".0")
    if whole.removeprefix("-").isdecimal():
        return [label, f"{whole}.0" if whole == label else whole]
    return [label]


def _first_fault(column: Column, rows: Flags, reason: str) -> str:
    first = int(rows.argmax())
    where = "" if column.rows is None else f" in row {column.rows[first]:,}"
    return (
        f"Column {quoted(column.name)} has {counted(rows.sum(), 'cell')} that the policy cannot "
        f"use ({reason}), such as {quoted(column.cells[first].as_py())}{where}."
    )


def _read_score(entry: ScoreEntry, numbers: NumberReader) -> tuple[Floats, dict[str, Flags]]:
    """The scores, NaN where there is none to use, and the rows with a fault, by reason."""
    column = numbers.table.columns[entry.column]
    if entry.grades:
        known = dict.fromkeys(NOT_A_VALUE, np.nan) | _places(entry.grades)
        known |= dict.fromkeys(_places(entry.missing), np.nan)
        text, places = column.distinct
        cells = (key(_readable(cell)) for cell in text.to_pylist())
        values = np.array([known.get(cell, -1) for cell in cells], float)[places]
        return np.where(values < 0, np.nan, values), {"unknown_grade": values < 0}
    column = _without(column, [key(code) for code in entry.missing])
    unreadable = np.zeros(len(column.cells), bool)
    try:
        values = numbers.read(column, "points")
    except InputError:
        # Where the loader would stop at a stray word, that one applicant is set aside.
        bare = _bare(column, "points")
        unreadable = (~bare.readable | flags(pc.match_substring(bare.text, "inf")))[
            column.distinct[1]
        ]
        cells = pc.if_else(pa.array(unreadable), None, column.cells)
        values = numbers.read(replace(column, cells=cells), "points")
    codes = missing_numbers(Settings(missing_score=entry.missing))
    values = np.where(np.isin(values, codes), np.nan, values)
    limit = np.inf if entry.safest is None else entry.safety(entry.safest)
    beyond = (values if entry.higher_is == "safer" else -values) > limit
    faults = {"unreadable_score": unreadable, "score_off_scale": beyond}
    return np.where(beyond, np.nan, values), faults


def _read_group(column: Column, values: list[str | None]) -> pd.Categorical:
    """The cells as the rule's own values, with one more category for all the others."""
    names = list({key(value): value for value in values if value is not None}.values())
    known = dict.fromkeys(MISSING, -1) | _places(tuple(names))
    text, places = column.distinct
    codes = [known.get(key(_readable(cell)), len(names)) for cell in text.to_pylist()]
    return pd.Categorical.from_codes(np.array(codes)[places], [*names, "\0"])


def _places(labels: tuple[str, ...]) -> dict[str, int]:
    exact = {key(label): place for place, label in enumerate(labels)}
    return {one: place for label, place in exact.items() for one in spellings(label)} | exact
