"""The sections of the chapter portfolio."""

import math
from functools import cached_property
from typing import Any

import altair as alt
import pandas as pd
from IPython.display import display

from scoreworth.core.binormal import Binormal
from scoreworth.core.discrimination import auc, divergence, hull, ks, ks_index
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.grid import Grid
from scoreworth.display.output import escaped, say
from scoreworth.display.provenance import ECONOMICS, assumed_line, setting_text
from scoreworth.display.results import interval_column
from scoreworth.ledger.bases import uniform_curve
from scoreworth.ranking.calibration_tests import Backtest
from scoreworth.ranking.study import (
    LiveBook,
    Ranking,
    linear_table,
    live_book,
    ranking,
    rival_tables,
)
from scoreworth.ranking.summaries import Calibration, calibrations
from scoreworth.wording import band_names, counted, number, p_text, series, span
from scoreworth_pages.portfolio import answer, calibration, calibration_charts, charts
from scoreworth_pages.portfolio.bad_definition import KEYS, BadDefinition

_MEASURES = {"auc": "AUC", "gini": "Gini", "ks": "KS", "divergence": "Divergence"}
_GAINS = {
    "band": ("Scores", ""),
    "loans": ("Loans", ",.0f"),
    "bads": ("Bads", ",.0f"),
    "bad_rate": ("Bad rate", ".1%"),
    "woe": ("WoE", "+.2f"),
    "lift": ("Lift", ".2f"),
    "loans_rejected": ("Loans rejected", ".1%"),
    "goods_rejected": ("Goods rejected", ".1%"),
    "bads_rejected": ("Bads rejected", ".1%"),
}


class Page(BadDefinition):
    graded_roc = staticmethod(charts.graded_roc)

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        return {score.name: ranking(self.portfolio, score) for score in self.portfolio.scores}

    @cached_property
    def live(self) -> LiveBook | None:
        return live_book(self.portfolio)

    def answer(self) -> None:
        found = self.rankings[self.portfolio.score]
        self.headline(
            answer.headline(self.portfolio, found, self.live),
            finding=answer.finding(found, self.live),
            money=False,
            ranking=True,
            counts=assumed_line(self.portfolio, apart_from=ECONOMICS),
        )

    def published(self, textbook: ScoreTable, found: Calibration) -> None:
        rows = [
            ("Log of population odds of 10.33", "Oliver", "2.33", math.log(textbook.odds)),
            ("Odds at a score of 2", "Oliver", "7.39", math.exp(2)),
            ("PD at a score of 2", "Oliver", "0.11", Binormal.bad_probability(2)),
            ("Odds at a score of 4", "Oliver", "54.5", math.exp(4)),
            ("PD at a score of 4", "Oliver", "0.018", Binormal.bad_probability(4)),
            ("Slope of the fitted odds", "Theory", "1", found.line and found.line.slope),
            ("AUC, Φ(1.5 / √2)", "Theory", "0.856", auc(textbook)),
            ("KS, 2Φ(1.5 / 2) − 1", "Theory", "0.547", ks(textbook)),
            ("Divergence, 1.5²", "Theory", "2.25", divergence(textbook)),
        ]
        self.table(
            "published",
            pd.DataFrame(rows, columns=["Quantity", "Source", "Stated", "Computed"]),
            ".3f",
            caption="A log-odds score with Oliver's population odds (Φ is the normal distribution)",
        )

    def account(self) -> None:
        book = self.portfolio
        left_out = {f"Left out: {why}": rows for why, rows in book.excluded.items()}
        rows = {"Used": book.rows_used, **(left_out or {"Left out": 0}), "Read": book.rows_read}
        self.table(
            "rows",
            pd.DataFrame(rows.items(), columns=["Rows of the file", "Number"]),
            caption="Every row of the file is either used or left out",
        )
        notes = list(map(escaped, book.readings))
        if book.table.loans != book.rows_used:
            notes.append(f"The rows hold counts, and stand for {book.table.loans:,} loans.")
        if answer.is_weighted(book):
            notes.append(
                "The sample is weighted, and so is every rate, curve and fit. Intervals and tests "
                "use *effective* counts: the unweighted loans that would be as informative."
            )
        say("The file was understood as follows.", "\n".join(f"- {note}" for note in notes))
        settings = [
            (name, setting_text(name, value), origin)
            for origin, given in (("assumed", book.assumed), ("given", book.settings))
            for name, value in given.items()
        ]
        self.table(
            "settings",
            pd.DataFrame(settings, columns=["Setting", "Value", "Origin"]),
            caption="The settings. A page that counts money says which terms it uses",
        )

    def distributions(self) -> alt.LayerChart:
        book = self.portfolio
        return charts.distributions(book.table, book.score, smallest=self.smallest)

    def roc(self) -> alt.LayerChart:
        return charts.roc_with_hull(self.portfolio.table, smallest=self.smallest)

    def cap(self) -> alt.LayerChart:
        return charts.cap_curve(self.portfolio.table, smallest=self.smallest)

    def statistics(self) -> None:
        rows = []
        for name, found in self.rankings.items():
            for key, title in _MEASURES.items():
                one = getattr(found, key)
                ends = " to ".join(number(end, ".3f") for end in one.interval)
                rows.append((name, found.loans, title, one.value, ends))
        self.table(
            "scores",
            pd.DataFrame(rows, columns=["Score", "Loans", "Statistic", "Value", "95% interval"]),
            {"Value": ".3f"},
            caption=f"Each score on all the goods and bads that have it{self._sample()}",
        )

    def gains(self, gains: pd.DataFrame) -> None:
        self.table(
            "gains",
            {title: gains[key] for key, (title, _) in _GAINS.items()},
            dict(_GAINS.values()),
            caption=f"Gains table for {self.portfolio.score}, riskiest first{self._sample()}",
        )
        order = "The bad rate never rises from one band to the next."
        if rises := (gains["bad_rate"].diff() > 0).sum():
            order = f"The bad rate rises at {rises} of the {counted(len(gains) - 1, 'step')}, "
            if clear := (gains["low"] > gains["high"].shift()).sum():
                order += f"and at {clear} the 95% intervals do not overlap: the order looks wrong."
            else:
                order += "but the bands' 95% intervals overlap, so chance may be the cause."
        say(order)

    def calibration(self, found: Calibration, gains: pd.DataFrame) -> None:
        score = self.portfolio.scores[0]
        if found.line is None:
            say("Goods and bads overlap at one score at most, so no line can be fitted.")
        else:
            linear, smallest = linear_table(score), self.smallest
            axis = f"Log odds stated by {score.name}" if found.forecasts else score.name
            display(calibration_charts.fitted_odds(linear, found.line, axis, smallest=smallest))
            slope = calibration.slope(found.line, linear, score.kind)
            say(
                "Each dot is a band with goods and bads, and its height above the dashed line is "
                f"its WoE. Bars are 95% intervals. {slope}",
                calibration.bend(found),
            )
        bands = gains.join(found.bands[["logistic", "isotonic"]])
        shown = {
            "Scores": bands["band"],
            "Log odds": bands["log_odds"],
            "Bad rate": bands["bad_rate"],
            "95% interval": [span(ends, 1) for ends in bands[["low", "high"]].to_numpy()],
            "Logistic PD": bands["logistic"],
            "Isotonic PD": bands["isotonic"],
        }
        self.table(
            "calibration",
            shown,
            {"Log odds": ".2f"} | dict.fromkeys(["Bad rate", "Logistic PD", "Isotonic PD"], ".1%"),
            caption=f"Each band's bad rate, as seen and as calibrated{self._sample()}",
        )
        if self.live:
            say("**Do not use these PDs as forecasts** until the book has an outcome window.")
        self.record(
            gains=interval_column(bands, "bad_rate").rename(columns={"woe": "information"}),
            straight_line_p_value=found.straightness and found.straightness.p_value,
        )

    def backtests(self) -> None:
        if not self._backtests:
            say("No score here is a probability. To test a column of PDs, add it to `score`.")
        elif self.live:
            say("Stated PDs cannot be tested fairly until the book has an outcome window.")
            return
        for place, (name, test) in enumerate(self._backtests.items(), 1):
            table, bands = self.portfolio.tables[name], test.bands
            say(calibration.reading(name, table))
            display(calibration_charts.forecasts(test, name))
            loans = "Effective loans" if answer.is_weighted(self.portfolio) else "Loans"
            shown = {
                "Scores": band_names(table, bands["start"], bands["stop"]),
                loans: bands["effective_loans"],
                "Forecast": bands["forecast"],
                "Bad rate": bands["bad_rate"],
                "Jeffreys test": bands["jeffreys"].map(p_text),
            }
            self.table(
                f"backtest {place}",
                shown,
                {loans: ",.0f", "Forecast": ".2%", "Bad rate": ".2%"},
                caption=f"The forecasts of {name} against outcomes; a small p-value means too low",
            )
            say(calibration.verdict(test, table.bad_rate))

    def rivals(self) -> None:
        book, common = self.portfolio, rival_tables(self.portfolio)
        areas = {name: auc(table) for name, table in common.items()}
        self.record(common_auc=areas)
        if len(book.scores) == 1:
            say("To compare another score with this one, name both columns in `score`.")
        elif not common:
            say("Too few goods and bads have every score, so they cannot be compared fairly.")
        else:
            display(charts.rival_rocs(common, smallest=self.smallest))
            listed = series(f"{area:.3f} for {escaped(name)}" for name, area in areas.items())
            say(f"On the {common[book.score].loans:,} loans with every score, the AUC is {listed}.")
            if "rejected applicant" in book.excluded:
                say("The rejects are missing, which handicaps whichever score turned them away.")

    def record_results(self) -> None:
        book, table = self.portfolio, self.portfolio.table
        grid = Grid(uniform_curve(book), self.smallest)
        self.record(
            rows_read=book.rows_read,
            rows_used=book.rows_used,
            excluded=book.excluded,
            score=book.score,
            **vars(self.rankings[book.score]),
            bad_rate=table.bad_rate,
            whole_life_bad_rate=self.live and self.live.bad_rate,
            population_odds=table.odds,
            ks_cutoff=table.cutoff(grid.nearest(ks_index(table))),
            hull_auc=auc(hull(table)),
            scores=self.rankings,
            backtests={name: _figures(test) for name, test in self._backtests.items()},
        )
        self.declare(*KEYS)

    @property
    def _backtests(self) -> dict[str, Backtest]:
        found = calibrations(self.portfolio)
        return {name: one.forecasts for name, one in found.items() if one.forecasts}

    def _sample(self) -> str:
        if self.live:
            return " (finished loans only)" if self.live.finished_only else " (defaults so far)"
        window = self.options.outcome_months
        return f" (bad within {counted(window, 'month')})" if window else ""


def _figures(test: Backtest) -> dict[str, Any]:
    bands = interval_column(test.bands, "bad_rate").drop(columns=["start", "stop"])
    return vars(test) | {"bands": bands}
