"""What the chapters that build scorecards share: their loans, and words for one card's lead."""

from functools import cached_property

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.display.chapter import Chapter
from scoreworth.display.money import Money
from scoreworth.display.output import escaped
from scoreworth.scorecards.valued_loans import ValuedLoans, valued_loans
from scoreworth.wording import number


class CardChapter(Chapter):
    @cached_property
    def valued(self) -> ValuedLoans | Unavailable | None:
        return valued_loans(self.portfolio)

    @property
    def chosen(self) -> str:
        """How the loans were chosen from the ledger, as plain text."""
        return self.valued.note if isinstance(self.valued, ValuedLoans) else ""

    def lead(self, lead: Estimate, rival: str, part: float = 1.0) -> str:
        """A lead on a `part` of the book's money, as Markdown that follows "earns"."""
        if lead.low == lead.high == 0:
            return f"the same as {rival}"
        size = lead if lead.value >= 0 else Estimate(-lead.value, -lead.high, -lead.low)
        side = "more" if lead.value >= 0 else "less"
        return f"{side} than {rival} by {escaped(Money(self.portfolio, part).gap(size))}"

    def lead_cells(self, lead: Estimate | None) -> dict[str, object]:
        """A table's two columns for a lead, which are empty in the rival's own row."""
        title = "95% interval (bp)" if self.advice.firm else "By chance alone (bp)"
        if lead is None:
            return {"Lead": None, title: None}
        ends = " to ".join(number(1e4 * end, ",.1f") for end in lead.interval)
        return {"Lead": lead.value, title: ends}
