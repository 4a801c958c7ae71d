"""The Forecast sheet: for each forecast series, its history, interval, method and backtest."""

from __future__ import annotations

import math
from collections.abc import Mapping

from rumodel.core import units
from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.market import Market, outlook
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, STATUS_LABELS, Forecast, Year
from rumodel.market.paths import recorded
from rumodel.market.series.kinds import INFLATION, KINDS, PRICE
from rumodel.sheets import styles
from rumodel.sheets.charts import Axis, Chart, Series
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Content, Live, Sheet

_CAPTION = Text(
    "Statistical forecasts are pasted as a record; the outlook is live. The model reads the Market "
    "sheet: change values there.",
    "Статистические прогнозы вставлены для справки; сценарий пересчитывается. Модель читает лист "
    "«Рынок»: меняйте значения там.",
)
_REGULATOR_PRICE = Text("Regulator's electricity price", "Цена электроэнергии для регулятора")
_HISTORY, _FORECAST = Text("Recorded", "Факт"), Text("Statistical forecast", "Статистический прогноз")
_OUTLOOK = Text("Outlook, used", "Сценарий, в расчёте")
_LOW = Text("Lower bound", "Нижняя граница")
_HIGH = Text("Upper bound", "Верхняя граница")
_YEAR = styles.Style(align="left").showing(units.YEAR)
_WIDTHS = (26, 13, 11, 15, 13, 13, 13, 3, 88)
_CHART_COLUMN = len(_WIDTHS) - 1
_CHART_ROWS = 19
_MOST_HISTORY = 25  # years


def add_forecast_sheet(layout: Layout, market: Market) -> None:
    """Adds nothing unless some input is forecast from observations. The Market sheet must be laid out already."""

    shown = [(key, path.source, path.forecast) for key, path in market.paths.items() if path.forecast]
    if not shown:
        return
    title = Text("Market forecasts", "Прогнозы рынка")
    sheet = layout.book.add_sheet(Text("Forecast", "Прогноз"), _CAPTION, title=title, widths=_WIDTHS)
    sheet.printed = False
    row = 3
    for key, source, forecast in shown:
        title = _REGULATOR_PRICE if key == "regulator_price" else KINDS[forecast.kind].label
        warnings = [one for one in market.warnings if one.startswith(f"market.{key}:")]
        facts = [(Text("Source", "Источник"), source), *_real_drift(forecast), *forecast.facts()]
        path = outlook.PATHS.get(key) if market.paths[key].outlook_from else None
        ahead = {
            year: Live(layout.ref(path, year), layout.values.number(path, year))
            for year in layout.values.years
            if path is not None and market.paths[key].status_in(year) == "outlook"
        }
        row = _block(sheet, row, title, facts, forecast, ahead, warnings) + 1


def _real_drift(forecast: Forecast) -> list[tuple[Text, Text]]:
    """Of a price over its recorded years, against the recorded inflation."""
    inflation = recorded(INFLATION, 1).values
    years = [
        year
        for year, one in forecast.years.items()
        if one.status == "recorded" and year in inflation and one.value > 0
    ]
    if forecast.kind != PRICE.name or len(years) < 2:
        return []
    first, last = years[0], years[-1]
    rise = math.prod(1 + inflation[year] for year in range(first, last))
    real = forecast.years[last].value / forecast.years[first].value / rise
    label = Text("Real drift of the history", "Реальный рост в прошлом")
    said = Text(
        "{:+.1%} a year over {}-{}; the outlook's is market.real_price_growth",
        "{:+.1%} в год за {}–{}; в сценарии задаётся через market.real_price_growth",
    )
    return [(label, said.format(real ** (1 / (last - first)) - 1, first, last))]


def _block(
    sheet: Sheet,
    row: int,
    title: Text,
    facts: list[tuple[Text, Text]],
    forecast: Forecast,
    ahead: Mapping[int, Live],
    warnings: list[Text],
) -> int:
    unit = KINDS[forecast.kind].unit
    sheet.band(row, unit.caption(title), len(_WIDTHS))
    for label, text in facts:
        row += 1
        sheet.put(row, 0, label, styles.BOLD)
        sheet.put(row, 1, text, styles.PARAGRAPH, span=len(_WIDTHS) - 1)
    top = sheet.paragraphs(row + 1, warnings, len(_WIDTHS), styles.WARNING) + 1

    last_record = max((year for year, one in forecast.years.items() if one.status != "forecast"), default=0)
    first = max(int(forecast.fit.start[:4]), last_record - _MOST_HISTORY)
    years = {year: one for year, one in forecast.years.items() if year >= first}
    headers = [Text("Year", "Год"), Text("Status", "Статус"), _HISTORY, _FORECAST, _LOW, _HIGH]
    end = sheet.table(top, headers, map(_year_row, years.items()), [None, None, *[unit] * 4])
    if ahead:
        sheet.put(top, len(headers), _OUTLOOK, styles.HEADER_RIGHT)
    for line, year in enumerate(years, top + 1):
        sheet.put(line, 0, year, _YEAR)
        if year in ahead:
            sheet.figure(line, 6, ahead[year], unit, bold=True)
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
    value = [one.value, None] if one.status in ("recorded", "given") else [None, one.value]
    return [year, STATUS_LABELS[one.status], *value, one.low, one.high]


def _path_chart(sheet: Sheet, title: Text, unit: Unit, first: int, last: int) -> Chart:
    years, *values = (sheet.down(column, first, last) for column in (0, 2, 3, 4, 5))
    interval = Text("{:.0%} prediction interval", "Интервал прогноза {:.0%}").format(CONFIDENCE)
    series = [
        Series(_HISTORY, years, values[0], styles.NAVY, markers=True),
        Series(_FORECAST, years, values[1], styles.ORANGE, markers=True),
    ]
    if (last, 6) in sheet.cells:
        series.append(Series(_OUTLOOK, years, sheet.down(6, first, last), styles.TEAL, markers=True))
    shown = len(series) + 1
    if sheet.cells[last, 4].value is not None:
        series += [Series(interval, years, bound, styles.GREY, dashed=True) for bound in values[2:]]
    title += Text(": history and forecast", ": факт и прогноз")
    y = Axis(unit.label, "0%" if unit.percent else "0.00")
    return Chart("line", title, series, y=y, width=600, hidden_in_legend=range(shown, len(series)))


def _error_chart(sheet: Sheet, unit: Unit, first: int, last: int) -> Chart:
    methods, errors = (sheet.down(column, first, last) for column in (0, 1))
    title = Text("Backtest: mean absolute error", "Ретропрогноз: средняя абсолютная ошибка")
    series = Series(Text("Error", "Ошибка"), methods, errors, styles.TEAL)
    y = Axis(unit.label, "0.0%" if unit.percent else "0.00", {"min": 0})
    return Chart("column", title, [series], y=y, width=600, height=200)
