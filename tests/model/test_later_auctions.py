"""Bids from 2021. The expected figures were derived apart from this code."""

import openpyxl
import pytest

import rumodel
from rumodel.model.single_rate import CAVEAT
from tests.support.plants import CASES, NEW_BID, run

YEARS = [2026, 2027, 2030, 2041]


def test_the_check_values():
    result = run(NEW_BID)
    prices, support = result.lines["capacity_price"][YEARS], result.lines["capacity.support"][YEARS] / 1e6
    assert list(prices) == pytest.approx([1093.03, 1176.89, 1454.45, 2902.43], abs=0.005)
    assert list(support) == pytest.approx([109.30, 1412.26, 1570.80, 3192.68], abs=0.005)
    assert result.indicators["capacity"]["npv"] / 1e6 == pytest.approx(-1049.47, abs=0.005)
    assert result.indicators["capacity"]["irr"] == pytest.approx(0.13163, abs=5e-6)


def test_the_price_to_bid_gives_the_target():
    price = rumodel.solve(NEW_BID, "bid", "irr=15%").value
    assert run(NEW_BID, {"contract.price_rub_per_mwh": price}).indicators["capacity"]["irr"] == pytest.approx(
        0.15
    )


@pytest.mark.parametrize(
    "command",
    [
        ["run"],
        ["solve", "--for", "bid"],
        ["risk", "--draws", "500"],
        ["explain", "capacity_price", "--year", "2027"],
    ],
)
def test_every_report_says_once_that_the_formula_is_ours(cli, command):
    finished = cli(command[0], NEW_BID, *command[1:], "--json")
    assert finished.json["warnings"].count(CAVEAT) == 1


def test_its_workbook_says_so_and_has_no_expense_share_or_annuity(tmp_path):
    workbook = openpyxl.load_workbook(run(NEW_BID).to_excel(tmp_path / "bid.xlsx"), read_only=True)
    texts = {
        sheet.title: [cell for row in sheet.values for cell in row if isinstance(cell, str)]
        for sheet in workbook
    }
    assert sum(CAVEAT in text for text in texts["Summary"]) == 1
    assert any("approximation" in text for text in texts["Register"])
    assert not {"expense_share", "remaining_principal", "repayment"} & {
        text for own in texts.values() for text in own
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"contract": None}, r"\[contract\].*price_rub_per_mwh.*planned_capacity_factor"),
        ({"project.auction_year": 2020}, "contract: is for auctions from 2021"),
        ({"project.technology": "hydro", "project.capacity_mw": 50.1}, "up to 50 MW"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(rumodel.InputError, match=message):
        run(NEW_BID, changes)


def test_hydro_may_be_50_mw():
    assert run(NEW_BID, {"project.technology": "hydro", "project.capacity_mw": 50}).lines["generation"][
        2027
    ] == (pytest.approx(50_000 * 8760 * 0.4))


def test_the_auction_belongs_to_the_2013_rules(cli):
    finished = cli("auction", CASES / "projects" / "solar-bid.csv", "--base", NEW_BID, "--json")
    assert finished.code == 2
    assert "2013 rules" in finished.err
