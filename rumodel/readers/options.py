"""How settings name a file, and the keys beside it that settle how it is read."""

from __future__ import annotations

import os
from dataclasses import fields
from typing import Annotated, Any, cast

from rumodel.core.errors import InputError, quoted
from rumodel.core.fields import Parser, Section, Switch
from rumodel.core.language import Text
from rumodel.readers.frames import MemoryTable, is_in_memory, table_source
from rumodel.readers.schema import Choices

_MOST_FILES = 400


class Name(Parser):
    """A file, sheet or column. A number is taken as typed, since sheets and maturities are often numbers."""

    def parse(self, given: Any) -> str:
        if isinstance(given, bool) or not isinstance(given, str | int | float) or not str(given).strip():
            problem = Text("must be a name in quotes, but is {}", "нужно имя в кавычках, а задано {}")
            raise InputError(problem.format(quoted(given)))
        return str(given).strip()


class FileName(Parser):
    """A file's name, or a DataFrame or Series in its place."""

    def parse(self, given: Any) -> str:
        if is_in_memory(given):
            return cast(MemoryTable, table_source(given))
        return Name().parse(os.fspath(given) if isinstance(given, os.PathLike) else given)


class Names(Parser):
    """One file, or a list of those that hold parts of one series."""

    def parse(self, given: Any) -> str | list[str]:
        if not isinstance(given, list | tuple) or not given:
            return FileName().parse(given)
        if len(given) > _MOST_FILES:
            problem = Text("at most {} files are joined", "объединяется не более {} файлов")
            raise InputError(problem.format(_MOST_FILES))
        return [FileName().parse(name) for name in given]


class FileOptions(Section):
    column: Annotated[str, Name()] | None = None
    dates: Annotated[str, Name()] | None = None
    unit: Annotated[str, Name()] | None = None
    date_format: Annotated[str, Name()] | None = None
    sheet: Annotated[str, Name()] | None = None
    encoding: Annotated[str, Name()] | None = None
    separator: str | None = None  # may be a space or a tab
    as_is: Switch = False  # accepts a figure that is known to be doubtful

    @property
    def choices(self) -> Choices:
        return Choices(**{field.name: getattr(self, field.name) for field in fields(Choices)})
