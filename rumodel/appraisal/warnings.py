"""What a reader of a result must be told."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rumodel.appraisal.coherence import incoherence
from rumodel.core.language import Text, join, number, year_ranges
from rumodel.formula import Evaluation, Line, Model
from rumodel.formula.irr import roots
from rumodel.model import (
    capacity_price,
    constants,
    given,
    loan_terms,
    market,
    operations,
    rules,
    single_rate,
    timing,
)
from rumodel.model.evaluate import shown_schemes
from rumodel.model.expense_share import expense_share
from rumodel.model.scheme import SCHEMES, Scheme
from rumodel.project.project import Project, RuleOverride

_LAWFUL_PREMIUMS = (0.1, 0.3)  # the higher is for tax lives over 3 and up to 20 years
OVERRIDDEN = Text("Rule overridden: {} = {} (on record: {}).", "Норматив изменён: {} = {} (в правилах: {}).")
_NO_LIMIT = Text(
    "No CAPEX limit is on record for commissioning in {}, so the bid is taken as accepted. Give the limit as "
    "rules.capex_limit_rub_per_kw.",
    "Для ввода в {} году нет данных о предельных капитальных затратах, поэтому заявка считается принятой. "
    "Задайте предел в rules.capex_limit_rub_per_kw.",
)


def find_warnings(project: Project, values: Evaluation, schemes: Sequence[Scheme] = SCHEMES) -> list[Text]:
    found = [
        *project.warnings,
        *project.market.warnings,
        *(project.metering.warnings_for(project.operating_months) if project.metering else ()),
    ]
    found += override_notes(project.rule_overrides)
    found += [*_about_the_plant(project, values), *incoherence(project, values)]
    found += (_about_the_contract if project.settings.contract else _about_the_price)(project, values)
    shown = (scheme for scheme in shown_schemes(project) if scheme in schemes)
    about = {scheme: list(_about_scheme(project, scheme, values)) for scheme in shown}
    shared = [text for text in about[schemes[0]] if all(text in own for own in about.values())]
    apart = [
        scheme.label + ": " + text for scheme, own in about.items() for text in own if text not in shared
    ]
    return [*found, *shared, *apart]


def failed_checks(model: Model, values: Evaluation) -> list[Text]:
    """The identities of the Checks sheet that do not hold."""
    tolerance = values.number(constants.check_tolerance)
    message = Text(
        "A check of the model fails, so do not rely on these figures: {} ({} is {}).",
        "Не пройдена проверка модели, поэтому на эти цифры полагаться нельзя: {} ({}: {}).",
    )
    errors = {line: values.number(line) for line in model if line.name.startswith("check.")}
    return [
        message.format(line.label, line.name, number(error, ".2g"))
        for line, error in errors.items()
        if not abs(error) <= tolerance
    ]


def find_notes(project: Project) -> Iterator[Text]:
    plant, limit = project.settings.project, project.rule(rules.capex_limit.name)
    if project.metering:
        yield from project.metering.notes_for(project.operating_months)
    if project.held:
        yield Text(
            "The loan and its repayments are held as in the base case, whatever the other inputs are.",
            "Кредит и его погашение взяты из базового варианта и от остальных данных не зависят.",
        )
    if plant.bid_capex_rub_per_kw and limit is None and not project.settings.contract:
        yield _NO_LIMIT.format(plant.commissioning_year)


def override_notes(overrides: Iterable[RuleOverride]) -> list[Text]:
    none = Text("none", "нет")
    return [
        OVERRIDDEN.format(
            key, number(value, ",.10g"), none if on_record is None else number(on_record, ",.10g")
        )
        for key, value, on_record in overrides
    ]


def standing_warnings(project: Project) -> list[Text]:
    """What any report on a project repeats, even one about a single figure."""
    caveats = [single_rate.CAVEAT] if project.settings.contract else []
    return [*project.warnings, *override_notes(project.rule_overrides), *caveats]


def _years_where(values: Evaluation, condition: np.ndarray, during: Line | None = None) -> str:
    chosen = condition if during is None else condition & (values[during] > 0)
    return year_ranges([values.years[at] for at in np.flatnonzero(chosen).tolist()])


def _about_the_plant(project: Project, values: Evaluation) -> Iterator[Text]:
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
        if years := _years_where(values, values[line] > most, timing.in_project):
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
    if project.settings.debt and finance.cost_of_equity is None:
        yield Text(
            "Equity is discounted at the project's rate, which flatters its NPV. Give finance.cost_of_equity.",
            "Собственный капитал дисконтируется по ставке проекта, что завышает его ЧДД. Задайте "
            "finance.cost_of_equity.",
        )
    moved = [
        given.FACTOR_LABELS[factor] + " × " + number(values.number(line))
        for factor, line in given.multipliers.items()
        if values.number(line) != 1
    ]
    if moved:
        yield Text("Multipliers apply: {}.", "Действуют множители: {}.").format(join(", ", moved))


def _about_the_contract(project: Project, values: Evaluation) -> Iterator[Text]:
    yield single_rate.CAVEAT
    stated = project.settings.project.model_fields_set
    if idle := [
        line.key for line in (given.bid, given.average_bid, given.localization_met) if line.handle in stated
    ]:
        yield Text(
            "These belong to the 2013 rules and are ignored: {}.",
            "Эти ключи относятся к правилам 2013 года и не учтены: {}.",
        ).format(", ".join(idle))
    if years := _years_where(values, values[capacity_price.load_coefficient] < 1 - 1e-9, timing.in_term):
        yield Text(
            "The load coefficient cuts the capacity payment in {}: the year before fell short of "
            "contract.planned_capacity_factor.",
            "Коэффициент загрузки снижает плату за мощность ({}): годом ранее КИУМ был ниже "
            "contract.planned_capacity_factor.",
        ).format(years)
    if years := _years_where(values, values[capacity_price.capacity_price] == 0, timing.in_term):
        yield Text(
            "Capacity is not paid for in {}: the market price is above the indexed contract.price_rub_per_mwh.",
            "Мощность не оплачивается ({}): рыночная цена выше проиндексированной contract.price_rub_per_mwh.",
        ).format(years)


def _about_the_price(project: Project, values: Evaluation) -> Iterator[Text]:
    plant, limit = project.settings.project, project.rule(rules.capex_limit.name)
    if plant.commissioning_year > (last := int(project.rule("last_commissioning_year") or 0)):
        yield Text(
            "The plants of the 2013 rules were all due by {}, yet this one is priced under them because "
            "project.auction_year is {}. A later auction needs [contract].",
            "Объекты по правилам 2013 года вводились до {} года, а этот рассчитан по ним, так как "
            "project.auction_year равен {}. Для позднего отбора нужен раздел [contract].",
        ).format(last, plant.auction_year)
    if limit is None and plant.bid_capex_rub_per_kw is None:
        yield _NO_LIMIT.format(plant.commissioning_year)
    elif limit is not None and values.number(capacity_price.asked_bid) > limit:
        yield Text(
            "CAPEX of {:,.0f} rub/kW is above the limit of {:,.0f}: the price returns only the limit.",
            "Капитальные затраты {:,.0f} руб./кВт выше предельных {:,.0f}: цена возмещает только предел.",
        ).format(values.number(capacity_price.asked_bid), limit)
    if not plant.localization_met:
        yield Text(
            "Local content is missed: the price returns only {:.0%} of the capital.",
            "Локализация не выполнена: цена возмещает лишь {:.0%} капитала.",
        ).format(values.number(capacity_price.localization_coefficient))
    if years := _years_where(values, values[capacity_price.load_coefficient] < 1, timing.in_term):
        yield Text(
            "The load coefficient cuts the capacity payment in {}: the year before fell to {:.0%} of the "
            "normative capacity factor or lower.",
            "Коэффициент загрузки снижает плату за мощность ({}): годом ранее КИУМ не превысил {:.0%} норматива.",
        ).format(years, values.number(rules.upper_load_threshold))
    if years := _years_where(values, values[expense_share] == 0, timing.in_contract):
        yield Text(
            "The expense share is zero in {}: electricity sales cover the average plant's costs, so capacity is "
            "not paid for.",
            "Доля компенсируемых затрат равна нулю ({}): продажа электроэнергии покрывает затраты среднего "
            "объекта, и мощность не оплачивается.",
        ).format(years)


def _about_scheme(project: Project, scheme: Scheme, values: Evaluation) -> Iterator[Text]:
    yield from _about_irr(values, scheme, "", Text("IRR", "ВНД"))
    if years := _years_where(values, values[scheme["stays_negative"]] > 0):
        yield Text(
            "After the contract EBITDA stays negative ({}), yet the plant runs on. Check project.life_years, "
            "OPEX and the price.",
            "После окончания ДПМ EBITDA остаётся отрицательной ({}), а объект продолжает работать. Проверьте "
            "project.life_years, затраты и цену.",
        ).format(years)
    if project.settings.debt:
        yield from _about_debt(scheme, values)


def _about_irr(values: Evaluation, scheme: Scheme, prefix: str, name: Text) -> Iterator[Text]:
    flows, rate, npv = (scheme[prefix + line] for line in ("cash_flow", "irr", "npv"))
    shown, row = values.number(rate), values[flows]
    is_plain = np.count_nonzero(np.diff(np.sign(row[row != 0]))) == 1 and not np.isnan(shown)
    others = [] if is_plain else [root for root in roots(row) if not abs(root - shown) < 1e-6]
    listed = join("; ", (number(root, "z.2%") for root in others))
    if np.isnan(shown):
        side = Text("above", "выше") if values.number(npv) >= 0 else Text("below", "ниже")
        message = Text(
            "There is no {}: no rate {} the discount rate brings the NPV to zero.",
            "{} не существует: ни одна ставка {} ставки дисконтирования не обращает ЧДД в нуль.",
        )
        elsewhere = Text(
            " A root on the other side would mislead: {}.",
            " Корень с другой стороны ввёл бы в заблуждение: {}.",
        )
        yield message.format(name, side) + (elsewhere.format(listed) if others else "")
    elif others:
        yield Text(
            "The {} has several roots. {:z.2%} agrees with the sign of the NPV, and is shown; the others: {}.",
            "{} имеет несколько корней. Показан {:z.2%}, согласный со знаком ЧДД; остальные: {}.",
        ).format(name, shown, listed)


def _about_debt(scheme: Scheme, values: Evaluation) -> Iterator[Text]:
    share = values.number(scheme["loan"]) / values.number(operations.total_capex)
    if share >= values.number(constants.full_loan):
        yield Text(
            "The loan is {:.0%} of CAPEX: the owners put in nothing or next to nothing, so their return means "
            "little. Limit it with debt.share.",
            "Кредит равен {:.0%} капитальных затрат: собственники почти ничего не вкладывают, и их доходность "
            "мало о чём говорит. Ограничьте его через debt.share.",
        ).format(share)
    yield from _about_irr(values, scheme, "equity_", Text("equity IRR", "ВНД на собственный капитал"))
    is_negative = values[scheme["cover"]] < 0
    if years := _years_where(values, is_negative, loan_terms.in_repayment):
        yield Text(
            "Cover is negative in {}: there is no cash for the loan.",
            "Покрытие отрицательно ({}): денег на обслуживание долга нет.",
        ).format(years)
    if years := _years_where(values, ~is_negative, scheme["cover_short"]):
        yield Text(
            "Cash does not cover debt service in {}: DSCR is below 1.",
            "Поток не покрывает обслуживание долга ({}): DSCR ниже 1.",
        ).format(years)
    if years := _years_where(values, values[scheme["debt_repayment"]] < -1):
        yield Text(
            "Payments fall short of the interest in {}, so the debt grows.",
            "Платежи меньше процентов ({}), поэтому долг растёт.",
        ).format(years)
