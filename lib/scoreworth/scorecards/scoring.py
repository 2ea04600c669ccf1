"""From a file with features and no score to a scored copy, its card and a YAML for the book."""

import csv
import re
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import yaml

from scoreworth.core.table import SMALLEST_GROUP, Ints
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import Settings, check_complete, stored
from scoreworth.reading.column import key, readable_cell
from scoreworth.reading.details import read_predictors
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.files.labels import labelled
from scoreworth.reading.history.rows import as_ids
from scoreworth.reading.history.tables import loan_ids, read_history, split
from scoreworth.reading.load import as_history, blaming, load_portfolio
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.sample import read_sample
from scoreworth.reading.sources import Source, resolve
from scoreworth.scorecards.card import Recipe, Scorecard
from scoreworth.scorecards.characteristics import known_later
from scoreworth.scorecards.folds import out_of_fold

POINTS = "scorecard_points"
# These describe the old file or the old leading score, and would be wrong for the copy.
_STALE = ("sheet", "encoding", "current_cutoff", "policy")
# A spreadsheet takes text that starts so for a formula, unless it is a number.
_FORMULA = r"^\s*([=@]|[-+].*[^-+\d\s.,%eE])"


@dataclass(frozen=True, eq=False)
class Scored:
    """The card, the scored copy as the book reads it, and the three files that were written."""

    card: Scorecard
    portfolio: Portfolio
    files: tuple[Path, Path, Path]
    notes: tuple[str, ...]


def write_scored(
    portfolio: str,
    overrides: dict[str, Any],
    output: Path,
    *,
    bins: int,
    special: Mapping[str, Sequence[float]],
) -> Scored:
    """Write the rows with their points to `output`, and the card and a YAML beside it."""
    files = _new_files(output)
    source = resolve(portfolio, overrides)
    said = _checked(source)
    if said.score:
        # The new YAML stops the search for codes, so the old scores must pass it first.
        load_portfolio(portfolio, **overrides)
    with blaming(source.path.name):
        raw = read_file(source.path, said, Notes())
        whole = _every_column(source, raw)
    features, loans, loan_of_row = _loans(source, raw, said)
    recipe = Recipe(bins, said.smallest_group or SMALLEST_GROUP, special, known_later(said))
    card, points = out_of_fold(recipe, features, loans, said.seed or 0)
    others = {
        name: file.resolve()
        for name, file in source.files.items()
        if getattr(said, name) and name not in _STALE
    }
    with tempfile.TemporaryDirectory(prefix=".scoreworth-", dir=output.parent) as folder:
        rows, table, described = (Path(folder) / file.name for file in files)
        formulas = _write_rows(whole, points[loan_of_row], rows)
        _write_card(card, table)
        described.write_text(_described(said, others, output), encoding="utf-8")
        # Nothing is kept unless the book can read it.
        try:
            scored = load_portfolio(described, **others)
        except InputError as error:
            fault = str(error).removeprefix(f"{output.name}: ")
            raise InputError(f"{source.path.name}: {fault}", *error._settings) from None
        for draft, file in zip((rows, table, described), files, strict=True):
            draft.replace(file)
    notes = [f"The copy leaves out {rows:,} ({why})." for why, rows in raw.excluded.items()]
    notes += [
        f"The YAML leaves out {name}, which belongs to the old score."
        for name in ("current_cutoff", "policy")
        if getattr(said, name)
    ]
    if formulas:
        notes.append(
            f"In {listed(formulas)}, the copy holds text that a spreadsheet would run as a "
            "formula. To open it in one, import it as text."
        )
    return Scored(card, scored, files, tuple(notes))


def _new_files(output: Path) -> tuple[Path, Path, Path]:
    if output.suffix.lower() != ".csv":
        raise InputError(f"{quoted(output.name)} must end in .csv.")
    if not output.parent.is_dir():
        raise InputError(f"There is no folder {quoted(output.parent)}. Name another file with -o.")
    files = output, output.with_name(f"{output.stem}-card.csv"), output.with_suffix(".yml")
    for file in files:
        if file.exists():
            raise InputError(f"{quoted(file.name)} already exists. Name another file with -o.")
    return files


def _checked(source: Source) -> Settings:
    """The settings, with those of a history if the file's rows prove to be months."""
    said = source.settings
    if not said.features:
        raise InputError("A scorecard is built on features. Name each column with --features.")
    if source.files.get("history") == source.path and not said.sheet:
        said = replace(said, history=None)
    if not said.history_month:
        found = as_history(_unscored(said), partial(read_file, source.path), None, Notes())
        said = replace(found, score=said.score)
    if not (said.outcome or said.history or said.history_month):
        raise InputError(
            "A scorecard needs single loans. Name the column that says how each turned out with "
            "--outcome, or give their monthly history."
        )
    check_complete(replace(said, score=said.score or (POINTS,)))
    return said


def _unscored(said: Settings) -> Settings:
    """The reader counts rows by the score's column, for which any other will do."""
    return replace(said, score=said.features[:1])


def _loans(
    source: Source, raw: RawTable, said: Settings
) -> tuple[pd.DataFrame, pd.DataFrame, Ints]:
    """The features, the loans, and the loan that each of the file's rows belongs to.

    Goods and bads are by the loader's rules. Its notes come again when the copy is loaded.
    """
    unscored, notes, monthly = _unscored(said), Notes(), None
    loan_of_row = np.arange(raw.columns[said.features[0]].tally())
    with blaming(source.path.name):
        if not len(loan_of_row):
            raise InputError("it has a header but no loans.")
        if said.history:
            ids = loan_ids(raw, said)
        elif said.history_month:
            name, rows = str(said.id), raw
            raw, monthly = split(rows, unscored, notes)
            each, every = (as_ids(name, table.columns[name].cells) for table in (raw, rows))
            loan_of_row = pc.index_in(every, each.combine_chunks()).to_numpy()
    if said.history:
        with blaming(said.history):
            monthly = read_history(source.files["history"], ids, said, notes)
    with blaming(source.path.name):
        numbers = NumberReader(raw, said.decimal, notes)
        features = read_predictors(said.features, numbers)
        loans = read_sample(unscored, numbers, np.zeros(len(features)), notes, monthly).loans
    if (rate := said.population_bad_rate) and loans["bad"].nunique() == 2:
        mass = (loans["count"] * loans["weight"]).groupby(loans["bad"]).sum()
        loans["weight"] *= loans["bad"].map(pd.Series({0.0: 1 - rate, 1.0: rate}) / mass)
    return features, loans, loan_of_row


def _every_column(source: Source, raw: RawTable) -> RawTable:
    said = source.settings
    whole = read_file(source.path, Settings(sheet=said.sheet, encoding=said.encoding), Notes())
    if whole.unusable:
        raise InputError(next(iter(whole.unusable.values())))
    named = Counter(name.strip() for name in whole.header if name.strip())
    if twice := [name for name, times in named.items() if times > 1]:
        raise InputError(f"several columns are called {quoted(twice[0])}. Rename all but one.")
    if POINTS in map(key, whole.columns):
        raise InputError(f"it already has a column {POINTS}. Start from the file that has none.")
    copied, read = (np.asarray(next(iter(table.columns.values())).rows) for table in (whole, raw))
    if not np.array_equal(copied, read):
        raise InputError("its rows cannot be copied for certain. Remove any titles and totals.")
    return labelled(whole, said, Notes())


def _write_rows(whole: RawTable, points: Ints, path: Path) -> list[str]:
    """Copy every cell unaltered, and return the columns in which one looks like a formula."""
    cells, formulas = [], []
    for name, column in whole.columns.items():
        text = column.cells.cast(pa.large_string()).fill_null("")
        if re.match(_FORMULA, name) or pc.any(pc.match_substring_regex(text, _FORMULA)).as_py():
            formulas.append(name)
        values = text.to_pylist()
        cells.append(values if whole.separator else list(map(readable_cell, values)))
    with path.open("w", encoding="utf-8", newline="") as copy:
        # The separator is a clue to the decimal mark, so it stays.
        separator = (whole.separator or ",").replace(" ", ",")
        writer = csv.writer(copy, delimiter=separator, lineterminator="\n")
        writer.writerow([*whole.columns, POINTS])
        writer.writerows(zip(*cells, points.tolist(), strict=True))
    return formulas


def _write_card(card: Scorecard, path: Path) -> None:
    base = pd.DataFrame(
        {"characteristic": ["(base)"], "attribute": "everyone", "points": card.base}
    )
    table = pd.concat([card.points.round(4), card.edges()], axis=1)
    table = pd.concat([table.astype({"loans": "Int64"}), base])
    for name in ("characteristic", "attribute"):
        # A spreadsheet would take such a label for a formula.
        table[name] = table[name].str.replace(r"^(?=\s*[-=+@])", "'", regex=True)
    table.to_csv(path, index=False, lineterminator="\n", encoding="utf-8-sig")


def _described(said: Settings, others: dict[str, Path], output: Path) -> str:
    """The same settings, with the points as the leading score and any others after it."""
    directions = said.higher_is * len(said.score) if len(said.higher_is) == 1 else said.higher_is
    kept = {name: value for name, value in stored(said).items() if name not in _STALE}
    for name, file in others.items():
        # A file beside the YAML is named alone, so that their folder can move.
        kept[name] = file.name if file.parent == output.parent.resolve() else str(file)
    kept |= {"data": output.name, "score": [POINTS, *said.score]}
    if directions or not said.score:
        kept["higher_is"] = ["safer", *directions]
    # A coarse card leaves gaps between its points, which the reader would take for codes.
    kept["missing_score"] = list(dict.fromkeys([*said.missing_score, "none"]))
    heading = f"# {POINTS} is out of fold: no loan's outcome had a say in its own points.\n"
    return heading + yaml.safe_dump(
        kept, allow_unicode=True, sort_keys=False, default_flow_style=None
    )
