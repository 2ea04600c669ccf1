"""The sentences and tables of the chapter combination."""

from functools import cached_property

import altair as alt
import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say
from scoreworth.examples.published import thomas_table_12_1
from scoreworth.rivals.comparison import distinct
from scoreworth.rivals.scores import ScoreCombination, combine_scores
from scoreworth.rivals.together import RATES, figures_without_combining
from scoreworth.rivals.trivariate import Screening
from scoreworth.wording import basis_points, number, p_text, percent
from scoreworth_pages.combination import charts
from scoreworth_pages.shared.compared import Compared

ASSUMED_FEE = 0.001
METHODS = {
    "expected_profit": "Expected profit",
    "logistic": "Logistic regression",
    "bayesian": "Bayesian updating",
    "alternating": "Regression and tree",
    "hull": "Joint ROC hull",
}
STANDINGS = {
    "first": "{0} is clearly ahead in places, and nowhere clearly behind",
    "second": "{1} is clearly ahead in places, and nowhere clearly behind",
    "neither": "{0} and {1} are each clearly ahead in places",
    "unclear": "{0} and {1} cannot be told apart",
}


class Page(Compared):
    @cached_property
    def found(self) -> ScoreCombination | None:
        found = combine_scores(self.portfolio)
        return None if isinstance(found, Unavailable) else found

    @property
    def fee(self) -> float:
        given = self.options.score_fee
        return ASSUMED_FEE if given is None else given

    def answer(self) -> None:
        if not (found := self.found):
            why = str(combine_scores(self.portfolio))
            text = f"{why} The theory and the published example still apply."
            return self.headline(text, finding=why, money=False)
        if len(distinct(found._valued.panel)) == 1:
            same = "The scores put the loans in the same order, so combining them adds nothing."
            return self.open_with(f"**{same}**", same)
        verdict = {
            1: "Combining the scores pays",
            0: "Combining the scores cannot be shown to pay",
            -1: "Combining the scores does worse",
        }[found.gain.sign]
        best, meets = escaped(found.benchmark), found._valued.meets
        if meets == [True, False]:
            verdict = "Only together can the scores meet the limits"
        elif meets == [False, True]:
            verdict = "The combined score cannot meet the limits"
        names = "the combined score", found.benchmark
        gap, brief = (escaped(self.part.gap(gain)) for gain in (found.gain, found.gain.value))
        return self.open_with(
            f"**{verdict}**{self.where}{self.under}: held out, it changes the profit of {best}, "
            f"which earns most alone, by **{gap}**. {self._purchase(found)}",
            f"{verdict}: it changes the profit of {best} by {brief}.",
            [name for name, met in zip(names, meets, strict=True) if not met],
        )

    def published(self, *, first: float, second: float, between: float, bad_rate: float) -> None:
        model = Screening(first=first, second=second, between=between, bad_rate=bad_rate)
        exact, printed = np.array([model.bad_rates(rate) for rate in RATES]), thomas_table_12_1()
        frame, formats = pd.DataFrame({"Approval rate": RATES}), {"Approval rate": ".0%"}
        for place, label in enumerate(["First", "Second", "Both", "Sum"]):
            frame[f"{label}, printed"] = printed.to_numpy()[:, place]
            frame[f"{label}, computed"] = exact[:, place]
            formats |= {f"{label}, printed": ".1%", f"{label}, computed": ".2%"}
        caption = (
            "Bad rates among those accepted (Thomas, Edelman and Crook 2002, their Table 12.1)"
        )
        self.table("published", frame, formats, caption=caption)

    def explain(self, found: ScoreCombination | Unavailable) -> alt.LayerChart | None:
        if isinstance(found, Unavailable):
            self.unavailable(found, to="two or more columns, filled for the same loans")
            return None
        method = found._valued.method
        methods = found.methods.rename(METHODS | {method: f"Combined: {METHODS[method].lower()}"})
        frame = pd.concat([found.scores.rename("{} alone".format), methods])
        formats = {"AUC": ".3f", "Approved": ".1%", "Gain": "bp", "Low": "bp", "High": "bp"}
        frame = frame.set_axis(list(formats), axis=1).reset_index(names="Method")
        caption = f"Held-out gains over {found.benchmark} alone{self.where}, with intervals"
        self.table("methods", frame, formats, caption=caption)
        judged, test = found._judged, found._judged.auc_test
        gap = test.difference
        say(
            "Against the best-ranking score, logistic regression changes the AUC by "
            f"{number(gap.value, '+.3f')} (95% interval {number(gap.low, '.3f')} to "
            f"{number(gap.high, '.3f')}; DeLong's {p_text(test.p_value)}).",
            "These approval rates are for the loans compared, and are no policy for the book."
            if self.loans.subset
            else "",
        )
        combined = judged.panel.table(judged.comparison.combined.score)
        return charts.roc_curves(judged.names, judged.panel.tables, combined, self.smallest)

    def buying(self) -> alt.LayerChart | None:
        if not self.found:
            return None
        study, part = self.found._valued, self.part
        worth, purchase = study.offer.worth, study.offer.at(self.fee)
        text = (
            f"Given free for everyone, {study.names[study.partner]} changes the profit of a lender "
            f"with {study.names[0]}{self.where} by {part.gap(worth)}."
        )
        if worth.value > 0:
            text += " That is the most to pay for scoring everyone."
        if len(study.names) > 2:
            text += " The partner is the one that adds most, a choice which flatters it a little."
        if purchase.bought and purchase.gain.sign > 0:
            text += (
                f" At this fee, the best band declines {percent(purchase.declined)} unseen, "
                f"accepts {percent(purchase.accepted)} unseen, and buys for the rest. Buying for "
                f"everyone would change profit by {part.gap(worth.value - self.fee)}."
            )
        say(escaped(text))
        if self.options.score_fee is None:
            say("Set `score_fee` to the price of one score, as a share of the average loan.")
        purchases = study.purchases(self.fee)
        return charts.fees(purchases, worth.value, self.fee) if purchases[1:] else None

    def policies(self) -> alt.LayerChart | None:
        if not self.found or not self.found._valued.has_tenths:
            return None
        study = self.found._valued
        names = [study.names[column] for column in study.pair]
        labels = [f"{name} alone" for name in names]
        return charts.policies(RATES, study.policy_gains, labels, self.colours(names))

    def sufficiency(self, *, combined: bool = False) -> alt.LayerChart | None:
        if not self.found:
            return None
        study = self.found._judged
        found, (grid, gaps), kept = study.sufficiency, study.integrals, study.spaced()
        names, verdict = (found["first"], found["second"]), found["integral"]
        if combined:
            names, verdict = ("the combination", names[0]), found["integral_with_combined"]
            sufficient = "is not" if verdict in ("combined", "neither") else "may be"
            text = f"On these loans, {names[1]} {sufficient} sufficient for the combination."
            verdict = {"combined": "first", "first": "second"}.get(verdict, verdict)
        else:
            text = f"On the ROC curves, {STANDINGS[found['roc']].format(*names)}."
        title = f"By the integral, {STANDINGS[verdict].format(*names)}"
        say(escaped(text))
        if len(kept) < 2:
            return None
        colour = charts.COMBINED if combined else self.colours(names)[0]
        curve = names[0], [gaps[combined][place] for place in kept], colour
        return charts.integrals(grid[kept], [curve], names[1], np.nan, title)

    def record_results(self) -> None:
        self.record(assumed={})
        self.record_advised()
        if found := self.found:
            ranking = found._judged.ranking_figures()
            self.record(**found._judged.figures(self.portfolio, self.fee), **ranking)
            advised = found._valued.figures(self.portfolio, self.fee)
            # The AUCs stand once, at the top level.
            advised["methods"] = {
                name: {key: value for key, value in vars(entry).items() if key != "auc"}
                for name, entry in advised["methods"].items()
            }
            self.record_advised(**advised, subset=self.loans.subset)
            if self.options.score_fee is None:
                self.record(assumed={"score_fee": self.fee})
        else:
            self.record(**figures_without_combining(self.portfolio))
        names = "benchmark methods policy_bad_rates profit_per_applicant purchase second_score "
        names += "sufficiency purchase_band"
        self.declare(
            *names.split(), with_intervals=["held_out_gain", "auc_gain", "second_score_worth"]
        )

    def _purchase(self, found: ScoreCombination) -> str:
        study = found._valued
        purchase, other = study.offer.at(self.fee), escaped(study.names[study.partner])
        fee = "an assumed fee" if self.options.score_fee is None else "a fee"
        start = f"For a lender with {self.score}, at {fee} of {basis_points(self.fee)} of the loan,"
        if not purchase.bought or purchase.gain.value <= 0:
            return f"{start} {other} is not worth buying."
        luck = "" if purchase.gain.sign else ", which could be luck"
        return (
            f"{start} buying {other} only for the {percent(purchase.bought)} most in doubt adds "
            f"{escaped(self.part.gap(purchase.gain.value))}{luck}."
        )
