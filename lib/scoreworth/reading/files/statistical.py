"""Files of SAS, SPSS and Stata, read by pyreadstat."""

import mmap
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat

from scoreworth.errors import InputError, listed
from scoreworth.portfolio.settings import Settings
from scoreworth.reading.files import grid, typed
from scoreworth.reading.files.encodings import find_encoding
from scoreworth.reading.notes import Notes

_READERS: dict[str, tuple[str, Callable[..., Any]]] = {
    "sas7bdat": ("SAS", pyreadstat.read_sas7bdat),
    "xport": ("SAS", pyreadstat.read_xport),
    "sav": ("SPSS", pyreadstat.read_sav),
    "por": ("SPSS", pyreadstat.read_por),
    "stata": ("Stata", pyreadstat.read_dta),
}
# This encoding keeps every byte, so that text can be decoded again once its own is known.
_BYTES = "ISO-8859-1"

# Display formats that mark a date, and the step that it counts, in seconds, weeks or months.
# pyreadstat converts only some of these, and not Stata's months or SAS's quarters.
_DATES: dict[str, list[tuple[str, float, str]]] = {
    "SAS": [
        (r"DATETIME|DATEAMPM|MDYAMPM|DT[A-Z]|[BE]8601D[TNXZ]|IS8601D[TNZ]|NLDATM|EURDFDT", 1, "s"),
        (
            r"DATE|DAY|DDMMYY|MMDDYY|MMYY|MON(YY|TH|NAME)|YY|YEAR|QTR|JULIAN|WEEK|WORDDAT|NLDATE"
            r"|EURDF|MINGUO|NENGO|([BE]|IS)8601DA",
            86_400,
            "s",
        ),
    ],
    "SPSS": [(r"[AEJS]?DATE|QYR|MOYR|WKYR|YMDHMS", 1, "s")],
    "Stata": [
        (r"%-?tc", 0.001, "s"),
        (r"%-?t?d", 86_400, "s"),
        (r"%-?tw", 1, "W"),
        (r"%-?tm", 1, "M"),
        (r"%-?tq", 3, "M"),
        (r"%-?th", 6, "M"),
    ],
}
_ORIGINS = {"SAS": "1960-01-01", "SPSS": "1582-10-14", "Stata": "1960-01-01"}


def read_statistical(path: Path, kind: str, settings: Settings, notes: Notes) -> grid.RawTable:
    """Read a file of `kind` sas7bdat, xport, sav, por or stata, with labels in place of codes."""
    program = _READERS[kind][0]
    try:
        frame, formats, labels = _contents(path, kind, settings, notes)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, EOFError) as error:
        if re.search("(un|not )supported", str(error)) and "Invalid" not in str(error):
            raise InputError(
                f"this kind of {program} file cannot be read ({error}). Export it as CSV."
            ) from None
        raise InputError(
            f"the {program} file is cut off or damaged ({error}). Export it again, or as CSV."
        ) from None
    for name in frame.columns:
        frame[name] = _dated(frame[name], program, formats.get(name) or "")
    table = typed.read_frame(frame, settings.columns())
    places = grid.locate(list(frame.columns), settings.columns())
    found = {name: labels.get(frame.columns[place]) for name, place in places.items()}
    labelled = {name: one for name, one in found.items() if one}
    return replace(table, value_labels=labelled, header=_header(path, kind) or table.header)


def _header(path: Path, kind: str) -> list[str]:
    """Every column's name, since only the wanted columns are read."""
    options = {} if kind == "por" else {"encoding": _BYTES}
    with (
        path.open("rb") as stream,
        warnings.catch_warnings(action="ignore"),
        suppress(pyreadstat.ReadstatError, UnicodeError),
    ):
        return list(_READERS[kind][1](stream, metadataonly=True, **options)[1].column_names)
    return []


def _contents(
    path: Path, kind: str, settings: Settings, notes: Notes
) -> tuple[pd.DataFrame, dict[str, str], dict[str, dict[Any, str]]]:
    """The columns that may be wanted, with their display formats and their value labels."""
    if settings.encoding is None and _declares_encoding(path, kind):
        try:
            return _parsed(path, kind, settings.columns(), None)
        except (UnicodeError, pyreadstat.ReadstatError):
            pass  # The declaration may be wrong. Any other fault comes up again below.
    frame, formats, labels = _parsed(path, kind, settings.columns(), _BYTES)
    worded = [name for name in frame.columns if frame[name].dtype.kind == "O"]
    texts = {*frame.columns, *(text for name in worded for text in frame[name].dropna().unique())}
    texts.update(text for one in labels.values() for text in one.values())
    raw = {text: text.encode(_BYTES) for text in sorted(texts) if not text.isascii()}
    words = [*settings.columns(), *settings.bad, *settings.good, *settings.score_order]
    sample = b"\n".join(raw.values())
    encoding = find_encoding(lambda: BytesIO(sample), settings.encoding, words, notes)
    try:
        decoded = {text: text for text in texts} | {t: b.decode(encoding) for t, b in raw.items()}
    except UnicodeError:
        raise InputError(f"its text is not valid {encoding}. Set another encoding.") from None
    for name in worded if raw else ():
        frame[name] = frame[name].map(decoded)
    return (
        frame.rename(columns=decoded),
        {decoded[name]: formats[name] for name in frame.columns},
        {decoded[n]: {code: decoded[t] for code, t in one.items()} for n, one in labels.items()},
    )


def _declares_encoding(path: Path, kind: str) -> bool:
    if kind != "stata":
        return kind != "xport"
    with path.open("rb") as stream:
        release = re.search(rb"<release>(\d+)", stream.read(64))
    return release is not None and int(release[1]) >= 118


def _parsed(
    path: Path, kind: str, wanted: Sequence[str], encoding: str | None
) -> tuple[pd.DataFrame, dict[str, str], dict[str, dict[Any, str]]]:
    def read(**options: Any) -> Any:
        options |= {} if kind == "por" else {"encoding": encoding}
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            reader = _READERS[kind][1]
            return reader(stream, disable_datetime_conversion=True, output_format="dict", **options)

    about = read(metadataonly=True)[1]
    names, used = about.column_names, None
    if wanted and all(name.isascii() for name in names):
        # The first column is where a row of totals says what it is.
        places = {0, *grid.locate(names, wanted).values()}
        used = [names[place] for place in sorted(places)]
    cells, read_about = read(usecols=used)
    kinds = read_about.readstat_variable_types
    # Each list of Python objects is let go as soon as it is an array.
    arrays = {name: _array(cells.pop(name), kinds[name]) for name in list(cells)}
    frame = pd.DataFrame(arrays, copy=False)
    if kind == "xport":
        _check_transport(path, len(frame) * sum(about.variable_storage_width.values()))
    labels = {n: one for n, one in read_about.variable_value_labels.items() if n in frame}
    return frame, read_about.original_variable_types, labels


def _array(cells: Sequence[Any], kind: str) -> pd.Series:
    types = {"string": pa.large_string(), "float": pa.float32(), "double": pa.float64()}
    return pa.array(cells, types.get(kind, pa.int32()), from_pandas=True).to_pandas()


def _check_transport(path: Path, filled: int) -> None:
    """A transport file states no number of rows, so only its length can show that some are lost."""
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        members = [found.start() for found in re.finditer(rb"HEADER RECORD\*{7}MEMB", data)]
        if len(members) > 1:
            names = (data[start + 168 : start + 176].decode(_BYTES).strip() for start in members)
            raise InputError(f"it holds the data sets {listed(names)}. Export the loans alone.")
        first_row = data.find(b"HEADER RECORD*******OBS") + 80
        if len(data) % 80 or data[first_row + filled :].strip(b" \0"):
            raise EOFError("it ends inside a record")


def _dated(series: pd.Series, program: str, shown_as: str) -> pd.Series:
    """A column of numbers as dates, if its display format says that they are."""
    rule = next((r for r in _DATES[program] if re.match(r[0], shown_as, re.IGNORECASE)), None)
    if rule is None or series.dtype.kind not in "fi":
        return series
    steps, unit = series.to_numpy(float) * rule[1], rule[2]
    if (np.abs(steps) > {"s": 1e12, "W": 1e6, "M": 1e6}[unit]).any():
        return series
    origin, steps = np.datetime64(_ORIGINS[program]), np.floor(steps + 1e-6)
    if unit == "W":
        # Stata's year has 52 weeks, the last of them a long one.
        years = origin.astype("datetime64[Y]") + np.floor(steps / 52).astype("timedelta64[Y]")
        dates = years + (7 * (steps % 52)).astype("timedelta64[D]")
    else:
        dates = origin.astype(f"datetime64[{unit}]") + steps.astype(f"timedelta64[{unit}]")
    return pd.Series(dates.astype("datetime64[s]"), copy=False)
