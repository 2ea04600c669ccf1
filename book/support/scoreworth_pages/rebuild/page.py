"""The sentences and tables of the chapter rebuild."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pandas as pd
from IPython.display import display

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.measured_decay import Measurement
from scoreworth.ageing.outlook import RebuildCycle, outlook_of, rebuild_cycle
from scoreworth.ageing.periods import Periods, periods, vintages_of
from scoreworth.ageing.plans import Plan, limited_baselines, plan_rebuild
from scoreworth.ageing.rebuild import HORIZON, best_cycle
from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.limits import limit_names
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.results import interval_column
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.wording import basis_points, counted, percent
from scoreworth_pages.rebuild import charts
from scoreworth_pages.rebuild.published import Published
from scoreworth_pages.shared.periods import periods_note

_UNSEEN = (
    "These are taken to be booked loans, so what the score earns by turning applicants away is out "
    "of sight"
)
_REJECTS = (
    "Add the rejects, marked by `accepted`; if there were none, set `population` to `applicants`."
)


class Page(Published):
    @property
    def is_given(self) -> bool:
        return self.options.decay_rate is not None

    def answer(self) -> None:
        cycle = rebuild_cycle(self.portfolio)
        plan, dated = cycle._evidence, periods(self.portfolio)
        text, line = self._date(cycle) if plan.decay else self._no_date(plan)
        measured = bool(plan.decay) and not self.is_given
        doubt = dated.doubt if measured and isinstance(dated, Periods) else ""
        # Unless all the booked loans would be made with no score, rejects add nothing to its worth.
        unseen = limited_baselines(self.portfolio).no_score.index == 0
        unseen &= not (plan.has_rejects or self.portfolio.is_applicants)
        caveat = ""
        if unseen and measured:
            caveat = f"{_UNSEEN}, and the share that decays tends to be overstated. {_REJECTS}"
            line += " Rough: booked loans only."
        elif unseen and plan.status == "no_worth":
            caveat = f"{_UNSEEN}. {_REJECTS}"
        elif doubt:
            line += " Rough: outcome windows may differ."
        self.headline(text, finding=line, counts=" ".join(self._grounds(cycle)))
        warn(caveat, escaped(doubt))

    def worth_by_age(self, cycle: RebuildCycle) -> None:
        plan = cycle._evidence
        if isinstance(dated := periods(self.portfolio), Unavailable):
            if self.is_given:
                say("There are no periods to measure, and `decay_rate` is used as given.")
            else:
                to = "a column of origination dates or period labels, to measure the decay"
                self.unavailable(dated, to=f"{to}. Or assume one with `decay_rate`")
        elif not plan.earning:
            say("No cut-off clearly earns anything here, so there is no worth to follow by age.")
        elif plan.measured is None:
            say("Fewer than two periods have a line, so there is no worth to show.", box="missing")
        else:
            periods_note(dated)
            display(charts.worth_by_age(plan.measured, decays=plan.fitted_worth is not None))
            say(" ".join(self._assumptions(plan)))
            if plan.fitted_worth:
                self._fits(cycle, plan.measured)
            elif plan.decays:
                say("No curve of decay fits these points.")
            else:
                say(
                    "[The test for decay](deterioration.ipynb) finds none that is clear, so no "
                    "curve is fitted: one drawn through noise would give a date that means nothing."
                )

    def timing(self, cycle: RebuildCycle) -> None:
        if cycle.decay_rate is None:
            say("With no date, there is no cycle to cost.")
            return
        yearly = cycle.yearly_worth
        if (years := cycle.years) is not None:
            tried = {"Too early": years / 2, "Best": years, "Too late": 2 * years, "Never": None}
            rows = [
                (name, _time(one), cycle.present_value(one), cycle._forgone(one) * (yearly or 1))
                for name, one in tried.items()
            ]
            formats = {"Present value": ".2f", "Given up a year": ",.0f" if yearly else ".1%"}
            self.table(
                "timing",
                pd.DataFrame(rows, columns=["Rebuild", "Cycle", *formats]),
                formats,
                caption="Present value, in years of a new score's worth. A shortfall times δ is "
                "the share of that worth given up a year",
            )
        ratios = sorted({0.02, 0.1, 0.5, 2.0, cycle._outlook.update_cost_ratio})
        costs: dict[str, list[Any]] = {"Cost ratio": ratios}
        if yearly:
            costs["Cost"] = [self.money.amount(ratio * yearly) for ratio in ratios]
        costs["Best cycle"] = [_time(cycle._years_if(update_cost_ratio=one)) for one in ratios]
        self.table("costs", costs, "g", caption="The best cycle at other costs")
        volume = "" if yearly else " Set `annual_volume` to have that worth in money."
        if yearly and not self.options.annual_volume:
            volume = " Sums are at the volume of the file's last twelve months."
        say(
            "Divide what a rebuild really costs, with its validation and roll-out, by a new "
            f"score's yearly worth, and give the result as `update_cost_ratio`.{volume}"
        )

    def record_results(self) -> None:
        cycle, (outlook, assumed) = rebuild_cycle(self.portfolio), outlook_of(self.portfolio)
        uniform = plan_rebuild(self.portfolio, vintages_of(self.portfolio), outlook)
        self.record(**self._figures(uniform), **asdict(outlook))
        self.record(assumed={name: getattr(outlook, name) for name in assumed})
        cost = cycle.yearly_worth and cycle.yearly_worth * outlook.update_cost_ratio
        figures = self._figures(cycle._evidence) | {"new_score_worth": cycle.worth}
        if not cycle._evidence.earning:
            figures["worth_by_period"] = []
        self.record_advised(**figures, yearly_worth=cycle.yearly_worth, update_cost=cost)

    def _assumptions(self, plan: Plan) -> Iterator[str]:
        if plan.has_rejects:
            yield (
                "The [rejects](misclassification.ipynb) are assumed to have the risk that their "
                "scores imply, and the terms of the booked loans nearest in score. So this worth "
                "includes the screening already done, which "
                "[the value of information](triangle.ipynb) leaves out."
            )
        if self.whole_life:
            yield "The score is assumed to fade for later defaults as it does for these early ones."
        if self.advice.limits.given:
            yield (
                "Each limit is restated as a share of the money, in the proportion seen at the "
                "advised cut-off."
            )

    def _fits(self, cycle: RebuildCycle, measured: Measurement) -> None:
        rows = [
            (shape, fit.start, fit.decay.rate, _time(best_cycle(fit.decay, cycle._outlook)))
            for shape, fit in measured.fits.items()
        ]
        frame = pd.DataFrame(rows, columns=["Decay", "Worth when new", "Rate", "Best cycle"])
        formats = {"Worth when new": "bp", "Rate": ".3f"}
        self.table("fits", frame, formats, caption="Three shapes fitted to this score")
        if self.is_given:
            say("These fits are for comparison only, since `decay_rate` overrides them.")
        elif self.options.decay_shape:
            say(f"The {cycle.decay_shape} shape is used, as `decay_shape` says.")
        elif len(measured.points) == 2:
            say("Two periods cannot choose a shape, so the linear one is assumed.")
        else:
            say(
                f"The {cycle.decay_shape} shape fits best. Another sample could choose another, "
                "and the range of the cycle allows for that."
            )

    def _figures(self, plan: Plan) -> dict[str, Any]:
        return {
            "optimal_years": plan.years,
            "optimal_years_interval": plan.interval,
            "status": plan.status,
            "decay_rate": plan.decay and plan.decay.rate,
            "decay_shape": plan.decay and plan.decay.shape,
            "decay_measured": bool(plan.decay) and not self.is_given,
            "new_score_worth": plan.fitted_worth,
            "worth_by_period": interval_column(plan.measured.points, "worth")
            if plan.measured
            else [],
        }

    def _date(self, cycle: RebuildCycle) -> tuple[str, str]:
        """The answer where a decay is given or measured, and the line for the decision page."""
        ratio, assumed = cycle._outlook.update_cost_ratio, self.options.update_cost_ratio is None
        share = cycle.worth or 0
        worth = f"{basis_points(share)} of the money applied for"
        cost = f"{100 * ratio:g}% of a year's worth"
        if yearly := cycle.yearly_worth:
            asked = self.money.amount(yearly / share)
            worth = f"{basis_points(share)} of {asked} applied for"
            worth = f"{self.money.amount(yearly)} a year ({worth})"
            cost = f"{self.money.amount(yearly * ratio)}, or {cost}"
        costs = "is **assumed** to cost" if assumed else "costs"
        new = "When new" if cycle._evidence.fitted_worth else "Taken as new"
        source = "as `decay_rate` assumes" if self.is_given else "as measured"
        rest = (
            f"{new}, {self.score} is worth {escaped(worth)} and, {source}, it loses "
            f"{_decay(cycle._decay)}. A rebuild {costs} {escaped(cost)}"
        )
        if cycle.years is None:
            line = "Rebuilding never pays at this rate of decay and this cost."
            return f"**Rebuilding never pays** on any cycle of up to {HORIZON} years. {rest}.", line
        line, spread = f"Rebuild about every {_time(cycle.years)}", ""
        vintages = vintages_of(self.portfolio)
        if vintages and cycle.years < vintages.wait:
            line = f"Rebuild as often as new outcomes allow, ideally every {_time(cycle.years)}"
        if vintages and cycle.years < vintages.ages[-1]:
            rest += ", and is **overdue** if the score dates from the first loan"
        if cycle.interval:
            low, high = map(_time, cycle.interval)
            low = low.split()[0] if low.split()[1:] == high.split()[1:] else low
            spread = " " + self.money.interval(f"{low} to {high}")
        brings = cycle._forgone(None)
        gain = f"{percent(brings)} of a new score's yearly worth"
        gain = escaped(f"{self.money.amount(brings * yearly)} a year") if yearly else gain
        guess = ", at an assumed cost" if assumed else ""
        return (
            f"**{line}**{spread}, which in the long run brings {gain} more than never "
            f"rebuilding. {rest}.",
            f"{line}{spread}{guess}.",
        )

    def _grounds(self, cycle: RebuildCycle) -> Iterator[str]:
        """What the answer rests on, in plain sentences."""
        if cycle._evidence.has_rejects:
            yield "Worth includes the rejects, at an extrapolated risk."
        if limits := self.advice.limits.given:
            yield f"With the score and without it, the lender keeps within {limit_names(limits)}."
        if not self.advice.limits_met:
            yield "Those cannot all be met, so the floor gives way."
        if cycle.decay_shape:
            rates, assumed = vars(cycle._outlook), outlook_of(self.portfolio)[1]
            capital, growth = (
                percent(rates[name], 1) + (" a year (assumed)" if name in assumed else " a year")
                for name in ("cost_of_capital", "growth_rate")
            )
            yield f"The cycle rests on capital at {capital} and growth of {growth}."

    def _no_date(self, plan: Plan) -> tuple[str, str]:
        line = "Decay could not be measured, so there is no rebuild date."
        assume = "`decay_rate` to the share of its worth that you assume it loses each year."
        remedy = f"Set {assume}"
        if plan.status == "no_worth" and plan.earning:
            text = (
                f"A cut-off on {self.score} pays, but not on the straight line of log odds by "
                "which decay is measured."
            )
        elif plan.status == "no_worth":
            line = "No cut-off on the score clearly earns anything, so there is no rebuild date."
            study = limited_baselines(self.portfolio)
            text = f"No cut-off on {self.score} adds anything"
            if study.best.index != study.no_score.index:
                text += " that can be told from luck"
            if is_risk_priced(self.portfolio) and study.no_score.index == 0:
                text += ": the score already sets the price, so its worth lies in "
                text += "[pricing](pricing.ipynb), and a rebuild must be judged there."
            else:
                text += ", so restoring it would bring nothing back."
            remedy = {
                True: "The score is decaying, though.",
                False: "Nor do the data show decay.",
                None: "",
            }[plan.decays]
        elif plan.status == "no_decay":
            line = "The data show no clear decay, so there is no rebuild date."
            text = f"The data show no clear decay in {self.score}."
            remedy = f"Keep monitoring it, or set {assume}"
        elif vintages_of(self.portfolio):
            text = "Measuring decay needs two periods in which goods and bads overlap in score."
        else:
            text = f"Measuring the decay of {self.score} needs loans from two or more periods."
        return f"**There is no date to give.** {text} {remedy}".strip(), line


def _time(years: float | None) -> str:
    if years is None:
        return "never"
    months = max(round(12 * years), 1)
    return f"{years:.1f} years" if months >= 24 else counted(months, "month")


def _decay(decay: Decay) -> str:
    rate = f"{100 * decay.rate:.3g}%"
    return {
        "linear": f"{rate} of that each year",
        "quadratic": f"{rate} of that in its first year, and ever more in each later one",
        "exponential": f"worth at a continuous rate of {rate} a year",
    }[decay.shape]
