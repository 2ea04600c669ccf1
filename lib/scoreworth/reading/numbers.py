"""Numbers as people type them: 1,234.50, 1.234,50, $5,000, (250), 10.65%, 36 months."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from scoreworth.core.arrays import Flags
from scoreworth.core.table import Floats
from scoreworth.errors import InputError, quoted
from scoreworth.reading.column import NOT_A_VALUE, Column, as_floats, blanks, flags
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.notes import Notes

_CURRENCY = r"(?:(?:us|nt|au|ca|nz|hk|r)?\p{Sc}|usd|eur|gbp|chf|zar|jpy|cad|aud|inr|kr\.?|zł)"
_UNITS = {
    "days": r"\s*(days?|d)$",
    "weeks": r"\s*(weeks?|wks?\.?|w)$",
    "years": r"\s*(years?|yrs?\.?|y)$",
    "months": r"\s*(months?|mths?|mos?\.?|m)$",
    "points": r"\s*(points?|pts?)$",
    "money": rf"\s*{_CURRENCY}\s*",
}


def _pattern(mark: str, group: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}})"
    return rf"^[-+]?({whole}({mark}\d*)?|{mark}\d+)(e[-+]?\d+)?$|^[-+]?inf(inity)?$"


_MARKS = {"point": (r"\.", ","), "comma": (",", r"\.")}


@dataclass(frozen=True)
class BareNumbers:
    """A column's distinct cells, stripped of everything but signs, digits and marks."""

    text: pa.Array
    missing: Flags
    percent: Flags
    fits: dict[str, Flags]

    @property
    def readable(self) -> Flags:
        return self.missing | self.fits["point"] | self.fits["comma"]

    @property
    def marks(self) -> list[str]:
        """The decimal marks that some cell can only be read with."""
        point, comma = self.fits["point"], self.fits["comma"]
        return ["point"] * bool((point & ~comma).any()) + ["comma"] * bool((comma & ~point).any())


@dataclass
class NumberReader:
    """Reads the numeric columns of one table. `decimal` is the mark that the user stated.

    `guessed` holds the unit of each column of rates whose unit had to be judged from its size.
    """

    table: RawTable
    decimal: str | None
    notes: Notes
    guessed: dict[str, str] = field(default_factory=dict)

    def share_readable(self, column: Column, unit: str | None = None) -> float:
        """The share of a column's distinct values that are numbers."""
        if column.is_numeric or self._plain(column) is not None:
            return 1.0
        bare = bare_numbers(column, unit)
        return 1.0 if bare.missing.all() else float(bare.readable[~bare.missing].mean())

    def read(self, column: Column, unit: str | None = None) -> Floats:
        """The column's values, NaN where missing. Cells may name the `unit`, such as months."""
        return self._read(column, unit)[0]

    def rates(self, column: Column, unit: str | None = None, *, most: float = 1) -> Floats:
        """A column of rates as fractions, whether it was written in percent or not.

        With no % signs and no `unit`, it is in percent if its middle value is above `most`.
        """
        values, signed = self._read(column, None)
        name, sizes = quoted(column.name), np.abs(values[np.isfinite(values) & (values != 0)])
        if not sizes.size:
            return values
        if signed:
            told = self.notes.warnings if unit == "fraction" else self.notes.readings
            overruled = ", whatever rate_unit says" if unit == "fraction" else ""
            told.append(f"Column {name} is in percent, as its % signs say{overruled}.")
            return values
        middle = float(np.median(sizes))
        if unit is None:
            unit = self.guessed[column.name] = "fraction" if middle <= most else "percent"
            self._check_one_way(column, values, sizes, middle, unit)
        if unit == "fraction":
            self.notes.readings.append(
                f"Column {name} is in fractions: {middle:g} is {middle:.2%}."
            )
            return values
        self.notes.readings.append(f"Column {name} is in percent: {middle:g} is {middle:g}%.")
        return np.round(values / 100, 14)

    def _check_one_way(
        self, column: Column, values: Floats, sizes: Floats, middle: float, unit: str
    ) -> None:
        if unit == "fraction":
            column.refuse(
                np.abs(values) > 3,
                f"while most are fractions, such as {middle:g}. Write them all with a % sign.",
            )
        elif (small := sizes[sizes < 0.5]).size:
            # A subsidy is a rate or two. Many, far below the rest, are another way of writing.
            if len(np.unique(small)) > 5 and sizes[sizes >= 0.5].min() > 5 * small.max():
                column.refuse(
                    (values > 0) & (values < 0.5),
                    f"while most are in percent, such as {middle:g}. Write them all with a % sign.",
                )
            self.notes.warnings.append(
                f"Column {quoted(column.name)} was read in percent, but {small.size:,} of its "
                "rates are under 0.5. If those are fractions, write the whole column one way."
            )

    def _read(self, column: Column, unit: str | None) -> tuple[Floats, bool]:
        values, signed = self._plain(column), False
        if values is None:
            bare, places = bare_numbers(column, unit), column.distinct[1]
            column.refuse_distinct(~bare.readable, "which is not a number. Mend it or empty it.")
            mark = self._mark(column, bare)
            column.refuse_distinct(
                ~(bare.missing | bare.fits[mark]),
                f"which is not a number with a decimal {mark}. Write the whole column one way.",
            )
            distinct, signed = _converted(bare, mark), bool(bare.percent.any())
            if signed:
                column.refuse_distinct(
                    ~bare.percent & ~bare.missing & (distinct != 0),
                    "with no % sign, while other cells have one. Write the whole column one way.",
                )
            values = distinct[places]
        column.refuse(np.isinf(values), "which is infinite. Mend it or empty it.")
        return values, signed

    def _plain(self, column: Column) -> Floats | None:
        """The values of a column that needs no cleaning."""
        if column.is_numeric or (self.table.separator == "," and self.decimal != "comma"):
            try:
                return np.asarray(as_floats(column.cells).to_numpy(), dtype=float)
            except pa.ArrowInvalid:
                pass
        return None

    def _mark(self, column: Column, bare: BareNumbers) -> str:
        if self.decimal:
            return self.decimal
        if bare.marks:
            return max(bare.marks, key=lambda mark: bare.fits[mark].sum())
        # Every cell fits both marks, so any point or comma has exactly three digits after it.
        commas = flags(pc.match_substring(bare.text, ",")) & ~bare.missing
        points = flags(pc.match_substring(bare.text, ".")) & ~bare.missing
        if not (commas | points).any():
            return "point"
        dollars = flags(pc.match_substring_regex(column.distinct[0], r"[$£]")).any()
        hundreds = flags(pc.match_substring_regex(bare.text, r"^-?\d{3}$")).any()
        if dollars:
            # $5,000 is thousands, but so is $5.000 in much of the world.
            likely_point = not points.any()
        else:
            separator = self.table.separator
            likely_point = separator == "," or not (separator == ";" or commas.any() or hundreds)
        mark = self._usual_mark or ("point" if likely_point else None)
        example = int((commas | points).argmax())
        typed = quoted(column.distinct[0][example].as_py())
        if mark is None:
            raise InputError(
                f"column {quoted(column.name)} has {typed}, whose mark could part thousands or "
                "decimals. Say which mark is the decimal one: --decimal point or --decimal comma.",
                "decimal",
            )
        self.notes.readings.append(
            f"In column {quoted(column.name)}, {typed} was read as "
            f"{_converted(bare, mark)[example]:.10g}. If that is wrong, set decimal."
        )
        return mark

    @cached_property
    def _usual_mark(self) -> str | None:
        """The decimal mark that the table's other columns show, if they agree."""
        marks = set()
        for column in self.table.columns.values():
            if not column.is_numeric and (bare := bare_numbers(column, "money")).readable.all():
                marks.update(bare.marks)
        return marks.pop() if len(marks) == 1 else None


def bare_numbers(column: Column, unit: str | None) -> BareNumbers:
    text = pc.utf8_lower(column.distinct[0])
    if flags(pc.match_substring_regex(text, "[０-９]")).any():
        text = pc.utf8_normalize(text, "NFKC")
    missing = blanks(text, NOT_A_VALUE)
    percent = flags(pc.match_substring_regex(text, r"%\)?$"))
    for pattern, replacement in (
        (r"[\x{a0}\x{202f}\x{2009}]", " "),
        (r"^'|^=\"(.*)\"$", r"\1"),
        ("’", "'"),
        ("[−–]", "-"),
        *([(_UNITS[unit], "")] if unit else []),
        (r" ?%(\)?)$", r"\1"),
        (r"^\((.*)\)$|^(.*\d)-$", r"-\1\2"),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    fits = {
        name: flags(pc.match_substring_regex(text, _pattern(*marks)))
        for name, marks in _MARKS.items()
    }
    return BareNumbers(text, missing, percent, fits)


def _converted(bare: BareNumbers, mark: str) -> Floats:
    text = pc.replace_substring_regex(bare.text, rf"[{_MARKS[mark][1]} ']|^\+", "")
    text = pc.if_else(pa.array(bare.missing), "nan", pc.replace_substring(text, ",", "."))
    # Moving the point in the text keeps 10.65% identical to 0.1065.
    in_text = bare.percent & ~flags(pc.match_substring_regex(text, "[en]"))
    text = pc.if_else(pa.array(in_text), pc.replace_substring_regex(text, "(.)$", r"\1e-2"), text)
    values = text.cast(pa.float64()).to_numpy()
    return np.where(bare.percent & ~in_text, values / 100, values)
