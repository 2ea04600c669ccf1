"""Writing a file whole, or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scoreworth.errors import InputError, quoted


@contextmanager
def replaced(output: Path) -> Iterator[Path]:
    """A file to write beside `output`, which takes its place if nothing goes wrong."""
    if not output.parent.is_dir():
        raise InputError(f"There is no folder {quoted(output.parent)}. Name another file with -o.")
    if output.exists() and not output.is_file():
        raise InputError(f"{quoted(output)} is not a plain file. Name one with -o.")
    target = output.resolve()
    draft = target.with_name(f".scoreworth-{os.urandom(4).hex()}.part")
    try:
        draft.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, draft)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
