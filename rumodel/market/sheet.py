"""The Forecast sheet: for each forecast series, its history, interval, method and backtest."""

from __future__ import annotations

from rumodel.core import units
from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.market import Market
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, STATUS_LABELS, Forecast, Year
from rumodel.market.series.kinds import KINDS
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.sheet import Content, Sheet

_REGULATOR_PRICE = Text("Regulator's electricity price", "Цена электроэнергии для регулятора")
_HISTORY, _FORECAST = Text("Recorded", "Факт"), Text("Forecast", "Прогноз")
_LOW = Text("Lower bound", "Нижняя граница")
_HIGH = Text("Upper bound", "Верхняя граница")
_YEAR = styles.Style(align="left").showing(units.YEAR)
_WIDTHS = (26, 15, 13, 13, 16, 16, 3, 88)
_CHART_COLUMN = len(_WIDTHS) - 1
_CHART_ROWS = 19
_MOST_HISTORY = 25  # years


def add_forecast_sheet(book: Book, market: Market) -> None:
    """Adds nothing unless some input is forecast from observations."""
    shown = [(key, path.source, path.forecast) for key, path in market.paths.items() if path.forecast]
    if not shown:
        return
    sheet = book.add_sheet(Text("Forecast", "Прогноз"))
    sheet.heading(
        Text("Market forecasts", "Прогнозы рынка"),
        Text(
            "Fitted in Python and pasted here as a record. The model reads the Market sheet: change values there.",
            "Рассчитано в Python и вставлено для справки. Модель читает лист «Рынок»: меняйте значения там.",
        ),
    )
    sheet.widths.update(enumerate(_WIDTHS))
    row = 3
    for position, (key, source, forecast) in enumerate(shown):
        if position:
            sheet.page_breaks.append(row)
        title = _REGULATOR_PRICE if key == "regulator_price" else KINDS[forecast.kind].label
        warnings = [one for one in market.warnings if one.startswith(f"market.{key}:")]
        row = _block(sheet, row, title, source, forecast, warnings) + 1


def _block(
    sheet: Sheet, row: int, title: Text, source: Text, forecast: Forecast, warnings: list[Text]
) -> int:
    unit = KINDS[forecast.kind].unit
    sheet.band(row, title + ", " + unit.label, len(_WIDTHS))
    for label, text in [(Text("Source", "Источник"), source), *forecast.facts()]:
        row += 1
        sheet.put(row, 0, label, styles.BOLD)
        sheet.put(row, 1, text, styles.PARAGRAPH, span=len(_WIDTHS) - 1)
    top = sheet.paragraphs(row + 1, warnings, len(_WIDTHS), styles.WARNING) + 1

    last_record = max((year for year, one in forecast.years.items() if one.status != "forecast"), default=0)
    first = max(int(forecast.fit.start[:4]), last_record - _MOST_HISTORY)
    years = {year: one for year, one in forecast.years.items() if year >= first}
    headers = [Text("Year", "Год"), Text("Status", "Статус"), _HISTORY, _FORECAST, _LOW, _HIGH]
    end = sheet.table(top, headers, map(_year_row, years.items()), [None, None, *[unit] * 4])
    for line, year in enumerate(years, top + 1):
        sheet.put(line, 0, year, _YEAR)
    sheet.chart(top, _CHART_COLUMN, _path_chart(sheet, title, unit, top + 1, end - 1))

    row = sheet.paragraphs(end + 1, [forecast.describe_backtest()], _CHART_COLUMN - 1, styles.NOTE_PARAGRAPH)
    if not forecast.errors:
        return max(row, top + _CHART_ROWS)
    errors: list[list[Content]] = [
        [METHOD_LABELS[method], error] for method, error in forecast.errors.items()
    ]
    end = sheet.table(row, [Text("Backtest", "Ретропрогноз"), Text("Error", "Ошибка")], errors, [None, unit])
    sheet.chart(top + _CHART_ROWS, _CHART_COLUMN, _error_chart(sheet, unit, row + 1, end - 1))
    return max(end, top + _CHART_ROWS + 12)


def _year_row(entry: tuple[int, Year]) -> list[Content]:
    year, one = entry
    recorded = one.status == "recorded"
    value = [one.value, None] if recorded else [None, one.value]
    return [year, STATUS_LABELS[one.status], *value, one.low, one.high]


def _path_chart(sheet: Sheet, title: Text, unit: Unit, first: int, last: int) -> Chart:
    years, *values = (sheet.span((first, column), (last, column)) for column in (0, 2, 3, 4, 5))
    interval = Text("{:.0%} prediction interval", "Интервал прогноза {:.0%}").format(CONFIDENCE)
    series = [
        Series(_HISTORY, years, values[0], styles.NAVY, markers=True),
        Series(_FORECAST, years, values[1], styles.ORANGE, markers=True),
    ]
    if sheet.cells[last, 4].value is not None:
        series += [Series(interval, years, bound, styles.GREY, dashed=True) for bound in values[2:]]
    return Chart(
        "line",
        title + Text(": history and forecast", ": факт и прогноз"),
        series,
        y=Axis(unit.label, "0%" if unit.percent else "0.00"),
        width=600,
        hidden_in_legend=range(3, len(series)),
    )


def _error_chart(sheet: Sheet, unit: Unit, first: int, last: int) -> Chart:
    methods, errors = (sheet.span((first, column), (last, column)) for column in (0, 1))
    return Chart(
        "column",
        Text("Backtest: mean absolute error", "Ретропрогноз: средняя абсолютная ошибка"),
        [Series(Text("Error", "Ошибка"), methods, errors, styles.TEAL)],
        y=Axis(unit.label, "0.0%" if unit.percent else "0.00", {"min": 0}),
        width=600,
        height=200,
    )
