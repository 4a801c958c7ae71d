"""Files of every released format still open, whole, whatever today's layout is.

The workbooks in format-1 and format-2 were written from their project files; CAPEX was then changed to 90,000, and
LibreOffice recalculated and saved them. The others are as their releases wrote them.
"""

import json
from functools import cache

import openpyxl
import pytest

import rumodel
from rumodel.appraisal.readback.reading import written_project
from rumodel.appraisal.readback.upgrade import recorded_blueprint, upgraded_record
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.sheets.blueprint import INPUT
from rumodel.sheets.layout import defined_name
from rumodel.sheets.saved import SavedWorkbook
from tests.support.packages import FIXTURES, Package

EDIT = {"project.capex_rub_per_kw": 90_000}
EDITED = ["format-1/project.xlsx", "format-2/project.xlsx"]
# Each workbook, with the only results that may differ from today's: those that CHANGELOG.md lists as corrected.
CORRECTED = {
    "release-0.3/project.xlsx": {"equity_dcf", "llcr", "debt_capacity"},
    "format-1/project.xlsx": set(),
    "format-2/project.xlsx": set(),
    "release-0.3/bid-ru.xlsx": set(),
    "format-1/risk-ru.xlsx": {"equity_irr"},
    "format-1/solve.xlsx": set(),
    "format-1/conventional-ru.xlsx": set(),
    "release-0.2/conventional.xlsx": set(),
    "release-0.2/project.xlsx": None,  # release 0.3 corrected its output, which moves every result
}
OF_PROJECTS = [name for name in CORRECTED if "conventional" not in name]


@cache
def audit(name):
    return rumodel.audit(FIXTURES / name)


def saved_figure(workbook, name):
    ((sheet, cell),) = workbook.defined_names[name].destinations
    return workbook[sheet][cell.replace("$", "")].value


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("file", "changes"), [("project.toml", EDIT), ("project.xlsx", {})])
def test_it_gives_the_figures_that_libreoffice_gave_then(version, file, changes):
    folder = FIXTURES / f"format-{version}"
    project = rumodel.load(folder / file, changes)
    indicators = rumodel.run(project).indicators
    workbook = openpyxl.load_workbook(folder / "project.xlsx", data_only=True, read_only=True)
    for scheme in ("capacity", "premium"):
        for name in ("npv", "irr", "min_dscr", "equity_npv"):
            expected = saved_figure(workbook, f"out_{scheme}_{name}")
            assert indicators[scheme][name] == pytest.approx(expected, rel=1e-9)
    workbook.close()
    assert [file.name for file in project.files] == ["prices.csv"]
    assert project.settings == rumodel.load(folder / "project.toml", EDIT).settings


@pytest.mark.parametrize(("stem", "workbook"), [("project", "project.xlsx"), ("bid", "bid-ru.xlsx")])
def test_files_of_release_0_3_give_what_it_printed(stem, workbook):
    folder = FIXTURES / "release-0.3"
    then = json.loads((folder / f"{stem}.json").read_text(encoding="utf-8"))
    now = rumodel.run(folder / workbook).to_dict()
    kept = ("value", "equity_value", "npv", "irr", "lcoe")
    figures = then["indicators"]["capacity"]
    for name in figures.keys() & kept:
        assert now["indicators"]["capacity"][name] == pytest.approx(figures[name], rel=1e-9), name
    assert list(now["scenarios"]) == list(then["scenarios"])


@pytest.mark.parametrize("name", CORRECTED)
@pytest.mark.sweep(keep=3)
def test_an_older_workbook_has_no_fault_and_differs_only_where_it_was_corrected(name):
    found = audit(name)
    assert found.findings == []
    assert list(found.inputs["key"]) == (list(EDIT) if name in EDITED else [])
    assert found.figures_compared >= 10
    differing = {fault.line.rpartition(".")[2] for fault in found.differences}
    assert found.ok == (not differing)
    assert CORRECTED[name] is None or differing <= CORRECTED[name]


def test_an_older_workbooks_other_figures_are_shown_beside_todays_with_no_blame(cli):
    finished = cli("audit", FIXTURES / "release-0.2" / "project.xlsx", "--json")
    found = finished.json
    assert (finished.code, found["faults"], found["written_by"]) == (1, [], "0.2.0")
    assert "`rumodel run project.xlsx`" in found["verdict"]
    value = found["corrections"][0]
    today = rumodel.run(FIXTURES / "release-0.2" / "project.xlsx").indicators["capacity"]["value"]
    assert (value["line"], round(value["shown"]), value["now"]) == ("capacity.value", 925_147_098, today)


@pytest.mark.parametrize("name", OF_PROJECTS)
@pytest.mark.sweep(keep=3)
def test_every_input_of_an_older_workbook_is_still_an_input(name):
    """A renamed input, or a year that the timeline has lost, would make an analyst's edit pass unread."""
    saved = SavedWorkbook(FIXTURES / name)
    record = upgraded_record(saved)
    written = written_project(rumodel.run(recorded_project(record, saved.path)))
    blueprint = recorded_blueprint(saved, record, written)
    today = {defined_name(line): line for line in written.limits}
    for handle in blueprint.names:
        cells = [cell for cell in blueprint.named(handle) if cell.role == INPUT and cell.line]
        if cells and not handle.startswith("out_"):
            assert {cell.year for cell in cells} <= set(written.years_of(today[handle])), handle
    assert len(blueprint.names.keys() & today.keys()) > 40


@pytest.mark.parametrize("folder", ["release-0.3", "format-1", "format-2", "release-0.2"])
@pytest.mark.sweep(keep=2)
def test_edits_of_an_older_workbook_are_read_back(folder, tmp_path):
    package = Package(FIXTURES / folder / "project.xlsx")
    before = rumodel.load(package.saved.path)
    column = {package.saved.value(where): where.column for where in package.saved.named("row_year")}[2030]
    package.cell(package.named("in_opex_multiplier"), "<v>1.3</v>")
    package.cell(package.named("row_profit_tax_by_year")._replace(column=column), "<v>0.4</v>")
    edited = rumodel.run(package.save(tmp_path / "edited.xlsx")).lines
    expected = rumodel.run(before.changed({"multipliers.opex": 1.3})).lines
    assert list(edited["opex"]) == pytest.approx(list(expected["opex"]))
    rates = edited["profit_tax_rate"]
    assert rates.to_dict() == pytest.approx(expected["profit_tax_rate"].to_dict() | {2030: 0.4})


@pytest.mark.sweep
def test_what_an_older_workbook_pasted_stays_put_as_it_does_there(tmp_path):
    package = Package(FIXTURES / "format-2" / "project.xlsx")
    before = rumodel.run(package.saved.path)
    package.cell(package.named("in_opex_norm_rub_per_kw_month"), "<v>300</v>")
    package.cell(package.named("in_normative_capacity_factor"), "<v>0.1</v>")
    after = rumodel.run(package.save(tmp_path / "edited.xlsx"))
    for line in ("opex", "generation"):
        assert list(after.lines[line]) == pytest.approx(list(before.lines[line]))
    assert after.lines["opex_norm"].max() > before.lines["opex_norm"].max()


@pytest.mark.sweep
def test_a_scenario_of_release_0_3_is_read_back_in_its_order_with_its_edit(tmp_path):
    package = Package(FIXTURES / "release-0.3" / "project.xlsx")
    package.cell(package.named("in_scenario_1_opex_multiplier"), "<v>1.5</v>")
    scenarios = rumodel.load(package.save(tmp_path / "edited.xlsx")).settings.scenarios
    assert list(scenarios) == ["downside", "low_wind", "higher_rates"]
    assert scenarios["downside"]["multipliers.opex"] == 1.5


def test_scenarios_of_release_0_2_keep_the_order_of_their_file():
    files = (FIXTURES / "release-0.2" / name for name in ("project.toml", "project.xlsx"))
    from_file, from_workbook = (list(rumodel.load(file).settings.scenarios) for file in files)
    assert from_workbook == from_file


@pytest.mark.parametrize("name", OF_PROJECTS)
@pytest.mark.sweep(keep=1)
def test_running_an_older_workbook_again_gives_a_clean_one(name, tmp_path):
    found = rumodel.audit(rumodel.run(FIXTURES / name).to_excel(tmp_path / "again.xlsx"))
    assert (found.findings, found.rebuilt, found.against_engine) == ([], True, True)
