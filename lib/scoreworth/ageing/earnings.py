"""The ledger by period of issue: what the advice earns, and three ways of moving a cut-off."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.ageing.payoffs import BAD_BANDS, GOOD_BANDS, mean_by_score
from scoreworth.ageing.periods import Periods, periods
from scoreworth.ageing.responses import STRATEGIES, within_bad_rate
from scoreworth.ageing.vintages import carried
from scoreworth.core.cutoff import policy
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import Floats, Ints, Z, places, tail_sums
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.limits import Limits, Totals, best_within, loan_totals
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.totals import totals
from scoreworth.portfolio.model import Portfolio

# Finished loans stand for their period only if no more than this share of it is open and unvalued.
_MOST_UNVALUED = 0.05
# The best cut-off is picked from many, so it must lead by three standard errors and not two.
_CLEAR = 3


@dataclass(frozen=True, kw_only=True)
class Response:
    """What a strategy approves and earns, its lead on holding the cut-off, and any clear miss."""

    approval_rate: float
    profit: float
    lead: Estimate
    limits_missed: tuple[str, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Trial:
    """The strategies, from the period that `begins` it, on a `share` of the ledger's money."""

    begins: str
    share: float
    responses: dict[str, Response]


@dataclass(frozen=True, eq=False, kw_only=True)
class Earnings:
    """Profits are shares of the money of the periods concerned. "Best" is within any limits.

    Attributes
    ----------
    periods
        ``period``; its ``share`` of the ledger's money; the ``projected_share`` of that which is
        open; the advised policy's ``profit_per_applicant`` and the ``limits_missed`` by it; and, in
        hindsight, the best ``policy``, what it ``adds``, and its ``approval_rate``, from ``low`` to
        ``high`` among those as good.
    limits_missed
        Those that the advice keeps over the whole ledger, and clearly misses in the latest year.
    leans
        1 if the latest year clearly favours a looser cut-off than the whole ledger does, −1 if a
        tighter one, and otherwise 0.
    hindsight, walking_forward
        The second is None if no period began after another's outcomes were known.
    """

    periods: pd.DataFrame
    limits_missed: tuple[str, ...]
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
    grid = _LedgerByPeriod(portfolio, dated, count)
    later, recent = list(range(1, count)), dated.vintages.last_year(count).tolist()
    informed = [place for place in later if dated.vintages.known(place)]
    missed = grid.missed(recent, grid.advised)
    return Earnings(
        periods=pd.DataFrame([grid.period(place) for place in range(count)]),
        limits_missed=tuple(
            name for name in missed if grid.advice.limits_met or name != "min_volume"
        ),
        leans=grid.leans(recent),
        hindsight=grid.trial(later, hindsight=True),
        walking_forward=grid.trial(informed, hindsight=False) if informed else None,
    )


class _LedgerByPeriod:
    """The ledger with a row for each period, and a column for each of a few cut-offs."""

    def __init__(self, portfolio: Portfolio, dated: Periods, count: int) -> None:
        self.portfolio, self.vintages, self.advice = portfolio, dated.vintages, advise(portfolio)
        self.ledger = ledger = loan_values(portfolio)
        curve, kept = self.advice.curve, [self.advice.policy.index, best_within(portfolio).best]
        self.cuts = curve.drawable(kept, smallest=count * portfolio.smallest_group)
        self.advised, self.usual = np.searchsorted(self.cuts, kept).tolist()
        self.place, self.bad = dated.place[ledger.rows], dated.bad[ledger.rows]
        scores = places(curve.table, portfolio.scores[0].values[ledger.rows])
        self.band = np.searchsorted(self.cuts, scores, side="right") - 1
        self.shape = count, len(self.cuts) - 1
        self.inside = (self.place >= 0) & (self.place < count)
        self.cell = np.where(self.inside, self.place * self.shape[1] + self.band, 0)
        self.each = loan_totals(ledger, np.ones_like(self.inside))
        self.totals = self.each.each(lambda values: tail_sums(self.sums(values)))
        self.loans = tail_sums(self.sums(ledger.count))
        self.open = self.sums(self.each.lent * ledger.open).sum(axis=1)
        # The variance of a payoff at break-even. Loans that are all good by luck would show less.
        self.spread = max(curve.gain * curve.loss, 0) * self.each.lent**2 / ledger.count
        errors = totals(portfolio, self.cell, count * self.shape[1], self.inside)["error"]
        seen = (errors.to_numpy().reshape(self.shape) / Z / ledger.money.sum()) ** 2
        self.variances = tail_sums(np.stack([seen, self.sums(self.spread)], axis=1))

    def sums(self, values: Floats) -> Floats:
        cells = np.bincount(self.cell, values * self.inside, self.shape[0] * self.shape[1])
        return cells.reshape(self.shape).astype(float)

    def period(self, place: int) -> dict[str, object]:
        one, loans, advised = _together(self.totals, [place]), self.loans[place], self.advised
        # No figure may rest on fewer loans than the smallest group.
        gaps = np.abs(loans - loans[[0, advised, -1], None])
        few = (gaps > 0) & (gaps < self.portfolio.smallest_group)
        shown = np.union1d(np.flatnonzero(~few.any(axis=0)), [advised])
        best = shown[self.advice.limits.best(one.each(lambda sums: sums[shown]))]
        profits = one.profit / one.lent[0]
        earned = np.nan if few[-1, advised] else profits[advised]
        variance = np.abs(self.variances[place] - self.variances[place][:, [best]]).max(axis=0)
        share = self.totals.lent[place, 0]
        close = profits[best] - profits <= Z * np.sqrt(variance) / share
        for room in self.advice.limits.room(one).values():
            close &= room >= min(room[best], 0)
        rates = one.approved[shown[close[shown]]]
        return {
            "period": self.vintages.labels[place],
            "share": share,
            "projected_share": self.open[place] / share,
            "profit_per_applicant": earned,
            "limits_missed": self.missed([place], advised, errors=0),
            "policy": int(self.cuts[best]),
            "adds": profits[best] - earned,
            "approval_rate": one.approved[best],
            "low": rates.min(),
            "high": rates.max(),
        }

    def leans(self, recent: list[int]) -> int:
        # Room that a limit leaves only by chance is no reason to move.
        best = self.eased(recent, self.usual, -_CLEAR).best(_together(self.totals, recent))
        lead = self.lead(best, self.usual, recent)
        is_clear = lead.value > _CLEAR * (lead.high - lead.value) / Z
        return int(np.sign(self.usual - best)) if is_clear else 0

    def trial(self, tested: list[int], *, hindsight: bool) -> Trial:
        """Choose on each period's own payoffs, or else on the outcomes known when it began.

        Either way the cut-off held is the one that the first period's outcomes called for.
        """
        vintages, table, limits = self.vintages, self.advice.curve.table, self.advice.limits
        evidence = self.totals if hindsight else self.foreseen
        held, first = limits.best(_together(self.foreseen, [0])), vintages.tables[0]
        start = carried(table, int(self.cuts[held]), first)
        ceiling = policy(first, self.portfolio.economics, start).bad_rate
        chosen = {name: np.full(self.shape[0], held) for name in STRATEGIES}
        for place in tested:
            known = vintages.known(place)
            seen = [place] if hindsight else vintages.last_year(known).tolist()
            loans = vintages.tables[place] if hindsight else vintages.latest(known)
            chosen["reoptimise"][place] = limits.best(_together(evidence, seen))
            within = carried(loans, within_bad_rate(loans, ceiling), table)
            chosen["hold_bad_rate"][place] = np.searchsorted(self.cuts, within)
        responses = {name: self.response(tested, cuts, held) for name, cuts in chosen.items()}
        share = self.totals.lent[tested, 0].sum()
        return Trial(begins=vintages.labels[tested[0]], share=share, responses=responses)

    def response(self, tested: list[int], cuts: Ints, held: int) -> Response:
        """The results of a cut-off for each period.

        One that differs on only a few loans from lending to no one, or from `held`, counts as that.
        """
        smallest, loans, no_one = self.portfolio.smallest_group, self.loans, self.shape[1]
        if loans[tested, held].sum() < smallest:
            held = no_one
        for other in (no_one, held):
            if np.abs(loans[tested, cuts[tested]] - loans[tested, other]).sum() < smallest:
                cuts = np.full_like(cuts, other)
        taken = self.accepted(tested, cuts[tested])
        return Response(
            approval_rate=float(taken.approved),
            profit=float(taken.profit / self.accepted(tested, 0).lent),
            lead=self.lead(cuts[np.where(self.inside, self.place, 0)], held, tested),
            limits_missed=self.missed(tested, cuts[tested]),
        )

    @cached_property
    def foreseen(self) -> Totals:
        """`totals` as they looked when the window closed, before the loans' lives were known.

        Each loan counts at the mean of loans of like score and outcome within the window.
        """
        each, bands = self.each, np.arange(self.shape[1], dtype=float)

        def averaged(values: Floats, base: Floats) -> Floats:
            cells = np.zeros(self.shape)
            for outcome, groups in enumerate((GOOD_BANDS, BAD_BANDS)):
                size, total = (self.sums(one * (self.bad == outcome)) for one in (base, values))
                points = mean_by_score(bands, total.sum(axis=0), size.sum(axis=0), groups)
                cells += size * np.interp(bands, *points)
            return tail_sums(cells)

        return replace(
            self.totals,
            profit=averaged(each.profit, each.lent),
            bads=averaged(each.bads, each.judged),
            lost=averaged(each.lost, each.lent),
        )

    def lead(self, first: int | Ints, second: int, periods: list[int]) -> Estimate:
        among = np.isin(self.place, periods)
        change = (self.band >= first) * 1.0 - (self.band >= second)
        gain = self.ledger.gain(change, among=among)
        least = Z * np.sqrt(self.spread @ (among * change**2)) / (self.each.lent @ among)
        error = max(gain.high - gain.value, float(least))
        return Estimate(gain.value, gain.value - error, gain.value + error)

    def accepted(self, periods: list[int], cuts: int | Ints) -> Totals:
        """What a cut-off, or one for each period, accepts in them. `approved` is of their loans."""
        whole = self.totals.approved[periods, 0].sum()
        return self.totals.each(lambda sums: sums[periods, cuts].sum() / whole)

    def eased(self, periods: list[int], cuts: int | Ints, errors: float) -> Limits:
        """The limits, each eased by so many binomial standard errors of the rate that it holds."""
        eased = {}
        for name, limit in self.advice.limits.given.items():
            way, counted = (-1, 0) if name == "min_volume" else (1, cuts)
            loans = max(self.loans[periods, counted].sum(), 1)
            eased[name] = limit + way * errors * np.sqrt(limit * (1 - limit) / loans)
        return Limits(**eased)

    def missed(
        self, periods: list[int], cuts: int | Ints, errors: float = _CLEAR
    ) -> tuple[str, ...]:
        """The limits that are missed by more than so many standard errors."""
        return self.eased(periods, cuts, errors).broken(self.accepted(periods, cuts))


def _together(grid: Totals, periods: list[int]) -> Totals:
    """Every cut-off on the loans of some periods, with `approved` as a share of those."""
    whole = grid.approved[periods, 0].sum()
    return grid.each(lambda sums: sums[periods].sum(axis=0) / whole)
