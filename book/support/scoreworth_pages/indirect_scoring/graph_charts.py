"""A graph of variables, drawn on a ring with default at the top."""

from collections.abc import Sequence

import altair as alt
import networkx as nx
import numpy as np

from scoreworth.display import theme
from scoreworth.display.plot import Layer, finished, rows
from scoreworth.scorecards.graphs import DEFAULT, markov_blanket, successor_cliques
from scoreworth.wording import series

_CLIQUES = (theme.BLUE, theme.PURPLE, theme.AMBER, theme.GREEN)
# In pixels, so that an arrow points along its line on a screen of any width.
_HEADING = (
    "atan2(scale('x', datum.x2) - scale('x', datum.x1), "
    "scale('y', datum.y1) - scale('y', datum.y2)) * 180 / PI"
)


def graph_chart(graph: nx.Graph, names: Sequence[str], title: str) -> alt.LayerChart:
    """Edges that touch default are heavy. A variable that the score does not need is hollow.

    With arrows, the members of a successor clique share a colour and a number.
    """
    ring = nx.circular_layout(sorted(graph))
    y, x = np.array([ring[node] for node in sorted(graph)], float).round(3).T
    labels, colours = list(names), [theme.BAD, *[theme.SCORE] * (len(names) - 1)]
    if graph.is_directed():
        needed, link = markov_blanket(graph), "to"
        colours[1:] = [theme.GREY] * (len(names) - 1)
        for number, clique in enumerate(successor_cliques(graph)):
            for node in clique:
                colours[node] = _CLIQUES[number % len(_CLIQUES)]
                labels[node] = f"{number + 1}: {names[node]}"
    else:
        needed, link = list(graph[DEFAULT]), "and"
    edges = sorted(graph.edges if graph.is_directed() else map(sorted, graph.edges))
    layers: list[Layer] = []
    for heavy in (False, True):
        if some := [edge for edge in edges if (DEFAULT in edge) == heavy]:
            a, b = np.array(some).T
            ends = {"x1": x[a], "y1": y[a], "x2": x[b], "y2": y[b]}
            tips = [f"{names[one]} {link} {names[other]}" for one, other in some]
            layers += _edges(ends | {"tip": tips}, heavy=heavy, arrows=graph.is_directed())
    for node, colour in enumerate(colours):
        filled = node in (DEFAULT, *needed)
        layers += _node(x[node], y[node], labels[node], colour, filled=filled)
    for layer in layers:
        for axis, reach in (("x", 2.5), ("y", 1.2)):
            scale = {"domain": [-reach, reach], "nice": False}
            place = {"field": axis, "type": "quantitative", "scale": scale, "axis": None}
            layer["encoding"][axis] = place
    joined = "; ".join(f"{names[a]} {link} {names[b]}" for a, b in edges) or "none"
    kind = "Arrows" if graph.is_directed() else "Edges"
    alt_text = f"A graph of {series(names)}. {kind}: {joined}."
    return finished(layers, title=title, alt_text=alt_text, height=290)


def _edges(ends: dict[str, object], *, heavy: bool, arrows: bool) -> list[Layer]:
    def along(share: float) -> list[dict[str, str]]:
        return [
            {"calculate": f"{1 - share:g} * datum.{n}1 + {share:g} * datum.{n}2", "as": n}
            for n in "xy"
        ]

    colour, tip = theme.BAD if heavy else theme.GREY, {"field": "tip", "type": "nominal"}
    line = {
        "mark": {"type": "rule", "color": colour, "strokeWidth": 2.4 if heavy else 1.1},
        "transform": along(0),
        "encoding": {"x2": {"field": "x2"}, "y2": {"field": "y2"}, "tooltip": tip},
    }
    point = {"type": "point", "shape": "M0,-1.4L0.8,1L-0.8,1Z", "filled": True, "opacity": 1}
    head = {
        "mark": point
        | {"color": colour, "size": 110 if heavy else 70, "angle": {"expr": _HEADING}},
        "transform": along(0.72),
        "encoding": {},
    }
    return [{"data": rows(ends)} | layer for layer in [line, head][: 1 + arrows]]


def _node(x: float, y: float, label: str, colour: str, *, filled: bool) -> list[Layer]:
    side = int(np.sign(x))
    dot = {"type": "point", "size": 190, "opacity": 1, "strokeWidth": 2, "filled": filled}
    words = {
        "type": "text",
        "fontWeight": 600,
        "align": ("center", "left", "right")[side],
        "dx": 12 * side,
        "dy": 0 if side else -17 * int(np.sign(y)),
        "limit": {"expr": f"width * {0.5 - abs(x) / 5:.3f} - 12"},
    }
    data, text = rows({"x": x, "y": y, "text": label}), {"field": "text", "type": "nominal"}
    return [
        {"data": data, "mark": mark | {"color": colour}, "encoding": {channel: text}}
        for mark, channel in ((dot, "tooltip"), (words, "text"))
    ]
