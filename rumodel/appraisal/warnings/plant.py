"""Warnings on the plant's own inputs, and on the stresses that apply."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.appraisal.warnings.years import years_where
from rumodel.core.language import Text, join, number
from rumodel.formula import Evaluation
from rumodel.model import (
    constants,
    given,
    market,
    operations,
    shocks,
    timing,
)
from rumodel.project.project import Project

_LAWFUL_PREMIUMS = (0.1, 0.3)  # the higher is for tax lives over 3 and up to 20 years
DISCOUNT_RATE_STANDS_STILL = Text(
    "The base rate moves, and the capacity price with it, but the discount rate stands still, so a rise in rates "
    "looks like a gain. Set valuation.spread to discount the value at each year's base rate plus a spread.",
    "Доходность ДГО меняется, а с ней и цена на мощность, но ставка дисконтирования остаётся прежней, поэтому рост "
    "ставок выглядит выигрышем. Задайте valuation.spread, чтобы дисконтировать по доходности ДГО с премией.",
)


def about_the_plant(project: Project, values: Evaluation) -> Iterator[Text]:
    plant, finance = project.settings.project, project.settings.finance
    lowest, highest = values.number(constants.lowest_capex), values.number(constants.highest_capex)
    if not lowest <= plant.capex_rub_per_kw <= highest:
        yield Text(
            "CAPEX of {:,.6g} rub/kW is far from any real plant's. Is project.capex_rub_per_kw in thousands, or "
            "per MW?",
            "Затраты {:,.6g} руб./кВт далеки от реальных. Не задан ли project.capex_rub_per_kw в тысячах или на МВт?",
        ).format(plant.capex_rub_per_kw)
    for line, most in (
        (market.electricity_price, values.number(constants.highest_price)),
        (operations.capacity_factor, 1),
        (market.base_rate, 1),
        (market.inflation, 1),
    ):
        if years := years_where(values, values[line] > most, timing.in_project):
            message = Text(
                "{} is above {} in {}, which is out of range. Check its unit and its multiplier.",
                "{}: выше {} ({}), что вне допустимых пределов. Проверьте единицу и множитель.",
            )
            yield message.format(line.label, line.unit.show_with_label(most), years)
    if plant.commissioning_month > 6 and "capex_schedule" not in plant.model_fields_set:
        yield Text(
            "Supply is due in month {}, yet by default all CAPEX is spent before {}. Give project.capex_schedule "
            "by year.",
            "Поставка начинается в месяце {}, а по умолчанию все затраты понесены до {} года. Задайте "
            "project.capex_schedule по годам.",
        ).format(plant.commissioning_month, plant.commissioning_year)
    if plant.opex_price_year and plant.opex_rub_per_kw_month is None:
        yield Text(
            "project.opex_price_year has no effect: without project.opex_rub_per_kw_month OPEX is the norm, in "
            "its own prices.",
            "project.opex_price_year не действует: без project.opex_rub_per_kw_month взят норматив в его "
            "собственных ценах.",
        )
    lawful = _LAWFUL_PREMIUMS[3 < (finance.tax_depreciation_years or plant.life_years) <= 20]
    if finance.depreciation_premium > lawful:
        yield Text(
            "finance.depreciation_premium is above the {:.0%} that the law allows for this tax life (secondary "
            "sources).",
            "finance.depreciation_premium выше {:.0%}, допустимых по закону при таком сроке (по вторичным источникам).",
        ).format(lawful)


def has_flat_discount_rate(project: Project) -> bool:
    return project.settings.valuation is not None and project.settings.valuation.spread is None


def about_the_stresses(project: Project, values: Evaluation) -> Iterator[Text]:
    moved = [
        given.FACTOR_LABELS[factor] + " × " + number(values.number(line))
        for factor, line in given.multipliers.items()
        if values.number(line) != 1
    ]
    if moved:
        yield Text("Multipliers apply: {}.", "Действуют множители: {}.").format(join(", ", moved))
    if project.settings.shocks is None:
        return
    applied = []
    for name, line in shocks.APPLIED.items():
        key = f"shocks.{name}"
        if years := years_where(values, values[line] != 0, timing.in_project):
            applied.append(f"{key} ({years})")
        elif project.settings.value_of(key):
            yield Text(
                "{} has no effect, since a shock acts only on the project's years that are not over.",
                "{} не действует: шок касается только предстоящих лет проекта.",
            ).format(key)
    if applied:
        yield Text("Shocks apply: {}.", "Действуют шоки: {}.").format("; ".join(applied))
    if project.settings.shocks.loan_rate and project.settings.debt is None:
        yield Text(
            "shocks.loan_rate has no effect without [debt].",
            "shocks.loan_rate не действует без раздела [debt].",
        )
    if has_flat_discount_rate(project) and values[shocks.APPLIED["base_rate"]].any():
        yield DISCOUNT_RATE_STANDS_STILL
