"""The sections of the chapter pricing."""

from functools import cached_property

import altair as alt
import numpy as np
import pandas as pd
from IPython.display import display

from scoreworth.core.binormal import Binormal
from scoreworth.core.cutoff import policy
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Unavailable
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say, warn
from scoreworth.display.parts import Axis, score_axis
from scoreworth.display.results import interval_column
from scoreworth.examples.simulation import DEFAULT_EFFECTS, TAKE_UP_EFFECTS
from scoreworth.portfolio.model import Portfolio
from scoreworth.pricing.break_even import break_even_gain
from scoreworth.pricing.market import mispricing, pricing
from scoreworth.pricing.offers import MOST_ROWS, take_up_by_rate
from scoreworth.pricing.study import Prices, prices, prices_with
from scoreworth.pricing.take_up import Response
from scoreworth.pricing.uniform import uniform_figures
from scoreworth.wording import band_names, basis_points, counted, percent, series, span
from scoreworth_pages.pricing import charts, words

_MARKS = {
    "take_up_assumed": ("*", "rests on assumed take-up"),
    "outside_range": ("†", "is outside the rates on file"),
    "at_cap": ("‡", "is at the cap"),
}


class Page(Chapter):
    @cached_property
    def study(self) -> Prices:
        return prices(self.portfolio)

    def answer(self) -> None:
        study, money = self.study, self.money
        self.headline(words.answer(study, money), finding=words.finding(study, money))
        warn(escaped(words.horizon(study)))

    def hills(self, example: Portfolio) -> alt.LayerChart:
        market = prices_with(example, 20, 0).market
        return charts.moving_hills(market, ["Grade 2", "Grade 3", "Grade 4"])

    def curve_and_floor(self, bank: Economics) -> alt.LayerChart:
        strong = Binormal(separation=1.2, odds=49).table(step=0.005)
        chosen = policy(strong, bank, int(np.argmax(strong.approval_rates <= 0.9)))
        floor = float(break_even_gain(chosen.bad_rate or 0.0, bank.loss))
        return charts.curve_and_floor(strong, loss=bank.loss, floor=floor, index=chosen.index)

    def break_even(self) -> None:
        bands, unit = self.study.bands, words.unit(self.study)
        title = f"Break-even rates run from {words.rate_range(bands.break_even)} {unit}"
        display(
            charts.break_even_rates(
                bands.scores,
                bands.break_even,
                np.array(bands.interval),
                axis=self._axis,
                loan_rate=bands.current,
                cap=self.study.cap,
                title=title,
            )
        )
        whom = "the accepted loans" if bands.accepted.any() else "all the loans"
        say(f"The margin averages {percent(bands.margin, 1)} {unit} on {whom}.")
        if bands.rates_from != "contract":
            names = ("contract_rate", "term", "amount", "months", "issued")
            if missing := [name for name in names if name not in self.portfolio.loans]:
                to = "price on the loans' own rates and schedules"
                self.needs(*missing, to=to, why="The loans' own rates are not used.")

    def response(self) -> None:
        found, assumed = pricing(self.portfolio), words.assumed_take_up(self.study)
        made, none = found.offers, "Adverse selection is assumed absent, which flatters high rates."
        if made is None:
            warn(f"{assumed} {none}")
            missing = [n for n in ("offered_rate", "took_up") if n not in self.portfolio.loans]
            to = "measure the response, from a row for every offer, taken or not"
            if "accepted" not in self.portfolio.loans:
                to += " (and `accepted`, if the file also holds rejected applications)"
            self.needs(*missing, to=to, why="The file shows no offers.")
            return
        scope = f"The file has {counted(made.count, 'offer')} with a rate and a score"
        scope += f", and {made.left_out:,} without, which are left out." if made.left_out else "."
        if made.rows.sum() > MOST_ROWS:
            scope += f" Each fit uses a random {MOST_ROWS:,} rows at most."
        say(f"{scope} We hold fixed {escaped(series(made.controls))}.")
        if fit := found.take_up:
            display(charts.take_up(take_up_by_rate(self.portfolio, made), fit.slope))
            said = f"The price sensitivity α is **{words.slope(fit, -1)}**."
            if isinstance(raw := made.uncontrolled, Response):
                said += f" With nothing held fixed it would seem to be {words.slope(raw, -1)}."
            say(
                f"{said} The fit rests on the part of the rate that those columns leave "
                f"unexplained, with a standard deviation of {basis_points(fit.free_spread)}. "
                "Unless that part was random, add whatever set it to `features`."
            )
        elif isinstance(made.take_up, Unavailable):
            warn(f"Take-up cannot be fitted. {escaped(made.take_up.reason)}", assumed)
        else:
            warn(f"The fitted α, {words.slope(made.take_up, -1)}, may be zero or less.", assumed)
        if found.selection:
            said = f"Adverse selection β is **{words.slope(found.selection)}**."
        elif isinstance(made.selection, Unavailable):
            said = f"β cannot be fitted. {escaped(made.selection.reason)} {none}"
        else:
            said = f"The fitted β, {words.slope(made.selection)}, is not above zero. {none}"
        if self.portfolio.example == "instalments":
            said += (
                f" These offers are simulated: the true α is {-TAKE_UP_EFFECTS['offered_rate']:g} "
                f"and the true β about {DEFAULT_EFFECTS['offered_rate']:g}."
            )
        say(said)

    def show(self, sheet: pd.DataFrame) -> None:
        """The rate sheet as a table, and what it comes to."""
        study, money, lends = self.study, self.money, sheet["best_rate"].notna()
        marks, key = pd.Series("", sheet.index), ""
        for column, (mark, meaning) in _MARKS.items():
            if (marked := sheet[column] & lends).any():
                marks[marked] += mark
                key += f" A rate marked {mark} {meaning}."
        worth, summed = "Worth", money.base is not None
        if summed:
            currency = self.options.currency
            worth += f" ({currency})" if currency else ""
            worth += "" if self.curve.lent else " a year"
        columns = {
            "Grade" if study.bands.graded else "Scores": sheet["band"],
            "Today": sheet["current_rate"],
            "Break-even": sheet["break_even_rate"],
            "Interval": [span(ends, 1) for ends in sheet[["low", "high"]].to_numpy()],
            "Verdict": sheet["verdict"],
            "Best": sheet["best_rate"].astype(object).where(lends, "decline"),
            "Mark": marks,
            worth: sheet["worth_money" if summed else "worth"],
        }
        formats = dict.fromkeys(("Today", "Break-even", "Best"), ".2%")
        formats[worth] = ",.0f" if summed else "bp"
        unit = "for a year" if words.unit(study) == "a year" else words.unit(study)
        caption = f"The rate sheet, riskiest first, with rates {unit}.{key}"
        self.table("rate_sheet", columns, formats, caption=caption)
        left_out = ""
        if not sheet["accepted"].all():
            names = words.named(study, ~sheet["accepted"])
            left_out = f" That cut-off declines {names}, so any profit there is new."
        floor = f" The sheet ignores {self.advice.binding}." if self.advice.binding else ""
        over = ", over the loans' lives," if self.whole_life else ""
        earns = money.profit(self.advice.profit.value)
        said = f"The last column is the change{over} from the advised cut-off at today's rates"
        say(escaped(f"{said}, which earns {earns}.{left_out}{floor}"))

    def sliders(self) -> alt.LayerChart:
        return charts.moving_curve(self.study.market, self.study.bands.scores, axis=self._axis)

    def cards(self) -> None:
        study = self.study
        if np.isnan(study.best).all():
            say("No rate pays, so there is no card to draw.", box="missing")
            return
        basis = study.take_up_basis
        lost = basis_points(max(study.gain(study.best) - study.gain(study.cards[2]), 0), 1)
        display(
            charts.curve_and_card(
                study.bands.scores,
                study.best,
                study.cards[2],
                study.bands.break_even,
                tried=study.on_file,
                axis=self._axis,
                title=f"On {basis} take-up, a card of three tiers gives up {lost} to the sheet",
            )
        )
        lists = {"One rate, with a cut-off": study.cards[0], "Two tiers": study.cards[1]}
        lists |= {"Three tiers": study.cards[2], "Five tiers": study.cards[4]}
        if study.outside.any():
            lists["The sheet, held to the rates on file"] = study.held
        rows = [
            (
                name,
                f"{words.rate_range(rates)} {words.unit(study)}",
                study.volume(rates),
                self.money.gap(study.gain(rates)),
            )
            for name, rates in (lists | {"The rate sheet": study.best}).items()
            if not np.isnan(rates).all()
        ]
        self.table(
            "policies",
            pd.DataFrame(rows, columns=["Price list", "Rates", "Money lent", "Change"]),
            {"Money lent": ".0%"},
            caption=f"The best price list of each kind against today's rates, on {basis} take-up",
        )

    def record_results(self) -> None:
        portfolio, study = self.portfolio, self.study
        self.record(**uniform_figures(portfolio), mispricing=None)
        if review := mispricing(portfolio):
            margins = review[0]
            names = band_names(portfolio.table, margins["start"], margins["stop"])
            margins = margins.drop(columns=["start", "stop"]).assign(band=names)
            self.record(mispricing=interval_column(margins, "margin"))
        self.record_advised(
            rate_sheet=interval_column(study.sheet, "break_even_rate"),
            margin=study.bands.margin,
            repricing_gain=study.gain(study.best),
            repricing_gain_interval=study.worth and study.worth.interval,
            repricing_gain_within_range=study.on_file and study.gain(study.held),
            rates_on_file=study.on_file,
            rate_cap=study.cap,
            take_up_basis=study.take_up_basis,
            take_up_slope=-study.market.sensitivity,
            adverse_selection_slope=study.market.selection,
        )

    @property
    def _axis(self) -> Axis:
        return score_axis(self.portfolio.table, self.portfolio.score)
