"""What every chapter's script must be like: its method on show, and a main path of one lecture."""

import ast
import re

import jupytext
import pytest

import scoreworth
from scoreworth.locations import BOOK
from scoreworth.report import contents

# The decision is a page to sign, and shows no code.
TAUGHT = [name for name in contents.chapters() if name != "decision"]


def cells(name, kind):
    return [cell for cell in jupytext.read(BOOK / f"{name}.py").cells if cell.cell_type == kind]


def public_names(source):
    return set(re.findall(r"\bsw\.(\w+)", source))


@pytest.mark.parametrize("name", contents.chapters())
def test_of_our_code_a_chapter_imports_only_the_library_and_its_own_page(name):
    source = "\n".join(cell.source for cell in cells(name, "code"))
    imports = [n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Import | ast.ImportFrom)]
    ours = {line for line in map(ast.unparse, imports) if "scoreworth" in line}
    page = f"from scoreworth_pages import {name.replace('-', '_')}"
    if name == "portfolio":  # Its page would otherwise hide the parameter of that name.
        page += " as discrimination"
    assert {page} <= ours <= {page, "import scoreworth as sw"}
    assert public_names(source) <= set(dir(scoreworth))


@pytest.mark.parametrize("name", TAUGHT)
def test_at_most_half_of_the_code_is_hidden(name):
    lines = {True: 0, False: 0}
    for cell in cells(name, "code"):
        hidden = bool({"remove-input", "remove-cell"} & set(cell.metadata.get("tags", ())))
        lines[hidden] += sum(bool(line.strip()) for line in cell.source.splitlines())
    assert lines[True] <= lines[False]


@pytest.mark.parametrize("name", TAUGHT)
def test_an_exercise_needs_only_what_its_chapter_has_shown(name):
    shown, needed = "", ""
    for cell in cells(name, "code"):
        tags = set(cell.metadata.get("tags", ()))
        if "solution" in tags:
            needed += cell.source + "\n"
        elif not tags:
            shown += cell.source + "\n"
    assert public_names(needed) <= public_names(shown)
    assert set(re.findall(r"\bpage\.\w+", needed)) <= set(re.findall(r"\bpage\.\w+", shown))


@pytest.mark.parametrize("name", TAUGHT)
def test_the_main_path_fits_a_lecture(name):
    essay = "\n".join(cell.source for cell in cells(name, "markdown"))
    main = re.split(r"(?m)^## (?:Going further|Exercises)", essay)[0]
    assert len(re.findall(r"[A-Za-z']{2,}", re.sub(r"(?s)\$\$.*?\$\$|\]\(.*?\)", "", main))) <= 2600
