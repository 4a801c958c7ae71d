"""Warnings on a running plant's known figures, and on those that are not known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rumodel.appraisal.warnings.financing import floats_over_key_rate
from rumodel.core.language import Text, join, year_ranges
from rumodel.core.messages import Message
from rumodel.core.units import MILLION_RUB
from rumodel.formula import Evaluation
from rumodel.model import (
    capacity_price,
    given,
    paid_price,
    rules,
    timing,
)
from rumodel.model.evaluate import at_rest, evaluate
from rumodel.model.scheme import CAPACITY
from rumodel.project.file import DECLARATIONS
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
        project.settings.actuals.price_factor == 1 and given.price_factor.key not in project.derived_keys
    )
    return not is_turned_off and (
        values.number(given.price_factor) != 1 or bool(values[paid_price.sets_factor].any())
    )


def about_stated_prices(project: Project, values: Evaluation) -> Iterator[Message]:
    if project.settings.actuals is None or project.settings.contract:
        return
    factor, stated = values.number(given.price_factor), project.settings.actuals.capacity_price or {}
    lowest, highest = _BELIEVABLE_FACTORS
    if not lowest <= factor <= highest:
        message = Text(
            "The prices paid are far from the formula's, so the prices of all other years are multiplied by {:.2f}.",
            "Фактические цены далеки от цены по формуле, поэтому цены остальных лет умножены на {:.2f}.",
        )
        yield Message(
            "price_far_from_formula", message.format(factor), _FIND_THE_BID, key=given.stated_price.key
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
        yield Message("price_out_of_step", message, _FIND_THE_BID, key=given.stated_price.key)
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
                key=given.stated_price.key,
            )


def _by_year(ratios: dict[int, float]) -> Text:
    return join(
        "; ", (Text("{:.3f} in {}", "{:.3f} в {} году").format(ratio, year) for year, ratio in ratios.items())
    )


def about_the_accounts(project: Project, values: Evaluation) -> Iterator[Message]:
    stated = project.settings.accounts
    if stated is None:
        return
    if stated.working_capital_rub and project.settings.finance.working_capital_days == 0:
        yield Message(
            "working_capital_released",
            Text(
                "All the working capital of the accounts turns into cash in {}.",
                "Весь оборотный капитал из отчётности высвобождается в {} году.",
            ).format(stated.year + 1),
            Text(
                "Give the days of revenue that the plant will go on tying up, as finance.working_capital_days.",
                "Задайте в finance.working_capital_days, сколько дней выручки объект будет держать в обороте и "
                "дальше.",
            ),
            key="finance.working_capital_days",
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


def about_net_debt(project: Project, values: Evaluation) -> Iterator[Message]:
    settings = project.settings
    if settings.valuation is None:
        return
    date, stated = settings.valuation.date, settings.accounts
    balances = settings.value_of("debt.balance_rub") or {}
    debt, cash = (values.number(CAPACITY[name]) for name in ("debt_at_date", "reserve_at_date"))
    is_year_end = date.month == 12
    knows_cash = (
        is_year_end and stated is not None and stated.year == date.year and stated.cash_rub is not None
    )
    is_owed = settings.debt is not None and (debt > 0 or any(year > date.year for year in balances))
    knows_debt = not is_owed or (is_year_end and date.year in balances)
    is_running = 12 * date.year + date.month > project.dates.start
    if (typed := settings.valuation.net_debt_rub) is not None:
        if knows_cash and abs(typed - (debt - cash)) >= _VISIBLE_GAP:
            yield Message(
                "net_debt_differs",
                Text(
                    "The stated net debt is {}, while the accounts give {}: a gap of {} million rub. It counts in "
                    "the equity value only.",
                    "Заданный чистый долг равен {}, а по отчётности выходит {}: разница {} млн руб. Он учтён "
                    "только в стоимости акционерного капитала.",
                ).format(*map(MILLION_RUB.show, (typed, debt - cash, typed - (debt - cash)))),
                key="valuation.net_debt_rub",
            )
    elif not (knows_cash and knows_debt) and (stated is not None or (is_running and not knows_debt)):
        unknown = (
            Text("the cash is", "денежные средства неизвестны")
            if knows_debt
            else Text("the debt is", "долг неизвестен")
        )
        if not knows_cash and not knows_debt:
            unknown = Text("the debt and the cash are", "долг и денежные средства неизвестны")
        at_year_end = Text(
            ", or that year's debt.balance_rub and accounts.cash_rub",
            " или debt.balance_rub и accounts.cash_rub за этот год",
        )
        message = Text(
            "Net debt at the date, {} million rub, is modelled, since {} not known on {}.",
            "Чистый долг на дату оценки, {} млн руб., взят из модели, так как {} на {}.",
        ).format(MILLION_RUB.show(values.number(CAPACITY["net_debt"])), unknown, date)
        remedy = Text("Give valuation.net_debt_rub{}.", "Задайте valuation.net_debt_rub{}.")
        remedy = remedy.format(at_year_end if is_year_end else "")
        yield Message("net_debt_modelled", message, remedy, key="valuation.net_debt_rub")


def about_the_past_market(project: Project, values: Evaluation) -> Iterator[Message]:
    """A year that is over has a real figure, and an assumed one in its place carries into the years ahead."""
    if project.settings.valuation is None:
        return
    first = project.first_investment_year
    past = [year for year in project.years if year >= first and values.number(timing.is_ahead, year) == 0]
    unknown = {}
    for name, path in project.market.paths.items():
        years = [year for year in past if path.status_in(year) in ("outlook", "forecast")]
        if years and _moves_the_answer(project, name, years):
            unknown[DECLARATIONS[f"market.{name}"].label] = year_ranges(years)
    if unknown:
        named = join("; ", (label + f" ({years})" for label, years in unknown.items()))
        yield Message(
            "past_market_assumed",
            Text(
                "Some years before the valuation date are not known, and are assumed: {}. The years ahead follow "
                "from them, and a year's bond yield sets the next year's capacity price.",
                "Часть лет до даты оценки неизвестна и взята из прогноза: {}. От них зависят следующие годы, а "
                "доходность ДГО года задаёт цену на мощность следующего.",
            ).format(named),
            Text(
                "Give their real figures in your own table, as market.file.",
                "Задайте фактические значения в своей таблице, в market.file.",
            ),
            key="market.file",
        )


def _moves_the_answer(project: Project, series: str, years: Sequence[int]) -> bool:
    settings = project.settings
    if series == "key_rate":
        return floats_over_key_rate(project)
    if series != "base_rate" or settings.states("valuation.spread") or settings.states("debt.margin"):
        return True
    stated = settings.value_of("actuals.capacity_price") or {}
    priced = () if settings.contract else project.dates.contract_years
    return any(year + 1 in priced and year + 1 not in stated for year in years)
