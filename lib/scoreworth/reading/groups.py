"""Loans grouped inside an engine, with the sums of money that valuing them needs.

The loans of a group share their score, status, term, vintage, duration and arrears, and a band of
rate and size. One or two rows, each with a count, then stand for the group.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd
import pyarrow as pa

from scoreworth.core.arrays import Flags, Floats
from scoreworth.portfolio.settings import Settings
from scoreworth.portfolio.terms import MONTHS_IN

# The settings whose columns are summed. Every other named column is a key.
SUMMED = ("amount", "repaid", "contract_rate", "loan_lgd")
_RATES = ("contract_rate", "loan_lgd")
# The top of a band over its bottom. Sizes are banded only so that a wild one stays in sight.
RATE_BAND, _SIZE_BAND = 1.2, 16.0
# More cash than this, for each unit lent, is kept apart for the loader's checks.
_MOST_CASH = 5.0


@dataclass(frozen=True)
class Plan:
    """The rows with their further columns, those of them to group by, and the sums to take."""

    rows: nw.LazyFrame[Any]
    keys: list[str]
    sums: list[nw.Expr]
    by_day: bool


def plan(rows: nw.LazyFrame[Any], named: Collection[str], settings: Settings) -> Plan:
    """`rows` has doubles under each setting that is `named`, with null for an unknown one.

    Each step is a column of its own, or an engine would work it out again wherever it is used.
    """
    rows = rows.with_columns(lent=_positive(nw.col("amount")) if "amount" in named else nw.lit(1.0))
    lent, cash, summed = nw.col("lent"), nw.col("repaid"), [n for n in SUMMED if n in named]
    keys = {f"{name}_sign": _sign(nw.col(name)) for name in summed}
    terms = {f"{name}_sum": nw.col(name) * (lent if name in _RATES else 1) for name in summed}
    sums = [nw.col("lent").sum()]
    if "term" in named:
        rows = rows.with_columns(nw.col("term") * MONTHS_IN[settings.term_unit or "months"])
    if "amount" in named:
        rows = rows.with_columns(lent_log=lent.log())
    usual = _usual(rows, named)
    for name in _RATES:
        if name in named:
            # The offset keeps round rates off the edges, where engines could differ.
            keys[f"{name}_band"] = (_positive(nw.col(name)).log(RATE_BAND) + 0.01).floor()
    if "amount" in named:
        size = (nw.col("lent_log") - usual["size"]) / math.log(_SIZE_BAND)
        keys["amount_band"], terms["lent_squared"] = (size + 0.5).floor(), lent * lent
        sums.append(nw.col("lent_log").sum())
    if "repaid" in named:
        rows = rows.with_columns(least_cash=cash / lent, most_cash=cash / lent)
        keys["repaid_band"] = nw.when(nw.col("most_cash") > _MOST_CASH).then(1.0).otherwise(0.0)
        terms |= {"repaid_squared": cash * cash, "repaid_lent": cash * lent}
        sums += [nw.col("least_cash").min(), nw.col("most_cash").max()]
        if "term" in named:
            scale = 100 if (settings.rate_unit or usual.get("unit")) == "percent" else 1
            rate = nw.col("contract_rate") / scale if "contract_rate" in named else nw.lit(0.0)
            rows, keys["paid"] = _paid(rows, nw.col("most_cash"), rate, timed="months" in named)
    sums += [nw.col(name).sum() for name in terms]
    return Plan(rows.with_columns(**keys, **terms), list(keys), sums, usual.get("short", 0) > 0.5)


def means(groups: pa.Table) -> dict[str, Floats]:
    """The mean of each summed setting in each group. Rates are weighted by the money lent."""
    found = {}
    for name in SUMMED:
        if f"{name}_sum" in groups.column_names:
            over = _floats(groups, "lent" if name in _RATES else "rows")
            known = ~np.isnan(_floats(groups, f"{name}_sign"))
            found[name] = np.where(known, _floats(groups, f"{name}_sum") / over, np.nan)
    return found


def stand_ins(groups: pa.Table, bad: Flags) -> pd.DataFrame:
    """Rows of ``group``, ``loans`` and the summed settings: each group's larger and smaller loans.

    Together the two have the group's count, money and cash, and its sum of squared amounts, on
    which intervals rest. The loans are shared between them so as to keep the mean log amount,
    which the hazards use. Among the `bad`, the larger take the lower recoveries: that keeps the
    spread of recoveries, and errs towards a wider interval.
    """
    size, mean = _floats(groups, "rows"), means(groups)
    lent = _floats(groups, "lent") / size
    spread = scatter = np.zeros(len(size))
    larger = np.floor(size / 2)
    if "amount" in mean:
        squares = _floats(groups, "lent_squared")
        spread = _root(squares / size / lent**2 - 1)
        gap = _floats(groups, "lent_log") / size - np.log(lent)
        larger = np.where(spread > 0, _larger(size, spread, gap), larger)
    if "repaid" in mean:
        share = mean["repaid"] / lent
        misses = _floats(groups, "repaid_squared") - 2 * share * _floats(groups, "repaid_lent")
        scatter = np.where(bad, _root((misses + share**2 * squares) / size / lent**2), 0)
    larger = np.where((spread > 0) | (scatter > 0), larger, 0)
    smaller = size - larger
    above, below = np.sqrt(smaller / np.maximum(larger, 1)), -np.sqrt(larger / smaller)
    if "repaid" in mean:
        # Neither row may recover more or less than some loan of the group did.
        down, up = share - _floats(groups, "least_cash"), _floats(groups, "most_cash") - share
        room = np.minimum(
            down * (1 / above + spread), up * (1 + spread * below) / np.maximum(-below, 1e-9)
        )
        scatter = np.clip(np.fmin(scatter, room), 0, None)
    parts = []
    for loans, distance in ((smaller, below), (larger, above)):
        part = {"group": np.arange(len(size)), "loans": loans.astype(np.int64), **mean}
        if "amount" in mean:
            part["amount"] = mean["amount"] * (1 + spread * distance)
        if "repaid" in mean:
            part["repaid"] = mean["repaid"] * (1 + spread * distance) - lent * scatter * distance
        parts.append(pd.DataFrame(part)[loans > 0])
    return pd.concat(parts).sort_values("group", kind="stable", ignore_index=True)


def _usual(rows: nw.LazyFrame[Any], named: Collection[str]) -> dict[str, Any]:
    """The mean log amount, the share of terms under a month, and the unit of the rates."""
    marks = {}
    if "amount" in named:
        marks["size"] = nw.col("lent_log")
    if "term" in named:
        marks["short"] = nw.when(nw.col("term") < 1).then(1.0).otherwise(0.0)
    if "contract_rate" in named:
        rate = nw.col("contract_rate")
        marks["above"] = nw.when(rate > 1).then(1.0).otherwise(0.0)
        marks["priced"] = nw.when(rate > 0).then(1.0).otherwise(0.0)
    if not marks:
        return {}
    found = rows.with_columns(**marks).select(nw.col(*marks).mean()).collect().rows(named=True)[0]
    # Rounding spares the bands from the order in which an engine adds.
    usual: dict[str, Any] = {name: round(value or 0.0, 6) for name, value in found.items()}
    if "above" in usual:
        usual["unit"] = "percent" if usual["above"] > usual["priced"] / 2 else "fraction"
    return usual


def _paid(
    rows: nw.LazyFrame[Any], cash: nw.Expr, rate: nw.Expr, *, timed: bool
) -> tuple[nw.LazyFrame[Any], nw.Expr]:
    """The instalments that the cash covers, up to those due: the same for equal arrears."""
    term, periods, interest, made = map(nw.col, ("term", "periods", "interest", "made"))
    rows = rows.with_columns(_positive(term), periods=_positive((term + 0.5).floor()))
    rows = rows.with_columns(interest=rate * term / periods / 12)
    rows = rows.with_columns(interest=_positive(interest, 1e-9))
    rows = rows.with_columns(made=cash * (1 - 1 / (1 + interest) ** periods) / interest)
    # With no duration, the ledger finds one from the cash, which must then be kept more finely.
    finely = (made * 8 + 0.5).floor() / 8
    if not timed:
        return rows, finely
    rows, due = rows.with_columns(due=nw.col("months") * periods / term), nw.col("due")
    # As in the ledger, a loan is not behind for lack of a part of an instalment.
    covered = (nw.when(made > due).then(due).otherwise(made) + 0.75).floor()
    return rows, nw.when(due.is_null()).then(finely).otherwise(covered)


def _larger(size: Floats, spread: Floats, gap: Floats) -> Floats:
    """How many loans to put above the mean, so that the mean log less its log is `gap`."""
    low, limit = np.zeros(len(size)), 1 / (1 + spread**2)
    high = limit
    for _ in range(24):
        share = (low + high) / 2
        odds = np.sqrt(share / (1 - share))
        short = share * np.log1p(spread / odds) + (1 - share) * np.log1p(-spread * odds) > gap
        low, high = np.where(short, share, low), np.where(short, high, share)
    return np.maximum(np.minimum(np.round(size * low), np.ceil(size * limit - 1e-6) - 1), 1)


def _positive(cells: nw.Expr, otherwise: float = 1.0) -> nw.Expr:
    return nw.when(cells > 0).then(cells).otherwise(otherwise)


def _sign(cells: nw.Expr) -> nw.Expr:
    return nw.when(cells > 0).then(1.0).otherwise(nw.when(cells < 0).then(-1.0).otherwise(cells))


def _root(variance: Floats) -> Floats:
    """Of a variance that is relative to a mean; 0 for what is only rounding."""
    return np.sqrt(np.where(variance > 1e-10, variance, 0))


def _floats(groups: pa.Table, name: str) -> Floats:
    return np.asarray(groups[name].cast(pa.float64()).to_numpy())
