"""The sentences and tables of the chapter review."""

from dataclasses import asdict, fields

import pandas as pd
from IPython.display import display

from scoreworth.core.estimate import Estimate, Unavailable
from scoreworth.cutoffs.limits import NAMES
from scoreworth.cutoffs.rules.advised import advised_rule
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say
from scoreworth.display.richer import unscored_evidence
from scoreworth.policies.moving import LEAST_GAIN, Move
from scoreworth.policies.review import Review, review_policy
from scoreworth.policies.shifts import ALARM, beyond_chance
from scoreworth.wording import basis_points, counted, number, percent, series
from scoreworth_pages.review import charts

Found = Review | Unavailable
_FIGURES = [one.name for one in fields(Review) if not one.name.startswith("_")]
_ESTIMATES, _PARTS = ("risk", "ranking"), ("mix", "risk", "price")
_VERDICTS = {"keep": "Keep the policy", "move": "Move the cut-off", "rebuild": "Rebuild the score"}


class Page(Chapter):
    def answer(self) -> None:
        review = review_policy(self.portfolio)
        if isinstance(review, Unavailable):
            self.headline("**There is nothing to review yet.**", money=False)
            self.unavailable(review, to="a file that `scoreworth policy` saved")
            return
        verdict, evidence = _verdict(review), _evidence(review)
        if self.options.policy:
            which = "the saved policy"
        else:
            which = "the policy that the earlier loans would have chosen"
            if review.verdict != "rebuild":
                verdict = verdict.replace(" the ", " the earlier loans' ")
        shifted = f"There is a shift in {series(review.shifts)}." if review.shifts else evidence
        young = ""
        if review.projected_share:
            young = f" Of their money, {percent(review.projected_share)} is in loans still open."
        issued = f" issued from {review.since}" if review.since else ""
        said = (self._earned(review), evidence, _price(review), self._others(review))
        covered = " and that its forecast covers" if review._uncovered else ""
        self.headline(
            f"**{verdict}**: {escaped(self._why(review))}. {escaped(' '.join(filter(None, said)))}",
            finding=f"{verdict}. {shifted}",
            counts=f"This page judges {which} on {counted(review.loans, 'loan')}{issued} "
            f"that it accepts{covered}.{young}",
        )

    def policy(self, review: Found) -> None:
        if isinstance(review, Unavailable):
            say("There is no policy to review, so this portfolio has no figures below.")
            return
        rule, approval = review._policy.rule, review.approval_rate
        if rule.by:
            cuts = f"has cut-offs on {rule.score.column} that differ by {series(rule.by)}"
        elif rule.second:
            cuts = f"has a grid of cut-offs on {rule.score.column} and {rule.second.column}"
        else:
            cuts = f"cuts {rule.score.column} off at {_value(rule.cutoff)}"
        saved = self.options.policy
        whose = "The saved policy" if saved else f"Chosen before {review.since}, the policy"
        who = (
            "all scored applicants, with those rejected at the time,"
            if review._of_applicants
            else self.who
        )
        say(
            escaped(
                f"{whose} {cuts}. It was expected to accept {percent(approval['forecast'], 1)} of "
                f"{who} and accepts {percent(approval['actual'], 1)} of the later ones."
            )
        )
        if review.notes:
            say(escaped(" ".join(review.notes)), box="basis")

    def mix(self, review: Found) -> None:
        if isinstance(review, Unavailable):
            return
        found = review.stability
        frame = pd.DataFrame(
            {
                "Column": found["column"],
                "PSI": found["psi"],
                "Chance alone may reach": found["by_chance"],
                "Shift": [_shift(row) for row in found.to_dict("records")],
            }
        )
        formats = {"PSI": ".3f", "Chance alone may reach": ".3f"}
        self.table(
            "stability", frame, formats, caption="Stability of the score and of each feature"
        )
        score = "has shifted" if "mix" in review.shifts else "shows no shift worth naming"
        moved = [escaped(name) for name in found["column"][1:][found["shifted"][1:]]]
        features = f"Of the features, {series(moved) or 'none'} moved." if len(found) > 1 else ""
        say(f"The mix of scores {score}. {features}".strip())

    def defaults(self, review: Found) -> None:
        if isinstance(review, Unavailable):
            return
        if len(review.months) > 1:
            display(charts.defaults_by_month(review.months))
        bands = review.bands["riskiest"].map(_value)
        if len(bands) > 1 and review.bands["actual_defaults"].notna().all():
            display(charts.defaults_by_band(review.bands, bands.tolist(), self.portfolio.score))
        names = {"forecast_share": "Forecast share", "actual_share": "Actual share"}
        names |= {"forecast_defaults": "Forecast defaults", "actual_defaults": "Actual defaults"}
        frame = review.bands.assign(riskiest=bands)
        frame = frame.dropna(axis=1, how="all")
        frame = frame.rename(columns=names | {"riskiest": "Band from", "loans": "Later loans"})
        formats = dict.fromkeys(frame.columns[2:], ".1%") | {"Later loans": ",.0f"}
        caption = "The later loans by band of score, riskiest first"
        if "Actual defaults" in frame:
            caption += ". Defaults are those so far; the forecast is what the earlier loans did by "
            caption += "the same ages, chance included"
        self.table("bands", frame, formats, caption=caption)
        if review.risk is None:
            say("Defaults cannot yet be tested, so neither can the ranking.")
            return
        ranking = "The ranking cannot be tested: there are too few defaults, or it was never clear."
        if review.ranking is not None:
            ranking = f"The slope across the bands is {_times(review.ranking)}."
        say(f"For the same scores and ages, defaults are {_times(review.risk)}. {ranking}")

    def profit(self, review: Found) -> None:
        if isinstance(review, Unavailable) or review.profit is None:
            return
        display(charts.profit_parts(review.profit))
        parts = {name: review._changes[name] for name in _PARTS}
        change = review._changes["change"]
        clear = [name for name, part in parts.items() if beyond_chance(part)]
        chance = "" if change.sign else ", which could be chance"
        each = series(f"{name} {self._gap(part, None)}" for name, part in parts.items())
        beyond = f"{series(clear or ['none'])} {'is' if len(clear) < 2 else 'are'} beyond chance"
        beyond = f"Tested at {percent(ALARM)}, {beyond}."
        whole = f"The change from the forecast is {self._gap(change, review.lent)}{chance}."
        said = [whole, f"Its parts are {each}.", beyond]
        if "mix" in clear and "mix" not in review.shifts and review.lent:
            said.append("Mix here weighs each band by its money, where the PSI counts its loans.")
        if review.risk and "risk" in clear and (review.risk.value - 1) * parts["risk"].value > 0:
            said.append(
                "Risk here covers the loans' whole lives and the size of each loss, so it need not "
                "agree with the count of defaults above."
            )
        say(escaped(" ".join(said)))

    def verdict(self, review: Found) -> None:
        if isinstance(review, Unavailable):
            return
        said = [f"**{_verdict(review)}**: {escaped(self._why(review))}."]
        if (cycle := review._cycle) is not None and cycle.years:
            said.append(
                f"Over the whole file, [the best cycle](rebuild.ipynb) is a rebuild every "
                f"{number(cycle.years, '.1f')} years, if one costs "
                f"{percent(cycle._outlook.update_cost_ratio)} of what a new score is worth in a "
                "year (`update_cost_ratio`)."
            )
        elif cycle is not None and review.verdict == "rebuild":
            said.append(
                "That rests on the later loans alone: the whole file sets no "
                "[cycle of rebuilds](rebuild.ipynb)."
            )
        if (move := review._move) is not None:
            if review.verdict == "rebuild":
                said.append(f"Until then, move the cut-off: {escaped(self._moved(review, move))}.")
            said.append(self._new_rule(review, move))
        elif review.verdict == "rebuild":
            said.append(f"Until then, leave the cut-off: {self._no_move(review)}.")
        if _declines(review):
            said.append("Set `no_score: decline` in the saved rule.")
        if cycle is not None and cycle.status == "never_pays":
            said.append("The ranking has weakened, but [a rebuild](rebuild.ipynb) would not pay.")
        elif cycle is not None and review.verdict != "rebuild" and not cycle.years:
            said.append(
                "The ranking is weaker on the later loans, but that does not call for a rebuild. "
                "The score earns by setting prices, and the whole file does not show "
                "[decay](deterioration.ipynb). Check [the rate sheet](pricing.ipynb)."
            )
        say(" ".join(said))

    def record_results(self) -> None:
        review = review_policy(self.portfolio)
        estimates = ("change", "parts", "no_score", *_ESTIMATES)
        self.declare("change", *_FIGURES, "move", "no_score", with_intervals=estimates)
        self.record_advised()
        if isinstance(review, Review):
            figures = {name: getattr(review, name) for name in _FIGURES}
            move = review._move and asdict(review._move) | {"gain": review._move.gain}
            parts = {name: one for name, one in review._changes.items() if name in _PARTS}
            self.record(**figures, change=review._changes.get("change"), move=move)
            self.record(parts=parts or None, no_score=review._no_score)

    def _new_rule(self, review: Review, move: Move) -> str:
        accepts, rule = f"accepts {percent(move.approval_rate)} of them", review._policy.rule
        if move.advised and (name := advised_rule(self.portfolio).name):
            return f"The rule that the whole file recommends ({escaped(name)}) {accepts}."
        if move.cutoff is None:
            return "That means lending to no one."
        cutoff = f"**{escaped(_value(move.cutoff))}**"
        if move.advised:
            return f"A cut-off of {cutoff} {accepts}. It is the one that the whole file recommends."
        change = "A cut-off of"
        if rule.by or rule.grid:
            change = f"{'Tightening' if move.tighter else 'Loosening'} every cut-off as far as"
        flatters = (
            "It was chosen on those loans alone, which flatters it a little. The other chapters "
            "weigh the earlier loans too, so to run it, edit the saved rule."
        )
        return f"{change} {cutoff} {accepts}. {flatters}"

    def _why(self, review: Review) -> str:
        if review.verdict == "rebuild":
            return "it ranks the later loans less well than it did the earlier"
        if review._move is not None:
            return self._moved(review, review._move)
        if _declines(review):
            return "it should no longer accept applicants with no score"
        return self._no_move(review)

    def _no_move(self, review: Review) -> str:
        if not review.limits_met:
            return "no cut-off meets all the limits on the later loans, so the floor must give way"
        limits = [*vars(review._policy.limits).values(), *self.advice.limits.given.values()]
        within = " within its limits" if any(limit is not None for limit in limits) else ""
        return f"no other cut-off{within} does clearly better on the later loans"

    def _moved(self, review: Review, move: Move) -> str:
        kind = "rule" if move.advised and advised_rule(self.portfolio).name else "cut-off"
        other = f"a {'tighter' if move.tighter else 'looser'} {kind}"
        does, sign = ("adds", 1) if move.gain.value >= 0 else ("costs", -1)
        low, high = sorted(sign * end for end in move.gain.interval)
        gap = self._gap(Estimate(sign * move.gain.value, low, high), review._applied_for)
        if not move.limits_missed:
            return f"on the later loans, {other} {does} {gap}"
        if not review.limits_met:
            other = f"no cut-off meets all the limits; to keep within the caps, {other}"
        missed = series(NAMES[name] for name in move.limits_missed)
        return f"the later loans break {missed}, and {other} {does} {gap}"

    def _earned(self, review: Review) -> str:
        if review.profit is None:
            return "Their profit cannot be set against the forecast."
        earn = "are expected to earn" if review.projected_share else "earn"
        actual, forecast = (percent(review.profit[name], 2) for name in ("actual", "forecast"))
        lent = "the money that they borrowed"
        chance = "" if review._changes["change"].sign else ", a gap that could be chance"
        if review.lent:
            earn += f" {self.money.amount(review.profit['actual'] * review.lent)}, or"
            lent = f"the {self.money.amount(review.lent)} lent"
        who = "Those accepted on their score" if review._no_score else "Those accepted"
        who += " and covered by the forecast" if review._uncovered else ""
        return f"{who} {earn} {actual} of {lent}, against {forecast} forecast{chance}."

    def _others(self, review: Review) -> str:
        """The accepted loans that the forecast does not cover."""
        said = []
        if review._uncovered:
            loans, share = review._uncovered
            base, does = review._applied_for, "add" if share >= 0 else "lose"
            worth = self.money.amount(abs(share) * base) if base else basis_points(abs(share))
            said.append(f"The other {loans:,} that pass its cut-offs {does} {worth}.")
        if (found := review._no_score) is not None:
            then = "decline" if _declines(review) else "go on accepting"
            evidence = unscored_evidence(self.portfolio, found, "later loan")
            said.append(f"As for applicants with no score, {evidence}, so {then} them.")
        return " ".join(said)

    def _gap(self, change: Estimate, base: float | None) -> str:
        """As `Money.gap`, but for a share of the later loans' money."""
        low, high = (number(1e4 * end, ",.0f") for end in change.interval)
        text = f"{basis_points(change.value)} {self.money.interval(f'{low} to {high} bp')}"
        return f"{self.money.amount(change.value * base)}, or {text}" if base else text


def _declines(review: Review) -> bool:
    return review._no_score is not None and review._no_score.decision == "decline"


def _verdict(review: Review) -> str:
    if review.verdict == "move" and review._move is None:
        return "Tighten the policy"
    return _VERDICTS[review.verdict]


def _price(review: Review) -> str:
    price = review._changes.get("price")
    if price is None or not beyond_chance(price) or abs(price.value) < LEAST_GAIN:
        return ""
    does = "adds" if price.value > 0 else "costs"
    return f"A change in price (what a good earns) {does} {basis_points(abs(price.value))}."


def _evidence(review: Review) -> str:
    words = {"mix": "the mix of scores has shifted", "ranking": "the ranking has weakened"}
    if review.risk is not None:
        words["risk"] = f"defaults are {number(review.risk.value)} times the forecast"
    if review.ranking is not None:
        words["ranking"] = (
            f"risk falls with the score {number(review.ranking.value)} times as steeply as forecast"
        )
    untested = ", though defaults cannot yet be tested" if review.risk is None else ""
    if not review.shifts:
        tested = ["mix", *(name for name in _ESTIMATES if getattr(review, name))]
        return f"There is no clear shift in {series(tested, 'or')}{untested}."
    found = series(words[name] for name in review.shifts)
    return f"{found[0].upper()}{found[1:]}{untested}."


def _shift(row: dict) -> str:
    if row["shifted"]:
        return "clear"
    return "trifling" if row["psi"] > row["by_chance"] else "none seen"


def _times(multiple: Estimate) -> str:
    low, high = map(number, multiple.interval)
    return f"{number(multiple.value)} times the forecast (95% interval {low} to {high})"


def _value(value: str | float) -> str:
    return value if isinstance(value, str) else number(value, ".6g")
