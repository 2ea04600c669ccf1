"""The loans that have every score, with counts, weights and seeded folds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.core.panel import ANY_TERMS, FOLDS, OwnValues, Panel
from scoreworth.core.table import Floats
from scoreworth.core.weights import ratio
from scoreworth.cutoffs.limits import Limits, loan_totals
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, Score, once
from scoreworth.portfolio.tables import safety
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.rivals.limited import limited

TOO_FEW = f"Comparing scores on held-out loans takes at least {FOLDS} goods and {FOLDS} bads."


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
    holds the ledger's, for money, under any limits. In both, higher is safer, a probability is its
    log odds, and grades are equal steps; but in `valued`, the scores in `turned` are reversed.
    """

    names: list[str]
    judged: Panel
    valued: Panel
    economics: Economics
    turned: tuple[str, ...] = ()
    subset: Subset | None = None


@once
def uniform_loans(portfolio: Portfolio) -> CommonLoans | None:
    """The judged loans, on uniform terms and under no limits; None if they are too few.

    They have every score if enough loans do, and otherwise the leading score alone.
    """
    for scores in (portfolio.scores, portfolio.scores[:1]):
        if panel := _judged_panel(portfolio, scores):
            names = [score.name for score in scores]
            return CommonLoans(
                names=names, judged=panel, valued=panel, economics=portfolio.economics
            )
    return None


def _judged_panel(portfolio: Portfolio, scores: Sequence[Score]) -> Panel | None:
    """Rejected, open and too-young loans have no outcome, and so are never in it."""
    loans = portfolio.loans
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
    return replace(panel, bad_rate_known=known)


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
    each = loan_totals(ledger, used)
    own = OwnValues(
        amount=ledger.amount,
        payoff=ledger.payoff,
        default=default,
        judged=ratio(each.judged, each.approved),
        bads=ratio(each.bads, each.approved),
        lost=ledger.parts["credit_loss"].to_numpy(),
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
def common_loans(portfolio: Portfolio) -> CommonLoans | Unavailable:
    """The scores of `uniform_loans`, on the ledger and within the portfolio's limits."""
    if (found := uniform_loans(portfolio)) is None:
        return Unavailable(TOO_FEW, "data")
    ledger, valued = loan_values(portfolio), found.valued
    scores = portfolio.scores[: len(found.names)]
    if ledger.basis != "uniform_terms":
        every = np.ones(len(portfolio.loans), bool)
        own = ledger_panel(ledger, [safety(score, every) for score in scores], seed=portfolio.seed)
        if own is None:
            return Unavailable(TOO_FEW, "data")
        valued = own
    valued = limited(valued, Limits.of(portfolio), uniform_lgd(portfolio))
    turned = [k for k in range(1, len(scores)) if valued.own and _pays_backwards(valued, k)]
    if turned:
        signs = np.where(np.isin(np.arange(len(scores)), turned), -1, 1)
        valued = replace(valued, scores=valued.scores * signs)
    return replace(
        found,
        valued=valued,
        turned=tuple(found.names[k] for k in turned),
        subset=_subset(portfolio, ledger, scores),
    )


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
