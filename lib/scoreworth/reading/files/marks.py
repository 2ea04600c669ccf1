"""What a sheet's values do not show: hidden rows, merged cells and formulas with no result."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from scoreworth.reading import limits
from scoreworth.reading.files.encodings import blocks

Place = tuple[int, int]

_HIDDEN = re.compile(rb"<(?:\w+:)?row\b([^>]*\bhidden=[\"'](?:1|true)[^>]*)>")
_ROW_NUMBER = re.compile(rb"\br=[\"'](\d+)")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)\s*"
    rb"(<(?:\w+:)?(?:v|is)\b[^>]*>([^<]*))?"
)
_REFERENCE = re.compile(rb"\br=[\"']([A-Z]+)(\d+)")
_TEXT_RESULT = re.compile(rb"\bt=[\"'](str|inlineStr)")
_ODS_MARK = re.compile(rb"rows-spanned|table:visibility|table:formula")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Marks:
    """Rows and columns count from 0. `uncalculated` holds the rows of each column."""

    hidden: list[range] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    uncalculated: dict[int, list[int]] = field(default_factory=dict)


def marks_of(path: Path, sheet: str) -> Marks:
    """The marks in the XML of an xlsx or ods. Calamine gives the merged cells of xlsx and xls."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
                return _xlsx(archive, sheet)
            if "content.xml" in archive.namelist():
                return _ods(archive, sheet)
    return Marks()


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(one for one in book.iterfind(".//{*}sheet") if one.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    target = next(one.attrib["Target"] for one in links if one.get("Id") == link)
    members = {name.lower(): name for name in archive.namelist()}
    member = members["xl/" + target.lower().lstrip("/").removeprefix("xl/")]
    marks, calculated = Marks(), False
    zeros: list[Place] = []
    with archive.open(member) as stream:
        for text in _whole_rows(stream):
            for attributes in _HIDDEN.findall(text) if b"hidden=" in text else ():
                if number := _ROW_NUMBER.search(attributes):
                    marks.hidden.append(range(int(number[1]) - 1, int(number[1])))
            formulas = _FORMULA.findall(text) if b"<f" in text or b":f" in text else ()
            for attributes, stored, value in formulas:
                if (value and value != b"0") or (stored and _TEXT_RESULT.search(attributes)):
                    calculated = True
                elif place := _REFERENCE.search(attributes):
                    row, column = int(place[2]) - 1, column_number(place[1]) - 1
                    if value:
                        zeros.append((row, column))
                    else:
                        marks.uncalculated.setdefault(column, []).append(row)
    # XlsxWriter stores 0 for every formula, and asks Excel to calculate them all on opening.
    asked = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr"))
    if asked and not calculated:
        for row, column in zeros:
            marks.uncalculated.setdefault(column, []).append(row)
    return marks


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    carried = b""
    for block in blocks(stream):
        text, end, carried = (carried + block).rpartition(b"row>")
        yield text + end
        carried = carried[-limits.LINE_BYTES :]
    yield carried


def _ods(archive: zipfile.ZipFile, sheet: str) -> Marks:
    marks, inside, row = Marks(), False, 0
    with archive.open("content.xml") as stream:
        if not any(_ODS_MARK.search(text) for text in _whole_rows(stream)):
            return marks
        stream.seek(0)
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            if element.tag == f"{_TABLE}table" and event == "start":
                inside = element.get(f"{_TABLE}name") == sheet
            elif element.tag == f"{_TABLE}table-row" and event == "end":
                if inside:
                    rows = range(row, row + _number(element, "rows-repeated"))
                    _mark_ods_row(element, rows, marks)
                    row = rows.stop
                element.clear()
    return marks


def _mark_ods_row(element: ElementTree.Element, rows: range, marks: Marks) -> None:
    if element.get(f"{_TABLE}visibility", "visible") != "visible":
        marks.hidden.append(rows)
    row, column = rows.start, 0
    for cell in element:
        if (height := _number(cell, "rows-spanned")) > 1:
            marks.merged.append(((row, column), (row + height - 1, column)))
        has_result = len(cell) or any(name.endswith("value") for name in cell.attrib)
        if cell.get(f"{_TABLE}formula") and not has_result:
            marks.uncalculated.setdefault(column, []).append(row)
        column += _number(cell, "columns-repeated")


def _number(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
