"""Showing prose, tables and charts in a notebook, so that they also work in the built book."""

import math
import os
import re
from typing import Any

import altair as alt
from IPython.display import display

from scoreworth.display.protocol import CHART_TYPE, NO_PICTURES

_MARKUP = re.compile(r"[!-$&*+:-@\[-^`{-~]|(?<![^\W_])_|_(?![^\W_])|^[-.)]|(?<=\d)[.)](?= |$)")


def escaped(text: object) -> str:
    """Any text as Markdown that shows that text, and is never markup, maths or a directive.

    Examples
    --------
    >>> escaped("sub_grade <b>")
    'sub_grade &#60;b&#62;'
    """

    def entity(match: re.Match[str]) -> str:
        # JupyterLab looks for maths after decoding entities, but not across elements.
        code = f"&#{ord(match[0])};"
        return f"<span>{code}</span>" if match[0] in "$\\" else code

    return _MARKUP.sub(entity, " ".join(str(text).split()))


def say(*paragraphs: str, box: str | None = None) -> None:
    """Show computed Markdown, passing over empty paragraphs. Users' text must be `escaped`."""
    text = "\n\n".join(filter(None, paragraphs))
    if text:
        text = f'<div class="sw-{box}">\n\n{text}\n\n</div>' if box else text
        display({"text/markdown": text}, raw=True)


def warn(*paragraphs: str) -> None:
    """Show what the reader must not miss."""
    say(*paragraphs, box="warning")


def use_book_charts() -> None:
    """Make every Altair chart show as a spec that JupyterLab and the book draw offline."""
    alt.renderers.register("scoreworth", _bundle)
    alt.renderers.enable("scoreworth")


def _bundle(spec: dict[str, Any], **_: Any) -> dict[str, Any]:
    spec = _portable(spec)
    bundle: dict[str, Any] = {CHART_TYPE: spec, "text/plain": spec.get("description", "A chart")}
    if not os.environ.get(NO_PICTURES):
        import vl_convert

        # For viewers that run no scripts, such as a repository's preview.
        bundle["image/png"] = vl_convert.vegalite_to_png(spec)
    return bundle


def _portable(spec: dict[str, Any]) -> dict[str, Any]:
    """The spec with floats rounded and data sets renamed, so that it is the same everywhere."""
    datasets = dict(spec.pop("datasets", {}))
    shared: dict[str, tuple[str, Any]] = {}

    def walk(node: Any) -> Any:
        if isinstance(node, float):
            # In two steps, so that a half does not round by the last bit of a machine's sums.
            short = float(f"{float(f'{node:.10g}'):.6g}")
            return short * (abs(node) > 1e-13) + 0.0 if math.isfinite(node) else None
        if isinstance(node, list):
            return [walk(item) for item in node]
        if not isinstance(node, dict):
            return node
        source = node.get("data")
        walked = {key: walk(value) for key, value in node.items() if key != "data"}
        if isinstance(source, dict) and ("values" in source or source.get("name") in datasets):
            values = walk(source["values"] if "values" in source else datasets[source["name"]])
            source = {"name": shared.setdefault(repr(values), (f"data-{len(shared)}", values))[0]}
        return walked if source is None else walked | {"data": source}

    portable = walk(spec) | {"$schema": "https://vega.github.io/schema/vega-lite/v5.json"}
    return portable | {"datasets": dict(shared.values())}
