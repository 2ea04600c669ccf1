"""Names that only the released chapter on pricing uses."""

import numpy as np

from scoreworth._released import was
from scoreworth.core.table import Floats, places
from scoreworth.portfolio.model import Portfolio
from scoreworth.pricing.market import Pricing


@was("portfolio.market")
def own_losses(portfolio: Portfolio, priced: Pricing) -> tuple[Floats, float] | None:
    """The 10th, 50th and 90th percentiles of `loan_lgd`, and the share of loans that it moves.

    A loan moves if it pays at the one rate with its own LGD and not with the uniform one, or the
    reverse. None unless most goods have an LGD: one known only after a default cannot set a price.
    """
    loans, score, market = portfolio.loans, portfolio.scores[0].values, priced.market
    if "loan_lgd" not in loans or not loans["loan_lgd"][loans["bad"] == 0].notna().mean() > 0.5:
        return None
    rows = (loans["bad"].notna() & loans["loan_lgd"].notna()).to_numpy() & ~np.isnan(score)
    lgd, mass = loans["loan_lgd"].to_numpy()[rows], (loans["count"] * loans["weight"])[rows]
    bad = market.bad_rate[places(priced.bands, score[rows])]
    affordable = portfolio.economics.gain * (1 - bad) / bad
    moved = (lgd + market.funding_rate <= affordable) != (market.loss <= affordable)
    spread = np.quantile(lgd, [0.1, 0.5, 0.9], weights=mass, method="inverted_cdf")
    return spread, float(np.average(moved, weights=mass))
