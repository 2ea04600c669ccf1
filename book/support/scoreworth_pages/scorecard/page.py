"""The sentences and tables of the chapter scorecard."""

from functools import cached_property

from IPython.display import display

from scoreworth.core.estimate import Unavailable
from scoreworth.display.output import escaped, say, warn
from scoreworth.portfolio.history import BAD_ARREARS
from scoreworth.scorecards.card import Scorecard
from scoreworth.scorecards.folds import feature_warnings
from scoreworth.scorecards.validation import Validation, validate
from scoreworth.wording import counted, percent
from scoreworth_pages.scorecard import charts
from scoreworth_pages.shared.cards import CardChapter

_COLUMNS = {
    "characteristic": "Characteristic",
    "attribute": "Attribute",
    "loans": "Loans",
    "bad_rate": "Bad rate",
    "weight_of_evidence": "WoE",
    "points": "Points",
}
_FORM = (
    "The form asks for yearly `income`, debt payments as a share of it (`debt_ratio`), the share "
    "of credit limits in use (`utilisation`), and recent applications for credit (`enquiries`)."
)
# PDtoolkit's README, for the duration of credit in the German credit data.
_PRINTED_EVIDENCE, _PRINTED_VALUE = (1.3122, 0.3466, -0.1959, -1.1350), 0.2677


class Page(CardChapter):
    @cached_property
    def study(self) -> Validation | Unavailable:
        return validate(self.portfolio)

    def answer(self) -> None:
        if isinstance(study := self.study, Unavailable):
            why = escaped(study.reason) or "It names no `features`."
            self.headline(f"No scorecard can be tested on this portfolio. {why}", money=False)
            return
        lent = self.curve.lent
        worth = f", which come to {self.money.amount(lent * study.part)}" if lent else ""
        counts = (
            f"Sums and shares are of all the {counted(study.validation_loans, 'loan')} held "
            f"out{worth}. Each model accepts {percent(study.approval_rate)} of them, so the "
            "figures compare models and are no advice on a cut-off."
        )
        if study.open_share:
            counts += (
                " Some of these loans are open, or still being repaid. Their forecast knows "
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

    def published(self, card: Scorecard) -> None:
        rows = card.points.rename(columns=_COLUMNS)
        figures = {"WoE, printed": _PRINTED_EVIDENCE, "WoE, computed": rows["WoE"]}
        (value,) = card.information_values.values()
        self.table(
            "published",
            rows[["Attribute"]].assign(**figures, Points=rows["Points"]),
            dict.fromkeys(figures, ".4f") | {"Points": ".0f"},
            caption=f"The term of the loan in months, in the German credit data. The IV is printed "
            f"as {_PRINTED_VALUE}, and computed as {value:.4f}",
        )

    def explain(self, card: Scorecard | Unavailable) -> None:
        if isinstance(card, Unavailable):
            self.unavailable(card, to="name the columns that were known at the decision")
            return
        options, values = self.options, card.information_values
        event = "defaults"
        if options.history_month:
            event = f"reaches {options.bad_arrears or BAD_ARREARS} days past due or is written off"
        window = options.outcome_months
        within = f"within {counted(window, 'month')}" if window else "in the time on file"
        loans = counted(card.points["loans"].sum() / len(values), "loan")
        said = f"Here a loan is bad if it {event} {within}. That gives {loans} to build on."
        say(said, _FORM if self.portfolio.example == "instalments" else "")
        warn(*map(escaped, feature_warnings(card)))
        display(charts.strengths(card))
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
        study = self.available(self.study, to="test a scorecard on loans that it never saw")
        if study is None:
            return
        built, held = counted(study.development_loans, "loan"), f"{study.validation_loans:,}"
        if study.held_from:
            how = f"the {held} issued from {study.held_from}: a test out of time"
        else:
            how = f"{held} drawn at random, for want of enough dated loans to test out of time"
        chosen = ""
        if study.seasoned:
            chosen = (
                "This test takes only loans issued at least half a term ago, since much of a "
                "younger one's profit is a forecast. "
            )
        if study.open_share and not self.options.outcome_months:
            chosen += "With no window set, open loans count as good in this test. "
        if study.sampled:
            chosen += "For speed, the loans are a random sample. "
        first, (low, high) = study.card.development_auc, study.auc_interval
        if first > high:
            verdict = "The fall is beyond chance: the card overfits, or the loans have changed."
        else:
            verdict = "So the card has not clearly lost any of its power."
        say(
            f"{chosen}We build the card again on {built}, and hold out {how}. Its AUC is "
            f"{first:.3f} on the first and {study.card.validation_auc:.3f} on the second (95% "
            f"interval {low:.3f} to {high:.3f}). {verdict}"
        )

    def challenger(self) -> None:
        if not (study := self.available(self.study, to="value a challenger against the card")):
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
            rows,
            formats | dict.fromkeys(("Gain over random", "Lead"), "bp"),
            caption=f"Each model accepts {percent(study.approval_rate)} of the held-out loans",
        )
        display(charts.gains(study))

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
