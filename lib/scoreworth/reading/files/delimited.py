"""Text files whose cells are parted by commas, semicolons, tabs, pipes or spaces."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from scoreworth.errors import InputError, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading import limits
from scoreworth.reading.column import spaced
from scoreworth.reading.files import collecting, grid
from scoreworth.reading.files.encodings import blocks, find_encoding
from scoreworth.reading.notes import Notes
from scoreworth.wording import counted

_SEPARATORS = ",;\t| "
_IDENTIFIER = re.compile(r"(?i)(id|no|nr|num|number|key|ref|row|index|obs|loan|account)\W*$|^\W*$")


@dataclass(frozen=True)
class _Layout:
    separator: str
    header: list[str]
    usual_width: int
    first_row: int
    first_byte: int
    padded: bool


@dataclass(frozen=True)
class _Census:
    lines: int
    quotes: int
    ends_mid_line: bool


def read_delimited(path: Path, settings: Settings, scratch: Path, notes: Notes) -> grid.RawTable:
    """Read a text table. An irregular one is first checked row by row and made regular."""
    wanted = settings.columns()
    words = [*wanted, *settings.bad, *settings.good, *settings.score_order]
    encoding = find_encoding(lambda: path.open("rb"), settings.encoding, words, notes)
    if encoding != "utf-8" or settings.encoding:
        path = transcoded_file(path, encoding, scratch / "utf-8.txt")
    census = _census(path)
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    layout = layout_of(path, wanted, notes)
    places, width = grid.locate(layout.header, wanted), len(layout.header)

    grid.warn_if_full(census.lines, notes)
    rows = census.lines - layout.first_row + 1
    merge, table = collecting.merge_limit(settings, rows), None
    gather = partial(
        grid.gather,
        header=layout.header,
        places=places,
        first_row=layout.first_row,
        notes=notes,
        merge_limit=merge,
    )
    if layout.separator != " " and not layout.padded and census.quotes % 2 == 0:
        plain = layout.separator == "," and settings.decimal != "comma" and not settings.score_order
        # The scores of a large file take far less room as numbers, if they prove to be numbers.
        early = plain and merge > 0 and rows > collecting.BATCH_ROWS and not settings.missing_score
        for as_numbers in [settings.score] * early + [()]:
            # The next reading mends the fault, or says where it is.
            with suppress(pa.ArrowInvalid):
                batches = _batches(path, layout.first_byte, layout.separator, width, rows)
                table = gather(batches, as_numbers=as_numbers)
                break
    if table is None:
        regular = _regular(path, layout, scratch / "regular.csv", notes)
        table = gather(_batches(regular, 0, ",", width))
    table.separator = layout.separator
    if census.ends_mid_line:
        _check_last_cell(table, places, width, notes)
    return table


def transcoded_file(path: Path, encoding: str, target: Path) -> Path:
    try:
        with (
            path.open(encoding=encoding, newline="") as source,
            target.open("w", encoding="utf-8", newline="") as copy,
        ):
            while text := source.read(limits.MEGABYTE):
                copy.write(text)
    except UnicodeError:
        raise InputError(
            f"it is not valid {encoding} throughout. It may be cut off or damaged; if not, "
            "save it as UTF-8 or set encoding."
        ) from None
    return target


def _census(path: Path) -> _Census:
    lines = quotes = run = 0
    last = b"\n"
    with path.open("rb") as stream:
        for block in blocks(stream):
            if b"\0" in block:
                raise InputError("it is damaged: there are zero bytes in its text. Export it anew.")
            codes = np.frombuffer(block, np.uint8)
            feeds = codes == ord("\n")
            lines += int(np.count_nonzero(feeds)) - (last == b"\r" and block.startswith(b"\n"))
            if b"\r" in block:
                lone = np.count_nonzero((codes[:-1] == ord("\r")) & ~feeds[1:])
                lines += int(lone) + block.endswith(b"\r")
            quotes += int(np.count_nonzero(codes == ord('"')))
            end = max(block.rfind(b"\n"), block.rfind(b"\r"))
            first_end = re.search(rb"[\r\n]", block)
            if run + (first_end.start() if first_end else len(block)) > limits.LINE_BYTES:
                raise InputError(
                    f"it has a line past the limit of {limits.LINE_BYTES // limits.MEGABYTE} MB. "
                    "Is it a table, with a line for each loan?"
                )
            run = len(block) - end - 1 if first_end else run + len(block)
            last = block[-1:]
    return _Census(lines + (run > 0), quotes, run > 0)


def layout_of(path: Path, wanted: Sequence[str], notes: Notes) -> _Layout:
    with path.open("rb") as stream:
        start = stream.read(limits.LINE_BYTES + 2).decode("utf-8", errors="surrogateescape")
    raw = list(islice(io.StringIO(start, newline=""), grid.HEAD_ROWS))
    lines = [line.lstrip("\ufeff") for line in raw]
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', lines[0], re.IGNORECASE) if lines else None
    if declared and (not declared[1].isascii() or declared[1] in '"\r'):
        raise InputError(f"its separator {quoted(declared[1])} is not accepted. Use commas.")
    if declared:
        lines[0] = "\n"

    def parsed(separator: str) -> tuple[list[list[str]], list[int]]:
        reader = row_reader(iter(lines), separator, strict=False)
        pairs = [(row, reader.line_num) for row in reader]
        return [row for row, _ in pairs], [end for _, end in pairs]

    def merit(separator: str) -> tuple[int, bool, int, int]:
        head = parsed(separator)[0]
        widths = Counter(len(row) for row in head if len(row) > 1)
        width, rows = widths.most_common(1)[0] if widths else (0, 0)
        found = max((grid.matches(row, wanted) for row in head), default=0)
        return found, separator != " " and 2 * rows > len(head), rows, width

    separator = declared[1] if declared else max(_SEPARATORS, key=merit)
    head, ends = parsed(separator)
    if _has_row_names(head, lines[ends[0] :] if ends else [], wanted):
        head[0].insert(0, "")
        place = 0
        notes.readings.append("Each row begins with a name that has no heading, as R writes it.")
    else:
        place = grid.header_row(head, wanted)
    grid.note_titles(head, place, notes)
    widths = Counter(len(row) for row in head[place + 1 :] if row)
    return _Layout(
        separator=separator,
        header=head[place],
        usual_width=widths.most_common(1)[0][0] if widths else len(head[place]),
        first_row=ends[place] + 1,
        first_byte=len("".join(raw[: ends[place]]).encode("utf-8", errors="surrogateescape")),
        padded=bool(re.search(re.escape(separator) + ' +"', start)),
    )


def _has_row_names(head: list[list[str]], lines: Sequence[str], wanted: Sequence[str]) -> bool:
    """Whether every row has one cell more than the header, and that cell is the row's name.

    An unquoted separator in every row adds a cell too, so the first cells must look the part.
    """
    rows = [row for row in head[1:] if row]
    if len(rows) < 2 or len(head[0]) < 2 or {len(row) for row in rows} != {len(head[0]) + 1}:
        return False
    names = [row[0] for row in rows]
    if len(set(names)) < len(names) or not any(row[-1].strip() for row in rows):
        return False
    in_quotes = all(line.startswith('"') for line in lines if line.strip())
    if in_quotes and all(name.isdecimal() for name in names):
        return True
    if _IDENTIFIER.search(spaced(head[0][0])):
        return False
    counting = any(names == [str(n + first) for n in range(len(names))] for first in (0, 1))
    return counting or (in_quotes and grid.matches(head[0], wanted) > 0)


def row_reader(lines: Iterator[str], separator: str, *, strict: bool) -> Any:
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _batches(
    path: Path, start: int, separator: str, width: int, rows: int | None = None
) -> Iterator[pa.RecordBatch]:
    """Every cell as text. Raises ArrowInvalid unless there are `rows` rows of `width` cells."""
    if start == path.stat().st_size:
        return
    names = [str(place) for place in range(width)]
    # Arrow reads many blocks ahead, so large ones are kept for the file that needs them.
    seen, block = 0, 2 * limits.LINE_BYTES if rows is None else limits.MEGABYTE
    with pa.OSFile(os.fsencode(path)) as stream, ThreadPoolExecutor(1) as parser:
        stream.seek(start)
        reader = arrow_csv.open_csv(
            stream,
            arrow_csv.ReadOptions(column_names=names, block_size=block),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
        # The next batch is parsed while this one is checked.
        coming = parser.submit(next, reader, None)
        while (batch := coming.result()) is not None:
            coming = parser.submit(next, reader, None)
            seen += len(batch)
            yield batch
    # A stray quotation mark makes one cell of many lines, and Arrow does not object.
    if rows is not None and seen != rows:
        raise pa.ArrowInvalid("rows and lines differ")


def _regular(path: Path, layout: _Layout, target: Path, notes: Notes) -> Path:
    """Copy the rows under the header to a plain CSV in which all are as wide as the header."""
    width, line, joined = len(layout.header), layout.first_row, 0
    with path.open("rb") as source, target.open("w", encoding="utf-8", newline="") as copy:
        source.seek(layout.first_byte)
        text = io.TextIOWrapper(source, "utf-8", newline="")
        reader, writer = row_reader(text, layout.separator, strict=True), csv.writer(copy)
        try:
            for row in reader:
                following = layout.first_row + reader.line_num
                if following > line + 1:
                    _check_line_breaks(row, layout, line)
                    joined += 1
                writer.writerow(row if len(row) == width else _fitted(row, layout, line))
                line = following
        except csv.Error:
            raise InputError(
                f"a quotation mark in line {line:,} is not closed where its cell ends. "
                "The file may be cut off or damaged: export it again, or mend that line."
            ) from None
        except UnicodeError:
            raise InputError("it is marked as UTF-8 but is not. Export it again.") from None
    if joined:
        notes.readings.append(f"Found line breaks inside quoted cells of {counted(joined, 'row')}.")
    return target


def _check_line_breaks(row: list[str], layout: _Layout, line: int) -> None:
    """Refuse a cell whose further lines are each as wide as a row: it has swallowed loans."""
    for cell in row:
        inner = cell.splitlines()[1:]
        gaps = len(layout.header) - 1
        if len(inner) > 1 and all(part.count(layout.separator) == gaps for part in inner[:-1]):
            raise InputError(
                f"a quotation mark in line {line:,} makes one cell of the {len(inner):,} lines "
                "after it, which look like loans. Remove the stray mark."
            )


def _fitted(row: list[str], layout: _Layout, line: int) -> list[str]:
    width = len(layout.header)
    if not "".join(row).strip("\x1a").strip():
        return [""] * width
    if len(row) > width:
        # A spare empty cell is a trailing separator only if the other rows have it too.
        harmless = len(row) == layout.usual_width and not "".join(row[width:]).strip()
    else:
        remark = len(row) == 1 and pc.match_substring_regex(row[0], grid.NOTE).as_py()
        harmless = remark or grid.is_total(row) or not "".join(layout.header[len(row) :]).strip()
    if harmless:
        return (row + [""] * width)[:width]
    cause = (
        "The file may be cut off or damaged"
        if len(row) < width
        else "A cell may hold the separator without quotation marks around it"
    )
    raise InputError(
        f"line {line:,} has {counted(len(row), 'cell')} where the header has {width}: "
        f"{quoted(layout.separator.join(row))}. {cause}: export it again, or mend that line."
    )


def _check_last_cell(
    table: grid.RawTable, places: dict[str, int], width: int, notes: Notes
) -> None:
    """Warn when a file with no final line end stops at a stub of what its column holds."""
    for name, place in places.items():
        cells = table.tail[name]
        if place != width - 1 or len(cells) < 20:
            continue
        last, rest = cells[-1].as_py(), cells[:-1]
        if len(last) < pc.min(pc.utf8_length(rest)).as_py() or (
            not last[:1].isdigit()
            and pc.any(pc.starts_with(rest, last)).as_py()
            and not pc.any(pc.equal(rest, last)).as_py()
        ):
            notes.warnings.append(
                f"The file may be cut off: it stops at {quoted(last)}, unlike any other cell in "
                f"column {quoted(name)}. Check the number of rows against the source."
            )
