"""The risk sheets, recalculated by LibreOffice as written and after edits."""

import zipfile

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from rumodel.project.risk_section import FACTOR_NAMES
from rumodel.studies.risk.sheets import build_risk_workbook
from tests.support.spreadsheet import disagreements, edit, every_cell, read_values, recalculating, resave

OWN = TEMPLATES / "risk.toml"
CAPEX = 1e9


def analysed(source, changes=None, **options):
    as_in_the_thesis = dict.fromkeys(
        ("finance.compare_premium", "project.bid_follows_capex", "rules.limits_of_2013"), True
    )
    return rumodel.risk(rumodel.load(source, as_in_the_thesis | (changes or {})), draws=2000, **options)


def without_spider(result, language="en"):
    """The workbook with the spider as values: it is most of the formulas, and is tested elsewhere."""
    book = build_risk_workbook(result, language)
    for sheet in book.sheets:
        if sheet.name in ("Spider workings", "Расчёт чувствительности", "Sensitivity", "Чувствительность"):
            sheet.cells = {place: cell._replace(formula=None) for place, cell in sheet.cells.items()}
            sheet.rows = {}
    return book


def position(book, name):
    """Where a defined name points, as `read_values` keys it."""
    sheet, _, cell = book.names[name].rpartition("!")
    _, column, row = cell.split("$")
    return sheet.strip("'"), int(row) - 1, ord(column) - ord("A")


def sheet_named(book, name):
    return next(sheet for sheet in book.sheets if sheet.name == name)


@pytest.fixture(scope="module")
def own():
    return analysed(OWN)


@pytest.fixture(scope="module")
def books(own):
    levels = {
        "risk.capacity_factor": {"basis": "level", "low": 0.1, "high": 0.3},
        "risk.scenarios": None,
        "risk.inflation": {"basis": "level", "low": 0.02, "high": 0.1},
        "project.commissioning_year": 2021,
        "debt": {"share": 0.7, "margin": 0.02},
    }
    return {
        "published": without_spider(analysed("wind")),
        "own": without_spider(own),
        "russian": without_spider(analysed(OWN, levels), "ru"),
        "fixed": without_spider(analysed("hydro", fix=FACTOR_NAMES)),
    }


@pytest.fixture(scope="module")
def edits(own):
    """Cells to type over, and the settings that say the same."""
    layout = build_workbook(own.base)
    lines = own.base.model
    return {
        "capex": ({"in_capex_rub_per_kw": 70000}, {"project.capex_rub_per_kw": 70000}),
        "site": ({"in_capacity_factor": 0.2025}, {"project.capacity_factor": 0.2025}),
        "multiplier": ({"in_opex_multiplier": 1.2}, {"multipliers.opex": 1.2}),
        "scenario": ({"'Fuzzy pay-off'!D8": 0.5}, {"risk.scenarios.capex": [0.5, 1, 0.95]}),
        # These three leave the project's own NPV as it is, but not that of every draw.
        "rule": ({"in_capex_limit_rub_per_kw": 63000}, {"rules.capex_limit_rub_per_kw": 63000}),
        "market": ({layout.ref(lines["given_base_rate"], 2035): 0.2}, None),
        "blank": ({"in_degradation": None}, None),
        "formula": ({layout.ref(lines["capacity_price"], 2020): 1}, None),
    }


@pytest.fixture(scope="module")
def recalculated(soffice, books, edits, tmp_path_factory):
    folder = tmp_path_factory.mktemp("risk")
    paths = [book.save(folder / f"{name}.xlsx") for name, book in books.items()]
    paths += [edit(folder / "own.xlsx", folder / f"{name}.xlsx", cells) for name, (cells, _) in edits.items()]
    return {path.stem: read_values(path) for path in resave(soffice, paths, folder / "recalculated")}


@pytest.mark.parametrize("name", ["published", "own", "russian", "fixed"])
@recalculating
def test_every_formula_gives_the_engines_value(books, recalculated, name):
    assert disagreements(books[name], recalculated[name], CAPEX) == []
    assert recalculated[name][position(books[name], "out_risk_changed_inputs")] == 0


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("capex", "Wait"),
        ("site", "Find another site"),
        ("multiplier", "Invest"),
        ("scenario", "Invest"),
        ("rule", "Invest"),
    ],
)
@recalculating
def test_the_triangles_and_the_tree_follow_an_edit(own, books, edits, recalculated, name, verdict):
    settled = {
        "finance.feed_in_premium": own.base.feed_in_premium,
    }
    expected = analysed(OWN, settled | edits[name][1])

    def cell(handle):
        return recalculated[name][position(books["own"], handle)]

    assert cell("out_decision") == verdict
    assert not expected.fuzzy.round().equals(own.fuzzy.round())
    for scheme in ("capacity", "premium"):
        for measure in ("option_value", "mean", "sd", "success_ratio"):
            assert cell(f"out_fuzzy_{scheme}_{measure}") == pytest.approx(
                expected.fuzzy[scheme][measure], rel=1e-9
            )
        for branch, npv in expected.branches[scheme].items():
            assert cell(f"out_{branch}_{scheme}_npv") == pytest.approx(npv, rel=1e-9)


@recalculating
def test_the_flag_notices_any_input(edits, recalculated):
    for sheet in ("Risk", "Risk statistics", "Risk drivers", "Two methods"):
        stale = {
            name for name, values in recalculated.items() if "OUT OF DATE" in values.get((sheet, 2, 0), "")
        }
        assert stale == edits.keys() - {"scenario"}  # the simulation does not use the fuzzy scenarios


def test_simulated_figures_are_values(own, books):
    _, row, column = position(books["own"], "out_risk_capacity_p10")
    cell = sheet_named(books["own"], "Risk statistics").cells[row, column]
    assert (cell.formula, cell.value) == (None, pytest.approx(own.draws["capacity_npv"].quantile(0.1)))


def test_the_projects_own_sheets_and_names_are_untouched(own):
    project, whole = build_workbook(own.plan.base_for_workbook).book, build_risk_workbook(own)
    assert {name: whole.names[name] for name in project.names} == project.names
    assert all(name.startswith("out_") for name in whole.names.keys() - project.names.keys())
    for sheet in project.sheets:
        theirs, own_cells = (
            {at: cell[:3] for at, cell in every_cell(each).items()}
            for each in (sheet_named(whole, sheet.name), sheet)
        )
        assert theirs == own_cells


def test_the_charts_are_native(books, tmp_path):
    book = books["published"]
    counts = {"Risk": 3, "Risk drivers": 3, "Fuzzy pay-off": 2, "Two methods": 2, "Decision": 2}
    assert {name: len(book.charts_on(sheet_named(book, name))) for name in counts} == counts
    with zipfile.ZipFile(book.save(tmp_path / "risk.xlsx")) as archive:
        parts = [name for name in archive.namelist() if name.startswith("xl/charts/chart")]
    assert len(parts) == len(book.charts)
