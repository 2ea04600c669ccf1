"""Whether another cut-off would have done clearly better on the later loans."""

from dataclasses import dataclass

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, Z
from scoreworth.cutoffs.limits import Limits, Totals, loan_totals
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.rule import Rule
from scoreworth.ledger.bases import loan_values
from scoreworth.policies.forecasting import safety_of, value_at
from scoreworth.portfolio.model import Portfolio

# The best of many cut-offs must lead by this many standard errors, and by this share of the money.
_CLEAR, LEAST_GAIN = 2.6, 0.0005
_STEPS = np.arange(0, 20) / 20


@dataclass(frozen=True, kw_only=True)
class Move:
    """A change of cut-off, judged on the later loans.

    If `advised`, it is to the rule that the whole file recommends, whose common cut-off is
    `cutoff`. Otherwise each of the policy's cut-offs moves as far as `cutoff`. `gain` is a share of
    the later loans' money, and `limits_missed` names the limits that the policy clearly breaks.
    """

    cutoff: Cutoff
    tighter: bool
    advised: bool
    approval_rate: float
    gain: Estimate
    limits_missed: tuple[str, ...]


def better_cutoff(
    portfolio: Portfolio, rule: Rule, later: Flags, limits: Limits, old: float, *, warned: bool
) -> tuple[Move | None, bool]:
    """The move to make, if any, and whether the limits can all be met.

    `old` is the number of loans that the policy was chosen on. Once a shift in risk or ranking has
    `warned` of a change, the usual 95% is evidence enough. Limits that conflict keep their caps.
    """
    ledger, anew = loan_values(portfolio), advised_rule(portfolio)
    safety, accepted = safety_of(rule, portfolio), rule.accepts(ledger)
    each, advised = loan_totals(ledger, later), anew.accepts(ledger)
    edges = np.unique(np.nanquantile(safety[later], _STEPS, method="lower"))
    rivals = [accepted, advised, np.zeros(len(safety), bool)]
    rivals += [accepted & (safety >= edge) for edge in edges]
    rivals += [accepted | (safety >= edge) for edge in edges]
    cutoffs = [None, anew.common.cutoff, None, *[value_at(rule.score, edge) for edge in edges] * 2]
    totals = each.each(lambda values: np.array([values @ rival for rival in rivals]))
    missed = _clearly_missed(limits, totals, float(ledger.count @ later), old)
    # A rival may not stray further outside a limit than the policy does by chance.
    allowed = np.ones(len(rivals), bool)
    for name, room in limits.room(totals).items():
        allowed &= room >= (0 if name in missed else min(room[0], 0)) - SLACK
    met = bool(allowed.any())
    if met:
        best = int(np.argmax(np.where(allowed, totals.profit, -np.inf)))
        choices = [1, best] if allowed[1] else [best]
    else:
        choices = [] if missed == ("min_volume",) else [limits.best(totals)]
    for choice in filter(None, choices):
        gain = ledger.gain(rivals[choice].astype(float) - accepted, among=later)
        error = (gain.high - gain.value) / Z
        if missed or gain.value >= max(LEAST_GAIN, (Z if warned else _CLEAR) * error):
            move = Move(
                cutoff=cutoffs[choice],
                tighter=bool(totals.approved[choice] < totals.approved[0]),
                advised=choice == 1,
                approval_rate=float(totals.approved[choice]),
                gain=gain,
                limits_missed=missed,
            )
            return move, met
    return None, met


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
