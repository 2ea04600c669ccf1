"""What the chapter other-decisions says of the portfolio."""

from functools import cached_property

import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.groups import POOLED
from scoreworth.cutoffs.limits import limit_names
from scoreworth.display.output import escaped, say
from scoreworth.display.results import interval_column
from scoreworth.fairness.measures import GroupGaps, meaning_by_band
from scoreworth.fairness.segments import group_outcomes
from scoreworth.fairness.study import Fairness, fairness
from scoreworth.wording import accepted, counted, p_text, percent, policy_cell, span
from scoreworth_pages.other_decisions import charts
from scoreworth_pages.other_decisions.examples import Examples

_SIGNIFICANT, _MOST_ROWS = 0.05, 20


class Page(Examples):
    @cached_property
    def study(self) -> Fairness:
        return fairness(self.portfolio)

    @cached_property
    def outcomes(self) -> pd.DataFrame | Unavailable:
        return group_outcomes(self.portfolio)

    def answer(self) -> None:
        policy, refused = self.advice.policy, self.study.goods_rejected
        borne, sure = f"turns away {'no' if refused.value < 0.5 else 'every'} good borrower", ""
        if 0 < refused.value < 1:
            borne = f"turns away {percent(refused.value, 1)} of the good borrowers"
            sure = f" (95% interval {span(refused.interval, 1)})"
        booked = not self.portfolio.is_applicants or "rejected applicant" in self.portfolio.excluded
        where = "already booked" if booked else "in the file"
        losses, judged = self._losses(), self.portfolio.table.loans
        counts = f"Goods and bads are counted on the {counted(judged, 'loan')} with an outcome."
        self.headline(
            f"The advice is to accept {self.accepts(policy)}, which **{borne}** {where}{sure}. "
            f"{self._evenness()} {losses}".strip(),
            finding=f"The advice {borne} {where}. {self._losses(brief=True)}".strip(),
            ranking=True,
            counts=counts if judged != self.curve.loans else "",
        )

    def sparing(self) -> None:
        table, looser = self.portfolio.table, self.study.looser
        if looser.empty:
            say("Here the advice turns away too few good borrowers for any to be spared.")
            return
        columns = {
            "Cut-off": [policy_cell(table, index) for index in looser["index"]],
            "Goods rejected": looser["goods_rejected"],
            "Bads rejected": looser["bads_rejected"],
            "Profit forgone": [self.money.gap(cost) for cost in looser["forgone"]],
        }
        advised = percent(self.study.goods_rejected.value, 1)
        caption = f"Looser cut-offs than the advice, which rejects {advised} of the goods"
        self.table("sparing", columns, ".1%", caption=caption)
        verdict = "Each of these costs more than luck would explain."
        if free := looser["index"][[cost.sign <= 0 for cost in looser["forgone"]]].tolist():
            whom = escaped(accepted(table, min(free), self.portfolio.score))
            verdict = f"Loosening to accept {whom} has no clear cost."
        if caps := [name for name in self.advice.limits.given if name != "min_volume"]:
            verdict += f" That leaves aside {limit_names(caps)}, which a looser cut-off may break."
        say(verdict)

    def groups(self, outcomes: pd.DataFrame | Unavailable) -> None:
        if isinstance(outcomes, Unavailable):
            self.unavailable(outcomes, to="compare groups, here and on the decision page")
            return
        shown = outcomes.head(_MOST_ROWS)
        ends = [span(one, 1) for one in shown[["profit_low", "profit_high"]].to_numpy()]
        columns = {
            "Group": shown["segment"].fillna("(no name)"),
            "Approval rate": shown["approval_rate"],
            "Bad rate if approved": shown["bad_rate"],
            **({"Profit": shown["profit"]} if self.curve.lent else {}),
            "Profit, %": shown["profit_per_applicant"],
            "95% interval" if self.advice.firm else "If the assumptions hold": ends,
        }
        formats = {name: ",.0f" if name == "Profit" else ".1%" for name in columns}
        which = "Each group" if len(shown) == len(outcomes) else f"The {len(shown)} largest groups"
        caption = f"{which} of “{self.options.segment}” under the advice"
        caption += ". Profit, % is of all the group's money, accepted or not"
        if months := self.options.outcome_months:
            caption += f", and bad rates are within {months:g} months"
        self.table("outcomes", columns, formats, caption=caption)
        say(self._losses() or "No named group loses money under the advice.")

    def equal_opportunity(self) -> None:
        if isinstance(found := self.study.comparison, Unavailable):
            return
        gaps, notes, verb = found.equal_opportunity, [], "is"
        if left_out := self.portfolio.table.loans - gaps.groups["loans"].sum():
            notes.append(
                f"The tests take the {len(found.tables)} largest groups that have goods and bads, "
                f"which leaves out {counted(left_out, 'loan')}."
            )
        if found.policy.index != self.advice.policy.index:
            verb = "would be"
            notes.append(
                "The advice treats every score alike, so **only to illustrate the test**, suppose "
                f"that the lender accepted {self.accepts(found.policy)}."
            )
        say(" ".join(notes))
        self._gaps("burdens", gaps, "Goods rejected", "Whose goods are turned away")
        rates = gaps.groups["rate"]
        test = f"{p_text(gaps.p_value)}, by a chi-squared test"
        say(
            f"**The burden {verb} uneven** ({test}). The share of goods turned away {verb} "
            f"{percent(rates.max(), 1)} in “{escaped(rates.idxmax())}”, and "
            f"{percent(rates.min(), 1)} in “{escaped(rates.idxmin())}”."
            if gaps.p_value < _SIGNIFICANT
            else f"**These loans show no clear gap in the burden** ({test}). The intervals say how "
            "large a gap could still be hidden."
        )

    def calibration(self) -> None:
        if isinstance(found := self.study.comparison, Unavailable):
            self.unavailable(found, to="compare what the score means in each group")
            return
        groups, test = found.meaning.groups, p_text(found.meaning.p_value)
        caption = "Each group's bad rate, and what its scores would lead one to expect"
        self._gaps("meanings", found.meaning, "Bad rate", caption, Expected=groups["expected"])
        name, differs = str(groups["z"].abs().idxmax()), 0
        rate, expected = groups["rate"][name], groups["expected"][name]
        if found.meaning.p_value < _SIGNIFICANT:
            differs, effect = (1, "more lenient") if rate > expected else (-1, "stricter")
            say(
                f"**The score does not mean the same in every group** ({test}). The clearest case "
                f"is “{escaped(name)}”, where {percent(rate, 1)} go bad against an expected "
                f"{percent(expected, 1)}. One cut-off is {effect} with it than with the rest."
            )
        else:
            say(f"**These loans do not show that the score's meaning differs** by group ({test}).")
        bands = meaning_by_band(found.tables[name], self.portfolio.table, smallest=self.smallest)
        charts.meaning(name, bands, differs=differs).display()

    def record_results(self) -> None:
        study, outcomes = self.study, self.outcomes
        found = {"cutoff": self.advice.policy.cutoff, "goods_rejected": study.goods_rejected}
        self.record(**found)
        groups = None
        if not isinstance(outcomes, Unavailable):
            groups = interval_column(outcomes, "profit", "profit_low", "profit_high")
        self.record_advised(**found, groups=groups)

    def _gaps(
        self, name: str, gaps: GroupGaps, heading: str, caption: str, **more: pd.Series
    ) -> None:
        rows = gaps.groups
        columns = {"Group": rows.index, "Loans": rows["loans"], heading: rows["rate"]}
        columns |= {"95% interval": [span(ends, 1) for ends in rows[["low", "high"]].to_numpy()]}
        self.table(name, columns | more, dict.fromkeys([heading, *more], ".1%"), caption=caption)

    def _evenness(self) -> str:
        if isinstance(found := self.study.comparison, Unavailable):
            return ""
        column, refused = escaped(self.options.segment), found.equal_opportunity
        gaps, risk = found.meaning.groups["z"], ""
        if found.meaning.p_value < _SIGNIFICANT:
            more, less = escaped(gaps.idxmax()), escaped(gaps.idxmin())
            risk = f"**the same score means more risk in “{more}” than in “{less}”**"
        if self.study.goods_rejected.value in (0, 1):
            return (
                f"Across “{column}”, {risk or 'the risk at a given score is not shown to differ'}."
            )
        gap = "too far apart" if refused.p_value < _SIGNIFICANT else "close enough"
        risk = f", while {risk}" if risk else ""
        ends = span(refused.groups["rate"].agg(["min", "max"]), 1)
        return f"Across “{column}” that share runs from {ends}, {gap} to be luck{risk}."

    def _losses(self, *, brief: bool = False) -> str:
        """The group that loses most under the advice, if any does."""
        if isinstance(outcomes := self.outcomes, Unavailable):
            return ""
        losing = outcomes[(outcomes["profit_per_applicant"] < 0) & (outcomes["segment"] != POOLED)]
        if losing.empty:
            return ""
        worst = losing.sort_values(["profit", "profit_per_applicant"]).iloc[0]
        name = "with no name" if pd.isna(worst["segment"]) else f"“{escaped(worst['segment'])}”"
        lost = f"{percent(-worst['profit_per_applicant'], 1)} of its money"
        if self.curve.lent:
            amount = escaped(self.money.amount(-worst["profit"]))
            lost = amount if brief else f"{amount}, or {lost}"
        luck = "" if worst["profit_high"] < 0 else ", which could be luck"
        if brief:
            return f"The group {name} loses {lost}{luck}."
        others = f" ({len(losing)} groups lose money in all)" if len(losing) > 1 else ""
        return f"**The group {name} loses {lost}**{luck}{others}."
