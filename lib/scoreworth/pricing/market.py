"""A portfolio as bands to be priced on uniform terms, and how its present prices have done."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.estimate import Unavailable
from scoreworth.core.gains import gains_table, joined_starts, quantiles
from scoreworth.core.publishable import publishable_starts
from scoreworth.core.schedule import balance_years
from scoreworth.core.table import Floats, Ints, ScoreTable, merged, places
from scoreworth.core.weights import ratio
from scoreworth.ledger.bases import on_basis
from scoreworth.ledger.costs import annual_funding
from scoreworth.ledger.model import Ledger
from scoreworth.ledger.one_period import own_terms
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.pricing.best_rates import Market
from scoreworth.pricing.break_even import margins, price_bands, smooth_bad_rates
from scoreworth.pricing.offers import Offers, offers
from scoreworth.pricing.take_up import Response
from scoreworth.wording import counted

# With nothing to fit, half the offers are taken, and a point of yearly rate loses 15% of those.
ASSUMED_TAKE_UP, ASSUMED_SENSITIVITY = 0.5, 30.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Pricing:
    """The market on uniform terms. Rates cover the outcome's horizon, as the economics do.

    Attributes
    ----------
    starts, bands, scores
        Where each band starts in the leading score's table; the banded table; each band's
        median score.
    loan_rate
        The portfolio's one rate.
    years
        The years of interest in the horizon: a yearly rate times this is one for the horizon.
    rates_seen
        The range of all but the highest and lowest 1% of the offered or contract rates; None
        with no such column.
    take_up, selection
        The fits that the market uses; None where it rests on an assumption.
    """

    market: Market
    starts: Ints
    bands: ScoreTable
    scores: Floats
    loan_rate: float
    years: float
    rates_seen: tuple[float, float] | None
    offers: Offers | None
    take_up: Response | None
    selection: Response | None

    @property
    def errors(self) -> tuple[float, float]:
        """The standard errors of the market's sensitivity and selection; 0 for an assumption."""
        first, second = (fit.error if fit else 0.0 for fit in (self.take_up, self.selection))
        return first / self.years, second / self.years


@once
def pricing(portfolio: Portfolio) -> Pricing:
    """Band the leading score, and fit or assume how each band responds to the rate.

    A fitted take-up is used only if it clearly falls as the rate rises, and a fitted selection
    only if it rises. With `gain` and `loss` in place of rates, funding is `annual_funding`.
    """
    table, economics, loans = portfolio.table, portfolio.economics, portfolio.loans
    starts = price_bands(table, portfolio.smallest_group)
    years, made = _years(portfolio), offers(portfolio)
    bands, score = merged(table, starts), portfolio.scores[0].values
    mass = (loans["count"] * loans["weight"]).to_numpy()
    judged = loans["bad"].notna().to_numpy() & ~np.isnan(score) & (mass > 0)
    funding = portfolio.options.funding_rate
    funding = annual_funding(portfolio)[0] * years if funding is None else funding

    columns = [name for name in ("offered_rate", "contract_rate") if name in loans]
    source = next((name for name in columns if loans[name][judged].notna().any()), None)
    lent_at, seen = np.full(len(bands), economics.gain + funding), None
    if source:
        rate = loans[source].to_numpy() * years
        priced = judged & ~np.isnan(rate)
        lent_at = band_averages(portfolio, bands, rate[priced], priced)
        rows = made.rows if made and source == "offered_rate" else priced
        low, high = np.quantile(rate[rows], [0.01, 0.99], weights=mass[rows], method="inverted_cdf")
        seen = float(low), float(high)

    shares, offered_at = bands.goods + bands.bads, lent_at
    level, take_up, selection = np.full(len(bands), ASSUMED_TAKE_UP), None, None
    if made and isinstance(made.take_up, Response) and made.take_up.interval[1] < 0:
        take_up, rows = made.take_up, made.fitted_rows
        band = places(bands, score[made.rows])
        shares = np.bincount(band, mass[made.rows], len(bands)).astype(float)
        level = band_averages(portfolio, bands, take_up.fitted, rows)
        offered_at = years * band_averages(portfolio, bands, loans["offered_rate"].iloc[rows], rows)
    if made and isinstance(made.selection, Response) and made.selection.slope > 0:
        selection = made.selection
    cap = portfolio.options.rate_cap
    middles = 1 - (bands.approval_rates[1:] + bands.approval_rates[:-1]) / 2
    market = Market(
        offers=shares / shares.sum(),
        take_up=level,
        offered_at=offered_at,
        bad_rate=smooth_bad_rates(bands),
        lent_at=lent_at,
        sensitivity=(-take_up.slope if take_up else ASSUMED_SENSITIVITY) / years,
        selection=selection.slope / years if selection else 0.0,
        funding_rate=funding,
        loss=economics.loss,
        highest=float(np.ceil(max(years, 2 * lent_at.max()))) if cap is None else cap,
    )
    return Pricing(
        market=market,
        starts=starts,
        bands=bands,
        scores=quantiles(table, list(middles)),
        loan_rate=economics.gain + funding,
        years=years,
        rates_seen=seen,
        offers=made,
        take_up=take_up,
        selection=selection,
    )


def band_averages(
    portfolio: Portfolio, bands: ScoreTable, values: ArrayLike, rows: np.ndarray
) -> Floats:
    """Each band's mean of `values`, given for some `rows`; the overall mean if it has none."""
    band = places(bands, portfolio.scores[0].values[rows])
    mass = (portfolio.loans["count"] * portfolio.loans["weight"]).to_numpy()[rows]
    weights, sums = (np.bincount(band, mass * part, len(bands)) for part in (1, values))
    return ratio(sums.astype(float), weights.astype(float), sums.sum() / weights.sum())


def mispricing(portfolio: Portfolio) -> tuple[pd.DataFrame, bool, tuple[str, ...]] | None:
    """`margins` for tenths of the leading score, with the ``start`` and ``stop`` of each.

    Also whether they rest on realised cash, and notes on what was assumed or left out. None
    unless `smallest_group` loans have a contract rate and a balance. A tenth with fewer joins a
    neighbour.
    """
    frame, table, smallest = portfolio.loans, portfolio.table, portfolio.smallest_group
    if "contract_rate" not in frame:
        return None
    cash = on_basis(portfolio, "realised_cash")
    basis = cash if isinstance(cash, Ledger) else own_terms(portfolio)
    if not isinstance(basis, Ledger):
        return None
    score, count = portfolio.scores[0].values[basis.rows], basis.count
    rate, years = frame["contract_rate"].to_numpy()[basis.rows], paying_years(basis)
    known, money = ~np.isnan(rate), basis.amount * basis.weight
    held = count * (known & (money * years > 0))
    if held.sum() < smallest:
        return None
    tenths = publishable_starts(table, gains_table(table)["start"].to_numpy(), smallest)
    loans = np.bincount(places(merged(table, tenths), score), held, len(tenths))
    starts = joined_starts(tenths, loans, smallest=smallest)
    bands = pd.DataFrame({"start": starts, "stop": np.append(starts[1:], len(table))})
    found = margins(
        places(merged(table, starts), score)[known],
        rate=rate[known],
        payoff=basis.payoff[known],
        years=years[known],
        money=money[known],
        count=count[known],
    )
    notes = [cash.reason] if isinstance(cash, Unavailable) and cash.reason else []
    if number := count[~known].sum():
        notes.append(f"The margins leave out {counted(number, 'loan')} with no contract rate.")
    return found.join(bands), basis is cash, (*notes, *basis.notes)


def paying_years(ledger: Ledger) -> Floats:
    """The balance-years that bear interest. In one period, a bad that paid nothing has none."""
    paid = (ledger.parts["default"] == 0) | (ledger.parts["interest"] > 0)
    return ledger.years if ledger._whole_life else ledger.years * paid.to_numpy()


def _years(portfolio: Portfolio) -> float:
    """Up to a year, the whole loan earns interest. Beyond that, its scheduled balance does."""
    loans, window = portfolio.loans, portfolio.options.outcome_months
    known = loans[loans["bad"].notna() & (loans.get("term", 0) > 0)]
    if known.empty:
        return (window or 12) / 12
    term = known["term"].to_numpy()
    months = np.minimum(term, window or np.inf)
    rate = known["contract_rate"].fillna(0) if "contract_rate" in known else 0.0
    years = np.maximum(balance_years(rate, term, months), np.minimum(months, 12) / 12)
    return float(f"{np.average(years, weights=known['count'] * known['weight']):.3g}")
