"""From the answer on uniform terms to the answer on realised cash, one change at a time."""

import numpy as np
import pandas as pd

from scoreworth.core.cutoff import best_cutoff, profits
from scoreworth.core.table import Floats
from scoreworth.ledger.costs import annual_funding
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd


def bridge(portfolio: Portfolio, cash: Ledger) -> pd.DataFrame:
    """A row for each step, each keeping the changes before it. `cash` is the ledger.

    The steps are ``uniform``; ``sizes`` (the loans in `cash`, by amount); ``horizon`` (interest
    at one average rate, and defaults, over each loan's real life); ``funding`` (over that life);
    ``lgd`` (the principal really lost); ``prices`` (each loan's own rate); and ``other`` (fees,
    timing and costs), which arrives at realised cash. What a step contributes depends on the order.

    The columns are ``step``; ``policy``, ``approval_rate`` and ``profit`` of the best cut-off;
    ``accept_all``; and ``turned_away``, the profit on the loans that the uniform answer rejects.
    """
    table, economics, loans = (
        portfolio.table,
        portfolio.economics,
        portfolio.loans[cash.rows],
    )
    one_period = portfolio.options.funding_rate or 0.0
    funding, lgd = annual_funding(portfolio)[0] * cash.years, uniform_lgd(portfolio)
    defaulted = loans["defaulted"].to_numpy()
    bad = loans["bad"].fillna(loans["defaulted"] * 1.0).to_numpy() == 1
    net = loans["repaid"].to_numpy() / cash.amount - 1
    exposure = cash.amount * cash.years * (loans["count"] * loans["weight"]).to_numpy()
    rate = loans["contract_rate"].to_numpy() if "contract_rate" in loans else np.nan * net
    priced = ~np.isnan(rate) if (exposure * ~np.isnan(rate)).any() else None
    if priced is None:
        # With no rates on file, the goods' own cash shows what a year's lending earned.
        earned = net * cash.amount * (loans["count"] * loans["weight"]).to_numpy()
        average = earned[~defaulted].sum() / max(exposure[~defaulted].sum(), 1e-12)
    else:
        average = np.average(rate[priced], weights=exposure[priced])
    interest = np.where(np.isnan(rate), average, rate) * cash.years
    flat, lost = average * cash.years, defaulted * (interest - net)
    steps = {
        "sizes": np.where(bad, -economics.loss, economics.gain),
        "horizon": flat - one_period - defaulted * lgd,
        "funding": flat - funding - defaulted * lgd,
        "lgd": flat - funding - lost,
        "prices": interest - funding - lost,
        "other": cash.payoff,
    }
    uniform = best_cutoff(table, economics).index

    def row(step: str, curve: Floats, best: int) -> dict[str, object]:
        found = {"step": step, "policy": best, "approval_rate": table.approval_rates[best]}
        found |= {"profit": curve[best], "accept_all": curve[0]}
        return found | {"turned_away": curve[0] - curve[uniform]}

    rows = [row("uniform", profits(table, economics), uniform)]
    for step, payoff in steps.items():
        curve = cash.profits(payoff)
        rows.append(row(step, curve, int(np.argmax(curve >= curve.max() - 1e-13))))
    return pd.DataFrame(rows)


def realised_cash(portfolio: Portfolio) -> float | None:
    """Cash received less principal lent, undiscounted, over all booked loans that have both.

    Principal that open loans still owe counts as not received. None without the two columns.
    """
    frame = portfolio.loans
    if not {"repaid", "amount"} <= set(frame):
        return None
    net = (frame["repaid"] - frame["amount"]) * frame["count"] * frame["weight"]
    return float(net[frame["booked"]].sum())
