"""What a rule's loans look like: their mix of scores, their defaults by age and their profit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats, Ints
from scoreworth.core.weights import ratio
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.rules.rule import ACCEPT, Rule, Scale
from scoreworth.cutoffs.rules.stress import profit_of
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.contracts import column
from scoreworth.ledger.model import Ledger
from scoreworth.policies.rules import fingerprint
from scoreworth.portfolio.calendar import loan_ages
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.column import key
from scoreworth.reading.policy_file import Band, Feature, Forecast, Value

AGES = (1, 2, 3, 4, 6, 9, 12, 15, 18, 24, 30, 36, 48, 60, 84, 120, 180, 240, 360)
# The riskiest band is narrow, since risk changes fastest within it.
_QUANTILES = (0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_FEWEST_IN_BAND, _MOST_VALUES = 50, 12


@dataclass(frozen=True, eq=False)
class Banded:
    """Some of a ledger's loans, and the band of score that each is in."""

    portfolio: Portfolio
    among: Flags
    band: Ints
    size: int

    @property
    def ledger(self) -> Ledger:
        return loan_values(self.portfolio)

    @property
    def mass(self) -> Floats:
        return effective(self.ledger.count * self.among, self.ledger.weight)

    def sums(self, values: Floats) -> Floats:
        return np.bincount(self.band, values * self.among, self.size).astype(float)

    def column(self, name: str) -> Floats:
        return column(self.portfolio.loans, name, np.nan)[self.ledger.rows]

    def money(self) -> pd.DataFrame:
        """By band: the share ``lent``, a good's ``gain``, and the ``default`` and ``profit``."""
        ledger, parts = self.ledger, self.ledger.parts
        by_bads = (parts["bad_cash"] - ledger.funding_rate * parts["bad_years"]).to_numpy()
        lent, earned = self.sums(ledger.money), self.sums(ledger.money * ledger.payoff)
        to_bads = self.sums(ledger.money * parts["default"].to_numpy())
        gain = ratio(earned - self.sums(ledger.money * by_bads), lent - to_bads)
        rates = {"gain": gain, "default": ratio(to_bads, lent), "profit": ratio(earned, lent)}
        return pd.DataFrame({"lent": lent / lent.sum()} | rates)

    def outcomes(self) -> tuple[Floats, Floats] | None:
        """By band, the loans judged and the bads; None if they were watched for unequal times."""
        live = self.portfolio.loans["open"].any() or self.ledger.open.any()
        if live and self.portfolio.options.outcome_months is None:
            return None
        bad = self.column("bad")
        return self.sums(self.mass * ~np.isnan(bad)), self.sums(self.mass * (bad == 1))

    def by_age(self, ages: Sequence[int]) -> tuple[Floats, Floats] | None:
        """By band and age: the loans old enough, and those that defaulted since the last age.

        A loan is old enough once a default at that age would have reached the file. It is None
        where defaults have no dates.
        """
        ledger, frame, options = self.ledger, self.portfolio.loans, self.portfolio.options
        bad, months = frame["defaulted"].to_numpy()[ledger.rows], self.column("months")
        live = ledger.open.any()
        if not ledger._whole_life or np.isnan(months[bad]).mean() > 0.1:
            return None
        if live and "issued" not in frame:
            return None
        seen = np.full(len(bad), np.inf)
        if live:
            lag = options.default_lag or ledger.measured["default_lag"] or 0
            seen = loan_ages(self.portfolio)[ledger.rows] - lag
        reached = np.searchsorted(ages, np.nan_to_num(seen, nan=0), side="right")
        fell = np.searchsorted(ages, np.nan_to_num(months, nan=float(np.nanmedian(months[bad]))))
        mass, width = self.mass, len(ages) + 1

        def table(place: Ints, weight: Floats) -> Floats:
            cells = np.bincount(self.band * width + place, weight, self.size * width)
            return cells.reshape(self.size, width).astype(float)

        followed = np.cumsum(table(reached, mass)[:, ::-1], axis=1)[:, ::-1]
        return followed[:, 1:], table(fell, mass * (bad & (fell < reached)))[:, :-1]


def effective(count: Floats, weight: Floats) -> Floats:
    """Weighted counts, scaled to the size of a simple sample that would be as precise."""
    squares = count @ weight**2
    return count * weight * (count @ weight / squares if squares else 1.0)


def safety_of(rule: Rule, portfolio: Portfolio) -> Floats:
    """The leading score of the ledger's loans, where higher is safer."""
    return rule.score.safety(rule.score.values_in(portfolio))[loan_values(portfolio).rows]


def banded(portfolio: Portfolio, safety: Floats, edges: Floats, among: Flags) -> Banded:
    place = np.searchsorted(edges, safety, side="right") - 1
    return Banded(portfolio, among & (safety >= edges[0]), place.clip(0), len(edges))


def band_edges(safety: Floats, count: Floats, smallest: int) -> Floats:
    """Where each band starts. None holds fewer than `smallest` loans, and no tie is split."""
    values, place = np.unique(safety, return_inverse=True)
    before = np.append(0, np.cumsum(np.bincount(place, count)))
    starts = [0]
    for start in np.searchsorted(before, np.array(_QUANTILES) * before[-1]):
        if min(before[start] - before[starts[-1]], before[-1] - before[start]) >= smallest:
            starts.append(int(start))
    return np.array([values[0], *(_roundest(values[i - 1], values[i]) for i in starts[1:])])


def value_at(scale: Scale, safety: float) -> Value:
    value = float(safety if scale.higher_is == "safer" else -safety)
    if scale.grades is not None:
        return scale.grades[int(value)]
    return int(value) if value.is_integer() else value


def applicant_approval(rule: Rule, portfolio: Portfolio, rows: Flags | bool = True) -> float | None:
    """The share of all scored applicants that it accepts; None if none was turned away."""
    frame = portfolio.loans
    if frame["booked"].all():
        return None
    mass = (frame["count"] * frame["weight"]).to_numpy() * rows
    mass = mass * ~np.isnan(portfolio.scores[0].values)
    return float(mass @ (rule.decisions(portfolio, refer=False) == ACCEPT) / mass.sum())


def forecast_of(portfolio: Portfolio, rule: Rule) -> Forecast:
    """What later loans will show if they are like the portfolio's."""
    ledger, advice = loan_values(portfolio), advise(portfolio)
    accepted, mass = rule.accepts(ledger), ledger.count * ledger.weight
    profit = profit_of(portfolio, accepted)
    detail: dict[str, Any] = {}
    if ledger.count @ accepted >= portfolio.smallest_group:
        rows = ledger.rows.copy()
        rows[rows] = accepted
        detail = _by_band(portfolio, rule, accepted) | {"features": features_of(portfolio, rows)}
    return Forecast(
        rule=fingerprint(rule),
        basis=ledger.basis,
        lifetime=ledger._whole_life,
        firm=advice.firm,
        outcome_months=portfolio.options.outcome_months,
        approval_rate=float(mass @ accepted / mass.sum()),
        applicant_approval_rate=applicant_approval(rule, portfolio),
        lent_share=float(ledger.money @ accepted / ledger.money.sum()),
        profit_per_applicant=profit.value,
        profit_interval=profit.interval,
        **detail,
    )


def _by_band(portfolio: Portfolio, rule: Rule, accepted: Flags) -> dict:
    safety, count = safety_of(rule, portfolio), loan_values(portfolio).count
    smallest = portfolio.smallest_group
    edges = band_edges(safety[accepted], count[accepted], max(smallest, _FEWEST_IN_BAND))
    loans = banded(portfolio, safety, edges, accepted)
    bands = loans.money().assign(loans=loans.sums(loans.mass)).to_dict("records")
    for band, edge in zip(bands, edges, strict=True):
        band["riskiest"] = value_at(rule.score, edge)
    for band, judged, bads in zip(bands, *loans.outcomes() or ((), ()), strict=False):
        if judged >= smallest:
            band |= {"judged": judged, "bad_rate": bads / judged}
    found = {}
    if (aged := loans.by_age(AGES)) is not None:
        # Ages run to the first that passes the longest loan, while enough loans have reached them.
        known = aged[0] >= smallest
        known[:, np.searchsorted(AGES, np.nanmax(loans.column("months"))) + 1 :] = False
        curves, width = np.cumsum(ratio(aged[1], aged[0]), axis=1), known.any(axis=0).sum()
        for band, curve, shown in zip(bands, curves, known, strict=True):
            band["defaults_by_month"] = tuple(curve[shown])
        followed, fell = (sums.sum(axis=0)[:width] for sums in aged)
        found = {"months": AGES[:width], "followed": tuple(followed / loans.mass.sum())}
        found["defaults_by_month"] = tuple(np.cumsum(fell / followed))
    return found | {"bands": tuple(Band(**band) for band in bands)}


def features_of(portfolio: Portfolio, rows: Flags) -> tuple[Feature, ...]:
    """How some rows are spread over the fifths, or the commonest values, of each feature."""
    count, weight = (portfolio.loans[name].to_numpy()[rows] for name in ("count", "weight"))
    smallest, found = max(portfolio.smallest_group, _FEWEST_IN_BAND), []
    for name, cells in portfolio.features[rows].items() if portfolio.features.size else ():
        if isinstance(cells.dtype, pd.CategoricalDtype):
            sizes = pd.Series(count).groupby(cells.to_numpy()).sum().nlargest(_MOST_VALUES)
            common = tuple(sorted(map(str, sizes.index[sizes >= smallest])))
            bins: dict[str, Any] = {"values": common}
            usable = bool(bins["values"])
        else:
            known = cells.notna().to_numpy()
            usable = count @ known >= smallest
            values = cells[known].to_numpy()
            bins = {"edges": _round_edges(values, count[known], smallest) if usable else ()}
        if usable:
            feature = Feature(column=str(name), shares=(), **bins)
            sizes, mass = (feature_counts(feature, cells, one) for one in (count, count * weight))
            # A remainder of a few loans would give them away, so it is left out of the shares.
            total = mass.sum() if sizes[-1] >= portfolio.smallest_group else mass[:-1].sum()
            found.append(Feature(column=str(name), shares=tuple(mass[:-1] / total), **bins))
    return tuple(found)


def _round_edges(values: Floats, count: Floats, smallest: int) -> tuple[float, ...]:
    """Round numbers near the fifths, since an exact one would be somebody's income or debt."""
    spread = np.ptp(np.quantile(values, [0.1, 0.9])) or np.ptp(values) or 1.0
    step = 10.0 ** (np.floor(np.log10(spread)) - 1)
    edges = step * band_edges(np.floor(values / step + 1e-9), count, smallest)
    return tuple(float(f"{edge:.12g}") for edge in (edges[2::2] if len(edges) > 5 else edges[1:]))


def feature_counts(feature: Feature, cells: pd.Series, mass: Floats) -> Floats:
    """The loans in each of a feature's bins, and last those that are empty or in none."""
    size = len(feature.values) or len(feature.edges) + 1
    if feature.values:
        named, labels = list(map(key, feature.values)), pd.Categorical(cells)
        places = [named.index(key(c)) if key(c) in named else size for c in labels.categories]
        place = np.array([*places, size])[labels.codes]
    else:
        values = pd.to_numeric(np.asarray(cells), errors="coerce").astype(float)
        place = np.where(np.isnan(values), size, np.searchsorted(feature.edges, values, "right"))
    return np.bincount(place, mass, size + 1).astype(float)


def _roundest(below: float, value: float) -> float:
    """The number with the fewest digits that parts two neighbouring scores."""
    if value.is_integer():
        return value
    middle = (below + value) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next((number for number in rounded if below < number <= value), value)
