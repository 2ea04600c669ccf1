"""What every chapter starts with: its portfolio, and a record of what it finds."""

import ast
from collections.abc import Sequence
from typing import Any, TypeVar

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display

from scoreworth import wording
from scoreworth.core.curve import ProfitCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Unavailable
from scoreworth.core.plain import plain
from scoreworth.cutoffs.advice import Advice, advise
from scoreworth.display.money import Money
from scoreworth.display.output import escaped, say, use_book_charts, warn
from scoreworth.display.protocol import LOADED, RECORD_KEY, SIMULATED
from scoreworth.display.provenance import (
    BASIS_POINT,
    portfolio_line,
    relevant_warnings,
    valuation_line,
)
from scoreworth.display.results import as_results
from scoreworth.display.tables import Formats, as_html, tabulated
from scoreworth.ledger.bases import loan_values, profit_curve, values_whole_lives
from scoreworth.ledger.model import Ledger
from scoreworth.portfolio.describing import who
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.settings import setting_name
from scoreworth.reading.load import load_portfolio

T = TypeVar("T")


class Chapter:
    """One run of a chapter. `settings` are its parameters, where None means "as stored".

    Attributes
    ----------
    portfolio, options, smallest
        The loans, their settings, and the fewest of them behind any published figure.
    score
        The leading score's name, escaped for prose.
    who
        What an approval rate is a share of: "applicants" or "booked loans".
    money
        Words for profits, as plain text.
    """

    def __init__(self, portfolio: str | pd.DataFrame, **settings: Any) -> None:
        use_book_charts()
        self.portfolio = _opened(portfolio, _undeclared(settings) | settings)
        self.options, self.smallest = self.portfolio.options, self.portfolio.smallest_group
        self.score = escaped(self.portfolio.score)
        self.who = who(self.portfolio)
        self.money = Money(self.portfolio)
        self._record: dict[str, Any] = {"missing": [], "results": {}, "tables": {}, "finding": ""}
        self._record |= {"data": self.portfolio.name, "data_sha256": self.portfolio.data_sha256}

    def accepts(self, policy: Policy) -> str:
        """Whom a policy on the leading score accepts, escaped for prose."""
        table = self.portfolio.table
        if policy.index > len(table) or table.cutoff(policy.index) != policy.cutoff:
            table = self.curve.table
        return escaped(wording.accepted(table, policy.index, self.portfolio.score))

    @property
    def advice(self) -> Advice:
        """The one policy that every page speaks of."""
        return advise(self.portfolio)

    @property
    def curve(self) -> ProfitCurve:
        """What every cut-off on the leading score earns, on the advised basis."""
        return profit_curve(self.portfolio)

    @property
    def ledger(self) -> Ledger:
        return loan_values(self.portfolio)

    @property
    def whole_life(self) -> bool:
        return values_whole_lives(self.portfolio)

    def headline(
        self,
        text: str,
        *,
        finding: str = "",
        money: bool = True,
        ranking: bool = False,
        counts: str = "",
    ) -> None:
        """Open with the answer, in three sentences of Markdown at most, and what it rests on.

        `finding` is the chapter's one line on the decision page. `money` says whether the chapter
        values loans, and `ranking` whether it shows statistics of the goods and bads; they decide
        which warnings show. `counts` says, as plain text, which loans count if not all of them do.
        """
        portfolio = self.portfolio
        doubt = escaped(self.money.doubt()) if money else ""
        finding += " Indicative." if finding and doubt else ""
        self._record["finding"] = (
            finding + SIMULATED if finding and portfolio.options.simulated else finding
        )
        say(f"**Indicative.** {text}" if doubt else text, box="answer")
        basis = [portfolio_line(portfolio, self.curve.loans if money else None), counts]
        basis += [valuation_line(portfolio), BASIS_POINT] if money else []
        say(escaped(" ".join(basis)), box="basis")
        warn(doubt, *map(escaped, relevant_warnings(portfolio, money=money, ranking=ranking)))

    def unavailable(self, why: Unavailable, *, to: str) -> None:
        """Say why a section is not shown, and what to set. `to` completes "Set ... to"."""
        reason = escaped(why.reason) or "Not shown for this portfolio."
        if why.missing:
            self.needs(*why.missing, to=to, why=reason)
        else:
            say(reason, box="missing")

    def available(self, found: T | Unavailable, *, to: str) -> T | None:
        """A result, or else None once the reason for that has been shown."""
        if not isinstance(found, Unavailable):
            return found
        self.unavailable(found, to=to)
        return None

    def record_advised(self, **figures: Any) -> None:
        """Keep the figures that the page shows, beside the advice that they go with."""
        advice, kept = self.advice, self._record["results"]
        recommended = plain(advice.policy) | {"profit_per_applicant": advice.profit}
        shared = {"best": advice.unconstrained, "recommended": recommended}
        found = as_results({"advised": shared | figures})["advised"]
        kept |= {"basis": advice.basis, "advised": kept.get("advised", {}) | found}

    def needs(self, *settings: str, to: str, why: str = "Not shown for this portfolio.") -> None:
        """Say which settings would unlock a section. `to` completes "Set ... to"."""
        self._record["missing"] = list(dict.fromkeys([*self._record["missing"], *settings]))
        names = wording.series(f"`{setting_name(name)}`" for name in settings)
        say(f"{why} Set {names} to {to}.", box="missing")

    def record(self, **results: Any) -> None:
        """Keep figures for results.json, unrounded. Their names are public once released.

        The interval of `x` comes from an `Estimate`, from `x_interval` or from `intervals`, and
        joins those recorded before.
        """
        kept, found = self._record["results"], as_results(results)
        if "intervals" in found:
            found["intervals"] = kept.get("intervals", {}) | found["intervals"]
        kept.update(found)

    def declare(self, *names: str, with_intervals: Sequence[str] = ()) -> None:
        """Name figures that some portfolios lack, so that they are null there and not absent."""
        kept = self._record["results"]
        for name in (*names, *with_intervals):
            kept.setdefault(name, None)
        for name in with_intervals:
            kept.setdefault("intervals", {}).setdefault(name, None)

    def table(self, name: str, frame: Any, formats: Formats = "", *, caption: str) -> None:
        """Show a table of plain text and numbers, and keep it as a sheet of results.xlsx.

        `frame` is a frame, or its columns or rows. `formats` is one format, a format for each named
        column, or a list with one for each row.
        """
        self._record["tables"][name] = table = tabulated(pd.DataFrame(frame), formats, caption)
        display({"text/html": as_html(table), "text/plain": caption}, raw=True)

    def record_results(self) -> None:
        """A page's last chance to `record`."""

    def close(self) -> None:
        """Store the record in the notebook: as metadata, which is neither shown nor compared."""
        self.record_results()
        display({"text/plain": ""}, raw=True, metadata={RECORD_KEY: self._record})


def _opened(portfolio: str | pd.DataFrame, settings: dict[str, Any]) -> Portfolio:
    found = LOADED.get(portfolio) if isinstance(portfolio, str) else None
    # An example was loaded as it is stored, and so is read again for any other settings.
    if found and not (found.example and any(value is not None for value in settings.values())):
        return found
    return load_portfolio(portfolio, **settings)


def _undeclared(declared: dict[str, Any]) -> dict[str, Any]:
    """Parameters that papermill injected but the chapter does not declare.

    Papermill would let them pass unused. They are settings, or else mistakes.
    """
    shell = get_ipython()
    cells = shell.user_ns.get("In", []) if shell else []
    injected = next((cell for cell in reversed(cells) if cell.startswith("# Parameters\n")), "")
    return {
        setting_name(name): ast.literal_eval(line.value)
        for line in ast.parse(injected).body
        if isinstance(line, ast.Assign)
        and (name := ast.unparse(line.targets[0])) not in {"portfolio", *declared}
    }
