"""The sentences and tables of the chapter scorecard."""

from functools import cached_property

import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.scorecards.card import Scorecard
from scoreworth.scorecards.folds import feature_warnings
from scoreworth.scorecards.validation import Validation, validate
from scoreworth.wording import counted, number, percent
from scoreworth_pages.scorecard import charts
from scoreworth_pages.small_samples.leads import CardChapter

_COLUMNS = {
    "characteristic": "Characteristic",
    "attribute": "Attribute",
    "loans": "Loans",
    "bad_rate": "Bad rate",
    "weight_of_evidence": "WoE",
    "points": "Points",
}


class Page(CardChapter):
    @cached_property
    def study(self) -> Validation | Unavailable:
        return validate(self.portfolio)

    def answer(self) -> None:
        if isinstance(study := self.study, Unavailable):
            why = escaped(study.reason) or "It names no `features`."
            self.headline(f"No scorecard can be tested on this portfolio. {why}", money=False)
            return
        counts = (
            f"Sums and shares are of the {counted(study.validation_loans, 'loan')} held out. Each "
            f"model accepts {percent(study.approval_rate)} of them, so the figures compare models "
            "and are no advice on a cut-off."
        )
        if study.open_share:
            counts += (
                f" Open loans hold {percent(study.open_share)} of that money. Their forecast knows "
                "nothing of the features, so gaps between models are understated."
            )
        verdict = _verdict(study)
        self.headline(
            f"**{verdict}** Accepting {percent(study.approval_rate)} of loans that it never saw, "
            "the card earns "
            f"{self.lead(study.card.gain, 'random selection', study.part)}. The challenger earns "
            f"{self.lead(study.lead, 'the card', study.part)}.",
            finding=verdict,
            ranking=True,
            counts=counts,
        )

    def explain(self, card: Scorecard | Unavailable) -> None:
        if isinstance(card, Unavailable):
            self.unavailable(card, to="name the columns that were known at the decision")
            return
        window, values = self.portfolio.options.outcome_months, card.information_values
        within = f"within {counted(window, 'month')}" if window else "as the outcome column says"
        strongest = max(values, key=values.__getitem__)
        say(
            f"Here a loan is bad if it defaults {within}. The strongest characteristic by itself "
            f"is {escaped(strongest)}, with an information value of {number(values[strongest])}."
        )
        warn(*map(escaped, feature_warnings(card)))
        display(charts.evidence(card, strongest))
        self.table(
            "card",
            card.points.rename(columns=_COLUMNS),
            {"Loans": ",.0f", "Bad rate": ".1%", "WoE": ".2f", "Points": ".0f"},
            caption=f"The scorecard. Start from {card.base}, and add each characteristic's points",
        )
        self.record(
            base=card.base,
            points=card.points,
            information_values=[
                {"characteristic": name, "information_value": value}
                for name, value in values.items()
            ],
        )

    def validation(self) -> None:
        if isinstance(study := self.study, Unavailable):
            self.unavailable(study, to="test a scorecard on loans that it never saw")
            return
        built, held = counted(study.development_loans, "loan"), f"{study.validation_loans:,}"
        if study.held_from:
            how = f"the {held} issued from {study.held_from}: a test out of time"
        else:
            how = f"{held} drawn at random, for want of enough dated loans to test out of time"
        say(
            f"We build the card again on {built}, and hold out {how}. Its AUC is "
            f"{number(study.card.development_auc, '.3f')} on the first and "
            f"{number(study.card.validation_auc, '.3f')} on the second."
        )

    def challenger(self) -> None:
        if isinstance(study := self.study, Unavailable):
            self.unavailable(study, to="value a challenger against the card")
            return
        rows = [
            {"Model": name, "AUC, development": one.development_auc}
            | {"AUC, held out": one.validation_auc, "Gain over random": one.gain.value}
            | self.lead_cells(lead)
            for name, one, lead in (
                ("Scorecard", study.card, None),
                ("Challenger", study.challenger, study.lead),
            )
        ]
        formats = dict.fromkeys(("AUC, development", "AUC, held out"), ".3f")
        self.table(
            "models",
            pd.DataFrame(rows),
            formats | dict.fromkeys(("Gain over random", "Lead"), "bp"),
            caption=f"Each model accepts {percent(study.approval_rate)} of the held-out loans",
        )
        display(charts.gains(study))
        say(_verdict(study))

    def record_results(self) -> None:
        self.declare("base", "points", "information_values", "validation")
        if isinstance(study := self.study, Unavailable):
            self.record_advised(card_gain=None, challenger_lead=None)
            return
        names = ("development_loans", "validation_loans", "held_from", "approval_rate")
        figures = {name: getattr(study, name) for name in names}
        areas = {
            "card_auc": study.card.validation_auc,
            "challenger_auc": study.challenger.validation_auc,
        }
        self.record(validation=figures | areas)
        self.record_advised(card_gain=study.card.gain, challenger_lead=study.lead)


def _verdict(study: Validation) -> str:
    if study.lead.sign > 0 and study.challenger.gain.sign > 0:
        return "The gradient-boosted challenger earns more than the scorecard."
    if study.card.gain.sign <= 0:
        return "A scorecard on these features is not shown to earn more than random selection."
    if study.lead.sign < 0:
        return "The scorecard earns more than the gradient-boosted challenger."
    return "The scorecard beats random selection, and gradient boosting is not shown to do better."
