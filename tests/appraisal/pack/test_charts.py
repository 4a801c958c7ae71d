"""The pack's charts and paper, as a committee wants them."""

import math
from itertools import pairwise

import pytest

from rumodel.core.charts import numbers


def charts_of(built, name):
    book = built(name)[1].book
    return {native.chart.name: native.chart for native in book.charts_on(book.sheets[0])}


@pytest.mark.parametrize("name", ["operating", "bid", "wind"])
def test_no_chart_starts_or_ends_with_an_empty_year(built, name):
    for chart in charts_of(built, name).values():
        if chart.kind in ("line", "column", "stacked_column") and not chart.bare:
            years = list(zip(*(numbers(series.y) for series in chart.series), strict=True))
            for figures in (years[0], years[-1]):
                assert any(abs(figure) > 1e-3 for figure in figures), chart.name


def test_the_axis_of_cover_shows_the_gap_to_the_covenant(built):
    chart = charts_of(built, "operating")["cover"]
    (covenant,) = numbers([chart.references[0].value])
    lowest = min(figure for series in chart.series for figure in numbers(series.y) if not math.isnan(figure))
    assert 0 < chart.y.low < min(covenant, lowest) < max(covenant, lowest) < chart.y.high
    assert abs(lowest - covenant) > (chart.y.high - chart.y.low) / 10


@pytest.mark.parametrize(("name", "has_capex"), [("operating", False), ("bid", True)])
def test_only_a_plant_that_has_yet_to_spend_has_capex_in_its_spider(built, name, has_capex):
    charts = charts_of(built, name)
    assert ("CAPEX" in [series.name for series in charts["spider"].series]) is has_capex
    assert ("CAPEX" in charts["tornado"].series[0].x) is has_capex


def test_each_page_fits_the_paper_at_its_fixed_scale_with_room_to_spare(built):
    sheet = built("operating")[1].book.sheets[0]
    starts = [0, *sheet.page_breaks, max(sheet.heights) + 1]
    tallest = max(sum(sheet.heights[row] for row in range(*page)) for page in pairwise(starts))
    width = sum(7 * each + 5 for each in sheet.widths.values()) * 0.75
    inside_margins = 842 - 0.8 * 72, 595 - 0.9 * 72  # landscape A4, in points
    for size, room in zip((width, tallest), inside_margins, strict=True):
        assert size * sheet.print_scale / 100 < 0.96 * room
