"""A saved rule as one SQL expression, in the SQL that SQLite and DuckDB share."""

from collections.abc import Iterable, Iterator

from scoreworth.portfolio.settings import Settings
from scoreworth.reading.applicants.cells import NO_SCORE, spellings
from scoreworth.reading.column import MISSING, key
from scoreworth.reading.policy_file import NO_ONE, GroupEntry, RuleEntry, ScoreEntry, Value
from scoreworth.reading.scores import missing_numbers

_NEVER = "1 = 0"
Branches = Iterable[tuple[str, str]]


def as_sql(rule: RuleEntry) -> str:
    """A CASE expression whose value is 'accept', 'refer' or 'decline'."""
    unknown = _text(rule.unknown_score)
    branches = list(_faults(rule.score, _text(rule.no_score), unknown))
    if not rule.by:
        return _case([*branches, *_decisions(rule, rule)], "'decline'")
    for group in rule.groups:
        tests = [
            _among(column, MISSING if value is None else [value])
            for column, value in zip(rule.by, group.values, strict=True)
        ]
        branches.append((" AND ".join(tests), _case(_decisions(rule, group), "'decline'")))
    return _case(branches, _text(rule.unseen_group))


def _decisions(rule: RuleEntry, cut: RuleEntry | GroupEntry) -> Branches:
    score, second = rule.score, rule.second
    band = [(_within(score, *cut.refer), "'refer'")] if cut.refer else []
    alone = [*band, (_within(score, cut.cutoff), "'accept'")]
    if second is None:
        return alone
    grid = [(f"{_within(score, a)} AND {_within(second, b)}", "'accept'") for a, b in rule.grid]
    return [*_faults(second, _case(alone, "'decline'"), _text(rule.unknown_score)), *band, *grid]


def _faults(score: ScoreEntry, absent: str, unknown: str) -> Iterator[tuple[str, str]]:
    """The branches for no score, and for one that cannot be used. They guard every later cast."""
    words = [word for word in NO_SCORE if word not in map(key, score.grades)]
    yield _among(score.column, [*words, *score.missing]), absent
    if score.grades:
        yield f"NOT ({_among(score.column, score.grades)})", unknown
        return
    text = _cleaned(score.column, "")
    unsigned = f"replace(replace(ltrim({text}, '+-'), 'e-', ''), 'e+', '')"
    yield f"ltrim({unsigned}, '0123456789.e') <> ''", unknown
    yield f"trim({text}, '.e+-') = '' OR {text} LIKE '%.%.%'", unknown
    if codes := missing_numbers(Settings(missing_score=score.missing)):
        yield f"{_cast(score)} IN ({', '.join(map(_number, codes))})", absent
    if score.safest is not None:
        beyond = ">" if score.higher_is == "safer" else "<"
        yield f"{_cast(score)} {beyond} {_number(score.safest)}", unknown


def _within(score: ScoreEntry, riskiest: Value, safest: Value = NO_ONE) -> str:
    """The test that a score is at least as safe as `riskiest`, and no safer than `safest`."""
    if riskiest == NO_ONE:
        return _NEVER
    if score.grades:
        low, high = score.safety(riskiest), score.safety(safest)
        return _among(score.column, [g for g in score.grades if low <= score.safety(g) <= high])
    if safest != NO_ONE:
        low, high = sorted((float(riskiest), float(safest)))
        return f"{_cast(score)} BETWEEN {_number(low)} AND {_number(high)}"
    sign = ">=" if score.higher_is == "safer" else "<="
    return f"{_cast(score)} {sign} {_number(float(riskiest))}"


def _among(column: str, labels: Iterable[str]) -> str:
    forms = [form for label in labels for form in (label.strip().lower(), key(label))]
    words = dict.fromkeys(one for form in forms for one in spellings(form))
    return f"{_cleaned(column, ''.join(words))} IN ({', '.join(map(_text, words))})"


def _cleaned(column: str, letters: str) -> str:
    text = f"lower(trim(coalesce(CAST({_name(column)} AS VARCHAR), '')))"
    # SQLite's lower knows only the English alphabet.
    for letter in dict.fromkeys(letters):
        if not letter.isascii() and len(letter.upper()) == 1 and letter.upper() != letter:
            text = f"replace({text}, {_text(letter.upper())}, {_text(letter)})"
    return text


def _case(branches: Branches, otherwise: str) -> str:
    lines = [f"WHEN {test} THEN {result}" for test, result in branches]
    return "\n  ".join(["CASE", *lines, f"ELSE {otherwise}"]) + "\nEND"


def _cast(score: ScoreEntry) -> str:
    return f"CAST({_name(score.column)} AS DOUBLE)"


def _number(value: float) -> str:
    """With an exponent, a fraction is a double in every engine, and never a decimal."""
    text = repr(float(value))
    if text.endswith(".0") or "e" in text:
        return text.removesuffix(".0")
    return f"{text}e0"


def _name(column: str) -> str:
    return '"' + column.replace('"', '""') + '"'


def _text(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"
