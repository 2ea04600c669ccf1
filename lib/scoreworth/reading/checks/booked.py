"""The booked loans' columns side by side, with a way back to the rows of the file."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.schedule import balance_years
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import Column
from scoreworth.reading.dates import month_numbers
from scoreworth.reading.notes import Notes
from scoreworth.reading.outcomes import REPAID_WORDS, status

# A pattern among fewer loans than this may be chance.
FEWEST = 20
# What is typical of a book is judged on at most so many rows.
_TYPICAL_ROWS = 200_000


@dataclass(frozen=True, eq=False)
class Booked:
    """Row for row with the file. A value is NaN where it is unknown or the loan was not made."""

    loans: pd.DataFrame
    columns: dict[str, Column]
    settings: Settings
    notes: Notes

    def __contains__(self, setting: str) -> bool:
        return setting in self.loans

    def _values(self, setting: str) -> Floats:
        if setting not in self.loans:
            return np.broadcast_to(np.nan, len(self.loans))
        values = self.loans[setting].to_numpy(float)
        known = self.marked("booked")
        if setting in ("amount", "term"):
            known = known & (values != 0)
        return values if known.all() else np.where(known, values, np.nan)

    @cached_property
    def amount(self) -> Floats:
        return self._values("amount")

    @cached_property
    def repaid(self) -> Floats:
        return self._values("repaid")

    @cached_property
    def term(self) -> Floats:
        return self._values("term")

    @cached_property
    def months(self) -> Floats:
        return self._values("months")

    @cached_property
    def rate(self) -> Floats:
        return self._values("contract_rate")

    @cached_property
    def lgd(self) -> Floats:
        return self._values("loan_lgd")

    @cached_property
    def cash(self) -> Floats:
        """Cash received for each unit lent."""
        return self.repaid / self.amount

    @cached_property
    def age(self) -> Floats:
        """Months from issue to `as_of` or, as a lower bound, to the last issue."""
        if "issued" not in self.loans:
            return self._values("issued")
        issued = month_numbers(self.loans["issued"].to_numpy())
        if self.settings.as_of:
            return month_numbers(np.array([self.settings.as_of], "datetime64[D]")) - issued
        return np.fmax.reduce(issued) - issued

    @cached_property
    def issued(self) -> Floats:
        """In months since 1970."""
        months = month_numbers(self.loans["issued"].to_numpy())
        return np.where(self.marked("booked"), months, np.nan)

    @cached_property
    def seen(self) -> Floats:
        """The month in which each loan ended or was last seen. An open one may show its term."""
        due = self.marked("open") & (self.months == self.term)
        return np.where(due, np.nan, self.issued + np.floor(self.months))

    @cached_property
    def elapsed(self) -> Floats:
        """Months on book. With no durations, a loan that is not bad may have run until today."""
        return self.months if "months" in self else np.where(self.bad, np.nan, self.age)

    @property
    def is_valued(self) -> bool:
        """Whether the advice will rest on the loans' own columns, and not on counts alone."""
        priced = "amount" in self or "contract_rate" in self
        return priced and self.settings.basis != "uniform_terms"

    @property
    def has_flows(self) -> bool:
        """Whether there are rates or cash, to which terms, durations and dates matter."""
        return self.is_valued and ("contract_rate" in self or "repaid" in self)

    @property
    def count(self) -> Floats:
        return self.loans["count"].to_numpy()

    @property
    def good(self) -> Flags:
        return self.marked("good")

    @property
    def bad(self) -> Flags:
        return self.marked("defaulted")

    @cached_property
    def finished(self) -> Flags:
        """Goods that are known to have ended. Under a 0/1 flag, the others may be live."""
        ended = self.marked("settled") | self.marked("prepaid") | (self.months >= self.term)
        if "event" in self.loans:
            events = self.loans["event"]
            repaid = [name for name in events.cat.categories if status(str(name)) in REPAID_WORDS]
            ended = ended | events.isin(repaid).to_numpy()
        return np.asarray(self.good & ended)

    @cached_property
    def thinned(self) -> Booked:
        """Evenly spaced rows, to judge what is typical. These cannot name a row of the file."""
        return self if self._step == 1 else replace(self, loans=self.loans.iloc[:: self._step])

    @property
    def _step(self) -> int:
        return len(self.loans) // _TYPICAL_ROWS + 1

    def marked(self, name: str) -> Flags:
        if name not in self.loans:
            return np.zeros(len(self.loans), bool)
        return self.loans[name].to_numpy(bool)

    def share(self, rows: Flags, among: Flags) -> float:
        """The share of the loans `among` that `rows` marks; 0 if they are too few to tell."""
        step = self._step
        count, rows, among = self.count[::step], rows[::step], among[::step]
        total = count.sum(where=among)
        return float(count.sum(where=among & rows) / total) if total >= FEWEST else 0.0

    def column(self, setting: str) -> Column:
        if setting == "months" and self.settings.ended:
            setting = "ended"
        return self.columns[getattr(self.settings, setting)]

    def name(self, setting: str) -> str:
        return quoted(self.column(setting).name)

    def refuse(self, setting: str, rows: Flags, why: str) -> None:
        """Stop, naming the first of `rows` in the setting's column, if there is one."""
        if rows.any():
            self.column(setting).refuse(rows, why)

    def warn(self, setting: str, rows: Flags, why: str, doubt: str = "") -> None:
        """As `refuse`, for what is odd but may be true. A `doubt` is one of `DOUBTS`."""
        try:
            self.refuse(setting, rows, why)
        except InputError as error:
            doubted = doubt and self.is_valued
            self.notes.warnings.append(f"{doubt}: {error}" if doubted else "C" + str(error)[1:])


def negative_code(book: Booked, setting: str, values: Floats, among: Flags, remedy: str) -> None:
    """Refuse one value below 0 that many loans share, where no other comes near 0."""
    below = among & (values < 0)
    if book.count @ below < 5 or np.ptp(values[below]) > 0:
        return
    if quantile(values[among & (values > 0)], 0.01) > 0.02 or values[below][0] == -1:
        book.refuse(
            setting, below, f"the only value below 0: it looks like a code for no value. {remedy}"
        )


def rows_of(column: Column, places: np.ndarray) -> Column:
    """The column at these places, still with the file's row numbers."""
    return replace(
        column,
        cells=column.cells.take(places),
        rows=None if column.rows is None else np.asarray(column.rows)[places],
        repeats=None if column.repeats is None else column.repeats[places],
    )


def quantile(values: Floats, level: float = 0.5) -> float:
    """One of the known values, at this level among them; NaN if none is known."""
    known = values[np.isfinite(values)]
    return float(np.quantile(known, level, method="lower")) if known.size else np.nan


def second_unit(values: Floats, *factors: float) -> float:
    """The least of the values that stand apart, one of `factors` times the rest; or else NaN."""
    known = np.sort(values[values > 0])
    fewest = max(FEWEST, len(known) // 50)
    if len(known) <= 2 * fewest:
        return np.nan
    steps = known[fewest : 1 - fewest] / known[fewest - 1 : -fewest]
    low, high = np.split(known, [fewest + int(steps.argmax())])
    varied = min(len(np.unique(low)), len(np.unique(high))) > 5
    apart = np.median(high) / np.median(low)
    if steps.max() > 2 and varied and any(abs(apart / factor - 1) < 0.2 for factor in factors):
        return float(high[0])
    return np.nan


def interest(rate: Floats | float, term: Floats | float, months: Floats | float) -> Floats:
    """The scheduled interest on each unit lent, over so many months of its term."""
    short = np.minimum(months, term)
    years = balance_years(rate, np.maximum(term, 1), months)
    return np.asarray(rate * np.where(term < 1, short / 12, years))
