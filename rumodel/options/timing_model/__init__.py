"""When to build and how large, under four support schemes (Kozlova, Fleten and Hagspiel, 2019)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from rumodel.core.language import Language, Text
from rumodel.formula import Evaluation
from rumodel.options.settings import File, Settings
from rumodel.options.timing_model import binomial, model, waiting
from rumodel.options.timing_model.figures import TimingFigures
from rumodel.options.timing_model.from_project import not_its_value, with_project
from rumodel.options.timing_model.inputs import MONEY_KEYS, SCHEMA
from rumodel.options.timing_model.plant import LARGEST_SIZE_MW
from rumodel.options.timing_model.schemes import CERTIFICATES, FEED_IN_PREMIUM, MATCHING, SCHEMES
from rumodel.options.timing_model.sheets import timing_book
from rumodel.project.project import Project
from rumodel.sheets.book import Book

_COARSE_MOVE = 0.25  # of the log price in one step


def timing(
    file: File = None,
    changes: Mapping[str, Any] | None = None,
    *,
    project: Project | None = None,
    **keys: Any,
) -> TimingResult:
    """Value, timing and size of an everlasting plant under four support schemes.

    Settings are the paper's base case, then `file`, then what `project` gives, then `changes` and `keys`:
    `timing(price=9, site_cap_mw=1000)`.
    """
    settings = SCHEMA.read(file, {**(changes or {}), **keys})
    notes: tuple[Text, ...] = ()
    caveats: tuple[Text, ...] = ()
    warnings: list[Text] = []
    if project is None:
        warnings += _currency_warnings(settings)
    else:
        settings, notes = with_project(settings, project)
        caveats = (not_its_value(project),)
    inputs = SCHEMA.numbers(settings)
    values = Evaluation({**inputs, **model.POINTS, **_on_lattice(inputs)}, model.POINT_NUMBERS)
    return TimingResult(settings, values, notes, (*warnings, *_warnings(inputs, values)), caveats)


def _on_lattice(inputs: Mapping[str, float]) -> dict[str, Any]:
    multiples = model.POINTS[model.MULTIPLE.name].tolist()
    at_prices = [
        binomial.option_value({**inputs, "price": inputs["price"] * multiple}, CERTIFICATES.npv)
        for multiple in multiples
    ]
    found = {
        model.CERTIFICATES_AT_PRICE.name: at_prices,
        waiting.CERTIFICATES_VALUE.name: at_prices[multiples.index(1)],
        waiting.CERTIFICATES_TRIGGER.name: binomial.certificate_trigger(inputs),
    }
    capped = not math.isnan(inputs["site_cap_mw"])
    for line, scheme in (
        (waiting.PREMIUM_CAPPED, FEED_IN_PREMIUM),
        (waiting.CERTIFICATES_CAPPED, CERTIFICATES),
    ):
        found[line.name] = binomial.option_value(inputs, scheme.best_npv) if capped else math.nan
    return found


def _currency_warnings(settings: Settings) -> Iterator[Text]:
    left = [key for key in MONEY_KEYS if key not in settings.in_file | settings.changed]
    if settings["currency"] == "RUB" and left:
        yield Text(
            "The currency is RUB, but these keep their base-case figures, which are euros: {}.",
            "Выбраны рубли, но у этих ключей остались базовые значения в евро: {}.",
        ).format(", ".join(left))
    if settings["rub_per_eur"] is not None:
        yield Text("rub_per_eur is used only with --project.", "rub_per_eur используется только с --project.")


def _warnings(inputs: Mapping[str, float], values: Evaluation) -> Iterator[Text]:
    if inputs["capacity_mw"] > inputs["site_cap_mw"]:
        yield Text(
            "capacity_mw is above site_cap_mw: the cap limits only the free size.",
            "capacity_mw больше site_cap_mw: предел действует только при свободном выборе мощности.",
        )
    if any(math.isnan(values.number(scheme.best_size)) for scheme in SCHEMES):
        yield Text(
            "A best size is above {:,.0f} MW and is not shown. Set site_cap_mw.",
            "Лучшая мощность превышает {:,.0f} МВт и не показана. Задайте site_cap_mw.",
        ).format(LARGEST_SIZE_MW)
    if values.number(MATCHING["premium"]) < 0:
        yield Text(
            "Market sales alone are worth more than the tariff, so the matching levels are negative.",
            "Продажа на рынке сама по себе выгоднее тарифа, поэтому равноценная поддержка отрицательна.",
        )
    volatility = max(inputs["volatility"], inputs["certificate_volatility"])
    if volatility * math.sqrt(inputs["horizon_years"] / inputs["steps"]) > _COARSE_MOVE:
        yield Text(
            "The lattice is coarse for this volatility, so its figures are rough. Raise steps or shorten "
            "horizon_years.",
            "Для такой волатильности решётка слишком груба, и её результаты неточны. Увеличьте steps или "
            "сократите horizon_years.",
        )


class TimingResult(TimingFigures):
    def to_book(self, lang: Language = "en") -> Book:
        return timing_book(self, lang)
