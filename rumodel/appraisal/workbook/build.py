"""Assembling a project's workbook from its sheets."""

from __future__ import annotations

from collections.abc import Callable

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.workbook.cases import CasesSheet
from rumodel.appraisal.workbook.checks import add_checks_sheet, write_verdicts
from rumodel.appraisal.workbook.editable import input_limits, open_years
from rumodel.appraisal.workbook.inputs import add_inputs_sheet
from rumodel.appraisal.workbook.market import add_market_sheet
from rumodel.appraisal.workbook.record import project_record
from rumodel.appraisal.workbook.register import add_register_sheet
from rumodel.appraisal.workbook.sensitivity import add_sensitivity_sheet, write_sensitivity
from rumodel.appraisal.workbook.sources import add_notes_sheet, add_rules_sheet
from rumodel.appraisal.workbook.summary import add_summary_sheet, write_summary
from rumodel.appraisal.workbook.variants import CaseInputs
from rumodel.core.language import Language, Text
from rumodel.formula import Line
from rumodel.market.sheet import add_forecast_sheet
from rumodel.model import capacity_price, discounting, single_rate, timing
from rumodel.model.constants import check_tolerance
from rumodel.model.expense_share import expense_share
from rumodel.model.scheme import SCHEMES
from rumodel.model.stages import DEBT_INDICATORS, INDICATORS, VALUE_INDICATORS, first_year_price, npv_gap
from rumodel.sheets.book import Book
from rumodel.sheets.irr import IrrSheet
from rumodel.sheets.layout import Layout, result_name

_CAPTIONS = {
    "capacity_price": Text(
        "Per kW. Equations and tables are those of Kozlova (2015), restating Decree 449.",
        "На 1 кВт. Номера уравнений и таблиц даны по Козловой (2015), излагающей постановление № 449.",
    ),
    "operations": Text("The same under both schemes.", "Одинаково для обеих схем поддержки."),
    "capacity_cash_flow": Text(
        "Under the capacity mechanism, before financing. Costs are positive and are subtracted.",
        "По ДПМ ВИЭ, без учёта финансирования. Затраты положительны и вычитаются.",
    ),
    "premium_cash_flow": Text(
        "Under a fixed feed-in premium, before financing. Costs are positive and are subtracted.",
        "С фиксированной надбавкой, без учёта финансирования. Затраты положительны и вычитаются.",
    ),
    "debt": Text(
        "Flows fall at year ends; interest runs on the opening balance. Type a loan on Inputs if there is none.",
        "Потоки относятся к концу года, проценты идут на долг начала года. Кредит задаётся на листе исходных данных.",
    ),
    "statements": Text(
        "All free cash goes to the owners, and there is no deferred tax.",
        "Весь свободный поток получают собственники; отложенных налогов нет.",
    ),
    "valuation": Text(
        "At the valuation date on Inputs, from the flows still to come.",
        "На дату оценки с листа исходных данных, по предстоящим потокам.",
    ),
}
_SUBTOTALS = {
    "revenue",
    "ebitda",
    "ebit",
    "net_income",
    "cash_flow",
    "npv",
    "irr",
    "value",
    "equity_value",
    "dscr",
    "equity_cash_flow",
    "cfads",
    "debt_balance",
    "net_profit",
    "total_assets",
    "debt_and_equity",
}


def build_workbook(appraisal: Appraisal, language: Language = "en", *, with_spider: bool = True) -> Layout:
    """The workbook in memory, as `layout.book`; the layout says where each line is.

    The spider is most of the work, and can be left out where only the layout is wanted.
    """
    project, stages, case_inputs = appraisal.project, appraisal.stages, CaseInputs(appraisal)
    layout = Layout(
        Book(language, project.name),
        appraisal.values.extended(case_inputs.values),
        input_limits(appraisal) | case_inputs.limits,
        open_years(project),
        in_millions=True,
        shown_years=project.cash_flow_years,
    )
    layout.emphasised = {scheme[name] for scheme in SCHEMES for name in _SUBTOTALS}
    layout.emphasised |= {expense_share, capacity_price.remaining_principal, capacity_price.capacity_price}

    summary = add_summary_sheet(layout.book)
    cases = CasesSheet(layout, appraisal, case_inputs) if case_inputs.scenarios or case_inputs.table else None
    add_inputs_sheet(layout, appraisal)
    add_market_sheet(layout, appraisal)
    captions = _CAPTIONS | ({"capacity_price": single_rate.CAVEAT} if project.settings.contract else {})
    printed = {"operations": False, "debt": appraisal.has_debt, "valuation": appraisal.has_date}
    for name, caption in captions.items():
        if groups := stages[name].groups:
            sheet = layout.add_sheet(stages[name].title, caption, groups, of_values=name == "valuation")
            sheet.printed = printed.get(name, True)
    sensitivity = add_sensitivity_sheet(layout, stages["sensitivity"])
    add_forecast_sheet(layout, project.market)
    add_rules_sheet(layout, appraisal)
    checks = add_checks_sheet(layout, stages["checks"])
    add_notes_sheet(layout.book, appraisal)
    caption = Text("Workings: which year is which.", "Вспомогательный лист: флаги лет.")
    layout.add_sheet(stages["timing"].title, caption, stages["timing"].groups, workings=True)
    layout.irr = IrrSheet(layout.book), check_tolerance
    layout.write()
    layout.shade(timing.is_ahead, Text("1 = ahead; the past is shaded", "1 = впереди; прошлое затенено"))
    if cases and with_spider:
        cases.write()
    if with_spider:
        write_sensitivity(sensitivity, layout, appraisal)
    write_verdicts(checks, layout)
    add_register_sheet(layout, appraisal)
    write_summary(summary, layout, appraisal)
    _name_results(layout, appraisal)
    layout.book.subject = project_record(appraisal)
    return layout


def _name_results(layout: Layout, appraisal: Appraisal) -> None:
    indicators = [
        scheme[name] for scheme in SCHEMES for name in (*INDICATORS, *DEBT_INDICATORS, *VALUE_INDICATORS)
    ]
    for line in (*indicators, discounting.lcoe, first_year_price, npv_gap):
        if line in layout.places:
            layout.book.names[result_name(line)] = layout.ref(line)


def cell_namer(appraisal: Appraisal) -> Callable[[Line, int | None], Text]:
    """Gives 'Capacity price'!L29, or a range for all years. Only the sheet's name depends on the language."""
    layout = build_workbook(appraisal, with_spider=False)
    titles = {line: stage.title for stage in appraisal.stages.values() for line in stage}

    def name(line: Line, year: int | None) -> Text:
        sheet, is_row = layout.places[line].sheet, line.yearly and year is None
        cells = layout.span(line, seen_from=sheet) if is_row else layout.ref(line, year, sheet)
        return "'" + titles[line] + "'!" + cells.replace("$", "")

    return name
