"""The timing model's workbook."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.options.sheets import POINTS_NOTE, Frame
from rumodel.options.timing_model import model
from rumodel.options.timing_model.inputs import PRICE
from rumodel.options.timing_model.schemes import (
    CERTIFICATES,
    FEED_IN_PREMIUM,
    FEED_IN_TARIFF,
    REGULATION,
    SCHEMES,
    Scheme,
)
from rumodel.options.timing_model.waiting import CERTIFICATES_VALUE, OPTIONS
from rumodel.sheets import styles
from rumodel.sheets.book import Book
from rumodel.sheets.charts import Axis, Chart, Series

_COLORS = dict(zip(SCHEMES, styles.PALETTE, strict=False))
_MILLIONS = "#,##0.0,,"


def timing_book(frame: Frame) -> Book:
    frame.add_sheet(
        Text("Model", "Модель"),
        Text('"n/a" is no trigger, or no finite value.', "«н/д» — порога нет или стоимость не ограничена."),
        model.SECTIONS,
    )
    sweeps = (*model.SENSITIVITY, model.INDEXED)
    frame.add_sheet(
        Text("Sensitivity", "Чувствительность"),
        POINTS_NOTE,
        {Text("Points", "Точки"): [model.STEP], **{sweep.title: sweep.lines for sweep in sweeps}},
    )
    later = model.CERTIFICATES_AT_PRICE, model.WAITING_FOR_PRICE
    by_price = [model.MULTIPLE, *model.AGAINST_PRICE.lines, *later]
    frame.add_sheet(Text("Price", "Цена"), POINTS_NOTE, {model.AGAINST_PRICE.title: by_price})
    frame.layout.emphasised |= {line for option in OPTIONS for line in (option.scheme.npv, option.value)}
    frame.layout.emphasised |= {sweep[line] for sweep in sweeps for line in sweep.results}
    money = Text("million {}", "млн {}").format(frame.result.unit(REGULATION.npv.unit).label)
    return frame.finish([*_price_charts(frame, money), *_sensitivity_charts(frame, money)])


def _curve(frame: Frame, scheme: Scheme, x: Line, y: Line) -> list[Series]:
    """Schemes often run on top of each other, so the tariff is drawn broad and pale, and the premium dashed."""
    series = frame.series(scheme.title, x, y, color=_COLORS[scheme], dashed=scheme is FEED_IN_PREMIUM)
    if scheme is FEED_IN_TARIFF:
        broad = {"line": {"color": _COLORS[scheme], "width": 5, "transparency": 45}}
        return [replace(each, options=broad) for each in series]
    return series


def _price_charts(frame: Frame, money: Text) -> Iterator[Chart]:
    sweep = model.AGAINST_PRICE
    price = sweep[PRICE]
    x = Axis(frame.result.unit(PRICE.unit).caption(PRICE.label), "#,##0")
    series = []
    for option in OPTIONS:
        row: Line = model.CERTIFICATES_AT_PRICE if option.value is CERTIFICATES_VALUE else sweep[option.value]
        series += _curve(frame, option.scheme, price, row)
    at_once = Text("Certificates, NPV now", "Сертификаты, ЧДД сейчас")
    series += frame.series(at_once, price, sweep[CERTIFICATES.npv], color=_COLORS[CERTIFICATES], dashed=True)
    title = Text("Option value at the given size", "Стоимость опциона при заданной мощности")
    yield Chart("scatter", title, series, x, Axis(money, _MILLIONS))
    title = Text(
        "Premium, free size: value today of waiting for a price",
        "Надбавка, выбор мощности: стоимость ожидания цены",
    )
    waiting = frame.series(title, price, model.WAITING_FOR_PRICE, color=_COLORS[FEED_IN_PREMIUM])
    yield Chart("scatter", title, waiting, x, Axis(money, _MILLIONS))


def _sensitivity_charts(frame: Frame, money: Text) -> Iterator[Chart]:
    x = Axis(model.STEP.label, "0%", {"min": -0.5, "max": 0.5, "major_unit": 0.25, "crossing": "min"})
    for sweep in model.SENSITIVITY:
        series = [each for scheme in SCHEMES for each in _curve(frame, scheme, model.STEP, sweep[scheme.npv])]
        if sweep.name == "discount_rate":
            indexed, color = model.INDEXED[REGULATION.npv], _COLORS[REGULATION]
            series += frame.series(model.INDEXED.title, model.STEP, indexed, color=color, dashed=True)
        title = sweep.title + Text(": effect on the NPV", ": влияние на ЧДД")
        yield Chart("scatter", title, series, x, Axis(money, _MILLIONS))
