"""A saved rule's decision and reason for each applicant in a file."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.cutoffs.rules.rule import ACCEPT, DECISIONS, REFER
from scoreworth.cutoffs.rules.today import rule_of
from scoreworth.errors import InputError, quoted
from scoreworth.policies.rules import BY_GROUP
from scoreworth.policies.writing import replaced
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.applicants.cells import read_group, read_score
from scoreworth.reading.applicants.copying import Added, copy_rows, unchanged
from scoreworth.reading.column import Column
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.policy_file import RuleEntry
from scoreworth.wording import counted

REASONS = (
    *("meets_cutoff", "misses_cutoff", "meets_grid", "misses_grid", "refer_band"),
    *("unseen_group", "no_score", "unknown_grade", "unreadable_score", "score_off_scale"),
)
OUTCOMES = [(decision, reason) for decision in DECISIONS for reason in REASONS]
_NOT_TEXT = (".gz", ".zip", ".parquet", ".xlsx", ".xls", ".ods", ".dta", ".sav", ".sas7bdat")


def apply_rule(
    entry: RuleEntry, path: Path, output: Path, settings: Settings, notes: Notes
) -> Added:
    """Write the applicants in `path` to `output`. `settings` say how their file is written."""
    if output.suffix.lower() in _NOT_TEXT:
        raise InputError(f"The decisions are text, so name a .csv, not {quoted(output.name)}.")
    if output.exists() and path.exists() and output.samefile(path):
        raise InputError(f"{quoted(output.name)} holds the applicants. Name another file with -o.")
    scores = tuple(one.column for one in (entry.score, entry.second) if one)
    settings = replace(settings, score=scores, policy_by=entry.by)
    if entry.by:
        notes.readings.append(BY_GROUP)
    with replaced(output) as draft, unchanged(path):
        decided = _decided(entry, path, settings, notes)
        copy_rows(decided, path, draft, settings, notes)
    return decided


def _decided(entry: RuleEntry, path: Path, settings: Settings, notes: Notes) -> Added:
    """Read only the columns that the rule uses, as the loader would, and decide."""
    table = read_file(path, settings, notes)
    if not table.columns[entry.score.column].tally():
        raise InputError("it has a header but no applicants.")
    rule, numbers = rule_of(entry), NumberReader(table, settings.decimal, notes)
    score, faults = read_score(entry.score, numbers)
    second, more_faults = read_score(entry.second, numbers) if entry.second else (None, {})
    groups = [
        read_group(table.columns[name], [group.values[place] for group in entry.groups])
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
    return Added(table, OUTCOMES, (decisions * len(REASONS) + reasons).astype(np.int8))


def _first_fault(column: Column, rows: Flags, reason: str) -> str:
    first = int(rows.argmax())
    where = "" if column.rows is None else f" in row {column.rows[first]:,}"
    return (
        f"Column {quoted(column.name)} has {counted(rows.sum(), 'cell')} that the policy cannot "
        f"use ({reason}), such as {quoted(column.cells[first].as_py())}{where}."
    )
