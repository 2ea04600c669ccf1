"""How well a portfolio's scores rank, and whether its finished loans can stand for the book."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.calibration import FittedOdds, as_log_odds
from scoreworth.core.discrimination import auc, divergence, divergence_interval, gini, ks
from scoreworth.core.estimate import Estimate
from scoreworth.core.intervals import uncertainty
from scoreworth.core.table import ScoreTable
from scoreworth.ledger.bases import loan_values, profit_curve, values_whole_lives
from scoreworth.portfolio.calendar import loan_ages
from scoreworth.portfolio.model import Portfolio, Score
from scoreworth.portfolio.tables import common_tables
from scoreworth.ranking.summaries import calibrations

_WINDOW = 12


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """One score's statistics, on all the goods and bads that have it."""

    kind: str
    higher_is: str
    loans: int
    bads: int
    auc: Estimate
    gini: Estimate
    ks: Estimate
    divergence: Estimate
    fitted_odds: FittedOdds | None


@dataclass(frozen=True, kw_only=True)
class LiveBook:
    """A book that is still running, and whose goods and bads were not chosen by age.

    Attributes
    ----------
    finished_only
        Whether the goods and bads are the finished loans. If not, running loans count as good.
    bad_rate, loans
        The ledger's whole-life bad rate and the loans behind it; None if it has no such figure.
    window, lag
        An outcome window that the book is old enough for, and the reporting lag if it was measured.
    """

    finished_only: bool
    bad_rate: float | None
    loans: int | None
    window: int
    lag: int | None


def linear_table(score: Score) -> ScoreTable:
    """The scale for lines and means, on which a probability is the log odds that it states."""
    return as_log_odds(score.table) if score.is_probability else score.table


def ranking(portfolio: Portfolio, score: Score) -> Ranking:
    table, linear, seed = score.table, linear_table(score), portfolio.seed
    ends = uncertainty(table, portfolio.economics, seed=seed)
    return Ranking(
        kind=score.kind,
        higher_is=table.higher_is,
        loans=table.loans,
        bads=round(table.bad_counts.sum()),
        auc=Estimate(auc(table), *ends.auc),
        gini=Estimate(gini(table), 2 * ends.auc[0] - 1, 2 * ends.auc[1] - 1),
        ks=Estimate(ks(table), *ends.ks),
        divergence=Estimate(divergence(linear), *divergence_interval(linear, seed=seed)),
        fitted_odds=calibrations(portfolio)[score.name].line,
    )


def rival_tables(portfolio: Portfolio) -> dict[str, ScoreTable]:
    """Each score on the loans that have them all; empty with one score, or too few such loans."""
    common = common_tables(portfolio) if len(portfolio.scores) > 1 else {}
    return {name: one for name, one in common.items() if one.loans >= portfolio.smallest_group}


def live_book(portfolio: Portfolio) -> LiveBook | None:
    """None where the score table's bad rate is a fair one: the book has ended, or has a window."""
    if portfolio.options.outcome_months is not None:
        return None
    left_out = "open loan" in portfolio.excluded
    if not values_whole_lives(portfolio):
        if not left_out:
            return None
        window = _window(portfolio, portfolio.options.default_lag or 0)
        return LiveBook(finished_only=True, bad_rate=None, loans=None, window=window, lag=None)
    ledger = loan_values(portfolio)
    # A file of the finished loans alone is valued on those that are old enough to be unselected.
    extract = not ledger.open.any() and any("data" in doubt.needs for doubt in ledger._doubts)
    young, bad_rate = ledger.open, profit_curve(portfolio).default_rate
    if portfolio.history is not None:
        # Open loans that are ranked have outlasted the bads. A cured loan is bad, but no default.
        loans = portfolio.loans[ledger.rows]
        young = young & ~loans["open"].to_numpy()
        bad = np.fmax(ledger.parts["default"].to_numpy(), loans["bad"].to_numpy())
        bad_rate = float(np.average(bad, weights=ledger.count * ledger.weight))
    if not (left_out or extract or young.any()):
        return None
    lag = ledger.measured["default_lag"]
    return LiveBook(
        finished_only=left_out or extract,
        bad_rate=bad_rate,
        loans=ledger.loans,
        window=_window(portfolio, lag or portfolio.options.default_lag or 0),
        lag=None if lag is None else round(lag),
    )


def _window(portfolio: Portfolio, lag: float) -> int:
    """A year, or less if the loans are shorter or under a quarter of them are old enough."""
    loans, limits = portfolio.loans, [float(_WINDOW)]
    if "term" in loans and loans["term"].notna().any():
        limits.append(np.ceil(loans["term"].median()))
    if "issued" in loans and loans["issued"].notna().any():
        limits.append(np.nanquantile(loan_ages(portfolio), 0.75) - lag)
    return max(int(min(limits)), 1)
