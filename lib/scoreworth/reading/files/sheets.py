"""Workbooks: xlsx, xls and ods."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scoreworth.errors import InputError, listed, quoted, suggestion
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.column import key
from scoreworth.reading.files import grid
from scoreworth.reading.files.encodings import blocks
from scoreworth.reading.files.marks import Marks, Place, column_number, marks_of
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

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
            sheet = book.get_sheet_by_name(name)
            cells, merged = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges
        marks = marks_of(path, name)
    except (CalamineError, ParseError) as error:
        raise InputError(
            f"the workbook cannot be opened ({error}). It may be cut off, damaged or protected "
            "by a password: save it again, or export it as CSV."
        ) from None
    filled = _fill_merged(cells, merged or marks.merged)
    head = _texts(cells[: grid.HEAD_ROWS])
    place = grid.header_row(head, wanted)
    grid.note_titles(head, place, notes)
    grid.warn_if_full(len(cells), notes)
    places = grid.locate(head[place], wanted)
    table = grid.gather(_batches(cells[place + 1 :]), head[place], places, place + 2, notes)
    for name, column in places.items():
        if rows := [row for row in filled.get(column, ()) if row > place]:
            notes.readings.append(
                f"Merged cells in column {quoted(name)} give their value to each of their rows."
            )
            if name in (settings.good_count, settings.bad_count):
                table.unusable[name] = (
                    f"column {quoted(name)} has one count merged over rows {rows[0]:,} and "
                    f"{rows[0] + 1:,}. Unmerge it, and give each row its own count."
                )
        if rows := _uncalculated(cells, marks, place, column):
            table.unusable[name] = (
                f"column {quoted(name)} has {counted(len(rows), 'formula')} with no stored value, "
                f"from row {rows[0] + 1:,}. Open the workbook in Excel or LibreOffice, recalculate "
                "it and save it."
            )
    if not zipfile.is_zipfile(path):
        notes.readings.append("Any hidden rows are included: in an xls they cannot be told apart.")
    hidden = (row for rows in marks.hidden for row in range(rows.start, min(rows.stop, len(cells))))
    if number := sum(row > place and _has_values(cells[row]) for row in hidden):
        notes.warnings.append(
            f"Included {counted(number, 'row')} that the sheet hides, by a filter or by hand. "
            "To leave them out, copy the visible rows to a new sheet."
        )
    return table


def _choose(book: CalamineWorkbook, sheet: str | None, wanted: Sequence[str], notes: Notes) -> str:
    entries = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    names = [entry.name for entry in entries]
    if sheet is not None:
        for name in names:
            if key(name) == key(sheet):
                return name
        raise InputError(f"there is no sheet {quoted(sheet)}. {suggestion(sheet, names)}")
    hidden = [entry.name for entry in entries if entry.visible != SheetVisibleEnum.Visible]
    if len(names) == 1 and not hidden:
        return names[0]
    merits = {}
    for name in names:
        head = _texts(book.get_sheet_by_name(name).to_python(nrows=grid.HEAD_ROWS))
        if len(head) > 1 and len(head[0]) > 1:
            merits[name] = max(grid.matches(row, wanted) for row in head)
    if not merits:
        raise InputError("none of its sheets holds a table.")
    best = [name for name, merit in merits.items() if merit == max(merits.values())]
    likely = [name for name in best if name not in hidden]
    if not likely:
        shown = [name for name in names if name not in hidden]
        raise InputError(
            f"the columns are only in the hidden sheet {listed(best)}, and not all in "
            f"{listed(shown) or 'a visible one'}. Check their names, or name a sheet with --sheet."
        )
    if len(likely) > 1:
        raise InputError(f"the loans could be in sheets {listed(likely)}. Name one with --sheet.")
    rivals = [name for name in best if name in hidden]
    why = f"passed over the hidden sheet {listed(rivals)}" if rivals else "no other has the columns"
    notes.readings.append(f"Read sheet {quoted(likely[0])}: {why}.")
    return likely[0]


def _fill_merged(
    cells: list[list[Any]], merged: Sequence[tuple[Place, Place]]
) -> dict[int, list[int]]:
    """Give a merged cell's value to each row that it spans. Returns those rows by column.

    A row with nothing of its own is the lower half of a tall row, and not another loan.
    """
    filled: dict[int, list[int]] = {}
    for (top, column), (bottom, _) in merged:
        for row in range(top + 1, min(bottom + 1, len(cells))):
            if column >= len(cells[row]) or cells[row][column] != "":
                break
            if cells[top][column] != "" and _has_values(cells[row]):
                cells[row][column] = cells[top][column]
                filled.setdefault(column, []).append(row)
    return filled


def _uncalculated(cells: list[list[Any]], marks: Marks, header: int, column: int) -> list[int]:
    """The rows of loans in which a column has a formula with no result. Totals need none."""
    rows = sorted(row for row in marks.uncalculated.get(column, ()) if row > header)
    if len(rows) == 1 and rows[0] >= len(cells):
        return []
    return [r for r in rows if r >= len(cells) or not grid.is_total(_texts([cells[r]])[0])]


def _has_values(row: Sequence[Any]) -> bool:
    return any(cell != "" for cell in row)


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
                        columns = max(columns, *map(column_number, set(letters)))
                    carried = block[-200:]
            if rows * columns > limits.SHEET_CELLS:
                raise InputError(
                    f"a sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
                    f"{limits.SHEET_CELLS:,} cells. Delete stray cells, or export it as CSV."
                )
