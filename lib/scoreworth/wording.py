"""Numbers and policies in plain words, for prose, charts and the terminal."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from scoreworth.core.table import ScoreTable

NO_VALUE = "–"


def number(value: float | None, spec: str = ",.2f") -> str:
    """A number in a Python format, with a true minus sign, or a dash when there is none.

    Examples
    --------
    >>> number(-1234.5, ",.1f"), number(-0.001), number(None)
    ('−1,234.5', '0.00', '–')
    """
    if value is None or not math.isfinite(value):
        return NO_VALUE
    # A share that falls exactly on a half must not round by the last bit of a machine's sums.
    text = format(
        float(f"{value:.12g}") if isinstance(value, float) and abs(value) < 1e9 else value, spec
    )
    return (text if re.search("[1-9]", text) else text.lstrip("+-")).replace("-", "−")


def percent(share: float | None, places: int = 0) -> str:
    """A percentage, with more places where rounding would make it look like none or all.

    Examples
    --------
    >>> percent(0.764), percent(0.997), percent(0.0004), percent(1)
    ('76%', '99.7%', '0.04%', '100%')
    """
    for shown in range(places, max(places, 3) + 1):
        text = number(share, f",.{shown}%")
        if share is None or not re.fullmatch(r"(10)?0(\.0+)?%", text):
            return text
    return number(share, f",.{places}%")


def span(ends: Iterable[float], places: int = 0) -> str:
    """An interval of shares, such as "4.1% to 4.7%"."""
    return " to ".join(percent(end, places) for end in ends)


def basis_points(share: float, places: int = 0) -> str:
    """A small share in hundredths of one per cent.

    Examples
    --------
    >>> basis_points(0.0123), basis_points(0.00004)
    ('123 bp', '0.4 bp')
    """
    small = 1e-9 < abs(share) < 1e-4
    return f"{number(share * 1e4, f',.{max(places, int(small))}f')} bp"


def money(value: float, currency: str | None = None) -> str:
    """A sum to three figures, with any currency.

    Examples
    --------
    >>> money(21_628_069, "$"), money(-1_123_827, "EUR"), money(460_296_150), money(45_678.9)
    ('$21.6m', '−EUR 1.12m', '460 million', '45,700')
    """
    size, unit = float(f"{abs(value):.3g}"), ""
    for scale, short, long in ((1e9, "bn", " billion"), (1e6, "m", " million")):
        if size >= scale:
            size, unit = size / scale, short if currency else long
            break
    places = 0 if size >= 100 or not unit else 1 if size >= 10 else 2
    label = f"{currency} " if currency and currency[-1].isalpha() else currency or ""
    sign = "−" if value < 0 and round(size, places) else ""
    return f"{sign}{label}{size:,.{places}f}{unit}"


def p_text(p_value: float) -> str:
    """A p-value to three places.

    Examples
    --------
    >>> p_text(0.0314), p_text(1e-9), p_text(1)
    ('p = 0.031', 'p < 0.001', 'p > 0.999')
    """
    if p_value > 0.999:
        return "p > 0.999"
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def bp_interval(value: float, low: float, high: float) -> str:
    """A small share and its 95% interval, in basis points.

    Examples
    --------
    >>> bp_interval(0.0123, 0.01, 0.0146), bp_interval(0.0002, -0.0001, 0.0005)
    ('123 bp (95% interval 100 to 146)', '2.0 bp (95% interval −1.0 to 5.0)')
    >>> bp_interval(0.00001, -0.0006, 0.0008)
    '0.1 bp (95% interval −6.0 to 8.0)'
    """
    spec = f",.{int(high - low < 1e-3 or 1e-9 < abs(value) < 1e-4)}f"
    return "{} bp (95% interval {} to {})".format(
        *(number(x * 1e4, spec) for x in (value, low, high))
    )


def counted(number: float, noun: str) -> str:
    """A count with its noun, in the singular or plural."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def series(items: Iterable[str], last: str = "and") -> str:
    """Items as a phrase: "a", "a and b", "a, b and c"."""
    words = list(items)
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def shortened(name: str) -> str:
    """A name that fits on a chart. Both ends stay, since columns often differ only at one.

    Examples
    --------
    >>> shortened("fico"), shortened("application_scorecard_points_version_2")
    ('fico', 'application_sc…ints_version_2')
    """
    return name if len(name) <= 30 else f"{name[:14]}…{name[-14:]}"


def cutoff_text(table: ScoreTable, index: int) -> str:
    """The cut-off of policy `index`, in the fewest digits (four at least) that give that policy."""
    cutoff = table.cutoff(index)
    if cutoff is None:
        return "none"
    if isinstance(cutoff, str):
        return cutoff
    exact = Decimal(repr(cutoff))
    if isinstance(cutoff, float) and len(exact.as_tuple().digits) > 6:
        towards_risk = ROUND_FLOOR if table.higher_is == "safer" else ROUND_CEILING
        rounded = (Context(digits, towards_risk).plus(exact) for digits in range(4, 18))
        exact = next(value for value in rounded if table.index(float(value)) == index)
    return f"{exact:f}".replace("-", "−")


def band_name(ends: Iterable[str]) -> str:
    """A band by its ends: "5 to 6", or "7" where they read the same."""
    return " to ".join(dict.fromkeys(ends))


def band_names(table: ScoreTable, starts: Iterable[int], stops: Iterable[int]) -> list[str]:
    """Each slice of the table's scores, by its riskiest and its safest score.

    Examples
    --------
    >>> band_names(ScoreTable.from_counts([5, 6, 7], [10, 40, 50], [10, 4, 1]), [0, 2], [2, 3])
    ['5 to 6', '7']
    """
    return [
        band_name(cutoff_text(table, index) for index in sorted({start, stop - 1}))
        for start, stop in zip(starts, stops, strict=True)
    ]


def policy_cell(table: ScoreTable, index: int) -> str:
    """Policy `index` for a cell of a table: its cut-off, "everyone" or "no one"."""
    return {0: "everyone", len(table): "no one"}.get(index) or cutoff_text(table, index)


def accepted(table: ScoreTable, index: int, score: str) -> str:
    """Whom policy `index` accepts, to follow the word "accept".

    Examples
    --------
    >>> table = ScoreTable.from_counts([500, 600, 700], [10, 40, 50], [10, 4, 1])
    >>> [accepted(table, index, "fico") for index in (0, 1, 3)]
    ['everyone', 'fico of 600 and above', 'no one']
    """
    if index in (0, len(table)):
        return "no one" if index else "everyone"
    cutoff = cutoff_text(table, index)
    if table.labels is not None:
        return f"{score} of {cutoff} and safer"
    return f"{score} of {cutoff} and {'above' if table.higher_is == 'safer' else 'below'}"
