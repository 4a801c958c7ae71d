"""The sheets of inputs: what they show, and that each input is live and is read back."""

import math

import formualizer
import pytest

import rumodel
from rumodel.appraisal.readback.edits import Edit
from rumodel.appraisal.readback.reading import edited_project, written_project
from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.defaults import technology
from rumodel.appraisal.workbook.record import recorded_project
from rumodel.core.resources import TEMPLATES
from rumodel.model import inputs, rules
from rumodel.model.evaluate import evaluate, model_of
from rumodel.project.file import DECLARATIONS
from rumodel.sheets import styles
from rumodel.sheets.layout import LIST
from rumodel.sheets.record import read_record
from rumodel.sheets.saved import Location, SavedWorkbook
from tests.support.plants import PLANT_TODAY, run
from tests.support.spreadsheet import edit

# What is typed for each key of a running plant: in its single cell, or as (year, value) in its row.
TYPED = {
    "actuals.capacity_price": (2028, 1100),
    "actuals.price_factor": 0.9,
    "accounts.fixed_assets_rub": 6e9,
    "accounts.tax_assets_rub": 3e9,
    "accounts.tax_losses_rub": 2e8,
    "accounts.working_capital_rub": -1e8,
    "accounts.cash_rub": 1e8,
    "debt.last_year": 2033,
    "debt.index": 0,
    "debt.payments_per_year": 12,
    "debt.sizing_dscr": 1.5,
    "debt.covenant": 1.4,
    "market.key_rate": (2028, 0.15),
    "valuation.spread": 0.06,
    **{key: 0.02 for key in DECLARATIONS if key.startswith("shocks.")},
}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    layout = build_workbook(run(PLANT_TODAY, {"scenarios": None}), with_spider=False)
    return layout, layout.book.save(tmp_path_factory.mktemp("inputs") / "plant.xlsx")


@pytest.fixture(scope="module")
def recorded(plant):
    record = read_record(SavedWorkbook(plant[1]))
    project = recorded_project(record, plant[1])
    return project, written_project(rumodel.run(project))


def computed(values, model):
    lines = (line for line in model if line.formula is not None and not line.name.startswith("check."))
    return [figure for line in lines for figure in values[line].reshape(-1).tolist()]


@pytest.mark.parametrize("key", TYPED)
@pytest.mark.sweep(keep=2)
def test_each_key_of_a_running_plant_is_live_and_is_read_back(plant, recorded, key):
    (layout, _), (project, written) = plant, recorded
    year, value = TYPED[key] if isinstance(TYPED[key], tuple) else (None, TYPED[key])
    line = next(line for line in written.limits if line.key == key and line.yearly == bool(year))
    sheet, row, column = next(place for own, place in layout.places.items() if own.name == line.name)
    column = layout.column(year) if year else column
    assert sheet.cells[row, column].style.fill == styles.INPUT.fill

    typed = Edit(line, year, Location(sheet.name, row, column), written.values.number(line, year), value)
    in_workbook = computed(written.edited([typed]), model_of(project))
    read_back = computed(evaluate(edited_project(project, written, [typed])), model_of(project))
    assert read_back == pytest.approx(in_workbook, rel=1e-9, abs=1e-3, nan_ok=True)
    assert read_back != pytest.approx(
        computed(written.values, model_of(project)), rel=1e-9, abs=1e-3, nan_ok=True
    )


def test_every_declared_input_has_a_yellow_cell(plant):
    layout, _ = plant
    assert {line.key for line in inputs.INPUT.values() if line in layout.places} <= {
        line.key for line in layout.limits
    }


def test_the_table_on_rules_gives_each_plant_the_rules_on_record():
    layout = build_workbook(run(TEMPLATES / "project.toml"), with_spider=False)
    engine = formualizer.load_workbook_bytes(layout.book.to_bytes())

    def cell(line):
        sheet, row, column = layout.places[line]
        return sheet.name, row + 1, column + 1

    # Decree 449 and Resolution 861-r, as Tables 3 and 6 of the thesis give them.
    looked_up = (rules.base_return, rules.normative_capacity_factor, rules.opex_norm, rules.capex_limit)
    for plant, expected in {
        ("Wind", 2014, 2016): [0.14, 0.27, 118, 65_600],
        ("Wind", 2015, 2016): [0.12, 0.27, 118, "n/a"],
        ("Solar", 2015, 2017): [0.12, 0.14, 170, 109_600],
        ("Solar", 2015, 2018): [0.12, 0.14, 170, "n/a"],
        ("Small hydro", 2013, 2017): [0.14, 0.38, 100, 146_000],
        ("Small hydro", 2012, 2013): ["n/a", 0.38, 100, "n/a"],
    }.items():
        for line, value in zip(
            (technology, inputs.auction_year, inputs.commissioning_year), plant, strict=True
        ):
            engine.set_value(*cell(line), value)
        assert [engine.evaluate_cell(*cell(line)) for line in looked_up] == expected, plant


def test_an_overridden_input_says_so_while_it_is(plant):
    layout, path = plant
    engine = formualizer.load_workbook_bytes(path.read_bytes())

    def note(line):
        return engine.evaluate_cell("Inputs", layout.places[line].row + 1, LIST.note + 1)

    assert "Overridden" not in note(inputs.debt_margin)
    engine.set_value("Inputs", layout.places[inputs.debt_rate.usual].row + 1, LIST.value + 1, 0.12)
    assert note(inputs.debt_margin) == f'Overridden by "{inputs.debt_rate.usual.label}"'
    assert note(inputs.discount_rate).startswith("Overridden in the valuation by")


def test_metered_output_can_be_edited_and_an_alert_names_it(tmp_path):
    meter = tmp_path / "meter.csv"
    meter.write_text("year,output MWh\n2024,197000\n2025,199000\n2026,198000\n", encoding="utf-8")
    result = run(PLANT_TODAY, {"project.capacity_mw": 75, "scenarios": None}, generation=meter)
    layout = build_workbook(result, with_spider=False)
    path, alert = layout.book.save(tmp_path / "plant.xlsx"), result.model["alert.metered_output"]
    meter.unlink()
    larger = result.values.changed({inputs.capacity_mw.name: 200})
    assert (result.values.number(alert), larger.number(alert)) == (0, 1)
    assert larger.number(result.model["load_coefficient"], 2027) == 0

    typed = {2024: None, 2025: None, 2026: 5.3e8}
    cells = {layout.ref(inputs.metered_output, year): output for year, output in typed.items()}
    mended = rumodel.run(rumodel.load(edit(path, tmp_path / "mended.xlsx", cells | {"in_capacity_mw": 200})))
    assert mended.lines["generation"][2026] == pytest.approx(5.3e8)
    assert math.isnan(mended.lines["metered_output"][2025])
    assert (mended.values.number(alert), mended.lines["load_coefficient"][2027]) == (0, 1)
