"""Warnings on a running plant's known figures."""

from __future__ import annotations

from collections.abc import Iterator

from rumodel.core.language import Text, join
from rumodel.core.messages import Message
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Evaluation
from rumodel.model import (
    capacity_price,
    constants,
    inputs,
    operations,
    paid_price,
    rules,
)
from rumodel.model.evaluate import at_rest, evaluate
from rumodel.model.scheme import CAPACITY
from rumodel.project.project import Project

_SCATTER = 0.05  # of one year's ratio around the price factor
_BELIEVABLE_FACTORS = (0.8, 1.25)
_NEAR_A_COEFFICIENT = 0.03
_VISIBLE_GAP = 50_000  # rubles; less would print as 0.0 million
_FIND_THE_BID = Text(
    "Check actuals.capacity_price, or find the bid that fits it with `rumodel solve PROJECT --for bid`.",
    "Проверьте actuals.capacity_price или подберите заявку командой `rumodel solve PROJECT --for bid`.",
)


def follows_stated_prices(project: Project, values: Evaluation) -> bool:
    """Whether the years with no stated price are scaled to what was really paid."""
    if project.settings.actuals is None:
        return False
    is_turned_off = (
        project.settings.actuals.price_factor == 1 and inputs.price_factor.key not in project.derived_keys
    )
    return not is_turned_off and (
        values.number(inputs.price_factor) != 1 or bool(values[paid_price.sets_factor].any())
    )


def about_stated_prices(project: Project, values: Evaluation) -> Iterator[Message]:
    if project.settings.actuals is None or project.settings.contract:
        return
    factor, stated = values.number(inputs.price_factor), project.settings.actuals.capacity_price or {}
    lowest, highest = _BELIEVABLE_FACTORS
    if not lowest <= factor <= highest:
        message = Text(
            "The prices paid are far from the formula's, so the prices of all other years are multiplied by {:.2f}.",
            "Фактические цены далеки от цены по формуле, поэтому цены остальных лет умножены на {:.2f}.",
        )
        yield Message(
            "price_far_from_formula", message.format(factor), _FIND_THE_BID, key=inputs.stated_price.key
        )
    if not stated:
        return
    is_stressed = project.settings.shocks or project.settings.multipliers.model_fields_set
    unstressed = at_rest(evaluate(project)) if is_stressed else values
    by_formula = {year: unstressed.number(capacity_price.capacity_price, year) for year in stated}
    ratios = {year: price / by_formula[year] for year, price in stated.items() if by_formula[year] > 0}
    if apart := {year: ratio for year, ratio in ratios.items() if abs(ratio / factor - 1) > _SCATTER}:
        message = Text(
            "The stated price does not keep step with the formula's: their ratio is {}, while the price factor is "
            "{:.3f}.",
            "Фактическая цена не следует за ценой по формуле: их отношение равно {}, а поправка равна {:.3f}.",
        ).format(_by_year(apart), factor)
        yield Message("price_out_of_step", message, _FIND_THE_BID, key=inputs.stated_price.key)
    for rule in (rules.middle_load_coefficient, rules.lower_load_coefficient):
        step = values.number(rule)
        near = {
            year: ratio for year, ratio in ratios.items() if abs(ratio - step) < _NEAR_A_COEFFICIENT * step
        }
        if near and step < 1:
            yield Message(
                "price_holds_load_coefficient",
                Text(
                    "The stated price may already hold the load coefficient of {:g}: its ratio to the formula's "
                    "is {}.",
                    "Фактическая цена, возможно, уже учитывает коэффициент загрузки {:g}: её отношение к цене по "
                    "формуле равно {}.",
                ).format(step, _by_year(near)),
                Text(
                    "Give actuals.capacity_price before that coefficient, or it is applied twice.",
                    "Задайте actuals.capacity_price до этого коэффициента, иначе он будет учтён дважды.",
                ),
                key=inputs.stated_price.key,
            )


def _by_year(ratios: dict[int, float]) -> Text:
    return join(
        "; ", (Text("{:.3f} in {}", "{:.3f} в {} году").format(ratio, year) for year, ratio in ratios.items())
    )


def about_the_accounts(project: Project, values: Evaluation) -> Iterator[Message]:
    stated = project.settings.accounts
    if stated is None:
        return
    if (stated.tax_assets_rub or 0) > (cost := values.number(operations.total_capex)):
        yield Message(
            "tax_assets_above_cost",
            Text(
                "More is left to depreciate for tax, {} million rub, than the plant's whole CAPEX of {}.",
                "Налоговая остаточная стоимость, {} млн руб., больше всех капитальных затрат, равных {}.",
            ).format(*map(MILLION_RUB.show, (stated.tax_assets_rub or 0, cost))),
            Text(
                "Check accounts.tax_assets_rub and project.capex_rub_per_kw.",
                "Проверьте accounts.tax_assets_rub и project.capex_rub_per_kw.",
            ),
            key="accounts.tax_assets_rub",
        )
    tax_life = project.settings.finance.tax_depreciation_years or project.settings.project.life_years
    if stated.tax_assets_rub and project.dates.start + 12 * tax_life <= 12 * (stated.year + 1):
        yield Message(
            "tax_life_over",
            Text(
                "The tax life is over, so all that is left to depreciate is deducted in {}.",
                "Срок налоговой амортизации истёк, поэтому вся остаточная стоимость списывается в {} году.",
            ).format(stated.year + 1),
            Text(
                "Check finance.tax_depreciation_years and accounts.tax_assets_rub.",
                "Проверьте finance.tax_depreciation_years и accounts.tax_assets_rub.",
            ),
            key="finance.tax_depreciation_years",
        )


def about_stated_revenue(project: Project, values: Evaluation) -> Iterator[Message]:
    stated = project.settings.value_of("accounts.revenue_rub")
    if stated and abs(gap := values.number(CAPACITY["revenue_gap"])) > values.number(
        constants.revenue_margin
    ):
        year = project.settings.value_of("accounts.year")
        modelled = values.number(CAPACITY["revenue"], year)
        yield Message(
            "revenue_gap",
            Text(
                "The model's revenue for {} is {} million rub, against {} in the accounts: a gap of {:+.1%}.",
                "Расчётная выручка за {} год равна {} млн руб., а по отчётности {}: отклонение {:+.1%}.",
            ).format(year, MILLION_RUB.show(modelled), MILLION_RUB.show(stated), gap),
            Text("Check that year's output and prices.", "Проверьте выработку и цены этого года."),
            key="accounts.revenue_rub",
        )


def about_net_debt(project: Project, values: Evaluation) -> Iterator[Message]:
    settings = project.settings
    typed, date = settings.value_of("valuation.net_debt_rub"), settings.value_of("valuation.date")
    if typed is None:
        return
    by_accounts = typed - values.number(CAPACITY["other_net_debt"])
    is_same_date = (date.year, date.month) == (settings.value_of("accounts.year"), 12)
    knows_cash = settings.states("accounts.cash_rub" if is_same_date else "valuation.cash_rub")
    if knows_cash and abs(typed - by_accounts) >= _VISIBLE_GAP:
        yield Message(
            "net_debt_differs",
            Text(
                "The stated net debt is {}, while the accounts give {}: a gap of {} million rub. It counts in "
                "the equity value only.",
                "Заданный чистый долг равен {}, а по отчётности выходит {}: разница {} млн руб. Он учтён "
                "только в стоимости акционерного капитала.",
            ).format(*map(MILLION_RUB.show, (typed, by_accounts, typed - by_accounts))),
            key="valuation.net_debt_rub",
        )
