"""From raw columns to one frame of loans, with every row accounted for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.history import History
from scoreworth.portfolio.settings import Settings
from scoreworth.portfolio.terms import OPEN_LOANS
from scoreworth.reading.checks.booked import Booked, rows_of
from scoreworth.reading.checks.cash import check_cash
from scoreworth.reading.checks.durations import check_durations
from scoreworth.reading.checks.endings import check_endings
from scoreworth.reading.checks.hindsight import check_hindsight
from scoreworth.reading.checks.instalments import check_instalments
from scoreworth.reading.checks.left_out import check_left_out
from scoreworth.reading.checks.rates import check_rates, check_signs
from scoreworth.reading.checks.repeats import check_cumulative, check_repeats, check_weights
from scoreworth.reading.checks.reporting import check_reporting_date
from scoreworth.reading.column import Column, blanks
from scoreworth.reading.details import read_details
from scoreworth.reading.history.grouping import Monthly
from scoreworth.reading.history.lives import as_columns, join
from scoreworth.reading.notes import Notes
from scoreworth.reading.numbers import NumberReader
from scoreworth.reading.outcomes import Outcomes, months_late, read_flags, read_outcomes
from scoreworth.reading.window import judge
from scoreworth.wording import counted

# How a pivot table shows a count of none.
_NO_LOANS = ("", "nan", "nil", "none", "-", "--", "–", "—", ".")


@dataclass(frozen=True)
class Sample:
    """The loans, the file's row behind each of them, and the rows left out by reason."""

    loans: pd.DataFrame
    source_rows: np.ndarray | slice
    excluded: dict[str, int]
    history: History | None = None


def read_sample(
    settings: Settings, numbers: NumberReader, score: Floats, notes: Notes, monthly: Monthly | None
) -> Sample:
    """Read outcomes, weights and details, and check them. `score` is each row's leading score."""
    columns, size, scored = numbers.table.columns, len(score), ~np.isnan(score)
    details, lead = read_details(settings, numbers, notes), columns[settings.score[0]]
    count, weight, unjudged = _weights(settings, numbers, size)
    count = count if lead.repeats is None else count * lead.repeats
    booked = np.ones(size, bool)
    if settings.accepted:
        yes = ("accepted", "accept", "approved", "approve", "booked", "funded")
        no = ("rejected", "reject", "declined", "decline", "denied")
        booked = read_flags(columns[settings.accepted], yes, no, booked)
        unjudged["rejected applicant"] = ~booked
        details["accepted"] = booked
    if settings.took_up:
        taken = _taken(columns[settings.took_up], booked, settings)
        unjudged["offer not taken up"] = booked & ~taken
        details["took_up"], booked = taken, booked & taken
    loans = pd.DataFrame(details | {"count": count, "weight": weight, "booked": booked}, copy=False)

    if settings.outcome or monthly is not None:
        outcomes, history = None, None
        if settings.outcome:
            say = None if all_ones(count) and booked.all() else count * booked
            outcomes = read_outcomes(columns[settings.outcome], settings, say, notes)
        if monthly is not None:
            history, verdicts = join(monthly, loans, outcomes, settings, notes)
            book = _checked(Booked(loans, *as_columns(loans, columns, settings), notes), numbers)
        elif outcomes is not None:
            _mark(loans, outcomes, booked)
            book = _checked(Booked(loans, columns, settings, notes), numbers)
            verdicts = judge(outcomes, loans, settings, notes)
        unjudged |= verdicts.unjudged
        verdict = verdicts.bad.astype(float)
        for left_out in unjudged.values():
            verdict[left_out] = np.nan
        loans["bad"] = pd.Series(verdict, copy=False)
        excluded = _tally(unjudged | {"missing score": ~scored}, lead)
        _warn_of_open_loans(loans, None if history else outcomes, excluded, notes)
        rows = np.broadcast_to(1.0, size) if lead.repeats is None else lead.repeats.astype(float)
        check_left_out(book, score, unjudged, rows, verdicts.bad)
        check_repeats(book, score)
        if settings.weight:
            check_weights(book)
        return Sample(loans, slice(None), excluded, history)

    goods, bads = (
        _counts(columns[name], numbers)
        for name in (settings.good_count, settings.bad_count)
        if name
    )
    # A blank beside a count is a pivot table's zero.
    blank = np.isnan(goods) != np.isnan(bads)
    if blank.any():
        notes.warnings.append(
            f"Read an empty count as 0 in {counted(blank.sum(), 'row')}. If a count is really "
            "missing, fill it in: the bad rates depend on it."
        )
    goods, bads = np.nan_to_num(goods), np.nan_to_num(bads)
    check_cumulative(goods[scored], bads[scored], notes)
    unjudged["no loans in the band"] = goods + bads == 0
    check_repeats(_checked(Booked(loans, columns, settings, notes), numbers), score)
    judged = ~np.logical_or.reduce(list(unjudged.values()))
    counts = np.concatenate([goods, bads]) * np.tile(count, 2)
    is_bad = np.repeat([0.0, 1.0], size)[counts > 0]
    rows = np.tile(np.arange(size), 2)[counts > 0]
    loans = loans.iloc[rows].reset_index(drop=True)
    loans = loans.assign(count=counts[counts > 0], bad=np.where(judged[rows], is_bad, np.nan))
    loans = loans.assign(open=False, defaulted=loans["bad"] == 1, good=loans["bad"] == 0)
    loans["settled"] = False
    book = Booked(loans, {name: rows_of(c, rows) for name, c in columns.items()}, settings, notes)
    reasons = {reason: marked[rows] for reason, marked in unjudged.items()}
    check_left_out(book, score[rows], reasons, book.count, is_bad == 1)
    if settings.weight:
        check_weights(book)
    return Sample(loans, rows, _tally(unjudged | {"missing score": ~scored}, lead))


def _mark(loans: pd.DataFrame, outcomes: Outcomes, booked: Flags) -> None:
    marks = (outcomes.open, outcomes.bad, outcomes.good, outcomes.settled)
    for name, rows in zip(("open", "defaulted", "good", "settled"), marks, strict=True):
        loans[name] = pd.Series(rows if booked.all() else rows & booked, copy=False)
    late = np.array([*(months_late(str(label)) for label in outcomes.labels.categories), 0])
    if late.any():
        loans["behind"] = late[outcomes.labels.codes] * loans["open"]


def _checked(book: Booked, numbers: NumberReader) -> Booked:
    """The booked loans, once their columns are found to agree."""
    if "contract_rate" in book:
        check_signs(book)
    if "term" in book or "months" in book:
        check_durations(book)
    check_cash(book)
    if "amount" in book and "repaid" in book:
        check_instalments(book)
    if "contract_rate" in book:
        check_rates(book, numbers.guessed.get(book.column("contract_rate").name))
    elif "repaid" in book:
        check_rates(book, None)
    check_hindsight(book)
    check_reporting_date(book)
    check_endings(book)
    return book


def _taken(column: Column, offered: Flags, settings: Settings) -> Flags:
    try:
        return read_flags(column, ("taken",), ("not taken",), offered)
    except InputError as error:
        if settings.accepted:
            raise
        raise InputError(
            f"{error} If those are rejected applications, which had no offer to take, name the "
            "column that tells them apart as accepted.",
            "accepted",
        ) from None


def all_ones(values: Floats) -> bool:
    return bool((values[: 1 if values.strides == (0,) else None] == 1).all())


def _weights(
    settings: Settings, numbers: NumberReader, size: int
) -> tuple[Floats, Floats, dict[str, Flags]]:
    """How many loans each row stands for, the sampling weight of each, and unusable rows."""
    ones = np.broadcast_to(1.0, size)  # This takes no memory, and cannot be written to.
    if not settings.weight:
        return ones, ones, {}
    column = numbers.table.columns[settings.weight]
    frequency = settings.weight_kind in ("frequency", "groups")
    values = _counts(column, numbers, gaps=True) if frequency else numbers.read(column)
    column.refuse(values < 0, "but a weight cannot be negative. Mend it, or set it to 0.")
    unusable = {"missing weight": np.isnan(values), "zero weight": values == 0}
    values = np.nan_to_num(values)
    return (values, ones, unusable) if frequency else (ones, values, unusable)


def _counts(column: Column, numbers: NumberReader, *, gaps: bool = False) -> Floats:
    """Whole numbers of loans. Unless there may be `gaps`, a cell such as #N/A is refused."""
    values = numbers.read(column)
    if not gaps and np.isnan(values).any():
        text, places = column.distinct
        unknown = ~blanks(text, _NO_LOANS)[places]
        column.refuse(np.isnan(values) & unknown, "but every count must be known. Give it, or 0.")
    column.refuse(values < 0, "but a count of loans cannot be negative. Mend it.")
    column.refuse(
        np.abs(values - np.round(values)) > 1e-9,
        "but a count of loans must be whole. Sampling weights go in --weight, with "
        "--weight-kind sampling; if the mark parts thousands, set --decimal.",
    )
    return np.round(values)


def _tally(reasons: dict[str, Flags], column: Column) -> dict[str, int]:
    """Count each row that is left out once, under the first reason that applies."""
    tally, gone = {}, np.zeros(1, bool)
    for reason, rows in reasons.items():
        if rows.any() and (number := column.tally(rows & ~gone)):
            tally[reason], gone = number, gone | rows
    return tally


def _warn_of_open_loans(
    loans: pd.DataFrame, outcomes: Outcomes | None, excluded: dict[str, int], notes: Notes
) -> None:
    if excluded.get("open loan"):
        number = loans["count"] @ (loans["open"] & loans["bad"].isna())
        settings = "outcome_months" if "issued" in loans else "outcome_months and issued"
        named = "by the history"
        if outcomes is not None:
            labels = outcomes.labels[loans["open"].to_numpy()].unique()
            named = ", ".join(quoted(label) for label in sorted(labels)[:8])
        notes.warnings.append(
            f"{OPEN_LOANS}, such as the AUC and bad rates: {counted(number, 'open loan')} "
            f"({named}). Defaults finish sooner than good loans, so finished loans alone overstate "
            f"the bad rate. Set {settings} to choose the loans for those statistics by age "
            "instead, and default_lag if defaults reach the file late."
        )
