"""A portfolio's rejected applicants, beside its booked loans."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.arrays import vector
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.grid import Grid, grid_of
from scoreworth.errors import InputError
from scoreworth.ledger.bases import profit_curve
from scoreworth.portfolio.model import Portfolio
from scoreworth.rejects.inference import Applicants, completions, earlier_policy, hidden
from scoreworth.rejects.profits import RejectInference, reject_profits, valued_table


def infer_rejects(
    source: Portfolio | ProfitCurve,
    rejected: ArrayLike | None = None,
    *,
    is_probability: bool | None = None,
) -> RejectInference | Unavailable:
    """Reject inference: bounds and an extrapolation for the profit of taking in rejects.

    A reject is assumed to borrow the average amount, and to earn or to lose what the goods and
    the bads do in the riskiest fifth of the booked loans.

    Parameters
    ----------
    source
        A portfolio whose setting ``accepted`` marks its rejects, or the booked loans' profit curve.
    rejected
        With a curve, the score of each rejected applicant; for grades, its place in the labels.
    is_probability
        Whether to extrapolate in the log odds that the score states. Left out, a portfolio's score
        is as it was read, and a curve's is not a probability.

    Examples
    --------
    >>> from scoreworth import Economics, ScoreTable
    >>> booked = ScoreTable.from_counts([3, 4], goods=[272, 492], bads=[28, 8])
    >>> curve = profit_curve(booked, Economics(gain=0.08, loss=0.64))
    >>> found = infer_rejects(curve, rejected=[2] * 200)
    >>> found.assumptions.added.round(3).to_dict()
    {'booked': 0.0, 'all_good': 0.02, 'extrapolated': 0.0, 'doubled': 0.0, 'all_bad': 0.0}
    """
    if isinstance(source, ProfitCurve) and rejected is not None:
        scores, counts = np.unique(vector(rejected, "rejected"), return_counts=True)
        given = Applicants(
            booked=valued_table(source), scores=scores, rejected=counts.astype(float)
        )
        tables = completions(given, is_probability=bool(is_probability))
        return reject_profits(source, given, tables)
    if not isinstance(source, Portfolio) or rejected is not None:
        raise InputError("Give a Portfolio alone, or a ProfitCurve with the rejected scores.")
    if "accepted" not in source.loans:
        return Unavailable("No row of the file is marked as a rejected application.", "accepted")
    if (applied := applicants(source)) is None:
        return Unavailable("The column of decisions marks no applicant as rejected.")
    if not len(applied.scores):
        return Unavailable(
            "No reject has a score, so there is no way to say whom a looser cut-off would take in. "
            "Score the rejected applications to get bounds and an extrapolation."
        )
    grid = grid_of(source, profit_curve(source))
    applied = replace(applied, booked=valued_table(grid.curve))
    tables = completions(applied, is_probability=states_pd(source, is_probability))
    return reject_profits(grid.curve, applied, tables, grid)


def hidden_outcomes(portfolio: Portfolio, grid: Grid) -> RejectInference | Unavailable:
    """A trial of reject inference, which pretends that the riskier loans had been turned away."""
    if (applied := pretended(portfolio, valued_table(grid.curve), grid)) is None:
        return Unavailable("No cut-off hides enough loans and leaves goods and bads in view.")
    tables = completions(applied, is_probability=states_pd(portfolio))
    return reject_profits(grid.curve, applied, tables, grid)


def pretended(portfolio: Portfolio, table: ScoreTable, grid: Grid) -> Applicants | None:
    """The table with outcomes hidden beyond a cut-off on the grid; None if no cut-off will do."""
    if (wanted := earlier_policy(table, portfolio.current_cutoff)) is None:
        return None
    index = table.index(grid.nearest_score(table.cutoff(wanted)))
    kept = table.approval_rates[index]
    enough = min(kept, 1 - kept) * portfolio.table.loans >= portfolio.smallest_group
    mixed = table.goods[index:].any() and table.bads[index:].any()
    return hidden(table, index) if enough and mixed else None


def states_pd(portfolio: Portfolio, given: bool | None = None) -> bool:
    """Whether the leading score is a probability: as `given`, or else as it was read."""
    return portfolio.scores[0].is_probability if given is None else given


def applicants(portfolio: Portfolio) -> Applicants | None:
    """The applicants by the leading score; None if `accepted` is not set or marks no reject.

    Some accepted applicants may be missing from the score table: their loan is open, say, or
    the offer was not taken up. The rejects are scaled down by the same share, so that they keep
    their true proportion.
    """
    loans, table = portfolio.loans, portfolio.table
    if "accepted" not in loans:
        return None
    weights = (loans["count"] * loans["weight"]).to_numpy()
    accepted, values = loans["accepted"].to_numpy(), portfolio.scores[0].values
    rejected = ~accepted & (weights > 0)
    if not rejected.any():
        return None
    weights = weights * (table.goods.sum() + table.bads.sum()) / weights[accepted].sum()
    scored = rejected & ~np.isnan(values)
    scores, places = np.unique(values[scored], return_inverse=True)
    return Applicants(
        booked=table,
        scores=scores,
        rejected=np.bincount(places, weights[scored]).astype(float),
        unscored=float(weights[rejected & ~scored].sum()),
    )
