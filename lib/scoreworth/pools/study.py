"""A portfolio as a pool for sale: its losses, its tranches and their risks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.resampling import interval
from scoreworth.core.table import Floats, ScoreTable, places
from scoreworth.core.weights import ratio
from scoreworth.errors import InputError
from scoreworth.ledger.bases import loan_values, profit_curve, values_whole_lives
from scoreworth.pools.lifetime import CreditLoss, lifetime_loss
from scoreworth.pools.losses import Pool, odds_bands, pools_by_odds
from scoreworth.pools.terms import PoolLife, pool_life, pool_terms
from scoreworth.pools.tranches import Deal, sized_deal, tranche_risk
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.wording import percent


@dataclass(frozen=True, eq=False, repr=False)
class PoolLosses:
    """The distribution of a large pool's loss, as a share of its principal. See `pool_losses`."""

    _pool: Pool

    def __repr__(self) -> str:
        mean, worst = percent(self.expected_loss, 2), percent(self.quantile(0.99), 2)
        return f"<PoolLosses: {mean} on average, and {worst} one time in a hundred>"

    @property
    def expected_loss(self) -> float:
        return self._pool.expected_loss

    def quantile(self, level: float) -> float:
        """The loss that is not exceeded with probability `level`."""
        return float(self._pool.quantile(level))

    def tranches(
        self,
        points: Sequence[float] | None = None,
        *,
        overcollateral: float = 0,
        reserve: float = 0,
    ) -> pd.DataFrame:
        """From the junior up: ``start``, ``end``, ``expected_loss`` and ``chance_of_loss``.

        `points` are where one tranche ends and the next begins. If left out, they are the pool's
        worst losses in ten and in a hundred, rounded up. They, the extra loans (`overcollateral`)
        and the cash `reserve` are shares of the notes.
        """
        points = sized_deal(self._pool).points if points is None else tuple(points)
        deal = Deal(points=points, overcollateral=overcollateral, reserve=reserve)
        return tranche_risk(self._pool, deal)


def pool_losses(
    loans: Portfolio | ArrayLike, *, lgd: float | None = None, correlation: float | None = None
) -> PoolLosses:
    """What a large pool of loans can lose, in the one-factor model of Vasicek (1987).

    Parameters
    ----------
    loans
        A bad rate, or those of several bands of equal size. Or a portfolio, whose loans have the
        sizes, defaults and losses of its ledger.
    lgd
        The share of a bad loan that is lost. Leave it out for a portfolio.
    correlation
        That between two borrowers' hidden strengths. For a portfolio it may be left out, and is
        then the setting ``default_correlation``, or an assumed 15%.

    Examples
    --------
    >>> losses = pool_losses(0.02, lgd=1, correlation=0.15)
    >>> losses
    <PoolLosses: 2.00% on average, and 10.56% one time in a hundred>
    >>> losses.tranches([0.03, 0.07]).expected_loss.round(4).tolist()
    [0.5061, 0.0948, 0.0011]
    """
    if isinstance(loans, Portfolio):
        if lgd is not None:
            raise InputError("A portfolio's losses come from its ledger. Leave lgd out.")
        pool = advised_pool(loans).pool
        return PoolLosses(pool if correlation is None else replace(pool, correlation=correlation))
    if np.asarray(loans).dtype.kind not in "fiu":
        raise InputError("loans must be bad rates, or a Portfolio from load_portfolio.")
    if lgd is None or correlation is None:
        raise InputError("With bad rates, give both lgd and correlation.")
    return PoolLosses(Pool(bad_rates=loans, lgd=lgd, correlation=correlation))


@dataclass(frozen=True, eq=False, kw_only=True)
class PoolStudy:
    """The loans of a portfolio in `bands` of odds, with the principal `lent` in each.

    `lgd` is a share of the balance at default, while that of `pool` is a share of the principal.
    """

    bands: ScoreTable
    lent: Floats
    pool: Pool
    lgd: float
    intervals: dict[str, tuple[float, float]]
    seed: int

    @property
    def expected_loss(self) -> Estimate:
        return Estimate(self.pool.expected_loss, *self.intervals["expected_loss"])

    @cached_property
    def by_odds(self) -> pd.DataFrame:
        return pools_by_odds(self.bands, self.pool, self.lent)

    @cached_property
    def simulated(self) -> dict[int, Floats]:
        """The losses of simulated pools, by their number of loans."""
        return {loans: self.pool.simulate(loans, seed=self.seed) for loans in (50, 5000)}

    @property
    def simulated_99(self) -> dict[int, float]:
        return {loans: float(np.quantile(losses, 0.99)) for loans, losses in self.simulated.items()}

    @cached_property
    def deal(self) -> Deal:
        return sized_deal(self.pool)

    @cached_property
    def tranches(self) -> pd.DataFrame:
        return tranche_risk(self.pool, self.deal)

    @property
    def enhancement_size(self) -> float:
        """Half the junior tranche, rounded up."""
        return float(np.ceil(round(500 * self.deal.points[0], 6)) / 1000)

    @cached_property
    def enhancements(self) -> dict[str, dict[str, float]]:
        deal, extra = self.deal, self.enhancement_size
        doubtful = replace(deal, guarantee=extra, guarantor_bad_rate=0.02)
        deals = {
            "none": Deal(),
            "subordination": deal,
            "overcollateralisation": replace(deal, overcollateral=extra),
            "reserve": replace(deal, reserve=extra),
            "guarantee": doubtful,
            "exposed_guarantee": replace(doubtful, guarantor_correlation=0.8),
        }
        return {name: _outcome(self.pool, one) for name, one in deals.items()}

    @property
    def stressed_lgd(self) -> float:
        return max(min(self.lgd + 0.2, 1), self.lgd)

    @property
    def stressed_correlation(self) -> float:
        return min(self.pool.correlation + 0.15, 1)

    @cached_property
    def stress(self) -> dict[str, dict[str, float]]:
        pool, dearer = self.pool, self.stressed_lgd
        dearer = min(dearer * pool.lgd / self.lgd, 1) if self.lgd > 0 else dearer
        tighter = replace(pool, correlation=self.stressed_correlation)
        pools = {"base": pool, "odds": pool.with_odds(0.5), "lgd": replace(pool, lgd=dearer)}
        pools |= {"correlation": tighter, "all": replace(tighter, lgd=dearer).with_odds(0.5)}
        return {
            name: {"pool_loss": one.expected_loss} | _outcome(one, self.deal)
            for name, one in pools.items()
        }


@once
def uniform_pool(portfolio: Portfolio) -> PoolStudy:
    """Loans of one size and one LGD, over the outcome's horizon."""
    terms, drawn = pool_terms(portfolio), profit_curve(portfolio).basis == "uniform_terms"
    bands = odds_bands(portfolio.table, portfolio.smallest_group, drawn=drawn)

    def pool_of(table: ScoreTable) -> Pool:
        return Pool.of(table, lgd=terms.lgd, correlation=terms.correlation)

    def losses(table: ScoreTable) -> list[float]:
        pool = pool_of(table)
        return [pool.expected_loss, float(pool.quantile(0.99))]

    mean, worst = interval(bands, losses, seed=portfolio.seed).T
    return PoolStudy(
        bands=bands,
        lent=bands.goods + bands.bads,
        pool=pool_of(bands),
        lgd=terms.lgd,
        intervals={"expected_loss": tuple(mean), "loss_99": tuple(worst)},
        seed=portfolio.seed,
    )


@once
def advised_pool(portfolio: Portfolio) -> PoolStudy:
    """The ledger's loans, each with its own size and loss, and open ones as they are forecast."""
    curve = profit_curve(portfolio)
    if curve.basis == "uniform_terms":
        return uniform_pool(portfolio)
    ledger, sums = loan_values(portfolio), curve.sums
    there, mass = sums.loans > 0, {"good": sums.loans - sums.defaults, "bad": sums.defaults}
    columns: dict[str, Any] = {"scores": curve.table.scores[there]}
    for kind, share in mass.items():
        loans = (ratio(share.clip(0), sums.loans) * sums.counts)[there]
        columns[f"{kind}s"] = share.clip(0)[there]
        columns[f"{kind}_counts"] = columns[f"{kind}_squares"] = loans
    bands = odds_bands(replace(curve.table, **columns), portfolio.smallest_group)
    sums = sums.merged(np.append(0, places(curve.table, bands.scores[1:])))
    # What each band would lose if all of it defaulted. Riskier loans default sooner, and owe more.
    at_stake = sums.lent * ratio(sums.credit_loss, sums.lent_to_bads).clip(0)
    pool = Pool(
        bad_rates=ratio(sums.lent_to_bads, sums.lent).clip(max=1),
        sizes=at_stake if at_stake.any() else sums.lent,
        lgd=min(float(at_stake.sum()), 1),
        correlation=pool_terms(portfolio).correlation,
    )
    loss = lifetime_loss(ledger)
    low, high = (max(end + pool.expected_loss - loss.value, 0) for end in loss.interval)
    return PoolStudy(
        bands=bands,
        lent=sums.lent,
        pool=pool,
        lgd=ledger.lgd,
        intervals={"expected_loss": (low, high)},
        seed=portfolio.seed,
    )


@once
def advised_life(portfolio: Portfolio) -> PoolLife | Unavailable:
    """The run-off with the timing of the life tables, and the lifetime loss of the ledger."""
    life = pool_life(portfolio)
    if isinstance(life, Unavailable) or not values_whole_lives(portfolio):
        return life
    loss = advised_pool(portfolio).pool.expected_loss
    return replace(life, runoff=life.runoff.with_loss(loss, max(loan_values(portfolio).lgd, 0)))


def credit_losses(portfolio: Portfolio) -> dict[str, CreditLoss]:
    """Those that the portfolio shows, of ``twelve_months``, ``lifetime`` and ``outcome``."""
    if profit_curve(portfolio).basis == "uniform_terms":
        own = CreditLoss(portfolio.table.bad_rate, 1.0, pool_terms(portfolio).lgd)
    else:
        own = CreditLoss.of(loan_values(portfolio))
    if not values_whole_lives(portfolio):
        return {"twelve_months" if portfolio.options.outcome_months == 12 else "outcome": own}
    if "term" in portfolio.loans and portfolio.loans["term"].max() < 12.5:
        return {"twelve_months": own, "lifetime": own}
    if isinstance(life := advised_life(portfolio), Unavailable):
        return {"lifetime": own}
    default, owed = life.runoff.defaults_within(12)
    first = CreditLoss(default, owed / default if default else 0.0, own.lgd)
    return {"twelve_months": first, "lifetime": own}


def _outcome(pool: Pool, deal: Deal) -> dict[str, float]:
    risk = tranche_risk(pool, deal)
    names = ("junior_loss", "mezzanine_loss", "senior_loss")
    losses = dict(zip(names, np.broadcast_to(risk["expected_loss"], 3), strict=True))
    return losses | {"senior_chance_of_loss": risk["chance_of_loss"].iloc[-1]}
