"""The Forecast sheet: for each forecast series, its history, interval, method and backtest."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from rumodel.core import units
from rumodel.core.language import Text
from rumodel.market import Market, outlook
from rumodel.market.forecast.charts import (
    FORECAST,
    GIVEN,
    HISTORY,
    OUTLOOK,
    backtest_chart,
    origin_of,
    path_chart,
    shown_years,
)
from rumodel.market.forecast.result import METHOD_LABELS, STATUS_LABELS, Forecast, Year
from rumodel.market.recorded import recorded_series
from rumodel.market.series.kinds import INFLATION, KINDS, PRICE
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Content, Live, Sheet

_CAPTION = Text(
    "Statistical forecasts are pasted as a record; the outlook is live. The model reads the Market "
    "sheet: change values there.",
    "Статистические прогнозы вставлены для справки; сценарий пересчитывается. Модель читает лист "
    "«Рынок»: меняйте значения там.",
)
_REGULATOR_PRICE = Text("Regulator's electricity price", "Цена электроэнергии для регулятора")
_LOW = Text("Lower bound", "Нижняя граница")
_HIGH = Text("Upper bound", "Верхняя граница")
_ORIGINS = (HISTORY, GIVEN, FORECAST)
_YEAR = styles.Style(align="left").showing(units.YEAR)
_WIDTHS = (26, 13, 11, 11, 15, 13, 13, 13, 3, 88)
_CHART_COLUMN = len(_WIDTHS) - 1
_CHART_ROWS = 19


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
        warnings = [one for one in market.warnings if one.key == f"market.{key}"]
        facts = [(Text("Source", "Источник"), source), *_real_drift(forecast), *forecast.facts()]
        path = outlook.PATHS.get(key) if market.paths[key].outlook_from else None
        ahead = {
            year: Live(layout.ref(path, year), layout.values.number(path, year))
            for year in layout.values.years
            if path is not None and market.paths[key].status_in(year) == "outlook"
        }
        later = {
            year: Year(value=layout.values.number(path, year), status="outlook")
            for year in ahead
            if path is not None
        }
        forecast = forecast.model_copy(update={"years": dict(sorted((later | forecast.years).items()))})
        row = _block(layout.book, sheet, row, key, facts, forecast, ahead, warnings) + 1


def _real_drift(forecast: Forecast) -> list[tuple[Text, Text]]:
    """Of a price over its recorded years, against the recorded inflation."""
    inflation = recorded_series(INFLATION).values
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
    book: Book,
    sheet: Sheet,
    row: int,
    key: str,
    facts: list[tuple[Text, Text]],
    forecast: Forecast,
    ahead: Mapping[int, Live],
    warnings: Sequence[Text],
) -> int:
    unit = KINDS[forecast.kind].unit
    title = _REGULATOR_PRICE if key == "regulator_price" else KINDS[forecast.kind].label
    sheet.band(row, unit.caption(title), len(_WIDTHS))
    for label, text in facts:
        row += 1
        sheet.put(row, 0, label, styles.BOLD)
        sheet.put(row, 1, text, styles.PARAGRAPH, span=len(_WIDTHS) - 1)
    top = sheet.paragraphs(row + 1, warnings, len(_WIDTHS), styles.WARNING) + 1

    years = shown_years(forecast)
    headers = [Text("Year", "Год"), Text("Status", "Статус"), *_ORIGINS, _LOW, _HIGH]
    end = sheet.table(top, headers, map(_year_row, years.items()), [None, None, *[unit] * 5])
    if ahead:
        sheet.put(top, len(headers), OUTLOOK, styles.HEADER_RIGHT)
    for line, year in enumerate(years, top + 1):
        sheet.put(line, 0, year, _YEAR)
        if year in ahead:
            sheet.figure(line, len(headers), ahead[year], unit, bold=True)
    book.add_chart(
        sheet, top, path_chart(f"{key}_forecast", title, forecast, ahead), column=_CHART_COLUMN, width=600
    )

    backtest_note = [forecast.describe_backtest()] if forecast.fit else []
    row = sheet.paragraphs(end + 1, backtest_note, _CHART_COLUMN - 1, styles.NOTE_PARAGRAPH)
    if not forecast.errors:
        return max(row, top + _CHART_ROWS)
    errors: list[list[Content]] = [
        [METHOD_LABELS[method], error] for method, error in forecast.errors.items()
    ]
    end = sheet.table(row, [Text("Backtest", "Ретропрогноз"), Text("Error", "Ошибка")], errors, [None, unit])
    backtest = backtest_chart(f"{key}_backtest", forecast)
    book.add_chart(sheet, top + _CHART_ROWS, backtest, column=_CHART_COLUMN, width=600, height=200)
    return max(end, top + _CHART_ROWS + 12)


def _year_row(entry: tuple[int, Year]) -> list[Content]:
    year, one = entry
    by_origin = [one.value if origin_of(one) == origin else None for origin in _ORIGINS]
    return [year, STATUS_LABELS[one.status], *by_origin, one.low, one.high]
