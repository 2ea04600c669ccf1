"""A portfolio's monthly arrears as the states of a Markov chain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scoreworth.core.estimate import Unavailable
from scoreworth.core.table import Floats, Ints
from scoreworth.errors import InputError, listed
from scoreworth.ledger.costs import annual_funding
from scoreworth.portfolio.arrears import DEFAULT_MONTHS, months_behind
from scoreworth.portfolio.model import Portfolio
from scoreworth.portfolio.terms import uniform_lgd
from scoreworth.value.markov import Chain, absorbed, account_values, chain_check, fit_chain
from scoreworth.wording import counted

_APART: tuple[str, ...] = ("Up to date", "1 month behind", "2 months behind", "Default")
_MERGED = ("Up to date", "1 or 2 months behind", "Default")


@dataclass(frozen=True, eq=False)
class Arrears:
    """The booked accounts' histories, as `fit_chain` takes them, and the chain fitted to them.

    `weight` is what each row stands for, and `count` its accounts. `terms` holds the yearly
    ``rate`` and ``funding``, and the ``lgd``. `check` is `chain_check`, with no observed rate for
    a state that too few accounts began in. `notes` are plain text.
    """

    codes: Ints
    weight: Floats
    count: Floats
    chain: Chain
    terms: dict[str, float]
    check: pd.DataFrame
    notes: tuple[str, ...]

    @cached_property
    def values(self) -> pd.DataFrame:
        """`account_values` over the next twelve months."""
        return account_values(self.chain, months=12, **self.terms)

    @property
    def latest(self) -> Floats:
        """The share of live accounts in each state short of default, in the last month."""
        default = len(self.chain.labels) - 1
        last = absorbed(self.codes, default)[:, -1]
        sums = np.bincount(last[last >= 0], self.weight[last >= 0], default)[:default]
        return sums / (sums.sum() or np.nan)


def arrears(portfolio: Portfolio) -> Arrears | Unavailable:
    """The chain in which three months' arrears are a default."""
    if isinstance(read := months_behind(portfolio), str):
        return Unavailable(read) if read else Unavailable("", "states")
    frame, names = portfolio.loans, listed(portfolio.states.columns)
    booked = frame["booked"].to_numpy()
    count = frame["count"].to_numpy()[booked]
    weight = count * frame["weight"].to_numpy()[booked]
    codes = np.nan_to_num(read[0][booked].clip(max=DEFAULT_MONTHS), nan=-1).astype(np.int8)
    if not (codes == DEFAULT_MONTHS).any() or not (codes == 0).any():
        return Unavailable(
            f"The states in {names} must run from 0 to 3 or more months behind, since a chain "
            f"needs accounts that are up to date and accounts that default. {read[1]}"
        )
    notes = [
        f"{read[1]} Zero or less is up to date, and three months or more is assumed to be a "
        "default from which no account returns."
    ]
    before, labels = absorbed(codes, DEFAULT_MONTHS)[:, :-1], _APART
    one, two = (count @ (before == state).sum(axis=1) for state in (1, 2))
    if min(one, two) < max(30, 0.02 * max(one, two)):
        codes, labels = codes - (codes >= 2), _MERGED
        notes.append(
            f"Before the last month, accounts are seen one month behind {counted(one, 'time')} "
            f"and two months behind {counted(two, 'time')}, so those states are merged."
        )
    if gaps := count @ (codes < 0).sum(axis=1):
        notes.append(f"No move is counted into or out of {counted(gaps, 'empty month')}.")
    try:
        chain = fit_chain(codes, weight, labels)
    except InputError as error:
        return Unavailable(f"The states in {names} give no chain. {error}")
    before, smallest = absorbed(codes, len(labels) - 1)[:, :-1], portfolio.smallest_group
    if min(count @ (before == state).any(axis=1) for state in range(len(labels) - 1)) < smallest:
        return Unavailable(f"Too few accounts in {names} fall behind, or stay up to date, to show.")
    check, began = (chain_check(chain, codes, mass, count) for mass in (weight, count))
    check["observed"] = check["observed"].where(began["accounts"] >= smallest)
    return Arrears(codes, weight, count, chain, _terms(portfolio), check, tuple(notes))


def _terms(portfolio: Portfolio) -> dict[str, float]:
    """The booked loans' mean rate and LGD where the file has them, and else the uniform ones."""
    frame, economics = portfolio.loans, portfolio.economics
    funding = annual_funding(portfolio)[0]
    terms = {
        "rate": portfolio.options.loan_rate or economics.gain + funding,
        "funding": funding,
        "lgd": uniform_lgd(portfolio),
    }
    for name, column in (("rate", "contract_rate"), ("lgd", "loan_lgd")):
        if column in frame:
            mass = frame["count"] * frame["weight"] * (frame["booked"] & frame[column].notna())
            if mass.any():
                terms[name] = float(mass @ frame[column].fillna(0) / mass.sum())
    return terms
