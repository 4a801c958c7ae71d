"""Warnings on the capacity price, under either edition of the rules."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.appraisal.warnings.actuals import follows_stated_prices
from rumodel.appraisal.warnings.wording import no_effect, years_ahead
from rumodel.core.language import Text
from rumodel.core.messages import Message, Severity
from rumodel.formula import Evaluation
from rumodel.model import (
    capacity_price,
    inputs,
    paid_price,
    rules,
    single_rate,
    timing,
)
from rumodel.model.expense_share import expense_share
from rumodel.project.facts import LAST_CORRECTED_AUCTION, is_running
from rumodel.project.project import Project


def no_limit(year: int, severity: Severity = "warning") -> Message:
    finding = Text(
        "No CAPEX limit is on record for commissioning in {}, so the bid is taken as accepted.",
        "Для ввода в {} году нет данных о предельных капитальных затратах, поэтому заявка считается принятой.",
    )
    remedy = Text("Give the limit as {}.", "Задайте предел в {}.").format(rules.capex_limit.key)
    return Message(
        "no_capex_limit", finding.format(year), remedy, key=rules.capex_limit.key, severity=severity
    )


def is_limit_in_doubt(project: Project) -> bool:
    """A stated bid was accepted, and wind's later limits were about twice those of 2013."""
    plant = project.settings.project
    return plant.bid_capex_rub_per_kw is None and plant.technology != "wind"


def about_the_contract(project: Project, values: Evaluation) -> Iterator[Message]:
    yield single_rate.CAVEAT
    stated = project.settings.project.model_fields_set
    ignored = Text(
        "it belongs to the 2013 rules, and is ignored.", "относится к правилам 2013 года и не действует."
    )
    for line in (inputs.bid, inputs.average_bid, inputs.localization_met):
        if line.handle in stated:
            yield no_effect(line.key, ignored)
    if years := years_ahead(values, values[capacity_price.load_coefficient] < 1 - 1e-9, timing.in_term):
        yield Message(
            "load_cut",
            Text(
                "The load coefficient cuts the capacity payment in {}: output fell short of the planned capacity "
                "factor.",
                "Коэффициент загрузки снижает плату за мощность ({}): КИУМ был ниже планового.",
            ).format(years),
            key="contract.planned_capacity_factor",
        )
    if years := years_ahead(values, values[paid_price.paid_price] == 0, timing.in_term):
        yield Message(
            "capacity_unpaid",
            Text(
                "Capacity is not paid for in {}: the market price is above the contract's indexed price.",
                "Мощность не оплачивается ({}): рыночная цена выше проиндексированной цены договора.",
            ).format(years),
            key="contract.price_rub_per_mwh",
        )


def about_the_price(project: Project, values: Evaluation) -> Iterator[Message]:
    plant = project.settings.project
    if plant.commissioning_year > (last := int(project.rule("last_commissioning_year") or 0)):
        yield Message(
            "late_for_2013_rules",
            Text(
                "The plants of the 2013 rules were all due by {}, yet this one is priced under them because its "
                "auction was in {}.",
                "Объекты по правилам 2013 года вводились до {} года, а этот рассчитан по ним, так как его отбор "
                "был в {} году.",
            ).format(last, plant.auction_year),
            Text(
                "Check project.auction_year: a later auction needs [contract].",
                "Проверьте project.auction_year: для позднего отбора нужен раздел [contract].",
            ),
            key="project.auction_year",
        )
    if not follows_stated_prices(project, values):
        yield from _about_the_bid(project, values)
    if not plant.localization_met:
        yield Message(
            "localization_missed",
            Text(
                "Local content is missed: the price returns only {:.0%} of the capital.",
                "Локализация не выполнена: цена возмещает лишь {:.0%} капитала.",
            ).format(values.number(capacity_price.localization_coefficient)),
            key=inputs.localization_met.key,
        )
    if years := years_ahead(values, values[capacity_price.load_coefficient] < 1, timing.in_term):
        yield Message(
            "load_cut",
            Text(
                "The load coefficient cuts the capacity payment in {}: the year before fell to {:.0%} of the "
                "normative capacity factor or lower.",
                "Коэффициент загрузки снижает плату за мощность ({}): годом ранее КИУМ не превысил {:.0%} "
                "норматива.",
            ).format(years, values.number(rules.upper_load_threshold)),
        )
    if years := years_ahead(values, values[expense_share] == 0, timing.in_contract):
        yield Message(
            "capacity_unpaid",
            Text(
                "The expense share is zero in {}: electricity sales cover the average plant's costs, so capacity "
                "is not paid for.",
                "Доля компенсируемых затрат равна нулю ({}): продажа электроэнергии покрывает затраты среднего "
                "объекта, и мощность не оплачивается.",
            ).format(years),
        )


def _about_the_bid(project: Project, values: Evaluation) -> Iterator[Message]:
    """What the formula's price is only as good as. Prices that were paid make all of it moot."""
    plant = project.settings.project
    limit, asked = project.rule(rules.capex_limit.name), values.number(capacity_price.asked_bid)
    if plant.auction_year <= LAST_CORRECTED_AUCTION and not is_running(project):
        yield Message(
            "currency_correction",
            Text(
                "A currency correction (Decree 1210 of 2015, known from secondary sources) raised the prices of "
                "plants from the auctions of 2013 and 2014, and is not modelled.",
                "Валютная поправка (постановление № 1210 от 2015 года, по вторичным источникам) повысила цены "
                "объектов отборов 2013 и 2014 годов и в модели не учтена.",
            ),
            Text(
                "Give a price that was paid as actuals.capacity_price.",
                "Задайте фактическую цену в actuals.capacity_price.",
            ),
            key=inputs.stated_price.key,
        )
    if limit is None:
        if is_limit_in_doubt(project):
            yield no_limit(plant.commissioning_year)
    elif asked > limit:
        cut = Text(
            "CAPEX of {:,.0f} rub/kW is above the limit of {:,.0f}: the price returns only the limit.",
            "Капитальные затраты {:,.0f} руб./кВт выше предельных {:,.0f}: цена возмещает только предел.",
        ).format(asked, limit)
        remedy = Text("A later limit can be given as {}.", "Более поздний предел можно задать в {}.")
        yield Message("bid_above_limit", cut, remedy.format(rules.capex_limit.key), key=rules.capex_limit.key)
