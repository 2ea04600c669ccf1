"""Values of a score that stand for no score."""

from itertools import product

import numpy as np

from scoreworth.core.table import Floats, ScoreTable, Z
from scoreworth.core.weights import middle_ranks
from scoreworth.errors import InputError, quoted
from scoreworth.reading.checks.booked import FEWEST
from scoreworth.reading.column import key
from scoreworth.wording import counted, percent

# Any value can be found to be a code. These are believed on less evidence, even of one loan.
PLACEHOLDERS = {
    *(0, -1, -2, -9, 998, 9998, *range(1111, 9999, 1111)),
    *(sign * (10**digits - 1) for digits in range(2, 10) for sign in (1, -1)),
}
_MOST_CODES = 20
# A score with more piles than this is lumpy by nature.
_MOST_PILES = 5
# A gap of more standard errors than this, on both sides of a pile, is not chance.
_CHANCE = 3
_Counts = tuple[float, float]


def check_codes(table: ScoreTable, name: str) -> None:
    """Refuse values that stand apart from the real scores, as codes for "no score" do."""
    order = slice(None, None, 1 if table.higher_is == "safer" else -1)
    scores, goods, bads = table.scores[order], table.good_counts[order], table.bad_counts[order]
    low, high = _real_scores(scores, goods, bads)
    places = [*range(low), *range(high, len(scores))]
    found = [f"{scores[i]:.15g} for {counted(goods[i] + bads[i], 'loan')}" for i in places]
    said = []
    if places:
        rest = f"while the rest run from {scores[low]:g} to {scores[high - 1]:g}"
        said.append(f"{', '.join(found)}, {rest}")
    for place, beside in _piles(scores[low:high], goods[low:high], bads[low:high]).items():
        places.append(i := low + place)
        said.append(
            f"{scores[i]:.15g} for {counted(goods[i] + bads[i], 'loan')}, whose bad rate is "
            f"{percent(bads[i] / (goods[i] + bads[i]), 1)}, against {percent(beside, 1)} at the "
            "scores beside it"
        )
    if not places:
        _check_one_scale(scores, goods, bads, name)
        _check_one_unit(scores, goods, bads, name)
        return
    options = " ".join(f"--missing-score={scores[i]:.15g}" for i in places)
    looks = "That looks like a placeholder" if len(places) == 1 else "Those look like placeholders"
    raise InputError(
        f"score {name} is {'; and '.join(said)}. {looks} for no score. Leave those loans out "
        f"with {options}, or keep them with --missing-score none.",
        "missing_score",
    )


def _real_scores(scores: Floats, goods: Floats, bads: Floats) -> tuple[int, int]:
    """Where the real scores start and stop, among distinct values in rising order.

    Codes at one end can hide those at the other, so both ends are cut at once.
    """
    size, total, found = len(scores), goods.sum() + bads.sum(), (0, len(scores))
    most = min(_MOST_CODES, size - 3)
    for below, above in sorted(product(range(most + 1), repeat=2), key=sum):
        high = size - above
        real = scores[below:high]
        if len(real) < max(3, below + above):
            continue
        lower, upper = goods[:below] + bads[:below], goods[high:] + bads[high:]
        if (
            (not below or _apart(real[::-1], scores[:below][::-1], lower[::-1]))
            and (not above or _apart(real, scores[high:], upper))
            and lower.sum() + upper.sum() < 0.95 * total
        ):
            found = below, high
    return found


def _apart(real: Floats, outer: Floats, loans: Floats) -> bool:
    """Whether the `outer` values, nearest first, are codes beyond the last of the `real` scores.

    A skewed score thins out as its gaps widen, and a capped one piles up with no gap. A code
    has both a gap and a pile.
    """
    value, (least, greatest) = outer[0], sorted((real[0], real[-1]))
    gap, spread = abs(value - real[-1]), greatest - least
    step = spread / (len(real) - 1)
    if greatest <= 1 and (value == 0 or (least >= 0 and 0 < value <= 1)):
        return False  # A probability can be 0 or 1.
    if value == 100 and least >= 0 and real[-1] != round(real[-1]) and least < 1:
        return False  # So can one in percent.
    if gap <= 4 * step:
        return False
    pile = loans[np.abs(outer - value) <= gap / 10].max()
    familiar = all(v in PLACEHOLDERS or n > 1 for v, n in zip(outer, loans, strict=True))
    long_tail = len(real) >= 20 and abs(real[-1] - real[len(real) // 2]) > 0.75 * spread
    far = gap > (2 * spread if long_tail else spread / 3)
    if value in PLACEHOLDERS and (familiar or pile >= 5) and far:
        return True
    if value < 0 <= least and gap > 10 * step and pile > 1:
        return True
    if len(real) < 20:
        # The first of a few bands is often much the widest, and a master scale grows by ratios.
        return bool(pile > 1 and gap > 3 * spread)
    local_step = abs(real[-1] - real[-11]) / 10
    if pile < 5:
        return bool(pile > 1 and gap > spread and gap > 15 * local_step)
    return bool(gap > spread / 15 and gap > 15 * local_step)


def _piles(scores: Floats, goods: Floats, bads: Floats) -> dict[int, float]:
    """Places where loans pile up with a bad rate out of line, each with the rate beside it.

    A real score's rate lies between its neighbours' or, at a cap, beyond them.
    """
    heavy = np.flatnonzero((goods >= FEWEST / 2) | (bads >= FEWEST / 2))
    piles, found = [], {}
    heaviest = heavy[np.argsort(-(goods[heavy] + bads[heavy]))[:50]]
    for place in heaviest.tolist() if len(goods) >= 20 else ():
        near = slice(max(place - 10, 0), place + 11)
        usual = np.quantile(goods[near] + bads[near], 0.7)
        if goods[place] + bads[place] >= max(FEWEST, 3 * usual):
            piles.append(place)
    piles = piles if len(piles) <= _MOST_PILES else []
    # Among a few grades nothing stands out by its mass, so a familiar code must do.
    for end in (0, len(goods) - 1) if 5 <= len(goods) < 20 else ():
        if scores[end] in PLACEHOLDERS and goods[end] + bads[end] >= FEWEST:
            piles.append(end)
    for place in piles:
        both = {step: _beside(goods, bads, place, step, piles) for step in (-1, 1)}
        sides = {step: side for step, side in both.items() if sum(side) >= FEWEST}
        trend = _trend(np.delete(goods, piles), np.delete(bads, piles))
        if _out_of_line((goods[place], bads[place]), sides, trend):
            found[place] = sum(side[1] for side in sides.values()) / sum(map(sum, sides.values()))
    return dict(sorted(found.items()))


def _check_one_scale(scores: Floats, goods: Floats, bads: Floats, name: str) -> None:
    """Refuse a range of codes, or another score's scale, too wide to list value by value."""
    some = scores[:: len(scores) // 10_000 + 1]
    widest = int(np.diff(some).argmax())
    cut = int(np.searchsorted(scores, (some[widest] + some[widest + 1]) / 2))
    gap = scores[cut] - scores[cut - 1]
    if len(scores) < 40 or gap < max(scores[cut - 1] - scores[0], scores[-1] - scores[cut]):
        return
    few, rest, edge, step = slice(cut), slice(cut, None), cut - 1, 1
    if goods[few].sum() + bads[few].sum() >= goods[rest].sum() + bads[rest].sum():
        few, rest, edge, step = rest, few, cut, -1
    fewer, sides = (goods[few].sum(), bads[few].sum()), {step: _beside(goods, bads, edge, step, [])}
    if sum(fewer) >= FEWEST and _out_of_line(fewer, sides, _trend(goods[rest], bads[rest])):
        ends = sorted((scores[edge], scores[0 if step == 1 else -1]))
        raise InputError(
            f"score {name} runs from {ends[0]:g} to {ends[1]:g} for {counted(sum(fewer), 'loan')}, "
            "far from the rest and with a bad rate out of line. Those look like codes or another "
            "scale. Empty those cells, or keep them with --missing-score none.",
            "missing_score",
        )


def _check_one_unit(scores: Floats, goods: Floats, bads: Floats, name: str) -> None:
    """Among probabilities and percentages together, the bad rate starts afresh at 1."""
    cut = int(np.searchsorted(scores, 1, "right"))
    if scores[0] < 0 or scores[-1] > 100 or min(cut, len(scores) - cut) < 10:
        return
    below, above = _beside(goods, bads, cut, -1, []), _beside(goods, bads, cut - 1, 1, [])
    if _trend(goods[:cut], bads[:cut]) * _gap(below, above) > 2 * _CHANCE:
        raise InputError(
            f"score {name} is above 1 for {counted(goods[cut:].sum() + bads[cut:].sum(), 'loan')}, "
            "and there its bad rate starts afresh, as if some were probabilities and some "
            "percentages. Write them all one way, or keep them with --missing-score none.",
            "missing_score",
        )


def check_letters(table: ScoreTable, name: str) -> None:
    """Refuse a last grade, such as X after G, that is far from the rest and out of line."""
    order = slice(None, None, 1 if table.higher_is == "safer" else -1)
    goods, bads = table.good_counts[order], table.bad_counts[order]
    labels = [(table.labels or ())[int(place)] for place in table.scores[order]]
    before, last = (ord(key(label).removeprefix("grade ")[0]) for label in labels[-2:])
    pile, sides = (goods[-1], bads[-1]), {-1: _beside(goods, bads, len(labels) - 1, -1, [])}
    if last - before > 2 and _out_of_line(pile, sides, _trend(goods[:-1], bads[:-1])):
        raise InputError(
            f"score {name} is {quoted(labels[-1])} for {counted(sum(pile), 'loan')}, far from the "
            "other grades and with a bad rate out of line. That looks like a placeholder for no "
            f"score. Leave those loans out with --missing-score={quoted(labels[-1])}, or keep them "
            "with --missing-score none.",
            "missing_score",
        )


def _trend(goods: Floats, bads: Floats) -> int:
    """1 if the bad rate clearly rises with the score, −1 if it clearly falls, and otherwise 0."""
    ranks, good, bad = middle_ranks(goods + bads), goods.sum(), bads.sum()
    lead = ranks @ bads * good - ranks @ goods * bad
    return int(np.sign(lead)) if lead**2 > Z**2 * good * bad * (good + bad) / 12 else 0


def _out_of_line(pile: _Counts, sides: dict[int, _Counts], trend: int) -> bool:
    """`sides` holds the loans below the pile under −1, and those above it under 1."""
    gaps = [_gap(pile, side) for side in sides.values()]
    if len(sides) == 1:
        # At an end, only a rate that turns against the trend is out of line.
        gaps.append(2 * _CHANCE * trend * next(iter(sides)))
    return bool(gaps) and (min(gaps) > _CHANCE or max(gaps) < -_CHANCE)


def _beside(goods: Floats, bads: Floats, place: int, step: int, piles: list[int]) -> _Counts:
    """The goods and bads on one side of a pile: as many loans as it has, and at least 100."""
    wanted = max(goods[place] + bads[place], 100)
    near = place + step * np.arange(1, min(int(wanted), len(goods)) + 1)
    near = near[(near >= 0) & (near < len(goods)) & ~np.isin(near, piles)]
    near = near[: np.searchsorted(np.cumsum(goods[near] + bads[near]), wanted) + 1]
    return goods[near].sum(), bads[near].sum()


def _gap(one: _Counts, other: _Counts) -> float:
    """The log odds ratio of a bad, in standard errors; 0 unless the odds are twofold apart."""
    cells = np.array([one, other]) + 0.5
    ratio = np.log(cells[0, 1] / cells[0, 0] * cells[1, 0] / cells[1, 1])
    return float(ratio / np.sqrt((1 / cells).sum())) if abs(ratio) > np.log(2) else 0.0
