"""A rule as an entry in a saved policy."""

import hashlib
import math

import numpy as np

from scoreworth.core.table import Cutoff
from scoreworth.cutoffs.rules.rule import Cut, Rule, Scale
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.column import key
from scoreworth.reading.policy_file import NO_ONE, GroupEntry, RuleEntry, ScoreEntry, Value

# A score may be this share of the range safer than any on file, and still be believed.
_HEADROOM = 0.25
BY_GROUP = "Each group goes by its own cutoff and refer. The top ones decide no applicant."


def entry_of(rule: Rule, portfolio: Portfolio) -> RuleEntry:
    def cut(one: Cut) -> dict:
        return {"cutoff": _value(one.cutoff), "refer": tuple(map(_value, one.refer or ()))}

    return RuleEntry(
        score=_score_entry(rule.score, portfolio),
        **cut(rule.common),
        by=rule.by,
        groups=tuple(GroupEntry(values=name, **cut(one)) for name, one in rule.groups.items()),
        second=_score_entry(rule.second, portfolio) if rule.second else None,
        grid=tuple(tuple(map(_value, pair)) for pair in rule.grid),
        no_score=rule.no_score,  # type: ignore[arg-type]
        unseen_group=rule.unseen_group,  # type: ignore[arg-type]
    )


def leading_edges(rule: Rule) -> list[float]:
    """Every cut-off on the leading score, where higher is safer."""
    cutoffs = [cut.cutoff for cut in (rule.common, *rule.groups.values())]
    return [rule.score.edge(one) for one in (*cutoffs, *(first for first, _ in rule.grid))]


def fingerprint(rule: Rule) -> str:
    """A short hash of the cut-offs, which shows whether a forecast was made for them."""
    second = [rule.second.edge(other) for _, other in rule.grid] if rule.second else []
    groups = sorted(
        ([key(value) for value in name], rule.score.edge(cut.cutoff))
        for name, cut in rule.groups.items()
    )
    cuts = rule.score.edge(rule.common.cutoff), groups, [first for first, _ in rule.grid], second
    return hashlib.sha256(repr(cuts).encode()).hexdigest()[:12]


def _value(cutoff: Cutoff) -> Value:
    return NO_ONE if cutoff is None else cutoff


def _score_entry(scale: Scale, portfolio: Portfolio) -> ScoreEntry:
    score = next(one for one in portfolio.scores if one.name == scale.column)
    safest = None
    if scale.grades is None and score.is_probability:
        safest = float(scale.higher_is == "safer")
    elif scale.grades is None:
        # Rounded outwards, so that it is no loan's own score.
        safety = scale.safety(score.values)
        spread = np.nanmax(safety) - np.nanmin(safety)
        step = 10.0 ** (math.floor(math.log10(spread)) - 1)
        safest = float(f"{math.ceil((np.nanmax(safety) + _HEADROOM * spread) / step) * step:.12g}")
        if scale.higher_is == "riskier":
            safest = max(0.0, -safest) if np.nanmin(score.values) >= 0 else -safest
    return ScoreEntry(
        column=scale.column,
        higher_is=scale.higher_is,
        grades=scale.grades or (),
        missing=tuple(code for code in portfolio.options.missing_score if key(code) != "none"),
        safest=safest,
    )
