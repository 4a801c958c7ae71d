"""The hidden sheet of every workbook: its blueprint, and what it was written from."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.fields import FormatVersion
from rumodel.core.language import LANGUAGES, Language, Text
from rumodel.core.version import WORKBOOK_FORMAT, __version__
from rumodel.sheets.saved import SavedWorkbook
from rumodel.sheets.sheet import Sheet

SHEET = "rumodel"
_FORMAT_ROW, _VERSION_ROW, _LANGUAGE_ROW, _FIRST_CONTENT_ROW = range(1, 5)
_CHUNK = 8000  # characters in a cell
_LARGEST_CONTENT = 30_000_000
_CAPTION = Text(
    "rumodel reads this sheet to audit the workbook and to load it (JSON, zlib, base64). Do not change it.",
    "По этому листу rumodel проверяет и загружает книгу (JSON, zlib, base64). Не меняйте его.",
)


@dataclass(frozen=True)
class WorkbookRecord:
    format: int
    version: str
    language: Language
    content: dict[str, Any]  # the subject's own keys and, from format 2, "blueprint"


def record_sheet(content: dict[str, Any], language: Language) -> Sheet:
    packed = base64.b64encode(zlib.compress(json.dumps(content).encode(), 3)).decode()
    sheet = Sheet(SHEET, language, workings=True, hidden=True)
    sheet.put(0, 0, _CAPTION)
    chunks = [("content", ":" + packed[start : start + _CHUNK]) for start in range(0, len(packed), _CHUNK)]
    about: dict[str, str | int] = {"format": WORKBOOK_FORMAT, "version": __version__, "language": language}
    for row, (label, value) in enumerate([*about.items(), *chunks], _FORMAT_ROW):
        sheet.put(row, 0, label)
        sheet.put(row, 1, value)
    return sheet


def without_folders(table: Any, key: str = "") -> Any:
    """A workbook is passed around, so it names files but not where they lay."""
    if isinstance(table, dict):
        return {name: without_folders(value, str(name)) for name, value in table.items()}
    if isinstance(table, list):
        return [without_folders(value, key) for value in table]
    return PureWindowsPath(table).name if key.endswith("file") and isinstance(table, str) else table


def is_rumodel_workbook(path: Path) -> bool:
    try:
        return SHEET in SavedWorkbook(path).sheet_names
    except InputError:
        return False


def read_record(saved: SavedWorkbook) -> WorkbookRecord:
    if SHEET not in saved.sheet_names:
        raise InputError(
            Text(
                "{}: is not a project workbook that rumodel wrote: it lacks the hidden sheet 'rumodel'. To check "
                "someone else's figures, use: rumodel audit PROJECT --against FILE",
                "{}: это не книга проекта, записанная rumodel: в ней нет скрытого листа 'rumodel'. Чужие цифры "
                "проверяет команда: rumodel audit ПРОЕКТ --against ФАЙЛ",
            ).format(saved.path)
        )
    cells = {row: value for (row, column), value in saved.cells(SHEET).items() if column == 1}
    version = FormatVersion(WORKBOOK_FORMAT).parse_as(f"{saved.path}: format", cells.get(_FORMAT_ROW, ""))
    with refusing_damaged_record(saved.path):
        packed = "".join(cells[row] for row in sorted(cells) if row >= _FIRST_CONTENT_ROW)
        content = json.loads(zlib.decompressobj().decompress(base64.b64decode(packed), _LARGEST_CONTENT))
        return WorkbookRecord(
            version, str(cells[_VERSION_ROW]), LANGUAGES[LANGUAGES.index(cells[_LANGUAGE_ROW])], dict(content)
        )


@contextmanager
def refusing_damaged_record(path: Path) -> Iterator[None]:
    """Anything can be wrong in a record that someone has changed."""
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error):
        raise InputError(
            Text(
                "{}: the hidden sheet 'rumodel' has been changed, so the workbook cannot be checked or read back",
                "{}: скрытый лист 'rumodel' изменён, поэтому книгу нельзя ни проверить, ни прочитать",
            ).format(path)
        ) from None
