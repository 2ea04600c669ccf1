"""The public names. To pin new ones, run this file as a script; none may ever go or change."""

import ast
import inspect
import re
from pathlib import Path

import nbformat

import scoreworth
from scoreworth.cli import _parser
from scoreworth.display import protocol
from scoreworth.locations import BOOK
from scoreworth.portfolio.settings import FIELDS
from scoreworth.report import contents

PINNED = Path(__file__).with_name("interface.txt")


def signature(function):
    found = inspect.signature(function)
    bare = (p.replace(annotation=p.empty) for p in found.parameters.values())
    return found.replace(parameters=list(bare), return_annotation=found.empty)


def python_names():
    for name in scoreworth.__all__:
        thing = getattr(scoreworth, name)
        called = inspect.isfunction(thing) or name == "Economics"
        yield f"python {name}{signature(thing) if called else ''}"
        if inspect.isclass(thing):
            for member in {*vars(thing), *getattr(thing, "__dataclass_fields__", ())}:
                if not member.startswith("_"):
                    method = getattr(thing, member, None)
                    called = inspect.isfunction(method) or inspect.ismethod(method)
                    yield f"python {name}.{member}{signature(method) if called else ''}"


def commands():
    settings = {"--" + name.replace("_", "-") for name in FIELDS}
    for name, command in _parser()._subparsers._group_actions[0].choices.items():
        flags = {flag for action in command._actions for flag in action.option_strings}
        if settings <= flags:
            flags = flags - settings | {"--SETTING"}
        yield from (f"command {name} {flag}" for flag in flags)


def chapter_names():
    for name in contents.chapters():
        notebook = nbformat.read(BOOK / f"{name}.ipynb", 4)
        cell = next(c for c in notebook.cells if "parameters" in c.metadata.get("tags", ()))
        yield from (
            f"parameter {name} {line.targets[0].id}" for line in ast.parse(cell.source).body
        )
        yield from (f"result {name} {key}" for key in protocol.record_of(notebook)["results"])


def interface():
    return {*python_names(), *commands(), *chapter_names(), *(f"setting {s}" for s in FIELDS)}


def test_no_public_name_has_gone_and_each_new_one_is_pinned():
    pinned, found = set(PINNED.read_text(encoding="utf-8").splitlines()), interface()
    assert not pinned - found, "released names must keep working"
    assert not found - pinned, f"pin these by running {Path(__file__).name}"


def test_the_manual_explains_every_setting_and_result():
    def named(text):
        return set(re.findall(r"`(\w+)`", text))

    assert set(FIELDS) <= named((BOOK / "manual" / "settings.md").read_text(encoding="utf-8"))
    pages = [BOOK / "manual" / page for page in ("results.md", "chapter-results.md")]
    explained = named(" ".join(page.read_text(encoding="utf-8") for page in pages))
    assert not {line.split()[2] for line in interface() if line.startswith("result ")} - explained


def test_the_manual_shows_every_public_name_and_each_function_has_an_example():
    page = (BOOK / "manual" / "api.md").read_text(encoding="utf-8")
    assert set(scoreworth.__all__) <= set(re.findall(r":: (\w+)", page))
    things = (getattr(scoreworth, name) for name in scoreworth.__all__)
    assert all(">>>" in thing.__doc__ for thing in things if inspect.isfunction(thing))


if __name__ == "__main__":
    old = PINNED.read_text(encoding="utf-8").splitlines() if PINNED.exists() else []
    PINNED.write_text(
        "".join(f"{name}\n" for name in sorted({*old, *interface()})), encoding="utf-8"
    )
