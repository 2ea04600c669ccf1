"""The parts that a chart is described with. `plot` draws them."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from scoreworth.core.table import ScoreTable
from scoreworth.display import theme


@dataclass(frozen=True)
class Axis:
    """Words with units, a d3 number format, and the range (the data's own if left out).

    With `labels`, values are places in that list. Whatever lies outside `domain` is clipped.
    """

    title: str
    format: str = ",.8~r"
    _: KW_ONLY
    domain: tuple[float, float] | None = None
    log: bool = False
    reverse: bool = False
    labels: tuple[str, ...] | None = None


APPROVAL = Axis("Approval rate", ".0%", domain=(0, 1))
PROFIT = Axis("Profit (% of the money asked for)", ".1%")
GOODS_REJECTED = Axis("Share of goods rejected", ".0%", domain=(0, 1))
BADS_REJECTED = Axis("Share of bads rejected", ".0%", domain=(0, 1.08))


def score_axis(table: ScoreTable, title: str) -> Axis:
    """An axis for `table.scores`, in the user's units or grades, with safer to the right."""
    return Axis(
        f"{title} (safer to the right)",
        ".6~g",
        reverse=table.higher_is == "riskier",
        labels=table.labels,
    )


@dataclass(frozen=True)
class Line:
    """A curve, labelled where there is room. A NaN breaks it; an empty label leaves it bare."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = theme.SCORE
    _: KW_ONLY
    dashed: bool = False
    thin: bool = False
    steps: bool = False


@dataclass(frozen=True)
class Dots:
    """Separate points, with a vertical interval at each if `low` and `high` are given."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = theme.SCORE
    _: KW_ONLY
    low: ArrayLike | None = None
    high: ArrayLike | None = None


@dataclass(frozen=True)
class Band:
    """The area between two curves."""

    label: str
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str = theme.SCORE


@dataclass(frozen=True)
class Mark:
    """A point that matters."""

    label: str
    x: float
    y: float
    colour: str = theme.BEST


@dataclass(frozen=True)
class Rule:
    """A line across the whole chart, upright at `x` or level at `y`."""

    label: str
    _: KW_ONLY
    x: float | None = None
    y: float | None = None
    colour: str = theme.GREY


@dataclass(frozen=True)
class Region:
    """A shaded stretch of the horizontal axis."""

    label: str
    start: float
    end: float
    colour: str = theme.GREY


@dataclass(frozen=True)
class Slider:
    """An assumption that the reader can move. Expressions call it by `name`."""

    name: str
    label: str
    value: float
    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Live:
    """A line or point that follows the sliders.

    `x`, `y`, `where` and `text` are Vega expressions in the sliders' names and in the columns
    of `data`, written ``datum.name``. Put a user's text in `data`, never in an expression.
    Rows that fail `where` are dropped. A point is drawn at the first of the highest rows left.
    `text` is written beside a point, or beside row `text_row` of a line.
    A `guide` is a tangent, a marker or a mere anchor for `text`. Its place is no figure, so it has
    no tooltip, and it may run off the axes. Nor has a point with `text` a tooltip.
    `prepare` holds Vega-Lite transforms that run on `data` before anything else.
    """

    kind: Literal["line", "point"]
    data: Mapping[str, ArrayLike]
    x: str
    y: str
    colour: str = theme.SCORE
    _: KW_ONLY
    where: str | None = None
    text: str | None = None
    text_row: int = 0
    text_side: Literal["above", "below"] = "above"
    dashed: bool = False
    guide: bool = False
    prepare: tuple[Mapping[str, object], ...] = ()


ZERO = Rule("", y=0)

Part = Line | Dots | Band | Mark | Rule | Region | Live
