"""The runner, on notebooks of a few cells."""

import os
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

from scoreworth.errors import BuildError, InputError
from scoreworth.report import running
from scoreworth.report.running import runner

CLOSE = "display({'text/plain': ''}, raw=True, metadata={'scoreworth': {'results': 1}})"
METHODS = sorted({running._START_METHOD, "spawn"})
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks these signals")


def notebook(*sources):
    cells = [nbformat.v4.new_code_cell(source) for source in (*sources, CLOSE)]
    cells[0].metadata.tags = ["parameters"]
    return nbformat.v4.new_notebook(cells=cells)


def run(notebooks, parameters=(), loaded=()):
    with runner(notebooks, {}) as chapters:
        return chapters.run(dict(parameters), dict(loaded), lambda line: None)


def printed(book):
    return "".join(out.get("text", "") for cell in book.cells for out in cell.outputs)


def test_outputs_are_those_of_a_real_kernel():
    sources = [
        "import sys\nimport pandas as pd\nfrom IPython.display import Markdown",
        "print('é', 1)\ndisplay(Markdown('**a**'))\n1 / 3",
        "print('careful', file=sys.stderr)",
        "pd.DataFrame([range(1000, 1030)] * 70)",
        "'unseen';",
        "",
        "display({'image/png': b'\\x89PNG', 'application/json': {'a': (1, 2)}}, raw=True)",
        "{'b': list(range(40)), 'a': _}",
    ]
    kernel = NotebookClient(notebook(*sources), kernel_name="python3").execute()
    ours = run({"one": notebook(*sources)})["one"]
    nbformat.validate(ours)
    for found, wanted in zip(ours.cells, kernel.cells, strict=True):
        assert (found.execution_count, found.outputs) == (wanted.execution_count, wanted.outputs)


@pytest.mark.parametrize("method", METHODS)
def test_each_chapter_starts_clean_with_the_loans_and_no_port(method, monkeypatch):
    monkeypatch.setattr(running, "_START_METHOD", method)
    monkeypatch.setattr(running, "_MOST_AT_ONCE", 1)
    look = """import json, os, psutil
from scoreworth.display.protocol import LOADED
family = psutil.Process(), psutil.Process().parent()
ports = [port for process in family for port in process.net_connections()]
print(lgd, LOADED, 'mark' in dir(), hasattr(json, 'mark'), os.path.exists('mark'), ports)"""
    spoil = "mark = json.mark = 1\nLOADED['loans'].clear()\nopen('mark', 'w').close()"
    books = {name: notebook("lgd = None", look, spoil) for name in ("first", "second")}
    done = run(books, {"lgd": "01"}, {"loans": [612]})
    assert [printed(book) for book in done.values()] == [
        "01 {'loans': [612]} False False False []\n"
    ] * 2


@pytest.mark.parametrize(
    ("source", "kind", "message"),
    [
        ("import nowhere", BuildError, "'bad' failed with ModuleNotFound.*\nin the cell\n +import"),
        ("import os\nos._exit(9)", BuildError, "'bad' stopped.*\nin the cell\n +import os"),
        ("import scoreworth\nraise scoreworth.InputError('No.')", InputError, "'bad' cannot.*No"),
    ],
)
def test_a_failure_names_its_chapter_and_cell(source, kind, message):
    with pytest.raises(kind, match=message):
        run({"good": notebook("1"), "bad": notebook("1", source)})


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="there is no affinity here")
def test_only_the_cores_that_may_be_used_are_counted():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        with runner({}, {}) as chapters:
            assert chapters._process.args[-1] == "1"
    finally:
        os.sched_setaffinity(0, cores)


@posix
def test_a_killed_build_leaves_no_loans_and_no_process(tmp_path):
    code = """import nbformat
from scoreworth.report.running import runner
cell = nbformat.v4.new_code_cell("open('begun', 'w').close(); import time; time.sleep(600)")
with runner({'slow': nbformat.v4.new_notebook(cells=[cell])}, {}) as chapters:
    chapters.run({}, {'portfolio.yml': 'secret' + ' loans'}, print)"""
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as build:
        while not list(tmp_path.glob("*/slow/begun")):
            assert build.poll() is None
            time.sleep(0.05)
        family = psutil.Process(build.pid).children(recursive=True)
        build.kill()
    assert len(family) >= 2
    for process in family:
        for _ in range(1200):
            if not alive(process):
                break
            time.sleep(0.05)
        assert not alive(process)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert files and not [path for path in files if b"secret loans" in path.read_bytes()]


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
