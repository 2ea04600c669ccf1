"""The answer of the chapter survival, and the sections that need only life tables."""

from functools import cached_property

import altair as alt
import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.pools.lifetime import lifetime_default
from scoreworth.survival.hazards import CENSORED, DEFAULT, PREPAID
from scoreworth.survival.histories import can_tell_prepayment
from scoreworth.survival.life_tables import (
    HORIZONS,
    by_horizon,
    default_estimates,
    last_horizon,
    reliable_months,
)
from scoreworth.survival.study import RISKS, Survival
from scoreworth.wording import counted, percent, series, span
from scoreworth_pages.survival import charts
from scoreworth_pages.survival.models import section
from scoreworth_pages.survival.over_time import OverTime

_METHODS = ("Cumulative incidence", "Call open loans good", "Drop open loans", "1 − Kaplan–Meier")
# A smaller gap in log likelihood is a draw.
_DRAW = 5


class Page(OverTime):
    @cached_property
    def whole_life(self) -> Estimate | None:
        """The share of loans that ever defaults: the ledger's, or else the life table's."""
        if self.ledger._whole_life:
            return lifetime_default(self.ledger)
        return None if isinstance(self.study, Unavailable) else self.study.final(DEFAULT)

    def answer(self) -> None:
        study, whole = self.study, self.whole_life
        said, finding, counts = [], "", ""
        if whole:
            ahead = self.ledger.projected_share > 0
            verb = "are forecast to default" if ahead else "default"
            sure = self.money.interval(span(whole.interval, 1)) if ahead else _interval(whole)
            finding = f"Over their whole lives, {percent(whole.value, 1)} of loans {verb}."
            said.append(
                f"Over their whole lives, **{percent(whole.value, 1)} of loans {verb}** {sure}."
            )
        if isinstance(study, Unavailable):
            shown = f"{percent(self.portfolio.table.bad_rate, 1)} of loans went bad"
            shown = "which loans defaulted" if whole else f"that {shown}"
            said.append(f"The file shows {shown}, but **not when**: that needs `months` on book.")
        else:
            said += self._timing(study)
            month = self._horizon(study)
            share = percent(study.incidence(DEFAULT, month).value, 1)
            finding = finding or f"Within {counted(month, 'month')}, {share} of loans default."
            if (loans := round(study.life.counts.sum())) != self.portfolio.table.loans:
                counts = f"The life tables follow {counted(loans, 'booked loan')}, open or not."
        self.headline(" ".join(said), finding=finding, money=False, counts=counts)
        if self.ledger.projected_share:
            warn(escaped(self.money.doubt()))
        if isinstance(study, Survival):
            warn(*map(escaped, study.histories.warnings))

    def published(self, ratios: ArrayLike) -> alt.LayerChart:
        cases = ["No interaction, any month", "Interaction, month 1", "Interaction, month 36"]
        self.table(
            "published",
            pd.DataFrame({"Model": cases, "Printed": [1.17, 1.36, 0.96], "Computed": ratios}),
            {"Printed": ".2f", "Computed": ".3f"},
            caption="The hazard of a refinancing loan over that of others "
            "(Thomas, Edelman and Crook 2002, 12.7)",
        )
        return charts.refinancing(0.157, 0.32, -0.01)

    @section("see when loans default and prepay (`ended` with `issued` also serves)")
    def exits(self, study: Survival, life: pd.DataFrame) -> None:
        table, month = study.life, self._horizon(study)
        defaulted, prepaid, survival = life.loc[month][["defaulted", "prepaid", "survival"]]
        title = f"Within {counted(month, 'month')}, {percent(defaulted, 1)} of loans default"
        title += f" and {percent(prepaid, 1)} are prepaid" if prepaid else ""
        display(charts.exits(table, title, self.portfolio.smallest_group))
        say(escaped(" ".join(study.histories.notes)), box="basis")
        months = sorted({m for m in HORIZONS if table.followed(m)} | {last_horizon(table)})
        estimates = {m: default_estimates(table, m) for m in months}
        shown = {f"By month {m}": list(row.values()) for m, row in estimates.items()}
        caption = "The share of loans that default: the right estimate, and three short cuts"
        self.table("short cuts", pd.DataFrame({"Method": _METHODS} | shown), ".1%", caption=caption)
        self.record(default_estimates=estimates)
        censored = table.exits[CENSORED].sum() / table.exits.sum()
        text = "Every loan here has finished, so the first three rows agree."
        if censored:
            text = f"Of these loans, {percent(censored)} are censored, so the rows differ."
        if 1 - survival > defaulted + 5e-4:
            text += " One minus Kaplan–Meier is too high: it lets repaid loans go on defaulting."
        if self.ledger.projected_share:
            text += (
                " The table takes each month's hazard from the loans that have reached it. The "
                "whole-life figure in the answer forecasts each open loan from its own score, term "
                "and vintage, as the rest of the book does, so the curve need not end on it."
            )
        say(text)

    @section("draw survival by score band")
    def by_band(self, study: Survival) -> Unavailable | None:
        if len(bands := study.bands) < 2:
            return Unavailable("The loans with a duration all fall in one band of the score.")
        worst, *_, best = bands.values()
        month = last_horizon(*bands.values())
        low, high = (percent(table.survival(DEFAULT)[month - 1]) for table in (worst, best))
        title = (
            f"Survival to month {month} is {high} in the safest band of {self.portfolio.score} "
            f"and {low} in the riskiest"
        )
        display(charts.by_band(bands, title, self.portfolio.smallest_group))
        (_, top), (bottom, _) = (t.survival_interval(DEFAULT)[:, month - 1] for t in (worst, best))
        verdict = "clearly" if top < bottom else "not clearly"
        say(f"By their 95% intervals, the riskiest band is {verdict} below the safest.")
        curves = {name: by_horizon(t, t.survival(DEFAULT)) for name, t in bands.items()}
        self.record(survival_by_band=curves)
        return None

    @section("compare vintages")
    def vintages(self, study: Survival) -> Unavailable | None:
        if not (tables := study.vintages):
            return Unavailable("", "issued")
        if len(tables) == 1:
            return Unavailable("These loans make one vintage. A shorter period may split them.")
        month, smallest = min(last_horizon(study.life), 12), self.portfolio.smallest_group
        seen = [name for name, t in tables.items() if reliable_months(t, smallest) >= month]
        rates = {name: study.incidence(DEFAULT, month, tables[name]) for name in seen}
        display(charts.vintages(tables, "Default by vintage, at the same age", smallest))
        if len(rates) > 1:
            best, *_, worst = sorted(rates, key=lambda name: rates[name].value)
            luck = ", a gap that may be luck" if rates[best].high >= rates[worst].low else ""
            say(
                f"Default by month {month} runs from {percent(rates[best].value, 1)} for "
                f"{escaped(best)} to {percent(rates[worst].value, 1)} for {escaped(worst)}{luck}."
            )
        curves = {name: by_horizon(t, t.incidence(DEFAULT)) for name, t in tables.items()}
        self.record(default_by_vintage=curves)
        return None

    @section("see prepayment by term and by time left")
    def clocks(self, study: Survival) -> Unavailable | None:
        if not (terms := study.terms):
            reason = "No term has the 50 loans and 10 prepayments that it takes."
            return Unavailable(reason, *[] if "term" in self.portfolio.loans else ["term"])
        evidence, smallest = study.time_left_evidence, self.portfolio.smallest_group
        if evidence is None or not study.terms_overlap:
            verdict = "No two terms are seen with the same time left, so there is no test"
        elif abs(evidence) < _DRAW:
            verdict = "Neither clock describes prepayment clearly better"
        else:
            verdict = f"Time {'left' if evidence > 0 else 'on book'} describes prepayment better"
        title = "The hazard of prepayment for each term, by time on book"
        display(charts.prepayment(terms, title, smallest, time_left=False))
        display(charts.prepayment(terms, verdict, smallest, time_left=True))
        curves = {term: by_horizon(t, t.incidence(PREPAID)) for term, t in terms.items()}
        self.record(prepayment_by_term=curves, time_left_evidence=evidence)
        return None

    def record_results(self) -> None:
        study, unknown = self.study, dict.fromkeys(HORIZONS)
        for risk, cause in RISKS.items():
            name = f"{risk}_incidence"
            self.record(**{name: unknown, f"{name}_interval": unknown})
            if isinstance(study, Survival) and study.life.exits[cause].any():
                found = {month: study.incidence(cause, month) for month in HORIZONS}
                self.record(**{name: found})
        if isinstance(study, Survival):
            past = study.histories
            self.record(loans=round(past.loans.count.sum()), excluded=past.excluded)
            self.record(default_lag=past.lag)
        self.record(lifetime_default=self.whole_life)
        self.declare(
            *("against_logistic", "default_by_vintage", "default_estimates", "default_lag"),
            *("default_model", "excluded", "loans", "monthly_hazard", "prepayment_by_term"),
            *("prepayment_model", "score_ageing_speed", "score_by_age", "survival_by_band"),
            *("time_left_evidence", "weibull", "economy", "behavioural_score"),
            with_intervals=["lifetime_default"],
        )

    def _horizon(self, study: Survival) -> int:
        """The longest horizon whose incidence does not pass the forecast for the whole life."""
        last, whole = last_horizon(study.life), self.whole_life
        curve, most = study.life.incidence(DEFAULT), whole.value + 5e-4 if whole else 1
        return max(
            (m for m in (*HORIZONS, last) if m <= last and curve[m - 1] <= most), default=last
        )

    def _timing(self, study: Survival) -> list[str]:
        month, whole = self._horizon(study), self.whole_life
        share, early = (study.incidence(cause, month) for cause in (DEFAULT, PREPAID))
        within = f"Within {counted(month, 'month')}, "
        parts = [f"**{percent(share.value, 1)} of loans default** {_interval(share)}"]
        if whole:
            # Of loans that last under a month, a monthly table can say no more than the ledger.
            parts = [f"{percent(share.value, 1)} default"] if month > 1 else []
        if early.value:
            parts.append(f"{percent(early.value, 1)} are repaid early")
        said = [f"{within}{series(parts)}."] if parts else []
        if share.value and month > 1 and (half := study.halfway((whole or share).value)):
            said.append(f"Half of {'all' if whole else 'those'} defaults come by month {half}.")
        if not whole and not can_tell_prepayment(self.portfolio):
            said.append("The file does not say which loans were repaid early.")
        return said


def _interval(share: Estimate) -> str:
    return f"(95% interval {span(share.interval, 1)})"
