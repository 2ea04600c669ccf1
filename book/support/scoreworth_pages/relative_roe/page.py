"""The sentences and tables of the chapter relative-roe."""

import math
from functools import cached_property

import altair as alt

from scoreworth.core.cutoff import Policy
from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.dominance import Lead
from scoreworth.cutoffs.expected_profit import ExpectedProfit
from scoreworth.cutoffs.holistic import account, holistic_profit
from scoreworth.cutoffs.returns import ReturnStudy
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say
from scoreworth.display.parts import Mark, Rule
from scoreworth.examples.published import thomas_table_14_1
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.wording import number, percent, policy_cell, series, span
from scoreworth_pages.relative_roe import charts, results, roc_charts

_BELIEFS = ("Halved", "A fifth too low", "Right", "A quarter too high", "Doubled")
_NO_ODDS = Unavailable(
    "Here the goods do not earn, or the bads do not lose, so no odds break even."
)


class Page(Chapter):
    contours = staticmethod(roc_charts.roc_with_contours)
    tangents = staticmethod(roc_charts.rolling_tangents)
    changing_population = staticmethod(charts.changing_population)
    profit_by_lgd = staticmethod(charts.profit_by_lgd)

    @cached_property
    def study(self) -> ReturnStudy:
        return ReturnStudy(self.portfolio)

    def answer(self) -> None:
        study, base, relative = self.study, self.study.baselines, self.study.relative_roe
        if relative is None:
            nothing = "Even the goods earn nothing here, so there is no peak to measure against."
            self.headline(nothing, finding=nothing)
            return
        without = self.advice.without.capitalize()
        floor = f"{without}, the" if without else "The"
        if base.best.cutoff is None:
            nothing = "No cut-off pays, so the score earns none of what perfect information would."
            self.headline(
                f"{floor} best policy is to **lend to no one**. {nothing}", finding=nothing
            )
            return
        share, ends = percent(relative.value), self.money.interval(span(relative.interval))
        equity = percent(self.portfolio.economics.equity)
        equity += " (assumed)" if "equity" in self.portfolio.assumed else ""
        roe = f"**{percent(study.roe.value, 1)} {self._period}**"
        self.headline(
            f"{floor} best policy is to accept **{self.accepts(base.best)}**, which earns "
            f"{escaped(self.money.profit(study.profit.value))}, or **{share} of what perfect "
            f"information would** {ends}. {self._against_no_score()} With equity of {equity}, "
            f"the return on equity is {roe}, before overheads and tax.",
            finding=f"The most profitable policy earns {share} of what perfect information would.",
        )

    def olivers_curve(self, model: ScoreTable) -> alt.LayerChart:
        return charts.scans(
            {"Binormal score": model},
            Mark("Oliver: 68%", 2, 0.68),
            Mark("Oliver: 33%", 4, 0.33),
            title="The harsher the terms, the less of the peak any imperfect score can earn",
        )

    def published(self) -> None:
        printed = thomas_table_14_1()
        odds, goods, bads = printed.marginal_odds, printed.goods_accepted, printed.bads_accepted
        scan = holistic_profit(goods, bads, break_even_odds=odds, population_odds=10.3)
        columns = {
            "Odds at the cut-off": odds,
            "Goods accepted": goods,
            "Bads accepted": bads,
            "Holistic profit": scan,
        }
        formats = dict.fromkeys(columns, ".1%") | {"Odds at the cut-off": ".1f"}
        caption = "The scan of Table 14.1 in Thomas, Edelman and Crook (2002)"
        self.table("published", columns, formats, caption=caption)

    def explain(self, best: Policy) -> None:
        """The three lenders' returns, and where the best policy's money goes."""
        study, money = self.study, account(self.curve, best.index)
        lenders = (study.baselines.no_score, best)
        profits = [*(one.profit_per_applicant for one in lenders), money.perfect]
        columns = {
            "Lender": ["No score", "This score", "Perfect information"],
            "Profit": profits,
            "ROE": list(map(study.return_on, profits)),
            "Relative ROE": [*(one.relative_roe for one in lenders), 1.0],
        }
        formats = {"Profit": ".2%", "ROE": ".1%", "Relative ROE": ".1%"}
        caption = f"Three lenders with no floor on volume, and their ROE {self._period}"
        self.table("equity", columns, formats, caption=caption)
        timing = "Here each loan is valued over one period, so $Y$ is 1."
        if years := study.balance_years:
            timing = (
                f"Here $Y$ is {number(years)} balance-years, so the profit of "
                f"{percent(profits[1], 2)} is {percent(profits[1] / years, 2)} a year."
            )
        booked, refused = map(self.money.profit, (money.bads_booked, money.goods_refused))
        short = f"This score falls short of the peak by {booked} lost on the bads that it accepts"
        if best.index:
            short += f", and {refused} forgone on the goods that it rejects"
        say(timing, escaped(f"{short}."))

    def scans(self) -> alt.LayerChart | None:
        table = self.study.table
        if table is None:
            self.unavailable(_NO_ODDS, to="")
            return None
        # Scores that some loans lack would need a chart of those loans, with figures of its own.
        shown = self.study.rivals if self.study.compared == self.curve.loans else {}
        title = "How far a score rises above no score depends on the lender's terms"
        if shown and any(ours and theirs for ours, theirs in self.study.leads.values()):
            title = "The curves cross, so the lender's terms decide which score earns most"
        return charts.scans(
            {self.portfolio.score: table} | shown,
            Rule("This lender", x=math.log(self.curve.loss / self.curve.gain)),
            title=title,
        )

    def every_cutoff(self) -> alt.LayerChart | None:
        if self.study.relative_roe is None:
            return None
        curve, today = self.curve, self.portfolio.current_cutoff
        return charts.every_cutoff(
            self.study.grid,
            self.portfolio.score,
            close=curve.cutoff_range,
            current=None if today is None else curve.policy(curve.table.index(today)),
        )

    def wrong_cutoffs(self) -> None:
        mistaken, most = list(self.study.wrong_cutoffs.values()), self.study.profit.value
        if not mistaken:
            self.unavailable(_NO_ODDS, to="")
            return
        columns = {
            "Break-even odds": _BELIEFS,
            "Cut-off": [policy_cell(self.curve.table, one.index) for one in mistaken],
            "Approval rate": [one.approval_rate for one in mistaken],
            "Relative ROE": [one.relative_roe for one in mistaken],
            "Cost": [most - one.profit_per_applicant for one in mistaken],
        }
        formats = {"Approval rate": ".1%", "Relative ROE": ".1%", "Cost": "bp"}
        caption = "What is lost by misjudging the break-even odds, with no floor on volume"
        self.table("wrong_cutoff", columns, formats, caption=caption)

    def dominance(self) -> None:
        loans, leads = self.study.compared, self.study.leads
        if not leads:
            say("No second score can be compared here. List others on the same loans in `score`.")
            return
        sample = (
            "these loans" if loans == self.curve.loans else f"the {loans:,} loans with every score"
        )
        say(
            *(
                f"On {sample}, {_earns_more(self.score, ours)}, and "
                f"{_earns_more(escaped(name), theirs)}."
                for name, (ours, theirs) in leads.items()
            ),
            "A small lead, or one at extreme odds, can be luck. "
            "[A paired comparison](model-value.ipynb) tests it on held-out loans.",
        )

    def expected_profit(self, emp: ExpectedProfit) -> None:
        own = self.study.emp_at_own_lgd
        say(
            f"With the package's distribution, EMP is **{self._gap(emp.profit)}**. With weight "
            f"moved until its mean is this portfolio's LGD of {percent(self.study.lgd)}, it is "
            f"{self._gap(own.profit)}. Both rest on an assumed spread of LGDs."
        )
        self.record_advised(
            expected_maximum_profit=emp.profit, expected_maximum_profit_at_own_lgd=own.profit
        )

    def record_results(self) -> None:
        self.record(**results.uniform_figures(self.portfolio))
        self.record_advised(**results.advised_figures(self.study))

    @property
    def _period(self) -> str:
        months = self.options.outcome_months
        if self.study.balance_years:
            return "a year"
        return f"over {months:g} months" if months else "over one period of lending"

    def _gap(self, share: float) -> str:
        if share < 5e-6:
            return "nothing" if share < 1e-12 else "next to nothing"
        return escaped(self.money.gap(share))

    def _against_no_score(self) -> str:
        base = self.study.baselines
        if base.best.index == base.no_score.index:
            if is_risk_priced(self.portfolio):
                return f"No cut-off adds anything, since {self.score} already sets the price."
            return f"No cut-off on {self.score} adds anything."
        luck = "" if base.proven else ", and the difference could be luck"
        if base.no_score.index:
            return f"A lender with no score would lend to no one{luck}."
        return f"Accepting everyone earns {percent(base.no_score.relative_roe)} of it{luck}."


def _earns_more(name: str, leads: list[Lead]) -> str:
    if not leads:
        return f"{name} never earns more"
    if len(leads) > 3:
        return f"{name} earns more in {len(leads)} separate ranges of break-even odds"
    return f"{name} earns more at break-even odds {series(map(_stretch, leads))}"


def _stretch(one: Lead) -> str:
    low, high = (number(end, ",.2f") for end in one)
    if one.low == 0:
        return "of any size" if math.isinf(one.high) else f"below {high}"
    return f"above {low}" if math.isinf(one.high) else f"from {low} to {high}"
