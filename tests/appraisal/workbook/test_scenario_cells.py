"""Whatever is typed into a scenario's cell acts as that key would in the project file, and is read back as it."""

import math
import random
import tomllib

import formualizer
import pytest

import rumodel
from rumodel.appraisal.readback.edits import Edit
from rumodel.appraisal.readback.reading import edited_project, written_project
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.sheets.record import read_record
from rumodel.sheets.references import taken_apart
from rumodel.sheets.saved import Location, SavedWorkbook
from tests.support.plants import CASES

SCENARIOS = {
    "same values": {"project.capacity_factor": 0.28, "rules.statutory_profit_tax": 0.28},
    "refinanced": {"debt.rate": 0.13, "debt.tenor_years": 12, "project.bid_capex_rub_per_kw": "default"},
    "by year": {
        "project.other_costs_rub": {2030: 1e8},
        "project.opex_rub_per_kw_month": {2020: 190, 2028: 230},
    },
}
# The range in which a new value is drawn for each key of the table.
DRAWN = {
    "project.capacity_factor": (0.18, 0.4),
    "project.opex_rub_per_kw_month": (100, 300),
    "project.bid_capex_rub_per_kw": (80_000, 110_000),
    "rules.statutory_profit_tax": (0.1, 0.4),
    "debt.rate": (0.05, 0.2),
    "debt.tenor_years": (9, 11),
}
COMPARED = ("value", "equity_value", "npv", "min_dscr")


def farm(scenarios):
    document = tomllib.loads((CASES / "statements" / "farm.toml").read_text(encoding="utf-8"))
    return {name: table for name, table in document.items() if name != "grid"} | {"scenarios": scenarios}


class Workbook:
    """A workbook in a spreadsheet engine, beside rumodel's reading of the same edits."""

    def __init__(self, scenarios, folder):
        self.scenarios = scenarios
        self.layout = build_workbook(rumodel.run(rumodel.load(farm(scenarios))), with_spider=False)
        self.path = self.layout.book.save(folder / "farm.xlsx")
        self.engine = formualizer.load_workbook_bytes(self.path.read_bytes())
        record = read_record(SavedWorkbook(self.path))
        self.project = recorded_project(record, self.path)
        self.written = written_project(rumodel.run(self.project))

    def cell(self, name, year=None):
        return self.written.model[name], year

    def where(self, line, year):
        own = next(placed for placed in self.layout.places if placed.name == line.name)
        return Location(*taken_apart(self.layout.ref(own, year), "")[1][0][:3])

    def figures(self, typed, scenario):
        """The scenario's indicators after these edits: as the formulas give them, and as they are read back."""
        edits = [
            Edit(line, year, self.where(line, year), self.written.values.number(line, year), value)
            for (line, year), value in typed.items()
        ]
        self._type([(each.where, each.after) for each in edits])
        number = list(self.scenarios).index(scenario) + 1
        names = [self.layout.book.names[f"out_scenario_{number}_capacity_{name}"] for name in COMPARED]
        areas = [taken_apart(name, "")[1][0] for name in names]
        self.engine.evaluate_all()
        live = [self.engine.get_value(area.sheet, area.top + 1, area.left + 1) for area in areas]
        self._type([(each.where, each.before) for each in edits])
        return live, indicators(edited_project(self.project, self.written, edits), scenario)

    def _type(self, cells):
        for (sheet, row, column), value in cells:
            self.engine.set_value(sheet, row + 1, column + 1, None if math.isnan(value) else value)


def indicators(project, scenario):
    return list(rumodel.run(project).scenarios[scenario]["capacity"][list(COMPARED)])


def assert_acts_as(workbook, typed, scenario, changes, base=None):
    expected = indicators(rumodel.load(farm({scenario: changes}), base), scenario)
    live, read_back = workbook.figures(typed, scenario)
    assert live == pytest.approx(expected, rel=1e-9)
    assert read_back == pytest.approx(expected, rel=1e-9)


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    return Workbook(SCENARIOS, tmp_path_factory.mktemp("scenarios"))


def test_cells_of_equal_value_are_not_linked(workbook):
    typed, changes = {workbook.cell("scenario_1_capacity_factor"): 0.35}, {"project.capacity_factor": 0.35}
    assert_acts_as(workbook, typed, "same values", SCENARIOS["same values"] | changes)


def test_scenarios_come_back_in_their_own_order(workbook):
    assert list(workbook.project.settings.scenarios) == list(SCENARIOS) != sorted(SCENARIOS)


@pytest.mark.sweep
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_new_value_in_any_cell_gives_a_separate_runs_result(workbook, scenario):
    for key, (cell, value, stated) in new_values(workbook, scenario).items():
        assert_acts_as(workbook, {(cell, None): value}, scenario, SCENARIOS[scenario] | {key: stated})


def test_new_values_in_all_cells_at_once_give_a_separate_runs_result(workbook):
    drawn = new_values(workbook, "by year")
    typed = {(cell, None): value for cell, value, _ in drawn.values()}
    changes = SCENARIOS["by year"] | {key: stated for key, (*_, stated) in drawn.items()}
    assert_acts_as(workbook, typed, "by year", changes)


def new_values(workbook, scenario):
    """For each key of the table: its cell, a seeded value to type there, and the same in a project file."""
    chance, cases, drawn = random.Random(scenario), workbook.written.cases, {}
    table = cases.cells[cases.scenario_owners[list(SCENARIOS).index(scenario)]]
    singles = {key: cells.single for key, cells in table.items() if cells.single is not None}
    assert {key for key in singles if not key.startswith("multipliers.")} == set(DRAWN)
    assert len(singles) == len(DRAWN) + 7
    for key, cell in singles.items():
        value = chance.uniform(*DRAWN.get(key, (0.7, 1.3)))
        value = round(value) if key.endswith("years") else value
        has_years = isinstance(SCENARIOS[scenario].get(key), dict)  # those years keep their own figures
        stated = SCENARIOS[scenario][key] | {2029: value} if has_years else value
        drawn[key] = cell, value, stated
    return drawn


def test_a_cleared_cell_follows_the_base_case(workbook):
    cleared = dict.fromkeys(
        map(workbook.cell, ["scenario_2_debt_rate", "scenario_2_debt_tenor_years"]), math.nan
    )
    typed = cleared | {workbook.cell("debt_margin"): 0.04}
    left = {"project.bid_capex_rub_per_kw": "default"}
    assert_acts_as(workbook, typed, "refinanced", left, {"debt.margin": 0.04})


@pytest.mark.sweep
def test_a_blank_year_follows_the_base_case_unless_the_scenario_ignores_it(workbook):
    base = {"project.other_costs_rub": {2033: 4e8, 2040: 5e8}}
    in_base = {workbook.cell("other_costs_rub", 2040): 5e8}
    assert_acts_as(workbook, in_base, "by year", SCENARIOS["by year"], base)
    typed = in_base | {workbook.cell("scenario_1_other_costs_rub", 2029): 2e8}
    merged = {"project.other_costs_rub": {2029: 2e8, 2033: 4e8, 2040: 5e8}}
    assert_acts_as(workbook, typed, "same values", SCENARIOS["same values"] | merged, base)


@pytest.mark.sweep
def test_a_scenarios_own_market_can_be_edited_by_year(tmp_path):
    prices = {2025: 1.9, 2026: 2.0, 2027: 2.1}
    scenarios = {"prices": {"market.electricity_price": prices}, "flat": {"market.inflation": 0.08}}
    workbook = Workbook(scenarios, tmp_path)
    typed = {
        workbook.cell("scenario_1_given_electricity_price", 2028): 2.6,
        workbook.cell("long_run_inflation"): 0.06,
    }
    changes = {"market.electricity_price": prices | {2028: 2.6}}
    assert_acts_as(workbook, typed, "prices", changes, {"market.long_run_inflation": 0.06})
    typed = {workbook.cell("scenario_1_inflation"): 0.07}
    assert_acts_as(workbook, typed, "prices", scenarios["prices"] | {"market.inflation": 0.07})


def test_a_change_by_year_is_shown_by_year(workbook):
    sheet = next(sheet for sheet in workbook.layout.book.sheets if sheet.name == "Scenario years")
    rows = [row for (row, column), cell in sheet.cells.items() if column == 0 and cell.value == "by year"]
    shown = [
        [sheet.cells[row, workbook.layout.column(year)].value for year in (2027, 2028, 2030)] for row in rows
    ]
    assert shown == [[190, 230, None], [None, None, 1e8]]
