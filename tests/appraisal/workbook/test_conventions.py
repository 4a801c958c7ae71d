"""The project workbook keeps to the modelling conventions that the docs promise."""

import re

import pytest

import rumodel
from rumodel.appraisal.workbook import build_workbook
from rumodel.formula import Input
from rumodel.model.scheme import CAPACITY
from rumodel.sheets import fitting, styles
from rumodel.sheets.layout import HEADER_ROW, LIST
from tests.support.plants import PLANT_TODAY, run
from tests.support.spreadsheet import every_cell


@pytest.fixture(scope="module")
def result():
    return rumodel.run(rumodel.load("wind"))


@pytest.fixture(scope="module")
def layout(result):
    return build_workbook(result)


def sheet_named(layout, name):
    return next(sheet for sheet in layout.book.sheets if sheet.name == name)


def test_sheets_are_in_reading_order(layout):
    names = [sheet.name for sheet in layout.book.sheets]
    main = ["Summary", "Inputs", "Market", "Capacity price", "Cash flow capacity", "Cash flow premium"]
    main += ["Sensitivity", "Rules", "Checks", "Spider workings"]
    assert [name for name in names if name in main] == main


def test_every_line_has_a_row_and_only_inputs_are_constants(result, layout):
    assert set(layout.places) >= set(result.model)
    for sheet in layout.book.sheets:
        for cell in every_cell(sheet).values():
            if cell.line is not None and cell.formula is None:
                assert isinstance(cell.line, Input)


def test_formulas_hold_no_constants_but_0_and_1(layout):
    formulas = {
        cell.formula for sheet in layout.book.sheets for cell in every_cell(sheet).values() if cell.formula
    }
    formulas = {re.sub(r'"[^"]*"', "", formula) for formula in formulas}
    numbers = {number for formula in formulas for number in re.findall(r"(?<![A-Z$\d.])\d[\d.]*", formula)}
    assert numbers == {"0", "1"}
    assert not any(re.search("OFFSET|INDIRECT", formula) for formula in formulas)


def test_every_yellow_cell_is_validated(layout):
    for line in layout.limits:
        sheet, row, _ = layout.places[line]
        cells = [cell for (at, _), cell in every_cell(sheet).items() if at == row and cell.line is line]
        assert {cell.style.fill for cell in cells} == {styles.INPUT.fill}
        assert any(re.match(rf"[A-Z]+{row + 1}\b", span) for span, _ in sheet.validations)


def test_sensitivity_has_the_macros_layout(result, layout):
    sheet = sheet_named(layout, "Sensitivity")
    steps = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5]
    factors = [
        "electricity_price",
        "inflation",
        "base_rate",
        "capex",
        "capacity_factor",
        "opex",
        "discount_rate",
    ]
    for scheme, first in (("capacity", 2), ("premium", 14)):  # columns C and O
        assert [sheet.cells[1, first + step].value for step in range(11)] == steps
        for row, factor in enumerate(factors, 2):
            cells = [sheet.cells[row, first + step] for step in range(11)]
            assert [cell.value for cell in cells] == pytest.approx(list(result.spider.loc[scheme, factor]))
            assert cells[5].formula == layout.book.names[f"out_{scheme}_npv"]
            assert layout.book.names[f"in_{factor}_multiplier"] == f"Sensitivity!$B${row + 1}"
    charts = [native.chart.name for native in layout.book.charts_on(sheet)]
    assert charts == ["spider", "tornado", "premium_spider", "premium_tornado"]


@pytest.fixture(scope="module", params=["en", "ru"])
def running(request):
    return build_workbook(run(PLANT_TODAY), request.param, with_spider=False)


def test_the_sheets_fit_a_laptops_screen(running):
    for sheet in running.book.sheets:
        if (columns := running.columns(sheet)) is None:
            continue
        widths = fitting.column_widths(sheet)
        assert sum(widths[column] for column in range(sheet.frozen[1])) <= 60, sheet.name
        assert {columns.source, columns.name} <= sheet.folded_columns
        if columns is LIST:  # 1366 pixels show some 185 characters
            assert sum(widths[column] for column in range(LIST.note + 1)) <= 180


def test_each_sheet_opens_with_its_results_and_ends_with_its_flags(running):
    rows = {line.name: place.row for line, place in running.places.items()}
    first_screen = ("first_year_price", "lcoe", "capacity.npv", "capacity.min_dscr", "capacity.equity_value")
    assert all(rows[name] < 16 for name in first_screen)
    debt = running.places[CAPACITY["dscr"]].sheet
    assert debt.rows[HEADER_ROW + 2].line is CAPACITY["lowest_test"]
    assert rows["in_loan"] > rows["capacity.dscr"]


def test_years_that_are_over_are_marked_as_modelled(running):
    debt = running.places[CAPACITY["dscr"]].sheet
    marks = dict(zip(running.values.years, debt.rows[HEADER_ROW - 1].values, strict=True))
    assert (marks[2026] in ("modelled", "расчёт"), marks[2027]) == (True, "")
