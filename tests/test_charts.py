"""A chart's description, as the workbook and as matplotlib draw it."""

import io
import math
import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pdfplumber
import pytest

from rumodel.core.charts import Axis, Chart, Interval, Reference, Series
from rumodel.core.language import Text
from rumodel.core.mpl import draw_figure
from rumodel.core.units import RATE, RATIO, RUB, YEAR
from rumodel.sheets.book import Book
from rumodel.sheets.chart_data import linked
from tests.support.spreadsheet import edit, read_values, recalculating, resave

YEARS = range(2027, 2032)
STEPS = [500e6, -700e6, -100e6, 600e6, 300e6]  # a total, three steps of which two cross zero, and a total


def cover_chart(cover, covenant=1.2):
    series = [Series("DSCR", YEARS, cover, "#102030")]
    title = Text("Cover", "Покрытие")
    return Chart("cover", "line", title, series, Axis(YEAR), Axis(RATIO), [Reference("Covenant", covenant)])


def waterfall(steps):
    return Chart(
        "bridge", "waterfall", "Bridge", [Series("NPV", list("abcde"), steps)], y=Axis(RUB), totals=(0, 4)
    )


@pytest.fixture(scope="module")
def book():
    book = Book()
    sheet = book.add_sheet("Model")
    sheet.figures(3, 0, [1.3, 1.4, 1.5, 1.6, math.nan], RATIO)
    sheet.figures(4, 0, STEPS, RUB)
    book.add_chart(sheet, 6, cover_chart(linked(sheet, (3, 0), (3, 4))))
    book.add_chart(sheet, 26, waterfall(linked(sheet, (4, 0), (4, 4))))
    return book


def plotted(book, values, chart):
    """For each series of a saved chart, what stands in the cells that it reads."""
    xml = zipfile.ZipFile(io.BytesIO(book.to_bytes())).read(f"xl/charts/chart{chart}.xml").decode()
    series = []
    for name, cells in re.findall(r"<c:val><c:numRef><c:f>'(.+?)'!(.+?)</c:f>", xml):
        column, first, _, last = openpyxl.utils.range_boundaries(cells)
        series.append([values.get((name, row - 1, column - 1)) for row in range(first, last + 1)])
    return series


def floating_bars(parts):
    """The lowest and highest point that is painted in each column; the first series is not painted."""
    lift, *painted = np.nan_to_num(np.array(parts, dtype=float)) / 1e6
    rise, fall = np.clip(painted, 0, None).sum(axis=0), np.clip(painted, None, 0).sum(axis=0)
    return list(zip(lift + fall, lift + rise, strict=True))


def test_a_workbooks_chart_reads_numbers_and_gaps_and_never_text(book, tmp_path):
    values = read_values(book.save(tmp_path / "book.xlsx"))
    assert values["Model", 3, 4] == "n/a"
    assert plotted(book, values, 1) == [[1.3, 1.4, 1.5, 1.6, "#N/A"], [1.2] * 5]
    assert floating_bars(plotted(book, values, 2)) == [
        (0, 500),
        (-200, 500),
        (-300, -200),
        (-300, 300),
        (0, 300),
    ]


@recalculating
def test_the_charts_follow_an_edit_and_the_line_ends_in_print(book, soffice, tmp_path):
    changes = {"Model!D4": "n/a", "Model!B5": 200e6, "Model!D5": -900e6, "Model!E5": -300e6}
    edited = edit(book.save(tmp_path / "book.xlsx"), tmp_path / "edited.xlsx", changes)
    values = read_values(resave(soffice, [edited], tmp_path / "again")[0])
    assert plotted(book, values, 1)[0] == [1.3, 1.4, 1.5, "#N/A", "#N/A"]
    assert floating_bars(plotted(book, values, 2)) == [
        (0, 500),
        (500, 700),
        (600, 700),
        (-300, 600),
        (-300, 0),
    ]

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        soffice,
        profile,
        "--headless",
        "--convert-to",
        "pdf",
        "--outdir",
        tmp_path,
        tmp_path / "book.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    with pdfplumber.open(tmp_path / "book.pdf") as printed:
        own = pytest.approx([0x10 / 255, 0x20 / 255, 0x30 / 255], abs=0.003)
        strokes = [each for each in printed.pages[0].curves if list(each["stroking_color"] or ()) == own]
    depths = [y for _, y in max(strokes, key=lambda each: len(each["pts"]))["pts"]]
    assert len(depths) == 4
    assert depths == sorted(depths, reverse=True)  # it rises to its end, and does not fall to zero


def test_series_of_different_lengths_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        cover_chart([1.3, 1.4])


@pytest.mark.parametrize(
    ("axis", "numbers", "shown"),
    [
        (Axis(RUB), [0, 2.5e9], "1,250"),
        (Axis(RUB), [0, 2.5e6], "1.2"),
        (Axis(RATE, step=0.25), [-0.5, 0.5], "0%"),
        (Axis(RATIO), [1.1, 1.4], "1.25"),
        (Axis(YEAR), [2026, 2028], "2027"),
    ],
)
def test_an_axis_has_the_decimals_that_its_ticks_need(axis, numbers, shown):
    assert axis.number_style(numbers).show(sum(numbers) / 2) == shown


def test_a_plot_has_the_gaps_the_reference_and_the_language():
    (axes,) = draw_figure([cover_chart([1.3, "n/a", 1.5, None, math.inf])], "ru").axes
    cover, covenant = axes.lines
    np.testing.assert_array_equal(cover.get_ydata(), [1.3, np.nan, 1.5, np.nan, np.nan])
    assert list(covenant.get_ydata()) == [1.2, 1.2]
    assert axes.get_title() == "Покрытие"
    assert "1,30" in [label.get_text() for label in axes.get_yticklabels()]


def test_a_plotted_waterfall_floats_in_millions():
    (axes,) = draw_figure([waterfall(STEPS)], "en").axes
    ends = [(bar.get_y(), bar.get_y() + bar.get_height()) for bar in axes.patches]
    assert ends == [(0, 500), (500, -200), (-200, -300), (-300, 300), (0, 300)]
    assert [text.get_text() for text in axes.texts] == ["500.0", "-700.0", "-100.0", "+600.0", "300.0"]
    assert axes.get_ylabel() == "million rub"


def test_plotted_stacks_grow_from_zero_both_ways():
    series = [Series(name, [2027], [figure]) for name, figure in (("a", 2), ("b", -1), ("c", 3))]
    (axes,) = draw_figure(
        [Chart("parts", "stacked_column", "Parts", series, Axis(YEAR), Axis(RATIO))], "en"
    ).axes
    assert [(bar.get_y(), bar.get_height()) for bar in axes.patches] == [(0, 2), (0, -1), (2, 3)]


def test_a_plotted_interval_is_a_band():
    interval = Interval("95%", [None, None, 1, 0.5, 0], [None, None, 2, 2.5, 3])
    chart = Chart(
        "path", "line", "Path", [Series("a", YEARS, [1.5] * 5)], Axis(YEAR), Axis(RATIO), intervals=[interval]
    )
    (band,) = draw_figure([chart], "en").axes[0].collections
    assert band.get_paths()[0].get_extents().extents.tolist() == [2029, 0, 2031, 3]


def test_a_users_name_stays_text_in_a_plot():
    names = ["_hidden", r"$\nosuchsymbol$"]
    series = [Series(name, [name], [1]) for name in names]
    figure = draw_figure([Chart("names", "bar", names[1], series, y=Axis(RATIO))], "en")
    assert figure._repr_png_().startswith(b"\x89PNG")  # as mathematics, the second name would fail to draw
    assert len(figure.axes[0].get_legend().get_texts()) == 2
