"""The main path of the chapter profit-scoring: the ledger, and the bridge to it."""

from functools import cached_property

import altair as alt
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.results import interval_column
from scoreworth.ledger.bases import BASES
from scoreworth.portfolio.terms import HORIZONS
from scoreworth.value.bridge import bridge, realised_cash
from scoreworth.value.earnings import Earnings, earnings
from scoreworth.value.profit_score import seasoned_cash
from scoreworth.wording import accepted, basis_points, number, percent, policy_cell, series, span
from scoreworth_pages.profit_scoring import charts
from scoreworth_pages.profit_scoring.further import GoingFurther

_WHOLE_LIFE = ("amount", "term", "contract_rate", "months", "issued")
_STEPS = {
    "uniform": "Uniform terms",
    "sizes": "Each loan's size",
    "open": "Open loans, at their chances of default",
    "horizon": "Interest and defaults over the whole life",
    "funding": "Funding over that life",
    "lgd": "The principal really lost",
    "prices": "Each loan's own rate",
    "other": "Fees, costs and payments off schedule",
}


class Page(GoingFurther):
    @cached_property
    def study(self) -> Earnings:
        return earnings(self.portfolio, self.advice.policy.index)

    @cached_property
    def steps(self) -> pd.DataFrame:
        return bridge(self.portfolio, self.ledger, self.curve.approval_rates)

    def answer(self) -> None:
        advice, study, money = self.advice, self.study, self.money
        opening = (
            "Over the loans' lives, undiscounted, accepting" if self.whole_life else "Accepting"
        )
        if advice.policy.cutoff is None and advice.constrained:
            said = [f"**Lend to no one**: no cut-off {advice.within} pays."]
        elif advice.policy.cutoff is None:
            lost = escaped(money.profit(-self.curve.policy(0).profit_per_applicant))
            said = [f"**Lend to no one**: {opening.lower()} everyone loses {lost}."]
        else:
            whom, earns = self.accepts(advice.policy), escaped(money.earns(advice.profit))
            floor = f", to meet {advice.binding}," if advice.binding else ""
            said = [f"{opening} **{whom}**{floor} earns **{earns}**."]
        if study.projected and study.index == advice.policy.index:
            earned, projected = (escaped(self._sum(one)) for one in (study.earned, study.projected))
            said.append(f"The profit to date is {earned}, and open loans should add {projected}.")
        ends = ""
        if len(study.bands) > 1:
            riskiest, safest = (percent(one, 1) for one in study.bands["profit"].iloc[[0, -1]])
            ends = f"The safest band earns {safest} of the sum lent, and the riskiest {riskiest}."
        self.headline(" ".join([*said, ends]).strip(), finding=ends or said[0])

    def timing(self, defaults: pd.DataFrame, prepays: pd.DataFrame) -> alt.LayerChart:
        return charts.timing(defaults["npv"].to_numpy(), prepays["npv"].to_numpy())

    def parts(self) -> None:
        ledger, study, parts = self.ledger, self.study, self.study.parts
        steps = {"Interest and fees": parts["interest"], "Funding": -parts["funding"]}
        steps |= {"Credit losses": -parts["credit_loss"], "Other costs, net": -parts["costs"]}
        charts.waterfall(steps, total="Profit").display()
        whom = escaped(accepted(self.curve.table, study.index, self.portfolio.score))
        said = f"These are the parts of accepting {whom}, on **{BASES[ledger.basis]}**."
        if self.whole_life:
            said += f" A unit lent makes {number(study.years, '.1f')} balance-years on average."
        say(said)
        say(escaped(" ".join(ledger.notes)), box="basis")
        lacking = [name for name in _WHOLE_LIFE if name not in self.portfolio.loans]
        if set(lacking) - {"issued"} and (ledger.basis != "realised_cash" or not self.advice.firm):
            self.needs(*lacking, to="value each loan on its own schedule and timing", why="")

    def vintages(self) -> None:
        study, vintages = self.study, self.study.vintages
        if study.projected:
            lost = escaped(self.money.profit(study.loss_to_come))
            say(f"The projected profit is net of **{lost}** of credit losses to come.")
        if "issued" not in self.portfolio.loans:
            self.needs("issued", to="split the profit by vintage")
        elif vintages.empty:
            say("Too few loans have an issue date to split the profit by vintage.", box="missing")
        else:
            sums = ["lent", *(["earned", "projected"] if study.projected else []), "profit"]
            frame = vintages[["vintage", "loans", *(sums if self.ledger.lent else [])]]
            frame = frame.rename(columns=str.capitalize).assign(Return=vintages["share"])
            frame[self._limits] = [span(ends, 1) for ends in vintages[["low", "high"]].to_numpy()]
            formats = dict.fromkeys(frame, ",.0f") | {"Return": ".1%"}
            caption = "The accepted loans by vintage. Return is profit over the money lent"
            self.table("vintages", frame, formats, caption=caption)

    def bands(self) -> None:
        bands = self.study.bands
        if len(bands) < 2:
            say("These loans make only one band of the score.", box="missing")
            return
        charts.band_profits(bands, self.portfolio.score, title=_band_verdict(bands)).display()
        say(_price_verdict(bands))

    def break_even(self) -> alt.LayerChart:
        return charts.break_even(self.study.bands, self.study.bands["band"], self.portfolio.score)

    def bridge(self) -> None:
        if self.ledger.basis == "uniform_terms":
            say("On uniform terms there is no gap to bridge.", box="missing")
            return
        steps, table = self.steps.set_index("step"), self.curve.table
        labels = _STEPS if self.whole_life else _STEPS | {"other": "Each loan's own terms"}
        change = steps["profit"].diff()
        shown = {
            "Step": steps.index.map(labels),
            "Best cut-off": [policy_cell(table, index) for index in steps["policy"]],
            "Approves": steps["approval_rate"],
            "Profit it predicts": steps["profit"],
            "Change": change,
        }
        self.table(
            "bridge",
            shown,
            {"Approves": ".1%", "Profit it predicts": ".2%", "Change": "+.2%"},
            caption=f"From uniform terms to {BASES[self.ledger.basis]}, in shares of all the money"
            + (f", {self.advice.without}" if self.advice.constrained else ""),
        )
        largest = change.abs().idxmax()
        say(
            f"{self._uniform_cost()} The largest step is **{labels[largest].lower()}**, a "
            f"{'rise' if change[largest] > 0 else 'fall'} of {basis_points(abs(change[largest]))}."
        )
        # For a ledger of one period, the mistake is in the answer itself and is warned of there.
        if self.whole_life:
            warn(*(escaped(one) for one in self.portfolio.warnings if one.startswith(HORIZONS)))

    def record_results(self) -> None:
        super().record_results()
        portfolio, study, cash = self.portfolio, self.study, seasoned_cash(self.portfolio)
        self.record(realised_cash=realised_cash(portfolio), realised_profit=None, bridge=None)
        if not isinstance(cash, Unavailable):
            steps = bridge(portfolio, cash).drop(columns="policy")
            self.record(realised_profit=cash.money @ cash.payoff, bridge=steps)
        uniform = self.ledger.basis == "uniform_terms"
        self.record_advised(
            profit_per_applicant=self.advice.profit,
            parts=study.parts,
            earned=study.earned,
            projected=study.projected,
            loss_to_come=study.loss_to_come,
            bands=interval_column(study.bands, "profit"),
            vintages=interval_column(study.vintages, "share") if len(study.vintages) else None,
            bridge=None if uniform else self.steps.drop(columns="policy"),
        )

    def _sum(self, share: float) -> str:
        return self.money.sum(share) or percent(share, 2)

    def _uniform_cost(self) -> str:
        uniform, best = (int(index) for index in self.steps["policy"].iloc[[0, -1]])
        if uniform == best:
            return "Uniform terms find the same cut-off as the ledger."
        between = self.ledger.accepts(uniform) != self.ledger.accepts(best)
        if self.ledger.count @ between < self.smallest:
            return "Uniform terms find a cut-off within a few loans of the ledger's."
        whom = escaped(accepted(self.curve.table, uniform, self.portfolio.score))
        cost = self.curve.lead(best, uniform)
        luck = "" if cost.sign else ", which could be luck"
        return (
            f"Uniform terms would accept {whom}. On the ledger that **gives up "
            f"{escaped(self.money.gap(cost))}**{luck}."
        )


def _band_verdict(bands: pd.DataFrame) -> str:
    """The safest band against the best of the others."""
    safest, rival = bands.iloc[-1], bands.loc[bands["profit"].iloc[:-1].idxmax()]
    if safest["profit"] >= rival["profit"]:
        return "The safest band earns most"
    if safest["high"] < rival["low"]:
        return f"The safest loans are not the most profitable: band {rival['band']} earns most"
    return f"Band {rival['band']} earns most, but its lead over the safest could be luck"


def _price_verdict(bands: pd.DataFrame) -> str:
    """Any bands that clearly lose money although a riskier one clearly pays."""
    losing = bands["band"][(bands["high"] < 0) & (bands["low"] > 0).cummax()]
    if losing.empty:
        return ""
    return (
        f"**Loans scored {escaped(series(losing))} lose money, though riskier ones pay.** "
        "No cut-off can mend that: it is a matter of price or of costs."
    )
