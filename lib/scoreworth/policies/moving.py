"""Whether another cut-off would have done clearly better on the later loans."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, Z
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.limits import Limits, Totals, loan_totals
from scoreworth.ledger.bases import loan_values
from scoreworth.policies.forecasting import safety_of, value_at
from scoreworth.portfolio.model import Portfolio
from scoreworth.strategies.rule import Rule

# The best of many cut-offs must lead by this many standard errors, and by this share of the money.
_CLEAR, LEAST_GAIN = 2.6, 0.0005
_STEPS = np.arange(0, 20) / 20


@dataclass(frozen=True, kw_only=True)
class Move:
    """A change of cut-off, judged on the later loans.

    Where a rule has several cut-offs, each moves as far as `cutoff`, unless that is `advised`.
    `gain` is a share of their money. `advised` says whether the new cut-off is the one that the
    whole file recommends, and `limits_missed` names the limits that the policy clearly breaks.
    """

    cutoff: Cutoff
    tighter: bool
    advised: bool
    approval_rate: float
    gain: Estimate
    limits_missed: tuple[str, ...]


def better_cutoff(
    portfolio: Portfolio, rule: Rule, later: Flags, limits: Limits, old: float, *, warned: bool
) -> Move | None:
    """The move to make, if any. `old` is the number of loans that the policy was chosen on.

    Once a shift in risk or ranking has `warned` of a change, the usual 95% is evidence enough.
    """
    ledger, policy = loan_values(portfolio), advise(portfolio).policy
    safety, accepted = safety_of(rule, portfolio), rule.accepts(ledger)
    each, advised = loan_totals(ledger, later), ledger.accepts(policy.index)
    edges = np.unique(np.nanquantile(safety[later], _STEPS, method="lower"))
    rivals = [accepted, advised, np.zeros(len(safety), bool)]
    rivals += [accepted & (safety >= edge) for edge in edges]
    rivals += [accepted | (safety >= edge) for edge in edges]
    cutoffs = [None, policy.cutoff, None, *[value_at(rule.score, edge) for edge in edges] * 2]
    totals = each.each(lambda values: np.array([values @ rival for rival in rivals]))
    missed = _clearly_missed(limits, totals, float(ledger.count @ later), old)
    # A rival may not stray further outside a limit than the policy does by chance.
    allowed = np.ones(len(rivals), bool)
    for name, room in limits.room(totals).items():
        allowed &= room >= (0 if name in missed else min(room[0], 0)) - SLACK
    best = int(np.argmax(np.where(allowed, totals.profit, -np.inf)))
    for choice in (1, best) if allowed.any() else (limits.best(totals),):
        gain = ledger.gain(rivals[choice].astype(float) - accepted, among=later)
        error = (gain.high - gain.value) / Z
        clear = gain.value >= max(LEAST_GAIN, (Z if warned else _CLEAR) * error)
        if choice and (allowed[choice] or not allowed.any()) and (missed or clear):
            return Move(
                cutoff=cutoffs[choice],
                tighter=bool(totals.approved[choice] < totals.approved[0]),
                advised=choice == 1,
                approval_rate=float(totals.approved[choice]),
                gain=gain,
                limits_missed=missed,
            )
    return None


def _clearly_missed(limits: Limits, totals: Totals, new: float, old: float) -> tuple[str, ...]:
    """A policy is often chosen to sit on a limit, so it misses by a little half of the time."""
    rates, missed = totals.rates(0), []
    bases = {"min_volume": 1, "max_bad_rate": totals.judged[0], "max_loss_rate": totals.approved[0]}
    for name, limit in limits.given.items():
        if (rate := rates[name]) is not None:
            error = np.sqrt(limit * (1 - limit) * (1 / (new * bases[name]) + 1 / old))
            if (limit - rate if name == "min_volume" else rate - limit) > _CLEAR * error + SLACK:
                missed.append(name)
    return tuple(missed)
