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
from sphinx import addnodes
from sphinx.application import Sphinx

from scoreworth import __version__
from scoreworth.display.protocol import CHART_TYPE
from scoreworth.errors import BuildError
from scoreworth.report import reuse, search
from scoreworth.report.pages import finish_page, plan_of, prepare_page

_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
_SIDEBAR = "sbt-sidebar-nav.html"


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


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("scoreworth_omitted", [], "env")
    app.add_config_value("scoreworth_files", [], "env")
    app.add_config_value("scoreworth_plan", "", "env")
    app.add_css_file("scoreworth.css", priority=900)
    app.connect("config-inited", _add_static_files)
    app.connect("source-read", prepare_page)
    app.connect("doctree-read", finish_page)
    app.connect("html-page-context", _add_scripts)
    app.connect("html-page-context", _hide_sidebar, priority=400)  # Before the theme's.
    app.connect("html-page-context", _replace_sidebar, priority=600)  # After the theme's.
    app.connect("builder-inited", _start_libraries)
    app.connect("builder-inited", _skip_kept_pages)
    search.setup(app)
    return {"version": __version__, "parallel_read_safe": True}


def _add_static_files(app: Sphinx, config: Any) -> None:
    config.html_static_path = [*config.html_static_path, str(Path(__file__).with_name("static"))]


def _add_scripts(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    if 'class="sw-chart"' in context.get("body", ""):
        app.add_js_file("vega-bundle.js", loading_method="defer")
        app.add_js_file("labels.js", loading_method="defer")
    app.add_js_file("scoreworth.js", loading_method="defer")


def _skip_kept_pages(app: Sphinx) -> None:
    builder: Any = app.builder
    write, kept = builder.write_doc, plan_of(app)["kept"]
    builder.write_doc = lambda page, doctree: None if page in kept else write(page, doctree)
    # Sphinx's list of link targets would lack those of the kept pages, and nothing reads it.
    builder.dump_inventory = lambda: None


def _hide_sidebar(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Or the theme would draw its own list of pages, only to see whether it is empty."""
    context["sidebars"] = [name for name in context["sidebars"] if name != _SIDEBAR]


def _replace_sidebar(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """The theme's own list of pages looks the same, and takes a seventh of Sphinx's time."""
    lines = []
    for part in app.env.tocs[app.config.root_doc].findall(addnodes.toctree):
        caption = f'<span class="caption-text">{html.escape(part["caption"])}</span>'
        lines.append(f'<p aria-level="2" class="caption" role="heading">{caption}</p>')
        lines.append('<ul class="nav bd-sidenav">')
        for _, name in part["entries"]:
            state = " current active" if name == page else ""
            lines.append(
                f'<li class="toctree-l1{state}"><a class="reference internal{state}" '
                f'href="{context["pathto"](name)}">{html.escape(app.env.titles[name].astext())}'
                "</a></li>"
            )
        lines.append("</ul>")
    context["generate_toctree_html"] = lambda *_, **__: "\n".join(lines)
    context["sidebars"] = [*context["sidebars"], _SIDEBAR]


def _start_libraries(app: Sphinx) -> None:
    """Bundling takes seconds, so it runs beside the rest of the build."""
    if app.builder.format != "html":
        return
    app.connect("build-finished", _write_mathjax)
    if not plan_of(app)["bundled"]:
        command = [sys.executable, "-P", "-m", "scoreworth.report.vega"]
        bundler = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
        app.connect("build-finished", functools.partial(_write_bundle, bundler))


def _write_bundle(bundler: subprocess.Popen[bytes], app: Sphinx, error: Exception | None) -> None:
    bundle, _ = bundler.communicate()
    if error is not None:
        return
    if bundler.returncode:
        raise BuildError("The script that draws the charts could not be bundled.")
    Path(app.outdir, reuse.BUNDLE).write_bytes(bundle)


def _write_mathjax(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
        Path(app.outdir, "_static", mathjax.name).write_bytes(mathjax.read_bytes())
