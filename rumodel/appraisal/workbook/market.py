"""The Market sheet: the yearly inputs with where each came from, and the values that the model uses."""

from __future__ import annotations

from dataclasses import replace

from rumodel.appraisal.figures import Appraisal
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
        "Blank: long-run inflation plus the margin below", "Пусто: долгосрочная инфляция плюс превышение ниже"
    ),
    outlook.real_price_growth: Text(
        "Forecast shows the history's own drift", "Фактический рост показан на листе «Прогноз»"
    ),
    outlook.STARTS["electricity_price"]: Text(
        "Blank: that series does not follow the outlook", "Пусто: ряд не следует сценарию"
    ),
}
_STATUS = replace(styles.NOTE, align="right")
_RECORDED = replace(_STATUS, italic=False, color=styles.GREEN)


def add_market_sheet(layout: Layout, appraisal: Appraisal) -> None:
    stage = appraisal.stages["market"]
    sheet = layout.add_sheet(stage.title, _CAPTION, of_values=True)
    layout.notes |= _NOTES
    sheet.widths[LABEL] = 48
    for group in stage.groups:
        layout.add_section(sheet, group.title)
        for line in group.lines:
            layout.add_line(sheet, line)
            if isinstance(line, Input) and line.yearly:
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
