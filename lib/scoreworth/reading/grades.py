"""Putting grades in order: letter grades, agency ratings, band labels or a listed order."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from scoreworth.errors import InputError, listed, quoted
from scoreworth.reading.column import key

Rank = tuple[float, ...]

_STANDARD = [
    *(
        grade + notch
        for grade in ("aaa", "aa", "a", "bbb", "bb", "b", "ccc", "cc", "c")
        for notch in ("+", "", "-")
    ),
    *("rd", "sd", "d"),
]
_MOODYS = [
    "aaa",
    *(grade + notch for grade in ("aa", "a", "baa", "ba", "b", "caa") for notch in ("", *"123")),
    *("ca", "c"),
]
_NUMBER = r"(-?\d+(?:[.,]\d+)?)%?"


def ordered(labels: Sequence[str], listed_order: Sequence[str]) -> tuple[list[str], str] | None:
    """The labels from lowest to highest and the kind of scale, or None if it is not known."""
    if covers(listed_order, labels):
        spelling = {key(label): label for label in labels}
        return [spelling.get(key(grade), grade) for grade in listed_order], "listed grades"
    scales: list[tuple[str, Callable[[str], Rank | None]]] = [
        ("letter grades", _letter),
        ("agency ratings", _rating(_STANDARD)),
        ("agency ratings", _rating(_MOODYS)),
        ("bands", _band),
    ]
    if len({re.sub(r"\d+$", "", key(label)) for label in labels}) == 1:
        scales.append(("numbered grades", _numbered))
    for kind, rank in scales:
        ranks = [rank(re.sub("[−–—]", "-", key(label))) for label in labels]
        ranked = sorted((r, label) for r, label in zip(ranks, labels, strict=True) if r)
        if len(ranked) == len(labels):
            _check_distinct(ranked, overlaps=kind == "bands")
            return [label for _, label in ranked], kind
    return None


def covers(listed_order: Sequence[str], labels: Sequence[str]) -> bool:
    """Whether an order that the user listed holds every label."""
    return {key(label) for label in labels} <= {key(grade) for grade in listed_order}


def _check_distinct(ranked: list[tuple[Rank, str]], *, overlaps: bool) -> None:
    for (low, first), (high, second) in pairwise(ranked):
        if low == high or (overlaps and high[0] < low[1]):
            raise InputError(
                f"grades {quoted(first)} and {quoted(second)} overlap, so their order is not "
                f"clear. List all of {listed(label for _, label in ranked)} with --score-order.",
                "score_order",
            )


def _letter(label: str) -> Rank | None:
    match = re.fullmatch(r"(?:grade )?([a-z]) ?(\d*)([+-]?)", label)
    return (ord(match[1]), int(match[2] or 0), "+ -".index(match[3] or " ")) if match else None


def _numbered(label: str) -> Rank | None:
    match = re.search(r"\d+$", label)
    return (int(match[0]),) if match else None


def _rating(scale: list[str]) -> Callable[[str], Rank | None]:
    return lambda label: (scale.index(label),) if label in scale else None


def _band(label: str) -> Rank | None:
    """The two ends of a band such as 600-619, (600, 620], <500 or 800+."""
    infinity = float("inf")
    label = re.sub(r"(?<=\d),(?=\d{3}\b(?![\])]))", "", label) if label[0] not in "[(" else label
    end = rf"(?:{_NUMBER}|([-+]?inf))"
    for form in (rf"{_NUMBER}() ?(?:-|to|\.\.) ?<?{_NUMBER}()", rf"[\[(]{end}[,;] ?{end}[\])]"):
        if match := re.fullmatch(form, label):
            ends = [float(part.replace(",", ".")) for part in match.groups() if part]
            return min(ends), max(ends)
    for form, side in (
        (rf"(?:<=?|≤|under|below|up to|less than) ?{_NUMBER}", -infinity),
        (rf"{_NUMBER} (?:or|and) (?:less|below|under|lower)", -infinity),
        (rf"(?:>=?|≥|over|above|more than) ?{_NUMBER}", infinity),
        (rf"{_NUMBER} ?(?:\+|(?:or|and) (?:more|above|over|up|higher))", infinity),
        (_NUMBER, None),
    ):
        if match := re.fullmatch(form, label):
            edge = float(match[1].replace(",", "."))
            return (edge, edge) if side is None else (min(edge, side), max(edge, side))
    return None
