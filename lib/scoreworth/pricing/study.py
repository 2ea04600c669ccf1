"""The yearly rates to advise for a portfolio's bands, and what the change is worth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression
from scipy.special import logit

from scoreworth.core.estimate import Estimate, Interval
from scoreworth.core.table import Floats, merged
from scoreworth.cutoffs.advice import advise
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.pricing.bands import PricedBands, priced_bands
from scoreworth.pricing.best_rates import (
    Market,
    best_rates,
    change_interval,
    held_within,
    rate_cards,
    redrawn,
)
from scoreworth.pricing.market import ASSUMED_TAKE_UP, band_averages, pricing
from scoreworth.wording import band_names

# A rate that would keep a smaller share of today's borrowers is no offer.
FEWEST_STAY = 0.01
_DRAWS = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices:
    """Rates are yearly, NaN declines, and a gain is a share of all the money in the ledger.

    Attributes
    ----------
    market
        How the bands respond. Its `offers` are balance-years, so its totals are such shares.
    fitted, errors
        Whether take-up was measured, and the standard errors of the two slopes.
    mark_up
        The best mark-up at today's take-up, where the sensitivity is assumed.
    cap, on_file
        `rate_cap` as a yearly rate, and the range of the rates on file; None if there is none.
    """

    portfolio: Portfolio
    bands: PricedBands
    market: Market
    fitted: bool
    errors: tuple[float, float]
    mark_up: float
    cap: float | None
    on_file: Interval | None

    @property
    def take_up_basis(self) -> str:
        return "fitted" if self.fitted else "assumed"

    @property
    def today(self) -> Floats:
        """Today's rates, for the bands that the advice accepts."""
        return np.where(self.bands.accepted, self.bands.current, np.nan)

    @cached_property
    def best(self) -> Floats:
        return worthwhile_rates(self.market)

    @property
    def outside(self) -> np.ndarray:
        """The bands whose best rate is outside the range on file."""
        low, high = self.on_file or (-np.inf, np.inf)
        return (self.best < low - 5e-5) | (self.best > high + 5e-5)

    @property
    def held(self) -> Floats:
        """The best rates, each moved into the range on file."""
        return held_within(self.market, self.best, *self.on_file or (-np.inf, np.inf))

    @cached_property
    def cards(self) -> list[Floats]:
        """The best cards of one to five tiers, none dearer than the sheet's top rate.

        They keep every accepted band that earns money.
        """
        market = replace(self.market, highest=float(np.nan_to_num(self.best).max()))
        kept = np.flatnonzero((self.today > self.bands.break_even) & ~np.isnan(self.best))
        return rate_cards(market, tiers=5, serve_from=int(kept[0]) if len(kept) else None)

    def gain(self, rates: Floats, *, sensitivity_times: float = 1.0) -> float:
        """What some rates earn over today's."""
        market = replace(self.market, sensitivity=self.market.sensitivity * sensitivity_times)
        return market.total(rates) - market.total(self.today)

    @cached_property
    def worth(self) -> Estimate | None:
        """The best rates' `gain` with its interval; None if take-up is an assumption.

        The interval is over markets that the same data could have come from.
        """
        if not self.fitted:
            return None
        gain, bands, seed = self.gain(self.best), self.bands, self.portfolio.seed
        errors = np.vstack([np.diag(np.sqrt(bands.variance)), bands.shifts])
        noise = np.random.default_rng(seed).standard_normal((_DRAWS, len(errors))) @ errors
        drawn = redrawn(self.market, np.tile(bands.bad_rate, (_DRAWS, 1)), self.errors, seed=seed)
        others = [
            replace(one, funding_rate=one.funding_rate + shift)
            for one, shift in zip(drawn, noise, strict=True)
        ]
        low, high = change_interval(others, self.today, self.best)
        return Estimate(gain, min(low, gain), max(high, gain))

    def volume(self, rates: Floats) -> float:
        """The money lent at some rates, as a share of all the money in the ledger."""
        return float(np.nansum(self.bands.lent * self.market.taken(rates) / self.market.take_up))

    @cached_property
    def sheet(self) -> pd.DataFrame:
        """The table that `rate_sheet` describes."""
        bands, market = self.bands, self.market
        worth = market.offers * (market.profit(self.best) - market.profit(self.today))
        base = advise(self.portfolio).curve.lent or self.portfolio.options.annual_volume
        columns = {
            "band": band_names(bands.table, bands.starts, bands.edges[1:]),
            "loans": bands.loans.round().astype(int),
            "accepted": bands.accepted,
            "current_rate": bands.current,
            "break_even_rate": bands.break_even,
            "low": bands.interval[0],
            "high": bands.interval[1],
            "verdict": bands.verdicts,
            "best_rate": self.best,
            "worth": worth,
            "worth_money": worth * (base or np.nan),
            "take_up_assumed": not self.fitted,
            "outside_range": self.outside,
            "at_cap": self.best > (np.inf if self.cap is None else self.cap - 1e-6),
        }
        return pd.DataFrame(columns)


def worthwhile_rates(market: Market) -> Floats:
    """`best_rates`, less any that would drive away nearly all of a band's borrowers."""
    best = best_rates(market)
    return np.where(market.taken(best) >= FEWEST_STAY * market.take_up, best, np.nan)


@once
def prices(portfolio: Portfolio) -> Prices:
    """The study with the responses that the portfolio shows, or else with assumed ones."""
    return prices_with(portfolio, None, None)


def prices_with(portfolio: Portfolio, sensitivity: float | None, selection: float | None) -> Prices:
    """The study with either slope given.

    With no sensitivity given or fitted, it is the one at which today's margin is the best mark-up.
    """
    bands, uniform, cap = priced_bands(portfolio), pricing(portfolio), portfolio.options.rate_cap
    fit = uniform.take_up if sensitivity is None else None
    adverse = uniform.selection if selection is None else None
    # A book that earns next to nothing cannot have its level right.
    mark_up = max(bands.margin, float(bands.shares @ bands.current) / 5, 0.01)
    if sensitivity is None:
        sensitivity = -fit.slope if fit else 1 / (mark_up * (1 - ASSUMED_TAKE_UP))
    level = np.full(len(bands.starts), ASSUMED_TAKE_UP)
    if uniform.offers and uniform.take_up:
        table, rows = merged(bands.table, bands.starts), uniform.offers.fitted_rows
        level = band_averages(portfolio, table, uniform.take_up.fitted, rows).clip(1e-4, 0.99)
    # Past this rate under half of `FEWEST_STAY` stay, so the end of the search is never advised.
    reach = (logit(level) - logit(level * FEWEST_STAY / 2)) / sensitivity
    cap = None if cap is None else cap / uniform.years
    # Each band is a one-period loan whose goods pay interest for their balance-years.
    good_years = bands.years / bands.lent / (1 - bands.bad_rate)
    loss = bands.loss / good_years
    risk = loss * bands.bad_rate / (1 - bands.bad_rate)
    pooled = isotonic_regression(bands.break_even, weights=bands.years, increasing=False).x
    # A band that pooling makes cheaper still bears the funding and costs that every band does.
    least = np.min(bands.break_even - risk)
    market = Market(
        offers=bands.lent * good_years / level,
        take_up=level,
        offered_at=bands.current,
        bad_rate=bands.bad_rate,
        lent_at=bands.current,
        sensitivity=sensitivity,
        selection=adverse.slope if adverse else selection or 0.0,
        funding_rate=np.maximum(pooled - risk, least),
        loss=loss,
        highest=float(min(max(bands.current + reach), np.inf if cap is None else cap)),
    )
    # Pooling never prices a band under its own break-even rate, nor declines one that earns money.
    best = worthwhile_rates(market)
    own = np.where(np.isnan(best), bands.current > bands.break_even, best <= bands.break_even)
    return Prices(
        portfolio=portfolio,
        bands=bands,
        market=replace(
            market, funding_rate=np.where(own, bands.break_even - risk, market.funding_rate)
        ),
        fitted=fit is not None,
        errors=(fit.error if fit else 0.0, adverse.error if adverse else 0.0),
        mark_up=mark_up,
        cap=cap,
        on_file=_range_on_file(portfolio),
    )


def _range_on_file(portfolio: Portfolio) -> Interval | None:
    """Each end has `smallest_group` loans at or beyond it, so neither is one loan's rate."""
    loans = portfolio.loans
    for name in ("offered_rate", "contract_rate"):
        if name in loans and (counts := loans.groupby(name)["count"].sum()).sum():
            share = min(portfolio.smallest_group / counts.sum(), 0.5)
            levels = [share, 1 - share]
            low, high = np.quantile(counts.index, levels, weights=counts, method="inverted_cdf")
            return float(low), float(high)
    return None
