"""Horizontal bars, for comparing a few named things."""

import json
from collections.abc import Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from scoreworth.display import theme
from scoreworth.display.parts import Axis
from scoreworth.display.plot import Layer, finished, rows
from scoreworth.display.scales import Scale


def bars(
    labels: Sequence[str],
    values: ArrayLike,
    *,
    axis: Axis,
    title: str,
    alt_text: str,
    colours: Sequence[str] | str = theme.SCORE,
    starts: ArrayLike = 0.0,
    notes: Sequence[str] | None = None,
) -> alt.LayerChart:
    """A bar from `starts` to `values` for each label. `notes` replace the values in the text.

    Labels stand above their bars, where they have the whole width even on a phone.
    """
    ends, begins = np.broadcast_arrays(np.asarray(values, float), np.asarray(starts, float))
    scale = Scale.fitted(axis, np.concatenate([begins, ends]), 0.03)
    columns = {"x": ends, "start": begins, "label": labels, "colour": colours, "note": notes or ""}
    words = f"datum.label + {json.dumps(': ')} + (datum.note || {scale.shown('datum.x')})"
    shared: Layer = {"data": rows(columns), "transform": [{"calculate": words, "as": "text"}]}
    row = {"field": "i", "type": "ordinal", "axis": None}
    text = {"field": "text", "type": "nominal"}
    bar: Layer = {
        "mark": {"type": "bar", "height": 14, "yOffset": 8, "clip": True},
        "encoding": {
            "x": scale.encoding("x"),
            "x2": {"field": "start"},
            "y": row,
            "color": {"field": "colour", "type": "nominal", "scale": None},
            "tooltip": text,
        },
    }
    label: Layer = {
        "mark": {"type": "text", "align": "left", "dy": -9, "color": theme.INK},
        "encoding": {"x": {"value": 2}, "y": row, "text": text},
    }
    layers = [shared | bar, shared | label]
    return finished(layers, title=title, alt_text=alt_text, height=42 * len(labels))
