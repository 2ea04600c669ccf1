"""Tables and sentences on applicants with no outcome."""

import pandas as pd

from scoreworth.display.money import Money
from scoreworth.display.output import escaped
from scoreworth.portfolio.model import Portfolio
from scoreworth.rejects.inference import Applicants
from scoreworth.rejects.profits import RejectInference
from scoreworth.wording import accepted, percent, policy_cell

FORMATS = {"Their bad rate": ".1%", "Taken in": ".0%"}
_ASSUMPTIONS = {
    "booked": "Left out",
    "all_good": "All good",
    "extrapolated": "Extrapolated",
    "doubled": "Twice those odds of bad",
    "all_bad": "All bad",
}
_NO_LINE = "No line can be fitted to the loans with outcomes, so only the bounds are left."


def choices(found: RejectInference) -> pd.DataFrame:
    """The columns that the trial's table and the portfolio's share."""
    rows, table = found.assumptions, found._table
    shown = {
        "The rejects": rows.index.map(_ASSUMPTIONS),
        "Their bad rate": rows["reject_bad_rate"],
        "Cut-off": [policy_cell(table, table.index(cutoff)) for cutoff in rows["cutoff"]],
        "Taken in": rows["rejects_accepted"],
    }
    return pd.DataFrame(shown)


def terms(found: RejectInference) -> str:
    return (
        "We assume that a reject borrows the average amount and, like the riskiest loans with "
        f"outcomes, earns {percent(found.gain, 1)} if good and loses {percent(found.loss, 1)} "
        "if bad."
    )


def trial(found: RejectInference, best: float, money: Money) -> str:
    """How far short of the `best` profit the trial's choices really fall."""

    def gives_up(name: str) -> str:
        lost = best - found.assumptions["true_profit"][name]
        return f"gives up {escaped(money.gap(lost))}" if lost > 1e-12 else "gives up nothing"

    text = f"Against the peak of the true curve, keeping to the visible loans {gives_up('booked')}."
    if "extrapolated" not in found.assumptions.index:
        return f"{text} {_NO_LINE}"
    return f"{text} The extrapolation's choice {gives_up('extrapolated')}."


def account(applied: Applicants, portfolio: Portfolio) -> str:
    text = f"The old policy rejected {percent(applied.rejected_share)} of the scored applicants."
    if applied.unscored:
        text += (
            f" Of all rejects, {percent(applied.unscored_share)} have no score and are left out."
        )
    if set(portfolio.excluded) - {"rejected applicant"}:
        text += " We assume that rejects would become loans as often as accepted applicants do."
    if applied.overlap > 0:
        text += (
            " Rejects and booked loans overlap on the score, so the old policy was not a plain "
            "cut-off on it, and the extrapolation may well flatter the rejects."
        )
    return text


def verdict(found: RejectInference, score: str, money: Money) -> str:
    rows = found.assumptions

    def change(name: str) -> str:
        added = rows["added"][name]
        if abs(added) < 1e-12:
            return "adds nothing"
        return f"{'adds' if added > 0 else 'loses'} {escaped(money.gap(abs(added)))}"

    bounds = (
        f"Against the best on the booked loans alone, the best cut-off that is open to rejects "
        f"{change('all_good')}, if all are good. If all are bad, it {change('all_bad')}. More "
        "loans of the same kind would not narrow those bounds."
    )
    if "extrapolated" not in rows.index:
        return f"{bounds}\n\n{_NO_LINE}"
    guess, table = rows.loc["extrapolated"], found._table
    advice = "**no cut-off gains** by taking in any reject."
    if guess["rejects_accepted"] > 0 and guess["added"] > 0:
        whom = escaped(accepted(table, table.index(guess["cutoff"]), score))
        advice = (
            f"accepting {whom} takes in {percent(guess['rejects_accepted'])} of the rejects and "
            f"{change('extrapolated')}. With their odds of bad doubled, the best cut-off "
            f"{change('doubled')}. This is **a case for a trial**, and not evidence."
        )
    return f"{bounds}\n\nIf the extrapolation holds, {advice}"
