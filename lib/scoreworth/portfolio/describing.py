"""Words for a portfolio's loans, which every page uses alike."""

from scoreworth.portfolio.model import Portfolio


def row_account(portfolio: Portfolio) -> str:
    """Rows read as rows used plus rows left out, by reason."""
    reasons = "".join(f" + {rows:,} left out ({why})" for why, rows in portfolio.excluded.items())
    used = f"{portfolio.rows_used:,} used{reasons or ' + 0 left out'}"
    return f"{portfolio.rows_read:,} rows read = {used}"


def who(portfolio: Portfolio) -> str:
    """What every approval rate is a share of."""
    return "applicants" if portfolio.is_applicants else "booked loans"


def money(portfolio: Portfolio) -> str:
    """What every profit is a share of."""
    return "the money applied for" if portfolio.is_applicants else "all the money booked"


def is_public(portfolio: Portfolio) -> bool:
    """Whether these are an example's loans, which anyone may read, and no pooling was asked for."""
    return portfolio.example is not None and "smallest_group" not in portfolio.settings
