"""A project that reads its accounts and its schedule from their files."""

import pickle
import shutil
import zipfile

import pytest

import rumodel
from tests.support.output import asked
from tests.support.plants import CASES

FOLDER = CASES / "deal"
DEAL = FOLDER / "deal.toml"
SEPTEMBER = {"valuation.date": "2026-09-30", "valuation.shareholder_loan_rub": 1.2e9}
CODES = {
    "accounts.fixed_assets_rub": "1150",
    "accounts.working_capital_rub": "1210 + 1220 + 1230 − 1520",
    "accounts.cash_rub": "1240 + 1250",
    "debt.balance_rub": "1410 + 1510",
}


@pytest.fixture(scope="module")
def deal():
    return rumodel.load(DEAL)


def test_the_files_figures_become_keys(deal):
    accounts, debt = deal.settings.accounts, deal.settings.debt
    assert (accounts.year, accounts.fixed_assets_rub, debt.balance_rub) == (2025, 7.8e9, {2025: 5e9})
    assert (accounts.working_capital_rub, accounts.cash_rub) == (240e6, 680e6)
    assert (len(debt.repayment_rub), debt.repayment_rub["2027-03-25"]) == (26, 160e6)
    assert deal.account_codes == CODES
    assert {FOLDER / "balance.csv", FOLDER / "schedule.csv"} < set(deal.input_paths)


def test_another_date_takes_other_columns(deal):
    for project in (rumodel.load(DEAL, SEPTEMBER), pickle.loads(pickle.dumps(deal)).changed(SEPTEMBER)):
        valuation = project.settings.valuation
        assert (valuation.debt_rub, valuation.cash_rub, valuation.working_capital_rub) == (
            4580e6,
            960e6,
            195e6,
        )
    assert rumodel.run(project).indicators.loc["equity_value", "capacity"] == pytest.approx(
        3817.39e6, abs=5e3
    )
    back = project.changed({"valuation.date": "2025-12-31", "valuation.shareholder_loan_rub": None})
    assert back.settings == deal.settings


def test_a_typed_key_wins_and_loses_its_codes(deal):
    typed = {"accounts.cash_rub": 1e6, "debt.balance_rub.2025": 4.9e9, "debt.repayment_rub.2026-03-25": 40e6}
    for project in (rumodel.load(DEAL, typed), deal.changed(typed)):
        debt = project.changed({"finance.discount_rate": 0.2}).settings.debt
        assert (project.settings.accounts.cash_rub, debt.balance_rub) == (1e6, {2025: 4.9e9})
        assert sum(debt.repayment_rub.values()) == 4.9e9
        assert project.account_codes.keys() == CODES.keys() - {"accounts.cash_rub", "debt.balance_rub"}


def test_a_scenario_does_not_move_the_bank_debt_with_the_shareholder_loan(deal):
    smaller = {"accounts.shareholder_loan_rub": 1.1e9}
    assert deal.changed(smaller).settings.debt.balance_rub == {2025: 5.1e9}
    scenario = rumodel.load(DEAL, {"scenarios.smaller": smaller}, scenario="smaller")
    assert scenario.settings.debt.balance_rub == {2025: 5e9}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"valuation.date": "2026-09-30"}, "shareholder_loan_missing"),
        ({"accounts.shareholder_loan_rub": 7e9}, "shareholder_loan_too_large"),
        ({"debt": None}, "debt_without_terms"),
        ({"valuation.date": "2024-06-30"}, "accounts_year_missing"),
        ({"accounts.year": 2023}, "accounts_year_missing"),
        ({"accounts.unit": "boxes"}, "which_unit"),
    ],
)
def test_refusals(deal, changes, code):
    assert asked(rumodel.load, DEAL, changes)[0] == asked(deal.changed, changes)[0] == code


@pytest.mark.parametrize("key", ["scenarios.other.debt.repayment_rub", "scenarios.other"])
def test_a_scenarios_own_schedule_is_read_with_the_project(key, tmp_path):
    (tmp_path / "other.csv").write_text("Date,Principal\n2030-06-30,5e9\n")
    file = {"file": tmp_path / "other.csv"}
    project = rumodel.load(DEAL, {key: file if "debt" in key else {"debt.repayment_rub": file}})
    assert project.settings.scenarios["other"] == {"debt.repayment_rub": {"2030-06-30": 5e9}}
    assert tmp_path / "other.csv" in project.input_paths


def test_a_scenario_cannot_name_other_accounts():
    with pytest.raises(rumodel.InputError, match=r"accounts\.file"):
        rumodel.load(DEAL, {"scenarios.other.accounts.file": "balance.csv"}, scenario="other")


def test_a_key_of_the_file_is_not_ignored_without_one():
    with pytest.raises(rumodel.InputError, match=r"accounts\.unit"):
        rumodel.load(CASES / "plant-today.toml", {"accounts.unit": "rub"})


def test_a_workbook_stands_alone_with_only_the_figures_that_were_taken(deal, tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "marked-folder")
    path = rumodel.run(folder / "deal.toml").to_excel(tmp_path / "deal.xlsx")
    balance = (folder / "balance.csv").read_text(encoding="utf-8")
    shutil.rmtree(folder)
    read_back = rumodel.load(path)
    assert (read_back.settings.accounts, read_back.settings.debt) == (
        deal.settings.accounts,
        deal.settings.debt,
    )
    assert read_back.account_codes == CODES
    assert [file.name for file in read_back.files] == ["balance.csv", "schedule.csv"]
    with zipfile.ZipFile(path) as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert b"7800000000" in content
    assert not any(other in content for other in (b"marked-folder", b"7530000", b"8160000"))

    (tmp_path / "new.csv").write_text(balance.replace("500 000;450", "510 000;450"), encoding="utf-8")
    assert rumodel.load(path, {"accounts.file": "new.csv"}).settings.accounts.cash_rub == 690e6
