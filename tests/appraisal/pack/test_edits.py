"""The pack and its charts after edits, as LibreOffice recalculates them, against separate runs."""

import datetime
import html
import re
import zipfile

import openpyxl
import pytest

from rumodel.core.units import day_number
from rumodel.sheets.references import taken_apart
from tests.appraisal.pack.conftest import PROJECTS
from tests.support.pack import by_year, figure, listed_tests, rows_of, shown, texts_of
from tests.support.plants import run
from tests.support.spreadsheet import resave

GAP = "#N/A"


def plotted(path, values):
    """The figures of every series of every chart in the file, as they stand in `values`."""
    with zipfile.ZipFile(path) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
    found = []
    for cells in re.findall(r"<c:(?:val|yVal|xVal)><c:numRef><c:f>(.*?)</c:f>", "".join(charts)):
        _, (area,) = taken_apart(html.unescape(cells), "")
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        found.append([values.get((area.sheet, row, column)) for row in rows for column in columns])
    assert len(found) >= len(charts) > 4
    return found


def assert_no_text(series):
    plotted_points = [point for points in series for point in points]
    assert plotted_points
    assert {point for point in plotted_points if isinstance(point, str)} <= {GAP}


def has_line(series, figures):
    """Whether some series has just these figures, and gaps elsewhere."""
    return any(
        [point for point in points if point != GAP] == pytest.approx(figures, rel=1e-6, abs=1e-6)
        for points in series
    )


@pytest.fixture
def edited(built, soffice, tmp_path, monkeypatch):
    """Types into named cells, and gives the pack's rows and the charts' series once they are recalculated."""

    def edit(name, typed):
        book = built(name)[1].book
        sheets = {sheet.name: sheet for sheet in book.sheets}
        for handle, value in typed.items():
            _, (area,) = taken_apart(book.names[handle], "")
            cells, at = sheets[area.sheet].cells, (area.top, area.left)
            monkeypatch.setitem(cells, at, cells[at]._replace(value=float(value)))
        path = book.save(tmp_path / "edited.xlsx")
        (recalculated,) = resave(soffice, [path], tmp_path / "out")
        workbook = openpyxl.load_workbook(recalculated, data_only=True, read_only=True)
        values = {
            (title, row, column): value
            for title in ("Summary", "Chart data")
            for row, cells in enumerate(workbook[title].iter_rows(min_row=1, min_col=1, values_only=True))
            for column, value in enumerate(cells)
        }
        workbook.close()
        return rows_of(values), plotted(path, values)

    return edit


@pytest.mark.parametrize("name", ["today", "wind"])
def test_no_chart_plots_text_as_written(built, tmp_path, name):
    book = built(name)[1].book
    values = {at: value for sheet in book.sheets for at, value in shown(sheet).items()}
    assert_no_text(plotted(book.save(tmp_path / "written.xlsx"), values))


@pytest.mark.sweep
def test_a_shorter_loan_ends_the_line_and_raises_the_alert(edited):
    rows, series = edited("today", {"in_debt_last_year": 2032})
    dscr = run(PROJECTS["today"], {"debt.last_year": 2032}).lines["capacity.dscr"].loc[2027:2032]
    assert_no_text(series)
    assert has_line(series, list(dscr))
    assert listed_tests(rows, "Base") == pytest.approx({f"{year}Q4": test for year, test in dscr.items()})
    assert list(dscr[dscr < 1.2].index) == [2030, 2031, 2032]
    assert any(
        f"Base: {dscr.idxmin()} Q4 and 2 more. Calm year: 2032 Q4 and 3 more." in text
        for text in texts_of(rows)
    )


@pytest.mark.sweep
def test_a_loan_that_is_typed_in_makes_its_charts_appear(edited):
    rows, series = edited("bid", {"in_debt_share": 0.6, "in_debt_rate": 0.12})
    lines = run(PROJECTS["bid"], {"debt": {"share": 0.6, "rate": 0.12}}).lines
    assert_no_text(series)
    assert has_line(series, list(lines["capacity.dscr"].dropna()))
    assert has_line(series, list(lines["capacity.debt_balance"].loc[2028:2042]))
    assert figure(rows, "Loan as a share of CAPEX, %") == pytest.approx(60)
    assert not any("There is no loan" in text for text in texts_of(rows))


@pytest.mark.sweep
def test_the_tables_follow_the_date(edited):
    rows, series = edited("farm", {"in_valuation_date": day_number(datetime.date(2029, 6, 30))})
    result = run(PROJECTS["farm"], {"valuation.date": "2029-06-30"})
    present_values = by_year(rows, "Year", "Present value")
    assert list(present_values) == [*range(2029, 2044), "2044+"]
    assert sum(present_values.values()) == pytest.approx(result.indicators["capacity"]["value"])
    assert has_line(series, list(result.lines["capacity.support"].loc[2029:]))


@pytest.mark.sweep
def test_a_warning_on_the_old_inputs_leaves_the_first_page(built, edited):
    def of_the_assumptions(rows):
        first_page = rows[: next(at for at, row in enumerate(rows) if row.get(0) == "From output to value")]
        return [text for text in texts_of(first_page) if "It assumes" in text]

    assert of_the_assumptions(rows_of(shown(built("farm")[1].book.sheets[0])))
    rows, _ = edited("farm", {"in_capacity_mw": 80})
    assert not of_the_assumptions(rows)
    assert any("Inputs have been edited" in text for text in texts_of(rows))
    assert "Wind, 80 MW" in rows[0][0]


@pytest.mark.sweep
def test_an_input_that_a_run_would_refuse_blanks_the_first_page(edited):
    rows, _ = edited("operating", {"in_auction_year": 2021})
    first_page = rows[: next(at for at, row in enumerate(rows) if row.get(0) == "From output to value")]
    _, _, _facts, *answer = first_page
    assert [value for row in answer for value in row.values() if not isinstance(value, str)] == []
    assert any("rules do not cover the auction" in text for text in texts_of(answer))


@pytest.mark.sweep
def test_alerts_that_outgrow_their_room_are_counted(edited):
    typed = {"in_opex_multiplier": 1.1, "in_shocks_output": -0.01, "in_debt_share": 1, "in_debt_rate": 0.2}
    rows, _ = edited("bid", typed)
    changes = {"multipliers.opex": 1.1, "shocks.output": -0.01, "debt": {"share": 1, "rate": 0.2}}
    result = run(PROJECTS["bid"], changes)
    raised = sum(int(result.values.number(line)) for line in result.model if line.name.startswith("alert."))
    assert f"Alerts at the foot of this page: {raised}" in texts_of(rows)
    (alerts,) = (text for text in texts_of(rows) if "Reshape the repayments" in text)
    assert alerts.split("\n")[2:] == [f"•  More alerts are on the Checks sheet: {raised - 2}"]


def test_a_reference_project_edited_into_another_plant_still_warns_of_its_trend_lines(edited):
    rows, _ = edited("wind", {"in_commissioning_year": 2021, "in_auction_year": 2018})
    assert any("trend lines" in text for text in texts_of(rows))


def test_the_capex_of_the_bid_template_moves_with_commissioning(edited):
    rows, _ = edited("bid", {"in_commissioning_year": 2030})
    spent = {year: amount for year, amount in by_year(rows, "Year", "CAPEX").items() if amount}
    assert spent == pytest.approx({2029: -0.05 * 4.25e9, 2030: -0.95 * 4.25e9})
