"""The hand-out that scoreworth notebooks writes."""

import re

import nbformat
import pytest

from scoreworth.cli import main
from scoreworth.locations import BOOK
from scoreworth.report import contents

TAUGHT = contents.chapters()[2:]


def solutions(notebook):
    return [cell for cell in notebook.cells if "solution" in cell.metadata.get("tags", ())]


@pytest.fixture(scope="module")
def unsolved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cours d'été")
    assert main(["notebooks", str(folder), "--no-solutions"]) == 0
    return folder


@pytest.mark.parametrize("name", TAUGHT)
def test_a_student_gets_the_exercises_and_no_trace_of_an_answer(name, unsolved):
    whole, copy = (nbformat.read(folder / f"{name}.ipynb", 4) for folder in (BOOK, unsolved))
    nbformat.validate(copy)
    text = nbformat.writes(copy)
    assert "**This chapter teaches**" in text and text.count("# Your answer") >= 3
    assert "**Solution" not in text and '"scoreworth": {' not in text
    code = [cell for cell in copy.cells if cell.cell_type == "code"]
    hidden = [cell for cell in code if "remove-input" in cell.metadata.get("tags", ())]
    assert "jupyter" not in code[0].metadata and hidden[0].metadata.jupyter.source_hidden
    kept = [cell.id for cell in copy.cells if cell.source != "# Your answer"]
    assert kept == [cell.id for cell in whole.cells if cell not in solutions(whole)]


def test_the_copies_have_the_book_s_chapter_numbers(unsolved):
    assert nbformat.read(unsolved / "scorecard.ipynb", 4).cells[0].source.startswith("# 2. ")
    assert "- [2. " in (unsolved / "00-contents.ipynb").read_text(encoding="utf-8")


def test_every_link_in_the_copies_leads_somewhere(unsolved):
    links = [
        path.parent / target
        for path in unsolved.rglob("*.ipynb")
        for target in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md))", path.read_text(encoding="utf-8"))
    ]
    assert len(links) > 50 and not [link for link in links if not link.is_file()]


def test_copies_never_overwrite_work(tmp_path, capsys):
    (tmp_path / "frontier.ipynb").write_text("mine")
    assert main(["notebooks", str(tmp_path)]) == 2 and "frontier.ipynb" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert main(["notebooks", str(tmp_path / "new")]) == 0
    assert solutions(nbformat.read(tmp_path / "new" / "frontier.ipynb", 4))


def test_the_hand_out_has_the_brief_and_nothing_of_the_teacher(unsolved):
    texts = {p.stem: p.read_text(encoding="utf-8") for p in unsolved.rglob("*") if p.is_file()}
    assert "assignments" in texts and "teaching" not in texts
    secrets = ("scoreworth answers", "cutoff_at_higher_lgd", "share_of_best_gain")
    assert not [name for name, text in texts.items() if any(word in text for word in secrets)]


def test_the_first_file_lists_the_chapters_in_order_and_the_glossary_is_a_notebook(unsolved):
    first = nbformat.read(min(unsolved.iterdir()), 4)
    linked = re.findall(r"\]\(([\w-]+)\.ipynb", "".join(cell.source for cell in first.cells))
    assert linked[: linked.index("glossary")] == contents.chapters()
    nbformat.validate(glossary := nbformat.read(unsolved / "glossary.ipynb", 4))
    whole = (BOOK / "glossary.md").read_text(encoding="utf-8")
    assert sum(cell.source.count("**[") for cell in glossary.cells) == whole.count("**[")
