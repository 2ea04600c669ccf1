"""Past a stated limit, a file is refused."""

import gzip
import tracemalloc

import openpyxl
import pandas as pd
from lender import LOANS, assert_clean, refused

from scoreworth.reading import limits


def test_columns(saved):
    def wide(extra):
        header = "score,status" + "".join(f",x{i}" for i in range(extra))
        rows = (f"{s},{o}{',' * extra}" for s, o in zip(LOANS.score, LOANS.status, strict=True))
        return saved("\n".join([header, *rows]) + "\n")

    assert_clean(wide(3000))
    refused(wide(limits.COLUMNS), "past the limit of 20,000")


def test_cell_length(saved):
    frame = LOANS.assign(branch=["x" * 200_000, *LOANS.branch[1:]])
    assert_clean(saved(frame))
    refused(saved(frame), "row 2.*limit of 1,000 characters", segment="branch")
    refused(saved("score,status\n" + "x" * 2 * limits.LINE_BYTES), "line past the limit")


def test_levels():
    many = pd.concat([LOANS] * 40, ignore_index=True).assign(
        name=lambda f: "n" + f.index.astype(str)
    )
    refused(many, "12,000 different values, past the limit of 1,000", segment="name")
    refused(many, "past the limit of 10,000", features=["name"])


def test_unpacked_size_is_checked_in_bounded_memory(saved):
    path = saved(gzip.compress(b"0,0\n" * (limits.MEGABYTE // 4)) * 400)
    tracemalloc.start()
    try:
        refused(path, "unpacks to more than 256 MB")
        assert tracemalloc.get_traced_memory()[1] < 20 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_stray_cell_in_the_far_corner_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "score", "x"
    book.save(tmp_path / "a.xlsx")
    refused(tmp_path / "a.xlsx", "Delete stray cells")


def test_yaml_size_and_nesting(saved):
    refused(saved("# " + "x" * limits.YAML_BYTES, "a.yml"), "limit of 1 MB")
    refused(saved("a: " + "[" * 5000, "a.yml"), "not valid YAML")
