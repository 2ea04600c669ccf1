"""What cut-offs would earn if they took in rejects, beside the booked loans' own profit curve."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.curve import ProfitCurve, UniformCurve
from scoreworth.core.cutoff import loosest_best
from scoreworth.core.table import ScoreTable, places, pooled_starts, tail_sums
from scoreworth.cutoffs.grid import Grid, best_among
from scoreworth.rejects.inference import Applicants

# Rejects are valued like this share of the booked loans, the riskiest, whose prices are nearest.
_NEAREST = 0.2


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RejectInference:
    """The best cut-off under each assumption about the rejects. Get one from `infer_rejects`.

    Every profit is a share of the money behind the profit curve, which is that of the booked loans.

    Attributes
    ----------
    assumptions
        A row for ``booked``, which takes in no reject; for the bounds ``all_good`` and ``all_bad``;
        and, if a line can be fitted, for ``extrapolated`` and for ``doubled`` odds of bad. Each has
        the ``reject_bad_rate`` and the best ``cutoff``, with its ``approval_rate`` among all scored
        applicants, the share of ``rejects_accepted``, its ``profit``, and what that has ``added``
        to the first row.
    curves
        The ``approval_rate`` of up to about 120 cut-offs, and their profit under each assumption.
    gain, loss
        What a unit lent to a reject is assumed to earn if good, and to cost if bad.
    rejected_share
        The share of scored applicants who were rejected.
    """

    assumptions: pd.DataFrame
    curves: pd.DataFrame
    gain: float
    loss: float
    rejected_share: float
    _table: ScoreTable
    _edge: int

    def __repr__(self) -> str:
        shown = self.assumptions[["reject_bad_rate", "cutoff", "profit", "added"]]
        return shown.to_string(float_format="{:.4g}".format, na_rep="")


def valued_table(curve: ProfitCurve) -> ScoreTable:
    """A curve's goods and bads over the horizon of its valuation, with open loans as expected."""
    table, sums = curve.table, curve.sums
    if isinstance(curve, UniformCurve):
        return table
    total = sum(table.totals)
    goods, bads = total * np.maximum(sums.loans - sums.defaults, 0), total * sums.defaults
    return ScoreTable.from_counts(
        table.scores, goods, bads, higher_is=table.higher_is, labels=table.labels
    )


def reject_profits(
    curve: ProfitCurve,
    applicants: Applicants,
    tables: Mapping[str, ScoreTable],
    grid: Grid | None = None,
) -> RejectInference:
    """Value `tables`, the completions of `applicants`. A reject borrows the average amount.

    If the curve holds loans riskier than any that `applicants` booked, their outcomes were only
    hidden. They then add a column ``truth`` to the curves, and ``true_profit`` to the assumptions.
    With a `grid` on the curve, the cut-offs keep to it.
    """
    smallest = grid.smallest if grid else 0
    everyone, sums, riskiest = tables["all_good"], curve.sums, applicants.booked.cutoff(0)
    first, edge = curve.table.index(riskiest), everyone.index(riskiest)
    hidden = bool(sums.loans[:first].any())
    total = sum((everyone if hidden else applicants.booked).totals)
    place = places(everyone, curve.table.scores)
    earned = np.bincount(place, sums.earned, len(everyone)).astype(float)
    counts = np.bincount(place, sums.counts, len(everyone)).astype(float)
    seen = tail_sums(np.where(np.arange(len(everyone)) >= edge, earned, 0))
    bads = {name: tail_sums(table.bads - everyone.bads) / total for name, table in tables.items()}
    taken_in, (gain, loss) = bads["all_bad"], _nearest_terms(curve, first, smallest)
    profits = {name: seen + gain * (taken_in - bad) - loss * bad for name, bad in bads.items()}

    if not hidden:
        counts[:edge] = tables["all_bad"].bads[:edge] * curve.loans / total
    visible = best_among(curve, np.arange(len(curve.profits)) >= first, grid)
    points = grid.points.tolist() if grid else []
    fixed = [everyone.index(curve.table.cutoff(index)) for index in (visible, *points)]
    booked, keep = fixed[0], [*fixed, edge, *map(loosest_best, profits.values())]
    drawn = np.append(pooled_starts(everyone, keep, 120, smallest, counts), len(everyone))
    rows = {
        "booked": {
            "reject_bad_rate": np.nan,
            "approval_rate": everyone.approval_rates[booked]
            - taken_in[booked] * total / sum(everyone.totals),
            "rejects_accepted": 0.0,
            "profit": seen[booked],
        }
    }
    chosen = [booked]
    for name, profit in profits.items():
        chosen.append(best := int(drawn[loosest_best(profit[drawn])]))
        rows[name] = {
            "reject_bad_rate": bads[name][0] / taken_in[0],
            "approval_rate": everyone.approval_rates[best],
            "rejects_accepted": taken_in[best] / taken_in[0],
            "profit": profit[best],
        }
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame.insert(1, "cutoff", pd.Series(map(everyone.cutoff, chosen), frame.index, object))
    frame["added"] = frame["profit"] - seen[booked]
    if hidden:
        profits["truth"] = tail_sums(earned)
        frame["true_profit"] = profits["truth"][chosen]
    curves = {"approval_rate": everyone.approval_rates} | profits
    return RejectInference(
        assumptions=frame,
        curves=pd.DataFrame({name: values[drawn] for name, values in curves.items()}),
        gain=gain,
        loss=loss,
        rejected_share=applicants.rejected_share,
        _table=everyone,
        _edge=edge,
    )


def _nearest_terms(curve: ProfitCurve, first: int, smallest: int) -> tuple[float, float]:
    """The mean gain and loss of the riskiest loans from `first` on, with enough goods and bads."""
    sums = curve.sums
    loans, defaults = np.cumsum(sums.loans[first:]), np.cumsum(sums.defaults[first:])
    fewer = np.minimum(defaults, loans - defaults) * curve.loans
    enough = (loans >= _NEAREST * loans[-1]) & (fewer >= max(smallest, 1))
    near = slice(first, first + int(enough.argmax()) + 1 if enough.any() else None)
    to_bads, by_bads = sums.lent_to_bads[near].sum(), sums.earned_by_bads[near].sum()
    gain = (sums.earned[near].sum() - by_bads) / (sums.lent[near].sum() - to_bads)
    return float(gain), float(-by_bads / to_bads)
