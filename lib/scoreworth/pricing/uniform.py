"""The chapter's results on uniform terms, whose rates cover the outcome's horizon."""

import numpy as np
import pandas as pd

from scoreworth.portfolio.model import Portfolio
from scoreworth.pricing.best_rates import (
    best_rates,
    change_interval,
    gain_interval,
    one_rate,
    rate_cards,
    redrawn,
)
from scoreworth.pricing.break_even import break_even_gain, redrawn_bad_rates
from scoreworth.pricing.market import pricing
from scoreworth.pricing.take_up import Response


def uniform_figures(portfolio: Portfolio) -> dict[str, object]:
    """The figures under their names in results.json."""
    priced, seed, cap = pricing(portfolio), portfolio.seed, portfolio.options.rate_cap
    market, loans = priced.market, -np.diff(priced.bands.approval_rates)
    even = market.funding_rate + break_even_gain(market.bad_rate, market.loss)
    best, single, today = best_rates(market), one_rate(market), one_rate(market, priced.loan_rate)
    cards, total = rate_cards(market, tiers=5), market.total
    drawn = redrawn_bad_rates(priced.bands, 200, seed=seed)
    others = redrawn(market, drawn, priced.errors, seed=seed)
    bands = pd.DataFrame({"cutoff": [portfolio.table.cutoff(start) for start in priced.starts]})
    bands = bands.assign(share_of_offers=market.offers, bad_rate=market.bad_rate)
    seen, made = priced.rates_seen, priced.offers
    take_up, raw, adverse = (
        fit if isinstance(fit, Response) else None
        for fit in ((made.take_up, made.uncontrolled, made.selection) if made else (None,) * 3)
    )
    return {
        "bands": bands.assign(break_even_rate=even, best_rate=best, card_rate=cards[2]),
        "horizon_years": priced.years,
        "share_below_break_even": loans[even > priced.loan_rate].sum(),
        "rate_cap": cap,
        "share_shut_out": None if cap is None else loans[even > cap].sum(),
        "take_up_basis": "fitted" if priced.take_up else "assumed",
        "take_up_slope": take_up and take_up.slope,
        "take_up_slope_interval": take_up and take_up.interval,
        "take_up_slope_uncontrolled": raw and raw.slope,
        "adverse_selection_slope": adverse and adverse.slope,
        "adverse_selection_slope_interval": adverse and adverse.interval,
        "one_rate_best_cutoff_profit": total(today),
        "best_single_rate": single[-1],
        "best_single_rate_profit": total(single),
        "best_rates_profit": total(best),
        "single_rate_gain": max(total(single) - total(today), 0.0),
        "single_rate_gain_interval": priced.take_up and change_interval(others, today, single),
        "pricing_gain": max(total(best) - total(single), 0.0),
        "pricing_gain_interval": gain_interval(market, others),
        "card_losses": [max(total(best) - total(card), 0.0) for card in cards],
        "share_declined": market.offers[np.isnan(best)].sum(),
        "share_extrapolated": seen and market.offers[(best < seen[0]) | (best > seen[1])].sum(),
    }
