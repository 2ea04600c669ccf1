"""The loans that have every score, with counts, weights and seeded folds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.discrimination import auc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.core.paired import with_degraded_copy
from scoreworth.core.panel import FOLDS, OwnValues, Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import ratio
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, Score, once
from scoreworth.portfolio.tables import safety

COPY = "its degraded copy"
TOO_FEW = f"Comparing scores on held-out loans takes at least {FOLDS} goods and {FOLDS} bads."
# Loans with values of their own need no uniform terms.
ANY_TERMS = Economics(gain=1.0, loss=1.0)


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


@dataclass(frozen=True, kw_only=True)
class Subset:
    """How the loans with every score differ from the rest of the ledger.

    `profit` and `others_profit` are what each part earns on its own money if all are accepted.
    `vintages` are their first and last, and None unless they differ from those of the rest.
    """

    money_share: float
    profit: float
    others_profit: float
    vintages: tuple[str, str] | None


@dataclass(frozen=True, eq=False, kw_only=True)
class CommonLoans:
    """Scores to compare, with the one in use first.

    `judged` holds the loans with a verdict of good or bad, for statistics of ranking. `valued`
    holds the ledger's, for money. In it, the scores in `turned` accept their riskier end first.
    """

    names: list[str]
    judged: Panel
    valued: Panel
    economics: Economics
    min_volume: float = 0.0
    turned: tuple[str, ...] = ()
    subset: Subset | None = None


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


@once
def contenders(portfolio: Portfolio) -> tuple[Rivals, list[str], Panel] | None:
    """The loans compared, then the names and the panel of two scores with the stronger first.

    They are the leading score and the best of the others. Where no other shares enough loans
    with it, its rival is a degraded copy, and the `Rivals` hold the leading score alone.
    """
    found = _most_scores(portfolio)
    if found is None:
        return None
    if len(found.scores) == 1:
        return found, [portfolio.score, COPY], with_degraded_copy(found.panel)
    pair = sorted([0, found.challenger], key=lambda column: -auc(found.panel.tables[column]))
    return found, [found.names[column] for column in pair], found.panel.columns(pair)


@once
def common_loans(portfolio: Portfolio) -> CommonLoans | Unavailable:
    """Every score if enough loans have them all, and otherwise the leading score alone."""
    found = _most_scores(portfolio)
    if found is None:
        return Unavailable(TOO_FEW, "data")
    ledger, valued, turned = loan_values(portfolio), found.panel, []
    if ledger.basis != "uniform_terms":
        every = np.ones(len(portfolio.loans), bool)
        own = ledger_panel(ledger, [safety(s, every) for s in found.scores], seed=portfolio.seed)
        if own is None:
            return Unavailable(TOO_FEW, "data")
        turned = [k for k in range(1, len(found.scores)) if _pays_backwards(own, k)]
        signs = np.where(np.isin(np.arange(len(found.scores)), turned), -1, 1)
        valued = replace(own, scores=own.scores * signs)
    return CommonLoans(
        names=found.names,
        judged=found.panel,
        valued=valued,
        economics=portfolio.economics,
        # Noise splits ties, so a degraded copy would win merely by meeting a floor more closely.
        min_volume=(portfolio.options.min_volume or 0.0) if len(found.scores) > 1 else 0.0,
        turned=tuple(found.names[k] for k in turned),
        subset=_subset(portfolio, ledger, found.scores),
    )


@once
def _most_scores(portfolio: Portfolio) -> Rivals | None:
    return rivals(portfolio) or rivals(portfolio, lead_only=True)


def _pays_backwards(panel: Panel, column: int) -> bool:
    """Whether a score clearly earns more from its riskier end, as one of profit can."""
    ways = (-panel.scores[:, column], panel.scores[:, column])
    backwards, forwards = (way >= panel.best_threshold(way, ANY_TERMS) for way in ways)
    return panel.gain(backwards, forwards, ANY_TERMS).sign > 0


def _subset(portfolio: Portfolio, ledger: Ledger, scores: Sequence[Score]) -> Subset | None:
    used = ~np.logical_or.reduce([np.isnan(score.values[ledger.rows]) for score in scores])
    sizes = np.array([ledger.count @ used, ledger.count @ ~used])
    if sizes.min() < portfolio.smallest_group or not ledger.money @ ~used:
        return None
    vintages = None
    if column := next((name for name in ("issued", "period") if name in portfolio.loans), None):
        when = portfolio.loans[column][ledger.rows]
        place, dates = pd.factorize(when, sort=True)
        dated = [np.bincount(place + 1, ledger.count * x)[1:].cumsum() for x in (used, ~used)]
        # Kolmogorov and Smirnov's distance must be both large and beyond chance.
        if len(dates) and min(sums[-1] for sums in dated) > 0:
            gap = np.abs(dated[0] / dated[0][-1] - dated[1] / dated[1][-1]).max()
            if gap > max(0.2, 1.63 * np.sqrt((1 / sizes).sum())):
                ends = dates[np.searchsorted(dated[0], [0.5, dated[0][-1]])]
                first, last = (f"{end:%B %Y}" if column == "issued" else str(end) for end in ends)
                vintages = first, last
    return Subset(
        money_share=float(ledger.money @ used / ledger.money.sum()),
        profit=ledger.gain(1.0, among=used).value,
        others_profit=ledger.gain(1.0, among=~used).value,
        vintages=vintages,
    )
