"""Run a chapter's script in this process, with no kernel and no Sphinx.

Run as a script, it prints the page as text: chapters.py CHAPTER [PORTFOLIO] [SETTING=VALUE]...
"""

import argparse
import html
import json
import os
import re
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import jupytext
import vl_convert
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from scoreworth.display import protocol
from scoreworth.locations import BOOK


@dataclass
class Shown:
    """`prose` is all that was computed, as it was shown. `page` adds the essay, as plain text."""

    prose: str
    page: str
    charts: list
    record: dict

    @property
    def results(self):
        return self.record["results"]

    @property
    def answer(self):
        return text_of(re.search(r'(?s)<div class="sw-answer">(.*?)</div>', self.prose)[1])


def text_of(markup):
    cells = re.sub(r"</t[dh]>", " | ", markup)
    return re.sub(r"\n{3,}", "\n\n", html.unescape(re.sub(r"</?[a-z][^>]*>", "", cells))).strip()


def run(name, portfolio=None, *, script=None, **settings):
    """Run a chapter, or another `script` of it, as papermill would. A warning is an error."""
    source = script or (BOOK / f"{name}.py").read_text(encoding="utf-8")
    given = settings | ({} if portfolio is None else {"portfolio": str(portfolio)})
    injected = "# Parameters\n" + "".join(f"{key} = {value!r}\n" for key, value in given.items())
    shell, shown = InteractiveShell.instance(), Shown("", "", [], {})
    try:
        with (
            mock.patch.dict(os.environ, {protocol.NO_PICTURES: "1"}),
            warnings.catch_warnings(action="error"),
        ):
            for cell in jupytext.reads(source, "py:percent").cells:
                tags = set(cell.metadata.get("tags", ()))
                if not tags & {"remove-cell", "remove-input"}:
                    shown.page += cell.source + "\n\n"
                if cell.cell_type == "code":
                    _execute(shell, cell.source, shown)
                if "parameters" in tags:
                    shell.user_ns["In"].append(injected)
                    _execute(shell, injected, shown)
    finally:
        shell.reset()
    return shown


def _execute(shell, source, shown):
    with capture_output() as output:
        shell.display_trap.hook = sys.displayhook  # So that a cell's value is captured too.
        done = shell.run_cell(source)
    done.raise_error()
    assert not output.stderr, output.stderr
    parts = [output.stdout]
    for one in output.outputs:
        shown.record = one.metadata.get(protocol.RECORD_KEY, shown.record)
        if chart := one.data.get(protocol.CHART_TYPE):
            shown.charts.append(chart)
            title = json.dumps(chart["title"], ensure_ascii=False)
            parts.append(f"[Chart {len(shown.charts)}] {title} {chart['description']}")
        else:
            kinds = ("text/markdown", "text/html", "text/plain")
            parts.append(next(one.data[kind] for kind in kinds if kind in one.data))
    said = "".join(part + "\n\n" for part in parts if part)
    shown.prose += said
    shown.page += text_of(said) + "\n\n" * bool(said)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", metavar="CHAPTER", help="or several, with commas between")
    parser.add_argument("words", nargs="*", metavar="PORTFOLIO or SETTING=VALUE")
    parser.add_argument("--show", choices=["page", "prose", "answer", "results"], default="page")
    parser.add_argument("--charts", type=Path, metavar="DIR", help="save the charts as pictures")
    options = parser.parse_args()
    settings = dict(word.split("=", 1) for word in options.words if "=" in word)
    for portfolio in [word for word in options.words if "=" not in word] or [None]:
        for name in options.names.split(","):
            shown = run(name, portfolio, **settings)
            found = getattr(shown, options.show)
            print(f"=== {name} on {shown.record['data']}")
            print(json.dumps(found, indent=1) if options.show == "results" else text_of(found))
            for number, chart in enumerate(shown.charts if options.charts else (), 1):
                options.charts.mkdir(parents=True, exist_ok=True)
                path = options.charts / f"{name}-{shown.record['data'].split('.')[0]}-{number}.png"
                path.write_bytes(vl_convert.vegalite_to_png(chart))
