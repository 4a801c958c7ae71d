"""Assembling the risk workbook: the project's own sheets, then those of the three methods."""

from __future__ import annotations

from dataclasses import replace

from rumodel.analysis.risk.result import RiskResult
from rumodel.language import Language
from rumodel.workbook.book import Book
from rumodel.workbook.project import build_workbook
from rumodel.workbook.risk.chart_data import ChartData
from rumodel.workbook.risk.decision import add_decision_sheet
from rumodel.workbook.risk.drivers import add_drivers_sheet
from rumodel.workbook.risk.freshness import add_freshness_sheet
from rumodel.workbook.risk.fuzzy import add_fuzzy_sheet
from rumodel.workbook.risk.methods import add_methods_sheet
from rumodel.workbook.risk.simulation import add_simulation_sheet, link_other_sheets
from rumodel.workbook.risk.variants import VariantWorkings


def build_risk_workbook(risk: RiskResult, language: Language = "en") -> Book:
    project = build_workbook(risk.plan.carried, language)
    layout = replace(project, places=dict(project.places))
    workings = VariantWorkings(layout, risk.base.model)
    data = ChartData(layout.book)
    add_freshness_sheet(layout, risk.base)
    simulation = add_simulation_sheet(layout.book, risk, data)
    earlier = set(layout.book.sheets)
    add_drivers_sheet(layout.book, risk, data)
    fuzzy_cells = add_fuzzy_sheet(layout, risk, workings, data)
    add_methods_sheet(layout.book, risk, fuzzy_cells)
    add_decision_sheet(layout, risk, workings, data)
    link_other_sheets(simulation, [sheet for sheet in layout.book.sheets if sheet not in earlier])
    return layout.book
