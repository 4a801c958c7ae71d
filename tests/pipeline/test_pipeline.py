"""The pipeline runs the same lines as `run`, and takes a table's columns as given."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import rumodel
from rumodel import pipeline
from tests.support.plants import FARM, PLANT_TODAY, any_plants, run, warned

STEPS = (pipeline.capacity_price, pipeline.operations, pipeline.cash_flow, pipeline.debt, pipeline.statements)
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(scope="module")
def farm():
    return rumodel.load(FARM, {"scenarios": None})


def through(table, project, steps=STEPS):
    for step in steps:
        table = table.pipe(step, project)
    return table


def assert_equals_run(table, project, result):
    pd.testing.assert_frame_equal(table, result.lines[table.columns], rtol=1e-9, atol=1e-3)
    pd.testing.assert_frame_equal(
        pipeline.indicators(table, project), result.indicators, rtol=1e-8, atol=1e-8
    )


@settings(max_examples=5)
@given(any_plants())
def test_it_equals_run_in_every_line(document):
    project = rumodel.load(document)
    table, result = through(pipeline.market(project), project), run(project)
    assert_equals_run(table, project, result)
    computed = {f"{scheme}.{name}" for scheme, name in result.cash_flow}
    assert {*computed, *result.capacity_price, *result.operations, "capacity.net_profit"} <= set(table)


@pytest.mark.parametrize(
    ("source", "before", "column", "changes"),
    [
        (FARM, 0, "electricity_price", {"shocks.electricity_price": {2028: 0.1}}),
        ("wind", 0, "electricity_price", {"shocks.electricity_price": {2028: 0.1}}),
        (PLANT_TODAY, 0, "base_rate", {"shocks.base_rate": {2028: 0.011, 2029: 0.01}}),
        (PLANT_TODAY, 2, "opex", {"shocks.opex": {2028: 0.1}}),
    ],
)
def test_an_edited_column_equals_the_same_change_in_the_project(source, before, column, changes):
    project = rumodel.load(source, {"scenarios": None})
    table = through(pipeline.market(project), project, STEPS[:before])
    table.loc[2028:, column] *= 1.1
    assert_equals_run(through(table, project, STEPS[before:]), project, run(project, changes))


def test_no_step_after_the_market_adds_a_column_that_rests_on_a_later_steps(farm):
    model, table, seen = run(farm).model, pipeline.market(farm), []
    assert list(table) == ["electricity_price", "inflation", "base_rate"]
    for step in STEPS:
        table = step(table, farm)
        seen.append(list(table))
    for names in seen:
        behind = {line.name for line in model.behind(*(model[name] for name in names))}
        assert behind & set(table) == set(names)


def test_the_loans_lines_come_with_the_debt_step(farm):
    before = through(pipeline.market(farm), farm, STEPS[:3])
    assert "capacity.valued_cash_flow" in before
    assert {"capacity.debt_balance", "capacity.dscr"} <= set(pipeline.debt(before, farm)) - set(before)


def test_a_blank_is_left_to_the_model_and_other_columns_are_carried_along(farm):
    table = pipeline.market(farm).assign(comment="mine", capacity_price=np.nan)
    table.loc[2030, "capacity_price"] = 1000
    before = table.copy()
    priced = pipeline.capacity_price(table, farm)
    assert list(priced["paid_price"][[2026, 2030, 2033]]) == pytest.approx(
        [1902.33, 1000, 1438.26], abs=0.005
    )
    assert priced["capacity_price"].notna().all()
    assert (priced["comment"] == "mine").all()
    pd.testing.assert_frame_equal(table, before)


def test_cells_that_are_not_edited_follow_an_edit_and_edited_ones_stay(farm):
    table = through(pipeline.market(farm), farm)
    table.loc[2028:, "electricity_price"] *= 1.1
    dearer = run(farm, {"shocks.electricity_price": {2028: 0.1}})
    table = pipeline.capacity_price(table, farm)
    assert_equals_run(table, farm, dearer)

    table.loc[2030, "capacity_price"] = 1000
    table = pipeline.operations(table, farm)
    table.loc[2028:, "electricity_price"] /= 1.1
    table, plain = pipeline.operations(table, farm), run(farm).lines
    assert table.loc[2030, "capacity_price"] == 1000
    assert table.loc[2031, "capacity_price"] == pytest.approx(plain.loc[2031, "capacity_price"])


def test_a_table_that_has_been_through_a_file_keeps_its_edit(farm, tmp_path):
    table = pipeline.market(farm)
    table.loc[2028:, "electricity_price"] *= 1.1
    through(table, farm).to_csv(tmp_path / "table.csv")
    again = pd.read_csv(tmp_path / "table.csv", index_col="year")
    assert list(rumodel.run(farm, again).project.settings.adjustments) == ["electricity_price"]
    again = pipeline.cash_flow(again, farm)
    again.loc[2028:, "electricity_price"] /= 1.1
    assert_equals_run(pipeline.cash_flow(again, farm), farm, run(farm))


@pytest.mark.parametrize(
    ("column", "weight"),
    [
        ("remaining_principal", lambda row: row["applied_return"] / (1 - 0.2) / 12),
        ("principal_payment", lambda row: 1 / 12),
        (
            "expense_share",
            lambda row: row["capacity_price"] / 1.005 / row["expense_share"],
        ),
    ],
)
def test_the_price_follows_each_term_of_equation_13(column, weight):
    table = pipeline.market("wind").pipe(pipeline.capacity_price, "wind")
    before = table.loc[2020].copy()
    table.loc[2020, column] *= 0.9
    after = pipeline.capacity_price(table, "wind").loc[2020]
    expected = 1.005 * weight(before) * -0.1 * before[column]
    assert after["capacity_price"] - before["capacity_price"] == pytest.approx(expected)


@pytest.mark.parametrize(("column", "cause"), [("charge", "No indicator"), ("capacity_price", "actuals")])
def test_an_edit_that_moves_nothing_says_so(column, cause):
    project = rumodel.load(FARM, {"actuals.capacity_price": {2025: 1900}})
    table = pipeline.market(project).pipe(pipeline.capacity_price, project)
    table[column] *= 1.1
    with pytest.warns(UserWarning, match="moves no indicator"):
        pipeline.indicators(table, project)
    (warning,) = warned(rumodel.run(project, table), "no_effect", f"adjustments.{column}")
    assert cause in warning.remedy


def test_a_column_of_an_input_sets_its_key(farm):
    table = pipeline.market(farm).assign(other_costs_rub=np.nan, capacity_factor_by_year=np.nan)
    table.loc[2030, ["other_costs_rub", "capacity_factor_by_year"]] = 5e7, 0.2
    lines, plain = rumodel.run(farm, table).lines, run(farm).lines
    assert lines.loc[2030, "other_costs"] == 5e7
    assert list(
        lines.loc[2029:2031, "capacity_factor"] / plain.loc[2029:2031, "capacity_factor"]
    ) == pytest.approx([1, 0.2 / 0.31, 1])


def test_a_column_of_your_own_is_not_taken_for_a_line(farm):
    own = dict.fromkeys(["electricity_price_old", "my_opex", "note", "price", 7], 1.0)
    table = pipeline.market(farm).join(pd.DataFrame(own, index=farm.years))
    assert not rumodel.run(farm, pipeline.operations(table, farm)).project.settings.adjustments


def test_a_series_is_no_table(farm):
    with pytest.raises(TypeError, match="table must be a DataFrame"):
        pipeline.operations(pipeline.market(farm)["inflation"], farm)


@pytest.mark.parametrize(
    ("spoil", "code", "words"),
    [
        (lambda table: table.reset_index(), "index_not_years", "index"),
        (lambda table: table.assign(inflation="5%"), "not_a_number", "'inflation' in 2012"),
        (lambda table: table.assign(inflation=np.inf), "not_a_number", "'inflation' in 2012"),
        (lambda table: table.assign(capacity_mw=5), "not_yearly", "capacity_mw"),
        (lambda table: table.iloc[:, [0, 0]], "column_twice", "electricity_price"),
        (lambda table: table.rename(index={2012: 2140}), "year_outside", "2140"),
        (lambda table: table.assign(electricity_price=1500), "outside_limits", "rub/MWh"),
        (lambda table: table.assign(inflation=4), "outside_limits", '"4%"'),
        (lambda table: table.assign(capacity_price=2e6), "outside_limits", "rub/MW "),
        (lambda table: table.assign(expense_share=45), "outside_limits", "expense_share"),
        (lambda table: table.assign(capacity_factor=-0.3), "outside_limits", "capacity_factor"),
        (lambda table: table.assign(generation=1e12), "outside_limits", "generation"),
        (lambda table: table.assign(**{"capacity.opex": -1e6}), "outside_limits", "opex"),
        (lambda table: table.assign(electricty_price=2), "near_miss", "'electricity_price'"),
        (lambda table: table.assign(**{"Electricity price": 2}), "near_miss", "'electricity_price'"),
        (lambda table: table.assign(ebitda=2), "near_miss", "'capacity.ebitda'"),
        (lambda table: table.assign(indexed_bid=2), "line_not_used", "indexed_bid"),
        (lambda table: table.assign(metered_share=0.5), "not_editable", "metered_share"),
    ],
)
@pytest.mark.parametrize("use", [pipeline.operations, lambda table, project: rumodel.run(project, table)])
def test_a_bad_table_is_refused(farm, use, spoil, code, words):
    with pytest.raises(rumodel.InputError) as refused:
        use(spoil(pipeline.market(farm)), farm)
    assert refused.value.messages[0].code == code
    assert words in str(refused.value)
