"""A portfolio's booked loans, each with its own terms and hazards, ready to be valued."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Interval, Unavailable
from scoreworth.core.independence import normal_scores
from scoreworth.core.sampling import at_most
from scoreworth.core.schedule import balance, balance_years
from scoreworth.core.table import Floats, Z
from scoreworth.errors import quoted
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.contracts import column
from scoreworth.ledger.costs import annual_funding
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival.hazard_scores import FEWEST
from scoreworth.survival.hazards import CENSORED, DEFAULT, LONGEST
from scoreworth.survival.histories import Histories, histories
from scoreworth.value.exit_model import ExitModel, fit_exits
from scoreworth.value.lifetime import Costs, default_forecast, lifetime_value
from scoreworth.value.recoveries import loan_lgds
from scoreworth.wording import counted, series

_NEEDED = ("amount", "term", "contract_rate", "months")
_COSTS = {
    "acquisition": "acquisition_cost",
    "servicing": "servicing_cost",
    "cross_sell": "cross_sell_value",
}
# A loan is heavy if it holds this share of all the weight.
_HEAVY = 0.01
# A book with more loan-months than this is valued on a sample of its rows.
LOAN_MONTHS = 6_000_000


@dataclass(frozen=True, eq=False)
class LoanBook:
    """The loans that `rows` marks in `Portfolio.loans`, in that order.

    `loans` has ``amount``, ``rate``, ``term``, ``lgd``, ``months``, ``defaulted``, ``live``,
    ``safety`` (the score's rank as a standard normal value), ``count``, ``mass`` (the loans that
    the row stands for) and ``money`` (what they borrowed). `notes` and `warnings` are plain text.
    """

    rows: Flags
    loans: pd.DataFrame
    traits: Floats
    model: ExitModel
    costs: Costs
    sampled_share: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @cached_property
    def value(self) -> pd.DataFrame:
        """`lifetime_value` for every loan."""
        return self._valued(self.model, slice(None))

    @cached_property
    def undiscounted(self) -> pd.DataFrame:
        return self._valued(self.model, slice(None), discounted=False)

    @cached_property
    def means(self) -> pd.Series:
        """The parts of `value` for each unit lent, over the whole book."""
        parts = self.value.drop(columns=["gain", "loss"])
        return self.loans["money"] @ parts / self.loans["money"].sum()

    def npv_interval(self) -> Interval:
        """A 95% interval for the mean NPV, from the error in the hazards and in any sample."""
        order = np.lexsort((self.loans["lgd"], *self.traits.T))
        lent = np.cumsum(self.loans["money"].to_numpy()[order])
        typical = order[np.searchsorted(lent, (np.arange(500) + 0.5) / 500 * lent[-1])]
        fitted = self.model.standard_error(lambda m: self._valued(m, typical)["npv"].mean())
        pulls = self.loans["money"] * (self.value["npv"] - self.means["npv"]) / lent[-1]
        error = Z * np.sqrt(fitted**2 + (1 - self.sampled_share) * (pulls @ pulls) + self._heavy())
        return float(self.means["npv"] - error), float(self.means["npv"] + error)

    @property
    def forecast_loans(self) -> pd.DataFrame:
        """The live loans or, if there is none, all of them as if made today."""
        return self.loans[self.loans["live"]] if self.loans["live"].any() else self.loans

    def forecast(self) -> pd.DataFrame:
        loans = self.forecast_loans
        rate, term, lgd = (loans[name].to_numpy() for name in ("rate", "term", "lgd"))
        amount, mass = loans["amount"].to_numpy(), loans["mass"].to_numpy()
        hazards = self.model.hazards(self.traits[loans.index], term)
        age = (loans["months"] * loans["live"]).to_numpy(int)
        return default_forecast(rate, term, lgd, hazards, age=age, amount=amount, weight=mass)

    def earned(self) -> pd.DataFrame:
        """What each unit has earned to date by its schedule, undiscounted.

        ``margin`` is interest less funding. ``profit`` also counts credit losses and other costs.
        """
        loans, costs = self.loans, self.costs
        rate, term, months, bad = (loans[n] for n in ("rate", "term", "months", "defaulted"))
        owed = bad * balance(rate, term, months - 1)
        margin = (rate - costs.funding) * balance_years(rate, term, months) - rate * owed / 12
        other = costs.cross_sell * ~bad - costs.acquisition - costs.servicing * months / 12
        return pd.DataFrame({"margin": margin, "profit": margin - loans["lgd"] * owed + other})

    def margin_left(self, servicing: float = 0.0) -> float:
        """The most that the live loans can add to the mean margin, net of any yearly `servicing`.

        A month earns less as the balance falls, so a loan does best to settle once months stop
        paying.
        """
        live = self.loans[self.loans["live"]]
        rate, term, months, money = live[["rate", "term", "months", "money"]].to_numpy(float).T
        left = 0.0
        for ahead in range(int((term - months).max(initial=0))):
            yearly = (rate - self.costs.funding) * balance(rate, term, months + ahead) - servicing
            left += money @ yearly.clip(min=0) / 12
        return float(left / self.loans["money"].sum())

    def _heavy(self) -> float:
        """The variance from loans so heavily weighted that the fit follows them, residual-free."""
        mass, money, count = (self.loans[name].to_numpy() for name in ("mass", "money", "count"))
        heavy = mass / count > max(_HEAVY * mass.sum(), 10 * np.median(mass / count))
        spread = np.cov(self.earned()["profit"], aweights=count, ddof=0)
        return float(spread * heavy @ (money**2 / count) / money.sum() ** 2)

    def _valued(
        self, model: ExitModel, rows: slice | np.ndarray, *, discounted: bool = True
    ) -> pd.DataFrame:
        rate, term, lgd = (self.loans[name].to_numpy()[rows] for name in ("rate", "term", "lgd"))
        hazards = model.hazards(self.traits[rows], term)
        return lifetime_value(rate, term, lgd, hazards, self.costs, discounted=discounted)


def missing_settings(portfolio: Portfolio) -> list[str]:
    """The settings without which no loan can be valued."""
    return [name for name in _NEEDED if name not in portfolio.loans]


def loan_book(portfolio: Portfolio) -> LoanBook | Unavailable:
    """Every booked loan that can be valued, open or finished, whatever the outcome window.

    Each is valued as it stands today. The hazards leave out the months of the reporting lag.
    """
    if missing := missing_settings(portfolio):
        return Unavailable("", *missing)
    if isinstance(past := _usable(portfolio, lag=None), Unavailable):
        return past
    if isinstance(today := _usable(portfolio, lag=0) if past.lag else past, Unavailable):
        return today
    frame, lives, notes = portfolio.loans[today.rows], today.loans, list(today.notes)
    mass, rate, term = lives.count * lives.weight, frame["contract_rate"], np.ceil(today.term)
    sign = 1 if portfolio.table.higher_is == "safer" else -1
    safety = normal_scores(sign * portfolio.scores[0].values[today.rows], mass)
    loans = pd.DataFrame(
        {"amount": frame["amount"], "rate": rate, "term": term, "safety": safety}
        | {"months": np.minimum(lives.months, term), "count": lives.count, "mass": mass}
        | {"defaulted": lives.exit == DEFAULT}
        | {"live": (lives.exit == CENSORED) & (lives.months < term)}
        | {"lgd": loan_lgds(portfolio, frame, lives, notes)}
    )
    traits = np.column_stack([safety, rate, np.log(loans["amount"]), np.log(term), safety.clip(0)])
    seen = past.rows[today.rows]
    model = fit_exits(past.loans, traits[seen], term[seen], by=traits[seen, :3])
    if loan_values(portfolio)._balloon:
        notes.append("These figures follow equal instalments, though the loans end in a balloon.")
    if past.lag:
        notes.append(f"The hazards leave out the last {counted(past.lag, 'month')} (default_lag).")
    if model.followed < term.max():
        notes.append(
            f"No loan is seen beyond month {model.followed}, while terms run to {term.max():.0f}. "
            "Age is assumed to have no further effect on the hazards."
        )

    funding, assumed = annual_funding(portfolio)
    given = {name: getattr(portfolio.options, setting) for name, setting in _COSTS.items()}
    costs = Costs(funding=funding, **{name: value or 0.0 for name, value in given.items()})
    notes.append(assumed)
    if unset := [_COSTS[name] for name, value in given.items() if value is None]:
        notes.append(f"Nothing is counted for {series(unset, 'or')}.")

    drawn = at_most(LOAN_MONTHS // int(term.max()), len(loans), portfolio.seed)
    if (share := len(drawn) / len(loans)) < 1:
        notes.append(
            f"The hazards are fitted on all {counted(past.loans.count.sum(), 'loan')}. Values come "
            f"from a random {len(drawn):,} rows, scaled up to the whole book."
        )
    loans, rows = loans.iloc[drawn].reset_index(drop=True), np.zeros(len(today.rows), bool)
    loans["mass"] *= mass.sum() / loans["mass"].sum()
    loans["money"] = loans["mass"] * loans["amount"]
    rows[np.flatnonzero(today.rows)[drawn]] = True
    said = tuple(filter(None, notes))
    return LoanBook(rows, loans, traits[drawn], model, costs, share, said, today.warnings)


def _usable(portfolio: Portfolio, *, lag: int | None) -> Histories | Unavailable:
    """The histories of the loans that have a score, an amount, a term and a rate."""
    if isinstance(found := histories(portfolio, loan_values(portfolio), lag=lag), Unavailable):
        return found
    frame, names = portfolio.loans, portfolio.settings
    for name, known in (
        (portfolio.score, ~np.isnan(portfolio.scores[0].values)),
        (names["amount"], frame["amount"].to_numpy() > 0),
        (names["term"], column(frame, "term", np.nan) <= LONGEST),
        (names["contract_rate"], frame["contract_rate"].notna().to_numpy()),
    ):
        found = found.having(known, f"usable {quoted(name)}")
    if (defaults := found.loans.count @ (found.loans.exit == DEFAULT)) < FEWEST:
        reason = f"The hazards need {FEWEST} defaults, and these loans have {defaults:.0f}."
        return Unavailable(" ".join([reason, *found.notes]))
    return found
