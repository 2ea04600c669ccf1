"""Score tables and banded counts from a frame that stays inside its own engine."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError, listed, quoted
from scoreworth.portfolio.model import Rows
from scoreworth.portfolio.settings import Settings, check_complete
from scoreworth.reading.engines import all_rounded, count_rows
from scoreworth.reading.files.grid import RawTable
from scoreworth.reading.groups import SUMMED, stand_ins
from scoreworth.reading.load import read_rows
from scoreworth.reading.notes import Notes

_SETTINGS = (
    *("score", "higher_is", "score_order", "missing_score", "decimal", "date_order"),
    *("outcome", "bad", "good", "good_count", "bad_count", "accepted", "took_up"),
    *("weight", "weight_kind", "population_bad_rate"),
    *("issued", "months", "ended", "outcome_months", "as_of", "default_lag"),
)
# These ask for groups that keep the loans' own terms, and the next cannot go with them.
_TERMS = (*SUMMED, "term")
_ONLY_COUNTS = ("good_count", "bad_count", "weight", "weight_kind", "population_bad_rate", "period")
_WITH_TERMS = (*_TERMS, "term_unit", "rate_unit", "event", "prepaid", "segment", "policy_by")
_COUNT = "loans"
_MONTHS = {"year": 12, "quarter": 3, "month": 1}


def table_from(frame: Any, decimals: int | None, settings: dict[str, Any]) -> ScoreTable:
    """The work of `ScoreTable.from_frame`."""
    said = Settings().updated(settings)
    return _counted(frame, said, decimals, _SETTINGS, stacklevel=4)[0].scores[0].table


def banded_counts(frame: Any, *, decimals: int | None = None, **settings: Any) -> pd.DataFrame:
    """Goods and bads by score, as a pandas frame to save as a banded file and build the book on.

    The arguments are those of `ScoreTable.from_frame`, with ``segment`` and ``period`` too. The
    columns are ``score``, ``goods`` and ``bads``, and ``issued``, ``segment`` and ``weight``
    where they apply. ``issued`` is the first day of each period, which is a month by default.

    With ``amount``, ``term``, ``contract_rate``, ``repaid`` or ``loan_lgd``, the result keeps what
    is needed to value the loans on their own terms. It then has the columns that were named, and
    ``loans``. Read it with the same settings, adding ``weight="loans"`` and
    ``weight_kind="groups"``.

    Examples
    --------
    >>> import pandas as pd
    >>> loans = pd.DataFrame({"fico": [600, 600, 700, 700] * 50, "bad": [1, 0, 0, 0] * 50})
    >>> banded_counts(loans, score="fico", outcome="bad")
       score  goods  bads
    0  600.0     50    50
    1  700.0    100     0
    """
    said = Settings().updated(settings)
    if terms := [name for name in said.given() if name in _TERMS]:
        _check_terms(said, terms)
        rows, raw, sums = _counted(frame, said, decimals, _SETTINGS + _WITH_TERMS, stacklevel=3)
        return _with_terms(rows, raw, sums, said)
    rows = _counted(frame, said, decimals, (*_SETTINGS, "segment", "period"), stacklevel=3)[0]
    loans, score = rows.loans, rows.scores[0]
    keys: dict[str, Any] = {}
    if "issued" in loans:
        months = loans["issued"].to_numpy().astype("datetime64[M]")
        keys["issued"] = months - months.astype(np.int64) % _MONTHS[said.period or "month"]
    elif "period" in loans:
        keys["issued"] = loans["period"]
    if "segment" in loans:
        keys["segment"] = loans["segment"]
    keys["score"] = score.values
    if (loans["weight"] != 1).any():
        keys["weight"] = loans["weight"]
    sums = {"goods": loans["count"] * (1 - loans["bad"]), "bads": loans["count"] * loans["bad"]}
    known = pd.DataFrame(keys | sums).dropna(subset=["score", "bads"])
    counts = known.groupby(list(keys), dropna=False, observed=True).sum().astype(int).reset_index()
    if score.table.labels is not None:
        counts["score"] = np.array(score.table.labels)[counts["score"].astype(int)]
    return counts


def _check_terms(said: Settings, terms: list[str]) -> None:
    if others := [name for name in said.given() if name in _ONLY_COUNTS]:
        raise InputError(
            f"{listed(others)} cannot go with {listed(terms)}, for which each row must be one loan "
            "and vintages are months. Leave out one or the other."
        )
    if said.repaid and not said.amount:
        raise InputError("repaid has no effect without amount. Set that, or leave it out.")
    for setting in SUMMED:
        without: dict[str, Any] = {setting: None}
        if (name := getattr(said, setting)) in replace(said, **without).columns():
            raise InputError(
                f"Column {quoted(name)} is averaged as {setting}, so it cannot serve another "
                "setting too. Copy it under a second name."
            )
    if _COUNT in map(str.casefold, said.columns()):
        raise InputError(f"The result counts loans in a column {quoted(_COUNT)}. Rename yours.")


def _with_terms(rows: Rows, raw: RawTable, sums: pa.Table, said: Settings) -> pd.DataFrame:
    """The groups as rows with frequencies, under the user's own names and labels."""
    parts = stand_ins(sums, rows.loans["defaulted"].to_numpy())
    keys = pa.table({name: raw.columns[name].cells for name in said.columns()})
    found = keys.take(parts["group"].to_numpy()).to_pandas()
    for setting in SUMMED:
        if setting in parts:
            found[getattr(said, setting)] = parts[setting]
    return found.assign(**{_COUNT: parts["loans"]})


def _counted(
    frame: Any, said: Settings, decimals: int | None, allowed: tuple[str, ...], stacklevel: int
) -> tuple[Rows, RawTable, pa.Table]:
    if others := [name for name in said.given() if name not in allowed]:
        raise InputError(f"{listed(others)} would have no effect on the counts. Leave that out.")
    check_complete(said)
    if len(said.score) > 1:
        raise InputError(f"Count one score at a time, not {listed(said.score)}.")
    if decimals is not None and (type(decimals) is not int or abs(decimals) > 15):
        raise InputError(f"decimals is {quoted(decimals)}, but it must be a whole number to 15.")
    notes = Notes()
    try:
        raw, sums = count_rows(frame, said, decimals, notes)
        if decimals is not None:
            read_rows(raw, said, Notes())  # This refuses a placeholder while it can be told.
            raw, said = all_rounded(raw, said, decimals), replace(said, missing_score=("none",))
        rows, excluded = read_rows(raw, said, notes)
    except InputError as error:
        raise InputError(f"data frame: {error}") from None
    if excluded := raw.excluded | excluded:
        reasons = ", ".join(f"{number:,} ({reason})" for reason, number in excluded.items())
        notes.warnings.insert(0, f"Rows left out: {reasons}.")
    for warning in notes.warnings:
        warnings.warn(warning, stacklevel=stacklevel)
    return rows, raw, sums
