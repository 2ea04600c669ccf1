"""How a build fails, and how it is refreshed. The tests in tests/book cover how it succeeds."""

import os
import shutil
import signal
import subprocess
import sys
import zipfile
from functools import partial

import nbformat
import pytest

from scoreworth.cli import main
from scoreworth.locations import BOOK
from scoreworth.report import build, publishing, reuse
from scoreworth.report.folder import replacing


@pytest.fixture
def previous(tmp_path):
    """A folder that holds an earlier report. The test fails unless it is still whole."""
    target = tmp_path / "out" / "report"
    with replacing(target, print) as folder:
        (folder / "index.html").write_text("earlier")
    yield target
    assert (target / "index.html").read_text() == "earlier"
    assert list(target.parent.iterdir()) == [target]


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A copy of the book's sources, for a test to spoil."""
    copy = shutil.copytree(BOOK, tmp_path / "book")
    for module in (build, publishing):
        monkeypatch.setattr(module, "BOOK", copy)
    return copy


def test_a_failed_chapter_is_named_with_its_cause(book, previous, capsys):
    notebook = nbformat.read(book / "triangle.ipynb", 4)
    notebook.cells.insert(2, nbformat.v4.new_code_cell("1 / 0"))
    nbformat.write(notebook, book / "triangle.ipynb")
    assert main(["build", "--only", "triangle", "-o", str(previous)]) == 1
    assert "Chapter 'triangle' failed with ZeroDivisionError" in capsys.readouterr().err


def test_a_sphinx_warning_fails_the_build(book, previous, capsys):
    with (book / "notation.md").open("a") as page:
        page.write("\n[A dead link](nowhere.md)\n")
    assert main(["build", "--only", "index", "-o", str(previous)]) == 1
    assert "nowhere.md" in capsys.readouterr().err


def contents_of(report):
    """Every file, less the workbook's time of writing and the hashes that follow from it."""
    files = {p.relative_to(report): p.read_bytes() for p in report.rglob("*") if p.is_file()}
    with zipfile.ZipFile(report / "results.xlsx") as workbook:
        sheets = {n: workbook.read(n) for n in workbook.namelist() if n != "docProps/core.xml"}
    dated = ("results.xlsx", ".scoreworth.json")
    return {name: content for name, content in files.items() if name.name not in dated} | sheets


def test_a_refreshed_report_is_the_one_that_a_build_from_nothing_gives(book, tmp_path, monkeypatch):
    def built(name, *chapters):
        assert (
            main(["build", *(f"--only={one}" for one in chapters), "-o", str(tmp_path / name)]) == 0
        )
        return contents_of(tmp_path / name)

    def plan(*given):
        plans.append(real(*given))
        return plans[-1]

    plans, real, chapters = [], reuse.plan, ("decision", "triangle", "relative-roe")
    monkeypatch.setattr(reuse, "plan", plan)
    before = built("refreshed", *chapters)
    notebook = nbformat.read(book / "triangle.ipynb", 4)
    notebook.cells.insert(
        -1, nbformat.v4.new_markdown_cell("A [zebra](manual/large.md#large-files).")
    )
    change = "page.record(zebras=1)\npage._record['finding'] = 'Zebras pay.'"
    notebook.cells.insert(-1, nbformat.v4.new_code_cell(change))
    nbformat.write(notebook, book / "triangle.ipynb")
    with (book / "notation.md").open("a") as page:
        page.write("\nAn okapi.\n")
    refreshed, anew = built("refreshed", "triangle"), built("anew", *chapters)
    assert set(plans[1].digests) - set(plans[1].kept) == {
        "index",
        "decision",
        "triangle",
        "notation",
    }
    assert [name for name in refreshed | anew if refreshed.get(name) != anew.get(name)] == []
    changed = {str(name) for name in anew if anew[name] != before.get(name)}
    assert changed >= {"triangle.html", "decision.html", "sections.js", "results.json"}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send this signal")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_an_interrupted_build_names_what_was_running(name, previous, tmp_path):
    (tmp_path / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(tmp_path / "temporary")}
    command = [sys.executable, "-m", "scoreworth", "build", "-o", str(previous)]
    heed = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)  # The tests may run under nohup.
    with subprocess.Popen(
        command, env=environment, stderr=subprocess.PIPE, text=True, preexec_fn=heed
    ) as process:
        next(line for line in process.stderr if line.startswith("[1/"))
        process.send_signal(getattr(signal, name))
        message = process.stderr.read()
    assert process.returncode == 130
    assert "interrupted while running" in message and "Traceback" not in message
    assert not list((tmp_path / "temporary").iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_the_charts_script_is_bundled_under_a_limit_on_virtual_memory():
    limited = ["sh", "-c", 'ulimit -v 6000000; exec "$@"', "sh"]
    script = subprocess.check_output([*limited, sys.executable, "-m", "scoreworth.report.vega"])
    assert b"window.vegaEmbed" in script and len(script) > 500_000
