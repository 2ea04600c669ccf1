"""The decision as text for a terminal."""

import textwrap

import pandas as pd

from scoreworth.cutoffs.decision import Decision, make_decision
from scoreworth.display import provenance, verdict
from scoreworth.display.money import Money
from scoreworth.display.tables import Formats, cell_text, tabulated
from scoreworth.portfolio.describing import row_account
from scoreworth.portfolio.model import Portfolio

_WIDTH = 80


def decision_text(portfolio: Portfolio) -> str:
    decision = make_decision(portfolio)
    options, captions = verdict.options(decision), verdict.captions(decision)
    basis = [
        provenance.portfolio_line(portfolio, decision.advice.curve.loans),
        f"For the ranking statistics, {row_account(portfolio)}.",
        *portfolio.readings,
        provenance.valuation_line(portfolio),
        *decision.advice.notes,
        provenance.assumed_line(portfolio, apart_from=provenance.ECONOMICS),
        f"Data SHA-256: {portfolio.data_sha256}",
    ]
    blocks = [
        wrapped(verdict.headline(decision)),
        wrapped(" ".join(verdict.reasons(decision))),
        wrapped(verdict.beyond_one_cutoff(decision)),
        *_warnings(decision),
        text_table(options, verdict.option_formats(options), captions[0]),
        text_table(*verdict.figures(decision), captions[1]),
        text_table(verdict.swing_table(decision), verdict.SWING_FORMATS, captions[2]),
        *([] if decision.vintages.empty else [text_table(*verdict.vintage_table(decision))]),
        *([text_table(*verdict.group_table(decision))] if decision.groups else []),
        wrapped(verdict.losing_groups(decision)),
        "\n".join(wrapped(line, "  ") for line in basis if line),
    ]
    return "\n\n".join(filter(None, blocks))


def saved_rule_text(decision: Decision) -> str:
    """What whoever saves a policy must know of it."""
    doubt, limits = Money(decision.portfolio).doubt(), verdict.limits(decision)
    said = " ".join(filter(None, (verdict.headline(decision), doubt, limits)))
    blocks = [wrapped(said), wrapped(verdict.beyond_one_cutoff(decision)), *_warnings(decision)]
    return "\n\n".join(filter(None, blocks))


def _warnings(decision: Decision) -> list[str]:
    found = provenance.relevant_warnings(decision.portfolio, money=True, ranking=False)
    return [wrapped(f"Warning: {warning}") for warning in (*found, *decision.cautions)]


def printable(text: str) -> str:
    """A file's text cannot send control codes to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), _WIDTH, subsequent_indent=indent, break_on_hyphens=False)


def text_table(frame: pd.DataFrame, formats: Formats, caption: str) -> str:
    table = tabulated(frame, formats, caption)
    body = (map(cell_text, *pair) for pair in zip(table["rows"], table["formats"], strict=True))
    lines = [list(map(printable, line)) for line in (table["columns"], *body)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    padded = ([name.ljust(first), *map(str.rjust, rest, widths)] for name, *rest in lines)
    return "\n".join([wrapped(caption), *("  " + "  ".join(line) for line in padded)])
