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
from lender import IS_BAD, LOANS, NAMED, assert_clean, column, load, refused

from scoreworth import InputError
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.files import formats
from scoreworth.reading.notes import Notes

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
    "a.ods": lambda f, p: f.to_excel(p, index=False, engine="odf"),
    "old.dta": lambda f, p: f.to_stata(p, write_index=False, version=114),
    "new.dta": lambda f, p: f.to_stata(p, write_index=False, version=118),
    "a.xpt": write_xport,
    "version-8.xpt": pyreadstat.write_xport,
    "a.sav": pyreadstat.write_sav,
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


def read(path, **settings):
    return formats.read_file(path, Settings().updated(NAMED | settings), Notes())


def in_parts(folder):
    folder.mkdir()
    LOANS[:100].to_parquet(folder / "part-0.parquet")
    LOANS[100:].astype({"id": "int32"}).iloc[:, ::-1].to_parquet(folder / "part-1.parquet")
    (folder / "_SUCCESS").touch()
    (folder / ".part-0.parquet.crc").write_text("crc")
    return folder


def test_a_folder_of_parquet_is_one_table_with_one_hash(tmp_path):
    folder = in_parts(tmp_path / "loans")
    table = read(folder, amount="id")
    assert table.columns["score"].cells.to_pylist() == LOANS.score.tolist()
    assert table.columns["id"].cells.to_pylist() == LOANS.id.tolist()
    parts = sorted(folder.glob("part*"))
    listing = "".join(f"{hashlib.sha256(p.read_bytes()).hexdigest()}  {p.name}\n" for p in parts)
    assert table.sha256 == hashlib.sha256(listing.encode()).hexdigest()


def test_the_names_of_partitions_are_a_column(tmp_path):
    LOANS.to_parquet(tmp_path / "loans", partition_cols=["status", "branch"])
    columns = read(tmp_path / "loans", segment="branch").columns
    found = zip(*(columns[n].cells.to_pylist() for n in ("score", "status", "branch")), strict=True)
    assert sorted(found) == sorted(zip(LOANS.score, LOANS.status, LOANS.branch, strict=True))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda folder: (folder / "_delta_log").mkdir(), "Delta.*deleted rows"),
        (lambda folder: (folder / "_temporary").mkdir(), "still being written"),
        (lambda folder: LOANS.to_csv(folder / "more.csv"), "'more.csv' in it is not Parquet"),
        (lambda folder: (folder / "z").write_bytes(b"PAR1" + bytes(20)), "part 'z' is cut off"),
        (lambda folder: LOANS[["score"]].to_parquet(folder / "z"), "'z' has no .*'status'"),
        (lambda folder: LOANS.assign(status=1).to_parquet(folder / "z"), "in different parts"),
    ],
)
def test_a_folder_that_is_not_one_whole_table(spoil, cause, tmp_path):
    spoil(folder := in_parts(tmp_path / "loans"))
    with pytest.raises(InputError, match=cause):
        read(folder)


@pytest.mark.parametrize("in_place", [False, True])
def test_the_hash_is_of_the_bytes_read_though_the_file_is_replaced(in_place, saved, monkeypatch):
    path, newer, original = saved(LOANS), saved(LOANS[:200], "new.csv"), formats.read_delimited
    content = newer.read_bytes()

    def read_then_replace(*arguments):
        table = original(*arguments)
        monkeypatch.undo()
        path.write_bytes(content) if in_place else newer.replace(path)
        return table

    monkeypatch.setattr(formats, "read_delimited", read_then_replace)
    portfolio = load(path)
    assert (portfolio.rows_read, portfolio.data_sha256) == (
        200,
        hashlib.sha256(content).hexdigest(),
    )


def test_a_file_that_keeps_changing(saved, monkeypatch):
    path, original = saved(LOANS), formats.read_delimited

    def append_then_read(*arguments):
        path.write_bytes(path.read_bytes() + b"\n")
        return original(*arguments)

    monkeypatch.setattr(formats, "read_delimited", append_then_read)
    refused(path, "keeps changing")


@pytest.mark.parametrize(("name", "kind"), [("a.feather", "Feather"), ("a.csv.xz", "xz")])
def test_a_sound_file_of_another_format_is_named(name, kind, tmp_path):
    (LOANS.to_feather if kind == "Feather" else LOANS.to_csv)(tmp_path / name)
    refused(tmp_path / name, f"{kind}.*which is not read")


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("names", [LOANS.id, LOANS.id * 7, "L" + LOANS.id.astype(str)])
def test_row_names_with_no_heading(separator, names, saved):
    frame = LOANS[["score", "status"]].set_axis(names.astype(str))
    assert_clean(saved(frame.to_csv(sep=separator, index_label=False, quoting=2)))


def test_an_unquoted_separator_in_every_row_is_not_taken_for_row_names(saved):
    rows = (f"{row.id},{row.score},{row.status},1,500\n" for row in LOANS.itertuples())
    refused(saved("id,score,status,amount\n" + "".join(rows)), "5 cells where the header has 4")


@pytest.mark.parametrize(("good", "bad"), [(".00", "1.00"), (",0", "1,0"), ("0.", "1.")])
def test_outcomes_written_with_decimals(good, bad, saved):
    assert_clean(saved(LOANS.assign(status=[bad if one else good for one in IS_BAD])))


def test_a_table_pasted_with_its_markdown_fence(saved):
    assert_clean(saved(f"```csv\n{LOANS.to_csv(index=False)}```\n"))
