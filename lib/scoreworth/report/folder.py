"""The output folder, which is replaced whole or not at all, and only if it is ours.

Whatever a replacement would lose is first set aside, in a new folder beside it.
"""

import errno
import hashlib
import json
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from scoreworth.errors import InputError, listed, quoted

# The names of the report's files, which every release reads.
_MANIFEST = ".scoreworth"
# Their hashes, and a stamp for the data and settings that they were made from.
_STATE = ".scoreworth.json"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
# What Excel and LibreOffice put beside a workbook while it is open.
_LOCKS = {"~$results.xlsx", ".~lock.results.xlsx#"}


def check(target: Path) -> None:
    """Refuse a folder that `replacing` would refuse, before the work of filling it."""
    _check_ours(target)
    _staging(target).rmdir()


@contextmanager
def replacing(
    target: Path, tell: Callable[[str], None], *, stamp: str = "", keep_old: bool = False
) -> Iterator[Path]:
    """An empty folder to fill, which takes the place of `target` if the block ends well.

    With `keep_old` the whole of the old report is set aside, and otherwise its edited files.
    """
    _check_ours(target)
    scratch = _staging(target)
    new, old = scratch / "new", _unused(target, "previous") if keep_old else scratch / "old"
    try:
        new.mkdir()
        yield new
        state = {"stamp": stamp, "sha256": {name: _sha256(new / name) for name in _files(new)}}
        (new / _STATE).write_text(json.dumps(state, sort_keys=True), encoding="utf-8")
        (new / _MANIFEST).write_text("\n".join(sorted(_files(new))), encoding="utf-8")
        _check_ours(target)
        try:
            if not keep_old:
                _set_edits_aside(target, tell)
            if target.exists():
                target.rename(old)
            new.rename(target)
        except OSError as error:
            raise _unwritable(target, error) from None
        if keep_old:
            tell(
                "The previous report has more chapters, but was not made from these data and "
                f"settings by this version. It is kept in {old}"
            )
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        shutil.rmtree(scratch, ignore_errors=True)


def made(target: Path) -> set[str]:
    """The files that a build put in `target`."""
    manifest = target / _MANIFEST
    return set(manifest.read_text(encoding="utf-8").splitlines()) if manifest.is_file() else set()


def stamp_of(target: Path) -> str | None:
    return _state(target).get("stamp")


def intact(target: Path) -> set[str]:
    """The files that are still as the build left them."""
    present = (made(target) & _files(target)) - {_STATE}
    if hashes := _state(target).get("sha256"):
        return {name for name in present if hashes.get(name) == _sha256(target / name)}
    # The first release kept no hashes, but wrote its manifest last.
    return {name for name in present if _saved(target / name) <= _saved(target / _MANIFEST)}


def read_intact(target: Path, names: Iterable[str]) -> dict[str, bytes]:
    """The contents of those of the named files whose hashes are still as the build recorded."""
    hashes = _state(target).get("sha256") or {}
    found = {name: (target / name).read_bytes() for name in names if (target / name).is_file()}
    return {
        name: content
        for name, content in found.items()
        if hashes.get(name) == hashlib.sha256(content).hexdigest()
    }


def _set_edits_aside(target: Path, tell: Callable[[str], None]) -> None:
    if edited := sorted(_files(target) - intact(target) - {_STATE}):
        aside = _unused(target, "edited")
        for name in edited:
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(target / name, aside / name)
        tell(f"Your edits to {listed(edited)} are kept in {aside}")


def _unused(target: Path, word: str) -> Path:
    paths = (target.with_name(f"{target.name}-{word}-{number}") for number in count(1))
    return next(path for path in paths if not path.exists())


def _staging(target: Path) -> Path:
    """A new folder beside the target, so that moving it there is one step."""
    # Not mkdtemp: on Windows, what is made in such a folder stays private after it is moved.
    folder = target.parent / f".{target.name}-{secrets.token_hex(4)}"
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise _unwritable(target, error) from None
    return folder


def _state(target: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((target / _STATE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _saved(path: Path) -> int:
    return path.stat().st_mtime_ns


def _files(folder: Path) -> set[str]:
    paths = (path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())
    return {
        path.as_posix()
        for path in paths
        if path.name not in {_MANIFEST, *_LITTER} and ".ipynb_checkpoints" not in path.parts
    }


def _check_ours(target: Path) -> None:
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return
    if not (target / _MANIFEST).is_file():
        raise InputError(
            f"{quoted(target.name)} already exists and is not a report that scoreworth made, so it "
            "is left alone. Name a new or empty folder with -o."
        )
    added = sorted(_files(target) - made(target))
    if locks := _LOCKS.intersection(added):
        raise InputError(
            f"results.xlsx in {quoted(target.name)} is open. Close the workbook and build again. "
            f"If it is not open, delete {listed(sorted(locks))}."
        )
    if added:
        raise InputError(
            f"The report in {quoted(target.name)} holds files that scoreworth did not make: "
            f"{listed(added)}. Move them out, or name another folder with -o."
        )


def _unwritable(target: Path, error: OSError) -> Exception:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return error
    return InputError(
        f"The folder {quoted(target.name)} cannot be written: {error.strerror}. Close any of its "
        "files that are open, or name another folder with -o."
    )
