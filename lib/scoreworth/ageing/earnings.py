"""The ledger by period of issue: what the advice earns, and three ways of moving a cut-off."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.ageing.payoffs import BAD_BANDS, GOOD_BANDS, Payoffs, mean_by_score
from scoreworth.ageing.periods import Periods, periods
from scoreworth.ageing.responses import STRATEGIES, within_bad_rate
from scoreworth.ageing.vintages import carried
from scoreworth.core.arrays import Flags
from scoreworth.core.cutoff import policy
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import Floats, Ints, Z, places, tail_sums
from scoreworth.cutoffs.advice import advise
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.totals import totals
from scoreworth.portfolio.model import Portfolio

# Finished loans stand for their period only if no more than this share of it is open and unvalued.
_MOST_UNVALUED = 0.05
# The best cut-off is picked from many, so it must lead by three standard errors and not two.
_CLEAR = 3


@dataclass(frozen=True, kw_only=True)
class Response:
    """What a strategy approves and earns, and its lead over holding the cut-off."""

    approval_rate: float
    profit: float
    lead: Estimate


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """The strategies, from the period that `begins` it, on a `share` of the ledger's money."""

    begins: str
    share: float
    responses: dict[str, Response]


@dataclass(frozen=True, eq=False, kw_only=True)
class Earnings:
    """Profits are shares of the money of the periods concerned.

    Attributes
    ----------
    periods
        ``period``; its ``share`` of the ledger's money; the ``projected_share`` of that which is
        open; the advised policy's ``profit_per_applicant``; and, in hindsight, the best ``policy``,
        what it ``adds``, and its ``approval_rate``, from ``low`` to ``high`` among those as good.
    leans
        1 if the latest year clearly favours a looser cut-off than the whole ledger does, −1 if a
        tighter one, and otherwise 0.
    hindsight, walking_forward
        The second is None if no period began after another's outcomes were known.
    """

    periods: pd.DataFrame
    leans: int
    hindsight: Trial
    walking_forward: Trial | None


def earnings(portfolio: Portfolio) -> Earnings | Unavailable:
    """The study, on the periods from the first for as long as the ledger holds their loans."""
    if isinstance(dated := periods(portfolio), Unavailable):
        return dated
    frame, rows, size = portfolio.loans, loan_values(portfolio).rows, len(dated.vintages)
    left_out = frame["open"].to_numpy() & ~rows & ~np.isnan(portfolio.scores[0].values)
    # With a stated window, loans are left out for their age and not for how they turned out.
    left_out &= portfolio.options.outcome_months is None
    valued, unvalued = (
        np.bincount(dated.place + 1, frame["count"] * some, size + 1)[1:]
        for some in (rows, left_out)
    )
    whole = (valued >= portfolio.smallest_group) & (
        unvalued <= _MOST_UNVALUED * (valued + unvalued)
    )
    if (count := int(whole.cumprod().sum())) < 2:
        missing = [name for name in ("amount", "term", "contract_rate") if name not in frame]
        return Unavailable("Fewer than two periods have all their loans valued.", *missing)
    grid = _Grid(portfolio, dated, count)
    later = list(range(1, count))
    informed = [place for place in later if dated.vintages.known(place)]
    return Earnings(
        periods=pd.DataFrame([grid.period(place) for place in range(count)]),
        leans=grid.leans(dated.vintages.last_year(count)),
        hindsight=grid.trial(later, hindsight=True),
        walking_forward=grid.trial(informed, hindsight=False) if informed else None,
    )


class _Grid:
    """The ledger with a row for each period, and a column for each of a few cut-offs."""

    def __init__(self, portfolio: Portfolio, dated: Periods, count: int) -> None:
        self.portfolio, self.vintages, self.advice = portfolio, dated.vintages, advise(portfolio)
        self.ledger = ledger = loan_values(portfolio)
        curve, kept = self.advice.curve, [self.advice.policy.index, self.advice.unconstrained.index]
        self.cuts = curve.drawable(kept, smallest=count * portfolio.smallest_group)
        self.place, self.bad = dated.place[ledger.rows], dated.bad[ledger.rows]
        scores = places(curve.table, portfolio.scores[0].values[ledger.rows])
        self.band = np.searchsorted(self.cuts, scores, side="right") - 1
        self.shape = count, len(self.cuts) - 1
        self.inside = (self.place >= 0) & (self.place < count)
        self.cell = np.where(self.inside, self.place * self.shape[1] + self.band, 0)
        # The variance of a payoff at break-even. Loans that are all good by luck would show less.
        self.spread = max(curve.gain * curve.loss, 0) * ledger.money**2 / ledger.count
        sums = totals(portfolio, self.cell, count * self.shape[1], self.inside)
        self.profits = tail_sums(sums["profit"].to_numpy().reshape(self.shape))
        seen = (sums["error"].to_numpy().reshape(self.shape) / Z) ** 2
        self.variances = tail_sums(np.stack([seen, self.sums(self.spread)], axis=1))
        self.loans, self.mass = (tail_sums(self.sums(ledger.count * w)) for w in (1, ledger.weight))
        self.lent, self.open = (self.sums(ledger.money * w).sum(axis=1) for w in (1, ledger.open))

    def sums(self, values: Floats) -> Floats:
        cells = np.bincount(self.cell, values * self.inside, self.shape[0] * self.shape[1])
        return cells.reshape(self.shape).astype(float)

    def period(self, place: int) -> dict[str, object]:
        profits, loans, lent = self.profits[place], self.loans[place], self.lent[place]
        advised, approval = self.column(self.advice.policy.index), self.mass[place]
        # No figure may rest on fewer loans than the smallest group.
        gaps = np.abs(loans - loans[[0, advised, -1], None])
        shown = ((gaps == 0) | (gaps >= self.portfolio.smallest_group)).all(axis=0)
        shown[advised] = True
        best = int(np.where(shown, profits, -np.inf).argmax())
        variance = np.abs(self.variances[place] - self.variances[place][:, [best]]).max(axis=0)
        close = approval[shown & (profits[best] - profits <= Z * np.sqrt(variance))]
        return {
            "period": self.vintages.labels[place],
            "share": lent / self.ledger.money.sum(),
            "projected_share": self.open[place] / lent,
            "profit_per_applicant": profits[advised] / lent,
            "policy": int(self.cuts[best]),
            "adds": (profits[best] - profits[advised]) / lent,
            "approval_rate": approval[best] / approval[0],
            "low": close.min() / approval[0],
            "high": close.max() / approval[0],
        }

    def leans(self, recent: Ints) -> int:
        best = int(self.profits[recent].sum(axis=0).argmax())
        usual = self.column(self.advice.unconstrained.index)
        lead = self.lead(best, usual, np.isin(self.place, recent))
        return (
            int(np.sign(usual - best)) if lead.value > _CLEAR * (lead.high - lead.value) / Z else 0
        )

    def trial(self, tested: list[int], *, hindsight: bool) -> Trial:
        """Choose on each period's own payoffs, or else on the outcomes known when it began."""
        vintages, table = self.vintages, self.advice.curve.table
        evidence = self.profits if hindsight else self.foreseen()
        held, first = int(evidence[0].argmax()), vintages.tables[0]
        start = carried(table, int(self.cuts[held]), first)
        ceiling = policy(first, self.portfolio.economics, start).bad_rate
        chosen = {name: np.full(self.shape[0], held) for name in STRATEGIES}
        for place in tested:
            known = vintages.known(place)
            seen = [place] if hindsight else vintages.last_year(known)
            loans = vintages.tables[place] if hindsight else vintages.latest(known)
            chosen["reoptimise"][place] = evidence[seen].sum(axis=0).argmax()
            within = carried(loans, within_bad_rate(loans, ceiling), table)
            chosen["hold_bad_rate"][place] = self.column(within)
        among, lent = np.isin(self.place, tested), self.lent[tested].sum()
        responses = {
            name: Response(
                approval_rate=self.mass[tested, cuts[tested]].sum() / self.mass[tested, 0].sum(),
                profit=self.profits[tested, cuts[tested]].sum() / lent,
                lead=self.lead(cuts[np.where(among, self.place, 0)], held, among),
            )
            for name, cuts in chosen.items()
        }
        share = lent / self.ledger.money.sum()
        return Trial(begins=vintages.labels[tested[0]], share=share, responses=responses)

    def foreseen(self) -> Floats:
        """`profits` as they looked when the window closed, before the loans' lives were known.

        Each loan counts at the mean payoff of loans of like score and outcome within the window.
        """
        bands, money, lent, points = (
            np.arange(self.shape[1], dtype=float),
            self.ledger.money,
            [],
            [],
        )
        for outcome, groups in enumerate((GOOD_BANDS, BAD_BANDS)):
            lent.append(self.sums(money * (self.bad == outcome)))
            earned = self.sums(money * self.ledger.payoff * (self.bad == outcome)).sum(axis=0)
            points.append(mean_by_score(bands, earned, lent[-1].sum(axis=0), groups))
        return tail_sums(Payoffs(points[0], points[1]).earned(bands, lent[0], lent[1]))

    def lead(self, first: int | Ints, second: int, among: Flags) -> Estimate:
        change = (self.band >= first) * 1.0 - (self.band >= second)
        gain = self.ledger.gain(change, among=among)
        least = Z * np.sqrt(self.spread @ (among * change**2)) / (self.ledger.money @ among)
        error = max(gain.high - gain.value, float(least))
        return Estimate(gain.value, gain.value - error, gain.value + error)

    def column(self, index: int) -> int:
        return int(np.searchsorted(self.cuts, index))
