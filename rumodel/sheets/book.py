"""A workbook in memory, and saving it as an .xlsx file."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import xlsxwriter

from rumodel.core.charts import Chart
from rumodel.core.errors import InputError
from rumodel.core.language import LANGUAGES, Language, Text, printable, translate
from rumodel.core.messages import Message
from rumodel.core.plotting import Plottable
from rumodel.core.report import Reported
from rumodel.core.version import __version__
from rumodel.sheets import fitting, styles
from rumodel.sheets.blueprint import packed_blueprint
from rumodel.sheets.chart_data import CHART_DATA, CHART_DATA_NOTE, ChartData
from rumodel.sheets.native_charts import NativeChart, Placing
from rumodel.sheets.record import record_sheet
from rumodel.sheets.replacing import check_target, seal, write_workbook
from rumodel.sheets.sheet import Sheet, neighbours
from rumodel.sheets.styles import Style

_FIXED_DATE = datetime(2000, 1, 1)  # so that the same inputs give the same bytes
_A4 = 9
_FIRST_PAGE = 33, 9  # the last row and column that a sheet of workings prints


class Book:
    def __init__(self, language: Language = "en", title: str = "") -> None:
        if language not in LANGUAGES:
            raise InputError(Text("lang must be en or ru", "язык должен быть en или ru"))
        self.language = language
        self.title = printable(translate(title, language)).replace("\n", " ")
        self.subject: dict[str, Any] = {}  # what the workbook can be read back as
        self.names: dict[str, str] = {}  # defined names, each with a `Sheet.ref`
        self.charts: list[NativeChart] = []
        self._sheets: list[Sheet] = []
        self._chart_data: ChartData | None = None

    def add_sheet(
        self,
        name: str,
        note: str = "",
        *,
        title: str = "",
        widths: Sequence[float] = (),
        portrait: bool = False,
        workings: bool = False,
        first: bool = False,
    ) -> Sheet:
        """A sheet under its title, by default its name. `widths` are the least of its first columns."""
        sheet = Sheet(translate(name, self.language), self.language, workings, portrait=portrait)
        sheet.widths.update(enumerate(widths))
        sheet.put(0, 0, title or name, styles.TITLE)
        if note:
            sheet.put(1, 0, note, styles.NOTE)
        self._sheets.insert(0 if first else len(self._sheets), sheet)
        return sheet

    def add_chart(
        self,
        sheet: Sheet,
        row: int,
        chart: Chart,
        *,
        column: int = 0,
        offset: int = 0,
        width: int = 560,
        height: int = 320,
        font_size: float = 9,
    ) -> None:
        """Sizes, and the offset to the right, are in pixels. A row is 18 pixels high unless its text wraps."""
        placing = Placing(sheet, row, column, offset, width, height, font_size)
        self.charts.append(NativeChart(chart, placing, self._chart_data or self.add_chart_data_sheet()))

    def add_chart_data_sheet(self, name: str = CHART_DATA) -> ChartData:
        """The sheet for the points of the charts that are added from now on."""
        self._chart_data = ChartData(self.add_sheet(name, CHART_DATA_NOTE, portrait=True, workings=True))
        return self._chart_data

    def charts_on(self, sheet: Sheet) -> list[NativeChart]:
        return [native for native in self.charts if native.placing.sheet is sheet]

    @property
    def sheets(self) -> list[Sheet]:
        return sorted(self._sheets, key=lambda sheet: sheet.workings)

    def save(
        self,
        path: str | PathLike[str],
        *,
        force: bool = False,
        inputs: Iterable[Path] = (),
        tell: Callable[[Message], None] = warnings.warn,
    ) -> Path:
        """Write the file. One of `inputs`, or a workbook that someone has edited, is replaced only by force.

        The workbook of another plant or valuation date is kept beside it, and `tell` gets the note on that.
        """
        target, inputs = Path(path), list(inputs)
        check_target(target, force=force, inputs=inputs)
        self._drop_folders(inputs)
        if note := write_workbook(target, self.to_bytes(), self.subject):
            tell(note)
        return target

    def _drop_folders(self, paths: Iterable[Path]) -> None:
        """Messages name a file by its path, which suits the terminal. A workbook is sent out, so it has the name."""
        names = {str(spelt): path.name for path in paths for spelt in (path, path.absolute())}
        if not names:
            return
        any_path = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))
        for sheet in self._sheets:
            for at, cell in sheet.cells.items():
                if isinstance(cell.value, str) and cell.formula is None and any_path.search(cell.value):
                    sheet.cells[at] = cell._replace(
                        value=any_path.sub(lambda found: names[found[0]], cell.value)
                    )

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        workbook = xlsxwriter.Workbook(buffer, {"in_memory": True})
        workbook.set_properties(
            {"title": self.title[:250], "author": f"rumodel {__version__}", "created": _FIXED_DATE}
        )
        formats: dict[int, Any] = {}  # by identity, which is quicker to look up than equality
        new_format = cache(lambda style: workbook.add_format(style.properties(self.language)))

        def format_of(style: Style) -> Any:
            if id(style) not in formats:
                formats[id(style)] = new_format(style)
            return formats[id(style)]

        record = record_sheet(self.subject, packed_blueprint(self.sheets, self.names), self.language)
        for sheet in (*self.sheets, record):
            worksheet = workbook.add_worksheet(sheet.name)
            _write_cells(sheet, worksheet, format_of)
            _decorate(sheet, worksheet, workbook)
            for chart in self.charts_on(sheet):
                chart.insert(workbook, worksheet)
            _set_up_pages(sheet, worksheet)
        for name, reference in self.names.items():
            workbook.define_name(name, "=" + reference)
        workbook.close()
        with zipfile.ZipFile(buffer, "a") as archive:
            seal(archive, self.subject)
        return buffer.getvalue()


def _write_cells(sheet: Sheet, worksheet: Any, format_of: Callable[[Style], Any]) -> None:
    for (row, column), span in sheet.merged.items():
        worksheet.merge_range(
            row, column, row, column + span - 1, "", format_of(sheet.cells[row, column].style)
        )
    for (row, column), (value, style, formula, _, _) in sheet.cells.items():
        look = format_of(style)
        if formula is not None:
            worksheet.write_formula(row, column, formula, look, "" if value is None else value)
        elif (row, column) in sheet.links:
            target = "internal:" + sheet.links[row, column].replace("$", "")
            worksheet.write_url(row, column, target, look, value)
        elif isinstance(value, str):
            # The space stops XlsxWriter from taking text in <r> tags for markup.
            text = value + (" " if value.endswith("</r>") else "")
            worksheet.write_string(row, column, text, look)
        elif value is None:
            worksheet.write_blank(row, column, None, look)
        else:
            worksheet.write_number(row, column, value, look)
    for row, own in sheet.rows.items():
        look = format_of(own.style)
        for column, value in enumerate(own.values, own.first):
            formula = own.template.format(*neighbours(column))
            worksheet.write_formula(row, column, formula, look, "" if value is None else value)


def _decorate(sheet: Sheet, worksheet: Any, workbook: Any) -> None:
    widths = fitting.column_widths(sheet)
    for column in range(max(widths, default=0) + 1):
        grouping = {"level": 1, "hidden": True} if column in sheet.folded_columns else {}
        if not grouping and column - 1 in sheet.folded_columns:
            grouping = {"collapsed": True}  # the column after a group carries its button
        worksheet.set_column(column, column, widths.get(column, fitting.DEFAULT_WIDTH), None, grouping)
    worksheet.set_default_row(fitting.ROW_HEIGHT)
    for row, height in (fitting.row_heights(sheet, widths) | sheet.heights).items():
        worksheet.set_row(row, height)
    for cells, rule in sheet.validations:
        worksheet.data_validation(cells, rule)
    for cells, condition, look in sheet.highlights:
        rule = {"type": "formula", "criteria": "=" + condition, "format": workbook.add_format(dict(look))}
        worksheet.conditional_format(cells, rule)
    worksheet.hide_gridlines(2)
    if sheet.frozen:
        worksheet.freeze_panes(*sheet.frozen, sheet.frozen[0], sheet.scrolled_to or sheet.frozen[1])


def _set_up_pages(sheet: Sheet, worksheet: Any) -> None:
    if not sheet.portrait:
        worksheet.set_landscape()
    worksheet.set_paper(_A4)
    worksheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.5)
    if sheet.print_scale:
        worksheet.set_print_scale(sheet.print_scale)
    else:
        worksheet.fit_to_pages(sheet.pages_wide, sheet.pages_tall)
    worksheet.set_footer("&L&8rumodel&C&8&A&R&8&P / &N", {"margin": 0.25})
    worksheet.set_h_pagebreaks(sheet.page_breaks)
    if sheet.printed_on_every_page:
        row, column = sheet.printed_on_every_page
        worksheet.repeat_rows(row)
        if sheet.pages_wide > 1 or sheet.scrolled_to:
            worksheet.repeat_columns(0, column)
    if sheet.workings or not sheet.printed:
        # A sheet cannot be left out of printing, and some programs print a blank page for an empty area.
        worksheet.print_area(0, 0, *_FIRST_PAGE)
        worksheet.fit_to_pages(1, 1)
    elif sheet.last_printed_column is not None:
        last_row = max(row for row, _ in sheet.cells)
        worksheet.print_area(0, sheet.scrolled_to or 0, last_row, sheet.last_printed_column)


class Exportable(Reported, Plottable):
    """A result gives `report`, `_content`, `to_book` and `input_paths`; the rest follows from those."""

    def to_book(self, lang: Language = "en") -> Book:
        """The workbook in memory."""
        raise NotImplementedError

    @property
    def input_paths(self) -> list[Path]:
        """Files that no output may replace."""
        raise NotImplementedError

    def _chart_groups(self, lang: Language) -> list[list[Chart]]:
        book = self.to_book(lang)
        return [[native.chart for native in book.charts_on(sheet)] for sheet in book.sheets]

    def to_excel(self, path: str | PathLike[str], *, lang: Language = "en", force: bool = False) -> Path:
        """Write the workbook. An input, or a workbook that was edited, is replaced only with `force`.

        The workbook of another plant or valuation date is kept under a name with its date, with a warning.
        """
        return self.to_book(lang).save(path, force=force, inputs=self.input_paths)
