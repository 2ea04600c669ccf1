"""The checked portfolio that every command and chapter works from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import pandas as pd

from scoreworth.core.economics import Economics
from scoreworth.core.table import SMALLEST_GROUP, Cutoff, Floats, ScoreTable
from scoreworth.portfolio.history import History
from scoreworth.portfolio.settings import Settings

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Score:
    """One score: its table, and its value for each of the portfolio's rows (NaN for none)."""

    name: str
    kind: str
    table: ScoreTable
    values: Floats

    @property
    def is_probability(self) -> bool:
        return self.kind == "probability"


@dataclass(frozen=True, eq=False)
class Rows:
    """Loan-level data, which never leave the process. Open and rejected loans are kept.

    `loans` has ``bad`` (1, 0, or NaN where the row cannot be judged), ``count`` (the loans that
    the row stands for), ``weight`` (the sampling weight of each), ``booked``, ``open``,
    ``defaulted`` (at any time), ``good`` (on file as a good, however young), ``settled`` (a good
    whose status says that it was repaid), any ``behind`` (months in arrears, by an open loan's
    status), and each optional column under its setting's name.
    A column of `policy_by` is ``by:NAME``, and a level of a frame's index ``index:LEVEL:NAME``.
    With a `history`, a loan that has cured is ``bad`` but
    not ``defaulted``, and ``owed`` is the last balance of one that is.
    """

    loans: pd.DataFrame
    scores: tuple[Score, ...]
    features: pd.DataFrame
    states: pd.DataFrame
    balances: pd.DataFrame
    history: History | None = None


class _WithHistory(dict[str, Any]):
    """The settings given. Asked for the column of months or of cash, they name the history's."""

    def __missing__(self, name: str) -> Any:
        if name not in ("months", "ended", "repaid"):
            raise KeyError(name)
        return self["history_paid" if name == "repaid" else "history_month"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Portfolio:
    """Scored loans and their economics, as `load_portfolio` returns them.

    Attributes
    ----------
    name, data_sha256
        The file's name, without its folder, and the hash of its bytes.
    tables
        A `ScoreTable` for each score, by column name. The first leads the book.
    economics
        What a good earns and a bad costs.
    settings, assumed
        The settings that were given, and those that were defaulted or found from the data.
    rows_read, rows_used, excluded
        Rows read equal rows used for the leading score plus the rows left out, by reason.
    options
        Those two together, with each setting as a typed attribute.
    loans, features, states, balances
        The loan-level frames, row for row. Open loans and rejected applications are among them.
    scores
        Each score's ``name``, ``table`` and ``values``, which are row for row with `loans`.
    history, economy
        Each loan's arrears month by month, and the economic series by months since 1970; or None.
    current_cutoff
        Today's cut-off in the leading score's units; None if it was not given.
    example
        The name of the example that this is; None for a user's own loans.
    readings, warnings
        How the file was understood, and what the reader must know.
    """

    name: str
    data_sha256: str
    economics: Economics
    assumed: dict[str, Any]
    rows_read: int
    rows_used: int
    excluded: dict[str, int]
    readings: tuple[str, ...]
    warnings: tuple[str, ...]
    _settings: Settings
    _rows: Rows
    _saved_policy: bytes | None
    current_cutoff: Cutoff
    example: str | None
    economy: pd.Series | None = None

    @property
    def settings(self) -> dict[str, Any]:
        given = self._settings.given()
        return given if self._rows.history is None else _WithHistory(given)

    @cached_property
    def options(self) -> Settings:
        found: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in (self.assumed | self.settings).items()
        }
        return replace(self._settings, **found)

    @property
    def seed(self) -> int:
        """What fixes every random draw."""
        return self._settings.seed or 0

    @property
    def smallest_group(self) -> int:
        """The fewest loans behind any published figure."""
        return self._settings.smallest_group or SMALLEST_GROUP

    @property
    def is_applicants(self) -> bool:
        """Whether the score table stands for all applicants, and not only for those booked."""
        return self.options.population == "applicants" and bool(self.loans["booked"].all())

    @property
    def loans(self) -> pd.DataFrame:
        return self._rows.loans

    @property
    def features(self) -> pd.DataFrame:
        return self._rows.features

    @property
    def states(self) -> pd.DataFrame:
        return self._rows.states

    @property
    def balances(self) -> pd.DataFrame:
        return self._rows.balances

    @property
    def history(self) -> History | None:
        return self._rows.history

    @property
    def scores(self) -> tuple[Score, ...]:
        return self._rows.scores

    @property
    def tables(self) -> dict[str, ScoreTable]:
        return {score.name: score.table for score in self._rows.scores}

    @property
    def score(self) -> str:
        """The name of the leading score."""
        return self._rows.scores[0].name

    @property
    def table(self) -> ScoreTable:
        """The table of the leading score."""
        return self._rows.scores[0].table

    def __repr__(self) -> str:
        return f"<Portfolio {self.name!r}: {self.table.loans:,} loans scored by {self.score!r}>"


def once(compute: Callable[[Portfolio], T]) -> Callable[[Portfolio], T]:
    """Keep a result with its portfolio, so that every caller gets the very same one."""
    key = f"{compute.__module__}.{compute.__name__}"

    @wraps(compute)
    def kept(portfolio: Portfolio) -> T:
        if key not in vars(portfolio):
            vars(portfolio)[key] = compute(portfolio)
        return vars(portfolio)[key]

    return kept
