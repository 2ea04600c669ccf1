"""The ledger, and the sums that are drawn from it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import ProfitCurve, ScoreSums, UniformCurve
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, joined, places, tail_sums
from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.portfolio.model import Portfolio, Score
from scoreworth.portfolio.tables import table_of

# The share of the money at scores with no outcome yet, above which they get cut-offs of their own.
_BEYOND = 0.005
PARTS = (
    *("interest", "years", "costs", "exposure", "credit_loss", "default"),
    *("bad_cash", "bad_years", "projected", "projected_loss", "variance"),
)


@dataclass(frozen=True, eq=False)
class Doubt:
    """Something that had to be assumed, the settings that would settle it, and what else it may be.

    `payoffs` holds the loans' payoffs under other assumptions. A doubt counts only if they change
    the advice, unless there are none or it is `grave`.
    """

    reason: str
    needs: tuple[str, ...] = ()
    payoffs: tuple[Floats, ...] = ()
    grave: bool = False


@dataclass(frozen=True, eq=False)
class ForecastError:
    """How the errors of a forecast move the money earned by groups of open loans.

    `shifts` has a row for each independent error and a column for each group. Each loan bears
    its `share` of the movement of its `group`.
    """

    shifts: Floats
    group: Ints
    share: Floats

    def by(self, place: Ints, size: int, part: Floats | Flags) -> Floats:
        """The shifts at each of `size` places, from a `part` of each loan."""
        groups = self.shifts.shape[1]
        shares = np.bincount(self.group * size + place, self.share * part, groups * size)
        return self.shifts @ shares.reshape(groups, size)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Ledger:
    """What each loan is worth, in parts. Get one from `loan_values`.

    Attributes
    ----------
    basis
        ``realised_cash``, ``projected_cash``, ``own_terms`` or ``uniform_terms``.
    rows
        Which rows of `Portfolio.loans` are valued. Every array here has an entry for each.
    amount
        The principal; 1 where it is not known.
    parts
        A row a loan, for each unit lent, with an open loan at its expected values: ``interest``
        (with any fees), ``years`` (the balance-years), ``costs``, ``exposure``
        (the balance at default), ``credit_loss`` and ``default`` (the chance of one). Of the
        payoff, ``projected`` is still to come. ``bad_cash`` and ``bad_years`` are the parts that
        go with a default, ``projected_loss`` is the credit loss to come, and ``variance`` is
        that of an open loan's payoff.
    open
        The loans whose outcome is partly forecast.
    funding_rate
        What a balance-year costs; on uniform terms, one period.
    measured
        What was found from the data: ``lgd`` and ``default_lag``, or None.
    notes
        Plain sentences on what was assumed or left out.
    """

    basis: str
    rows: Flags
    amount: Floats
    parts: pd.DataFrame
    open: Flags
    funding_rate: float
    measured: dict[str, float | None] = field(
        default_factory=lambda: dict.fromkeys(("lgd", "default_lag"))
    )
    notes: tuple[str, ...] = ()
    _portfolio: Portfolio
    _doubts: tuple[Doubt, ...] = ()
    _error: ForecastError | None = None
    _whole_life: bool = False
    _balloon: float = 0.0
    _revalued: bool = False

    def __repr__(self) -> str:
        earned = self.gain(1.0).value
        return f"<Ledger on {self.basis}: {self.loans:,} loans, which together earn {earned:.2%}>"

    @cached_property
    def payoff(self) -> Floats:
        """What each loan earns for each unit lent, net of funding, losses and costs."""
        cash = self.parts["interest"] - self.parts["credit_loss"] - self.parts["costs"]
        return cash.to_numpy() - self.funding_rate * self.years

    @property
    def years(self) -> Floats:
        """Each loan's funded balance, summed over its life, for each unit lent."""
        return self.parts["years"].to_numpy()

    @cached_property
    def count(self) -> Floats:
        """The loans that each row stands for."""
        return self._portfolio.loans["count"].to_numpy()[self.rows]

    @cached_property
    def weight(self) -> Floats:
        """The sampling weight of each loan."""
        return self._portfolio.loans["weight"].to_numpy()[self.rows]

    @cached_property
    def money(self) -> Floats:
        """What each row's loans borrowed, with their weights."""
        return self.amount * self.count * self.weight

    @property
    def loans(self) -> int:
        """The number of loans valued, unweighted."""
        return round(float(self.count.sum()))

    @property
    def lent(self) -> float | None:
        """All the money lent; None where amounts are not known."""
        known = "amount" in self._portfolio.loans and self.basis != "uniform_terms"
        return float(self.money.sum()) if known else None

    @property
    def projected_share(self) -> float:
        """The share of the money lent whose outcome is partly forecast."""
        return float(self.money @ self.open / self.money.sum())

    @property
    def lgd(self) -> float:
        """All the credit loss, over all the balances at default."""
        return float(self.money @ self.parts["credit_loss"] / (self.money @ self.parts["exposure"]))

    def by_loan(self) -> pd.Series:
        """What each loan earns, in money or, where amounts are not used, for each unit lent.

        The index is that of the frame that was loaded; a file's loans are numbered from 0. A row
        that is not valued, such as a rejected application, has NaN.
        """
        loans = self._portfolio.loans
        if self._portfolio.options.good_count:
            raise InputError("A banded table has no single loans. Use curve for its profits.")
        profit = np.full(len(loans), np.nan)
        profit[self.rows] = self.amount * self.payoff
        levels = [name for name in loans if name.startswith("index:")]
        index = loans[levels].set_index(levels).index if levels else loans.index
        names = [level.split(":", 2)[2] or None for level in levels]
        return pd.Series(profit, index.set_names(names or [None]), name="profit")

    def accepts(self, index: int | Ints) -> Flags:
        """The loans that pass a cut-off on the leading score, given by its index on the curve."""
        return self._leading[1] >= index

    def profits(self, payoff: Floats) -> Floats:
        """What every cut-off on the leading score would earn if the loans had other payoffs."""
        table, place = self._leading
        earned = np.bincount(place, self.money * payoff, len(table))
        return tail_sums(earned / self.money.sum())

    def gain(self, change: ArrayLike, *, among: Flags | None = None) -> Estimate:
        """What is earned by making some loans, as a share of the money lent to those `among`.

        `change` is 1 for a loan that is made and 0 for one that is not. To compare two policies,
        give the one less the other. `among` marks some of the ledger's loans, and is all of them
        if left out.
        """
        among = np.ones(len(self.amount), bool) if among is None else among
        part = np.asarray(change, float) * among / (self.money @ among)
        variance = float((part**2) @ self._squares)
        if self._error is not None:
            variance += float(np.sum(self._error.by(np.zeros(len(part), np.intp), 1, part) ** 2))
        value, error = float(part @ (self.money * self.payoff)), Z * variance**0.5
        error += float(np.abs(part) @ self._hidden)
        return Estimate(value, value - error, value + error)

    def curve(self, score: str | None = None, *, among: Flags | None = None) -> ProfitCurve:
        """The profit curve of a score, or else of the leading one, on the loans that have it."""
        portfolio, named = self._portfolio, {one.name: one for one in self._portfolio.scores}
        if score is not None and score not in named:
            raise InputError(f"There is no score {quoted(score)}. {suggestion(score, named)}")
        chosen = named[score or portfolio.score]
        if self.basis == "uniform_terms" and not self._revalued:
            table = chosen.table
            if among is not None:
                rows = self.rows.copy()
                rows[rows] = among
                table = table_of(portfolio, chosen, rows)
            return UniformCurve(table, portfolio.economics, seed=portfolio.seed)
        used = ~np.isnan(chosen.values[self.rows]) & (True if among is None else among)
        table, place = self._leading if chosen is portfolio.scores[0] else self._placed(chosen)
        size, lent = len(table), float(self.money @ used)

        def sums(values: Floats | pd.Series) -> Floats:
            return np.bincount(place, np.asarray(values) * used, size).astype(float)

        mass, share, parts = self.count * self.weight, self.money / lent, self.parts
        mass = mass / (mass @ used)
        shifts = np.empty((0, size)) if self._error is None else self._error.by(place, size, used)
        found = ScoreSums(
            counts=sums(self.count),
            loans=sums(mass),
            defaults=sums(mass * parts["default"]),
            lent=sums(share),
            lent_to_bads=sums(share * parts["default"]),
            earned=sums(share * self.payoff),
            earned_by_bads=sums(
                share * (parts["bad_cash"] - self.funding_rate * parts["bad_years"])
            ),
            credit_loss=sums(share * parts["credit_loss"]),
            squares=sums(self._squares) / lent**2,
            shifts=shifts / lent,
        )
        return ProfitCurve(
            table,
            found,
            basis=self.basis,
            economics=portfolio.economics,
            lent=self.lent and lent,
            years=float(share * used @ self.years) if self._whole_life else 1.0,
            seed=portfolio.seed,
            hidden=sums(self._hidden) / lent,
            windowed=chosen.table if portfolio.options.outcome_months and among is None else None,
        )

    def revalued(self, *, funding_rate: float | None = None, lgd: float | None = None) -> Ledger:
        """The same loans at another cost of funds, or with one LGD for all. Nothing is refitted."""
        parts = self.parts.copy()
        if lgd is not None:
            parts["credit_loss"] = lgd * parts["exposure"]
            parts["bad_cash"] -= parts["credit_loss"] - self.parts["credit_loss"]
        rate = self.funding_rate if funding_rate is None else funding_rate
        return replace(self, parts=parts, funding_rate=rate, _doubts=(), _revalued=True)

    @cached_property
    def _squares(self) -> Floats:
        return self.money**2 / self.count * (self.payoff**2 + self.parts["variance"].to_numpy())

    @cached_property
    def _hidden(self) -> Floats:
        """The money by which each row may be out because its loans were grouped; otherwise 0.

        A group keeps its mean rate, so the spread of its rates acts only at second order: by half
        their relative variance, times a curvature that is taken to be the whole of the interest.
        That is a bias and not a chance, so it is added to each end of an interval.
        """
        portfolio = self._portfolio
        if portfolio.options.weight_kind != "groups" or "contract_rate" not in portfolio.loans:
            return np.broadcast_to(0.0, len(self.amount))
        # Imported late, since it brings in the engines' library.
        from scoreworth.reading.groups import RATE_BAND

        variance = np.log(RATE_BAND) ** 2 / 12  # Of rates that are spread evenly over a band.
        return variance / 2 * self.money * np.abs(self.parts["interest"].to_numpy())

    @cached_property
    def _leading(self) -> tuple[ScoreTable, Ints]:
        return self._placed(self._portfolio.scores[0])

    def _placed(self, score: Score) -> tuple[ScoreTable, Ints]:
        """The table of cut-offs, and each loan's place in it.

        That is the score's own table unless, as after a loosening, many open loans are riskier
        than any that has an outcome. Their scores are then added, with their expected defaults.
        """
        table, values = score.table, score.values[self.rows]
        beyond = (
            values < table.scores[0] if table.higher_is == "safer" else values > table.scores[0]
        )
        if self.money @ beyond > _BEYOND * self.money.sum():
            bads = (self.count * self.parts["default"].to_numpy())[beyond]
            goods, weight = self.count[beyond] - bads, self.weight[beyond]
            # A forecast is never quite certain, which keeps both outcomes in the table.
            new = ScoreTable.from_counts(
                values[beyond], goods + 1e-9, bads + 1e-9, weight=weight, higher_is=table.higher_is
            )
            table = joined(new, table)
        return table, places(table, np.nan_to_num(values))


def finished_parts(
    bad: Flags, *, interest: Floats, years: Floats, costs: Floats, owed: Floats, lost: Floats
) -> pd.DataFrame:
    """`Ledger.parts` for loans that have ended. `owed` and `lost` count only for the bads."""
    known = {"interest": interest, "years": years, "costs": costs, "default": bad * 1.0}
    known |= {"exposure": np.where(bad, owed, 0.0), "credit_loss": np.where(bad, lost, 0.0)}
    known |= {"bad_cash": np.where(bad, interest - lost - costs, 0.0), "bad_years": bad * years}
    return pd.DataFrame({name: known.get(name, 0.0) for name in PARTS})
