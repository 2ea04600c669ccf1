"""The sentences and tables of the chapter small-samples."""

from functools import cached_property

from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.scorecards import shrinkage
from scoreworth.scorecards.learning_curves import OPINION_WORTH
from scoreworth.scorecards.sample_study import SampleStudy, crossings, sample_study
from scoreworth.wording import basis_points, counted, percent, series
from scoreworth_pages.shared.cards import CardChapter
from scoreworth_pages.small_samples import charts

_KINDS = {
    "own_variables": "Own variables",
    "own_weights": "Own weights",
    "averaged": "Averaged",
    "pooled": "Pooled",
}
_METHODS = {
    "regression": "Logistic regression",
    "raw": "Raw weights of evidence",
    "shrunk": "Shrinkage",
    "prior": "Prior",
    "both": "Shrinkage and prior",
    "both_as_printed": "The same, as log ratios of rates",
}
_KEYS = (
    *("approval_rate", "loans", "features", "split_by", "segments", "largest_segment"),
    *("learning_curve", "profit_estimates", "flat_maximum", "cards", "loans_to_beat_generic"),
)


class Page(CardChapter):
    @cached_property
    def study(self) -> SampleStudy | Unavailable:
        return sample_study(self.portfolio, self.valued)

    def answer(self) -> None:
        if isinstance(study := self.study, Unavailable):
            why = escaped(study.reason) or "It names no `features`."
            self.headline(f"No scorecard can be built on this portfolio. {why}", money=False)
            return
        market, (verdict, evidence) = study.market, self._verdict(study)
        today = "as today" if study.is_todays else "an assumption"
        counts = (
            f"Every card accepts {percent(study.approval_rate)} of the loans that judge it "
            f"({today}), so the figures compare cards and are no advice on a cut-off."
        )
        if market.segments:
            counts += (
                f" Split by {market.split_by}, the largest segment, “"
                f"{market.segments[study.largest]}”, plays the lender, and the rest its peers. "
                "The lender's sums and shares are of that segment's money."
            )
        self.headline(
            f"**{verdict}** {evidence}", finding=verdict, counts=f"{self.chosen} {counts}"
        )
        warn(*map(escaped, market.warnings))

    def generic_cards(self) -> None:
        study = self.available(self.study, to="compare generic scorecards with each segment's own")
        if study is None:
            return
        market = study.market
        built = f"We build cards on {counted(study.loans, 'loan')} from {series(market.names)}."
        say(escaped(" ".join([built, *market.notes])))
        if (cards := study.cards) is None:
            self.needs("segment", to="name a column that splits the loans into large groups")
            return
        rows = [
            {"Card": _KINDS[kind], "Bads rejected": card.bads_rejected}
            | {"Bad debt saved": None if kind == "pooled" else card.bad_debt_saved}
            | self.lead_cells(None if kind == "pooled" else card.gain)
            for kind, card in cards.items()
        ]
        self.table(
            "cards",
            rows,
            {"Bads rejected": ".1%", "Bad debt saved": ".1%", "Lead": "bp"},
            caption=f"All {len(market.segments)} segments together, with cards of "
            f"{counted(study.variables, 'characteristic')}. Leads are over the pooled card, and "
            "savings are shares of its bad debt",
        )
        places = {1: "Ahead of pooling", 0: "Within chance of pooling", -1: "Behind pooling"}
        said = []
        for sign, place in places.items():
            if kinds := [k for k in cards if k != "pooled" and cards[k].gain.sign == sign]:
                said.append(f"{place}: {series(_KINDS[kind].lower() for kind in kinds)}.")
        say(" ".join(said))

    def worked(self, goods: list[int], bads: list[int], opinion: list[float], worth: int) -> None:
        seen = shrinkage.GoodRates.from_counts(goods, bads)
        shrunk = shrinkage.shrunk(seen)
        believed = shrinkage.with_prior(shrunk, opinion, worth)
        rates = {"Seen": seen.rates, "Shrunk": shrunk.rates, "With prior": believed.rates}
        points = {
            "Raw WoE": shrinkage.evidence_card(seen),
            "Corrected WoE": shrinkage.evidence_card(believed),
        }
        self.table(
            "worked",
            {"Band": range(1, len(goods) + 1)} | rates | points,
            dict.fromkeys(rates, ".1%") | dict.fromkeys(points, "+.2f"),
            caption="From good rates to weights of evidence in the invented sample",
        )

    def small_cards(self) -> None:
        study = self.available(self.study, to="test these cards on small samples of the loans")
        if study is None:
            return
        curve = study.learning_curve
        rival = "random selection" if curve.generic is None else "the generic card"
        rows = [{"Card": _METHODS[m]} | self.lead_cells(at[0]) for m, at in curve.gains.items()]
        caption = f"The mean lead over {rival} of cards built on {curve.sizes[0]} loans"
        self.table("small_cards", rows, {"Lead": "bp"}, caption=caption)
        if curve.generic is None:
            say("With no other segment to stand in for an expert, there is no prior.")
            return
        shrunk, prior = (basis_points(curve.over_raw(method)) for method in ("shrunk", "prior"))
        say(
            f"Against the raw weights, shrinkage adds {shrunk} and the prior {prior}. The other "
            f"segments stand in for the expert, whom we assume to be worth {OPINION_WORTH} loans."
        )

    def learning_curve(self) -> None:
        if study := self.available(self.study, to="draw the learning curve"):
            display(charts.learning(study.learning_curve))

    def estimates(self) -> None:
        study = self.available(self.study, to="test these estimates on small samples of the loans")
        if study is None:
            return
        trial = study.estimates
        marks = {name: at[0] for name, at in trial.marks.items() if name != "held_out"}
        self.table(
            "estimates",
            [
                {"Estimate": charts.ESTIMATES[name], "Bias": mark.bias, "Typical error": mark.error}
                for name, mark in marks.items()
            ],
            {"Bias": "bp", "Typical error": "bp"},
            caption=f"Errors in a card's profit, as estimated from its own {trial.sizes[0]} loans, "
            f"over {trial.samples[0]} samples. The typical error is the root mean square",
        )
        said = (
            "Removing the bias leaves the noise. The best of these estimates typically misses by "
            f"{basis_points(min(mark.error for mark in marks.values()))}, where the card's whole "
            f"gain over random selection on these {trial.loans:,} loans is "
            f"{basis_points(trial.over_random('held_out')[0])}."
        )
        if trial.loans < 10 * trial.sizes[0]:
            said += " With so few loans the samples overlap, so this is only an illustration."
        say(said)
        if len(trial.sizes) > 1:
            display(charts.estimated(trial))

    def flat_maximum(self) -> None:
        if not (study := self.available(self.study, to="see what errors in the points cost")):
            return
        spoilt = study.flat_maximum
        earns = self.lead(spoilt.worth, "random selection", sum(study.market.parts))
        if spoilt.worth.sign <= 0:
            say(f"Unspoilt, the card earns {earns}. There may be no hill here to be flat.")
            return
        display(charts.flat(spoilt))
        half = spoilt.kept(spoilt.profits[spoilt.errors.index(0.5)])
        say(
            f"Unspoilt, the card earns {earns}. With errors of 50% it keeps {percent(half)} of "
            "that, where the rule says 89%. With only +1 for each attribute that is better than "
            f"average and −1 for each that is worse, it keeps "
            f"{percent(spoilt.kept(spoilt.signs_only))}."
        )

    def record_results(self) -> None:
        uniform = self.study if self.valued is None else sample_study(self.portfolio)
        each = None if isinstance(uniform, Unavailable) else crossings(self.portfolio, uniform)
        self.record(**_figures(uniform), loans_to_beat_generic_by_segment=each)
        self.record_advised(**_figures(self.study))

    def _verdict(self, study: SampleStudy) -> tuple[str, str]:
        """What to do, and then what it is worth and how sure that is."""
        curve, parts = study.learning_curve, study.market.parts
        gains, least, most = curve.gains["regression"], curve.sizes[0], curve.sizes[-1]
        worth, surely = study.flat_maximum.worth, curve.overtakes(surely=True)
        if worth.sign <= 0 and not (surely and curve.profits["regression"][-1] > curve.at_random):
            return (
                "No scorecard on these features clearly earns more than random selection.",
                f"One built on all the loans earns {self.lead(worth, 'that', sum(parts))}.",
            )
        rival = "random selection" if curve.generic is None else "the generic card"
        first, last = (self.lead(gains[at], rival, parts[study.largest]) for at in (0, -1))
        small = f"Built on {least} loans, the lender's own card earns {first}."
        large = f"Built on {most:,}, it earns {last}." if most > least else ""
        if curve.generic is None:
            verdict = f"With {surely or most:,} loans, a scorecard beats random selection."
        elif (needed := curve.overtakes()) is None:
            verdict = f"A new lender should use a generic scorecard, even with {most:,} loans."
        elif needed > least:
            span = f"between {curve.sizes[curve.sizes.index(needed) - 1]:,} and {needed:,} loans"
            doubt = "" if surely else ", and its own is not shown to do better even then"
            verdict = f"A new lender should use a generic scorecard until it has {span}{doubt}."
        else:
            verdict = f"A new lender can build its own scorecard from {least} loans."
        return verdict, f"{small} {large}".strip()


def _figures(study: SampleStudy | Unavailable) -> dict[str, object]:
    if isinstance(study, Unavailable):
        return dict.fromkeys(_KEYS)
    market, split = study.market, bool(study.market.segments)
    return {
        "approval_rate": study.approval_rate,
        "loans": study.loans,
        "features": market.names,
        "split_by": market.split_by or None,
        "segments": market.segments,
        "largest_segment": market.segments[study.largest] if split else None,
        "learning_curve": study.learning_curve,
        "profit_estimates": study.estimates,
        "flat_maximum": study.flat_maximum,
        "cards": study.cards,
        "loans_to_beat_generic": study.learning_curve.overtakes() if split else None,
    }
