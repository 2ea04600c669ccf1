"""The chapters' records as results.json and results.xlsx."""

import functools
import io
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xlsxwriter

from scoreworth import __version__
from scoreworth.display.tables import cell_text
from scoreworth.portfolio.model import Portfolio

FORMAT = 1

Records = Mapping[str, Mapping[str, Any]]

_SHEET_NAME = 31
# The chapters, or single sheets, that a committee uses. They come first, in this order.
_FOR_A_COMMITTEE = ("decision", "pricing rate_sheet", "strategy")


def write_json(path: Path, portfolio: Portfolio, records: Records) -> None:
    results = {
        "format": FORMAT,
        "version": __version__,
        "data_sha256": portfolio.data_sha256,
        "settings": portfolio.settings,
        "assumed": portfolio.assumed,
        "rows_read": portfolio.rows_read,
        "rows_used": portfolio.rows_used,
        "excluded": portfolio.excluded,
        "warnings": portfolio.warnings,
        "chapters": {
            name: {
                "complete": not record["missing"],
                "missing": record["missing"],
                "data": record["data"],
                "data_sha256": record["data_sha256"],
                "results": record["results"],
            }
            for name, record in records.items()
        },
    }
    path.write_text(json.dumps(results, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def write_workbook(path: Path, records: Records) -> None:
    """A sheet for each table, after a list of them. Text is never a formula or a link."""
    tables: dict[str, Mapping[str, Any]] = {}
    listing = []
    for chapter, record in records.items():
        for name, table in record["tables"].items():
            sheet = f"{chapter} {name}"[:_SHEET_NAME]
            if sheet in tables:
                sheet = f"{sheet[: _SHEET_NAME - 4]} {len(tables) + 1}"
            tables[sheet] = table
            listing.append([sheet, chapter, table["caption"]])
    listing.sort(key=lambda row: _place(*row[:2]))
    tables = {sheet: tables[sheet] for sheet, *_ in listing}
    columns = ["Sheet", "Chapter", "Table"]
    index: Mapping[str, Any] = {
        "columns": columns,
        "rows": listing,
        "formats": [[""] * 3] * len(listing),
    }
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as workbook:
        heading = workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        style = functools.cache(lambda code: workbook.add_format({"num_format": code}))
        for name, table in ({"contents": index} | tables).items():
            page = workbook.add_worksheet(name)
            page.freeze_panes(1, 0)
            for column, title in enumerate(table["columns"]):
                page.write_string(0, column, title, heading)
                widest = 0
                for row, values in enumerate(table["rows"]):
                    value, spec = values[column], table["formats"][row][column]
                    widest = max(widest, len(cell_text(value, spec)))
                    if isinstance(value, str | bool):
                        page.write_string(row + 1, column, cell_text(value, spec))
                    elif value is not None:
                        scale = 1e4 if spec == "bp" else 1
                        page.write_number(row + 1, column, value * scale, style(_excel(spec)))
                page.set_column(column, column, min(max(widest, min(len(title), 18)) + 2, 90))
    path.write_bytes(packed.getvalue())


def _place(sheet: str, chapter: str) -> int:
    places = (place for place, name in enumerate(_FOR_A_COMMITTEE) if name in (sheet, chapter))
    return next(places, len(_FOR_A_COMMITTEE))


def _excel(spec: str) -> str:
    """The Excel number format that shows a cell as its Python format does."""
    if spec == "bp":
        return '#,##0.0" bp"'
    match = re.fullmatch(r"(\+?)(,?)(?:\.(\d+)([f%]))?", spec)
    if not spec or not match:
        return "General"
    sign, grouped, places, kind = match.groups()
    code = f"{'#,##' * bool(grouped)}0.{'0' * int(places or 0)}".rstrip(".") + "%" * (kind == "%")
    return f"+{code};-{code};{code}" if sign else code
