"""The recommended cut-off as defaults, the LGD and the cost of funds rise."""

import pandas as pd

from scoreworth.cutoffs import scenarios
from scoreworth.cutoffs.advice import advise
from scoreworth.ledger.bases import loan_values
from scoreworth.portfolio.model import Portfolio

MORE_LGD, MORE_FUNDING = (0.1, 0.25), (0.01, 0.03)


def stress_cases(portfolio: Portfolio) -> pd.DataFrame:
    """Each ``input`` in turn at a ``value``: the advice's profit, and the best cut-off then."""
    advice, ledger = advise(portfolio), loan_values(portfolio)
    chosen, lost = advice.policy.index, ledger.parts["credit_loss"].to_numpy()
    cases = [
        ("default_multiple", multiple, scenarios.on_defaults(portfolio, chosen, multiple))
        for multiple in (1.0, *scenarios.MULTIPLES)
    ]
    for lgd in sorted({min(ledger.lgd + more, 1.0) for more in MORE_LGD if 0 < ledger.lgd < 1}):
        payoff = ledger.payoff - (lgd / ledger.lgd - 1) * lost
        cases.append(
            ("lgd", lgd, scenarios.on_payoffs(portfolio, payoff, chosen, lgd / ledger.lgd))
        )
    for more in MORE_FUNDING:
        case = scenarios.on_payoffs(portfolio, ledger.payoff - more * ledger.years, chosen)
        cases.append(("funding_rate", ledger.funding_rate + more, case))
    rows = [(name, value, case.advised, case.most) for name, value, case in cases]
    found = pd.DataFrame(rows, columns=["input", "value", "profit_per_applicant", "best_profit"])
    cutoffs = [advice.curve.table.cutoff(case.best) for _, _, case in cases]
    return found.assign(best_cutoff=pd.Series(cutoffs, dtype=object))


def break_even_lgd(portfolio: Portfolio) -> float | None:
    """The LGD at which the advice earns nothing, which may pass 100%; None if it never does."""
    advice, ledger = advise(portfolio), loan_values(portfolio)
    lost = float(ledger.profits(ledger.parts["credit_loss"].to_numpy())[advice.policy.index])
    return ledger.lgd * (1 + advice.profit.value / lost) if lost > 0 else None
