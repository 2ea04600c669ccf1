"""The sentences and tables of the chapter model-value."""

from dataclasses import astuple
from functools import cached_property
from typing import Any

import altair as alt
import pandas as pd

from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.rivals.competition import Contest
from scoreworth.rivals.scores import ScoreComparison, compare_scores
from scoreworth.rivals.switching import (
    APPLICANTS,
    Market,
    Switch,
    likeness,
    market_of,
    swap_rate,
    uniform_figures,
)
from scoreworth.wording import basis_points, number, p_text, percent
from scoreworth_pages.model_value import charts
from scoreworth_pages.shared.compared import Compared


class Page(Compared):
    @cached_property
    def switch(self) -> Switch | None:
        found = compare_scores(self.portfolio)
        return None if isinstance(found, Unavailable) else found._switch

    @cached_property
    def market(self) -> Market | None:
        return market_of(self.portfolio)

    @cached_property
    def figures(self) -> dict[str, Any]:
        rate = swap_rate(self.advice.policy.approval_rate)
        return self.switch.figures(rate, self.market, self.smallest) if self.switch else {}

    def answer(self) -> None:
        if not (switch := self.switch):
            why = str(compare_scores(self.portfolio))
            return self.headline(f"{why} This portfolio has fewer.", finding=why, money=False)
        unmet = [name for name, meets in zip(switch.names, switch.meets, strict=True) if not meets]
        said = self._blurring(switch) if switch.is_copy else self._switching(switch)
        return self.open_with(*said, unmet)

    def published(self, bank: Economics, analytic: float) -> None:
        cases = ["Switching, analytic", "Switching, simulated"]
        cases += ["Lead, competing by cut-off", "Lead, competing on price"]
        columns = {"Printed": [4.5e-4, 4.1e-4, 11e-4, 16e-4], "Ours": [analytic, *likeness(bank)]}
        caption = "Stein's (2005) results, and ours on ten million simulated applicants"
        self.table("likeness", {"Case": cases} | columns, "bp", caption=caption)

    def explain(self, comparison: ScoreComparison | Unavailable) -> alt.LayerChart | None:
        if not (found := self.available(comparison, to="a file that has more")):
            return None
        switch = found._switch
        rates = " against ".join(map(percent, switch.approval_rates))
        worth = (
            f"Held out, {found.stronger} approves {rates} for {found.weaker}. Its analytic "
            f"gain, which flatters both scores, is {self.part.gap(switch.analytic_gain)}."
        )
        volume = self.options.annual_volume
        if switch.changes_nothing:
            if self.advice.policy.index == 0 and is_risk_priced(self.portfolio):
                worth += " The score already sets the price, and no cut-off adds to that."
        elif volume and (self.curve.lent or self.loans.subset):
            asked, lead = self.money.amount(volume), self.money.amount(switch.gain.value * volume)
            worth += f" On a year's {asked} of loans like these, the held-out lead is {lead}."
        say(escaped(worth), self._caveats(switch))
        if found.degraded_copy:
            to = "two columns, filled for the same loans, to compare real scores"
            self.needs("score", to=to, why="The rival here is simulated.")
        advised = None if self.loans.subset else self.advice.policy
        exact = {self.portfolio.score: advised.approval_rate} if advised else {}
        curves = [
            switch.curve(column, self.smallest, exact.get(name, 1.0))
            for column, name in enumerate(switch.names)
        ]
        return charts.profit_curves(switch.names, curves, self.colours(switch.names), advised)

    def delong(self) -> None:
        if not (switch := self.switch):
            return
        test, gap = switch.test, switch.test.difference
        verdict = "The data cannot say which ranks better."
        if gap.sign:
            verdict = f"So {switch.names[0 if gap.sign > 0 else 1]} ranks better."
        if gap.sign < 0 < switch.gain.sign:
            verdict += " Yet it earns less: ranking by risk is not ranking by profit."
        elif switch.gain.sign > 0 and (each := test.per_point(switch.gain.value)):
            points = f"{switch.gain.value / each:.1f} points of accuracy ratio"
            verdict += f" That is {points}, at {basis_points(each, 1)} each."
        say(
            escaped(
                f"On {self.loans.judged.loans:,} goods and bads, the AUC is {test.first:.3f} for "
                f"{switch.names[0]} and {test.second:.3f} for {switch.names[1]}. The difference is "
                f"{number(gap.value, '.3f')} (95% interval {number(gap.low, '.3f')} to "
                f"{number(gap.high, '.3f')}; {p_text(test.p_value)}). {verdict}"
            )
        )

    def swap_set(self) -> alt.LayerChart | None:
        if not (switch := self.switch):
            return None
        swap, (new, old) = self.figures["swap_set"], switch.names
        labels = ["Both scores", f"Only {new}", f"Only {old}", "Neither"]
        groups = map(astuple, (swap.both, swap.swapped_in, swap.swapped_out, swap.neither))
        formats = {"Share": ".1%", "Bad rate": ".1%", "Profit if lent to": "bp"}
        frame = pd.DataFrame(groups, labels, list(formats)).reset_index(names="Accepted by")
        caption = f"The swap set when each score accepts {percent(swap.approval_rate)}"
        caption += f", with defaults and profit {self._horizon}"
        if switch.panel.own and switch.panel.own.variance.any():
            caption += ". Open loans count by their chances"
        self.table("swap_set", frame, formats, caption=caption)
        said = "This is the advised approval rate."
        if swap.approval_rate != self.advice.policy.approval_rate:
            said = "This rate is only an illustration: the advice leaves hardly anyone to swap."
        if swap.gain and swap.swapped_in.share:
            gap = self.part.gap(swap.gain)
            said += f" Using {new} in place of {old} changes profit{self.where} by {gap}."
        if swap.both.profit is None:
            said += f" A group has under {self.smallest} loans, so no group's results are shown."
        say(escaped(said))
        rates, gains = switch.swaps(self.smallest)
        return charts.swap_gains(rates, gains, new, self.colours([new])[0]) if gains[1:] else None

    def contests(self) -> None:
        if not self.switch:
            return None
        self._contest("by_cutoff", "Two simulated lenders with today's prices and own cut-offs")
        if not (market := self.market):
            return say("Goods do not earn here, or bads do not lose, so (3) gives no price.")
        limit = "No rate cap is set."
        if (cap := self.options.rate_cap) is not None:
            limit = f"Neither lends above the cap of {percent(cap, 1)} a year."
            if market.ceiling == float("inf"):
                limit = "The `rate_cap` is not applied, since the terms do not fix a loan rate."
        say(
            f"On price, we assume that a bad costs today's average of {percent(market.loss, 1)}, "
            f"and that each lender asks for a margin of {percent(market.margin, 2)} "
            f"{self._horizon}, a quarter of today's gain on a good. {limit}",
            "No limit on volume or risk applies here." if self.advice.limits.given else "",
        )
        return self._contest("by_price", "Two simulated lenders who price each applicant by (3)")

    def margins(self) -> alt.LayerChart | None:
        if not (switch := self.switch) or not (market := self.market):
            return None
        colours = self.colours(switch.names)
        return charts.margins(switch.names, *switch.margins(market), market.margin, colours)

    def luck(self) -> alt.LayerChart | None:
        if not (switch := self.switch) or switch.simulated.min() == switch.simulated.max():
            return None
        return charts.luck(switch.simulated, switch.analytic_gain, APPLICANTS)

    def record_results(self) -> None:
        self.record(**uniform_figures(self.portfolio, self.switch))
        names = "analytic_gain annual_volume auc by_cutoff by_price degraded_copy delong_p_value "
        names += "gain_per_accuracy_point simulated_gain stronger swap_set weaker asked_margin"
        self.declare(
            *names.split(), with_intervals=["auc_difference", "held_out_gain", "annual_gain"]
        )
        self.record_advised()
        if self.switch:
            volume = self.options.annual_volume
            yearly = self.switch.gain.times(volume) if volume else None
            self.record_advised(**self.figures, annual_gain=yearly, subset=self.loans.subset)

    def _blurring(self, switch: Switch) -> tuple[str, str]:
        """The answer for a score with no rival, and its line for the decision page."""
        worth = cost = "changes no decision" if switch.changes_nothing else "costs nothing"
        if switch.meets == [True, False]:
            worth = cost = "leaves **no cut-off that meets the limits**"
        elif switch.gain.value > 0:
            gap, brief = self.gaps(switch.gain)
            worth, cost = f"costs {gap}", f"costs {brief}"
        return (
            f"With no second score to compare, we blur {self.score} with **simulated** noise. That "
            f"takes its AUC from {switch.test.first:.3f} to {switch.test.second:.3f}, and"
            f"{self.under} {worth}.",
            f"Blurring the score with simulated noise {cost}.",
        )

    def _switching(self, switch: Switch) -> tuple[str, str]:
        stronger, weaker = map(escaped, switch.names)
        leads, needed = switch.names[0] == self.portfolio.score, switch.meets == [True, False]
        if switch.changes_nothing:
            line = f"Moving to {weaker if leads else stronger} changes no decision"
            return f"**Keep {self.score}.** {line}{self.where}.", f"{line}."
        if leads:
            verdict = f"Keep {stronger}"
        elif not (switch.gain.sign or needed):
            verdict = f"There is no clear case for moving to {stronger}"
        elif (subset := self.loans.subset) and (subset.vintages or subset.money_share < 0.9):
            verdict = f"Test {stronger} on the rest of the book"
        else:
            verdict = f"Move to {stronger}"
        if needed:
            verdict += f", since {weaker} cannot meet the limits"
        gap, brief = self.gaps(switch.gain)
        return (
            f"**{verdict}.** Its held-out lead over {weaker}{self.where}{self.under} is {gap}.",
            f"{verdict}: it leads {weaker} by {brief}.",
        )

    @property
    def _horizon(self) -> str:
        return "over a loan's life" if self.whole_life else "over the outcome window"

    def _caveats(self, switch: Switch) -> str:
        said, in_use = [], switch.names[0] == self.portfolio.score
        if len(self.loans.names) > 2:
            said.append("The rival is the best of several, a choice which flatters it a little.")
        if self.loans.subset:
            said.append("The curves are for those loans alone: a peak is no policy for the book.")
        elif in_use and switch.gain.value > 0 and not switch.is_copy:
            said.append("The lead is no new money: the advice already uses the stronger score.")
        return " ".join(said)

    def _contest(self, name: str, caption: str) -> None:
        contest: Contest = self.figures[name]
        rows = dict.fromkeys(["Share won", "Bad rate forecast", "Bad rate met"], ".1%")
        rows |= dict.fromkeys(["Profit", "Profit before the move"], "bp")
        frame: dict[str, list[Any]] = {"Result": list(rows)}
        lenders = {"mover": contest.mover, "rival": contest.rival}
        for (role, one), key in zip(lenders.items(), ("stronger", "weaker"), strict=True):
            figures = one.share, one.forecast_bad_rate, one.bad_rate, one.profit.value
            frame[f"{role.capitalize()}, with {self.figures[key]}"] = [*figures, contest.before]
        self.table(name, frame, list(rows.values()), caption=caption)
        if not contest.mover.share + contest.rival.share:
            return say("Neither lender makes a loan on these terms.")
        gain, lead = map(self.part.gap, (contest.gain, contest.lead))
        said = f"The mover's profit changes by {gain}, and its lead is {lead}."
        for role, lender in lenders.items():
            if lender.curse and lender.curse.sign:
                side = "more" if lender.curse.sign > 0 else "fewer"
                said += f" The {role} meets clearly {side} bads than it forecast."
        return say(escaped(said))
