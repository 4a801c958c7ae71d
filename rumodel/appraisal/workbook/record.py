"""The hidden sheet that holds the whole project, so that a workbook can be read back without its files."""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from rumodel.appraisal.figures import Appraisal
from rumodel.core.errors import InputError, naming
from rumodel.core.fields import FormatVersion
from rumodel.core.language import LANGUAGES, Language, Text
from rumodel.core.version import WORKBOOK_FORMAT, __version__
from rumodel.market import Market, SourceFile
from rumodel.model import given
from rumodel.project.file import ProjectFile
from rumodel.project.project import Project
from rumodel.project.rules import RuleBook
from rumodel.sheets.book import Book
from rumodel.studies.conventional.inputs import ConventionalFile
from rumodel.studies.conventional.plant import ConventionalPlant

if TYPE_CHECKING:
    from rumodel.sheets.saved import SavedWorkbook

SHEET = "rumodel"
_FORMAT_ROW, _VERSION_ROW, _LANGUAGE_ROW, _FIRST_CONTENT_ROW = range(1, 5)
_CHUNK = 8000  # characters in a cell
_LARGEST_CONTENT = 50_000_000


@dataclass(frozen=True)
class Record:
    """What the workbook was written from. A project's average bid and premium are settled."""

    subject: Project | ConventionalPlant
    language: Language
    version: str


def add_record(book: Book, appraisal: Appraisal) -> None:
    project = appraisal.project
    settings = _without_folders(project.settings.document())
    for line in (given.average_bid, given.feed_in_premium):
        section, key = line.key.split(".")
        settings[section][key] = appraisal.values.number(line)
    content = {
        "settings": settings,
        "rules": project.rule_book.model_dump(mode="json", exclude_defaults=True),
        "rules_file": project.rules_file and project.rules_file.model_dump(mode="json"),
        "market": project.market.model_dump(mode="json"),
        "reference": project.reference,
    }
    _write(book, content)


def add_plant_record(book: Book, plant: ConventionalPlant) -> None:
    settings = plant.settings.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    _write(book, {"conventional": _without_folders(settings), "market": plant.market.model_dump(mode="json")})


def _write(book: Book, content: dict[str, Any]) -> None:
    packed = base64.b64encode(zlib.compress(json.dumps(content, sort_keys=True).encode())).decode()
    sheet = book.add_sheet(SHEET, workings=True)
    sheet.hidden = True
    sheet.put(0, 0, "rumodel reads the project back from this sheet (JSON, zlib, base64). Do not change it.")
    chunks = [("project", ":" + packed[start : start + _CHUNK]) for start in range(0, len(packed), _CHUNK)]
    entries: list[tuple[str, str | int]] = [
        ("format", WORKBOOK_FORMAT),
        ("version", __version__),
        ("language", book.language),
        *chunks,
    ]
    for row, (label, value) in enumerate(entries, _FORMAT_ROW):
        sheet.put(row, 0, label)
        sheet.put(row, 1, value)


def _without_folders(table: dict[str, Any]) -> dict[str, Any]:
    """A workbook is passed around, so it names files but not where they lay."""

    def cleaned(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _without_folders(value)
        return PureWindowsPath(value).name if str(key).endswith("file") and isinstance(value, str) else value

    return {key: cleaned(key, value) for key, value in table.items()}


def is_rumodel_workbook(path: Path) -> bool:
    from rumodel.sheets.saved import SavedWorkbook

    try:
        return SHEET in SavedWorkbook(path).sheet_names
    except InputError:
        return False


def read_record(saved: SavedWorkbook) -> Record:
    path = saved.path
    if SHEET not in saved.sheet_names:
        raise InputError(
            Text(
                "{}: is not a project workbook that rumodel wrote: it lacks the hidden sheet 'rumodel'. To check "
                "someone else's figures, use: rumodel audit PROJECT --against FILE",
                "{}: это не книга проекта, записанная rumodel: в ней нет скрытого листа 'rumodel'. Чужие цифры "
                "проверяет команда: rumodel audit ПРОЕКТ --against ФАЙЛ",
            ).format(path)
        )
    cells = {row: value for (row, column), value in saved.cells(SHEET).items() if column == 1}
    with naming(f"{path}: format"):
        FormatVersion(WORKBOOK_FORMAT).parse(cells.get(_FORMAT_ROW, ""))
    try:
        packed = "".join(cells[row] for row in sorted(cells) if row >= _FIRST_CONTENT_ROW)
        unpacker = zlib.decompressobj()
        content = json.loads(unpacker.decompress(base64.b64decode(packed), _LARGEST_CONTENT))
        language = LANGUAGES[LANGUAGES.index(cells[_LANGUAGE_ROW])]
        return Record(_subject(content, path), language, str(cells[_VERSION_ROW]))
    except (ValueError, KeyError, TypeError, zlib.error):
        raise InputError(
            Text(
                "{}: the hidden sheet 'rumodel' has been changed, so the project cannot be read back",
                "{}: скрытый лист 'rumodel' изменён, поэтому проект нельзя прочитать",
            ).format(path)
        ) from None


def _subject(content: dict[str, Any], path: Path) -> Project | ConventionalPlant:
    market = Market.model_validate(content["market"])
    if "conventional" in content:
        return ConventionalPlant(
            ConventionalFile.model_validate(content["conventional"]), str(path), path, market
        )
    return Project(
        settings=ProjectFile.model_validate(content["settings"]),
        rule_book=RuleBook.model_validate(content["rules"]),
        origin=str(path),
        folder=path.parent,
        path=path,
        reference=content["reference"],
        rules_file=content["rules_file"] and SourceFile.model_validate(content["rules_file"]),
        market=market,
    )
