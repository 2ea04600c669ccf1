"""From a file with features and no score to a scored copy, its card and a YAML for the book."""

import csv
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import yaml

from scoreworth.core.table import SMALLEST_GROUP, Ints
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import Settings, check_complete, stored
from scoreworth.reading.column import _readable, key
from scoreworth.reading.details import read_predictors
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.files.labels import labelled
from scoreworth.reading.load import load_portfolio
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
    said = _checked(source.settings)
    try:
        raw = read_file(source.path, said, Notes())
        features, loans = _features_and_loans(raw, said)
        whole = _every_column(source, raw)
    except InputError as error:
        raise InputError(f"{source.path.name}: {error}") from None
    recipe = Recipe(bins, said.smallest_group or SMALLEST_GROUP, special, known_later(said))
    found = out_of_fold(recipe, features, loans, said.seed or 0)
    with tempfile.TemporaryDirectory(prefix=".scoreworth-", dir=output.parent) as folder:
        rows, card, described = (Path(folder) / file.name for file in files)
        _write_rows(whole, found.points, rows)
        _write_card(found.card, card)
        described.write_text(_described(source, output.name), encoding="utf-8")
        # Nothing is kept unless the book can read it.
        scored = load_portfolio(described)
        for draft, file in zip((rows, card, described), files, strict=True):
            draft.replace(file)
    notes = [f"The copy leaves out {rows:,} ({why})." for why, rows in raw.excluded.items()]
    notes += [
        f"The YAML leaves out {name}, which belongs to the old score."
        for name in ("current_cutoff", "policy")
        if getattr(said, name)
    ]
    return Scored(found.card, scored, files, tuple(notes))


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


def _checked(said: Settings) -> Settings:
    if not said.features:
        raise InputError("A scorecard is built on features. Name each column with --features.")
    if not said.outcome or said.given().keys() & {"history", "history_month"}:
        raise InputError(
            "A scorecard needs one row for each loan, and no history. Name the column that says "
            "how each loan turned out with --outcome."
        )
    check_complete(replace(said, score=said.score or (POINTS,)))
    return said


def _features_and_loans(raw: RawTable, said: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Goods and bads by the loader's rules. Its notes come again when the copy is loaded."""
    numbers, outcome = NumberReader(raw, said.decimal, Notes()), str(said.outcome)
    if not (size := raw.columns[outcome].tally()):
        raise InputError("it has a header but no loans.")
    # The reader counts rows by the score's column, for which any other will do.
    unscored = replace(said, score=(outcome,))
    loans = read_sample(unscored, numbers, np.zeros(size), Notes(), None).loans
    if (rate := said.population_bad_rate) and loans["bad"].nunique() == 2:
        mass = (loans["count"] * loans["weight"]).groupby(loans["bad"]).sum()
        loans["weight"] *= loans["bad"].map(pd.Series({0.0: 1 - rate, 1.0: rate}) / mass)
    return read_predictors(said.features, numbers), loans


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


def _write_rows(whole: RawTable, points: Ints, path: Path) -> None:
    cells = []
    for column in whole.columns.values():
        text = column.cells.cast(pa.large_string()).fill_null("").to_pylist()
        cells.append(text if whole.separator else list(map(_readable, text)))
    with path.open("w", encoding="utf-8", newline="") as copy:
        # The separator is a clue to the decimal mark, so it stays.
        separator = (whole.separator or ",").replace(" ", ",")
        writer = csv.writer(copy, delimiter=separator, lineterminator="\n")
        writer.writerow([*whole.columns, POINTS])
        writer.writerows(zip(*cells, points.tolist(), strict=True))


def _write_card(card: Scorecard, path: Path) -> None:
    base = pd.DataFrame(
        {"characteristic": ["(base)"], "attribute": "everyone", "points": card.base}
    )
    table = pd.concat([card.points.round(4), card.edges()], axis=1)
    table = pd.concat([table.astype({"loans": "Int64"}), base])
    for name in ("characteristic", "attribute"):
        # A spreadsheet would take such a label for a formula.
        table[name] = table[name].str.replace(r"^(?=[-=+@])", "'", regex=True)
    table.to_csv(path, index=False, lineterminator="\n", encoding="utf-8-sig")


def _described(source: Source, data: str) -> str:
    """The same settings, with the points as the leading score and any others after it."""
    said = source.settings
    directions = said.higher_is * len(said.score) if len(said.higher_is) == 1 else said.higher_is
    kept = {name: value for name, value in stored(said).items() if name not in _STALE}
    kept |= {name: str(file.resolve()) for name, file in source.files.items() if name in kept}
    kept |= {"data": data, "score": [POINTS, *said.score]}
    if directions or not said.score:
        kept["higher_is"] = ["safer", *directions]
    heading = f"# {POINTS} is out of fold: no loan's outcome had a say in its own points.\n"
    return heading + yaml.safe_dump(
        kept, allow_unicode=True, sort_keys=False, default_flow_style=None
    )
