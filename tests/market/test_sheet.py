import hashlib
import zipfile

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.core.resources import TEMPLATES
from tests.support.spreadsheet import disagreements, read_values, resave


def sheets_of(project, language="en"):
    return {sheet.name: sheet for sheet in build_workbook(rumodel.run(project), language).book.sheets}


def test_nothing_is_shown_for_monthly_lines():
    assert "Forecast" not in sheets_of(rumodel.load("wind"))


def test_the_2017_wind_project_on_what_really_happened():
    project = rumodel.load(TEMPLATES / "wind-actual.toml")
    book = rumodel.run(project).to_book("ru")
    sheet = next(sheet for sheet in book.sheets if sheet.name == "Прогноз")
    in_2017 = [
        [sheet.cells[row, offset].value for offset in (1, 2)]
        for (row, column), cell in sheet.cells.items()
        if column == 0 and cell.value == 2017
    ]
    assert in_2017 == [["факт", 1.204], ["факт", 0.0252], ["факт", 0.0785]]
    assert [native.chart.kind for native in book.charts_on(sheet)] == ["line", "bar"] * 3


@pytest.mark.sweep
def test_a_workbook_on_real_files_recalculates_to_the_engines_figures(samples, soffice, tmp_path):
    files = {
        "prices": samples / "price_ats_monthly_2014-2024.xlsx",
        "base_rate": samples / "yield_investing_en_2011-2020.csv",
        "inflation": samples / "cpi_rosstat_ipc_mes_11-2025.xlsx",
    }
    project = rumodel.load("wind", {"market.zone": 1}, **files)
    assert project.market.paths["electricity_price"].values[2020] == pytest.approx(1.21043, abs=5e-6)
    book = build_workbook(rumodel.run(project)).book
    path = book.save(tmp_path / "wind.xlsx")
    resave(soffice, [path], tmp_path / "recalculated")
    assert disagreements(book, read_values(tmp_path / "recalculated" / path.name), 649e6) == []
    texts = zipfile.ZipFile(path).read("xl/sharedStrings.xml").decode()
    assert all(hashlib.sha256(file.read_bytes()).hexdigest() in texts for file in files.values())
