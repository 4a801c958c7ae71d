"""The pipeline runs the same lines as `run`, and takes a table's columns as given."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import rumodel
from rumodel import pipeline
from tests.support.plants import FARM, PLANT_TODAY, any_plants, run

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


def test_no_step_adds_a_column_that_rests_on_a_later_steps(farm):
    model, table, seen = run(farm).whole_model, pipeline.market(farm), []
    assert all(
        set(model.behind(model[name])) & {model[other] for other in table} == {model[name]} for name in table
    )
    for step in STEPS:
        seen.append(list(table))
        table = step(table, farm)
    for names in seen:
        behind = {line.name for line in model.behind(*(model[name] for name in names))}
        assert behind & set(table) == set(names)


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


def test_an_edit_behind_a_column_that_is_there_says_what_to_drop(farm):
    table = through(pipeline.market(farm), farm, STEPS[:1])
    table.loc[2028:, "electricity_price"] *= 1.1
    with pytest.warns(UserWarning, match="regulator_price") as caught:
        pipeline.operations(table, farm)
    mended = eval(str(caught[0].message).rpartition(": ")[2], {"table": table})
    expected = run(farm, {"shocks.electricity_price": {2028: 0.1}})
    assert_equals_run(through(mended, farm), farm, expected)


def test_a_second_edit_is_noticed_too_and_a_deliberate_one_is_not_warned_of(farm):
    table = pipeline.market(farm)
    table["electricity_price"] *= 1.1
    table = pipeline.capacity_price(table, farm)
    pipeline.operations(table.assign(paid_price=table["paid_price"] * 0.9), farm)
    with pytest.warns(UserWarning, match="regulator_price"):
        pipeline.operations(table.assign(electricity_price=table["electricity_price"] * 1.1), farm)


@pytest.mark.parametrize(
    ("spoil", "error", "message"),
    [
        (lambda table: table["inflation"], TypeError, "table must be a DataFrame"),
        (lambda table: table.reset_index(), rumodel.InputError, "index must be years"),
        (
            lambda table: table.assign(inflation="5%"),
            rumodel.InputError,
            "'inflation' in 2012 must be a number",
        ),
        (lambda table: table.assign(capacity_mw=5), rumodel.InputError, "one value for all years"),
    ],
)
def test_a_bad_table_is_refused(farm, spoil, error, message):
    with pytest.raises(error, match=message):
        pipeline.operations(spoil(pipeline.market(farm)), farm)
