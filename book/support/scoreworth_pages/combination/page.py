"""The sentences and tables of the chapter combination."""

from functools import cached_property

import altair as alt
import numpy as np
import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.display.output import escaped, say
from scoreworth.examples.published import thomas_table_12_1
from scoreworth.rivals.comparison import distinct
from scoreworth.rivals.scores import ScoreCombination, combine_scores
from scoreworth.rivals.sufficiency import verdict
from scoreworth.rivals.together import RATES, Together, figures_without_combining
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
            same = "The scores put the loans in the same order, so combining them adds nothing"
            return self.open_with(f"**{same}**{self.where}.", f"{same}.")
        advice = {
            1: "Combining the scores pays",
            0: "Combining the scores cannot be shown to pay",
            -1: "Combining the scores does worse",
        }[found.gain.sign]
        best, meets = escaped(found.benchmark), found._valued.meets
        if meets == [True, False]:
            advice = "Only together can the scores meet the limits"
        elif meets == [False, True]:
            advice = "The combined score cannot meet the limits"
        names = "the combined score", found.benchmark
        gap, brief = (escaped(self.part.gap(gain)) for gain in (found.gain, found.gain.value))
        return self.open_with(
            f"**{advice}**{self.where}{self.under}: held out, it changes the profit of {best}, "
            f"which earns most alone, by **{gap}**. {self._purchase(found)}",
            f"{advice}: it changes the profit of {best} by {brief}.",
            [name for name, met in zip(names, meets, strict=True) if not met],
        )

    def published(self) -> None:
        model = Screening(first=0.6, second=0.4, between=0.1, bad_rate=0.2)
        exact, printed = np.array([model.bad_rates(rate) for rate in RATES]), thomas_table_12_1()
        frame, formats = {"Approval rate": RATES}, {"Approval rate": ".0%"}
        for place, label in enumerate(["First", "Second", "Both", "Sum"]):
            frame[f"{label}, printed"] = printed.to_numpy()[:, place]
            frame[f"{label}, computed"] = exact[:, place]
            formats |= {f"{label}, printed": ".1%", f"{label}, computed": ".2%"}
        caption = (
            "Bad rates among those accepted (Thomas, Edelman and Crook 2002, their Table 12.1)"
        )
        self.table("published", frame, formats, caption=caption)

    def explain(self, combined: ScoreCombination | Unavailable) -> alt.LayerChart | None:
        to = "two or more columns, filled for the same loans"
        if not (found := self.available(combined, to=to)):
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
        mixed = judged.panel.table(judged.comparison.combined.score)
        return charts.roc_curves(judged.names, judged.panel.tables, mixed, self.smallest)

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

    def sufficiency(self) -> None:
        if not self.found:
            return
        study = self.found._judged
        first, second = (study.names[column] for column in study.pair)
        between, over_first = study.integrals[1]
        say(escaped(f"On the ROC curves, {STANDINGS[study.roc_verdict].format(first, second)}."))
        self._integral(study, between, first, second, self.colours([first])[0])
        sufficient = "is not" if verdict(over_first) in ("first", "neither") else "may be"
        say(escaped(f"On these loans, {first} {sufficient} sufficient for the combination."))
        self._integral(study, over_first, "the combination", first, charts.COMBINED)

    def record_results(self) -> None:
        assumed = self.found and self.options.score_fee is None
        self.record(assumed={"score_fee": self.fee} if assumed else {})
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
        doubtful, (_, adds) = percent(purchase.bought), self.gaps(purchase.gain)
        return f"{start} buying {other} only for the {doubtful} most in doubt adds {adds}."

    def _integral(
        self, study: Together, gaps: list[Estimate], name: str, against: str, colour: str
    ) -> None:
        grid, kept = study.integrals[0], study.spaced()
        if len(kept) > 1:
            title = f"By the integral, {STANDINGS[verdict(gaps)].format(name, against)}"
            curve = name, [gaps[place] for place in kept], colour
            display(charts.integrals(grid[kept], [curve], against, np.nan, title))
