"""The sections of the chapter misclassification."""

from functools import cached_property

import altair as alt
from IPython.display import display

from scoreworth.core.discrimination import roc
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.baselines import trade_off
from scoreworth.cutoffs.grid import Grid, grid_of
from scoreworth.cutoffs.limits import limit_names
from scoreworth.cutoffs.misclassification import Payoffs
from scoreworth.cutoffs.mistakes import (
    APPROVAL_LIMIT,
    CLIENT_VALUE,
    Mistakes,
    Shortfall,
    limits_broken,
    mistakes,
    variations,
)
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.rejects.profits import RejectInference
from scoreworth.rejects.study import applicants, hidden_outcomes
from scoreworth.wording import accepted, basis_points, number, percent, policy_cell
from scoreworth_pages.misclassification import charts, reject_charts, rejects, results

_RULES = {"ks": "KS", "accuracy": "Accuracy", "probability_half": "PD of 0.5"}
_ACCEPTED = (
    "a column that tells booked loans from rejected applications, and include the rejects' rows "
    "with their scores"
)


class Page(Chapter):
    moving_tangent = staticmethod(charts.moving_tangent)
    tangent = staticmethod(charts.tangent)
    at_the_floor = staticmethod(charts.at_the_floor)

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.portfolio, self.curve)

    @cached_property
    def study(self) -> Mistakes:
        return mistakes(self.portfolio, self.grid)

    def answer(self) -> None:
        study, ks, accuracy = self.study, self.study.rules["ks"], self.study.rules["accuracy"]
        if study.current is None:
            target = f"Holding the bad rate to an illustrative {percent(study.bad_rate_target, 1)}"
            if study.rules["bad_rate"].policy.cutoff is None:
                target += " means lending to no one, which"
            last = f"{target} {self._gives_up(study.rules['bad_rate'])}."
        else:
            today = self.accepts(study.current.policy)
            last = f"Today's policy, which accepts {today}, {self._gives_up(study.current)}."
        judged, counts = self.portfolio.table.loans, ""
        if judged != self.curve.loans:
            counts = f"KS and accuracy choose on the {judged:,} loans that are good or bad."
        rules = (
            f"cut-off {self._gives_up(ks, brief=True)}; the most accurate one "
            f"{self._gives_up(accuracy, brief=True)}."
        )
        self.headline(
            f"{self._best()} The Kolmogorov–Smirnov (KS) {rules} {last}",
            finding=f"The KS {rules}",
            counts=counts,
        )

    def published(self, bank: Economics, slope: float) -> None:
        columns = {
            "Quantity": ["Benefit of a good, b(TN)", "Cost of a bad, c(FN)", "Slope, S"],
            "Printed": [0.0175, 0.3508, 2.44],
            "Computed": [bank.gain, bank.loss, slope],
        }
        caption = "The base case of Stein (2005), Appendix A"
        self.table("published", columns, [".2%", ".2%", ".2f"], caption=caption)

    def outcomes(self, table: ScoreTable, *, goods_rejected: float) -> alt.LayerChart:
        return charts.outcomes_on_roc(table, int(roc(table)[0].searchsorted(goods_rejected)))

    def strong_and_weak(
        self, strong: ScoreTable, weak: ScoreTable, bank: Economics
    ) -> alt.LayerChart:
        payoffs = Payoffs(good_accepted=bank.gain, bad_accepted=bank.loss)
        return charts.strong_and_weak(strong, weak, payoffs)

    def rules(self) -> None:
        study, money, advised = self.study, self.money, self.advice.policy
        rivals = {label: study.rules[name] for name, label in _RULES.items()}
        rivals[f"Bad rate of {percent(study.bad_rate_target, 1)}"] = study.rules["bad_rate"]
        if study.current:
            rivals["Today"] = study.current
        # Labels are kept short, since the rules often stop close together.
        marked = {name.split(" of ")[0]: one.policy for name, one in rivals.items()}
        if marked["PD"].index == marked["Accuracy"].index:
            del marked["PD"]
        display(charts.rules_on_curve(self.grid, advised, marked))

        lost = [one.profit_lost.value for one in rivals.values()]
        policies = [advised, *(one.policy for one in rivals.values())]
        columns = {
            "Rule": ["Advised", *rivals],
            "Cut-off": [policy_cell(self.curve.table, one.index) for one in policies],
            "Approved": [one.approval_rate for one in policies],
            "Bad rate": [one.bad_rate for one in policies],
            "Profit": [one.profit_per_applicant for one in policies],
            "Given up": [None, *lost],
        }
        if money.base:
            columns["In money"] = [None, *map(money.sum, lost)]
        window = self.options.outcome_months
        horizon = ", with whole-life bad rates" if self.advice.projected_share else ""
        horizon = f", with bad rates over {window} months" if window else horizon
        self.table(
            "rules",
            columns,
            {"Approved": ".1%", "Bad rate": ".1%", "Profit": ".2%", "Given up": "bp"},
            caption=f"Ways to choose a cut-off on {self.portfolio.score}{horizon}",
        )
        if eta := trade_off(self.curve):
            say(f"KS suits only an η near 1, and here η is {number(eta)}.")
        booked = escaped(money.profit(study.bads_accepted))
        refused = escaped(money.profit(study.goods_rejected))
        goods = f"the goods that it turns away would have earned {refused}"
        say(
            f"The advised policy makes mistakes too. The bads that it accepts cost {booked}, and "
            f"{goods if study.goods_rejected else 'it turns away no goods'}."
        )

    def rejects(self, inferred: RejectInference | Unavailable) -> None:
        book, found = self.portfolio, self.available(inferred, to=_ACCEPTED)
        self.record_advised(rejects=found and results.inferred(found))
        if found and (applied := applicants(book)):
            say(f"{rejects.account(applied, book)} {rejects.terms(found)}")
            display(reject_charts.unseen(found))
            self.table(
                "rejects",
                rejects.choices(found).assign(Adds=found.assumptions["added"]),
                rejects.FORMATS | {"Adds": "bp"},
                caption="The best cut-off under each assumption, with no limit on volume. Bad "
                "rates cover the same time as the profit",
            )
            say(rejects.verdict(found, book.score, self.money))
        if not book.is_applicants:
            known = "Only booked loans have outcomes here."
            if "population" in book.assumed:
                known = "With `population` not set, we assume that these are booked loans."
            if self.study.current and self.study.current.policy.index:
                known += " Some lie beyond today's cut-off, so a looser policy booked them."
            warn(
                f"{known} They **cannot justify a policy looser than the one that booked them**, "
                'and "accept everyone" means everyone whom that policy accepted.'
            )

    def hidden_outcomes(self) -> None:
        found = self.available(hidden_outcomes(self.portfolio, self.grid), to="")
        if not found:
            self.record_advised(hidden_outcomes=None)
            return
        table, rows = found._table, found.assumptions
        figures = results.inferred(found, "profit_per_applicant")
        self.record_advised(hidden_outcomes={"earlier_cutoff": table.cutoff(found._edge)} | figures)
        whom = escaped(accepted(table, found._edge, self.portfolio.score))
        say(
            f"Suppose that the earlier policy accepted {whom}, which hides "
            f"{percent(found.rejected_share)} of the loans. {rejects.terms(found)}"
        )
        display(reject_charts.unseen(found))
        self.table(
            "hidden_outcomes",
            rejects.choices(found).assign(Promises=rows["profit"], Earns=rows["true_profit"]),
            rejects.FORMATS | {"Promises": ".2%", "Earns": ".2%"},
            caption="The cut-off that each assumption chooses, with the profit that it promises "
            "and really earns",
        )
        say(rejects.trial(found, self.advice.unconstrained.profit_per_applicant, self.money))

    def variations(self) -> None:
        found, best = variations(self.grid), self.curve.best()
        self.record_advised(**results.varied(found))
        clients = "would get the same cut-off as everyone else"
        if found.relationship.index != best:
            clients = f"would get a policy of their own: accept {self.accepts(found.relationship)}"
        revenue = "With no good accepted, there is no **revenue floor**."
        if found.revenue_floor is not None:
            revenue = (
                f"The **revenue floor** is {percent(found.revenue_floor, 2)} of what an accepted "
                f"good borrows, and it earns {percent(found.gain, 2)}."
            )
        staffing = "would cost nothing"
        if found.staffing.index != best:
            staffing = f"would cost {escaped(self.money.gap(found.staffing_cost))}"
        floor = f" {self.advice.without}" if self.advice.constrained else ""
        say(
            f"Starting from the best policy{floor}, which accepts "
            f"{self.accepts(self.advice.unconstrained)}:",
            f"- **Relationship clients** worth {basis_points(CLIENT_VALUE)} {clients}.\n"
            f"- {revenue}\n"
            f"- A **limit on staff** of {percent(APPROVAL_LIMIT)} of {self.who} {staffing}.",
        )

    def record_results(self) -> None:
        study = self.study
        self.record(**results.uniform_figures(self.portfolio))
        self.record_advised(**vars(study), mistake_cost=study.bads_accepted + study.goods_rejected)

    def _best(self) -> str:
        advice = self.advice
        earns = escaped(self.money.earns(advice.profit))
        if advice.unconstrained.index == advice.policy.index == 0:
            priced = ", since it already sets the price" if is_risk_priced(self.portfolio) else ""
            return (
                f"**No cut-off on {self.score} adds anything**{priced}: the best policy accepts "
                f"everyone, and earns {earns}."
            )
        floor = f" {advice.within}" if advice.constrained else ""
        if advice.policy.cutoff is None:
            return f"No cut-off{floor} pays, so the best policy is to **lend to no one**."
        whom = self.accepts(advice.policy)
        return f"The best policy{floor} accepts **{whom}**, and earns {earns}."

    def _gives_up(self, rule: Shortfall, *, brief: bool = False) -> str:
        lost = rule.profit_lost
        if abs(lost.value) < 1e-12:
            return "gives up nothing"
        size = lost if lost.value > 0 else Estimate(-lost.value, -lost.high, -lost.low)
        gap = escaped(self.money.gap(size.value if brief else size))
        gap += "" if rule.beyond_chance else ", which could be chance"
        if lost.value > 0:
            return f"gives up {gap}"
        if broken := limits_broken(self.portfolio, rule.policy):
            return f"breaks {limit_names(broken)} to earn an extra {gap}"
        # With test_from, the advice was chosen on the earlier loans alone.
        return f"earns, with hindsight, an extra {gap}"
