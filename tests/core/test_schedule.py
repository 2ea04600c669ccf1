import pytest

from scoreworth.core.schedule import balance, balance_years, instalment


@pytest.mark.parametrize("rate", [0, 1e-9, 0.03, 0.12, 0.9])
def test_closed_forms_equal_a_month_by_month_ledger(rate):
    owed, summed = 1.0, 0.0
    for month in range(1, 37):
        summed += owed / 12
        owed = owed * (1 + rate / 12) - instalment(rate, 36)
        assert balance(rate, 36, month) == pytest.approx(owed, abs=1e-12)
        assert balance_years(rate, 36, month) == pytest.approx(summed, rel=1e-7)
    assert owed == pytest.approx(0, abs=1e-12)
    assert balance_years(rate, 36, 50) == pytest.approx(summed, rel=1e-7)
