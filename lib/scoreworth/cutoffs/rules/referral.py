"""The band of scores in which an underwriter's second look is worth most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scoreworth.core.curve import SLACK
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, Floats, Z, places, tail_sums
from scoreworth.cutoffs.groups import GroupName, crossed
from scoreworth.cutoffs.limits import Limits
from scoreworth.cutoffs.rules.by_group import (
    GroupCutoffs,
    Sample,
    advised_groups,
    group_cutoffs,
    groups_of,
    policy_columns,
    splits,
    tested_loans,
    whole_sample,
)
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.model import Portfolio, once

# An assumption: the share of the cut-off's mistakes that a second look puts right. It makes no
# new ones and costs nothing. The best band is the same for any share.
SKILL = 0.25
Band = tuple[Cutoff, Cutoff]


@dataclass(frozen=True, eq=False)
class Referral:
    """The riskiest and the safest score to refer, for each group with a cut-off of its own.

    The key None stands for everyone else, and a group has no entry if no band fits. `share` is of
    all the scored rows, and `gain` is on held-out loans.
    """

    bands: dict[GroupName | None, Band]
    share: float
    gain: Estimate


def best_band(applicants: Floats, worth: Floats, cutoff: int, share: float) -> slice | None:
    """The scores of most `worth` that hold at most `share` of the `applicants`, at a cut-off."""
    before, earned = np.append(0, np.cumsum(applicants)), tail_sums(worth)
    room = (share + SLACK) * before[-1]
    stops = np.searchsorted(before, before[: cutoff + 1] + room, side="right") - 1
    values = np.where(stops >= cutoff, earned[: cutoff + 1] - earned[stops], 0)
    start = int(values.argmax())
    if values[start] <= 0:
        return None
    held = start + np.flatnonzero(applicants[start : stops[start]])
    return slice(int(held[0]), int(held[-1]) + 1) if len(held) else None


def referral(portfolio: Portfolio, share: float) -> Referral:
    """Each group refers up to `share` of its own applicants, around its own cut-off."""
    ledger, columns = loan_values(portfolio), policy_columns(portfolio)
    (table, place), (names, group) = ledger._leading, groups_of(ledger, columns)
    gains = np.zeros(len(place))
    for sample, tested in splits(portfolio):
        cutoffs = group_cutoffs(sample, columns, Limits.of(portfolio)) if columns else None
        bands, own = _bands(sample, columns, cutoffs, share)[0], cutoffs.own if cutoffs else {}
        ends = [bands.get(name if name in own else None, (None, None)) for name in names]
        first, last = np.array([[table.index(end) for end in pair] for pair in ends])[group].T
        referred = (place >= first) & (place <= last)
        gains += tested * referred * _mistakes(ledger, _indices(ledger, sample, columns, cutoffs))
    gains *= SKILL / (ledger.money @ tested_loans(portfolio))
    value, error = float(gains.sum()), Z * float(np.sqrt(gains**2 @ (1 / ledger.count)))
    groups = advised_groups(portfolio)
    chosen = _bands(whole_sample(portfolio), columns, groups.cutoffs if groups else None, share)
    return Referral(*chosen, Estimate(value, value - error, value + error))


@once
def advised_referral(portfolio: Portfolio) -> Referral | None:
    """The band for ``refer_share``; None if that is not set."""
    share = portfolio.options.refer_share
    return None if share is None else referral(portfolio, share)


def _indices(
    ledger: Ledger, sample: Sample, columns: Sequence[str], cutoffs: GroupCutoffs | None
) -> np.ndarray | int:
    if cutoffs is None:
        return ledger._leading[0].index(sample.cutoff(sample.common))
    return cutoffs.indices(ledger, columns)


def _mistakes(ledger: Ledger, cutoff: np.ndarray | int) -> Floats:
    """What each loan's decision costs: the loss on a bad accepted, or the gain on a good lost."""
    parts = ledger.parts
    if_bad = (parts["bad_cash"] - ledger.funding_rate * parts["bad_years"]).to_numpy()
    return ledger.money * np.where(ledger._leading[1] >= cutoff, -if_bad, ledger.payoff - if_bad)


def _bands(
    sample: Sample, columns: Sequence[str], cutoffs: GroupCutoffs | None, share: float
) -> tuple[dict[GroupName | None, Band], float]:
    """The bands, and the share referred. Rejected applicants take an underwriter's time too."""
    ledger, (table, place) = sample.ledger, sample.ledger._leading
    loans, score = ledger._portfolio.loans, ledger._portfolio.scores[0].values
    mass = (loans["count"] * loans["weight"]).to_numpy() * ~np.isnan(score)
    reached = score >= table.scores[0] if table.higher_is == "safer" else score <= table.scores[0]
    at, own = places(table, np.nan_to_num(score)), cutoffs.own if cutoffs else {}
    keys: list[GroupName | None] = [*own, None]
    row = np.zeros(len(loans), np.intp)
    if columns:
        names, group = crossed([pd.Categorical(loans[name]) for name in columns])
        order = {name: index for index, name in enumerate(own)}
        row = np.array([order.get(name, len(own)) for name in names])[group]
    worth = sample.share * _mistakes(ledger, _indices(ledger, sample, columns, cutoffs))
    common = cutoffs.common if cutoffs else sample.cutoff(sample.common)
    bands, referred = {}, 0.0
    for index, (key, cutoff) in enumerate(zip(keys, [*own.values(), common], strict=True)):
        mine, valued = row == index, row[ledger.rows] == index
        applicants = np.bincount(at[mine], (mass * reached)[mine], len(table)).astype(float)
        if not applicants.any():
            continue
        sums = np.bincount(place[valued], worth[valued], len(table)).astype(float)
        room = share * mass[mine].sum() / applicants.sum()
        if band := best_band(applicants, sums, table.index(cutoff), room):
            bands[key] = table.cutoff(band.start), table.cutoff(band.stop - 1)
            referred += applicants[band].sum()
    return bands, float(referred / mass.sum())
