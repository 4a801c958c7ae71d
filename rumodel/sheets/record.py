"""The last sheet of every workbook: its record of what it was written from, and its blueprint."""

from __future__ import annotations

import base64
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path, PureWindowsPath
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.fields import FormatVersion
from rumodel.core.language import LANGUAGES, Language, Text, printable
from rumodel.core.messages import Message
from rumodel.core.version import WORKBOOK_FORMAT, __version__
from rumodel.sheets import styles
from rumodel.sheets.saved import SavedWorkbook
from rumodel.sheets.sheet import Sheet
from rumodel.sheets.styles import Style

SHEET = "rumodel"
_CHUNK, _LISTED_CHUNK = 8000, 2000  # characters in a cell; a row can be tall enough for the second
_LARGEST_CONTENT = 30_000_000
_FILE = re.compile(r"\.(csv|tsv|txt|xls[xm]?|xml|json|html?|toml)$", re.IGNORECASE)
_TITLE = Text("The record of this workbook", "Запись этой книги")
_CAPTION = Text(
    "rumodel reads this sheet to load and to audit the workbook, so do not change it. It keeps the inputs as they "
    "were first written. For a copy without the values that you have typed over, use `rumodel run` on this file.",
    "По этому листу rumodel загружает и проверяет книгу, поэтому не меняйте его. Исходные данные хранятся здесь в "
    "первоначальном виде. Копию без заменённых вами значений даёт `rumodel run` для этого файла.",
)
_SETTINGS = ("settings", "conventional")
_TITLES = (
    Text("Inputs and scenarios as first written", "Исходные данные и сценарии при записи"),
    Text("What was read from files, the rules, and notes", "Прочитанное из файлов, правила и примечания"),
)
_ENCODED = Text(
    "The same, with each cell as first written (JSON, zlib, base64)",
    "То же и все ячейки при записи (JSON, zlib, base64)",
)
_LISTED, _ENCODED_STYLE = Style(wrap=True, align="left", at_top=True), replace(styles.QUIET, align="fill")
_ABOUT, _CONTENT = ("format", "version", "language"), "content"


@dataclass(frozen=True)
class WorkbookRecord:
    format: int
    version: str
    language: Language
    content: dict[str, Any]  # the subject's own keys, and "blueprint"


def record_sheet(subject: dict[str, Any], blueprint: dict[str, Any], language: Language) -> Sheet:
    """Whatever is encoded here is also in plain sight: the subject on this sheet, and the blueprint on the others."""
    sheet = Sheet(SHEET, language, workings=True, widths={0: 46, 1: 120}, fixed_widths=True)
    sheet.put(0, 0, _TITLE, styles.BOLD)
    sheet.put(0, 1, _CAPTION, styles.NOTE_PARAGRAPH)
    row = _put_rows(sheet, 1, zip(_ABOUT, (WORKBOOK_FORMAT, __version__, language), strict=True), _LISTED)
    for title, rows in zip(_TITLES, _listing(json.loads(json.dumps(subject))), strict=True):
        if rows:
            sheet.band(row + 1, title, 2)
            row = _put_rows(sheet, row + 2, rows, _LISTED)
    packed = base64.b64encode(
        zlib.compress(json.dumps(subject | {"blueprint": blueprint}).encode(), 3)
    ).decode()
    sheet.band(row + 1, _ENCODED, 2)
    _put_rows(sheet, row + 2, ((_CONTENT, ":" + chunk) for chunk in _chunks(packed, _CHUNK)), _ENCODED_STYLE)
    return sheet


def _put_rows(sheet: Sheet, row: int, rows: Iterable[tuple[str, Any]], style: Style) -> int:
    for label, value in rows:
        sheet.put(row, 0, label, style)
        sheet.put(row, 1, value, style)
        row += 1
    return row


def _chunks(text: str, size: int) -> list[str]:
    return [text[start : start + size] for start in range(0, len(text), size)]


def _listing(content: dict[str, Any]) -> list[list[tuple[str, str]]]:
    """The rows of the settings, by their keys in the project file, and the rows of the rest."""
    settings = [row for part in _SETTINGS for row in _rows("", content.get(part))]
    rest = {key: value for key, value in content.items() if key not in (*_SETTINGS, "blueprint")}
    return [settings, list(_rows("", rest))]


def _rows(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """A table by year takes one row."""
    if isinstance(value, dict) and not all(name[:4].isdigit() for name in value):
        for name, own in value.items():
            yield from _rows(f"{key}.{name}" if key else name, own)
    elif value not in (None, {}, []):
        is_table = isinstance(value, list) and all(isinstance(each, dict) for each in value)
        for each in value if is_table else [value]:
            text = printable(each if isinstance(each, str) else json.dumps(each, ensure_ascii=False))
            yield from ((printable(key), chunk) for chunk in _chunks(text, _LISTED_CHUNK))


def misstated_inputs(saved: SavedWorkbook, record: WorkbookRecord) -> list[str]:
    """The keys that the sheet lists otherwise than the record has them."""

    def words(row: Iterable[Any]) -> tuple[str, ...]:
        return tuple(" ".join(map(str, row)).split())

    listed = set(map(words, saved.rows(SHEET, 2)))
    return [row[0] for rows in _listing(record.content) for row in rows if words(row) not in listed]


def without_folders(settings: dict[str, Any]) -> dict[str, Any]:
    """A workbook is passed around, so it names files but not where they lay. Namesakes are numbered."""
    names: dict[str, str] = {}

    def stripped(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {name: stripped(own, str(name)) for name, own in value.items()}
        if isinstance(value, list):
            return [stripped(own, key) for own in value]
        if not isinstance(value, str) or not (
            key.endswith("file") or (key != "name" and _FILE.search(value))
        ):
            return value
        if value not in names:
            path = PureWindowsPath(value)
            numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
            names[value] = next(name for name in chain([path.name], numbered) if name not in names.values())
        return names[value]

    return dict(stripped(settings, ""))


def is_rumodel_workbook(path: Path) -> bool:
    try:
        return SHEET in SavedWorkbook(path).sheet_names
    except InputError:
        return False


def read_record(saved: SavedWorkbook) -> WorkbookRecord:
    if SHEET not in saved.sheet_names:
        finding = Text(
            "is not a project workbook that rumodel wrote: it lacks the sheet 'rumodel'",
            "это не книга проекта, записанная rumodel: в ней нет листа 'rumodel'",
        )
        remedy = Text(
            "To check someone else's figures, use: rumodel audit PROJECT --against FILE",
            "Чужие цифры проверяет команда: rumodel audit ПРОЕКТ --against ФАЙЛ",
        )
        raise InputError(Message("no_record", finding, remedy).at(str(saved.path)))
    rows = saved.rows(SHEET, 2)
    number, version, language = (next((value for label, value in rows if label == key), "") for key in _ABOUT)
    number = FormatVersion(WORKBOOK_FORMAT).parse_as(f"{saved.path}: format", number)
    with refusing_damaged_record(saved.path):
        packed = "".join(value for label, value in rows if label in (_CONTENT, "project"))  # as it once was
        content = json.loads(zlib.decompressobj().decompress(base64.b64decode(packed), _LARGEST_CONTENT))
        return WorkbookRecord(number, str(version), LANGUAGES[LANGUAGES.index(language)], dict(content))


@contextmanager
def refusing_damaged_record(path: Path) -> Iterator[None]:
    """Anything can be wrong in a record that someone has changed."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        finding = Text(
            "the sheet 'rumodel' has been changed, so the workbook cannot be checked or read back",
            "лист 'rumodel' изменён, поэтому книгу нельзя ни проверить, ни прочитать",
        )
        raise InputError(Message("damaged_record", finding).at(str(path))) from None
