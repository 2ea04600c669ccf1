"""Rows that are left out, and whether they are like the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.portfolio.model import SMALLEST_GROUP
from scoreworth.reading.checks.booked import Booked
from scoreworth.reading.notes import OUTCOMES_DOUBT
from scoreworth.wording import counted, percent

# Leaving rows out could change the advice once it moves the odds of a bad by this factor.
_MATERIAL = 1.05
# A gap of more standard errors than this is not chance.
_CHANCE = 3
# Rows that are like the rest earn a warning only above this share of the loans.
_MANY = 0.02
FOR_VALUE = {
    "amount": "Give each the sum first lent, not today's balance",
    "repaid": "Fill them in, with 0 where nothing was received",
    "term": "Give each its original term",
    "contract_rate": "Give each its original rate",
    "issued": "Give each its date",
}


@dataclass(frozen=True)
class _Split:
    """Loans and bads, among the rows left out and the rows kept."""

    gone: float
    gone_bads: float
    kept: float
    kept_bads: float

    @property
    def differs(self) -> bool:
        rate = (self.gone_bads + self.kept_bads) / (self.gone + self.kept)
        error = np.sqrt(rate * (1 - rate) * (1 / self.gone + 1 / self.kept))
        gap = abs(self.gone_bads / self.gone - self.kept_bads / self.kept)
        # The half is a correction for continuity, without which one rare bad would be a pattern.
        return bool(gap - 0.5 / min(self.gone, self.kept) > _CHANCE * error)

    @property
    def matters(self) -> bool:
        bads = self.kept_bads / max(self.kept_bads + self.gone_bads, 1)
        goods = (self.kept - self.kept_bads) / max(
            self.kept + self.gone - self.kept_bads - self.gone_bads, 1
        )
        return self.differs and max(bads, goods) > _MATERIAL * min(bads, goods)

    def told(self, book: Booked) -> str:
        """For a report, where the bad rate of a few loans would give their outcomes away."""
        if self.gone < (book.settings.smallest_group or SMALLEST_GROUP):
            return "They are too few to show a bad rate."
        return str(self)

    def __str__(self) -> str:
        return (
            f"They hold {self.gone_bads:,.0f} of the "
            f"{counted(self.gone_bads + self.kept_bads, 'bad')}: a bad rate of "
            f"{percent(self.gone_bads / self.gone, 1)}, against "
            f"{percent(self.kept_bads / self.kept, 1)} for the rest."
        )


def check_left_out(
    book: Booked, score: Floats, unjudged: dict[str, Flags], rows: Floats, bad: Flags
) -> None:
    """Compare the rows that lack something with those kept, and refuse if it could matter.

    `rows` is the file's rows behind each of the book's, and `bad` their verdicts.
    """
    scored, judged = ~np.isnan(score), book.loans["bad"].notna().to_numpy()
    kept = judged & scored
    if split := _split(judged & ~scored, kept, bad, book.count):
        _say(
            book,
            split,
            f"Left out {_share(split)} for a missing score. {split.told(book)} "
            "The results describe only those with a score.",
        )
    for reason, setting, remedy in (
        ("missing weight", "weight", "Give each a weight"),
        ("zero weight", "weight", "Give each its weight"),
        ("missing issue date", "issued", "Give each its date"),
    ):
        if reason == "zero weight" and book.settings.weight_kind == "frequency":
            continue  # Those rows stand for no loans.
        if reason in unjudged and unjudged[reason].any():
            gone = _only(reason, unjudged) & scored
            if split := _split(gone, kept, bad, rows if setting == "weight" else book.count):
                _refuse_if_unlike(book, setting, gone, split, remedy)
                _say(book, split, f"Left out {_share(split)} for a {reason}. {split.told(book)}")
    if "default with no date" in unjudged and unjudged["default with no date"].any():
        _no_default_date(book, _only("default with no date", unjudged) & scored, kept)
    if "missing outcome" in unjudged and unjudged["missing outcome"].any():
        _no_outcome(book, _only("missing outcome", unjudged) & scored, kept, score, bad)
    if book.settings.basis == "uniform_terms":
        return
    values = {"amount": book.amount, "repaid": book.repaid, "term": book.term}
    values["contract_rate"] = book.rate
    if "term" in book and book.has_flows:
        values["issued"] = book.age
    for setting, column in values.items():
        if setting in book and np.isnan(column).any():
            # Nothing can have been received yet on a loan that was made this month.
            due = kept & ~(book.good & (book.months == 0)) if setting == "repaid" else kept
            gone = due & np.isnan(column)
            if np.isnan(column).all():
                book.notes.warnings.append(
                    f"Column {book.name(setting)} gives no {setting} for any booked loan. Check "
                    "that it is the right column."
                )
            if setting in ("amount", "contract_rate"):
                _lacking_while_open(book, setting, np.isnan(column) & scored)
            if split := _split(gone, due & ~gone, book.bad, book.count):
                _refuse_if_unlike(book, setting, gone, split, FOR_VALUE[setting])
                what = "issue date" if setting == "issued" else setting
                lacking = f"There is no {what} with which to value {_share(split)}."
                _say(book, split, f"{lacking} {split.told(book)}")


def _lacking_while_open(book: Booked, setting: str, blank: Flags) -> None:
    """Open loans have no bad rate, but without them the rest overstate it."""
    live = book.marked("open")
    share, usual = book.share(blank, live), book.share(blank, book.good | book.bad)
    if share > usual + 0.1:
        book.refuse(
            setting,
            blank & live,
            f"so {percent(share)} of the open loans would be left out, against {percent(usual)} of "
            f"the finished ones. That could change the advice. {FOR_VALUE[setting]}.",
        )


def _only(reason: str, unjudged: dict[str, Flags]) -> Flags:
    """The rows that would have been judged but for this."""
    others = [rows for name, rows in unjudged.items() if name != reason]
    return np.asarray(unjudged[reason] & ~np.logical_or.reduce(others, initial=False))


def _split(gone: Flags, kept: Flags, bad: Flags, count: Floats) -> _Split | None:
    if not gone.any():
        return None
    sums = (float(count.sum(where=rows)) for rows in (gone, gone & bad, kept, kept & bad))
    split = _Split(*sums)
    return split if split.gone and split.kept else None


def _share(split: _Split) -> str:
    return f"{counted(split.gone, 'loan')} ({percent(split.gone / (split.gone + split.kept))})"


def _say(book: Booked, split: _Split, text: str) -> None:
    notable = split.differs or split.gone > _MANY * (split.gone + split.kept)
    (book.notes.warnings if notable else book.notes.readings).append(text)


def _refuse_if_unlike(book: Booked, setting: str, gone: Flags, split: _Split, remedy: str) -> None:
    if split.matters:
        book.refuse(
            setting,
            gone,
            f"so {counted(split.gone, 'loan')} would be left out. {split} That could change the "
            f"advice. {remedy}, or leave this column out.",
        )


def _no_default_date(book: Booked, gone: Flags, kept: Flags) -> None:
    if split := _split(gone, kept, book.bad, book.count):
        remedy = "Give each a duration, with 0 for one that never paid"
        _refuse_if_unlike(book, "months", gone, split, remedy)
        book.notes.warnings.append(
            f"Left out {counted(split.gone, 'bad loan')} with no date of default, "
            f"{percent(split.gone / (split.gone + split.kept_bads), 1)} of the bads, which "
            f"understates the bad rate. {remedy}."
        )


def _no_outcome(book: Booked, gone: Flags, kept: Flags, score: Floats, bad: Flags) -> None:
    """These have no bad rate to compare, so their scores stand in for it."""
    if not (gone.any() and kept.any()):
        return
    edges = np.unique(np.quantile(score[kept], np.linspace(0, 1, 11)[1:-1], method="lower"))
    band, count = np.searchsorted(edges, score), book.count
    loans, bads, lost = (
        np.bincount(band[rows], count[rows], len(edges) + 1) for rows in (kept, kept & bad, gone)
    )
    if not (lost.sum() and loans.sum()):
        return
    rates = pd.Series(bads / np.where(loans > 0, loans, np.nan)).ffill().bfill().to_numpy()
    split = _Split(lost.sum(), lost @ rates, loans.sum(), bads.sum())
    worst = (split.gone + split.kept_bads) / (split.gone + split.kept)
    start = f"{OUTCOMES_DOUBT}. " if split.matters else ""
    _say(
        book,
        split,
        f"{start}Left out {_share(split)} for a missing outcome. "
        "Their scores suggest a bad rate of "
        f"{percent(split.gone_bads / split.gone, 1)}, against "
        f"{percent(split.kept_bads / split.kept, 1)} for the rest. If all of them were bad, the "
        f"whole book's would be {percent(worst, 1)}.",
    )
