"""The live workbook of a conventional plant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rumodel.appraisal.readback.edits import Written
from rumodel.appraisal.register import in_symbols
from rumodel.core.charts import Axis, Chart, Series
from rumodel.core.fields import Range, limits_of
from rumodel.core.language import Language, Text
from rumodel.core.settings import sections_of
from rumodel.core.units import YEAR
from rumodel.formula import Line
from rumodel.market import Market
from rumodel.model import inputs, rules, timing
from rumodel.model.annuity import applied_return
from rumodel.project.file import MultipliersSection
from rumodel.sheets import styles, validation
from rumodel.sheets.book import Book
from rumodel.sheets.layout import HEADERS, SOURCE, Layout
from rumodel.sheets.record import refusing_damaged_record, without_folders
from rumodel.sheets.remarks import add_remarks_sheet
from rumodel.sheets.sheet import Sheet
from rumodel.studies.conventional import lines as conventional
from rumodel.studies.conventional.inputs import (
    TYPE_LABELS,
    ConventionalFile,
    ConventionalPlant,
    NormsSection,
    cite_decree,
    decree,
)
from rumodel.studies.conventional.lines import MODEL, capacity_price
from rumodel.studies.conventional.prices import Prices, citation

_FIXED = (inputs.commissioning_year, rules.price_index_base_year, rules.contract_years)
_SUMMARY = (applied_return, conventional.own.balance, conventional.expense_share, capacity_price)
_CAPTION = Text(
    "{}, price zone {}. The price under Decree 238, from the user's norms. Every figure is live.",
    "{}, ценовая зона {}. Цена по постановлению № 238, по нормативам пользователя. Всё пересчитывается.",
)
_INPUTS_CAPTION = Text(
    "Change the yellow cells; everything else follows. Grey cells are fixed.",
    "Меняйте жёлтые ячейки: остальное пересчитается. Серые не меняются.",
)
_PRICE_CAPTION = Text(
    "Per kW. Equations are those of Kozlova (2015), restating Decree 238.",
    "На 1 кВт. Номера уравнений даны по Козловой (2015), излагающей постановление № 238.",
)


def build_conventional(result: Prices, language: Language = "en") -> Layout:
    plant = result.plant
    layout = Layout(
        Book(language, plant.name), result.values, _limits(len(plant.contract)), _open_years(plant)
    )
    layout.emphasised = {capacity_price}
    layout.notes |= _notes(result)
    kind, zone = TYPE_LABELS[plant.settings.plant.type], plant.settings.plant.zone
    summary = layout.book.add_sheet(
        Text("Summary", "Итоги"), _CAPTION.format(kind, zone), title=plant.name, portrait=True
    )
    layout.add_sheet(Text("Inputs", "Исходные данные"), _INPUTS_CAPTION, conventional.INPUTS)
    layout.add_sheet(capacity_price.label, _PRICE_CAPTION, conventional.CALCULATION)
    layout.write()
    for line, (sheet, row, _) in layout.places.items():
        sheet.put(row, SOURCE, conventional.source_of(line).reference, styles.QUIET)
    _write_summary(summary, layout, plant.contract)
    _add_formulas(layout, result)
    add_remarks_sheet(layout.book, result.warnings, result.notes, plant.market.files)
    layout.book.names["out_capacity_price"] = layout.span(capacity_price, plant.contract)
    layout.book.names["out_first_year_price"] = layout.ref(capacity_price, plant.contract[0])
    settings = without_folders(plant.settings.model_dump(mode="json", exclude_unset=True, exclude_none=True))
    layout.book.subject = {"conventional": settings, "market": plant.market.model_dump(mode="json")}
    return layout


def recorded_plant(content: Mapping[str, Any], path: Path) -> ConventionalPlant:
    """What a conventional plant's workbook was written from."""
    with refusing_damaged_record(path):
        settings = ConventionalFile.model_validate(content["conventional"])
        market = Market.model_validate(content["market"])
    return ConventionalPlant(settings, str(path), path, market)


def written_plant(plant: ConventionalPlant) -> Written:
    on_record = {line: plant.on_record(line.name) for line in conventional.RULES}
    values, limits = conventional.evaluate_plant(plant), _limits(len(plant.contract))
    return Written(MODEL, values, limits, _open_years(plant), lambda _: on_record)


def _open_years(plant: ConventionalPlant) -> dict[Line, Sequence[int]]:
    revised = [plant.contract[age - 1] for age in decree()["revision_years"] if age <= len(plant.contract)]
    return {conventional.revised_share: revised or plant.contract[-1:]}


def _limits(contract_years: int) -> dict[Line, Range]:
    sections = sections_of(ConventionalFile) | {"multipliers": MultipliersSection}
    found: dict[Line, Range] = {}
    for line in conventional.MODEL.inputs:
        if line.key and line not in _FIXED:
            section = NormsSection if line in conventional.NORMS else sections[line.section]
            limits = limits_of(section, line.short_key)
            if limits:
                found[line] = limits
    payback = found[conventional.payback_years]
    return found | {conventional.payback_years: Range(contract_years, payback.high, whole=True)}


def _notes(result: Prices) -> dict[Line, str]:
    overridden = {override.key for override in result.plant.rule_overrides}
    mark = Text("OVERRIDDEN in the file. ", "ИЗМЕНЕНО в файле. ")
    cited: dict[Line, str] = {
        line: (mark if line.name in overridden else "") + cite_decree(line.name)
        for line in conventional.RULES
    }
    return {**dict.fromkeys(_FIXED, validation.FIXED_NOTE), **cited}


def _write_summary(sheet: Sheet, layout: Layout, contract: range) -> None:
    top = sheet.header(3, [], [Text("Year", "Год"), *(line.unit.caption(line.label) for line in _SUMMARY)])
    sheet.widths |= dict.fromkeys(range(1, len(_SUMMARY) + 1), 23)
    for row, year in enumerate(contract, top):
        for column, line in enumerate((timing.year, *_SUMMARY)):
            sheet.figure(row, column, layout.live(line, year), line.unit, bold=line is capacity_price)
    prices = Series(capacity_price.label, contract, [layout.live(capacity_price, year) for year in contract])
    axes = Axis(YEAR), Axis(capacity_price.unit, low=0)
    chart = Chart("capacity_price", "column", capacity_price.label, [prices], *axes)
    layout.book.add_chart(sheet, top + len(contract) + 1, chart, width=720)


def _add_formulas(layout: Layout, result: Prices) -> None:
    note = Text("Each calculated line in symbols.", "Каждая расчётная строка в символах.")
    sheet = layout.book.add_sheet(Text("Formulas", "Формулы"), note)
    headers = [*HEADERS, Text("Formula", "Формула")]
    rows = [
        [line.label, line.unit.label, citation(line), line.name, in_symbols(MODEL.defined(line))]
        for line in result.calculated
    ]
    sheet.table(3, headers, rows)
    sheet.widths |= {0: 38, 1: 16, 2: 38, 4: 95}
