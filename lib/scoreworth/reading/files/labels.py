"""Value labels of Stata and SPSS: whether a setting means a column's codes or its labels."""

import re
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.errors import listed, quoted
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.column import Column, key
from scoreworth.reading.files.grid import RawTable, matches
from scoreworth.reading.notes import Notes

_QUANTITIES = (
    *("amount", "repaid", "term", "months", "contract_rate", "loan_lgd", "offered_rate"),
    *("weight", "good_count", "bad_count"),
)
_UNKNOWN = re.compile(r"missing|unknown|refused|don.t know|not (known|avail|appl|stated)|^n/?a$")


def labelled(table: RawTable, settings: Settings, notes: Notes) -> RawTable:
    """The table with labels in place of codes, unless the codes are what the settings mean."""
    quantities = [name for setting in _QUANTITIES if (name := getattr(settings, setting))]
    values = {settings.outcome: [*settings.bad, *settings.good], settings.event: settings.prepaid}
    by_code = [n for n, said in values.items() if n and said and all(map(_is_code, said))]
    columns = dict(table.columns)
    for name, labels in table.value_labels.items():
        if name not in columns or matches([name], by_code):
            continue
        codes = columns[name].cells.unique().drop_null().to_pylist()
        used = {code: labels[code] for code in codes if code in labels}
        if matches([name], [*quantities, *settings.balances]):
            unknown = {code: text for code, text in used.items() if _UNKNOWN.search(key(text))}
            columns[name] = _emptied(columns[name], unknown, notes)
        elif matches([name], settings.score):
            absent = set(map(key, settings.missing_score))
            named = {c: t for c, t in used.items() if {key(t), _text(c)} & absent}
            columns[name] = _emptied(columns[name], named, notes)
            # A score with a label for every value is in grades. One with only a few is in points.
            if len(used) == len(codes):
                columns[name] = _worded(columns[name], used)
        elif used:
            columns[name] = _worded(columns[name], used)
    return replace(table, columns=columns, value_labels={})


def _is_code(value: str) -> bool:
    return value.removeprefix("-").isdecimal()


def _text(code: Any) -> str:
    return code if isinstance(code, str) else f"{code:.15g}"


def _emptied(column: Column, labels: dict[Any, str], notes: Notes) -> Column:
    if not labels:
        return column
    notes.readings.append(
        f"In column {quoted(column.name)}, values labelled {listed(labels.values())} are missing."
    )
    marked = pc.is_in(column.cells, pa.array(list(labels), column.cells.type))
    return replace(column, cells=pc.if_else(marked, None, column.cells))


def _worded(column: Column, labels: dict[Any, str]) -> Column:
    codes = column.cells.unique().drop_null()
    words = pa.array([labels.get(c) or _text(c) for c in codes.to_pylist()], pa.large_string())
    return replace(column, cells=pa.chunked_array(words.take(pc.index_in(column.cells, codes))))
