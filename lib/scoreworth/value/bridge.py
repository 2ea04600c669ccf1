"""From the answer on uniform terms to the answer on a ledger, one change at a time."""

import numpy as np
import pandas as pd

from scoreworth.core.cutoff import best_cutoff, loosest_best, profits
from scoreworth.core.publishable import publishable
from scoreworth.core.table import Floats, same_policy, tail_sums
from scoreworth.ledger.contracts import column
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd


def bridge(
    portfolio: Portfolio, ledger: Ledger, approval_rates: Floats | None = None
) -> pd.DataFrame:
    """A row for each step, each keeping the changes before it, so the order matters.

    The steps are ``uniform``; ``sizes`` (the ledger's loans, by amount); ``open`` (open loans at
    their chances of default, on a live book with no outcome window); ``horizon`` (interest at one
    average rate, and defaults, over each loan's life); ``funding`` (over that life); ``lgd`` (the
    principal lost); ``prices`` (each loan's own rate); and ``other`` (fees, timing and costs),
    which arrives at the ledger. A ledger of one period goes straight from ``sizes`` to ``other``.

    The columns are ``step``; ``policy``, ``approval_rate`` and ``profit`` of the best cut-off;
    ``accept_all``; and ``turned_away``, the profit on the loans that the uniform answer rejects.
    `approval_rates` are those of the ledger's loans, and the score table's if left out.
    The cut-offs between the two ends are `publishable`, and a figure that is not is NaN.
    """
    table, economics, loans = portfolio.table, portfolio.economics, portfolio.loans[ledger.rows]
    bad, live = loans["bad"].to_numpy(), ledger.open.any()
    # On a live book, the young loans that have ended are no fair sample of their vintage.
    bad = bad if live else np.where(np.isnan(bad), loans["defaulted"], bad)
    flat = economics.gain - bad * (economics.gain + economics.loss)
    steps = {"sizes": np.nan_to_num(flat) * ledger.money.sum() / (ledger.money @ ~np.isnan(bad))}
    if live and portfolio.options.outcome_months is None:
        chance = ledger.parts["default"].to_numpy()
        steps["open"] = economics.gain - chance * (economics.gain + economics.loss)
    if ledger._whole_life:
        steps |= _over_the_life(portfolio, ledger, column(loans, "contract_rate", np.nan))
    steps["other"] = ledger.payoff
    (cutoffs, place), smallest = ledger._leading, portfolio.smallest_group
    counts = np.bincount(place, ledger.count, len(cutoffs)).astype(float)
    # The cut-offs that only open loans reach accept every loan that has an outcome.
    added = (len(cutoffs) - len(table), 0)
    judged_rates = np.pad(table.approval_rates, added, "edge")
    curves = {"uniform": np.pad(profits(table, economics), added, "edge")}
    curves |= {step: ledger.profits(payoff) for step, payoff in steps.items()}
    best = [loosest_best(curve) for curve in curves.values()]
    best[0] = uniform = same_policy(best_cutoff(table, economics).index, table, cutoffs)
    policies = publishable(cutoffs, best, smallest, keep=[best[-1], uniform], counts=counts)
    accepted = tail_sums(counts)
    too_few = any(0 < abs(accepted[one] - accepted[uniform]) < smallest for one in (0, best[-1]))
    rows = []
    for (step, curve), policy in zip(curves.items(), policies, strict=True):
        judged = approval_rates is None or step == "uniform" or (step == "sizes" and live)
        approved = np.asarray(judged_rates if judged else approval_rates)[policy]
        turned_away = np.nan if too_few else curve[0] - curve[uniform]
        rows.append((step, policy, approved, curve[policy], curve[0], turned_away))
    columns = ["step", "policy", "approval_rate", "profit", "accept_all", "turned_away"]
    return pd.DataFrame(rows, columns=columns)


def _over_the_life(portfolio: Portfolio, ledger: Ledger, rate: Floats) -> dict[str, Floats]:
    default, bad_years, costs = (
        ledger.parts[name].to_numpy() for name in ("default", "bad_years", "costs")
    )
    years, money, priced = ledger.years, ledger.money, ~np.isnan(rate)
    if (money * years) @ priced:
        average = np.average(rate[priced], weights=(money * years)[priced])
    else:
        # With no rates on file, the goods' own cash shows what a year's lending earned.
        goods = money * (1 - default)
        average = goods @ ledger.parts["interest"] / max(goods @ years, 1e-12)
    rate, funding = np.where(priced, rate, average), ledger.funding_rate * years
    assumed = default * uniform_lgd(portfolio)
    lost = rate * bad_years - ledger.parts["bad_cash"].to_numpy() - default * costs
    return {
        "horizon": average * years - (portfolio.options.funding_rate or 0.0) - assumed,
        "funding": average * years - funding - assumed,
        "lgd": average * years - funding - lost,
        "prices": rate * years - funding - lost,
    }


def realised_cash(portfolio: Portfolio) -> float | None:
    """Cash received less principal lent, undiscounted, over all booked loans that have both.

    Principal that open loans still owe counts as not received. None without the two columns.
    """
    frame = portfolio.loans
    if not {"repaid", "amount"} <= set(frame):
        return None
    net = (frame["repaid"] - frame["amount"]) * frame["count"] * frame["weight"]
    return float(net[frame["booked"]].sum())
