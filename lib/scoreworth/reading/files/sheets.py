"""Workbooks: xlsx, xls and ods."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.column import key
from scoreworth.reading.files import grid
from scoreworth.reading.files.encodings import blocks
from scoreworth.reading.notes import Notes

_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]+)(\d+)[\"'][^>/]*>")


def read_workbook(path: Path, settings: Settings, notes: Notes) -> grid.RawTable:
    """Read the sheet that is named, or the only one that could hold the loans."""
    wanted = settings.columns()
    if zipfile.is_zipfile(path):
        _check_size(path)
    try:
        # From a stream, the format is told by content and not by the file's name.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            name = _choose(book, settings.sheet, wanted, notes)
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(
            f"the workbook cannot be opened ({error}). It may be cut off, damaged or protected "
            "by a password: save it again, or export it as CSV."
        ) from None
    head = _texts(cells[: grid.HEAD_ROWS])
    place = grid.header_row(head, wanted)
    grid.note_titles(head, place, notes)
    places = grid.locate(head[place], wanted)
    return grid.gather(_batches(cells[place + 1 :]), head[place], places, place + 2, notes)


def _choose(book: CalamineWorkbook, sheet: str | None, wanted: Sequence[str], notes: Notes) -> str:
    names = [entry.name for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    if sheet is not None:
        for name in names:
            if key(name) == key(sheet):
                return name
        raise InputError(f"there is no sheet {quoted(sheet)}. {suggestion(sheet, names)}")
    if len(names) == 1:
        return names[0]
    merits = {}
    for name in names:
        head = _texts(book.get_sheet_by_name(name).to_python(nrows=grid.HEAD_ROWS))
        if len(head) > 1 and len(head[0]) > 1:
            merits[name] = max(grid.matches(row, wanted) for row in head)
    if not merits:
        raise InputError("none of its sheets holds a table.")
    likely = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(likely) > 1:
        raise InputError(f"the loans could be in sheets {listed(likely)}. Name one with --sheet.")
    notes.readings.append(f"Read sheet {quoted(likely[0])}: no other has the columns.")
    return likely[0]


def _batches(cells: list[list[Any]]) -> Iterator[pa.RecordBatch]:
    for start in range(0, len(cells), 20_000):
        columns = list(zip(*_texts(cells[start : start + 20_000]), strict=True))
        names = [str(place) for place in range(len(columns))]
        yield pa.record_batch([pa.array(column, pa.string()) for column in columns], names=names)


def _texts(rows: Sequence[Sequence[Any]]) -> list[list[str]]:
    return [[_text(cell) for cell in row] for row in rows]


def _text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    if cell.is_integer():
        return str(int(cell))
    # A true number is written with no decimal mark, as 1234e-3, so that it reads the same
    # whichever mark the cells typed as text beside it use.
    sign, digits, exponent = Decimal(repr(cell)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def _check_size(path: Path) -> None:
    """Refuse a workbook that would fill the memory: a sheet is held whole, gaps included."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        packed = max(limits.PACKING_GRACE_BYTES, limits.PACKING_RATIO * path.stat().st_size)
        if size > (most := min(limits.WORKBOOK_BYTES, packed)):
            raise InputError(
                f"the workbook unpacks to {size // limits.MEGABYTE:,} MB, past the limit of "
                f"{most // limits.MEGABYTE:,} MB. Export the loans as CSV or Parquet."
            )
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            rows = columns = 0
            with archive.open(name) as stream:
                carried = b""
                for block in blocks(stream):
                    if found := _CELL.findall(carried + block):
                        letters, numbers = zip(*found, strict=True)
                        rows = max(rows, *map(int, set(numbers)))
                        columns = max(columns, *map(_column_number, set(letters)))
                    carried = block[-200:]
            if rows * columns > limits.SHEET_CELLS:
                raise InputError(
                    f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
                    f"{limits.SHEET_CELLS:,} cells. Delete stray cells, or export it as CSV."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
