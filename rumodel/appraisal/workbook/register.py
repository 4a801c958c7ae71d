"""The Register sheet, and the links between its rows and the model's."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.register import HEADERS, LEGEND, TITLE, register
from rumodel.core.language import Text
from rumodel.formula import Line
from rumodel.sheets import styles
from rumodel.sheets.layout import HEADER_ROW, LABEL, Layout
from rumodel.sheets.sheet import Sheet

_CAPTION = Text(
    "A name leads to its row in the model, and that row's source leads back here. Readings are on Notes. ",
    "Имя ведёт к строке модели, а источник в той строке ведёт сюда. Толкования даны на листе «Примечания». ",
)
_WIDTHS = (30, 32, 12, 70, 15, 20, 14, 18, 26)
_SMALL = replace(styles.PARAGRAPH, size=9)


def add_register_sheet(layout: Layout, appraisal: Appraisal) -> None:
    """Call it after `layout.write`, whose source cells it turns into links."""
    sheet = layout.book.add_sheet(TITLE, widths=_WIDTHS)
    sheet.printed = False
    sheet.put(1, 0, _CAPTION + LEGEND, styles.NOTE_PARAGRAPH, span=len(HEADERS))
    row = sheet.header(HEADER_ROW, HEADERS)
    for title, entries in register(appraisal.project).items():
        sheet.band(row, title, len(HEADERS))
        row += 1
        for entry in entries:
            for column, text in enumerate(entry.cells):
                if text:
                    sheet.put(row, column, text, _SMALL)
            if entry.name in appraisal.model:
                _link(layout, sheet, row, appraisal.model[entry.name])
            row += 1
    sheet.keep_in_view(HEADER_ROW, 1)


def _link(layout: Layout, sheet: Sheet, row: int, line: Line) -> None:
    home, home_row, _ = layout.places[line]
    sheet.link(row, 0, line.name, home.ref(home_row, LABEL))
    if columns := layout.columns(home):
        home.link(home_row, columns.source, layout.values.defined(line).source.reference, sheet.ref(row, 0))
    else:  # a multiplier, whose sheet has no column for sources
        home.links[home_row, LABEL] = sheet.ref(row, 0)
