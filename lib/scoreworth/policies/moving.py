"""Whether another rule would have done clearly better on the later loans."""

from dataclasses import dataclass, replace

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import SLACK
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff, Z
from scoreworth.cutoffs.limits import Limits, Totals, loan_totals
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.rule import Rule
from scoreworth.cutoffs.rules.unscored import Unscored, unscored, unscored_ledger
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.rewind import issued_from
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
        # The whole file's advice comes first, unless the later loans have left it behind too.
        lead = ledger.gain(rivals[best].astype(float) - advised, among=later)
        choices = [1, best] if allowed[1] and not _is_clear(lead, _CLEAR) else [best]
    else:
        choices = [] if missed == ("min_volume",) else [limits.best(totals)]
    for choice in filter(None, choices):
        gain = ledger.gain(rivals[choice].astype(float) - accepted, among=later)
        if missed or _is_clear(gain, Z if warned else _CLEAR):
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


def later_unscored(
    portfolio: Portfolio, rule: Rule, since: str | None, limits: Limits
) -> Unscored | None:
    """The later loans with no score, if the rule accepts such loans and enough can be valued.

    The decision is to decline them if they clearly lose or clearly break a cap.
    """
    if rule.no_score != "accept" or (ledger := unscored_ledger(portfolio)) is None:
        return None
    later = np.ones(len(ledger.count), bool)
    if since:
        later = issued_from(ledger._portfolio, since)[ledger.rows]
    if (loans := float(ledger.count @ later)) < portfolio.smallest_group:
        return None
    totals = loan_totals(ledger, later).each(lambda values: values.sum(keepdims=True))
    missed = _clearly_missed(limits, totals, loans, np.inf)
    profit = ledger.gain(1.0, among=later)
    return replace(
        unscored(portfolio),
        decision="decline" if missed or profit.sign < 0 else "accept",
        loans=round(loans),
        bad_rate=totals.rates(0)["max_bad_rate"],
        profit=profit,
        limits_missed=missed,
        lent=ledger.lent and float(ledger.money @ later),
    )


def _is_clear(gain: Estimate, errors: float) -> bool:
    return gain.value >= max(LEAST_GAIN, errors * (gain.high - gain.value) / Z)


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
