"""Profits in words, which every page and the terminal give alike. All plain text."""

from dataclasses import dataclass

from scoreworth import wording
from scoreworth.core.estimate import Estimate
from scoreworth.cutoffs.advice import Advice, advise
from scoreworth.portfolio.describing import money
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import basis_points, number, percent, series, span


@dataclass(frozen=True)
class Money:
    """How one portfolio's shares become sums. A share is of a `part` of the ledger's money."""

    portfolio: Portfolio
    part: float = 1.0

    @property
    def advice(self) -> Advice:
        return advise(self.portfolio)

    @property
    def base(self) -> float | None:
        """The money lent, or else that applied for in a year; None if neither is known."""
        whole = self.advice.curve.lent or self.portfolio.options.annual_volume
        return whole and whole * self.part

    def amount(self, value: float) -> str:
        """A sum in the file's currency: "$21.6m"."""
        return wording.money(value, self.portfolio.options.currency)

    def sum(self, share: float) -> str:
        """A share as a sum: "$21.6m" or "$2.1m a year"; empty with no base."""
        if self.base is None:
            return ""
        return self.amount(share * self.base) + ("" if self.advice.curve.lent else " a year")

    def profit(self, share: float) -> str:
        """A policy's profit in passing: "$21.6m (4.70%)", or "4.70%" with no base."""
        return f"{self.sum(share)} ({percent(share, 2)})" if self.base else percent(share, 2)

    def earns(self, profit: Estimate) -> str:
        """A policy's profit in full, to follow "earns".

        "$21.6m, or 4.70% of the $460m booked (95% interval 4.35% to 5.05%)".
        """
        share, ends = percent(profit.value, 2), self.interval(span(profit.interval, 2))
        if self.base is None:
            return f"{share} of {money(self.portfolio)} {ends}"
        booked = self.advice.curve.lent and not self.portfolio.is_applicants
        whole = f"the {self.amount(self.base)} {'booked' if booked else 'applied for'}"
        return f"{self.sum(profit.value)}, or {share} of {whole} {ends}"

    def gap(self, change: Estimate | float) -> str:
        """A difference in profit: "$1.2m, or 26 bp (95% interval 12 to 40 bp)"."""
        value = change.value if isinstance(change, Estimate) else change
        text = f"{self.sum(value)}, or {basis_points(value)}" if self.base else basis_points(value)
        if not isinstance(change, Estimate):
            return text
        # An end that is near zero must still show which side it is on.
        fine = change.high - change.low < 1e-3 or any(0 < abs(e) < 1e-4 for e in change.interval)
        spec = ",.1f" if fine else ",.0f"
        low, high = (number(1e4 * end, spec) for end in change.interval)
        return f"{text} {self.interval(f'{low} to {high} bp')}"

    def interval(self, ends: str) -> str:
        """An interval in brackets. Advice that is only indicative claims no 95%."""
        return f"(95% interval {ends})" if self.advice.firm else f"({ends} if the assumptions hold)"

    def doubt(self, mark: str = "") -> str:
        """Why the advice is only indicative, and what would settle it; empty if it is firm.

        `mark` goes to each side of a setting's name.
        """
        advice = self.advice
        if advice.firm:
            return ""
        names = series(f"{mark}{name}{mark}" for name in advice.needs if name != "data")
        steps = ["add the open loans to the file"] if "data" in advice.needs else []
        steps += [f"set {names}"] if names else []
        remedy = f": {series(steps)} to settle it" if steps else ""
        assumed = [
            d.removesuffix(" is assumed") for d in advice.doubts if d.endswith(" is assumed")
        ]
        reasons = [d for d in advice.doubts if not d.endswith(" is assumed")]
        if assumed:
            reasons.append(f"{series(assumed)} {'is' if len(assumed) == 1 else 'are'} assumed")
        return f"This is indicative, since {series(reasons)}{remedy}."
