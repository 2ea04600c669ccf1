"""A chapter's table: one set of values and formats for both the page and the spreadsheet."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from scoreworth.core.plain import plain
from scoreworth.wording import NO_VALUE, basis_points, number

Formats = str | Mapping[str, str] | Sequence[str]


def tabulated(frame: pd.DataFrame, formats: Formats, caption: str) -> dict[str, Any]:
    """A frame as plain data, with a format for every cell. The index is not kept."""
    columns = [str(name) for name in frame.columns]
    if isinstance(formats, str):
        grid = [[formats] * len(columns)] * len(frame)
    elif isinstance(formats, Mapping):
        if unknown := set(formats) - set(columns):
            raise ValueError(f"There are formats for columns that the table lacks: {unknown}")
        grid = [[formats.get(name, "") for name in columns]] * len(frame)
    else:
        grid = [[spec] * len(columns) for spec, _ in zip(formats, frame.index, strict=True)]
    rows = plain(list(frame.itertuples(index=False, name=None)))
    return {"caption": caption, "columns": columns, "rows": rows, "formats": grid}


def cell_text(value: Any, spec: str) -> str:
    """A cell in its format: a Python one such as ".1%" or ",.0f", or "bp" for basis points."""
    if value is None:
        return NO_VALUE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if spec == "bp":
        return basis_points(value, 1)
    return number(value, spec or ("," if isinstance(value, int) else ".4g"))


def as_html(table: Mapping[str, Any]) -> str:
    """A table whose every cell is text, whatever it holds."""

    def safe(text: str) -> str:
        return html.escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")

    wordy = [
        all(isinstance(row[i], str | None) for row in table["rows"])
        and (i == 0 or any(len(row[i] or "") > 22 for row in table["rows"]))
        for i in range(len(table["columns"]))
    ]

    def line(tag: str, cells: Sequence[str]) -> str:
        classes = ("" if left else ' class="sw-number"' for left in wordy)
        tagged = (f"<{tag}{c}>{safe(text)}</{tag}>" for c, text in zip(classes, cells, strict=True))
        return f"<tr>{''.join(tagged)}</tr>\n"

    body = "".join(
        line("td", list(map(cell_text, row, specs)))
        for row, specs in zip(table["rows"], table["formats"], strict=True)
    )
    return (
        f'<div class="sw-table"><table>\n<caption>{safe(table["caption"])}</caption>\n'
        f"<thead>{line('th', table['columns'])}</thead>\n<tbody>{body}</tbody></table></div>"
    )
