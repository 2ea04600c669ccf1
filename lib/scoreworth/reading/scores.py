"""Reading a score column, settling its direction and checking that it is a score at all."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from scoreworth.core.discrimination import auc
from scoreworth.core.table import Direction, Floats, ScoreTable, Z, direction_evidence, oriented
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import grades
from scoreworth.reading.checks import codes
from scoreworth.reading.column import NOT_A_VALUE, Column, blanks, key
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.sample import all_ones


@dataclass(frozen=True, eq=False)
class ScoreColumn:
    """A score for each row: NaN where there is none, and for grades a place in `labels`."""

    name: str
    kind: str
    values: Floats
    labels: tuple[str, ...] | None = None


def read_score(column: Column, settings: Settings, numbers: NumberReader) -> ScoreColumn:
    """Read numbers or grades, without the values that stand for no score."""
    absent = [key(value) for value in settings.missing_score]
    if settings.outcome and column.cells.equals(numbers.table.columns[settings.outcome].cells):
        raise _copy_of_outcome(quoted(column.name))
    column = without_codes(column, absent)
    listed_grades = bool(settings.score_order) and _is_listed(column, settings)
    if listed_grades or numbers.share_readable(column) < 0.5:
        score = _grades(column, settings)
    else:
        values = numbers.read(column, "points")
        if named := missing_numbers(settings):
            values = np.where(np.isin(values, named), np.nan, values)
        score = ScoreColumn(column.name, _kind(values), values)
    if np.isnan(score.values).all():
        raise InputError(
            f"score {quoted(column.name)} is missing in every row. Name another.", "score"
        )
    return score


def missing_numbers(settings: Settings) -> list[float]:
    """The numbers that the user says stand for no score."""
    return [float(value) for value in map(key, settings.missing_score) if _is_number(value)]


def score_table(
    score: ScoreColumn,
    loans: pd.DataFrame,
    stated: Direction | None,
    settings: Settings,
    notes: Notes,
) -> ScoreTable:
    """Tabulate the loans that have this score and an outcome."""
    name, bad = quoted(score.name), loans["bad"].to_numpy()
    known = ~np.isnan(score.values) & ~np.isnan(bad)
    used = slice(None) if known.all() else known
    values, bad = score.values[used], bad[used] == 1
    count, weight = loans["count"].to_numpy()[used], loans["weight"].to_numpy()[used]
    for outcome, present in (("bad", bad), ("good", ~bad)):
        if not present.any():
            raise InputError(
                f"no loan that has a score in {name} is {outcome}. A score is judged on goods "
                "and bads together: check --bad and --good, or give a file that holds both."
            )

    if all_ones(count) and all_ones(weight):
        rising = replace(
            ScoreTable.from_arrays(values, bad, higher_is="safer"), labels=score.labels
        )
    else:
        rising = ScoreTable.from_counts(
            values, count * ~bad, count * bad, weight=weight, higher_is="safer", labels=score.labels
        )
    conventional: Direction | None = "riskier" if score.kind == "agency ratings" else None
    # Starting from the likelier direction spares a long table from being examined twice.
    low = slice(len(rising) // 2)
    bads_lie_low = rising.odds * rising.bads[low].sum() >= rising.goods[low].sum()
    table = oriented(rising, stated or conventional or ("safer" if bads_lie_low else "riskier"))
    _check_variety(table, name)
    if "none" not in map(key, settings.missing_score):
        if score.labels is None:
            codes.check_codes(table, name)
        elif score.kind == "letter grades":
            codes.check_letters(table, name)
    evidence = direction_evidence(table)
    other: Direction = "riskier" if table.higher_is == "safer" else "safer"
    if stated is None and conventional is None:
        if abs(evidence) < Z:
            raise InputError(
                f"the data cannot settle whether {_higher(table)} in {name} is safer or riskier: "
                f"goods and bads rank too much alike (AUC {auc(table):.3f}). "
                "Say which with --higher-is safer or --higher-is riskier.",
                "higher_is",
            )
        table = table if evidence > 0 else oriented(rising, other)
    elif evidence < -3:
        raise InputError(
            f"{_higher(table)} in {name} should be {table.higher_is} (higher_is), but the data "
            f"contradict that: the AUC would be {auc(table):.3f}. Either the direction is "
            f"{other} (--higher-is {other}), or good and bad are swapped (--bad)."
        )
    elif evidence < Z:
        lean = "lean the other way" if evidence < 0 else "do not confirm it"
        notes.warnings.append(
            f"Score {name} cannot be shown to rank better than chance (AUC {auc(table):.3f}): "
            f"{_higher(table)} is taken to be {table.higher_is}, and the data {lean}. "
            "A cut-off on it may only fit noise."
        )
    if auc(table) > 0.995:
        notes.warnings.append(
            f"Score {name} separates goods from bads almost perfectly (AUC {auc(table):.3f}). "
            "Check that it was known before the outcome, and is not derived from it."
        )
    return table


def _higher(table: ScoreTable) -> str:
    if table.labels is None:
        return "a higher score"
    return f"a later grade (towards {quoted(table.labels[-1])})"


def without_codes(column: Column, absent: list[str]) -> Column:
    if column.is_numeric or not absent:
        return column
    text, places = column.distinct
    listed_as_absent = blanks(text, absent)
    return replace(column, cells=pc.if_else(listed_as_absent[places], None, column.cells))


def _is_listed(column: Column, settings: Settings) -> bool:
    """Whether the user's order is meant for this column, though it may leave a grade out."""
    text = column.distinct[0]
    if len(text) > 10 * len(settings.score_order):
        return False
    cells = {key(cell) for cell in text.to_pylist()} - set(NOT_A_VALUE)
    return 2 * len(cells & set(map(key, settings.score_order))) > len(cells)


def _grades(column: Column, settings: Settings) -> ScoreColumn:
    categories = column.labels()
    listed_keys = set(map(key, settings.score_order))
    no_grade = set(NOT_A_VALUE) - listed_keys
    found = [str(label) for label in categories.categories if key(label) not in no_grade]
    if settings.score_order and _is_listed(column, settings):
        unlisted = [label for label in found if key(label) not in listed_keys]
        if unlisted:
            raise InputError(
                f"score {quoted(column.name)} has {listed(unlisted)}, which score_order leaves "
                "out. Add each to it, or to --missing-score if it means no score."
            )
    scale = grades.ordered(found, settings.score_order)
    if scale is None:
        raise InputError(
            f"score {quoted(column.name)} holds {listed(found, 12)}, which are neither numbers "
            "nor grades of a known order. List them from lowest to highest with --score-order; "
            "name any that means no score with --missing-score.",
            "score_order",
        )
    labels, kind = scale
    place = {label: float(i) for i, label in enumerate(labels)}
    # The extra entry serves the code -1, which marks a missing cell.
    values = np.array([*(place.get(label, np.nan) for label in categories.categories), np.nan])
    return ScoreColumn(column.name, kind, values[categories.codes], tuple(labels))


def _kind(values: Floats) -> str:
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if not (low < 0 or high > 1):
        return "probability"
    small = -30 < low < 0 and high < 30
    return "log odds" if small and (np.abs(values - np.round(values)) > 0).any() else "points"


def _check_variety(table: ScoreTable, name: str) -> None:
    if len(table) == 1:
        raise InputError(
            f"score {name} is constant: every loan has {quoted(table.cutoff(0))}, so it ranks "
            "no one. Name another column with --score.",
            "score",
        )
    if len(table) == 2 and not (table.goods * table.bads).any():
        raise _copy_of_outcome(name)
    if table.labels is None and len(table) == 2 and set(table.scores) == {0, 1}:
        raise InputError(
            f"score {name} holds only 0 and 1: a decision or a predicted class, not a score. "
            "Name the points or probability behind it with --score. If it really is a grade "
            "with two levels, add --score-order 0 --score-order 1.",
            "score",
        )


def _copy_of_outcome(name: str) -> InputError:
    return InputError(
        f"score {name} is a perfect copy of the outcome. Name the column that held the score "
        "when the loan was made, with --score.",
        "score",
    )


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
