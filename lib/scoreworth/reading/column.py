"""One raw column of a file, whatever its format."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from scoreworth.core.arrays import Flags
from scoreworth.errors import InputError, quoted
from scoreworth.reading import limits
from scoreworth.wording import counted

RowNumbers = range | NDArray[np.int64]

# A workbook's error cells arrive empty. Saved as text, they must read the same.
_ERRORS = (
    *("#n/a", "#na", "#null!", "#div/0!", "#value!", "#ref!", "#num!", "#name?"),
    *("#spill!", "#calc!"),
)
MISSING = ("", "na", "n/a", "n.a.", "null", ".", "nan", "<na>", "\\n", *_ERRORS)
# "None" can be a real category, but it is no number and no date.
NOT_A_VALUE = (*MISSING, "none", "nat", "nil", "-", "--", "–", "—", "?")

# A lookup that finds nothing gives #N/A. The other errors are a formula's own.
BROKEN = tuple(error for error in _ERRORS if error not in ("#n/a", "#na"))

# How a spreadsheet's true numbers travel among its text: see files/sheets.py.
_POINTLESS = re.compile(r"-?\d+e-\d+")


def key(text: object) -> str:
    """A name or label without its case, stray spaces or Unicode variants."""
    plain = str(text)
    if not plain.isascii():
        plain = unicodedata.normalize("NFKC", plain).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(plain.casefold().split())


def spaced(name: str) -> str:
    """A column's name with a space at each hump of camelCase."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)


@dataclass(frozen=True, eq=False)
class Column:
    """Cells that are either numbers or text, and the row of the file that each came from.

    Where identical rows were merged, `repeats` counts them and `rows` holds the first of each.
    """

    name: str
    cells: pa.ChunkedArray
    rows: RowNumbers | None
    repeats: NDArray[np.int64] | None = None

    def tally(self, marked: Flags | None = None) -> int:
        """How many of the file's rows there are, or how many are `marked`."""
        if self.repeats is None:
            return len(self.cells) if marked is None else int(np.count_nonzero(marked))
        return int(self.repeats.sum() if marked is None else self.repeats[marked].sum())

    @property
    def is_numeric(self) -> bool:
        return bool(pa.types.is_floating(self.cells.type) or pa.types.is_integer(self.cells.type))

    @cached_property
    def distinct(self) -> tuple[pa.Array, NDArray[np.signedinteger]]:
        """The distinct cells as trimmed text, and each row's place among them.

        Parsing these, not the rows, keeps a large file as cheap as its variety.
        """
        if self.cells.type == pa.bool_() and not self.cells.null_count:
            truths = self.cells.to_numpy()
            if truths.any() and not truths.all():
                return pa.array(["false", "true"], pa.large_string()), truths.view(np.int8)
        encoded = pc.dictionary_encode(self.cells, null_encoding="encode")
        parts = encoded.chunks or [encoded.combine_chunks()]
        text = pc.utf8_trim_whitespace(parts[-1].dictionary.cast(pa.large_string()).fill_null(""))
        narrow = np.min_scalar_type(-len(text) - 1)
        places = np.concatenate([part.indices.to_numpy().astype(narrow) for part in parts])
        del encoded, parts
        pa.default_memory_pool().release_unused()
        too_long = pc.greater(pc.utf8_length(text), limits.CELL_CHARACTERS)
        if pc.any(too_long).as_py():
            self.refuse(
                flags(too_long)[places],
                f"which is past the limit of {limits.CELL_CHARACTERS:,} characters. "
                "Is this the right column?",
            )
        return text, places

    def refuse_distinct(self, wrong: Flags, why: str) -> None:
        """As `refuse`, where `wrong` marks the distinct cells."""
        if wrong.any():
            self.refuse(wrong[self.distinct[1]], why)

    def labels(self, most: int = limits.CATEGORIES) -> pd.Categorical:
        """The cells as categories, where case and spacing make no difference."""
        text, places = self.distinct
        # Spellings can outnumber levels, but not by this much.
        levels = len(text) if len(text) > 10 * most else None
        if levels is None:
            spellings = [readable_cell(cell) for cell in text.to_pylist()]
            uses: np.ndarray = np.zeros(len(spellings))
            if len(set(map(key, spellings))) < len(spellings):
                uses = np.bincount(places, self.repeats, len(spellings))
            commonest = sorted(zip(-uses, spellings, strict=True), reverse=True)
            names = {key(cell): cell for _, cell in commonest if key(cell) not in MISSING}
            levels = len(names)
        if levels > most:
            raise InputError(
                f"column {quoted(self.name)} has {levels:,} different values, past the limit of "
                f"{most:,}. Group them, or check that this is the right column."
            )
        order = {name: place for place, name in enumerate(sorted(names))}
        codes = np.array([order.get(key(cell), -1) for cell in spellings], dtype=places.dtype)
        if (codes != np.arange(len(codes))).any():
            places = codes[places]
        return pd.Categorical.from_codes(places, [names[name] for name in order], validate=False)

    def refuse(self, wrong: Flags, why: str) -> None:
        """Stop, naming the first wrong cell, if there is one."""
        if wrong.any():
            first, others = int(wrong.argmax()), self.tally(wrong) - 1
            cell = self.cells[first].as_py()
            shown = "nothing" if cell in (None, "") else quoted(readable_cell(str(cell)))
            more = f" (and {others:,} more)" if others else ""
            where = (
                counted(others + 1, "row")
                if self.rows is None
                else f"row {self.rows[first]:,}{more}"
            )
            raise InputError(f"column {quoted(self.name)} has {shown} in {where}, {why}")


def flags(array: pa.Array | pa.ChunkedArray) -> Flags:
    """An Arrow test as a NumPy mask."""
    return np.asarray(array.fill_null(False).to_numpy(zero_copy_only=False), dtype=bool)


def blanks(text: pa.Array | pa.ChunkedArray, words: Sequence[str] = MISSING) -> Flags:
    """The cells that are one of `words`, which are in lower case."""
    return flags(pc.is_in(pc.utf8_lower(text), pa.array(words, text.type)))


def as_floats(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Numbers, or text that needs no cleaning, as doubles. Raises ArrowInvalid for other text."""
    try:
        # True and false are words, not numbers.
        cells = cells.cast(pa.string()) if cells.type == pa.bool_() else cells
        return cells.cast(pa.float64(), safe=False)
    except pa.ArrowInvalid:
        missing = pc.is_in(pc.ascii_lower(cells), pa.array(NOT_A_VALUE, cells.type))
        return pc.if_else(missing, None, cells).cast(pa.float64())


def readable_cell(cell: str) -> str:
    return repr(float(cell)) if _POINTLESS.fullmatch(cell) else unicodedata.normalize("NFC", cell)
