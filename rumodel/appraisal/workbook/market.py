"""The Market sheet: the yearly inputs with where each came from, and the values that the model uses."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
from rumodel.core.language import Text
from rumodel.formula import Input
from rumodel.market import STATUS_LABELS, MarketPath
from rumodel.sheets import styles
from rumodel.sheets.layout import LABEL, UNIT, Layout
from rumodel.sheets.sheet import Sheet

_CAPTION = Text(
    "Type over any year. Years before the model needs a value may be blank.",
    "Любой год можно изменить. Годы, которые модели не нужны, могут быть пустыми.",
)
_STATUS = replace(styles.NOTE, align="right")
_RECORDED = replace(_STATUS, italic=False, color=styles.GREEN)


def add_market_sheet(layout: Layout, appraisal: Appraisal) -> None:
    stage = appraisal.stages["market"]
    sheet = layout.add_sheet(stage.title, _CAPTION)
    sheet.widths[LABEL] = 48
    for group in stage.groups:
        layout.add_section(sheet, group.title)
        for line in group.lines:
            layout.add_line(sheet, line)
            if isinstance(line, Input):
                _add_provenance(layout, sheet, appraisal.project.market.paths.get(line.key.partition(".")[2]))


def _add_provenance(layout: Layout, sheet: Sheet, path: MarketPath | None) -> None:
    row = layout.take_row(sheet)
    if path is None:
        sheet.put(row, LABEL, Text("Not given when loaded", "При загрузке не задано"), styles.NOTE)
        return
    sheet.put(
        row, LABEL, Text("As loaded. ", "При загрузке. ") + path.source, styles.NOTE_PARAGRAPH, span=UNIT + 1
    )
    for year in layout.values.years:
        if status := path.status.get(year):
            sheet.put(
                row,
                layout.column(year),
                STATUS_LABELS[status],
                _RECORDED if status == "recorded" else _STATUS,
            )
