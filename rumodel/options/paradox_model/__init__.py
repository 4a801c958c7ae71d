"""Paradoxes of support, uncertainty and progress: a reconstruction after Welling (2016)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from rumodel.core.language import Language, Text
from rumodel.formula import Evaluation
from rumodel.options.paradox_model import model
from rumodel.options.paradox_model.cases import CASE_INPUTS
from rumodel.options.paradox_model.decision import STATIC_SIZE
from rumodel.options.paradox_model.figures import ParadoxFigures
from rumodel.options.paradox_model.inputs import NUMERIC
from rumodel.options.paradox_model.model import sweep_points
from rumodel.options.paradox_model.sheets import paradox_book
from rumodel.options.settings import File, Settings
from rumodel.sheets.book import Book

_MARKET = ("price", "price_drift", "price_volatility", "correlation")
_UNUSED = {
    ("scheme", "tariff"): ("premium_markup", *_MARKET),
    ("scheme", "premium"): ("tariff",),
    ("scheme", "subsidy"): ("tariff", "premium_markup", "support_drift"),
    ("scheme", "none"): ("tariff", "premium_markup", "support_drift"),
    ("output_form", "saturating"): ("output_exponent",),
    ("output_form", "power"): ("saturation_mw",),
}


def paradox(file: File = None, changes: Mapping[str, Any] | None = None, **keys: Any) -> ParadoxResult:
    """How the option to wait overturns what the NPV says about support, uncertainty and progress.

    Settings are the base case, then `file`, then `changes` and `keys`: `paradox(support_drift=-0.02)`.
    """
    settings = model.SCHEMA.read(file, {**(changes or {}), **keys})
    inputs = model.SCHEMA.numbers(settings)
    row, _ = model.sweep_of(settings["sweep"])
    points = {row.name: sweep_points(settings, NUMERIC[settings["sweep"]])}
    values = Evaluation({**inputs, **model.POINTS, **points, **CASE_INPUTS}, model.POINT_NUMBERS)
    if math.isnan(values.number(STATIC_SIZE)):
        raise settings.error(
            "output_exponent",
            Text(
                "is so near 1 that the best size is too large to compute",
                "настолько близок к 1, что лучшая мощность слишком велика для расчёта",
            ),
        )
    return ParadoxResult(settings, values, warnings=tuple(_warnings(settings)))


def _warnings(settings: Settings) -> Iterator[Text]:
    for (selector, word), keys in _UNUSED.items():
        unused = [key for key in keys if settings[key] != NUMERIC[key].default]
        if settings[selector] == word and unused:
            yield Text(
                "With {} = {}, the decision does not depend on {}.", "При {} = {} решение не зависит от {}."
            ).format(selector, word, ", ".join(unused))
    if settings["scheme"] == "subsidy" and not settings["subsidy_share"]:
        yield Text(
            "The scheme is a subsidy, but subsidy_share is 0, so there is no support.",
            "Выбрана субсидия, но subsidy_share равна 0, то есть поддержки нет.",
        )


class ParadoxResult(ParadoxFigures):
    def to_book(self, lang: Language = "en") -> Book:
        return paradox_book(self, lang)
