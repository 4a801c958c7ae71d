"""An edited table as a project: [adjustments] in the engine, the workbook and the studies."""

import pickle
import random
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rumodel
from rumodel import pipeline
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from rumodel.core.units import FLAG, MONTHS
from tests.pipeline.test_pipeline import STEPS, through
from tests.support.plants import FARM, NEW_BID, run, warned
from tests.support.spreadsheet import disagreements, edit, read_values, resave

NO_CASES = {"scenarios": None, "grid": None}
STRESSES = {
    "multipliers.electricity_price": 0.9,
    "multipliers.inflation": 1.2,
    "multipliers.opex": 1.1,
    "shocks.electricity_price": {2028: -0.1},
    "shocks.output": {2029: -0.2, 2030: 0},
    "shocks.base_rate": {2027: 0.02},
}
SOURCES = [TEMPLATES / "operating.toml", "wind", NEW_BID, FARM]
DEARER = {"adjustments.electricity_price.factor": dict.fromkeys(range(2028, 2060), 1.1)}


def edited_at_random(seed):
    """A project, its table with some columns edited after random steps, and those edits."""
    chance = random.Random(seed)
    project = rumodel.load(SOURCES[seed % len(SOURCES)], STRESSES if seed % 3 != 2 else {})
    model, table, edits = rumodel.run(project).model, pipeline.market(project), {}
    for step in STEPS:
        name = chance.choice([name for name in table if model[name].unit not in (FLAG, MONTHS)])
        first = chance.randint(2022, 2030)
        years = list(range(first, first + chance.randint(1, 6)))
        figures = table.loc[years, name] * chance.uniform(0.85, 0.99)
        if model[name].unit.flow:
            figures = figures.where(figures != 0, 1e6)
        table.loc[years, name] = figures
        edits |= {(year, name): figure for year, figure in figures.dropna().items()}
        table = step(table, project)
    return project, table, edits


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.sweep(keep=8)
@pytest.mark.parametrize("seed", range(60))
def test_random_edits_give_one_result_by_every_route(seed):
    project, table, edits = edited_at_random(seed)
    result = rumodel.run(project, table)
    lines = result.lines
    assert [lines.loc[cell] for cell in edits] == pytest.approx(list(edits.values()), rel=1e-9, abs=1e-6)
    pd.testing.assert_frame_equal(table, lines[table.columns], rtol=1e-9, atol=1e-3)
    for same in (
        pipeline.indicators(table, project),
        rumodel.run(pickle.loads(pickle.dumps(result.project))).indicators,
        rumodel.run(result.project, table).indicators,  # nothing acts twice
    ):
        pd.testing.assert_frame_equal(same, result.indicators, rtol=1e-8, atol=1e-8)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize("seed", range(8))
def test_the_workbook_of_random_edits_recalculates_to_the_pipelines_indicators(seed, soffice, tmp_path):
    project, table, _ = edited_at_random(seed)
    result = rumodel.run(project, table)
    result.to_excel(tmp_path / "written.xlsx")
    bare = edit(tmp_path / "written.xlsx", tmp_path / "bare.xlsx", {})  # with no saved result left
    (recalculated,) = resave(soffice, [bare], tmp_path / "out")
    book = openpyxl.load_workbook(recalculated, data_only=True)
    for scheme, column in pipeline.indicators(table, project).drop(index="lcoe").items():
        for name, expected in column.dropna().items():
            ((sheet, cell),) = book.defined_names[f"out_{scheme}_{name}"].destinations
            assert book[sheet][cell].value == pytest.approx(expected, rel=1e-6, abs=1e-6), name
    scale = result.lines["capex"].sum()
    assert disagreements(build_workbook(result).book, read_values(recalculated), scale) == []


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("stresses", [{}, STRESSES])
def test_an_unedited_table_changes_nothing(source, stresses):
    project = rumodel.load(source, stresses)
    plain = rumodel.run(project)
    for table in (pipeline.market(project), through(pipeline.market(project), project), plain.lines):
        result = rumodel.run(project, table)
        assert result.project.settings == project.settings
        pd.testing.assert_frame_equal(result.indicators, plain.indicators, check_exact=True)


def test_an_edit_is_a_factor_or_where_the_model_gives_zero_an_amount():
    table = through(pipeline.market("wind"), "wind", STEPS[:2])
    table.loc[2020, "opex"] *= 1.5
    table.loc[2021, "other_costs"] = 5e6
    assert rumodel.run("wind", table).to_dict()["adjustments"] == {
        "opex": {"factor": {"2020": pytest.approx(1.5)}},
        "other_costs": {"added": {"2021": 5e6}},
    }


def test_stresses_act_through_an_adjustment():
    project = rumodel.load(FARM, {"scenarios": {"dear": {"multipliers.opex": 1.3}}})
    adjusted = run(project, DEARER)
    shocked = run(project, {"shocks.electricity_price": {2028: 0.1}})
    pd.testing.assert_frame_equal(adjusted.spider, shocked.spider, rtol=1e-9)
    pd.testing.assert_frame_equal(adjusted.scenarios, shocked.scenarios, rtol=1e-8, atol=1e-8)
    drawn = [rumodel.risk(each, draws=500).monte_carlo for each in (adjusted, shocked)]
    pd.testing.assert_frame_equal(*drawn, rtol=1e-8)


def test_an_edit_of_the_premiums_own_line_keeps_the_premium():
    table = through(pipeline.market("wind"), "wind", STEPS[:3])
    table.loc[2020, "premium.cash_flow"] += 1e6
    result, plain = rumodel.run("wind", table), run("wind")
    assert result.feed_in_premium == plain.feed_in_premium
    gain = result.indicators["premium"]["npv"] - plain.indicators["premium"]["npv"]
    assert gain == pytest.approx(1e6 * table.loc[2020, "discount_factor"])


@pytest.mark.parametrize(
    "name", ["capacity.opex", "capacity.revenue", "capacity.ebitda", "capacity.cash_flow"]
)
def test_the_checks_hold_after_an_edit_on_the_way_to_the_cash_flow(name):
    table = through(pipeline.market("wind"), "wind", STEPS[:3])
    table.loc[2020:2022, name] *= 1.1
    result = rumodel.run("wind", table)
    assert not {"check_fails", "no_effect"} & {warning.code for warning in result.warnings}
    assert result.values.number(result.model["check.capacity_cash"]) == pytest.approx(0, abs=1e-12)


def test_a_check_that_an_adjustment_breaks_is_put_down_to_it():
    result = run("wind", {"adjustments.depreciation.factor.2020": 0.5})
    assert warned(result, "adjustment_breaks_check")
    assert not warned(result, "check_fails")


def test_the_bridge_has_a_step_for_an_adjustment_whichever_run_has_it():
    plain, dearer = run(FARM, NO_CASES), run(FARM, NO_CASES | DEARER)
    gain = dearer.indicators["capacity"]["value"] - plain.indicators["capacity"]["value"]
    for old, new, expected in ((plain, dearer, gain), (dearer, plain, -gain)):
        step = rumodel.compare(old, new).to_dict()["value_bridge"][1]
        assert (step["step"], step["value"]) == (
            "Electricity price: adjustment factor",
            pytest.approx(expected),
        )


def test_an_explanation_leads_through_the_adjustment_to_the_models_figure():
    text = str(rumodel.explain(run("wind", DEARER), "electricity_price", year=2030))
    assert "adjustments.electricity_price.factor" in text
    assert "electricity_price_modelled[2030]" in text


def test_the_workbook_lists_them_audits_clean_and_is_read_back_with_its_edits(tmp_path):
    changes = {
        "adjustments.capacity.ebitda.added.2020": 5e6,
        "adjustments.opex.factor": {2021: 1.2, 2023: 1.4},
    }
    result, path = run("wind", changes), tmp_path / "adjusted.xlsx"
    result.to_excel(path)
    assert rumodel.audit(path).to_dict()["faults"] == []

    book = openpyxl.load_workbook(path, data_only=True)
    rows = [[cell for cell in row if cell not in (None, "")] for row in book["Summary"].values]
    first = next(at for at, row in enumerate(rows) if row and str(row[0]).startswith("Adjustments to"))
    assert [row[1:] for row in rows[first + 1 : first + 3]] == [
        [2, 2021, 2023, 1.2, 1.4],
        [1, 2020, 2020, 5e6, 5e6],
    ]

    def cell(name, year):
        ((sheet, cells),) = book.defined_names[name].destinations
        return f"'{sheet}'!{book[sheet][cells][0][year - result.values.years[0]].coordinate}"

    typed = {
        cell("row_opex_adjustment_factor", 2022): 2,
        cell("row_capacity_ebitda_adjustment_added", 2020): None,
    }
    read_back = rumodel.run(edit(path, tmp_path / "edited.xlsx", typed))
    expected = run("wind", {"adjustments.opex.factor": {2021: 1.2, 2022: 2, 2023: 1.4}})
    assert read_back.indicators["capacity"].to_numpy() == pytest.approx(
        expected.indicators["capacity"].to_numpy(), nan_ok=True
    )


def test_a_file_may_spell_a_schemes_line_either_way(tmp_path):
    wind, figures = (TEMPLATES / "wind.toml").read_text(), []
    for heading in ("[adjustments.capacity.ebitda]", '[adjustments."Capacity.EBITDA"]'):
        (tmp_path / "p.toml").write_text(f"{wind}\n{heading}\nadded = {{ 2020 = 5e6 }}\n")
        figures.append(
            run(tmp_path / "p.toml").lines["capacity.ebitda"] - run("wind").lines["capacity.ebitda"]
        )
    assert all(np.allclose(each, 5e6 * (each.index == 2020)) for each in figures)
    removed = run(tmp_path / "p.toml", {"adjustments.capacity.ebitda": None})
    pd.testing.assert_frame_equal(removed.indicators, run("wind").indicators)


def test_an_adjustment_outside_the_projects_years_says_so():
    assert warned(run("wind", {"adjustments.opex.factor.2100": 2}), "no_effect", "adjustments.opex")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"adjustments.opx.factor.2020": 2}, "'opex'"),
        ({"adjustments.capacity_mw.factor.2020": 2}, "'capacity_mw' is no line"),
        ({"adjustments.opex.2020": 2}, "opex: must be a table such as"),
        ({"adjustments.opex.times.2020": 2}, "opex.times: must be a table such as"),
        ({"adjustments.opex.factor": 2}, "opex.factor: must be a table by year"),
        ({"adjustments.opex.factor.2020": "much"}, "opex.factor: year 2020"),
        ({"adjustments.electricity_price.factor.2020": 1000}, "rub/MWh"),
    ],
)
def test_a_bad_adjustment_is_refused(changes, words):
    with pytest.raises(rumodel.InputError, match=re.escape(words)):
        run("wind", changes)
