"""The committed notebooks, and re-running them with stock papermill."""

import os
import subprocess
import sys

import altair as alt
import awkward
import nbformat
import notebooks
import pytest
from notebooks import is_stale

from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.report import contents

CHAPTERS = contents.chapters()
# These have nothing to value in a file of one score and an outcome.
WITHOUT_MONEY = (
    *("portfolio", "scorecard", "combination", "survival", "review"),
    *("small-samples", "indirect-scoring"),
)
ENVIRONMENT = os.environ | {protocol.NO_PICTURES: "1", "OMP_NUM_THREADS": "1"}


def module(*arguments, **options):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, **options)


def answer(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    kinds = ("text/markdown", "text/html")
    prose = (output.get("data", {}).get(kind, "") for output in outputs for kind in kinds)
    return next(text for text in prose if "sw-answer" in text)


def test_the_contents_list_every_chapter():
    for suffix in ("py", "ipynb"):
        assert sorted(path.stem for path in BOOK.glob(f"*.{suffix}")) == sorted(CHAPTERS)


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_pair_is_in_step_and_executed(name):
    assert not is_stale(BOOK / f"{name}.py"), "run: make notebooks"
    notebook = nbformat.read(BOOK / f"{name}.ipynb", 4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert protocol.record_of(notebook)["results"]


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_chart_is_valid_vega_lite(name):
    for cell in nbformat.read(BOOK / f"{name}.ipynb", 4).cells:
        for output in cell.get("outputs", ()):
            if spec := output.get("data", {}).get(protocol.CHART_TYPE):
                alt.LayerChart.validate(spec)
                assert spec["title"] and len(spec["description"]) > 30


def test_an_edited_script_is_out_of_step(tmp_path):
    (tmp_path / "index.ipynb").write_bytes((BOOK / "index.ipynb").read_bytes())
    script = (BOOK / "index.py").read_text(encoding="utf-8").replace("Lenders", "Banks")
    (tmp_path / "index.py").write_text(script, encoding="utf-8")
    assert is_stale(tmp_path / "index.py")


def test_nbval_fails_when_a_number_is_wrong(tmp_path):
    text = (BOOK / "index.ipynb").read_text(encoding="utf-8")
    assert "approves 80%" in text
    wrong = tmp_path / "wrong.ipynb"
    wrong.write_text(text.replace("approves 80%", "approves 81%"), encoding="utf-8")
    run = module("pytest", "--nbval", "--nbval-current-env", wrong, cwd=tmp_path)
    assert run.returncode == 1 and "1 failed" in run.stdout and "approves 81%" in run.stdout


@pytest.mark.parametrize("name", CHAPTERS)
def test_papermill_reruns_a_chapter_on_other_loans(name, tmp_path):
    awkward.write("small", tmp_path)
    parameters = ["-p", "portfolio", "small.yml", "-p", "lgd", "0.33"]
    run = module("papermill", BOOK / f"{name}.ipynb", "out.ipynb", *parameters, cwd=tmp_path)
    assert run.returncode == 0, run.stderr[-2000:]
    assert "unknown parameter" not in run.stderr
    rerun = nbformat.read(tmp_path / "out.ipynb", 4)
    assert answer(rerun) != answer(nbformat.read(BOOK / f"{name}.ipynb", 4))
    # A chapter names the economics only where it puts them to use.
    text = nbformat.writes(rerun)
    assert "LGD 33%" in text or (name in WITHOUT_MONEY and "LGD 60% (assumed)" not in text)


def test_papermill_may_pass_any_setting_but_no_misspelt_one(tmp_path):
    command = ["papermill", BOOK / "index.ipynb", tmp_path / "out.ipynb", "-p"]
    assert module(*command, "score", "usage_score").returncode == 0
    assert "usage_score" in answer(nbformat.read(tmp_path / "out.ipynb", 4))
    assert "Did you mean 'lgd'" in module(*command, "ldg", "0.5").stderr


SCRIPT = """# %% tags=["remove-input"]
import altair as alt
from scoreworth.display.output import use_book_charts
from tiny_page import HEIGHT

use_book_charts()
display(alt.Chart(alt.Data(values=[{"y": HEIGHT}])).mark_bar().encode(y="y:Q"))
display({"text/plain": ""}, raw=True, metadata={"scoreworth": {"results": {}}})
"""


def test_a_change_to_a_page_reruns_a_chapter_and_only_new_outputs_rewrite_it(tmp_path, monkeypatch):
    script, page = tmp_path / "tiny.py", tmp_path / "book" / "support" / "tiny_page.py"
    paired = script.with_suffix(".ipynb")
    page.parent.mkdir(parents=True)
    monkeypatch.setenv("PYTHONPATH", str(page.parent), prepend=os.pathsep)
    monkeypatch.setattr(notebooks, "ROOT", tmp_path)
    monkeypatch.setattr(notebooks, "LAST_RUN", tmp_path / "last.json")
    script.write_text(SCRIPT)

    def refreshed(source):
        page.write_text(source)
        assert notebooks.due([script]) == [script]
        notebooks.refresh([script])
        assert not notebooks.due([script])
        return paired.read_text(encoding="utf-8"), paired.stat().st_mtime_ns

    first = refreshed("HEIGHT = 7")
    assert refreshed("HEIGHT = 3 + 4") == first
    text, _ = refreshed("HEIGHT = 812")
    (line,) = [line for line in text.splitlines() if protocol.CHART_TYPE in line]
    assert '[{"y":812}]' in line
    notebook = nbformat.reads(text, 4)
    nbformat.validate(notebook)
    assert notebook.cells[0].metadata.jupyter.source_hidden and not is_stale(script)
    before = nbformat.reads(first[0], 4).cells[0].outputs[0].data["image/png"]
    assert notebook.cells[0].outputs[0].data["image/png"] != before
