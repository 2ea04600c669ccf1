"""What the pages that compare scores share: words for the loans compared, and for their money."""

from collections.abc import Iterable, Sequence

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.panel import FITTED
from scoreworth.cutoffs.limits import NAMES, limit_names
from scoreworth.display import theme
from scoreworth.display.chapter import Chapter
from scoreworth.display.money import Money
from scoreworth.display.output import escaped
from scoreworth.rivals.common_loans import CommonLoans, common_loans
from scoreworth.wording import band_name, percent, series


class Compared(Chapter):
    @property
    def loans(self) -> CommonLoans:
        found = common_loans(self.portfolio)
        assert not isinstance(found, Unavailable)
        return found

    @property
    def part(self) -> Money:
        """Words for a profit on the loans compared, and on no others."""
        subset = self.loans.subset
        return Money(self.portfolio, subset.money_share if subset else 1.0)

    @property
    def where(self) -> str:
        """Which loans a figure is for, to follow a verb's object; empty if it is for all."""
        count = f"{self.loans.valued.loans:,}"
        return f" on the {count} loans that have every score" if self.loans.subset else ""

    @property
    def under(self) -> str:
        """The limits that bind the advice, with their levels, to follow `where`."""
        given = self.advice.limits.given
        levels = [f"{NAMES[name]} of {100 * given[name]:g}%" for name in self.advice.prices]
        return f" under {series(levels)}" if levels else ""

    def gaps(self, gain: Estimate) -> tuple[str, str]:
        """A gain on the loans compared, in Markdown: in full, and for the decision page."""
        full, brief = (escaped(self.part.gap(figure)) for figure in (gain, gain.value))
        luck = "" if gain.sign else ", which could be luck"
        return f"**{full}**{luck}", f"{brief}{luck}"

    def colours(self, names: Iterable[str]) -> list[str]:
        places = {name: place for place, name in enumerate(self.loans.names)}
        return [theme.SCORES[places.get(name, 1) % len(theme.SCORES)] for name in names]

    def open_with(self, text: str, finding: str, unmet: Sequence[str] = ()) -> None:
        """The answer, with a last sentence on any loans that it leaves out.

        `unmet` names the scores that cannot meet the limits.
        """
        loans, subset = self.loans, self.loans.subset
        counts = []
        if given := self.advice.limits.given:
            counts.append(f"Like the advice, each cut-off is chosen within {limit_names(given)}.")
        if unmet:
            counts.append(
                f"For {series(unmet)}, no cut-off meets them all, so we keep any cap and come as "
                "near the floor as it allows."
            )
        if self.advice.out_of_time:
            counts.append("Loans are held out at random here, and not by test_from.")
        if subset:
            dated = "Those loans"
            if subset.vintages:
                when = band_name(subset.vintages)
                dated += f" date from {when}, unlike the rest, and"
            text += (
                f" {escaped(dated)} earn {percent(subset.profit, 2)} if all are accepted, against "
                f"{percent(subset.others_profit, 2)} for the others; **for the whole book, the "
                f"advice is still to accept {self.accepts(self.advice.policy)}**."
            )
            finding += f" Only {loans.valued.loans:,} loans have every score"
            finding += ", from other vintages." if subset.vintages else "."
            held = f" ({self.money.sum(subset.money_share)})" if self.money.base else ""
            counts.append(
                "Every share and sum on this page is of the loans that have every score, which "
                f"hold {percent(subset.money_share)} of the money{held}."
            )
        if loans.turned:
            counts.append(
                f"Cut-offs on {series(loans.turned)} accept the riskier, better-paid end."
            )
        if loans.valued.is_sampled:
            counts.append(f"Each fit samples at most {FITTED:,} goods and as many bads.")
        self.headline(text, finding=finding, ranking=True, counts=" ".join(counts))
