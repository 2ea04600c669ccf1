"""The simulated book as a lender holds it: applications, monthly performance and the economy.

The months are drawn to fit the flat file, so each loan keeps its outcome, its month and its cash.
Hence a loan is written off on reaching 90 days, and every open loan is up to date at the end.
"""

from functools import cache

import numpy as np
import pandas as pd

from scoreworth.core.schedule import balance, instalment
from scoreworth.examples.simulation import AS_OF, FIRST_MONTH, unemployment
from scoreworth.portfolio.model import Portfolio
from scoreworth.reading.load import load_portfolio
from scoreworth.reading.sources import resolve

# The settings that the history replaces, and those that name its columns.
DERIVED = ("outcome", "bad", "good", "repaid", "months", "event", "prepaid")
COLUMNS = {
    "id": "loan_id",
    "history_month": "month",
    "history_arrears": "days_past_due",
    "history_balance": "balance",
    "history_paid": "paid",
    "history_exit": "exit",
}
# Monthly chances, in a spell that will cure: of a first missed payment, and of a second.
_SLIP, _ROLL = 0.015, 0.25
# A borrower who will default some day slips this many times as often.
_STRAINED = 3


def two_tables(flat: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The applications with no outcome, and a row for each loan and month."""
    ids = pd.Series(np.arange(1, len(flat) + 1)).astype("str").str.zfill(len(str(len(flat))) + 1)
    applications = flat.drop(columns=["status", "event", "months", "repaid"])
    applications.insert(0, "loan_id", ids)
    loans = flat[flat["event"].notna()]
    lives, event = loans["months"].to_numpy(int), loans["event"].to_numpy(str)
    loan = np.repeat(np.arange(len(loans)), lives)
    last = np.cumsum(lives) - 1
    age = np.arange(len(loan)) - (last - lives)[loan]
    # A stream of its own leaves the flat file as it is.
    behind = _behind(loans, np.random.default_rng([seed, 1]))[age, loan]

    rate, term, amount = (loans[name].to_numpy(float) for name in ("rate", "term", "amount"))
    so_far = np.round((age - behind) * (amount * instalment(rate, term))[loan], 2)
    so_far[last] = loans["repaid"]
    owed = amount[loan] * balance(rate[loan], term[loan], age - behind)
    owed[last[event != "open"]] = 0
    exit = np.full(len(loan), -1)
    exit[last] = pd.Index(["default", "prepaid", "matured"]).get_indexer(event)
    month = loans["issued"].to_numpy("datetime64[M]")[loan] + age
    months = np.arange(month.min(), month.max() + 1)
    return applications, pd.DataFrame(
        {
            "loan_id": ids[loans.index].array.take(loan),
            "month": pd.Categorical.from_codes((month - months[0]).astype(int), months.astype(str)),
            "days_past_due": 30 * behind,
            "balance": owed.round(2),
            "paid": np.where(age == 1, so_far, np.diff(so_far, prepend=0)).round(2),
            "exit": pd.Categorical.from_codes(exit, ["Written off", "Prepaid", "Matured"]),
        }
    )


def _behind(loans: pd.DataFrame, rng: np.random.Generator) -> np.ndarray:
    """Missed instalments, with a row for each month on book and a column for each loan."""
    lives, bad = loans["months"].to_numpy(int), (loans["event"] == "default").to_numpy()
    slip = _SLIP * np.exp((680 - loans["bureau_score"].to_numpy()) / 100)
    slip *= np.where(bad, _STRAINED, 1)
    behind = np.zeros((lives.max() + 1, len(loans)), int)
    for month in range(1, len(behind)):
        before, left = behind[month - 1], lives - month
        worse = rng.random(len(loans)) < np.choose(before, [slip, _ROLL, 0, 0])
        behind[month] = np.where(worse & (left > 3 * bad), before + 1, 0)
        falling = bad & (left >= 0) & (left < 3)
        behind[month, falling] = before[falling] + 1
    return behind


def economy() -> pd.DataFrame:
    """The simulated unemployment rate, in percent, up to the reporting date."""
    months = np.arange(FIRST_MONTH, np.datetime64(AS_OF, "M") + 1)
    rate = 100 * unemployment(np.arange(len(months), dtype=float))
    return pd.DataFrame({"month": months.astype(str), "unemployment": rate.round(2)})


@cache
def instalments_by_month() -> Portfolio:
    """The example `instalments`, read from its two tables and its economy."""
    source = resolve("instalments", {})
    applications, history = two_tables(pd.read_csv(source.path), 0)
    settings = {n: v for n, v in source.settings.given().items() if n not in ("data", *DERIVED)}
    return load_portfolio(applications, history=history, economy=economy(), **settings, **COLUMNS)
