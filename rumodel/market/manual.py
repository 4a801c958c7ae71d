"""Market inputs typed into the project file: a number, a table by year, a Series or a monthly line."""

from __future__ import annotations

import numpy as np

from rumodel.core.errors import InputError
from rumodel.core.fields import value_in
from rumodel.core.language import Text, number
from rumodel.market.observed import continued_by_method, with_early_years
from rumodel.market.paths import MarketPath, recorded
from rumodel.market.recorded import recorded_ar1
from rumodel.market.section import MonthlyLine
from rumodel.market.series.kinds import BASE_RATE, INFLATION, PRICE, Kind
from rumodel.market.series.remarks import Remarks, interpolated

# Beyond these a line is not merely implausible, but in the wrong units.
_LIMITS = {PRICE: (-100, 100), BASE_RATE: (-0.5, 1), INFLATION: (-0.5, 10)}


def table_path(table: float | dict[int, float], years: range, needed_from: int) -> MarketPath:
    source = Text("Project file: one value for all years", "Файл проекта: одно значение на все годы")
    if isinstance(table, dict):
        if min(table) > needed_from:
            raise InputError(
                Text(
                    "the table starts in {}, but the model needs values from {}: add the earlier years",
                    "таблица начинается с {} года, а модели нужны значения с {}: добавьте ранние годы",
                ).format(min(table), needed_from)
            )
        source = Text(
            "Project file: by year; the value of {} carries on",
            "Файл проекта: по годам; значение {} года продлено",
        ).format(max(table))
    values = {year: value for year in years if (value := value_in(table, year)) is not None}
    return MarketPath(values=values, status=dict.fromkeys(values, "given"), source=source)


def continued_table(
    table: dict[int, float],
    kind: Kind,
    zone: int,
    years: range,
    needed_from: int | None,
    remarks: Remarks,
    method: str | None,
) -> MarketPath:
    """Earlier years, if needed, are the recorded ones. Later ones follow `method`, or else hold the last value."""
    first, last = min(table), max(table)
    source = Text("Project file: by year to {}", "Файл проекта: по годам до {}").format(last)
    if method is None:
        path = table_path(table, years, first)
    elif method == "outlook":
        own = {year: value for year, value in table.items() if year >= min(years.start, last)}
        path = MarketPath(
            values=own,
            status=dict.fromkeys(own, "given"),
            source=source + Text(", then the outlook", ", далее сценарий"),
            outlook_from=last + 1,
            persistence=recorded_ar1(kind, zone).persistence,
        )
    else:
        path = continued_by_method(table, kind, method, source, years, remarks)
    if needed_from is None:
        return path
    return with_early_years(path, recorded(kind, zone), needed_from, years, (first, table[first]), remarks)


def with_every_year(observed: dict[int, float], remarks: Remarks) -> dict[int, float]:
    known = dict(sorted(observed.items()))
    years = range(min(known), max(known) + 1)
    if gaps := [str(year) for year in years if year not in known]:
        remarks.warn(interpolated(gaps))
    return dict(zip(years, np.interp(years, list(known), list(known.values())).tolist(), strict=True))


def line_path(line: MonthlyLine, kind: Kind, years: range, needed_from: int) -> MarketPath:
    start_year, _, start_month = line.start.partition("-")
    in_first_january = 12 * (years.start - int(start_year)) + 2 - int(start_month or 1)
    counter = in_first_january + np.arange(12.0 * len(years)).reshape(-1, 12)
    yearly = kind.to_years(kind.from_line(line.alpha + line.beta * counter))
    low, high = _LIMITS[kind]
    for year, value in zip(years, yearly.tolist(), strict=True):
        if year >= needed_from and not low < value < high:
            raise InputError(
                Text(
                    "the line gives {} {} in {}. Check the units of alpha and beta: {}, by month",
                    "тренд даёт {} {} в {} году. Проверьте единицы alpha и beta: {}, по месяцам",
                ).format(number(value * kind.line_scale, ",.4g"), kind.unit.label, year, kind.line_unit)
            )
    source = Text(
        "Monthly line {:g} {} {:g} × m ({}), m = 1 in {}", "Месячный тренд {:g} {} {:g} × m ({}), m = 1 в {}"
    ).format(line.alpha, "−" if line.beta < 0 else "+", abs(line.beta), kind.line_unit, line.start)
    values = dict(zip(years, yearly.tolist(), strict=True))
    return MarketPath(values=values, status=dict.fromkeys(years, "forecast"), source=source)
