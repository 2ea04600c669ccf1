"""The ledger in grades or bands: what each was charged, and the yearly rate that it needed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from scoreworth.core.gains import BANDS, joined_starts
from scoreworth.core.publishable import publishable_starts
from scoreworth.core.table import Floats, Ints, ScoreTable, Z, band_starts, merged, places
from scoreworth.core.weights import ratio
from scoreworth.cutoffs.advice import advise
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.pricing.market import paying_years, pricing

# A score with no more values than this is a grade, and each value gets a row.
_MOST_GRADES = 40


@dataclass(frozen=True, eq=False, kw_only=True)
class PricedBands:
    """Bands of the leading score, riskiest first. Rates are yearly, on the balance.

    Attributes
    ----------
    table, starts
        The profit curve's score table, and where each band starts in it.
    rates_from
        ``contract`` for the loans' own rates, ``cash`` for what the goods paid, or ``uniform``.
    accepted
        Whether the advice accepts the band.
    lent, years
        The money lent, and the balance-years that pay interest, for each unit of all the money.
    bad_rate, loss
        The share of a band's money that goes to bads, and what each unit of that loses.
    variance, shifts
        The break-even rate's own variance, and the errors of a forecast that all bands share.
    one_bad
        What one more default would add to the break-even rate.
    """

    table: ScoreTable
    starts: Ints
    graded: bool
    rates_from: str
    loans: Floats
    accepted: np.ndarray
    lent: Floats
    years: Floats
    current: Floats
    break_even: Floats
    bad_rate: Floats
    loss: Floats
    variance: Floats
    shifts: Floats
    one_bad: Floats

    @property
    def edges(self) -> Ints:
        """The `starts`, and the end of the last band."""
        return np.append(self.starts, len(self.table))

    @property
    def scores(self) -> Floats:
        """The middle score of each band."""
        return self.table.scores[(self.starts + self.edges[1:] - 1) // 2]

    @property
    def shares(self) -> Floats:
        """Each band's share of the balance that the advice accepts, or of all if that is none."""
        held = self.years * self.accepted if self.accepted.any() else self.years
        return held / held.sum()

    @property
    def margin(self) -> float:
        """What that balance earns in a year."""
        return float(self.shares @ (self.current - self.break_even))

    @property
    def interval(self) -> tuple[Floats, Floats]:
        """The ends of each break-even rate's 95% interval."""
        down, up = _errors(self.variance + (self.shifts**2).sum(axis=0), self.one_bad, Z)
        return self.break_even + down, self.break_even + up

    @property
    def verdicts(self) -> np.ndarray:
        """Which bands clearly lose money, and which margins clearly differ from the book's.

        The comparisons share one 5% chance of a false alarm (Bonferroni's correction).
        """
        own, shares = self.current - self.break_even, self.shares
        variance = (1 - 2 * shares) * self.variance + shares**2 @ self.variance
        variance += ((self.shifts - (self.shifts @ shares)[:, None]) ** 2).sum(axis=0)
        down, up = _errors(variance.clip(0), self.one_bad, -ndtri(0.025 / len(own)))
        gap = own - self.margin
        found = {
            "loses money": self.interval[0] > self.current + 1e-9,
            "thin margin": gap < down - 1e-9,
            "wide margin": (gap > up + 1e-9) & (own > 0),
        }
        return np.select(list(found.values()), list(found), "in line")


@once
def priced_bands(portfolio: Portfolio) -> PricedBands:
    """A band for each grade, or else tenths of the score that are also parted at the cut-off.

    A band with too few loans to publish, or with none that paid interest, joins a neighbour.
    """
    ledger, advice = loan_values(portfolio), advise(portfolio)
    curve, table, smallest = advice.curve, advice.curve.table, portfolio.smallest_group
    rates_from, rate, years = _rates(portfolio, ledger)
    graded = table.labels is not None or len(table) <= _MOST_GRADES
    keep, counts = [advice.policy.index], curve.sums.counts
    starts = band_starts(table, len(table) if graded else BANDS, keep)
    starts = publishable_starts(table, starts, smallest, keep=keep, counts=counts)
    starts = joined_starts(starts, np.add.reduceat(counts, starts), smallest=smallest)
    score = portfolio.scores[0].values[ledger.rows]
    paying = np.bincount(places(merged(table, starts), score), ledger.money * years > 0)
    starts = joined_starts(starts, np.pad(paying, (0, len(starts) - len(paying))), smallest=1)
    band, money = places(merged(table, starts), score), ledger.money / ledger.money.sum()

    def sums(values: Floats) -> Floats:
        return np.bincount(band, values, len(starts)).astype(float)

    held, known = sums(money * years), money * years * ~np.isnan(rate)
    paid = known * np.nan_to_num(rate)
    current = ratio(sums(paid), sums(known), paid.sum() / known.sum())
    needed = np.where(np.isnan(rate), current[band], rate) * years - ledger.payoff
    break_even = sums(money * needed) / held
    squares = (needed - break_even[band] * years) ** 2 + ledger.parts["variance"].to_numpy()
    found, to_bads = curve.sums.merged(starts), ledger.count * ledger.parts["default"].to_numpy()
    bad_rate = np.clip(found.lent_to_bads / found.lent, 1e-6, 0.999)
    # One more default is a loan of the band's usual size, with the sampling weight of a bad.
    size = sums(money * ledger.amount) / found.lent * np.average(ledger.weight, weights=to_bads)
    return PricedBands(
        table=table,
        starts=starts,
        graded=graded,
        rates_from=rates_from,
        loans=found.counts,
        accepted=sums(money * ledger.accepts(advice.policy.index)) > found.lent / 2,
        lent=found.lent,
        years=held,
        current=current,
        break_even=break_even,
        bad_rate=bad_rate,
        loss=ratio(-found.earned_by_bads, found.lent_to_bads, curve.loss).clip(0),
        variance=sums(money**2 / np.maximum(ledger.count, 1e-9) * squares) / held**2,
        shifts=-found.shifts / held,
        one_bad=max(curve.loss, 0) * size / ledger.money.sum() / held / (1 - bad_rate),
    )


def _errors(variance: Floats, one_bad: Floats, z: float) -> tuple[Floats, Floats]:
    """How far a break-even rate may be out, each way. The variance grows with the true rate.

    On uniform terms this is Wilson's interval, so a band with no bads may be due nearly four.
    """
    centre = one_bad * z**2 / 2
    reach = np.sqrt(z**2 * variance + centre**2)
    return centre - reach, centre + reach


def _rates(portfolio: Portfolio, ledger: Ledger) -> tuple[str, Floats, Floats]:
    """Each loan's yearly rate, NaN if unknown, and the balance-years on which it pays that rate."""
    loans, years, parts = portfolio.loans, paying_years(ledger), ledger.parts
    interest, good = parts["interest"].to_numpy(), parts["default"].to_numpy() == 0
    if "contract_rate" in loans and ledger.basis != "uniform_terms":
        rate = loans["contract_rate"].to_numpy(float)[ledger.rows]
        if not np.isnan(rate).all():
            return "contract", rate, years
    if ledger._whole_life:
        return "cash", np.where(good, ratio(interest, years), np.nan), years
    one = pricing(portfolio)
    return "uniform", np.full(len(years), one.loan_rate / one.years), years * one.years
