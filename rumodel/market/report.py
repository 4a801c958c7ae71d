"""What `rumodel series` prints, as a report or as JSON."""

from __future__ import annotations

from typing import Any

from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text
from rumodel.market.forecast.result import CONFIDENCE, METHOD_LABELS, STATUS_LABELS, Forecast
from rumodel.market.series.periods import FREQUENCIES, month_name
from rumodel.market.series.reader import Series
from rumodel.market.series.remarks import Remarks

_NONE = Text("none", "нет")
_MOST_GAPS = 12


def series_data(series: Series, forecast: Forecast, remarks: Remarks) -> dict[str, Any]:
    months, years = series.months, forecast.years
    return {
        "file": series.path.name,
        "sha256": series.sha256,
        "kind": series.kind.name,
        "sheet": series.sheet or None,
        "column": series.column,
        "zone": series.zone,
        "unit": series.unit,
        "frequency": series.frequency,
        "observations": series.count,
        "first": series.first,
        "last": series.last,
        "mean": series.mean,
        "gaps": months.gaps(),
        "skipped": [
            {"reason": one.reason, "count": one.count, "examples": one.examples} for one in series.skipped
        ],
        "monthly": {month_name(month): value for month, value in enumerate(months.values, months.start)}
        if months.step == 1
        else None,
        "yearly": {year: one.value for year, one in years.items()},
        "status": {year: one.status for year, one in years.items()},
        "fit": forecast.fit.model_dump(),
        "forecast": {
            **forecast.model_dump(include={"method", "chosen", "parameters", "seasonal"}),
            "confidence": CONFIDENCE,
            "intervals": {year: [one.low, one.high] for year, one in years.items() if one.low is not None},
        },
        "backtest": {"origins": forecast.origins, "errors": forecast.errors},
        "notes": remarks.notes,
        "warnings": remarks.warnings,
    }


def show_series(terminal: Terminal, series: Series, forecast: Forecast, remarks: Remarks) -> None:
    unit = series.kind.unit
    terminal.line(series.kind.label + ": " + series.path.name, "bold")
    for label, text in _facts(series):
        terminal.line(label + ": " + text)
    terminal.notes(remarks.notes)

    terminal.heading(Text("Yearly values, {}", "Значения по годам, {}").format(unit.label))
    interval = Text("{:.0%} interval", "Интервал {:.0%}").format(CONFIDENCE)
    terminal.table(
        [Text("Year", "Год"), Text("Value", "Значение"), Text("Status", "Статус"), interval],
        (
            [
                str(year),
                unit.show(one.value),
                STATUS_LABELS[one.status],
                "" if one.low is None else unit.show(one.low) + " … " + unit.show(one.high),
            ]
            for year, one in forecast.years.items()
        ),
        left=(0, 2),
    )

    terminal.heading(Text("Forecast", "Прогноз"))
    for label, text in forecast.facts():
        terminal.line(label + ": " + text)

    terminal.heading(Text("Backtest", "Ретропрогноз"))
    terminal.line(forecast.describe_backtest())
    if forecast.errors:
        terminal.table(
            [Text("Method", "Метод"), "--forecast", Text("Error, {}", "Ошибка, {}").format(unit.label)],
            ([METHOD_LABELS[method], method, unit.show(error)] for method, error in forecast.errors.items()),
            left=(0, 1),
        )
    terminal.warnings(remarks.warnings)


def _facts(series: Series) -> list[tuple[Text, str]]:
    gaps = series.months.gaps()
    span = Text("{} to {}; {} values: {:,}", "с {} по {}; {} значения: {:,}").format(
        series.first, series.last, FREQUENCIES[series.frequency], series.count
    )
    skipped: list[str] = [one.describe() for one in series.skipped]
    return [
        (Text("Format", "Формат"), series.layout),
        *([(Text("Sheet", "Лист"), series.sheet)] if series.sheet else []),
        (Text("Column", "Столбец"), series.column),
        (Text("Unit in the file", "Единица в файле"), series.unit_label),
        (Text("Span", "Период"), span),
        (Text("Gaps", "Пропуски"), ", ".join(gaps[:_MOST_GAPS]) + ", …" * (len(gaps) > _MOST_GAPS) or _NONE),
        *((Text("Skipped", "Пропущено"), text) for text in skipped or [_NONE]),
    ]
