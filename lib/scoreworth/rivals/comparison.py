"""Every score and every way of combining them, judged on held-out loans."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.discrimination import auc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import HeldOut, alone, fold_auc, held_out
from scoreworth.core.panel import Panel
from scoreworth.rivals.combining import alternating, bayesian, expected_profit, logistic
from scoreworth.rivals.joint_hull import best_single, held_out_hull_auc
from scoreworth.rivals.limited import meets_limits


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One score or method. `gain` is its profit per applicant less that of the benchmark.

    A method's `auc` is the highest of any one score, plus its lead on that score within folds.
    So every entry is like for like, and a score keeps the AUC that it has elsewhere.
    """

    auc: float
    approval_rate: float
    profit: float
    gain: Estimate


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The results of `compare`.

    Attributes
    ----------
    singles, methods
        An entry for each score, and for "logistic", "bayesian", "alternating" and "hull". On the
        loans' own values there is also "expected_profit".
    benchmark
        The column with most `merit` by itself. Among equals, the highest AUC wins.
    held, combined
        The held-out rows of each score, and of their combination by `expected_profit`.
    """

    singles: list[Entry]
    methods: dict[str, Entry]
    benchmark: int
    held: list[HeldOut]
    combined: HeldOut


def compare(panel: Panel, economics: Economics) -> Comparison:
    """Fit each method on four folds and judge it on the fifth, in AUC and in profit."""
    held = [held_out(panel, alone(k), economics) for k in range(len(panel.tables))]
    aucs = [auc(table) for table in panel.tables]
    best = max(range(len(held)), key=lambda k: (*merit(panel, k, held[k], economics), aucs[k]))

    def entry(accepted: Flags, area: float) -> Entry:
        return Entry(
            auc=area,
            approval_rate=float(panel.mass @ accepted),
            profit=panel.profit(accepted, economics),
            gain=panel.gain(accepted, held[best].accepted, economics),
        )

    singles = [entry(one.accepted, area) for one, area in zip(held, aucs, strict=True)]
    fits = {"logistic": logistic, "bayesian": bayesian, "alternating": alternating}
    if panel.own:
        fits = {"expected_profit": expected_profit} | fits
    pool = panel.columns(distinct(panel))
    if len(pool.tables) == 1:
        # There is nothing to combine, and refitting would only add noise.
        methods, combined = dict.fromkeys([*fits, "hull"], singles[0]), held[0]
    else:
        rows = {name: held_out(pool, fit, economics) for name, fit in fits.items()}
        areas = {name: fold_auc(panel, one.score) for name, one in rows.items()}
        rows["hull"] = held_out(pool, best_single(economics), economics)
        areas["hull"] = held_out_hull_auc(pool)
        shift = max(aucs) - fold_auc(panel, panel.scores[:, np.argmax(aucs)])
        methods = {
            name: entry(one.accepted, float(np.clip(areas[name] + shift, 0, 1)))
            for name, one in rows.items()
        }
        combined = next(iter(rows.values()))
    return Comparison(
        singles=singles, methods=methods, benchmark=best, held=held, combined=combined
    )


def merit(panel: Panel, column: int, held: HeldOut, economics: Economics) -> tuple[bool, float]:
    """What makes a score the better: that it can meet any limits, and then its held-out profit."""
    meets = meets_limits(panel, panel.scores[:, column], economics)
    return meets, round(panel.profit(held.accepted, economics), 12)


def best_partner(panel: Panel, economics: Economics | None = None) -> int:
    """The column whose logistic combination with the first has the highest AUC.

    With `economics`, it is the one whose combination earns most. It need not be the best score
    by itself, which may only repeat the first.
    """

    def together(column: int) -> float:
        pair = panel.columns([0, column]).sample()
        if economics:
            return round(pair.peak(expected_profit(pair)(pair.scores), economics), 12)
        return round(auc(pair.table(logistic(pair)(pair.scores))), 9)

    others = range(1, panel.scores.shape[1])
    return max(others, key=together) if len(others) > 1 else 1


def distinct(panel: Panel) -> list[int]:
    """The columns that do not put the loans in just the same order as an earlier one."""
    ranks = [np.unique(score, return_inverse=True)[1] for score in panel.scores.T]
    return [k for k, rank in enumerate(ranks) if not any((rank == r).all() for r in ranks[:k])]
