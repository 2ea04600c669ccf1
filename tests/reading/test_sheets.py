"""What a workbook hides, merges or has not calculated."""

import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from lender import IS_BAD, LOANS, assert_clean, counts, load, read_counts, refused
from odf.opendocument import load as open_ods
from odf.table import TableRow

PLAIN = LOANS[["score", "status"]]


@pytest.fixture
def edited(tmp_path):
    def save(change, frame=PLAIN):
        frame.to_excel(path := tmp_path / "a.xlsx", index=False, sheet_name="loans")
        change(book := openpyxl.load_workbook(path))
        book.save(path)
        return path

    return save


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_when_named(state, edited):
    def hide_a_copy(book):
        old = book.copy_worksheet(book.active)
        old.title, old.sheet_state = "old", state
        old.delete_rows(102, 200)

    def rename_too(book):
        hide_a_copy(book)
        book.active["A1"] = "points"

    assert any("hidden sheet 'old'" in line for line in assert_clean(edited(hide_a_copy)).readings)
    refused(path := edited(rename_too), "only in the hidden sheet 'old'")
    assert load(path, sheet="old").rows_read == 100


def test_hidden_rows_are_included_and_counted(edited, tmp_path):
    def hide(book):
        for row in (3, 4, 9, 900):
            book.active.row_dimensions[row].hidden = True

    PLAIN.to_excel(ods := tmp_path / "a.ods", index=False, engine="odf")
    document = open_ods(ods)
    for row in document.getElementsByType(TableRow)[4:7]:
        row.setAttribute("visibility", "filter")
    document.save(ods)
    for path in (edited(hide), ods):
        assert any("3 rows that the sheet hides" in line for line in assert_clean(path).warnings)


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods"])
def test_a_merged_cell_belongs_to_each_of_its_rows(name, tmp_path):
    banded = LOANS.assign(score=LOANS.score // 50 * 50)
    banded.set_index(["score", "id"]).sort_index()[["status"]].to_excel(str(tmp_path / name))
    assert read_counts(load(tmp_path / name)) == counts(banded.score)


def test_a_tall_row_is_one_loan_and_a_merged_count_is_refused(edited):
    def heighten(book):
        book.active.insert_rows(3)
        book.active.merge_cells("A2:A3")
        book.active.merge_cells("B2:B3")

    assert_clean(edited(heighten))
    bands = pd.DataFrame({"score": [1, 2, 3], "goods": [50, 70, 90], "bads": [40, 9, 9]})
    path = edited(lambda book: book.active.merge_cells("C3:C4"), bands)
    refused(path, "merged over rows 3 and 4", outcome=None, good_count="goods", bad_count="bads")


def test_formulas_with_no_value_matter_only_among_the_loans_that_are_read(edited):
    def elsewhere(book):
        book.active["D5"] = "=A5"
        book.active.append(["Total", "=COUNTA(B2:B301)"])

    assert_clean(edited(elsewhere))
    path = edited(lambda book: book.active.cell(7, 1, "=A6+1"))
    refused(path, "'score' has 1 formula with no stored value, from row 7")


def with_formulas(path, results):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["score", "status"])
        sheet.write_column(1, 0, LOANS.score)
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 1, "=C1", None, result)
    return path


def test_zeros_that_stand_in_for_results(tmp_path):
    refused(with_formulas(tmp_path / "a.xlsx", [0] * 300), "300 formulas with no stored value")
    assert_clean(with_formulas(tmp_path / "a.xlsx", (IS_BAD * 1).tolist()))


def test_a_spill_error_is_a_missing_value(tmp_path):
    path = with_formulas(tmp_path / "a.xlsx", ["#N/A", *(IS_BAD * 1).tolist()[1:]])
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#N/A", b"#SPILL!"))
    assert load(tmp_path / "b.xlsx").excluded == {"missing outcome": 1}


@pytest.mark.parametrize(("last", "warned"), [(65_535, True), (65_534, False)])
def test_a_full_xls_may_be_cut_off(last, warned, tmp_path):
    sheet = (book := xlwt.Workbook()).add_sheet("loans")
    rows = [list(PLAIN.columns), *PLAIN.to_numpy().tolist()]
    for row, cells in zip([*range(300), last], rows, strict=True):
        sheet.write(row, 0, cells[0])
        sheet.write(row, 1, cells[1])
    book.save(tmp_path / "a.xls")
    assert any("65,536" in line for line in assert_clean(tmp_path / "a.xls").warnings) == warned
