"""The sections on what changes while a loan runs: the economy, and the borrower's behaviour."""

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.cutoffs.advice import advise
from scoreworth.display.money import Money
from scoreworth.display.output import escaped, say
from scoreworth.examples.monthly import instalments_by_month
from scoreworth.ledger.bases import loan_values
from scoreworth.ledger.economy import average_economy
from scoreworth.portfolio.model import Portfolio
from scoreworth.survival.behaviour import behavioural_score
from scoreworth.wording import number, span
from scoreworth_pages.survival.models import Models


class OverTime(Models):
    @property
    def _monthly(self) -> Portfolio:
        """The portfolio, with its history and economy if it is the simulated example."""
        book = self.portfolio
        plain = book.example == "instalments" and book.history is None and book.economy is None
        return instalments_by_month() if plain else book

    def own_economy(self) -> None:
        book, to = self._monthly, "fit the economy's effect on these loans"
        ledger = loan_values(book)
        if isinstance(found := average_economy(ledger), Unavailable):
            self.unavailable(found, to=to)
            return
        weight, name, advice = found.effect.weight, escaped(found.name), advise(book)
        ratio, low, high = (number(np.exp(one), ",.3g") for one in (weight.value, *weight.interval))
        earned, money = found.earned(ledger.accepts(advice.policy.index)), Money(book)
        whose = "On these loans" if book is self.portfolio else "On the example's own settings"
        doubt = "" if weight.sign else " So no effect is clear."
        say(
            f"{whose}, one more unit of {name} multiplies the hazard of default by {ratio} (95% "
            f"interval {low} to {high}), for like applicants.{doubt} Had {name} stayed at its "
            f"average of {number(found.effect.average, ',.3g')}, the recommended policy would earn "
            f"{escaped(money.profit(earned.value))} in place of "
            f"{escaped(money.profit(advice.profit.value))}. The doubt about that ratio alone "
            f"allows {span(earned.interval, 2)}."
        )
        if book is self.portfolio:
            figures = {"weight": weight, "average": found.effect.average}
            self.record(economy=figures | {"profit_per_applicant": earned})

    def own_reviews(self) -> None:
        book, to = self._monthly, "fit this score on the loans' own arrears"
        if isinstance(found := behavioural_score(book), Unavailable):
            self.unavailable(found, to=to)
            return
        shown = {
            "Review": [f"Month {month}" for month in found.index],
            "Live loans": found["loans"],
            "Fell behind": found["late"],
            "Last index": found["previous"],
            "Months behind": found["arrears"],
        }
        formats = dict(zip(shown, ("", ",.0f", ",.0f", ".2f", ".2f"), strict=True))
        caption = "The weights of the behavioural score, from the monthly history"
        self.table("reviews", pd.DataFrame(shown), formats, caption=caption)
        say(
            f"At month {found.index[-1]}, each month behind multiplies the hazard of going bad by "
            f"{number(np.exp(found['arrears'].iloc[-1]))}, beyond what the last index knew."
        )
        if book is self.portfolio:
            self.record(behavioural_score=found.reset_index(names="month").to_dict("records"))
