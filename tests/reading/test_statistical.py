"""Files of SAS, SPSS and Stata."""

import struct

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import yaml
from lender import IS_BAD, LOANS, assert_clean, column, load, read_counts, refused

from scoreworth.reading.draft import draft

PLAIN = LOANS[["score", "status"]]
MONTHS = LOANS.issued.dt.to_period("M").dt.start_time
DAYS = (LOANS.issued - pd.Timestamp("1960-01-01")).dt.days


@pytest.fixture(params=["dta", "sav"])
def with_labels(request, tmp_path):
    def write(frame, **labels):
        path = tmp_path / f"a.{request.param}"
        getattr(pyreadstat, f"write_{request.param}")(frame, path, variable_value_labels=labels)
        return path

    return write


@pytest.mark.parametrize("version", [5, 8])
@pytest.mark.parametrize("rows", range(2, 8))
def test_a_transport_file_keeps_a_last_row_that_ends_in_blanks(version, rows, tmp_path):
    bands = pd.DataFrame({"score": 600.0 + np.arange(rows), "goods": 90.0, "bads": 10.0})
    bands["note"] = ["x" * 24] + [""] * (rows - 1)
    pyreadstat.write_xport(bands, tmp_path / "a.xpt", file_format_version=version)
    counts = {"outcome": None, "good_count": "goods", "bad_count": "bads", "higher_is": "safer"}
    assert load(tmp_path / "a.xpt", **counts).table.loans == 100 * rows


def test_a_transport_file_cut_between_records_or_with_two_data_sets(tmp_path):
    pyreadstat.write_xport(PLAIN, path := tmp_path / "a.xpt", file_format_version=5)
    whole = path.read_bytes()
    path.write_bytes(whole[:-800])
    refused(path, "cut off")
    path.write_bytes(whole + whole[240:])
    refused(path, "holds the data sets")


def test_spss_compressed_and_portable(tmp_path):
    pyreadstat.write_sav(PLAIN, tmp_path / "a.zsav", compress=True)
    assert_clean(tmp_path / "a.zsav")
    pyreadstat.write_por(PLAIN.assign(score=(PLAIN.score * 10).round()), tmp_path / "a.por")
    assert load(tmp_path / "a.por").table.loans == len(LOANS)


def test_what_spss_declares_missing_is_missing(tmp_path):
    frame = pd.concat([PLAIN, PLAIN[:4].assign(score=601.25)])
    pyreadstat.write_sav(frame, tmp_path / "a.sav", missing_ranges={"score": [601.25]})
    assert assert_clean(tmp_path / "a.sav").excluded == {"missing score": 4}


@pytest.mark.parametrize(
    ("kind", "shown_as", "cells", "expected"),
    [
        ("xport", "YYQ6.", DAYS, LOANS.issued),
        ("sas7bdat", "MONYY7.", DAYS, LOANS.issued),
        ("sas7bdat", "DTDATE9.", DAYS * 86_400, LOANS.issued),
        ("dta", "%td", DAYS, LOANS.issued),
        ("dta", "%tm", 12 * (MONTHS.dt.year - 1960) + MONTHS.dt.month - 1, MONTHS),
    ],
)
def test_dates_are_told_by_their_display_format(kind, shown_as, cells, expected, tmp_path):
    write, path = getattr(pyreadstat, f"write_{kind}"), tmp_path / "a"
    write(PLAIN.assign(issued=cells * 1.0), path, variable_format={"issued": shown_as})
    assert column(load(path, issued="issued"), "issued") == expected.tolist()


def test_a_quantity_is_its_value_and_a_group_its_label(with_labels):
    frame = PLAIN.assign(term=[36, 60, 99] * 100, purpose=[1, 2, 3] * 100)
    terms, purposes = {36: "3 years", 60: "5 years", 99: "Unknown"}, {1: "car", 2: "x", 3: "x"}
    path = with_labels(frame, term=terms, purpose=purposes)
    portfolio = assert_clean(path, term="term", segment="purpose")
    np.testing.assert_array_equal(column(portfolio, "term"), [36, 60, np.nan] * 100)
    assert column(portfolio, "segment") == ["car", "x", "x"] * 100


def test_init_reads_labels_as_loading_does(with_labels):
    frame = PLAIN.assign(status=IS_BAD + 1, term=[36, 60] * 150)
    labels = {"status": {1: "Repaid", 2: "Default"}, "term": {36: "3 years", 60: "5 years"}}
    settings = yaml.safe_load(draft(str(with_labels(frame, **labels)), {}))
    assert (settings["bad"], settings["term"]) == ("Default", "term")


def test_a_score_with_a_few_labels_is_points_and_with_all_is_grades(with_labels):
    path = with_labels(pd.concat([PLAIN, PLAIN[:6].assign(score=7)]), score={7: "No hit"})
    refused(path, "7 for 6 loans")
    assert_clean(path, missing_score="no hit")
    graded = PLAIN.assign(score=pd.qcut(-PLAIN.score, 3, labels=False))
    path = with_labels(graded, score={0: "A", 1: "B", 2: "C"})
    assert list(read_counts(load(path))) == ["C", "B", "A"]


def test_an_old_stata_file_in_a_code_page(tmp_path):
    def stored(text):
        return text.encode("cp1251").decode("latin-1")

    frame = PLAIN.assign(status=np.where(IS_BAD, stored("Дефолт"), stored("Погашен")))
    frame.to_stata(path := tmp_path / "a.dta", version=114)
    assert_clean(path, bad="Дефолт", encoding="cp1251")
    assert assert_clean(path, bad="Дефолт").assumed["encoding"] == "cp1251"
    refused(path, "not valid utf-8", bad="Дефолт", encoding="utf-8")


def test_single_precision_keeps_its_decimals(tmp_path):
    PLAIN.astype({"score": "float32"}).to_stata(tmp_path / "a.dta")
    assert_clean(tmp_path / "a.dta")


def test_rows_that_sas_marks_as_deleted_are_not_loans(tmp_path):
    frame = pd.concat([PLAIN[:8].assign(score=123.0), PLAIN])
    pyreadstat.write_sas7bdat(frame, path := tmp_path / "a.sas7bdat")
    data = bytearray(path.read_bytes())
    first_row = data.index(struct.pack("<d", 123.0))
    row_length = data.index(struct.pack("<d", 123.0), first_row + 1) - first_row
    # The page's type says that it has deletions, a bit after the rows marks each of them, and
    # the file's count of deleted rows follows its count of rows.
    page = len(data) // 2
    (unused,) = struct.unpack_from("<q", data, page + 24)
    data[page + 32] |= 0x80
    data[first_row + len(frame) * row_length + unused] = 0xFF
    sizes = data.index(struct.pack("<qq", row_length, len(frame)))
    struct.pack_into("<q", data, sizes + 16, 8)
    path.write_bytes(data)
    assert assert_clean(path).rows_read == len(LOANS)
