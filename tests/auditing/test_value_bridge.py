"""Why the value moved: the bridge of enterprise value and equity value, and of the scenarios."""

import pickle

import pytest
from hypothesis import given, settings

import rumodel
from tests.support.plants import CASES, FARM, PLANT_TODAY, plants, running_plants

TODAY = CASES / "plant-today.toml"
QUARTER_LATER = {"valuation.date": "2027-03-31"}
DATED = running_plants() | plants(dated=True)
GRID = {
    "rows": {"key": "finance.discount_rate", "values": [0.14, 0.16]},
    "columns": {"key": "multipliers.opex", "values": [1, 1.1]},
}


@pytest.fixture(scope="module")
def farm():
    return rumodel.run(FARM)


def figures(result):
    return result.indicators["capacity"][["value", "equity_value"]].tolist()


def changed(result, changes):
    return rumodel.run(result.project.changed(changes))


def test_the_date_moves_the_value_by_the_cash_of_the_period_and_by_time(farm):
    later = changed(farm, QUARTER_LATER)
    table = rumodel.compare(farm, later).value_bridge
    assert table.index.tolist() == ["Old", "Cash of the period", "Time", "Bank debt", "Cash", "New"]
    assert table.loc["Cash of the period"].tolist() == pytest.approx(
        [-farm.lines["capacity.cash_flow"][2027] / 4] * 2
    )
    assert table.loc[["Old", "New"]].to_numpy().tolist() == [figures(farm), figures(later)]
    assert table.loc[["Bank debt", "Cash"], "value"].tolist() == [0, 0]


def test_the_check_values_of_half_a_year():
    old = rumodel.load(TODAY)
    table = rumodel.compare(old, old.changed({"valuation.date": "2027-06-30"})).value_bridge / 1e6
    assert table.loc[table["value"] != 0, "value"].tolist() == pytest.approx(
        [6749.71, -758.45, 507.19, 6498.46], abs=0.005
    )
    assert table["equity_value"].iloc[[0, -1]].tolist() == pytest.approx([2989.71, 2870.11], abs=0.005)


def test_new_accounts_are_one_step_and_the_price_factor_follows_what_moves_it():
    old = rumodel.load(TODAY, {"scenarios": None})
    changes = {
        "valuation.date": "2027-12-31",
        "accounts": {"year": 2027, "fixed_assets_rub": 6.2e9, "tax_losses_rub": 0, "cash_rub": 500e6},
        "debt.balance_rub": {2027: 4e9},
        "project.bid_capex_rub_per_kw": 60_000,
    }
    table = rumodel.compare(old, old.changed(changes)).value_bridge
    assert table.index[3:5].tolist() == ["Last accounts", "Bid CAPEX"]
    assert table.loc[["Bank debt", "Cash"], "equity_value"].tolist() == pytest.approx([400e6, -140e6])
    runs = [
        rumodel.run(old.changed(changes | {"project.bid_capex_rub_per_kw": bid})) for bid in (72_000, 60_000)
    ]
    assert table.loc["Bid CAPEX", "value"] == pytest.approx(figures(runs[1])[0] - figures(runs[0])[0])


def test_each_step_is_a_run_with_the_changes_so_far(farm):
    changes = QUARTER_LATER | {
        "project.degradation": 0.01,
        "finance.discount_rate": 0.17,
        "market.inflation": 0.06,
    }
    table = rumodel.compare(farm, changed(farm, changes)).value_bridge
    after_each = table["value"].cumsum().iloc[2:-3].tolist()
    runs = [changed(farm, dict(list(changes.items())[:count])) for count in range(1, len(changes) + 1)]
    assert after_each == pytest.approx([figures(run)[0] for run in runs])


def test_a_larger_debt_reaches_the_equity_value_in_a_step_of_its_own(farm):
    owing = changed(farm, {"debt.reserve_months": 0})
    table = rumodel.compare(owing, changed(owing, {"debt.balance_rub": {2026: 4.7e9}})).value_bridge
    assert table.iloc[1:-1].to_numpy().ravel() == pytest.approx([0, 0, 0, -200e6, 0, 0])


def check_that_it_adds_up(old, new):
    bridge = rumodel.compare(old, new)
    first, *steps, last = bridge.to_dict()["value_bridge"]
    for position, name in enumerate(("value", "equity_value")):
        assert (first[name], last[name]) == (
            figures(bridge.first)[position],
            figures(bridge.second)[position],
        )
        assert first[name] + sum(step[name] for step in steps) == pytest.approx(last[name], abs=0.01)
    for scheme, npv in bridge.end.items():
        assert bridge.start[scheme] + bridge.table["effect"][scheme].sum() == pytest.approx(npv, abs=0.01)


@settings(max_examples=4)
@given(DATED, DATED)
def test_the_bridge_between_any_two_plants_adds_up(old, new):
    check_that_it_adds_up(old, new)


@pytest.mark.sweep
@settings(max_examples=40)
@given(DATED, DATED)
def test_the_bridge_adds_up_for_many_more_plants(old, new):
    check_that_it_adds_up(old, new)


def test_without_a_date_on_one_side_only_the_npv_is_bridged(farm):
    bridge = rumodel.compare(farm, changed(farm, {"valuation": None}))
    assert (bridge.value_bridge, bridge.to_dict()["value_bridge"]) == (None, None)
    assert bridge.warnings[0].code == "no_date"


@pytest.mark.parametrize(
    ("scenarios", "expected"),
    [
        ({"downside": {"project.exceedance": 0.9, "multipliers.opex": 1}}, [("downside", "changed", 1)]),
        ({"downside": {"project.exceedance": 0.9}}, [("downside", "changed", 1)]),
        ({"other": {"multipliers.opex": 1.2}}, [("downside", "removed", 0), ("other", "added", 0)]),
        ({"downside": {"project.exceedance": "90%", "multipliers.opex": 1.2, "multipliers.capex": 1}}, []),
    ],
)
def test_a_changed_scenario_is_a_difference(farm, scenarios, expected):
    bridge = rumodel.compare(farm, changed(farm, {"scenarios": scenarios}))
    found = bridge.to_dict()["scenarios"]
    assert [(one["name"], one["status"], len(one["inputs"])) for one in found] == expected
    assert bridge.ok is ("same inputs" in bridge.verdict) is (not expected)


def test_a_scenario_that_only_follows_its_base_case_has_not_changed(farm):
    assert rumodel.compare(farm, changed(farm, {"project.capacity_mw": 80})).scenario_changes == []


def test_a_changed_two_way_table_is_a_difference(farm):
    with_table = changed(farm, {"grid": GRID})
    assert "Only in the new run" in repr(rumodel.compare(farm, with_table))
    assert rumodel.compare(with_table, changed(with_table, {"grid.rows.values": ["14%", "16%"]})).ok
    narrower = rumodel.compare(with_table, changed(with_table, {"grid.rows.values": [0.15, 0.16]}))
    assert (narrower.ok, "(0.14; 0.16) → Discount rate (0.15; 0.16)" in narrower.grid_change) == (False, True)


def test_a_held_loan_is_not_passed_off_as_the_same_inputs():
    loan = {"debt.target_dscr": 1.5, "debt.rate": 0.1, "scenarios.dear": {"multipliers.opex": 1.5}}
    held = rumodel.load("wind", loan, scenario="dear")
    bridge = rumodel.compare(held, held.settings.document())
    assert (bridge.ok, "these differ: Loan" in bridge.verdict) == (False, True)


def test_a_premium_that_is_not_compared_is_nowhere():
    old = rumodel.load("wind", {"finance.compare_premium": False})
    bridge = rumodel.compare(old, old.changed({"project.capex_rub_per_kw": 60_000}))
    texts = [cell.value for sheet in bridge.to_book().sheets for cell in sheet.cells.values()]
    assert "premium" not in (repr(bridge) + str(texts) + str(bridge.to_dict())).lower()
    assert bridge.verdict == "Inputs that differ: 1."


def test_the_result_pickles_and_its_tables_are_copies(farm):
    bridge = rumodel.compare(farm, changed(farm, QUARTER_LATER))
    table = bridge.value_bridge
    table.iloc[0] = 0
    assert pickle.loads(pickle.dumps(bridge)).value_bridge.iloc[0].tolist() == figures(farm)


@pytest.mark.sweep
def test_a_workbook_stands_for_the_project_that_it_was_written_from(tmp_path):
    """Its price factor was worked out by the model, so it follows the bid as the project's would."""
    old = rumodel.run(TODAY)
    written = old.to_excel(tmp_path / "old.xlsx")
    new = old.project.changed({"project.bid_capex_rub_per_kw": 60_000})
    of_workbook, of_project = rumodel.compare(written, new), rumodel.compare(old, new)
    assert of_workbook.verdict == of_project.verdict
    assert of_workbook.value_bridge["value"].to_dict() == pytest.approx(
        of_project.value_bridge["value"].to_dict()
    )


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_front_sheet_has_the_caveats_in_plain_words_and_the_waterfall(language):
    old = rumodel.load(TODAY)
    book = rumodel.compare(old, old.changed(QUARTER_LATER)).to_book(language)
    front = book.sheets[0]
    first_page = [
        cell.value for (row, _), cell in front.cells.items() if row < min(front.page_breaks, default=999)
    ]
    assert any("DSCR" in text and "2029" in text for text in first_page if isinstance(text, str))
    assert [cell.value for cell in front.cells.values() if "_" in str(cell.value)] == []
    assert [(each.chart.name, each.chart.kind) for each in book.charts_on(front)] == [("bridge", "waterfall")]


def test_a_series_is_quoted_at_its_largest_change_and_one_that_was_dropped_is_named():
    old = rumodel.load(PLANT_TODAY, {"scenarios": None})
    new = old.changed({"market.key_rate.2026": 0.1461, "market.key_rate.2028": 0.12})
    assert "9.50% → 12.00% in 2028, the largest change" in str(rumodel.compare(old, new))
    dropped = rumodel.compare(old, old.changed({"market.key_rate": None}))
    assert ("files_left_out", "market.key_rate") in [(each.code, each.key) for each in dropped.warnings]
