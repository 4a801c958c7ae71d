"""Taking the timing model's plant from a rumodel project, without mixing its rubles with the paper's euros."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from rumodel.core.errors import InputError
from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.formula import Evaluation
from rumodel.model import market, operations
from rumodel.model.evaluate import evaluate
from rumodel.model.scheme import CAPACITY
from rumodel.options.inputs import Settings
from rumodel.options.timing_model.inputs import MONEY_KEYS, SCHEMA
from rumodel.options.timing_model.schemes import MATCHING
from rumodel.options.units import in_currency
from rumodel.project.project import Project

_THOUSAND, _HOURS = 1000, 8760


def with_project(settings: Settings, project: Project) -> tuple[Settings, tuple[Message, ...], Text]:
    """The project's figures replace the file's, but not those set one by one. With notes, and a caveat."""
    settings = replace(
        settings,
        values={**settings.values, "currency": _currency(settings)},
        files=(*settings.files, *project.input_paths),
    )
    in_rubles = settings["currency"] == "RUB"
    values, year = evaluate(project), project.settings.project.commissioning_year
    size = project.settings.project.capacity_mw
    output = values.number(operations.capacity_factor, project.dates.start // 12) * _HOURS * size
    rubles_per_mw = values.number(operations.total_capex) / size
    plant = {
        "capacity_mw": size,
        "cost_per_mw": rubles_per_mw if in_rubles else rubles_per_mw / settings["rub_per_eur"],
        "output_scale": output / size ** settings["output_exponent"],
        "target_yield": output / size,
        "allowed_return": values.number(market.rate_of_return, year),
    }
    if in_rubles and "price" not in settings.in_file:
        plant["price"] = values.number(market.electricity_price, year) * _THOUSAND
    settings, taken = _with_offered_values(settings, plant, settings.changed, project)
    notes = [
        Message(
            "taken_from_project",
            Text("Taken from {} for {}: {}.", "Взято из проекта {} на {} год: {}.").format(
                project.name, year, taken
            ),
            severity="note",
        )
    ]
    if in_rubles:
        own = settings.changed | settings.in_file
        settings, matched = _with_offered_values(settings, _matching_support(settings), own, project)
        notes.append(
            Message(
                "support_matched",
                Text(
                    "Money is in rubles. Set to give the same NPV as regulation, or else to zero: {}.",
                    "Суммы в рублях. Подобрано так, чтобы ЧДД был как при регулировании, иначе ноль: {}.",
                ).format(matched),
                severity="note",
            )
        )
    else:
        notes.append(
            Message(
                "cost_converted",
                Text(
                    "The cost was converted at {:g} rub/EUR; prices and support stay in euros.",
                    "Капзатраты пересчитаны по курсу {:g} руб./евро; цены и поддержка остаются в евро.",
                ).format(settings["rub_per_eur"]),
                key="rub_per_eur",
                severity="note",
            )
        )
    notes.append(
        Message(
            "not_taken",
            Text(
                "Not taken: the discount rate ({:.2%} here), the drifts and the volatilities.",
                "Не взяты ставка дисконтирования (здесь {:.2%}), темпы роста и волатильности.",
            ).format(settings["discount_rate"]),
            severity="note",
        )
    )
    return settings, tuple(notes), _NOT_ITS_VALUE.format(values.number(CAPACITY["npv"]) / 1e6)


_NOT_ITS_VALUE = Text(
    "This is not the project's value: its own NPV is {:,.1f} million rub (`rumodel run`). The plant below lasts "
    "for ever, is supported for ever, has no running costs or taxes, and is discounted at this model's rate.",
    "Это не стоимость проекта: его собственный ЧДД равен {:,.1f} млн руб. (`rumodel run`). Станция ниже работает "
    "и получает поддержку бессрочно, не несёт эксплуатационных затрат и налогов и дисконтируется по ставке этой "
    "модели.",
)


def _currency(settings: Settings) -> str:
    """Rubles, unless an exchange rate is given. Prices stated in euros need that rate."""
    if settings["currency"] == "RUB":
        return "RUB"
    if settings["rub_per_eur"] is not None:
        return "EUR"
    if "currency" in settings.changed or settings.in_file & {"currency", *MONEY_KEYS}:
        raise settings.error(
            "currency",
            Text(
                "these settings are in euros, but a project is in rubles. Give rub_per_eur to convert its cost, or "
                'write currency = "RUB" and give the prices in rubles',
                "эти настройки заданы в евро, а проект — в рублях. Задайте rub_per_eur для пересчёта капзатрат или "
                'укажите currency = "RUB" и цены в рублях',
            ),
        )
    return "RUB"


def _matching_support(settings: Settings) -> dict[str, float]:
    values = Evaluation(SCHEMA.numbers(settings))
    # The matching return is proportional to the tariff, so one division inverts it.
    tariff = settings["allowed_return"] / values.changed({"tariff": 1}).number(MATCHING["allowed_return"])
    at_tariff = values.changed({"tariff": tariff})
    return {"tariff": tariff} | {
        key: max(at_tariff.number(MATCHING[key]), 0) for key in ("premium", "certificate_price")
    }


def _with_offered_values(
    settings: Settings, offered: Mapping[str, float], kept: frozenset[str], project: Project
) -> tuple[Settings, Text]:
    """The settings with the offered values in place, and those values in words."""
    values, words = dict(settings.values), []
    for key, value in offered.items():
        if key in kept:
            continue
        parameter = SCHEMA.numeric(key)
        try:
            values[key] = parameter.limits.parse(value)
        except InputError as error:
            problem = Text("{}: {}, taken from the project, ", "{}: значение {}, взятое из проекта, ")
            raise InputError(problem.format(project.origin, key) + error.message) from None
        unit = in_currency(parameter.unit, settings["currency"])
        words.append(f"{key} = " + unit.show(value) + ("" if unit.percent else " " + unit.label))
    return replace(settings, values=values), join("; ", words) or Text("nothing", "ничего")
