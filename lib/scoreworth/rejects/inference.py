"""Applicants who were turned away and have no outcome: bounds, and an extrapolation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth.core.calibration import as_log_odds, fit_odds
from scoreworth.core.cutoff import best_cutoff, policy_at
from scoreworth.core.discrimination import auc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Interval
from scoreworth.core.resampling import BANDS, interval
from scoreworth.core.table import Cutoff, Floats, ScoreTable, merged, tail_sums
from scoreworth.cutoffs.grid import Grid
from scoreworth.errors import InputError

# An assumed earlier policy approves about this share: enough to fit to, and enough to miss.
_EARLIER_APPROVAL = 0.6


@dataclass(frozen=True, eq=False, kw_only=True)
class Applicants:
    """Booked loans with their outcomes, and rejected applicants without.

    Attributes
    ----------
    scores, rejected
        The rejects' scores in the units of `booked`, and their summed weight at each.
    unscored
        The weight of rejects with no score, whom no cut-off can place.
    """

    booked: ScoreTable
    scores: Floats
    rejected: Floats
    unscored: float = 0.0

    @property
    def rejected_share(self) -> float:
        """The share of scored applicants who were rejected."""
        rejected = self.rejected.sum()
        return float(rejected / (rejected + self.booked.goods.sum() + self.booked.bads.sum()))

    @property
    def unscored_share(self) -> float:
        """The share of rejects who have no score."""
        return float(self.unscored / (self.unscored + self.rejected.sum()))

    @property
    def overlap(self) -> float:
        """The share of scored rejects who are no riskier than the riskiest booked loan."""
        sign = 1 if self.booked.higher_is == "safer" else -1
        inside = sign * self.scores >= sign * self.booked.scores[0]
        return float(self.rejected[inside].sum() / self.rejected.sum())

    @property
    def bad_rate_bounds(self) -> Interval:
        """The bad rate of all applicants if every reject is good, and if every reject is bad."""
        bads, unseen = self.booked.bads.sum(), self.rejected.sum() + self.unscored
        total = self.booked.goods.sum() + bads + unseen
        return float(bads / total), float((bads + unseen) / total)


def earlier_policy(table: ScoreTable, wanted: Cutoff = None) -> int | None:
    """A policy below which to hide outcomes; None if no policy leaves goods and bads in view.

    It is the cut-off `wanted` if that hides at least 5% of the loans and leaves two scores,
    and otherwise the one that approves nearest to 60%.
    """
    possible = (table.goods_accepted > 0) & (table.bads_accepted > 0)
    possible[0] = False
    index = table.index(wanted)
    if possible[index] and table.approval_rates[index] <= 0.95 and index < len(table) - 1:
        return index
    distance = np.where(possible, np.abs(table.approval_rates - _EARLIER_APPROVAL), np.inf)
    return int(distance.argmin()) if possible.any() else None


def hidden(table: ScoreTable, index: int) -> Applicants:
    """What a lender would know had it followed policy `index`."""
    if not (0 < index < len(table) and table.goods[index:].any() and table.bads[index:].any()):
        raise InputError("The earlier policy must reject some loans, and book goods and bads.")
    return Applicants(
        # What was known of the whole population's bad rate does not hold for a part of it.
        booked=replace(merged(table, np.arange(index, len(table))), bad_rate_known=False),
        scores=table.scores[:index],
        rejected=(table.goods + table.bads)[:index],
    )


def completions(applicants: Applicants, *, is_probability: bool = False) -> dict[str, ScoreTable]:
    """Tables of all scored applicants, with the rejects' outcomes filled in by assumption.

    "all_good" and "all_bad" bound the profit of every cut-off. "extrapolated" puts the rejects
    on the booked loans' line of log odds against score, and "doubled" doubles their odds of bad;
    both are absent if no line can be fitted. With `is_probability` the line is fitted to the log
    odds that the score states. The outcomes are invented, so never resample these tables.
    """
    straight = _straightened(applicants) if is_probability else applicants
    chances: dict[str, float | Floats] = {"all_good": 0.0}
    if line := fit_odds(straight.booked):
        log_odds = line.log_odds(straight.scores)
        chances |= {"extrapolated": expit(-log_odds), "doubled": expit(np.log(2) - log_odds)}
    chances["all_bad"] = 1.0
    return {name: _filled(applicants, chance) for name, chance in chances.items()}


def choices(
    applicants: Applicants,
    tables: Mapping[str, ScoreTable],
    economics: Economics,
    grid: Grid | None = None,
) -> pd.DataFrame:
    """The best policy in each of `completions`, after a row "booked" that takes in no reject.

    ``policy`` is an index into the completed tables, and ``rejects_accepted`` a share of the
    scored rejects. ``approval_rate`` and ``profit_per_applicant`` are for all scored applicants,
    in the first row too; its ``bad_rate`` and ``auc`` are those of the booked loans. With a
    `grid` on the loans that have outcomes, the cut-offs keep to it.
    """
    booked, share = applicants.booked, applicants.rejected_share
    taken_in = tail_sums(tables["all_bad"].bads - tables["all_good"].bads)
    rows = {}
    for name, table in {"booked": booked, **tables}.items():
        best, alone = best_cutoff(table, economics), table is booked
        if grid:
            best = policy_at(table, economics, grid.nearest_score(best.cutoff))
        index, scale = tables["all_good"].index(best.cutoff), 1 - share * alone
        invented = table.bads.sum() - booked.bads.sum()
        rows[name] = {
            "bad_rate": table.bad_rate,
            "auc": auc(table),
            "reject_bad_rate": np.nan if alone else invented / applicants.rejected.sum(),
            "policy": index,
            "rejects_accepted": 0.0 if alone else taken_in[index] / taken_in[0],
            "approval_rate": scale * best.approval_rate,
            "profit_per_applicant": scale * best.profit_per_applicant,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def extrapolation_interval(
    applicants: Applicants, *, seed: int, is_probability: bool = False
) -> Interval:
    """A 95% interval for the rejects' bad rate on the line of `completions`, which must exist."""
    straight = _straightened(applicants) if is_probability else applicants
    if fit_odds(straight.booked) is None:
        raise InputError("No line can be fitted to the booked loans, so none can be extrapolated.")
    # The rejects are pooled at their mean scores, so that a draw costs the same in any file.
    shares = straight.rejected / straight.rejected.sum()
    bands = np.unique((shares.cumsum() * BANDS).astype(int), return_inverse=True)[1]
    weights = np.bincount(bands, shares)
    scores = np.bincount(bands, shares * straight.scores) / weights

    def bad_rate(sample: ScoreTable) -> float:
        line = fit_odds(sample)
        return float(weights @ line.bad_rates(scores)) if line else np.nan

    low, high = np.clip(interval(straight.booked, bad_rate, seed=seed, draws=300), 0, 1)
    return float(low), float(high)


def _filled(applicants: Applicants, bad_chance: float | Floats) -> ScoreTable:
    booked, rejected = applicants.booked, applicants.rejected
    scores = np.concatenate([applicants.scores, booked.scores])
    goods = np.concatenate([rejected * (1 - bad_chance), booked.goods])
    bads = np.concatenate([rejected * bad_chance, booked.bads])
    way, labels = booked.higher_is, booked.labels
    steps = np.diff(scores) if way == "safer" else -np.diff(scores)
    if labels is None and (steps > 0).all() and rejected.all():
        # Hidden loans are already in order, and sorting a million scores again is slow.
        return ScoreTable(scores, goods, bads, goods, bads, goods, bads, way)
    return ScoreTable.from_counts(scores, goods, bads, higher_is=way, labels=labels)


def _straightened(applicants: Applicants) -> Applicants:
    """The same applicants, with a probability score replaced by the log odds that it states."""
    everyone = _filled(applicants, 0.0)
    order = np.argsort(everyone.scores)
    stated = everyone.scores[order], as_log_odds(everyone).scores[order]
    booked = replace(
        applicants.booked, scores=np.interp(applicants.booked.scores, *stated), higher_is="safer"
    )
    return replace(applicants, booked=booked, scores=np.interp(applicants.scores, *stated))
