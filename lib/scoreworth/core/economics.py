"""What a good loan earns and a bad loan costs."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scoreworth.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Economics:
    """One-period payoffs for each unit lent, over the same horizon as the outcome.

    Attributes
    ----------
    gain, loss
        What a good loan earns and what a bad loan costs, both positive.
    equity
        Capital held for each unit that applicants ask for. At the default of 1, return on
        equity is return on assets.
    risk_free_rate
        What that capital earns meanwhile.

    Examples
    --------
    >>> Economics(gain=0.08, loss=0.64).break_even_odds
    8.0
    """

    gain: float
    loss: float
    equity: float = 1.0
    risk_free_rate: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.gain < math.inf:
            raise InputError(f"gain is {self.gain:g}, but a good loan must earn more than 0.")
        if not 0 < self.loss < math.inf:
            raise InputError(
                f"loss is {self.loss:g}, but a bad loan must cost more than 0. "
                "Give the cost as a positive share of the loan."
            )
        if not 0 < self.equity <= 1:
            raise InputError(f"equity is {self.equity:g}; it must be above 0 and at most 1 (100%).")
        if not -1 < self.risk_free_rate < math.inf:
            raise InputError(f"risk_free_rate is {self.risk_free_rate:g}; it must be above -100%.")

    @classmethod
    def from_rates(
        cls,
        *,
        loan_rate: float,
        funding_rate: float,
        lgd: float,
        equity: float = 1.0,
        risk_free_rate: float = 0.0,
    ) -> Economics:
        """Payoffs of a lender that borrows what it lends (Oliver 2013, eq. 1).

        Examples
        --------
        >>> Economics.from_rates(loan_rate=0.12, funding_rate=0.04, lgd=0.6).loss
        0.64
        """
        _check_lgd(lgd)
        if not loan_rate > funding_rate:
            raise InputError(
                f"loan_rate ({loan_rate:.2%}) must be above funding_rate ({funding_rate:.2%}), "
                "or even a good loan earns nothing. Give both over the same horizon."
            )
        if not lgd + funding_rate > 0:
            raise InputError("lgd plus funding_rate must be above 0, or a bad loan costs nothing.")
        return cls(
            gain=loan_rate - funding_rate,
            loss=lgd + funding_rate,
            equity=equity,
            risk_free_rate=risk_free_rate,
        )

    @classmethod
    def from_fees(
        cls,
        *,
        spread: float,
        underwriting_fee: float,
        workout_fee: float,
        lgd: float,
        risk_free_rate: float,
        relationship_value: float = 0.0,
        equity: float = 1.0,
    ) -> Economics:
        """Payoffs from a table of fees (Stein 2005, Table 1 and Appendix A).

        As in the source, the loss is discounted for one period and the spread is not.
        """
        _check_lgd(lgd)
        written_off = (workout_fee + lgd) / (1 + risk_free_rate)
        return cls(
            gain=spread + underwriting_fee + relationship_value,
            loss=written_off + relationship_value - underwriting_fee,
            equity=equity,
            risk_free_rate=risk_free_rate,
        )

    @property
    def break_even_odds(self) -> float:
        """The goods needed to pay for one bad."""
        return self.loss / self.gain

    @property
    def break_even_bad_rate(self) -> float:
        """The bad rate at which a group of loans earns nothing."""
        return self.gain / (self.gain + self.loss)

    def trade_off(self, bad_rate: float) -> float:
        """What all the goods earn over what all the bads cost: Oliver's η and Stein's S."""
        if not 0 < bad_rate < 1:
            raise InputError(f"bad_rate must be between 0 and 1, not {bad_rate}.")
        return (1 - bad_rate) / bad_rate / self.break_even_odds

    def roe(self, profit: float) -> float:
        """Return on equity from a profit per applicant (Oliver 2013, eq. 9)."""
        return self.risk_free_rate + profit / self.equity


def _check_lgd(lgd: float) -> None:
    if not 0 <= lgd <= 1:
        raise InputError(f"lgd is {lgd:g}; it is a share of the loan, from 0 to 1 (100%).")
