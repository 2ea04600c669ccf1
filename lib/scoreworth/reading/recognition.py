"""Which settings a file's column names and labels suggest."""

import re
from collections.abc import Iterable

from scoreworth.errors import InputError
from scoreworth.portfolio.settings import HISTORY
from scoreworth.reading.column import Column, key, spaced
from scoreworth.reading.outcomes import BAD_WORDS, GOOD_WORDS, status

# For each setting, patterns for whole column names, the likeliest first.
_NAMES = {
    "score": (
        r"(?!.*(date|reason|version|name))(.* )?(score|points|pd|prob(ability)?|log ?odds)( .*)?",
        r"sub ?grade",
        r"(.* )?(fico|vantage\w*)( .*)?",
        r"(.* )?(grade|rating|band)",
        r"(.* )?(bins?|bucket)",
    ),
    "outcome": (
        r"((loan|account) )?(status|outcome)|good ?bad",
        r"(is )?(bad|default(ed)?|charged ?off|good)( (flag|ind|indicator|loan|\d+ ?m?))?",
        r"target|label|class|y|default .*",
    ),
    "good_count": (
        r"(n |num )?goods?( count)?|non ?defaults",
        r"(n |num )?non ?events?",
    ),
    "bad_count": (r"(n |num )?bads?( count)?|defaults", r"(n |num )?events?"),
    "id": (
        r"(loan|account|acct|contract|agreement|application) ?(id|no|num(ber)?|ref|key)",
        r"loan identifier|loan sequence number|id|loan|account",
    ),
    "history_month": (
        r"((monthly )?report(ing)?|snapshot|performance|observation|statement|as ?of|calendar)"
        r" ?(month|period|date|dt)?",
        r"period|month( end)?|year ?month|yyyymm|date",
        r"months? on book|mob|loan age",
    ),
    "history_arrears": (
        r"(.* )?(dpd|arrears|past due|overdue|delinquen(t|cy)|dlq|days late|behind)( .*)?",
        r"bucket",
    ),
    "history_balance": (
        r"((current|closing|outstanding|principal) )?(bal(ance)?|upb)|outstanding",
    ),
    "history_paid": (r"(amount |cash )?(paid|received)|payments?( amount| received)?|cash",),
    "history_exit": (r"(exit|closure|close|termination|zero balance)( (code|reason|type))?",),
    "weight": (r"(sampl(e|ing) )?(weight|wt|wgt)",),
    "accepted": (r"(is )?(accepted|approved|booked)",),
    "amount": (r"funded am(ou)?nt", r"(loan )?(am(ou)?nt|amt|size)|principal"),
    "term": (r"(loan )?(term|tenor)( months)?",),
    "contract_rate": (r"(int(erest)?|contract) rate|apr", r"rate"),
    "repaid": (r"total (pymnt|payments?|repaid|received)|repaid|cash received",),
    "loan_lgd": (r"(loan )?lgd",),
    "issued": (r"(issued?|originat(ion|ed)|orig|start|open(ed)?|booking)( (d|dt|date))?|vintage",),
    "months": (r"months( on book| to .*)?|mob",),
    "event": (r"event|exit",),
    "offered_rate": (r"offer(ed)? rate",),
    "took_up": (r"(took|take|taken) ?up",),
    "segment": (r"segment",),
}
# A column of two values whose name holds one of these may say which loans went bad.
_HINT_OF_OUTCOME = re.compile(
    r"\b((bad|def|npl)(\b|\d)|default|delinq|charged? ?off|writ|target)|dpd"
)
_UNSCORED = re.compile(r"special( .*)?|missing|unknown|no (score|hit)|unscored|not rated|unrated")
_MONEY = re.compile(r"\b(amount|amt|balance|bal|value)\b")
_PREPAID = {"prepaid", "prepay", "prepayment", "early repayment", "repaid early"}


def candidates(setting: str, names: Iterable[str]) -> list[str]:
    """The columns whose names suit a setting, the likeliest first."""
    words = {name: _words(name) for name in names}
    found = (n for form in _NAMES[setting] for n in words if re.fullmatch(form, words[n]))
    return list(dict.fromkeys(found))


def outcome_columns(columns: dict[str, Column]) -> list[str]:
    """The columns that could be the outcome, by their names or their labels, likeliest first."""
    sizes = {name: len(labels_of(column)) for name, column in columns.items()}
    found = [name for name in candidates("outcome", columns) if sizes[name] > 1]
    found += [name for name, column in columns.items() if all(bad_and_good(column))]
    found += [
        name for name in columns if sizes[name] == 2 and _HINT_OF_OUTCOME.search(_words(name))
    ]
    return list(dict.fromkeys(found))


def optional_columns(names: list[str]) -> dict[str, str]:
    """The likeliest column for each setting that a portfolio can do without."""
    settings = list(_NAMES)[list(_NAMES).index("weight") :]
    return {setting: found[0] for setting in settings if (found := candidates(setting, names))}


def history_columns(names: Iterable[str]) -> dict[str, str]:
    """The likeliest column for each of a history's settings."""
    names = list(names)
    found = {setting: candidates(setting, names) for setting in HISTORY}
    # The money in arrears is not the time in arrears.
    found["history_arrears"] = [
        name for name in found["history_arrears"] if not _MONEY.search(_words(name))
    ]
    return {setting: columns[0] for setting, columns in found.items() if columns}


def labels_of(column: Column) -> list[str]:
    """A column's values, or none if there are too many for it to hold outcomes."""
    try:
        return [str(label) for label in column.labels(most=30).categories]
    except InputError:
        return []


def bad_and_good(column: Column) -> tuple[list[str], list[str]]:
    """The labels that are well-known words for a bad loan, and for a good one."""
    labels = labels_of(column)
    bad, good = ([x for x in labels if status(x) in words] for words in (BAD_WORDS, GOOD_WORDS))
    return bad, good


def unscored_labels(column: Column) -> list[str]:
    return [label for label in labels_of(column) if _UNSCORED.fullmatch(key(label))]


def prepaid_labels(column: Column) -> list[str]:
    return [label for label in labels_of(column) if status(label) in _PREPAID]


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", key(spaced(name))).strip()
