"""Assembling a project's workbook from its sheets."""

from __future__ import annotations

from collections.abc import Callable

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.workbook import refusals
from rumodel.appraisal.workbook.calculation import add_calculation_sheets
from rumodel.appraisal.workbook.cases import CaseFigures
from rumodel.appraisal.workbook.cells import ProjectCells
from rumodel.appraisal.workbook.checks import add_checks_sheet, write_verdicts
from rumodel.appraisal.workbook.defaults import ON_TIMING
from rumodel.appraisal.workbook.freshness import add_written_inputs_sheet
from rumodel.appraisal.workbook.inputs import INPUTS_BY_YEAR, add_inputs_sheets
from rumodel.appraisal.workbook.market import add_market_sheet
from rumodel.appraisal.workbook.pack import add_summary_sheet, write_pack
from rumodel.appraisal.workbook.record import project_record
from rumodel.appraisal.workbook.register import add_register_sheet
from rumodel.appraisal.workbook.rules import RulesSheet
from rumodel.appraisal.workbook.sensitivity import add_sensitivity_sheet, write_sensitivity
from rumodel.appraisal.workbook.sources import add_notes_sheet
from rumodel.core.language import Language, Text
from rumodel.formula import Line
from rumodel.market.sheet import add_forecast_sheet
from rumodel.model import timing
from rumodel.model.constants import check_tolerance
from rumodel.model.indicator import Indicator
from rumodel.model.stages import first_year_price, npv_gap
from rumodel.sheets.book import Book
from rumodel.sheets.irr import IrrSheet
from rumodel.sheets.layout import Layout, result_name


def build_workbook(appraisal: Appraisal, language: Language = "en", *, with_spider: bool = True) -> Layout:
    """The workbook in memory, as `layout.book`; the layout says where each line is.

    The spider is most of the work. It, and the pack that shows it, can be left out where only the layout is wanted.
    """
    project, stages, cells = appraisal.project, appraisal.stages, ProjectCells(appraisal)
    layout = Layout(
        Book(language, project.name),
        cells.values,
        cells.limits,
        computed=cells.defaults.labels,
        in_millions=True,
        shown_years=project.cash_flow_years,
    )
    layout.emphasised = {line for line in appraisal.model if line.is_subtotal}

    summary = add_summary_sheet(layout.book)
    cases = CaseFigures(layout, appraisal, cells.cases)
    add_inputs_sheets(layout, appraisal, cells.defaults)
    add_market_sheet(layout, appraisal)
    add_calculation_sheets(layout, appraisal)
    sensitivity = add_sensitivity_sheet(layout, stages["sensitivity"])
    add_forecast_sheet(layout, project.market)
    rules = RulesSheet(layout, appraisal, cells.defaults)
    checks = add_checks_sheet(layout, stages["checks"], [*cells.refusals, *cells.copies])
    add_notes_sheet(layout.book, appraisal)
    caption = Text("Workings: which year is which.", "Вспомогательный лист: флаги лет.")
    added = Text("For the workbook's own defaults and alerts", "Для умолчаний и сигналов самой книги")
    groups = [*stages["timing"].groups, (added, [*ON_TIMING, *refusals.FLAGS])]
    layout.add_sheet(stages["timing"].title, caption, groups, workings=True)
    layout.irr = IrrSheet(layout.book), check_tolerance
    layout.write()
    rules.write()
    cells.defaults.write(layout)
    cases.write()
    if with_spider:
        write_sensitivity(sensitivity, layout, appraisal)
    layout.mark_past(timing.is_ahead)
    write_verdicts(checks, layout)
    add_written_inputs_sheet(layout)
    add_register_sheet(layout, appraisal)
    if with_spider:
        write_pack(summary, layout, appraisal, cases)
    _name_results(layout)
    layout.book.subject = project_record(appraisal)
    return layout


def _name_results(layout: Layout) -> None:
    for line in layout.places:
        if isinstance(line, Indicator) or line in (first_year_price, npv_gap):
            layout.book.names[result_name(line)] = layout.ref(line)


def cell_namer(appraisal: Appraisal) -> Callable[[Line, int | None], Text]:
    """Gives 'Capacity price'!L29, or a range for all years. Only the sheet's name depends on the language."""
    layout = build_workbook(appraisal, with_spider=False)
    titles = [stage.title for stage in appraisal.stages.values()] + [INPUTS_BY_YEAR]
    by_name = {str(title): title for title in titles}

    def name(line: Line, year: int | None) -> Text:
        sheet, is_row = layout.places[line].sheet, line.yearly and year is None
        cells = layout.span(line, seen_from=sheet) if is_row else layout.ref(line, year, sheet)
        return "'" + by_name[sheet.name] + "'!" + cells.replace("$", "")

    return name
