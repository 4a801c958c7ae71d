"""The timing model's workbook."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.charts import PALETTE, Axis, Chart, Series
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.options.sheets import POINTS_NOTE, OptionWorkbook
from rumodel.options.timing_model import model
from rumodel.options.timing_model.inputs import PRICE
from rumodel.options.timing_model.schemes import (
    CERTIFICATES,
    FEED_IN_PREMIUM,
    FEED_IN_TARIFF,
    REGULATION,
    SCHEMES,
    SupportScheme,
)
from rumodel.options.timing_model.waiting import CERTIFICATES_VALUE, OPTIONS
from rumodel.options.units import in_millions
from rumodel.sheets.book import Book

_COLORS = dict(zip(SCHEMES, PALETTE, strict=False))


def timing_book(workbook: OptionWorkbook) -> Book:
    workbook.add_sheet(
        Text("Model", "Модель"),
        Text('"n/a" is no trigger, or no finite value.', "«н/д» — порога нет или стоимость не ограничена."),
        model.SECTIONS,
    )
    sweeps = (*model.SENSITIVITY, model.INDEXED)
    workbook.add_sheet(
        Text("Sensitivity", "Чувствительность"),
        POINTS_NOTE,
        {Text("Points", "Точки"): [model.STEP], **{sweep.title: sweep.lines for sweep in sweeps}},
    )
    later = model.CERTIFICATES_AT_PRICE, model.WAITING_FOR_PRICE
    by_price = [model.MULTIPLE, *model.AGAINST_PRICE.lines, *later]
    workbook.add_sheet(Text("Price", "Цена"), POINTS_NOTE, {model.AGAINST_PRICE.title: by_price})
    workbook.layout.emphasised |= {line for option in OPTIONS for line in (option.scheme.npv, option.value)}
    workbook.layout.emphasised |= {sweep[line] for sweep in sweeps for line in sweep.results}
    money = Axis(in_millions(workbook.result.unit(REGULATION.npv.unit)))
    return workbook.finish([*_price_charts(workbook, money), *_sensitivity_charts(workbook, money)])


def _curve(workbook: OptionWorkbook, scheme: SupportScheme, x: Line, y: Line) -> Series:
    """Schemes often run on top of each other, so the tariff is drawn broad and pale, and the premium dashed."""
    line = {FEED_IN_TARIFF: "broad", FEED_IN_PREMIUM: "dashed"}.get(scheme, "solid")
    return workbook.series(scheme.title, x, y, color=_COLORS[scheme], line=line)


def _price_charts(workbook: OptionWorkbook, money: Axis) -> Iterator[Chart]:
    sweep = model.AGAINST_PRICE
    price = sweep[PRICE]
    x = Axis(workbook.result.unit(PRICE.unit), PRICE.label)
    series = []
    for option in OPTIONS:
        row: Line = model.CERTIFICATES_AT_PRICE if option.value is CERTIFICATES_VALUE else sweep[option.value]
        series.append(_curve(workbook, option.scheme, price, row))
    at_once = Text("Certificates, NPV now", "Сертификаты, ЧДД сейчас")
    series.append(
        workbook.series(at_once, price, sweep[CERTIFICATES.npv], color=_COLORS[CERTIFICATES], line="dashed")
    )
    title = Text("Option value at the given size", "Стоимость опциона при заданной мощности")
    yield Chart("option_value", "scatter", title, series, x, money)
    title = Text(
        "Premium, free size: value today of waiting for a price",
        "Надбавка, выбор мощности: стоимость ожидания цены",
    )
    waiting = workbook.series(title, price, model.WAITING_FOR_PRICE, color=_COLORS[FEED_IN_PREMIUM])
    yield Chart("waiting", "scatter", title, [waiting], x, money)


def _sensitivity_charts(workbook: OptionWorkbook, money: Axis) -> Iterator[Chart]:
    x = Axis(model.STEP.unit, model.STEP.label, low=-0.5, high=0.5, step=0.25)
    for sweep in model.SENSITIVITY:
        series = [_curve(workbook, scheme, model.STEP, sweep[scheme.npv]) for scheme in SCHEMES]
        if sweep.name == "discount_rate":
            indexed, color = model.INDEXED[REGULATION.npv], _COLORS[REGULATION]
            series.append(
                workbook.series(model.INDEXED.title, model.STEP, indexed, color=color, line="dashed")
            )
        title = sweep.title + Text(": effect on the NPV", ": влияние на ЧДД")
        yield Chart(f"{sweep.name}_sensitivity", "scatter", title, series, x, money)
