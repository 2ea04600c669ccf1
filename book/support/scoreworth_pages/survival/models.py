"""The sections of the chapter survival that fit models."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.advice import advise
from scoreworth.display.chapter import Chapter
from scoreworth.display.money import Money
from scoreworth.display.output import escaped, say
from scoreworth.examples.monthly import instalments_by_month
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.economy import average_economy
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival import hazard_scores
from scoreworth.survival.behaviour import behavioural_score
from scoreworth.survival.study import Survival, simulated_economy, survival_study
from scoreworth.survival.weibull import constant_hazard
from scoreworth.wording import number, p_text, percent, series, span
from scoreworth_pages.survival import charts

Fitted: TypeAlias = pd.DataFrame | Unavailable


class Models(Chapter):
    @property
    def study(self) -> Survival | Unavailable:
        return survival_study(self.portfolio)

    def hazard_ratios(self, default: Fitted, prepay: Fitted) -> None:
        if isinstance(self.study, Survival):
            say(escaped(" ".join(self.study.model.notes)), box="basis")
        if isinstance(default, Unavailable):
            self.unavailable(default, to="fit hazard models to the score and any `features`")
            return
        shown: dict[str, Any] = {"Characteristic": default.index}
        for name, fit in {"Default": default, "Prepayment": prepay}.items():
            if isinstance(fit, pd.DataFrame):
                shown[name] = fit["hazard_ratio"]
                shown[f"{name}, 95%"] = list(map(_between, fit["low"], fit["high"]))
                kept = fit[["weight", "error", "drift_p"]].to_dict("index")
                self.record(**{f"{name.lower()}_model": kept})
        caption = "Hazard ratios, for one standard deviation more or for being in the category"
        self.table("hazard ratios", shown, ".2f", caption=caption)
        if self.portfolio.score in default.query("low <= 1 <= high").index:
            say(f"With any other columns held fixed, {self.score} has no clear effect on default.")

    def hazard(self) -> None:
        to = "draw the hazard and fit the two curves"
        if not (study := self.available(self.study, to=to)):
            return
        constant, fit = constant_hazard(study.histories.loans), study.weibull
        curve = None if isinstance(fit, Unavailable) else fit
        title = f"On average, {percent(constant, 2)} of live loans default each month"
        display(charts.hazard(study.life, constant, curve, title, self.smallest))
        self.record(monthly_hazard=constant)
        if isinstance(fit, Unavailable):
            self.unavailable(fit, to=to)
            return
        low, high = fit.shape_interval
        trend = "rises" if low > 1 else "falls" if high < 1 else "shows no steady change"
        say(
            f"The Weibull shape is {number(fit.shape)} (95% interval {_between(low, high)}), so "
            f"the fitted hazard {trend} with age."
        )
        self.record(weibull={"shape": fit.shape, "shape_interval": [low, high], "scale": fit.scale})

    def ties(self, efron: Fitted, *others: Fitted) -> None:
        if isinstance(efron, Unavailable):
            self.unavailable(efron, to="compare the rules for ties, and test for drift")
            return
        fits = zip(("Efron", "Breslow", "Logistic"), (efron, *others), strict=True)
        weights = {name: fit["weight"] for name, fit in fits if isinstance(fit, pd.DataFrame)}
        drift = efron["drift_p"].map(p_text, na_action="ignore")
        shown = {"Characteristic": efron.index} | weights | {"Drift": drift}
        caption = "Weights for default under each rule for ties, and a test for drift with age"
        self.table("ties", shown, ".3f", caption=caption)
        if efron["drift_p"].notna().all():
            drifting = series(efron.index[efron["drift_p"] < 0.05 / len(efron)]) or "no weight"
            say(f"At a level of 5%, shared among the tests, there is drift in {escaped(drifting)}.")

    def fading(self) -> None:
        to = "test whether the score's effect changes with age"
        study = self.available(self.study, to=to)
        if not study or not (fit := self.available(study.fading, to=to)):
            return
        (start, slope), low, high = fit.weights, fit.low.iloc[1], fit.high.iloc[1]
        change = "less" if low > 0 else "more" if high < 0 else ""
        title = f"Being safer on {self.portfolio.score} counts for {change} as loans age"
        if not change:
            title = f"The effect of {self.portfolio.score} shows no clear change as loans age"
        if len(study.weight_by_age) > 1:
            display(charts.ratio_by_age(study.weight_by_age, start, slope, title))
        text = (
            f"A borrower who is one standard deviation safer has {number(np.exp(start + slope))} "
            f"times the hazard in month 1. The weight changes by {number(12 * slope, '+.3f')} a "
            f"year (95% interval {_between(12 * low, 12 * high, '+.3f')})."
        )
        if speed := study.ageing_speed:
            text += f" In a Weibull model, that borrower ages at {number(speed)} times the speed."
        say(text)
        trend = {"weight": start, "monthly_change": slope, "monthly_change_interval": [low, high]}
        self.record(score_by_age=trend, score_ageing_speed=speed)

    def against_logistic(self) -> None:
        if not (study := self.available(self.study, to="compare the two models out of sample")):
            return
        if not study.contests:
            say("In no year does each half have ten loans that left, and ten more.", box="missing")
            return
        rows, kept = [], {}
        for (risk, year), test in study.contests.items():
            gap, name = test.difference, f"{risk.capitalize()} in year {year}"
            ahead = {1: "Cox", -1: "Logistic", 0: "Neither"}[gap.sign]
            rows.append([name, test.first, test.second, _between(*gap.interval, "+.4f"), ahead])
            aucs = {"cox_auc": test.first, "logistic_auc": test.second}
            kept[f"{risk}_year_{year}"] = aucs | {"difference": gap}
        columns = ["Outcome", "Cox", "Logistic", "Difference, 95%", "Clearly ahead"]
        frame = pd.DataFrame(rows, columns=columns)
        self.table("against logistic", frame, ".3f", caption="AUC on held-out loans")
        self.record(against_logistic=kept)

    def calendar(self) -> None:
        to = "see defaults by calendar date"
        study = self.available(self.study, to=to)
        if not study or (dates := self.available(study.calendar, to=to)) is None:
            return
        worst = dates.iloc[dates["low"].argmax()]
        year, month = divmod(int(worst["month"]), 12)
        when = f"{year} Q{month // 3 + 1}" if study.calendar_step == 3 else str(year)
        title = "No date had clearly more defaults than expected"
        if worst["low"] > 1:
            title = f"In {when}, defaults were {number(worst['ratio'])} times those expected"
        display(charts.calendar(dates, title))

    def economy(self) -> None:
        true, fit = simulated_economy()
        ends = {"Fitted": fit.weights, "95% from": fit.low, "to": fit.high}
        self.table(
            "simulated truth",
            {"Characteristic": true.index, "True": true} | ends,
            [".4f" if abs(weight) < 0.1 else ".2f" for weight in true],
            caption="Simulated loans: true and fitted weights, for one unit of each characteristic",
        )

    def reviews(self) -> None:
        found = hazard_scores.behavioural_weights(*hazard_scores.simulated_behaviour(10_000, 0))
        names = [f"Month {month}" if month else "Application" for month in found.index]
        shown = {"Review": names, "Last index": found["previous"], "New reading": found["reading"]}
        caption = "Simulated loans: the weights of the recursive behavioural score"
        self.table("simulated reviews", shown, ".2f", caption=caption)

    def own_economy(self) -> None:
        book, to = self._monthly, "fit the economy's effect on these loans"
        ledger = loan_values(book)
        if not (found := self.available(average_economy(ledger), to=to)):
            return
        weight, name, advice = found.effect.weight, escaped(found.name), advise(book)
        ratio, low, high = (number(np.exp(one), ",.3g") for one in (weight.value, *weight.interval))
        earned, money = found.earned(ledger.accepts(advice.policy.index)), Money(book)
        whose = "On these loans" if book is self.portfolio else "On the example's own settings"
        doubt = "" if weight.sign else " So no effect is clear."
        say(
            f"{whose}, one more unit of {name} multiplies the hazard of default by {ratio} (95% "
            f"interval {low} to {high}), for like applicants.{doubt} Had {name} stayed at its "
            f"average of {number(found.effect.average, ',.3g')}, the recommended policy would earn "
            f"{escaped(money.profit(earned.value))} in place of "
            f"{escaped(money.profit(advice.profit.value))}. The doubt about that ratio alone "
            f"allows {span(earned.interval, 2)}."
        )
        if book is self.portfolio:
            figures = {"weight": weight, "average": found.effect.average}
            self.record(economy=figures | {"profit_per_applicant": earned})

    def own_reviews(self) -> None:
        book, to = self._monthly, "fit this score on the loans' own arrears"
        if (found := self.available(behavioural_score(book), to=to)) is None:
            return
        shown = {
            "Review": [f"Month {month}" for month in found.index],
            "Live loans": found["loans"],
            "Fell behind": found["late"],
            "Last index": found["previous"],
            "Months behind": found["arrears"],
        }
        formats = dict(zip(shown, ("", ",.0f", ",.0f", ".2f", ".2f"), strict=True))
        caption = "The weights of the behavioural score, from the monthly history"
        self.table("reviews", shown, formats, caption=caption)
        say(
            f"At month {found.index[-1]}, each month behind multiplies the hazard of going bad by "
            f"{number(np.exp(found['arrears'].iloc[-1]))}, beyond what the last index knew."
        )
        if book is self.portfolio:
            self.record(behavioural_score=found.reset_index(names="month").to_dict("records"))

    @property
    def _monthly(self) -> Portfolio:
        """The portfolio, with its history and economy if it is the simulated example."""
        book = self.portfolio
        plain = book.example == "instalments" and book.history is None and book.economy is None
        return instalments_by_month() if plain else book


def _between(low: float, high: float, spec: str = ",.2f") -> str:
    return f"{number(low, spec)} to {number(high, spec)}"
