"""The sections of the chapter survival that fit models."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say
from scoreworth.survival import hazard_scores
from scoreworth.survival.study import Survival, simulated_economy, survival_study
from scoreworth.survival.weibull import constant_hazard
from scoreworth.wording import number, p_text, percent, series
from scoreworth_pages.survival import charts

Fitted: TypeAlias = pd.DataFrame | Unavailable
Section = Callable[..., Unavailable | None]


def section(to: str) -> Callable[[Section], Callable[..., None]]:
    """Hand a section the study. If either is `Unavailable`, say why, and what to set."""

    def decorate(show: Section) -> Callable[..., None]:
        @wraps(show)
        def shown(page: "Models", *results: Any) -> None:
            study = page.study
            why = study if isinstance(study, Unavailable) else show(page, study, *results)
            if why is not None:
                page.unavailable(why, to=to)

        return shown

    return decorate


class Models(Chapter):
    @property
    def study(self) -> Survival | Unavailable:
        return survival_study(self.portfolio)

    @section("fit hazard models to the score and any `features`")
    def hazard_ratios(self, study: Survival, default: Fitted, prepay: Fitted) -> Unavailable | None:
        say(escaped(" ".join(study.model.notes)), box="basis")
        if isinstance(default, Unavailable):
            return default
        shown: dict[str, Any] = {"Characteristic": default.index}
        for name, fit in {"Default": default, "Prepayment": prepay}.items():
            if isinstance(fit, pd.DataFrame):
                shown[name] = fit["hazard_ratio"]
                shown[f"{name}, 95%"] = list(map(_between, fit["low"], fit["high"]))
                kept = fit[["weight", "error", "drift_p"]].to_dict("index")
                self.record(**{f"{name.lower()}_model": kept})
        caption = "Hazard ratios, for one standard deviation more or for being in the category"
        self.table("hazard ratios", pd.DataFrame(shown), ".2f", caption=caption)
        if self.portfolio.score in default.query("low <= 1 <= high").index:
            say(f"With any other columns held fixed, {self.score} has no clear effect on default.")
        return None

    @section("draw the hazard and fit the two curves")
    def hazard(self, study: Survival) -> Unavailable | None:
        constant, fit = constant_hazard(study.histories.loans), study.weibull
        curve = None if isinstance(fit, Unavailable) else fit
        title = f"On average, {percent(constant, 2)} of live loans default each month"
        display(charts.hazard(study.life, constant, curve, title, self.smallest))
        self.record(monthly_hazard=constant)
        if isinstance(fit, Unavailable):
            return fit
        low, high = fit.shape_interval
        trend = "rises" if low > 1 else "falls" if high < 1 else "shows no steady change"
        say(
            f"The Weibull shape is {number(fit.shape)} (95% interval {_between(low, high)}), so "
            f"the fitted hazard {trend} with age."
        )
        self.record(weibull={"shape": fit.shape, "shape_interval": [low, high], "scale": fit.scale})
        return None

    @section("compare the rules for ties, and test for drift")
    def ties(self, study: Survival, efron: Fitted, *others: Fitted) -> Unavailable | None:
        if isinstance(efron, Unavailable):
            return efron
        fits = zip(("Efron", "Breslow", "Logistic"), (efron, *others), strict=True)
        weights = {name: fit["weight"] for name, fit in fits if isinstance(fit, pd.DataFrame)}
        drift = efron["drift_p"].map(p_text, na_action="ignore")
        shown = {"Characteristic": efron.index} | weights | {"Drift": drift}
        caption = "Weights for default under each rule for ties, and a test for drift with age"
        self.table("ties", pd.DataFrame(shown), ".3f", caption=caption)
        if efron["drift_p"].notna().all():
            drifting = series(efron.index[efron["drift_p"] < 0.05 / len(efron)]) or "no weight"
            say(f"At a level of 5%, shared among the tests, there is drift in {escaped(drifting)}.")
        return None

    @section("test whether the score's effect changes with age")
    def fading(self, study: Survival) -> Unavailable | None:
        if isinstance(fit := study.fading, Unavailable):
            return fit
        (start, slope), low, high = fit.weights, fit.low.iloc[1], fit.high.iloc[1]
        change = "less" if low > 0 else "more" if high < 0 else "about the same"
        title = f"Being safer on {self.portfolio.score} counts for {change} as loans age"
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
        return None

    @section("compare the two models out of sample")
    def against_logistic(self, study: Survival) -> Unavailable | None:
        if not study.contests:
            return Unavailable("In no year does each half have ten loans that left, and ten more.")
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
        return None

    @section("see defaults by calendar date")
    def calendar(self, study: Survival) -> Unavailable | None:
        if isinstance(dates := study.calendar, Unavailable):
            return dates
        worst = dates.iloc[dates["low"].argmax()]
        year, month = divmod(int(worst["month"]), 12)
        when = f"{year} Q{month // 3 + 1}" if study.calendar_step == 3 else str(year)
        title = "No date had clearly more defaults than expected"
        if worst["low"] > 1:
            title = f"In {when}, defaults were {number(worst['ratio'])} times those expected"
        display(charts.calendar(dates, title))
        return None

    def economy(self) -> None:
        true, fit = simulated_economy()
        ends = {"Fitted": fit.weights, "95% from": fit.low, "to": fit.high}
        self.table(
            "simulated truth",
            pd.DataFrame({"Characteristic": true.index, "True": true} | ends),
            [".4f" if abs(weight) < 0.1 else ".2f" for weight in true],
            caption="Simulated loans: true and fitted weights, for one unit of each characteristic",
        )

    def reviews(self) -> None:
        found = hazard_scores.behavioural_weights(*hazard_scores.simulated_behaviour(10_000, 0))
        names = [f"Month {month}" if month else "Application" for month in found.index]
        shown = {"Review": names, "Last index": found["previous"], "New reading": found["reading"]}
        caption = "Simulated loans: the weights of the recursive behavioural score"
        self.table("simulated reviews", pd.DataFrame(shown), ".2f", caption=caption)


def _between(low: float, high: float, spec: str = ",.2f") -> str:
    return f"{number(low, spec)} to {number(high, spec)}"
