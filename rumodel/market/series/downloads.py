"""The cells of a series file. The exchange's JSON and XML and the Bank of Russia's XML each have a reader."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

from rumodel.core.errors import InputError
from rumodel.core.files import decode, read_bytes
from rumodel.core.language import Text
from rumodel.readers import Choices, Grid, TableSource, read_file
from rumodel.readers.files import source_file
from rumodel.readers.grid import Number, grid_of

_LIMIT_BYTES = 30_000_000  # such a file is parsed whole, at many times its size in memory
_Tables = Iterator[tuple[str, list[list[Any]]]]  # each one's name, and its rows with the header first


def read_grids(source: TableSource, choices: Choices) -> list[Grid]:
    try:
        return read_file(source, choices.sheet, choices.encoding, choices.separator)
    except InputError as error:
        if error.messages[0].code != "not_a_table" or not (grids := _of_a_service(Path(source), choices)):
            raise
        return grids


def _of_a_service(path: Path, choices: Choices) -> list[Grid]:
    content = read_bytes(path, _LIMIT_BYTES)
    text = decode(content, str(path), choices.encoding)[0].lstrip()
    try:
        if text.startswith("<") and "<!ENTITY" not in text:
            root = fromstring(text)
            form, tables = "XML", [*_exchange_xml(root), *_bank_xml(root)]
        else:
            form, tables = "JSON", list(_exchange_json(json.loads(text)))
        grids = [
            grid_of([list(map(_cell, row)) for row in rows], str(path), name * (len(tables) > 1))
            for name, rows in tables
            if len(rows) > 1 and choices.sheet in (None, name)
        ]
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError, ParseError):
        return []
    form = Text("{} of a data service", "{} сервиса данных").format(form)
    return [replace(grid, form=form, source=source_file(path, content)) for grid in grids if grid.cells.size]


def _cell(value: Any) -> str:
    return Number.of(value) if isinstance(value, int | float) else str(value or "")


def _exchange_json(document: Any) -> _Tables:
    """Moscow Exchange's ISS: blocks by name, each with `columns` and `data`."""
    for name, block in document.items() if isinstance(document, dict) else ():
        if isinstance(block, dict) and {"columns", "data"} <= block.keys():
            yield name, [block["columns"], *block["data"]]


def _exchange_xml(root: Element) -> _Tables:
    """The same blocks in XML, where a row's cells are its attributes."""
    for block in root.findall("data"):
        rows = block.findall("rows/row")
        header = list(dict.fromkeys(name for row in rows for name in row.attrib))
        yield block.get("id", ""), [header, *([row.get(name) for name in header] for row in rows)]


def _bank_xml(root: Element) -> _Tables:
    """The key rate from the Bank's DailyInfo service, with or without its SOAP envelope."""
    if days := root.findall(".//{*}KR"):
        yield (
            "",
            [["Date", "Key rate, %"], *([day.findtext("{*}DT"), day.findtext("{*}Rate")] for day in days)],
        )
