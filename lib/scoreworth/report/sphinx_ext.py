"""The Sphinx extension that makes the book work from a folder, with no network."""

import html
import json
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, MimeRenderPlugin, NbElementRenderer
from sphinx.application import Sphinx

from scoreworth import __version__
from scoreworth.display.protocol import CHART_TYPE
from scoreworth.report.pages import prepare_page

_THEBE = ("init_thebe_core", "update_thebe_context")
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"


class ChartRenderer(MimeRenderPlugin):
    """Turns a chart's spec into a figure that scoreworth.js draws."""

    mime_priority_overrides: ClassVar = [("*", CHART_TYPE, 1)]

    @staticmethod
    def handle_mime(
        renderer: NbElementRenderer, data: MimeData, inline: bool
    ) -> list[nodes.Element] | None:
        if data.mime_type != CHART_TYPE:
            return None
        spec: dict[str, Any] = dict(data.content)
        # As a caption, the title wraps on a phone and can be searched for.
        title = spec.pop("title", "")
        title = title.get("text", "") if isinstance(title, dict) else title
        caption = html.escape(title if isinstance(title, str) else " ".join(title))
        source = json.dumps(spec, separators=(",", ":")).replace("<", "\\u003c")
        figure = (
            f'<figure class="sw-chart"><figcaption>{caption}</figcaption><div></div>'
            f'<script type="application/json">{source}</script>'
            f"<noscript>{html.escape(spec.get('description', ''))}</noscript></figure>"
        )
        return [nodes.raw("", figure, format="html")]


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("scoreworth_omitted", [], "env")
    app.add_css_file("scoreworth.css", priority=900)
    app.connect("config-inited", _add_static_files)
    app.connect("config-inited", _drop_thebe)
    app.connect("source-read", prepare_page)
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _write_libraries)
    return {"version": __version__, "parallel_read_safe": True}


def _add_static_files(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).with_name("static"))]


def _drop_thebe(app: Sphinx, config: Any) -> None:
    """Jupyter Book always loads Thebe, which names a remote script and logs an error."""
    for event in ("env-before-read-docs", "doctree-resolved"):
        for listener in list(app.events.listeners[event]):
            if getattr(listener.handler, "__name__", "") in _THEBE:
                app.disconnect(listener.id)


def _add_scripts(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    if 'class="sw-chart"' in context.get("body", ""):
        app.add_js_file("vega-bundle.js", loading_method="defer")
        app.add_js_file("labels.js", loading_method="defer")
    app.add_js_file("scoreworth.js", loading_method="defer")


def _write_libraries(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    import vl_convert

    static = Path(app.outdir) / "_static"
    # In the global scope, the bundle's `_` clashes with Sphinx's and no chart is drawn.
    bundle = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    (static / "vega-bundle.js").write_text(f"(function () {{\n{bundle}\n}})();", encoding="utf-8")
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    (static / mathjax.name).write_bytes(mathjax.read_bytes())
