"""The sentences and tables of the chapter frontier."""

import math
from functools import cached_property

import altair as alt
import pandas as pd
from IPython.display import display

from scoreworth.core.curve import UniformCurve
from scoreworth.core.cutoff import Policy
from scoreworth.core.economics import Economics
from scoreworth.core.estimate import Estimate
from scoreworth.core.table import ScoreTable
from scoreworth.cutoffs.floors import PROFIT_SHARE, FrontierStudy
from scoreworth.cutoffs.frontier import VolumeFloor, odds_at_price
from scoreworth.cutoffs.strategy_curve import Point, moves
from scoreworth.display.chapter import Chapter
from scoreworth.display.output import escaped, say
from scoreworth.examples.published import thomas_example_14_1
from scoreworth.ledger.bases import is_risk_priced, uniform_curve
from scoreworth.wording import basis_points, number, percent, policy_cell
from scoreworth_pages.frontier import charts, results, strategy_charts

# A shadow price on fewer loans than this says nothing.
FEW = 30
_FORMATS = {"Approved": ".1%", "Profit": ".2%", "Cost": "bp"}
_KEEPS = {"A": "A: same bads", "B": "B: same approval", "C": "C: same bad rate"}
_DECIDES = {
    "profit": "The profit floor decides it.",
    "volume": "The volume floor decides it.",
    "both": "Both floors bind, since the first cut-off to reach the volume earns too little.",
    "neither": "Dropping either floor alone would not lower the loss.",
}


class Page(Chapter):
    tied_floor = staticmethod(charts.tied_floor)

    @cached_property
    def study(self) -> FrontierStudy:
        return FrontierStudy(self.portfolio, self.curve)

    def answer(self) -> None:
        floor, given = self.study.floor, self.options.min_volume is not None
        named = f"floor of {_share(floor.min_volume)} on approval"
        best = self.accepts(self.study.best)
        policy = floor.policy if given else self.study.best
        profit = self.curve.profit(policy.index)
        aside = ""
        if policy.index != self.advice.policy.index:
            advised = self.accepts(self.advice.policy)
            how = "under limits that are left out here"
            if self.advice.out_of_time:
                how = "as chosen on the earlier loans alone"
            aside = f"The advice is to accept {advised}, {how}. "
        if not floor.binds:
            earns = escaped(self.money.earns(profit))
            free = f"A {named} costs nothing" if given else "Any floor on approval is free"
            self.headline(
                f"{aside}**{free}**: the best policy is to accept **{best}**, which earns {earns}. "
                f"{'' if aside else self._why_free()}",
                finding=f"{free}.",
            )
            return
        cost = self.study.cost
        gap, earns = escaped(self.money.gap(cost)), self._profit(profit.value)
        if given:
            text = (
                f"To meet the {named}, accept **{self.accepts(floor.policy)}**, which earns "
                f"{earns}. The floor **costs {gap}**, against accepting {best}."
            )
        else:
            text = (
                f"With no floor set, the best policy is to accept **{best}**, which earns {earns}. "
                f"As an illustration, a {named} **would cost {gap}**."
            )
        luck = ", which could be luck" if cost.low <= 0 else ""
        subject = f"The {named} costs" if given else f"An illustrative {named} would cost"
        self.headline(
            aside + text if aside else f"{text} {self._margin()}".strip(),
            finding=f"{subject} {escaped(self.money.gap(floor.cost))}{luck}.",
        )

    def published_frontier(
        self, model: ScoreTable, terms: Economics, floors: list[VolumeFloor]
    ) -> None:
        display(charts.frontier(model, terms, floors))
        frame = pd.DataFrame(
            {
                "Floor": one.min_volume,
                "Cut-off (log odds)": one.policy.cutoff,
                "ROE premium": one.policy.roe - terms.risk_free_rate,
                "Shadow price": one.shadow_price_roe,
                "Cut-off by (3)": math.log(odds_at_price(terms, one.shadow_price_roe or 0)),
            }
            for one in floors
        )
        formats = dict.fromkeys(frame, ".3f") | {"Floor": ".0%", "ROE premium": ".1%"}
        caption = "Oliver's equations on the binormal score, for one-year loans"
        self.table("published_frontier", frame, formats, caption=caption)

    def floors(self) -> None:
        display(charts.moving_floor(self.study.grid, self.study.floor.min_volume))
        # Floors that do not bind all have the same row, so the highest stands for them.
        free = max((one.min_volume for one in self.study.floors if not one.binds), default=0)
        frame = pd.DataFrame(
            {"Floor": f"Up to {_share(free)}" if one.min_volume == free else _share(one.min_volume)}
            | self._row(one.policy)
            | {"Shadow price": None if self._thin(one) else one.shadow_price_profit / 100}
            for one in self.study.floors
            if one.min_volume >= free
        )
        caption = "What floors on approval cost. The shadow price is for one point of approval"
        if frame["Shadow price"].isna().any():
            caption += f", and is left out where it rests on fewer than {FEW} loans"
        self.table("floors", frame, _FORMATS | {"Shadow price": "bp"}, caption=caption)
        if self.options.min_volume is None:
            say("Set `min_volume` to an approval rate that the advice must meet.")

    def prices(self) -> alt.LayerChart:
        return charts.price_of_volume(self.study.grid, self.study.floor)

    def published_moves(self) -> None:
        # The strategy curve only counts, so any terms will do.
        curve = UniformCurve(thomas_example_14_1(), Economics(gain=1, loss=1))
        today = Point(approval_rate=0.72, bad_rate=0.026)
        display(strategy_charts.three_moves(curve, today))
        found = [point for point in moves(curve, today).values() if point]
        columns = {
            "Move": _KEEPS.values(),
            "Approval, printed": [0.778, 0.72, 0.794],
            "Approval, computed": [point.approval_rate for point in found],
            "Bad rate, printed": [0.024, 0.0176, 0.026],
            "Bad rate, computed": [point.bad_rate for point in found],
        }
        caption = "The three moves of Example 14.1 (Thomas, Edelman and Crook 2002)"
        self.table("published_moves", columns, ".2%", caption=caption)

    def moves(self) -> None:
        lead, curves, today = self.portfolio.score, self.study.rivals, self.study.today
        challengers = {name: to for name, to in self.study.moves.items() if name != lead}
        if len(curves) < len(self.portfolio.scores):
            say("Too few loans have every score, so only the leading score is shown.")
        elif (loans := curves[lead].loans) < self.curve.loans:
            say(f"Scores are compared on the {loans:,} loans that have them all.")
        if self.whole_life:
            say("A bad here is a loan that defaults at any time in its life.")
        first = next(iter(challengers.values()), {})
        display(strategy_charts.strategy_curves(curves, today, first, self.smallest))
        if len(curves) == 1:
            say("The moves need a challenger: list it after today's score in `score`.")
        elif self.portfolio.current_cutoff is None and self.options.policy:
            say("The moves start from one cut-off on this score, and today's policy is not one.")
        elif self.portfolio.current_cutoff is None:
            self.needs("current_cutoff", to="find the moves A, B and C from today's policy")
        elif today is None:
            say("Today's cut-off accepts none of these loans, so there is nothing to keep.")
        else:
            points: list[tuple[str, str, Point | None]] = [("O: today", lead, today)]
            for name, found in challengers.items():
                say(_challenge(name, today, found["B"]))
                points += [(_KEEPS[key], name, to) for key, to in found.items()]
            rows = [
                {"Move": move, "Score": name, "Approved": to and to.approval_rate}
                | {"Bads accepted": to and to.bad_acceptance, "Bad rate": to and to.bad_rate}
                for move, name, to in points
            ]
            say("A small gap may be luck. [A paired comparison](model-value.ipynb) tests it.")
            caption = "Moves from today's policy. Onto a worse score, A and C lose volume"
            self.table("moves", rows, ".2%", caption=caption)

    def caps(self) -> None:
        best, caps = self.study.best, self.study.caps
        if not caps:
            say("The most profitable policy books too few bads here to illustrate a cap.")
            return
        named = {"No cap": best} | {_share(cap): policy for cap, policy in caps.items()}
        rows = [
            {"Cap": name} | self._row(one) | {"Bad rate": one.bad_rate}
            for name, one in named.items()
        ]
        caption = "What caps on the bad rate would cost, with no floor on volume"
        if months := self.options.outcome_months:
            caption += f". Bad means default within {months:g} months"
        self.table("bad_rate_caps", rows, _FORMATS | {"Bad rate": ".1%"}, caption=caption)

    def least_loss(self) -> None:
        study, safest, best = self.study, self.study.least_loss, self.study.best
        display(
            strategy_charts.loss_against_profit(study.grid, study.min_profit, safest, study.current)
        )
        floor = f"The floor on profit is {self._profit(study.min_profit)}."
        if self.options.min_profit is None:
            floor = f"With no `min_profit` set, we illustrate with {percent(PROFIT_SHARE)} of the "
            floor += "best profit."
        if safest is None:
            most = self._profit(best.profit_per_applicant)
            found = f"**No cut-off earns that much**: the most is {most}."
        elif safest.index == best.index:
            found = "No cut-off with less loss than the most profitable one earns that much."
        else:
            found = (
                f"Accepting {self.accepts(safest)} earns it with the least credit loss, "
                f"{self._profit(study.loss(safest))}, against {self._profit(study.loss(best))} "
                "for the most profitable cut-off."
            )
            if study.loss_price is not None:
                found += f" There, a unit of profit brings μ = {number(study.loss_price)} of loss."
        say(f"{floor} {found}")

    def both_floors(self) -> None:
        both = self.study.both
        if self.options.min_volume is None:
            self.needs("min_volume", to="solve for both floors together")
        elif both.policy is None or both.binding is None:
            most = self._profit(both.most_profit.profit_per_applicant)
            say(f"**No cut-off meets both floors.** Under the volume floor the most is {most}.")
        else:
            say(
                f"**Both floors can be met.** Accepting {self.accepts(both.policy)} does so with "
                f"the least loss, {self._profit(self.study.loss(both.policy))}. "
                f"{_DECIDES[both.binding]}"
            )

    def record_results(self) -> None:
        study, uniform = self.study, uniform_curve(self.portfolio)
        released = study if uniform is self.curve else FrontierStudy(self.portfolio, uniform)
        self.record(**results.uniform_figures(released))
        self.record_advised(**results.advised_figures(study))

    def _why_free(self) -> str:
        best, most = self.study.best, self.study.intervals["cost"][1]
        if best.index == 0 and is_risk_priced(self.portfolio):
            return f"No cut-off adds anything, since {self.score} already sets the price."
        approves = f"It approves {percent(best.approval_rate)} of {self.who}"
        if most < 1e-6:
            return f"{approves}."
        return f"{approves}, though by chance a floor could cost up to {basis_points(most, 1)}."

    def _margin(self) -> str:
        floor = self.study.floor
        if floor.min_volume == 1:
            return ""
        if self._thin(floor):
            return "Too few loans lie at the floor to price one more point of approval."
        steep, gentle = self.study.intervals["shadow_price_profit"]
        price = Estimate(-floor.shadow_price_profit, -gentle, -steep).times(0.01)
        return f"One more point of approval would cost {escaped(self.money.gap(price))}."

    def _thin(self, floor: VolumeFloor) -> bool:
        return floor.binds and floor.price_loans < max(FEW, self.smallest)

    def _profit(self, share: float) -> str:
        return escaped(self.money.profit(share))

    def _row(self, policy: Policy) -> dict[str, object]:
        cost = self.study.best.profit_per_applicant - policy.profit_per_applicant
        row = {
            "Cut-off": policy_cell(self.curve.table, policy.index),
            "Approved": policy.approval_rate,
            "Profit": policy.profit_per_applicant,
        }
        sums = {"In money": self.money.sum(policy.profit_per_applicant)} if self.money.base else {}
        return row | sums | {"Cost": cost}


def _challenge(name: str, today: Point, same_volume: Point | None) -> str:
    ours, theirs = (percent(one.bad_rate if one else None, 2) for one in (today, same_volume))
    verdict = "no better and no worse"
    if same_volume and ours != theirs:
        verdict = "better" if same_volume.bad_rate < today.bad_rate else "worse"
    return f"At today's volume {escaped(name)} is {verdict}: a bad rate of {theirs} against {ours}."


def _share(share: float) -> str:
    """A limit in as many places as it was given with."""
    return f"{100 * share:.6g}%"
