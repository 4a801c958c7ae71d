"""Assembling the risk workbook: the project's own sheets, then those of the three methods."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.workbook import build_workbook
from rumodel.appraisal.workbook.variants import add_workings
from rumodel.core.language import Language, Text
from rumodel.sheets.book import Book
from rumodel.studies.risk.analysis import Analysis
from rumodel.studies.risk.sheets.decision import add_decision_sheet
from rumodel.studies.risk.sheets.front import add_front_sheet
from rumodel.studies.risk.sheets.fuzzy import add_fuzzy_sheet
from rumodel.studies.risk.sheets.methods import add_fuzzy_cases_sheet, add_methods_sheet
from rumodel.studies.risk.sheets.simulation import (
    add_drivers_sheet,
    add_freshness_sheet,
    add_statistics_sheet,
)


def build_risk_workbook(risk: Analysis, language: Language = "en") -> Book:
    project = build_workbook(risk.plan.base_for_workbook, language)
    layout = replace(
        project, places=dict(project.places), values=project.values.extended(risk.pay_off.values.inputs)
    )
    workings = add_workings(
        layout, risk.base, Text("Risk workings", "Расчёт сценариев"), ["npv", risk.base.headline]
    )
    layout.book.add_chart_data_sheet(Text("Risk chart data", "Данные диаграмм риска"))
    add_freshness_sheet(layout, risk.base)
    earlier = set(layout.book.sheets)
    add_statistics_sheet(layout.book, risk)
    add_drivers_sheet(layout.book, risk)
    fuzzy_cells = add_fuzzy_sheet(layout, risk, workings)
    add_methods_sheet(layout.book, risk, fuzzy_cells)
    add_fuzzy_cases_sheet(layout.book, risk)
    if risk.has_tree:
        add_decision_sheet(layout, risk, workings)
    add_front_sheet(layout.book, risk, [sheet for sheet in layout.book.sheets if sheet not in earlier])
    return layout.book
