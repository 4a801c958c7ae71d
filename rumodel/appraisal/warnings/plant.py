"""Warnings on the plant's own inputs, and on the stresses that apply."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.appraisal.plain_words import label_of
from rumodel.appraisal.warnings.wording import no_effect, years_where
from rumodel.core.language import Text, join, number
from rumodel.core.messages import Message
from rumodel.formula import Evaluation
from rumodel.model import (
    alerts,
    constants,
    inputs,
    market,
    operations,
    shocks,
    timing,
)
from rumodel.project.project import Project

_LAWFUL_PREMIUMS = (0.1, 0.3)  # the higher is for tax lives over 3 and up to 20 years


def about_the_plant(project: Project, values: Evaluation) -> Iterator[Message]:
    plant, finance = project.settings.project, project.settings.finance
    lowest, highest = values.number(constants.lowest_capex), values.number(constants.highest_capex)
    if not lowest <= plant.capex_rub_per_kw <= highest:
        yield Message(
            "out_of_range",
            Text(
                "CAPEX of {:,.6g} rub/kW is far from any real plant's.",
                "Затраты {:,.6g} руб./кВт далеки от реальных.",
            ).format(plant.capex_rub_per_kw),
            Text(
                "Is project.capex_rub_per_kw in thousands, or per MW?",
                "Не задан ли project.capex_rub_per_kw в тысячах или на МВт?",
            ),
            key="project.capex_rub_per_kw",
        )
    if values.number(early := alerts.early_capex):
        key = inputs.capex_share.key
        yield Message("early_capex", early.label + ".", early.advice, key=key, place=key)
    for line, most in (
        (market.electricity_price, values.number(constants.highest_price)),
        (operations.capacity_factor, 1),
        (market.base_rate, 1),
        (market.inflation, 1),
    ):
        if years := years_where(values, values[line] > most, timing.in_project):
            yield Message(
                "out_of_range",
                Text(
                    "{} is above {} in {}, which is out of range.",
                    "{}: выше {} ({}), что вне допустимых пределов.",
                ).format(line.label, line.unit.show_with_label(most), years),
                Text("Check its unit and its multiplier.", "Проверьте единицу и множитель."),
            )
    if (
        plant.opex_price_year not in (None, project.rule("price_index_base_year"))
        and plant.opex_rub_per_kw_month is None
    ):
        yield no_effect(
            "project.opex_price_year",
            Text(
                "it has no effect, since OPEX is the norm, in its own prices.",
                "не действует: взят норматив затрат в его собственных ценах.",
            ),
            Text("Give project.opex_rub_per_kw_month.", "Задайте project.opex_rub_per_kw_month."),
        )
    is_premium_stated = (
        finance.feed_in_premium is not None and inputs.feed_in_premium.key not in project.derived_keys
    )
    if is_premium_stated and not finance.compare_premium:
        yield no_effect(
            "finance.feed_in_premium",
            Text(
                "it has no effect, since the premium is not compared.",
                "не действует: надбавка не сравнивается.",
            ),
            Text("Set finance.compare_premium = true.", "Задайте finance.compare_premium = true."),
        )
    lawful = _LAWFUL_PREMIUMS[3 < (finance.tax_depreciation_years or plant.life_years) <= 20]
    if finance.depreciation_premium > lawful:
        yield Message(
            "unlawful_depreciation",
            Text(
                "it is above the {:.0%} that the law allows for this tax life (secondary sources).",
                "выше {:.0%}, допустимых по закону при таком сроке (по вторичным источникам).",
            ).format(lawful),
            key="finance.depreciation_premium",
            place="finance.depreciation_premium",
        )


def about_the_stresses(project: Project, values: Evaluation) -> Iterator[Message]:
    moved = [
        inputs.FACTOR_LABELS[factor] + " × " + number(values.number(line))
        for factor, line in inputs.multipliers.items()
        if values.number(line) != 1
    ]
    if moved:
        yield Message(
            "multipliers_apply",
            Text("Multipliers apply: {}.", "Действуют множители: {}.").format(join(", ", moved)),
        )
    if project.settings.shocks is None:
        return
    applied = []
    for name, line in shocks.APPLIED.items():
        key = f"shocks.{name}"
        if years := years_where(values, values[line] != 0, timing.in_project):
            applied.append(label_of(key) + f" ({years})")
        elif project.settings.value_of(key):
            yield no_effect(
                key,
                Text(
                    "it has no effect, since a shock acts only on the project's years that are not over.",
                    "не действует: шок касается только предстоящих лет проекта.",
                ),
            )
    if applied:
        yield Message(
            "shocks_apply", Text("Shocks apply: {}.", "Действуют шоки: {}.").format(join("; ", applied))
        )
    if project.settings.shocks.loan_rate and project.settings.debt is None:
        yield no_effect(
            "shocks.loan_rate",
            Text("it has no effect, since there is no loan.", "не действует: кредита нет."),
        )
