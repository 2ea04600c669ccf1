"""Deciding which loans are good, which are bad and which are still open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import Column, key, spaced
from scoreworth.reading.notes import Notes

_YES = {"1", "yes", "y", "true", "t"}
_NO = {"0", "no", "n", "false", "f"}
BAD_WORDS = {
    *("bad", "default", "defaulted", "in default", "charged off", "charge off", "chargeoff"),
    *("chargedoff", "chgoff", "written off", "write off", "writeoff", "non performing"),
}
GOOD_WORDS = {
    *("good", "fully paid", "paid", "paid off", "paidoff", "paid in full", "pif", "repaid"),
    *("fully repaid", "completed", "matured", "prepaid", "performing", "non default"),
    *("no default", "not default", "nondefault"),
}
REPAID_WORDS = {
    *("fully paid", "paid", "paid off", "paidoff", "paid in full", "pif", "repaid", "completed"),
    *("fully repaid", "matured", "maturity", "prepaid", "closed", "settled", "redeemed"),
}
LIVE_WORDS = {"open", "current", "live", "active", "censored", "performing", "running", "ongoing"}
_LATE = re.compile(r"\blate\b|arrears|delinquen|dpd|past due|overdue|behind")
_NAME_SAYS_GOOD = re.compile(
    r"good|(?<!un)paid|repa[iy]|success|surviv|(?<![a-z])ok(?![a-z])|(?<!non )(?<!non)perform"
    r"|creditab|creditworth|solven|approv|accept|(?<![a-z])(no|not|non|never) ?(bad|def|del)"
)


@dataclass(frozen=True)
class Outcomes:
    """Each row's outcome. A row that is neither good, bad nor open has none.

    A good is `settled` if its label says that it was repaid, and not merely that it is not bad.
    """

    bad: Flags
    good: Flags
    settled: Flags
    open: Flags
    labels: pd.Categorical


def read_outcomes(
    column: Column, settings: Settings, count: Floats | None, notes: Notes
) -> Outcomes:
    """Read the outcome column. Each row has one say in what it means, or `count` of them."""
    labels = column.labels(most=200)
    known = labels.codes >= 0
    marks = (labels.codes == code for code in range(len(labels.categories)))
    sizes = np.array([np.count_nonzero(m) if count is None else count @ m for m in marks])
    tally = {str(labels.categories[i]): sizes[i] for i in np.argsort(-sizes) if sizes[i] > 0}
    name = quoted(column.name)
    if len({_word(label) for label in tally}) < 2:
        found = f"only {listed(tally)}" if tally else "no values"
        raise InputError(
            f"column {name} has {found}. A score is judged on goods and bads together: "
            "give a file that holds both."
        )
    if settings.bad or settings.good:
        bad, good = _named(tally, name, settings, notes)
    else:
        bad, good = _recognised(tally, column.name)
        notes.assumed["bad"] = bad
    said = f"In column {name}, bad is {listed(bad)} and good is {listed(good)}."
    if others := [label for label in tally if label not in (*bad, *good)]:
        said += f" These are neither: {listed(others)}."
    notes.readings.append(said)
    is_bad, is_good = _among(labels, bad), _among(labels, good)
    repaid = [label for label in good if status(label) in REPAID_WORDS]
    settled = _among(labels, repaid) if repaid else np.zeros(len(is_good), bool)
    return Outcomes(is_bad, is_good, settled, known & ~is_bad & ~is_good, labels)


def read_flags(column: Column, yes: Sequence[str], no: Sequence[str], needed: Flags) -> Flags:
    """A yes-or-no column, which may also use the words in `yes` and `no`."""
    labels = column.labels(most=200)
    words = [*(_word(label) for label in labels.categories), ""]
    is_yes = np.isin(words, [*_YES, *yes])[labels.codes]
    column.refuse(
        needed & ~is_yes & ~np.isin(words, [*_NO, *no])[labels.codes],
        f"which says neither yes nor no. Use 1 and 0, or {yes[0]} and {no[0]}.",
    )
    return is_yes


def matching(values: Sequence[str], labels: Sequence[str]) -> list[str]:
    """The labels that the user's values stand for."""
    words = {_same(value) for value in values}
    return [label for label in labels if _same(label) in words]


def months_late(label: str) -> float:
    """The arrears that an open loan's status states, in months; 0 if it states none.

    Examples
    --------
    >>> [months_late(label) for label in ("Current", "Late (31-120 days)", "In arrears", "0 DPD")]
    [0.0, 2.0, 1.0, 0.0]
    """
    words = status(label)
    if not _LATE.search(words) or re.search(r"\b(no|not|never)\b", words):
        return 0.0
    if not (number := re.search(r"\d+", words)):
        return 1.0
    return float(number[0]) if "month" in words else float(np.ceil(int(number[0]) / 30))


def status(label: str) -> str:
    """A loan status in plain words, without a preamble such as "Outside policy. Status:"."""
    return re.sub(r"[\s_-]+", " ", key(label).rpartition("status:")[2]).strip()


def _among(labels: pd.Categorical, names: Sequence[str]) -> Flags:
    return reduce(np.logical_or, (labels.codes == labels.categories.get_loc(n) for n in names))


def _word(label: str) -> str:
    """A label for comparison, where 1, 1.0 and 1,00 are one, and so are 0 and .00."""
    whole = re.fullmatch(r"(?=.*\d)(-?\d*)[.,]0*(e\+?0+)?", key(label))
    if whole is None:
        return key(label)
    return whole[1] if whole[1].strip("-0") else "0"


def _same(label: str) -> str:
    # Spreadsheets and YAML turn 1 into TRUE and back.
    return {"true": "1", "false": "0"}.get(_word(label), _word(label))


def _described(tally: dict[str, float], name: str) -> str:
    shown = ", ".join(f"{quoted(label)} ({size:,.0f})" for label, size in list(tally.items())[:12])
    return f"column {name} has {len(tally)} values: {shown}{' and more' * (len(tally) > 12)}."


def _named(
    tally: dict[str, float], name: str, settings: Settings, notes: Notes
) -> tuple[list[str], list[str]]:
    labels = list(tally)
    if both := matching(settings.bad, settings.good):
        raise InputError(f"{listed(both)} is named as both bad and good. Name it once.")
    bad, good = matching(settings.bad, labels), matching(settings.good, labels)
    rest = [label for label in labels if label not in bad + good]
    for setting, values, found in (("bad", settings.bad, bad), ("good", settings.good, good)):
        for value in values:
            if matching([value], labels):
                continue
            hint = suggestion(value, rest or labels)
            if not found or (rest and hint.startswith("Did you mean")):
                raise InputError(f"{setting} is {quoted(value)}, which is not in {name}. {hint}")
            notes.warnings.append(f"No loan has the {setting} outcome {quoted(value)}.")
    if bad and good:
        if finished := [label for label in rest if status(label) in BAD_WORDS | GOOD_WORDS]:
            notes.warnings.append(
                f"Loans with the outcome {listed(finished)} are treated as open, because neither "
                "bad nor good names it. If they have finished, add it to one of those."
            )
        return bad, good
    if len({_same(label) for label in rest}) != 1:
        raise InputError(
            f"{_described(tally, name)} Name them with --bad and --good; "
            "other values are left out and counted.",
            "good" if bad else "bad",
        )
    return (bad, rest) if bad else (rest, good)


def _recognised(tally: dict[str, float], column: str) -> tuple[list[str], list[str]]:
    """The bad and good labels, where they can mean only one thing."""
    bad = [label for label in tally if status(label) in BAD_WORDS]
    good = [label for label in tally if status(label) in GOOD_WORDS]
    if bad and good and len(bad + good) == len(tally):
        return bad, good
    yes = [label for label in tally if _word(label) in _YES]
    no = [label for label in tally if _word(label) in _NO]
    described = _described(tally, quoted(column))
    if len(tally) > 2 and len(yes + no) < len(tally):
        raise InputError(
            f"{described} Name them with --bad and --good; other values are left out and counted.",
            "bad",
            "good",
        )
    if not (yes and no):
        raise InputError(f"{described} Say which is bad with --bad.", "bad")
    words = re.sub(r"[\W_]+", " ", spaced(column)).lower()
    if _NAME_SAYS_GOOD.search(words):
        doubt = f"Its name suggests that {quoted(yes[0])} may mean good."
    elif sum(tally[label] for label in yes) >= sum(tally[label] for label in no):
        doubt = f"{quoted(yes[0])} is not the rarer value, so it may mean good."
    else:
        return yes, no
    raise InputError(
        f"{described} {doubt} Say which is bad: --bad {yes[0]} or --bad {no[0]}.", "bad"
    )
