"""Telling a file's format from its content, and unpacking it."""

import gzip
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from scoreworth.errors import InputError, listed
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.files import typed
from scoreworth.reading.files.delimited import read_delimited
from scoreworth.reading.files.encodings import blocks
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.notes import Notes

_SIGNATURES = (
    (b"\x1f\x8b", "gzip"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
    (b"PAR1", "parquet"),
    (b"\xd0\xcf\x11\xe0", "workbook"),
    (b"<stata_dta>", "stata"),
    (bytes(12) + b"\xc2\xea\x81\x60", "sas7bdat"),
    (b"HEADER RECORD*******LIB", "xport"),
)


def read_file(path: Path, settings: Settings, notes: Notes) -> RawTable:
    """The columns that the settings name, or all columns if they name none."""
    try:
        with tempfile.TemporaryDirectory(prefix="scoreworth-") as folder:
            return _read(path, settings, Path(folder), notes)
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError):
        raise InputError("it is cut off or damaged. Copy or export it again.") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or error}.") from None


def _read(path: Path, settings: Settings, scratch: Path, notes: Notes) -> RawTable:
    kind = _kind(path)
    if kind in ("gzip", "zip"):
        path = _unpacked(path, kind, scratch / "unpacked")
        kind = _kind(path)
    if kind in ("gzip", "zip"):
        raise InputError("it is an archive inside an archive. Unpack it first.")
    if settings.sheet is not None and kind != "workbook":
        raise InputError("sheet is set, but this is not a workbook. Leave sheet out.")
    if settings.encoding is not None and kind in ("workbook", "parquet", "stata"):
        raise InputError("encoding is set, but this format declares its own. Leave encoding out.")
    if kind == "workbook":
        from scoreworth.reading.files.sheets import read_workbook

        return read_workbook(path, settings, notes)
    if kind == "parquet":
        return typed.read_parquet(path, settings)
    if kind == "text":
        return read_delimited(path, settings, scratch, notes)
    return typed.read_statistical(path, kind, settings, notes)


def _kind(path: Path) -> str:
    with path.open("rb") as stream:
        start = stream.read(32)
    kind = next((name for mark, name in _SIGNATURES if start.startswith(mark)), "text")
    if kind == "zip":
        with zipfile.ZipFile(path) as archive:
            if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                return "workbook"
    # Before version 13, Stata began with a release number, a byte order and a 1.
    if len(start) > 3 and 102 <= start[0] <= 115 and start[1] in (1, 2) and start[2] == 1:
        return "stata"
    return kind


def _unpacked(path: Path, kind: str, target: Path) -> Path:
    packed = path.stat().st_size
    if kind == "gzip":
        with gzip.open(path) as stream:
            return _copied(stream, packed, target)
    with zipfile.ZipFile(path) as archive:
        names = [
            member.filename
            for member in archive.infolist()
            if not member.is_dir()
            and not member.filename.startswith("__MACOSX/")
            and not member.filename.endswith(".DS_Store")
        ]
        if len(names) != 1:
            held = f"{len(names)} files: {listed(names)}" if names else "no file"
            raise InputError(f"the zip holds {held}. Give one file of loans, zipped or not.")
        try:
            with archive.open(names[0]) as member:
                return _copied(member, packed, target)
        except (RuntimeError, NotImplementedError):
            raise InputError("the zip has a password or a rare packing. Unpack it first.") from None


def _copied(stream: IO[bytes] | Any, packed: int, target: Path) -> Path:
    plausible = max(limits.PACKING_GRACE_BYTES, limits.PACKING_RATIO * packed)
    most = min(limits.UNPACKED_BYTES, plausible)
    with target.open("wb") as copy:
        for block in blocks(stream):
            copy.write(block)
            if copy.tell() > most:
                raise InputError(
                    f"it unpacks to more than {most // limits.MEGABYTE:,} MB, the limit for an "
                    "archive of its size. If it really holds loans, unpack it first."
                )
    return target
