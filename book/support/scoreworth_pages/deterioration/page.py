"""The sentences and tables of the chapter deterioration."""

from functools import cached_property

import pandas as pd
from IPython.display import display

from scoreworth.ageing.earnings import Earnings, Trial, earnings
from scoreworth.ageing.monitor import Monitoring, monitor
from scoreworth.ageing.paradox import cash_break_even
from scoreworth.ageing.paradox_evidence import Zone, curve_bands, paradox_zone
from scoreworth.ageing.periods import Periods, periods
from scoreworth.ageing.responses import STRATEGIES
from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.limits import limit_names
from scoreworth.display.money import Money
from scoreworth.display.output import escaped, say, warn
from scoreworth.ledger.bases import is_risk_priced
from scoreworth.wording import band_name, counted, percent, policy_cell, series, span
from scoreworth_pages.deterioration import charts, diagnosis, results
from scoreworth_pages.deterioration.published import Published
from scoreworth_pages.shared.periods import periods_note

_ZONE = {
    True: "**inside the paradox zone**: if the score failed, accepting everyone would pay",
    False: "**outside the paradox zone**: if the score failed, lending would not pay",
    None: "**too near the edge** of the paradox zone to say if lending pays without a score",
}


class Page(Published):
    @cached_property
    def dated(self) -> Periods | None:
        found = periods(self.portfolio)
        return found if isinstance(found, Periods) else None

    @cached_property
    def study(self) -> Earnings | Unavailable:
        return earnings(self.portfolio)

    @cached_property
    def paradox(self) -> Zone:
        return paradox_zone(self.portfolio)

    def answer(self) -> None:
        report, counts = monitor(self.portfolio), ""
        if isinstance(report, Unavailable):
            line = "Decay cannot be measured without loans from two or more periods."
            text = "**Decay cannot be measured** without loans from two or more periods."
        else:
            text, line = diagnosis.verdict(report, self.score)
            window = self.dated and self.dated.window
            within = f", by default within {counted(window, 'month')}" if window else ""
            counts = f"Decay is judged on {counted(report.periods['loans'].sum(), 'loan')}{within}."
        action, note = self._action()
        text = f"{text} {action} {self._place()}".strip()
        self.headline(text, finding=line + note, ranking=not counts, counts=counts)
        warn(escaped(self.dated.doubt) if self.dated else "")

    def trend(self, report: Monitoring | Unavailable) -> None:
        if isinstance(report, Unavailable):
            to = "a column of origination dates or period labels, to test for decay. A banded table"
            self.unavailable(report, to=f"{to} needs a row for each band in each period")
            return
        if self.dated:
            periods_note(self.dated)
        display(charts.auc_by_period(report.periods, report._diagnosis))
        shown = {"period": "Period", "loans": "Loans", "auc": "AUC", "slope": "Slope"}
        shown |= {"bad_rate": "Bad rate", "predicted_bad_rate": "Predicted"}
        shown |= {"level": "Level", "psi": "PSI"}
        formats = {"AUC": ".3f", "Slope": ".2f", "Level": "+.2f", "PSI": ".3f"}
        self.table(
            "monitoring",
            report.periods[list(shown)].rename(columns=shown),
            formats | {"Bad rate": ".1%", "Predicted": ".1%"},
            caption="Each period against the first period's line and mix",
        )
        say(diagnosis.power(report), diagnosis.bad_rate(report), diagnosis.mix(report))

    def zone(self) -> None:
        zone, arriving = self.paradox, self.paradox.applicants
        horizon = " over the loans' lives" if self.whole_life else ""
        text = (
            f"Of the money lent, {percent(zone.booked_bad_rate, 1)} goes bad{horizon}, against a "
            f"break-even of {percent(zone.break_even, 1)}."
        )
        if arriving is None:
            reading = "That gives **no verdict**, since the bad rate of any rejects is unknown."
            if zone.booked_sign < 0:
                reading = (
                    "Rejects are seldom safer, so the applicants are **probably outside** the zone."
                )
            say(f"{text} {reading}")
            if "accepted" not in self.portfolio.settings:
                to = "a column that marks the rejected applications, with their scores. If no one "
                to += "was turned away, set `population` to `applicants`"
                self.needs("accepted", to=to, why="The zone needs all the applicants.")
            return
        if arriving.basis == "extrapolated":
            text += (
                " Assume that [the rejects](misclassification.ipynb) lie on the booked loans' line "
                f"of log odds. Then {percent(arriving.bad_rate, 1)} of all the money applied for "
                f"would go bad ({span(arriving.interval, 1)} by chance alone), "
                f"or {percent(arriving.doubled, 1)} if the rejects' odds of going bad are twice as "
                "high. On the first assumption, the applicants"
            )
        else:
            text += " These loans are taken to stand for all applicants, who therefore"
        text += f" are {_ZONE[zone.inside]}."
        if zone.latest_inside not in (None, zone.inside):
            side = "inside" if zone.latest_inside else "outside"
            text += f" The latest year alone is **{side}** it, and the better guide if it lasts."
        say(text)

    def cutoffs(self) -> None:
        if (study := self.available(self.study, to="compare the periods in money")) is None:
            return
        rows, lent = study.periods, self.curve.lent
        profit = rows["profit_per_applicant"] * (rows["share"] * lent if lent else 1)
        columns = {"Period": rows["period"], "The advice earns": profit}
        formats = {"The advice earns": ",.0f" if lent else ".2%", "It adds": "bp"}
        forecast = ""
        if rows["projected_share"].any():
            columns["Still open"], formats["Still open"] = rows["projected_share"], ".0%"
            forecast = (
                " Open loans are forecast with one effect of the score for all vintages, so a "
                "period with much of its money open looks more like the others than it may be."
            )
        if any(rows["limits_missed"]):
            columns["It misses"] = rows["limits_missed"].map(limit_names)
        columns["Best in hindsight"] = [policy_cell(self.curve.table, i) for i in rows["policy"]]
        columns["It adds"] = rows["adds"]
        columns["Near-best approval"] = [
            band_name(map(percent, ends)) for ends in rows[["low", "high"]].to_numpy()
        ]
        caption = "Each period under the advised policy, and what hindsight would have added"
        self.table("cutoffs", columns, formats, caption=caption + self._within)
        say(
            "The last column gives the approval rates of the cut-offs whose profit in that period "
            f"cannot be told from the best.{forecast}"
        )

    def strategies(self) -> None:
        if isinstance(study := self.study, Unavailable):
            say("Not shown for this portfolio: it needs two or more periods.", box="missing")
            return
        trials = {"With hindsight": study.hindsight, "Walking forward": study.walking_forward}
        rows = [
            (f"{how}, from {one.begins}", STRATEGIES[name], r.approval_rate, r.profit, r.lead.value)
            for how, one in trials.items()
            if one
            for name, r in one.responses.items()
        ]
        formats = {"Approval rate": ".0%", "Profit": ".2%", "Lead": "bp"}
        self.table(
            "strategies",
            pd.DataFrame(rows, columns=["Chosen", "Strategy", *formats]),
            formats,
            caption="Three rules, and each one's lead over holding the cut-off that the first "
            f"period's early defaults called for{self._within}",
        )
        if (trial := study.walking_forward) is None:
            say("No period began after another's outcomes were known, so the leads are untested.")
            return
        moving, strict = (trial.responses[name].lead for name in ("reoptimise", "hold_bad_rate"))
        if not (moving.value or strict.value):
            say("Walking forward, the three rules accept the same loans.")
            return
        money, method = Money(self.portfolio, trial.share if self.curve.lent else 1), ""
        if self.dated and not self.dated.window:
            method = "The file does not show how long outcomes take, so twelve months are assumed."
        elif self.whole_life:
            method = (
                "A loan's lifetime profit is known too late to choose a cut-off by. So our lender "
                "sees only whether it went bad early, and expects of it what such loans earned in "
                "the whole file. That leaves a little hindsight in all three rules."
            )
        changes = [escaped(money.gap(one)) if one.value else "nothing" for one in (moving, strict)]
        say(
            f"Walking forward, re-optimising changes profit by {changes[0]}, and holding the bad "
            f"rate by {changes[1]}. {_lesson(trial)}",
            method,
        )

    def cash_by_band(self) -> None:
        if self.curve.basis == "uniform_terms":
            say("On uniform terms, the cash runs out exactly where (1) says.")
            self.record_advised(cash_break_even_bad_rate=None)
            return
        bands = curve_bands(self.curve, smallest=self.smallest)
        even = cash_break_even(bands)
        self.record_advised(cash_break_even_bad_rate=even)
        display(charts.cash_against_bad_rate(bands, even))
        reading = "No cut between these bands beats taking all or none, so they show no break-even."
        if even is not None:
            reading = (
                f"Net cash crosses zero at a bad rate of about {percent(even)}, against "
                f"{percent(self.paradox.break_even, 1)} from (1). That is a rough reading for the "
                "loans at the margin, where (1) is for a loan on average terms."
            )
        if is_risk_priced(self.portfolio):
            reading += " Here [prices rise with risk](pricing.ipynb), so each grade has a "
            reading += "break-even of its own."
        say(reading)

    def record_results(self) -> None:
        self.record(**results.on_uniform_terms(self.portfolio, self.paradox, self.curve.basis))
        self.declare("latest_paradox_zone", "window_months", "decays", "decay_p_value")
        self.declare("latest_best", "strategies", with_intervals=["auc_trend"])
        self.record_advised(**results.advised(self.paradox, self.study, self.curve.table))

    @property
    def _within(self) -> str:
        return " within the limits" if self.advice.limits.given else ""

    def _place(self) -> str:
        if (arriving := self.paradox.applicants) is None:
            return ""
        place = _ZONE[self.paradox.inside]
        if self.paradox.inside and set(self.advice.prices) - {"min_volume"}:
            place += ", if a cap allowed it"
        if arriving.basis == "extrapolated":
            return f"With the rejects' risk extrapolated, the applicants are {place}."
        return f"Taken as all the applicants, these loans are {place}."

    def _action(self) -> tuple[str, str]:
        """What to do with the cut-off, for the answer and for the decision page."""
        under = f" under {self.advice.binding}" if self.advice.binding else ""
        if not self.advice.limits_met:
            under = " for limits that cannot all be met"
        accept = (
            f"[the advice](decision.ipynb){under}, to accept {self.accepts(self.advice.policy)}"
        )
        earns = f"{accept}, which earns {escaped(self.money.profit(self.advice.profit.value))}"
        if isinstance(self.study, Earnings) and self.study.limits_missed:
            missed = limit_names(self.study.limits_missed)
            return (
                f"Review {earns}: on the latest loans it clearly **misses {missed}**.",
                f" On the latest loans, the advice misses {missed}.",
            )
        if isinstance(self.study, Unavailable) or not self.study.leans:
            return f"Keep to {earns}.", ""
        way = "looser" if self.study.leans > 0 else "tighter"
        return (
            f"Review {earns}, as outcomes come in: in hindsight, the latest loans clearly favour a "
            f"**{way} cut-off** than the whole file does.",
            f" The latest loans favour a {way} cut-off.",
        )


def _lesson(trial: Trial) -> str:
    if rules := [f"*{STRATEGIES[n]}*" for n, one in trial.responses.items() if one.limits_missed]:
        return f"Profit alone cannot rank them, since a limit is clearly missed by {series(rules)}."
    moving, strict = (trial.responses[name].lead for name in ("reoptimise", "hold_bad_rate"))
    lesson = {
        1: "Moving the cut-off on known outcomes would have beaten holding the first one.",
        0: "The data cannot choose between moving the cut-off and holding the first one.",
        -1: "Moving the cut-off on stale outcomes would have done harm.",
    }[moving.sign]
    lesson += {
        1: " Here, holding the bad rate would have helped.",
        0: "",
        -1: " **Holding the bad rate would have cost money.**",
    }[strict.sign]
    return lesson
