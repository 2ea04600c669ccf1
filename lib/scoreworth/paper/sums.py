"""The banded sums behind the paper's chart, its strategy table and its what-if panel."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.curve import UniformCurve
from scoreworth.core.table import Floats, Ints, band_starts, pooled_starts, tail_sums
from scoreworth.cutoffs.decision import Decision
from scoreworth.cutoffs.limits import Totals, cutoff_totals
from scoreworth.cutoffs.rules.today import RulePolicy
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.terms import uniform_lgd

# Enough for every cut-off on a scorecard's points.
_MOST_BANDS = 600


@dataclass(frozen=True, eq=False, kw_only=True)
class Sums:
    """What each cut-off that may be published accepts, as shares of all the loans or money.

    Attributes
    ----------
    cutoffs
        Their indices on the profit curve, loosest first.
    years, exposure
        What a whole unit of funding rate, or of LGD, costs.
    stress, stress_years
        What doubling the defaults adds to the profit and to `years`.
    funding_rate, lgd
        Those of the advice.
    """

    cutoffs: Ints
    totals: Totals
    years: Floats
    exposure: Floats
    stress: Floats
    stress_years: Floats
    funding_rate: float
    lgd: float

    def place(self, index: int) -> int:
        """Where a cut-off on the curve stands among these: itself, or else the next looser."""
        return max(int(np.searchsorted(self.cutoffs, index, side="right")) - 1, 0)


def banded_sums(decision: Decision) -> Sums:
    portfolio, curve, kept = decision.portfolio, decision.advice.curve, _publishable(decision)
    totals = cutoff_totals(portfolio)
    if isinstance(curve, UniformCurve):
        terms = portfolio.economics
        funding, lgd = portfolio.options.funding_rate or 0.0, uniform_lgd(portfolio)
        years, exposure = totals.lent, totals.bads
        stress, stress_years = -(terms.gain + terms.loss) * totals.bads, np.zeros(len(years))
    else:
        ledger = loan_values(portfolio)
        funding, lgd = ledger.funding_rate, ledger.lgd
        dearer = ledger.revalued(funding_rate=funding + 1).curve()
        years = curve.profits - dearer.profits
        exposure = ledger.profits(ledger.parts["exposure"].to_numpy())
        stress = curve.stressed(2).profits - curve.profits
        stress_years = stress - (dearer.stressed(2).profits - dearer.profits)
    return Sums(
        cutoffs=kept,
        totals=totals.each(lambda sums: sums[kept]),
        years=years[kept],
        exposure=exposure[kept],
        stress=stress[kept],
        stress_years=stress_years[kept],
        funding_rate=funding,
        lgd=lgd,
    )


def _named_cutoffs(decision: Decision) -> list[int]:
    """Those of the advice, of today and of the best policy of all."""
    policies = (decision.advice.policy, decision.current, decision.advice.unconstrained)
    return [policy.index for policy in policies if policy and not isinstance(policy, RulePolicy)]


def _publishable(decision: Decision) -> Ints:
    """Cut-offs with ``smallest_group`` loans between them, the advice's among them."""
    portfolio, advice = decision.portfolio, decision.advice
    curve, smallest, chosen = advice.curve, portfolio.smallest_group, advice.policy.index
    counts = curve.sums.counts.copy()
    if portfolio.options.outcome_months:
        # A bad rate within the window rests on fewer loans than the profit does.
        judged = portfolio.table.good_counts + portfolio.table.bad_counts
        counts[-len(judged) :] = np.minimum(counts[-len(judged) :], judged)
    keep = _named_cutoffs(decision)
    # Refining the grid of the book's charts gives nothing away to a reader who has both.
    keep += curve.drawable(keep, smallest=smallest).tolist()
    keep += band_starts(curve.table, _MOST_BANDS).tolist()
    starts = pooled_starts(curve.table, keep, 1, smallest, counts)
    too_few_declined = chosen < len(curve.table) and 0 < counts[:chosen].sum() < smallest
    return np.append(starts[1:] if too_few_declined else starts, len(curve.table))


def table_places(decision: Decision, sums: Sums, bands: int = 10) -> Ints:
    """The edges of about `bands` bands of like size, cut at the named cut-offs too, in `sums`."""
    if len(sums.cutoffs) <= bands + 3:
        return np.arange(len(sums.cutoffs))
    approved = sums.totals.approved
    edges = {0, len(approved) - 1, *map(sums.place, _named_cutoffs(decision))}
    for place in map(sums.place, band_starts(decision.advice.curve.table, bands).tolist()):
        if np.abs(approved[list(edges)] - approved[place]).min() > 1 / (3 * bands):
            edges.add(place)
    return np.array(sorted(edges))


def loans_accepted(decision: Decision) -> Floats:
    """The number of loans that each cut-off on the curve accepts."""
    return tail_sums(decision.advice.curve.sums.counts)
