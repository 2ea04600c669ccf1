"""What the hazards know of each loan."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.core.weights import weighted_ranks
from scoreworth.ledger.contracts import schedule_of
from scoreworth.ledger.hazards import Layout
from scoreworth.portfolio.model import Portfolio


def layout_of(portfolio: Portfolio, rows: Flags, book: pd.DataFrame) -> Layout:
    """The hazards' columns: every score, with bends in the leading one; rate, size and term.

    Each goes with the prior standard deviation of its effect. The constant comes last.
    """
    origin, schedule = book["loan"].to_numpy(), schedule_of(book)
    mass = (book["count"] * book["weight"]).to_numpy()

    def standard(values: Floats) -> Floats:
        centred = values - np.average(values, weights=mass)
        spread = np.sqrt(np.average(centred**2, weights=mass))
        return np.clip(centred / spread, -4, 4) if spread > 1e-9 else 0 * centred

    values = [score.values[rows][origin] for score in portfolio.scores]
    lead, *others = (_normal_ranks(one, mass) for one in values)
    columns = [(lead, 1.0), (standard(values[0]), 0.3), *((one, 0.5) for one in others)]
    columns += [(np.maximum(lead - knot, 0), 0.15) for knot in (-1, 0, 1)]
    columns += [(standard(book["rate"].to_numpy()), 0.3)]
    columns += [(standard(np.log(book["amount"].to_numpy())), 0.2)]
    columns += [(np.log(book["term"].to_numpy() / book["term"].median()), 0.7)]
    traits, spreads = zip(*columns, (np.ones(len(book)), 30.0), strict=True)
    issued, step = book["issued"].to_numpy(), float(np.median(schedule.step))
    count = np.ceil(book["count"].to_numpy())
    return Layout.of(
        np.column_stack(traits), np.array(spreads), schedule.periods, issued, step, count
    )


def _normal_ranks(values: Floats, mass: Floats) -> Floats:
    """Each value's rank as a standard normal value, with 0 for one that is missing."""
    known, ranks = ~np.isnan(values), np.zeros(len(values))
    if known.any():
        grid = np.linspace(-3, 3, 121)
        shares = [NormalDist().cdf(z) for z in grid]
        ranks[known] = np.interp(weighted_ranks(values[known], mass[known]), shares, grid)
    return ranks
