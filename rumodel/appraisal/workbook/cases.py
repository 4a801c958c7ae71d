"""The Scenarios sheet: named scenarios side by side and the two-way table, all live."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from rumodel.appraisal.figures import Appraisal
from rumodel.appraisal.report import BASE_CASE, compared_indicators
from rumodel.appraisal.workbook.variants import CaseInputs, add_workings
from rumodel.core.language import Text
from rumodel.core.units import shown_unit
from rumodel.formula import Input
from rumodel.model import timing
from rumodel.model.scheme import Scheme
from rumodel.model.stages import indicator_line
from rumodel.sheets import styles
from rumodel.sheets.charts import Axis, Chart, Series, height_of
from rumodel.sheets.layout import Layout, Place
from rumodel.sheets.sheet import Live
from rumodel.sheets.workings import Workings

_CAPTION = Text(
    "Change a yellow cell here or any base input, and all follows. The average bid, the premium and the loan "
    "stay as in the base case.",
    "Измените жёлтую ячейку здесь или любые исходные данные: всё пересчитается. Средняя заявка, надбавка и "
    "кредит остаются как в базовом варианте.",
)
_BY_YEAR = Text("by year", "по годам")
_BASE, _CHART_ROWS = 2, 17


class CasesSheet:
    """Made early for its place among the sheets; `write` once the model is written."""

    def __init__(self, layout: Layout, appraisal: Appraisal, inputs: CaseInputs) -> None:
        self._layout, self._appraisal, self._inputs = layout, appraisal, inputs
        self._sheet = layout.book.add_sheet(Text("Scenarios", "Сценарии"))
        self._columns = {name: column for column, name in enumerate(inputs.scenarios, _BASE + 1)}
        self._width = _BASE + 1 + max(len(self._columns), *map(len, inputs.table), 4)

    def write(self) -> None:
        sheet, layout, appraisal = self._sheet, self._layout, self._appraisal

        sheet.put(1, 0, _CAPTION, styles.NOTE_PARAGRAPH, span=self._width)
        sheet.widths |= {0: 44, 1: 14} | dict.fromkeys(range(_BASE, self._width), 13.0)
        sheet.portrait = self._width < 9
        self._write_rows()
        names, row = compared_indicators(appraisal), 3
        if self._columns:
            name = Text("Scenario workings", "Расчёт сценариев проекта")
            workings = add_workings(layout, appraisal, name, [*names, "dscr"])
            row = self._write_changes(row + len(appraisal.schemes) * (len(names) + 2))
            for position, scheme in enumerate(appraisal.schemes):
                self._write_results(3 + position * (len(names) + 2), scheme, names, workings)
            if appraisal.has_debt:
                for scheme in appraisal.schemes:
                    sheet.chart(row, 0, self._cover_chart(scheme, workings))
                    row += _CHART_ROWS
        if self._inputs.table:
            name = Text("Table workings", "Расчёт таблицы")
            workings = add_workings(layout, appraisal, name, [appraisal.cases.indicator])
            for scheme in appraisal.schemes:
                row = self._write_table(row, scheme, workings) + 1

    def _put(self, cell: Input, row: int, column: int) -> None:
        """An input where it first stands, and a link to it afterwards."""
        layout = self._layout
        if cell in layout.places:
            link = Live(layout.ref(cell, seen_from=self._sheet), layout.values.number(cell))
            self._sheet.figure(row, column, link, cell.unit, bold=True)
        else:
            layout.places[cell] = Place(self._sheet, row, column)
            layout.write_input(cell, layout.places[cell])

    def _write_rows(self) -> None:
        layout, rows = self._layout, {cell: own for cell, own in self._inputs.cells.items() if cell.yearly}
        if not rows:
            return
        caption = Text("What the scenarios change by year.", "Что сценарии меняют по годам.")
        sheet = layout.add_sheet(Text("Scenario years", "Сценарии по годам"), caption)
        for owner, own in groupby(rows, lambda cell: rows[cell].owner):
            layout.add_section(sheet, owner)
            for cell in own:
                layout.add_line(sheet, cell)
                layout.write_labels(cell, layout.places[cell])
                layout.write_input(cell, layout.places[cell])

    def _write_changes(self, top: int) -> int:
        sheet, layout = self._sheet, self._layout
        first = sheet.header(top, [Text("What changes", "Что меняется"), ""], [BASE_CASE, *self._columns])
        cells = {cell: own for cell, own in self._inputs.cells.items() if own.position is None}
        lines = list(dict.fromkeys(own.line for own in cells.values()))
        for row, line in enumerate(lines, first):
            sheet.label(row, line.label, line.unit)
            if line.yearly:
                sheet.put(row, _BASE, _BY_YEAR, styles.QUIET.showing(None))
            else:
                base = Live(sheet.if_number(layout.ref(line)), layout.values.number(line))
                sheet.figure(row, _BASE, base, line.unit)
        for cell, own in cells.items():
            row, column = first + lines.index(own.line), self._columns[own.owner]
            if cell.yearly:
                sheet.link(row, column, _BY_YEAR, layout.ref(cell))
            else:
                self._put(cell, row, column)
        return first + len(lines) + 1

    def _write_results(self, top: int, scheme: Scheme, names: Sequence[str], workings: Workings) -> None:
        sheet, layout = self._sheet, self._layout
        first = sheet.header(top, [scheme.label, ""], [BASE_CASE, *self._columns])
        for row, name in enumerate(names, first):
            line, unit = scheme[name], shown_unit(scheme[name].unit)
            sheet.label(row, line.label, unit)
            sheet.figure(row, _BASE, layout.live(line), unit, bold=True)
            figures = (workings.live(variant, line) for variant in self._inputs.scenarios.values())
            for at, cell in enumerate(sheet.figures(row, _BASE + 1, figures, unit), 1):
                layout.book.names[f"out_scenario_{at}_{scheme.name}_{name}"] = cell

    def _cover_chart(self, scheme: Scheme, workings: Workings) -> Chart:
        layout, line, years = self._layout, scheme["dscr"], self._appraisal.project.dates.repayment_years
        places: dict[str, Place] = {BASE_CASE: layout.places[line]}
        places |= {name: workings.place(variant, line) for name, variant in self._inputs.scenarios.items()}
        series = [
            Series(name, layout.span(timing.year, years), layout.span_at(place, years), markers=True)
            for name, place in places.items()
        ]
        axes = Axis(number_format="0"), Axis("", "0.00")
        return Chart("line", scheme.label + ": " + line.label, series, *axes, 800, height_of(_CHART_ROWS))

    def _write_table(self, top: int, scheme: Scheme, workings: Workings) -> int:
        sheet, grid, table = self._sheet, self._appraisal.project.settings.grid, self._inputs.table
        assert grid is not None
        line = indicator_line(self._appraisal.cases.indicator, scheme.name)
        unit = shown_unit(line.unit)
        sheet.band(top, unit.caption(line.label) + ": " + scheme.label, self._width)
        for owner, axis, label_at in (
            ("columns", grid.columns, (top + 1, _BASE)),
            ("rows", grid.rows, (top + 3, 0)),
        ):
            cells = {
                own.position: cell
                for cell, own in self._inputs.cells.items()
                if own.owner == owner and own.position is not None and not cell.yearly
            }
            sheet.put(*label_at, next((cell.label for cell in cells.values()), axis.key), styles.BOLD)
            for position, value in enumerate(axis.values):
                at = (top + 2, _BASE + position) if owner == "columns" else (top + 3 + position, 1)
                if position in cells:
                    self._put(cells[position], *at)
                else:
                    sheet.put(*at, str(value), styles.FIXED)
        for row, across in enumerate(table, top + 3):
            sheet.figures(row, _BASE, (workings.live(variant, line) for variant in across), unit)
        last = top + 2 + len(table), _BASE + len(table[0]) - 1
        self._layout.book.names[f"out_grid_{scheme.name}"] = sheet.span((top + 3, _BASE), last)
        return top + 3 + len(table)
