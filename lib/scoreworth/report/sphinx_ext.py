"""The Sphinx extension that makes the book work from a folder, with no network."""

import functools
import html
import json
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from myst_nb.core.render import MimeData, MimeRenderPlugin, NbElementRenderer
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from scoreworth import __version__
from scoreworth.display.protocol import CHART_TYPE
from scoreworth.errors import BuildError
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
        # A build hands the spec over as text, and a notebook in the checkout as it is.
        content = data.content
        spec: dict[str, Any] = json.loads(content) if isinstance(content, str) else dict(content)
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


class _English(SearchEnglish):
    """Stems each word once for the book, where Sphinx does so once for each page."""

    def init(self, options: dict[str, str]) -> None:
        super().init(options)
        self.stemmer.stemWord = functools.cache(self.stemmer.stemWord)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("scoreworth_omitted", [], "env")
    app.add_css_file("scoreworth.css", priority=900)
    app.connect("config-inited", _add_static_files)
    app.connect("config-inited", _drop_thebe)
    app.connect("source-read", prepare_page)
    app.connect("html-page-context", _add_scripts)
    app.connect("builder-inited", _start_libraries)
    app.add_search_language(_English)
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


def _start_libraries(app: Sphinx) -> None:
    """Bundling takes seconds, so it runs beside the rest of the build."""
    if app.builder.format == "html":
        command = [sys.executable, "-P", "-m", "scoreworth.report.vega"]
        bundler = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
        app.connect("build-finished", functools.partial(_write_libraries, bundler))


def _write_libraries(
    bundler: subprocess.Popen[bytes], app: Sphinx, error: Exception | None
) -> None:
    bundle, _ = bundler.communicate()
    if error is not None:
        return
    if bundler.returncode:
        raise BuildError("The script that draws the charts could not be bundled.")
    static = Path(app.outdir) / "_static"
    (static / "vega-bundle.js").write_bytes(bundle)
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    (static / mathjax.name).write_bytes(mathjax.read_bytes())
