"""The scores and groups of applicants, on a saved rule's own terms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import (
    BROKEN,
    MISSING,
    NOT_A_VALUE,
    Column,
    flags,
    key,
    readable_cell,
)
from scoreworth.reading.numbers import NumberReader, bare_numbers
from scoreworth.reading.policy_file import ScoreEntry
from scoreworth.reading.scores import missing_numbers, without_codes

# A broken formula must not pass for an applicant with no score, who may be accepted.
NO_SCORE = tuple(word for word in NOT_A_VALUE if word not in BROKEN)


def spellings(label: str) -> list[str]:
    """A label and, for a whole number, the other way in which programs write it: 36 and 36.0."""
    whole = label.removesuffix(".0")
    if whole.removeprefix("-").isdecimal():
        return [label, f"{whole}.0" if whole == label else whole]
    return [label]


def read_score(entry: ScoreEntry, numbers: NumberReader) -> tuple[Floats, dict[str, Flags]]:
    """The scores, NaN where there is none to use, and the rows with a fault, by reason."""
    column = numbers.table.columns[entry.column]
    if entry.grades:
        known = dict.fromkeys(NO_SCORE, np.nan) | _places(entry.grades)
        known |= dict.fromkeys(_places(entry.missing), np.nan)
        text, places = column.distinct
        cells = (key(readable_cell(cell)) for cell in text.to_pylist())
        values = np.array([known.get(cell, -1) for cell in cells], float)[places]
        return np.where(values < 0, np.nan, values), {"unknown_grade": values < 0}
    column = without_codes(column, [key(code) for code in entry.missing])
    unreadable = np.zeros(len(column.cells), bool)
    try:
        values = numbers.read(column, "points")
    except InputError:
        # Where the loader would stop at a stray word, that one applicant is set aside.
        bare = bare_numbers(column, "points")
        unreadable = (~bare.readable | flags(pc.match_substring(bare.text, "inf")))[
            column.distinct[1]
        ]
        cells = pc.if_else(pa.array(unreadable), None, column.cells)
        values = numbers.read(replace(column, cells=cells), "points")
    if not column.is_numeric:
        text, places = column.distinct
        unreadable |= flags(pc.is_in(pc.utf8_lower(text), pa.array(BROKEN, text.type)))[places]
    codes = missing_numbers(Settings(missing_score=entry.missing))
    values = np.where(np.isin(values, codes), np.nan, values)
    limit = np.inf if entry.safest is None else entry.safety(entry.safest)
    beyond = (values if entry.higher_is == "safer" else -values) > limit
    faults = {"unreadable_score": unreadable, "score_off_scale": beyond}
    return np.where(beyond, np.nan, values), faults


def read_group(column: Column, values: list[str | None]) -> pd.Categorical:
    """The cells as the rule's own values, with one more category for all the others."""
    names = list({key(value): value for value in values if value is not None}.values())
    known = dict.fromkeys(MISSING, -1) | _places(tuple(names))
    text, places = column.distinct
    codes = [known.get(key(readable_cell(cell)), len(names)) for cell in text.to_pylist()]
    return pd.Categorical.from_codes(np.array(codes)[places], [*names, "\0"])


def _places(labels: tuple[str, ...]) -> dict[str, int]:
    exact = {key(label): place for place, label in enumerate(labels)}
    return {one: place for label, place in exact.items() for one in spellings(label)} | exact
