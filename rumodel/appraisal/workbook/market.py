"""The Market sheet: the yearly inputs with where each came from, and the values that the model uses."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.appraisal import Appraisal
from rumodel.core.language import Text
from rumodel.formula import Input, Line
from rumodel.market import STATUS_LABELS, MarketPath, outlook
from rumodel.sheets import styles
from rumodel.sheets.layout import LABEL, UNIT, Layout
from rumodel.sheets.sheet import Sheet

_CAPTION = Text(
    "Type over any year. A blank year of the outlook follows from the year before.",
    "Любой год можно изменить. Пустой год сценария следует из предыдущего.",
)
_NOTES: dict[Line, str] = {
    outlook.long_run_inflation: Text(
        "By default the Bank of Russia's target", "По умолчанию цель Банка России"
    ),
    outlook.long_run_base_rate: Text(
        "If blank: long-run inflation plus the long-run real yield",
        "Если пусто: долгосрочная инфляция плюс долгосрочная реальная доходность",
    ),
    outlook.real_price_growth: Text(
        "What the price grows by on top of inflation", "На сколько цена растёт сверх инфляции"
    ),
}
_STATUS = replace(styles.NOTE, align="right")
_RECORDED = replace(_STATUS, italic=False, color=styles.GREEN)


def add_market_sheet(layout: Layout, appraisal: Appraisal) -> None:
    """Its single values are on Inputs."""
    stage = appraisal.stages["market"]
    sheet = layout.add_sheet(stage.title, _CAPTION, of_inputs=True)
    layout.notes |= _NOTES
    for title, lines in stage.groups:
        if rows := [line for line in lines if line.yearly]:
            layout.add_section(sheet, title)
        for line in rows:
            layout.add_line(sheet, line)
            if isinstance(line, Input):
                _add_provenance(layout, sheet, appraisal.project.market.paths.get(line.short_key))


def _add_provenance(layout: Layout, sheet: Sheet, path: MarketPath | None) -> None:
    row = layout.take_row(sheet)
    if path is None:
        sheet.put(row, LABEL, Text("Not given when loaded", "При загрузке не задано"), styles.NOTE)
        return
    source = Text("As loaded. ", "При загрузке. ") + path.source
    sheet.put(row, LABEL, source, styles.NOTE_PARAGRAPH, span=UNIT + 1)
    for year in layout.values.years:
        if status := path.status_in(year):
            style = _RECORDED if status == "recorded" else _STATUS
            sheet.put(row, layout.column(year), STATUS_LABELS[status], style)
