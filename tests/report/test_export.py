"""The workbook's order of sheets."""

import openpyxl

from scoreworth.report.export import write_workbook


def test_the_sheets_that_a_committee_uses_come_first(tmp_path):
    table = {"columns": ["A"], "rows": [[1]], "formats": [[""]], "caption": "A table"}
    chapters = {
        "index": ["loans"],
        "decision": ["options", "intervals"],
        "pricing": ["published", "rate_sheet"],
        "strategy": ["bands"],
    }
    records = {name: {"tables": dict.fromkeys(tables, table)} for name, tables in chapters.items()}
    write_workbook(tmp_path / "results.xlsx", records)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    first = ["decision options", "decision intervals", "pricing rate_sheet", "strategy bands"]
    assert book.sheetnames == ["contents", *first, "index loans", "pricing published"]
    assert [row[0].value for row in book["contents"].rows][1:] == book.sheetnames[1:]
