"""What a reader of a result must be told."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from rumodel.core.language import Text, join, number, year_ranges
from rumodel.formula import Evaluation, Line
from rumodel.formula.irr import RATE_GRID
from rumodel.model import capacity_price, given, rules, timing
from rumodel.model.expense_share import expense_share
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.model.stages import model
from rumodel.project.project import Project, RuleOverride

_BELIEVABLE_CAPEX = (1_000, 1_000_000)


def find_warnings(project: Project, values: Evaluation) -> list[Text]:
    found = [*project.warnings, *project.market.warnings]
    found += [*override_notes(project), *_about_the_price(project, values)]
    for scheme in SCHEMES:
        about = [
            *_about_returns(scheme, values),
            *(_about_debt(scheme, values) if project.settings.debt else ()),
        ]
        found += [scheme.label + ": " + warning for warning in about]
    return found


class Overriding(Protocol):
    @property
    def rule_overrides(self) -> list[RuleOverride]: ...


def override_notes(project: Overriding) -> list[Text]:
    message = Text("Rule overridden: {} = {} (on record: {}).", "Норматив изменён: {} = {} (в правилах: {}).")
    none = Text("none", "нет")
    return [
        message.format(key, number(value, ",.10g"), none if on_record is None else number(on_record, ",.10g"))
        for key, value, on_record in project.rule_overrides
    ]


def _years_where(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    chosen = condition if during is None else condition & (values[during] > 0)
    return year_ranges([year for year, is_chosen in zip(values.years, chosen, strict=True) if is_chosen])


def _about_the_price(project: Project, values: Evaluation) -> Iterator[Text]:
    plant, limit = project.settings.project, project.rule(rules.capex_limit.name)
    if limit is None:
        yield Text(
            "No CAPEX limit is on record for commissioning in {}, so the bid is taken as accepted. "
            "Give the limit as rules.capex_limit_rub_per_kw.",
            "Для ввода в {} году нет данных о предельных капитальных затратах, поэтому заявка считается "
            "принятой. Задайте предел в rules.capex_limit_rub_per_kw.",
        ).format(plant.commissioning_year)
    elif values.number(model()["alert.bid_capped"]):
        yield Text(
            "CAPEX of {:,.0f} rub/kW is above the limit of {:,.0f}: the price returns only the limit.",
            "Капитальные затраты {:,.0f} руб./кВт выше предельных {:,.0f}: цена возмещает только предел.",
        ).format(values.number(capacity_price.asked_bid), limit)
    if not _BELIEVABLE_CAPEX[0] <= plant.capex_rub_per_kw <= _BELIEVABLE_CAPEX[1]:
        yield Text(
            "CAPEX of {:,.6g} rub/kW is far from any real plant's. Is it in thousands, or per MW?",
            "Затраты {:,.6g} руб./кВт далеки от реальных. Не заданы ли они в тысячах или на МВт?",
        ).format(plant.capex_rub_per_kw)
    if not plant.localization_met:
        yield Text(
            "Local content is missed: the price returns only {:.0%} of the capital.",
            "Локализация не выполнена: цена возмещает лишь {:.0%} капитала.",
        ).format(values.number(capacity_price.localization_coefficient))
    if years := _years_where(values, values[capacity_price.load_coefficient] < 1, timing.in_contract):
        yield Text(
            "The load coefficient cuts the capacity payment in {}: the year before fell to {:.0%} of the "
            "normative capacity factor or lower.",
            "Коэффициент загрузки снижает плату за мощность ({}): годом ранее КИУМ не превысил {:.0%} "
            "норматива.",
        ).format(years, values.number(rules.upper_load_threshold))
    if years := _years_where(values, values[expense_share] == 0, timing.in_contract):
        yield Text(
            "The expense share is zero in {}: electricity sales cover the average plant's costs, so "
            "capacity is not paid for.",
            "Доля компенсируемых затрат равна нулю ({}): продажа электроэнергии покрывает затраты среднего "
            "объекта, и мощность не оплачивается.",
        ).format(years)
    moved = [
        given.FACTOR_LABELS[factor] + " × " + number(values.number(line))
        for factor, line in given.multipliers.items()
        if values.number(line) != 1
    ]
    if moved:
        yield Text("Multipliers apply: {}.", "Действуют множители: {}.").format(join(", ", moved))


def _about_returns(scheme: Scheme, values: Evaluation) -> Iterator[Text]:
    yield from _about_irr(values, scheme["cash_flow"], scheme["irr"], Text("IRR", "ВНД"))
    if np.isnan(values[scheme["dpp"]]):
        yield Text(
            "the project never pays back at this discount rate.",
            "при этой ставке дисконтирования проект не окупается.",
        )


def _about_irr(values: Evaluation, flows: Line, rate: Line, name: Text) -> Iterator[Text]:
    signs = np.sign(values[flows][values[flows] != 0])
    if np.isnan(values[rate]):
        yield Text(
            "there is no {}: no rate from {:.0%} to {:.0%} brings the NPV to zero.",
            "{} не существует: ни одна ставка от {:.0%} до {:.0%} не обращает ЧДД в нуль.",
        ).format(name, RATE_GRID[0], RATE_GRID[-1])
    elif (changes := int(np.count_nonzero(np.diff(signs)))) > 1:
        yield Text(
            "the cash flow changes sign {} times, so there may be several values of {}; the one nearest "
            "the discount rate is shown.",
            "число смен знака потока: {}, поэтому значений {} может быть несколько; показано ближайшее к "
            "ставке дисконтирования.",
        ).format(changes, name)


def _about_debt(scheme: Scheme, values: Evaluation) -> Iterator[Text]:
    name = Text("equity IRR", "ВНД собственников")
    yield from _about_irr(values, scheme["equity_cash_flow"], scheme["equity_irr"], name)
    if years := _years_where(values, values[scheme["dscr"]].round(9) < 1):
        yield Text(
            "EBITDA does not cover debt service in {}.", "EBITDA не покрывает обслуживание долга ({})."
        ).format(years)
    if years := _years_where(values, values[scheme["debt_repayment"]] < -1):
        yield Text(
            "payments fall short of the interest in {}, so the debt grows.",
            "платежи меньше процентов ({}), поэтому долг растёт.",
        ).format(years)
