"""Tables inside a web page, and flat records in JSON or XML, as grids."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from html.parser import HTMLParser
from typing import Any
from xml.parsers import expat

from rumodel.core.decoding import too_large
from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.tables.grid import Grid, Stored, grid_of, too_many_rows
from rumodel.tables.xlsx import refuse_entities

LIMIT_CHARACTERS = 30_000_000  # these forms are parsed whole, at many times their size in memory
_MOST_ITEMS = 3_000_000
_MOST_FIELDS = 500
_WIDEST_SPAN = 100
MARKUP = re.compile(
    r'\s*(<[?!]|<[a-z](?s:.{0,5000}?)(</|/>)|<(html|table)|\{\s*"|\[\s*[\[{])', re.IGNORECASE
)  # not <DATE>,<CLOSE>

_Lines = list[list[str]]


def read_markup(text: str, name: str) -> tuple[list[Grid], Text]:
    """The file's tables, and the name of its form."""
    if len(text) > LIMIT_CHARACTERS:
        raise too_large(name, len(text), LIMIT_CHARACTERS)
    is_json = not text.lstrip().startswith("<")
    if sum(map(text.count, ",[{" if is_json else "<")) > _MOST_ITEMS:
        raise too_many_rows(name)
    is_page = not is_json and re.search(r"<(html|td|th|!doctype html)[\s>]", text[:200_000], re.IGNORECASE)
    form = Text("web page", "веб-страница") if is_page else Text(*["JSON" if is_json else "XML"] * 2)
    try:
        if is_page:
            tables = _Page(text).tables
        else:
            data = json.loads(text, parse_float=Stored, parse_int=Stored) if is_json else _xml(text)
            tables = dict(_records(data, ""))
    except (ValueError, RecursionError, expat.ExpatError, AssertionError) as error:
        raise InputError(
            Text("{}: is not valid {} ({})", "{}: ошибка в записи {} ({})").format(name, form, error)
        ) from None
    if not any(tables.values()):
        raise InputError(
            Text(
                "{}: this {} holds no table or list of flat records: save the data as CSV or .xlsx",
                "{}: в файле ({}) нет таблицы или списка простых записей: сохраните данные как CSV или .xlsx",
            ).format(name, form)
        )
    return [grid_of(rows, name, sheet if len(tables) > 1 else "") for sheet, rows in tables.items()], form


class _Page(HTMLParser):
    """A merged cell's text stands in its first place, as in a workbook. Text just above a table is its title."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.tables: dict[str, _Lines] = {}
        self._open: list[tuple[_Lines, dict[int, int]]] = []  # each with the rows that its merged cells reach
        self._cell: tuple[list[str], int] | None = None
        self._title, self._tag, self._cells = "", "", 0
        self.feed(text)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._tag = tag
        if tag == "table":
            self._open.append(([[self._title]], {}))
            self.tables[str(len(self.tables) + 1)], self._title, self._cell = self._open[-1][0], "", None
        elif tag == "tr" and self._open:
            self._open[-1][0].append([])
            self._cell = None
        elif tag in ("td", "th") and self._open:
            rows, reach = self._open[-1]
            row = rows[-1]
            while reach.get(len(row), 0) >= len(rows):
                row.append("")
            wide, high = (
                min(int(re.sub(r"\D", "", dict(attrs).get(key) or "") or 1) or 1, _WIDEST_SPAN)
                for key in ("colspan", "rowspan")
            )
            self._cell = row, len(row)
            reach |= dict.fromkeys(range(len(row), len(row) + wide), len(rows) + high - 1)
            row += [""] * wide
            self._cells += len(row) - self._cell[1]
            if self._cells > _MOST_ITEMS or len(row) > 20 * _MOST_FIELDS:
                raise ValueError("too many cells")
        elif tag in ("br", "p"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._tag = ""
        if tag in ("td", "th", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._tag in ("script", "style", "sup"):
            return
        if self._cell:
            row, column = self._cell
            row[column] = (row[column] + data)[:1000].lstrip()
        elif data.strip() and self._open:
            self._open[-1][0][0][0] = data.strip()
        elif data.strip():
            self._title = data.strip()


def _xml(text: str) -> dict[str, Any]:
    """As JSON would have it: attributes and children by name, each child in a list."""
    stack: list[dict[str, Any]] = [{}]

    def start(tag: str, given: dict[str, str]) -> None:
        own = {
            key.rpartition(":")[2]: value
            for key, value in given.items()
            if not key.startswith(("xmlns", "diffgr:", "msdata:"))
        }
        stack.append({**own, "": ""})

    def end(tag: str) -> None:
        element = stack.pop()
        if value := element.pop("").strip():
            element["value"] = value
        stack[-1].setdefault(f"<{tag.rpartition(':')[2]}", []).append(
            value if element.keys() <= {"value"} else element
        )

    def add(data: str) -> None:
        stack[-1][""] = (stack[-1][""] + data).lstrip()[:1000]

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, add
    parser.EntityDeclHandler = refuse_entities
    parser.Parse(re.sub(r"^\s*<\?xml[^>]*>", "", text), True)
    return stack[0]


def _records(data: Any, name: str) -> Iterator[tuple[str, _Lines]]:
    """Each list of records, however deep it lies. So are rows under "columns", and columns of equal length."""
    if isinstance(data, list) and len(data) > 1:
        if all(isinstance(row, list) for row in data) and _is_flat(data[0]):
            yield name, [list(map(_cell, row)) for row in data]
            return
        if all(isinstance(row, Mapping) for row in data) and all(
            records := [_flattened(row) for row in data]
        ):
            fields = list(dict.fromkeys(key for record in records for key in record))
            if len(fields) <= _MOST_FIELDS:
                yield name, [fields, *([record.get(key, "") for key in fields] for record in records)]
            return
    if isinstance(data, list):
        for position, item in enumerate(data[:_MOST_FIELDS], 1):
            yield from _records(item, f"{name} {position}".strip() if len(data) > 1 else name)
    elif isinstance(data, Mapping):
        lists = {
            key: value
            for key, value in data.items()
            if isinstance(value, list) and len(value) > 1 and _is_flat(value)
        }
        if "columns" in lists and isinstance(data.get("data"), list):
            yield from _records([lists["columns"], *data["data"]], name)
        elif len(lists) > 1 and len(set(map(len, lists.values()))) == 1:
            rows = (list(map(_cell, row)) for row in zip(*lists.values(), strict=True))
            yield name, [[key.lstrip("<") for key in lists], *rows]
        elif len(data) > 1 and _is_flat(list(data.values())) and all(key[:1].isdigit() for key in data):
            yield name, [["date", name], *([key, _cell(value)] for key, value in data.items())]
        else:
            for key, value in data.items():
                yield from _records(value, f"{name} {key.lstrip('<')}".strip()[-60:])


def _flattened(record: Mapping[str, Any], within: str = "") -> dict[str, str]:
    """Empty if the record holds a list of its own."""
    fields: dict[str, str] = {}
    for key, value in record.items():
        name = f"{within} {key.lstrip('<')}".strip()
        inner = value[0] if isinstance(value, list) and len(value) == 1 else value
        if isinstance(inner, list) and inner:
            return {}
        own = _flattened(inner, name) if isinstance(inner, Mapping) and inner else {name: _cell(inner)}
        if not own:
            return {}
        fields |= own
    return fields


def _is_flat(values: list[Any]) -> bool:
    return not any(isinstance(value, list | Mapping) for value in values)


def _cell(value: Any) -> str:
    return value if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else ""
