"""A portfolio's rejected applicants, beside its booked loans."""

import numpy as np

from scoreworth.cutoffs.reject_inference import Applicants
from scoreworth.portfolio.model import Portfolio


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
