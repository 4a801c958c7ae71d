"""Dates, costs, the loan and the value at a date. The expected figures were derived apart from this code."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rumodel
from rumodel.model.inputs import multipliers
from tests.support.plants import FARM, any_plants, plants, run, warned

YEARS = [2020, 2021, 2022, 2025, 2026, 2033, 2035, 2046]
IN_MILLIONS = {
    "support": [0, 905.89, 1378.43, 1640.82, 2054.52, 1553.32, 1393.82, 0],
    "late_penalty": [30.13, 113.24, 0, 0, 0, 0, 0, 0],
    "ebitda": [-30.13, 934.61, 1650.15, 1884.98, 2295.29, 1307.21, 1524.61, -27.42],
    "profit_tax": [0, 0, 123.01, 358.08, 468.82, 221.80, 276.15, 0],
    "cash_flow": [-5430.13, -72.42, 1466.95, 1521.03, 1792.46, 1087.23, 1258.87, 24.81],
    "debt_service": [0, 930.65, 1064.74, 1233.03, 1161.86, 0, 0, 0],
    "debt_balance": [6499.50, 6186.30, 5894.85, 4907.20, 4500.00, 0, 0, 0],
    "cfads": [-30.13, 827.58, 1544.28, 1804.70, 2115.82, 1087.23, 1258.87, 24.81],
    "equity_cash_flow": [-1737.46, -1070.11, 457.84, 607.26, 1022.97, 1087.23, 1258.87, 24.81],
    "net_profit": [-271.63, 77.16, 471.17, 580.92, 1078.28, 725.41, 888.46, -147.42],
    "total_assets": [8565.32, 9399.40, 9121.29, 8088.02, 7736.12, 4619.90, 3886.79, 0],
}
# Each indicator's divisor, and half of its last printed digit.
PRINTED = {
    "npv": (1e6, 0.005),
    "irr": (0.01, 0.0005),
    "equity_irr": (0.01, 0.0005),
    "value": (1e6, 0.005),
    "equity_value": (1e6, 0.005),
    "min_dscr": (1, 0.00005),
    "llcr": (1, 0.00005),
}


@pytest.fixture(scope="module")
def farm():
    return run(FARM)


def test_the_price(farm):
    expected = [1339.28, 1258.19, 1276.33, 1899.10, 1902.33, 1438.26, 1407.90, 0]
    assert list(farm.lines["capacity_price"][YEARS]) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("line", IN_MILLIONS)
def test_a_line(farm, line):
    assert list(farm.lines[f"capacity.{line}"][YEARS] / 1e6) == pytest.approx(IN_MILLIONS[line], abs=0.005)


@pytest.mark.parametrize(
    ("changes", "scenario", "expected", "also"),
    [
        (
            {},
            None,
            [-1053.05, 13.348, 15.306, 7415.33, 3470.36, 1.2997, 1.5262],
            {"book_value_at_date": 6960},
        ),
        ({}, "downside", [-1279.50, 12.596, 13.771, 6726.02, 2781.05, 1.2068, 1.4433], {"loan": 6300}),
        (
            {"valuation.date": "2026-06-30", "valuation.mid_year": False},
            None,
            [-1053.05, 13.348, 15.306, 7224.66, 3089.03, 1.2997, 1.5711],
            {"book_value_at_date": 7140},
        ),
        (
            {"valuation.date": "2020-12-31", "multipliers.capex": 1.5},
            None,
            [-1382.34, 12.603, 13.596, 7494.66, 1158.78, 0.8402, 1.3901],
            {"loan": 6615},
        ),
        (
            {"debt": {"target_dscr": 1.4, "rate": 0.12}},
            None,
            [-1053.05, 13.348, 22.397, 7415.33, 2175.40, 1.4268, 1.5539],
            {"loan": 6651.87},
        ),
    ],
)
def test_the_indicators(changes, scenario, expected, also):
    found = run(FARM, changes, scenario=scenario).indicators["capacity"]
    for (name, (divisor, within)), figure in zip(PRINTED.items(), expected, strict=True):
        assert found[name] / divisor == pytest.approx(figure, abs=within), name
    assert {name: found[name] / 1e6 for name in also} == pytest.approx(also, abs=0.005)


def test_cover_is_null_once_the_loan_is_repaid():
    found = run(FARM, {"valuation.date": "2033-12-31"}).to_dict()["indicators"]["capacity"]
    assert (found["min_dscr"], found["llcr"]) == (None, None)
    assert found["equity_value"] == pytest.approx(found["value"])


def test_a_bank_schedule_never_repays_more_than_is_owed():
    debt = run(FARM, {"debt.balance_rub": None, "debt.repayment_rub": {2021: 1e9, 2023: 9e9}}).debt[
        "capacity"
    ]
    assert debt["debt_repayment"][2021] == 1e9
    assert debt["debt_repayment"][2023] == pytest.approx(debt["debt_balance"][2022])
    assert debt["debt_service"].loc[2024:].abs().max() < 1e-3


def test_the_law_caps_the_use_of_losses_until_2030_in_format_2_only():
    for version, cap in ((1, 1), (2, 0.5)):
        lines = run(FARM, {"format": version, "finance.carry_losses_forward": True}).lines
        assert lines["capacity.losses_carried"][2022] > 0
        profit = lines["capacity.profit_before_losses"][2022]
        assert lines["capacity.taxable_profit"][2022] == pytest.approx((1 - cap) * profit)


def test_solving_finds_the_bid_behind_a_known_price():
    solution = rumodel.solve(FARM, "bid", "capacity_price:2026=1420")
    again = run(FARM, {"project.bid_capex_rub_per_kw": solution.value})
    assert again.lines["capacity_price"][2026] == pytest.approx(1420)


@pytest.mark.parametrize(
    ("unknown", "name", "target"), [("capacity_factor", "value", 7e9), ("price", "llcr", 1.6)]
)
def test_solving_leaves_the_past_alone(farm, unknown, name, target):
    result = rumodel.solve(FARM, unknown, {name: target}).result
    assert result.indicators["capacity"][name] == pytest.approx(target)
    assert result.lines["capacity.ebitda"].loc[:2025].equals(farm.lines["capacity.ebitda"].loc[:2025])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"valuation.date": "2026-12-30"}, "valuation.date.*month's last day"),
        ({"valuation.date": "2046-12-31"}, "valuation.date.*past the plant's life"),
        ({"valuation.date": "2035-06-30"}, "valuation.date.*2035-12-31"),
        ({"project.capex_schedule": {2020: 0.5, 2022: 0.5}}, "project.capex_schedule.*2022"),
        ({"debt.balance_rub": {2032: 1e9}}, "debt.balance_rub.*2032"),
        ({"debt.repayment_rub": {2020: 1e9}}, "debt.repayment_rub.*2020"),
        ({"debt.target_dscr": 1.3}, "balance_rub and target_dscr exclude"),
        ({"debt.share": 0.5, "debt.amount_rub": 1e9}, "share and amount_rub exclude"),
        ({"debt.tenor_years": 26}, "debt.tenor_years"),
        ({"project.delay_months": 25}, "project.delay_months"),
        ({"project.output_sd": None, "project.exceedance": 0.9}, "project.exceedance.*output_sd"),
        ({"finance.tax_depreciation_years": 26}, "finance.tax_depreciation_years"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(rumodel.InputError, match=message):
        run(FARM, changes)


@settings(max_examples=40)
@given(any_plants())
def test_the_balance_sheet_balances_and_180_months_are_paid_or_late(document):
    result = run(document)
    assert not warned(result, "check_fails")
    lines = result.lines
    for scheme in result.indicators:
        own = lines.filter(like=f"{scheme}.").rename(columns=lambda name: name.partition(".")[2])
        claims = own["debt_balance"] + own["net_profit"].cumsum() - own["equity_cash_flow"].cumsum()
        claims += (lines["assets_restated"] + own["shareholder_interest"]).cumsum()
        assert list(own["total_assets"]) == pytest.approx(list(claims), abs=1e-3)
        assert own["total_assets"].iloc[-1] == pytest.approx(0, abs=1e-3)
    assert (lines["paid_months"] + lines["late_months"]).sum() == 180
    assert lines["running"].sum() == pytest.approx(document["project"]["life_years"])


@settings(max_examples=40)
@given(plants(dated=True), st.sampled_from([*multipliers, "exceedance"]), st.sampled_from([0.6, 1.4]))
def test_no_stress_moves_the_past(document, factor, size):
    base = run(document)
    stress = {"project.exceedance": size / 2} if factor == "exceedance" else {f"multipliers.{factor}": size}
    stressed = run(document, stress)
    # The expense share is set for pairs of years, so the last past year's payment may move.
    last = int(base.lines.index[base.lines["ahead"] > 0][0]) - 1
    for line, until in {
        "capex": last,
        "generation": last,
        "opex": last,
        "capacity.support": last - 1,
    }.items():
        assert list(stressed.lines[line].loc[:until]) == pytest.approx(list(base.lines[line].loc[:until])), (
            line
        )


@settings(max_examples=40)
@given(plants(dated=True))
def test_an_overrun_never_raises_the_npv_of_a_plant_with_a_date(document):
    base, dearer = (
        run(document, {"multipliers.capex": size}).indicators["capacity"]["npv"] for size in (1, 1.3)
    )
    assert dearer <= base + 1e-3


@pytest.mark.sweep
@settings(max_examples=100)
@given(plants())
def test_irr_is_above_the_discount_rate_exactly_when_npv_is_positive(document):
    result, rate = run(document), document["finance"]["discount_rate"]
    pairs = [("npv", "irr", "cash_flow"), ("equity_npv", "equity_irr", "equity_cash_flow")]
    for npv, irr, flow in pairs[: 1 + result.has_debt]:
        found, flows = result.indicators["capacity"], result.lines[f"capacity.{flow}"].to_numpy()
        roots = [root.real - 1 for root in np.roots(flows) if root.imag == 0 and 0.05 < root.real < 5]
        on_its_side = [root for root in roots if (root > rate) == (found[npv] > 0)]
        if not np.isnan(found[irr]):
            assert (found[irr] > rate) == (found[npv] > 0)
        if on_its_side:
            assert found[irr] == pytest.approx(min(on_its_side, key=lambda root: abs(root - rate)), abs=1e-6)
