"""The real-option workbooks, recalculated in LibreOffice as written and after edits."""

import re
import zipfile

import openpyxl
import pytest

import rumodel
from rumodel import options
from rumodel.options.inputs import LATTICE
from rumodel.options.sheets import CURRENT, INVALID, STALE
from tests.support.spreadsheet import disagreements, edit, every_cell, read_values, recalculating, resave

QUICK = {"timing": {"steps": 10}, "paradox": {}, "lattice": {"steps": 6}}
WRITTEN = {
    "timing": ("timing", "en", {}),
    "timing_ru": ("timing", "ru", {"price": 5, "capacity_mw": 200, "site_cap_mw": 1000}),
    "timing_calm": (
        "timing",
        "en",
        {"volatility": 0.001, "premium": 0, "price_drift": -0.01, "allowed_return": 0},
    ),
    "timing_steep": ("timing", "en", {"output_exponent": 0.9999, "price_drift": 0.04, "tariff": 5}),
    "paradox": ("paradox", "en", {}),
    "paradox_ru": ("paradox", "ru", {"scheme": "premium", "sweep": "support_drift", "sweep_to": 0.09}),
    "paradox_unbounded": ("paradox", "en", {"output_form": "power", "output_exponent": 0.7}),
    "paradox_calm": ("paradox", "en", {"cost_volatility": 0.001, "horizon_years": 9}),
    "lattice": ("lattice", "en", {}),
    "lattice_ru": ("lattice", "ru", {"premium": 0, "period_years": None, "tariff_mode": "floating"}),
}
# Cells to type into the base workbook; a selector takes its code.
EDITED = {
    "timing": {
        "price": 5,
        "capacity_mw": 200,
        "discount_rate": 0.07,
        "cost_overrun": 0.1,
        "site_cap_mw": 900,
    },
    "paradox": {"scheme": 2, "subsidy_share": 0.3, "cost_drift": -0.03, "horizon_years": 7},
    "lattice": {"discount_rate": 0.08, "premium": 2, "cost_volatility": 0.2, "solar_share": 0.5},
}
BROKEN = {"timing": {"price_drift": 0.06}, "paradox": {"cost_volatility": 0}, "lattice": {"cost_drift": 0.4}}


def run(model, **keys):
    return getattr(options, model)(**QUICK[model] | keys)


@pytest.fixture(scope="module")
def recalculated(soffice, tmp_path_factory):
    """Every workbook goes through `edit`, which drops cached values, so all that is read was recalculated."""
    folder = tmp_path_factory.mktemp("options")
    paths = []
    for name, (model, language, keys) in WRITTEN.items():
        run(model, **keys).to_excel(folder / f"{name}_written.xlsx", lang=language)
        paths.append(edit(folder / f"{name}_written.xlsx", folder / f"{name}.xlsx", {}))
    for kind, edits in (("edited", EDITED), ("broken", BROKEN)):
        for model, keys in edits.items():
            cells = {f"in_{key}": value for key, value in keys.items()}
            paths.append(edit(folder / f"{model}_written.xlsx", folder / f"{model}_{kind}.xlsx", cells))
    return {path.stem: read_values(path) for path in resave(soffice, paths, folder / "recalculated")}


@pytest.mark.parametrize("name", WRITTEN)
@recalculating
def test_formulas_give_pythons_figures(recalculated, name):
    model, language, keys = WRITTEN[name]
    assert disagreements(run(model, **keys).to_book(language), recalculated[name]) == []


@pytest.mark.parametrize("model", EDITED)
@recalculating
def test_formulas_follow_an_edit_and_the_flag_goes_up(recalculated, model):
    result = run(model)
    # Python with the same edit, keeping the lattice's figures as they were pasted.
    expected = result.values.changed(EDITED[model])
    values = recalculated[f"{model}_edited"]
    book = result.to_book()
    moved = 0
    for sheet in book.sheets[2:]:
        for (row, column), cell in every_cell(sheet).items():
            if cell.formula and cell.line is not None:
                figure = sheet.content(expected.number(cell.line, cell.year))
                wanted = figure if isinstance(figure, str) else pytest.approx(figure, rel=1e-9)
                assert values[sheet.name, row, column] == wanted, cell.line
                moved += figure != cell.value
    assert moved > 50
    assert (recalculated[model]["Summary", 2, 0], values["Summary", 2, 0]) == (CURRENT, STALE)


@pytest.mark.parametrize("model", BROKEN)
@recalculating
def test_an_edit_outside_the_model_is_flagged_and_gives_no_error_cell(recalculated, model):
    values = recalculated[f"{model}_broken"]
    assert values["Summary", 2, 0] == INVALID
    errors = {(place[0], value) for place, value in values.items() if str(value).startswith(("#", "Err:"))}
    assert errors <= {("Chart data", "#N/A")}  # a gap in a line
    assert "any price" not in values.values()


@recalculating
def test_words_on_the_summary_are_live(recalculated):
    def premium_row(name):
        values = recalculated[name]
        row = min(
            row
            for (sheet, row, _), value in values.items()
            if sheet == "Summary" and value == "Feed-in premium"
        )
        return [values["Summary", row, column] for column in (2, 4)]

    assert premium_row("timing") == ["any price", "build now"]
    trigger = run("timing", **EDITED["timing"]).schemes.loc["premium", "trigger_price"]
    assert premium_row("timing_edited") == [pytest.approx(trigger), "wait"]


@pytest.mark.parametrize(("model", "charts"), [("timing", 6), ("paradox", 4), ("lattice", 6)])
def test_charts_are_native(tmp_path, model, charts):
    with zipfile.ZipFile(run(model).to_excel(tmp_path / "book.xlsx")) as archive:
        assert sum(name.startswith("xl/charts/chart") for name in archive.namelist()) == charts


def test_figures_from_the_lattice_say_that_they_are_values():
    book = run("timing").to_book()
    pasted = [
        (sheet, row)
        for sheet in book.sheets[1:]
        for (row, _), cell in every_cell(sheet).items()
        if cell.line is not None and cell.line.source is LATTICE
    ]
    assert {sheet.cells[row, 2].value for sheet, row in pasted} == {"Lattice: a value, not live"}
    assert all(sheet.cells[2, 0].formula for sheet, _ in pasted)


def test_a_ruble_workbook_never_says_euros_and_keeps_the_projects_name_as_text(tmp_path):
    result = run("timing", project=rumodel.load("wind", {"project.name": "=1+1"}))
    texts = [
        value
        for value in read_values(result.to_excel(tmp_path / "book.xlsx")).values()
        if isinstance(value, str)
    ]
    assert not [text for text in texts if "EUR" in text]
    assert any("Taken from =1+1" in text for text in texts)


@pytest.mark.parametrize("model", QUICK)
def test_a_russian_workbook_has_no_english_phrases(tmp_path, model):
    path = run(model).to_excel(tmp_path / "book.xlsx", lang="ru")
    texts = [*openpyxl.load_workbook(path).sheetnames, *map(str, read_values(path).values())]
    assert [text for text in texts if re.search(r"(?<!`)\b[a-z]{2,} [a-z]{2,}\b", text)] == []
