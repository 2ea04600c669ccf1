"""Every container gives the clean file's result, or says what is wrong with it."""

import gzip
import hashlib
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
import xlwt
from lender import IS_BAD, LOANS, assert_clean, column, load, refused

DETAILS = {"amount": "amount", "contract_rate": "rate", "issued": "issued"}


def write_xls(frame, path):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    sheet = book.add_sheet("loans")
    for r, row in enumerate([list(frame.columns), *frame.astype(object).to_numpy().tolist()]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *[dated] * isinstance(cell, pd.Timestamp))
    book.save(path)


def write_xport(frame, path):
    pyreadstat.write_xport(frame.drop(columns="branch"), path, file_format_version=5)


WRITERS = {
    "a.csv": lambda f, p: f.to_csv(p, index=False),
    "a.tsv": lambda f, p: f.to_csv(p, index=False, sep="\t"),
    "pipes.txt": lambda f, p: f.to_csv(p, index=False, sep="|"),
    "spaces.txt": lambda f, p: f.to_csv(p, index=False, sep=" "),
    "a.csv.gz": lambda f, p: f.to_csv(p, index=False),
    "a.csv.zip": lambda f, p: f.to_csv(p, index=False),
    "a.parquet": lambda f, p: f.to_parquet(p),
    "a.xlsx": lambda f, p: f.to_excel(p, index=False),
    "a.xls": write_xls,
    "a.ods": lambda f, p: f.to_excel(p, index=False),
    "old.dta": lambda f, p: f.to_stata(p, write_index=False, version=114),
    "new.dta": lambda f, p: f.to_stata(p, write_index=False, version=118),
    "a.xpt": write_xport,
    "a.sas7bdat": pyreadstat.write_sas7bdat,
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_loans_and_is_left_unchanged(name, tmp_path):
    path = tmp_path / name
    WRITERS[name](LOANS, path)
    before = path.read_bytes()
    portfolio = assert_clean(path, **DETAILS)
    assert column(portfolio, "amount") == LOANS.amount.tolist()
    assert column(portfolio, "contract_rate") == LOANS.rate.tolist()
    assert column(portfolio, "issued") == LOANS.issued.tolist()
    assert portfolio.data_sha256 == hashlib.sha256(before).hexdigest()
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["a.csv.gz", "a.parquet", "a.xlsx", "a.xls"])
def test_content_tells_the_format_whatever_the_name(name, tmp_path):
    WRITERS[name](LOANS, tmp_path / name)
    assert_clean((tmp_path / name).rename(tmp_path / "loans.csv"))


@pytest.mark.parametrize("name", [n for n in WRITERS if not n.endswith(("sv", "txt"))])
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_cut_off_file_is_refused(name, share, tmp_path):
    path = tmp_path / name
    WRITERS[name](LOANS, path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size) | 1])
    refused(path, "cut off")


def test_a_data_frame_is_read_and_left_unchanged():
    frame = LOANS.astype({"status": "category", "score": "Float64"})
    assert_clean(frame, **DETAILS)
    pd.testing.assert_frame_equal(frame, LOANS.astype({"status": "category", "score": "Float64"}))


@pytest.mark.parametrize("kind", [pa.float32(), pa.decimal128(6, 1), pa.string()])
def test_parquet_types(kind, tmp_path):
    scores = pa.array(LOANS.score.astype(str)).cast(kind)
    frame = pd.DataFrame({"score": pd.arrays.ArrowExtensionArray(scores), "status": IS_BAD})
    frame.to_parquet(tmp_path / "a.parquet")
    assert_clean(tmp_path / "a.parquet")


def test_stata_value_labels_and_their_codes_both_name_the_outcome(tmp_path):
    frame = LOANS[["score"]].assign(status=IS_BAD.astype("int8") + 1)
    labels = {"status": {1: "Fully Paid", 2: "Charged Off"}}
    frame.to_stata(tmp_path / "a.dta", value_labels=labels)
    assert_clean(tmp_path / "a.dta")
    assert_clean(tmp_path / "a.dta", bad=2)
    assert_clean(tmp_path / "a.dta", good=1)


def test_aligned_columns(saved):
    assert_clean(saved(LOANS[["id", "score"]].assign(status=IS_BAD * 1).to_string(index=False)))


def test_a_zip_must_hold_one_file_besides_macos_litter(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("export/loans.csv", LOANS.to_csv())
        archive.writestr("__MACOSX/export/._loans.csv", "x")
    assert_clean(tmp_path / "a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("more.csv", LOANS.to_csv())
    refused(tmp_path / "a.zip", "2 files.*more.csv")


def test_an_archive_inside_an_archive(saved):
    refused(saved(gzip.compress(gzip.compress(b"a,b\n"))), "Unpack it first")


def workbook(path, **sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
            writer.sheets[name]["A1"] = "Loan book, year end"
    return path


def test_the_only_sheet_with_the_columns_is_chosen_and_named(tmp_path):
    notes = pd.DataFrame({"field": ["score", "status"], "meaning": ["points", "outcome"]})
    portfolio = assert_clean(workbook(tmp_path / "a.xlsx", Notes=notes, Loans=LOANS))
    assert any("'Loans'" in line for line in portfolio.readings)


def test_several_sheets_that_could_be_the_data(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Old=LOANS[:100], New=LOANS)
    refused(path, "'Old', 'New'.*--sheet")
    refused(path, "Did you mean 'New'", sheet="Neww")
    assert_clean(path, sheet="new")


def test_a_sheet_mixing_true_numbers_with_typed_ones_and_errors(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Loans=LOANS)
    book = openpyxl.load_workbook(path)
    book.active["C4"] = str(LOANS.score[0]).replace(".", ",")
    book.active.append([None, 999, "#N/A", "Fully Paid"])
    book.active.append([None, "Total", None, None, LOANS.amount.sum()])
    book.save(path)
    assert assert_clean(path).excluded == {"totals row": 1, "missing score": 1}


def test_settings_that_do_not_fit_the_format_are_not_ignored(saved, tmp_path):
    refused(saved(LOANS), "not a workbook", sheet="Loans")
    refused(workbook(tmp_path / "a.xlsx", Loans=LOANS), "encoding", encoding="cp1252")
    refused(LOANS, "not a data frame", sheet="Loans")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"score,status\n", "no loans"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a table"),
    ],
)
def test_files_with_no_loans(content, cause, saved):
    refused(saved(content), cause)


def test_a_missing_file_gets_the_nearest_name(saved, tmp_path):
    saved(LOANS)
    refused(tmp_path / "loan.csv", "Did you mean 'loans.csv'")
    refused(tmp_path, "is a folder")
    assert load(tmp_path / "loans.csv").name == "loans.csv"
