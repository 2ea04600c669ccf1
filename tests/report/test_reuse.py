"""Which pages of an earlier report stay. test_build.py holds the result to a build from nothing."""

import json

import pytest

from scoreworth.report import reuse
from scoreworth.report.folder import replacing


def notebook(text, said=""):
    code = {"cell_type": "code", "outputs": [{"data": {"text/markdown": said}}]}
    return json.dumps({"cells": [{"cell_type": "markdown", "source": text}, code]})


SOURCES = {
    "one.ipynb": notebook("# One\n\nWords.", "## Found"),
    "two.ipynb": notebook("# Two"),
    "manual/three.md": "# Three\n\n```text\n# A comment\n```\n\n## Part\n\nWords.",
}


@pytest.fixture
def report(tmp_path):
    digests = reuse.plan(SOURCES, "", tmp_path / "report", ()).digests
    index = [{"address": f"{n}.html", "digest": d, "sections": [n]} for n, d in digests.items()]
    with replacing(tmp_path / "report", print) as folder:
        (folder / "manual").mkdir()
        (folder / reuse.INDEX).write_text(reuse.index_text(index))
        for name in digests:
            (folder / f"{name}.html").write_text(name)
    return tmp_path / "report"


def test_a_page_stays_as_its_headings_its_search_entries_and_its_file(report):
    plan = reuse.plan(SOURCES, "", report, ["two"])
    assert plan.kept == {
        "one": {"outline": "# One\n\n## Found", "sections": ["one"]},
        "manual/three": {"outline": "# Three\n\n## Part", "sections": ["manual/three"]},
    }
    assert plan.files == {"one.html": b"one", "manual/three.html": b"manual/three"}


@pytest.mark.parametrize(
    ("changes", "settings", "kept"),
    [
        ({"one.ipynb": notebook("# One\n\nOther words.", "## Found")}, "", {"two", "manual/three"}),
        ({"one.ipynb": notebook("# One\n\nWords.", "## Lost")}, "", set()),
        ({"four.md": "# Four"}, "", set()),
        ({}, "another theme", set()),
    ],
)
def test_what_a_change_can_reach_does_not_stay(report, changes, settings, kept):
    assert set(reuse.plan(SOURCES | changes, settings, report, ()).kept) == kept


def test_nothing_stays_after_an_upgrade(report, monkeypatch):
    monkeypatch.setattr(reuse, "version", lambda name: "99")
    assert not reuse.plan(SOURCES, "", report, ()).kept


def test_an_edited_or_missing_file_does_not_stay(report):
    (report / "one.html").write_text("my work")
    (report / "two.html").unlink()
    assert set(reuse.plan(SOURCES, "", report, ()).kept) == {"manual/three"}
    (report / reuse.INDEX).write_text("")
    assert not reuse.plan(SOURCES, "", report, ()).kept
