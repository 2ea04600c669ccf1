"""Every figure of the survival chapter, each worked out when it is first asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.paired import AucTest
from scoreworth.core.table import Floats
from scoreworth.errors import InputError
from scoreworth.examples import simulation
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.survival import hazard_scores, hazards, life_tables
from scoreworth.survival.cox import HazardFit, fit_cox
from scoreworth.survival.hazard_columns import (
    HazardColumns,
    hazard_columns,
    term_tables,
    vintage_tables,
)
from scoreworth.survival.hazard_scores import FEWEST
from scoreworth.survival.hazards import CENSORED, DEFAULT, EXITS, PREPAID, Durations, LifeTable
from scoreworth.survival.histories import Histories, histories, score_bands
from scoreworth.survival.life_tables import HORIZONS, default_estimates
from scoreworth.survival.weibull import Weibull, fit_weibull

T = TypeVar("T")
RISKS = {"default": DEFAULT, "prepayment": PREPAID}


@dataclass(frozen=True, eq=False)
class Survival:
    """How one portfolio's loans leave the book. Get one from `survival_study`."""

    portfolio: Portfolio
    histories: Histories
    _fits: dict[tuple[int, str], HazardFit | Unavailable] = field(default_factory=dict)

    @property
    def smallest(self) -> int:
        return self.portfolio.smallest_group

    @cached_property
    def life(self) -> LifeTable:
        return hazards.life_table(self.histories.loans)

    @property
    def horizon(self) -> int:
        """The longest horizon that enough loans have reached."""
        return life_tables.last_horizon(self.life, smallest=self.smallest)

    @property
    def first_year(self) -> int:
        """Twelve months, or as many as can be seen."""
        return min(self.horizon, 12)

    def incidence(self, cause: int, month: int, table: LifeTable | None = None) -> Estimate:
        """The share of all the loans, or of those in `table`, that has left by `cause`."""
        table = table or self.life
        curves = (table.incidence(cause), *table.incidence_interval(cause))
        return Estimate(*(life_tables.at(table, curve, month, self.smallest) for curve in curves))

    @cached_property
    def default_estimates(self) -> dict[int, dict[str, float]]:
        """The incidence of default and its short cuts, at each horizon that loans have reached."""
        months = {m for m in HORIZONS if self.life.followed(m)} | {self.horizon}
        return {m: default_estimates(self.life, m, self.smallest) for m in sorted(months)}

    @property
    def censored_share(self) -> float:
        return float(self.life.exits[CENSORED].sum() / self.life.exits.sum())

    def first_year_defaults(self, tables: Mapping[T, LifeTable]) -> dict[T, Estimate]:
        """The incidence of default by `first_year`, in the tables that reliably reach it."""
        return {
            name: self.incidence(DEFAULT, self.first_year, table)
            for name, table in tables.items()
            if life_tables.reliable_months(table, self.smallest) >= self.first_year
        }

    def by_horizon(
        self, tables: Mapping[T, LifeTable], curve: Callable[[LifeTable], Floats]
    ) -> dict[T, dict[int, float]]:
        """Each table's `curve` at each of the horizons."""
        return {
            name: {m: life_tables.at(table, curve(table), m, self.smallest) for m in HORIZONS}
            for name, table in tables.items()
        }

    @property
    def final(self) -> Estimate | None:
        """The incidence of default over the whole life, if the table follows loans to their end."""
        if not self.life.followed(len(self.life.months) + 1):
            return None
        return Estimate(
            self.life.incidence(DEFAULT)[-1], *self.life.incidence_interval(DEFAULT)[:, -1]
        )

    def halfway(self, share: float) -> int | None:
        """The month by which half of a `share` of the loans has defaulted, if enough have."""
        curve = self.life.incidence(DEFAULT)
        month = int(np.searchsorted(curve, share / 2 - 1e-12)) + 1
        enough = self.life.counts[DEFAULT].sum() >= self.smallest
        return month if enough and month <= len(curve) else None

    @cached_property
    def bands(self) -> dict[str, LifeTable]:
        """Up to four bands of the leading score, riskiest first."""
        band, names = score_bands(self.portfolio, self.histories.rows, 4)
        tables = hazards.life_tables(self.histories.loans, band, len(names))
        return dict(zip(names, tables, strict=True))

    @cached_property
    def vintages(self) -> dict[str, LifeTable] | Unavailable:
        if not {"issued", "period"} & set(self.portfolio.loans):
            return Unavailable("", "issued")
        tables = vintage_tables(self.portfolio, self.histories)
        if len(tables) == 1:
            return Unavailable("These loans make one vintage. A shorter period may split them.")
        return tables or Unavailable("Too few loans have both an issue date and a duration.")

    @cached_property
    def terms(self) -> dict[int, LifeTable]:
        """The commonest terms that have enough prepayments to draw."""
        return {
            term: table
            for term, table in term_tables(self.histories).items()
            if table.counts[PREPAID].sum() >= FEWEST and table.counts.sum() >= self.smallest
        }

    @cached_property
    def time_left_evidence(self) -> float | None:
        return life_tables.time_left_evidence(self.terms) if len(self.terms) > 1 else None

    @property
    def terms_overlap(self) -> bool:
        """Whether two terms have been seen with the same time left, as a fair test needs."""
        pairs = pairwise(self.terms.items())
        return any(b - life_tables.reliable_months(table) < a - 3 for (a, _), (b, table) in pairs)

    @cached_property
    def weibull(self) -> Weibull | Unavailable:
        loans = hazard_scores.thinned_loans(self.histories.loans, self.portfolio.seed)[1]
        return _tried(fit_weibull, loans)

    @cached_property
    def model(self) -> HazardColumns:
        return hazard_columns(self.portfolio, self.histories)

    def cox(self, cause: int = DEFAULT, ties: str = "efron") -> HazardFit | Unavailable:
        """One risk's model, on all the columns."""
        x, loans, fits = self.model.x, self.model.loans, self._fits
        if cause != DEFAULT and loans.count @ (loans.exit == cause) < FEWEST * x.shape[1]:
            return Unavailable(f"Too few loans end as {EXITS[cause]} to fit a model.")
        if (cause, ties) not in fits:
            fits[cause, ties] = _tried(fit_cox, x, loans, cause, ties=ties)
        return fits[cause, ties]

    @cached_property
    def fading(self) -> HazardFit | Unavailable:
        """The weights of the leading score, and of that score times the month."""
        x, loans, name = self.model.x, self.model.loans, self.portfolio.score
        if name not in x or not np.ptp(loans.months[loans.exit == DEFAULT]):
            return Unavailable("That needs a score that varies, and defaults in several months.")
        score = x[name].to_numpy()
        by_age = {"× month": lambda month, rows: score[rows] * month}
        return _tried(fit_cox, x[[name]], loans, varying=by_age)

    @cached_property
    def weight_by_age(self) -> pd.DataFrame:
        seen = hazard_scores.weight_by_age(self.model.x[[self.portfolio.score]], self.model.loans)
        live = self.life.loans_at_risk[seen["month"].to_numpy(int) - 1]
        return seen[live >= self.smallest]

    @cached_property
    def ageing_speed(self) -> float | None:
        """How fast the clock runs for a score that is one standard deviation safer."""
        if isinstance(self.fading, Unavailable) or isinstance(self.weibull, Unavailable):
            return None
        fit = _tried(fit_weibull, self.model.loans, self.model.x[[self.portfolio.score]])
        return None if isinstance(fit, Unavailable) else float(fit.speeds.iloc[0])

    @cached_property
    def contests(self) -> dict[tuple[str, int], AucTest]:
        """The Cox model against logistic regression, by risk and year."""
        model, seed = self.model, self.portfolio.seed
        return {
            (risk, year): test
            for risk, cause in RISKS.items()
            if model.x.size
            for year, test in hazard_scores.against_logistic(
                model.x, model.loans, cause, age=model.age, seed=seed
            ).items()
        }

    @cached_property
    def calendar_step(self) -> int:
        """The months in each point of `calendar`."""
        return 3 if self.life.counts[DEFAULT].sum() >= 1000 else 12

    @cached_property
    def calendar(self) -> pd.DataFrame | Unavailable:
        """Defaults by date, over those that age and the Cox model predict."""
        if "issued" not in self.portfolio.loans:
            return Unavailable("", "issued")
        loans, issued, fit = self.model.loans, self.model.issued, self.cox()
        dated = ~np.isnan(issued)
        if not (loans.exit[dated] == DEFAULT).any():
            return Unavailable("No loan that defaulted has an issue date.")
        risk = np.zeros(len(loans)) if isinstance(fit, Unavailable) else fit.risk(self.model.x)
        cohorts = issued[dated].astype(int)
        dates = life_tables.calendar_ratios(loans[dated], cohorts, risk[dated], self.calendar_step)
        if len(dates) > 2 and np.ptp(cohorts):
            return dates
        return Unavailable("The dated loans span too little time, or have too few defaults.")


@once
def survival_study(portfolio: Portfolio) -> Survival | Unavailable:
    """The study of a portfolio, whose ledger says which loans are open."""
    if isinstance(found := histories(portfolio, loan_values(portfolio)), Unavailable):
        return found
    if found.loans.count.sum() < portfolio.smallest_group:
        return Unavailable("Fewer loans have a duration than smallest_group allows to be shown.")
    return Survival(portfolio, found)


def simulated_economy() -> tuple[pd.Series, HazardFit]:
    """The simulator's true weights, and a Cox model in which unemployment changes each month."""
    made = simulation.simulate(20_000, seed=0).loans.dropna()
    lives = Durations.of(made["months"], made["event"].map([*EXITS[:3], "open"].index))
    vintage = (made["issued"].to_numpy("datetime64[M]") - simulation.FIRST_MONTH).astype(int)
    truth = simulation.DEFAULT_EFFECTS | {n: w for n, w in simulation.SEGMENT_EFFECTS.items() if w}
    x = made.assign(log_income=np.log(made["income"])).join(pd.get_dummies(made["segment"]))
    varying = {"unemployment": lambda month, rows: simulation.unemployment(vintage[rows] + month)}
    fit = fit_cox(x[list(truth)], lives, varying=varying)
    return pd.Series(truth | {"unemployment": simulation.UNEMPLOYMENT_EFFECT}), fit


def _tried(fit: Callable[..., T], *arguments: Any, **options: Any) -> T | Unavailable:
    try:
        return fit(*arguments, **options)
    except InputError as error:
        return Unavailable(f"Not fitted. {error}")
