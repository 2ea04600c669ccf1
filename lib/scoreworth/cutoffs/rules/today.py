"""Today's rule, from ``policy`` or ``current_cutoff``, and how the advised rule differs from it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scoreworth.core.arrays import Flags
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import Cutoff
from scoreworth.cutoffs.advice import advise
from scoreworth.cutoffs.limits import Limits, Totals, cutoff_totals, loan_totals
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.model import Ledger
from scoreworth.ledger.one_period import uniform_terms
from scoreworth.portfolio.model import Portfolio, once
from scoreworth.reading.column import key
from scoreworth.reading.policy_file import (
    NO_ONE,
    GroupEntry,
    RuleEntry,
    SavedPolicy,
    ScoreEntry,
    Value,
    read_policy,
)


@dataclass(frozen=True, kw_only=True)
class RulePolicy(Policy):
    """The results of the `rule` so named, which is more than its common `cutoff`."""

    rule: str


@dataclass(frozen=True)
class Swapped:
    """Loans on which two rules disagree. The rates are None where they are too few to publish."""

    loans: int
    share: float | None
    bad_rate: float | None


@dataclass(frozen=True, kw_only=True)
class Change:
    """The advised rule against today's, on all the loans. Referred ones go by their cut-offs.

    `limits_missed` are today's. `no_score` is today's decision for an applicant with no score,
    where the file has some and the advised one differs.
    """

    gain: Estimate
    swap_in: Swapped
    swap_out: Swapped
    limits_missed: tuple[str, ...]
    refer_differs: bool
    no_score: str | None


@once
def todays_file(portfolio: Portfolio) -> SavedPolicy | None:
    if portfolio._saved_policy is None:
        return None
    return read_policy(portfolio._saved_policy, Path(str(portfolio.options.policy)).name)


@once
def todays_rule(portfolio: Portfolio) -> Rule | None:
    if saved := todays_file(portfolio):
        return rule_of(saved.rule, portfolio)
    if portfolio.current_cutoff is None:
        return None
    return Rule(score=Scale.of(portfolio.scores[0]), common=Cut(portfolio.current_cutoff))


def todays_policy(portfolio: Portfolio, curve: ProfitCurve) -> Policy | None:
    """Today's results, on the terms of one of the portfolio's curves."""
    if (rule := todays_rule(portfolio)) is None:
        return None
    if rule.name:
        return rule_policy(portfolio, rule, curve)
    return curve.policy(curve.table.index(portfolio.current_cutoff))


def rule_policy(portfolio: Portfolio, rule: Rule, curve: ProfitCurve) -> RulePolicy:
    """A rule's results on a curve's terms. It has a return on equity on uniform terms alone."""
    uniform = curve.basis == "uniform_terms"
    ledger = uniform_terms(portfolio) if uniform else loan_values(portfolio)
    totals = rule_totals(ledger, rule.accepts(ledger))
    profit = float(totals.profit)
    return RulePolicy(
        rule=rule.name,
        cutoff=rule.common.cutoff,
        index=-1,
        approval_rate=float(totals.approved),
        bad_rate=totals.rates()["max_bad_rate"],
        profit_per_applicant=profit,
        relative_roe=profit / curve.perfect_profit if curve.perfect_profit > 0 else np.nan,
        roe=portfolio.economics.roe(profit) if uniform else np.nan,
    )


def rule_totals(ledger: Ledger, accepted: Flags) -> Totals:
    return loan_totals(ledger, np.ones(len(accepted))).each(lambda values: values @ accepted)


@once
def change_from_today(portfolio: Portfolio) -> Change | None:
    if (today := todays_rule(portfolio)) is None:
        return None
    new, advice = advised_rule(portfolio), advise(portfolio)
    if new.name or today.name:
        ledger = loan_values(portfolio)
        now, then = today.accepts(ledger), new.accepts(ledger)
        gain, totals = ledger.gain(1.0 * then - now), rule_totals(ledger, now)
        sets = [
            (ledger.count @ one, rule_totals(ledger, one)) for one in (then & ~now, now & ~then)
        ]
    else:
        # Two cut-offs differ by one run of scores, which the curve has summed already.
        curve, sums, chosen = advice.curve, cutoff_totals(portfolio), advice.policy.index
        index = curve.table.index(portfolio.current_cutoff)
        gain, totals = curve.lead(chosen, index), sums.each(lambda values: values[index])
        runs = (chosen, max(chosen, index)), (index, max(chosen, index))
        sets = [(curve.sums.counts[a:b].sum(), sums.between(a, b)) for a, b in runs]
    swap_in, swap_out = (_swapped(float(n), one, portfolio.smallest_group) for n, one in sets)
    saved, unscored = todays_file(portfolio), np.isnan(portfolio.scores[0].values).any()
    return Change(
        gain=gain,
        swap_in=swap_in,
        swap_out=swap_out,
        limits_missed=Limits.of(portfolio).broken(totals),
        refer_differs=saved is not None and today.refer_bands != new.refer_bands,
        no_score=today.no_score if saved and unscored and today.no_score != new.no_score else None,
    )


def _swapped(loans: float, totals: Totals, smallest: int) -> Swapped:
    if loans < smallest:
        return Swapped(round(loans), None, None)
    return Swapped(round(loans), float(totals.approved), totals.rates()["max_bad_rate"])


def rule_of(entry: RuleEntry, portfolio: Portfolio | None = None) -> Rule:
    """The rule, with its columns spelt as any portfolio spells them."""
    options = portfolio.options if portfolio else None
    spelt = {key(name): name for name in (*options.score, *options.policy_by)} if options else {}

    def scale(score: ScoreEntry) -> Scale:
        column = spelt.get(key(score.column), score.column)
        return Scale(column, score.higher_is, score.grades or None)

    def cut(one: RuleEntry | GroupEntry) -> Cut:
        return Cut(_cutoff(one.cutoff), (one.refer[0], one.refer[1]) if one.refer else None)

    return Rule(
        score=scale(entry.score),
        common=cut(entry),
        by=tuple(spelt.get(key(name), name) for name in entry.by),
        groups={group.values: cut(group) for group in entry.groups},
        second=scale(entry.second) if entry.second else None,
        grid=tuple((_cutoff(first), _cutoff(second)) for first, second in entry.grid),
        no_score=entry.no_score,
        unknown_score=entry.unknown_score,
        unseen_group=entry.unseen_group,
    )


def _cutoff(value: Value) -> Cutoff:
    return None if value == NO_ONE else value
