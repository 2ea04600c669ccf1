"""Drawing a chart from its parts, with direct labels, tooltips and alt text."""

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from scoreworth.core.table import Floats
from scoreworth.display import theme
from scoreworth.display.labels import (
    DESK,
    GAP,
    LETTER,
    LINE_HEIGHT,
    PHONE,
    Place,
    Shape,
    place_labels,
)
from scoreworth.display.parts import Axis, Band, Dots, Line, Live, Mark, Part, Region, Rule, Slider
from scoreworth.display.scales import Scale

Layer = dict[str, Any]


class _Chart(alt.LayerChart):
    """Shown unchecked, as checking took half a chapter's time. A test checks every spec."""

    def _repr_mimebundle_(self, *args: Any, **kwds: Any) -> Any:
        with alt.utils.schemapi.debug_mode(False):
            spec = self.to_dict(validate=False, context={"pre_transform": False})
        renderer = alt.renderers.get()
        return renderer(spec) if renderer else None


def plot(
    *parts: Part,
    x: Axis,
    y: Axis,
    title: str,
    alt_text: str,
    sliders: Sequence[Slider] = (),
    height: int = theme.HEIGHT,
) -> alt.LayerChart:
    """Parts on two numeric axes, drawn in the order given. `title` states the one message.

    All words are plain text. With `Live` parts, give both axes a domain.
    """
    extents = [_extent(part) for part in parts]
    xs = Scale.fitted(x, np.concatenate([e[0] for e in extents]), 0.01)
    ys = Scale.fitted(y, np.concatenate([e[1] for e in extents]), 0.08)
    axes = {"x": xs.encoding("x"), "y": ys.encoding("y")}
    layers = [layer for part in parts for layer in _layers(part, xs, ys)]
    fixed = [part for part in parts if not isinstance(part, Live)]
    shapes = [_shape(part, xs, ys) for part in fixed]
    shapes += [whisker for part in fixed for whisker in _whiskers(part, xs, ys)]
    layouts = (place_labels(shapes, width, height)[: len(fixed)] for width in (DESK, PHONE))
    for part, desk, phone in zip(fixed, *layouts, strict=True):
        if desk and phone:
            layers.append(_label(part.colour, desk, phone, xs, ys))
    # Words go on top. They and the moving parts have names, by which the built page finds them.
    layers.sort(key=_is_text)
    for number, layer in enumerate(layers):
        layer["encoding"] = axes | layer.get("encoding", {})
        if name := "label" if _is_text(layer) else layer.get("name"):
            layer["name"] = f"{name}_{number}"
    return finished(layers, title=title, alt_text=alt_text, sliders=sliders, height=height)


def finished(
    layers: Sequence[Layer],
    *,
    title: str,
    alt_text: str,
    sliders: Sequence[Slider] = (),
    height: int = theme.HEIGHT,
) -> alt.LayerChart:
    """Vega-Lite layers as a chart in the book's theme. It is one view, so it fits any screen."""
    settings: dict[str, Any] = {
        "width": theme.WIDTH,
        "height": height,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "title": {"text": textwrap.wrap(title, 76, break_on_hyphens=False)},
        "description": alt_text,
        "config": theme.CONFIG,
    }
    with alt.utils.schemapi.debug_mode(False):
        if sliders:
            settings["params"] = [alt.VariableParameter(**_parameter(one)) for one in sliders]
        return _Chart(layer=[_view(**layer) for layer in layers], **settings)


def _is_text(layer: Layer) -> bool:
    return bool(layer["mark"]["type"] == "text")


def _view(encoding: dict[str, Any], **layer: Any) -> alt.Chart:
    if _is_text(layer):
        # A label's place is no figure.
        encoding = {channel: value for channel, value in encoding.items() if channel != "tooltip"}
    return alt.Chart(encoding=alt.FacetedEncoding(**encoding), **layer)


def rows(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Columns as Vega-Lite inline data, each row with its place under "i"."""
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    cells = zip(*(array.tolist() for array in arrays), strict=True)
    return {"values": [dict(zip(columns, row, strict=True), i=i) for i, row in enumerate(cells)]}


def _parameter(slider: Slider) -> dict[str, Any]:
    limits = {"min": slider.low, "max": slider.high, "step": slider.step}
    bind = {"input": "range", "name": slider.label} | {k: float(v) for k, v in limits.items()}
    return {"name": slider.name, "value": float(slider.value), "bind": bind}


def _floats(*values: ArrayLike | None) -> Floats:
    given = [np.ravel(np.asarray(value, dtype=float)) for value in values if value is not None]
    return np.concatenate([np.empty(0), *given])


def _extent(part: Part) -> tuple[Floats, Floats]:
    match part:
        case Live():
            return _floats(), _floats()
        case Region():
            return _floats(part.start, part.end), _floats()
        case Band():
            return _floats(part.x), _floats(part.low, part.high)
        case Dots():
            return _floats(part.x), _floats(part.y, part.low, part.high)
    return _floats(part.x), _floats(part.y)


def _path(part: Line | Dots | Mark | Rule, xs: Scale, ys: Scale) -> tuple[Floats, Floats]:
    x, y = _floats(part.x), _floats(part.y)
    if isinstance(part, Rule) and part.y is None:
        return x.repeat(2), _floats(ys.low, ys.high)
    if isinstance(part, Rule):
        return _floats(xs.low, xs.high), y.repeat(2)
    if isinstance(part, Line) and part.steps:
        return x.repeat(2)[1:], y.repeat(2)[:-1]
    return x, y


def _shape(part: Line | Dots | Band | Mark | Rule | Region, xs: Scale, ys: Scale) -> Shape:
    if isinstance(part, Region):
        middle = np.clip(xs.unit([part.start, part.end]), 0, 1).mean()
        return Shape(part.label, np.array([[middle, 0.0], [middle, 1.0]]), solid=False)
    if isinstance(part, Band):
        centre = (ys.unit(part.low) + ys.unit(part.high)) / 2
        points = np.column_stack(np.broadcast_arrays(xs.unit(part.x), centre))
        return Shape(part.label, points, solid=False)
    x, y = _path(part, xs, ys)
    return Shape(part.label, np.column_stack([xs.unit(x), ys.unit(y)]), not isinstance(part, Dots))


def _whiskers(part: Part, xs: Scale, ys: Scale) -> Iterator[Shape]:
    if isinstance(part, Dots) and part.low is not None and part.high is not None:
        ends = np.broadcast_arrays(xs.unit(part.x), ys.unit(part.low), ys.unit(part.high))
        for x, low, high in np.column_stack(ends):
            yield Shape("", np.array([[x, low], [x, high]]), faint=True)


def _layers(part: Part, xs: Scale, ys: Scale) -> Iterator[Layer]:
    paint = {"color": part.colour, "clip": True}
    if isinstance(part, Live):
        yield from _live(part, xs, ys)
    elif isinstance(part, Region):
        data = rows({"x": [part.start, part.end], "y": ys.low, "top": ys.high})
        yield _spanning(data, {"type": "area", "opacity": 0.13} | paint)
    elif isinstance(part, Band):
        data = rows({"x": part.x, "y": part.low, "top": part.high})
        yield _spanning(data, {"type": "area", "opacity": 0.18} | paint)
    elif isinstance(part, Line | Rule):
        data = rows(dict(zip("xy", _path(part, xs, ys), strict=True)))
        if isinstance(part, Rule):
            yield _line(data, part.colour, dashed=bool(part.label), thin=True)
        else:
            yield _line(data, part.colour, dashed=part.dashed, thin=part.thin)
            yield _tipped({"data": data, "mark": _HOVER}, part.label, xs, ys)
    else:
        if isinstance(part, Dots) and part.low is not None and part.high is not None:
            data = rows({"x": part.x, "y": part.low, "top": part.high})
            yield _spanning(data, {"type": "rule", "opacity": 0.85} | paint)
        dot = _dot(part.colour, 90 if isinstance(part, Mark) else 40)
        dot["clip"] = isinstance(part, Dots)
        yield _tipped({"data": rows({"x": part.x, "y": part.y}), "mark": dot}, part.label, xs, ys)


_HOVER = {"type": "circle", "size": 160, "opacity": 0, "clip": True}


def _dot(colour: str, size: int) -> dict[str, Any]:
    return {"type": "circle", "size": size, "opacity": 1, "color": colour}


def _line(data: dict[str, Any], colour: str, *, dashed: bool, thin: bool) -> Layer:
    mark = {"type": "line", "color": colour, "clip": True, "strokeWidth": 1.2 if thin else 2.4}
    mark |= {"strokeJoin": "round"} | ({"strokeDash": [6, 4]} if dashed else {})
    return {"data": data, "mark": mark, "encoding": {"order": {"field": "i", "type": "ordinal"}}}


def _spanning(data: dict[str, Any], mark: dict[str, Any]) -> Layer:
    return {"data": data, "mark": mark, "encoding": {"y2": {"field": "top"}}}


def _tipped(layer: Layer, label: str, xs: Scale, ys: Scale) -> Layer:
    lines = [json.dumps(label)] * bool(label) + [xs.tip("datum.x"), ys.tip("datum.y")]
    tip = {"calculate": " + '\\n' + ".join(lines), "as": "tip"}
    return layer | {
        "transform": [*layer.get("transform", []), tip],
        "encoding": {"tooltip": {"field": "tip", "type": "nominal"}},
    }


def _label(colour: str, desk: Place, phone: Place, xs: Scale, ys: Scale) -> Layer:
    """A label with a row for each layout. The plot's width decides which is drawn."""
    values = [
        {
            "x": xs.value(place.x),
            "y": ys.value(place.y),
            "text": "\n".join(place.lines),
            "right": place.side[0],
            "up": place.side[1],
            "letters": max(map(len, place.lines)),
            "lines": len(place.lines),
            "phone": place is phone,
        }
        for place in (desk, phone)
    ]
    fields = {name: f"datum.{name}" for name in ("right", "up", "letters", "lines")}
    shown = {"filter": f"datum.phone == (width < {DESK})"}
    return _text(colour, **fields) | {"data": {"values": values}, "transform": [shown]}


def _text(colour: str, *, right: str, up: str, letters: str, lines: str) -> Layer:
    """Text beside a point, slid inwards if it would leave the plot. The rest are expressions."""
    # Two letters are added, since a short word may be all wide ones.
    anchor, half = "scale('x', datum.x)", f"min({LETTER / 2:.1f} * ({letters} + 2), width / 2)"
    centre = f"clamp({anchor} + {right} * ({GAP} + {half}), {half}, width - {half})"
    varying = {
        "align": f"['right', 'center', 'left'][{right} + 1]",
        "baseline": f"['top', 'middle', 'bottom'][{up} + 1]",
        "dx": f"{centre} - {right} * {half} - {anchor}",
        # The baseline is that of the first line, and the others hang below it.
        "dy": f"-{GAP} * {up} - {LINE_HEIGHT / 2:g} * ({up} + 1) * ({lines} - 1)",
        "limit": "width",
    }
    mark = {"type": "text", "color": colour, "fontWeight": 600}
    mark |= {"lineBreak": "\n", "lineHeight": LINE_HEIGHT}
    mark |= {name: {"expr": expression} for name, expression in varying.items()}
    return {"mark": mark, "encoding": {"text": {"field": "text", "type": "nominal"}}}


def _live(part: Live, xs: Scale, ys: Scale) -> Iterator[Layer]:
    data = rows(part.data)
    steps: list[dict[str, Any]] = [dict(step) for step in part.prepare]
    steps += [{"filter": part.where}] if part.where else []
    steps += [{"calculate": part.x, "as": "x"}, {"calculate": part.y, "as": "y"}]
    if part.kind == "point":
        order = [{"field": "y", "order": "descending"}, {"field": "i"}]
        steps += [{"window": [{"op": "row_number", "as": "rank"}], "sort": order}]
        steps += [{"filter": "datum.rank == 1"}]
    else:
        line = _line(data, part.colour, dashed=part.dashed, thin=False)
        yield line | {"transform": steps, "name": "guide" if part.guide else "curve"}
    # A point beyond the axes would stretch the chart to reach it.
    seen = [f"inrange(datum.{n}, [{s.low:.9g}, {s.high:.9g}])" for n, s in (("x", xs), ("y", ys))]
    steps = [*steps, {"filter": " && ".join(seen)}]
    if part.kind == "point":
        dot = {"data": data, "mark": _dot(part.colour, 90), "transform": steps, "name": "point"}
        yield dot if part.guide or part.text is not None else _tipped(dot, "", xs, ys)
    elif not part.guide:
        yield _tipped({"data": data, "mark": _HOVER, "transform": steps}, "", xs, ys)
    if part.text is not None:
        steps = steps + [{"filter": f"datum.i == {part.text_row}"}] * (part.kind == "line")
        steps += [{"calculate": part.text, "as": "text"}]
        up = "1" if part.text_side == "above" else "-1"
        layer = _text(part.colour, right="0", up=up, letters="length(datum.text)", lines="1")
        yield layer | {"data": data, "transform": steps}
