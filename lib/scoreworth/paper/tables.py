"""The paper's tables, as plain text."""

import math
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from scoreworth.core.cutoff import Policy
from scoreworth.cutoffs.decision import Decision
from scoreworth.display import verdict
from scoreworth.display.money import Money
from scoreworth.display.richer import policy_name
from scoreworth.display.tables import Formats, cell_text, tabulated
from scoreworth.ledger.totals import by_vintage
from scoreworth.paper.plain_words import in_plain_words
from scoreworth.paper.sums import Sums, loans_accepted, table_places
from scoreworth.portfolio import describing
from scoreworth.pricing.rates import rate_sheet
from scoreworth.wording import (
    NO_VALUE,
    band_name,
    cutoff_text,
    number,
    percent,
    shortened,
)

# A longer rate sheet is folded into as many as three blocks, side by side.
_BLOCK = 8


@dataclass(frozen=True)
class Row:
    cells: list[str]
    kind: str = ""


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: list[Row]
    note: str = ""

    @property
    def blocks(self) -> list["Table"]:
        size = math.ceil(len(self.rows) / min(math.ceil(len(self.rows) / _BLOCK), 3))
        starts = range(0, len(self.rows), size)
        return [Table(self.columns, self.rows[start : start + size]) for start in starts]


def worth(money: Money, share: float) -> str:
    """A profit for a cell: a sum where amounts are known, and otherwise a share of the money."""
    return money.amount(share * money.base) if money.base else percent(share, 2)


def profit_name(decision: Decision) -> str:
    yearly = Money(decision.portfolio).base and not decision.advice.curve.lent
    return "Profit a year" if yearly else "Profit"


def options(decision: Decision) -> Table:
    advice, money = decision.advice, Money(decision.portfolio)
    policies: dict[str, Policy | None] = {"Rule to run": decision.richer}
    policies["One cut-off" if decision.richer else "Advice"] = advice.policy
    policies["Today"] = decision.current
    if advice.constrained:
        policies[in_plain_words(f"Best {advice.without}")] = advice.unconstrained
    if all(policy is None or policy.index for policy in policies.values()):
        policies["Accept all"] = advice.curve.policy(0)
    rows = [
        Row(
            [
                name,
                shortened(policy_name(decision.portfolio, policy)),
                percent(policy.approval_rate, 1),
                percent(policy.bad_rate, 1),
                worth(money, policy.profit_per_applicant),
            ],
            "advised" if policy is (decision.richer or advice.policy) else "",
        )
        for name, policy in policies.items()
        if policy is not None
    ]
    return Table(["Policy", "Cut-off", "Approved", "Bad rate", profit_name(decision)], rows)


def strategy(decision: Decision, sums: Sums) -> Table:
    """Bands from the safest down, with what each adds and the total so far."""
    advice, money, totals = decision.advice, Money(decision.portfolio), sums.totals
    rows = []
    for safer, riskier in pairwise(table_places(decision, sums)[::-1]):
        band = totals.between(riskier, safer)
        cells = [
            _band(decision, int(sums.cutoffs[riskier]), int(sums.cutoffs[safer])),
            percent(float(band.approved), 1),
            percent(band.rates()["max_bad_rate"], 1),
            worth(money, float(band.profit)),
            worth(money, totals.profit[riskier]),
        ]
        rows.append(Row(cells, "declined" if sums.cutoffs[riskier] < advice.policy.index else ""))
    note = (
        f"Safest first, with each band's share of the {describing.who(decision.portfolio)}. It "
        "adds its own (marginal) profit to the running (cumulative) total."
    )
    if any(row.kind for row in rows):
        policy = "One cut-off" if decision.richer else "The advice"
        note += f" {policy} declines the bands in italics."
    if sums.cutoffs[0]:
        loans = loans_accepted(decision)
        few = loans[0] - loans[sums.cutoffs[0]]
        note += f" Those that the advice declines ({few:,.0f}) are too few to show."
    return Table(["Band", "Share", "Bad rate", "Own profit", "Running total"], rows, note)


def _band(decision: Decision, start: int, stop: int) -> str:
    """A band by its ends, the lower first."""
    table = decision.advice.curve.table
    ends = (start, stop - 1) if table.higher_is == "safer" else (stop - 1, start)
    return band_name(shortened(cutoff_text(table, index)) for index in ends)


def vintages(decision: Decision) -> Table | None:
    sums = decision.saved.vintages if decision.richer else decision.vintages
    if sums.empty and not decision.richer and "issued" in decision.portfolio.loans:
        sums = by_vintage(decision.portfolio, decision.advice.policy.index)
    if sums.empty:
        return None
    money, known = Money(decision.portfolio), bool(decision.advice.curve.lent)
    rows = [
        Row(
            [
                one.vintage,
                f"{one.loans:,}",
                percent(one.profit / one.lent, 1) if one.lent else NO_VALUE,
                *([money.amount(one.profit)] if known else []),
            ]
        )
        for one in sums.itertuples()
    ]
    policy = "the rule to run" if decision.richer else "the advice"
    note = f"A vintage is the loans made in one period. The return is what {policy} earns on the "
    note += "money that it lends in each"
    note += ", including what is still forecast." if decision.advice.projected_share else "."
    return Table(["Vintage", "Loans", "Return", *(["Profit"] if known else [])], rows, note)


def rates(decision: Decision) -> Table | None:
    """The rate sheet, unless today's rates are not known. An assumed best rate is left out."""
    portfolio = decision.portfolio
    if "contract_rate" not in portfolio.loans and "loan_rate" not in portfolio.settings:
        return None
    sheet = rate_sheet(portfolio)[::-1]
    measured, rows = not sheet["take_up_assumed"].any(), []
    for one in sheet.itertuples():
        cells = [shortened(one.band), number(one.current_rate, ".1%")]
        cells.append(number(one.break_even_rate, ".1%"))
        if measured and math.isnan(one.best_rate):
            cells.append("decline")
        elif measured:
            cells.append(number(one.best_rate, ".1%") + ("*" if one.outside_range else ""))
        rows.append(Row(cells, "" if one.accepted else "declined"))
    note = "Yearly rates; the advice keeps today's. At its break-even rate, a band just covers "
    note += "its losses and costs."
    if measured:
        note += " The best rate earns most, allowing for the borrowers whom a higher rate puts off."
    if measured and sheet["outside_range"].any():
        note += " A star marks one beyond the rates that have been tried."
    return Table(["Band", "Today", "Break-even", *(["Best"] if measured else [])], rows, note)


def workings(decision: Decision) -> dict[str, tuple[pd.DataFrame, Formats, str]]:
    """The terminal's tables, each with its formats and caption, by its sheet in the workbook."""
    frame, captions = verdict.options(decision), verdict.captions(decision)
    found: dict[str, tuple[pd.DataFrame, Formats, str]] = {
        "options": (frame, verdict.option_formats(frame), captions[0]),
        "intervals": (*verdict.figures(decision), captions[1]),
        "sensitivity": (verdict.swing_table(decision), verdict.SWING_FORMATS, captions[2]),
    }
    if not decision.vintages.empty:
        found["vintages"] = verdict.vintage_table(decision)
    if decision.groups:
        found["groups"] = verdict.group_table(decision)
    return found


def as_text(frame: pd.DataFrame, formats: Formats, caption: str) -> Table:
    table = tabulated(frame, formats, caption)
    pairs = zip(table["rows"], table["formats"], strict=True)
    return Table(table["columns"], [Row(list(map(cell_text, *pair))) for pair in pairs], caption)
