"""The sheets of an .xlsx or an old .xls workbook as grids."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.xlsx import checked_archive, guarded, open_workbook
from rumodel.readers.grid import Grid, Moment, Number, grid_of

# Given the names of all sheets and of the visible ones, it returns those to read.
Chooser = Callable[[list[str], list[str]], list[str]]

_OTHER_FORMATS = {"content.xml": ".ods", "xl/workbook.bin": ".xlsb"}
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LIMIT_TEXTS, _LIMIT_CELLS = 1_000_000, 5_000_000
_FILLED_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]+)\d+"(?:[^>]*[^/>])?>')
_PERCENT = re.compile(r'("[^"]*"|\\.|[^"%\\])*%')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_FORMULA = re.compile(rb'<c [^>]*?\br="(\w+)"[^>]*><f[ >/][^<]*(?:</f>)?(?:<v>([^<]*)</v>|<v ?/>)?</c>')


def read_xlsx(content: bytes, name: str, choose: Chooser) -> list[Grid]:
    with guarded(name):
        archive = zipfile.ZipFile(checked_archive(content, name))
        texts = sum(archive.read(part).count(b"<si") for part in archive.namelist() if "haredStrings" in part)
        is_strict = "_rels/.rels" in archive.namelist() and b"purl.oclc.org" in archive.read("_rels/.rels")
    if texts > _LIMIT_TEXTS:
        raise _too_large(name)
    for form in [form for part, form in _OTHER_FORMATS.items() if part in archive.namelist()] + [
        "Strict Open XML"
    ] * is_strict:
        finding = Text(
            "{} files are not read: save it as .xlsx", "файлы {} не читаются: сохраните его как .xlsx"
        )
        raise InputError(Message("other_format", finding.format(form), place=name))
    book, grids = open_workbook(content, name, rich_text=True), []
    sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
    for title in choose(list(sheets), [title for title in sheets if sheets[title].sheet_state == "visible"]):
        with guarded(name):
            # In its quick mode, openpyxl tells neither hidden rows nor formulas from their results.
            markup = archive.read(sheets[title]._worksheet_path)
            _refuse_unsaved(markup, name, title, bool(book.calculation and book.calculation.fullCalcOnLoad))
            width = _width(markup, name)
            sheets[title].reset_dimensions()
            grid = grid_of(map(_xlsx_row, sheets[title].iter_rows(max_col=width)), name, title)
        hidden = frozenset(map(int, _HIDDEN_ROW.findall(markup)))
        grids.append(replace(grid, hidden=hidden, from_1904=book.epoch.year == 1904))
    return grids


def _width(markup: bytes, name: str) -> int | None:
    """To the last column that holds anything: openpyxl would pad each row up to a far-off empty cell."""
    from openpyxl.utils import column_index_from_string

    if markup.count(b"<c") > _LIMIT_CELLS:
        raise _too_large(name)
    letters = {found[1] for found in _FILLED_CELL.finditer(markup)}
    width = max((column_index_from_string(one.decode()) for one in letters), default=0)
    if width * markup.count(b"<row") > 10 * _LIMIT_CELLS:
        raise _too_large(name)
    return width or None


def _too_large(name: str) -> InputError:
    finding = Text(
        "too large: a workbook may hold {:,} texts, and {:,} cells on a sheet. Save the data as CSV",
        "файл слишком велик: в книге допустимо {:,} текстов и {:,} ячеек на листе. Сохраните данные как CSV",
    )
    return InputError(Message("too_large", finding.format(_LIMIT_TEXTS, _LIMIT_CELLS), place=name))


def _xlsx_row(row: tuple[Any, ...]) -> list[str]:
    return ["" if cell.value is None else _typed(cell.value, cell.number_format) for cell in row]


def _of_runs(runs: list[Any]) -> str:
    """Text in several fonts. A raised digit is a footnote mark, and must not join the figure before it."""
    is_raised = [getattr(getattr(run, "font", None), "vertAlign", None) == "superscript" for run in runs]
    return "".join(str(run).translate(_RAISED if up else {}) for run, up in zip(runs, is_raised, strict=True))


def _refuse_unsaved(markup: bytes, name: str, sheet: str, is_recalculated_on_load: bool) -> None:
    formulas = [found for found in _FORMULA.finditer(markup) if b't="str"' not in found[0]]
    unsaved = [found for found in formulas if not found[2]]
    if is_recalculated_on_load and all(found[2] == b"0" for found in formulas):
        unsaved = formulas  # programs that cannot calculate save a zero for every formula
    if unsaved:
        finding = Text(
            "cell {} holds a formula with no saved result ({:,} in all)",
            "в ячейке {} формула без сохранённого результата (всего таких {:,})",
        ).format(f"{sheet}!{unsaved[0][1].decode()}", len(unsaved))
        remedy = Text(
            "Open the file in Excel or LibreOffice and save it",
            "Откройте файл в Excel или LibreOffice и сохраните",
        )
        raise InputError(Message("unsaved_formula", finding, remedy, place=name))


def read_xls(content: bytes, name: str, choose: Chooser) -> list[Grid]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        finding = Text(
            "is protected by a password: save it without one", "защищён паролем: сохраните без пароля"
        )
        raise InputError(Message("password", finding, place=name))

    def cells(row: list[Any]) -> Iterator[str]:
        for cell in row:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield xlrd.error_text_from_code[cell.value]
            elif cell.ctype == xlrd.XL_CELL_DATE:
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
                yield _typed(moment.time() if cell.value < 1 else moment, "")
            else:
                yield _typed(cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str)

    grids = []
    with guarded(name):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        for title in choose(book.sheet_names(), [one.name for one in book.sheets() if not one.visibility]):
            sheet = book.sheet_by_name(title)
            grid = grid_of((list(cells(row)) for row in sheet.get_rows()), name, title)
            hidden = frozenset(row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden)
            grids.append(replace(grid, hidden=hidden, from_1904=bool(book.datemode)))
    return grids


def _typed(value: object, number_format: str | None) -> str:
    if isinstance(value, list):
        return _of_runs(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Number.of(value, percent="%" in (shown := number_format or "") and bool(_PERCENT.match(shown)))
    if isinstance(value, datetime):  # to the second: hours made by adding 1/24 fall just short
        return Moment.of((value + timedelta(seconds=0.5)).replace(microsecond=0))
    if isinstance(value, date):
        return Moment.of(datetime.combine(value, time()))
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).replace("_x000D_", " ").strip()
