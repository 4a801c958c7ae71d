"""A workbook on its own: after edits, LibreOffice gives the engine's figures, and the edits are read back."""

import datetime
import html
import io
import re
import zipfile

import pandas as pd
import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from rumodel.model.operations import total_capex
from rumodel.sheets.references import taken_apart
from tests.support.plants import FARM, NEW_BID, PLANT_TODAY, run
from tests.support.spreadsheet import disagreements, edit, read_values, resave

OPERATING, STARTER = TEMPLATES / "operating.toml", TEMPLATES / "project.toml"
# The project; what is typed, by defined name or as (line, year); and the same in the project file.
CASES = {
    "accounts, a price, a shock and the loan": (
        PLANT_TODAY,
        {
            "in_accounts_fixed_assets_rub": 6.1e9,
            "in_accounts_cash_rub": 5e8,
            "in_accounts_tax_losses_rub": None,
            ("actuals_capacity_price", 2027): 1290,
            ("shocks_opex_by_year", 2029): 0.2,
            "in_shocks_capacity_payment": -0.02,
            "in_debt_last_year": 2032,
            "in_debt_index": 0,
            ("debt_balance_rub", 2026): 4e9,
            ("scenario_1_shocks_output_by_year", 2028): -0.5,
            "in_scenario_2_opex_multiplier": 1.1,
        },
        {
            "accounts.fixed_assets_rub": 6.1e9,
            "accounts.cash_rub": 5e8,
            "accounts.tax_losses_rub": None,
            "actuals.capacity_price": {2025: 1310.4, 2026: 1342.9, 2027: 1290},
            "shocks": {"opex": {2029: 0.2, 2030: 0}, "capacity_payment": -0.02},
            "debt.last_year": 2032,
            "debt.index": "base_rate",
            "debt.balance_rub": {2026: 4e9},
            "scenarios.calm_year": {"shocks.output": {2028: -0.5, 2029: 0}},
            "scenarios.higher_rates": {
                "shocks.base_rate": {2027: 0.03, 2030: 0.01},
                "shocks.loan_rate": 0.01,
                "multipliers.opex": 1.1,
            },
        },
    ),
    "plant today as written": (PLANT_TODAY, {}, {}),
    "dates": (
        FARM,
        {"in_commissioning_month": 7, "in_delay_months": 19, "in_valuation_date": datetime.date(2027, 6, 30)},
        {"project.commissioning_month": 7, "project.delay_months": 19, "valuation.date": "2027-06-30"},
    ),
    "loan": (
        FARM,
        {
            "in_debt_share": None,
            "in_debt_amount_rub": 5e9,
            "in_debt_tenor_years": 14,
            ("debt_repayment_rub", 2028): 9e8,
        },
        {"debt.amount_rub": 5e9, "debt.tenor_years": 14, "debt.repayment_rub": {2028: 9e8}},
    ),
    "a loan and a date typed in": (
        STARTER,
        {
            "in_debt_share": 0.6,
            "in_debt_margin": 0.02,
            "in_valuation_date": datetime.date(2024, 12, 31),
            "in_valuation_indicative": 1,
        },
        {"debt": {"share": 0.6, "margin": 0.02}, "valuation": {"date": "2024-12-31", "indicative": True}},
    ),
    "another plant": (
        STARTER,
        {"in_technology": "Solar", "in_auction_year": 2019, "in_commissioning_year": 2022},
        {"project.technology": "solar", "project.auction_year": 2019, "project.commissioning_year": 2022},
    ),
    "outlook": (
        STARTER,
        {"in_long_run_inflation": 0.07, ("given_electricity_price", 2025): 2.4},
        {"market.long_run_inflation": 0.07, "market.electricity_price": {2025: 2.4}},
    ),
    "scenario and axis": (
        OPERATING,
        {"in_scenario_1_opex_multiplier": 1.9, "in_row_1_valuation_spread": 0.03, "in_life_years": 24},
        {
            "scenarios.downside": {
                "project.exceedance": 0.9,
                "multipliers.opex": 1.9,
            },
            "grid.rows.values": [0.03, 0.05, 0.06],
            "project.life_years": 24,
        },
    ),
    "farm as written": (FARM, {}, {}),
    "bid as written": (NEW_BID, {}, {}),
    "bid": (
        NEW_BID,
        {"in_contract_price_rub_per_mwh": 5200, "in_delay_months": 3, "in_contract_price_year": 2023},
        {"contract.price_rub_per_mwh": 5200, "project.delay_months": 3, "contract.price_year": 2023},
    ),
}


def edited(source, typed, soffice, folder):
    result = run(source)
    layout = build_workbook(result)
    lines = {line.name: line for line in layout.places}
    cells = {
        where if isinstance(where, str) else layout.ref(lines[where[0]], where[1]): value
        for where, value in typed.items()
    }
    path = edit(layout.book.save(folder / "written.xlsx"), folder / "edited.xlsx", cells)
    return result, layout, *resave(soffice, [path], folder / "out")


@pytest.mark.sweep
@pytest.mark.parametrize("case", CASES)
def test_libreoffice_follows_and_the_edits_are_read_back(case, soffice, tmp_path):
    source, typed, changes = CASES[case]
    original, layout, path = edited(source, typed, soffice, tmp_path)
    settled = {"finance.feed_in_premium": original.feed_in_premium} if len(original.schemes) > 1 else {}
    expected = run(source, settled | changes)
    read_back = rumodel.run(rumodel.load(path))
    for table in ("indicators", "scenarios", "grid"):
        if (figures := getattr(expected, table)) is not None:
            found = getattr(read_back, table)[figures.columns]
            found, figures = (
                each.loc[:, ["premium" not in name for name in each]] for each in (found, figures)
            )
            assert found.to_numpy() == pytest.approx(figures.to_numpy(), rel=1e-9, nan_ok=True)
    audit = rumodel.audit(path)  # it sets every saved result beside the engine's
    assert audit.ok, audit
    workbook = read_values(path)
    if not changes:
        assert disagreements(layout.book, workbook, expected.values.number(total_capex))[:5] == []

    def named(name):
        return workbook[taken_apart(layout.book.names[name], "")[1][0][:3]]

    for name in ("npv", "value", "equity_value", "min_dscr", "equity_npv"):
        if pd.notna(figure := expected.indicators["capacity"].get(name)):
            assert named(f"out_capacity_{name}") == pytest.approx(figure, rel=1e-9)
    for number, scenario in enumerate(original.project.settings.scenarios, 1):
        for name in ("npv", "equity_value", "min_dscr"):
            if pd.notna(figure := expected.scenarios[scenario]["capacity"].get(name)):
                assert named(f"out_scenario_{number}_capacity_{name}") == pytest.approx(figure, rel=1e-9)
    if "debt.last_year" in changes:
        assert_the_lines_of_cover_end(layout, workbook, changes["debt.last_year"])


def assert_the_lines_of_cover_end(layout, workbook, last_year):
    """A spreadsheet would plot the text "n/a" as zero."""
    with zipfile.ZipFile(io.BytesIO(layout.book.to_bytes())) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
    lengths = []
    for chart in charts:
        for span in re.findall(r"<c:(?:val|yVal)><c:numRef><c:f>([^<]+)<", chart):
            sheet, top, column, bottom, _ = taken_apart(html.unescape(span), "")[1][0]
            points = [workbook.get((sheet, row, column)) for row in range(top, bottom + 1)]
            assert {point for point in points if isinstance(point, str)} <= {"#N/A"}
            if "DSCR" in chart:
                lengths.append(sum(isinstance(point, float) for point in points))
    assert lengths.count(last_year - 2026) >= 3  # the base case and both scenarios


@pytest.mark.sweep
def test_alerts_notice_edits_that_cannot_hold(soffice, tmp_path):
    result = run(FARM)
    layout = build_workbook(result, with_spider=False)
    typed = {
        "in_life_years": 35,
        "in_valuation_date": datetime.date(2026, 12, 15),
        layout.ref(result.model["given_electricity_price"], 2027): 2600,
    }
    path = edit(layout.book.save(tmp_path / "farm.xlsx"), tmp_path / "edited.xlsx", typed)
    values = read_values(*resave(soffice, [path], tmp_path / "out"))
    for name in ("past_timeline", "bad_date", "out_of_range"):
        sheet, row, column = layout.places[line := result.model[f"alert.{name}"]]
        assert (result.values.number(line), values[sheet.name, row, column]) == (0, 1)
