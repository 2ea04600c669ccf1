import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from sklearn.metrics import roc_auc_score

from scoreworth import InputError, load_portfolio
from scoreworth.cli import main
from scoreworth.examples import simulation
from scoreworth.examples.simulation import simulate

BOOK = simulate(30_000, seed=4)


def test_the_cash_adds_up_in_a_monthly_ledger():
    for loan in BOOK.loans.dropna().sample(300, random_state=0).itertuples():
        monthly, owed, received = loan.rate / 12, loan.amount, 0.0
        payment = loan.amount * monthly / (1 - (1 + monthly) ** -loan.term)
        for _ in range(loan.months - (loan.event == "default")):
            owed, received = owed * (1 + monthly) - payment, received + payment
        received += {"prepaid": 1, "default": 1 - loan.lgd}.get(loan.event, 0) * owed
        assert loan.repaid == pytest.approx(received, abs=0.006)


def test_the_lender_sees_only_what_happened_to_booked_loans_by_the_reporting_date():
    loans = BOOK.loans
    booked = loans.took_up.fillna(0) == 1
    assert (
        loans.status[~booked].isna().all() and loans.offered_rate[loans.accepted == 0].isna().all()
    )
    ends = pd.PeriodIndex(loans.issued, freq="M") + BOOK.truth.months.to_numpy()
    assert ((loans.event == "open") == (booked & (ends > "2025-06"))).all()
    finished = booked & (loans.event != "open")
    assert loans.repaid[finished].equals(BOOK.truth.repaid[finished])


def test_take_up_is_logistic_with_the_stated_effects():
    offers = BOOK.loans[BOOK.loans.accepted == 1].astype({"took_up": int})
    ends = smf.logit("took_up ~ offered_rate + bureau_score", offers).fit(disp=0).conf_int(0.01)
    for name, effect in simulation.TAKE_UP_EFFECTS.items():
        assert ends.loc[name, 0] < effect < ends.loc[name, 1]


def test_one_score_decays_and_the_other_does_not():
    good = ~((BOOK.truth.event == "default") & (BOOK.truth.months <= 12))

    def fall(score):
        first, last = (BOOK.loans.issued.str[:4] == year for year in ("2020", "2024"))
        return np.subtract(*(roc_auc_score(good[y], BOOK.loans[score][y]) for y in (first, last)))

    assert fall("application_score") > 0.07 and abs(fall("bureau_score")) < 0.04


@pytest.mark.parametrize("name", ["a b.csv", "a b.csv.gz", "a b.parquet"])
def test_the_command_writes_a_book_that_loads_and_says_it_is_simulated(name, tmp_path, capsys):
    def written(seed):
        assert (
            main(["simulate", "-o", str(tmp_path / name), "--loans", "3000", "--seed", seed]) == 0
        )
        return load_portfolio(tmp_path / "a b.yml")

    assert written("1").data_sha256 == written("1").data_sha256 != written("2").data_sha256
    portfolio = written("1")
    assert portfolio.rows_read == 3000 and portfolio.excluded["too young for the outcome window"]
    main(["cutoff", str(tmp_path / "a b.yml")])
    assert "simulated loans" in capsys.readouterr().out


def test_the_command_overwrites_nothing_of_the_users(tmp_path):
    command = ["simulate", "-o", str(tmp_path / "a.csv"), "--loans", "500"]
    assert main(command) == 0
    with (tmp_path / "a.yml").open("a") as settings:
        settings.write("min_volume: 80%\n")
    assert main(command) == 2
    (tmp_path / "a.yml").unlink()
    assert main(command) == 2
    with pytest.raises(InputError, match="500 applications or more"):
        simulate(10)


def test_the_two_tables_hold_the_same_loans_as_the_flat_file(tmp_path):
    for name, more in (("flat", []), ("two", ["--history"])):
        assert (
            main(["simulate", "-o", str(tmp_path / f"{name}.csv"), "--loans", "1500", *more]) == 0
        )
    flat, two = (load_portfolio(tmp_path / f"{name}.yml") for name in ("flat", "two"))
    same = ["bad", "defaulted", "open", "settled", "prepaid", "months", "repaid"]
    pd.testing.assert_frame_equal(two.loans[same], flat.loans[same])
    assert two.economy.max() == 7.5 and "status" not in pd.read_csv(tmp_path / "two.csv")
    assert len(list(tmp_path.iterdir())) == 6
