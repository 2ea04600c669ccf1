"""Repeated rows and heavy weights, which make a sample look larger than it is."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.core.table import Floats
from scoreworth.errors import quoted
from scoreworth.reading.checks.booked import FEWEST, Booked, quantile
from scoreworth.reading.column import Column, blanks, spaced
from scoreworth.reading.notes import COUNTS_DOUBT, Notes
from scoreworth.wording import counted, percent

# A larger file is searched among about so many rows, those with the middle scores.
_SEARCHED = 50_000
# A smaller share of copies hardly narrows an interval.
_SURPLUS = 0.05
_MONEY = re.compile(r"(?i)amo?u?nt|balance|exposure|principal|(?<![a-z])ead(?![a-z])")
REPEATS = "The rows repeat"


def read_ids(column: Column) -> pd.Series:
    """The loans' identifiers as text, of which none may stand twice."""
    text, places = column.distinct
    # Trimming can make two of the distinct cells one.
    merged = pc.dictionary_encode(text)
    text, places = merged.dictionary, merged.indices.to_numpy()[places]
    blank = blanks(text)
    column.refuse(
        ((np.bincount(places, column.repeats) > 1) & ~blank)[places],
        "but an id may stand only once. Repeated loans make every interval too narrow. Keep one "
        "row for each loan or, if the rows are its months, set history_month and history_arrears.",
    )
    ids = pc.if_else(pa.array(blank), None, text).take(pa.array(places))
    return ids.to_pandas()


def check_repeats(book: Booked, score: Floats) -> None:
    """Warn when rows are alike in every named column far more often than chance would have it."""
    said, columns = book.settings, book.columns
    if said.id:
        return
    rows = _middle(score)
    repeats = columns[said.score[0]].repeats
    times = np.ones(len(rows), int) if repeats is None else repeats[rows]
    if mostly_differ(columns.values(), rows, times.sum()):
        return
    hashes = {name: _hashed(column, rows) for name, column in columns.items()}
    copies = _copies(_combined(list(hashes.values())), times)
    amounts = hashes.pop(said.amount) if said.amount and len(hashes) > 1 else None
    others = _combined([cells for name, cells in hashes.items() if name != said.repaid])
    surplus, each = 1 - len(copies) / max(times.sum(), 1), int(np.gcd.reduce(copies))
    if each > 1 and len(copies) >= (FEWEST if said.outcome else 5):
        found = f"each stands {each} times, or a multiple of that"
    elif amounts is not None and surplus * times.sum() >= FEWEST:
        # Dealing the amounts out afresh shows how many rows would be alike by chance.
        shuffled = np.random.default_rng(0).permutation(amounts)
        by_chance = 1 - len(_copies(_combined([others, shuffled]), times)) / times.sum()
        if surplus < 5 * by_chance:
            return
        found = f"{percent(surplus)} of them are copies of another"
    else:
        return
    remedy = "To check, name the column that identifies a loan as id."
    narrower = 1 - np.sqrt(1 - surplus if each == 1 else 1 / each)
    book.notes.warnings.append(
        f"{REPEATS}: in the columns that are used, {found}. If they are the same loans, "
        f"the intervals are about {percent(narrower)} "
        f"too narrow. {remedy if said.outcome else 'Check that no band is listed twice.'}"
    )


def mostly_differ(columns: Iterable[Column], rows: np.ndarray, loans: int) -> bool:
    """Whether these rows, which stand for so many `loans`, are nearly all unlike each other."""
    whole = np.zeros(len(rows), np.uint64)
    for column in columns:
        whole = _combined([whole, _hashed(column, rows)])
        if len(pd.unique(whole)) > (1 - _SURPLUS) * loans:
            return True
    return False


def check_unnamed_id(ids: Column, score: Column, notes: Notes) -> None:
    """Warn when a column that looks like an identifier repeats, each time with the same score."""
    text, places = ids.distinct
    known = ~blanks(text)[places]
    pairs = pd.DataFrame({"id": places, "score": score.distinct[1]})[known]
    copies = int(pairs.duplicated().sum())
    # A branch's or a product's number repeats too, but with many scores.
    if copies > max(_SURPLUS * len(places), 0.9 * pairs["id"].duplicated().sum()):
        notes.warnings.append(
            f"{REPEATS}: {percent(copies / len(places))} of them have the {quoted(ids.name)} and "
            "the score of another. If they are the same loans, the intervals are about "
            f"{percent(1 - np.sqrt(1 - copies / len(places)))} too narrow: keep one row for each."
        )


def check_cumulative(goods: Floats, bads: Floats, notes: Notes) -> None:
    """Warn of counts that both rise from row to row and level off, as running totals do."""
    counts = np.column_stack([goods, bads])
    for rising in (counts, counts[::-1]) if len(counts) >= 6 else ():
        steps, last = np.diff(rising, axis=0), rising[-1]
        if (steps >= 0).all() and (2 * rising[0] < last).all() and (10 * steps[-1] < last).any():
            notes.warnings.append(
                f"{COUNTS_DOUBT}: goods and bads both grow from row to row, and level off. Each "
                "row must count only the loans of its own band. If it does, confirm that with a "
                "row for each band and outcome, and the count as a frequency weight."
            )


def check_weights(book: Booked) -> None:
    """Warn when a few rows hold much of the weight."""
    column = book.column("weight")
    used = book.loans["bad"].notna().to_numpy()
    count, weight = book.count, book.loans["weight"].to_numpy()
    if not used.any():
        return
    if book.settings.weight_kind in ("frequency", "groups"):
        each = count if column.repeats is None else count / column.repeats
        if column.name == book.settings.amount or _MONEY.search(spaced(column.name)):
            book.notes.warnings.append(
                f"The weight in {book.name('weight')} seems to be money, but as a frequency each "
                "unit counts as a loan, which makes the intervals far too narrow. Name it as "
                "amount instead."
            )
        if quantile(each[used], 0.9) <= 2:
            book.warn(
                "weight",
                used & (each > max(0.05 * count[used].sum(), 100)),
                "while most rows stand for one or two loans. A frequency counts as that many "
                "separate loans and narrows the intervals. Check that it is right.",
            )
        return
    count, weight = count[used], weight[used] / weight[used].max()
    effective = (count @ weight) ** 2 / (count @ weight**2)
    if effective < count.sum() / 4:
        # An engine returns sums of weights, which do not show the heaviest.
        heaviest = ""
        if column.rows is not None:
            row = column.rows[int(np.flatnonzero(used)[weight.argmax()])]
            heaviest = f" The loan in row {row:,} holds {percent(1 / (count @ weight))} of it."
        book.notes.warnings.append(
            f"The weight in {book.name('weight')} is so uneven that "
            f"{counted(count.sum(), 'loan')} tell as much as {effective:,.0f} equal ones "
            f"(Kish's effective sample size).{heaviest} "
            "Every figure leans on the heaviest loans, so check or cap their weights."
        )


def _middle(score: Floats) -> np.ndarray:
    """The rows to search. Copies share a score, so they are taken or left together."""
    if len(score) <= _SEARCHED:
        return np.arange(len(score))
    some, half = score[:: len(score) // _SEARCHED], _SEARCHED / len(score) / 2
    low, high = quantile(some, 0.5 - half), quantile(some, 0.5 + half)
    return np.flatnonzero((score >= low) & (score <= high))


def _hashed(column: Column, rows: np.ndarray) -> np.ndarray:
    if len(rows) == len(column.cells):
        return np.asarray(pd.util.hash_array(column.distinct[1]))
    # Taking rows would first copy every chunk of the column into one.
    wanted = np.zeros(len(column.cells), bool)
    wanted[rows] = True
    cells = column.cells.filter(pa.array(wanted)).combine_chunks()
    codes = pc.dictionary_encode(cells, null_encoding="encode").indices
    return np.asarray(pd.util.hash_array(codes.to_numpy()))


def _combined(hashes: list[np.ndarray]) -> np.ndarray:
    total = hashes[0]
    for cells in hashes[1:]:
        total = pd.util.hash_array(total) ^ cells
    return total


def _copies(hashes: np.ndarray, times: np.ndarray) -> np.ndarray:
    """How often each distinct row stands."""
    return np.bincount(pd.factorize(hashes)[0], times).astype(int)
