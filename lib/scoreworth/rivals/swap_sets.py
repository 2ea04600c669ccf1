"""Who changes places when one score replaces another at the same approval rate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.held_out import BANDS, forecast_bad_rates
from scoreworth.core.panel import Panel
from scoreworth.core.table import Floats, places, thinned
from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Group:
    """Some applicants: their share of all, their bad rate, and their profit over all the money."""

    share: float
    bad_rate: float | None
    profit: float | None


@dataclass(frozen=True, kw_only=True)
class SwapSet:
    """The four groups that two cut-offs make, and what the swap adds to profit per applicant."""

    approval_rate: float
    both: Group
    swapped_in: Group
    swapped_out: Group
    neither: Group
    gain: Estimate | None


def swap_set(
    panel: Panel, economics: Economics, approval_rate: float, smallest: int = 0
) -> SwapSet:
    """Replace the panel's second score with its first, keeping the approval rate.

    Loans tied at a cut-off draw lots. Both scores use the same lots, so ties alone swap no one.
    If a group holds some loans but under `smallest`, none has its bad rate or profit given.
    If so few are swapped, nor is the gain.
    """
    new, old = (_side(panel, column, approval_rate)[0] for column in (0, 1))
    both = np.minimum(new, old)
    parts = {"both": both, "swapped_in": new - both, "swapped_out": old - both}
    parts["neither"] = 1 - np.maximum(new, old)
    groups = {name: _group(panel, shares, economics) for name, shares in parts.items()}
    if any(0 < panel.count @ (shares > 0) < smallest for shares in parts.values()):
        groups = {name: replace(one, bad_rate=None, profit=None) for name, one in groups.items()}
    gain = None
    if swaps_enough(panel, approval_rate, smallest):
        gain = swap_gains(panel, economics, [approval_rate])[0]
    return SwapSet(approval_rate=approval_rate, gain=gain, **groups)


def swaps_enough(panel: Panel, approval_rate: float, smallest: int) -> bool:
    """Whether the two scores differ on no loans at this rate, or on `smallest` or more."""
    new, old = (_side(panel, column, approval_rate)[0] for column in (0, 1))
    return not 0 < panel.count @ (new != old) < smallest


def swap_gains(panel: Panel, economics: Economics, rates: Iterable[float]) -> list[Estimate]:
    """What the first score earns over the second at each approval rate."""
    if panel.own is None:
        return [one.times(economics.gain + economics.loss) for one in bads_avoided(panel, rates)]
    return [panel.gain(_side(panel, 0, r)[0], _side(panel, 1, r)[0], economics) for r in rates]


def bads_avoided(panel: Panel, approval_rates: Iterable[float]) -> list[Estimate]:
    """How many fewer bads for each applicant the first score accepts than the second.

    It is positive where the first ROC curve is the higher. The cut-offs move with the sample to
    hold the approval rate, so each loan counts by how far it departs from the loans at the
    cut-off, one of which it displaces.
    """
    bands = [thinned(table, bands=BANDS) for table in panel.tables[:2]]
    smooth = [forecast_bad_rates(table) for table in bands]
    found = []
    for rate in approval_rates:
        pulls = []
        for column in (0, 1):
            shares, cutoff = _side(panel, column, rate)
            marginal = smooth[column][places(bands[column], np.array(cutoff))]
            pulls.append(marginal * (shares - rate) - panel.bad * shares)
        found.append(panel.mean(pulls[0] - pulls[1], unseen=1))
    return found


def _side(panel: Panel, column: int, approval_rate: float) -> tuple[Floats, float]:
    """The share of each row that one score accepts at exactly this rate, and its cut-off."""
    if not 0 <= approval_rate <= 1:
        raise InputError(f"approval_rate is {approval_rate:g}; it is a share, from 0 to 1 (100%).")
    table, score = panel.tables[column], panel.scores[:, column]
    rates = table.approval_rates
    place = min(int(np.sum(rates >= approval_rate)), len(table)) - 1
    of_ties = (approval_rate - rates[place + 1]) / (rates[place] - rates[place + 1])
    cutoff = float(table.scores[place])
    return np.where(score == cutoff, round(float(of_ties), 9), score > cutoff), cutoff


def _group(panel: Panel, shares: Floats, economics: Economics) -> Group:
    mass = panel.mass * shares
    share = float(mass.sum())
    return Group(
        share=share,
        bad_rate=float(mass @ panel.default / share) if share else None,
        profit=panel.profit(shares, economics),
    )
