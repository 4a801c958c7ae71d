"""Workbooks as other programs write them, and small ones that swell."""

import zipfile

import openpyxl
import pytest
import xlsxwriter

import rumodel
from rumodel import InputError, read_series
from rumodel.readers import read_file
from tests.support.records import read_table

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["Year", "Price,\r\nrub/MWh"], [2020, 1200], [2021, 1300]]


def workbook(path, rows=ROWS, change=lambda name, xml: (name, xml), hidden=None, **options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        if hidden:
            sheet.set_row(hidden, options={"hidden": True})
    with zipfile.ZipFile(path) as archive:
        parts = dict(change(name, archive.read(name).decode()) for name in archive.namelist())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path


def strict(name, xml):
    xml = xml.replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")
    return name, xml.replace(
        "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"
    )


def test_day_numbers_from_1904(tmp_path):
    path = workbook(tmp_path / "w.xlsx", [["Date", "Yield, %"], [42369, 6], [42400, 7]], date_1904=True)
    assert rumodel.read_series(path, "base-rate").first == "2020-01"


def test_hidden_rows_are_counted_and_named(tmp_path):
    series = rumodel.read_series(workbook(tmp_path / "w.xlsx", hidden=2), "price")
    assert (series.count, [warning.code for warning in series.warnings]) == (2, ["hidden_rows"])


def test_a_formula_with_no_saved_result_is_named(tmp_path):
    book = openpyxl.Workbook()
    for row in (*ROWS, [2022, "=B3*1.04"]):
        book.active.append(row)
    book.save(tmp_path / "w.xlsx")
    for read in (read_table, lambda path: rumodel.read_series(path, "price")):
        with pytest.raises(InputError, match="B4 holds a formula with no saved result"):
            read(tmp_path / "w.xlsx")


@pytest.mark.parametrize(
    ("end", "filler", "count"),
    [
        ("</cellXfs>", "<xf/>", 5_000_000),
        ("</sst>", "<si><t>a</t></si>", 3_000_000),
        ("</sheetData>", "<row><c/><c/></row>", 3_000_000),
    ],
)
def test_a_small_file_that_swells_is_refused(tmp_path, end, filler, count):
    path = workbook(
        tmp_path / "w.xlsx",
        change=lambda name, xml: (name, xml.replace(end, filler * count + end) if end in xml else xml),
    )
    with pytest.raises(InputError, match="too large"):
        read_file(path)


def test_a_styled_cell_in_the_last_column_of_every_row_costs_nothing(tmp_path):
    far = "".join(f'<row r="{row}"><c r="XFD{row}" s="0"/></row>' for row in range(4, 50_000))
    path = workbook(
        tmp_path / "w.xlsx",
        change=lambda name, xml: (name, xml.replace("</sheetData>", far + "</sheetData>")),
    )
    assert read_file(path)[0].cells.shape == (3, 2)


def test_an_escaped_carriage_return_is_no_part_of_a_heading(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Year", "Price,_x000D_\nrub/MWh"], [2020, 1200], [2021, 1300]):
        book.active.append(row)
    book.save(tmp_path / "prices.xlsx")
    assert read_series(tmp_path / "prices.xlsx", "price").column == "Price, rub/MWh"


def test_the_capital_letter_of_1c(tmp_path):
    path = workbook(tmp_path / "w.xlsx", change=lambda name, xml: (name.replace("shared", "Shared"), xml))
    assert read_table(path).header == ["Year", "Price, rub/MWh"]


def test_strict_open_xml_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="Strict Open XML"):
        read_file(workbook(tmp_path / "w.xlsx", change=strict))
