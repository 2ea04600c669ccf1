"""The loans that have every score, with counts, weights and seeded folds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.discrimination import auc
from scoreworth.core.paired import with_degraded_copy
from scoreworth.core.panel import FOLDS, OwnValues, Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import ratio
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, Score
from scoreworth.portfolio.tables import safety
from scoreworth.wording import counted, percent


@dataclass(frozen=True, eq=False)
class Rivals:
    """Scores on the same loans. The panel has a column for each, with the leading score first.

    In the panel higher is safer, a probability is its log odds, and grades are equal steps.
    """

    scores: tuple[Score, ...]
    panel: Panel

    @property
    def names(self) -> list[str]:
        return [score.name for score in self.scores]

    @property
    def challenger(self) -> int:
        """The column with the highest AUC after the leading score's own; 0 if there is no other."""
        tables = self.panel.tables
        return max(range(1, len(tables)), key=lambda column: auc(tables[column]), default=0)


def rivals(portfolio: Portfolio, *, lead_only: bool = False) -> Rivals | None:
    """The judged loans that have every score; None if too few are good, or bad, to hold some out.

    Rejected, open and too-young loans have no outcome, and so are never among them.
    """
    scores, loans = portfolio.scores[: 1 if lead_only else None], portfolio.loans
    bad, count, weight = (loans[name].to_numpy(float) for name in ("bad", "count", "weight"))
    used = ~np.logical_or.reduce([np.isnan(bad), *(np.isnan(score.values) for score in scores)])
    if min(count[used & (bad == outcome)].sum() for outcome in (0, 1)) < FOLDS:
        return None
    panel = Panel.deal(
        [safety(score, used) for score in scores],
        bad[used],
        count=count[used],
        weight=weight[used],
        seed=portfolio.seed,
    )
    # A stated bad rate is that of the leading score's loans, and not of a part of them.
    known = portfolio.table.bad_rate_known and panel.loans == portfolio.table.loans
    return Rivals(scores, replace(panel, bad_rate_known=known))


def ledger_panel(ledger: Ledger, scores: Sequence[Floats], *, seed: int) -> Panel | None:
    """The ledger's loans that have every score, each at its own values; None if they are too few.

    Each score has a value, or NaN, for every row of `Portfolio.loans`.
    """
    columns = np.array([score[ledger.rows] for score in scores], float)
    used = ~np.isnan(columns).any(axis=0) & (ledger.money > 0)
    default, error = ledger.parts["default"].to_numpy().clip(0, 1), ledger._error
    bad, count = default[used] == 1, ledger.count[used]
    if min(count @ bad, count @ ~bad) < FOLDS:
        return None
    own = OwnValues(
        amount=ledger.amount,
        payoff=ledger.payoff,
        default=default,
        variance=ledger.parts["variance"].to_numpy(),
        shifts=error.shifts if error else np.empty((0, 1)),
        group=error.group if error else np.zeros(len(used), np.intp),
        share=ratio(error.share, ledger.money) if error else np.zeros(len(used)),
    )
    weight = ledger.weight[used]
    return Panel.deal(
        columns[:, used], bad, count=count, weight=weight, seed=seed, own=own.rows(used)
    )


def contenders(portfolio: Portfolio) -> tuple[Rivals, list[str], Panel] | None:
    """The loans compared, then the names and the panel of two scores with the stronger first.

    They are the leading score and the best of the others. Where no other shares enough loans
    with it, its rival is a degraded copy, and the `Rivals` hold the leading score alone.
    """
    found = rivals(portfolio) or rivals(portfolio, lead_only=True)
    if found is None:
        return None
    if len(found.scores) == 1:
        return found, [portfolio.score, "its degraded copy"], with_degraded_copy(found.panel)
    pair = sorted([0, found.challenger], key=lambda column: -auc(found.panel.tables[column]))
    return found, [found.names[column] for column in pair], found.panel.columns(pair)


def coverage(portfolio: Portfolio, found: Rivals) -> str:
    """Plain sentences on the loans that a comparison leaves out; empty if there are none."""
    whole, shared = portfolio.table, found.panel.tables[0]
    if all(score.table.loans == shared.loans for score in found.scores):
        return ""
    widest = max(found.scores, key=lambda score: score.table.loans)
    if whole.loans == shared.loans:
        whole = widest.table
    name = portfolio.score if whole is portfolio.table else widest.name
    return (
        f"Of the {counted(whole.loans, 'loan')} scored by {name}, {shared.loans:,} "
        f"({percent(shared.loans / whole.loans)}) have every score. The figures here describe "
        f"those alone. Their bad rate is {percent(shared.bad_rate, 1)}, against "
        f"{percent(whole.bad_rate, 1)} for all, and a score is seldom missing at random."
    )
