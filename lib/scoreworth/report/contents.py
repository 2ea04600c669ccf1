"""The book's table of contents, which is the one list of its chapters."""

import functools
from collections.abc import Collection, Sequence
from typing import Any

import yaml

from scoreworth.errors import InputError, quoted, suggestion
from scoreworth.locations import BOOK, ROOT

OPENING, DECISION = "index", "decision"


def chapters() -> list[str]:
    """The pages that are notebooks, in reading order."""
    contents = _contents()
    files = [entry["file"] for part in contents["parts"] for entry in part["chapters"]]
    names = (name_of(file) for file in (contents["root"], *files))
    return [name for name in names if not (BOOK / f"{name}.md").is_file()]


def number_of(name: str) -> int | None:
    """A chapter's number in the whole book, whichever chapters are built. Other pages have none."""
    return _numbers().get(name)


def chosen(only: Sequence[str]) -> list[str]:
    """The chapters to run: all of them, or the opening page and those in `only`."""
    every = chapters()
    for name in only:
        if name not in every:
            raise InputError(f"There is no chapter {quoted(name)}. {suggestion(name, every)}")
    return [name for name in every if not only or name in (OPENING, *only)]


def without(omitted: Collection[str]) -> dict[str, Any]:
    """The table of contents for a build in which the pages lie side by side at the top."""
    contents = _contents()
    for part in contents["parts"]:
        entries = (entry | {"file": name_of(entry["file"])} for entry in part["chapters"])
        part["chapters"] = [entry for entry in entries if entry["file"] not in omitted]
    parts = [part for part in contents["parts"] if part["chapters"]]
    return contents | {"root": OPENING, "parts": parts}


@functools.cache
def _numbers() -> dict[str, int]:
    numbered = (name for name in chapters() if name not in (OPENING, DECISION))
    return {name: number for number, name in enumerate(numbered, 1)}


def _contents() -> dict[str, Any]:
    return yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))


def name_of(file: str) -> str:
    return file.removeprefix("book/")
