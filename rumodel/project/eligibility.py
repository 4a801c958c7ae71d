"""Refusing a project that the rules do not cover, or whose settings contradict each other."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.project.file import ProjectFile

RuleLookup = Callable[[str], float | None]
Problem = tuple[str, Text]  # the key at fault, and what is wrong


def check_eligible(settings: ProjectFile, rule: RuleLookup, origin: str) -> None:
    for problems in (_outside_the_rules(settings, rule), _contradictions(settings, rule)):
        for key, problem in problems:
            raise InputError(f"{origin}: {key}: " + problem)


def _outside_the_rules(settings: ProjectFile, rule: RuleLookup) -> Iterator[Problem]:
    plant = settings.project
    if plant.auction_year > (last := int(rule("last_auction_year") or 0)):
        message = Text(
            "auctions from {} follow Decree 328, whose price formula this model does not cover",
            "отборы с {} года проводятся по постановлению № 328; его формулу цены модель не охватывает",
        )
        yield "project.auction_year", message.format(last + 1)
    if rule("base_return") is None:
        message = Text(
            "no base return is on record for {}, before the first auction",
            "для {} года нет базовой нормы доходности: отборы тогда ещё не проводились",
        )
        yield "project.auction_year", message.format(plant.auction_year)
    if plant.commissioning_year < (first := int(rule("first_commissioning_year") or 0)):
        message = Text(
            "the mechanism covers plants commissioned from {}, but this is {}",
            "механизм действует для объектов, введённых с {} года, а задан {}",
        )
        yield "project.commissioning_year", message.format(first, plant.commissioning_year)
    if (limit := rule("size_limit_mw")) and plant.capacity_mw >= limit:
        message = Text(
            "only {} plants under {:g} MW qualify, but this one has {:g} MW",
            "поддержку получают объекты {} мощностью менее {:g} МВт, а задано {:g} МВт",
        )
        yield "project.capacity_mw", message.format(plant.technology, limit, plant.capacity_mw)
    if plant.life_years < (contract := int(rule("contract_years") or 0)):
        message = Text(
            "the plant must run for the contract's {} years, but this is {}",
            "объект должен работать весь срок договора, {} лет, а задано {}",
        )
        yield "project.life_years", message.format(contract, plant.life_years)


def _contradictions(settings: ProjectFile, rule: RuleLookup) -> Iterator[Problem]:
    plant, start = settings.project, settings.project.commissioning_year
    if start < plant.auction_year:
        message = Text("{} is before the auction year, {}", "{} год раньше года отбора, {}")
        yield "project.commissioning_year", message.format(start, plant.auction_year)
    if (rule("price_index_base_year") or 0) > start:
        message = Text("must not be after the commissioning year", "не может быть позже года ввода")
        yield "rules.price_index_base_year", message
    if (rule("lower_load_threshold") or 0) > (rule("upper_load_threshold") or 0):
        message = Text("must not be above upper_load_threshold", "не может быть выше upper_load_threshold")
        yield "rules.lower_load_threshold", message
    if settings.debt and (settings.debt.tenor_years or 0) > plant.life_years:
        message = Text("must not exceed the plant's life, {} years", "не может превышать срок службы, {} лет")
        yield "debt.tenor_years", message.format(plant.life_years)
    tables = {
        "project.capacity_factor": plant.capacity_factor,
        "finance.profit_tax": settings.finance.profit_tax,
        "finance.property_tax": settings.finance.property_tax,
    }
    for key, table in tables.items():
        if isinstance(table, dict) and min(table) > start:
            message = Text(
                "year {} is missing: the table starts in {}, after commissioning",
                "пропущен {} год: таблица начинается с {} года, после ввода",
            )
            yield key, message.format(start, min(table))
