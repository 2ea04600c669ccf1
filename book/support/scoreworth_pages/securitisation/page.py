"""The sentences and tables of the chapter securitisation."""

from dataclasses import asdict
from typing import Any

import altair as alt
import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.ledger.costs import annual_funding
from scoreworth.pools.lifetime import retail_capital
from scoreworth.pools.losses import ODDS
from scoreworth.pools.runoff import Runoff
from scoreworth.pools.study import (
    PoolStudy,
    advised_life,
    advised_pool,
    credit_losses,
    uniform_pool,
)
from scoreworth.pools.terms import PoolLife, pool_life, pool_terms
from scoreworth.wording import counted, cutoff_text, percent, span
from scoreworth_pages.securitisation import charts

_LOSSES = {
    "pool_loss": "Pool",
    "junior_loss": "Junior",
    "mezzanine_loss": "Mezzanine",
    "senior_loss": "Senior",
    "senior_chance_of_loss": "Senior's chance of loss",
}
_HORIZONS = {"twelve_months": "Twelve months", "lifetime": "Lifetime", "outcome": "The outcome's"}


class Page(Chapter):
    @property
    def study(self) -> PoolStudy:
        return advised_pool(self.portfolio)

    def answer(self) -> None:
        study, senior = self.study, self.study.tranches.iloc[-1]
        loss, worst = study.expected_loss, percent(float(study.pool.quantile(0.99)), 1)
        share = f"{percent(loss.value, 1)} of its principal"
        if self.curve.lent:
            share = f"{self.money.sum(loss.value)}, or {share}"
        elif self.money.base:
            share = f"{share} ({self.money.amount(loss.value * self.money.base)} on a year's loans)"
        stressed = percent(study.stress["correlation"]["senior_chance_of_loss"], 1)
        sure = self.money.interval(span(loss.interval, 1))
        self.headline(
            f"Before any interest, a pool of all these loans is expected to lose "
            f"**{escaped(share)}** {self._horizon()} {sure}. "
            f"At {self._correlation()} it loses {worst} or more one time in a hundred, and senior "
            f"investors, paid first behind **a cushion of {percent(senior.start, 1)}**, have a "
            f"{percent(senior.chance_of_loss, 1)} chance of a loss. No score measures that "
            f"correlation: at {percent(study.stressed_correlation)}, that chance is {stressed}.",
            finding=f"Before interest, a pool of these loans loses {percent(loss.value, 1)} "
            f"{self._horizon()}, and {worst} one time in a hundred at {self._correlation()}.",
        )

    def published(self, basel: pd.DataFrame) -> None:
        formats = {"Correlation": ".0%", "PD": ".1%", "Printed": ".2%", "Computed": ".2%"}
        caption = "Risk weights at an LGD of 45% (Basel Committee 2006, Annex 5)"
        self.table("published", basel, formats, caption=caption)

    def pools(self) -> None:
        pools, table = self.study.by_odds, self.portfolio.table
        ranges = {0: f"Under {ODDS[0]}", ODDS[-1]: f"{ODDS[-1]} and over"}
        ranges |= {low: f"{low} to {2 * low}" for low in ODDS[:-1]}
        shown = {
            "Pool": pools["least_odds"].map(ranges),
            "Riskiest score": [cutoff_text(table, table.index(one)) for one in pools["cutoff"]],
            "Share of principal": pools["share"],
            "Odds, by count": pools["odds"],
            "Expected loss": pools["expected_loss"],
            "One in 100": pools["loss_99"],
        }
        formats = dict.fromkeys(shown, ".1%") | {"Odds, by count": ",.1f"}
        caption = f"Pools by goods to each bad {self._horizon('their')}, at {self._correlation()}"
        self.table("pools", shown, formats, caption=caption)

    def tail(self) -> None:
        display(charts.loss_tail(self.study.pool, self.study.simulated))
        few, many = (percent(loss, 1) for loss in self.study.simulated_99.values())
        say(
            f"Read across at 1%: simulated pools of 5,000 loans lose {many}, and pools of 50 lose "
            f"{few}. More loans remove private luck, but no number removes the economy."
        )

    def tranches(self, risk: pd.DataFrame) -> alt.LayerChart:
        names = {"start": "From", "end": "To"}
        names |= {"chance_of_loss": "Chance of any loss", "expected_loss": "Expected loss"}
        shown = risk[list(names)].rename(columns=names)
        shown.insert(0, "Tranche", list(charts.TRANCHES))
        formats = {"From": ".1%", "To": ".1%", "Chance of any loss": ".2%", "Expected loss": ".3%"}
        caption = f"Three tranches, at {self._correlation()}. A loss is a share of the tranche"
        self.table("tranches", shown, formats, caption=caption)
        return charts.moving_tail(self.study.pool, self.study.deal)

    def credit_loss(self) -> None:
        found, lent = credit_losses(self.portfolio), self.curve.lent
        rows = [
            [_HORIZONS[name], one.pd, one.ead, one.lgd, one.loss] for name, one in found.items()
        ]
        shown = pd.DataFrame(rows, columns=["Horizon", "PD", "EAD", "LGD", "ECL"])
        if lent:
            shown["In money"] = [self.money.sum(one.loss) for one in found.values()]
        caption = "Expected credit loss when the loans are made, weighted by principal"
        self.table("expected credit loss", shown, ".1%", caption=caption)
        figures = {name: asdict(one) | {"loss": one.loss} for name, one in found.items()}
        self.record_advised(credit_loss=figures)
        if len(found) < 2:
            life, why = advised_life(self.portfolio), Unavailable("The ledger gives one horizon.")
            self.unavailable(life if isinstance(life, Unavailable) else why, to="see both horizons")

    def capital(self) -> None:
        if (year := credit_losses(self.portfolio).get("twelve_months")) is None:
            say("The formula needs a twelve-month PD, which this portfolio lacks.", box="missing")
            self.record_advised(capital=None)
            return
        correlation, capital = retail_capital(year.pd, max(year.lgd, 0))
        money = f", or {escaped(self.money.sum(capital))}" if self.curve.lent else ""
        say(
            f"Taken as one grade of new loans, this pool has a twelve-month PD of "
            f"{percent(year.pd, 1)}, for which the correlation is {percent(correlation, 1)}. The "
            f"formula gives capital of **{percent(capital, 1)} of the principal**{money}, which is "
            f"a risk weight of {percent(12.5 * capital)}."
        )
        self.record_advised(capital=capital)

    def by_correlation(self) -> alt.LayerChart:
        return charts.tranches_by_correlation(self.study.pool, self.study.deal)

    def enhancements(self) -> None:
        added = ("overcollateralisation", "a cash reserve", "an independent guarantor")
        names = ["One class of notes", "Subordination"]
        names += [f"and {name}" for name in (*added, "an exposed guarantor")]
        size = percent(self.study.enhancement_size, 1)
        caption = f"Each tranche's expected loss, with added protection of {size} of the notes"
        self._losses("enhancements", "Protection", names, self.study.enhancements, caption)

    def stress(self) -> None:
        study = self.study
        names = ["No stress", "Odds halved", f"LGD of {percent(study.stressed_lgd)}"]
        names += [f"Correlation of {percent(study.stressed_correlation)}", "All three"]
        self._losses("stress", "Stress", names, study.stress, "Expected losses under stress")

    def mortgages(self) -> None:
        speeds = (0, 0.1, 0.2)
        pools = [Runoff.steady(rate=0.06, term=300, yearly_prepayment=speed) for speed in speeds]
        values = {f"Value at {y:.0%}": [one.value(y) for one in pools] for y in (0.04, 0.06, 0.08)}
        lives = {"Prepaid each year": speeds, "Average life": [one.average_life for one in pools]}
        self.table(
            "mortgages",
            lives | values,
            {"Prepaid each year": ".0%", "Average life": ".1f"} | dict.fromkeys(values, ".1%"),
            caption="An illustrative mortgage pool: life in years, and value over principal",
        )

    def prepayment(self) -> None:
        to = "see what prepayment does to this pool's life and value"
        if not (life := self.available(advised_life(self.portfolio), to=to)):
            return
        rate = annual_funding(self.portfolio)[0]
        shown = life.by_speed(rate).set_axis(["Life", "Lifetime loss", "Value"], axis=1)
        shown.insert(0, "Prepayment", ["No prepayment", "As observed", "Twice as fast"])
        warn(*map(escaped, life.warnings))
        caption = f"Average life in years, and value with funds at {percent(rate, 1)} a year"
        formats = {"Life": ".2f", "Lifetime loss": ".1%", "Value": ".2%"}
        self.table("prepayment", shown, formats, caption=caption)
        change = shown["Value"].diff()["observed"]
        say(
            "Prepayment spares some defaults and forgoes some interest, and so "
            f"**{'raises' if change > 0 else 'lowers'} the pool's value by "
            f"{percent(abs(change), 2)} of its principal**."
            if life.runoff.prepay.any()
            else "No loan here is known to have been prepaid, so the three rows are the same. If "
            "some were, mark them with `event` and `prepaid`."
        )
        say(escaped(" ".join(life.notes)), box="basis")
        display(charts.value_by_rate(life.runoff, rate))

    def record_results(self) -> None:
        portfolio, uniform = self.portfolio, uniform_pool(self.portfolio)
        self.record(
            **self._figures(uniform, pool_life(portfolio)),
            intervals=uniform.intervals,
            assumed=pool_terms(portfolio).assumed,
            default_correlation=uniform.pool.correlation,
            outcome_correlation=uniform.pool.outcome_correlation,
        )
        figures = self._figures(self.study, advised_life(portfolio))
        self.record_advised(**figures | {"expected_loss": self.study.expected_loss})

    def _figures(self, study: PoolStudy, life: PoolLife | Unavailable) -> dict[str, Any]:
        tranches = study.tranches.to_dict("records")
        figures = {
            "lgd": study.lgd,
            "expected_loss": study.pool.expected_loss,
            "loss_99": float(study.pool.quantile(0.99)),
            "loss_999": float(study.pool.quantile(0.999)),
            "simulated_loss_99": study.simulated_99,
            "pools": study.by_odds,
            "tranches": dict(zip(map(str.lower, charts.TRANCHES), tranches, strict=True)),
            "enhancement_size": study.enhancement_size,
            "enhancements": study.enhancements,
            "stress": study.stress,
        }
        if isinstance(life, Unavailable):
            return figures | {"discount_rate": None, "prepayment": None}
        rate = annual_funding(self.portfolio)[0]
        return figures | {"discount_rate": rate, "prepayment": life.by_speed(rate).T.to_dict()}

    def _losses(
        self, sheet: str, heading: str, names: list[str], rows: dict[str, Any], caption: str
    ) -> None:
        shown = pd.DataFrame(rows.values()).rename(columns=_LOSSES)
        formats = {name: ".3%" if name.startswith("Senior") else ".2%" for name in shown}
        shown.insert(0, heading, names)
        self.table(sheet, shown, formats, caption=caption)

    def _horizon(self, whose: str = "its") -> str:
        if self.whole_life:
            return f"over {whose} life"
        if window := self.options.outcome_months:
            return f"in {whose} first {counted(window, 'month')}"
        return "over the outcome's horizon"

    def _correlation(self) -> str:
        given = "default_correlation" in self.portfolio.settings
        figure = f"{100 * self.study.pool.correlation:.4g}%"
        return f"{'a' if given else 'an assumed'} correlation of {figure}"
