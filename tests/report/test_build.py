"""How a build fails. The tests in tests/book cover how it succeeds."""

import os
import shutil
import signal
import subprocess
import sys
from functools import partial

import nbformat
import pytest

from scoreworth.cli import main
from scoreworth.locations import BOOK
from scoreworth.report import build, publishing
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
