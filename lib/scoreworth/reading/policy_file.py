"""The format of a saved policy, and reading one. The classes here are its sections and keys."""

import io
import re
import types
from dataclasses import MISSING, dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np
import yaml

from scoreworth.core.table import Cutoff
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.model import Score
from scoreworth.portfolio.settings import Settings, parse_number
from scoreworth.reading import limits
from scoreworth.reading.column import key
from scoreworth.reading.files.encodings import find_encoding
from scoreworth.reading.notes import Notes
from scoreworth.reading.sources import existing_file, scalar_text

FORMAT = 1
NO_ONE = "no one"
Decision = Literal["accept", "refer", "decline"]
# A number or a grade, as the score is.
Value = str | float


@dataclass(frozen=True, kw_only=True)
class ScoreEntry:
    column: str
    higher_is: Literal["safer", "riskier"]
    grades: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    safest: float | None = None

    def value(self, typed: Value) -> Value:
        """A cut-off as a number, or as the grade is spelt in `grades`."""
        if key(typed) == NO_ONE:
            return NO_ONE
        if self.grades:
            grade = next((grade for grade in self.grades if key(grade) == key(typed)), None)
            if grade is None:
                hint = suggestion(str(typed), self.grades)
                raise InputError(f"{quoted(typed)} is no grade of {quoted(self.column)}. {hint}")
            return grade
        try:
            number = parse_number(typed)
        except ValueError as error:
            raise InputError(
                f"a cut-off on {quoted(self.column)} is {quoted(typed)}, but {error}."
            ) from None
        return int(number) if number.is_integer() and abs(number) < 2**53 else number

    def safety(self, value: Value) -> float:
        """A cut-off on a scale where higher is safer."""
        if value == NO_ONE:
            return np.inf
        number = float(self.grades.index(str(value)) if self.grades else value)
        return number if self.higher_is == "safer" else -number


@dataclass(frozen=True, kw_only=True)
class GroupEntry:
    values: tuple[str | None, ...]
    cutoff: Value
    refer: tuple[Value, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RuleEntry:
    score: ScoreEntry
    cutoff: Value
    refer: tuple[Value, ...] = ()
    by: tuple[str, ...] = ()
    groups: tuple[GroupEntry, ...] = ()
    second: ScoreEntry | None = None
    grid: tuple[tuple[Value, ...], ...] = ()
    no_score: Decision = "decline"
    unknown_score: Decision = "refer"
    unseen_group: Decision = "refer"


@dataclass(frozen=True, kw_only=True)
class LimitsEntry:
    min_volume: float | None = None
    max_bad_rate: float | None = None
    max_loss_rate: float | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    data: str
    sha256: str
    last_issued: str | None = None
    version: str


@dataclass(frozen=True, kw_only=True)
class Band:
    riskiest: Value
    loans: float
    lent: float
    gain: float
    default: float
    profit: float
    judged: float = 0
    bad_rate: float | None = None
    defaults_by_month: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Feature:
    column: str
    edges: tuple[float, ...] = ()
    values: tuple[str, ...] = ()
    shares: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Forecast:
    rule: str
    basis: str
    lifetime: bool
    firm: bool
    outcome_months: int | None = None
    approval_rate: float
    applicant_approval_rate: float | None = None
    lent_share: float
    profit_per_applicant: float
    profit_interval: tuple[float, ...]
    months: tuple[int, ...] = ()
    followed: tuple[float, ...] = ()
    defaults_by_month: tuple[float, ...] = ()
    bands: tuple[Band, ...] = ()
    features: tuple[Feature, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SavedPolicy:
    format: int
    rule: RuleEntry
    limits: LimitsEntry = LimitsEntry()
    source: Source | None = None
    forecast: Forecast | None = None


def policy_bytes(path: Path) -> bytes:
    """As much of a file as a policy could be, and one byte more."""
    try:
        with existing_file(path).open("rb") as stream:
            return stream.read(limits.YAML_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quoted(path)} cannot be read as a policy: {error.strerror}.") from None


def read_policy(raw: bytes, name: str) -> SavedPolicy:
    """The policy in a file's bytes, checked. No tag is constructed and no text is retyped."""
    try:
        return _checked(_built(_outline(raw), SavedPolicy, "the policy", set()))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def todays_cutoff(
    raw: bytes, scores: tuple[Score, ...], settings: Settings, notes: Notes
) -> Cutoff:
    """A saved policy's one cut-off; None for a richer rule. One for other scores is refused."""
    name, lead = Path(str(settings.policy)).name, scores[0]
    rule = read_policy(raw, name).rule
    try:
        _check_scale(rule.score, lead, rule.cutoff, "Put it first in score")
        if rule.second:
            named = (one for one in scores if key(one.name) == key(rule.second.column))
            _check_scale(rule.second, next(named, lead), NO_ONE, "Add it to score")
        if lacking := [one for one in rule.by if key(one) not in map(key, settings.policy_by)]:
            raise InputError(f"its cut-offs differ by {listed(lacking)}. Name that in policy_by.")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if settings.current_cutoff is not None:
        notes.warnings.append(
            f"Today's policy is {quoted(name)}, so current_cutoff "
            f"({quoted(settings.current_cutoff)}) is not used."
        )
    if rule.by or rule.grid or rule.cutoff == NO_ONE:
        return None
    if lead.table.labels is None:
        return rule.cutoff
    score, edge = rule.score, rule.score.safety(rule.cutoff)
    passing = {key(grade) for grade in score.grades if score.safety(grade) >= edge}
    labels = lead.table.labels[:: 1 if score.higher_is == "safer" else -1]
    return next((label for label in labels if key(label) in passing), None)


def _check_scale(entry: ScoreEntry, score: Score, cutoff: Value, remedy: str) -> None:
    name, table = quoted(entry.column), score.table
    if key(entry.column) != key(score.name):
        raise InputError(f"it is a policy on {name}, not {quoted(score.name)}. {remedy}.")
    other = ""
    if entry.higher_is != table.higher_is:
        other = f"higher is {entry.higher_is} there, and {table.higher_is} in the loans"
    elif bool(entry.grades) != bool(table.labels):
        other = "one has grades, and the other numbers"
    elif table.labels:
        saved, found = list(map(key, entry.grades)), list(map(key, table.labels))
        shared = [grade for grade in saved if grade in found]
        if not shared or shared != [grade for grade in found if grade in saved]:
            other = f"its grades run {listed(entry.grades)}, and the loans' {listed(table.labels)}"
    else:
        low, high = sorted(table.scores[[0, -1]])
        middle = entry.safety(float(np.nanmedian(score.values)))
        far = cutoff != NO_ONE and not 2 * low - high <= float(cutoff) <= 2 * high - low
        if far or (entry.safest is not None and middle > entry.safety(entry.safest)):
            other = f"its cut-off is {cutoff}, and the loans' scores run from {low:g} to {high:g}"
    if other:
        raise InputError(
            f"it was made for another scale of {name}: {other}. Save a policy on this score, or "
            "leave policy out."
        )


def _outline(raw: bytes) -> yaml.Node:
    if len(raw) > limits.YAML_BYTES:
        raise InputError("it is past the limit of 1 MB. Is it a file that scoreworth policy saved?")
    try:
        text = raw.decode(find_encoding(lambda: io.BytesIO(raw), None, (), Notes()))
        text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ").replace("\t", "  ")
        # Text that was copied from a message may still be in its fence.
        root = yaml.compose(re.sub(r"(?m)^```.*", "", text), yaml.SafeLoader)
    except (yaml.YAMLError, UnicodeError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f" near line {mark.line + 1} ({problem})" if mark else ""
        raise InputError(f"it is not valid YAML{where}. Check its indents and quotes.") from None
    pairs = root.value if isinstance(root, yaml.MappingNode) else []
    stated = next((value for name, value in pairs if key(name.value) == "format"), None)
    if root is None or stated is None:
        raise InputError("it is not a saved policy: it has no format. Run scoreworth policy.")
    if scalar_text(stated) != str(FORMAT):
        raise InputError(
            f"it is in format {quoted(stated.value)}, and this version reads format {FORMAT}. "
            "Upgrade scoreworth."
        )
    return root


def _built(node: yaml.Node, kind: Any, name: str, seen: set[int]) -> Any:
    """A node as a value of the type that its key declares."""
    where = f"{name} (line {node.start_mark.line + 1})"
    if not isinstance(node, yaml.ScalarNode):
        if id(node) in seen:
            raise InputError(f"{where} is repeated by an alias. Write it out.")
        seen.add(id(node))
    elif scalar_text(node) is None:
        if type(None) in get_args(kind):
            return None
        if get_origin(kind) is not tuple:
            raise InputError(f"{where} is empty. Give it a value.")
        return ()
    if get_origin(kind) in (Union, types.UnionType):
        kind = get_args(kind)[0]
    if get_origin(kind) is tuple:
        items = node.value if isinstance(node, yaml.SequenceNode) else [node]
        return tuple(_built(item, get_args(kind)[0], name, seen) for item in items)
    if is_dataclass(kind):
        return _section(node, kind, where, seen)
    text = str(scalar_text(node)).strip()
    if kind is str:
        return text
    if kind is bool or get_origin(kind) is Literal:
        words = {word: word for word in get_args(kind)} or {"true": True, "false": False}
        if key(text) not in words:
            raise InputError(f"{where} is {quoted(text)}. Choose from {listed(words)}.")
        return words[key(text)]
    try:
        return kind(parse_number(text))
    except ValueError as error:
        raise InputError(f"{where} is {quoted(text)}, but {error}.") from None


def _section(node: yaml.Node, kind: Any, where: str, seen: set[int]) -> Any:
    known, given = {one.name: one for one in fields(kind)}, {}
    if not isinstance(node, yaml.MappingNode):
        raise InputError(f"{where} must hold keys such as {listed(known, 3)}, indented under it.")
    for name_node, value in node.value:
        name = key(scalar_text(name_node)).replace("-", "_").replace(" ", "_")
        line = f"line {name_node.start_mark.line + 1}"
        if name not in known:
            raise InputError(f"{quoted(name)} ({line}) is no key there. {suggestion(name, known)}")
        if name in given:
            raise InputError(f"{name} is set twice ({line}).")
        given[name] = _built(value, known[name].type, name, seen)
    if lacking := [n for n, one in known.items() if one.default is MISSING and n not in given]:
        raise InputError(f"{where} lacks {listed(lacking)}.")
    return kind(**given)


def _checked(policy: SavedPolicy) -> SavedPolicy:
    """The policy with its cut-offs in the score's units, if its parts fit together."""
    rule, score, second = policy.rule, policy.rule.score, policy.rule.second
    for one in filter(None, (score, second)):
        if len(set(map(key, one.grades))) < len(one.grades):
            raise InputError(f"a grade of {quoted(one.column)} is listed twice.")
        if one.grades and one.safest is not None:
            raise InputError(f"{quoted(one.column)} has grades, so leave safest out.")
    names = [tuple(key(value or "") for value in group.values) for group in rule.groups]
    if bool(rule.by) != bool(names) or any(len(name) != len(rule.by) for name in names):
        raise InputError("each of groups needs one of values for each column in by.")
    if len(set(names)) < len(names):
        raise InputError("a group is listed twice. Keep one of the two.")
    if bool(second) != bool(rule.grid) or (rule.grid and rule.by):
        raise InputError("second and grid go together, and cannot go with groups.")
    if any(len(pair) != 2 for pair in rule.grid):
        raise InputError("each row of grid is two cut-offs in brackets, such as [600, 550].")
    if any(limit is not None and not 0 <= limit <= 1 for limit in vars(policy.limits).values()):
        raise InputError("a limit is a share, such as 0.1 or 10%.")
    rule = replace(
        rule,
        **_cut(rule, score),
        groups=tuple(replace(group, **_cut(group, score)) for group in rule.groups),
        grid=tuple((score.value(a), (second or score).value(b)) for a, b in rule.grid),
    )
    return replace(policy, rule=rule, forecast=policy.forecast and _forecast(policy, score))


def _cut(entry: RuleEntry | GroupEntry, score: ScoreEntry) -> dict[str, Any]:
    cutoff, refer = score.value(entry.cutoff), tuple(map(score.value, entry.refer))
    ends = [score.safety(end) for end in refer]
    if refer and not (len(ends) == 2 and ends[0] <= ends[1] < np.inf):
        raise InputError("refer gives the riskiest score to refer and then the safest: [560, 580].")
    if score.safest is not None and score.safety(score.safest) < score.safety(cutoff) < np.inf:
        raise InputError(f"the cut-off {cutoff} lies beyond safest, {score.safest:g}. Mend one.")
    return {"cutoff": cutoff, "refer": refer}


def _forecast(policy: SavedPolicy, score: ScoreEntry) -> Forecast | None:
    forecast, source = policy.forecast, policy.source
    if forecast is None:
        return None
    bands = tuple(replace(band, riskiest=score.value(band.riskiest)) for band in forecast.bands)
    months, features = len(forecast.months), forecast.features
    try:
        np.datetime64(source.last_issued if source else None)
    except ValueError:
        raise InputError("last_issued must be a date such as 2025-06-30.") from None
    if not (
        source is not None
        and (np.diff([score.safety(band.riskiest) for band in bands]) > 0).all()
        and all(b.loans > 0 and b.lent > 0 and len(b.defaults_by_month) <= months for b in bands)
        and len(forecast.followed) == months
        and min((*forecast.followed, 1)) > 0
        and len(forecast.profit_interval) == 2
        and all(len(one.shares) == (len(one.values) or len(one.edges) + 1) for one in features)
    ):
        raise InputError(
            "its forecast has been altered, or its score's higher_is or grades. Restore them, or "
            "delete the forecast."
        )
    return replace(forecast, bands=bands)
