"""The answer of the chapter survival, and the sections that need only life tables."""

from functools import cached_property

import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.pools.lifetime import lifetime_default
from scoreworth.survival.hazards import DEFAULT, PREPAID
from scoreworth.survival.histories import can_tell_prepayment
from scoreworth.survival.life_tables import HORIZONS, last_horizon
from scoreworth.survival.study import RISKS, Survival
from scoreworth.wording import counted, percent, series, span
from scoreworth_pages.survival import charts
from scoreworth_pages.survival.models import Models

_METHODS = ("Cumulative incidence", "Call open loans good", "Drop open loans", "1 − Kaplan–Meier")
# A smaller gap in log likelihood is a draw.
_DRAW = 5


class Page(Models):
    @cached_property
    def lifetime_default(self) -> Estimate | None:
        """The share of loans that ever defaults: the ledger's, or else the life table's."""
        if self.whole_life:
            return lifetime_default(self.ledger)
        return None if isinstance(self.study, Unavailable) else self.study.final

    def answer(self) -> None:
        study, whole = self.study, self.lifetime_default
        said, finding, counts, ahead = [], "", "", self.ledger.projected_share > 0
        if whole:
            verb = "are forecast to default" if ahead else "default"
            share = f"{percent(whole.value, 1)} of loans {verb}"
            sure = self.money.interval(span(whole.interval, 1)) if ahead else _interval(whole)
            finding = f"Over their whole lives, {share}."
            said.append(f"Over their whole lives, **{share}** {sure}.")
        if isinstance(study, Unavailable):
            shown = f"{percent(self.portfolio.table.bad_rate, 1)} of loans went bad"
            shown = "which loans defaulted" if whole else f"that {shown}"
            said.append(f"The file shows {shown}, but **not when**: that needs `months` on book.")
        else:
            said += self._timing(study)
            month = study.horizon
            share = percent(study.incidence(DEFAULT, month).value, 1)
            finding = finding or f"Within {counted(month, 'month')}, {share} of loans default."
            stated = self.curve.loans if ahead else self.portfolio.table.loans
            if (loans := round(study.life.counts.sum())) != stated:
                counts = f"The life tables follow {loans:,} loans, open or not, to any age."
        self.headline(" ".join(said), finding=finding, money=ahead, counts=counts)
        if isinstance(study, Survival):
            warn(*map(escaped, study.histories.warnings))

    def published(self, ratios: ArrayLike) -> None:
        cases = ["No interaction, any month", "Interaction, month 1", "Interaction, month 36"]
        shown = {"Model": cases, "Printed": [1.17, 1.36, 0.96], "Computed": ratios}
        caption = "The hazard ratio of refinancing (Thomas, Edelman and Crook 2002, section 12.7)"
        self.table("published", shown, {"Printed": ".2f", "Computed": ".3f"}, caption=caption)

    def exits(self, life: pd.DataFrame) -> None:
        to = "see when loans default and prepay (`ended` with `issued` also serves)"
        if not (study := self.available(self.study, to=to)):
            return
        month = study.first_year
        defaulted, prepaid = life.loc[month][["defaulted", "prepaid"]]
        title = f"Within {counted(month, 'month')}, {percent(defaulted, 1)} of loans default"
        title += f" and {percent(prepaid, 1)} are prepaid" if prepaid else ""
        display(charts.exits(study.life, title, self.smallest))
        say(escaped(" ".join(study.histories.notes)), box="basis")
        self.record(default_estimates=study.default_estimates)
        shown = pd.DataFrame(study.default_estimates).dropna(axis=1).add_prefix("By month ")
        shown.insert(0, "Method", _METHODS)
        caption = "The share of loans that default: the right estimate, and three short cuts"
        self.table("short cuts", shown, ".1%", caption=caption)
        text = "Every loan here has finished, so the first three rows agree."
        if censored := study.censored_share:
            text = f"Of these loans, {percent(censored)} are censored, so the rows differ."
        if self.ledger.projected_share:
            text += " The answer's whole-life share is the ledger's forecast, not the curve's end."
        say(text)

    def by_band(self) -> None:
        if not (study := self.available(self.study, to="draw survival by score band")):
            return
        if len(bands := study.bands) < 2:
            say("The loans with a duration all fall in one band of the score.", box="missing")
            return
        (worst, *_, best), smallest = bands.values(), self.smallest
        month = last_horizon(*bands.values(), smallest=smallest)
        low, high = (percent(table.survival(DEFAULT)[month - 1]) for table in (worst, best))
        title = (
            f"Survival to month {month} is {high} in the safest band of {self.portfolio.score} "
            f"and {low} in the riskiest"
        )
        display(charts.by_band(bands, title, smallest))
        self.record(survival_by_band=study.by_horizon(bands, lambda t: t.survival(DEFAULT)))

    def vintages(self) -> None:
        to = "compare vintages"
        study = self.available(self.study, to=to)
        if not study or not (tables := self.available(study.vintages, to=to)):
            return
        month = study.first_year
        display(charts.vintages(tables, "Default by vintage, at the same age", self.smallest))
        if len(rates := study.first_year_defaults(tables)) > 1:
            best, *_, worst = sorted(rates, key=lambda name: rates[name].value)
            luck = ", a gap that may be luck" if rates[best].high >= rates[worst].low else ""
            say(
                f"Default by month {month} runs from {percent(rates[best].value, 1)} for "
                f"{escaped(best)} to {percent(rates[worst].value, 1)} for {escaped(worst)}{luck}."
            )
        self.record(default_by_vintage=study.by_horizon(tables, lambda t: t.incidence(DEFAULT)))

    def clocks(self) -> None:
        to = "see prepayment by term and by time left"
        if not (study := self.available(self.study, to=to)):
            return
        if not (terms := study.terms):
            reason = "No term has the 50 loans and 10 prepayments that it takes."
            missing = [] if "term" in self.portfolio.loans else ["term"]
            self.unavailable(Unavailable(reason, *missing), to=to)
            return
        evidence, smallest = study.time_left_evidence, self.smallest
        if evidence is None or not study.terms_overlap:
            verdict = "No two terms are seen with the same time left, so there is no test"
        elif abs(evidence) < _DRAW:
            verdict = "Neither clock describes prepayment clearly better"
        else:
            verdict = f"Time {'left' if evidence > 0 else 'on book'} describes prepayment better"
        title = "The hazard of prepayment for each term, by time on book"
        display(charts.prepayment(terms, title, smallest, time_left=False))
        display(charts.prepayment(terms, verdict, smallest, time_left=True))
        curves = study.by_horizon(terms, lambda t: t.incidence(PREPAID))
        self.record(prepayment_by_term=curves, time_left_evidence=evidence)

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
        self.record(lifetime_default=self.lifetime_default)
        self.declare(
            *("against_logistic", "default_by_vintage", "default_estimates", "default_lag"),
            *("default_model", "excluded", "loans", "monthly_hazard", "prepayment_by_term"),
            *("prepayment_model", "score_ageing_speed", "score_by_age", "survival_by_band"),
            *("time_left_evidence", "weibull", "economy", "behavioural_score"),
            with_intervals=["lifetime_default"],
        )

    def _timing(self, study: Survival) -> list[str]:
        whole = self.lifetime_default
        month = study.first_year if whole else study.horizon
        share, early = (study.incidence(cause, month) for cause in (DEFAULT, PREPAID))
        parts = [f"**{percent(share.value, 1)} of loans default** {_interval(share)}"]
        if whole:
            # Where loans are that short, the life table has nothing to add to the ledger.
            adds = month > 1 and share.value < whole.value - 5e-4
            parts = [f"{percent(share.value, 1)} default"] if adds else []
        if early.value:
            parts.append(f"{percent(early.value, 1)} are repaid early")
        said = [f"Within {counted(month, 'month')}, {series(parts)}."] if parts else []
        if share.value and month > 1 and (half := study.halfway((whole or share).value)):
            said.append(f"Half of {'all' if whole else 'those'} defaults come by month {half}.")
        if not whole and not can_tell_prepayment(self.portfolio):
            said.append("The file does not say which loans were repaid early.")
        return said


def _interval(share: Estimate) -> str:
    return f"(95% interval {span(share.interval, 1)})"
