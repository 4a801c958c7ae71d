"""The Summary sheet, which is the whole pack: its pages run down it, and each has a module here."""

from __future__ import annotations

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.headlines import has_any_loan
from rumodel.appraisal.workbook.cases import CaseFigures
from rumodel.appraisal.workbook.pack import (
    answer,
    assumptions,
    lenders,
    notes,
    sensitivity,
    statements,
    value,
)
from rumodel.appraisal.workbook.pack.links import Links
from rumodel.appraisal.workbook.pack.pages import Pages
from rumodel.core.language import Text
from rumodel.sheets.book import Book
from rumodel.sheets.layout import Layout
from rumodel.sheets.sheet import Sheet

__all__ = ["add_summary_sheet", "write_pack"]


def add_summary_sheet(book: Book) -> Sheet:
    """Made early for its place among the sheets; `write_pack` once the others are written."""
    return book.add_sheet(Text("Summary", "Итоги"))


def write_pack(sheet: Sheet, layout: Layout, appraisal: Appraisal, cases: CaseFigures) -> None:
    links = Links(layout, appraisal, cases)
    pages = Pages(layout.book, sheet, links.name)
    said = answer.write_page(pages, links)
    value.write_page(pages, links)
    statements.write_page(pages, links)
    if has_any_loan(appraisal):
        lenders.write_page(pages, links)
    else:
        lenders.write_standby(pages, links)
    sensitivity.write_page(pages, links)
    assumptions.write_page(pages, links)
    notes.write_page(pages, links, said)
