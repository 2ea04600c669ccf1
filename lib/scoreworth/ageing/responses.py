"""Three ways to set the cut-off as a score ages, on uniform terms (Voloshyn 2022, section 4)."""

import numpy as np
import pandas as pd
from scipy.special import expit

from scoreworth.ageing.monitoring import predicted
from scoreworth.ageing.vintages import Vintages, carried, spaced
from scoreworth.core.cutoff import Policy, best_cutoff, policy
from scoreworth.core.economics import Economics
from scoreworth.core.intervals import cutoff_range
from scoreworth.core.table import ScoreTable, Z, band_starts, tail_sums

STRATEGIES = {
    "reoptimise": "Re-optimise",
    "hold_cutoff": "Hold the cut-off",
    "hold_bad_rate": "Hold the bad rate",
}
_COLUMNS = ["period", "strategy", "cutoff", "approval_rate", "profit", "weight", "variance"]


def within_bad_rate(table: ScoreTable, ceiling: float | None) -> int:
    """The loosest policy whose loans go bad no more often than `ceiling`; None accepts no one."""
    if ceiling is None:
        return len(table)
    bads, loans = tail_sums(table.bads), tail_sums(table.goods + table.bads)
    return int(np.argmax(bads <= (ceiling + 1e-12) * loans))


def choices(
    first: ScoreTable, seen: ScoreTable, target: ScoreTable, economics: Economics
) -> dict[str, int]:
    """Each strategy's policy for `target`, chosen on `seen`. What is held comes from `first`."""
    start = best_cutoff(first, economics)
    return {
        "reoptimise": carried(seen, best_cutoff(seen, economics).index, target),
        "hold_cutoff": carried(first, start.index, target),
        "hold_bad_rate": carried(seen, within_bad_rate(seen, start.bad_rate), target),
    }


def follow(vintages: Vintages, economics: Economics, *, hindsight: bool) -> pd.DataFrame:
    """What each strategy earns in each period after the first, for each unit applied for.

    With `hindsight`, a period's cut-off is chosen on its own outcomes. Without, it is chosen on
    the latest year of loans whose outcomes were known when the period began, and periods that
    began before any were known are left out. ``weight`` is the period's size, and ``variance``
    that of the strategy's lead over holding the cut-off.
    """
    rows = []
    for place, table in list(enumerate(vintages.tables))[1:]:
        known = vintages.known(place)
        if not (hindsight or known):
            continue
        seen = table if hindsight else vintages.latest(known)
        chosen = choices(vintages.tables[0], seen, table, economics)
        published = _published(vintages, table, economics, *chosen.values())
        chosen = dict(zip(chosen, published[2:], strict=True))
        weight = (table.goods + table.bads).sum()
        squares = economics.gain**2 * table.good_squares + economics.loss**2 * table.bad_squares
        for name, index in chosen.items():
            result = policy(table, economics, index)
            between = slice(*sorted((index, chosen["hold_cutoff"])))
            # The few loans between two cut-offs may all be good by luck, so allow for one more bad.
            unseen = economics.loss**2 * table.bad_squares.sum() / table.bad_counts.sum()
            variance = squares[between].sum() + unseen * (index != chosen["hold_cutoff"])
            figures = result.cutoff, result.approval_rate, result.profit_per_applicant
            rows.append((vintages.labels[place], name, *figures, weight, variance / weight**2))
    return pd.DataFrame(rows, columns=_COLUMNS)


def totals(followed: pd.DataFrame) -> pd.DataFrame:
    """One row a strategy over all the periods of `follow`; none if there are no periods.

    ``lead`` is the profit over that of holding the cut-off. Its 95% interval, ``low`` to ``high``,
    takes the cut-offs as given, so it does not hold for those chosen with hindsight.
    """
    rows = {}
    for name, part in followed.groupby("strategy", sort=False):
        shares = part["weight"] / part["weight"].sum()
        error = Z * np.sqrt(shares**2 @ part["variance"])
        rows[name] = shares @ part["approval_rate"], shares @ part["profit"], error
    frame = pd.DataFrame.from_dict(rows, "index", columns=["approval_rate", "profit", "error"])
    lead, error = frame["profit"] - frame["profit"].get("hold_cutoff", 0.0), frame.pop("error")
    return frame.assign(lead=lead, low=lead - error, high=lead + error)


def cutoffs_by_period(vintages: Vintages, economics: Economics) -> pd.DataFrame:
    """Each period on uniform terms.

    ``policy`` is the best one, with its ``cutoff`` and ``approval_rate``, which runs from
    ``approval_low`` to ``approval_high`` among cut-offs that may be as good. ``predicted_profit``
    and ``realised_profit`` are at the first period's best cut-off.
    """
    rows = []
    for table in vintages.tables:
        ends = cutoff_range(table, economics)
        held, best, loosest, tightest = _published(vintages, table, economics, *ends)
        starts = band_starts(table, 2000, [held])
        shares, log_odds = predicted(vintages, table, starts)
        payoffs = economics.gain - (economics.gain + economics.loss) * expit(-log_odds)
        rows.append(
            {
                "policy": best,
                "approval_rate": table.approval_rates[best],
                "approval_low": table.approval_rates[tightest],
                "approval_high": table.approval_rates[loosest],
                "predicted_profit": (shares * payoffs)[starts >= held].sum(),
                "realised_profit": policy(table, economics, held).profit_per_applicant,
            }
        )
    frame = pd.DataFrame(rows)
    cutoffs = map(ScoreTable.cutoff, vintages.tables, frame["policy"])
    return frame.assign(cutoff=pd.Series(cutoffs, dtype=object))


def latest_best(vintages: Vintages, economics: Economics) -> Policy:
    """The best policy on the latest year's loans."""
    latest = vintages.latest(len(vintages))
    return policy(latest, economics, _published(vintages, latest, economics)[1])


def _published(
    vintages: Vintages, table: ScoreTable, economics: Economics, *more: int
) -> list[int]:
    """The first period's best policy, the table's own best, and any `more`, all `spaced`."""
    first = vintages.tables[0]
    held = carried(first, best_cutoff(first, economics).index, table)
    return spaced(table, [held, best_cutoff(table, economics).index, *more], vintages.smallest)
