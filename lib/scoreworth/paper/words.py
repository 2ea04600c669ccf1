"""The paper's sentences, for a reader who knows no statistics. All plain text."""

from dataclasses import dataclass
from functools import cached_property

from scoreworth import __version__
from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Estimate
from scoreworth.cutoffs import scenarios
from scoreworth.cutoffs.advice import Advice
from scoreworth.cutoffs.decision import Decision
from scoreworth.cutoffs.rules.today import Change, Swapped
from scoreworth.display import provenance, verdict
from scoreworth.display.money import Money
from scoreworth.display.richer import richer_rule, rule_earns, rule_to_run
from scoreworth.paper.plain_words import in_plain_words, instructions
from scoreworth.portfolio import describing
from scoreworth.portfolio.model import Portfolio
from scoreworth.wording import counted, number, percent

# The characters of warnings that leave room on the first sheet for the signatures.
_ROOM = 420
_STRESS = 1.5


@dataclass(frozen=True)
class Words:
    decision: Decision

    @property
    def portfolio(self) -> Portfolio:
        return self.decision.portfolio

    @property
    def advice(self) -> Advice:
        return self.decision.advice

    @property
    def money(self) -> Money:
        return Money(self.portfolio)

    @property
    def source(self) -> str:
        return provenance.portfolio_line(self.portfolio, self.advice.curve.loans)

    @property
    def headline(self) -> str:
        return verdict.headline(self.decision)

    @property
    def answer(self) -> str:
        """What the advice earns, and how sure that is."""
        richer = rule_to_run(self.decision, tested=True)
        return in_plain_words(f"{verdict.reasons(self.decision)[0]} {richer}")

    @property
    def terms(self) -> str:
        """The terms of art in the answer."""
        said = ["The cut-off is the riskiest score that is accepted."]
        if share := self.advice.projected_share:
            said.insert(
                0, f"Loans still running hold {percent(share)} of the money, and are forecast."
            )
        if not self.portfolio.is_applicants:
            said.append("Booked loans are those that were made.")
        if not self.advice.firm:
            said.append("Indicative advice is a guide: it could change once the doubt is settled.")
        elif "95% interval" in " ".join([self.answer, *self.comparison, self.richer_rule]):
            said.append("A 95% interval is a range that holds the true figure 19 times in 20.")
        return " ".join(said)

    @cached_property
    def _warnings(self) -> list[str]:
        found = provenance.relevant_warnings(self.portfolio, money=True, ranking=False)
        return [*self.decision.cautions, *found]

    @cached_property
    def _warnings_by_sheet(self) -> tuple[list[str], list[str]]:
        plain = [text for text in map(in_plain_words, self._warnings) if text]
        first = [text for i, text in enumerate(plain) if sum(map(len, plain[: i + 1])) <= _ROOM]
        return first, plain[len(first) :]

    @property
    def warnings(self) -> list[str]:
        first, rest = self._warnings_by_sheet
        if not rest:
            return first
        count = counted(len(rest), "more warning" if first else "warning")
        return [*first, f"See {count} under “What this rests on” before you sign."]

    @property
    def more_warnings(self) -> list[str]:
        return self._warnings_by_sheet[1]

    @property
    def comparison(self) -> list[str]:
        """Paragraphs on today's policy, and on the limits."""
        today = "Today's cut-off was not given, so it is not compared."
        if change := self.decision.change:
            today = f"{verdict.against_today(self.decision, self._gap)} {self._swaps(change)}"
        limits = verdict.limits(self.decision)
        return [in_plain_words(text) for text in (today, limits) if text]

    @property
    def richer_rule(self) -> str:
        earns = rule_earns(self.decision) if self.decision.richer else ""
        return in_plain_words(f"{richer_rule(self.decision)} {earns}")

    @property
    def columns(self) -> str:
        """What the figures in the table of policies mean."""
        when = ""
        if window := self.portfolio.options.outcome_months:
            when = f" within {counted(window, 'month')}"
        elif self.advice.projected_share:
            when = ", or are forecast to"
        said = f"The bad rate is the share of approved loans that default{when}."
        if self.money.base:
            return said
        return f"{said} With no amounts, profit is a share of {describing.money(self.portfolio)}."

    def _gap(self, gap: Estimate) -> str:
        money = self.money
        if money.base:
            ends = " to ".join(money.amount(end * money.base) for end in gap.interval)
            return f"{money.sum(gap.value)} {money.interval(ends)}"
        ends = " to ".join(percent(end, 2) for end in gap.interval)
        return f"{percent(gap.value, 2)} of the money {money.interval(ends)}"

    def _swaps(self, change: Change) -> str:
        sets = {"in (newly accepts)": change.swap_in, "out (newly declines)": change.swap_out}
        said = [f"swaps {way} {self._swapped(one)}" for way, one in sets.items() if one.loans]
        if len(said) == 1:
            said.append(f"swaps no one {'out' if change.swap_in.loans else 'in'}")
        advice = "The rule to run" if self.decision.richer else "The advice"
        return f"{advice} {', and '.join(said)}." if said else ""

    def _swapped(self, swapped: Swapped) -> str:
        if swapped.share is None:
            return f"fewer than {counted(self.portfolio.smallest_group, 'loan')}"
        who = f"{percent(swapped.share, 1)} of {describing.who(self.portfolio)}"
        who += f" ({swapped.loans:,} in this file)"
        if swapped.bad_rate is None:
            return who
        return f"{who}, with a bad rate of {percent(swapped.bad_rate, 1)}"

    @property
    def _signed(self) -> Policy:
        """The policy that is stressed: the one that would be saved."""
        return self.decision.richer or self.advice.policy

    @property
    def risk_title(self) -> str:
        if not self._signed.approval_rate:
            return "What would make lending pay"
        if self._signed.profit_per_applicant <= 0:
            return f"{'The rule to run' if self.decision.richer else 'This policy'} loses money"
        return f"What would make {'the rule to run' if self.decision.richer else 'it'} lose money"

    @cached_property
    def risks(self) -> list[str]:
        if not self._signed.approval_rate:
            return [self._with_fewer_defaults()]
        points = (self.decision.saved if self.decision.richer else self.decision).break_even
        multiple, funding = points["default_multiple"], points["annual_funding_rate"]
        said = []
        if self._signed.profit_per_applicant > 0:
            if multiple is not None:
                times = f"More than {number(multiple)} times as many defaults as on these loans."
                said.append(f"{times} {self._with_more_defaults()}")
            if funding is not None:
                said.append(f"Funding that costs more than {percent(funding, 1)} a year.")
        else:
            if multiple is not None:
                said.append(f"It would break even with {percent(1 - multiple)} fewer defaults.")
            said.append(self._with_more_defaults())
        said += [self._worst_vintage(), verdict.losing_groups(self.decision)]
        return [sentence for sentence in said if sentence]

    def _with_more_defaults(self) -> str:
        if self.decision.richer:
            profit = self.decision.saved.on_defaults(_STRESS)
        else:
            profit = scenarios.on_defaults(self.portfolio, self._signed.index, _STRESS).advised
        size = self.money.sum(abs(profit)) or f"{percent(abs(profit), 2)} of the money"
        verb = "lose" if profit < 0 else "still earn"
        return f"With {_STRESS:g} times the defaults, it would {verb} {size}."

    def _with_fewer_defaults(self) -> str:
        halved = scenarios.on_defaults(self.portfolio, self.advice.policy.index, 0.5)
        if halved.most <= 0:
            return "Higher rates or smaller losses: even with half the defaults, no cut-off pays."
        size = self.money.sum(halved.most) or f"{percent(halved.most, 2)} of the money"
        return f"Higher rates or fewer defaults: with half as many, a cut-off would earn {size}."

    def _worst_vintage(self) -> str:
        worst = (self.decision.saved if self.decision.richer else self.decision).worst_vintage
        if worst is None:
            return ""
        share = worst["profit_per_unit_lent"]
        forecast = "is expected to " if self.advice.projected_share else ""
        verb = ("lose" if forecast else "lost") if share < 0 else ("earn" if forecast else "earned")
        size = f"{forecast}{verb} {number(abs(share), '.1%')} of what it lent"
        if self._signed.profit_per_applicant <= 0:
            return f"On the loans of its worst period, {worst['vintage']}, it {size}."
        if share < 0:
            return f"Loans like those made in {worst['vintage']}, on which it {size}."
        return f"A period worse than any on file: in the worst, {worst['vintage']}, it {size}."

    @property
    def basis(self) -> list[str]:
        portfolio, advice = self.portfolio, self.advice
        allow = "chance and for error in the forecast" if advice.projected_share else "chance alone"
        valued = " ".join([provenance.valuation_line(portfolio), *advice.notes])
        future = (
            f"Future loans are assumed to resemble these. The ranges allow for {allow}, and not "
            "for a change in the economy or in who applies."
        )
        if advice.basis == "uniform_terms":
            gain, loss = (
                percent(x, 1) for x in (portfolio.economics.gain, portfolio.economics.loss)
            )
            valued += f" So a repaid loan gains {gain} of its amount, and a default loses {loss}."
        if "LGD" in valued:
            valued += " LGD (loss given default) is the share of a defaulted balance that is lost."
        return [in_plain_words(valued), future]

    @property
    def stamp(self) -> str:
        return (
            f"Made with scoreworth {__version__}. The data's fingerprint (SHA-256) is "
            f"{self.portfolio.data_sha256}."
        )

    @property
    def to_do(self) -> list[str]:
        """What whoever made the paper could do to improve it."""
        said = [] if self.advice.limits_met else [f"Warning: {verdict.limits(self.decision)}"]
        said += [self.money.doubt(), *filter(instructions, self.advice.notes)]
        said += [f"Warning: {warning}" for warning in self._warnings if instructions(warning)]
        if self.decision.current is None:
            said.append("Set current_cutoff to compare the advice with today's policy.")
        if not self.money.base:
            said.append("Set amount or annual_volume to give the profit in money.")
        return [line for line in said if line]

    @property
    def for_analyst(self) -> list[str]:
        portfolio = self.portfolio
        said = [
            *self.to_do,
            f"For the AUC and KS, {describing.row_account(portfolio)}.",
            *portfolio.readings,
            provenance.assumed_line(portfolio, apart_from=provenance.ECONOMICS),
            f"Settings: {provenance.settings_text(portfolio.settings)}.",
        ]
        return [line for line in said if line]
