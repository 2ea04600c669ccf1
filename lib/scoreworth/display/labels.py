"""Finding room for direct labels, so that they cover no line and no other label."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoreworth.core.table import Floats
from scoreworth.display import theme

# Labels are placed twice, for plots of these widths in pixels. Each layout suits any wider plot.
PHONE, DESK = 260, 480
GAP, LINE_HEIGHT = 7, 14
# A generous width for a bold letter, since the reader's font is not known.
LETTER = 0.6 * theme.FONT_SIZE
_PHONE_LETTERS = 20
# Sides of the anchor, as (rightwards, upwards), in order of preference.
_SIDES = ((0, 1), (-1, 1), (1, 1), (0, -1), (1, -1), (-1, -1), (1, 0), (-1, 0))


@dataclass(frozen=True)
class Shape:
    """Something drawn, as points in the unit square, and the label that it needs.

    Labels keep off a `solid` shape, and keep their distance too unless it is `faint`.
    """

    label: str
    points: Floats
    joined: bool = True
    solid: bool = True
    faint: bool = False


@dataclass(frozen=True)
class Place:
    """A label's anchor in the unit square, the side of it that it stands on, and its lines."""

    x: float
    y: float
    side: tuple[int, int]
    lines: tuple[str, ...]


def place_labels(shapes: Sequence[Shape], width: int, height: int) -> list[Place | None]:
    """A place for each shape's label; None for one that has no label or is out of view."""
    size = np.array([width, height - 50.0])
    traces = [_trace(shape, size) for shape in shapes]
    solid = [trace for trace, shape in zip(traces, shapes, strict=True) if shape.solid]
    everything = np.concatenate([np.empty((0, 2)), *solid])
    places: list[Place | None] = [None] * len(shapes)
    taken: list[tuple[Floats, Floats]] = []
    # Single points have the least choice, so they choose first.
    for i in sorted(range(len(shapes)), key=lambda i: len(traces[i]) > 1):
        if not shapes[i].label or not len(traces[i]):
            continue
        lines = _lines(shapes[i].label, width)
        half = np.array([LETTER * max(map(len, lines)), LINE_HEIGHT * len(lines)]) / 2
        steps = np.linspace(0, 1, 41)
        anchors = np.repeat(traces[i][(steps * (len(traces[i]) - 1)).astype(int)], 8, axis=0)
        sides = np.tile(_SIDES, (len(steps), 1))
        centres = anchors + sides * (half + GAP)
        cost = 3 * np.abs(np.repeat(steps, 8) - 0.55) + 0.05 * np.tile(np.arange(8), len(steps))
        cost += 8 * np.maximum(np.abs(centres - size / 2) + half - size / 2 - 2, 0).sum(axis=1)
        cost += 4 * (_gaps(centres, half, everything) < 2).sum(axis=1)
        own = _gaps(centres, np.zeros(2), traces[i]).min(axis=1)
        for j, other in enumerate(traces):
            if j != i and len(other) and shapes[j].solid and not shapes[j].faint:
                # A label near another line could be taken for that line's.
                cost += 0.4 * np.maximum(24 - _gaps(centres, half, other).min(axis=1), 0)
                if shapes[j].label:
                    # Where all lines are near, it matters which is nearest, and a label where two
                    # run together names neither.
                    nearer = own - _gaps(centres, np.zeros(2), other).min(axis=1)
                    cost += 30 * np.clip(nearer / 4 + 1, 0, 1.5)
        for centre, other_half in taken:
            cost += 500 * (np.abs(centres - centre) < half + other_half + 3).all(axis=1)
        # Rounding keeps the choice the same on every machine.
        best = int(np.argmin(cost.round(3)))
        taken.append((centres[best], half))
        x, y = anchors[best] / size
        places[i] = Place(float(x), float(y), (int(sides[best, 0]), int(sides[best, 1])), lines)
    return places


def _lines(label: str, width: int) -> tuple[str, ...]:
    """A label as it stands or, on a phone, broken between words if it is long."""
    if width >= DESK or len(label) <= _PHONE_LETTERS or label.isspace():
        return (label,)
    letters = max(_PHONE_LETTERS, len(label) // 2)
    return tuple(textwrap.wrap(label, letters, break_long_words=False, break_on_hyphens=False))


def _gaps(centres: Floats, half: Floats, points: Floats) -> Floats:
    """The distance from each box to each point, negative inside it."""
    across = np.abs(centres[:, :1] - points[:, 0]) - half[0]
    return np.maximum(across, np.abs(centres[:, 1:] - points[:, 1]) - half[1])


def _trace(shape: Shape, size: Floats) -> Floats:
    """The visible part of a shape, as pixels a few apart."""
    points = np.clip(shape.points[np.isfinite(shape.points).all(axis=1)], -20, 20) * size
    if shape.joined and len(points) > 1:
        along = np.concatenate(([0], np.hypot(*np.diff(points, axis=0).T).cumsum()))
        steps = np.linspace(0, along[-1], int(along[-1] / 4) + 2)
        points = np.column_stack([np.interp(steps, along, column) for column in points.T])
    return points[((points >= -0.5) & (points <= size + 0.5)).all(axis=1)]
