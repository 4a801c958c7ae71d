"""The hidden record is not trusted: a cell and its record that were changed together are still found."""

import json
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings

import rumodel
from rumodel.appraisal.appraisal import appraise
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.record import project_as_loaded
from rumodel.core.version import WORKBOOK_FORMAT, __version__
from rumodel.sheets.blueprint import packed_blueprint
from rumodel.sheets.record import WorkbookRecord
from tests.support.packages import FARM, FIXTURES, Package
from tests.support.plants import CASES, PLANT_TODAY, any_plants

OLD = FIXTURES / "format-2" / "project.xlsx"
PLACES = {
    "summary": lambda package: package.cell_of("Summary", "capacity.value"),
    "scenarios": lambda package: package.named("out_scenario_1_capacity_value"),
    "workings": lambda package: package.cell_of("Scenario workings", "capacity.value"),
    "price": lambda package: package.cell_of("Capacity price", "capacity_price", 2030),
    "table": lambda package: package.named("out_grid_capacity"),
}


def audit(package, tmp_path):
    return rumodel.audit(package.save(tmp_path / "changed.xlsx"))


@pytest.mark.parametrize("saved_results", [False, True])
@pytest.mark.parametrize("place", PLACES)
@pytest.mark.sweep(keep=1)
def test_a_formula_scaled_in_its_cell_and_in_the_record_is_found(farm, tmp_path, place, saved_results):
    where = PLACES[place](farm)
    farm.forge(where)
    found = audit(farm if saved_results else farm.without_results(), tmp_path)
    assert [(fault.kind, fault.where) for fault, _ in found.findings] == [("altered", where)]


@pytest.mark.parametrize("version", ["0.2.0", "unknown", "9.0.0"])
@pytest.mark.sweep(keep=1)
def test_naming_another_release_does_not_help(farm, tmp_path, version):
    farm.forge(PLACES["summary"](farm), version, keep_line=False).without_results()
    assert list(audit(farm, tmp_path).faults["kind"]) == ["altered"]


@pytest.mark.sweep
def test_an_edit_that_the_record_hides_from_reading_back_is_found(farm, tmp_path):
    where = farm.named("in_capacity_mw")

    def hide(content):
        runs = dict(content["blueprint"]["sheets"])[where.sheet]
        next(run for run in runs if tuple(run[:2]) == where[1:])[4] = 12.0

    farm.cell(where, "<v>12</v>").rewrite_record(hide).without_results()
    assert list(audit(farm, tmp_path).faults["kind"]) == ["record"]


@pytest.mark.sweep
def test_taking_the_project_out_of_the_record_does_not_help(farm, tmp_path):
    farm.rewrite_record(lambda content: content.pop("settings"))
    assert list(audit(farm, tmp_path).faults["kind"]) == ["record"]


@pytest.mark.parametrize(
    ("sheet", "line", "year"), [("Summary", "capacity.npv", None), ("Operations", "opex", 2030)]
)
@pytest.mark.sweep(keep=1)
def test_an_older_workbooks_formulas_are_worked_out_and_compared_with_the_engine(tmp_path, sheet, line, year):
    package = Package(OLD)
    found = audit(package.forge(package.cell_of(sheet, line, year)).without_results(), tmp_path)
    assert (found.ok, found.results_checked) == (False, 0)
    assert "capacity.npv" in {fault.line for fault in found.differences}


@pytest.mark.sweep
def test_an_older_workbook_is_compared_with_its_own_record(tmp_path):
    package = Package(OLD)
    where = package.cell_of("Operations", "opex", 2030)
    found = audit(package.cell(where, "<v>5</v>"), tmp_path)
    assert [(fault.kind, fault.where) for fault, _ in found.findings] == [("overwritten", where)]
    assert (found.rebuilt, "Operations" in found.by_record_only) == (False, True)


def test_a_workbook_with_no_project_says_how_little_was_checked(written):
    verdict = rumodel.audit(written("lattice")).verdict
    assert "No figure was compared with the engine" in verdict
    assert "the file's own record only" in verdict


def assert_is_rebuilt_alike(project, language="en"):
    book = build_workbook(appraise(project), language).book
    content = json.loads(json.dumps(book.subject))
    again = project_as_loaded(
        WorkbookRecord(WORKBOOK_FORMAT, __version__, language, content), Path("other.xlsx")
    )
    rebuilt = build_workbook(appraise(again), language).book
    assert packed_blueprint(rebuilt.sheets, rebuilt.names) == packed_blueprint(book.sheets, book.names)


PROJECTS = {
    "from accounts": lambda: rumodel.load(PLANT_TODAY, generation=CASES / "output" / "eleven-months.csv"),
    "a scenario": lambda: rumodel.load(PLANT_TODAY, scenario="calm_year"),
    "another technology": lambda: rumodel.load("wind", {"project.technology": "solar"}),
    "a later auction": lambda: rumodel.load(CASES / "new-bid.toml"),
    "format 1": lambda: rumodel.load(FIXTURES / "format-1" / "project.toml"),
    "an edited workbook": lambda: rumodel.load(FIXTURES / "format-2" / "project.xlsx"),
    "a DataFrame": lambda: rumodel.load(
        FARM, inflation=pd.Series({2026: 0.06, 2027: 0.05}, name="inflation")
    ),
}


@pytest.mark.parametrize("name", PROJECTS)
@pytest.mark.sweep(keep=1)
def test_the_record_holds_all_that_a_workbook_is_built_from(name):
    assert_is_rebuilt_alike(PROJECTS[name](), "ru")


@pytest.mark.sweep
@settings(max_examples=12)
@given(any_plants())
def test_any_project_is_rebuilt_alike(document):
    assert_is_rebuilt_alike(rumodel.load(document))
