"""The Inputs sheet."""

from __future__ import annotations

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.model import given
from rumodel.model.stages import npv_gap
from rumodel.project.project import TECHNOLOGY_LABELS
from rumodel.sheets import styles, validation
from rumodel.sheets.layout import FIRST_YEAR, LABEL, UNIT, VALUE, Layout
from rumodel.sheets.sheet import Sheet, address

_CAPTION = Text(
    "Change the yellow cells here and on Market, Rules and Sensitivity; everything else follows. "
    "Grey cells are fixed.",
    "Меняйте жёлтые ячейки здесь и на листах «Рынок», «Правила», «Чувствительность»: остальное "
    "пересчитается. Серые не меняются.",
)
_UNLESS_BELOW = Text(
    'Holds in every year left blank under "By year"', "Действует в годы, не заполненные в разделе «По годам»"
)
_NOTES: dict[Line, str] = {
    given.capex: Text(
        "The average bid and the premium do not follow it: change them too if they should",
        "Средняя заявка и надбавка за ними не следуют: при необходимости измените и их",
    ),
    given.bid: Text(
        "Blank: the bid follows CAPEX, up to the limit", "Пусто: заявка равна затратам, но не выше предела"
    ),
    given.average_bid: Text(
        "Sets the expense share; does not follow CAPEX",
        "Определяет долю компенсируемых затрат; за затратами проекта не следует",
    ),
    given.feed_in_premium: Text(
        "An input, as after a goal seek. To match the schemes again, goal-seek the gap below to zero",
        "Задаётся числом. Чтобы снова уравнять схемы, сведите разницу ниже к нулю подбором параметра",
    ),
    npv_gap: Text("Live", "Пересчитывается"),
    given.discount_rate: Text(
        "Blank: WACC from the three parts below", "Пусто: WACC по трём составляющим ниже"
    ),
    given.cost_of_equity: Text(
        "The three parts count only while the discount rate is blank; this one also discounts equity",
        "Составляющие действуют, пока ставка пуста; эта также дисконтирует поток собственников",
    ),
    given.carry_losses_forward: Text(
        "0: a loss lowers the owner's other tax in the same year",
        "0: убыток уменьшает прочий налог собственника в том же году",
    ),
    given.life_years: Text(
        "Summary warns if the life runs past the last column",
        "Если срок выйдет за последний столбец, на листе «Итоги» появится сигнал",
    ),
    given.delay_months: Text(
        "Up to 24. It moves neither the contract's end nor the loan",
        "До 24. Не сдвигает ни конец ДПМ, ни график кредита",
    ),
    given.valuation_date: Text(
        "A month's last day. Blank: no valuation, and no year is past",
        "Последний день месяца. Пусто: оценки нет, все годы впереди",
    ),
    given.net_debt: Text(
        "Blank: the model's debt less its reserve", "Пусто: расчётный долг за вычетом резерва"
    ),
    given.exceedance: Text(
        "Counts only with the uncertainty above", "Действует только вместе с неопределённостью выше"
    ),
    given.opex_price_year: Text("Blank: the base year of the price index", "Пусто: базовый год индекса цен"),
    given.tax_depreciation_years: Text("Blank: the plant's life", "Пусто: срок службы"),
    given.debt_amount: Text(
        "Takes the place of the share. A loan also needs a rate or a margin",
        "Заменяет долю. Кредиту нужна также ставка или маржа",
    ),
    given.debt_tenor: Text(
        "Blank: to the contract's last full year", "Пусто: до последнего полного года ДПМ"
    ),
    given.cover_after_tax: Text("1: CFADS; 0: EBITDA", "1: CFADS; 0: EBITDA"),
    given.opex.usual: _UNLESS_BELOW,
    given.loss_offset_cap.usual: Text(
        "Counts only if losses are carried forward", "Действует только при переносе убытков"
    ),
    given.debt_share: Text("With a target DSCR, only a ceiling", "При целевом DSCR это лишь верхний предел"),
    given.target_dscr: Text(
        "Blank: an annuity loan of the share above", "Пусто: аннуитетный кредит на долю выше"
    ),
    given.debt_rate.usual: Text("Blank: the rate floats", "Пусто: ставка плавающая"),
    given.debt_margin: Text(
        "Counts only while the fixed rate is blank", "Действует, пока фиксированная ставка пуста"
    ),
    given.capacity_factor.usual: _UNLESS_BELOW,
    given.profit_tax.usual: _UNLESS_BELOW,
    given.property_tax.usual: _UNLESS_BELOW,
}
_FITTED = Text(
    "Fitted to the published NPVs; the thesis prints 12.4% (reading 1)",
    "Подобрана по опубликованным ЧДД; в диссертации 12,4% (толкование 1)",
)


def add_inputs_sheet(layout: Layout, appraisal: Appraisal) -> None:
    stage, project = appraisal.stages["inputs"], appraisal.project
    sheet = layout.add_sheet(stage.title, _CAPTION, of_values=True)
    layout.add_section(sheet, Text("Project", "Проект"))
    _add_text(layout, sheet, "name", Text("Name", "Название"), project.name, editable=True)
    technology = TECHNOLOGY_LABELS[project.settings.project.technology]
    _add_text(layout, sheet, "technology", Text("Technology", "Технология"), technology, editable=False)
    for group in stage.groups:
        layout.add_section(sheet, group.title, group.lines)
    layout.notes |= {line: validation.FIXED_NOTE for line in stage if line not in layout.limits} | _NOTES
    if project.has_fitted_rate:
        layout.notes[given.discount_rate] = _FITTED


def _add_text(layout: Layout, sheet: Sheet, handle: str, label: Text, text: str, *, editable: bool) -> None:
    row = layout.take_row(sheet)
    sheet.put(row, LABEL, label)
    sheet.put(row, UNIT, text, styles.INPUT if editable else styles.FIXED, span=VALUE - UNIT + 1)
    layout.book.names[f"in_{handle}"] = sheet.ref(row, UNIT)
    if not editable:
        sheet.put(row, sheet.scrolled_to or FIRST_YEAR, validation.FIXED_NOTE, styles.NOTE)
        sheet.validations.append((address(row, UNIT), validation.unchangeable(sheet.language)))
