"""The sentences and tables of the chapter rebuild."""

from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import altair as alt
import pandas as pd

from scoreworth.ageing.decay import Decay
from scoreworth.ageing.outlook import RebuildCycle, outlook_of, rebuild_cycle
from scoreworth.ageing.periods import Periods, periods
from scoreworth.ageing.plans import Plan, is_on_window, plan_rebuild
from scoreworth.ageing.rebuild import HORIZON, best_cycle
from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.baselines import baselines
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.results import interval_column
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.wording import basis_points, counted, percent, series
from scoreworth_pages.deterioration.diagnosis import periods_note
from scoreworth_pages.rebuild import charts
from scoreworth_pages.rebuild.published import Published

_REJECTS = (
    "Add the rejects, marked by `accepted`; if there were none, set `population` to `applicants`."
)


class Page(Published):
    @cached_property
    def dated(self) -> Periods | Unavailable:
        return periods(self.portfolio)

    @property
    def is_given(self) -> bool:
        return "decay_rate" in self.portfolio.settings

    def answer(self) -> None:
        cycle = rebuild_cycle(self.portfolio)
        plan = cycle._evidence
        text, line = self._date(cycle) if plan.decay else self._no_date(plan)
        measured = bool(plan.decay) and not self.is_given
        doubt = self.dated.doubt if measured and isinstance(self.dated, Periods) else ""
        # Where even the booked loans lose money, the rejects add nothing to a score's worth.
        unseen = self.curve.profits[0] > 0 and not (
            plan.has_rejects or self.portfolio.is_applicants
        )
        caveat = ""
        if unseen and (measured or plan.status == "no_worth"):
            caveat = (
                "These are taken to be booked loans, so what the score earns by turning applicants "
            )
            caveat += "away is out of sight"
            caveat += ", and the share that decays tends to be overstated. " if measured else ". "
            caveat += _REJECTS
        if measured and (unseen or doubt):
            line += (
                " Rough: booked loans only." if unseen else " Rough: outcome windows may differ."
            )
        counts = "Worth includes the rejects, at an extrapolated risk." if plan.has_rejects else ""
        if plan.decay:
            counts = f"{counts} {self._discounting(cycle)}".strip()
        self.headline(text, finding=line, counts=counts)
        warn(caveat, escaped(doubt))

    def worth_by_age(self, cycle: RebuildCycle) -> alt.LayerChart | None:
        plan = cycle._evidence
        if isinstance(self.dated, Unavailable):
            if self.is_given:
                say("There are no periods to measure, and `decay_rate` is used as given.")
            else:
                to = "a column of origination dates or period labels, to measure the decay"
                self.unavailable(self.dated, to=f"{to}. Or assume one with `decay_rate`")
        elif not plan.earning:
            say("No cut-off clearly earns anything here, so there is no worth to follow by age.")
        elif plan.measured is None:
            say("Fewer than two periods have a line, so there is no worth to show.", box="missing")
        else:
            periods_note(self.dated)
            return charts.worth_by_age(plan.measured, decays=plan.fitted_worth is not None)
        return None

    def explain(self, cycle: RebuildCycle) -> None:
        plan = cycle._evidence
        if plan.measured is None or not plan.earning:
            return
        shown = {"period": "Period", "age": "Age", "worth": "Worth", "low": "From", "high": "To"}
        self.table(
            "worth",
            plan.measured.points[list(shown)].rename(columns=shown),
            {"Age": ".1f", "Worth": "bp", "From": "bp", "To": "bp"},
            caption="Worth per applicant by age in years, with the range that each slope allows",
        )
        assumptions = []
        if plan.has_rejects:
            assumptions.append(
                "The [rejects](misclassification.ipynb) are assumed to lie on the booked loans' "
                "line, and to get the terms of the booked loans nearest in score. So this worth "
                "includes the screening already done, which "
                "[the value of information](triangle.ipynb) leaves out."
            )
        if not is_on_window(self.portfolio) and self.ledger._whole_life:
            assumptions.append(
                "The slope for lifetime default is assumed to fall in proportion to the slope "
                "that is seen within the window."
            )
        say(" ".join(assumptions))
        if plan.fitted_worth is None:
            say(
                "[The test for decay](deterioration.ipynb) finds none that is clear, so no curve "
                "is fitted: one drawn through noise would give a date that means nothing."
                if not plan.decays
                else "No curve of decay fits these points."
            )
            return
        rows = [
            (shape, fit.start, fit.decay.rate, _time(best_cycle(fit.decay, cycle._outlook)))
            for shape, fit in plan.measured.fits.items()
        ]
        frame = pd.DataFrame(rows, columns=["Decay", "Worth when new", "Rate", "Best cycle"])
        formats = {"Worth when new": "bp", "Rate": ".3f"}
        self.table("fits", frame, formats, caption="Three shapes fitted to this score")
        if self.is_given:
            say("These fits are for comparison only, since `decay_rate` overrides them.")
        elif "decay_shape" in self.portfolio.settings:
            say(f"The {cycle.decay_shape} shape is used, as `decay_shape` says.")
        elif len(plan.measured.points) == 2:
            say("Two periods cannot choose a shape, so the linear one is assumed.")
        else:
            say(
                f"The {cycle.decay_shape} shape fits best. Another sample could choose another, "
                "and the range of the cycle allows for that."
            )

    def timing(self, cycle: RebuildCycle) -> None:
        if cycle.decay_rate is None:
            say("With no date, there is no cycle to cost.")
            return
        if (years := cycle.years) is not None:
            tried = {"Too early": years / 2, "Best": years, "Too late": 2 * years, "Never": None}
            yearly = cycle.yearly_worth
            rows = [
                (name, _time(one), cycle.present_value(one), cycle._forgone(one) * (yearly or 1))
                for name, one in tried.items()
            ]
            formats = {"Present value": ".2f", "Given up a year": ",.0f" if yearly else ".1%"}
            self.table(
                "timing",
                pd.DataFrame(rows, columns=["Rebuild", "Cycle", *formats]),
                formats,
                caption="Present value, as a multiple of a new score's yearly worth, and what "
                f"each cycle gives up {'in money' if yearly else 'as a share of that worth'}",
            )
            say(self._overdue(years))
        ratios = sorted({0.02, 0.1, 0.5, 2.0, cycle._outlook.update_cost_ratio})
        costs = pd.DataFrame({"Cost ratio": ratios})
        if cycle.yearly_worth:
            costs["Cost"] = [self.money.amount(ratio * cycle.yearly_worth) for ratio in ratios]
        outlooks = [replace(cycle._outlook, update_cost_ratio=ratio) for ratio in ratios]
        costs["Best cycle"] = [_time(best_cycle(cycle._decay, one)) for one in outlooks]
        self.table("costs", costs, "g", caption="The best cycle at other costs")
        volume = "" if cycle.yearly_worth else " Set `annual_volume` to have that worth in money."
        if cycle.yearly_worth and not self.portfolio.options.annual_volume:
            volume = " Sums are at the volume of the file's last twelve months."
        say(
            "Divide what a rebuild really costs, with its validation and roll-out, by a new "
            f"score's yearly worth, and give the result as `update_cost_ratio`.{volume}"
        )

    def record_results(self) -> None:
        cycle, (outlook, assumed) = rebuild_cycle(self.portfolio), outlook_of(self.portfolio)
        uniform = plan = cycle._evidence
        if not (is_on_window(self.portfolio) and plan.earning):
            vintages = self.dated.vintages if isinstance(self.dated, Periods) else None
            uniform = plan_rebuild(self.portfolio, vintages, outlook)
        self.record(**self._figures(uniform), **asdict(outlook))
        self.record(assumed={name: getattr(outlook, name) for name in assumed})
        cost = cycle.yearly_worth and cycle.yearly_worth * outlook.update_cost_ratio
        figures = self._figures(plan) | {"new_score_worth": cycle.worth}
        if not plan.earning:
            figures["worth_by_period"] = []
        self.record_advised(**figures, yearly_worth=cycle.yearly_worth, update_cost=cost)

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
        outlook, assumed = cycle._outlook, outlook_of(self.portfolio)[1]
        worth = f"{basis_points(cycle.worth or 0)} of the money applied for"
        cost = f"{100 * outlook.update_cost_ratio:g}% of a year's worth"
        if yearly := cycle.yearly_worth:
            worth = f"{self.money.amount(yearly)} a year ({worth})"
            cost = f"{self.money.amount(yearly * outlook.update_cost_ratio)}, or {cost}"
        costs = "is **assumed** to cost" if "update_cost_ratio" in assumed else "costs"
        new = "When new" if cycle._evidence.fitted_worth else "Taken as new"
        source = "as `decay_rate` assumes" if self.is_given else "as measured"
        rest = (
            f"{new}, {self.score} is worth {escaped(worth)} and, {source}, it loses "
            f"{_decay(cycle._decay)}. A rebuild {costs} {escaped(cost)}."
        )
        if cycle.years is None:
            line = "Rebuilding never pays at this rate of decay and this cost."
            return f"**Rebuilding never pays,** on any cycle of up to {HORIZON} years. {rest}", line
        line, spread = f"Rebuild about every {_time(cycle.years)}", ""
        if cycle.interval:
            low, high = map(_time, cycle.interval)
            low = low.split()[0] if low.split()[1:] == high.split()[1:] else low
            spread = " " + self.money.interval(f"{low} to {high}")
        brings = cycle._forgone(None)
        gain = f"{percent(brings)} of a new score's yearly worth"
        gain = escaped(f"{self.money.amount(brings * yearly)} a year") if yearly else gain
        guess = ", at an assumed cost" if "update_cost_ratio" in assumed else ""
        return (
            f"**{line}**{spread}, which in the long run brings {gain} more than never "
            f"rebuilding. {rest}",
            f"{line}{spread}{guess}.",
        )

    def _discounting(self, cycle: RebuildCycle) -> str:
        outlook, assumed = cycle._outlook, outlook_of(self.portfolio)[1]
        terms = {
            "cost_of_capital": f"capital at {percent(outlook.cost_of_capital, 1)} a year",
            "growth_rate": f"growth of {percent(outlook.growth_rate, 1)} a year",
        }
        basis = series(
            f"{words} (assumed)" if n in assumed else words for n, words in terms.items()
        )
        return f"The cycle rests on {basis}."

    def _no_date(self, plan: Plan) -> tuple[str, str]:
        line = "Decay could not be measured, so there is no rebuild date."
        assume = "`decay_rate` to the share of its worth that you assume it loses each year."
        remedy = f"Set {assume}"
        if plan.status == "no_worth":
            line = "No cut-off on the score clearly earns anything, so there is no rebuild date."
            study = baselines(self.curve)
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
        elif isinstance(self.dated, Periods):
            text = "Measuring decay needs two periods in which goods and bads overlap in score."
        else:
            text = f"Measuring the decay of {self.score} needs loans from two or more periods."
        return f"**There is no date to give.** {text} {remedy}".strip(), line

    def _overdue(self, years: float) -> str:
        if isinstance(self.dated, Unavailable):
            return ""
        vintages, text = self.dated.vintages, ""
        if vintages.ages[-1] > years:
            text += (
                f"The latest period came {_time(vintages.ages[-1])} after the first loan. Unless "
                "the score was rebuilt in that time, **a rebuild is overdue** at this cost. "
            )
        if years < vintages.wait:
            text += "The cycle is shorter than the wait for outcomes, so read it as: rebuild as "
            text += "often as new outcomes allow."
        return text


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
