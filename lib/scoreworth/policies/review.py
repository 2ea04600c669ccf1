"""The review: a policy's forecasts against the loans that were made after it."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from scoreworth.ageing.outlook import RebuildCycle, rebuild_cycle
from scoreworth.core.arrays import Flags
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import Floats, Z
from scoreworth.core.weights import ratio
from scoreworth.cutoffs.advice import as_known
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules.rule import Rule
from scoreworth.cutoffs.rules.today import rule_of, todays_file
from scoreworth.cutoffs.rules.unscored import Unscored
from scoreworth.errors import InputError, quoted
from scoreworth.ledger.bases import is_risk_priced, loan_values
from scoreworth.ledger.rewind import issued_from
from scoreworth.policies import forecasting, shifts
from scoreworth.policies.moving import Move, better_cutoff, later_unscored
from scoreworth.policies.rules import fingerprint, leading_edges
from scoreworth.policies.saving import saved_policy
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.reading.column import key
from scoreworth.reading.policy_file import Band, Forecast, SavedPolicy
from scoreworth.wording import counted

_FEWEST = 50
_MONEY = ("lent", "gain", "default", "profit")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Review:
    """How a policy has fared. Apart from approval, it speaks of the later loans that it accepts.

    Attributes
    ----------
    verdict, shifts
        ``keep``, ``move`` or ``rebuild``, and which of ``mix``, ``risk`` and ``ranking`` shifted.
        To move may mean to stop accepting applicants with no score, whom no other figure counts.
    limits_met
        False if the later loans clearly break a limit, and no cut-off meets them all.
    since, loans, lent
        The first date of the later loans, the number accepted, and their money. The first and
        the last are None where they are not known.
    approval_rate, profit
        Each as ``forecast`` and ``actual``. Profit is for each unit lent, and its ``change`` is
        the sum of ``mix``, ``risk`` and ``price``. It is None if the two bases do not compare.
    risk, ranking
        Defaults, and the slope of their log odds against the score, as multiples of the forecast
        for the same scores and ages. None where there are too few defaults.
    bands, months, stability
        Forecast against actual by band of score and by month on book, and the population
        stability index of the score and of each feature.
    projected_share
        The share of the money whose outcome is partly forecast.
    notes
        Plain sentences on what was assumed or left out.
    """

    verdict: str
    shifts: tuple[str, ...]
    limits_met: bool
    since: str | None
    loans: int
    lent: float | None
    approval_rate: dict[str, float]
    profit: dict[str, float] | None
    risk: Estimate | None
    ranking: Estimate | None
    bands: pd.DataFrame
    months: pd.DataFrame
    stability: pd.DataFrame
    projected_share: float
    notes: tuple[str, ...]
    _policy: SavedPolicy
    _changes: dict[str, Estimate]
    _move: Move | None
    _no_score: Unscored | None
    _uncovered: tuple[int, float] | None
    _cycle: RebuildCycle | None
    _applied_for: float | None
    _of_applicants: bool

    def __repr__(self) -> str:
        shifted = f"a shift in {' and '.join(self.shifts)}" if self.shifts else "no clear shift"
        return f"<Review of {counted(self.loans, 'loan')}: {self.verdict}; {shifted}>"


def review_policy(portfolio: Portfolio) -> Review | Unavailable:
    """Set a policy's forecasts against later loans, and say whether to keep it.

    The policy is the file that the setting ``policy`` names. With none, it is the one that the
    loans issued before ``test_from``, or else about the earliest two thirds, would have chosen.

    Examples
    --------
    >>> from scoreworth import load_portfolio
    >>> review_policy(load_portfolio("instalments")).since
    '2023-08-01'
    """
    if not isinstance(portfolio, Portfolio):
        raise InputError("Give a Portfolio, loaded with any saved policy as policy='policy.yml'.")
    return _review(portfolio)


@once
def _review(portfolio: Portfolio) -> Review | Unavailable:
    if (policy := todays_file(portfolio)) is None:
        return _of_earlier_vintages(portfolio)
    name = quoted(Path(str(portfolio.options.policy)).name)
    if policy.forecast is None or policy.source is None:
        return Unavailable(f"{name} holds no forecast. Save a policy with scoreworth policy.")
    if policy.source.sha256 == portfolio.data_sha256:
        return Unavailable(f"{name} was made from these very loans. Review it on a newer file.")
    if policy.source.last_issued and "issued" in portfolio.loans:
        since = str(np.datetime64(policy.source.last_issued, "D") + 1)
        return _compared(portfolio, policy, since, [])
    assumed = "With no dates of issue in both files, every loan is assumed to be a later one."
    return _compared(portfolio, policy, None, [assumed])


def _of_earlier_vintages(portfolio: Portfolio) -> Review | Unavailable:
    if "issued" not in portfolio.loans:
        reason = "There is no saved policy, and no dates by which to part earlier loans from later."
        return Unavailable(reason, "policy")
    ledger, since = loan_values(portfolio), portfolio.options.test_from
    if since is None:
        issued = portfolio.loans["issued"][ledger.rows].to_numpy().astype("datetime64[M]")
        loans = pd.Series(ledger.count).groupby(issued).sum()
        before = (loans.cumsum() - loans).iloc[1:] / loans.sum()
        if before.empty:
            return Unavailable(
                "There is no saved policy, and the loans are of one month.", "policy"
            )
        first = (before - 2 / 3).abs().idxmin()
        # Open loans need some months on book, or the later ones would have no defaults to test.
        year_ago = before.index[-1] - pd.DateOffset(months=11)
        if ledger.open.any() and before.get(year_ago, 0) > 1 / 3:
            first = min(first, year_ago)
        since = str(first.date())
    try:
        earlier = as_known(portfolio, since)
        policy = saved_policy(earlier)
    except InputError:
        reason = f"There is no saved policy, and the loans before {since} could not support one."
        return Unavailable(reason, "policy")
    if policy.forecast is not None and policy.forecast.bands:
        rows = ledger.rows & (portfolio.loans["issued"].to_numpy() < np.datetime64(since))
        rows[ledger.rows] &= rule_of(policy.rule, portfolio).accepts(ledger)
        features = forecasting.features_of(portfolio, rows)
        policy = replace(policy, forecast=replace(policy.forecast, features=features))
    return _compared(
        portfolio,
        policy,
        since,
        [f"That policy uses only what was known before {since}.", *earlier.readings],
    )


def _compared(
    portfolio: Portfolio, policy: SavedPolicy, since: str | None, notes: list[str]
) -> Review | Unavailable:
    forecast, ledger = policy.forecast, loan_values(portfolio)
    rule, smallest = rule_of(policy.rule, portfolio), portfolio.smallest_group
    bands = _comparable(policy, rule, notes)
    if forecast is None or not bands:
        return Unavailable("The policy has no forecast for the loans that it accepts, if any.")
    rows = issued_from(portfolio, since) if since else np.ones(len(portfolio.loans), bool)
    later, accepted = rows[ledger.rows], rule.accepts(ledger)
    safety = forecasting.safety_of(rule, portfolio)
    edges = np.array([rule.score.edge(band.riskiest) for band in bands])
    loans = forecasting.banded(portfolio, safety, edges, later & accepted)
    number = round(float(ledger.count @ loans.among))
    if number < max(_FEWEST, smallest):
        issued = f" issued from {since}" if since else ""
        return Unavailable(f"The policy accepts too few valued loans{issued} for a review.")
    if (unknown := float(ledger.count @ (later & np.isnan(safety)))) >= smallest:
        notes.append(f"The policy does not list the grade of {counted(unknown, 'later loan')}.")

    old = np.array([band.loans for band in bands])
    mix = shifts.stability_test(old, loans.sums(loans.mass))
    defaults, months = _defaults(forecast, bands, loans, notes)
    risk, ranking = (defaults.risk(), defaults.ranking()) if defaults else (None, None)
    tests = {"mix": mix, "risk": risk, "ranking": ranking}
    found = tuple(name for name, test in tests.items() if test and test.shifted)
    limits = Limits(**asdict(policy.limits) | Limits.of(portfolio).given)
    warned = "risk" in found or "ranking" in found
    move, limits_met = better_cutoff(portfolio, rule, later, limits, old.sum(), warned=warned)
    no_score = later_unscored(portfolio, rule, since, limits)
    decline = no_score is not None and no_score.decision == "decline"
    if len(bands) < len(forecast.bands):
        # The features were counted over all the bands together.
        forecast = replace(forecast, features=())
    rest, uncovered = later & accepted & ~loans.among, None
    if (others := round(float(ledger.count @ rest))) >= smallest:
        uncovered = others, ledger.gain(1.0 * rest, among=later).value
    cycle = rebuild_cycle(portfolio) if "ranking" in found else None
    rebuild = cycle is not None and _may_pay(cycle, portfolio)
    profit, changes = _profit(forecast, bands, loans, notes)
    mass, money = ledger.count * ledger.weight * later, ledger.money * loans.among
    approval = {"forecast": forecast.approval_rate, "actual": float(mass @ accepted / mass.sum())}
    of_all = forecast.applicant_approval_rate, forecasting.applicant_approval(rule, portfolio, rows)
    if of_all[0] is not None and of_all[1] is not None:
        approval = {"forecast": of_all[0], "actual": of_all[1]}
    return Review(
        verdict="rebuild" if rebuild else "move" if move or decline else "keep",
        shifts=found,
        limits_met=limits_met,
        since=since,
        loans=number,
        lent=ledger.lent and float(money.sum()),
        approval_rate=approval,
        profit=profit,
        risk=risk.multiple if risk else None,
        ranking=ranking.multiple if ranking else None,
        bands=_band_table(bands, loans, defaults if risk else None),
        months=months,
        stability=_stability(portfolio, forecast, mix, loans.among),
        projected_share=float(money @ ledger.open / money.sum()),
        notes=tuple(notes),
        _policy=policy,
        _changes=changes,
        _move=move,
        _no_score=no_score,
        _uncovered=uncovered,
        _cycle=cycle,
        _applied_for=ledger.lent and float(ledger.money @ later),
        _of_applicants=None not in of_all,
    )


def _may_pay(cycle: RebuildCycle, portfolio: Portfolio) -> bool:
    """Whether a weaker ranking calls for a new score.

    A score that only sets the price has no cut-off to lose, so the whole file must show it decay.
    """
    if cycle.status == "no_worth" and is_risk_priced(portfolio):
        return bool(cycle._evidence.decays)
    return cycle.status != "never_pays"


def _comparable(policy: SavedPolicy, rule: Rule, notes: list[str]) -> tuple[Band, ...]:
    """The forecast's bands, less any that an edit to the cut-offs may have cut into."""
    if policy.forecast is None:
        return ()
    if policy.forecast.rule == fingerprint(rule):
        return policy.forecast.bands
    notes.append(
        "The cut-offs were edited after the forecast was made. Only the bands of score that pass "
        "them all are compared, and the features only if every band does. The forecast of approval "
        "is that of the unedited policy."
    )
    edge = max((edge for edge in leading_edges(rule) if edge < np.inf), default=np.inf)
    return tuple(band for band in policy.forecast.bands if rule.score.edge(band.riskiest) >= edge)


def _defaults(
    forecast: Forecast, bands: tuple[Band, ...], loans: forecasting.Banded, notes: list[str]
) -> tuple[shifts.Defaults | None, pd.DataFrame]:
    """Defaults at the same ages or, where they have no dates, over the same window."""
    old, portfolio = np.array([band.loans for band in bands]), loans.portfolio
    months = pd.DataFrame(columns=["month", "loans", "forecast", "actual"])
    if forecast.months and (aged := loans.by_age(forecast.months)) is not None:
        curves = np.full(aged[0].shape, np.nan)
        for curve, band in zip(curves, bands, strict=True):
            curve[: len(band.defaults_by_month)] = band.defaults_by_month
        followed, fell = (sums * ~np.isnan(curves) for sums in aged)
        chances = np.nan_to_num(np.diff(curves, axis=1, prepend=0))
        behind = np.outer(old, forecast.followed)
        total = followed.sum(axis=0)
        rates = {"forecast": followed * chances, "actual": fell}
        months = pd.DataFrame(
            {"month": forecast.months, "loans": total.round()}
            | {name: np.cumsum(ratio(sums.sum(axis=0), total)) for name, sums in rates.items()}
        )[total >= max(portfolio.smallest_group, _FEWEST)]
    elif (
        (outcomes := loans.outcomes()) is not None
        and forecast.outcome_months == portfolio.options.outcome_months
        and any(band.bad_rate is not None for band in bands)
    ):
        known = np.array([[band.bad_rate is not None] for band in bands])
        followed, fell = (sums[:, None] * known for sums in outcomes)
        chances = np.array([[band.bad_rate or 0.0] for band in bands])
        behind = np.array([[max(band.judged, 1)] for band in bands])
        if forecast.outcome_months is None:
            notes.append("Defaults have no dates, so both sets are assumed to be watched as long.")
    else:
        notes.append(
            "Defaults cannot be compared at the same age. Both files need issued, months, term "
            "and contract_rate, or else the same outcome_months."
        )
        return None, months
    watched, expected = followed[:, 0], (followed * chances).sum(axis=1)
    variance = (followed**2 * chances / behind).sum(axis=1) * (1 - ratio(expected, watched))
    return shifts.Defaults(watched, fell.sum(axis=1), expected, variance, old), months


def _profit(
    forecast: Forecast, bands: tuple[Band, ...], loans: forecasting.Banded, notes: list[str]
) -> tuple[dict[str, float] | None, dict[str, Estimate]]:
    ledger, window = loans.ledger, loans.portfolio.options.outcome_months
    alike = forecast.basis == ledger.basis and forecast.outcome_months == window
    if not (forecast.lifetime == ledger._whole_life and (forecast.lifetime or alike)):
        notes.append("Profits are not compared, as the two files value their loans differently.")
        return None, {}
    old = {name: np.array([getattr(band, name) for band in bands]) for name in _MONEY}
    covered = old["lent"].sum()
    old["lent"] = old["lent"] / covered
    new = {name: values.to_numpy() for name, values in loans.money().items()}
    expected, actual = float(old["lent"] @ old["profit"]), ledger.gain(1.0, among=loans.among)
    low, high = forecast.profit_interval
    earlier = (high - low) / 2 / forecast.lent_share / np.sqrt(covered)
    error = float(np.hypot(actual.high - actual.value, earlier))
    found = {"change": actual.value - expected} | shifts.profit_parts(old, new)
    # Defaults make nearly all of the chance in a profit, so risk is given the whole change's.
    errors = {"change": error, "risk": error}
    errors |= _part_errors(old, new, loans, sum(band.loans for band in bands))
    if forecast.basis == "projected_cash" or ledger.open.any():
        # The error in the forecast of prepayments is not known apart from that of defaults.
        errors["price"] *= 2
    changes = {name: Estimate(x, x - errors[name], x + errors[name]) for name, x in found.items()}
    return {"forecast": expected, "actual": actual.value} | found, changes


def _part_errors(
    old: dict[str, Floats], new: dict[str, Floats], loans: forecasting.Banded, earlier: float
) -> dict[str, float]:
    """Half the intervals of mix and price. The `earlier` loans are taken to vary like the later."""
    ledger, parts, band = loans.ledger, loans.ledger.parts, loans.band
    squares = (ledger.money / (ledger.money @ loans.among)) ** 2 / ledger.count * loans.among
    before = loans.mass.sum() / earlier
    mix = (1 + before) * squares @ (old["profit"][band] - new["lent"] @ old["profit"]) ** 2
    # The forecast profit of each band has an error too, which counts as far as its share has moved.
    spread = (ledger.payoff - new["profit"][band]) ** 2 + parts["variance"].to_numpy()
    moved = ratio((new["lent"] - old["lent"]) ** 2, new["lent"] * old["lent"])
    mix += before * moved @ loans.sums(squares * spread)
    if_good = ledger.payoff - (parts["bad_cash"] - ledger.funding_rate * parts["bad_years"])
    price = (1 + before) * squares @ (if_good - (1 - parts["default"]) * new["gain"][band]) ** 2
    return {"mix": Z * float(np.sqrt(mix)), "price": Z * float(np.sqrt(price))}


def _band_table(
    bands: tuple[Band, ...], loans: forecasting.Banded, defaults: shifts.Defaults | None
) -> pd.DataFrame:
    """A row a band, where one with few later loans joins the next."""
    counts, smallest = loans.sums(loans.ledger.count), loans.portfolio.smallest_group
    sizes = counts if defaults is None else np.minimum(counts, defaults.loans)
    starts = [0]
    for start in range(1, len(bands)):
        if min(sizes[starts[-1] : start].sum(), sizes[start:].sum()) >= smallest:
            starts.append(start)

    def pooled(values: Floats) -> Floats:
        return np.add.reduceat(values, starts)

    old, new = pooled(np.array([band.loans for band in bands])), pooled(loans.sums(loans.mass))
    frame = pd.DataFrame({"riskiest": [bands[start].riskiest for start in starts]})
    frame = frame.assign(loans=pooled(counts).round().astype(int), forecast_share=old / old.sum())
    frame = frame.assign(actual_share=new / new.sum(), forecast_defaults=np.nan)
    frame = frame.assign(actual_defaults=np.nan)
    if defaults is not None and defaults.loans.sum() >= smallest:
        frame["forecast_defaults"] = ratio(pooled(defaults.expected), pooled(defaults.loans))
        frame["actual_defaults"] = ratio(pooled(defaults.actual), pooled(defaults.loans))
    return frame


def _stability(
    portfolio: Portfolio, forecast: Forecast, mix: shifts.Stability, among: Flags
) -> pd.DataFrame:
    ledger, old = loan_values(portfolio), sum(band.loans for band in forecast.bands)
    mass = forecasting.effective(ledger.count[among], ledger.weight[among])
    found, named = [(portfolio.score, mix)], {key(name): name for name in portfolio.features}
    features = [feature for feature in forecast.features if key(feature.column) in named]
    for feature in features:
        cells = portfolio.features[named[key(feature.column)]][ledger.rows][among]
        rest = round(max(1 - sum(feature.shares), 0), 4)
        counts = forecasting.feature_counts(feature, cells, mass)
        earlier = old * np.array([*feature.shares, rest])
        test = shifts.stability_test(earlier, counts, shifts.ALARM / len(features))
        found.append((feature.column, test))
    return pd.DataFrame(
        [{"column": name, **asdict(test), "shifted": test.shifted} for name, test in found]
    )
