"""Building into an earlier report, with stand-ins for the chapters' run and for Sphinx."""

import errno
import json
import os
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import nbformat
import openpyxl
import pytest
from lender import LOANS

from scoreworth.cli import main
from scoreworth.report import build

FLAGS = ["--score", "score", "--outcome", "status", "--bad", "Charged Off"]


@pytest.fixture
def ran(monkeypatch):
    """The chapters that have been run. Each records its place in this list."""
    ran = []

    def executed(name):
        ran.append(name)
        tables = {key: {"columns": [], "rows": [], "caption": key} for key in ("z", "a")}
        record = {"missing": [], "data": "", "data_sha256": "", "tables": tables}
        record["results"] = {"run": len(ran), "after": 0}
        output = nbformat.v4.new_output("display_data", metadata={"scoreworth": record})
        return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=[output])])

    @contextmanager
    def runner(notebooks, environment):
        yield SimpleNamespace(run=lambda *_: {name: executed(name) for name in notebooks})

    @contextmanager
    def publisher(whole):
        names = []

        def finish(report):
            for name in names:
                (report / f"{name}.html").write_text(name)

        yield SimpleNamespace(start=lambda notebooks, *_: names.extend(notebooks), finish=finish)

    monkeypatch.setattr(build, "runner", runner)
    monkeypatch.setattr(build, "publisher", publisher)
    return ran


@pytest.fixture
def again(ran, saved, tmp_path, monkeypatch):
    """Builds into `report`, which starts with three chapters."""
    monkeypatch.chdir(tmp_path)
    saved(LOANS)

    def again(*flags, loans="loans.csv"):
        return main(["build", loans, *FLAGS, "-o", "report", *flags])

    assert again("--only", "triangle", "--only", "pricing") == 0
    ran.clear()
    return again


def results(report="report"):
    chapters = json.loads(Path(report, "results.json").read_text())["chapters"]
    return {name: chapter["results"] for name, chapter in chapters.items()}


def folders():
    return sorted(path.name for path in Path().iterdir() if path.is_dir())


def test_one_chapter_is_refreshed_and_the_rest_are_kept(again, ran):
    before, sheets = results(), openpyxl.load_workbook("report/results.xlsx").sheetnames
    os.utime("loans.csv", (0, 0))
    assert again("--only", "triangle", loans=str(Path("loans.csv").resolve())) == 0
    assert ran == ["index", "triangle"] and folders() == ["report"]
    assert json.dumps(results()) == json.dumps(before)
    assert openpyxl.load_workbook("report/results.xlsx").sheetnames == sheets
    assert Path("report/pricing.html").is_file()


def test_a_new_chapter_joins_in_reading_order(again):
    assert again("--only", "decision") == 0
    assert list(results()) == ["index", "decision", "triangle", "pricing"]


@pytest.mark.parametrize("change", ["settings", "data", "version"])
def test_a_fuller_report_on_something_else_is_set_aside(change, again, saved, monkeypatch, capsys):
    before = results()
    if change == "data":
        saved(LOANS[1:])
    if change == "version":
        monkeypatch.setattr(build, "__version__", "99")
    flags = ["--lgd", "33%"] if change == "settings" else []
    assert again("--only", "triangle", *flags) == 0
    assert list(results()) == ["index", "triangle"] and results("report-previous-1") == before
    assert "report-previous-1" in capsys.readouterr().err


def test_a_report_with_no_other_chapter_is_simply_replaced(again):
    assert again("--only", "triangle", "--only", "pricing", "--lgd", "33%") == 0
    assert folders() == ["report"]


def test_an_edited_notebook_is_set_aside_and_never_published(again, ran, capsys):
    Path("report/notebooks/pricing.ipynb").write_text("my work")
    assert again("--only", "triangle") == 0
    assert ran == ["index", "triangle", "pricing"] and "pricing" in results()
    assert Path("report-edited-1/notebooks/pricing.ipynb").read_text() == "my work"
    assert "report-edited-1" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["index.html", "results.xlsx", ".scoreworth"])
def test_a_full_disk_is_named_and_the_report_stays(name, again, monkeypatch, capsys):
    before, real = results(), Path.open

    def full(path, mode="r", *others, **options):
        if "w" in mode and (path.parent.name, path.name) == ("new", name):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", full)
    assert again("--only", "decision") == 1
    assert "The disk is full" in capsys.readouterr().err
    assert results() == before and folders() == ["report"]


def test_the_build_goes_on_when_its_output_is_closed(again, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with (
        os.fdopen(writer, "w") as out,
        os.fdopen(os.dup(writer), "w") as err,
        monkeypatch.context() as patch,
    ):
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "stderr", err)
        assert again("--only", "decision") == 0
    assert "decision" in results()


def test_an_open_workbook_stops_the_build_before_any_chapter(again, ran, capsys):
    Path("report/~$results.xlsx").touch()
    assert again() == 2
    assert "Close the workbook" in capsys.readouterr().err and not ran
