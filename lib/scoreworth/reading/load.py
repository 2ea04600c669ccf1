"""Loading a portfolio: the one way in, for commands, chapters and programs."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from scoreworth.core.table import Cutoff, Direction
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.model import Portfolio, Rows, Score
from scoreworth.portfolio.settings import Settings, check_complete, parse_number
from scoreworth.reading.checks.booked import Booked
from scoreworth.reading.checks.rates import check_funding
from scoreworth.reading.checks.repeats import REPEATS, check_unnamed_id, mostly_differ
from scoreworth.reading.checks.subtotals import without_subtotals
from scoreworth.reading.column import key
from scoreworth.reading.details import read_predictors
from scoreworth.reading.economics import check_horizon, economics_of
from scoreworth.reading.files.formats import read_file
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.files.typed import read_frame
from scoreworth.reading.history.economy import read_economy
from scoreworth.reading.history.grouping import Monthly
from scoreworth.reading.history.lives import as_columns, recent_states
from scoreworth.reading.history.tables import loan_ids, read_history, recognised, split
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.recognition import candidates
from scoreworth.reading.sample import read_sample
from scoreworth.reading.scores import ScoreColumn, read_score, score_table
from scoreworth.reading.sources import other_files, resolve
from scoreworth.wording import counted

_FEW = 30
_READ_TWICE = 100_000
_Reader = Callable[[Settings, Notes], RawTable]


def load_portfolio(portfolio: str | os.PathLike[str] | pd.DataFrame, **settings: Any) -> Portfolio:
    """Read and check a data file, a portfolio YAML, an example or a pandas DataFrame.

    Keywords are the settings of the manual, and override those of a YAML. Anything that
    cannot be read for certain raises `InputError`. `history` may be a pandas, Polars, DuckDB,
    Dask or PySpark frame, and `economy` a pandas frame.

    Examples
    --------
    >>> load_portfolio("cards", lgd="50%")
    <Portfolio 'cards.csv.gz': 30,000 loans scored by 'arrears_score'>
    """
    notes, source = Notes(), None
    frames = {
        name: settings[name] for name in ("history", "economy") if _is_frame(settings.get(name))
    }
    settings |= dict.fromkeys(frames)
    if isinstance(portfolio, pd.DataFrame):
        name, said = "data frame", Settings().updated(settings)
        if said.data or said.sheet or said.encoding:
            raise InputError("data, sheet and encoding describe a file, not a data frame.")
    elif isinstance(portfolio, str | os.PathLike):
        source = resolve(portfolio, settings)
        name, said = os.fsencode(source.path.name).decode(errors="replace"), source.settings
        notes.warnings += source.warnings
    else:
        raise InputError("A portfolio is a file, a YAML, the name of an example or a DataFrame.")
    files = source.files if source else other_files(said, Path(), said)
    others = files | frames
    said = said.updated({setting: f"{setting} frame" for setting in frames})
    if source and "history" not in frames and files.get("history") == source.path:
        # One workbook may hold both tables. Any other file that is its own history is one table.
        said = said if said.sheet else replace(said, history=None)

    def read(wanted: Settings, told: Notes) -> RawTable:
        if source is None:
            return read_frame(cast(pd.DataFrame, portfolio), wanted.columns())
        return read_file(source.path, wanted, told)

    said = as_history(said, read, None, notes) if _lacks_outcome(said) else said
    check_complete(said)
    economics = economics_of(said, notes)
    with blaming(name):
        raw, monthly = read(said, notes), None
        if not said.history_month and (found := as_history(said, read, raw, notes)) is not said:
            said, raw = found, read(found, Notes())
        hasher = ThreadPoolExecutor(1)
        digest = hasher.submit(_sha256, raw)
        hasher.shutdown(wait=False)  # It works on while the rows are checked.
        if said.history:
            ids = loan_ids(raw, said)
        elif said.history_month:
            raw, monthly = split(raw, said, notes)
    if said.history:
        with blaming(said.history):
            monthly = read_history(others["history"], ids, said, notes)
    with blaming(name):
        index = portfolio.index if isinstance(portfolio, pd.DataFrame) else None
        rows, excluded = read_rows(raw, said, notes, index, monthly)
        columns = (
            (raw.columns, said) if monthly is None else as_columns(rows.loans, raw.columns, said)
        )
        check_funding(Booked(rows.loans, *columns, notes))
        if monthly is None and said.outcome and not (said.id or said.weight):
            _check_identifier(said, read, raw, notes)
        current = _current_cutoff(rows.scores[0], said)
    with blaming(said.economy):
        economy = read_economy(others["economy"], rows.loans, said, notes) if said.economy else None
    check_horizon(rows.loans, said, notes)
    saved = None
    if "policy" in files:
        # Imported late, as its many classes are slow to build.
        from scoreworth.reading.policy_file import policy_bytes, todays_cutoff

        saved = policy_bytes(files["policy"])
        current = todays_cutoff(saved, rows.scores, said, notes)
    if said.population is None:
        notes.assumed["population"] = "applicants" if said.accepted else "booked"
    if said.weight and not said.weight_kind:
        notes.assumed["weight_kind"] = "sampling"
    size = raw.columns[said.score[0]].tally()
    return Portfolio(
        name=name,
        data_sha256=digest.result(),
        economics=economics,
        assumed=notes.assumed,
        rows_read=size + sum(raw.excluded.values()),
        rows_used=size - sum(excluded.values()),
        excluded=raw.excluded | excluded,
        readings=tuple(notes.readings),
        warnings=tuple(notes.warnings),
        _settings=said,
        _rows=rows,
        _saved_policy=saved,
        current_cutoff=current,
        example=source.example if source else None,
        economy=economy,
    )


@contextmanager
def blaming(name: str | None) -> Iterator[None]:
    """Say which table a fault is in."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}", *error._settings) from None


def _is_frame(value: Any) -> bool:
    return value is not None and not isinstance(
        value, str | os.PathLike | list | tuple | float | int
    )


def _lacks_outcome(said: Settings) -> bool:
    others = (said.outcome, said.good_count, said.bad_count, said.history, said.history_month)
    return bool(said.score) and not any(others)


def _other_columns(said: Settings, read: _Reader, names: Sequence[str]) -> RawTable:
    return read(Settings(features=tuple(names), sheet=said.sheet, encoding=said.encoding), Notes())


def _check_identifier(said: Settings, read: _Reader, raw: RawTable, notes: Notes) -> None:
    """Look for repeats in an identifier that was not named, unless a second reading is slow."""
    names, score = candidates("id", raw.header), said.score[0]
    size, told = raw.columns[score].tally(), any(w.startswith(REPEATS) for w in notes.warnings)
    if not names or names[0] in said.columns() or told or size > _READ_TWICE:
        return
    if not mostly_differ(raw.columns.values(), np.arange(size), size):
        with suppress(InputError):
            columns = _other_columns(said, read, [names[0], score]).columns
            check_unnamed_id(columns[names[0]], columns[score], notes)


def as_history(said: Settings, read: _Reader, raw: RawTable | None, notes: Notes) -> Settings:
    """The settings, with those of a history if the rows prove to be months and not loans."""

    columns = partial(_other_columns, said, read)
    try:
        header = (raw or columns(said.score)).header
        found = recognised(header, said, lambda names: columns(names).columns)
    except InputError:
        return said  # The reading proper names any fault in a column that is used.
    if not found:
        return said
    seen = (
        f"has a row for each loan and month: {quoted(found['id'])} repeats, in different months "
        f"of {quoted(found['history_month'])}."
    )
    if "history_arrears" not in found or said.good_count:
        raise InputError(
            f"{'it' if raw else 'The file'} {seen} Read as loans, each month would count as one. "
            "Set id, history_month and history_arrears, or keep one row for each loan."
        )
    found = {setting: name for setting, name in found.items() if not getattr(said, setting)}
    named = ", ".join(f"{setting} {quoted(name)}" for setting, name in found.items())
    notes.warnings.append(f"The file {seen} It is read as a history, with {named}.")
    return said.updated(found)


def read_rows(
    raw: RawTable,
    settings: Settings,
    notes: Notes,
    index: pd.Index | None = None,
    monthly: Monthly | None = None,
) -> tuple[Rows, dict[str, int]]:
    """The loans and their scores, and the rows left out by reason."""
    if not raw.columns[settings.score[0]].tally():
        raise InputError("it has a header but no loans.")
    raw, subtotals = without_subtotals(raw, settings, notes) if monthly is None else (raw, 0)
    numbers = NumberReader(raw, settings.decimal, notes)
    columns = [read_score(raw.columns[name], settings, numbers) for name in settings.score]
    if settings.score_order and not any(column.kind == "listed grades" for column in columns):
        raise InputError(f"score_order ({listed(settings.score_order)}) fits no score column.")
    sample = read_sample(settings, numbers, columns[0].values, notes, monthly)
    loans = sample.loans
    if loans["bad"].isna().all():
        reasons = ", ".join(f"{reason} ({rows:,})" for reason, rows in sample.excluded.items())
        raise InputError(f"every row is left out: {reasons}. Check the settings behind that.")
    columns = [replace(column, values=column.values[sample.source_rows]) for column in columns]
    if index is not None and not index.identical(pd.RangeIndex(len(loans))):
        # A frame's own labels, for Ledger.by_loan.
        places = np.asarray(raw.columns[settings.score[0]].rows)[sample.source_rows] - 1
        for level, name in enumerate(index.names):
            loans[f"index:{level}:{name or ''}"] = index.get_level_values(level)[places]
    if settings.population_bad_rate is not None:
        _reweight(loans, columns[0], settings.population_bad_rate, notes)
    frames = (
        read_predictors(settings.features, numbers),
        read_predictors(settings.states, numbers, mixed=True),
        read_predictors(settings.balances, numbers),
    )
    predictors = [
        frame if frame.empty else frame.iloc[sample.source_rows].reset_index(drop=True)
        for frame in frames
    ]
    excluded = ({"subtotal row": subtotals} if subtotals else {}) | sample.excluded
    features, states, balances = predictors
    if monthly is not None and sample.history is not None and not settings.states:
        states, balances = recent_states(sample.history, monthly), monthly.balances
    scores = _scores(columns, loans, settings, notes)
    return Rows(loans, scores, features, states, balances, sample.history), excluded


def _scores(
    columns: list[ScoreColumn], loans: pd.DataFrame, settings: Settings, notes: Notes
) -> tuple[Score, ...]:
    stated = settings.higher_is or (None,)
    scores = []
    for place, column in enumerate(columns):
        direction = cast(Direction | None, stated[place % len(stated)])
        table = score_table(column, loans, direction, settings, notes)
        if settings.population_bad_rate is not None:
            table = replace(table, bad_rate_known=True)
        scores.append(Score(column.name, column.kind, table, column.values))
        order = f", in the order {listed(column.labels, 50)}" if column.labels else ""
        notes.readings.append(
            f"Score {quoted(column.name)} was read as {column.kind}{order}; "
            f"{'later' if column.labels else 'higher'} is {table.higher_is}."
        )
    if not settings.higher_is:
        notes.assumed["higher_is"] = [score.table.higher_is for score in scores]
    lead = scores[0].table
    for outcome, counts in (("bad", lead.bad_counts), ("good", lead.good_counts)):
        if counts.sum() < _FEW:
            notes.warnings.append(
                f"There are very few {outcome}s: {counted(counts.sum(), 'loan')}. Every figure "
                "is uncertain, and the intervals themselves are rough."
            )
    return tuple(scores)


def _reweight(loans: pd.DataFrame, lead: ScoreColumn, bad_rate: float, notes: Notes) -> None:
    """Scale the weights of goods and of bads so that the leading score's table has this rate."""
    if not 0 < bad_rate < 1:
        raise InputError("population_bad_rate must be above 0% and below 100%.")
    used = loans[loans["bad"].notna() & ~np.isnan(lead.values)]
    if used["bad"].nunique() < 2:
        return  # Tabulating the score reports this.
    seen = np.average(used["bad"], weights=used["count"] * used["weight"])
    is_bad = loans["bad"].fillna(loans["defaulted"] * 1.0) == 1
    factors = np.where(is_bad, bad_rate / seen, (1 - bad_rate) / (1 - seen))
    # Applicants who were never booked were not sampled by outcome.
    loans["weight"] = loans["weight"] * np.where(loans["booked"], factors, 1)
    notes.readings.append(f"Reweighted from a bad rate of {seen:.2%} to {bad_rate:.2%}.")


def _current_cutoff(lead: Score, settings: Settings) -> Cutoff:
    text, table = settings.current_cutoff, lead.table
    if text is None:
        return None
    if table.labels is not None:
        grade = next((label for label in table.labels if key(label) == key(text)), text)
        table.index(grade)
        return grade
    try:
        number = parse_number(text)
    except ValueError as error:
        raise InputError(f"current_cutoff is {quoted(text)}, but {error}.") from None
    low, high = table.scores.min(), table.scores.max()
    if not low - (high - low) <= number <= high + (high - low):
        raise InputError(
            f"current_cutoff is {quoted(text)}, far outside the scores, which run from {low:g} "
            f"to {high:g}. Give it in the units of {quoted(lead.name)}."
        )
    return int(number) if number.is_integer() else number


def _sha256(raw: RawTable) -> str:
    """The file's hash or, for a data frame, that of its used columns."""
    if raw.sha256:
        return raw.sha256
    digest = hashlib.sha256()
    for name, column in raw.columns.items():
        digest.update(name.encode())
        if column.cells.type == pa.large_string():
            # Text is slow to hash, so each different cell is hashed once.
            digest.update(pd.util.hash_array(column.cells.dictionary_encode().to_pandas().array))
            continue
        cells = column.cells.to_numpy()
        digest.update(pd.util.hash_array(cells) if cells.dtype == object else cells)
    return digest.hexdigest()
