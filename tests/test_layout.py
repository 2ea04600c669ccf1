"""Imports flow one way, and no folder is crowded."""

import ast
from pathlib import Path

import pytest

from scoreworth.locations import BOOK, ROOT

PACKAGE = ROOT / "lib" / "scoreworth"
PAGES = BOOK / "support" / "scoreworth_pages"
# Each folder may import only those before it.
ORDER = [
    *("core", "portfolio", "reading", "examples", "survival", "ledger", "value"),
    *(
        "cutoffs",
        "rejects",
        "ranking",
        "strategies",
        "pools",
        "fairness",
        "pricing",
        "rivals",
        "ageing",
        "scorecards",
        "teaching",
        "policies",
        "display",
        "paper",
        "report",
        "commands",
    ),
]
# Public calls that hand over to a later folder: a frame to the reader, a portfolio to the ledger.
FORWARDED = {
    "core": {"scoreworth.reading.frames.table_from"},
    "survival": {"scoreworth.ledger.bases.loan_values"},
}


def imports(*paths):
    found = set()
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                found |= {prefix + alias.name for alias in node.names}
    assert found
    return found


def test_every_folder_has_its_place_in_the_order():
    folders = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert folders == {*ORDER, "_released"}


@pytest.mark.parametrize("folder", ORDER)
def test_imports_follow_the_flow(folder):
    barred = [f"scoreworth.{later}." for later in ORDER[ORDER.index(folder) + 1 :]]
    barred += ["scoreworth_pages", "scoreworth._released"]
    barred += [] if folder in ("display", "report") else ["altair", "IPython"]
    found = imports(*(PACKAGE / folder).rglob("*.py")) - FORWARDED.get(folder, set())
    assert not {name for name in found if name.startswith(tuple(barred))}


def test_nothing_new_uses_a_released_path():
    from scoreworth._released.paths import HOMES

    old = tuple(f"scoreworth.{name}." for name in (*HOMES, "methods", "charts"))
    new = [path for path in PACKAGE.rglob("*.py") if "_released" not in path.parts]
    found = imports(*new, *PAGES.rglob("*.py"))
    assert not {name for name in found if f"{name}.".startswith(old)}


def test_no_folder_holds_more_than_25_modules():
    folders = [Path(path).parent for root in (PACKAGE, PAGES) for path in root.rglob("*.py")]
    assert not {folder.name for folder in folders if folders.count(folder) > 25}


@pytest.mark.parametrize("page", sorted(path.parent.name for path in PAGES.glob("*/page.py")))
def test_a_page_imports_no_other_chapters_page(page):
    found = (name.split(".") for name in imports(*(PAGES / page).glob("*.py")))
    assert {name[1] for name in found if name[0] == "scoreworth_pages"} <= {page, "shared"}


def test_no_module_imports_a_private_name_of_another():
    found = imports(*PACKAGE.rglob("*.py"), *PAGES.rglob("*.py"))
    names = {name.rpartition(".")[2] for name in found if name.startswith("scoreworth")}
    assert {name for name in names if name.startswith("_")} <= {"_released", "__version__"}
