"""The cells of an .xlsx file from outside, streamed within limits.

openpyxl builds an object for every style and empty cell, so a small file can cost it minutes and gigabytes.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from rumodel.core.decoding import read_bytes, too_large
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables.grid import LIMIT_BYTES, column_index

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0"  # both the old .xls format and a workbook with a password
LIMIT_TAGS = 16_000_000  # about four million cells
_MOST_IDLE_TAGS = 2_000_000  # that hold no value: styles, empty cells
_MOST_STRING_TAGS = 5_000_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_NARROWEST = 0.5  # a row or column this small shows nothing

Attributes = dict[str, str]


class ErrorValue(str):
    """Such as #DIV/0!"""


class IsoDate(str):
    """A date that the file holds as ISO 8601 text. To a spreadsheet it is a day number like any other."""


class Look(NamedTuple):
    number_format: str = "General"
    color: str = ""  # of the font, as RRGGBB


class StoredCell(NamedTuple):
    """Rows and columns count from 0. With a formula, `value` is its saved result, if there is one."""

    row: int
    column: int
    value: str | float | bool | None
    formula: str | None
    look: Look


@dataclass
class Concealed:
    """What a sheet does not show as it is."""

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    reformatted: list[str] = field(default_factory=list)  # ranges with a conditional number format


def open_xlsx(path: Path) -> Xlsx:
    """InputError if the file is too large, locked or damaged."""
    return Xlsx(read_bytes(path, LIMIT_BYTES), str(path))


class Xlsx:
    def __init__(self, content: bytes, name: str) -> None:
        if content.startswith(OLE_MARK):
            raise InputError(
                Text(
                    "{}: is an old .xls file or is protected by a password: save it as a plain .xlsx",
                    "{}: файл в старом формате .xls или защищён паролем: сохраните его как обычный .xlsx",
                ).format(name)
            )
        self.name, self._tags, self._idle_tags = name, 0, 0
        with guarded(name):
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            # zipfile never yields more than a member's declared size, so the declared sizes can be trusted.
            if (size := sum(part.file_size for part in self._archive.infolist())) > LIMIT_BYTES:
                raise too_large(name, size, LIMIT_BYTES)
            self._parts = {
                part.replace("\\", "/").lower().lstrip("/"): part for part in self._archive.namelist()
            }
            self._read_workbook()

    def _read_workbook(self) -> None:
        main = next(part for kind, part in self._relations("").values() if kind == "officeDocument")
        related, elements = self._relations(main), self._elements(main)
        self.is_strict = "purl.oclc.org" in elements[0][1].get("xmlns", "")
        self.settings = {
            key: value
            for tag, given, _ in elements
            if tag in ("workbookPr", "calcPr")
            for key, value in given.items()
        }
        self.names = {
            given["name"]: text
            for tag, given, text in elements
            if tag == "definedName" and "localSheetId" not in given
        }
        self.sheets: dict[str, str] = {}  # the part of each
        self.hidden_sheets: set[str] = set()
        for given in (given for tag, given, _ in elements if tag == "sheet"):
            kind, part = related[next(value for key, value in given.items() if key.endswith(":id"))]
            if kind == "worksheet":
                self.sheets[_unescaped(given["name"])] = part
            if given.get("state", "visible") != "visible":
                self.hidden_sheets.add(_unescaped(given["name"]))
        parts = dict(related.values())
        self._strings = (
            self._read_strings(parts["sharedStrings"]) if parts.get("sharedStrings") in self._parts else []
        )
        self._read_styles(self._elements(parts["styles"]) if parts.get("styles") in self._parts else [])

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(part)
        return {
            given["Id"]: (
                given["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, given["Target"])).lower().lstrip("/"),
            )
            for tag, given, _ in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _read_strings(self, part: str) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        marks = {"rPh": 0, "r": 0}  # a phonetic guide is no part of the text
        is_raised = False

        def start(tag: str, given: Attributes) -> None:
            nonlocal is_raised
            marks[tag] = len(pieces)
            if tag in ("r", "vertAlign"):
                is_raised = given.get("val") == "superscript"

        def end(tag: str) -> None:
            if tag == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()
            elif tag == "rPh":
                del pieces[marks[tag] :]
            elif tag == "r" and is_raised and "".join(pieces[: marks[tag]])[-1:].isdigit():
                # A footnote's number must not become one more digit of the figure before it.
                pieces[marks[tag] :] = ["".join(pieces[marks[tag] :]).translate(_RAISED)]

        self._parse(part, start, end, pieces, most=_MOST_STRING_TAGS)
        return strings

    def _read_styles(self, elements: list[tuple[str, Attributes, str]]) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        formats, colors, section, conditional = dict(BUILTIN_FORMATS), [], "", -1
        self._looks: list[Look] = []
        self._reformatting: set[str] = set()
        for tag, given, _ in elements:
            match section, tag:
                case _, "numFmts" | "fonts" | "fills" | "cellStyleXfs" | "cellXfs" | "cellStyles" | "dxfs":
                    section = tag
                case "numFmts", "numFmt":
                    formats[int(given["numFmtId"])] = given.get("formatCode", "General")
                case "fonts", "font":
                    colors.append("")
                case "fonts", "color":
                    colors[-1] = given.get("rgb", "")[-6:].upper()
                case "cellXfs", "xf":
                    font = int(given.get("fontId", 0))
                    shown = formats.get(int(given.get("numFmtId", 0)), "General")
                    self._looks.append(Look(shown, colors[font] if font < len(colors) else ""))
                case "dxfs", "dxf":
                    conditional += 1
                case "dxfs", "numFmt" if given.get("formatCode", "").lower() != "general":
                    self._reformatting.add(str(conditional))

    def read(self, sheet: str, take: Callable[[StoredCell], None]) -> Concealed:
        """Passes each cell that is not empty to `take`."""
        concealed, pieces = Concealed(), list[str]()
        shared: dict[str, tuple[str, str]] = {}
        row = column = -1
        letters = 0
        cell: Attributes = {}
        of_formula: Attributes = {}
        value: str | None = None
        formula: str | None = None

        def start(tag: str, given: Attributes) -> None:
            nonlocal row, column, cell, of_formula, value, formula
            if tag == "c":
                cell, value, formula = given, None, None
                column = column_index(given["r"].rstrip("0123456789")) if "r" in given else column + 1
            elif tag == "row":
                row, column = int(given["r"]) - 1 if "r" in given else row + 1, -1
                if _is_hidden(given, "ht"):
                    concealed.rows.add(row)
            elif tag == "f":
                of_formula = given
            elif tag == "col" and _is_hidden(given, "width") and len(concealed.columns) < 16_384:
                concealed.columns.update(range(int(given["min"]) - 1, min(int(given["max"]), 16_384)))
            elif tag == "conditionalFormatting":
                cell = given
            elif tag == "cfRule" and given.get("dxfId") in self._reformatting:
                concealed.reformatted.append(cell.get("sqref", "A1"))

        def end(tag: str) -> None:
            nonlocal value, formula, letters
            if tag == "c":
                if value or formula is not None:
                    typed, style = self._value(value, cell.get("t", "n")), int(cell.get("s", 0))
                    letters += len(typed) if isinstance(typed, str) else 0
                    if letters > LIMIT_BYTES:  # one long text, shared by many cells
                        raise too_large(self.name, letters, LIMIT_BYTES)
                    look = self._looks[style] if style < len(self._looks) else Look()
                    take(StoredCell(row, column, typed, formula, look))
            elif tag in ("v", "t"):
                value = (value or "") + "".join(pieces)
            elif tag == "f":
                formula = _own_formula("".join(pieces), of_formula.get("si"), cell.get("r", "A1"), shared)
            pieces.clear()

        with guarded(self.name):
            self._parse(self.sheets[sheet], start, end, pieces)
        return concealed

    def _value(self, text: str | None, kind: str) -> str | float | bool | None:
        if text is None or (not text.strip() and kind not in ("str", "inlineStr")):
            return None
        if kind == "n":
            return float(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return text.strip() in ("1", "true")
        if kind == "d":
            return IsoDate(text.strip())
        return ErrorValue(text) if kind == "e" else _unescaped(text)

    def _elements(self, part: str) -> list[tuple[str, Attributes, str]]:
        """A small part's elements in order, each with its attributes and text."""
        found: list[tuple[str, Attributes, str]] = []
        pieces: list[str] = []

        def end(tag: str) -> None:
            if pieces:
                found[-1] = (*found[-1][:2], "".join(pieces))
                pieces.clear()

        self._parse(
            part, lambda tag, given: found.append((tag, given, "")), end, pieces, most=_MOST_IDLE_TAGS // 4
        )
        return found

    def _parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        pieces: list[str],
        most: int = LIMIT_TAGS,
    ) -> None:
        """Text inside the elements that hold a value is added to `pieces`."""
        content = self._archive.read(self._parts[part])
        tags = content.count(b"<")
        self._tags += tags
        self._idle_tags += max(
            0, tags - 4 * (content.count(b"v>") + content.count(b"t>") + content.count(b"f>"))
        )
        if tags > most or self._tags > LIMIT_TAGS or self._idle_tags > _MOST_IDLE_TAGS:
            raise InputError(
                Text(
                    "{}: too large: it holds millions of cells, styles or texts. Copy the table alone into a new "
                    "workbook, or save it as CSV",
                    "{}: файл слишком велик: в нём миллионы ячеек, стилей или строк. Скопируйте таблицу в новую "
                    "книгу или сохраните её как CSV",
                ).format(self.name)
            )
        parser = expat.ParserCreate()
        parser.buffer_text = True

        def opened(tag: str, given: Attributes) -> None:
            tag = _local(tag)
            parser.CharacterDataHandler = pieces.append if tag in ("v", "t", "f", "definedName") else None
            start(tag, given)

        def closed(tag: str) -> None:
            parser.CharacterDataHandler = None
            end(_local(tag))

        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.Parse(content, True)


def refuse_entities(*declared: object) -> None:
    raise ValueError("entities can swell without limit")


def _local(tag: str) -> str:
    return tag.rpartition(":")[2] if ":" in tag else tag


def _is_hidden(given: Attributes, size: str) -> bool:
    return given.get("hidden") in ("1", "true") or float(given.get(size, 1)) < _NARROWEST


def _own_formula(text: str, group: str | None, at: str, shared: dict[str, tuple[str, str]]) -> str:
    """Excel writes a formula that was filled across only once."""
    if group is None:
        return text
    if text:
        shared[group] = text, at
        return text
    from openpyxl.formula.translate import Translator

    first, origin = shared[group]
    return str(Translator("=" + first, origin).translate_formula(at))[1:]


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).encode(errors="replace").decode()


@contextmanager
def guarded(name: str) -> Iterator[None]:
    """A damaged workbook can raise almost any exception; this makes it one InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            Text(
                "{}: is not an Excel workbook, or is damaged ({})",
                "{}: это не книга Excel, или она повреждена ({})",
            ).format(name, type(error).__name__)
        ) from None
