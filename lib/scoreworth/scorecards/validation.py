"""A scorecard and a boosted challenger, built on earlier loans and valued on later ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.discrimination import auc
from scoreworth.core.estimate import Estimate, Interval, Unavailable
from scoreworth.core.intervals import uncertainty
from scoreworth.core.sampling import at_most, fold_of_each
from scoreworth.core.table import Floats, Ints, ScoreTable
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.model import Portfolio
from scoreworth.scorecards.binning import binned
from scoreworth.scorecards.card import Recipe
from scoreworth.scorecards.characteristics import judged, known_later
from scoreworth.scorecards.lenders import common_approval_rate
from scoreworth.scorecards.points import accepted
from scoreworth.scorecards.valued_loans import MOST_LOANS, ValuedLoans, valued_loans

BINS, TREES = 5, 100
_RATES = np.arange(1, 11) / 10
# Three tenths of the loans are held out, and each side needs so many goods and so many bads.
_HELD_TENTHS, _FEWEST = 3, 10


@dataclass(frozen=True, eq=False)
class Model:
    """Its AUC on each sample, and its gains over random selection at `Validation.rates`."""

    development_auc: float
    validation_auc: float
    gain: Estimate
    gains: list[float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Validation:
    """Gains are shares of the held-out loans' money, which is a `part` of the book's.

    `held_from` is the first date held out; None where loans were held out at random. `lead` is the
    challenger's over the card, and is at `approval_rate`, like each model's `gain`. With `seasoned`
    the younger loans took no part, and with `sampled` only some of the rest did. `auc_interval` is
    that of the card on the held-out loans.
    """

    development_loans: int
    validation_loans: int
    held_from: str | None
    seasoned: bool
    sampled: bool
    approval_rate: float
    rates: list[float]
    auc_interval: Interval
    part: float
    open_share: float
    card: Model
    challenger: Model
    lead: Estimate


def validate(portfolio: Portfolio) -> Validation | Unavailable:
    if isinstance(valued := valued_loans(portfolio), Unavailable):
        return valued
    rows, loans, sampled = _loans(portfolio, valued)
    held, held_from = _held_out(loans, portfolio)
    if not _enough(loans, held, portfolio.smallest_group):
        return Unavailable("There are too few loans, or too few bads, to hold some out.")
    features = portfolio.features.iloc[rows]
    recipe = Recipe(BINS, portfolio.smallest_group, {}, known_later(portfolio.options))
    if isinstance(card := recipe.fit(features[~held], loans[~held]), Unavailable):
        return card
    points = card.score(features, allow_unseen=True).astype(float)
    boosted = _boosted(features[list(card.information_values)], loans, held, portfolio.seed)

    ledger, rate = loan_values(portfolio), common_approval_rate(portfolio)[0]
    among = np.isin(np.flatnonzero(ledger.rows), rows[held])
    mass = (loans["count"] * loans["weight"]).to_numpy()[held]
    # A point too near the rate compared would give away the loans between the two.
    apart = np.abs(_RATES - rate) * held.sum() > portfolio.smallest_group - 1e-9
    rates = sorted([rate, *_RATES[apart].tolist()])

    def gain(change: Floats) -> Estimate:
        whole = np.zeros(len(among))
        whole[among] = change
        return ledger.gain(whole, among=among)

    def model(score: Floats) -> Model:
        earned = (ledger.money * ledger.payoff)[among] / (ledger.money @ among)
        return Model(
            auc(_table(score[~held], loans[~held])),
            auc(_table(score[held], loans[held])),
            gain(accepted(score[held], mass, rate) - rate),
            [float(earned @ (accepted(score[held], mass, r) - r)) for r in rates],
        )

    tested = _table(points[held], loans[held])
    return Validation(
        development_loans=round(loans["count"][~held].sum()),
        validation_loans=round(loans["count"][held].sum()),
        held_from=held_from,
        seasoned=bool(valued and valued.part < 1 - 1e-9),
        sampled=sampled,
        approval_rate=rate,
        rates=rates,
        auc_interval=uncertainty(tested, portfolio.economics, seed=portfolio.seed).auc,
        part=float(ledger.money @ among / ledger.money.sum()) if ledger.lent else 1.0,
        open_share=float(ledger.money @ (among & ledger.open) / (ledger.money @ among)),
        card=model(points),
        challenger=model(boosted),
        lead=gain(accepted(boosted[held], mass, rate) - accepted(points[held], mass, rate)),
    )


def _loans(portfolio: Portfolio, valued: ValuedLoans | None) -> tuple[Ints, pd.DataFrame, bool]:
    """The rows with both an outcome and a value, in order; those loans; whether they were drawn."""
    frame, used = portfolio.loans, valued.rows if valued else loan_values(portfolio).rows
    sampled = bool(used.sum() >= MOST_LOANS)
    if valued and not portfolio.options.outcome_months:
        # Leaving the open loans out would keep the early defaults and lose the goods beside them.
        frame = frame.assign(bad=(frame["defaulted"] | (frame["bad"] == 1)) * 1.0)
    else:
        used = used & judged(frame)
    rows = np.flatnonzero(used)[at_most(MOST_LOANS, int(used.sum()), portfolio.seed)]
    return rows, frame.iloc[rows], sampled


def _held_out(loans: pd.DataFrame, portfolio: Portfolio) -> tuple[Flags, str | None]:
    """The latest loans and their first date or, failing that, loans drawn at random."""
    if "issued" in loans and loans["issued"].notna().any():
        start = loans["issued"].quantile(1 - _HELD_TENTHS / 10, interpolation="higher")
        late = (loans["issued"] >= start).to_numpy()
        if _enough(loans, late, portfolio.smallest_group):
            return late, start.date().isoformat()
    bad, rng = (loans["bad"] == 1).to_numpy(), np.random.default_rng(portfolio.seed)
    return fold_of_each(bad, np.zeros(len(bad), np.intp), 10, rng) < _HELD_TENTHS, None


def _enough(loans: pd.DataFrame, held: Flags, smallest: int) -> bool:
    cells = np.bincount(2 * held + (loans["bad"] == 1).to_numpy(), minlength=4)
    return bool(cells.min() >= _FEWEST and held.sum() >= smallest * len(_RATES))


def _boosted(features: pd.DataFrame, loans: pd.DataFrame, held: Flags, seed: int) -> Floats:
    """Every row's log odds of being good, by small trees fitted to those not `held`."""
    # Importing scikit-learn is slow, and most portfolios have no features.
    from sklearn.ensemble import HistGradientBoostingClassifier
    from threadpoolctl import threadpool_limits

    mass = (loans["count"] * loans["weight"]).to_numpy()
    labelled = [isinstance(kind, pd.CategoricalDtype) for kind in features.dtypes]
    columns = [
        binned(column, mass)[0] if labels else column.to_numpy(float)
        for (_, column), labels in zip(features.items(), labelled, strict=True)
    ]
    trees = HistGradientBoostingClassifier(
        max_iter=TREES,
        max_depth=3,
        learning_rate=0.05,
        categorical_features=labelled,
        early_stopping=False,
        random_state=seed % 2**32,
    )
    matrix, weight = np.column_stack(columns), mass[~held] / mass[~held].mean()
    with threadpool_limits(1):
        # Equal weights are left out, since scikit-learn bins weighted columns slowly.
        trees.fit(matrix[~held], loans["bad"][~held] == 0, weight if np.ptp(weight) else None)
        return np.round(trees.decision_function(matrix), 9)


def _table(score: Floats, loans: pd.DataFrame) -> ScoreTable:
    bad, count, weight = loans[["bad", "count", "weight"]].to_numpy(float).T
    goods, bads = count * (1 - bad), count * bad
    return ScoreTable.from_counts(score, goods, bads, weight=weight, higher_is="safer")
