"""Telling a file's format from its content, and unpacking it."""

import gzip
import hashlib
import os
import tempfile
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from pathlib import Path
from threading import Event
from typing import IO, Any

from scoreworth.errors import InputError, listed
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.files.collecting import Sink
from scoreworth.reading.files.delimited import read_delimited
from scoreworth.reading.files.encodings import blocks
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.files.labels import labelled
from scoreworth.reading.files.parquet import parts_of, read_parquet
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
    (b"$FL2", "sav"),
    (b"$FL3", "sav"),
)
# Sound files that are not read, which must not be taken for damaged text.
_OTHERS = {
    b"**COMPRESSED**": "a SAS file made by PROC CPORT",
    bytes(12) + b"\xc2\xea\x81\x63": "a SAS catalogue of formats",
    b"\x1c\0\0\0\0\0\0\0ENCRYPTED": "an SPSS file with a password",
    b"ARROW1": "an Arrow or Feather file",
    b"PARE\x15": "an encrypted Parquet file",
    b"Obj\x01": "an Avro file",
    b"SQLite format 3": "an SQLite database",
    b"RDX3\n": "a workspace of R",
    b"X\n\0\0": "a data file of R",
    b"%PDF-": "a PDF",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"Rar!\x1a": "packed with RAR",
}
_ATTEMPTS = 3


def read_file(path: Path, settings: Settings, notes: Notes, sink: Sink | None = None) -> RawTable:
    """The columns that the settings name, or all if they name none, of a file or Parquet folder.

    The file is hashed while it is read. If it changes meanwhile, both are done again. The rows
    of Parquet go to a `sink`, if there is one, and are not returned.
    """
    try:
        for _ in range(_ATTEMPTS):
            target, fresh = Path(os.path.realpath(path)), deepcopy(notes)
            before = file_state(target)
            try:
                table = _read_and_hashed(target, list(before), settings, fresh, sink)
            except (InputError, OSError):
                if file_state(target) == before:
                    raise
                continue
            if file_state(target) == before:
                vars(notes).update(vars(fresh))
                return table
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or error}.") from None
    raise InputError("it keeps changing while it is read. Wait until it is written, or copy it.")


def file_state(path: Path) -> dict[Path, tuple[int, ...]]:
    """The files to read, each with what any rewriting or replacing of it would change."""
    stats = {file: file.stat() for file in (parts_of(path) if path.is_dir() else [path])}
    return {f: (s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for f, s in stats.items()}


def _read_and_hashed(
    path: Path, files: list[Path], settings: Settings, notes: Notes, sink: Sink | None
) -> RawTable:
    if not files:
        raise InputError("it is a folder with no Parquet file in it. Name the file of loans.")
    abandoned = Event()
    with ThreadPoolExecutor(1) as hasher:
        digest = hasher.submit(_sha256, path, files, abandoned)
        try:
            with tempfile.TemporaryDirectory(prefix="scoreworth-") as folder:
                table = _read(path, files, settings, Path(folder), notes, sink)
            if settings.columns():
                if table.unusable:
                    raise InputError(next(iter(table.unusable.values())))
                table = labelled(table, settings, notes)
            table.sha256 = digest.result()
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError):
            raise InputError("it is cut off or damaged. Copy or export it again.") from None
        finally:
            abandoned.set()
    return table


def _sha256(root: Path, files: list[Path], abandoned: Event) -> str:
    """A file's hash. For a folder, the hash of a list of its parts, as sha256sum prints it."""
    listing = hashlib.sha256()
    for file in files:
        digest = hashlib.sha256()
        with file.open("rb") as stream:
            while not abandoned.is_set() and (block := stream.read(limits.MEGABYTE // 4)):
                digest.update(block)
        if file == root:
            return digest.hexdigest()
        listing.update(os.fsencode(f"{digest.hexdigest()}  {file.relative_to(root).as_posix()}\n"))
    return listing.hexdigest()


def _read(
    path: Path,
    files: list[Path],
    settings: Settings,
    scratch: Path,
    notes: Notes,
    sink: Sink | None,
) -> RawTable:
    kind = "parquet" if path.is_dir() else file_kind(path)
    if kind in ("gzip", "zip"):
        path = unpacked_file(path, kind, scratch / "unpacked")
        kind, files = file_kind(path), [path]
    if kind in ("gzip", "zip"):
        raise InputError("it is an archive inside an archive. Unpack it first.")
    if settings.sheet is not None and kind != "workbook":
        raise InputError("sheet is set, but this is not a workbook. Leave sheet out.")
    if settings.encoding is not None and kind in ("workbook", "parquet", "por"):
        raise InputError("encoding is set, but this format declares its own. Leave encoding out.")
    if kind == "workbook":
        from scoreworth.reading.files.sheets import read_workbook

        return read_workbook(path, settings, notes)
    if kind == "parquet":
        return read_parquet(path, files, settings, notes, sink)
    if kind == "text":
        return read_delimited(path, settings, scratch, notes)
    from scoreworth.reading.files.statistical import read_statistical

    return read_statistical(path, kind, settings, notes)


def file_kind(path: Path) -> str:
    with path.open("rb") as stream:
        start = stream.read(256)
    for mark, other in _OTHERS.items():
        if start.startswith(mark):
            raise InputError(f"it is {other}, which is not read. Save the loans as CSV or Parquet.")
    if start[40:].startswith(b"ASCII SPSS PORT FILE"):
        return "por"
    kind = next((name for mark, name in _SIGNATURES if start.startswith(mark)), "text")
    if kind == "zip":
        with zipfile.ZipFile(path) as archive:
            if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                return "workbook"
    # Before version 13, Stata began with a release number, a byte order and a 1.
    if len(start) > 3 and 102 <= start[0] <= 115 and start[1] in (1, 2) and start[2] == 1:
        return "stata"
    return kind


def unpacked_file(path: Path, kind: str, target: Path) -> Path:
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
