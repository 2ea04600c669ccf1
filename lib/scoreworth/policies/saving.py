"""The advised policy with its forecasts, and its text."""

from dataclasses import fields, is_dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
import yaml

from scoreworth import __version__
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.cutoffs.rules.rule import Rule, by_columns
from scoreworth.policies.forecasting import forecast_of
from scoreworth.policies.rules import BY_GROUP, entry_of
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.policy_file import FORMAT, LimitsEntry, SavedPolicy, Source

_COMMENTS = {
    "format": "A lending policy, saved by scoreworth. The manual's page on policies explains it.",
    "rule": "Whom to accept. A cut-off is the riskiest score accepted. You may edit this section.",
    "limits": "What the policy must keep to. The review checks these.",
    "source": "The loans from which it was chosen. The review judges those issued later.",
    "forecast": "What to expect of the loans that it accepts. Leave this section as it is.",
}
# These place a loan on one side or the other, so they are written in full.
_EXACT = ("rule", "limits", "riskiest", "edges")


def saved_policy(portfolio: Portfolio, rule: Rule | None = None) -> SavedPolicy:
    """A rule, or else the advised one, with what the portfolio says of it."""
    rule = rule or _without_small_groups(advised_rule(portfolio), portfolio)
    frame, last = portfolio.loans, None
    if "issued" in frame and frame["issued"].notna().any():
        last = str(frame["issued"].max().date())
    limits = {one.name: getattr(portfolio.options, one.name) for one in fields(LimitsEntry)}
    return SavedPolicy(
        format=FORMAT,
        rule=entry_of(rule, portfolio),
        limits=LimitsEntry(**limits),
        source=Source(
            data=portfolio.name, sha256=portfolio.data_sha256, last_issued=last, version=__version__
        ),
        forecast=forecast_of(portfolio, rule),
    )


def _without_small_groups(rule: Rule, portfolio: Portfolio) -> Rule:
    """A group of a few loans could be a person's name, so it is left to count as unseen."""
    if not rule.by:
        return rule
    place = rule.group_of(by_columns(portfolio, rule.by))
    sizes = np.bincount(place + 1, portfolio.loans["count"], len(rule.groups) + 1)[1:]
    large = sizes >= portfolio.smallest_group
    groups = dict(compress(rule.groups.items(), large))
    return replace(rule, by=rule.by if groups else (), groups=groups)


def as_yaml(policy: SavedPolicy) -> str:
    parts = []
    for name, value in _plain(policy).items():
        text = yaml.safe_dump(
            {name: value},
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None if name in ("rule", "forecast") else False,
            width=96,
        )
        more = f"# {BY_GROUP}\n" if name == "rule" and policy.rule.by else ""
        parts.append(f"# {_COMMENTS[name]}\n{more}{text}")
    return "\n".join(parts)


def _plain(value: Any, exact: bool = False) -> Any:
    """Lists and dictionaries, without the empty keys, and with forecasts to five figures."""
    if is_dataclass(value):
        items = {key: _plain(one, exact or key in _EXACT) for key, one in vars(value).items()}
        return {key: item for key, item in items.items() if item not in (None, [], {})}
    if isinstance(value, tuple):
        return [_plain(item, exact) for item in value]
    if isinstance(value, float | np.floating):
        number = float(value) if exact else float(f"{value:.5g}")
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    return value
