"""The Scenarios sheet: named scenarios side by side, what each changes, and the two-way table, all live."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from rumodel.appraisal import headlines
from rumodel.appraisal.appraisal import Appraisal
from rumodel.appraisal.headlines import BASE_CASE
from rumodel.appraisal.report import compared_indicators
from rumodel.appraisal.workbook.case_inputs import Axis as TableAxis
from rumodel.appraisal.workbook.case_inputs import CaseInputs, KeyCells
from rumodel.appraisal.workbook.case_keys import Setting, finished_series
from rumodel.appraisal.workbook.variants import add_workings
from rumodel.core.charts import Axis, Chart, Reference, Series, numbers
from rumodel.core.language import NOT_AVAILABLE, Text
from rumodel.core.units import FACTOR, RATIO, YEAR, Unit, shown_unit
from rumodel.formula import Input, Line
from rumodel.model import inputs, timing
from rumodel.model.quarters import QUARTERS
from rumodel.model.scheme import CAPACITY, Scheme
from rumodel.model.stages import indicator_line
from rumodel.project.file import DECLARATIONS, input_key
from rumodel.sheets import styles
from rumodel.sheets.layout import Layout, Place
from rumodel.sheets.native_charts import height_of
from rumodel.sheets.sheet import Live
from rumodel.sheets.workings import Workings

_CAPTION = Text(
    "Type into any yellow cell; a blank one follows the base case. A scenario keeps the base case's average bid "
    "and premium, and its loan unless you change the loan's size or term.",
    "Любую жёлтую ячейку можно заполнить; пустая следует базовому варианту. Средняя заявка и надбавка остаются "
    "базовыми. Кредит тоже, если не менять его размер или срок.",
)
_YEARS_CAPTION = Text(
    "A blank year follows the base case, unless the scenario has one value for all years.",
    "Пустой год следует базовому варианту, если в сценарии нет единого значения на все годы.",
)
_BY_YEAR = Text("by year", "по годам")
_IN_OTHER_YEARS = Text(", in years without a figure of their own", ", в годы без своего значения")
_EVERY_YEAR = Text('See and change every year on "{}"', "Все годы можно изменить на листе «{}»")
_ROOM_BELOW, _SPIKE = 0.15, 1.6  # of DSCR; a spike is so many times the usual one
_COVER_STEPS, _MOST_STEPS = (0.1, 0.2, 0.5, 1.0), 7
_BASE, _CHART_ROWS, _MOST_YEARS = 2, 17, 8


class GridAxisCells(NamedTuple):
    label: str
    unit: Unit
    values: Sequence[Live | str]


class TwoWayTable(NamedTuple):
    rows: GridAxisCells
    columns: GridAxisCells
    cells: Mapping[Scheme, list[list[Live]]]
    indicator: str


def cover_axis(series: Sequence[Series], covenant: Reference) -> Axis:
    """Close enough to show the gap to the covenant, with room below. A spike may run off the top."""
    figures = [
        figure for one in series for figure in numbers([*one.y, covenant.value]) if not math.isnan(figure)
    ]
    if not figures:
        return Axis(RATIO)
    (level,) = np.nan_to_num(numbers([covenant.value]), nan=1)
    usual = statistics.median(figure for figure in figures if figure != level or len(set(figures)) == 1)
    low, high = min(figures) - _ROOM_BELOW, min(max(figures), _SPIKE * max(usual, level))
    step = next((step for step in _COVER_STEPS if (high - low) / step <= _MOST_STEPS), None)
    if step is None:
        return Axis(RATIO)
    return Axis(
        RATIO,
        low=round(math.floor(low / step) * step, 2),
        high=round((high // step + 1) * step, 2),
        step=step,
    )


class CaseFigures:
    """Made early for its place among the sheets; `write` once the model is written. Then it gives live figures."""

    def __init__(self, layout: Layout, appraisal: Appraisal, inputs: CaseInputs) -> None:
        self._layout, self._appraisal, self._inputs = layout, appraisal, inputs
        self.names: list[str] = []
        self.grid: TwoWayTable | None = None
        self._width = _BASE + 1 + max(len(inputs.scenarios), *map(len, inputs.table), 3)
        if inputs.scenarios or inputs.table:
            self._sheet = layout.book.add_sheet(Text("Scenarios", "Сценарии"))
        if any(cell.yearly for cell in inputs.inputs):
            self._years = layout.add_sheet(
                Text("Scenario years", "Сценарии по годам"), _YEARS_CAPTION, of_inputs=True
            )

    def live(self, name: str, line: Line, year: int | None = None) -> Live:
        """A scenario's indicator, its DSCR, or any line behind those."""
        return self._workings.live(self._inputs.scenarios[name], line, year)

    def span(self, name: str, line: Line, years: Sequence[int] | None = None) -> str:
        return self._layout.span_at(self._workings.place(self._inputs.scenarios[name], line), years)

    def changes(self, name: str) -> list[tuple[Input, Place]]:
        """All of a scenario's cells, each with its place: a row of years if it is yearly. Most are blank."""
        owner = next(owner for owner in self._inputs.scenario_owners if owner.name == name)
        return [
            (cell, self._layout.places[cell])
            for cells in self._inputs.cells[owner].values()
            for cell in cells
        ]

    def write(self) -> None:
        inputs, appraisal = self._inputs, self._appraisal
        if not (inputs.scenarios or inputs.table):
            return
        sheet = self._sheet
        sheet.put(1, 0, _CAPTION, styles.NOTE_PARAGRAPH, span=self._width)
        sheet.widths |= {0: 46, 1: 14} | dict.fromkeys(range(_BASE, self._width), 14.0)
        sheet.portrait = self._width < 9
        self._write_rows()
        row = self._write_scenarios(3) if inputs.scenarios else 3
        if inputs.table:
            row = self._write_tables(row)
        if inputs.scenarios and appraisal.has_debt:
            for scheme in appraisal.schemes:
                chart = self._cover_chart(scheme)
                self._layout.book.add_chart(sheet, row, chart, width=760, height=height_of(_CHART_ROWS))
                row += _CHART_ROWS

    def _shown(self, line: Line) -> Live:
        """An input that may be blank, as another cell shows it."""
        return Live(self._sheet.if_number(self._layout.ref(line)), self._layout.values.number(line))

    def _put(self, cell: Input, row: int, column: int) -> None:
        self._layout.places[cell] = Place(self._sheet, row, column)
        self._layout.write_input(cell, self._layout.places[cell])

    def _write_rows(self) -> None:
        """Each input that is changed by year: the base case's row, then a row for each scenario."""
        layout, by_line = self._layout, dict[Input, list[tuple[str, Input]]]()
        for owner, own in self._inputs.cells.items():
            for cells in own.values():
                if cells.row is not None and cells.setting.row is not None:
                    by_line.setdefault(cells.setting.row, []).append((owner.label, cells.row))
        for line, rows in by_line.items():
            layout.add_section(self._years, line.label)
            layout.write_copy(line, Place(self._years, layout.take_row(self._years)), BASE_CASE)
            for label, cell in rows:
                layout.add_line(self._years, cell)
                layout.write_labels(cell, layout.places[cell], label)
                layout.write_input(cell, layout.places[cell])

    def _write_scenarios(self, top: int) -> int:
        appraisal, self.names = self._appraisal, list(self._inputs.scenarios)
        compared = compared_indicators(appraisal)
        on_summary = (
            figure.name for figure in headlines.compared(appraisal) if figure.name in CAPACITY.lines
        )
        tests = (*(quarter.name("dscr") for quarter in QUARTERS), "lowest_test", "below_covenant")
        wanted = [*compared, *on_summary, "min_dscr", "min_dscr_year", "min_dscr_quarter", *tests]
        self._workings = add_workings(
            self._layout, appraisal, Text("Scenario workings", "Расчёт сценариев проекта"), wanted
        )
        height = len(compared) + 2
        after = self._write_changes(top + len(appraisal.schemes) * height)
        for position, scheme in enumerate(appraisal.schemes):
            self._write_results(top + position * height, scheme, compared)
        return after

    def _write_results(self, top: int, scheme: Scheme, indicators: Sequence[str]) -> None:
        sheet, layout = self._sheet, self._layout
        first = sheet.header(top, [scheme.label, ""], [BASE_CASE, *self.names])
        for row, indicator in enumerate(indicators, first):
            line, unit = scheme[indicator], shown_unit(scheme[indicator].unit)
            sheet.label(row, line.label, unit)
            sheet.figure(row, _BASE, layout.live(line), unit, bold=True)
            figures = (self.live(name, line) for name in self.names)
            for number, cell in enumerate(sheet.figures(row, _BASE + 1, figures, unit), 1):
                layout.book.names[f"out_scenario_{number}_{scheme.name}_{indicator}"] = cell

    def _write_changes(self, top: int) -> int:
        sheet, layout = self._sheet, self._layout
        row = sheet.header(top, [Text("What changes", "Что меняется"), ""], [BASE_CASE, *self.names])
        columns = [self._inputs.cells[owner] for owner in self._inputs.scenario_owners]
        for key, first in columns[0].items():
            for cells in zip(*(column[key] for column in columns), strict=True):
                if cells[0].yearly:
                    continue
                is_value = cells[0] is first.single
                suffix = _IN_OTHER_YEARS if is_value and first.row is not None else ""
                layout.put_label(sheet, row, cells[0].label + suffix, cells[0].unit)
                if is_value:
                    self._write_base_value(row, first)
                for column, cell in enumerate(cells, _BASE + 1):
                    self._put(cell, row, column)
                row += 1
        for first in columns[0].values():
            if first.row is not None:
                row = self._write_years(row + 1, first.setting, first.row)
        return row + 1

    def _write_years(self, top: int, own: Setting, typed: Input) -> int:
        """The first years in which a scenario differs from the base case, as the model takes them."""
        sheet, layout, values = self._sheet, self._layout, self._layout.values
        line = own.lines[0]
        row = sheet.header(top, [line.label + ", " + _BY_YEAR, ""], [BASE_CASE, *self.names])
        years = self._appraisal.project.cash_flow_years
        figures = {year: [self._in_year(name, own, year) for name in (None, *self.names)] for year in years}
        differing = [year for year in years if len({str(figure.value) for figure in figures[year]}) > 1]
        ahead = [year for year in differing if values.number(timing.is_ahead, year)]
        for year in (ahead or differing)[:_MOST_YEARS]:
            sheet.put(row, 0, year, replace(styles.PLAIN, align="left").showing(YEAR))
            sheet.put(row, 1, line.unit.label, styles.QUIET)
            sheet.figures(row, _BASE, figures[year], line.unit)
            row += 1
        first = (ahead or differing or years)[0]
        sheet.link(row, 0, _EVERY_YEAR.format(self._years.name), layout.ref(typed, first))
        return row + 1

    def _in_year(self, name: str | None, own: Setting, year: int) -> Live:
        """What holds in a year, in the base case if `name` is None: the year's figure, or else the single value."""
        assert own.row is not None
        live = self._layout.live if name is None else partial(self.live, name)
        in_year = live(finished_series(own.row) if own.is_series else own.row, year)
        usual = Live(self._sheet.literal(NOT_AVAILABLE), math.nan)
        if own.single is not None:
            single = live(own.single)
            usual = Live(self._sheet.if_number(single.formula), single.value)
        value = usual.value if math.isnan(numbers([in_year])[0]) else in_year.value
        return Live(f"IF(ISNUMBER({in_year.formula}),{in_year.formula},{usual.formula})", value)

    def _write_base_value(self, row: int, cells: KeyCells) -> None:
        line = cells.setting.single
        if line is not None and line in self._layout.places:
            self._sheet.figure(row, _BASE, self._shown(line), line.unit)
        else:
            self._sheet.put(row, _BASE, _BY_YEAR, styles.QUIET.showing(None))

    def _cover_chart(self, scheme: Scheme) -> Chart:
        layout, line, appraisal = self._layout, scheme["lowest_test"], self._appraisal
        projects = [appraisal.project, *(case.project for case in appraisal.cases.scenarios)]
        first = max(appraisal.project.dates.repayment_years.start, self._first_year_ahead())
        years = range(first, max(first + 1, *(project.dates.repayment_years.stop for project in projects)))
        rows: dict[str, list[Live]] = {BASE_CASE: [layout.live(line, year) for year in years]}
        rows |= {name: [self.live(name, line, year) for year in years] for name in self.names}
        series = [Series(name, years, figures, markers=True) for name, figures in rows.items()]
        covenant = Reference(Text("Covenant", "Ковенант"), layout.live(inputs.covenant))
        name = "scenario_cover" if scheme is CAPACITY else f"{scheme.name}_scenario_cover"
        title = scheme.label + ": " + line.label
        return Chart(name, "line", title, series, Axis(YEAR), cover_axis(series, covenant), [covenant])

    def _first_year_ahead(self) -> int:
        values = self._layout.values
        return next((year for year in values.years if values.number(timing.is_ahead, year)), values.years[0])

    def _write_tables(self, top: int) -> int:
        sheet, layout, appraisal, table = self._sheet, self._layout, self._appraisal, self._inputs.table
        indicator = appraisal.cases.indicator
        workings = add_workings(
            layout, appraisal, Text("Table workings", "Расчёт таблицы"), [indicator], has_many_blocks=True
        )
        after = self._write_side_effects(top + len(appraisal.schemes) * (len(table) + 4))
        cells = {}
        for scheme in appraisal.schemes:
            line = indicator_line(indicator, scheme.name)
            unit = shown_unit(line.unit)
            sheet.band(top, unit.caption(line.label) + ": " + scheme.label, self._width)
            columns = self._write_axis("columns", (top + 1, _BASE), (top + 2, _BASE))
            rows = self._write_axis("rows", (top + 3, 0), (top + 3, 1))
            cells[scheme] = self._write_table(top + 3, line, workings)
            last = top + 2 + len(table), _BASE + len(table[0]) - 1
            layout.book.names[f"out_grid_{scheme.name}"] = sheet.span((top + 3, _BASE), last)
            top += len(table) + 4
        self.grid = TwoWayTable(rows, columns, cells, indicator)
        return after

    def _write_side_effects(self, top: int) -> int:
        """The fixed single values that an axis sets, where its own values are not the model's inputs."""
        inputs, row = self._inputs, top
        on_axes = {*inputs.axis("rows"), *inputs.axis("columns")}
        for owner, own in inputs.cells.items():
            for cell in chain(*own.values()):
                if owner.position is not None and not cell.yearly and cell not in on_axes:
                    self._layout.put_label(self._sheet, row, owner.label + ": " + cell.label, cell.unit)
                    self._put(cell, row, _BASE)
                    row += 1
        return row + (row > top)

    def _write_table(self, top: int, line: Line, workings: Workings) -> list[list[Live]]:
        links = []
        for row, across in enumerate(self._inputs.table, top):
            figures = [workings.live(variant, line) for variant in across]
            refs = self._sheet.figures(row, _BASE, figures, shown_unit(line.unit))
            links.append([Live(ref, figure.value) for ref, figure in zip(refs, figures, strict=True)])
        return links

    def _write_axis(
        self, axis: TableAxis, label_at: tuple[int, int], first: tuple[int, int]
    ) -> GridAxisCells:
        """Its values are inputs in the first scheme's table, and links to those in the second."""
        sheet, layout = self._sheet, self._layout
        asked, cells = getattr(self._appraisal.project.settings.grid, axis), self._inputs.axis(axis)
        declared = DECLARATIONS.get(input_key(asked.key))
        label = declared.label if declared else asked.key
        unit = (declared and declared.unit) or FACTOR
        sheet.put(*label_at, label, styles.BOLD)
        values = list[Live | str]()
        for position, (cell, typed) in enumerate(zip(cells, asked.values, strict=True)):
            at = (first[0], first[1] + position) if axis == "columns" else (first[0] + position, first[1])
            if cell is None:
                sheet.put(*at, str(typed), styles.FIXED)
            elif cell in layout.places:
                sheet.figure(
                    *at, Live(layout.ref(cell, seen_from=sheet), layout.values.number(cell)), unit, bold=True
                )
            else:
                self._put(cell, *at)
            values.append(str(typed) if cell is None else Live(layout.ref(cell), layout.values.number(cell)))
        return GridAxisCells(label, unit, values)
