"""Text files as programs and people save them."""

import csv
import gzip
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lender import IS_BAD, LOANS, assert_clean, column, load, refused

TEXT = LOANS.to_csv(index=False)
HEADER, *ROWS = TEXT.splitlines()


def lines(*parts):
    return "\n".join(parts) + "\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, saved):
    portfolio = assert_clean(saved(TEXT.encode(encoding)), segment="branch")
    assert column(portfolio, "segment") == LOANS.branch.tolist()


@pytest.mark.parametrize(
    ("page", "bad", "good"),
    [
        ("cp1250", "Niespłacony", "Spłacony"),
        ("cp1251", "Дефолт", "Погашен"),
        ("cp932", "延滞", "完済"),
    ],
)
def test_windows_code_pages_are_found_and_reported(page, bad, good, saved):
    text = (
        LOANS[["score", "status"]].to_csv().replace("Charged Off", bad).replace("Fully Paid", good)
    )
    assert assert_clean(saved(text.encode(page)), bad=bad).assumed["encoding"] == page


def test_accents_saved_as_separate_marks(saved):
    path = saved(unicodedata.normalize("NFD", TEXT))
    assert column(load(path, segment="branch"), "segment") == LOANS.branch.tolist()


def test_a_stated_encoding_is_checked(saved):
    refused(saved(TEXT.encode("cp1252")), "not valid utf-8", encoding="utf-8")
    refused(saved(TEXT.encode("utf-16")), "marked as utf-16", encoding="cp1252")
    refused(saved(TEXT), "not known", encoding="klingon")


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(TEXT.replace("\n", "\r\n"), id="crlf"),
        pytest.param(TEXT.replace("\n", "\r"), id="cr"),
        pytest.param(TEXT.replace("\n", "\r\r\n"), id="cr-cr-lf"),
        pytest.param(TEXT.rstrip(), id="no last line end"),
        pytest.param(TEXT + "\x1a", id="dos end of file"),
        pytest.param(LOANS.to_csv(sep=";", decimal=","), id="decimal commas"),
        pytest.param(LOANS.to_csv(decimal=","), id="quoted decimal commas"),
        pytest.param("sep=;\n" + LOANS.to_csv(sep=";"), id="sep line"),
        pytest.param("Loan book\nExported: 1 May, by Risk\n\n" + TEXT, id="titles"),
        pytest.param("Loan book,,,,,,\n,,,,,,\n" + TEXT, id="padded titles"),
        pytest.param(lines(HEADER, "", *ROWS[:9], ",,,,,,", *ROWS[9:], "", " "), id="empty rows"),
        pytest.param(lines(*(f",{r.replace(',', ',,', 1)}" for r in (HEADER, *ROWS))), id="gaps"),
        pytest.param(TEXT.replace("\n", ",\n"), id="trailing separator"),
        pytest.param(lines(HEADER, *(r + "," for r in ROWS)), id="the same, not in the header"),
        pytest.param(lines(HEADER + ",", *ROWS), id="the same, only in the header"),
        pytest.param(lines(HEADER.upper().replace(",", " , "), *ROWS), id="case and spaces"),
        pytest.param(TEXT.replace(",", ", "), id="space after commas"),
        pytest.param(LOANS.to_csv(quoting=csv.QUOTE_ALL), id="all quoted"),
        pytest.param(LOANS.assign(note='a "b",\nc').to_csv(), id="line break in a cell"),
        pytest.param(LOANS.assign(note="x").to_csv().replace(",x", ',5" nail'), id="inch marks"),
    ],
)
def test_layouts(text, saved):
    assert assert_clean(saved(text)).rows_read == len(LOANS)


@pytest.mark.parametrize("total", ["Total,,,3812345.5,,,", "Grand total,190000,75,1,1,,", "TOTAL"])
def test_a_totals_row_is_counted_and_left_out(total, saved):
    assert assert_clean(saved(TEXT + total + "\n")).excluded == {"totals row": 1}


def test_a_repeated_header_is_counted_and_left_out(saved):
    portfolio = assert_clean(saved(lines(HEADER, *ROWS[:99], HEADER, *ROWS[99:])))
    assert portfolio.excluded == {"repeated header": 1}


def test_no_header_row(saved):
    refused(saved(lines(*ROWS)), "no header row")


def test_a_misspelt_or_doubled_column(saved):
    refused(saved(TEXT), "no column 'scor'. Did you mean 'score'", score="scor")
    refused(saved(TEXT.replace("amount", "score", 1)), "both called 'score'")


def test_damage_is_located(saved):
    refused(saved(TEXT[: TEXT.index(ROWS[200]) + 9]), "line 202 has .* cut off")
    refused(saved(lines(HEADER, *ROWS[:5], ROWS[5] + ",x", *ROWS[6:])), "line 7 has 8 cells")
    refused(saved(lines(HEADER, *ROWS[:5], '"' + ROWS[5], *ROWS[6:])), "quotation mark in line 7")
    refused(saved(TEXT[:9000] + "\0" * 64 + TEXT[9000:]), "damaged")


def test_two_stray_quotes_cannot_swallow_the_loans_between_them(saved):
    rows = [*ROWS]
    rows[5], rows[50] = rows[5].rpartition(",")[0] + ',"Bern', rows[50] + '"'
    refused(saved(lines(HEADER, *rows)), "look like loans")


def test_a_file_that_stops_inside_its_last_cell_is_flagged(saved):
    text = LOANS[["status", "score"]].to_csv(index=False).rstrip()[:-3]
    assert any("cut off" in line for line in load(saved(text)).warnings)


@given(
    separator=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    grouped=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    words=st.sampled_from([("1", "0"), ("YES", "no"), ("True", "False"), ("Bad", "GOOD")]),
    dates=st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"]),
    rate=st.sampled_from(["{:.4f}", "{:.2%}"]),
    order=st.permutations(range(5)),
    extras=st.sets(st.sampled_from(["sep", "title", "blank", "trailing", "total", "gzip", "case"])),
)
def test_any_dialect_gives_the_same_table(
    tmp_path_factory,
    separator,
    comma,
    grouped,
    encoding,
    line_end,
    quoting,
    words,
    dates,
    rate,
    order,
    extras,
):
    marks = str.maketrans(".,", ",.") if comma else {}
    names = ["score", "status", "amount", "rate", "issued"]
    table = [[f" {name.upper()} " for name in names] if "case" in extras else names]
    for loan, bad in zip(LOANS.itertuples(), IS_BAD, strict=True):
        amount = format(loan.amount, ",.2f" if grouped else ".2f")
        cells = [str(loan.score), words[not bad], amount, rate.format(loan.rate)]
        table.append([*(cell.translate(marks) for cell in cells), loan.issued.strftime(dates)])
    rows = [["Genève", *(row[i] for i in order), *[""] * ("trailing" in extras)] for row in table]
    rows[0][0] = "branch"
    rows[40:40] = [[]] * ("blank" in extras)
    rows = [["Loans at year end"], []] * ("title" in extras) + rows
    rows += [["Total", *[""] * 5]] * ("total" in extras)
    text = io.StringIO(newline="")
    text.write(f"sep={separator}{line_end}" * ("sep" in extras))
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    content = text.getvalue().encode(encoding)
    path = tmp_path_factory.mktemp("dialect") / "loans.txt"
    path.write_bytes(gzip.compress(content) if "gzip" in extras else content)

    portfolio = assert_clean(path, amount="amount", contract_rate="rate", issued="issued")
    assert column(portfolio, "amount") == LOANS.amount.tolist()
    assert column(portfolio, "contract_rate") == LOANS.rate.tolist()
    assert column(portfolio, "issued") == LOANS.issued.tolist()
